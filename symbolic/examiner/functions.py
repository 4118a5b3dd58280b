"""Functions by their mpmath routines, since the prover trusts those in Arb.

The commonest are spelt out here for speed.
"""

from collections.abc import Callable
from functools import cache, lru_cache
from typing import Any

from flint import arb, ctx, fmpq
from mpmath import MPContext
from mpmath.libmp import NoConvergence

from actuproof.symbolic.catalogue.functions import FUNCTIONS as RECORDS
from actuproof.symbolic.catalogue.functions.record import OutOfReach
from actuproof.symbolic.terms.term import Term

from .frames import Frame, Operator
from .numbers import ONE, NoValue, Unsure, Value, finite, power, radius, sign, size, whole, widened

# A few of their values far out say nothing about the others.
OSCILLATING = ("sin", "cos", "tan")
_MPMATH_STEPS, _MOST_BITS = 60, 200
_HUGE = arb(2) ** 4_000  # beyond this, mpmath may run out of time or memory
_GAMMA_TAILS = {"gammainc": 60, "gammaincc": 60, "lowergamma": 9, "uppergamma": 9}  # bits
_DEARER = {"gammaincinv": 100, "betaincinv": 200, "betainc": 10, "lowerbeta": 10}


def _log(x: Value) -> Value:
    if sign(x) <= 0:
        raise NoValue
    return arb(x).log()


def _sqrt(x: Value) -> Value:
    if isinstance(x, fmpq) and x >= 0 and x.p.is_square() and x.q.is_square():
        return fmpq(x.p.isqrt(), x.q.isqrt())
    return arb(x).sqrt() if x > 0 else power(x, fmpq(1, 2))


def _floor(x: Value) -> Value:
    return fmpq(x.floor()) if isinstance(x, fmpq) else fmpq(whole(x.floor()))


def _gamma(x: Value) -> Value:
    if x <= 0 and whole(x) is not None:
        raise NoValue
    return arb(x).gamma()


def _itself(x: Value) -> Value:
    return x


def _zero_at_whole_numbers(x: Value) -> Value:
    return arb(x).sin_pi()


_OWN: dict[str, Callable[[Value], Value]] = {
    "exp": lambda x: arb(x).exp(),
    "log": _log,
    "sqrt": _sqrt,
    "abs": abs,
    "floor": _floor,
    "ceiling": lambda x: -_floor(-x),
    "gamma": _gamma,
    "sin": lambda x: arb(x).sin(),
    "cos": lambda x: arb(x).cos(),
    "tan": lambda x: arb(x).tan(),
    "phi": lambda x: arb(-x * x / 2).exp() / (2 * arb.pi()).sqrt(),
    "Phi": lambda x: (-x / arb(2).sqrt()).erfc() / 2,
}
# What is zero where the function bends, jumps or ends.
_SWITCHES = {
    **dict.fromkeys(("log", "sqrt", "abs"), _itself),
    **dict.fromkeys(("floor", "ceiling"), _zero_at_whole_numbers),
}


@cache
def _context(bits: int) -> Any:
    context = MPContext()
    context.prec = bits + 20
    return context


def _by_mpmath(op: str, args: list[Value], bits: int) -> arb | None:
    mp = _context(bits)
    exact = [mp.mpf(tuple(map(int, arb(x).mid().man_exp()))) for x in args]
    try:
        result = mp.convert(RECORDS[op].precisely(mp, *exact))
    except (OutOfReach, NoConvergence, ArithmeticError, ValueError):
        raise Unsure from None
    if mp.isnan(result) or mp.isinf(result) or abs(mp.im(result)) > abs(result) * 2**-40:
        return None
    negative, mantissa, exponent, _ = mp.re(result)._mpf_
    return arb((int(-mantissa if negative else mantissa), int(exponent)))


@lru_cache(maxsize=1024)
def _domain(term: Term) -> list[Term]:
    return RECORDS[term.op].domain(*term.args)


def _far_gamma_tail(op: str, a: Value, x: Value) -> arb:
    """Beyond mpmath's reach, the upper tail is x^(a - 1)*exp(-x) to within a known share."""
    a, x = arb(a), arb(x)
    upper = ((a - 1) * x.log() - x).exp() * widened(ONE, 2 * abs(a - 1) / x)
    part = upper if op in ("uppergamma", "gammaincc") else a.gamma() - upper
    return part / a.gamma() if op.startswith("gammainc") else part


def _recorded(term: Term, frame: Frame, args: list[Value]) -> Value:
    if not all(map(frame.value, _domain(term))):
        raise NoValue
    if term.op in _GAMMA_TAILS and args[1] > 2 ** _GAMMA_TAILS[term.op] + 4 * abs(args[0]):
        return _far_gamma_tail(term.op, *args)
    if any(size(x) > _HUGE or 0 < size(x) < 1 / _HUGE for x in args):
        raise Unsure
    bits, error = min(ctx.prec, _MOST_BITS), arb(0)
    # mpmath rounds what it is given, which near the edge of a domain can move the result far.
    args = [widened(x, size(x) / 2 ** (bits + 10)) if arb(x).bits() > bits else x for x in args]
    frame.run.spend(_MPMATH_STEPS * _DEARER.get(term.op, 1))
    if (value := _by_mpmath(term.op, args, bits)) is None:
        raise NoValue if all(radius(x) == 0 for x in args) else Unsure
    for position, x in enumerate(args):
        for end in (arb(x).lower(), arb(x).upper()) if radius(x) > 0 else ():
            moved = _by_mpmath(term.op, [*args[:position], end, *args[position + 1 :]], bits)
            if moved is None or radius(x) > 1e-3 * (1 + size(x)):
                raise Unsure
            error += size(moved - value)
    return widened(value, error + size(value) / 2 ** (bits - 20))


def _function(term: Term, frame: Frame) -> Value:
    args = [finite(frame.value(arg)) for arg in term.args]
    if term.op in ("floor", "ceiling"):
        frame.run.floors[id(term)] = args[0]
        if id(term) in frame.run.blurred:
            return widened(args[0] + fmpq(1 if term.op == "ceiling" else -1, 2), fmpq(1, 2))
    if term.op in _SWITCHES:
        frame.switch(term, _SWITCHES[term.op](*args))
    frame.run.oscillates |= term.op in OSCILLATING
    return finite(_OWN[term.op](*args) if term.op in _OWN else _recorded(term, frame, args))


FUNCTIONS: dict[str, Operator] = dict.fromkeys(RECORDS, _function)
