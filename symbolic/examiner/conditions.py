"""Whether a condition holds. One true part settles an `or`, even where another has no value."""

from collections.abc import Callable
from functools import partial

from flint import arb, fmpq

from actuproof.symbolic.terms.term import Term

from .frames import Frame, Operator
from .numbers import NoValue, Unsure, Value, finite, is_infinite, radius, sign, size, whole

SIGNS = {"lt": (-1,), "le": (-1, 0), "gt": (1,), "ge": (0, 1), "eq": (0,), "ne": (-1, 1)}
# Sides that cannot be told apart agree only if their error bars are this small.
_LOOSEST, _AS_GOOD_AS_ZERO = 0.05, 1e-4
_RIVALS = [fmpq(side * step, 1000) for step in (30, 700, 9000) for side in (1, -1)]


def _relation(term: Term, frame: Frame) -> bool:
    left, right = map(frame.value, term.args)
    if is_infinite(left) and is_infinite(right):
        raise Unsure
    return sign(frame.switch(term, left - right)) in SIGNS[term.op]


def _joined(term: Term, judge: Callable[[Term], bool]) -> bool:
    decisive, problems = term.op == "or", []
    for part in term.args:
        try:
            if judge(part) == decisive:
                return decisive
        except (NoValue, Unsure) as problem:
            problems.append(type(problem))
    if problems:
        raise Unsure if Unsure in problems else NoValue
    return not decisive


def _maximiser(term: Term, frame: Frame) -> bool:
    """The candidate is compared with a few rivals near and far, and with the range's ends."""
    objective, variable, lower, upper, at, *within = term.args
    low, high, candidate = frame.value(lower), frame.value(upper), frame.value(at)

    def allowed(place: Value) -> bool:
        inside = sign(place - low) >= 0 and sign(high - place) >= 0
        return inside and all(map(frame.inner({variable: place}).value, within))

    if not allowed(finite(candidate)):
        return False
    best = frame.inner({variable: candidate}).value(objective)
    near = [candidate + step for step in _RIVALS]
    round_ones = [low, high, (low + high) / 2, fmpq(0), fmpq(1), fmpq(2)]
    places = [*near, *(x for x in round_ones if isinstance(x, fmpq))]
    rivals = [place for place in places if not arb(place).overlaps(candidate) and allowed(place)]
    if not rivals:
        raise Unsure
    return all(sign(best - frame.inner({variable: x}).value(objective)) > 0 for x in rivals)


def agrees(claim: Term, frame: Frame) -> bool:
    """Like the claim's value, but inexact sides may tie within their error bars."""
    if claim.op in ("and", "or"):
        return _joined(claim, partial(agrees, frame=frame))
    if claim.op in SIGNS:
        left, right = (finite(frame.value(side)) for side in claim.args)
        gap = arb(left - right)
        # With the dearer methods come extreme values, and a tiny side is then no zero.
        slack = 0 if frame.run.thorough and not (left == 0 or right == 0) else _AS_GOOD_AS_ZERO
        tight = radius(gap) <= _LOOSEST * size(arb(left).mid()) + slack
        if 0 in SIGNS[claim.op] and gap.contains(0) and tight:
            return True
    return bool(frame.value(claim))


CONDITIONS: dict[str, Operator] = {
    **dict.fromkeys(SIGNS, _relation),
    **dict.fromkeys(("and", "or"), lambda term, frame: _joined(term, frame.value)),
    "not": lambda term, frame: not frame.value(term.args[0]),
    "integer": lambda term, frame: whole(frame.value(term.args[0])) is not None,
    "true": lambda term, frame: True,
    "false": lambda term, frame: False,
    "maximiser": _maximiser,
}
