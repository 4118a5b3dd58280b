"""What a mean owes to values too rare for a sample, or for a rule with few nodes, to meet."""

from collections.abc import Iterator, Mapping

from flint import arb

from ..numbers import ONE, ZERO, NoValue, Unsure, Value, finite, size
from ..ranges import Values, added, scaled
from .chance import Integrand, Key, Scenario
from .existence import Move
from .laws import Law

_MOST_WALKS = 4  # of the first sources, and as many of the last


def _stretches(law: Law, side: int) -> Iterator[tuple[Value, Value, Value]]:
    """Variates ever nearer an end, each with the probability near it and that up to the next."""
    log = 0.0
    while log < 1e13:
        step = 0.1 if log < 6 else log / 4 if log < 1e3 else 3 * log
        reach = arb(log + 0.05).exp().mid()
        if law.discrete and law.span.low + reach > law.span.high:
            return
        if law.discrete:
            variate, width = law.span.low + reach.floor(), reach
        else:
            variate, width = Move(side).at(law, reach, ONE)
        chance = arb(width * law.weight(variate))
        yield variate, chance, step * chance
        log += step


def unseen(f: Integrand, rarity: float) -> Values:
    """Roughly what the totals owe to values of a source that are less likely than `rarity`."""
    laws: dict[Key, Law] = {}

    def sizes(moved: Mapping[Key, Value]) -> Values:
        def supply(key: Key, law: Law) -> Value:
            if not moved:
                laws[key] = law
            if key in moved:
                return moved[key]
            # Two rare events may matter only together.
            rare = law.atoms and len(law.atoms) == 2 and min(law.atoms, key=lambda atom: atom[1])
            return rare[0] if rare else law.quantile(0.6)

        return tuple(size(finite(value)) for value in f(Scenario(supply), {}))

    def tail(key: Key, side: int) -> Iterator[Values]:
        reached = arb(1)
        try:
            for variate, chance, share in _stretches(laws[key], side):
                if not chance > rarity:
                    yield (row := scaled(share, sizes({key: variate})))
                    if sum(row) < arb((1, -100_000)) and chance < reached:
                        return
                reached = chance
        except (NoValue, Unsure):
            if not reached < 1e-15:
                raise Unsure from None

    rows = [scaled(ZERO, sizes({}))]
    keys = list(laws)
    for key in dict.fromkeys(keys[:_MOST_WALKS] + keys[-_MOST_WALKS:]):
        if atoms := laws[key].atoms:
            rows += [scaled(mass, sizes({key: k})) for k, mass in atoms if size(mass) < rarity]
        else:
            rows += [row for side in (1, -1)[: 2 - laws[key].discrete] for row in tail(key, side)]
    return scaled(arb(4), added(rows))
