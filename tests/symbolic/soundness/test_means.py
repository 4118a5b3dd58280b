"""False claims about means that do not exist or do not split, beside true ones of their kind."""

import pytest
from sympy import floor, oo

import actuproof as ap
from actuproof import Abs, E, Eq, P, Sum, Var

MIXED = "Y ~ Normal(log(X), 1); W ~ Exponential(1); S ~ Compound(2, Y); X ~ "
FALSE = [
    ("P(Y > 0) <= 1", MIXED + "Normal(0, 1)"),
    ("P(S > 0) >= 0", MIXED + "Normal(0, 1)"),
    ("E(X + W + Y - Y) = 1", MIXED + "Normal(0, 1)"),
    ("E(sin(Y)) <= 1", "Y ~ AnyLaw(1/N, 1); N ~ Poisson(1)"),
    ("E((C - 3)*abs(X - C)) = 0", "X ~ AnyLaw(C, 1); C ~ ChiSquared(3)"),
    ("sum(X, s, -2, -1) = -3*sum(X, s, 1, 1)", "X ~ Normal(0, s)"),
    ("E((Phi(X) - 1/2)*exp(X^2/2)) = 0", "X ~ Normal(0, 1)"),
    ("Var(if(X > 0, Y, 0)) >= 0", "Y ~ Normal(sqrt(X), 1); X ~ Normal(0, 1)"),
    ("E(sum(Y, k, 1, 0)) = 0", MIXED + "Normal(0, 1)"),
    ("sum(E(if(t > 0, X, 0)), t, 0, 1) = 1", "X ~ Normal(1/t, 1)"),
    ("E(sum(if(X > 0, Y, 0), t, 1, 1)) > 0", "Y ~ LogNormal(log(X*t), 1); X ~ Normal(0, 1)"),
    ("Var(sum(if(X > 0, Y, 0), t, 1, 2)) >= 0", "Y ~ Normal(sqrt(X*t^2), 1); X ~ Normal(0, 1)"),
    (
        "E(sum(if(X > 0, Y, 0), t, 1, 1) | X = -1) = 0",
        "Y ~ Normal(log(X*t), 1); X ~ Normal(0, 1)",
    ),
    ("E(sum(if(N > 0, Y, 0), t, 1, 1)) = 1/2", "Y ~ Normal(1/(N*t), 1); N ~ Binomial(1, 1/2)"),
]
TRUE = [
    ("Var(sum(if(X > 0, Y, 0), t, 1, 2)) >= 0", "Y ~ Normal(sqrt(X^2*t^2), 1); X ~ Normal(0, 1)"),
    ("E(sum(Y, t, 1, 2)) = 3/2", "Y ~ Normal(X/t, 1); X ~ Normal(1, 1)"),
    ("Var(if(X > 0, Y, 0)) >= 0", "Y ~ Normal(sqrt(abs(X)), 1); X ~ Normal(0, 1)"),
    ("E(sum(X, t, 1, 2)) = 3/2", "X ~ Normal(1/t, 1)"),
    ("P(Y > 0) <= 1", MIXED + "Exponential(1)"),
    ("E(X + W + Y - Y) = 2", MIXED + "Exponential(1)"),
    ("E(sin(Y)) <= 1", "Y ~ AnyLaw(1/(N + 1), 1); N ~ Poisson(1)"),
    ("E((C - 3)*(X - C)^2) = 0", "X ~ AnyLaw(C, 1); C ~ ChiSquared(3)"),
    ("sum(X, s, 1, 2) = 3*sum(X, s, 1, 1)", "X ~ Normal(0, s)"),
    ("E(Phi(X)*X) = 1/(2*sqrt(pi))", "X ~ Normal(0, 1)"),
]

