"""Average over scenarios: by a product of one-dimensional rules, or by quasi-Monte Carlo.

Sources are found as the integrand asks for them, so a law may depend on earlier draws, and so may
the number of draws.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from itertools import count
from random import Random
from statistics import fmean, stdev
from typing import TypeAlias

from flint import arb, ctx, fmpq, fmpz_poly

from actuproof.symbolic.terms.term import Term

from ..calculus.quadrature import integrate
from ..calculus.sums import series
from ..frames import Frame, Run, Switches
from ..numbers import ONE, ZERO, NoValue, Unsure, Value, finite, radius, same, size, widened
from ..ranges import Values, added, keep_steady, scaled
from .chance import Integrand, Key, Scenario, Variates
from .compounds import is_rational, polynomial_mean
from .existence import refuse_divergence
from .laws import Compound, Law, Normal
from .rare import unseen

Statistic: TypeAlias = Callable[[Values], Value]

_ORDERS, _REPLICATES = (2, 3, 4, 6, 9, 14, 21, 30), 8
_MOST_PROBES = 3  # of an inner mean, which is taken many times at one point


class _Needed(Exception):
    """Interrupts the integrand, so that the product can take in one more source."""


class _Rough(Exception):
    """The integrand is no polynomial in a source, nor close to one."""


class _TooMany(Exception):
    pass


@cache
def _gauss_hermite(order: int, _bits: int) -> list[tuple[arb, arb]]:
    x = fmpz_poly([0, 1])
    before, hermite = fmpz_poly([1]), x
    for k in range(1, order):
        before, hermite = hermite, x * hermite - k * before
    nodes = [root.real for root, _ in hermite.complex_roots()]
    return [(z, math.factorial(order) / (order * before(z)) ** 2) for z in nodes]


class _Product:
    def __init__(self, f: Integrand, run: Run, *, whole_sums: bool) -> None:
        self.f, self.run, self.whole_sums = f, run, whole_sums
        self.left: float = 30_000 if run.careful else 1_500  # scenarios
        self.nested = False  # whether one fine rule lies within another
        self.width = 0  # how many values the integrand has
        self.order = 0
        self.rough: set[Key] = set()
        self.smooth: set[Key] = set()

    def _ask(self, key: Key, law: Law) -> Value:
        raise _Needed(self, key, law)

    def _over(self, variates: Variates, switches: Switches, fine: int = 0) -> Values:
        """`fine` counts the enclosing rules that take a hundred nodes or so."""
        own: Switches = {}
        try:
            values = self.f(Scenario(self._ask, dict(variates), whole_sums=self.whole_sums), own)
        except _Needed as needed:
            owner, key, law = needed.args
            if owner is not self:
                raise
        else:
            if (left := self.left - 1) < 0:
                raise _TooMany
            self.left, self.width = left, len(values)
            keep_steady([own], switches)
            return values
        fine += key in self.rough or not (isinstance(law, Compound) or law.is_normal or law.atoms)
        if fine > 1 + (self.run.careful or self.run.thorough):
            self.run.cramped = True
            raise _TooMany
        if fine > 1 and self.run.thorough:
            self.nested, self.run.nests, self.left = True, True, math.inf

        def at(variate: Value, seen: Switches) -> Values:
            totals: Values = self._over({**variates, key: (law, variate)}, seen, fine)
            return totals

        def weighted(variate: Value, seen: Switches) -> Values:
            weight = law.weight(variate)
            # A first look spares the inner rule, which may fail there, where nothing can matter.
            spared = self.nested and fine == 1 and self.width and not self.run.careful
            if spared and size(weight) * (1 + size(variate)) < 1e-25:
                return scaled(ZERO, (ZERO,) * self.width)
            return scaled(weight, at(variate, seen))

        def counted(k: Value, seen: Switches) -> Values:
            if law.span.low + k > law.span.high:
                return scaled(ZERO, at(law.span.high, seen))
            return weighted(law.span.low + k, seen)

        if isinstance(law, Compound):
            if (mean := polynomial_mean(at, law, self.run, switches)) is None:
                raise _TooMany
            return mean
        if law.atoms:
            return added(scaled(mass, at(variate, switches)) for variate, mass in law.atoms)
        if law.discrete:
            return series(counted, self.run, switches)
        if key in self.rough or not law.is_normal:
            span = law.centred if self.run.thorough else law.span
            return integrate(weighted, span, self.run, switches)
        self.smooth.add(key)
        rule = _gauss_hermite(self.order, ctx.prec)
        seen: list[Switches] = [{} for _ in rule]
        with suppress(NoValue):
            rows = [scaled(w, at(z, s)) for (z, w), s in zip(rule, seen, strict=True)]
            if keep_steady(seen, switches):
                return added(rows)
        raise _Rough(self, key)

    def _by_rising_orders(self, switches: Switches) -> Values:
        previous: Values = ()
        for order in _ORDERS[self.run.careful :]:
            self.order = order
            self.smooth.clear()
            totals = self._over({}, switches if not previous else {})
            if not self.smooth:
                return totals
            if len(self.smooth) == 1 and (self.run.careful or self.order > 4):
                raise _Rough(self, *self.smooth)
            if previous:
                # A low order counts only for a polynomial, on which two rules agree exactly.
                tolerance = (1e-30 if self.order < 9 else 1e-9) * sum(map(size, totals))
                changes = [a - b for a, b in zip(totals, previous, strict=True)]
                if all(size(arb(c).mid()) <= tolerance + radius(c) for c in changes):
                    self.run.estimates += 1
                    return tuple(map(widened, totals, (16 * size(c) + 2**-150 for c in changes)))
            previous = totals
        raise _TooMany

    def totals(self, switches: Switches) -> Values:
        while True:
            seen: Switches = {}
            try:
                totals = self._by_rising_orders(seen)
            except _Rough as rough:
                if rough.args[0] is not self:
                    raise
                self.rough.add(rough.args[1])
            except Unsure:
                raise _TooMany if len(self.rough | self.smooth) > 2 else Unsure from None
            else:
                keep_steady([seen], switches)
                return totals


def _of_a_cubic(f: Integrand, run: Run, switches: Switches) -> Values | None:
    """Up to degree 3, each standardised source adds its own term, so 2d + 1 scenarios suffice."""
    direction: dict[Key, tuple[Law, Value]] = {}
    generator = Random(0)
    seen: list[Switches] = []

    def at(length: Value, only: Key | None = None) -> Values:
        """On the line through 0 along `direction`, or on one source's axis."""

        def supply(key: Key, law: Law) -> Value:
            if not isinstance(law, Normal):
                raise _Rough(f, key)
            if key not in direction:
                direction[key] = law, fmpq(generator.randint(300, 1500), 1009)
            return length * (direction[key][1] if only is None else int(key == only))

        seen.append({})
        return f(Scenario(supply), seen[-1])

    try:
        line = [at(t) for t in range(-1, 4)]  # not symmetric, or every odd formula would pass
        fourth = added(map(scaled, (1, -4, 6, -4, 1), line))
        if not all(arb(d).contains(0) for d in fourth) or not keep_steady(seen, {}):
            return None
        if run.careful and len(direction) < 3 and any(radius(d) > 0 for d in fourth):
            return None
        rows = [scaled(1 - len(direction), line[1])]
        for own, (law, _) in list(direction.items()):
            for z, mass in law.atoms or ((ONE, ONE / 2), (-ONE, ONE / 2)):
                rows.append(scaled(mass, at(z, own)))
    except _Rough as rough:
        if rough.args[0] is not f:
            raise
        return None
    except (NoValue, Unsure):
        return None
    keep_steady(seen, switches)
    return added(rows)


