"""What a derivation asserts: claims, errata and published figures."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, Literal

from actuproof.symbolic.errors import ActuproofError, unknown_name
from actuproof.symbolic.prover.goal import Goal, Lemma
from actuproof.symbolic.terms.substitution import substitute
from actuproof.symbolic.terms.term import Term
from actuproof.symbolic.typeset import claim_latex

from .wrappers import by_name


@dataclass(frozen=True)
class Source:
    """A paper, cited by its authors and title."""

    title: str
    authors: str = ""
    year: int | None = None
    venue: str = ""

    def __str__(self) -> str:
        parts = (self.authors, f"“{self.title}”", self.venue, str(self.year or ""))
        return ", ".join(part for part in parts if part)


@dataclass(frozen=True)
class Claim:
    """A statement about every point of the declared domains that satisfies `assumptions`."""

    model: str
    name: str
    statement: Term
    assumptions: tuple[Term, ...] = ()
    description: str = ""
    source: str = ""
    kind: Literal["claim", "conjecture", "erratum", "correction", "form"] = "claim"
    using: tuple[str | Claim, ...] = ()
    values: tuple[tuple[Term, Term], ...] = field(default=(), repr=False)
    siblings: Mapping[str, Claim] = field(default_factory=dict, repr=False, compare=False)
    names: Mapping[str, Term] | None = field(default=None, repr=False, compare=False)  # for text

    @property
    def id(self) -> str:
        return f"{self.model}.{self.name}"

    @property
    def variables(self) -> list[Term]:
        return Goal(self.statement, self.assumptions).variables

    def at(self, **values: Any) -> Claim:
        """This claim as a lemma about other values: using=[monotone.at(sigma=sigma_H)]."""
        now = {leaf: leaf for leaf in self.variables} | dict(self.values)
        changes = by_name(Term("add", tuple(now.values())).free, values)
        earlier = {leaf: substitute(value, changes) for leaf, value in self.values}
        own = {leaf: value for leaf, value in changes.items() if leaf in now}
        return replace(self, values=tuple((own | earlier).items()))

    def goal(self, within: tuple[str, ...] = ()) -> Goal:
        """The claim with its lemmas looked up. `within` are the claims that rest on this one."""
        if self.id in within:
            cycle = " -> ".join((*within[within.index(self.id) :], self.id))
            raise ActuproofError(f"These claims use each other: {cycle}. Drop one from `using`.")
        lemmas = lemmas_for(self.using, self.siblings, (*within, self.id))
        return Goal(self.statement, self.assumptions, lemmas, self.kind == "conjecture")

    def _repr_latex_(self) -> str:
        return f"$\\displaystyle {claim_latex(self)}$"


def lemmas_for(
    using: Iterable[str | Claim], claims: Mapping[str, Claim], within: tuple[str, ...] = ()
) -> tuple[Lemma, ...]:
    lemmas = []
    for entry in using:
        if not isinstance(entry, Claim) and entry not in claims:
            raise unknown_name("claim", entry, claims)
        claim = entry if isinstance(entry, Claim) else claims[entry]
        lemmas.append(Lemma(claim.id, claim.goal(within), claim.values))
    return tuple(lemmas)


@dataclass(frozen=True)
class Published:
    """A figure printed in the source, to be recomputed at the example values, changed by `at`.

    Where `term` is a relation, `printed` is a finding in words and the relation must hold.
    """

    model: str
    name: str
    source: str
    term: Term
    printed: str
    at: tuple[tuple[Term, Term], ...] = ()
    tolerance: Fraction | None = None  # None: half a unit of the last printed digit
    note: str = ""
    compared: bool = False  # shown beside what was printed, and never counted as a match

    @property
    def id(self) -> str:
        return f"{self.model}.{self.name}"
