"""The incomplete gamma and beta functions: Arb against mpmath, and both against SciPy."""

import mpmath
import pytest
from flint import arb
from scipy import special

from actuproof.symbolic.analysis.enclosure import precision
from actuproof.symbolic.catalogue.functions import FUNCTIONS

GAMMA = [(0.3, 1e-200), (2.5, 3.0), (1e-8, 30.0), (30.0, 600.0), (250.5, 90.0), (1e5, 1.006e5)]
BETA = [(2.5, 1.5, 0.3), (0.3, 1e6, 2e-5), (1e6, 1e6, 0.495), (1e-3, 1e-3, 1 - 2**-50)]
POINTS = {
    "gammainc": GAMMA,
    "gammaincc": GAMMA,
    "betainc": [*BETA, (2.5, 1.0, 1 - 1e-12)],
    "beta": [(0.3, 1e5), (150.0, 200.5)],
    "gammaincinv": [(2.5, 0.995), (0.05, 1e-12), (400.0, 1e-300), (0.3, 1 - 2**-52)],
    "betaincinv": [(2.5, 1.5, 0.995), (0.3, 1e5, 1e-20), (400.0, 700.0, 0.01), (3.0, 0.05, 0.9)],
}


def both(name, point):
    mp = mpmath.mp.clone()
    mp.prec = 100
    with precision(200):
        ball = FUNCTIONS[name].arb(*map(arb, point))
    assert ball.rel_accuracy_bits() > 60
    return float(ball), float(FUNCTIONS[name].precisely(mp, *map(mp.mpf, point)))


@pytest.mark.parametrize(("name", "point"), [(n, p) for n, each in POINTS.items() for p in each])
def test_three_evaluations_agree(name, point):
    ball, precise = both(name, point)
    assert ball == pytest.approx(precise, rel=1e-15, abs=0)
    assert ball == pytest.approx(getattr(special, name)(*point), rel=1e-8, abs=0)


@pytest.mark.parametrize("point", [(1.5, -2.0, 0.9), (2.0, 0.0, 0.99), (0.3, 4.5, 0.2)])
def test_lowerbeta_takes_any_second_shape(point):
    a, b, x = point
    expected = float(mpmath.quad(lambda t: (1 - t ** (1 / a)) ** (b - 1) / a, [0, x**a]))
    assert both("lowerbeta", point) == pytest.approx((expected, expected), rel=1e-9)


def test_a_quantile_of_a_huge_shape_is_enclosed():
    with precision(200):
        ball = FUNCTIONS["gammaincinv"].arb(arb(1e60), arb(1e-200))
        normal = 1e60 + arb(1e30) * special.ndtri(1e-200)
    assert ball.contains(normal) and ball.rel_accuracy_bits() > 60
