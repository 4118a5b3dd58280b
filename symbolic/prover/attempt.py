"""The parts of an attempt at one problem. Each has an allowance of effort of its own."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import chain

from actuproof.symbolic.terms.binding import at_entry
from actuproof.symbolic.terms.term import FALSE, MOMENTS, ONE, RELATIONS, ZERO, Function, Term

from ..errors import ActuproofError
from ..verdict import Exact, Verdict
from .deciding.context import Context
from .deciding.facts import CURVATURE
from .goal import Lemma
from .logic.conditions import (
    OPERATORS,
    both,
    defined,
    implication,
    negate,
    outside_operators,
    truth,
)
from .logic.sampling import Point
from .logic.work import Exhausted, GiveUp, Proof, Step, Work, rules_of
from .operators.probability.randomness import without_names
from .operators.probability.tower import has_integral, with_joint_means
from .operators.resolution import resolve
from .problem import Problem
from .rules.direct import by_order
from .rules.lemmas import with_lemmas
from .rules.order import Prover
from .rules.rule import all_of_them
from .rules.termwise import by_each_path, by_each_term
from .search.counterexamples import Search
from .search.example_functions import choices, specified
from .search.hints import hint
from .search.probe import sides_at, truth_at
from .search.tables import Instance, instances
from .search.witness import can_hold

_DEEPEST = 4
_PROVING, _SEARCHING, _BRIEF = 3_000, 1_500, 300
_ENOUGH_POINTS = 20
_LENGTHS = {False: 3, True: 24}  # at which tables are tried, briefly and thoroughly


@dataclass(frozen=True)
class Found:
    point: Point
    functions: dict[Function, Term]
    search: Search
    instance: Instance


@dataclass(frozen=True)
class Record:
    """What a proof can be written out from."""

    problem: Problem
    lemmas: Sequence[tuple[Lemma, Term, Term]]
    proofs: Sequence[tuple[Term, Proof]]  # of each of the problem's steps
    notes: list[Step]  # how the operators were evaluated


def context_of(assumptions: Sequence[Term], work: Work) -> Context:
    """Plain assumptions come first, as the others' operators are evaluated under them."""
    context = Context(work).given().assuming(*(a for a in assumptions if not a.uses(*OPERATORS)))
    for part in assumptions:
        context = context.assuming(resolve(part, context))
    return context


