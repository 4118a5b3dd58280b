"""A mean exists only if it converges absolutely, which no symmetric rule or sample shows.

By Tonelli's theorem it is enough that the mass diverges along all lines near one line. So sources
are moved, alone and together, to the ends of their supports and to the poles of the integrand,
while the others stay at arbitrary values.
"""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import combinations, pairwise, product
from random import Random
from typing import TypeAlias

from flint import fmpq

from ..calculus.divergence import diverges, explodes
from ..frames import Run, Switches
from ..numbers import ONE, ZERO, NoValue, Unsure, Value, is_infinite
from ..ranges import Values
from ..zeros import crossing
from .chance import Integrand, Key, Scenario
from .laws import Law

_MOST_SOURCES, _MOST_POLES = 3, 3


@dataclass(frozen=True)
class Move:
    """A source goes to an end of its support, or comes from one side to an inner place."""

    side: int
    place: Value | None = None
    alongside: bool = False  # it keeps a fixed distance from another source

    def at(self, law: Law, reach: Value, jitter: fmpq) -> tuple[Value, Value]:
        """The variate, and the width of the stretch that it stands for."""
        low, high = law.span.low, law.span.high
        if self.place is not None:
            return self.place + self.side * jitter / reach, 1 / reach
        end, other = (high, low) if self.side > 0 else (low, high)
        if not is_infinite(end):
            if law.discrete:
                raise Unsure
            width = (ONE if is_infinite(other) else high - low) / reach
            return end - self.side * jitter * width, width
        start = ZERO if is_infinite(other) else other
        if self.alongside:
            return start + self.side * reach + jitter, ONE
        away = reach * jitter
        return start + self.side * (away.floor() if law.discrete else away), reach

    def is_endless(self, law: Law) -> bool:
        end = law.span.high if self.side > 0 else law.span.low
        return self.place is None and (is_infinite(end) or bool(end == 0))


Moves: TypeAlias = Mapping[Key, Move]


