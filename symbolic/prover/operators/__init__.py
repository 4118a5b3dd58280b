"""Evaluate derivatives, limits, sums, integrals, expectations and named quantities.

Each rule gives a formula that equals its operator, and has a value at just the same points. Where
the formula depends on the parameters it comes in cases, and what no rule reaches stays as it is.
"""

from collections.abc import Callable
from contextlib import suppress

from ...enclosure import Undefined
from ...term import Term, apply
from ..conditions import NO_VALUE, OPERATORS, defined, outside_operators
from ..context import Context
from ..equalities import without_equations
from ..work import GiveUp, NeedsCase
from .derivatives import differentiated
from .expectations import expected
from .integrals import integrated
from .limits import limit_of
from .quantities import unfolded
from .recursions import recurred, rooted
from .sums import summed

_RULES: dict[str, Callable[[Term, Context, Callable[[Term, Context], Term]], Term]] = {
    "named": unfolded,
    "diff": differentiated,
    "limit": limit_of,
    "sum": summed,
    "integral": integrated,
    "recur": recurred,
    "root": rooted,
    "E": expected,
    "Var": expected,
}
_MOST_NESTED_CASES = 7


def resolve(term: Term, context: Context) -> Term:
    if not term.uses(*OPERATORS):
        return term
    done: dict[Term, Term] = {}
    for node in outside_operators(term):
        if node.op == "exists":
            done[node] = defined(resolve(node.args[0], context))
        elif node.op in _RULES:
            done[node] = _by_cases(node, context, _MOST_NESTED_CASES)
        else:
            done[node] = (
                node if node.op in OPERATORS else node.with_args(*(done[a] for a in node.args))
            )
    return done[term]


def _by_cases(operator: Term, context: Context, levels: int) -> Term:
    key = "resolved", operator
    if key not in context.memo:
        context.work.spend(0.2)
        try:
            result = _RULES[operator.op](operator, context, resolve)
        except Undefined:
            result = NO_VALUE
        except NeedsCase as need:
            result = _split(operator, need.condition, context, levels) if levels else operator
        except GiveUp:
            result = operator
        context.memo[key] = result
    resolved: Term = context.memo[key]
    return resolved


def _split(operator: Term, condition: Term, context: Context, levels: int) -> Term:
    # A condition on a variable that the operator binds is no case of the parameters.
    if not set(condition.free) <= {*operator.free, *context.variables}:
        return operator
    with suppress(GiveUp):
        parts = []
        for case in context.cases(condition):
            if (inner := context.assuming(case)) is context:
                return operator
            parts += [case, _by_cases(*without_equations(operator, inner), levels - 1)]
        if any(part.op != operator.op for part in parts[1::2]):
            return (
                parts[1]
                if len(parts) == 2
                else apply("piecewise", *parts[:-2], Term("true"), parts[-1])
            )
    return operator
