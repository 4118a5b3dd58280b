"""Claims that fail where plain quadrature and typical points do not look, and true neighbours."""

import pytest

import actuproof as ap
from actuproof.symbolic import checking
from actuproof.symbolic.examiner.examination import examine

ONE = "X ~ Normal(0, 1)"
TWO = f"{ONE}; Y ~ Normal(0, 1)"
THREE = f"{TWO}; Z ~ Normal(0, 1)"
NO_VALUE = [
    ("E((1/D)*(C - 3)) = 0", "C ~ ChiSquared(3); D ~ ChiSquared(1)"),
    ("E(D^(-2)*(C - 3)) = 0", "C ~ ChiSquared(3); D ~ ChiSquared(d); d > 2"),
    ("E(X*Z*exp(Y^2)) = 0", THREE),
    ("E(X*exp(X^2/2)) = 0", ONE),
    ("E(Y*exp(X^3)) = 0", TWO),
    ("E(X*Y) = 0", f"{ONE}; Y ~ Pareto(0.9, 1)"),
    ("E(X*Y) = 0", f"{ONE}; Y ~ Pareto(a, 1); a >= 1"),
    ("E(X*Y/log(2 + Y)) = 0", f"{ONE}; Y ~ Pareto(1, 1)"),
    ("Var(X*Y) > 0", f"{ONE}; Y ~ Pareto(2, 1)"),
    ("E(X*2^N) = 0", f"{ONE}; N ~ Geometric(1)"),
    ("E(exp(X/10)) > 0", "X ~ LogNormal(0, 1/2)"),
    ("E(1/X) > 0", "X ~ Normal(1, 1e-9)"),
    ("E(log(X)) > 0", "X ~ Normal(100, 1)"),
    ("E(Y/(X - 30)^2) = 0", TWO),
    ("E(Y/(3*U - 1)) = 0", "U ~ Uniform(0, 1); Y ~ Normal(0, 1)"),
    ("E(Y/(1 - U)) = 0", "U ~ Uniform(0, 1); Y ~ Normal(0, 1)"),
    ("E(Z/(X^2 + Y^2)) = 0", THREE),
    ("E(Z*exp(X*Y)) = 0", THREE),
    ("E(Y/X^2) > 0", "Y ~ Exponential(X); X ~ Exponential(1)"),
    ("E(Y) > 0", "Y ~ Pareto(X, 1); X ~ Uniform(0.9, 3)"),
    ("E(N) = 20", "N ~ Poisson(X); X ~ Normal(20, 1)"),
    ("E(X*Y | Y > 1) = 0", f"{ONE}; Y ~ Pareto(1, 1)"),
    ("Var(X | X < -1) >= 0", "X ~ Pareto(1, 2)"),
    ("Var(X | X > 2) = 0", "X ~ Uniform(0, 1)"),
    ("E(N | N > 3) > 3", "N ~ Binomial(3, 1/2)"),
    ("sum(Y - Y, s, -1, 1) = 0", "Y ~ Normal(0, s)"),
    ("sum(1/(k*log(k)), k, 2, inf) > 0", ""),
    ("sum(1/k^0.99, k, 1, inf) > 0", ""),
    ("sum((-1)^k, k, 1, inf) < 1", ""),
    ("sum(gamma(k), k, 1, inf) > 0", ""),
    ("integral(1/(t*log(t)), t, 2, inf) > 0", ""),
    ("integral(1/(3*t - 1)^2, t, 0, 1) > 0", ""),
    ("integral(log(1 - t)/(1 - t)^2, t, 0, 1) < 0", ""),
    ("limit(x - floor(x), x, inf) = 0", ""),
    ("limit(product(2, k, 1, floor(x))/2^x, x, inf) = 1", ""),
    ("limit(2^x*sum(2^(-k), k, floor(x), inf), x, inf) = 2", ""),
    ("limit(1/t - floor(1/t), t, 0) = 0", ""),
    ("limit(sin(pi*t), t, inf) = 0", ""),
    ("limit(cos(t/3) + 1/t, t, -inf) <= 1", ""),
    ("limit(sin(1/t), t, 0) <= 1", ""),
]
AT_UNUSUAL_POINTS = [
    ("n^3 > 2^n", "n integer; n >= 2"),
    ("sum(1/k, k, 1, n) < 4", "n integer; n >= 1"),
    ("q[1] = q[2] or q[x/y] > 0 or y != 0", "x^2 <= y^2"),
    ("log(x) < 3", "x > 0"),
    ("log(x) > -5", "x > 0"),
    ("exp(x) > exp(-2)^9", ""),
    ("sum(ind(k != 250), k, 1, n) = n", "n integer; n >= 0"),
    ("integral(ind(t < 5000), t, 0, x) = x", "x > 0"),
    ("integral(t^(a - 3), t, 1, 2) > 0*integral(t^(a - 3), t, 0, 1)", "a >= 2"),
    ("E(X^2) > 0", "X ~ Pareto(2*a, 1); a^2 >= 1; a > 0"),
]
TRUE = [
    ("E(C/D) > 0", "C ~ ChiSquared(3); D ~ ChiSquared(2.01)"),
    ("E(X*Y) = 0", f"{ONE}; Y ~ Pareto(1.001, 1)"),
    ("E(Y/log(2 + Y)^1.01) > 0", "Y ~ Pareto(1, 1)"),
    ("E(min(Y, 1e300)) > 0", "Y ~ Pareto(1/2, 1)"),
    ("E(Y*ind(log(log(2 + Y)) < 50)) > 0", "Y ~ Pareto(1/2, 1)"),
    ("E(Y^3) > 0", "Y ~ Weibull(0.001, 1)"),
    ("E(exp(200*N)) > 0", "N ~ Poisson(1)"),
    ("E(exp(X)*exp(-X^1.001/2)) > 0", "X ~ LogNormal(0, 1)"),
    ("E(1/sqrt(abs(X - 30))) > 0", ONE),
    ("E((exp(X) - 1)/X) > 0", ONE),
    ("E(1/(X^2 + Y^2 + Z^2)) > 0", THREE),
    ("E(exp(0.99*X*Y)) > 0", TWO),
    ("E(X | X > 300) > 300", ONE),
    ("E(X | (X - 0.3)^2 < 1e-10) > 0", "X ~ Uniform(0, 1)"),
    ("E(1/Y | log(Y) > 1000) > 0", "Y ~ Pareto(1, 1)"),
    ("E(Y | Y < 5) > 0", "Y ~ Pareto(1/2, 1)"),
    ("E(Y*ind(Y = floor(Y))) = 0", "Y ~ Pareto(1/2, 1)"),
    ("sum(1/(k*log(k)^1.001), k, 2, inf) > 0", ""),
    ("sum((-1)^k/log(k), k, 2, inf) > 0", ""),
    ("sum(k^3*exp(-k^0.01), k, 1, inf) > 0", ""),
    ("integral(t^3*gammaincc(2, t^0.01), t, 0, inf) > 0", ""),
    ("integral(t^(-1.000000000001), t, 1, inf) > 0", ""),
    ("limit(n - floor(n), n, inf) = 0", "n integer"),
    ("limit(sum(2^(-k), k, 1, x + 1/2), x, inf) = 1", ""),
    ("limit(exp(-t^c)*t^3, t, inf) = 0", "c > 0"),
    ("limit(Phi(log(t)/s - s), t, inf) = 1", "s > 0"),
    ("limit(Phi(log(t)/40 - 40), t, inf) = 1", ""),
    ("E(exp(s*X - s^2/2)) = 1", ONE),
    ("limit(floor(x)/x, x, inf) = 1", ""),
    ("limit(sin(t)/log(log(t)), t, inf) = 0", ""),
    ("limit(sin(t)/t^1e-12, t, inf) = 0", ""),
    ("limit(sin(t)^2 + cos(t)^2, t, inf) = 1", ""),
]


