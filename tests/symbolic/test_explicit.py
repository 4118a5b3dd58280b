"""A closed form is used only where it was proved."""

import math

import pytest

import actuproof as ap
from actuproof import E, Eq, Integral, Normal, Sum, diff, root, sqrt

d = ap.Derivation("forms")
a, K, i = d.parameter("a"), d.parameter("K", above=0), d.parameter("i", above=0)
n = d.parameter("n", integer=True, at_least=1)
k = d.variable("k", integer=True, at_least=1)
N = d.random("N", "", "", Normal(a, 1))
size = d.define("size", "", "", sqrt(K**2), closed_form=K)
slope = d.define("slope", "", "", diff(size, K))
annuity = d.define(
    "annuity", "", "", Sum((1 + i) ** -k, (k, 1, n)), closed_form=(1 - (1 + i) ** -n) / i
)


@pytest.mark.parametrize(
    ("formula", "point", "value"),
    [
        (Sum(size, (K, -2, 0)), {}, 3),
        (Integral(size, (K, -1, a)), {"a": 1}, 1),
        (root(Eq(size - 2 * K, a), (K, -5, 5)), {"a": 3}, -1),
        (slope.at(K=a), {"a": -1}, -1),
        (Sum(diff(size, K), (K, -3, -1)), {}, -3),
        (annuity.at(n=n - 1), {"n": 1, "i": 0.1}, 0),
        (annuity.at(i=a), {"n": 3, "a": 0}, 3),
        (Sum(E(k * N), (k, 0, n)), {"n": 2, "a": 1}, 3),
        (E(sqrt(1 + ap.exp(N)) ** 2), {"a": 0}, 1 + math.exp(0.5)),
    ],
    ids=range(9),
)
def test_outside_the_domain_the_definition_counts(formula, point, value):
    assert ap.compile(formula)(**point) == pytest.approx(value, rel=1e-9)
