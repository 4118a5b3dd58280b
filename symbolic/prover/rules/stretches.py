"""Split and shift sums and products, until those that overlap share their stretches."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import permutations

from actuproof.symbolic.terms import build
from actuproof.symbolic.terms.binding import entries_in
from actuproof.symbolic.terms.substitution import substitute
from actuproof.symbolic.terms.term import COUNTED, ONE, RELATIONS, ZERO, Term, apply

from ..deciding.context import Context
from ..deciding.equalities import replace_outside
from ..logic.conditions import OPERATORS, defined, outside_operators
from ..logic.work import GiveUp, NeedsCase, Proof, Step
from ..operators.discrete.sums import TABULAR
from ..operators.resolution import resolve
from ..operators.scope import over_range
from .cases import in_cases
from .rule import Prove, all_of_them

_MOST_ROUNDS = 12
_SHIFTS, _ENDS = (0, 1, -1, 2, -2), range(-3, 4)


def by_common_stretches(goal: Term, context: Context, prove: Prove) -> Proof | None:
    return _by_alignment(goal, context, prove) if goal.uses(*TABULAR) else None


def by_shifting(goal: Term, context: Context, prove: Prove) -> Proof | None:
    """Plain sums whose terms are the same some steps on differ only by the terms at their ends."""
    if goal.op not in RELATIONS or goal.uses(*TABULAR) or _has_cases(goal):
        return None
    sums = [node for node in _counted([goal]) if node.op == "sum"][:_MOST_ROUNDS]
    kept: list[Term] = []
    values = {}
    for node in sums if sums[1:] else ():
        shifted = (_shifted(node, other, shift, context) for other in kept for shift in _SHIFTS)
        if (value := next(filter(None, shifted), None)) is None:
            kept.append(node)
        else:
            values[node] = value
    if not values:
        return _by_alignment(goal, context, prove) if sums[1:] else None
    step = Step("shifting", "Sums with the same terms are written by one of them and its ends.")
    return all_of_them(prove, [(replace_outside(goal, values), context)], step)


def _has_cases(goal: Term) -> bool:
    return any(node.op == "piecewise" for node in outside_operators(goal))


def _shifted(node: Term, other: Term, shift: int, context: Context) -> Term | None:
    """`node` by `other`, if its term at k + shift is a multiple of the other's at k."""
    k, (first, last) = context.fresh(other.args[1], node, other), other.args[2:]
    early = context.algebra.normal(first - node.args[2] + shift).value
    late = context.algebra.normal(node.args[3] - shift - last).value
    if early not in _ENDS or late not in _ENDS or node.args[0].uses(*OPERATORS):
        return None
    own = substitute(node.args[0], {node.args[1]: k + shift})
    if (factor := _factor(own, other, k, context)) is None:
        return None
    forwards = (apply("ge", n.args[3], n.args[2] - 1) for n in (node, other))
    if not context.shows(*forwards, defined(other), defined(node.with_args(own, k, first, last))):
        return None

    def beyond(count: int, end: Term, way: int) -> Term:
        steps = range(min(count, 0) + 1, max(count, 0) + 1)
        total = build.add(*(substitute(own, {k: end + way * step}) for step in steps))
        return total if count > 0 else -total

    value = factor * other + beyond(int(early or 0), first, -1) + beyond(int(late or 0), last, 1)
    return value if context.implies(defined(value)) else None


def _by_alignment(goal: Term, context: Context, prove: Prove) -> Proof | None:
    if goal.op not in RELATIONS or not _counted([goal]):
        return None
    stated = [part for part in context.assumptions if part.op in RELATIONS and _counted([part])]
    try:
        changed, *restated = aligned([goal, *stated], context)
    except NeedsCase as need:
        cases = context.cases(need.condition)
        if len(cases) < 2 or not set(need.condition.free) <= set(context.variables):
            return None
        return in_cases(goal, cases, context, prove.deeper())
    if [changed, *restated] == [goal, *stated]:
        return None
    others = (part for part in context.assumptions if part not in stated)
    step = Step("splitting and shifting", "by splitting and shifting the ranges")
    return all_of_them(prove, [(changed, context.given(*others, *restated))], step)