@pytest.fixture
def disagreement(monkeypatch):
    monkeypatch.setattr(checking, "settle", lambda g, *_, **__: examine(g.statement, g.assumptions))
    return lambda claim, assume: ap.check(claim, assume).disagreement


@pytest.mark.parametrize(("claim", "assume"), NO_VALUE)
def test_a_missing_value_is_seen(disagreement, claim, assume):
    assert "no value" in str(disagreement(claim, assume))


@pytest.mark.parametrize(("claim", "assume"), AT_UNUSUAL_POINTS)
def test_a_failure_at_an_unusual_point_is_seen(disagreement, claim, assume):
    assert disagreement(claim, assume)


@pytest.mark.parametrize(("claim", "assume"), TRUE)
def test_what_barely_has_a_value_is_not_overturned(disagreement, claim, assume):
    assert disagreement(claim, assume) is None


def test_a_draw_may_choose_the_index_of_the_one_observed(disagreement):
    d = ap.Derivation("random index")
    chance = d.random("L", "", "", ap.Uniform(0, 1))
    B = d.draws("B", "", "", ap.Bernoulli(chance))
    mean = ap.E(chance, given={B(B(1) + 1): 1})
    assert "left side is 2.25" in str(disagreement(ap.Eq(3 * mean, 2), ()))


def test_the_cross_terms_of_two_sums_of_draws_are_seen_to_diverge(disagreement):
    d = ap.Derivation("cross terms")
    n, k = d.parameter("n", integer=True, at_least=2), d.variable("k", integer=True)
    X, Y = d.draws("X", "", "", ap.Normal(0, 1)), d.random("Y", "", "", ap.Normal(0, 1))
    up, down = (ap.Sum(ap.exp(sign * k * Y**2) * X(k), (k, 1, n)) for sign in (1, -1))
    assert "no value" in str(disagreement(ap.Eq(ap.E(up * down), n), ()))
