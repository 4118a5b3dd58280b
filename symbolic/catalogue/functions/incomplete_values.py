"""The incomplete gamma and beta functions and their inverses, in Arb and, apart, in mpmath."""

from collections.abc import Callable
from typing import Any

from flint import arb, ctx

from .record import OutOfReach

_LARGE_SHAPE = 200  # beyond it Arb's own incomplete gamma is slow and keeps few digits
_MOST_TERMS = 400_000
_MOST_STEPS, _FEW_STEPS = 2_000, 60
_MOST_QUANTILE_BITS = 2_500  # beyond them a beta quantile takes minutes, so it is not settled
_LEAST_MP_SHAPE = 2**-20  # below it a quantile's logarithm is huge, and mpmath slow


def arb_gamma_tail(a: Any, x: Any, *, upper: bool) -> arb:
    a, x = arb(a), arb(x)
    if not (a > _LARGE_SHAPE and x > 0):
        return (x.gamma_upper if upper else x.gamma_lower)(a, regularized=1)
    front = (a * x.log() - x - a.lgamma()).exp()
    if x > a and (tail := _arb_series(lambda k: (a - k) / x, lambda k: a - k > 0)).is_finite():
        return front * tail / x if upper else 1 - front * tail / x
    head = front * _arb_series(lambda k: x / (a + k), lambda _: True) / a
    return 1 - head if upper else head


def _arb_series(ratio: Callable[[int], arb], goes_on: Callable[[int], bool]) -> arb:
    """1 + r(1) + r(1) r(2) + ...: the ratios fall, so a geometric series bounds the rest."""
    part = total = arb(1)
    small = arb(2) ** -ctx.prec
    if goes_on(_MOST_TERMS) and not ratio(_MOST_TERMS) ** _MOST_TERMS < small * _MOST_TERMS:
        return arb.nan()  # the last term allowed would still count
    for k in range(1, _MOST_TERMS):
        if not goes_on(k):
            break
        part *= (step := ratio(k))
        if step < 1 and part < total * small:
            return total + arb(0).union(part / (1 - step))
        total += part
    return arb.nan()


def arb_beta_share(a: Any, b: Any, x: Any) -> arb:
    if x == 0 or x == 1:
        return arb(x)
    a, b, rest = arb(a), arb(b), arb(1 - x)
    if rest * (a + b + 2) < arb(2) ** -10:  # so close to 1, Arb can take minutes
        return 1 - rest.beta_lower(b, a, regularized=True)
    return arb(x).beta_lower(a, b, regularized=True)


def _newton(
    share: Any, slope: Any, log: Any, start: Any, p: Any, small: Any, most: int = _MOST_STEPS
) -> Any:
    """Where share(t) = p. Its logarithm is concave, so Newton's method converges from anywhere."""
    t = start
    for _ in range(most):
        value = share(t)
        step = log(value / p) * value / slope(t)
        t -= step
        if not abs(step) > small * (1 + abs(t)):
            break
    return t


