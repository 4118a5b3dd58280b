"""Integrals across the many jumps of a floor or a ceiling, such as that of a curtate lifetime.

The first steps are integrated one by one. Beyond them the floor is only known to within 1.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import cache

from flint import arb, ctx

from ..frames import Run, Switches
from ..numbers import ONE, ZERO, NoValue, Unsure, Value, is_infinite, radius, sign, size, widened
from ..ranges import Integrand, Range, Values, added, changed_sign, scaled

_MOST_STEPS = 2_048


@cache
def _gauss_legendre(order: int, _bits: int) -> list[tuple[arb, arb]]:
    return [arb.legendre_p_root(order, k, weight=True) for k in range(order)]


class Stairs:
    """`key` names a floor or a ceiling, and `integrate` takes a range on which it has no jump."""

    def __init__(
        self, f: Integrand, run: Run, key: int, integrate: Callable[[Range], Values]
    ) -> None:
        self.f, self.run, self.key, self.integrate = f, run, key, integrate

    def _argument(self, x: Value) -> Value:
        self.run.floors.pop(self.key, None)
        with suppress(NoValue):
            self.f(x, {})
        if self.key not in self.run.floors:
            raise Unsure
        return self.run.floors[self.key]

    def _jumps(self, span: Range) -> tuple[Value, Value]:
        """The place of one jump and the distance to the next, if the argument is linear."""
        a, b, c = (span.place(t)[0] for t in (-0.71, 0.13, 0.83))
        at_a, at_b, at_c = map(self._argument, (a, b, c))
        slope = arb(at_b - at_a) / (b - a)
        if not (sign(slope) and (at_a + slope * (c - a)).overlaps(at_c)):
            raise Unsure
        return a - at_a / slope, 1 / abs(slope)

    @contextmanager
    def _blurred(self) -> Iterator[None]:
        before, self.run.blurred = self.run.blurred, self.run.blurred | {self.key}
        try:
            yield
        finally:
            self.run.blurred = before

    def _by_gauss(self, step: Range) -> Values:
        middle, half = (step.low + step.high) / 2, (step.high - step.low) / 2
        seen: list[Switches] = []
        totals = []
        for order in (7, 10) if self.run.careful else (4, 6):
            rows = []
            for z, weight in _gauss_legendre(order, ctx.prec):
                seen.append({})
                rows.append(scaled(half * weight, self.f(middle + half * z, seen[-1])))
            totals.append(added(rows))
        rough, fine = totals
        errors = [size(arb(a - b).mid()) for a, b in zip(rough, fine, strict=True)]
        total = sum(map(size, fine))
        if sum(errors) > 1e-6 * total or any(changed_sign(seen[0], other) for other in seen):
            raise Unsure
        if self.run.careful:  # no kink, window or peak may lie between the nodes
            whole: Switches = {}
            with self._blurred():
                bound = half * sum(map(size, self.f(widened(middle, half), whole)))
            gaps = (arb(gap) for row in whole.values() for gap in row)
            if not bound <= 1e3 * total or any(g.contains(0) and g.rad() > 0 for g in gaps):
                raise Unsure
        return tuple(map(widened, fine, scaled(16 if self.run.careful else ONE, tuple(errors))))

    def _step(self, step: Range) -> Values:
        with suppress(NoValue, Unsure):
            return self._by_gauss(step)
        return self.integrate(step)

    def _climb(self, start: Value, end: Value, span: Range, jump: Value, width: Value) -> Values:
        side = sign(end - start)
        # A jump so close to an end is the end itself, but for rounding.
        slack = width * arb((1, 32 - ctx.prec))
        first = ((side * (start - jump) + slack) / width).mid().floor()
        rows, here = [], start
        for count in range(1, _MOST_STEPS + 1):
            there = jump + side * (first + count) * width
            if last := not side * (end - there) > slack:
                there = end
            rows.append(self._step(Range(*(here, there)[::side])))
            if last:
                return added(rows)
            here = there
            if count >= 16 and count.bit_count() == 1:
                with suppress(Unsure), self._blurred():
                    low, high = (here, end)[::side]
                    rest = self.integrate(replace(span, low=low, high=high))
                    totals = added([*rows, rest])
                    share = 1e-7 if count < 256 else 1e-4 if count < _MOST_STEPS else 1e-2
                    if sum(map(radius, rest)) <= share * sum(map(size, totals)):
                        return totals
        raise Unsure

    def total(self, span: Range) -> Values:
        jumps = self._jumps(span)
        if not is_infinite(span.low):
            return self._climb(span.low, span.high, span, *jumps)
        if not is_infinite(span.high):
            return self._climb(span.high, span.low, span, *jumps)
        return added(self._climb(ZERO, end, span, *jumps) for end in (span.low, span.high))
