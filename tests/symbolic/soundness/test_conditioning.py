"""False claims and wrong numbers about conditions, quantiles and compound sums, with true ones."""

import math

import pytest

import actuproof as ap
from actuproof import E, Eq

d = ap.Derivation("conditioning")
a, m, y = d.parameter("a"), d.parameter("m"), d.variable("y")
L = d.random("L", "", "", ap.Uniform(0, 1))
M = d.random("M", "", "", ap.Normal(m, 1))
X = d.random("X", "", "", ap.Exponential(1))
S = d.random("S", "", "", ap.Compound(2, X))
W = d.random("W", "", "", ap.Poisson(M))  # its mean may be negative
B = d.draws("B", "", "", ap.Bernoulli(L))
Y = d.draws("Y", "", "", ap.Normal(M, 1))

NORMALS = "X ~ Normal(0, 3); Y ~ Normal(1, 4)"
FALSE = [
    (Eq(3 * E(L, given={B(B(1) + 1): 1}), 2), ""),  # the likelihood is L^2, so the mean is 3/4
    (Eq(3 * E(L, given={B(1 / a): 1}), 2), ""),
    (Eq(2 * E(M, given={Y(1 / a): 1}), m + 1), ""),
    (Eq(2 * E(M, given={Y(W): 1}), m + 1), ""),
    ("P(X > m) = 1/2", "X ~ Normal(m, variance=v); v >= 0"),
    ("VaR(X + Y + 0/a, p) = 1 + 5*Phi_inv(p)", f"{NORMALS}; 0 < p < 1"),
]
TRUE = [
    (Eq(3 * E(L, given={B(1 / a): 1}), 2), "a > 0"),
    (Eq(2 * E(M, given={Y(a): 1}), m + 1), ""),
    ("P(X > m) = 1/2", "X ~ Normal(m, variance=v)"),
    ("VaR(X + Y, p) = 1 + 5*Phi_inv(p)", f"{NORMALS}; 0 < p < 1"),
]


@pytest.mark.parametrize(
    ("claim", "assume", "holds"), [(*c, False) for c in FALSE] + [(*c, True) for c in TRUE], ids=str
)
def test_only_the_true_ones_are_proved(claim, assume, holds):
    verdict = ap.check(claim, assume, timeout=120, examine=False)
    assert "stopped" not in verdict.method
    assert (verdict.status == "proved") == holds, verdict


def test_a_random_value_put_in_later_is_not_averaged():
    transform, tail = E(ap.exp(-S * y)).at(y=X), ap.TVaR(X + y, 0.5).at(y=L)
    assert ap.compile(transform)(X=1) == pytest.approx(1 / 4)
    assert ap.compile(tail)(L=0.25) == pytest.approx(1.25 + math.log(2))


def test_an_observed_source_is_not_integrated_as_if_it_were_free():
    with pytest.raises(ap.ActuproofError, match="no formula"):
        ap.compile(E(M, given={M.at(m=1): 3}))
    with pytest.raises(ap.ActuproofError, match="no formula"):
        ap.compile("E(X | X = a, X = b)", assume="X ~ Exponential(1)")


@pytest.mark.parametrize(
    "law", [lambda: ap.Compound(ap.Poisson(1), X), lambda: ap.Normal(m > 0, 1)]
)
def test_a_law_or_a_condition_is_no_parameter(law):
    with pytest.raises(ap.ActuproofError, match="must be a number or a formula"):
        law()
