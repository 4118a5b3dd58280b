"""Sums by adding, products by multiplying, and recursions step by step."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import accumulate

from flint import arb, fmpq

from actuproof.symbolic.terms.term import Term

from ..frames import Frame, Run, Switches
from ..numbers import (
    ONE,
    ZERO,
    NoValue,
    Unsure,
    Value,
    is_infinite,
    radius,
    shortened,
    size,
    whole,
    widened,
)
from ..ranges import Values, added, changed_sign, keep_steady, scaled
from .divergence import diverges
from .tails import extrapolated, fades, switch_ahead

Terms = Callable[[Value, Switches], Values]
_PATIENT = 4_096  # terms, enough for a perpetuity at 1%
_LONGEST, _NEGLIGIBLE = 3_000, 1e-14


def _whole(x: Value) -> int:
    if (count := whole(x)) is None:
        raise NoValue
    return count


def _between(first: int, last: int) -> list[fmpq]:
    if last - first > _LONGEST:
        raise Unsure
    return [fmpq(k) for k in range(first, last + 1)]


def _refuse_divergence(f: Terms, run: Run) -> None:
    def masses(k: Value, switches: Switches) -> Values:
        """Those of terms with one sign, and then some that diverge unless the terms tend to 0."""
        pairs = list(zip(f(k, switches), f(k + 1, {}), strict=True))
        steady = (k * a if abs(b - a) < abs(a) / 1000 else ZERO for a, b in pairs)
        return *steady, *((abs(a) + abs(b)) / arb(k).log() for a, b in pairs)

    with suppress(Unsure):
        if diverges(masses, run, endless=True):
            run.firm += 1
            raise NoValue


def _nothing_later(f: Terms, count: int, last: Switches, threshold: Value, run: Run) -> bool:
    """Whether terms far ahead take the same branches, and are below the threshold."""
    for k in (2 * count, 8 * count + 1, 10**3 * count, 10**9):
        switches: Switches = {}
        try:
            weight = k * sum(map(size, f(k, switches)))
        except Unsure:
            return not run.careful
        if changed_sign(last, switches) or weight > threshold:
            return False
    return True


def _far_pairs(f: Terms, k: int, last: Switches) -> Iterator[tuple[int, Values, Values]]:
    """Neighbouring terms from the kth on, at first only a few per cent apart."""
    while k < 2**64:
        switches: Switches = {}
        try:
            yield k, f(k, switches), f(k + 1, {})
        except Unsure:
            if k < 10**9:
                raise
            return
        if switch_ahead(last, switches):
            raise Unsure
        k = k * 103 // 100 if k < 50_000 else 2 * k


def _is_whole_story(f: Terms, count: int, last: Switches, small: Value, *, ended: bool) -> bool:
    """Whether far terms hide neither a second peak nor a part that falls more slowly.

    Unless the series has `ended`, it is extrapolated, for which pairs must fall like 1/k^2.
    """
    pairs = _far_pairs(f, count, last)
    if ended:
        return fades((k * sum(map(abs, (*a, *b))) for k, a, b in pairs), 2 * small)
    first, *later = (k * k * sum(map(abs, added((a, b)))) for k, a, b in pairs)
    return not any(mass > 2 * size(first) for mass in later)


def series(
    f: Terms, run: Run, outer: Switches, *, must_end: bool = False, patient: bool = False
) -> Values:
    """f(0) + f(1) + ..., extrapolated unless its terms `must_end` by becoming negligible."""
    run.estimates += 1
    rows: list[Values] = []
    switches: list[Switches] = []
    total = arb(0)
    usual = 1024 if run.careful or run.thorough else 256
    for k in range(_PATIENT if run.thorough and patient else usual):
        switches.append({})
        rows.append(f(k, switches[-1]))
        total += sum(map(size, rows[-1]))
        if k % 8 == 7 and k > 250 * run.careful:
            recent = sum(size(term) for row in rows[-4:] for term in row)
            small = size(_NEGLIGIBLE * total)
            if k * recent <= small and _nothing_later(f, k, switches[-1], small, run):
                if run.careful and not _is_whole_story(f, k, switches[-1], small, ended=True):
                    raise Unsure
                keep_steady(switches[:3], outer)
                return tuple(widened(part, 100 * small + 2**-400) for part in added(rows))
    run.cramped = True
    if must_end:
        raise Unsure
    if not run.oscillates:
        _refuse_divergence(f, run)
    early = switches[len(rows) // 5]
    if switch_ahead(early, switches[-1]) or not _nothing_later(f, len(rows), early, total, run):
        raise Unsure
    if run.careful and not _is_whole_story(f, len(rows), switches[-1], total, ended=False):
        raise Unsure
    # Partial sums of an even length have an expansion in 1/length, if the signs alternate too.
    lengths = [len(rows) * k // 8 for k in range(2, 9)]
    running = [list(accumulate(map(arb, column))) for column in zip(*rows, strict=True)]
    steps = [fmpq(1, n) for n in lengths]
    totals = tuple(extrapolated(steps, [sums[n - 1] for n in lengths]) for sums in running)
    if not all(radius(part) < 1e-8 * total for part in totals):
        raise Unsure
    return totals


def _long_sum(f: Terms, last: int, run: Run) -> Value:
    """f(0) + ... + f(last), too long to add up, if all but its first terms are negligible."""
    late = sum(size(f(k, {})[0]) for k in (last // 2, last - 1, last))
    if not last * late <= _NEGLIGIBLE * sum(size(f(k, {})[0]) for k in range(8)):
        raise Unsure
    value = series(lambda k, seen: f(min(k, last), seen), run, {}, must_end=True)[0]
    return widened(value, last * late)


def total(term: Term, frame: Frame) -> Value:
    body, index, lower, upper = term.args
    low, high = frame.value(lower), frame.value(upper)

    def summand(start: int, direction: int, k: Value, switches: Switches) -> Values:
        return (frame.inner({index: fmpq(start) + direction * k}, switches).value(body),)

    def onwards(start: int, direction: int) -> Value:
        return series(partial(summand, start, direction), frame.run, frame.switches, patient=True)[
            0
        ]

    if not is_infinite(low) and not is_infinite(high):
        first, last = _whole(low), _whole(high)
        if last - first > 2 * _LONGEST and (frame.run.careful or frame.run.thorough):
            return _long_sum(partial(summand, first, 1), last - first, frame.run)
        frame.run.cramped |= last - first > 2 * _LONGEST
        places = _between(first, last)
        return shortened(sum((frame.inner({index: k}).value(body) for k in places), ZERO))
    if not low < high:
        raise Unsure
    if is_infinite(low) and is_infinite(high):
        return onwards(0, 1) + onwards(-1, -1)
    return onwards(_whole(high), -1) if is_infinite(low) else onwards(_whole(low), 1)


def product(term: Term, frame: Frame) -> Value:
    body, index, *ends = term.args
    result: Values = (ONE,)
    for k in _between(*(_whole(frame.value(end)) for end in ends)):
        result = scaled(frame.inner({index: k}).value(body), result)
    return shortened(result[0])


def recursion(term: Term, frame: Frame) -> Value:
    step, index, previous, start, count = term.args
    value, steps = frame.value(start), _whole(frame.value(count))
    if steps < 0:
        raise NoValue
    for k in _between(1, steps):
        value = shortened(frame.inner({index: k, previous: value}).value(step))
    return value
