"""A law at the values of its parameters: a variate to average over, and its value there.

All that is read from the catalogue is where a law is valid, its support and its density.
"""

from bisect import bisect
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cache, cached_property
from itertools import accumulate
from statistics import NormalDist
from typing import Any

from flint import arb, fmpq

from actuproof.symbolic.catalogue.laws import LAWS as RECORDS
from actuproof.symbolic.catalogue.laws import Distribution
from actuproof.symbolic.terms.term import Term, var

from ..frames import Frame, Operator
from ..numbers import (
    INFINITY,
    ONE,
    ZERO,
    NoValue,
    Unsure,
    Value,
    is_infinite,
    same,
    sign,
    size,
    whole,
)
from ..ranges import Range

_X = var("x")
_MOST_ATOMS = 500
# Laws with mean 0 and variance 1, as (value, probability).
_STANDARD_LAWS = (
    ((fmpq(2), fmpq(1, 5)), (fmpq(-1, 2), fmpq(4, 5))),
    ((fmpq(-3), fmpq(1, 10)), (fmpq(1, 3), fmpq(9, 10))),
    ((fmpq(1), fmpq(1, 2)), (fmpq(-1), fmpq(1, 2))),
    ((fmpq(-1), fmpq(1, 3)), (fmpq(0), fmpq(1, 2)), (fmpq(2), fmpq(1, 6))),
)


@cache
def _formulas(name: str) -> tuple[list[Term], Distribution]:
    parameters = [var(f"{name} {parameter}") for parameter in RECORDS[name].parameters]
    return parameters, Distribution(Term(name, tuple(parameters)))


@cache
def _density(name: str) -> Term:
    return _formulas(name)[1].density(_X)


class Law:
    """A law whose variate is the random variable itself."""

    is_normal = False  # whether the variate is standard normal
    certain: Value | None = None

    def __init__(self, name: str, parameters: list[Value], frame: Frame) -> None:
        self.name, self.parameters = name, parameters
        names, formulas = _formulas(name)
        self._frame = frame.outermost.inner(dict(zip(names, parameters, strict=True)), {})
        if not all(map(self._frame.value, formulas.valid)):
            raise NoValue
        if not formulas.has("density"):
            raise Unsure
        self.discrete = formulas.kind == "discrete"
        self.span = Range(*map(self._frame.value, formulas.support))

    def value(self, variate: Value) -> Value:
        return variate

    def variate(self, value: Value) -> Value:
        return value

    def weight(self, variate: Value) -> Value:
        """The density or the mass of the variate."""
        return self._frame.inner({_X: variate}, {}).value(_density(self.name))

    def allows(self, value: Value) -> bool:
        margin = min(sign(value - self.span.low), sign(self.span.high - value))
        if self.discrete:
            return margin >= 0 and whole(value) is not None and sign(self.weight(value)) > 0
        return margin > 0

    def likelihood(self, value: Value) -> Value:
        return self.weight(value) if self.allows(value) else ZERO

    def shares_variates(self, other: "Law") -> bool:
        return self.name == other.name and all(map(same, self.parameters, other.parameters))

    @cached_property
    def moments(self) -> dict[int, tuple[Value, ...]]:
        """Those found so far, up to each degree."""
        return {}

    @cached_property
    def centred(self) -> Range:
        """The span, scaled to the distance from its end at which the mass is greatest."""
        if is_infinite(self.span.low) or not is_infinite(self.span.high):
            return self.span

        @cache
        def mass(bits: int) -> Value:
            with suppress(NoValue, Unsure):
                return arb(arb((1, bits)) * self.weight(self.span.low + arb((1, bits)))).mid()
            return ZERO

        best, step = 0, 1
        for _ in range(60):
            if (better := max((best, best + step, best - step), key=mass)) == best and step == 1:
                break
            best, step = better, step // 2 if better == best else 2 * step
        return replace(self.span, unit=arb((1, best)))

    @cached_property
    def atoms(self) -> list[tuple[Value, Value]] | None:
        """The variates with their probabilities, if they are few."""
        if self.discrete and self.weight(self.span.low) == 1:
            return [(self.span.low, ONE)]
        if not self.discrete or not self.span.high - self.span.low < _MOST_ATOMS:
            return None
        places = map(fmpq, range(int(self.span.low), int(self.span.high) + 1))
        return [(k, mass) for k in places if size(mass := self.weight(k)) > 0]

    @cached_property
    def _table(self) -> tuple[list[Any], list[float]]:
        """Places, and the probability up to each."""
        cells: list[tuple[Any, float]] = [(k, float(mass)) for k, mass in self.atoms or ()]
        total = 0.0
        while self.discrete and not self.atoms and total < 1 - 1e-9 and len(cells) < _MOST_ATOMS:
            cells.append((k := self.span.low + len(cells), float(self.weight(k))))
            total += cells[-1][1]
        for step in range(0 if self.discrete else 512):
            x, slope = self.span.place(t := (step - 256) / 64)
            with suppress(Unsure):
                cells.append((t, float(self.weight(x) * slope) / 64))
        totals = list(accumulate(mass for _, mass in cells))
        if not totals or not abs(totals[-1] - 1) < 1e-6 or is_infinite(self.span.low):
            raise Unsure
        if not self.discrete and max(mass for _, mass in cells) > 0.1:
            raise Unsure
        return [place for place, _ in cells], totals

    def quantile(self, share: float) -> Value:
        """The variate with this share of the probability below it."""
        places, totals = self._table
        cell = min(bisect(totals, share), len(totals) - 1)
        if self.discrete:
            return places[cell]
        below = totals[cell - 1] if cell else 0
        within = min((share - below) / (totals[cell] - below or 1), 1)
        return self.span.place(places[cell] + (within - 0.5) / 64)[0]


