"""What a derivation asserts: claims, errata and published figures."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, Literal

from .substitution import substitute
from .term import Term, domain, with_bounding_variables
from .written import by_name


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

    @property
    def id(self) -> str:
        return f"{self.model}.{self.name}"

    @property
    def variables(self) -> list[Term]:
        leaves = (leaf for term in (self.statement, *self.assumptions) for leaf in term.free)
        return with_bounding_variables(tuple(leaves))

    def at(self, **values: Any) -> Claim:
        """This claim as a lemma about other values: using=[monotone.at(sigma=sigma_H)]."""
        return replace(self, values=tuple(by_name(tuple(self.variables), values).items()))

    def as_lemma(self) -> tuple[tuple[Term, ...], Term]:
        """Its conditions, the domains among them, and its conclusion."""
        domains = (part for variable in self.variables for part in domain(variable))
        values = dict(self.values)
        conditions = tuple(substitute(part, values) for part in (*domains, *self.assumptions))
        return conditions, substitute(self.statement, values)

    def _repr_latex_(self) -> str:
        from .typeset import latex

        return f"$\\displaystyle {latex(self)}$"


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

    @property
    def id(self) -> str:
        return f"{self.model}.{self.name}"
