"""False claims that were read as true ones, which the examiner cannot see, beside true ones."""

import pickle
from decimal import Decimal

import mpmath
import pytest
import sympy
from sympy import Subs, Symbol

import actuproof as ap
from actuproof import E, Eq, Min, Sum, Var, diff, exp, integer, limit, steps

x, y = sympy.symbols("x y")
k, n = sympy.symbols("k n", integer=True)
p, i, Q = Symbol("p", positive=True), sympy.Idx("i"), sympy.IndexedBase("Q")

d = ap.Derivation("readings")
m, s = d.parameter("m"), d.parameter("s", above=0)
t, u, N = d.variable("t"), d.variable("u"), d.variable("N", integer=True)
X = d.random("X", "", "", ap.Normal(m, s))
edge = d.define("edge", "e", "", limit(abs(t) / t, t, 0), closed_form=1, where=t > 0)
wrong = d.define("wrong", "w", "", E(X), closed_form=m + 1)
lemma = d.claim("lemma", t**2 + u**2 >= 0)
below = d.variable("below", at_most=t)
theta, half = d.parameter("θ"), sympy.S.Half
square = d.define("square", "", "", m**2)
rising = d.function("phi", increasing=True)
d.draws("E", "", "", ap.Normal(0, 1))
del d  # or the plugin would make tests of its claims