class Attempt:
    def __init__(
        self, problem: Problem, lemmas: Sequence[tuple[Lemma, Term, Term]], work: Work
    ) -> None:
        self.problem, self.lemmas, self.work = problem, lemmas, work
        self.work.lemmas += [(premise, conclusion) for _, premise, conclusion in lemmas]
        self.proofs: list[tuple[Term, Proof]] = []
        self.notes: list[Step] = []
        self.proved: list[Term] = []
        self.held: dict[int, int] = {}

    @contextmanager
    def _allowed(self, steps: int) -> Iterator[None]:
        self.work.allowance = steps
        with suppress(Exhausted, GiveUp, RecursionError):
            yield

    @property
    def _context(self) -> Context:
        return context_of(self.problem.assumptions, self.work)

    def check_assumptions(self) -> bool:
        """Whether they are shown to be consistent. Contradictory ones are an error."""
        assumptions = self.problem.assumptions
        with_laws = tuple(dict.fromkeys((*assumptions, *self.problem.implied)))
        with self._allowed(_SEARCHING):
            if can_hold(with_laws, context_of(with_laws, self.work), 12):
                return True
        with self._allowed(_SEARCHING):
            if self._is_empty(self._context):
                listed = "; ".join(map(str, assumptions))
                raise ActuproofError(
                    f"The assumptions contradict each other: no point satisfies {listed}. "
                    "Correct or drop one."
                )
        with self._allowed(_SEARCHING):
            return can_hold(with_laws, context_of(with_laws, self.work), 300)
        return False

    def _is_empty(self, context: Context) -> bool:
        if context.implies(FALSE, CURVATURE) or _no_entry_fits(context):
            return True
        for part in (part for part in reversed(context.assumptions) if part.op != "every"):
            others = context.given(*(other for other in context.assumptions if other != part))
            if Prover(2)(negate(part), others) is not None:
                return True
        return False

    def prove(self, step: int, *, briefly: bool) -> bool:
        self.work.notes = {}
        statement, proof = self.problem.steps[step], None
        # Formulas for several random variables are dear, and the paths may be enough.
        several = len({n.data.declared for n in statement.walk() if n.op == "random"}) > 1
        if several and statement.op != "eq":
            with self._allowed(_BRIEF):
                proof = _in_the_mean(statement, self._context, Prover(0))
        if proof is None and has_integral(statement):
            with self._allowed(_BRIEF):
                joint = with_joint_means(statement, self._context)
                proof = _in_the_mean(joint, self._context, Prover(0))
        if proof is None:
            with self._allowed(_BRIEF if briefly else _PROVING):
                proof = self.proof_of(statement, self._context)
        if proof is not None:
            self.proofs.append((statement, proof))
            self.proved.append(statement)
            self.notes += self.work.notes
        return proof is not None

    def proof_of(self, statement: Term, context: Context) -> Proof | None:
        goal = truth(resolve(statement, context))
        informed = with_lemmas(context).assuming(*(resolve(s, context) for s in self.proved))
        self.work.cited |= {*informed.assumptions} - {*context.assumptions}
        used = [
            Step("lemmas", f"assume {lemma.name}, which is proved") for lemma, _, _ in self.lemmas
        ]
        plans = [(context, []), (informed, used)]
        for prove in map(Prover, range(_DEEPEST + 1)):
            for where, opening in reversed(plans) if used else plans:
                if (proof := prove(goal, where)) is not None:
                    return (*opening, *proof)
            for rule in (_in_the_mean, _term_by_term, _with_known_signs):
                if (proof := rule(statement, informed, prove)) is not None:
                    return (*used, *proof)
        return None

    def counterexample(self, step: int, *, thorough: bool) -> Found | None:
        statement = self.problem.steps[step]
        admissible = (*self.problem.assumptions, *self.problem.spreads)
        self.held[step] = 0
        for choice in choices(statement, *admissible) if self.problem.refutable else ():
            for instance in instances(statement, admissible, _LENGTHS[thorough]):
                if (found := self._search(step, instance, choice, thorough)) is not None:
                    return found
            if not thorough:
                break
        return None

    def _search(
        self, step: int, instance: Instance, choice: dict[Function, Term], thorough: bool
    ) -> Found | None:
        statement, is_whole = self.problem.steps[step], not (instance.entries or instance.counts)
        quick = written = specified(instance.statement, choice)
        assumptions = [specified(part, choice) for part in instance.assumptions]
        with self._allowed(_PROVING if thorough and is_whole else _BRIEF):
            where = self._context if is_whole else context_of(assumptions, self.work)
            quick = specified(resolve(instance.statement, where), choice)
        with self._allowed(_SEARCHING if thorough and is_whole else _BRIEF):
            search = Search(written, quick, assumptions, context_of(assumptions, self.work))
            points = search.sampler.points(16 if is_whole else 6)
            if thorough:
                points = chain(
                    search.suspects(self.work.suspects if is_whole else ()),
                    search.on_equations(20),
                    search.sampler.points(400 if is_whole else 40),
                    search.descents() if is_whole else (),
                )
            try:
                if (point := search.among(points, thorough=thorough)) is None:
                    return None
            finally:
                self.held[step] += search.held
            claim = specified(instance.filled_in(statement, point), choice)
            everything = {**point, **instance.counts}
            if is_whole or truth_at(claim, everything, search.anywhere, to_break=True) is False:
                return Found(point, choice, search, instance)
        return None

    def hint(self, step: int, found: Found) -> Term | None:
        def proves(extra: Term) -> bool:
            with self._allowed(_BRIEF):
                return (
                    self.proof_of(both(*self.problem.steps[step:]), self._context.assuming(extra))
                    is not None
                )
            return False

        with self._allowed(_BRIEF):
            if (
                len(self.proved) == step
                and not found.functions
                and not found.instance.counts
                and not found.instance.entries
            ):
                return hint(found.search, found.point, proves)
        return None

    def _numbered(self, step: int) -> int | None:
        return step + 1 if self.problem.steps[1:] else None

    def _about(self, step: int, method: str) -> str:
        return (
            f"step {step + 1}, {self.problem.steps[step]}: {method}"
            if self._numbered(step)
            else method
        )

    def proof(self) -> Verdict:
        used = (step for _, proof in self.proofs for step in rules_of(proof))
        method = ", ".join(dict.fromkeys(step.rule for step in (*self.notes, *used)))
        record = Record(self.problem, self.lemmas, self.proofs, self.notes)
        return Verdict("proved", method or "by assumption", record=record)

    def refutation(self, step: int, found: Found) -> Verdict:
        statement, sides = found.search.statement, None
        with self._allowed(_SEARCHING):
            if statement.op in RELATIONS:
                sides = sides_at(statement, found.point, found.search.anywhere)
        shown = found.instance.shown(found.point)
        # Variables of a chain's other steps need values too.
        rest = {
            leaf: ONE
            for part in self.problem.steps
            for leaf in part.free
            if leaf not in shown and not leaf.data.indices
        }
        point = {
            leaf.name: Exact(value.data) if value.op == "num" else str(value)
            for leaf, value in {**shown, **rest}.items()
        }
        point |= {f"{function.name}(x)": str(value) for function, value in found.functions.items()}
        method = self._about(step, "a counterexample, confirmed exactly or in Arb")
        return Verdict("refuted", method, point, sides=sides, step=self._numbered(step))

    def open_verdict(self, step: int) -> Verdict:
        held = (
            min(
                count
                for index, count in self.held.items()
                if self.problem.steps[index] not in self.proved
            )
            if self.held
            else 0
        )
        if held >= _ENOUGH_POINTS:
            method = f"no proof found; it held at all {held} points tried"
            return Verdict("tested", self._about(step, method), step=self._numbered(step))
        method = "no proof and no counterexample found"
        return Verdict("unknown", self._about(step, method), step=self._numbered(step))


