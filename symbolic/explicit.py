"""The form of a term that numbers are computed from."""

from functools import lru_cache

from .calculus import derivative
from .errors import ActuproofError
from .prover.process import run
from .substitution import argument_conditions, instantiate, substitute, unfold
from .term import BINDERS, MOMENTS, Term, all_of, apply, domain

_SECONDS = 30


def explicit(term: Term, *, stable_form: int | None = None) -> Term:
    """`term` without named quantities, derivatives, expectations or limits.

    Closed forms stand for their definitions; with `stable_form`, each quantity that declares so
    many stable forms stands as that one. Sums, integrals and roots remain. A random variable
    outside an expectation remains too, and is an input like any variable.
    """

    def form(named: Term) -> Term:
        definition = named.data
        chosen = definition.closed_form
        if stable_form is not None and stable_form < len(definition.stable_forms):
            chosen = definition.stable_forms[stable_form]
        if chosen is None:
            return instantiate(named, definition.body)
        # Such a form is proved on the declared domain only.
        conditions = argument_conditions(named)
        value = instantiate(named, chosen)
        return apply("piecewise", all_of(*conditions), value) if conditions else value

    return _resolved(unfold(term, form))


def _resolved(term: Term) -> Term:
    bound = {arg for node in term.walk() for arg in node.args[1 : 1 + BINDERS.get(node.op, 0)]}
    done: dict[Term, Term] = {}

    def resolve(node: Term) -> Term:
        if node.op in (*MOMENTS, "limit", "recur"):
            # The prover's formula is for the declared domains, which a bound variable may leave.
            conditions = [part for leaf in node.free if leaf in bound for part in domain(leaf)]
            value = visit(_evaluated(node))
            return apply("piecewise", all_of(*conditions), value) if conditions else value
        if node.op == "call":
            raise ActuproofError(
                f"{node} has no formula to compute, as {node.name} is unspecified."
            )
        node = node.with_args(*map(visit, node.args))
        if node.op == "diff":
            body, variable, at = node.args
            return substitute(derivative(body, variable), {variable: at})
        return node

    def visit(node: Term) -> Term:
        if node not in done:
            done[node] = resolve(node)
        return done[node]

    return visit(term)


@lru_cache(maxsize=1_024)
def _evaluated(operator: Term) -> Term:
    value: Term | None = run("evaluate", (operator,), _SECONDS).result
    if value is None or value.uses(*MOMENTS, "limit", "recur", "exists"):
        raise ActuproofError(
            f"{operator} has no formula to compute. Give it a closed_form, or use Integral."
        )
    return value
