"""Induction over sums and recursions proves what each step keeps, and nothing else."""

import pytest

import actuproof as ap


@pytest.mark.parametrize(
    ("claim", "holds"),
    [
        ("sum(min(w, max(1 - w*(k - 1), 0)), k, 1, n) = min(w*n, 1)", True),
        ("sum(k, k, 1, n) = n*(n + 1)/2 + ind(n > 5000)", False),
        ("sum(n, k, 1, n) = n*(n + 1)/2", False),
        ("sum(1, k, 0, n) = n", False),
        ("0*sum(1/(k - 4000), k, 1, n) = 0", False),
        ("sum(k, k, 1, n) < 10^9", False),
    ],
)
def test_sums(claim, holds):
    verdict = ap.check(claim, ["n integer", "n >= 0", "w > 0"], timeout=60 if holds else 3)
    assert (verdict.status == "proved") == holds


@pytest.mark.parametrize(("least_scale", "status"), [(0, "proved"), (None, "refuted")])
def test_a_running_maximum_scales_only_by_a_positive_factor(least_scale, status):
    d = ap.Derivation("running")
    c, n = d.parameter("c", above=least_scale), d.parameter("n", integer=True, at_least=0)
    k, x = d.variable("k", integer=True), d.function("x")

    def largest(scale):
        return ap.recursion(0, lambda before: ap.Max(before, scale * x(k)), k, n)

    assert ap.check(d.claim("scales", ap.Eq(largest(c), c * largest(1)))).status == status