def _arb_inverse(share: Any, slope: Any, start: arb, p: Any, most: int = _MOST_STEPS) -> arb:
    """A ball at whose ends the rising `share` is seen to lie on either side of p."""

    def rough(function: Any) -> Any:
        return lambda t: function(t.mid()).mid()

    p, small = arb(p), arb(2) ** (-ctx.prec * 2 // 3)
    t = _newton(rough(share), rough(slope), arb.log, start.mid(), p.mid(), small, most).mid()
    for eighths in range(7, 1, -1):
        reach = arb(2) ** (-ctx.prec * eighths // 8) * (1 + abs(t))
        below, above = (t - reach).mid(), (t + reach).mid()
        if share(below) < p < share(above):
            return below.union(above)
    return arb.nan()


def arb_gamma_quantile(a: Any, p: Any) -> arb:
    a = arb(a)
    quantile = _arb_inverse(
        lambda t: arb_gamma_tail(a, t.exp(), upper=False),
        lambda t: (a * t - t.exp() - a.lgamma()).exp(),
        a.log(),
        p,
    ).exp()
    if quantile.is_finite() or not a > _LARGE_SHAPE:
        return quantile
    # Chernoff's bounds on the two tails, which are close enough where the shape is huge.
    below, above = -arb(p).log(), -arb(1 - p).log()
    return (a - (2 * a * below).abs_upper().sqrt()).union(
        a + (2 * a * above).abs_upper().sqrt() + above
    )


def arb_beta_quantile(a: Any, b: Any, p: Any) -> arb:
    """In the nearer tail, where Newton's method is quick."""
    if ctx.prec > _MOST_QUANTILE_BITS:
        return arb.nan()
    odds = -_arb_log_odds(b, a, 1 - p) if 2 * p > 1 else _arb_log_odds(a, b, p)
    return 1 / (1 + (-odds).exp())


def _arb_log_odds(a: Any, b: Any, p: Any) -> arb:
    a, b = arb(a), arb(b)
    scale = (a + b).lgamma() - a.lgamma() - b.lgamma()

    def share(t: arb) -> arb:
        if t > 30:  # 1 - x is at hand, though x may round to 1
            return 1 - arb_beta_share(b, a, 1 / (1 + t.exp()))
        return arb_beta_share(a, b, 1 / (1 + (-t).exp()))

    def slope(t: arb) -> arb:
        return (scale + a * t - (a + b) * t.exp().log1p()).exp()

    return _arb_inverse(share, slope, (a / b).log(), p, _FEW_STEPS)


def _fraction(mp: Any, first: Any, parts: Callable[[int], tuple[Any, Any]]) -> Any:
    """first + a(1)/(b(1) + a(2)/(b(2) + ...)), by Lentz's method."""
    value, ahead, behind = first, first, mp.zero
    for k in range(1, _MOST_TERMS // 20):
        top, bottom = parts(k)
        if not (behind := bottom + top * behind) or not (ahead := bottom + top / ahead):
            break
        behind = 1 / behind
        value *= ahead * behind
        if abs(ahead * behind - 1) < mp.ldexp(1, 8 - mp.prec):
            return value
    raise OutOfReach


def _spare(mp: Any, *values: Any) -> int:
    """Bits for the large logarithms that cancel, and for 1 less a share at a tiny shape."""
    return 40 + sum(abs(mp.mag(value)) for value in values)


def mp_gamma_tail(mp: Any, a: Any, x: Any, *, upper: bool) -> Any:
    if not x:
        return mp.mpf(upper)
    with mp.extraprec(_spare(mp, a, x + 1)):
        front = mp.exp(a * mp.log(x) - x - mp.loggamma(a))
        if x > a + 3 * mp.sqrt(a) + 20:
            tail = front / _fraction(mp, x + 1 - a, lambda k: (k * (a - k), x + 2 * k + 1 - a))
            return tail if upper else 1 - tail
        with mp.extraprec(40):
            head = mp.exp(a * mp.log(x) - x - mp.loggamma(a + 1))
            head *= _mp_series(mp, lambda k: x / (a + k))
            return 1 - head if upper else head


def _mp_series(mp: Any, ratio: Callable[[int], Any]) -> Any:
    part = total = mp.one
    most = _MOST_TERMS // 10
    if ratio(most) ** most > mp.ldexp(most, -mp.prec):
        raise OutOfReach
    for k in range(1, most):
        part *= ratio(k)
        total += part
        if abs(part) < mp.ldexp(abs(total), -mp.prec):
            return total
    raise OutOfReach


def mp_lower_beta(mp: Any, a: Any, b: Any, x: Any) -> Any:
    """By the continued fraction in DLMF 8.17.22."""

    def parts(k: int) -> tuple[Any, Any]:
        m = k // 2
        top = -(a + m) * (a + b + m) if k % 2 else m * (b - m)
        return top * x / ((a + k - 1) * (a + k)), 1

    with mp.extraprec(_spare(mp, a, 1 + abs(b))):
        return x**a * (1 - x) ** b / (a * _fraction(mp, mp.one, parts)) if x else mp.zero


def mp_beta_share(mp: Any, a: Any, b: Any, x: Any, rest: Any = None) -> Any:
    """`rest` is 1 - x, where that is better known than x."""
    with mp.extraprec(_spare(mp, a, b)):
        rest, whole = 1 - x if rest is None else rest, mp.beta(a, b)
        if x * (a + b + 2) < a + 1:
            return mp_lower_beta(mp, a, b, x) / whole
        return 1 - mp_lower_beta(mp, b, a, rest) / whole


def _mp_inverse(mp: Any, share: Any, slope: Any, start: Any, p: Any) -> Any:
    small = mp.ldexp(1, -mp.prec)
    with mp.extraprec(60 - mp.mag(1 - p)):
        with mp.workprec(100 - mp.mag(1 - p)):
            start = _newton(share, slope, mp.log, start, p, mp.ldexp(1, -30), _FEW_STEPS)
        # Each step squares the error.
        t = _newton(share, slope, mp.log, start, p, mp.sqrt(small) / 2**20, _FEW_STEPS // 4)
        if abs(share(t) - p) > mp.sqrt(small) * min(p, 1 - p):
            raise OutOfReach
        return t


def mp_gamma_quantile(mp: Any, a: Any, p: Any) -> Any:
    if a < _LEAST_MP_SHAPE:
        raise OutOfReach
    with mp.extraprec(_spare(mp, a)):
        place = _mp_inverse(
            mp,
            lambda t: mp_gamma_tail(mp, a, mp.exp(t), upper=False),
            lambda t: mp.exp(a * t - mp.exp(t) - mp.loggamma(a)),
            mp.log(a),
            p,
        )
        return mp.exp(place)


def mp_beta_quantile(mp: Any, a: Any, b: Any, p: Any) -> Any:
    if min(a, b) < _LEAST_MP_SHAPE:
        raise OutOfReach
    with mp.extraprec(_spare(mp, a, b)):
        a, b, p, side = (b, a, 1 - p, -1) if 2 * p > 1 else (a, b, p, 1)
        place = _mp_inverse(
            mp,
            lambda t: mp_beta_share(mp, a, b, mp.sigmoid(t), mp.sigmoid(-t)),
            lambda t: mp.sigmoid(t) ** a * mp.sigmoid(-t) ** b / mp.beta(a, b),
            mp.log(a / b),
            p,
        )
        return mp.sigmoid(side * place)
