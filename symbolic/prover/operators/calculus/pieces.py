"""Cut a range where a formula switches branch or has no value, so that each piece has one."""

from collections.abc import Iterator
from contextlib import suppress

from actuproof.symbolic.analysis.enclosure import Undefined
from actuproof.symbolic.terms.substitution import substitute
from actuproof.symbolic.terms.term import INF, RELATIONS, Term, apply

from ...algebra import Rational
from ...deciding.context import Context
from ...logic.branches import decided, outcomes_by_sign, switches
from ...logic.conditions import (
    NO_VALUE,
    defined,
    difference,
    outside_operators,
    smooth,
)
from ...logic.inversion import solutions
from ...logic.work import GiveUp, NeedsCase
from ..scope import INFINITE, between
from .derivatives import slope_of
from .limits import at_ends


def pieces(
    body: Term, variable: Term, lower: Term, upper: Term, context: Context
) -> Iterator[tuple[Term, Term, Term]]:
    """For lower < upper, each formula with the ends of the open interval where it holds."""
    guarded = decided(apply("piecewise", defined(body), body), {})
    yield from _pieces(guarded, variable, lower, upper, context)


def _pieces(
    body: Term, variable: Term, lower: Term, upper: Term, context: Context
) -> Iterator[tuple[Term, Term, Term]]:
    while found := switches(body):
        switch = found[0]
        if variable not in switch.free:
            outcomes = {switch: context.decide(switch)}
        else:
            try:
                sign = _sign_or_cut(switch, variable, lower, upper, context)
            except NeedsCase:
                raise
            except GiveUp:
                with suppress(NeedsCase):
                    holds = between(variable, lower, upper, context).decide(switch)
                    body = decided(body, {switch: holds})
                    continue
                sign = _monotone_sign_or_cut(switch, variable, lower, upper, context)
            if isinstance(sign, Term):
                # In a case with no points, even an end lies inside. So does a place with no value.
                if sign in (lower, upper) or not context.implies(defined(sign)):
                    raise GiveUp
                yield from _pieces(body, variable, lower, sign, context)
                yield from _pieces(body, variable, sign, upper, context)
                return
            outcomes = outcomes_by_sign(switch, sign)
        body = decided(body, outcomes)
    if NO_VALUE in outside_operators(body):
        raise Undefined
    yield body, lower, upper


def _sign_or_cut(
    switch: Term, variable: Term, lower: Term, upper: Term, context: Context
) -> int | Term:
    """The sign of a relation's difference on the interval, or a place inside where it changes."""
    if switch.op not in RELATIONS:
        raise GiveUp
    algebra = context.algebra
    gap = algebra.normal(difference(switch))
    if not gap:
        return 0
    number, factors = gap.factors
    sign = 1 if number > 0 else -1
    for factor, count in factors:
        if not algebra.depends(factor, [variable]) or len(context.plain_signs(factor)) == 1:
            sign *= context.sign(factor) ** abs(count)
            continue
        final, place = _crossing(factor, variable, context)
        if place is not None and (lower == -INF or context.decide(apply("gt", place, lower))):
            if upper == INF or context.decide(apply("lt", place, upper)):
                return place
            final = -final
        sign *= final ** abs(count)
    return sign


def _monotone_sign_or_cut(
    switch: Term, x: Term, lower: Term, upper: Term, context: Context
) -> int | Term:
    """The same between the turns of a smooth difference, whose zero is guessed and confirmed."""
    inner = between(x, lower, upper, context)
    if switch.op not in RELATIONS or not inner.implies(smooth(gap := difference(switch), x)):
        raise GiveUp
    if len(inner.signs(inner.algebra.normal(slope := slope_of(gap, x)))) > 1:
        rises = _sign_or_cut(apply("gt", slope, 0), x, lower, upper, context)
        if isinstance(rises, Term):
            return rises
    else:
        rises = inner.sign(slope)
    if not rises:
        raise GiveUp
    for limit, side in zip(at_ends(gap, x, lower, upper, context), (rises, -rises), strict=True):
        if limit not in INFINITE and context.decide(apply("ge", side * limit, 0)):
            return side
    for guess in solutions(gap, x):
        if context.implies(defined(guess)):
            place = context.algebra.simplified(guess)
            pairs = ((lower, place), (place, upper))
            bounds = (apply("lt", *pair) for pair in pairs if set(pair).isdisjoint(INFINITE))
            if context.shows(*bounds) and not context.algebra.normal(substitute(gap, {x: place})):
                return place
    raise GiveUp


def _crossing(factor: Rational, variable: Term, context: Context) -> tuple[int, Term | None]:
    """For a + b*w with w monotone: the sign for large values, and the one zero if there is one."""
    algebra = context.algebra
    groups = list(algebra.grouped_by(factor, variable).items())
    kinds = {atom.kind for part, _ in groups for atom in algebra.atoms(part)}
    if kinds == {"exp"} and len(groups) == 2:
        (first, b), (second, a) = groups
        line = algebra.coefficients(algebra.log(first / second), variable)
        if set(line) != {1}:
            raise GiveUp
        ahead, behind = context.sign(b), context.sign(a)
        if ahead * behind >= 0:
            return ahead or behind, None
        rate = context.sign(line[1])
        if not rate:
            return context.sign(a + b), None
        place = apply("log", algebra.term(-a / b)) / algebra.term(line[1])
        return ahead * rate, algebra.simplified(place)
    line = algebra.coefficients(factor, variable)
    if not set(line) <= {0, 1}:
        raise GiveUp
    offset = line.get(0, Rational.of(0))
    slope = context.sign(line[1])
    return (slope, algebra.term(-offset / line[1])) if slope else (context.sign(offset), None)
