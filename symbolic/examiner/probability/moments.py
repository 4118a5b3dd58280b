"""Means, variances and quantiles. What is observed weighs each scenario, by Bayes' rule."""

from collections.abc import Callable
from dataclasses import replace

from flint import arb, fmpq

from actuproof.symbolic.terms.term import Term

from ..frames import Frame, Operator, Switches
from ..numbers import ONE, ZERO, NoValue, Unsure, Value, finite, sign, widened
from ..ranges import Values, scaled
from .averaging import Statistic, average
from .chance import Key, Scenario, drawn
from .impossible import is_impossible
from .laws import Law

_HALVINGS = 14


class _Continuous(Exception):
    pass


class _Mean:
    """An average over the random variables that `term` binds."""

    def __init__(self, term: Term, frame: Frame, given: tuple[Term, ...] = ()) -> None:
        self.term, self.frame, self.body = term, frame, term.args[0]
        leaves = (leaf for part in (self.body, *given[::2]) for leaf in part.free)
        self.sources = frozenset(frame.run.source(v) for v in leaves if term.binds(v, 0))
        pairs = list(zip(given[::2], map(frame.value, given[1::2]), strict=True))
        self.draws = [pair for pair in pairs if pair[0].op in ("random", "index")]
        self.events = [pair for pair in pairs if pair[0].op == "ind"]
        self.formulas = [pair for pair in pairs if pair[0].op not in ("random", "index", "ind")]
        self.only_events = bool(self.events) and len(self.events) == len(pairs)
        self.kinds: set[bool] = set()  # whether an observed formula had a density

    def _within(self, scenario: Scenario, switches: Switches) -> Frame:
        inner = Frame(self.frame.run, self.frame, self.sources, switches)
        inner.chance = scenario
        return inner

    def _solved(self, formula: Term, target: Value, scenario: Scenario) -> Value:
        """The likelihood of a formula that is discrete, or linear in a continuous variate."""

        def supply(key: Key, law: Law) -> Value:
            if law.discrete:
                return scenario.supply(key, law)
            raise _Continuous(key, law)

        try:
            seen = self._within(replace(scenario, supply=supply), {}).value(formula)
        except _Continuous as found:
            key, law = found.args
        else:
            self.kinds.add(False)
            if not all(law.discrete for law, _ in scenario.variates.values()):
                raise Unsure
            return ZERO if sign(seen - target) else ONE
        self.kinds.add(True)

        def at(variate: Value) -> Value:
            scenario.variates[key] = law, variate
            return self._within(scenario, switches).value(formula)

        switches: Switches = {}
        one, two, three, seven = (at(fmpq(k, 8)) for k in (1, 2, 3, 7))
        straight = arb(three - 2 * two + one).contains(0) and arb(
            seven - 6 * two + 5 * one
        ).contains(0)
        if not (straight and law.is_normal and sign(slope := 8 * (two - one))):
            raise Unsure
        if not arb(at(variate := fmpq(1, 8) + (target - one) / slope)).overlaps(target):
            raise Unsure
        if not all(arb(gaps[0]).overlaps(gaps[-1]) for gaps in switches.values()):
            raise Unsure
        return law.weight(variate) / abs(slope)

    def _likelihood(self, scenario: Scenario, inner: Frame) -> Value:
        found = [(drawn(term, inner), value) for term, value in self.draws]
        scenario.observed = {d.key: (d.family, value) for d, value in found if d.scope is inner}
        if len(scenario.observed) != len(found):
            raise Unsure
        weight, chosen = ONE, dict(scenario.variates)
        for formula, target in self.formulas:
            weight *= self._solved(formula, target, scenario)
        for (key, family, frame, _), value in found:
            law = frame.value(family.args[0])
            if key in chosen:  # it was drawn already, for an index
                if not law.discrete:
                    raise Unsure
                weight *= int(sign(law.value(chosen[key][1]) - value) == 0)
                continue
            if type(law) is Law:
                inner.switch(family, value - law.span.low)
                inner.switch(family, law.span.high - value)
            weight *= law.likelihood(value)
        for event, value in self.events:
            weight *= 1 - abs(inner.value(event) - value) if value in (ZERO, ONE) else ZERO
        return weight

    def of(self, f: Callable[[Value, Frame], Values], statistic: Statistic) -> Value:
        conditional = bool(self.draws or self.events or self.formulas)

        def integrand(scenario: Scenario, switches: Switches) -> Values:
            inner = self._within(scenario, switches)
            if not conditional:
                return ONE, *f(finite(inner.value(self.body)), inner)
            weight = self._likelihood(scenario, inner)
            value = ZERO if weight == 0 else finite(inner.value(self.body))
            return weight, *scaled(weight, f(value, inner))

        def per_weight(totals: Values) -> Value:
            if not totals[0] > 0 and self.only_events and is_impossible(integrand):
                self.frame.run.estimates += 1
                raise NoValue
            if not totals[0] > 0 or len(self.kinds) > 1:
                raise Unsure
            return statistic(scaled(1 / totals[0], totals[1:]))

        return average(integrand, per_weight, self.term, self.frame, conditional=conditional)


def _only(means: Values) -> Value:
    return means[0]


def _mean(term: Term, frame: Frame) -> Value:
    return _Mean(term, frame, term.args[1:]).of(lambda x, _: (x,), _only)


def _variance(term: Term, frame: Frame) -> Value:
    mean = _Mean(term, frame, term.args[1:])
    return mean.of(lambda x, _: (x, x * x), lambda means: means[1] - means[0] * means[0])


def _value_at_risk(term: Term, frame: Frame) -> Value:
    """The least value that is not exceeded with the given probability, by bisection."""
    mean, level = _Mean(term, frame), frame.value(term.args[1])
    if min(sign(level), sign(1 - level)) <= 0:
        raise NoValue

    def reaches(x: fmpq) -> bool:
        share = mean.of(lambda v, at: (fmpq(int(sign(at.switch(term, x - v)) >= 0)),), _only)
        return sign(share - level) >= 0

    low, high = fmpq(-1, 7), fmpq(22, 7)
    while reaches(low):
        low, high = 8 * low, low
    while not reaches(high):
        low, high = high, 8 * abs(high)
    for _ in range(_HALVINGS):
        try:
            below = reaches(middle := (low + high) / 2)
        except Unsure:
            break
        low, high = (low, middle) if below else (middle, high)
    return widened((low + high) / 2, (high - low) / 2)


def _tail_value_at_risk(term: Term, frame: Frame) -> Value:
    start, tail = _value_at_risk(term, frame), 1 - frame.value(term.args[1])
    excess = _Mean(term, frame).of(
        lambda x, at: (arb(at.switch(term, x - start.mid())).max(0),), _only
    )
    return widened(start + excess / tail, start.rad() / tail)


MOMENTS: dict[str, Operator] = {
    "E": _mean,
    "Var": _variance,
    "VaR": _value_at_risk,
    "TVaR": _tail_value_at_risk,
}
