"""An export carries its tables, and refuses an entry that they lack."""

import math

import numpy as np
import openpyxl
import pytest

import actuproof as ap
from actuproof.numeric.export import SUFFIXES
from actuproof.numeric.problem import formulate

from .runners import RUNNERS, by_c, check, recalculated

pytestmark = pytest.mark.filterwarnings("ignore:Left out", "ignore:In plain double")


TABLES = {
    "q": {60: 0.1, 61: 0.2, 62: 0.0, 63: 0.4, 65: 1.0},
    "Q": {-1: 7.0, 0: -1e-20, 1: 3.0},
    "c": {(2021, 1): 10, (2021, 2): 16, (2021, 3): 17, (2022, 1): 11, (2022, 2): 15},
}


@pytest.fixture(scope="module")
def on_tables():
    d = ap.Derivation("on_tables")
    top = d.parameter("top", example=1)
    d.table("q", at_least=0, at_most=top), d.table("Q"), d.table("c", indices=2, above=0)
    d.parameter("x", integer=True, example=61), d.parameter("n", integer=True, example=2)
    d.parameter("y", example=60), d.variable("j", integer=True), d.variable("k", integer=True)
    d.define("a", "", "", "sum(0.9^k*product(1 - q[x + j], j, 0, k - 1), k, 0, n - 1)")
    d.define("scaled", "", "", "sum(q[x + k]*a + Q[k - 1], k, 0, n - 2)")
    d.define("rate", "", "", "max(q[y], 0)")
    d.define("closed", "", "", "if(x + n > 63, 1, q[x + n])")
    d.define("factor", "", "", "sum(c[k, n - 1], k, 2021, 2022) + ind(c[2021, n - 1] > 12)")
    return d.quantities


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_tables_are_carried_and_a_lacking_entry_is_refused(
    on_tables, suffix, tmp_path, monkeypatch
):
    monkeypatch.setattr("actuproof.numeric.export.measuring.POINTS", 50)
    path = tmp_path / f"tables{suffix}"
    over = {"x": (59, 64), "y": (59, 64), "top": (0.9, 2)}
    assert max(ap.export(on_tables, path, over=over, tables=TABLES).worst_errors.values()) < 1e-14
    points = {"top": [1, 1], "x": [60, 62], "n": [2, 3], "y": [62, 65]}
    columns = {name: np.array(values, float) for name, values in points.items()}
    check(path, on_tables, columns, lambda _name: 1e-14, TABLES)
    good = {"top": 1.0, "x": 60.0, "n": 2.0, "y": 60.0}
    refused = [
        ("a", {"x": 63.0, "n": 3.0}, r"q\[64\] is not in the table \(60 to 65\)"),
        ("a", {"x": 59.0, "n": 1e9}, r"q\[59\]"),
        ("rate", {"y": 66.0}, r"q\[66\]"),
        ("rate", {"y": 60.5}, r"q\[60.5\]"),
        ("rate", {"top": 0.5}, "rate needs"),
        ("factor", {"n": 4.0}, r"c\[2022, 3\]"),
        ("factor", {"n": 1.0}, r"c\[2021, 0\]"),
    ]
    if suffix == ".xlsx":
        sheets = recalculated([(path, good | point) for _, point, _ in refused], tmp_path)
        assert all(math.isnan(s[name]) for s, (name, *_) in zip(sheets, refused, strict=True))
        stored = dict(row[:2] for row in openpyxl.load_workbook(path, data_only=True).active.values)
        assert stored["a"] == pytest.approx(1 + 0.9 * 0.8)
        return
    for name, point, message in refused:
        needs = [need for need in formulate(on_tables[name])[0].arguments if need in good]
        calls = {name: [np.array([(good | point)[need]]) for need in needs]}
        if suffix == ".c":
            assert np.isnan(by_c(path, calls)).all()
        else:
            with pytest.raises((ValueError, AssertionError), match=message):
                RUNNERS[suffix](path, calls)


def test_an_audit_finds_the_stored_values_current(on_tables, tmp_path, monkeypatch):
    monkeypatch.setattr("actuproof.numeric.export.measuring.POINTS", 10)
    ap.export(
        {"rate": on_tables["rate"]}, path := tmp_path / "rate.xlsx", tables={"q": TABLES["q"]}
    )
    assert ap.audit(path).ok
