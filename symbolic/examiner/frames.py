"""Environments. A term is evaluated as written, and nothing is ever substituted into it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any, Protocol, TypeAlias

from actuproof.symbolic.terms.term import Term

from .numbers import NoValue, Value

# For each comparison, denominator and kink, the values whose sign chose the branch.
Switches: TypeAlias = dict[int, list[Value]]
Operator: TypeAlias = "Callable[[Term, Frame], Any]"


class OutOfEffort(Exception):
    """The point has cost more steps than it is allowed."""


class Chance(Protocol):
    """What gives random variables their values: a scenario of a mean, or one path."""

    def draw(self, key: tuple[Any, ...], family: Term, frame: Frame) -> Value: ...


@dataclass
class Run:
    """What all the frames of one evaluation share."""

    operators: Mapping[str, Operator]
    allowance: int
    turn: int = 0  # chooses the examples of unspecified functions, laws and tables
    careful: bool = False  # the result may overturn a proof, so look harder and trust less
    thorough: bool = False  # the usual methods gave no point, so dearer ones are used
    cramped: bool = False  # a method stopped at a limit that a thorough run lifts
    nests: bool = False  # a thorough run has one fine rule within another
    rules: tuple[Term, ...] = ()  # the conditions on every entry of a table
    steps: int = 0
    estimates: int = 0  # how many results rest on an estimated error
    firm: int = 0  # how many of those hold whatever the scale of the parameters
    oscillates: bool = False
    has_floors: bool = False
    floors: dict[int, Value] = field(default_factory=dict)  # the latest argument of each
    blurred: frozenset[int] = frozenset()  # floors and ceilings to be taken only to within 1
    probed: Counter[int] = field(default_factory=Counter)  # each mean, how often at this point
    examples: dict[str, str] = field(default_factory=dict)
    # For each term, the variables and sources that it depends on. Holding it keeps its id taken.
    needs: dict[int, tuple[frozenset[int], Term]] = field(default_factory=dict)
    _sources: dict[Hashable, int] = field(default_factory=dict)
    _leaves: dict[int, tuple[int, Term]] = field(default_factory=dict)

    def learn(self, term: Term) -> tuple[frozenset[int], Term]:
        sources = (self.source(leaf) for leaf in term.free if leaf.op == "random")
        self.needs[id(term)] = frozenset((*map(id, term.free), *sources)), term
        return self.needs[id(term)]

    def source(self, leaf: Term) -> int:
        """One random variable has one source, whatever was put into its law."""
        if id(leaf) not in self._leaves:
            number = self._sources.setdefault(leaf.data, -1 - len(self._sources))
            self._leaves[id(leaf)] = number, leaf
        return self._leaves[id(leaf)][0]

    def op_of(self, switch: int) -> str:
        return self.needs[switch][1].op if switch in self.needs else "random"

    def name_of(self, source: int) -> str:
        return next(leaf.name for number, leaf in self._leaves.values() if number == source)

    def divergence(self) -> NoValue:
        self.estimates += 1
        self.firm += 1
        return NoValue()

    def expect(self, steps: int) -> None:
        """Give up now on work that clearly cannot be finished."""
        if self.steps + 0.8 * steps > self.allowance:
            raise OutOfEffort

    def spend(self, steps: int) -> None:
        self.steps += steps
        if self.steps > self.allowance:
            raise OutOfEffort


class Frame:
    """The values of some variables. What uses none of them is left to the frame outside."""

    __slots__ = ("arguments", "bound", "chance", "entries", "known", "outer", "run", "switches")

    def __init__(
        self, run: Run, outer: Frame | None, bound: frozenset[int], switches: Switches
    ) -> None:
        self.run, self.outer, self.bound, self.switches = run, outer, bound, switches
        run.spend(2)
        self.known: dict[int, Any] = {}
        self.arguments: Mapping[int, Term] = {}  # of a named quantity, evaluated outside on demand
        self.chance: Chance | None = None
        if outer is None:
            self.entries: dict[tuple[Term, tuple[int, ...]], Value] = {}

    def inner(self, values: Mapping[Term, Value], switches: Switches | None = None) -> Frame:
        known = {id(leaf): value for leaf, value in values.items()}
        frame = Frame(
            self.run, self, frozenset(known), self.switches if switches is None else switches
        )
        frame.known = known
        return frame

    def value(self, term: Term) -> Any:
        key = id(term)
        found = self.known.get(key)
        if found is None:
            run, outer = self.run, self.outer
            run.steps += 1
            needs = run.needs.get(key) or run.learn(term)
            if outer is not None and self.bound.isdisjoint(needs[0]):
                found = outer.known.get(key)
                if found is None:
                    found = outer.value(term)
            elif outer is not None and key in self.arguments:
                found = outer.value(self.arguments[key])
            else:
                found = run.operators[term.op](term, self)
            self.known[key] = found
        return found

    def switch(self, term: Term, gap: Value) -> Value:
        """Note a value at whose zero the formula may jump or bend, for quadrature to cut at."""
        self.switches.setdefault(id(term), []).append(gap)
        return gap

    @property
    def outermost(self) -> Frame:
        return self if self.outer is None else self.outer.outermost
