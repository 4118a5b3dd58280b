"""A mean given an impossible event has no value. Nodes that all miss an event do not show that."""

from contextlib import suppress
from itertools import pairwise, product

from flint import arb, ctx

from ..calculus.tails import switch_ahead
from ..frames import Switches
from ..numbers import NoValue, Unsure, Value, is_infinite
from .chance import Integrand, Key, Scenario
from .laws import Law

_MOST_SOURCES, _SHELL_BITS = 2, 16


def _cover(law: Law) -> list[Value]:
    """Balls that hold the support as far out as any claim's constants reach."""
    if law.atoms:
        return [variate for variate, _ in law.atoms]
    low, high = arb(law.span.low), arb(law.span.high)
    reaches = [arb(0), *(arb(2) ** bits for bits in range(0, ctx.prec // 3, _SHELL_BITS))]
    start = next((end for end in (low, high) if not is_infinite(end)), arb(0))
    sides = [side for side, end in ((-1, low), (1, high)) if is_infinite(end)]
    shells = [start + side * a.union(b) for side in sides for a, b in pairwise(reaches)]
    return shells or [low.union(high)]


def _is_approached(f: Integrand, laws: dict[Key, Law]) -> bool:
    """Whether the event comes closer at an infinite end, as log(X) > 1000 does."""
    ends = ([(law.span.low, -1), (law.span.high, 1)] for law in laws.values())
    for corner in product(*ends):
        seen: list[Switches] = [{}, {}]
        for switches, share in zip(seen, (8, 4), strict=True):
            far = arb(2) ** (ctx.prec // share)
            places = (side * far if is_infinite(end) else end for end, side in corner)
            f(_scenario(laws, dict(zip(laws, places, strict=True))), switches)
        if switch_ahead(*seen):
            return True
    return False


def _scenario(laws: dict[Key, Law], variates: dict[Key, Value]) -> Scenario:
    def supply(key: Key, law: Law) -> Value:
        if law is not laws.get(key):  # a law that depends on another source
            raise Unsure
        return variates[key]

    return Scenario(supply)


def is_impossible(f: Integrand) -> bool:
    """Whether the weight is exactly 0, in interval arithmetic, on the whole support."""
    laws: dict[Key, Law] = {}

    def first(key: Key, law: Law) -> Value:
        return _cover(laws.setdefault(key, law))[0]

    with suppress(NoValue, Unsure):
        if f(Scenario(first), {})[0] == 0 and len(laws) <= _MOST_SOURCES:
            boxes = (
                dict(zip(laws, box, strict=True)) for box in product(*map(_cover, laws.values()))
            )
            weights = (f(_scenario(laws, box), {})[0] for box in boxes)
            return all(weight == 0 for weight in weights) and not _is_approached(f, laws)
    return False
