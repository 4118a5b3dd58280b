"""Integrals, roots and series at the edge of having a value, with no search to hide a rule."""

from unittest.mock import patch

import pytest
import sympy

import actuproof as ap
from actuproof.symbolic.prover.attempt import Attempt, context_of
from actuproof.symbolic.prover.goal import Goal
from actuproof.symbolic.prover.operators.existence import has_value
from actuproof.symbolic.prover.operators.resolution import resolve
from actuproof.symbolic.prover.settle import new_work, verdicts
from actuproof.symbolic.reading.parse import parse

d = ap.Derivation("rough")
k = d.variable("k", integer=True, at_least=1)
X, f = d.draws("X", "", "", ap.Normal(0, 1)), d.function("f")


def context(*assumptions):
    return context_of([parse(part) for part in assumptions], new_work())


def is_proved(statement, *assumptions):
    with patch.object(Attempt, "counterexample", return_value=None):
        return bool(list(verdicts(Goal(statement, assumptions), hints=False))[-1])


@pytest.mark.parametrize(("g", "is_smooth"), [(X, False), (f, True)])
def test_draws_at_nearby_indexes_are_not_near_each_other(g, is_smooth):
    series = ap.Sum((g(1 / k) - g(0)) ** 2 / k + k ** sympy.Rational(-3, 2), (k, 1, sympy.oo))
    assert is_proved(d.term(series > 0)) == is_smooth


@pytest.mark.parametrize(
    ("without", "with_value"),
    [
        ("integral(exp(-x^4), x, inf, inf)", "integral(exp(-x^4), x, inf, -inf)"),
        ("integral(if(x > 0, exp(1/x), 0), x, 0, 1)", "integral(ind(x > 0)*exp(x^3), x, 0, 1)"),
        ("integral(1/log(x), x, 1/2, 2)", "integral(1/log(x), x, 2, 3)"),
        ("root(a*x, x, -1, 1)", "root((1 + a^2)*x, x, -1, 1)"),
        ("root(atan(x) - a, x, -inf, inf)", "root(x + atan(x) - a, x, -inf, inf)"),
        ("sum(1/(k^2*atan(1/k)), k, 1, inf)", "sum(atan(1/k)/k, k, 1, inf)"),
    ],
)
def test_only_what_has_a_value_is_given_one(without, with_value):
    assert not has_value(parse(without), context())
    assert has_value(parse(with_value), context())


def test_a_range_is_cut_only_inside_even_at_a_place_with_a_series():
    bound = "sum(1/k^3, k, 1, inf)"
    integral = parse(f"integral(ind(x^2 < {bound}), x, -9, 0)")
    assert resolve(integral, context(f"{bound} < 2")) == resolve(parse(f"{bound}^0.5"), context())


def test_a_quadratic_with_a_parameter_in_it_stops_nothing():
    assert is_proved(parse("integral(exp(-x)*(1 - a*x^2)^(1/3), x, 0, 1) > 0"), parse("a < 0"))
