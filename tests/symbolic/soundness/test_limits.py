"""False claims about limits, infinity and split sums, beside true neighbours."""

import pytest
import sympy as sp

import actuproof as ap

INVALID, VALID = "Y ~ Poisson(X); X ~ Normal(0, 1)", "Y ~ Poisson(X); X ~ Exponential(1)"
UNTAKEN = (
    "sum(exp(abs(a)*q[k]), k, 1, n) = sum(exp(a*q[k]), k, 1, n)"
    " + 0*if(a >= 0, sum(exp(a*q[k]), k, -ind(sqrt(a) > 1), n + 5), 0)"
)
FALSE = [
    ("limit(1/x, x, inf) = 0", "x < limit(y, y, 1)"),
    ("limit(sqrt(x), x, 0) = 0", "x < limit(x, x, 0)"),
    (UNTAKEN, "n integer; n >= 1"),
    ("P(Y < inf) = 1", INVALID),
    ("E(min(X, Y + inf)) = 0", INVALID),
    ("E(X | Y < inf) = 0", INVALID),
    ("E(if(1 > inf, Y, X)) = 0", INVALID),
    ("sum(P(Y < inf), s, -1, 1) = 3", "Y ~ Exponential(s)"),
    ("sum(ind(Y < inf), s, -1, 1) = 3", "Y ~ Exponential(s)"),
    ("E(sum(ind(Y < inf), s, -1, 1)) = 3", "Y ~ Exponential(s)"),
]
TRUE = [
    ("limit(abs(x)/x, x, 0) = 1", "x > limit(x, x, 0)"),
    (UNTAKEN, "n integer; n >= 1; a >= 0"),
    ("P(Y < inf) = 1", VALID),
    ("E(min(X, Y + inf)) = 1", VALID),
    ("E(X*ind(X > inf)) = 0", "X ~ Pareto(1/2, 1)"),
    ("sum(P(Y < inf), s, 1, 3) = 3", "Y ~ Exponential(s)"),
]


def is_proved(claim, assume=()):
    verdict = ap.check(claim, assume, timeout=120, examine=False)
    assert "stopped" not in verdict.method
    return verdict.status == "proved"


@pytest.mark.parametrize(("claim", "assume"), FALSE + TRUE)
def test_only_the_true_ones_are_proved(claim, assume):
    assert is_proved(claim, assume) == ((claim, assume) in TRUE)


@pytest.mark.parametrize("is_named", [False, True])
def test_a_sum_that_a_named_quantity_leaves_out_does_not_make_the_variable_whole(is_named):
    d = ap.Derivation("whole places")
    x, y, T, k = *map(d.variable, "xyT"), d.variable("k", integer=True)
    unused = d.define("unused", "", "", sp.Piecewise((T, x < 0), (0, True)))
    total = ap.Sum(0, (k, 1, x))
    body = ap.limit(x - ap.floor(x) + y, y, 0) + (unused.at(T=total) if is_named else total)
    assert is_proved(ap.Eq(ap.limit(body, x, sp.oo), 0)) != is_named


@pytest.mark.parametrize("is_used_freely", [False, True])
def test_a_name_does_not_change_which_assumptions_restrict_a_limit(is_used_freely):
    d = ap.Derivation("bounds")
    x = d.variable("x")
    w = d.variable("w", above=x)
    rest = w + x if is_used_freely else w
    formula = ap.limit(abs(x) / x, x, 0) + rest
    named = d.define("named", "", "", formula, closed_form=1 + rest)
    for sides in ((formula, rest + 1), (named, rest + 1), (named, 1 + rest)):
        assert is_proved(ap.Eq(*sides), [(x > 0) | (x < -5)]) != is_used_freely
