"""Check one claim."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import sympy

from .errors import ActuproofError
from .examiner.reading import read_as
from .language.records import Claim, lemmas_for
from .language.wrappers import owner, wrap
from .prover.goal import Goal, Lemma
from .prover.process.pool import run
from .reading.from_sympy import further_assumptions, python_comparison, to_term
from .reading.parse import parse
from .reading.size_limits import MAX_ASSUMPTIONS
from .reading.tables import refuse_every_entry
from .reading.text_laws import law_conditions, randoms_of, refuse_laws_for_tables, with_randoms
from .reading.well_formed import refuse_misplaced_parts, refuse_name_clashes
from .terms.substitution import definitions_in, names_in
from .terms.term import CONDITIONS, OVER_LAWS, Term, with_bounding_variables
from .verdict import Verdict

DEFAULT_TIMEOUT = 10.0


def check(
    claim: Any,
    assume: Any = (),
    *,
    timeout: float = DEFAULT_TIMEOUT,
    using: Iterable[Claim] = (),
    examine: bool = True,
) -> Verdict:
    """Prove or refute a claim, given as text, in SymPy, or as one of a derivation's.

    An assumption is a relation, "n integer", or a law such as "X ~ Normal(m, s)". The claims in
    `using` serve as lemmas. No more than `timeout` seconds are spent. A proof is then tried at
    several points by the examiner, unless `examine` is false.
    """
    assume = listed_assumptions(assume)
    lemmas = lemmas_for(using, claim.siblings if isinstance(claim, Claim) else {})
    if isinstance(claim, Claim):
        if claim.values:
            raise ActuproofError("A claim .at(...) serves only in using=. Check it with assume=.")
        own = claim.goal()
        assume = [*own.assumptions, *assume]
        goal, idle = _read(own.statement, assume, own.lemmas + lemmas, claim.names)
        goal = replace(goal, conjecture=own.conjecture)
    else:
        goal, idle = _read(claim, assume, lemmas)
    return settle(goal, timeout, examine=examine, idle=idle)


def term_beside(formula: Any, assumptions: Sequence[Any]) -> Term:
    """The term for a formula. In text, a name means what it does in the assumptions."""
    if not isinstance(formula, str):
        return to_term(formula, decimals=True)
    terms = [to_term(part, decimals=True) for part in assumptions if not isinstance(part, str)]
    return parse(formula, _names_for_text(assumptions, terms))


def formula_under(formula: Term, assume: Any, origin: Any = None) -> Goal:
    """A formula read with its assumptions as a claim would be. It is the goal's left side.

    `origin` is the SymPy expression that it came from, whose symbols may say more.
    """
    claim = wrap(Term("eq", (formula, formula)), origin)
    return _goal(claim, [*listed_assumptions(assume), *further_assumptions(origin)], ())


def settle(
    goal: Goal,
    timeout: float,
    *,
    hints: bool = True,
    examine: bool = True,
    idle: Mapping[str, Term] | None = None,
) -> Verdict:
    outcome = run("settle", (goal, hints, examine), checked_timeout(timeout))
    verdict = Verdict("unknown", outcome.interruption) if outcome.result is None else outcome.result
    reading = read_as(goal.statement, goal.assumptions, idle)
    in_full = partial(_proof_in_full, goal, timeout) if verdict else None
    return replace(verdict, read_as=reading, in_full=in_full)


def checked_timeout(timeout: float) -> float:
    if not isinstance(timeout, int | float) or not 0 < timeout <= 1e6 or math.isnan(timeout):
        raise ActuproofError(f"{timeout!r} is no time limit. Give seconds, above 0 and up to 1e6.")
    return timeout


def _proof_in_full(goal: Goal, timeout: float) -> Any:
    """Another process than the one that found the proof must first find it again."""
    return run("explain", (goal,), 2 * max(timeout, DEFAULT_TIMEOUT)).result


def _idle_laws(goal: Goal, laws: Mapping[str, Term], randoms: Iterable[Term]) -> dict[str, Term]:
    """The laws, by their text, of names that neither the goal nor a law in it uses."""
    nodes = (node for term in (goal.statement, *goal.assumptions) for node in term.walk())
    used = {node.data.declared.name for node in nodes if node.op == "random"}
    for _ in laws:  # a compound sum borrows its severity's law, and leaves no trace of the name
        used.update(*(names_in(law) for law in laws.values() if law.name in used))
    in_full = {random.name: random for random in randoms}
    return {text: in_full[law.name] for text, law in laws.items() if law.name not in used}


def listed_assumptions(assume: Any) -> list[Any]:
    several = isinstance(assume, Iterable) and not isinstance(assume, str | sympy.Basic)
    given = list(assume) if several else [] if assume is None else [assume]
    parts = [p for each in given for p in (each.split(";") if isinstance(each, str) else [each])]
    if len(parts) > MAX_ASSUMPTIONS:
        raise ActuproofError(
            f"There are {len(parts):,} assumptions; the limit is {MAX_ASSUMPTIONS}. Drop some."
        )
    return [part for part in parts if not isinstance(part, str) or part.strip()]


def _goal(claim: Any, assumptions: Sequence[Any], lemmas: tuple[Lemma, ...]) -> Goal:
    return _read(claim, assumptions, lemmas)[0]


def _read(
    claim: Any,
    assumptions: Sequence[Any],
    lemmas: tuple[Lemma, ...],
    declared: Mapping[str, Term] | None = None,
) -> tuple[Goal, dict[str, Term]]:
    """The goal, and the laws given in text that it does not use."""
    parts = [claim, *assumptions]
    converted = {
        i: to_term(p, decimals=True) for i, p in enumerate(parts) if not isinstance(p, str)
    }
    names = _names_for_text(parts, converted.values(), declared)
    terms = [converted.get(i) or parse(p, names) for i, p in enumerate(parts)]
    given = zip(assumptions, terms[1:], strict=True)
    by_text = {part.strip(): term for part, term in given if _is_law(part, term)}
    laws = list(by_text.values())
    statement, *conditions = (t for i, t in enumerate(terms) if i == 0 or t not in laws)
    if statement.op in ("true", "false"):
        raise ActuproofError(
            "Python or SymPy decided the claim before it could be checked. Give it as text, or "
            "build it with evaluate=False and Eq(a, b) rather than ==."
        )
    for term in (statement, *conditions):
        if term.op not in CONDITIONS:
            raise ActuproofError(f"{term} is no statement. Write a relation, such as {term} > 0.")
    if any(isinstance(part, bool) for part in assumptions):
        raise python_comparison()
    conditions += [condition for part in parts for condition in further_assumptions(part)]
    refuse_laws_for_tables(laws, statement, *conditions)
    refuse_name_clashes(statement, *conditions, *(law.args[0] for law in laws))
    refuse_every_entry(statement)
    refuse_misplaced_parts(Term("and", (statement, *conditions)))
    randoms = randoms_of(laws, names)
    means = (node for node in statement.walk() if node.op in OVER_LAWS and node.free)
    if not randoms and not statement.uses("random") and (mean := next(means, None)):
        raise ActuproofError(
            f"Nothing in {mean} is random. Give a law, such as {mean.free[0]} ~ Normal(m, s)."
        )
    conditions += law_conditions(randoms, conditions)
    statement, *conditions = (with_randoms(term, randoms) for term in (statement, *conditions))
    _refuse_conditioning(statement, conditions, randoms.values())
    goal = Goal(statement, tuple(conditions), lemmas)
    return goal, _idle_laws(goal, by_text, randoms.values())


def _names_for_text(
    parts: Sequence[Any], terms: Collection[Term], declared: Mapping[str, Term] | None = None
) -> dict[str, Term]:
    """A name in text means what it means in the other parts, or else in their derivation."""
    if declared is None:
        declared = derivation.names if (derivation := owner(*parts)) else {}
    quantities = definitions_in(*terms)
    arguments = _as_declared(own for quantity in quantities for own in quantity.args)
    nodes = [node for term in terms for node in term.walk()]
    free = _as_declared(leaf for term in terms for leaf in term.free)
    # What only stands within a quantity, which may be another derivation's, gives way.
    within = (
        *_bound_in(node for quantity in quantities for node in quantity.data.body.walk()),
        *arguments,
        *quantities,
    )
    named = (node.with_args(*node.data.arguments) for node in nodes if node.op == "named")
    seen = (*_bound_in(nodes), *named, *with_bounding_variables(free))
    return {**{term.name: term for term in within}, **declared, **{t.name: t for t in seen}}


def _bound_in(nodes: Iterable[Term]) -> list[Term]:
    bound = (variable.declared for node in nodes for variable in node.bound)
    return [Term("random", (own.law,), own) if own.law else Term("var", (), own) for own in bound]


def _as_declared(leaves: Iterable[Term]) -> tuple[Term, ...]:
    """In text, X has its declared law, also beside X.at(m=1)."""
    declared = (leaf.with_args(leaf.data.law) if leaf.data.law else leaf for leaf in leaves)
    return tuple(part for leaf in declared for part in leaf.free)


def _refuse_conditioning(
    statement: Term, conditions: Sequence[Term], randoms: Iterable[Term]
) -> None:
    """An assumption on a random variable picks paths, and does not change a mean."""
    for random in randoms:
        bound = (own.declared for node in statement.walk() for own in node.bound)
        only_in_means = random.data in bound and random not in statement.free
        if only_in_means and any(random in condition.free for condition in conditions):
            raise ActuproofError(
                f"An assumption on {random} does not condition its expectation. "
                "Write E(f | condition) instead."
            )


def _is_law(given: Any, term: Term) -> bool:
    return isinstance(given, str) and term.op == "random" and term.data.law is None
