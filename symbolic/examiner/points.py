"""Find points that meet the assumptions: typical ones, and those on a boundary."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import combinations, count, zip_longest
from random import Random

from flint import arb, fmpq

from actuproof.symbolic.catalogue.laws import LAWS
from actuproof.symbolic.terms.term import Term, apply

from .conditions import SIGNS
from .declarations import conditions_of, conjuncts, nodes_of, variables_of
from .evaluation import frame_at
from .frames import Frame, Run
from .numbers import NoValue, Unsure, Value, finite, is_infinite, size
from .zeros import zeros

_SIZES = [fmpq(k, 20) for k in (7, 9, 13, 15, 17, 23, 25, 27, 33, 42)]
_SHARES = [fmpq(k, 20) for k in (3, 5, 7, 9, 11, 13, 15, 17)]
_SCAN = [fmpq(k, 16) for k in (-640, -96, -24, -8, -1, 1, 4, 8, 15, 24, 48, 96, 640)]
_LARGE, _SMALL = fmpq(373, 10), fmpq(3, 1000)
_REPAIRS, _MOST_CONSTANTS, _MOST_EDGES = 12, 3, 6


@dataclass(frozen=True)
class Point:
    values: dict[Term, Value]
    turn: int
    # Equations that hold for a number inside a variable's ball, with the values that they used.
    solved: dict[Term, list[Value]] = field(default_factory=dict)

    def moved(self, leaf: Term, value: Value, solving: Term | None = None) -> "Point":
        values = {**self.values, leaf: value}
        solved = {solving: [values.get(v) for v in solving.free]} if solving else {}
        return Point(values, self.turn, {**self.solved, **solved})

    @property
    def is_remote(self) -> bool:
        return any(size(x) > 10 or 0 < size(x) < 0.05 for x in self.values.values())

    def solves(self, equation: Term) -> bool:
        used = self.solved.get(equation)
        return used is not None and all(
            self.values.get(leaf) is value for leaf, value in zip(equation.free, used, strict=True)
        )


def _rounded(x: Value) -> fmpq:
    if isinstance(x, fmpq):
        return x
    return fmpq(*Fraction(f"{float(x.mid()):.3g}").as_integer_ratio())


def _ties(node: Term) -> list[tuple[Term, Term | int]]:
    """Pairs of formulas at whose meeting the node does something special."""
    args = node.args
    if node.op in ("sum", "product"):
        return [(args[3], args[2] - 1), (args[3], args[2]), (args[3], args[2] - 2)]
    if node.op == "integral":
        return [(args[3], args[2])]
    if node.op in (*SIGNS, "max", "min"):
        return [(args[0], args[-1])]
    return [(args[node.op == "div"], 0)] if node.op in ("div", "pow", "abs", "log", "sqrt") else []


class Sampler:
    def __init__(self, statement: Term, assumptions: tuple[Term, ...], run: Run) -> None:
        self.run, self.generator = run, Random(0)
        leaves = variables_of(statement, *assumptions)
        self.conditions = conjuncts(*conditions_of(leaves), *assumptions)
        run.rules = tuple(part for part in self.conditions if part.op == "every")
        self.nodes = nodes_of(statement, *assumptions)
        run.has_floors = any(node.op in ("floor", "ceiling") for node in self.nodes)
        # A random variable gets a value for its first law; its other laws follow from the variate.
        single = [v for v in leaves if not v.data.indices and (v.op == "var" or v.args)]
        firsts = {leaf.data: leaf for leaf in reversed(single)}
        self.variables = [leaf for leaf in single if firsts[leaf.data] is leaf]
        self.has_examples = any(node.op in ("call", "index", "AnyLaw") for node in self.nodes)
        self.whole = {c.args[0] for c in self.conditions if c.op == "integer"}

    def frame(self, point: Point, run: Run | None = None) -> Frame:
        self.run.turn = point.turn
        return frame_at(point.values, run or self.run)

    def unmet(self, point: Point, frame: Frame | None = None) -> Term | None:
        """The first condition that is not seen to hold, or a random variable off its support."""
        frame = frame or self.frame(point)
        for condition in self.conditions:
            if not self._holds(condition, point, frame):
                return condition
        for leaf in (leaf for leaf in self.variables if leaf.op == "random"):
            with suppress(NoValue, Unsure):
                if frame.value(leaf.args[0]).allows(point.values[leaf]):
                    continue
            return leaf
        return None

    def _holds(self, condition: Term, point: Point, frame: Frame) -> bool:
        try:
            return point.solves(condition) or bool(frame.value(condition))
        except (NoValue, Unsure):
            return False

    def _guess(self, leaf: Term, point: Point) -> Value:
        """A value within the bounds that the conditions put directly on the variable."""
        frame, choose = self.frame(point), self.generator.choice
        ends: dict[int, list[fmpq]] = {-1: [], 0: [], 1: []}
        for condition in self.conditions:
            if condition.op in SIGNS and condition.op != "ne" and leaf in condition.args:
                other = condition.args[condition.args[0] == leaf]
                side = sum(SIGNS[condition.op]) * (1 if condition.args[0] == leaf else -1)
                with suppress(NoValue, Unsure):
                    if leaf not in other.free and not is_infinite(end := frame.value(other)):
                        ends[side].append(_rounded(end))
        if ends[0] and (ends[0][0].q == 1 or leaf not in self.whole):
            return ends[0][0]
        low, high = max(ends[1], default=None), min(ends[-1], default=None)
        if leaf.op == "random":
            with suppress(NoValue, Unsure):
                law = frame.value(leaf.args[0])
                if law.certain is not None or (law.discrete and law.name != "AnyLaw"):
                    return law.certain or law.value(law.quantile(self.generator.random()))
        # Later points range more widely. The first has few draws, which keeps it cheap.
        scale = choose((1, 1, 4, fmpq(1, 16))) if point.turn > 1 else 1
        reach = scale * choose(_SIZES)
        if leaf in self.whole:
            reach = fmpq(choose((1, 2, 3, 3, 4, 7)) if point.turn > 1 else point.turn + 1)
        if low is None and high is None:
            return -reach if point.turn and self.generator.random() < 0.45 else reach
        value = high - reach if low is None else low + reach
        if low is not None and high is not None and not (leaf in self.whole and value < high):
            value = low + (high - low) * choose(_SHARES)
        return fmpq(value.floor()) if leaf in self.whole else value

    def _solutions(self, equation: Term, leaf: Term, point: Point, *, exact: bool) -> list[Value]:
        def gap(x: Value) -> Value:
            left, right = map(self.frame(point.moved(leaf, x)).value, equation.args)
            return left - right

        with suppress(NoValue, Unsure):
            others = [side for side in equation.args if leaf not in side.free]
            if leaf in equation.args and others and not exact:
                return [finite(self.frame(point).value(others[0]))]
            start = _rounded(point.values[leaf])
            here, there = gap(start), gap(start + 1)
            exactly = isinstance(here, fmpq) and isinstance(there, fmpq) and here != there
            if exactly and gap(linear := start + here / (here - there)) == 0:
                return [linear]
        for simple in (fmpq(0), fmpq(1), fmpq(-1)):
            with suppress(NoValue, Unsure):
                if gap(simple) == 0:
                    return [simple]
        with suppress(Unsure):
            return [] if exact else list(zeros(gap, _SCAN))
        return []

    def _repair(self, unmet: Term, point: Point, fixed: Term | None) -> Point:
        choose = self.generator.choice
        while unmet.op in ("and", "or"):
            frame = self.frame(point)
            unmet = choose(
                [p for p in unmet.args if not self._holds(p, point, frame)] or unmet.args
            )
        movable = [v for v in self.variables if v in unmet.free and v != fixed]
        if not movable:
            return point
        leaf = choose([v for v in movable if v in unmet.args or v == unmet] * 3 + movable)
        if unmet.op == "eq":
            for value in self._solutions(unmet, leaf, point, exact=leaf in self.whole):
                if leaf not in self.whole or value.q == 1:
                    return point.moved(leaf, value, unmet)
        for _ in range(4):
            moved = point.moved(leaf, self._guess(leaf, replace(point, turn=point.turn + 2)))
            if unmet.op == "random" or self._holds(unmet, moved, self.frame(moved)):
                return moved
        for edge in self._solutions(unmet, leaf, point, exact=False) if unmet.op in SIGNS else ():
            if size(edge) < 1e9:
                step = 1 if leaf in self.whole else (abs(_rounded(edge)) or 1) * choose(_SHARES) / 2
                edge = fmpq(_rounded(edge).floor()) if leaf in self.whole else _rounded(edge)
                moved = point.moved(leaf, edge + choose((step, -step)))
        return moved

    def _repaired(self, point: Point, fixed: Term | None = None) -> Point | None:
        for _ in range(_REPAIRS if fixed is None else 3):
            if (unmet := self.unmet(point)) is None:
                return point
            if unmet.free == (fixed,):
                break
            point = self._repair(unmet, point, fixed)
        return None

    def typical(self, turn: int) -> Point | None:
        point = Point({}, turn)
        for leaf in self.variables:
            point = point.moved(leaf, self._guess(leaf, point))
        return self._repaired(point)

    def _edges(self) -> list[Term]:
        """Assumptions met with equality, then empty sums, ties and zeros, then 0 and 1."""
        pairs: list[tuple[Term, Term | int]] = [
            (c.args[0], c.args[1]) for c in self.conditions if c.op in ("le", "ge")
        ]
        pairs.sort(key=lambda pair: pair[0] not in self.whole)
        ranges_first = sorted(self.nodes, key=lambda node: node.op not in ("sum", "product"))
        pairs += [pair for node in ranges_first for pair in _ties(node)]
        pairs += [(leaf, value) for value in (0, 1, -1) for leaf in self.variables]
        return self._solvable(pairs)

    def _solvable(self, pairs: list[tuple[Term, Term | int]]) -> list[Term]:
        own = set(self.variables)
        edges = dict.fromkeys(apply("eq", *pair) for pair in pairs)
        cheap = (e for e in edges if not e.uses("named", "E", "Var", "integral", "limit", "diff"))
        return [edge for edge in cheap if edge.free and own.issuperset(edge.free)]

    def _degenerate(self) -> list[Term]:
        """Exponents and laws' parameters at which integrals and moments begin to diverge."""
        pairs: list[tuple[Term, Term | int]] = []
        for node in self.nodes:
            if node.op == "pow":
                pairs += [(node.args[1], value) for value in (-1, 0, 1)]
            elif node.op == "div":
                pairs += [(node.args[1], -1)]
            elif node.op in LAWS:
                parameters = (arg for arg in node.args if arg.op not in LAWS)
                pairs += [(arg, value) for arg in parameters for value in (1, 2)]
        return self._solvable(pairs)

    def _constants(self) -> list[fmpq]:
        """The claim's own numbers, the most unusual first."""
        stated = {abs(node.data) for node in self.nodes if node.op == "num"} - {0, 1}
        ranked = sorted(stated, key=lambda c: (c.numerator + c.denominator, c), reverse=True)
        return [fmpq(c.numerator, c.denominator) for c in ranked[:_MOST_CONSTANTS]]

    def _unusual_values(self, leaf: Term) -> list[fmpq]:
        own = self._constants()
        if leaf in self.whole:
            near = [fmpq(c.floor() + step) for c in own for step in (1, 0, -1)]
            values = [fmpq(12), *near, fmpq(-9), *(-c for c in near[:3]), fmpq(41)]
        else:
            near = [c * share for c in own for share in (1, fmpq(33, 32), fmpq(31, 32))]
            values = [_LARGE, _SMALL, -_LARGE, *near, *(-c for c in own), -_SMALL, _LARGE**2]
        return list(dict.fromkeys(values))

    def _corners(self, start: Point) -> Iterator[Point | None]:
        """Every variable at 0 or at 1, and then two boundaries at once."""
        for value in (fmpq(0), fmpq(1)):
            yield self._repaired(Point(dict.fromkeys(self.variables, value), start.turn))
        for first, second in combinations(self._edges()[:_MOST_EDGES], 2):
            yield (point := self._on(first, start)) and self._on(second, point)

    def unusual_points(self, start: Point) -> Iterator[Point]:
        """Corners, and `start` with one thing made degenerate, large, small or negative."""

        def with_values(leaf: Term) -> Iterator[Point | None]:
            moved = (start.moved(leaf, value) for value in self._unusual_values(leaf))
            return filter(None, (self._repaired(point, leaf) for point in moved))

        degenerate = filter(None, (self._on(edge, start) for edge in self._degenerate()))
        corners = filter(None, self._corners(start))
        for points in zip_longest(degenerate, corners, *map(with_values, self.variables)):
            yield from filter(None, points)

    def _on(self, edge: Term, point: Point) -> Point | None:
        for leaf in sorted(edge.free, key=lambda leaf: leaf not in edge.args)[:3]:
            for value in self._solutions(edge, leaf, point, exact=True):
                if (moved := self._repaired(point.moved(leaf, value), leaf)) is not None:
                    return moved
        return None

    def points(self) -> Iterator[Point | None]:
        """Typical points, each followed by some on boundaries. None stands for a failed search."""
        edges = self._edges()
        for turn in count():
            yield (point := self.typical(turn))
            for _ in range(min(len(edges), 3 + 3 * turn) if point else 0):
                edges.append(edge := edges.pop(0))
                yield point and self._on(edge, point)


def height(x: Value) -> float:
    """How many bits it takes to tell the number from 0 and from infinity."""
    if isinstance(x, fmpq):
        return float(x.height_bits())
    if not isinstance(x, arb) or x.contains(0) or is_infinite(x):
        return 0
    return abs(float(abs(x).log())) * 1.44
