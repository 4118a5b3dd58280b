"""Limits from values close by, and derivatives from difference quotients."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial, reduce
from itertools import combinations, product

from flint import arb, ctx, fmpq

from actuproof.symbolic.catalogue.laws import LAWS
from actuproof.symbolic.terms.term import Term

from ..declarations import conjuncts, nodes_of
from ..frames import Frame, Run, Switches
from ..functions import OSCILLATING
from ..numbers import (
    ONE,
    ZERO,
    NoValue,
    Unsure,
    Value,
    finite,
    is_infinite,
    radius,
    sign,
    size,
    widened,
)
from .divergence import BEYOND_BITS, diverges, tolerance
from .tails import extrapolated, persists, rationally_extrapolated, switch_ahead

Approach = Callable[[Value, Switches], Value]  # the value at the nth place, given 1/n

# With these a formula may differ between whole and other places, or have values only at some.
_STEPPING = {"floor", "ceiling", "integer", "sum", "product", "recur"}
_STEPPING |= {name for name, law in LAWS.items() if law.kind == "discrete"}
_MANY_PERIODS = 2**4 * 3**2 * 5**3 * 7  # a whole number of them for sin(t/3) and sin(0.35*t) too


class _Closed(Exception):
    """The formula has no values on this side."""


def _beyond(f: Approach, run: Run) -> arb:
    """On a second look, the value vastly closer to the place. It may be any number."""
    with suppress(NoValue, Unsure):
        if run.careful:
            return arb(finite(f(arb((1, -BEYOND_BITS)), {})))
    return arb("nan")


def _from_far_terms(f: Approach, run: Run) -> Value:
    reaches = [fmpq(2) ** (ctx.prec // share) for share in (16, 8, 4)]
    try:
        last = arb(finite(f(1 / reaches[-1], {})))
    except NoValue:
        raise _Closed from None
    first, second = (arb(f(1 / reach, {})) for reach in reaches[:2])
    early, late = arb(second - first), arb(last - second)
    if abs(late) > 1 and (persists(2 * early, late) or abs(last) > abs(second) ** 1.5 > 2**10):
        if run.careful and not diverges(lambda r, seen: (f(1 / r, seen),), run, endless=True):
            raise Unsure
        raise Unsure if size(_beyond(f, run)) < abs(last) else NoValue
    # An odd number too, or (-1)^n would seem to settle.
    sway = f(1 / (reaches[-1] + 1), {}) - last
    if abs(sway) > 1e-6 and persists(f(1 / (reaches[1] + 1), {}) - second, sway):
        raise NoValue
    # Three values of an oscillating formula can seem to settle by chance.
    settling = 0 if run.oscillates and run.careful else size(early) / 16
    clear = late.abs_lower() + arb(sway).abs_lower()
    late = size(late) + size(sway)
    if not late <= settling + 1e-8 * (1 + size(last)):
        raise Unsure
    # However small, a change that does not shrink may be the start of a large one.
    shrinks = clear <= size(early) / 16
    if run.careful and not (shrinks and clear <= settling + tolerance() * (1 + size(last))):
        raise Unsure
    return widened(last, 2 * late + 2**-400)


def _drifts(values: list[Value]) -> bool:
    """Whether the last three values, at 64, 80 and 96, settle more slowly than 1/n does."""
    return bool(25 * abs(values[-1] - values[-2]) > 18 * abs(values[-2] - values[-3]))


def _from_first_terms(f: Approach, run: Run) -> Value:
    """For a sum too long to add, or a formula too noisy close to the place."""
    counts = (16, 24, 32, 40, 48, 64, 80, 96) if run.careful else (4, 5, 6, 8, 10, 12)
    steps = [fmpq(1, count) for count in counts]
    switches: list[Switches] = [{} for _ in steps]
    with suppress(NoValue):
        values = list(map(f, steps, switches))
        guesses = [extrapolated(steps, values)]
        if not run.careful:
            roots = [arb(step).sqrt() for step in steps]
            guesses += [extrapolated(roots, values), rationally_extrapolated(counts, values)]
        value = min(filter(arb.is_finite, guesses), key=radius, default=guesses[0])
        tight = radius(value) < (1e-7 if run.careful else 1e-2) * (1 + size(value))
        if tight and not (
            run.careful and (_drifts(values) or switch_ahead(switches[-2], switches[-1]))
        ):
            return value
    raise Unsure


def _sequences(body: Term, *, whole: bool) -> list[tuple[Value, Value]]:
    """Periods and offsets. Along period*n + offset, what has that period is constant."""
    ops = {node.op for node in nodes_of(body)}
    sequences = [(ONE, ZERO)]
    if not whole and not ops.isdisjoint((*_STEPPING, *OSCILLATING)):
        sequences += [(ONE, fmpq(1, 2)), (ONE, fmpq(7, 23))]
    if not whole and not ops.isdisjoint(OSCILLATING):
        sequences += [(2 * _MANY_PERIODS * arb.pi(), fmpq(k, 7)) for k in (3, 8, 19)]
    return sequences


def _along(f: Approach, run: Run) -> Value:
    try:
        value = _from_far_terms(f, run)
    except Unsure:
        if run.oscillates and run.careful:
            raise
        value = _from_first_terms(f, run)
    if abs(value - _beyond(f, run)) > 0:
        raise Unsure
    return value


def limit(term: Term, frame: Frame) -> Value:
    """All sequences on which the formula has values must lead to one value."""
    body, variable, place = term.args[:3]
    conditions = conjuncts(term.args[3])
    within = [part for part in conditions if part.op != "integer"]
    at, found, unsure = frame.value(place), [], False
    frame.run.estimates += 1

    def approach(side: int, period: Value, offset: Value, step: Value, seen: Switches) -> Value:
        reach = side * (period / step + offset)
        inner = frame.inner({variable: reach if is_infinite(at) else at + 1 / reach})
        if not all(map(inner.value, within)):
            raise NoValue
        inner.switches = seen
        return inner.value(body)

    # A finite place is approached through all real numbers, whatever the variable.
    sequences = _sequences(body, whole=is_infinite(at) and within != conditions)
    for side, sequence in product([sign(at)] if is_infinite(at) else [1, -1], sequences):
        try:
            found.append(_along(partial(approach, side, *sequence), frame.run))
        except _Closed:
            continue
        except Unsure:
            unsure |= sequence is sequences[0] or not found
    if not all(a.overlaps(b) for a, b in combinations(found, 2)) or not (found or unsure):
        raise NoValue
    if unsure:
        raise Unsure
    return reduce(arb.union, found)


def derivative(term: Term, frame: Frame) -> Value:
    body, variable, place = term.args[:3]
    at = finite(frame.value(place))
    frame.run.estimates += 1
    here = frame.inner({variable: at}).value(body)
    # The step balances the error of the quotient against the noise in the values.
    noise = radius(here) / (size(here) + 1e-6) + arb(2) ** -ctx.prec
    if not noise < 1e-6:
        raise Unsure
    bits = min(int(-float(noise.log()) * 0.48), ctx.prec // 4)
    step, tiny = fmpq(1, 2**bits), bits >= 30
    sides = []
    for side in (step, -step):
        with suppress(NoValue):
            places = (side, 2 * side)
            sides.append(
                [(frame.inner({variable: at + h}, {}).value(body) - here) / h for h in places]
            )
            open_side = side
    if not sides:
        raise Unsure
    near, far = (arb(sum(column)) / len(sides) for column in zip(*sides, strict=True))
    near_jump, far_jump = (arb(a - b) for a, b in zip(sides[0], sides[-1], strict=True))
    steep = abs(near) > 2 ** (bits // 4) and abs(near) > 1.2 * abs(far)
    if tiny and (steep or persists(far_jump, near_jump, 2 ** (-bits / 2))):
        raise NoValue
    # The one-sided quotients of a smooth formula differ in proportion to the step.
    error = size(near - far) + size(2 * near_jump - far_jump)
    if not error < 2 ** (-bits / 4) * (1 + size(near)):
        raise Unsure
    if frame.run.careful and len(sides) == 1:
        # At the edge of a domain, the quotients of x^1.01 settle too slowly for that error.
        farther = (frame.inner({variable: at + 4 * open_side}, {}).value(body) - here) / 4
        if 1.15 * abs(near - far) > abs(far - farther / open_side):
            raise Unsure
    return widened(near, (16 if frame.run.careful else 1) * error + arb(step) ** 2)
