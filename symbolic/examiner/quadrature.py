"""Integrals by the double exponential rule, cut wherever the integrand switches branch."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise
from typing import TypeAlias

from flint import arb, fmpq

from actuproof.symbolic.terms.term import Term

from .divergence import diverges
from .frames import Frame, Run, Switches
from .numbers import ZERO, NoValue, Unsure, Value, finite, is_infinite, same, sign, size, widened
from .tails import fades
from .zeros import crossing

Values: TypeAlias = tuple[Value, ...]
Integrand: TypeAlias = Callable[[Value, Switches], Values]

_MOST_CUTS, _NEGLIGIBLE, _NEVER_EXACT = 12, 1e-13, arb(2) ** -400


def added(rows: Iterable[Values]) -> Values:
    return tuple(sum(column[1:], column[0]) for column in zip(*rows, strict=True))


def scaled(weight: Value, values: Values) -> Values:
    return tuple([weight * value for value in values])


def keep_steady(switches: Sequence[Switches], outer: Switches) -> bool:
    """Hand on the switches that the variable does not move, and say whether those are all."""
    first, *others = switches
    steady = {
        key: gaps
        for key, gaps in first.items()
        if all(len(gaps) == len(o.get(key, ())) and all(map(same, gaps, o[key])) for o in others)
    }
    for key, gaps in steady.items():
        outer.setdefault(key, []).extend(gaps)
    return len(steady) == len(first)


def changed_sign(before: Switches, after: Switches) -> tuple[int, int] | None:
    for key, gaps in before.items():
        for position, (a, b) in enumerate(zip(gaps, after.get(key, ()), strict=False)):
            if (a > 0 and b <= 0) or (a <= 0 and b > 0):
                return key, position
    return None


@dataclass(frozen=True)
class Range:
    """An interval as the image of the line, on which the integrand falls off very fast."""

    low: Value
    high: Value
    light: bool = False  # the integrand falls at least exponentially at infinity

    def place(self, t: float) -> tuple[Value, Value]:
        """The point for `t`, and the slope there."""
        stretched, slope = math.pi / 2 * math.sinh(t), math.pi / 2 * math.cosh(t)
        if is_infinite(self.low) and is_infinite(self.high):
            if self.light:
                stretched, slope = 1.5 * t, 1.5
            return arb(math.sinh(stretched)), arb(slope * math.cosh(stretched))
        if is_infinite(self.low) or is_infinite(self.high):
            if self.light:
                stretched, slope = 1.4 * t - math.exp(-t), 1.4 + math.exp(-t)
            reach = arb(math.exp(stretched))
            return self.high - reach if is_infinite(self.low) else self.low + reach, slope * reach
        share = 1 / (1 + math.exp(2 * abs(stretched)))
        reach = (self.high - self.low) * arb(share)
        return self.low + reach if t < 0 else self.high - reach, 2 * slope * (1 - share) * reach


@dataclass(frozen=True)
class _Node:
    place: Value
    terms: Values
    switches: Switches
    weight: arb  # the size of its terms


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
        self.nodes[t] = _Node(x, terms, switches, finite(size(sum(map(abs, terms)))))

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
        bits = 64
        with suppress(NoValue, Unsure):
            while bits < (2**50 if is_infinite(end) or end == 0 else 256):
                yield bits * sum(map(abs, self._masses(end, inwards, arb((1, bits)), {})))
                bits = bits * 5 // 4 if bits < 1_000 else 64 * bits

    def total(self) -> Values:
        careful, nodes, before = self.run.careful, self.nodes, self.run.estimates
        failed = self._sample(sorted((k / 2 for k in range(-8, 9)), key=abs))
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
        for level in range(2, 8):
            step = 2.0**-level
            if self._sample(first + step * k for k in range(1, round((last - first) / step), 2)):
                raise Unsure
            totals = scaled(arb(step), added(node.terms for node in nodes.values()))
            sizes = scaled(arb(step), added(tuple(map(abs, n.terms)) for n in nodes.values()))
            moves = zip(totals, previous, sizes, strict=True)
            # What lies within the values' own error bars is no change.
            change = max(float((a - b).abs_lower() / (size(s) + _NEVER_EXACT)) for a, b, s in moves)
            if level >= (5 if careful else 3) and change < 1e-5:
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

        places = [arb(self.nodes[t].place) for t in sorted(self.nodes)]
        pending = [(a, b, 1e3 * (height(a) + height(b))) for a, b in pairwise(places)]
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


def integrate(f: Integrand, span: Range, run: Run, outer: Switches) -> Values:
    pending, totals = [span], []
    for _ in range(2 * _MOST_CUTS):
        piece = _Piece(f, part := pending.pop(), run)
        try:
            # Far from a half-line's end, its nodes are too sparse for what lies around 0.
            if part.low < -3 and part.high > 3 and is_infinite(part.low) != is_infinite(part.high):
                raise _Cut(ZERO)
            totals.append(piece.total())
        except _Cut as cut:
            pending += [replace(part, high=cut.args[0]), replace(part, low=cut.args[0])]
        if not pending:
            keep_steady([piece.nodes[t].switches for t in (-0.5, 0, 0.5)], outer)
            run.estimates += 1
            run.firm += not (is_infinite(span.low) or is_infinite(span.high))
            return added(totals)
    raise Unsure


def integral(term: Term, frame: Frame) -> Value:
    body, variable, lower, upper = term.args
    low, high = frame.value(lower), frame.value(upper)
    if (direction := sign(frame.switch(term, high - low))) == 0:
        return ZERO

    def integrand(x: Value, switches: Switches) -> Values:
        return (frame.inner({variable: x}, switches).value(body),)

    span = Range(*(low, high)[::direction])
    return direction * integrate(integrand, span, frame.run, frame.switches)[0]
