"""False claims about every path, beside true ones of their kind."""

import pytest
from sympy import Integral

import actuproof as ap
from actuproof import Sum, exp

d = ap.Derivation("paths")
t = d.variable("t")
W = d.random("W", "", "", ap.Normal(t, 1))
V, X = d.random("V", "", "", ap.LogNormal(0, t)), d.random("X", "", "", ap.Exponential(t))
B, K = d.draws("B", "", "", ap.Bernoulli(0.5)), d.draws("K", "", "", ap.Exponential(t))
PAIRS = {
    "no law at a rival": (
        ap.maximises(1, -((t - 1) ** 2) * exp(V), t),
        ap.maximises(1, -((t - 1) ** 2) * exp(V), t, between=(0.5, 2)),
    ),
    "no law at the maximum": (
        ap.maximises(-1, -((t + 1) ** 2) * exp(X), t),
        ap.maximises(-1, -((t + 1) ** 2) * exp(X.at(t=1)), t),
    ),
    "no law for a rival's draws": (
        ap.maximises(1, -((t - 1) ** 2) * K(1), t),
        ap.maximises(1, -((t - 1) ** 2) * K(1).at(t=1), t),
    ),
    "a mean that moves the maximum": (
        ap.maximises(0, W - t**2 / 2, t),
        ap.maximises(1, W - t**2 / 2, t),
    ),
    "an integral over the index": (
        Integral(B(t), (t, 0, 1)) >= 0,
        Integral(B(1) * exp(t**2), (t, 0, 1)) >= 0,
    ),
}


def is_proved(claim):
    verdict = ap.check(claim, timeout=120, examine=False)
    assert "stopped" not in verdict.method
    return verdict.status == "proved"


@pytest.mark.parametrize("kind", PAIRS)
def test_only_the_true_one_of_a_pair_is_proved(kind):
    assert list(map(is_proved, PAIRS[kind])) == [False, True]


def test_a_lemma_whose_law_moves_in_one_step_keeps_its_premise_in_an_induction():
    own = ap.Derivation("lemmas")
    n, k = own.parameter("n", integer=True, at_least=1), own.variable("k", integer=True)
    M = own.random("M", "", "", ap.Normal(n, 1))
    lemma = own.claim("lemma", "0 < M < M + exp(sum(M, n, 1, 1))", "a chain", assume=[M > 0])

    def stays_positive(name, start):
        grown = ap.recursion(start, lambda p: p**3 + p, k, n)
        return is_proved(own.claim(name, grown > 0, name, assume=[M > 0], using=[lemma]))

    assert is_proved(lemma)
    assert not stays_positive("first", Sum(M.at(n=k), (k, 1, 1)))
    assert stays_positive("same", M)
