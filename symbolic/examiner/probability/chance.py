"""Give random variables their values, from one variate for each source of randomness."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

from flint import fmpq

from actuproof.symbolic.terms.term import Term

from ..frames import Frame, Switches
from ..numbers import ZERO, NoValue, Unsure, Value
from ..tables import entry
from .laws import Compound, Law

Key: TypeAlias = tuple[Any, ...]  # a source, the index of a draw, and the term of a compound sum
Variates: TypeAlias = dict[Key, tuple[Law, Value]]


@dataclass
class Scenario:
    """One outcome of some sources. `supply` is asked for each variate when it is first needed."""

    supply: Callable[[Key, Law], Value]
    variates: Variates = field(default_factory=dict)
    # Values that are observed, each with the term that it was observed for.
    observed: Mapping[Key, tuple[Term, Value]] = field(default_factory=dict)
    whole_sums: bool = False  # a compound sum is one source, and its value is its variate

    def draw(self, key: Key, family: Term, frame: Frame) -> Value:
        if key in self.observed:
            if self.observed[key][0] != family:
                raise Unsure
            return self.observed[key][1]
        return self._value(key, frame.value(family.args[0]))

    def _value(self, key: Key, law: Law) -> Value:
        if isinstance(law, Compound) and not (self.whole_sums and law.count):
            return sum((self._value((*key, "term", j), law.severity) for j in law.terms), ZERO)
        if law.certain is not None:
            return law.certain
        if key not in self.variates:
            self.variates[key] = law, self.supply(key, law)
        first, variate = self.variates[key]
        if first is not law and not law.shares_variates(first):
            raise Unsure
        return law.value(variate)


# The first of its values is the scenario's weight, which is 1 unless something is observed.
Integrand: TypeAlias = Callable[[Scenario, Switches], tuple[Value, ...]]


def _exactly(place: Value) -> fmpq:
    if not isinstance(place, fmpq):
        raise Unsure
    return place


class Draw(NamedTuple):
    key: Key
    family: Term
    frame: Frame  # in which the family's law is read
    scope: Frame  # that binds its source


def drawn(term: Term, frame: Frame) -> Draw:
    """Follow a variable or a family out through the arguments of named quantities."""
    family, *places = term.args if term.op == "index" else (term,)
    index = [_exactly(frame.value(place)) for place in places]
    source, scope = frame.run.source(family), frame
    while scope.outer is not None and not (scope.chance and source in scope.bound):
        if (given := scope.arguments.get(id(family))) is not None:
            family, frame = given, scope.outer
        if (given := given or scope.arguments.get(source)) is not None:
            if given.op not in ("var", "random"):
                raise Unsure
            source = frame.run.source(given)
        scope = scope.outer
    return Draw((source, *index), family, frame, scope)


def draw(term: Term, frame: Frame) -> Value:
    key, family, frame, scope = drawn(term, frame)
    if family.op == "var":
        return entry(family, list(key[1:]), frame)
    # A source alone stands only for the name of a variable whose law is written elsewhere.
    if scope.chance is None or not family.args:
        raise Unsure
    try:
        return scope.chance.draw(key, family, frame)
    except NoValue:
        # An invalid law leaves no path to try, unless it is a bound variable that makes it so.
        inputs = family.args[0].free
        moves = all(v.op == "var" for v in inputs) and any(v.data.level for v in inputs)
        raise Unsure if scope.outer is None and not moves else NoValue from None
