"""The normal form, the facts and the solver, with no search or sample to hide a wrong step."""

import random
from contextlib import suppress
from fractions import Fraction

import pytest
from flint import arb

from actuproof.symbolic.analysis.enclosure import Undefined, enclose
from actuproof.symbolic.catalogue.functions import FUNCTIONS
from actuproof.symbolic.prover.deciding.context import Context
from actuproof.symbolic.prover.logic.conditions import truth
from actuproof.symbolic.prover.logic.solver import Solver
from actuproof.symbolic.prover.rules.order import Prover
from actuproof.symbolic.prover.settle import new_work
from actuproof.symbolic.reading.parse import parse
from actuproof.symbolic.terms.term import apply, var

# A claim, assumptions under which it is false somewhere, and others under which it holds.
CLAIMS = [
    ("(x^2)^(1/2) = x", "x <= 0", "x >= 0"),
    ("(x*y)^a = x^a*y^a", "x*y > 0", "x > 0 and y > 0"),
    ("0^x = 0", "x >= 0", "x > 0"),
    ("gamma(x + 1) = x*gamma(x)", "x > -1", "x > 0"),
    ("gamma(2*x) > 0", "x > -1/2", "x > 0"),
    ("x = exp(y/2)", "log(x^2) = y", "log(x^2) = y and x > 0"),
    ("ind(1/x > 0) + ind(1/x <= 0) = 1", "x >= 0", "x != 0"),
    ("not(1/x > 0 and 1/x < 0)", "x >= 0", "x != 0"),
    ("y != 0 or max(x/y, 1) >= 1", "x^2 <= y^2", "x^2 < y^2"),
    # What is known of a function must not rule out the points at which it has no value.
    ("x >= 1 or sqrt(-1 - x^2) = 0", "x >= 0", "x >= 1"),
    ("x > 0 or gammainc(a, gammaincinv(a, x)) > 0", "a > 0", "x > 0"),
    ("x >= 1 or Phi(Phi_inv(x)) > 0", "x >= 0", "x > 0"),
]


def is_proved(claim, assumption):
    context = Context(new_work()).given().assuming(parse(assumption))
    return Prover(0)(truth(parse(claim)), context) is not None


@pytest.mark.parametrize(("claim", "too_little", "enough"), CLAIMS)
def test_a_claim_is_proved_only_where_it_holds(claim, too_little, enough, monkeypatch):
    monkeypatch.setattr(Context, "seems_false", lambda *_: False)
    assert is_proved(claim, enough)
    assert not is_proved(claim, too_little)


@pytest.mark.parametrize(
    "name", ["gamma", "lowergamma", "uppergamma", "gammaincc", "beta", "betainc", "lowerbeta"]
)
def test_the_recurrences_keep_a_value(name):
    choose, record, compared = random.Random(name).choice, FUNCTIONS[name], 0
    numbers = [Fraction(text) for text in ("0", "1", "-1", "2", "1/2", "-1/2", "2/3", "3/2")]
    leaves = [var(parameter) for parameter in record.parameters]
    while compared < 25:
        point = {leaf: choose(numbers) for leaf in leaves}
        term = record(*(choose([0, 1, 1, 2]) * leaf + choose(numbers) for leaf in leaves))
        value = None
        with suppress(Undefined):
            value = enclose(term, point, 64)
        if value is not None:
            bounds = (apply(choose(["ge", "ge", "le"]), *pair) for pair in point.items())
            plainer = Context(new_work()).given(*bounds).algebra.simplified(term)
            assert arb(enclose(plainer, point, 64)).overlaps(arb(value)), (term, point)
            compared += 1


def test_the_solver_finds_a_point_between_square_roots_in_any_order():
    """Some releases of z3 say that there is none, and a false claim would then be proved."""
    constraints = (
        *("(= (* b b) 3.0)", "(= (* c c) (- (- 1.0) d))", "(= (* a a) 3.0)", "(> b e)"),
        *("(< c 0.0)", "(> b a)", "(< a c)", "(> c (- (- 1.0) (* f a)))"),
    )
    script = "".join(f"(declare-const {name} Real)" for name in "abcdef")
    script += "".join(f"(assert {text})" for text in constraints)
    assert all(Solver().solve(script, 40, order).model for order in range(5))
