"""A claim as the prover's process receives it."""

from __future__ import annotations

from dataclasses import dataclass

from actuproof.symbolic.catalogue.laws import Distribution, possible_values
from actuproof.symbolic.terms.ranges import restricted
from actuproof.symbolic.terms.term import Term, with_bounding_variables

from .logic.conditions import both, implication, truth


@dataclass(frozen=True)
class Goal:
    statement: Term
    assumptions: tuple[Term, ...] = ()
    lemmas: tuple[Lemma, ...] = ()
    conjecture: bool = False  # no proof is expected, so little effort goes into one

    def __post_init__(self) -> None:
        statement, *assumptions = restricted(self.statement, self.assumptions)
        object.__setattr__(self, "statement", statement)
        object.__setattr__(self, "assumptions", tuple(assumptions))

    @property
    def variables(self) -> list[Term]:
        parts = (self.statement, *self.assumptions)
        return with_bounding_variables(tuple(leaf for part in parts for leaf in part.free))

    @property
    def conditions(self) -> tuple[Term, ...]:
        """The declared domains and the assumptions."""
        return (*(part for leaf in self.variables for part in _range_of(leaf)), *self.assumptions)


def _range_of(leaf: Term) -> list[Term]:
    """That a support is not empty must not rule out paths of the variables that bound it."""
    inside = possible_values(leaf)
    if leaf.op == "random" and inside:
        law = Distribution(leaf.args[0])
        if any(part.op == "random" for end in law.support for part in end.free):
            return [implication(truth(both(*law.valid)), both(*inside))]
    return inside


@dataclass(frozen=True)
class Lemma:
    """Another goal, used at `values` for some of its variables once it is proved."""

    name: str
    goal: Goal
    values: tuple[tuple[Term, Term], ...] = ()
