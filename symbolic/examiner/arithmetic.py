"""Numbers, arithmetic, branches, and named quantities by their definitions."""

from functools import reduce
from operator import add, mul

from flint import arb, fmpq

from actuproof.symbolic.terms.term import Term

from .frames import Frame, Operator
from .numbers import INFINITY, ONE, ZERO, NoValue, Unsure, Value, power, quotient


def _note_factors(term: Term, below: Term, frame: Frame) -> None:
    """A denominator such as (x - 1)^2 keeps its sign at a pole, but one of its factors does not."""
    if below.op in ("mul", "pow", "abs", "sqrt", "neg"):
        for factor in below.args if below.op == "mul" else below.args[:1]:
            if factor.free:
                frame.switch(term, frame.value(factor))
                _note_factors(term, factor, frame)


def _quotient(term: Term, frame: Frame) -> Value:
    above, below = map(frame.value, term.args)
    _note_factors(term, term.args[1], frame)
    return quotient(above, frame.switch(term, below))


def _power(term: Term, frame: Frame) -> Value:
    base, exponent = map(frame.value, term.args)
    if not (isinstance(exponent, fmpq) and exponent.q == 1 and exponent >= 0):
        frame.switch(term, base)
        if exponent < 0:
            _note_factors(term, term.args[0], frame)
    return power(base, exponent)


def _extreme(term: Term, frame: Frame) -> Value:
    best, *others = map(frame.value, term.args)
    for other in others:
        gap = frame.switch(term, other - best if term.op == "max" else best - other)
        if gap > 0:
            best = other
        elif not gap <= 0:
            best = arb(best).union(arb(other))
    return best


def _indicator(term: Term, frame: Frame) -> Value:
    try:
        return ONE if frame.value(term.args[0]) else ZERO
    except Unsure:
        if frame.run.careful:
            raise
        return arb(0).union(arb(1))  # harmless at the few nodes beside an inexact threshold


def _piecewise(term: Term, frame: Frame) -> Value:
    for condition, value in zip(term.args[::2], term.args[1::2], strict=True):
        if frame.value(condition):
            return frame.value(value)
    raise NoValue


def _named(term: Term, frame: Frame) -> Value:
    """The definition, never a closed form: that they are equal is a claim like any other."""
    pairs = zip(term.data.arguments, term.args, strict=True)
    changed = {
        frame.run.source(own) if own.op == "random" and not own.args else id(own): given
        for own, given in pairs
        if own != given
    }
    if changed:
        frame = Frame(frame.run, frame, frozenset(changed), frame.switches)
        frame.arguments = changed
    return frame.value(term.data.body)


def cannot_tell(term: Term, frame: Frame) -> Value:
    raise Unsure


ARITHMETIC: dict[str, Operator] = {
    "num": lambda term, frame: fmpq(term.data.numerator, term.data.denominator),
    "pi": lambda term, frame: arb.pi(),
    "inf": lambda term, frame: INFINITY,
    "add": lambda term, frame: reduce(add, map(frame.value, term.args)),
    "mul": lambda term, frame: reduce(mul, map(frame.value, term.args)),
    "neg": lambda term, frame: -frame.value(term.args[0]),
    "div": _quotient,
    "pow": _power,
    "max": _extreme,
    "min": _extreme,
    "ind": _indicator,
    "piecewise": _piecewise,
    "named": _named,
}
