"""What the rules for integrals and series share: rows of values, switches, and ranges."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from flint import arb

from .frames import Switches
from .numbers import ONE, Value, is_infinite, same

Values: TypeAlias = tuple[Value, ...]
Integrand: TypeAlias = Callable[[Value, Switches], Values]


def added(rows: Iterable[Values]) -> Values:
    return tuple(sum(column[1:], column[0]) for column in zip(*rows, strict=True))


def scaled(weight: Value, values: Values) -> Values:
    return tuple([weight * value for value in values])


def keep_steady(switches: Sequence[Switches], outer: Switches) -> bool:
    """Hand on the switches that the variable does not move, and say whether those are all."""
    first, *others = switches
    steady = {
        key: gaps
        for key, gaps in first.items()
        if all(len(gaps) == len(o.get(key, ())) and all(map(same, gaps, o[key])) for o in others)
    }
    for key, gaps in steady.items():
        outer.setdefault(key, []).extend(gaps)
    return len(steady) == len(first)


def changed_sign(before: Switches, after: Switches) -> tuple[int, int] | None:
    for key, gaps in before.items():
        for position, (a, b) in enumerate(zip(gaps, after.get(key, ()), strict=False)):
            if (a > 0 and b <= 0) or (a <= 0 and b > 0):
                return key, position
    return None


def _exp(x: float) -> arb:
    return arb(math.exp(x)) if abs(x) < 700 else arb(x).exp().mid()


@dataclass(frozen=True)
class Range:
    """An interval as the image of the line, on which the integrand falls off very fast."""

    low: Value
    high: Value
    light: bool = False  # the integrand falls at least exponentially at infinity
    unit: Value = ONE  # on a half-line, about how far from its end the mass lies

    def place(self, t: float) -> tuple[Value, Value]:
        """The point for `t`, and the slope there."""
        stretched, slope = math.pi / 2 * math.sinh(t), math.pi / 2 * math.cosh(t)
        if is_infinite(self.low) and is_infinite(self.high):
            if self.light:
                stretched, slope = 1.5 * t, 1.5
            if abs(stretched) > 700:
                reach = _exp(abs(stretched)) / 2
                return reach if t > 0 else -reach, slope * reach
            return arb(math.sinh(stretched)), slope * arb(math.cosh(stretched))
        if is_infinite(self.low) or is_infinite(self.high):
            if self.light:
                stretched, slope = 1.4 * t - math.exp(-t), 1.4 + math.exp(-t)
            reach = self.unit * _exp(stretched)
            return self.high - reach if is_infinite(self.low) else self.low + reach, slope * reach
        twice = 2 * abs(stretched)
        share = arb(1 / (1 + math.exp(twice))) if twice < 700 else _exp(-twice)
        reach = (self.high - self.low) * share
        return self.low + reach if t < 0 else self.high - reach, 2 * slope * (1 - share) * reach
