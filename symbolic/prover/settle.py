"""The order of the work on one claim: look briefly, prove, then look hard."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

from actuproof.symbolic.terms.term import Definition, Term, apply

from ..errors import ActuproofError
from ..verdict import Verdict
from .attempt import Attempt
from .goal import Goal
from .logic.infinity import has_stray_infinity
from .logic.work import GiveUp, Services, Work
from .operators.existence import facts_about, has_value
from .problem import problem_of

_proved: dict[Goal, Verdict] = {}


def verdicts(goal: Goal, *, hints: bool = True) -> Iterator[Verdict]:
    """Ever better verdicts, so that there is one to give if time runs out."""
    goal = _from_definition(goal)
    if goal not in _proved:
        for verdict in _settled(goal, hints):
            if verdict.status != "proved":
                yield verdict
            else:
                _proved[goal] = verdict
    if goal in _proved:
        yield _proved[goal]


def _settled(goal: Goal, hints: bool) -> Iterator[Verdict]:
    try:
        problem = problem_of(goal)
    except GiveUp:
        yield Verdict("unknown", "only a normal or lognormal law may move with a bound variable")
        return
    if any(map(has_stray_infinity, (*problem.steps, *problem.assumptions))):
        yield Verdict("unknown", "inf is no real value; for an infinite limit, let 1/f tend to 0")
        return
    lemmas = [entry for entry in problem.lemmas if is_proved(entry[0].goal)]
    attempt = Attempt(problem, lemmas, new_work())
    consistent = attempt.check_assumptions()
    steps, first_open = range(len(problem.steps)), None
    for step in steps:
        found = attempt.counterexample(step, thorough=False)
        if found is None and not attempt.prove(step, briefly=goal.conjecture):
            first_open = step if first_open is None else first_open
            found = attempt.counterexample(step, thorough=True)
        if found is not None:
            yield (refuted := attempt.refutation(step, found))
            if hints and (extra := attempt.hint(step, found)) is not None:
                yield replace(refuted, hint=str(extra))
            return
    if first_open is not None:
        yield attempt.open_verdict(first_open)
    elif consistent:
        yield attempt.proof()
    else:
        yield Verdict(
            "unknown", "it follows from the assumptions, but no point was found to meet them"
        )


def new_work() -> Work:
    return Work(Services(has_value, facts_about, closed_form_is_proved))


def _from_definition(goal: Goal) -> Goal:
    """A closed form is proved from the definition, never from itself."""
    if goal.statement.op == "eq" and (left := goal.statement.args[0]).op == "named":
        own = left.args == left.data.arguments and goal.statement.args[1] == left.data.closed_form
        if own:
            return replace(goal, statement=apply("eq", left.data.body, left.data.closed_form))
    return goal


@lru_cache(maxsize=4_096)
def is_proved(goal: Goal) -> bool:
    with suppress(ActuproofError):
        return list(verdicts(goal, hints=False))[-1].status == "proved"
    return False


def closed_form_is_proved(definition: Definition) -> bool:
    named = Term("named", definition.arguments, definition)
    statement = apply("eq", named, definition.closed_form or named)
    goal = Goal(statement, definition.provisos, definition.lemmas)
    # A proviso may have restricted a limit, which it does not do at other arguments.
    return goal.statement == statement and is_proved(goal)
