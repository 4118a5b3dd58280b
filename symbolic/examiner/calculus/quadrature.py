"""Integrals by the double exponential rule, cut wherever the integrand switches branch."""

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise

from flint import arb, fmpq

from actuproof.symbolic.terms.term import Term

from ..frames import Frame, Run, Switches
from ..numbers import ZERO, NoValue, Unsure, Value, finite, is_infinite, sign, size, widened
from ..ranges import Integrand, Range, Values, added, changed_sign, keep_steady, scaled
from ..zeros import crossing
from .divergence import diverges
from .stairs import Stairs
from .tails import fades, switch_ahead

_FARTHEST = 16
_MOST_CUTS, _NEGLIGIBLE, _NEVER_EXACT = 12, 1e-13, arb(2) ** -400


@dataclass(frozen=True)
class _Node:
    place: Value
    terms: Values
    switches: Switches
    weight: arb  # the size of its terms
    stretch: Value  # what its values were scaled by


class _Cut(Exception):
    pass


class _Piece:
    def __init__(self, f: Integrand, span: Range, run: Run) -> None:
        self.f, self.span, self.run = f, span, run
        self.nodes: dict[float, _Node] = {}

    def _visit(self, t: float) -> None:
        x, slope = self.span.place(t)
        switches: Switches = {}
        try:
            values = self.f(x, switches)
        except NoValue:
            # One point without a value does no harm to an integral; a stretch of them does.
            x, switches = self.span.place(t + 2**-45)[0], {}
            values = self.f(x, switches)
        self.run.spend(4)
        terms = scaled(slope, values)
        self.nodes[t] = _Node(x, terms, switches, finite(size(sum(map(abs, terms)))), slope)

    def _sample(self, places: Iterable[float]) -> list[float]:
        """Visit new nodes, look for a switch between neighbours, and return those that failed."""
        failed = []
        for t in places:
            try:
                self._visit(t)
            except Unsure:
                if abs(t) < 1:
                    raise
                failed.append(t)
        for a, b in pairwise(self.nodes[t] for t in sorted(self.nodes)):
            if (found := changed_sign(a.switches, b.switches)) is not None:
                raise _Cut(self._locate(a, b, *found))
        return failed

    def _locate(self, a: _Node, b: _Node, key: int, position: int) -> Value:
        def gap(x: Value) -> Value:
            switches: Switches = {}
            with suppress(NoValue, Unsure):
                self.f(x, switches)
            return (switches.get(key, [])[position:] or [ZERO])[0]

        ends = [(node.place, node.switches[key][position]) for node in (a, b)]
        return next((x for x, y in ends if y == 0), None) or crossing(gap, *ends)

    def _masses(self, end: Value, inwards: int, reach: Value, switches: Switches) -> Values:
        width = reach if is_infinite(end) else 1 / reach
        # Far out, no whole number, which a floor or an indicator might single out.
        place = -inwards * (width + fmpq(7, 23)) if is_infinite(end) else end + inwards * width
        values = self.f(arb(place), switches)
        if is_infinite(end):  # with changing signs, an improper integral may converge
            later = self.f(arb(place - inwards), {})
            values = tuple(a if a * b > 0 else ZERO for a, b in zip(values, later, strict=True))
        return scaled(width, values)

    def _refuse_divergence(self) -> None:
        for end, inwards in ((self.span.low, 1), (self.span.high, -1)):
            masses, endless = partial(self._masses, end, inwards), is_infinite(end) or end == 0
            with suppress(Unsure):
                if diverges(masses, self.run, endless=endless) and not self.run.oscillates:
                    raise self.run.divergence()

    def _past_the_nodes(self, end: Value, inwards: int) -> Iterator[Value]:
        """What the rule would go on to add, as far as the integrand can be evaluated."""
        farthest = abs(min(self.nodes) if inwards > 0 else max(self.nodes))
        bits = max(64, int(2.35 * math.sinh(farthest)))
        other = self.span.high if inwards > 0 else self.span.low
        unit = self.span.unit if is_infinite(end) else 1 / self.span.unit
        if not (is_infinite(end) or is_infinite(other)):
            unit = min(max(unit, 1), 2**60)
        with suppress(NoValue, Unsure):
            while bits < (2**50 if is_infinite(end) or end == 0 else 256):
                yield bits * sum(map(abs, self._masses(end, inwards, unit * arb((1, bits)), {})))
                bits = bits * 5 // 4 if bits < 1_000 else 64 * bits

    def _reach_further(self) -> list[float]:
        """Follow a tail that falls barely fast enough, as that of a Pareto law may."""
        failed: list[float] = []
        for side in (1, -1):
            t = side * 4.0
            while t in self.nodes and abs(t) < _FARTHEST:
                if self.nodes[t].weight <= _NEGLIGIBLE * sum(n.weight for n in self.nodes.values()):
                    break
                failed += self._sample([t := t + side / 2])
        return failed

    def _turns_beyond(self, failed: float) -> bool:
        """Whether the formula heads for another branch where it could not be evaluated."""
        before, last = sorted(self.nodes, key=lambda t: t * failed)[-2:]
        return switch_ahead(self.nodes[before].switches, self.nodes[last].switches)

    def total(self) -> Values:
        careful, nodes, before = self.run.careful, self.nodes, self.run.estimates
        failed = self._sample(sorted((k / 2 for k in range(-8, 9)), key=abs))
        failed += self._reach_further() if self.run.thorough else []
        threshold = _NEGLIGIBLE * sum(node.weight for node in nodes.values())
        telling = [t for t, node in nodes.items() if node.weight > threshold] or [0.0]
        first, last = max(min(telling) - 0.5, min(nodes)), min(max(telling) + 0.5, max(nodes))
        if careful:
            first, last = min(nodes), max(nodes)
        lost = max(nodes[min(nodes)].weight, nodes[max(nodes)].weight)
        if lost > 1e6 * threshold or any(first < t < last for t in failed):
            self._refuse_divergence()
            raise Unsure
        previous = scaled(arb(0.5), added(node.terms for node in nodes.values()))
        if careful and self.run.thorough and any(map(self._turns_beyond, failed)):
            raise Unsure
        # One rule within another squares the cost.
        least = 3 if not careful else 4 if self.run.nests else 5
        for level in range(2, 8):
            step = 2.0**-level
            if self._sample(first + step * k for k in range(1, round((last - first) / step), 2)):
                raise Unsure
            totals = scaled(arb(step), added(node.terms for node in nodes.values()))
            sizes = scaled(arb(step), added(tuple(map(abs, n.terms)) for n in nodes.values()))
            moves = zip(totals, previous, sizes, strict=True)
            # What lies within the values' own error bars is no change.
            change = max(float((a - b).abs_lower() / (size(s) + _NEVER_EXACT)) for a, b, s in moves)
            if level >= least and change < 1e-5:
                break
            previous = totals
        else:
            raise Unsure
        if careful and self.run.estimates == before:
            self._look_between(size(sum(sizes)))
        ends = ((self.span.low, 1), (self.span.high, -1)) if careful else ()
        negligible = 100 * lost + 1e-11 * sum(sizes)
        if not all(fades(self._past_the_nodes(*end), negligible) for end in ends):
            raise Unsure
        # Each halving of the step doubles the digits, but a proof is not overturned on that hope.
        error = 100 * change + 1e-11 if careful else change**1.5 + _NEGLIGIBLE
        errors = (error * s + 100 * lost * careful + lost + _NEVER_EXACT for s in sizes)
        return tuple(map(widened, totals, errors))

    def _look_between(self, total: arb) -> None:
        """Make sure, in interval arithmetic, that no window or peak lies between two nodes."""

        def height(x: arb) -> arb:
            return sum(map(size, self.f(x, {})), arb(0))

        known = [(arb(n.place), size(n.weight / n.stretch)) for _, n in sorted(self.nodes.items())]
        pending = [(a, b, 1e3 * (at_a + at_b)) for (a, at_a), (b, at_b) in pairwise(known)]
        for _ in range(8 * len(pending)):
            a, b, usual = pending.pop()
            with suppress(Unsure):
                bound = height(a.union(b))
                if bound * abs(b - a) <= _NEGLIGIBLE * total or bound <= usual:
                    if not pending:
                        return
                    continue
            pending += [(a, middle := ((a + b) / 2).mid(), usual), (middle, b, usual)]
        raise Unsure


