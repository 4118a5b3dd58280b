"""Inputs as people have them, and the errors for those that will not do."""

import inspect
import math
import tracemalloc
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import sympy

import actuproof as ap

POINT = {"A0": 100, "L1": 85 * math.exp(0.02), "AP": 5, "r": 0.02, "sigma": 0.1}
RO = pytest.approx(0.086602081060246539, rel=1e-10)


@pytest.fixture(scope="module")
def minus():
    return ap.compile("x - y", "x y")


@pytest.fixture(scope="module")
def both():
    return ap.compile({"gap": "x - y", "twice": "2*x"}, "x y")


@pytest.mark.parametrize(
    "three", [3, 3.0, np.float32(3), np.uint8(3), np.array(3), Fraction(3), Decimal(3), sympy.S(3)]
)
def test_scalars_give_a_float(minus, three):
    result = minus(three, y=True)
    assert type(result) is float
    assert result == 2


@pytest.mark.parametrize(
    "x",
    [
        np.arange(5),
        np.linspace(0, 1, 17, dtype=np.float32),
        np.arange(100.0)[::-3],
        np.arange(40.0).astype(">f8"),
        np.arange(60.0).reshape(3, 4, 5).T,
        np.empty((0, 3)),
        np.array([7.0]),
        np.frombuffer(bytes(161), offset=1),
        np.arange(300_000.0).reshape(100_000, 3).T,
        np.broadcast_to(np.arange(7), (20_000, 7)),
    ],
)
def test_arrays_of_any_layout(minus, x):
    assert np.array_equal(minus(x, 0.5), x.astype(float) - 0.5)


def test_arrays_broadcast_without_being_copied_whole(minus):
    x, y = np.arange(2000.0)[:, None], np.arange(2000)
    tracemalloc.start()
    result = minus(x, y)
    extra = tracemalloc.get_traced_memory()[1] - result.nbytes
    tracemalloc.stop()
    assert np.array_equal(result, x - y)
    assert extra < result.nbytes


def test_rows_in_a_list_keep_their_masks(both):
    gap, _ = both(5, [np.ma.array([1, 2], mask=[0, 1]), [3, 4]])
    assert np.array_equal(gap, [[4, np.nan], [2, 1]], equal_nan=True)


def test_what_is_missing_gives_nan_where_it_is_used(both):
    for y in (np.ma.array([1, 2], mask=[0, 1]), pd.Series([1, None], dtype="Int64"), [1, np.nan]):
        gap, twice = both(5, y)
        assert np.array_equal(gap, [4, np.nan], equal_nan=True)
        assert list(twice) == [10, 10]
    assert both(5, math.nan).twice == 10


@pytest.mark.parametrize(
    "bad", ["1.5", ["1"], 1j, np.array([1 + 0j]), None, [1, None], np.datetime64("2020"), 10**400]
)
def test_what_is_no_real_number_is_refused_by_name(minus, bad):
    with pytest.raises(ap.ActuproofError, match=r"^y "):
        minus(1, bad)


@pytest.mark.parametrize(
    ("args", "named", "message"),
    [
        ((1,), {}, "Missing parameter: y"),
        ((1, 2, 3), {}, "3 values"),
        ((1, 2), {"x": 1}, "by position and by name"),
        ((), {"x": 1, "y": 2, "X": 3}, "Did you mean 'x'"),
        (([1, 2], [1, 2, 3]), {}, r"x \(2,\), y \(3,\)"),
        (([[1], [1, 2]], 1), {}, "differ in length"),
        ((pd.DataFrame({"x": [1], "Y": [2]}),), {}, "no column y.*'Y'"),
        ((pd.Series([1], ["a"]), pd.Series([1], ["b"])), {}, "indexes of x and y differ"),
        ((pd.Series(["1"]), 1), {}, "^x holds"),
        (([1, 2], 1), {"out": np.empty(1)}, "shape"),
        (([1, 2], 1), {"out": np.empty(2, np.float32)}, "float64"),
    ],
)
def test_bad_calls(minus, args, named, message):
    with pytest.raises(ap.ActuproofError, match=message):
        minus(*args, **named)