class Normal(Law):
    """The variate is standard, so one source can serve the law at several parameters."""

    is_normal, discrete, span = True, False, Range(-INFINITY, INFINITY, light=True)

    def __init__(self, name: str, parameters: list[Value], frame: Frame) -> None:
        self.name, self.parameters = name, parameters
        self.centre, self.spread = parameters
        if (side := sign(self.spread)) < 0:
            raise NoValue
        self.certain = None if side else self.value(fmpq(0))

    def value(self, variate: Value) -> Value:
        return self.centre + self.spread * variate

    def variate(self, value: Value) -> Value:
        if self.certain is not None:
            raise Unsure
        return (value - self.centre) / self.spread

    def weight(self, variate: Value) -> Value:
        return arb(-variate * variate / 2).exp() / (2 * arb.pi()).sqrt()

    def allows(self, value: Value) -> bool:
        return self.certain is None or sign(value - self.certain) == 0

    def likelihood(self, value: Value) -> Value:
        return self.weight(self.variate(value)) / self.spread

    def shares_variates(self, other: Law) -> bool:
        return other.is_normal

    def quantile(self, share: float) -> Value:
        return arb(NormalDist().inv_cdf(share))


class LogNormal(Normal):
    def value(self, variate: Value) -> Value:
        return arb(super().value(variate)).exp()

    def variate(self, value: Value) -> Value:
        if not value > 0:
            raise Unsure
        return super().variate(arb(value).log())

    def allows(self, value: Value) -> bool:
        return sign(value) > 0 and super().allows(value)

    def likelihood(self, value: Value) -> Value:
        return super().likelihood(value) / value


class AnyLaw(Normal):
    """One of a few examples, with the mean and the standard deviation asked for."""

    is_normal, discrete = False, True

    def __init__(self, name: str, parameters: list[Value], frame: Frame) -> None:
        super().__init__(name, parameters, frame)
        self.atoms = list(_STANDARD_LAWS[frame.run.turn % len(_STANDARD_LAWS)])
        if name not in frame.run.examples:
            listed = (f"{z} with probability {mass}" for z, mass in self.atoms)
            frame.run.examples[name] = f"mean + sd*({', '.join(listed)})"

    def likelihood(self, value: Value) -> Value:
        raise Unsure

    def shares_variates(self, other: Law) -> bool:
        return other.name == self.name

    def quantile(self, share: float) -> Value:
        for variate, mass in self.atoms or ():
            if (share := share - float(mass)) <= 0:
                return variate
        return ONE


class Compound(Law):
    """The sum of `count` draws from `severity`, each with a source of its own."""

    discrete = False

    def __init__(self, name: str, parameters: list[Any], frame: Frame) -> None:
        count, self.severity = whole(parameters[0]), parameters[1]
        if count is None or count < 0:
            raise NoValue
        self.name, self.count = name, count

    @property
    def terms(self) -> range:
        if self.count > _MOST_ATOMS:
            raise Unsure
        return range(self.count)

    def shares_variates(self, other: Law) -> bool:
        if not isinstance(other, Compound) or isinstance(self.severity, Compound):
            return False
        return self.count == other.count and Law.shares_variates(self.severity, other.severity)

    def variate(self, value: Value) -> Value:
        raise Unsure

    def allows(self, value: Value) -> bool:
        """Enough for a sample of paths: those whose draws are equal."""
        if not self.count:
            return sign(value) == 0
        return bool(self.severity.allows(value / self.count))

    def likelihood(self, value: Value) -> Value:
        raise Unsure


_OWN: dict[str, Callable[[str, list[Any], Frame], Law]] = {
    law.__name__: law for law in (Normal, LogNormal, AnyLaw, Compound)
}


def _law(term: Term, frame: Frame) -> Law:
    parameters = [frame.value(arg) for arg in term.args]
    if any(map(is_infinite, parameters)):
        raise Unsure
    return _OWN.get(term.op, Law)(term.op, parameters, frame)


LAWS: dict[str, Operator] = dict.fromkeys(RECORDS, _law)
