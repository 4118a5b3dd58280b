"""Sums, recursions and tables at the points where one of their parts has no value."""

import pytest
import sympy

import actuproof as ap
from actuproof.symbolic.prover.attempt import context_of
from actuproof.symbolic.prover.operators.discrete.splitting import stretches
from actuproof.symbolic.prover.rules.induction import by_aligning
from actuproof.symbolic.prover.settle import new_work
from actuproof.symbolic.reading.parse import parse
from actuproof.symbolic.terms.term import INF, ZERO, apply, var

FALSE = [
    ("q[1] = q[2] or q[x/y] > 0 or y != 0", "x^2 <= y^2"),
    ("C[1, 1] = C[2, 1] or C[x/y, 1] > 0 or y != 0", "x^2 <= y^2"),
]
TRUE = [
    ("q[x/y] = q[1] or x != y", "y > 0"),
    ("(q[i] - q[j])*ind(i = j) = 0", "i integer; j integer"),
    ("sum(ind(k <= 1/x)*2^(-k), k, 0, inf) = 2 - 2^(-floor(1/x))", "x > 0"),
]


@pytest.mark.parametrize(("claim", "assume"), FALSE + TRUE)
def test_only_the_true_ones_are_proved(claim, assume):
    verdict = ap.check(claim, assume, timeout=120, examine=False)
    assert "stopped" not in verdict.method
    assert (verdict.status == "proved") == ((claim, assume) in TRUE), verdict


def _assuming(text):
    return context_of([parse(part) for part in text.split(";")], new_work())


@pytest.mark.parametrize(("assume", "is_cut"), [("x >= 0", False), ("x > 0", True)])
def test_a_series_is_cut_only_at_a_place_that_has_a_value(assume, is_cut):
    body = parse("if(k^2 < x, if(k <= log(x)^2, 1, 2), 0)")
    assert bool(stretches(body, var("k"), ZERO, INF, _assuming(assume))) == is_cut


@pytest.mark.parametrize(("assume", "unrolls"), [("x >= 0", False), ("x > 0", True)])
def test_a_recursion_is_written_by_a_shorter_one_only_if_that_has_a_start(assume, unrolls):
    k, p, n, x = map(var, "kpnx")
    longer, shorter = (apply("recur", p * p + k, k, p, *own) for own in ((1, n + 1), (x / x, n)))
    goal = apply("gt", longer, apply("piecewise", parse("x > 0"), shorter, parse("x <= 0"), 0))
    context = _assuming(f"{assume}; n integer; n >= 0")
    assert (by_aligning(goal, context, lambda *_: ()) is not None) == unrolls


@pytest.mark.parametrize(("assume", "unrolls"), [("x >= 0", False), ("x > 0", True)])
@pytest.mark.parametrize(("start", "count"), [("x/x", "n + 1"), ("1", "n + x/x")])
def test_a_shorter_recursion_lends_no_value_to_a_longer_one(start, count, assume, unrolls):
    k, p, n = map(var, "kpn")
    longer = apply("recur", p * p + k, k, p, parse(start), parse(count))
    context = _assuming(f"{assume}; n integer; n >= 0")
    context = context.assuming(apply("gt", longer.with_args(*longer.args[:3], parse("1"), n), 0))
    assert (by_aligning(apply("exists", longer), context, lambda *_: ()) is not None) == unrolls


@pytest.mark.parametrize("has_start", [False, True])
def test_a_recursion_has_no_value_where_its_start_has_none(has_start):
    d = ap.Derivation("starts")
    x, k, n = d.variable("x"), d.variable("k", integer=True), d.variable("n", integer=True)
    h = sympy.exp(x) + x - 3
    longer = ap.recursion((h**2 - 1) / (h - 1), lambda p: p * p + k, k, n + 1)
    shorter = ap.recursion(h + 1, lambda p: p * p + k, k, n)
    assume = [n >= 0, shorter > -100, *([x < 0] if has_start else [])]
    verdict = ap.check(longer > 0, assume, timeout=120, examine=False)
    assert "stopped" not in verdict.method
    assert (verdict.status == "proved") == has_start


@pytest.mark.parametrize(
    "step",
    [
        lambda inner, outer: sympy.sqrt(inner) - sympy.sqrt(outer),
        lambda inner, outer: sympy.Piecewise((0, sympy.Eq(inner, outer)), (1, True)),
    ],
)
def test_nested_recursions_keep_their_previous_values_apart(step):
    d = ap.Derivation("nested")
    j, k = (d.variable(name, integer=True) for name in "jk")
    nested = ap.recursion(1, lambda p: ap.recursion(4, lambda q: step(q, p), j, 1), k, 1)
    verdicts = (ap.check(ap.Eq(nested, value), timeout=120, examine=False) for value in (0, 1))
    assert [verdict.status for verdict in verdicts] == ["refuted", "proved"]


@pytest.mark.parametrize("positive", [False, True])
def test_a_step_may_put_its_previous_value_in_an_unspecified_function(positive):
    d = ap.Derivation("iterated")
    k, n = d.variable("k", integer=True), d.variable("n", integer=True, at_least=0)
    f = d.function("f", positive=positive)
    verdict = ap.check(ap.recursion(1, f, k, n) > 0, timeout=120)
    assert "stopped" not in verdict.method
    assert (verdict.status == "proved") == positive, verdict
