"""Limits, from asymptotic expansions. One that is infinite, or differs by side, is no value."""

from collections.abc import Iterator, Mapping
from contextlib import suppress

from actuproof.symbolic.analysis.enclosure import Undefined
from actuproof.symbolic.catalogue.functions import FUNCTIONS
from actuproof.symbolic.terms.substitution import substitute
from actuproof.symbolic.terms.term import COUNTED, INF, MOMENTS, RELATIONS, TRUE, Term, apply

from ...deciding.context import Context, is_polynomial
from ...logic.conditions import both, conjuncts, defined, smooth
from ...logic.work import GiveUp
from ..scope import INFINITE, Resolve, opened
from .expansion import Expansion
from .series import TooCoarse

# These have no value unless each of their arguments has one.
_STRICT = frozenset(
    (*FUNCTIONS, *RELATIONS, *MOMENTS, "add", "neg", "mul", "div", "pow", "max", "min")
) | {"ind", "not", "call", "limit", "diff"}


class Oscillates(Undefined):
    """There are values on this side, but no limit."""


def limit_of(node: Term, context: Context, resolve: Resolve) -> Term:
    body, variable = opened(node, context)
    at = resolve(node.args[2], context)
    within = conjuncts(resolve(substitute(node.args[3], {node.args[1]: variable}), context))
    inside = both(*(part for part in within if part != apply("integer", variable)))
    if at in INFINITE:
        side = -1 if at == INF else 1
        whole = apply("integer", variable)
        whole = whole if whole in within else _counting(body, variable, context)
        nears = {side: both(apply("gt", -side * variable, 1), whole)}
    else:
        context.require(defined(at))
        nears = {side: apply("gt", side * (variable - at), 0) for side in (1, -1)}
    bodies = {
        side: apply("piecewise", inside, resolve(body, context.assuming(near, inside)))
        for side, near in nears.items()
    }
    value = two_sided(bodies, variable, at, context)
    context.work.note("limits", "by its leading terms")
    return value


def _counting(body: Term, variable: Term, context: Context) -> Term:
    """A condition without which the body has no value, and which holds at every whole place."""
    algebra, found = context.algebra, []
    for place in _whole_places(body, variable):
        if is_polynomial(place) and set(place.free) <= set(body.free):
            line = algebra.coefficients(algebra.normal(place), variable)
            if max(line, default=0) == 1 and all(map(algebra.is_whole, line.values())):
                if line[1].value in (1, -1):
                    return apply("integer", variable)
                found.append(apply("integer", place))
    return found[0] if found else TRUE


def _whole_places(term: Term, variable: Term) -> Iterator[Term]:
    """The ends of ranges and the subscripts, but not those in a part that may be left out."""
    if variable not in term.free:
        return
    if term.op in COUNTED:
        yield from term.args[2:]
    elif term.op == "index" and term.args[0].op == "var":  # a draw may have any real index
        yield from term.args[1:]
    elif term.op in _STRICT:
        for arg in term.args:
            yield from _whole_places(arg, variable)


def two_sided(bodies: Mapping[int, Term], variable: Term, at: Term, context: Context) -> Term:
    """The finite limit shared by the sides (1 above, -1 below) on which the body has values."""
    values = []
    for side, body in bodies.items():
        try:
            values.append(one_sided(body, variable, at, side, context))
        except Oscillates:
            raise
        except Undefined:
            continue
    if not values or any(value in INFINITE for value in values):
        raise Undefined
    if values[1:] and context.sign(values[0] - values[1]):
        raise Undefined
    return values[0]


def one_sided(body: Term, variable: Term, at: Term, side: int, context: Context) -> Term:
    """The limit from one side, which may be infinite. `variable` is in no assumption."""
    moved = -side * variable if at in INFINITE else at + side / variable
    for length in (2, 4, 7, 11):
        with suppress(TooCoarse):
            even, odd = (Expansion(context, variable, length, parity) for parity in (1, -1))
            try:
                value = even.limit(even.of(substitute(body, {variable: moved})))
            except Undefined:
                # It may still have values at the odd places.
                raise GiveUp if even.alternates else Undefined from None
            other = (
                _at_odd_places(odd, substitute(body, {variable: moved}))
                if even.alternates
                else value
            )
            if value != other and (
                value in INFINITE or other in INFINITE or context.sign(value - other)
            ):
                raise Oscillates
            return value
    raise GiveUp


def at_ends(body: Term, variable: Term, lower: Term, upper: Term, context: Context) -> list[Term]:
    """The limits at both ends of an interval, from within."""

    def at(end: Term, side: int) -> Term:
        here = {variable: end}
        if end not in INFINITE and context.implies(substitute(smooth(body, variable), here)):
            return context.algebra.simplified(substitute(body, here))
        return one_sided(body, variable, end, side, context)

    return [at(lower, 1), at(upper, -1)]


def _at_odd_places(expansion: Expansion, body: Term) -> Term:
    try:
        return expansion.limit(expansion.of(body))
    except Undefined:
        raise GiveUp from None
