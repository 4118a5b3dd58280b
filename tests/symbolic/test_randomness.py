"""Random variables under binders, in Bayes' rule and at the edge of their laws."""

import pytest
import sympy

import actuproof as ap
from actuproof import Bernoulli, E, Eq, Integral, LogNormal, Normal, Phi, Sum, Var, diff, exp, log

d = ap.Derivation("chance")
m, a = d.parameter("m"), d.parameter("a")
s, T = d.parameter("s", above=0), d.parameter("T", above=0)
n = d.parameter("n", integer=True, at_least=2)
k, i, j = (d.variable(name, integer=True, at_least=1) for name in "kij")
t = d.variable("t", above=0)
N, Th = d.random("N", "", "", Normal(m, s)), d.random("Th", "", "", Normal(0, 1))
S = d.random("S", "", "", LogNormal(m * t, s))
X, Y = d.draws("X", "", "", Normal(m, s)), d.draws("Y", "", "", Normal(Th, 1))
Z, W = (d.draws(name, "", "", Normal(0, 1)) for name in "ZW")
B = d.random("B", "", "", Bernoulli(Phi(Z(1))))
D = d.random("D", "", "", Bernoulli(1 / (k + 1)))
hit = d.draws("hit", "", "", Bernoulli(0.25))
event = d.random("event", "", "", Bernoulli(ap.ind(N > 0)))
C = d.random("C", "", "", ap.ChiSquared(3))
tilted = d.random("tilted", "", "", Bernoulli(C / (1 + C)))
heavy = d.random("heavy", "", "", ap.ChiSquared(exp(Th**2)))
noise = d.random("noise", "", "", ap.AnyLaw(0, 1))
L = d.draws("L", "", "", LogNormal(0, 1))
area = d.define("area", "", "", Integral(S, (t, 0, T)))
total = d.define("total", "", "", Sum(X(k), (k, 1, n)))
deviation = d.define("deviation", "", "", X(k) - total / n)

FALSE = [
    Eq(Integral(S, (t, 0, T)), T * S),
    Eq(area, T * S),
    Eq(Sum(S.at(t=k), (k, 1, 2)), Sum(S.at(t=k), (k, 3, 4))),
    Eq(diff(N, m), 0),
    Eq(E(diff(log(1 + exp(N)), m)), 0),
    Eq(deviation.at(k=1), 0),
    Eq(E(total, given={X(k): a}), n * a),
    Eq(E(Sum(X(k), (k, 1, n)), given={X(k): a}), n * a),
    Eq(E(Th, given={Y(i): a, Y(j): a}), 2 * a / 3),
    Eq(E(B * Z(1)), 0),
    Eq(E(Y(j), given={Y(1): a}), a / 2),
    Eq(E(Sum(hit(k) * X(k), (k, 1, n)) * X(1)), n * m**2 / 4),
    Eq(E(Sum(D, (k, 1, 2))), 2 / (k + 1)),
    Eq(E(Sum(Z(k) * exp(W(k) ** 2), (k, 1, n))), 0),
    Eq(E(Sum(Z(k) * exp(k * Th**2), (k, 1, n))), 0),
    Eq(E((C - 3) * tilted + noise), 0),
    Eq(E(heavy * noise), 0),
    Eq(Var(Sum(Sum(L(k), (k, 1, 2)), (k, 1, n))), 2 * n * Var(L(1))),
    Eq(E(Sum(L(k), (k, 1, ap.ind(L(1) > 1)))), E(L(1)) / 2),
    Eq(E(Sum(Z(k), (k, 1, sympy.ceiling(exp(Th**2))))), 0),
    Eq(E(Sum(Z(k), (k, 1 + ap.ind(Z(1) > 0), n + ap.ind(Z(1) > 0)))), 0),
]
TRUE = [
    Eq(diff(N, m), 1),
    Eq(E(Y(2), given={Y(1): a}), a / 2),
    hit(1) >= 0,
    Eq(E(Sum(hit(k) * X(k), (k, 1, n))), n * m / 4),
    Eq(Var(Sum(hit(k) * X(k), (k, 1, n))), n * (s**2 / 4 + 3 * m**2 / 16)),
    Eq(E(Sum(ap.Max(X(k) - a, 0), (k, 1, n))), n * E(ap.Max(X(1) - a, 0))),
    Eq(Var(deviation.at(k=1)), (n - 1) * s**2 / n),
    Eq(E(total.at(m=2 * m)), 2 * n * m),
    Eq(E(Th, given={Y(1): a, Y(2): a}), 2 * a / 3),
]


@pytest.mark.parametrize("claim", FALSE, ids=range(len(FALSE)))
def test_false_is_not_proved(claim):
    assert ap.check(claim, timeout=3).status != "proved"


@pytest.mark.parametrize("claim", TRUE, ids=range(len(TRUE)))
def test_true_is_proved(claim):
    assert ap.check(claim, timeout=60).status == "proved"


@pytest.mark.parametrize(
    ("claim", "assume"),
    [
        (E(B * Z(1)) > 0, ""),
        (Eq(event, ap.ind(N > 0)), ""),
        ("X = m", "X ~ Normal(m, s); s >= 0; s <= 0"),
    ],
    ids=range(3),
)
def test_true_is_not_refuted(claim, assume):
    assert ap.check(claim, assume, timeout=3).status != "refuted"


def test_a_pole_hidden_by_an_indicator_is_no_value():
    assert not ap.check("integral(1/(x^2 - 2 + ind(x^2 = 2))^2, x, 0, 2) > 0", timeout=3)


def test_a_forgotten_law_is_an_error():
    with pytest.raises(ap.ActuproofError, match="Give a law"):
        ap.check("E(X^2) = E(X)^2")


def test_a_case_with_no_points_does_not_stop_the_others():
    verdict = ap.check("E(a*(1 + X)^a) > 0", "X ~ Normal(a, 1); a integer", timeout=60)
    assert verdict.status == "refuted"
