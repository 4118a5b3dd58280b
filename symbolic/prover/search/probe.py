"""Evaluate a claim as written at an exact point."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from flint import arb, fmpq

from actuproof.symbolic.analysis.enclosure import Undecided, Undefined, Value, precision, sign_of
from actuproof.symbolic.terms.substitution import instantiate, substitute
from actuproof.symbolic.terms.term import OVER_LAWS, ZERO, Term, num

from ..deciding.context import Context
from ..logic.bounds import Bounded, as_fraction
from ..logic.conditions import OPERATORS, conjuncts, defined
from ..logic.infinity import has_stray_infinity
from ..logic.sampling import Point
from ..logic.work import GiveUp
from ..operators.resolution import resolve
from .quadrature import integral_enclosure
from .roots import WithRoots
from .truncation import mean_enclosure

_PRECISIONS = (128, 512, 4_096)


class Probe(Bounded):
    """Operators are evaluated by the prover's rules at this very point, and ties exactly.

    Only `to_break` a claim may a root be taken without showing that it is the only one.
    """

    def __init__(self, exact: Point, context: Context, *, to_break: bool = False) -> None:
        super().__init__({}, 2_000 if exact else 100_000)
        self.exact, self.context, self.to_break = exact, context, to_break

    def at(self, changes: Mapping[Term, Any]) -> Bounded:
        fractions = {
            leaf: as_fraction(fmpq(v)) for leaf, v in changes.items() if not isinstance(v, arb)
        }
        if len(fractions) < len(changes):
            rounded = {leaf: self.value(leaf) for leaf in self.exact}
            return self._sharing_supply(Bounded({**rounded, **changes}))
        exact = {**self.exact, **{leaf: num(value or 0) for leaf, value in fractions.items()}}
        return self._sharing_supply(Probe(exact, self.context, to_break=self.to_break))

    def compute(self, term: Term) -> Value:
        if term.op == "var":
            return self.value(self.exact[term])
        if term.op == "named":
            return self.value(instantiate(term, term.data.body))
        if term.op == "root" and self.to_break:
            return WithRoots({}).value(resolve(substitute(term, self.exact), self.context))
        if term.op in ("sum", "product", "recur"):
            with suppress(Undecided):
                return super().compute(term)
        elif term.op not in ("diff", "limit", "integral", *OVER_LAWS):
            return super().compute(term)
        here = substitute(term, self.exact)
        resolved = resolve(here, self.context)
        if term.op == "E" and (resolved.uses("E") or resolved.uses("sum")):
            with suppress(Undecided):
                return mean_enclosure(here, self.context)
        if not resolved.uses(term.op):
            return self.value(resolved)
        if term.op == "integral":
            return integral_enclosure(here)
        raise Undecided

    def compare(self, left: Term, right: Term = ZERO) -> int:
        try:
            self.value(left), self.value(right)
        except Undecided:
            is_finite = not has_stray_infinity(left - right)  # or the claim is to be left open
            for need in conjuncts(defined(left - right)):
                can_tell = need.op == "exists" or (is_finite and not need.uses(*OPERATORS))
                with suppress(Undecided):
                    if can_tell and not self.holds(need):
                        raise Undefined from None
            raise
        with suppress(Undecided):
            return super().compare(left, right)
        # Both sides have values, so their normal form is their difference, with less cancellation.
        try:
            gap = resolve(substitute(left - right, self.exact), self.context)
            return sign_of(Bounded({}).value(self.context.algebra.simplified(gap)))
        except (GiveUp, Undefined):
            raise Undecided from None


def truth_at(
    condition: Term, point: Point, context: Context, *, to_break: bool = False
) -> bool | None:
    """Whether `condition` is true at the point, or None if no precision tells."""
    for bits in _PRECISIONS:
        with precision(bits):
            try:
                return Probe(point, context, to_break=to_break).holds(condition)
            except Undefined:
                return False
            except Undecided:
                continue
    return None


def sides_at(relation: Term, point: Point, context: Context) -> tuple[str, str]:
    """Both sides' values, with enough digits to tell them apart."""
    with precision(_PRECISIONS[1]):
        probe = Probe(point, context, to_break=True)
        values = [_value_or_text(probe, side) for side in relation.args]
        for digits in (12, 24, 48, 96):
            left, right = (_digits(value, digits) for value in values)
            if not all(isinstance(value, arb | fmpq) for value in values):
                break
            if len({_digits(arb(value) * arb(1, 1e-140), digits) for value in values}) > 1:
                break
        else:
            left, right = (_digits(value, 12) for value in values)
    return left, right


def _value_or_text(probe: Probe, term: Term) -> Any:
    try:
        return probe.value(term)
    except Undefined:
        return "no finite real value"
    except Undecided:
        return "not evaluated"


def _digits(value: Any, digits: int) -> str:
    if isinstance(value, fmpq):
        text = str(num(as_fraction(value) or 0))
        return text if len(text) < 100 else _digits(arb(value), digits)
    if isinstance(value, arb):
        return "about 0" if value.contains(0) else str(value.str(digits, radius=False))
    return str(value)
