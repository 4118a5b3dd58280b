"""Bring a goal into the form that the rules and the search work on."""

from collections.abc import Iterator
from dataclasses import dataclass

from actuproof.symbolic.analysis.enclosure import HOLDING_SIGNS
from actuproof.symbolic.catalogue.laws import LAWS, Distribution
from actuproof.symbolic.terms.substitution import substitute
from actuproof.symbolic.terms.term import INF, RELATIONS, TRUE, Term, Variable, apply, unused_name

from ..errors import ActuproofError
from .deciding.equalities import replace_outside
from .goal import Goal, Lemma
from .logic.conditions import both, defined, implication, outside_operators, truth
from .logic.infinity import has_stray_infinity, without_infinity
from .operators.probability.paths import Paths
from .operators.probability.randomness import moving_randoms, without_names
from .operators.scope import INFINITE


@dataclass(frozen=True)
class Problem:
    steps: tuple[Term, ...]  # the links of a chain, or the one statement
    assumptions: tuple[Term, ...]
    lemmas: tuple[tuple[Lemma, Term, Term], ...]  # each with its premise and its conclusion
    refutable: bool
    spreads: tuple[Term, ...]  # without these a law is degenerate, and not every path is possible
    implied: tuple[Term, ...]  # by the laws. They too must be able to hold.


def problem_of(goal: Goal) -> Problem:
    # A random variable must not be taken for a plain one or a function of the same name.
    nodes = Term("and", (goal.statement, *goal.conditions)).walk()
    named = (node for node in nodes if node.op in ("var", "call"))
    paths = Paths({node.name for node in named if node.op == "call" or not node.data.level})

    def together(*terms: Term) -> tuple[Term, ...]:
        """A law that moves in one of them is written by its source in all."""
        whole = Term("and", tuple(map(without_infinity, terms)))
        return paths.of(whole, {leaf.data for leaf in whole.free if leaf.op == "random"}).args

    def plain(term: Term) -> Term:
        return together(term)[0]

    statement = goal.statement
    steps = statement.args if statement.op == "and" and statement.data == "chain" else (statement,)
    steps = tuple(map(plain, steps))
    if statement.op == "maximiser":
        # Only while its variable is bound can a law be seen to move with it.
        steps = (_unique_maximum(steps[0], goal, paths),)
    assumptions = tuple(_as_finiteness(plain(part)) for part in goal.conditions)
    refutable, spreads = paths.faithful, tuple(dict.fromkeys(paths.spreads))
    implied = tuple(dict.fromkeys((*map(plain, _implied_by_laws(goal)), *paths.implied)))
    lemmas: list[tuple[Lemma, Term, Term]] = []
    for lemma in goal.lemmas:
        values = dict(lemma.values)
        conditions = (substitute(_as_finiteness(part), values) for part in lemma.goal.conditions)
        premise = truth(both(*map(defined, values.values()), *conditions))
        # Under a binder, a random variable's law may move, and no one value can stand for it.
        moving = moving_randoms(
            without_names(Term("and", (lemma.goal.statement, *lemma.goal.assumptions)))
        )
        if not lemma.goal.statement.uses("maximiser") and not any(
            leaf.data in moving for leaf in values
        ):
            premise, known = together(premise, substitute(lemma.goal.statement, values))
            if not has_stray_infinity(premise) and not has_stray_infinity(known):
                lemmas.append((lemma, premise, known))
    if any(part.uses("maximiser") for part in (*steps, *assumptions)):
        raise ActuproofError("maximises(...) must be a whole claim. State its other parts apart.")
    return Problem(steps, assumptions, tuple(lemmas), refutable, spreads, implied)


def _implied_by_laws(goal: Goal) -> Iterator[Term]:
    """An assumption on a random variable is known to be possible only if its law has a spread."""
    assumed = {leaf for part in goal.assumptions for leaf in part.free}
    for leaf in (leaf for leaf in goal.variables if leaf.op == "random" and leaf.args):
        law = Distribution(leaf.args[0])
        parameters = (part for part in law.law.args if part.op not in LAWS)
        yield from (apply("le", part, part) for part in parameters if defined(part) != TRUE)
        yield from (*law.valid, *(law.spread if leaf in assumed else ()))


def _unique_maximum(statement: Term, goal: Goal, paths: Paths) -> Term:
    """The candidate lies in the range, and beats every other value there."""
    objective, variable, lower, upper, at, within = statement.args
    name = unused_name(variable.name, {*paths.taken, *(leaf.name for leaf in goal.variables)})
    paths.taken.add(name)
    other = Term("var", (), Variable(name))

    def in_range(value: Term) -> Term:
        ends = apply("le", lower, value), apply("le", value, upper)
        return _as_finiteness(both(*ends, substitute(within, {variable: value})))

    best, rival = (substitute(objective, {variable: value}) for value in (at, other))
    beaten = implication(both(in_range(other), apply("ne", other, at)), apply("lt", rival, best))
    return both(defined(best), in_range(at), beaten)


def _as_finiteness(condition: Term) -> Term:
    """x < inf says only that x has a value."""
    known = {}
    for node in outside_operators(condition):
        if node.op in RELATIONS and (node.args[0] in INFINITE) != (node.args[1] in INFINITE):
            left, right = node.args
            sign = 1 if left == INF or right == -INF else -1
            finite = right if left in INFINITE else left
            known[node] = apply("eq" if sign in HOLDING_SIGNS[node.op] else "ne", finite, finite)
    return replace_outside(condition, known)
