"""Find every place in a bracket where an equation may change sign."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from actuproof.numeric.arrays import Doubles
from actuproof.numeric.refusal import check_time
from actuproof.symbolic.terms.term import CONDITIONS, Term, apply

from . import intervals
from .cuts import first_cuts, is_atom, is_wide, quarters, stretches
from .estimate import Columns, Flags, Indexes
from .interval_evaluation import Survey
from .monotone import ANY_SLOPE, slope_by
from .nested import inner_span, is_covered, operators_in
from .table import Table

MOST_STRETCHES = 1024  # that are in doubt at one time, for one point
_SCAN_LEVELS = 3  # an equation with operators is sampled at 4^3 places, besides its wide stretches
_MOST_TURNS = 64  # stretches in which one explicit part is followed at one time
_SLIGHT = 12.0  # as the logarithm of a ratio


@dataclass(frozen=True)
class Edges(Table):
    row: Indexes
    x: Doubles


def _explicit_parts(term: Term, root: Term) -> Iterator[Term]:
    """The largest parts that move with the unknown, and need no operator and no bound variable."""
    body, unknown = root.args[:2]

    def is_explicit(part: Term) -> bool:
        return not part.uses("integral", "root") and set(body.free) >= set(part.free)

    if unknown not in term.free or term == unknown:
        return
    if is_explicit(term):
        yield apply("ind", term) if term.op in CONDITIONS else term
        return
    args = list(term.args)
    if term.op in ("add", "mul") and len(plain := list(filter(is_explicit, args))) > 1:
        args = [apply(term.op, *plain), *(arg for arg in args if arg not in plain)]
    for arg in args:
        yield from _explicit_parts(arg, root)


class Isolation:
    """Cuts a bracket until on each stretch the equation keeps its sign or is monotone."""

    def __init__(self, root: Term, slope: Term | None) -> None:
        self.root, self.body, self.slope = root, root.args[0], slope
        self.scanned = self.body.uses("integral", "root")
        self.operators = operators_in(self.body)
        explicit = _explicit_parts(self.body, root) if self.scanned else ()
        self.parts = {part: slope_by(root.args[1], part) for part in dict.fromkeys(explicit)}
        # A jump that slides along an integral's range leaves every stretch in doubt at any width.
        self.slides = any(
            node.op == "ind" and {root.args[1], operator.args[1]} <= set(node.free)
            for operator in self.operators
            for node in operator.walk()
        )

    def __call__(
        self, columns: Columns, lower: Doubles, upper: Doubles, monotone: Flags
    ) -> tuple[Edges, Flags]:
        """The edges in order, and the points at which intervals cannot tell."""
        survey, size = Survey.at(columns, len(lower)), len(lower)
        rows, start, end = first_cuts(lower, upper, ordinary=1e4)
        parts = [
            Edges(rows, start),
            Edges(rows, end),
            Edges(np.flatnonzero(lower == upper), lower[lower == upper]),
        ]
        open_ = ~monotone[rows]
        rows, start, end = rows[open_], start[open_], end[open_]
        levels, untold = np.zeros(len(rows), int), np.zeros(size, bool)
        for part in self.parts:
            turns, restless = self._turns(part, survey, rows, start, end)
            parts.append(turns)
            untold |= restless
        while len(rows):
            check_time()
            doubt = self._in_doubt(survey, rows, start, end)
            if self.scanned:
                (fine,) = np.nonzero(doubt & (levels >= _SCAN_LEVELS))
                doubt[fine] = self._may_hide(survey, rows[fine], start[fine], end[fine])
            # An end of the bracket may be singular.
            atoms = doubt & is_atom(start, end)
            untold[rows[atoms & (start > lower[rows]) & (end < upper[rows])]] |= not self.scanned
            untold |= np.bincount(rows, doubt, size) > MOST_STRETCHES
            doubt &= ~untold[rows] & ~atoms
            levels = (levels + (~is_wide(start, end) | self._far(start, end)))[doubt]
            places, start, end = stretches(quarters(start[doubt], end[doubt]))
            rows, levels = rows[doubt][places], levels[places]
            parts.append(Edges(rows, start))
        edges = Edges.joined(parts)
        edges = edges[np.lexsort((edges.x, edges.row))]
        repeats = (np.diff(edges.row, prepend=-1) == 0) & (np.diff(edges.x, prepend=np.nan) == 0)
        return edges[~repeats], untold

    def _turns(
        self, part: Term, survey: Survey, rows: Indexes, start: Doubles, end: Doubles
    ) -> tuple[Edges, Flags]:
        """Where an explicit part turns or jumps, and the points at which it does so too often.

        However narrow a peak of the part is, the scan then meets its top.
        """
        found, slope = [Edges(rows[:0], start[:0])], self.parts[part]
        restless = np.zeros(survey.size, bool)
        while len(rows):
            check_time()
            inside = self._over(survey, rows, start, end)
            doubt, flat = inside(part).broken.copy(), inside(part).low == inside(part).high
            if slope is not None:
                doubt |= (inside(slope).low < 0) & (inside(slope).high > 0)
            doubt &= is_wide(start, end) | ~self._far(start, end)
            crowded = doubt & (np.bincount(rows, doubt)[rows] > _MOST_TURNS)
            if slope is not None and crowded.any():
                # Where parts only cancel, intervals are as doubtful, but the slope keeps its sign.
                at = (self._over(survey, rows, x, x)(slope) for x in (start, end))
                signs = np.prod([1.0 * (x.low > 0) - (x.high < 0) for x in at], axis=0)
                restless |= np.bincount(rows, crowded & (signs < 0), survey.size) > _MOST_TURNS / 4
            last = doubt & ~crowded & (flat | is_atom(start, end))
            joined = np.append(last[:-1] & last[1:] & (end[:-1] == start[1:]), False)
            first, final = crowded | last & ~np.roll(joined, 1), last & ~joined
            found += [Edges(rows[first], start[first]), Edges(rows[final], end[final])]
            doubt &= ~crowded & ~last
            places, start, end = stretches(quarters(start[doubt], end[doubt]))
            rows = rows[doubt][places]
        return Edges.joined(found), restless

    @staticmethod
    def _far(start: Doubles, end: Doubles) -> Flags:
        """A scan looks only coarsely at sizes that are out of the ordinary."""
        far: Flags = (np.maximum(start, -end) > 1e12) | (np.maximum(end, -start) < 1e-6)
        return far

    def _over(self, survey: Survey, rows: Indexes, start: Doubles, end: Doubles) -> Survey:
        known = {leaf: survey(leaf)[rows] for leaf in self.body.free if leaf != self.root.args[1]}
        stretch = intervals.between(start, end)
        inside = Survey(known | {self.root.args[1]: stretch}, len(rows))
        inside.known[ANY_SLOPE] = intervals.anything(stretch)
        return inside

    def _may_hide(self, survey: Survey, rows: Indexes, start: Doubles, end: Doubles) -> Flags:
        """Which stretches may hold a peak or a jump that reaches 0 unseen by the scan."""
        if self.slides or not (len(rows) and all(map(is_covered, self.operators))):
            return np.zeros(len(rows), bool)
        inside = self._over(survey, rows, start, end)
        inside.known |= {x: inner_span(x, self.root.args[1], inside) for x in self.operators}
        span = inside(self.body)
        hides: Flags = (span.least == -np.inf) & (span.hidden >= span.most - _SLIGHT)
        return hides & (span.most > -np.inf)

    def _in_doubt(self, survey: Survey, rows: Indexes, start: Doubles, end: Doubles) -> Flags:
        """Which stretches may hold more than their ends show."""
        inside = self._over(survey, rows, start, end)
        span = inside(self.body)
        doubt: Flags = (span.least == -np.inf) & (span.low <= 0) & (span.high >= 0)
        doubt &= span.most > -np.inf
        if self.slope is not None:
            slope = inside(self.slope)
            doubt &= span.broken | (slope.low < 0) & (slope.high > 0)
        return doubt
