"""The form of a term that numbers are computed from."""

from .calculus import derivative
from .errors import ActuproofError
from .substitution import argument_conditions, instantiate, rewrite, substitute, unfold
from .term import MOMENTS, Term, all_of, apply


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
    def resolve(node: Term) -> Term:
        if node.op == "diff":
            body, variable, at = node.args
            return substitute(derivative(body, variable), {variable: at})
        if node.op in (*MOMENTS, "limit", "recur", "call"):
            raise ActuproofError(f"{node} has no formula to compute. Give it a closed_form.")
        return node

    return rewrite(term, resolve)
