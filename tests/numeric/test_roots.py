"""Roots with known values, and equations that must be refused."""

import numpy as np
import pytest
from scipy import special, stats

import actuproof as ap

KNOWN = [
    ("root(x^2 - 2, x, 0, 2)", "sqrt(2)"),
    ("root(x^2 - 2, x, 2, 0)", "sqrt(2)"),
    ("root(x^2 - 4, x, 0, 2)", "2"),
    ("root(x^3, x, -1, 2)", "0"),
    ("root((x - 1/3)^3, x, 0, 1)", "1/3"),
    ("root((x - 3.1)^2, x, 0, 7)", "3.1"),
    ("root(50*(1 - (1 + r)^(-20))/r - 1000, r, -1, inf)", "0"),
    ("root(log(x) - 1, x, 0, 10)", "exp(1)"),
    ("root(log(x) + 300, x, -1, inf)", "exp(-300)"),
    ("root(exp(x) - 10^200, x, -inf, inf)", "200*log(10)"),
    ("root((x - 2)*exp(-x), x, 0, inf)", "2"),
    ("root(Phi(x) - 10^-200, x, -inf, inf)", "Phi_inv(10^-200)"),
    ("root(1 - Phi(x) - 10^-30, x, 0, 100)", "-Phi_inv(10^-30)"),
    ("root(tan(x), x, 1, 4)", "pi"),
    ("root(max(x - 3, (x - 3)/100) - 0.1, x, 0, 10)", "3.1"),
    ("root(x + ind(x > 1) - 2.7, x, 0, 5)", "1.7"),
    ("root(sum(10/(1 + i)^k, k, 1, 20) + 100/(1 + i)^20 - 100, i, -0.5, 1)", "0.1"),
    ("root(integral(phi(x), x, -inf, q) - 0.995, q, -inf, inf)", "Phi_inv(0.995)"),
    ("root(integral(phi((x - 5000)/10)/10, x, 0, q) - 0.9, q, 0, 10^6)", "5000 + 10*Phi_inv(0.9)"),
    ("root(integral(exp(-x), x, 0, q) - (1 - 10^-9), q, 0, 100)", "9*log(10)"),
    ("root(integral(exp(-r*t), t, 0, inf) - 25, r, 0.001, 1)", "0.04"),
    ("root(integral(phi(x), x, -inf, q) - 0.5, q, -1, 2)", "0"),
    ("root(root(y^2 - x, y, 0, 10) - 1.5, x, 1, 9)", "2.25"),
    ("root((1 - (1 + i)^-10)/i - (1 - 1.0001^-10)/0.0001, i, -0.5, 1)", "0.0001"),
    ("root(x^2 - 2, x, 0, 2) - 1.4142135623", "sqrt(2) - 1.4142135623"),
]


@pytest.mark.parametrize(("formula", "truth"), KNOWN)
def test_known_value(uncrossed, formula, truth):
    assert uncrossed(formula)() == pytest.approx(uncrossed(truth)(), rel=1e-10, abs=0)


