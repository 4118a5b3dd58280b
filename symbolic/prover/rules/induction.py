"""Induction on a whole variable, and the unrolling that links one step to the next."""

from collections.abc import Iterator
from itertools import islice

from actuproof.symbolic.terms import build
from actuproof.symbolic.terms.substitution import substitute
from actuproof.symbolic.terms.term import RELATIONS, Term, apply, num

from ..deciding.context import Context, is_polynomial
from ..deciding.equalities import operator_values, replace_outside
from ..logic.conditions import both, defined, difference, implication, outside_operators, truth
from ..logic.inversion import solutions
from ..logic.work import Proof, Step
from ..operators.discrete.recursions import one_step
from ..operators.resolution import resolve
from .lemmas import with_lemmas
from .rule import Prove, all_of_them

STAGES = ("At the start", "At the next step")
_MOST_UNROLLED = 4
_KNOWN_BY_EQUATIONS = ("sum", "product", "recur", "call", "index")


def by_induction(goal: Term, context: Context, prove: Prove) -> Proof | None:
    prove = prove.deeper()
    statement = truth(goal)
    for n in _counters(goal, context):
        for start in islice(_starts(n, context), 1):
            # The other assumptions on n are dropped, which can only make the statement stronger.
            steady = [part for part in context.assumptions if n not in part.free]
            premise = both(*(p for p in context.polynomial_assumptions if n in p.free))
            following = {n: n + 1}
            base = context.given(*steady, substitute(premise, {n: start}))
            step = context.given(*steady, apply("integer", n), apply("ge", n, start))
            step = step.assuming(substitute(premise, following))
            first = resolve(substitute(statement, {n: start}), base)
            later = resolve(substitute(statement, following), step)
            step = step.assuming(
                statement if step.implies(premise) else implication(premise, statement)
            )
            goals = [
                (first, with_lemmas(base, [{n: start}])),
                (later, with_lemmas(step, [{}, following])),
            ]
            opening = Step("induction", "by induction on {} from {}", (n, start), STAGES)
            if (proof := all_of_them(prove, goals, opening)) is not None:
                return proof
    return None


def _counters(goal: Term, context: Context) -> list[Term]:
    counting = {"sum": 3, "product": 3, "recur": 4, "pow": 1}
    places = (node.args[counting[node.op]] for node in goal.walk() if node.op in counting)
    leaves = dict.fromkeys(leaf for place in places for leaf in place.free)
    return [leaf for leaf in leaves if leaf in context.integers and leaf in goal.free]


def _starts(n: Term, context: Context) -> Iterator[Term]:
    """Whole lower bounds of n, the highest first."""
    edges = [difference(a) for a in context.assumptions if a.op in RELATIONS and is_polynomial(a)]
    places = [place for edge in edges if n in edge.free for place in solutions(edge, n)]
    numbers = sorted({int(v) for p in places if (v := build.constant(p)) is not None}, reverse=True)
    candidates = [*(p for p in places if p.free), *map(num, numbers)]
    for place in (context.algebra.simplified(p + shift) for p in candidates for shift in (1, 0)):
        if n not in place.free and context.shows(apply("integer", place), apply("ge", n, place)):
            yield place


def by_aligning(goal: Term, context: Context, prove: Prove) -> Proof | None:
    """Write sums and recursions by the shorter ones beside them, and use equations on those."""
    if goal.op == "and" or not goal.uses(*_KNOWN_BY_EQUATIONS):
        return None
    algebra = context.algebra
    found = (
        n.args[0] if n.op == "exists" else n for n in outside_operators(goal, *context.assumptions)
    )
    counted = [node for node in dict.fromkeys(found) if node.op in ("sum", "recur")]
    for longer in (node for node in counted if node in goal.walk()):
        for shorter in counted:
            if (unrolled := _unrolled(longer, shorter, context)) is not None:
                existing = {apply("exists", longer): apply("exists", unrolled)}
                changed = resolve(replace_outside(goal, {longer: unrolled, **existing}), context)
                step = Step("unrolling", "by writing out the end of {}", (longer,))
                return all_of_them(prove, [(changed, context)], step)
    values = operator_values(context)
    nodes = (node for node in outside_operators(goal) if node.op in _KNOWN_BY_EQUATIONS)
    known = {node: values[plain] for node in nodes if (plain := algebra.simplified(node)) in values}
    if not known or any(node in value.walk() for node in values for value in known.values()):
        return None
    step = Step("assumed equations", "by putting in the equations above")
    return all_of_them(prove, [(resolve(replace_outside(goal, known), context), context)], step)


def _unrolled(longer: Term, shorter: Term, context: Context) -> Term | None:
    algebra, end = context.algebra, shorter.args[-1]
    if longer.op != shorter.op or end.uses("inf") or longer.args[-1].uses("inf"):
        return None
    extra = algebra.normal(longer.args[-1] - end).value
    if extra not in range(1, _MOST_UNROLLED + 1):
        return None
    if algebra.normal(longer.with_args(*longer.args[:-1], end)) != algebra.normal(shorter):
        return None
    least = shorter.args[2] - 1 if longer.op == "sum" else num(0)
    # Two starts or ends with one normal form need not have values at the same points.
    starts = (shorter.args[-2], longer.args[-2]) if shorter.args[-2] != longer.args[-2] else ()
    if not context.shows(*map(defined, (*starts, longer.args[-1])), apply("ge", end, least)):
        return None
    value = shorter
    for number in (end + step for step in range(1, int(extra or 0) + 1)):
        last = substitute(longer.args[0], {longer.args[1]: number})
        value = value + last if longer.op == "sum" else one_step(longer, value, number, context)
    return value