def _by_pieces(f: Integrand, span: Range, run: Run, outer: Switches) -> Values:
    pending, totals = [span], []
    for _ in range(2 * _MOST_CUTS):
        piece = _Piece(f, part := pending.pop(), run)
        try:
            # Far from a half-line's end, its nodes are too sparse for what lies around 0.
            if part.low < -3 and part.high > 3 and is_infinite(part.low) != is_infinite(part.high):
                raise _Cut(ZERO)
            totals.append(piece.total())
        except Unsure:
            run.cramped = True
            raise
        except _Cut as cut:
            pending += [replace(part, high=cut.args[0]), replace(part, low=cut.args[0])]
        if not pending:
            keep_steady([piece.nodes[t].switches for t in (-0.5, 0, 0.5)], outer)
            run.estimates += 1
            run.firm += not (is_infinite(span.low) or is_infinite(span.high))
            return added(totals)
    raise Unsure


def integrate(f: Integrand, span: Range, run: Run, outer: Switches) -> Values:
    """By the stairs of the floor that moves fastest, if it has more jumps than cuts can take."""
    if run.has_floors:
        samples = []
        for t in (-0.71, 0.83):
            run.floors.clear()
            with suppress(NoValue, Unsure):
                f(span.place(t)[0], {})
            samples.append(dict(run.floors))
        first, second = samples
        rises = {key: abs(second[key] - first[key]) for key in first if key in second}
        if moving := [key for key, rise in rises.items() if rise > 0]:
            key = max(moving, key=lambda key: size(rises[key]))
            with suppress(Unsure):
                totals = Stairs(f, run, key, partial(_by_pieces, f, run=run, outer=outer)).total(
                    span
                )
                run.estimates += 1
                return totals
    return _by_pieces(f, span, run, outer)


def integral(term: Term, frame: Frame) -> Value:
    body, variable, lower, upper = term.args
    low, high = frame.value(lower), frame.value(upper)
    if (direction := sign(frame.switch(term, high - low))) == 0:
        return ZERO

    def integrand(x: Value, switches: Switches) -> Values:
        return (frame.inner({variable: x}, switches).value(body),)

    span = Range(*(low, high)[::direction])
    return direction * integrate(integrand, span, frame.run, frame.switches)[0]