@pytest.mark.parametrize(
    ("formula", "reason"),
    [
        ("root(x^2 + 1, x, -5, 5)", "no root"),
        ("root(exp(-x), x, 0, inf)", "no root"),
        ("root(Phi(x) - 1, x, 0, 100)", "no root"),
        ("root(sqrt(x), x, -2, -1)", "no root"),
        ("root(1/x, x, -1, 2)", "jump or a pole|no root"),
        ("root(1/(x - 1/3), x, 0, 1)", "jump or a pole"),
        ("root(1/(x - 0.5), x, 0, 1)", "jump or a pole"),
        ("root(ind(x > 0.3) - 0.5, x, 0, 1)", "jump or a pole"),
        ("root(x - 0.3 + (ind(x > 0.3) - 0.5)/10^6, x, 0, 1)", "jump or a pole"),
        ("root(x^2 - 2, x, -2, 2)", "several"),
        ("root((x - 1)*(x - 2)*(x - 3.1), x, 0, 7)", "several"),
        ("root((x - 5)*((x - 1.2345)^2 - 10^-12), x, 0, 7)", "several"),
        ("root(x - 5 + 100*phi((x - 1.2345)*10^6), x, 0, 7)", "several"),
        ("root(max(x - 1, 0), x, 0, 2)", "several"),
        ("root(max(x - 1.01, 0) + min(x - 1, 0), x, 0, 3)", "several"),
        ("root(integral(cos(x), x, 0, q) - 0.5, q, 0, 7)", "several"),
        ("root(integral(1/cosh(x), x, 0, q) - 1 - 100*phi((q - 5.23)*10^6), q, 0, 7)", "several"),
        ("root(integral(exp(-x^2)*((q - 3)^2 - 10^-8)*(q - 1), x, 0, 1), q, 0, 7)", "several"),
        ("root(root(y + exp(y) - x, y, -9, 9) + 20*phi((x + 3.1)*10^4), x, -5, 5)", "several"),
        ("root(root(y + exp(y) - x - 20*phi((x + 3.1)*10^4), y, -9, 9), x, -5, 5)", "several"),
        (
            "root(integral(1/cosh(x*q), x, 0, 1)*(q - 1.1)*(q - 1.11)*(q - 1.12), q, 0, 7)",
            "several",
        ),
        ("root((x - 3.1)^2*(x - 1), x, 0, 7)", "several"),
        ("root(integral(1/x, x, q, inf) - 1, q, 1, 7)", "diverges"),
    ],
)
def test_refusal(uncrossed, formula, reason):
    with pytest.raises(ap.ActuproofError, match=reason):
        uncrossed(formula)()


def test_quantiles_of_any_scale():
    random = np.random.default_rng(1)
    m, s, p = random.uniform(-30, 30, 500), 10 ** random.uniform(-3, 1, 500), random.random(500)
    f = ap.compile("root(Phi((log(x) - m)/s) - p, x, 0, inf)")
    assert f(m=m, s=s, p=p) == pytest.approx(np.exp(m + s * special.ndtri(p)), rel=1e-10)


def test_tail_mean_at_a_quantile(uncrossed):
    density = "x^(a - 1)*exp(-x)/gamma(a)"
    quantile = f"root(integral({density}, x, q, inf) - 0.01, q, 0, 1000)"
    shape = np.array([0.5, 2, 40])
    f = uncrossed(f"integral(x*{density}, x, {quantile}, inf)/0.01")
    exact = shape * stats.gamma.sf(stats.gamma.isf(0.01, shape), shape + 1) / 0.01
    assert f(shape) == pytest.approx(exact, rel=1e-10)


def test_derivative_of_a_root_of_an_integral():
    f = ap.compile("root(integral(phi(x), x, -inf, q) - p, q, -9, 9)", derivatives="p")
    q, slope = f(0.995)
    assert slope == pytest.approx(1 / stats.norm.pdf(q), rel=1e-10)
    assert ap.validate(f).ok


def test_refusal_names_the_point():
    with pytest.raises(ap.ActuproofError, match=r"no root.*a = 9\.0"):
        ap.compile("root(x^2 - a, x, 0, 2)")([1, 9])


def test_one_bad_row_need_not_spoil_the_others():
    f = ap.compile("root(x^2 - a, x, 0, 2)", refusals="nan")
    with pytest.warns(
        UserWarning, match=r"2 points have no value.*index 1.*no root.*a = 9"
    ) as told:
        values = f([1, 9, np.nan, 2.25, -1])
    assert len(told) == 1
    assert values == pytest.approx([1, np.nan, np.nan, 1.5, np.nan], nan_ok=True)


def test_the_side_of_an_equation_has_no_slope_at_its_root(uncrossed):
    merger = ap.load("merger")
    point = {"TP": 250, "alpha": 0.4, "cv": 0.145, "rho": 0, "rf": 0.0121}
    assert uncrossed(merger["PD_INT"], derivatives="rho")(**point) == (pytest.approx(0.005), 0)


def test_amounts_of_any_size(uncrossed):
    put = uncrossed(ap.load("merger")["DPO_INT"])
    sizes = np.array([1, 1e-300, 1e300])
    shares = put(TP=sizes, alpha=0.4, cv=0.145, rho=0, rf=0.0121) / sizes
    assert shares == pytest.approx([shares[0]] * 3, rel=2e-10)
