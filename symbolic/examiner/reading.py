"""Say how a claim was understood: what kind of thing each name is, and what is assumed."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from actuproof.symbolic.catalogue.laws import Distribution
from actuproof.symbolic.terms.rounded import exact_spelling
from actuproof.symbolic.terms.term import BINDERS, OVER_LAWS, WITHIN, Function, Term

from .declarations import conditions_of, conjuncts, nodes_of, variables_of

_BINDERS = {"recur": "recursion", "diff": "derivative"}
_SHAPES = {
    (0, "gt"): "positive",
    (1, "gt"): "increasing",
    (1, "lt"): "decreasing",
    (2, "gt"): "convex",
    (2, "lt"): "concave",
}


def _listed(things: Iterable[object], between: str = ", ") -> str:
    return between.join(dict.fromkeys(map(str, things)))


def _names(term: Term) -> set[str]:
    calls = (node for node in nodes_of(term) if node.op == "call")
    return {node.name for node in (*term.free, *calls)}


def _randoms(nodes: Sequence[Term], free: Sequence[Term]) -> Iterator[str]:
    randoms = [node for node in nodes if node.op == "random" and node.args]
    for name in dict.fromkeys(random.data.declared.name for random in randoms):
        own = [random for random in randoms if random.data.declared.name == name]
        law = Distribution(own[0].data.law or own[0].args[0]).meaning
        kind = "a sequence of independent draws" if own[0].data.indices else "random"
        on_paths = any(random in free for random in own)
        yield f"{name} is {kind}: {law}." + " Outside E it takes every possible value." * on_paths


def _constants(statement: Term, leaves: Sequence[Term]) -> Iterator[str]:
    """A name under E or Var may have been meant to have a law."""

    def averaged(term: Term) -> set[Term]:
        parts = () if term.op in ("random", "named") else term.args
        return {term}.union(*map(averaged, parts))

    variables = [leaf for leaf in leaves if leaf.op == "var"]
    constants = [leaf for leaf in variables if not leaf.data.indices]
    if tables := [leaf.name for leaf in variables if leaf.data.indices]:
        yield f"Tables, with any entries that the assumptions allow: {_listed(tables)}."
    bodies = (node.args[0] for node in statement.walk() if node.op in OVER_LAWS)
    under_a_mean = set[Term]().union(*map(averaged, bodies))
    for leaf in constants:
        if leaf in under_a_mean:
            yield f"{leaf} is a constant, as it has no law."
    if others := [leaf for leaf in constants if leaf not in under_a_mean]:
        yield f"Constants, at any values that the assumptions allow: {_listed(others)}."
    bases = (node.args[0] for node in statement.walk() if node.op == "pow")
    if any(base in constants and base.name == "e" for base in bases):
        yield "The e in e^x is a variable like any other. For the exponential, write exp(x)."


def _rounded(nodes: Sequence[Term]) -> Iterator[str]:
    for node in nodes:
        if node.op == "num" and (exact := exact_spelling(node.data)):
            yield f"{node} is exactly that decimal. If Python rounded it, write {exact}."


def _function(function: Function) -> str:
    shapes = _listed(_SHAPES[sign] for sign in function.signs)
    return f"{function.name} is any smooth{f', strictly {shapes}' * bool(shapes)} function."


def _bound(statement: Term) -> Iterator[str]:
    for node in statement.walk():
        if node.op in BINDERS:
            within = node.args[-1] if node.op in WITHIN and node.args[-1].op != "true" else ""
            where = f", within {within}" * bool(within)
            yield f"{node.args[1]} is bound by the {_BINDERS.get(node.op, node.op)}{where}."


def _bearing_on(statement: Term, conditions: Sequence[Term]) -> list[Term]:
    """The conditions that share a name with the statement, or with another such condition."""
    ranging = (node.bound[0].declared.name for node in nodes_of(statement) if node.op in WITHIN)
    reached, names = {*_names(statement), *ranging}, {c: _names(c) for c in conditions}
    while more := [own for own in names.values() if own & reached and not own <= reached]:
        reached.update(*more)
    return [condition for condition in conditions if names[condition] & reached]


def warnings_in(reading: str) -> list[str]:
    """The lines that say that the author may have meant something else."""
    signs = ("Had no effect", "is exactly that decimal", "For the exponential", "entry by entry")
    return [line for line in reading.splitlines()[1:] if any(sign in line for sign in signs)]


def _implied_by(random: Term) -> dict[Term, str]:
    law = Distribution(random.data.declared.law or random.args[0])
    source = f" (implied by the law of {random.data.declared.name})"
    return dict.fromkeys((*law.valid, *law.spread), source)


def read_as(
    statement: Term, assumptions: Sequence[Term], idle: Mapping[str, Term] | None = None
) -> str:
    """The statement, then a sentence a line. `idle` are the laws of names that it does not use."""
    idle = idle or {}
    leaves, nodes = variables_of(statement, *assumptions), nodes_of(statement, *assumptions)
    randoms = [node for node in nodes if node.op == "random" and node.args]
    implied = {c: source for random in randoms for c, source in _implied_by(random).items()}
    declared = [c for c in conditions_of(leaves) if c not in assumptions]
    conditions = [c for c in conjuncts(*declared, *assumptions) if _names(c)]
    bearing = _bearing_on(statement, conditions)
    # The law of an unused name still restricts its parameters.
    lent = {
        text: {c: by for c, by in _implied_by(law).items() if c in bearing and c not in implied}
        for text, law in idle.items()
    }
    for own_conditions in lent.values():
        implied |= own_conditions
    bound = {own.declared for node in nodes for own in node.bound}
    named = variables_of(statement)
    named += [v for v in variables_of(*bearing) if v not in named and v.data not in bound]
    lines = [
        str(statement),
        *_randoms(nodes, leaves),
        *_constants(statement, named),
        *_bound(statement),
    ]
    lines += [_function(node.data) for node in nodes if node.op == "call"]
    lines += _rounded(nodes)
    if bearing:
        lines.append(f"Assumed: {_listed((str(c) + implied.get(c, '') for c in bearing), '; ')}.")
    if any(c.op == "every" and c.uses("not", "or") for c in bearing):
        lines.append("An assumption with * holds entry by entry, its 'not' and 'or' included.")
    without_effect = [text for text in idle if not lent[text]]
    without_effect += [str(c) for c in conditions if c not in (*bearing, *declared)]
    if without_effect:
        listed = _listed(without_effect, "; ")
        lines.append(f"Had no effect, being about nothing that is free in the claim: {listed}.")
    return "\n".join(dict.fromkeys(lines))