d = ap.Derivation("means")
n, k = d.parameter("n", integer=True, at_least=2), d.variable("k", integer=True)
a, t = d.parameter("a"), d.variable("t")
C, V = d.random("C", "", "", ap.ChiSquared(3)), d.random("V", "", "", ap.Uniform(a, 1))
X, N = d.draws("X", "", "", ap.Normal(0, 1)), d.draws("N", "", "", ap.Poisson(C))
A = d.random("A", "", "", ap.AnyLaw(X(1), 1))
chance = d.define("chance", "p", "chance of a gain", P(V > 0))
excess = (Sum(N(k), (k, 1, n)) - n * C) / ap.sqrt(C)
B, Y = d.draws("B", "", "", ap.Bernoulli(0.5)), d.draws("Y", "", "", ap.AnyLaw(X(1), 1))
K, W = d.draws("K", "", "", ap.Poisson(a)), d.random("W", "", "", ap.Normal(t, a))
steps = 1 + ap.ind(X(1) > 0)
walk = Sum(2 * B(k) - 1, (k, 1, steps)) / ap.sqrt(steps)
DECLARED = {
    "a number of terms that other draws chose": (
        Eq(E(Abs(walk) * Sum(X(k), (k, 1, n))), 0),
        Eq(E(walk**2 * Sum(X(k), (k, 1, n))), 0),
    ),
    "an index from draws that these have shaped": (
        Eq(E(X(1 + ap.ind(Sum(Y(k) - X(1), (k, 1, n)) > 0))), 0),
        Eq(E(X(1 + ap.ind(Sum(B(k), (k, 1, n)) > 0))), 0),
    ),
    "draws between the whole indexes": (
        Eq(ap.limit(E(X(t) * X(floor(t))), t, oo), 1),
        Eq(ap.limit(E(X(k) * X(floor(k))), k, oo), 1),
    ),
    "no law at one index": (
        Sum(K(k).at(a=k - 2), (k, 1, n)) >= 0,
        Sum(K(k).at(a=k), (k, 1, n)) >= 0,
    ),
    "a moving law that is none": (Eq(ap.diff(W.at(a=-1), t), 1), Eq(ap.diff(W, t), 1)),
    "the shape of mixed draws": (Eq(E((C - 3) * Abs(excess)), 0), Eq(E((C - 3) * excess**2), 0)),
    "a law that holds a draw": (
        Eq(E(Sum(X(k), (k, 1, n)) * Abs(A - X(1))), 0),
        Eq(E(Sum(X(k), (k, 1, n)) * C), 0),
    ),
    "an empty support": (chance.at(a=2) >= 0, chance.at(a=-1) >= 0),
    "a slope of draws": (Eq(Var(ap.diff(X(t), t)), 0), Eq(Var(ap.diff(t * X(1), t)), 1)),
    "a limit of draws": (Eq(ap.limit(X(t), t, 1), X(1)), Eq(ap.limit(t * X(1), t, 1), X(1))),
}


def is_proved(claim, assume=()):
    verdict = ap.check(claim, assume, timeout=120, examine=False)
    assert "stopped" not in verdict.method
    return verdict.status == "proved"


@pytest.mark.parametrize(("claim", "assume"), FALSE + TRUE)
def test_only_the_true_ones_are_proved(claim, assume):
    assert is_proved(claim, assume) == ((claim, assume) in TRUE)


@pytest.mark.parametrize("kind", DECLARED)
def test_only_the_true_one_of_a_declared_pair_is_proved(kind):
    assert list(map(is_proved, DECLARED[kind])) == [False, True]


def test_a_pole_refutes_a_claim_also_beside_a_mean_that_cannot_be_evaluated():
    d = ap.Derivation("poles")
    n, k = d.parameter("n", integer=True, at_least=1), d.variable("k", integer=True)
    X = d.draws("X", "X", "", ap.Normal(0, 1))
    claim = ap.Eq(ap.E(1 / ap.Sum(X(k) ** 2, (k, 1, n))), 1 / (n - 2))
    verdict = ap.check(claim, timeout=120, examine=False)
    assert (verdict.status, verdict.counterexample) == ("refuted", {"n": 2})
