"""Rules that settle a goal at once."""

from ...enclosure import HOLDING_SIGNS
from ...term import RELATIONS, TRUE, Term
from ..bounds import outcome
from ..conditions import BRANCHES, difference
from ..context import Context
from ..facts import CURVATURE, TANGENTS
from ..work import Proof, Step, brief
from .rule import Prove

_TRANSCENDENTAL = ("exp", "log", "Phi", "phi", "erf", "erfc", "call")


def by_normal_form(goal: Term, context: Context, _prove: Prove) -> Proof | None:
    if goal == TRUE or goal in context.assumptions:
        return ()
    if goal.op not in RELATIONS:
        return None
    if not goal.free and any(outcome(goal, {}, bits) for bits in (128, 4096)):
        return (Step("exact arithmetic", f"{brief(goal)}, evaluated exactly or in Arb."),)
    gap = context.algebra.normal(difference(goal))
    if not gap and 0 in HOLDING_SIGNS[goal.op]:
        return (Step("normal form", f"Both sides of {brief(goal)} have one normal form."),)
    if context.plain_signs(gap) <= HOLDING_SIGNS[goal.op]:
        return (Step("signs of factors", f"{brief(goal)}, from the signs of its factors."),)
    return None


def by_solver(goal: Term, context: Context, _prove: Prove) -> Proof | None:
    if goal.op == "and" or (goal.uses("piecewise") and goal.uses(*_TRANSCENDENTAL)):
        return None
    if not context.implies(goal):
        return None
    if goal.uses(*_TRANSCENDENTAL):
        return (Step("z3 with facts", f"{brief(goal)}, from the order of its functions."),)
    kind = "on every branch" if goal.uses(*BRANCHES) else "as a polynomial problem"
    return (Step("z3", f"{brief(goal)}, decided {kind}."),)


def by_convexity(goal: Term, context: Context, prove: Prove) -> Proof | None:
    prove.deeper()
    if goal.op != "and" and context.implies(goal, TANGENTS):
        return (Step("z3 with facts", f"{brief(goal)}, from the convexity of its functions."),)
    return None


def by_curvature(goal: Term, context: Context, prove: Prove) -> Proof | None:
    prove.deeper().deeper()
    if goal.op != "and" and context.implies(goal, CURVATURE):
        return (Step("z3 with facts", f"{brief(goal)}, from Taylor bounds and tangents."),)
    return None
