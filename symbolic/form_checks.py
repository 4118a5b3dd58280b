"""Make sure that the forms numbers are computed from equal their definitions."""

import warnings

from .errors import ActuproofError
from .prover.goal import Goal
from .prover.process.pool import run
from .terms.substitution import definitions_in
from .terms.term import Term, apply
from .verdict import Verdict

_SECONDS = 30
_settled: dict[Goal, Verdict] = {}


def confirm_forms(*terms: Term) -> bool:
    """Whether every closed and stable form behind `terms` is proved.

    One that is refuted is an error, and one that is left open gives a warning.
    """
    all_proved = True
    for named in definitions_in(*terms):
        for form in filter(None, (named.data.closed_form, *named.data.stable_forms)):
            goal = Goal(apply("eq", named, form), named.data.provisos, named.data.lemmas)
            verdict = _settled.get(goal)
            if verdict is None:
                outcome = run("settle", (goal, False, False), _SECONDS)
                stopped = outcome.result is None
                verdict = Verdict("unknown", outcome.interruption) if stopped else outcome.result
                _settled.update({goal: verdict} if verdict.status != "unknown" else {})
            kind = "closed form" if form == named.data.closed_form else "stable form"
            if verdict.status == "refuted":
                raise ActuproofError(
                    f"The {kind} of {named.name} differs from its definition. Correct it."
                    f"\n{verdict}"
                )
            if not verdict:
                all_proved = False
                warnings.warn(
                    f"The {kind} of {named.name} is not proved to equal its definition "
                    f"({verdict.method}). Run verify, and give it lemmas with using=.",
                    stacklevel=2,
                )
    return all_proved
