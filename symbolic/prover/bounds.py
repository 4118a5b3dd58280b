"""Quick rigorous values, for the rules and the search."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from flint import arb, fmpq

from ..enclosure import Evaluation, Undecided, Undefined, Value, precision
from ..term import Term

_MAX_STEPS = 3_000


class Bounded(Evaluation):
    """It runs recursions too, and leaves long sums undecided."""

    def compute(self, term: Term) -> Value:
        if term.op == "sum" and not self.value(term.args[3] - term.args[2]) < _MAX_STEPS:
            raise Undecided
        if term.op != "recur":
            return super().compute(term)
        step, index, previous, start, count = term.args
        steps = self.whole(count)
        if steps is None or steps < 0:
            raise Undefined
        if steps > _MAX_STEPS:
            raise Undecided
        value = self.value(start)
        for number in range(1, steps + 1):
            value = self.at({index: number, previous: value}).value(step)
        return value

    def holds(self, condition: Term) -> bool:
        if condition.op != "exists":
            return super().holds(condition)
        try:
            self.value(condition.args[0])
        except Undefined:
            return False
        return True


def outcome(condition: Term, point: Mapping[Term, Any], bits: int = 96) -> bool | None:
    """Whether a condition is true at a point, or None if these bits do not tell."""
    with precision(bits):
        try:
            return Bounded(point).holds(condition)
        except Undefined:
            return False
        except Undecided:
            return None


def as_fraction(value: Value) -> Fraction | None:
    """An exact value, or the middle of a ball, unless it is absurdly long."""
    if isinstance(value, fmpq):
        return Fraction(int(value.p), int(value.q))
    if not value.is_finite():
        return None
    mantissa, exponent = value.mid().man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent) if abs(exponent) < 2_000 else None


def rational_bounds(term: Term, bits: int = 44) -> tuple[Fraction, Fraction] | None:
    """Short fractions below and above a term without variables."""
    try:
        with precision(bits + 64):
            ball = arb(Bounded({}).value(term))
    except (Undefined, Undecided):
        return None
    with precision(bits):
        lower, upper = as_fraction(ball.lower()), as_fraction(ball.upper())
    return None if lower is None or upper is None else (lower, upper)
