"""Rules that take a goal apart."""

from contextlib import suppress

from ...build import constant
from ...enclosure import HOLDING_SIGNS
from ...term import RELATIONS, Term, apply
from ..branches import decided, switches
from ..conditions import difference, negate, outside_operators
from ..context import Context
from ..operators import resolve
from ..work import GiveUp, Proof, Step, brief
from .rule import Prove, all_of_them


def by_each_part(goal: Term, context: Context, prove: Prove) -> Proof | None:
    return all_of_them(prove, ((part, context) for part in goal.args)) if goal.op == "and" else None


def by_one_part(goal: Term, context: Context, prove: Prove) -> Proof | None:
    """An `or` is false only where all its parts are, so all but one may be assumed false."""
    if goal.op == "ne":
        goal = apply("or", Term("gt", goal.args), Term("lt", goal.args))
    if goal.op != "or":
        return None
    for part in reversed(goal.args):
        others = context.assuming(*(negate(other) for other in goal.args if other != part))
        if (proof := prove(part, others)) is not None:
            return proof
    return None


def by_cases(goal: Term, context: Context, prove: Prove) -> Proof | None:
    """Each branch of a piecewise formula, and each sign of a base, on its own."""
    if goal.op not in RELATIONS:
        return None
    plain = decided(goal, {})
    for switch in switches(plain):
        with suppress(GiveUp):
            parts = [(case, context.assuming(case)) for case in context.cases(switch)]
            goals = ((decided(plain, {switch: _makes_true(case, switch)}), c) for case, c in parts)
            steps = [Step("cases", f"Cases: {'; '.join(brief(case) for case, _ in parts)}.")]
            return all_of_them(
                prove, ((resolve(g, c), c) for g, c in goals), *steps[: len(parts) - 1]
            )
    for node in outside_operators(goal):
        if node.op == "pow" and constant(node.args[1]) is None:
            with suppress(GiveUp):
                if len(cases := context.cases(apply("eq", node.args[0], 0))) > 1:
                    return in_cases(goal, cases, context, prove)
    return None


def _makes_true(case: Term, switch: Term) -> bool:
    if switch.op in RELATIONS:
        return HOLDING_SIGNS[case.op] <= HOLDING_SIGNS[switch.op]
    return case == switch


def in_cases(goal: Term, cases: list[Term], context: Context, prove: Prove) -> Proof | None:
    step = Step("cases", f"Cases: {'; '.join(map(brief, cases))}.")
    return all_of_them(prove, ((goal, context.assuming(case)) for case in cases), step)


def by_factors(goal: Term, context: Context, prove: Prove) -> Proof | None:
    """The sign of a product, from those of its factors."""
    if goal.op not in ("lt", "le", "gt", "ge"):
        return None
    algebra = context.algebra
    factors = algebra.normal(difference(goal)).factors[1]
    signs = {factor: context.signs(factor) for factor, _ in factors}
    open_ = [(factor, count) for factor, count in factors if signs[factor] not in ({1}, {-1})]
    if len(open_) < 2:
        return None
    for factor, _ in open_:
        if all(atom.kind == "var" for atom in algebra.atoms(factor)):
            return in_cases(
                goal, context.cases(apply("eq", algebra.term(factor), 0)), context, prove
            )
    known = []
    for factor, _ in open_[:-1]:
        guesses = (apply(op, algebra.term(factor), 0) for op in ("gt", "lt"))
        known += [guess for guess in guesses if not context.seems_false(guess)][:1]
    if len(known) < len(open_) - 1:
        return None
    goals = [*((fact, context) for fact in known), (goal, context.assuming(*known))]
    return all_of_them(
        prove.deeper(), goals, Step("signs of factors", f"{brief(goal)}, factor by factor.")
    )
