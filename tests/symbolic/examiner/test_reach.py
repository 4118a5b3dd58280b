"""Claims that need more than the plain rules. Each is examined, and a close neighbour fails."""

import pytest

import actuproof as ap
from actuproof.symbolic import checking
from actuproof.symbolic.examiner import examination
from actuproof.symbolic.examiner.examination import examine

LIFETIME = "T ~ Exponential(rate=mu)"
COMPOUND = "S ~ Compound(N, X); N ~ Poisson(m); X ~ Pareto(2.5, t)"
# A claim, its assumptions, and what makes it false when added to the right side.
CLAIMS = [
    ("E(floor(T)) = 1/(exp(mu) - 1)", LIFETIME, "1e-4"),
    (
        "E(exp(-ceiling(12*T)/12)) = (1 - exp(-1/12))/(exp(1/12) - exp(-1/12))",
        "T ~ Exponential(1)",
        "1e-4",
    ),
    ("E(floor(X)) = -1/2", "X ~ Normal(0, 3)", "1e-4"),
    ("integral(floor(t), t, 0, 100) = 4950", "", "1e-2"),
    ("Var(S) = m*8*t^2/3", COMPOUND, "1e-4"),
    ("sum(1.01^(-k), k, 1, inf) = 100", "", "1e-6"),
    ("E(N) = 400", "N ~ Poisson(400)", "1e-4"),
    ("limit(sum(0.5^k, k, 0, n), n, inf) = 2", "", "1e-6"),
    ("limit(gammainc(a, x), x, inf) = 1", "a > 20", "1e-6"),
    ("limit(lowergamma(a, x), x, inf) = gamma(a)", "a > 0", "1e-6"),
    ("1 - Phi(x) < phi(x)/x", "30 < x < 31", "-phi(x)/x^2"),
]
# The second look at these is slow, or gives up, so only the first is tested.
DEAR = [
    ("Var(K + U) = 1/4 + 1/16 + 1/12", "K ~ Geometric(1/4); U ~ Uniform(0, 1)"),
    ("P(X > 1) = 1/8", "X ~ Exponential(rate=L); L ~ Gamma(3, 1)"),
    ("E(X)/1e25 = 1", "X ~ Exponential(1e25)"),
    ("E(X) = 100", "X ~ Pareto(1.01, 1)"),
]
HIDDEN = [
    ("E(floor(T) + 1e9*ind(T < 1e-9)) > 1.5", "T ~ Exponential(1)"),
    ("E(floor(T) + exp(900)*ind(T > 900)) > 1.5", "T ~ Exponential(1)"),
    ("integral(floor(t) + 1e6*phi(1e6*(t - 20.3)), t, 0, 100) = 4951", ""),
    ("limit(sum(0.5^k + 1/n, k, 1, n), n, inf) = 2", "n integer"),
    ("limit(sum(0.5^k + 0.5^(n - k), k, 0, n), n, inf) = 4", "n integer"),
    (
        "limit(sum(0.5^k + ind(k = floor(n/3)), k, 0, n), n, inf) = 3",
        "n integer",
    ),
]


@pytest.fixture
def examined(monkeypatch):
    monkeypatch.setattr(checking, "settle", lambda g, *_, **__: examine(g.statement, g.assumptions))
    return ap.check


@pytest.mark.parametrize(("claim", "assume", "error"), CLAIMS)
def test_a_point_counts_and_a_neighbour_is_overturned(examined, claim, assume, error):
    found = examined(claim, assume)
    assert found.agreed and found.disagreement is None
    assert examined(f"{claim} + ({error})", assume).disagreement


@pytest.mark.parametrize(("claim", "assume"), DEAR)
def test_a_point_counts_where_a_neighbour_seems_to_fail(examined, monkeypatch, claim, assume):
    monkeypatch.setattr(examination, "_second_look", lambda *_, **__: "seems to fail")
    monkeypatch.setattr(examination._Examiner, "unusual", lambda _: None)
    found = examined(claim, assume)
    assert found.agreed and found.disagreement is None
    assert examined(f"{claim} + 0.001", assume).disagreement


@pytest.mark.parametrize(("claim", "assume"), HIDDEN)
def test_what_lies_between_or_beyond_the_steps_overturns_nothing(examined, claim, assume):
    assert examined(claim, assume).disagreement is None
