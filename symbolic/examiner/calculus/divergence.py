"""Tell that an integral or a series diverges, from the mass that lies far out or close to a pole.

The mass at a reach r is what lies between r and a fixed multiple of it; near a pole, r is one over
the distance. The total is infinite if the mass falls no faster than 1/log(r).
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import TypeAlias

from flint import arb, ctx, fmpq

from ..frames import Run, Switches
from ..numbers import NoValue, Unsure, Value, finite, size

Masses: TypeAlias = Callable[[Value, Switches], Sequence[Value]]

# So far out, a rise that ends, such as that of log(x)^5/x^0.001, has ended.
BEYOND_BITS = 2**60
_SMOOTH = ("div", "pow", "log", "sqrt", "floor", "ceiling")


def tolerance() -> arb:
    """On a second look, less than any change that a claim's constants can make."""
    return arb(2) ** -(ctx.prec // 10)


def _no_less(later: Value, earlier: Value) -> bool:
    return bool(later > earlier * (1 - tolerance()))


def _bend(first: arb, middle: arb, last: arb) -> arb:
    """The p for which masses at r, r^(5/4) and r^(3/2) are r^c*log(r)^p."""
    return (first * last / middle**2).log() / (arb(24) / 25).log()


def _is_power(first: arb, middle: arb, last: arb) -> bool:
    """Whether the masses are r^c*log(r)^p with c >= 0 and a whole p >= -1."""
    bend = _bend(first, middle, last)
    p = (bend + 0.5).mid().floor()
    return bool(p > -2 and abs(bend - p) < 100 * tolerance()) and _no_less(last, first * 1.5**p)


def _keeps_rising(reaches: list[fmpq], masses: list[arb]) -> bool:
    """With nothing known beyond, the masses must follow a law that never turns."""
    logs = [mass.log() for mass in masses]
    if (is_power := _is_power(*masses)) or not logs[0] > 1000:
        return is_power
    rates = [log / reach for log, reach in zip(logs, reaches, strict=True)]
    return _is_power(*logs) or all(map(_no_less, rates[1:], rates))


def _falls_short(masses: list[arb], at_power: Callable[[int], arb]) -> bool:
    """Whether the mass at a high power of r is less than the three near ones lead one to expect."""
    if _is_power(*masses):
        p = (_bend(*masses) + 0.5).mid().floor()
        growth = (masses[2] / masses[0] / 1.5**p) ** 2
        for n in (3, 8, 24, 2**7, 2**10, 2**20):
            with suppress(NoValue, Unsure):
                if 2 * abs(at_power(n)) < masses[0] * growth ** (n - 1) * n**p:
                    return True
    return False


def _lasts(near: arb, far: arb, beyond: arb, farthest: arb) -> bool:
    """Whether the mass, as a power of log(r), has an exponent that stays at -1 or above."""
    early, late = (far / near).log() / arb(1.5).log(), (farthest / beyond).log() / arb(2).log()
    return bool(late > -1 - tolerance() and late > early.min(1) - 0.02)


def _branch_ahead(before: Switches, after: Switches, run: Run) -> bool:
    """Whether a comparison is creeping towards its turn, as log(log(x)) < 50 does."""
    keys = (key for key in before if key in after and run.op_of(key) not in _SMOOTH)
    pairs = ((arb(before[key][-1]), arb(after[key][-1])) for key in keys)
    return any(a * b < 0 or abs(a) / 1000 < abs(b) < abs(a) * (1 - 1e-6) for a, b in pairs)


def _diverges_from(bits: int, masses: Masses, run: Run, endless: bool) -> bool:
    def at(reach: Value, switches: Switches) -> list[arb]:
        return [arb(finite(mass)) for mass in masses(reach, switches)]

    reaches = [fmpq(2) ** (bits * quarters // 4) for quarters in (4, 5, 6)]
    before: Switches = {}
    after: Switches = {}
    near = at(reaches[0], before)
    if endless and all(size(mass) < 1 / reaches[0] ** 2 for mass in near):
        return False
    pairs = list(zip(near, far := at(reaches[2], after), strict=True))
    suspects = [i for i, (a, b) in enumerate(pairs) if a * b > 0 and 1.6 * abs(b) > abs(a)]
    if not suspects and any(b.contains(0) and size(b) > size(a) for a, b in pairs):
        raise Unsure
    if not suspects or _branch_ahead(before, after, run):
        return False
    if endless:
        with suppress(NoValue, Unsure):
            beyond, farthest = (at(arb((1, k * BEYOND_BITS)), {}) for k in (1, 2))
            if any(_lasts(near[i], far[i], beyond[i], farthest[i]) for i in suspects):
                return True
            suspects = [i for i in suspects if beyond[i].contains(0) and size(beyond[i]) > 1]
    rows = near, at(reaches[1], {}) if suspects else [], far

    def rises(i: int) -> bool:
        own = [abs(row[i]) for row in rows]
        return _keeps_rising(reaches, own) and not (
            run.careful and _falls_short(own, lambda n: at(arb((1, n * bits)), {})[i])
        )

    return any(map(rises, suspects))


def diverges(masses: Masses, run: Run, *, endless: bool) -> bool:
    """Whether one of several totals does. Only 0 and infinity can be approached `endless`ly."""
    run.spend(10)
    try:
        return _diverges_from(ctx.prec // 4, masses, run, endless)
    except Unsure:  # the exponential of a high power needs more digits than there are
        return _diverges_from(ctx.prec // 8, masses, run, endless)


def explodes(masses: Masses) -> bool:
    """Whether the first mass grows like exp(exp(r)), and so overflows long before r is large."""

    def log(reach: fmpq) -> arb:
        return abs(arb(finite(masses(reach, {})[0]))).log()

    for reach in (fmpq(2) ** k for k in range(3, 15)):
        if (first := log(reach)) > 2 ** (ctx.prec // 3):
            middle, last = (log(reach * fmpq(k, 100)) for k in (101, 102))
            return bool(middle > first) and _no_less(last / middle, middle / first)
    return False