def _no_entry_fits(context: Context) -> bool:
    everies = [part for part in context.assumptions if part.op == "every"]
    firsts = [at_entry(part, (ZERO,) * (1 + (part.args[0].op == "every"))) for part in everies]
    return bool(firsts) and context.assuming(*firsts).implies(FALSE, CURVATURE)


def _in_the_mean(statement: Term, context: Context, prove: Prover) -> Proof | None:
    """Before expectations are evaluated, they can be compared path by path."""
    with suppress(GiveUp):
        means = without_names(statement)
        if not any(node.op in MOMENTS for node in outside_operators(means)):
            return None
        if proof := by_order(means, context, prove) or by_each_path(means, context, prove):
            if context.implies(defined(means)):
                return proof
            return all_of_them(prove, [(defined(resolve(statement, context)), context)], *proof)
    return None


def _with_known_signs(statement: Term, context: Context, prove: Prover) -> Proof | None:
    """That a sum's terms are positive, say, is plainer than that its formula is."""
    with suppress(GiveUp):
        kinds, written = ("sum", "integral", "E", "Var", "TVaR"), without_names(statement)
        facts = [
            resolve(implication(defined(node), fact), context)
            for node in outside_operators(written)
            if node.op in kinds and prove.depth < 2 and resolve(node, context).op != node.op
            for fact in context.facts_about(node)
        ]
        if facts:
            step = Step(
                "signs",
                "because a sum, an integral or a mean has the sign of what it adds up",
                roles=("Thus",),
            )
            goal = truth(resolve(statement, context))
            return all_of_them(prove, [(goal, context.assuming(*facts))], step)
    return None


def _term_by_term(statement: Term, context: Context, prove: Prover) -> Proof | None:
    """A sum or integral with a formula can be compared with one that has none only as written."""

    def totals(term: Term) -> int:
        return sum(node.op in ("sum", "integral") for node in outside_operators(term))

    with suppress(GiveUp):
        written, resolved = without_names(statement), resolve(statement, context)
        if 0 < totals(resolved) < totals(written) and (
            proof := by_each_term(written, context, prove)
        ):
            return all_of_them(prove, [(defined(resolved), context)], *proof)
    return None
