"""Linearity and order: what holds for every term, or on every path, holds for the total."""

from collections.abc import Iterator
from contextlib import suppress

from actuproof.symbolic.terms import build
from actuproof.symbolic.terms.binding import as_declared, random_uses, split_index
from actuproof.symbolic.terms.substitution import substitute
from actuproof.symbolic.terms.term import ZERO, Term, Variable, apply

from ..algebra import Rational
from ..deciding.context import Context
from ..logic.branches import decided, switches
from ..logic.conditions import OPERATORS, difference, truth
from ..logic.work import GiveUp, Proof, Step
from ..operators.calculus.derivatives import slope_of
from ..operators.existence import inside, is_ordered
from ..operators.probability.paths import on_every_path
from ..operators.resolution import resolve
from .rule import Prove, all_of_them

_WEAK = {"lt": "le", "le": "le", "gt": "ge", "ge": "ge", "eq": "eq"}


def _linear_in(kind: str, goal: Term, context: Context) -> tuple[dict[Term, Term], Term]:
    """The goal's difference as operators of one kind with their coefficients, and a rest."""
    if goal.op not in _WEAK or not goal.uses(kind):
        raise GiveUp
    algebra = context.algebra
    gap = algebra.normal(difference(goal))
    below = gap.denominator
    if kind == "sum" and any(atom.kind == kind for atom in algebra.atoms(below)):
        gap *= below * context.sign(below)
    groups = algebra.grouped(gap, lambda atom: atom.kind == kind)
    rest = algebra.term(groups.pop(Rational.of(1), Rational.of(0)))
    factors: dict[Term, Rational] = {}
    for part, factor in groups.items():
        # In a product of sums, the others are coefficients of the one that is nested deepest.
        atom = max(algebra.atoms(part), key=lambda atom: atom.term.height)
        if part != atom.value and (kind != "sum" or not part.is_polynomial):
            raise GiveUp
        factors[atom.term] = factor * part / atom.value + factors.get(atom.term, 0)
    if not factors:
        raise GiveUp
    return {node: algebra.term(factor) for node, factor in factors.items()}, rest


def by_each_term(goal: Term, context: Context, prove: Prove) -> Proof | None:
    kind = "sum" if goal.uses("sum") else "integral"
    operators, rest = _linear_in(kind, goal, context)
    first = next(iter(operators))
    if any(node.args[2:] != first.args[2:] for node in operators) or not is_ordered(first, context):
        return None
    everything = first.with_args(
        Term("add", (goal.args[0], goal.args[1], *operators)), *first.args[1:]
    )
    _, index, inner = inside(everything, context)
    parts = (
        factor * substitute(node.args[0], {node.args[1]: index})
        for node, factor in operators.items()
    )
    body = build.add(*parts)
    step = Step(
        "termwise", "by comparing " + ("term with term" if kind == "sum" else "the integrands")
    )
    weak = _WEAK[goal.op]
    plans = [[(truth(apply(weak, body, 0)), inner), (apply(goal.op, rest, 0), context)]]
    if not (span := first.args[3] - first.args[2] + int(kind == "sum")).uses("inf"):
        # The rest is shared out evenly.
        plans.append(
            [
                (truth(apply("gt", span, 0)), context),
                (truth(apply(goal.op, body + rest / span, 0)), inner),
            ]
        )
    return next(filter(None, (all_of_them(prove.deeper(), plan, step) for plan in plans)), None)


def by_each_path(goal: Term, context: Context, prove: Prove) -> Proof | None:
    operators, rest = _linear_in("E", goal, context)
    if any(node.args[1:] for node in operators) or any(leaf.op == "random" for leaf in goal.free):
        return None
    # Any coupling of the means' sources will do. The author's is the one in which they compare.
    bodies = {node: as_declared(node) for node in operators}
    sources = tuple(dict.fromkeys(source for _, own in bodies.values() for source in own))
    parts = (factor * bodies[node][0][0] for node, factor in operators.items())
    total = build.add(*parts, resolve(rest, context))
    step = Step(
        "order of expectations",
        "because what holds on every path holds in the mean",
        roles=("On every path",),
    )
    for op, bound in (
        (goal.op, ZERO),
        *((_WEAK[goal.op], b) for b in _minorants(total, sources, context)),
    ):
        pathwise, paths = on_every_path(apply(op, total, bound), sources, context)
        goals = [(truth(resolve(pathwise, paths)), paths)]
        if (op, bound) != (goal.op, ZERO):
            mean = resolve(Term("E", (bound,), sources), context)
            if mean.uses("E"):
                continue
            goals.append((truth(apply(goal.op, mean, 0)), context))
        if (proof := all_of_them(prove, goals, step)) is not None:
            return proof
    return None


def _minorants(term: Term, sources: tuple[Variable, ...], context: Context) -> Iterator[Term]:
    """Formulas with a known mean that may bound `term`: its tangent, as for Jensen, or a branch."""
    randoms = random_uses(term)
    if len(randoms) == 1 and not term.uses(*OPERATORS):
        mean, x = (
            resolve(Term("E", (randoms[0],), sources), context),
            context.fresh(split_index(randoms[0])[0], term),
        )
        plain = substitute(term, {randoms[0]: x})
        with suppress(GiveUp):
            yield substitute(plain + slope_of(plain, x) * (randoms[0] - x), {x: mean})
    for result in (True, False) if switches(decided(term, {})) else ():
        branch = decided(term, {})
        while found := switches(branch):
            branch = decided(branch, {found[0]: result})
        yield branch
