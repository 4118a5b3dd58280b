"""Assumptions such as X ~ Gamma(a, t) turn variables of the text into random ones."""

from collections.abc import Mapping, Sequence

from actuproof.symbolic.catalogue.laws import LAWS, Distribution
from actuproof.symbolic.errors import ActuproofError
from actuproof.symbolic.terms.binding import rewrite_as_declared
from actuproof.symbolic.terms.chance import conditions_of, is_event, observed
from actuproof.symbolic.terms.term import BINDERS, MOMENTS, OVER_LAWS, Term, Variable, apply

from .parse import parse
from .tables import is_table

Randoms = dict[Term, Term]  # the random variable for each variable that is given a law


def randoms_of(laws: Sequence[Term], names: Mapping[str, Term]) -> Randoms:
    """A law's parameters may be other random variables, in whatever order they are given."""
    given: Randoms = {}
    for random in dict.fromkeys(laws):
        variable = parse(random.name, names)
        if variable.op != "var" or variable in given:
            raise ActuproofError(f"{random.name} is a constant, or has two laws. Give it one law.")
        given[variable] = random
    randoms: Randoms = {}
    while waiting := {v: random for v, random in given.items() if v not in randoms}:
        ready = [v for v, random in waiting.items() if waiting.keys().isdisjoint(random.free)]
        if not ready:
            raise ActuproofError(
                f"The laws of {', '.join(map(str, waiting))} depend on each other in a circle. "
                "Give one a law without the others."
            )
        for variable in ready:
            law = with_randoms(given[variable].args[0], randoms)
            randoms[variable] = given[variable].with_args(with_law_of_terms(law))
    return randoms


def refuse_laws_for_tables(laws: Sequence[Term], *terms: Term) -> None:
    """X[1] beside a law for X would be read as a constant."""
    tables = {leaf.name for term in terms for leaf in term.free if is_table(leaf)}
    for name in (random.name for random in laws if random.name in tables):
        raise ActuproofError(
            f"{name}[...] is an entry of a table, which has no law. Name each random variable, "
            "or declare a sequence with d.draws(...)."
        )


def with_law_of_terms(law: Term) -> Term:
    """Compound(N, X) adds up copies of X, so it takes the law of X and not its value."""
    if not LAWS[law.op].takes_a_law or law.args[-1].op in LAWS:
        return law
    if law.args[-1].op != "random":
        raise ActuproofError(
            f"{law.args[-1]} in {law} is no random variable. Name one, and give it a law."
        )
    return law.with_args(*law.args[:-1], law.args[-1].args[0])


def law_conditions(randoms: Randoms, conditions: Sequence[Term]) -> list[Term]:
    """What having these laws says of their fixed parameters.

    A density needs a positive standard deviation, unless it or the variance may be 0 outright.
    """
    stated = {node for condition in conditions for node in condition.walk()}
    found: list[Term] = []
    for law in (Distribution(random.args[0]) for random in randoms.values()):
        spread = [] if law.kind == "discrete" or law.record.takes_a_law else law.spread
        sds = [part.args[0] for part in spread]
        sizes = [*sds, *(sd.args[0] for sd in sds if sd.op == "sqrt")]
        weak = {form for size in sizes for form in (apply("ge", size, 0), apply("le", 0, size))}
        found += law.valid if not spread or stated & weak else spread
    fixed = (part for part in found if all(leaf.op != "random" for leaf in part.free))
    return [part for part in dict.fromkeys(fixed) if part not in conditions]


def _is_ambiguous(binder: Term, randoms: Randoms) -> bool:
    """Whether a law in it uses a name that the binder had to give up."""
    own = binder.bound[0]
    laws = (randoms[leaf] for leaf in binder.args[0].free if leaf in randoms)
    used = (leaf.data for law in laws for leaf in law.free)
    return own.name != own.declared.name and own.declared in used


def with_randoms(term: Term, randoms: Randoms) -> Term:
    """Each expectation is over the random variables in it."""
    if not randoms:
        return term
    for node in term.walk():
        if node.op in BINDERS and Term("var", (), node.bound[0].declared) in randoms:
            raise ActuproofError(
                f"{node.args[1]} is random, so {node.op} cannot run over it. Rename one."
            )
        if node.op in BINDERS and _is_ambiguous(node, randoms):
            raise ActuproofError(
                f"{node.bound[0].declared.name} is both bound and free in {node}, so a law could "
                "mean either. Rename one."
            )
    sources = tuple(random.data for random in randoms.values())

    def put_in(node: Term) -> Term:
        if node.op not in OVER_LAWS:
            return randoms.get(node, node)
        args = node.args
        for seen, value in zip(args[1::2], args[2::2], strict=False):
            if seen != value and any(leaf in value.free for leaf in randoms.values()):
                raise ActuproofError(
                    f"{seen} = {value} after | may be an event or an observed value. Give both "
                    "laws as text, or both in a derivation."
                )
        if node.op in MOMENTS and any(map(is_event, args[1::2], args[2::2])):
            args = (args[0], *observed(conditions_of(node)))
        for seen in args[1::2] if node.op in MOMENTS else ():
            if seen.op == "var":
                raise ActuproofError(f"{seen} after | is not random. Give it a law, or drop it.")
        return Term(node.op, args, (*node.bound, *sources))

    # In diff(E(X), m), the m of X's law is the one that moves.
    term = rewrite_as_declared(term, put_in)
    for node in term.walk():
        if node.op == "recur" and _hides_a_law(node, sources):
            raise ActuproofError(
                f"The previous value in {node} is random, and the step would take it for a "
                "constant. Write the steps out in a Python loop."
            )
    return term


def _hides_a_law(recursion: Term, sources: Sequence[Variable]) -> bool:
    """Whether the step averages a random previous value, or moves a variable of its law."""
    leaves = (*recursion.args[0].free, *recursion.args[3].free)
    if not (carried := [leaf for leaf in leaves if leaf.data.declared in sources]):
        return False
    used = {part.data.declared for leaf in carried for part in leaf.free}
    previous = {node.args[2] for node in recursion.walk() if node.op == "recur"}
    return any(
        (node.op in OVER_LAWS or any(own.declared in used for own in node.bound))
        and not previous.isdisjoint(node.free)
        for node in recursion.args[0].walk()
    )