@cache
def _stride(dimension: int) -> float:
    """The fractional part of the square root of a prime: Richtmyer's sequence."""
    primes = (n for n in count(2) if all(n % d for d in range(2, math.isqrt(n) + 1)))
    return next(math.sqrt(p) % 1 for i, p in enumerate(primes) if i == dimension)


def _refuse_what_samples_miss(rows: list[Values], switches: list[Switches]) -> None:
    """A heavy tail, or a branch that few samples take, makes an error bar meaningless."""
    for column in zip(*rows, strict=True):
        centre = fmean(map(float, column))
        squares = [(float(value) - centre) ** 2 for value in column]
        if not max(squares) <= sum(squares) / 20:
            raise Unsure
    for key in {key for seen in switches for key in seen}:
        gaps = [gap for seen in switches for gap in seen.get(key, ())]
        above = sum(gap > 0 for gap in gaps)
        if min(above, len(gaps) - above) < 50 and not all(same(gap, gaps[0]) for gap in gaps):
            raise Unsure


def _with_tails(totals: Values, f: Integrand, rarity: float) -> Values:
    return tuple(map(widened, totals, unseen(f, rarity)))


def _sampled(f: Integrand, statistic: Statistic, run: Run, length: int) -> Value:
    generator = Random(0)
    dimensions: dict[Key, int] = {}
    rows, switches, estimates = [], [], []
    start = run.steps
    for _ in range(_REPLICATES):
        shifts: dict[Key, float] = {}
        for number in range(length):

            def supply(key: Key, law: Law, n: int = number, by: dict[Key, float] = shifts) -> Value:
                run.spend(3)
                stride = _stride(dimensions.setdefault(key, len(dimensions)))
                return law.quantile((by.setdefault(key, generator.random()) + n * stride) % 1)

            seen: Switches = {}
            rows.append(f(Scenario(supply), seen))
            switches.append(seen)
            if len(rows) == 32:  # the first samples also pay for the laws' tables
                start = run.steps
            elif len(rows) == 64 and not run.careful:
                run.expect((run.steps - start) * (_REPLICATES * length - 64) // 32)
        estimates.append(arb(finite(statistic(added(rows[-length:])))))
    if run.careful:
        _refuse_what_samples_miss(rows, switches)
    run.estimates += 1
    error = stdev(float(e.mid()) for e in estimates) / math.sqrt(_REPLICATES)
    totals = scaled(fmpq(1, len(rows)), added(rows))
    mean = statistic(_with_tails(totals, f, 2e-3) if run.careful else totals)
    return widened(mean, (15 if run.careful else 4) * error + 1e-3 * size(mean) + 1e-9)


def average(
    f: Integrand, statistic: Statistic, term: Term, frame: Frame, *, conditional: bool
) -> Value:
    run, switches = frame.run, frame.switches
    totals = _of_a_cubic(f, run, switches)
    run.probed[id(term)] += 1
    early = run.probed[id(term)] <= _MOST_PROBES
    if totals is None and term.op in ("E", "Var") and (run.careful or early):
        refuse_divergence(f, run)
    whole_sums = not conditional and term.op in ("E", "Var") and is_rational(term.args[0])
    rules, is_cubic = _Product(f, run, whole_sums=whole_sums), totals is not None
    try:
        totals = totals or rules.totals(switches)
    except _TooMany:
        if run.thorough:  # sampling has been tried
            raise Unsure from None
        value = _sampled(f, statistic, run, 1024 if run.careful else 128)
        is_loose = not run.careful and radius(value) > 0.04 * size(value)
        return _sampled(f, statistic, run, 384) if is_loose else value
    # Nodes that missed some of the probability cannot be trusted with the rest.
    if not conditional and not size(totals[0] - 1) < 1e-3:
        run.cramped = True
        raise Unsure
    # A few nodes near 0 take a normal source's far tails on trust.
    if run.careful and early and (is_cubic or rules.smooth) and any(radius(x) > 0 for x in totals):
        totals = _with_tails(totals, f, 1e-12)
    return statistic(totals)