FALSE = [
    (Eq(sympy.diff(exp(x), x), 0), ()),
    (Eq(sympy.diff(pickle.loads(pickle.dumps(exp(p))), p), 0), ()),
    (Eq(sympy.integrate(exp(x), (x, 0, 1)), exp(x)), ()),
    (Eq(sympy.summation(exp(k), (k, 1, n)), n * exp(k)), [n > 0]),
    (Eq(sympy.summation(exp(i), (i, 1, 3)), 3 * exp(i)), ()),
    (Eq(sympy.Derivative(exp(p), p).doit(), 0), ()),
    (Eq(sympy.Derivative(X, m).doit(), 0), ()),
    (Eq(sympy.simplify(X.at(m=1) - X), 0), ()),
    (Eq(Min(x, Decimal("1e400")), x), ()),
    (Eq(X + X.at(m=1), X + Symbol("X'")), ()),
    (Eq(edge.at(t=u), 1), [u > 0]),
    (integer(N / 2) & (s > 0), ()),
    (exp(X.at(s=-1)) > 0, ()),
    ("X + 0*Y > 0", "X ~ Normal(0, 1); Y ~ Uniform(0, X)"),
    ("K + 0*N >= 1", "N ~ Binomial(K - 1, 1/2); K ~ Poisson(1)"),
    ("sum(X, s, -1, 1) = 0", "X ~ Normal(0, s)"),
    ("exp(X) > 0", "X ~ Normal(log(-1), 1)"),
    ("X > 1", "X ~ Normal(0, s); s >= 0; s <= 0; X > 2"),
    (Eq((half - m) / (half - m), 1), ()),
    (Eq(((half * m) ** half) ** 2, m / 2), ()),
    (Eq(sympy.S.One ** (1 / m), 1), ()),
    (Eq(m // m, 1), ()),
    (Eq(0 % m, 0), ()),
    (Eq(divmod(m, m)[1], 0), ()),
    (0 * m + Decimal("0.12345678901234567890123") < Decimal("0.12345678901234567890123"), ()),
    (Eq((square + 1).subs(square, 2), square + 1), ()),
    (X.at(m=1) > 0, "X > 0"),
    (Eq(ap.Cov((1 * t).at(t="X"), X), 0), ()),
    (Eq(Var(theta), 0), "θ ~ Normal(0, 1)"),
    ("diff(θ^2, theta) = 0", [theta > 0]),
    ("diff(square, m) = 0", [rising(1) > 0]),
    ("diff(square, m) = 0", [(t + 1).xreplace({t: 2 * t}) > 0]),
    ("diff(square, m) = 0", [ap.Piecewise((1, t > 0), (0, True)) > 0]),
    ("diff(square, m) = 0", [ap.Cov(1, X) >= 0]),
]
TRUE = [
    ("diff(square, m) = 2*m", [rising(1) > 0]),
    (Eq((half - m) / (half - m), 1), [m > 1]),
    (Eq(m // s * s + m % s, m), ()),
    (Eq(sympy.Integer(7) // (0 * m + 2) + 7 % (0 * m + 2), 4), ()),
    (Eq((square + 1).subs(square, 2), 3), ()),
    (X + 0 * X.at(m=1) > 0, "X > 0"),
    (Eq(Var(theta), 1), "θ ~ Normal(0, 1)"),
    ((m > 0) | ~Eq(m, 1), ()),
    (Eq(sympy.diff(exp(x), x), exp(x)), ()),
    (Eq(sympy.diff(m**2, m), 2 * m), ()),
    (Eq(sympy.summation(exp(N), (N, 1, 2)), exp(1) + exp(2)), ()),
    (Eq(sympy.Integral(m**2, (m, 0, 3)).doit(), 9), ()),
    (Eq(sympy.Sum(2 * exp(k), (k, 1, 2)).doit(), 2 * exp(1) + 2 * exp(2)), ()),
    (Eq((m / s).subs({m: s, s: m}, simultaneous=True), s / m), [m > 0]),
    (Eq((m * s).subs(sympy.Dummy("m"), 3), m * s), ()),
    (Eq(exp(Q[0]).subs(Q[0], 0), 1), ()),
    (Eq(Subs(x + y, (x, y), (x + 1, 2)), x + 3), ()),
    (Eq(sympy.Sum(k, (k, 1, 0)), 0), ()),
    (Eq(edge, 1), [t > 0]),
    (integer(2 * N) & (s > 0) | ~integer(N), ()),
    ("Y < X", "X ~ Exponential(1); Y ~ Uniform(0, X)"),
    ("sum(X, s, 0, 2) = sum(X, s, 1, 2)", "X ~ Normal(0, s)"),
    ("X > 1", "X ~ Normal(0, s); s >= 0; X > 2"),
]
REFUSED = [
    ("no value", lambda: Eq(ap.ind((1 / m > 0) | (1 / m <= 0)), 1)),
    ("no value", lambda: (Eq(1 / m, 1) | ~Eq(1 / m, 1)) & (s > 0)),
    ("both named", lambda: Eq(ap.Cov(X.expr, X), 0)),
    ("both named", lambda: Eq(Symbol("n", even=True), n)),
    ("both named", lambda: Eq(Sum(N, (Symbol("N"), 1, 3)), 3 * N)),
    ("both named", lambda: Eq(diff(s**2, Symbol("s")), 0)),
    ("both named", lambda: Eq(sympy.Limit(p, Symbol("p"), 0), p)),
    ("both named", lambda: Eq(sympy.diff(s**2, Symbol("s")), 0)),
    ("entry of a table", lambda: "gamma[1] = gamma[2]"),
    ("entry of a table", lambda: "Γ[1] = Gamma[2]"),
    ("entry of a table", lambda: "E[1] + E[2] = 3"),
    ("no value", lambda: Eq(ap.ind((1 / m > 0) ^ (1 / m > 0)), 0)),
    ("cannot see", lambda: Eq((X + 1).xreplace({X: 2}), X + 1)),
    ("cannot see", lambda: Eq((X + 1).replace(X, 2), X + 1)),
    ("cannot see", lambda: Eq((m * m).coeff(m, 2), 0)),
    ("not real", lambda: Symbol("w", real=False) ** 2 >= exp(0) - 1),
    ("backwards", lambda: Eq(sympy.Sum(k, (k, 3, 1)), 0)),
    ("in turn", lambda: Eq(Subs(x + y, (x, y), (y, 1)), y + 1)),
    ("no variable", lambda: Eq(Subs(x**2 + 1, x**2, 3), x**2 + 1)),
    ("no variable", lambda: Eq(sympy.diff(exp(Q[0]), Q[0]), 0)),
    ("fit a float", lambda: Eq(m + mpmath.mpf("1e-400"), m)),
    ("Write &", lambda: integer(N / 2) and s > 0),
    ("Write &", lambda: steps(m, "<", m) and s > 0),
    ("no number", lambda: Eq(x > 0, x > 0)),
    ("no condition", lambda: sympy.Or(x, y > 0)),
    ("two things", lambda: (X.at(m=1) - X).expr),
    ("declared and built in", lambda: m.derivation.claim("c", "phi(m) > 0")),
    ("declared and built in", lambda: m.derivation.claim("c", "E(N) = N")),
    ("closed form of wrong", lambda: Eq(wrong.doit(), Symbol("m") + 1)),
]


@pytest.mark.parametrize(
    ("claim", "assume", "holds"),
    [(*case, cases is TRUE) for cases in (FALSE, TRUE) for case in cases],
    ids=str,
)
def test_only_the_true_readings_are_proved(claim, assume, holds):
    verdict = ap.check(claim, assume, timeout=120, examine=False)
    assert "stopped" not in verdict.method
    assert bool(verdict) == holds, verdict


@pytest.mark.parametrize(("message", "claim"), REFUSED)
def test_what_could_be_misread_is_refused(message, claim):
    with pytest.raises(ap.ActuproofError, match=message):
        ap.check(claim(), timeout=120)


def test_a_law_does_not_guess_between_a_bound_name_and_a_free_one():
    with pytest.raises(ap.ActuproofError, match="both bound and free"):
        ap.check("limit(E(X), m, (m + 1)+) = m", "X ~ Normal(m, 1)")


def test_a_law_in_text_is_not_silently_passed_over():
    with pytest.raises(ap.ActuproofError, match="has no law"):
        ap.check("Var(X[1]) = 0", "X ~ Normal(0, 1)")
    with pytest.raises(ap.ActuproofError, match="event or an observed value"):
        ap.check("Var(X | X = G) = 0", ["G ~ Normal(0, 1)", s > 0])


def test_text_is_not_read_in_an_earlier_derivation():
    for bound in (0, None):
        again = ap.Derivation("again")
        first, _ = again.parameter("a"), again.parameter("b", above=bound)
        assert bool(ap.check("b > 0", [sympy.exp(first) > 2], timeout=120)) == (bound == 0)


@pytest.mark.parametrize("inner", [lambda a: a, lambda a: a + 1, lambda a: sympy.sin(2 * a)])
def test_derivations_with_an_equal_symbol_keep_their_own_names(inner):
    one, other = ap.Derivation("one"), ap.Derivation("other")
    for own, bound in ((one, 0), (other, None)):
        own.parameter("a"), own.parameter("b", above=bound)
    assert sympy.exp(one["a"]) == sympy.exp(other["a"])
    for own in (one, other, one):
        verdict = ap.check("b > 0", [sympy.exp(inner(own["a"])) > 2], timeout=120)
        assert bool(verdict) == (own is one)


def test_a_borrowed_quantity_does_not_bring_its_names():
    lender, own = ap.Derivation("lender"), ap.Derivation("own")
    lent = lender.define("f", "", "", lender.parameter("a", above=0) + 1)
    own.define("f", "", "", own.parameter("a"))
    borrowed = own.define("g", "", "", lent.at(a=own.parameter("b", above=0)))
    for claim in ("a > 0", "f > 0"):
        assert ap.check(claim, [borrowed > 0], timeout=120).status == "refuted"
    assert ap.check("f = a", [borrowed > 0], timeout=120)


def test_text_has_the_declared_names_in_derive_and_beside_a_claim():
    assert ap.derive("diff(square, m)", [t > 0], timeout=120).formula == "2*m"
    claim = t.derivation.claim("nothing", Eq(t, 0))
    assert not ap.check(claim, "t = diff(square, m)", timeout=120)
    assert ap.check(claim, "t = square - m^2", timeout=120)


def test_a_relation_is_still_sympys():
    relation = pickle.loads(pickle.dumps(m > 1))
    assert {relation} == {sympy.Gt(m, 1)}
    assert relation.subs(m, 2) is sympy.true


def test_a_lemma_takes_its_values_one_after_another():
    assert lemma.at(t=m + 1).at(u=2, m=s).values == lemma.at(u=2, t=s + 1).values


def test_a_solution_keeps_within_the_domains_that_it_bounds():
    assert not ap.derive(Eq(t + 0 * below, 1), solve_for=t, timeout=120)
    assert ap.derive(Eq(t - below, 1), solve_for=t, timeout=120)
