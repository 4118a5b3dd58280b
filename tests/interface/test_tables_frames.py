"""Tables and their options as Python gives them."""

import pandas as pd
import pytest

import actuproof as ap
from actuproof.tables import read_table

CONTRACT = {"type": ["GMIB"], "account_value": [100], "years_left": [3]}


def test_a_dict_of_dicts_gives_its_values():
    frame = pd.DataFrame({"x": [80, 40], "name": ["a", "b"]})
    assert read_table(frame.to_dict()).records() == frame.to_dict("records")


def test_series_are_matched_by_label():
    x, y = pd.Series({"a": 80, "b": 40}), pd.Series({"b": 60, "a": 20})
    assert read_table({"x": x, "y": y}).records() == [{"x": 80, "y": 20}, {"x": 40, "y": 60}]
    with pytest.raises(ap.ActuproofError, match="different labels"):
        read_table({"x": x, "y": y.reset_index(drop=True)})


@pytest.mark.parametrize("column", [{1, 2}, b"12", [10**400], 1])
def test_what_is_no_column(column):
    with pytest.raises(ap.ActuproofError, match="a list for each column"):
        read_table({"x": column})


@pytest.mark.parametrize("option", [{"pathz": 3}, {"header_row": "2"}, {"columns": ["type"]}])
def test_bad_options(option):
    with pytest.raises(ap.ActuproofError, match=next(iter(option))):
        ap.guarantees(CONTRACT, **option)
