"""Steps of a recursion that Python would decide once and for all, and ranges that are none."""

import pytest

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


@pytest.mark.parametrize("ends", [(0,), (0, 2, 3)])
def test_a_range_has_two_ends(ends):
    for binder in (ap.Sum, ap.Product, ap.Integral, ap.root):
        with pytest.raises(ap.ActuproofError, match="two ends"):
            binder(x - 1, (x, *ends))
    with pytest.raises(ap.ActuproofError, match="two ends"):
        ap.maximises(0, -(x**2), x, between=ends)
