"""Find a closed form, a solution or a maximiser, and prove it."""

import time
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from .checking import checked_timeout, formula_under, listed_assumptions, settle, term_beside
from .errors import ActuproofError, unknown_name
from .language.wrappers import owner
from .prover.goal import Goal
from .prover.process.pool import run
from .reading.from_sympy import to_term
from .reading.names import known_name
from .reading.to_sympy import to_sympy
from .terms.substitution import substitute
from .terms.term import CONDITIONS, INF, Term, all_of, apply, domain
from .typeset import formula_latex
from .verdict import Verdict

DEFAULT_TIMEOUT = 30.0
_MOST_TRIED = 6


@dataclass(frozen=True, repr=False)
class Derived:
    """What `derive` found. `compile` and `latex` take it, and it shows itself in a notebook."""

    verdict: Verdict  # of the proof, or the reason why there is none
    _subject: Term = field(compare=False)
    _term: Term | None = None
    _assumptions: tuple[Term, ...] = ()
    _symbols: tuple[Any, ...] = ()  # the plain SymPy symbols that it was asked in

    @property
    def status(self) -> str:
        return self.verdict.status

    @property
    def formula(self) -> str | None:
        """Text that `check` and `compile` accept."""
        return None if self._term is None else str(self._term)

    @property
    def latex(self) -> str | None:
        return None if self._term is None else formula_latex(self._term)

    def found(self) -> tuple[Term, tuple[Term, ...]]:
        """The formula, and the assumptions that it was proved under."""
        if self._term is None:
            raise ActuproofError(f"No formula was derived: {self.verdict.method}.")
        return self._term, self._assumptions

    @property
    def variables(self) -> tuple[str, ...]:
        """Those of the question, which may be more than the formula has."""
        leaves = (leaf for part in (self._subject, *self._assumptions) for leaf in part.free)
        return tuple(dict.fromkeys(leaf.name for leaf in leaves))

    def to_sympy(self) -> Any:
        """An ordinary SymPy expression, which knows nothing of the assumptions."""
        symbols = {to_term(symbol): symbol for symbol in self._symbols}
        return to_sympy(self.found()[0], symbols)

    def to_dict(self) -> dict[str, Any]:
        own = {"status": self.status, "formula": self.formula, "latex": self.latex}
        kept = ("method", "hint", "rules", "examined")
        return own | {key: value for key, value in self.verdict.to_dict().items() if key in kept}

    def __bool__(self) -> bool:
        return self._term is not None

    def __str__(self) -> str:
        return self.formula or str(self.verdict)

    def __repr__(self) -> str:
        return f"<Derived {self._subject} = {self}>" if self else f"<Derived {self.verdict}>"

    def _repr_html_(self) -> str:
        return self.verdict.html(self._term and apply("eq", self._subject, self._term))


def derive(
    formula: Any,
    assume: Any = (),
    *,
    solve_for: Any = None,
    maximise: Any = None,
    minimise: Any = None,
    timeout: float = DEFAULT_TIMEOUT,
) -> Derived:
    """A closed form for a formula with means, sums, integrals, limits or derivatives, proved equal.

    With `solve_for`, the formula is an equation, and the result is its only solution for that
    variable. With `maximise` or `minimise`, it is the only value of that variable at which the
    formula is greatest or least. `assume` is as for `check`.
    """
    aims = {"solve": solve_for, "maximise": maximise, "minimise": minimise}
    given = {aim: name for aim, name in aims.items() if name is not None}
    if len(given) > 1:
        raise ActuproofError("Solve, maximise or minimise: ask for one at a time.")
    aim = next(iter(given), "evaluate")
    goal, variable = _question(formula, assume, aim, given.get(aim))
    subject = variable or goal.statement.args[0]
    outcome = run("propose", (goal, aim, variable), checked_timeout(timeout))
    found = outcome.result
    if found is None or not found.formulas:
        hint = found and found.needs and str(found.needs)
        method = found.obstacle if found else outcome.interruption
        return Derived(Verdict("unknown", method, hint=hint), subject)
    deadline = time.monotonic() + timeout - outcome.seconds
    symbols = tuple(s for s in getattr(formula, "free_symbols", ()) if owner(s) is None)
    for position, answer in enumerate(tried := found.formulas[:_MOST_TRIED]):
        verdicts = []
        for each in _goals(goal, aim, variable, answer):
            share = (deadline - time.monotonic()) / (2 if tried[position + 1 :] else 1)
            verdicts.append(settle(each, max(share, 0.01), hints=False))
            if not verdicts[-1]:
                break
        else:
            outer = tuple(part for part in goal.assumptions if variable not in part.free)
            return Derived(Verdict.of_all(verdicts), subject, answer, outer, symbols)
    return Derived(Verdict("unknown", _unconfirmed(aim, tried, verdicts[-1])), subject)


def _question(formula: Any, assume: Any, aim: str, name: Any) -> tuple[Goal, Term | None]:
    """The formula as the left side of a goal, and the variable that is sought."""
    assume = listed_assumptions(assume)
    term = term_beside(formula, assume)
    if aim == "solve" and term.op == "eq":
        term = Term("add", (term.args[0], -term.args[1]), "equation")
    if term.op in CONDITIONS:
        cure = (
            "Give an equation."
            if aim == "solve"
            else "Use check, or solve an equation for a variable."
        )
        raise ActuproofError(f"{term} is a statement, not a formula. {cure}")
    goal = formula_under(term, assume, formula)
    if name is None:
        return goal, None
    leaves = {leaf.name: leaf for leaf in goal.statement.free if leaf.op == "var"}
    spelt = known_name(name if isinstance(name, str) else str(to_term(name)), leaves)
    if spelt not in leaves or leaves[spelt].data.indices:
        raise unknown_name("variable", spelt, (n for n, v in leaves.items() if not v.data.indices))
    if aim == "minimise":
        goal = replace(goal, statement=goal.statement.with_args(*(-a for a in goal.statement.args)))
    return goal, leaves[spelt]


def _goals(goal: Goal, aim: str, x: Term | None, answer: Term) -> Iterator[Goal]:
    """What must be proved of an answer."""
    term = goal.statement.args[0]
    if x is None:
        yield replace(goal, statement=apply("eq", term, answer))
        return
    outer = tuple(part for part in goal.assumptions if x not in part.free)
    domains = (part for leaf in goal.variables for part in domain(leaf))
    within = [part for part in (*domains, *goal.assumptions) if x in part.free]
    if aim != "solve":
        yield Goal(apply("maximiser", term, x, -INF, INF, answer, all_of(*within)), outer)
        return
    is_equation = term.op == "add" and term.data == "equation"
    equation = apply("eq", *((term.args[0], term.args[1].args[0]) if is_equation else (term, 0)))
    yield Goal(substitute(all_of(equation, *within), {x: answer}), outer)
    yield Goal(apply("eq", x, answer), (*goal.assumptions, equation))


def _unconfirmed(aim: str, tried: tuple[Term, ...], last: Verdict) -> str:
    if aim == "evaluate":
        return f"{tried[0]} was proposed, but not proved ({last.method})"
    role = {"solve": "solution", "maximise": "maximum", "minimise": "minimum"}[aim]
    return (
        f"not shown to be the only {role} wherever the assumptions hold: "
        f"{'; '.join(map(str, tried))}. Assume more, such as signs or a range"
    )
