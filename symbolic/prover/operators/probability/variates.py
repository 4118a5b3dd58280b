"""What the rules that work from a law's record share."""

from actuproof.symbolic.catalogue.laws import LAWS, Distribution
from actuproof.symbolic.terms.term import Term, substitute

from ...deciding.context import Context
from ...logic.conditions import both, defined
from ...logic.work import GiveUp
from ..scope import Resolve


def bound_randoms(node: Term) -> list[Term]:
    """The variables and families that a mean runs over. Each must have one law throughout."""
    inside = (arg for position, arg in enumerate(node.args) if node.in_scope(position))
    randoms = list(dict.fromkeys(v for arg in inside for v in arg.free if v.data in node.data))
    if len(randoms) != len(node.data) or not all(random.args for random in randoms):
        raise GiveUp
    return randoms


def is_first(random: Term, node: Term) -> bool:
    """Whether it is one variable with a known law that depends on no other."""
    law = Distribution(random.args[0])
    known = law.has("density") or law.record.takes_a_law
    return known and not random.data.indices and not any(v.data in node.data for v in law.law.free)


def valid_law(random: Term, context: Context, resolve: Resolve) -> Distribution:
    """Its law with the parameters evaluated. With invalid ones no mean has a value."""

    def evaluated(law: Term) -> Term:
        args = [evaluated(arg) if arg.op in LAWS else resolve(arg, context) for arg in law.args]
        context.require(both(*(defined(arg) for arg in args if arg.op not in LAWS)))
        return law.with_args(*args)

    law = Distribution(evaluated(random.args[0]))
    context.require(both(*law.valid))
    return law


def mean_over(body: Term, x: Term, law: Term) -> Term:
    """`x` is a fresh variable, so its name serves for a new source."""
    return Term("E", (substitute(body, {x: Term("random", (law,), x.data)}),), (x.data,))
