"""A claim as the prover's process receives it."""

from __future__ import annotations

from dataclasses import dataclass

from ..term import Term, domain, with_bounding_variables


@dataclass(frozen=True)
class Goal:
    statement: Term
    assumptions: tuple[Term, ...] = ()
    lemmas: tuple[Lemma, ...] = ()

    @property
    def variables(self) -> list[Term]:
        leaves = (leaf for term in (self.statement, *self.assumptions) for leaf in term.free)
        return with_bounding_variables(tuple(leaves))

    @property
    def conditions(self) -> tuple[Term, ...]:
        """The declared domains and the assumptions."""
        plain = (leaf for leaf in self.variables if not leaf.args[1:])
        return (*(part for leaf in plain for part in domain(leaf)), *self.assumptions)


@dataclass(frozen=True)
class Lemma:
    """Another goal, used at `values` for some of its variables once it is proved."""

    name: str
    goal: Goal
    values: tuple[tuple[Term, Term], ...] = ()
