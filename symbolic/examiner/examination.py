"""Try a statement at several points, and look again, harder, at any where it seems to fail."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

from flint import arb, ctx

from actuproof.symbolic.terms.term import Term

from .conditions import SIGNS, agrees
from .evaluation import OPERATORS
from .frames import Frame, OutOfEffort, Run
from .numbers import NoValue, Unsure, shown
from .points import Point, Sampler, height
from .tables import FAR

_BITS, _CAREFUL_BITS = 192, 512
# Effort is counted in evaluated nodes, so that every machine gives the same answer.
_USUAL_STEPS, _MOST_STEPS, _CAREFUL_STEPS = 8_000, 600_000, 1_000_000
_UNUSUAL_STEPS = 6_000
_THOROUGH_POINTS, _PRECISE_BITS, _PRECISE_STEPS = 4, 2_304, 5_000
_MOST_POINTS, _MOST_IN_VAIN, _MOST_SHOWN = 24, 30, 40
_EXTREME = 48  # bits. Beside a number so large or small, "far out" and "close by" mean nothing.


@dataclass(frozen=True)
class Disagreement:
    point: dict[str, str]  # the variables' values, and the examples of functions and laws
    finding: str

    def __str__(self) -> str:
        listed = ", ".join(f"{name} = {value}" for name, value in self.point.items())
        return f"at {listed}, {self.finding}" if listed else self.finding


@dataclass(frozen=True)
class Examination:
    agreed: int  # the number of points
    disagreement: Disagreement | None = None


def _finding(statement: Term, frame: Frame) -> str | None:
    """What is wrong with the statement at this point, if anything."""
    try:
        if agrees(statement, frame):
            return None
    except NoValue:
        return "a side has no value"
    while statement.op == "and":
        for part in statement.args:
            with suppress(NoValue, Unsure):
                statement = statement if agrees(part, frame) else part
    if statement.op not in SIGNS:
        return "it is false"
    left, right = map(frame.value, statement.args)
    gap = abs(left - right)
    close = f", which is {shown(gap)} away" if 0 < gap < 1e-10 * abs(arb(left)) else ""
    return f"the left side is {shown(left)} and the right side {shown(right)}{close}"


def _second_look(
    statement: Term, sampler: Sampler, point: Point, *, usual: bool
) -> Disagreement | None:
    steps = _CAREFUL_STEPS if usual else _CAREFUL_STEPS // 4
    first = sampler.run
    run = Run(OPERATORS, 5 * steps if first.thorough else steps, point.turn, careful=True)
    run.rules, run.thorough, run.has_floors = first.rules, first.thorough, first.has_floors
    with ctx.workprec(ctx.prec - _BITS + _CAREFUL_BITS):
        frame = sampler.frame(point, run)
        if sampler.unmet(point, frame) is not None:
            raise Unsure
        if (finding := _finding(statement, frame)) is None:
            return None
        if run.estimates and any(height(x) > _EXTREME for x in frame.known.values()):
            raise Unsure
        # A large or small parameter can move what matters out of reach of a limit or a sample.
        if not usual and run.estimates > run.firm and point.is_remote:
            raise Unsure
    values = {str(leaf): shown(value) for leaf, value in point.values.items()}
    read = ((t, index, x) for (t, index), x in frame.entries.items() if max(index) < FAR)
    values |= {f"{table}{list(index)}": shown(x) for table, index, x in islice(read, _MOST_SHOWN)}
    return Disagreement({**values, **run.examples}, finding)


class _Examiner:
    def __init__(self, statement: Term, sampler: Sampler, steps: int) -> None:
        self.statement, self.sampler, self.run, self.steps = statement, sampler, sampler.run, steps
        self.agreed: list[Point] = []
        self.seen: set[str] = set()
        self.second_looks = 0
        self.tried: list[Point] = []

    def _distinct(self, points: Iterator[Point | None]) -> Iterator[Point]:
        in_vain, has_examples = 0, self.sampler.has_examples
        for point in points:
            key = point and repr((point.values.values(), has_examples and point.turn))
            if point and key and key not in self.seen:
                self.seen.add(key)
                yield point
            elif (in_vain := in_vain + 1) > _MOST_IN_VAIN + len(self.seen):
                return

    def _at(self, point: Point, *, usual: bool) -> Disagreement | None:
        with suppress(Unsure):
            if _finding(self.statement, self.sampler.frame(point, self.run)) is not None:
                self.second_looks += 1
                if found := _second_look(self.statement, self.sampler, point, usual=usual):
                    return found
                if self.run.thorough:  # a wider error bar may be all that made it agree
                    return None
            self.agreed.append(point)
            self.run.allowance = min(self.run.allowance, self.run.steps + self.steps // 4)
        return None

    def usual(self) -> Disagreement | None:
        for point in islice(self._distinct(self.sampler.points()), _MOST_POINTS):
            self.tried.append(point)
            if found := self._at(point, usual=True):
                return found
            # A dear claim gets a second point, on a boundary, unless it is very dear.
            agreed = len(self.agreed)
            enough = _USUAL_STEPS * (1 if agreed > 1 else 4 if agreed else 10)
            if self.run.steps > enough or self.second_looks > 2:
                break
        return None

    def _again(self, steps: int) -> Disagreement | None:
        """The first typical points once more, with the dearer methods, until one counts."""
        self.run.thorough, self.run.allowance = True, self.run.steps + steps
        typical = {point.turn: point for point in reversed(self.tried)}
        for turn in sorted(typical)[:_THOROUGH_POINTS]:
            if self.agreed or self.second_looks > 1:
                break
            if found := self._at(typical[turn], usual=True):
                return found
        return None

    def thorough(self) -> Disagreement | None:
        self.second_looks = 0
        return self._again(self.steps) if self.run.cramped else None

    def precise(self) -> Disagreement | None:
        """For a cheap claim whose sides differ only in their far digits."""
        with ctx.workprec(_PRECISE_BITS):
            return self._again(_PRECISE_STEPS)

    def unusual(self) -> Disagreement | None:
        """Each gets few steps: too few for a dear mean, but enough to see that it has no value."""
        run, self.second_looks = self.run, 0
        run.allowance = end = run.steps + _UNUSUAL_STEPS
        start = self.agreed[0] if self.agreed else self.sampler.typical(0)
        points = self.sampler.unusual_points(start) if start else iter(())
        for point in islice(self._distinct(points), _MOST_POINTS):
            run.allowance = run.steps + _UNUSUAL_STEPS // 3
            with suppress(OutOfEffort):
                if found := self._at(point, usual=False):
                    return found
            if run.steps > end or self.second_looks > 1:
                break
            run.allowance = end
        return None


def examine(
    statement: Term, assumptions: tuple[Term, ...] = (), steps: int = _MOST_STEPS
) -> Examination:
    """Examine a condition under the assumptions and its variables' declared domains.

    Arb's precision is process-wide, so this belongs in the prover's process.
    """
    sampler = Sampler(statement, assumptions, Run(OPERATORS, steps))
    examiner = _Examiner(statement, sampler, steps)
    for stage in (examiner.usual, examiner.unusual, examiner.thorough, examiner.precise):
        with ctx.workprec(_BITS), suppress(OutOfEffort, RecursionError):
            if found := stage():
                return Examination(len(examiner.agreed), found)
    return Examination(len(examiner.agreed))
