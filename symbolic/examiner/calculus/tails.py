"""Judge a sequence by its far terms, or extrapolate it from its first."""

from collections.abc import Iterable, Sequence

from flint import arb, ctx

from ..frames import Switches
from ..numbers import Value, size, widened


def persists(near: Value, far: Value, within: float = 1e-9) -> bool:
    """Whether a quantity is constant, or grows like a power, between two far places.

    Slower growth proves nothing: log(x)^5/x^0.001 rises for a long time, and tends to 0.
    """
    if not near * far > 0:
        return False
    ratio = arb(far) / near
    return bool(abs(ratio - 1) < within or ratio > 2 ** (ctx.prec // 16))


def fades(masses: Iterable[Value], negligible: Value) -> bool:
    """Whether masses ever farther out stay negligible, and never rise towards a second peak."""
    bound = negligible
    for mass in masses:
        if abs(mass) > bound:
            return False
        bound = min(size(mass) * (1 + 1e-6), size(negligible))
    return True


def switch_ahead(before: Switches, after: Switches) -> bool:
    """Whether the formula is heading for a change of branch, which extrapolation cannot see."""
    pairs = ((gaps[-1], after[key][-1]) for key, gaps in before.items() if key in after)
    return any(abs(b) < abs(a) or a * b < 0 for a, b in pairs)


def extrapolated(steps: Sequence[Value], values: Sequence[Value]) -> arb:
    """The value at step 0 of the polynomial through the samples, by Neville's scheme."""
    column = list(map(arb, values))
    last = [column[-1]]
    for order in range(1, len(values)):
        column = [
            (steps[i] * column[i + 1] - steps[i + order] * column[i])
            / (steps[i] - steps[i + order])
            for i in range(len(column) - 1)
        ]
        last.append(column[-1])
    return widened(last[-1], 8 * abs(last[-1] - last[-2]) + abs(last[-2] - last[-3]) + 2**-120)


def rationally_extrapolated(places: Sequence[int], values: Sequence[Value]) -> arb:
    """The value at infinity of a ratio of polynomials through the samples, by Wynn's scheme."""
    before, column = [arb(0)] * len(values), list(map(arb, values))
    best = arb("nan")
    for order in range(1, len(values) - 1):
        gaps = range(len(column) - 1)
        rises = ((places[i + order] - places[i]) / (column[i + 1] - column[i]) for i in gaps)
        before, column = column, [rise + before[i + 1] for i, rise in enumerate(rises)]
        if order % 2 == 0 and (column[-1] - column[-2]).is_finite():
            best = widened(column[-1], 8 * abs(column[-1] - column[-2]) + 2**-120)
    return best
