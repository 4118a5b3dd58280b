"""Cut a range of whole numbers where a formula switches branch."""

from actuproof.symbolic.terms.term import INF, RELATIONS, Term, apply

from ...algebra import Rational
from ...deciding.context import Context
from ...logic.branches import decided, outcomes_by_sign, switches
from ...logic.conditions import defined, difference
from ..scope import over_range


def stretches(
    body: Term, index: Term, first: Term, last: Term, context: Context
) -> list[tuple[Term, Term, Term]] | None:
    """For a decided body, formulas with one switch less and their ranges, which may be empty."""
    inner = over_range(index, first, last, context)
    algebra = inner.algebra
    for switch in switches(body):
        if switch.op not in RELATIONS or index not in switch.free:
            continue
        groups = algebra.grouped_by(algebra.normal(difference(switch)), index)
        slope = groups.pop(algebra.normal(index), None)
        offset = groups.pop(Rational.of(1), Rational.of(0))
        if groups or slope is None or algebra.signs(slope) not in ({1}, {-1}):
            continue
        place, rising = algebra.term(-offset / slope), context.sign(algebra.term(slope))
        if not inner.implies(defined(place)):
            continue  # The switch may be in a branch that is not taken, and the sum have a value.
        below, at, above = (decided(body, outcomes_by_sign(switch, s * rising)) for s in (-1, 0, 1))
        cut = place
        if not algebra.is_whole(offset / slope):
            if any(node.op == "call" and index in node.free for node in body.walk()):
                continue  # The parts would have no formulas, and induction cannot pass a floor.
            cut = context.algebra.simplified(apply("floor", place))
            if at != below and not context.decide(apply("integer", place)):
                at = below
        if context.decide(apply("lt", cut, first)):
            return [(above, first, last)]
        if last != INF and context.decide(apply("gt", cut, last)):
            return [(below, first, last)]
        if at == below:
            return [(below, first, cut), (above, cut + 1, last)]
        return [(below, first, cut - 1), (at, cut, cut), (above, cut + 1, last)]
    return None
