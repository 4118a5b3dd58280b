"""Refuse what can be built in Python but has no meaning, or seems to have another."""

from typing import Any

from actuproof.symbolic.catalogue.laws import LAWS
from actuproof.symbolic.errors import ActuproofError
from actuproof.symbolic.terms.term import CONDITIONS, WITHIN, Term

from .tables import refuse_whole_families


def refuse_name_clashes(*terms: Term) -> None:
    """Two different variables under one name would be silently distinct."""
    seen: dict[str, Any] = {}
    for leaf in (leaf for term in terms for leaf in term.free):
        if seen.setdefault(leaf.name, leaf.data).indices != leaf.data.indices:
            raise ActuproofError(
                f"{leaf.name} is used with {seen[leaf.name].indices} indexes and with "
                f"{leaf.data.indices}. Give it the same number each time, or rename one."
            )
        if seen[leaf.name] != leaf.data:
            raise ActuproofError(
                f"Two different symbols are both named {leaf.name!r} (their assumptions or "
                "declarations differ). Use one symbol throughout, or rename one."
            )


def bindable(variable: Term, body: Term) -> Term:
    """The variable of a sum, say. A namesake in the body would be taken for a constant."""
    if variable.op != "var":
        raise ActuproofError(f"{variable} is no variable. Use a symbol, or d.variable(...).")
    namesakes = (leaf for leaf in body.free if leaf.name == variable.name)
    refuse_name_clashes(variable, *(Term(leaf.op, (), leaf.data) for leaf in namesakes))
    return variable


def refuse_misplaced_parts(term: Term) -> None:
    """Numbers, conditions, laws and whole tables each have their places."""
    refuse_whole_families(term)
    for node in term.walk():
        for position, arg in enumerate(node.args):
            if _takes_a_condition(node, position):
                if arg.op not in CONDITIONS:
                    raise ActuproofError(f"{arg} is no condition. Compare it, as in {arg} > 0.")
            elif arg.op in CONDITIONS:
                raise ActuproofError(f"{arg} is no number. For 0 or 1 by it, use ind(...).")
            elif arg.op in LAWS and node.op not in ("random", *LAWS):
                raise ActuproofError(f"{arg} is a law, not a number. Give it to a random variable.")


def _takes_a_condition(node: Term, position: int) -> bool:
    if node.op in ("piecewise", "every"):
        return position % 2 == 0
    return node.op in ("and", "or", "not", "ind") or position == WITHIN.get(node.op)