def aligned(terms: Sequence[Term], context: Context) -> list[Term]:
    """Terms with the values of these, wherever they have any."""
    seen, terms = set(), list(terms)
    for _ in range(_MOST_ROUNDS):
        spellings = {node: context.algebra.simplified(node) for node in _counted(terms)}
        pairs = list(permutations(dict.fromkeys(spellings.values()), 2))
        attempts = ((pair, whole) for whole in (True, False) for pair in pairs if pair not in seen)
        for pair, whole in attempts:
            if (value := _in_terms_of(*pair, whole, context)) is not None:
                seen |= {pair, pair[::-1]}
                changes = {node: value for node, plain in spellings.items() if plain == pair[0]}
                terms = [replace_outside(term, changes) for term in terms]
                break
        else:
            return terms
    raise GiveUp


def _counted(terms: Sequence[Term]) -> list[Term]:
    finite = [n for n in outside_operators(*terms) if n.op in COUNTED and not n.uses("inf")]
    return [node for node in finite if node.uses(*TABULAR)] or finite


def _in_terms_of(node: Term, other: Term, whole: bool, context: Context) -> Term | None:
    """`node`, with its stretch that matches `other` in the form of that; if `whole`, all of it."""
    first, last = other.args[2:]
    if node.op != other.op or _tables(node) != _tables(other):
        return None
    # `other` may stand in a branch that is not taken, and an end without a value passes any test.
    if not context.shows(defined(first), defined(last)):
        return None
    k = context.fresh(other.args[1], node, other)
    for place, start, stop in _placings(node, other, k, context):
        # In the index of `other`, `node` runs from start to stop.
        covers = apply("and", apply("le", start, first), apply("le", last, stop))
        if context.implies(covers) != whole or any(
            context.implies(apply("lt", *ends)) for ends in ((stop, first), (last, start))
        ):
            continue
        if (
            factor := _factor(substitute(node.args[0], {node.args[1]: place}), other, k, context)
        ) is None:
            continue
        low = first if context.decide(apply("le", start, first)) else start
        high = last if context.decide(apply("le", last, stop)) else stop
        if not context.decide(apply("le", low, high + 1)):
            continue
        own = substitute(node.args[0], {node.args[1]: place})
        outer = (node.with_args(own, k, *ends) for ends in ((start, low - 1), (high + 1, stop)))
        middle = build.mul(factor, other.with_args(*other.args[:2], low, high))
        value = resolve(Term("add" if node.op == "sum" else "mul", (middle, *outer)), context)
        if context.implies(defined(value)) and context.algebra.normal(value - node):
            return value
    return None


def _tables(node: Term) -> set[Term]:
    return {entry.args[0] for entry in entries_in(node)}


def _placings(
    node: Term, other: Term, k: Term, context: Context
) -> Iterator[tuple[Term, Term, Term]]:
    """Ways to count `node` by k: its index in k, and the range of k."""
    algebra, (first, last) = context.algebra, node.args[2:]
    reaches = [[substitute(r, {n.args[1]: k}) for r in _reaches(n.args[0])] for n in (node, other)]
    gaps = [theirs - ours for ours in reaches[0] if k in ours.free for theirs in reaches[1]]
    gaps += [] if gaps else [ZERO, first - other.args[2], last - other.args[3], ONE, -ONE]
    for shift in dict.fromkeys(map(algebra.simplified, gaps)):
        if set(shift.free) <= {*node.free, *other.free} and context.shows(apply("integer", shift)):
            yield k + shift, algebra.simplified(first - shift), algebra.simplified(last - shift)
    if not algebra.normal(last - first - other.args[3] + other.args[2]):
        yield first + other.args[3] - k, other.args[2], other.args[3]


def _reaches(body: Term) -> Iterator[Term]:
    """The places at which a term reads tables, those at the ends of its inner ranges too."""
    for node in outside_operators(body):
        if node.op == "index":
            yield from node.args[1:]
        elif node.op in COUNTED:
            inner = list(_reaches(node.args[0]))
            yield from (substitute(r, {node.args[1]: end}) for r in inner for end in node.args[2:])


def _factor(term: Term, other: Term, k: Term, context: Context) -> Term | None:
    """The constant c for which `term` is c times the body of `other`, all along its range."""
    inner = over_range(k, other.args[2], other.args[3], context)
    body, algebra = substitute(other.args[0], {other.args[1]: k}), inner.algebra
    with suppress(GiveUp):
        ours, theirs = map(
            algebra.normal, aligned([resolve(t, inner) for t in (term, body)], inner)
        )
        if ours == theirs:
            return ONE
        ratio = algebra.reduced(ours / theirs) if theirs and other.op == "sum" else None
        if ratio is not None and not algebra.depends(ratio, [k]):
            return algebra.term(ratio)
    return None