def test_series_are_matched_by_label(minus):
    result = minus(pd.Series({"b": 200, "a": -5}), pd.Series({"a": 1, "b": 10}))
    assert list(result.items()) == [("b", 190), ("a", -6)]


def test_a_whole_frame_by_column_name(both):
    frame = pd.DataFrame({"y": [1, 2], "note": ["a", "b"], "x": [5, 7]}, index=[8, 9])
    assert both(frame).gap.to_dict() == {8: 4, 9: 5}
    assert both(frame, y=0).gap.to_dict() == {8: 5, 9: 7}


def test_polars(both):
    pl = pytest.importorskip("polars")
    gap = both(pl.DataFrame({"x": [5, None], "y": [1.0, 2.0]})).gap
    assert isinstance(gap, pl.Series)
    assert np.array_equal(gap, [4, np.nan], equal_nan=True)
    with pytest.raises(ap.ActuproofError, match="real numbers"):
        both(pl.Series(["1"]), 1)


def test_out_may_be_strided_or_an_input(uncrossed, both):
    x = np.full(40, 1e-9)
    assert uncrossed("exp(x) - 1 - x")(x, out=x) is x
    assert x == pytest.approx(5.0000000016666672899e-19, rel=1e-10, abs=0)
    table = np.zeros((3, 2))
    both([1, 2, 3], 1, out=(table[:, 0], table[:, 1]))
    assert table.tolist() == [[0, 2], [1, 4], [2, 6]]
    assert uncrossed("out + 1")(out=1) == 2


def test_a_model_s_other_parameters_are_ignored(recovery):
    assert recovery.arguments == tuple(POINT) == tuple(inspect.signature(recovery).parameters)
    assert (recovery.names, recovery.error) == (("RO",), "bounded")
    assert recovery(**POINT, beta=0.3) == RO
    with pytest.raises(ap.ActuproofError, match="Did you mean 'sigma'"):
        recovery(**POINT, sigm=0.3)


def test_a_random_variable_is_an_input():
    payoff = ap.compile(ap.load("mutual")["RO_1"])
    assert payoff.arguments == ("L1", "AP", "A1")
    assert payoff(L1=90, AP=5, A1=[0, 85, 88, 95]).tolist() == [0, 5, 2, 0]


@pytest.mark.parametrize(
    ("change", "parameter", "value", "index"),
    [
        ({"sigma": -0.1}, "sigma", -0.1, None),
        ({"sigma": [0.1, np.nan, 0, -1]}, "sigma", 0, 2),
        ({"AP": [[1, 2], [90, 3]], "sigma": [[0.1, 0.1], [0.1, -1]]}, "AP", 90, 2),
        ({"r": math.inf}, "r", math.inf, None),
        ({"A0": np.r_[np.ones(150_000), -2, np.zeros(150_000)]}, "A0", -2, 150_000),
    ],
)
def test_domain_errors(recovery, change, parameter, value, index):
    with pytest.raises(ap.DomainError, match=parameter) as caught:
        recovery(**POINT | change)
    assert (caught.value.parameter, caught.value.value) == (parameter, value)
    assert caught.value.index == index


def test_a_domain_error_says_what_the_parameter_is(recovery):
    with pytest.raises(ap.DomainError, match=r"AP <= L1 \(here L1 = 2.0\).*additional premiums"):
        recovery(**POINT | {"L1": 2})


def test_a_symbol_s_assumptions_are_its_domain():
    n = sympy.Symbol("n", integer=True, positive=True)
    function = ap.compile(1 / n)
    assert function(4) == 0.25
    with pytest.raises(ap.DomainError, match="whole number"):
        function(2.5)