class _Probe:
    """The sources that do not move stay at a `level`: low, high or between in their supports."""

    def __init__(self, f: Integrand, run: Run, level: float, seed: int) -> None:
        self.f, self.run, self.level, self.generator = f, run, level, Random(seed)
        self.jitters: dict[Key, fmpq] = {}
        self.laws: dict[Key, Law] = {}
        self.resting: dict[Key, Value] = {}

    def _rest(self, law: Law, jitter: fmpq) -> tuple[Value, Value]:
        t = self.level * float(jitter)
        if law.atoms:
            return law.atoms[min(max(int((t + 1) / 2 * len(law.atoms)), 0), len(law.atoms) - 1)]
        if law.discrete:
            return (k := law.span.low + max(int(2 * t + 2), 0)), law.weight(k)
        x, slope = law.span.place(t)
        return x, slope * law.weight(x)

    def masses(self, moves: Moves, reach: Value, switches: Switches) -> Values:
        """That of the integrand's size, then that of the scenario's weight."""
        measure, before = ONE, self.run.estimates
        together = any(move.alongside for move in moves.values())

        def supply(key: Key, law: Law) -> Value:
            nonlocal measure
            if key not in self.jitters:
                self.jitters[key] = fmpq(self.generator.randint(810, 1008), 1009)
            if key in moves:
                if law.atoms or law.name != self.laws[key].name:
                    raise Unsure
                jitter = ONE if together and not moves[key].alongside else self.jitters[key]
                variate, width = moves[key].at(law, reach, jitter)
                if not (law.is_normal or law.span.low < variate < law.span.high):
                    raise Unsure
                mass = width * law.weight(variate)
            else:
                variate, mass = self._rest(law, self.jitters[key])
            if not moves:
                self.laws[key], self.resting[key] = law, variate
            measure *= mass
            return variate

        try:
            weight, *values = self.f(Scenario(supply), switches)
        except NoValue:
            if measure > 0 and self.run.estimates == before:
                raise
            raise Unsure from None
        if self.run.estimates != before:  # an inner estimate is not to be trusted at extremes
            raise Unsure
        return measure * sum(map(abs, values)), measure * weight

    def _poles(self, key: Key, switches: Switches) -> Iterator[Value]:
        """Where a denominator changes sign as one source crosses its support."""
        wanted = [own for own in switches if self.run.op_of(own) in ("div", "pow")]
        if self.laws[key].discrete or not wanted:
            return

        def gaps(x: Value) -> dict[tuple[int, int], Value]:
            seen: Switches = {}
            with suppress(NoValue, Unsure):
                self.masses({key: Move(0, x)}, ONE, seen)
            return {(own, i): gap for own in wanted for i, gap in enumerate(seen.get(own, ()))}

        def gap(x: Value, which: tuple[int, int]) -> Value:
            return gaps(x).get(which, ZERO)

        far = fmpq(2) ** 48
        low, high = (Move(side).at(self.laws[key], far, ONE)[0] for side in (-1, 1))
        samples = [(x, gaps(x)) for x in (low, self.resting[key], high)]
        for (a, at_a), (b, at_b) in pairwise(samples):
            crossed = [which for which in at_a if at_a[which] * at_b.get(which, ZERO) < 0]
            for which in crossed[:_MOST_POLES]:
                yield crossing(partial(gap, which=which), (a, at_a[which]), (b, at_b[which]))

    def _ways(self, key: Key) -> list[Move]:
        return [Move(1)] if self.laws[key].discrete else [Move(1), Move(-1)]

    def _joint_lines(self, keys: list[Key]) -> Iterator[Moves]:
        zeros = {}
        for key in keys:
            with suppress(Unsure):
                if not (law := self.laws[key]).discrete and law.allows(ZERO):
                    zeros[key] = Move(1, law.variate(ZERO))
        for a, b in combinations(keys[:_MOST_SOURCES], 2):
            for first, second in product(self._ways(a), self._ways(b)):
                yield {a: first, b: second}
                if self.laws[a].is_normal and self.laws[b].is_normal:
                    yield {a: first, b: replace(second, alongside=True)}
            if a in zeros and b in zeros:
                yield {a: zeros[a], b: zeros[b]}
        if len(keys) > 2:
            yield dict.fromkeys(keys, Move(1))
            yield {key: zeros.get(key, self._ways(key)[-1]) for key in keys}

    def lines(self, *, joint: bool) -> Iterator[Moves]:
        switches: Switches = {}
        try:
            self.masses({}, ONE, switches)
        except Unsure:  # an estimate that no source moves is made only once
            self.masses({}, ONE, switches := {})
        keys = [key for key, law in self.laws.items() if not law.atoms]
        for key in dict.fromkeys(keys[:_MOST_SOURCES] + keys[-1:]):
            yield from ({key: move} for move in self._ways(key))
            for pole in self._poles(key, switches):
                yield from ({key: Move(side, pole)} for side in (1, -1))
        if joint:
            yield from self._joint_lines(keys)

    def _diverges(self, moves: Moves) -> bool:
        def part(index: int) -> Callable[[Value, Switches], Values]:
            return lambda reach, switches: (self.masses(moves, reach, switches)[index],)

        endless = all(move.is_endless(self.laws[key]) for key, move in moves.items())
        try:
            found = diverges(part(0), self.run, endless=endless)
        except Unsure:
            law = self.laws[next(iter(moves))]
            return len(moves) == 1 and endless and not law.discrete and explodes(part(0))
        # What is observed may have an infinite density, and then a ratio may still have a limit.
        return found and not diverges(part(1), self.run, endless=endless)

    def finds_no_value(self, *, joint: bool) -> bool:
        try:
            with suppress(Unsure):
                for moves in self.lines(joint=joint):
                    with suppress(Unsure):
                        if self._diverges(moves):
                            return True
        except NoValue:
            return True
        return False


def refuse_divergence(f: Integrand, run: Run) -> None:
    for level in (-1.45, 1.45):
        probe = _Probe(f, run, level, 0)
        # A second line, close by, shows that the first is no exception.
        if probe.finds_no_value(joint=level < 0) and (
            not run.careful or _Probe(f, run, level, 1).finds_no_value(joint=level < 0)
        ):
            raise run.divergence()
        if len(probe.laws) < 2:
            return
