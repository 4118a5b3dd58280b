"""Steps of a recursion that Python would decide once and for all, and ranges that are none."""

import pytest
import sympy

import actuproof as ap
from actuproof import Eq, Piecewise, recursion

k, x = ap.Derivation("steps").variable("k", integer=True), ap.Derivation("other").variable("x")


@pytest.mark.parametrize(
    "step",
    [
        lambda p: 1 if k == 1 else 2,
        lambda p: 2 if k - 1 != 0 else 1,
        lambda p: 1 if k in (1, 2) else 2,
        lambda p: 1 if x == k else 2,
        lambda p: 1 if p == 0 else 2,
        lambda p: 2 if p else 1,
        lambda p: recursion(0, lambda _: 1 if p == 0 else 2, k, 1),
    ],
)
def test_python_may_not_choose_one_branch_for_all_steps(step):
    with pytest.raises(ap.ActuproofError, match="Piecewise"):
        recursion(0, step, k, 1)
    assert k != 1


def test_cases_and_tests_of_what_stays_the_same_are_read():
    first = recursion(0, lambda p: Piecewise((p + 1, Eq(k, 1)), (2 if x else 3, True)), k, 1)
    assert ap.check(Eq(first, 1), timeout=120, examine=False).status == "proved"


chance = ap.Derivation("chance")
X = chance.random("X", "X", "a loss", ap.Normal(0, 1))
Z = chance.draws("Z", "Z_{<>}", "shocks", ap.Normal(0, 1))
rates = chance.table("rates")


@pytest.mark.parametrize(
    ("start", "step"),
    [
        (x**3, lambda p: ap.diff(p, x)),
        (x**3, lambda p: sympy.diff(p, x)),
        (x, lambda p: ap.limit(p, x, 0)),
        (x, lambda p: ap.Sum(p, (x, 1, 2))),
        (x, lambda p: sympy.Integral(p, (x, 0, 1))),
        (x, lambda p: p.subs(x, 0)),
        (x, lambda p: (p * x).at(x=2)),
        (1, lambda p: ap.Integral(p, (x, 0, x))),
        (x, lambda p: recursion(p, lambda q: ap.diff(q, x), k, 1)),
        (x**3, lambda p: sympy.Derivative(p, x).doit()),
        (x**3, lambda p: sympy.diff(p.expr, x)),
        (x, lambda p: sympy.integrate(p, (x, 0, 1))),
        (x, lambda p: sympy.summation(p, (x, 1, 2))),
        (x, lambda p: p.xreplace({x: 1})),
        (x, lambda p: p.replace(x, 1)),
        (0, lambda p: p.subs(rates[1], 0) + rates[k]),
        (0, lambda p: p.xreplace({rates[1]: 0}) + rates[k]),
        (sympy.exp(x), lambda p: p.subs(sympy.exp(x), 1)),
        (X, ap.Var),
        (X, lambda p: ap.E(p * X)),
        (X, lambda p: ap.VaR(p, 0.5)),
        (0, lambda p: Z(1) + ap.Var(p)),
    ],
)
def test_the_previous_value_is_no_constant_in_what_it_depends_on(start, step):
    with pytest.raises(ap.ActuproofError, match="for a constant"):
        recursion(start, step, k, 2)


@pytest.mark.parametrize(
    ("start", "step", "value"),
    [
        (4, lambda p: ap.Integral(p * x, (x, 0, 1)), 1),
        (4, lambda p: sympy.integrate(p * x, (x, 0, 1)), 1),
        (4, lambda p: (p * x).xreplace({x: 2}), 16),
        (x, lambda p: sympy.simplify(p * x + p), x * (x + 1) ** 2),
        (x, lambda p: (p + Z(1)).subs(Z(1), 1), x + 2),
        (x, lambda p: ap.E(p + X**2), x + 2),
        (x, lambda p: ap.diff(p**2, p), 4 * x),
        (x, lambda p: ap.Sum(p * k, (k, 1, 2)) + k, 9 * x + 5),
        (X, lambda p: sympy.Max(p, X) + ap.Var(X), X + 2),
    ],
)
def test_a_step_may_run_over_other_variables(start, step, value):
    claim = Eq(recursion(start, step, k, 2), value)
    assert ap.check(claim, timeout=120, examine=False).status == "proved"


def test_a_law_in_text_reaches_the_previous_value():
    y, m = sympy.symbols("y m")

    def status(start, step, value):
        claim = Eq(recursion(start, step, k, 1), value)
        return ap.check(claim, "y ~ Normal(m, 1)", timeout=120, examine=False).status

    for step in (ap.Var, lambda p: ap.diff(p, m), lambda p: recursion(p, ap.Var, k, 1)):
        with pytest.raises(ap.ActuproofError, match="for a constant"):
            status(y, step, 0)
    assert status(1, lambda p: ap.E(p + y), 1 + m) == "proved"
    assert status(y, lambda p: p + ap.Var(y), y + 1) == "proved"


@pytest.mark.parametrize("ends", [(0,), (0, 2, 3)])
def test_a_range_has_two_ends(ends):
    for binder in (ap.Sum, ap.Product, ap.Integral, ap.root):
        with pytest.raises(ap.ActuproofError, match="two ends"):
            binder(x - 1, (x, *ends))
    with pytest.raises(ap.ActuproofError, match="two ends"):
        ap.maximises(0, -(x**2), x, between=ends)
