"""True claims whose value is decided beyond the terms, nodes or samples that a method takes."""

import pytest

import actuproof as ap
from actuproof.symbolic import checking
from actuproof.symbolic.examiner.examination import examine

THREE = "X ~ Exponential(1); Y ~ Exponential(1); Z ~ Exponential(1)"
TRUE = [
    ("E(N) = 6", "N ~ Binomial(600, 0.01)"),
    ("Var(N) = n*p*(1 - p)", "N ~ Binomial(n, p); n > 1e6"),
    ("E(log(1001 - N)) > 0", "N ~ Binomial(1000, 0.01)"),
    ("limit(gammainc(100, x^0.01), x, inf) = 1", ""),
    ("limit(Phi(Phi_inv(p) + 20), p, 0+) = 0", ""),
    ("limit(Phi(Phi_inv(p) + 15)/sqrt(p), p, 0+) = 0", ""),
    ("limit(x^3*(1 - gammainc(2, x^0.001)), x, inf) = 0", ""),
    ("limit(sum(exp(k*log(300) - 300)/factorial(k), k, 0, n), n, inf) = 1", "n integer"),
    ("limit(product(1 - q, k, 0, n), n, inf) = 0", "n integer; 0 < q < 1e-11"),
    ("sum(0.5^k + 1e-12*(1 - 1e-12)^k, k, 0, inf) = 3", ""),
    ("sum((exp(-1) + exp(k*log(5000) - 5000))/factorial(k), k, 0, inf) = 2", ""),
    ("sum(ind((k - 5000)^2 < 1), k, 0, inf) = 1", ""),
    ("integral(1 + 1e-12*x^(1e-12 - 1), x, 0, 1) = 2", ""),
    ("integral(exp(-x) + phi(log(x) - 100)/x, x, 0, inf) = 2", ""),
    ("integral(1 - gammainc(100, x^0.01), x, 0, inf) > 0", ""),
    ("integral(Phi(Phi_inv(u) + 30)/u, u, 0, 1) > 0", ""),
    ("diff(1e-9*x^1.01, x) = 0", "x = 0"),
    ("diff(abs(x)^(1 + 1e-12), x) = 0", "x = 0"),
    ("E(B*X*Y*Z) = 1e-6", f"{THREE}; B ~ Bernoulli(1e-6)"),
    ("E(X + Y + Z + 1e6*N) = 4", f"{THREE}; N ~ Poisson(1e-6)"),
    ("E(X + Y + Z + W) = 4", f"{THREE}; W ~ Pareto(1.00001, 0.00001)"),
    ("E(X + Y) = 2", "X ~ LogNormal(-200, 20); Y ~ LogNormal(-1/2, 1)"),
    ("E(X + Y + Z) = 3", "X ~ LogNormal(-800, 40); Y ~ Normal(1, sqrt(2)); Z ~ Normal(1, 1)"),
]
FALSE = [
    ("E(N) = 6.01", "N ~ Binomial(600, 0.01)"),
    ("limit(erf(x), x, inf) = 0", ""),
    ("limit(x*erf(x), x, inf) = 0", ""),
    ("limit(exp(x), x, inf) = 0", ""),
    ("limit(sum(k, k, 1, n)/n^2, n, inf) = 1", "n integer"),
    ("sum(1/k^2, k, 1, inf) = 1.645", ""),
    ("sum((-1)^k/k, k, 1, inf) = -0.69", ""),
    ("sum(max(k - 3, 0)*0.5^k, k, 0, inf) = 0.3", ""),
    ("integral(erf(x), x, 0, inf) > 0", ""),
    ("integral(1/(1 + x)^2, x, 0, inf) = 1.001", ""),
    ("diff(x^1.5 + x, x) = 0", "x = 0"),
    ("E(X + Y + Z + B) = 4.5", f"{THREE}; B ~ Bernoulli(1/2)"),
    ("E(X + Y) = 2.001", "X ~ LogNormal(-1/2, 1); Y ~ LogNormal(-1/2, 1)"),
]


@pytest.mark.parametrize(("claim", "assume"), TRUE + FALSE)
def test_only_the_false_ones_are_disputed(monkeypatch, claim, assume):
    monkeypatch.setattr(checking, "settle", lambda g, *_, **__: examine(g.statement, g.assumptions))
    assert (ap.check(claim, assume).disagreement is None) == ((claim, assume) in TRUE)
