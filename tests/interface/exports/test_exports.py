"""Each kind of export is run by its own program, and compared with the compiled function."""

import ctypes
import inspect
import math
import os
import re
import runpy
import subprocess
from functools import cache

import numpy as np
import openpyxl
import pytest
import sympy

import actuproof as ap
from actuproof.derivations import MODELS
from actuproof.documents.exporting import exportable
from actuproof.numeric.export import SUFFIXES
from actuproof.numeric.export.cell_formulas import EXCEL
from actuproof.numeric.export.measuring import _in_tables
from actuproof.numeric.export.ranges import sample, spans
from actuproof.numeric.problem import formulate
from actuproof.numeric.runtime.table_arguments import example_of
from actuproof.symbolic.catalogue.functions import FUNCTIONS, spellings
from actuproof.symbolic.catalogue.functions.record import FunctionRecord, OutOfReach
from actuproof.symbolic.reading.parse import parse

from .runners import LANGUAGES, RUNNERS, by_c, check, program, recalculated, run

pytestmark = pytest.mark.filterwarnings("ignore:Left out", "ignore:In plain double")


@pytest.mark.skipif(not os.environ.get("ACTUPROOF_SLOW"), reason="slow: set ACTUPROOF_SLOW=1")
@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize("name", MODELS)
def test_every_model_runs_within_the_error_it_states(name, suffix, tmp_path, monkeypatch):
    monkeypatch.setattr("actuproof.numeric.export.measuring.POINTS", 40)
    model, path = ap.load(name), tmp_path / f"{name}{suffix}"
    formulas = exportable(model, suffix)
    if not formulas:
        pytest.skip(f"{name} has no plain formula in its parameters")
    errors = ap.export(model, path).worst_errors
    assert list(errors) == list(formulas)
    problem = formulate(formulas)[0]
    tables = {leaf: example_of(leaf) for leaf in problem.tables.values()}
    box = spans(problem, {}, tables)
    points = sample(problem, box, 40, tables, _in_tables(formulas, list(box), tables))[
        :, : 1 if suffix == ".xlsx" else None
    ]
    # A spreadsheet reads and writes 15 digits.
    floor = 1e-9 if suffix == ".xlsx" else 1e-12
    columns = {leaf.name: row for leaf, row in zip(box, points, strict=True)}
    given = {leaf.name: table for leaf, table in tables.items()}
    check(path, formulas, columns, lambda name: max(20 * errors[name], floor), given)


EVERYWHERE = [
    *("acosh(1 + abs(x))", "atan2(x, n)", "max(x, 1, n) - min(log(x), 0)", "pi*x/(n/2 + 1)/3"),
    *("-x^2 + (-x)^2 - (x - n) + 2^-n", "2^x^2", "x^n", "1/2", "loggamma(x)", "Phi_inv(10^(-9*n))"),
    *("(1 - (1 + x*1e-9)^(-n))/x", "log(1 + x*1e-12)", "exp(x*1e-12) - 1", "1 - Phi(9 + x)"),
    *("Phi(9 + n) - Phi(8 + x/9)", "ind(log(x) > 0)", "ind(x > 0 and log(x) < 0 or not n != 4)"),
    *("ind(not (log(x) < 0 or n integer and n > 3))", "sum(max(x, k)^k, k, 1, n) + x"),
    *("sum(x, k, 2, n)", "sum(ind(k > 1 and k < 4), k, 0, n)", "sum(k, k, 1, n/2)"),
]


@pytest.fixture(scope="module")
def remembering():
    """`precisely`, run once for each value: every compilation is checked at the same points."""
    precisely = FunctionRecord.precisely
    records = {record.name: record for record in FUNCTIONS.values()}

    @cache
    def outcome(name, mp, _bits, *args):
        try:
            return precisely(records[name], mp, *args)
        except OutOfReach:
            return None

    def remembered(record, mp, *args):
        if (value := outcome(record.name, mp, mp.prec, *args)) is None:
            raise OutOfReach
        return value

    return remembered


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_every_operation_keeps_its_value_or_has_none(suffix, remembering, tmp_path, monkeypatch):
    monkeypatch.setattr(FunctionRecord, "precisely", remembering)
    monkeypatch.setattr("actuproof.numeric.export.measuring.POINTS", 10)
    d = ap.Derivation("operations")
    d.parameter("x", example=1), d.parameter("n", integer=True, at_least=0, example=3)
    nested = ["sum(sum(j*k*x, j, 1, k), k, 1, sum(1, j, 1, n))", "product(x + k, k, 1, n)"]
    arguments = {1: "x*0.7", 2: "n + x, x/3", 3: "n/2, n + x, x/3"}
    calls = (FUNCTIONS[op] for op in spellings(LANGUAGES[suffix]))
    spelt = [f"{f.name}({arguments[len(f.parameters)]})" for f in calls]
    texts = [*spelt, *EVERYWHERE, *nested]
    formulas = {
        f"f{at}": d.define(f"f{at}", "", text, read(d, text)) for at, text in enumerate(texts)
    }
    path = tmp_path / f"operations{suffix}"
    ap.export(formulas, path)
    columns = {"x": np.array([0.7, -1.3, 2.0]), "n": np.array([4.0, 0.0, 1.0])}
    check(path, formulas, columns, lambda _name: 1e-12)


@pytest.mark.parametrize("suffix", [".py", ".R", ".xlsx"])
def test_an_upper_gamma_tail_keeps_its_digits(suffix, tmp_path, monkeypatch):
    monkeypatch.setattr("actuproof.numeric.export.measuring.POINTS", 10)
    d = ap.Derivation("tails")
    d.parameter("s", above=0, example=1)
    points = [(0.1, 8.1), (2.5, 300), (900, 1035)]
    texts = {f"f{at}": f"1 - gammainc({a}, {x}/s)" for at, (a, x) in enumerate(points)}
    formulas = {name: d.define(name, "", text, read(d, text)) for name, text in texts.items()}
    ap.export(formulas, path := tmp_path / f"tails{suffix}")
    check(path, formulas, {"s": np.array([1.0])}, lambda _name: 1e-10)


def read(d, text):
    return parse(text, {name: symbol.term for name, symbol in d.parameters.items()})


@pytest.fixture(scope="module")
def awkward():
    """Words that are code, or that end a comment, in one language or another."""
    words = '*/ ??/ """ \\ coding: utf-7\nstop("x") `'
    d = ap.Derivation("awkward", title=f"=1+1 {words}", source=words)
    names = (
        "lambda",
        "exp",
        "np",
        "double",
        "if",
        "pi",
        "σ",
        "loss%",
        "loss_",
        "_n",
        "=A1",
        "part1",
    )
    inputs = [d.parameter(name, "", f"=2+2 {words}", above=0, example=2) for name in names]
    total = sum((ap.exp(x) * (at + 2) for at, x in enumerate(inputs)), start=sympy.pi)
    for name in ("log", "y1", "range", "pmax", "c", "2nd"):
        d.define(name, "", words, ap.Max(ap.log(ap.Phi(inputs[0])) + total, 0))
    return d


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_names_and_titles_stay_text(awkward, suffix, tmp_path, monkeypatch):
    monkeypatch.setattr("actuproof.numeric.export.measuring.POINTS", 10)
    path = tmp_path / f"awkward{suffix}"
    ap.export(awkward, path)
    columns = {name: np.array([1.0 + at / 7]) for at, name in enumerate(awkward.parameters)}
    check(path, awkward.quantities, columns, lambda _name: 1e-12)
    if suffix == ".xlsx":
        rows = openpyxl.load_workbook(path).active.iter_rows()
        assert {cell.column_letter for row in rows for cell in row if cell.data_type == "f"} == {
            "B",
            "E",
        }


@pytest.fixture(scope="module")
def recovery():
    return {"RO": ap.load("mutual")["RO"]}


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_both_ends_of_a_domain_work(recovery, suffix, tmp_path):
    path = tmp_path / f"ro{suffix}"
    ap.export(recovery, path)
    point = {"A0": 100, "L1": 90, "AP": [0, 90], "r": 0.02, "sigma": 0.1}
    columns = {name: np.full(2, value, dtype=float) for name, value in point.items()}
    check(path, recovery, columns, lambda _name: 1e-10)


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_no_number_comes_from_outside_the_domain(recovery, suffix, tmp_path):
    path = tmp_path / f"ro{suffix}"
    ap.export(recovery, path)
    calls = {"RO": [np.array([value]) for value in (100.0, 90.0, 5.0, 0.02, -0.1)]}
    if suffix == ".xlsx":
        sheets = recalculated([(path, {"sigma": -0.1}), (path, {"r": None})], tmp_path)
        assert all(math.isnan(sheet["RO"]) for sheet in sheets)
    elif suffix == ".c":
        assert np.isnan(by_c(path, calls)).all()
    else:
        with pytest.raises((ValueError, AssertionError), match="RO needs sigma > 0"):
            RUNNERS[suffix](path, calls)


def test_the_command_states_the_error_and_its_range(cli, tmp_path):
    path = tmp_path / "puts.py"
    done = cli("export", "mutual", "DPO_S", "RO", "-o", path, "--over", "sigma=0.05:0.4", "--json")
    text = " ".join(path.read_text(encoding="utf-8").replace("#", "").split())
    assert "sigma 0.05 to 0.4" in text
    stated = map(float, re.findall(r"error measured: (\S+)\.", text))
    for shown, measured in zip(stated, done.json["worst_errors"].values(), strict=True):
        assert 1e-15 < measured == shown < 1e-9
    function = runpy.run_path(str(path))["DPO_S"]
    assert list(inspect.signature(function).parameters) == ["A0", "L1", "r", "sigma"]
    assert function(100, 85 * math.exp(0.02), 0.02, [0.1, 0.2]).round(4).tolist() == [
        0.2017,
        2.1613,
    ]


def test_a_workbook_shows_its_example_before_it_is_recalculated(recovery, tmp_path):
    ap.export(recovery, tmp_path / "ro.xlsx")
    rows = openpyxl.load_workbook(tmp_path / "ro.xlsx", data_only=True).active.values
    assert round({row[0]: row[1] for row in rows}["RO"], 4) == 0.0866


def test_a_stable_form_is_chosen_and_a_loss_is_reported(tmp_path):
    d = ap.Derivation("roots")
    x = d.parameter("x", above=0, example=1e14)
    gap = ap.sqrt(x + 1) - ap.sqrt(x)
    d.define("plain", "", "", gap)
    d.define("stable", "", "", 2 * gap, stable_forms=[2 / (ap.sqrt(x + 1) + ap.sqrt(x))])
    with pytest.warns(UserWarning, match="error of plain passes"):
        errors = ap.export(d, tmp_path / "roots.py").worst_errors
    assert errors["stable"] < 1e-14 < 1e-3 < errors["plain"]


@pytest.mark.parametrize(
    ("formula", "suffix", "reason"),
    [
        ("integral(exp(-t^2), t, 0, x)", ".py", "integral"),
        ("lowergamma(2, x)", ".c", "lowergamma"),
        ("sum(sum(sum(i, i, 1, j), j, 1, k), k, 1, n)", ".xlsx", "three deep"),
        ("sum(x^k/(1 + k^3), k, 0, inf)", ".py", "no end"),
        ("expint(2, x)", ".py", "at every point"),
        ("1e400*x", ".R", "beyond the range"),
    ],
)
def test_what_a_file_cannot_compute_is_refused_by_name(formula, suffix, reason, tmp_path):
    with pytest.raises(ap.ActuproofError, match=f"cost cannot be exported.*{reason}"):
        ap.export({"cost": formula}, tmp_path / f"cost{suffix}")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["RO", "-o", "ro.txt"], ".xlsx"),
        (["R0", "-o", "ro.py"], "Did you mean 'RO'"),
        (["RO", "-o", "ro.py", "--over", "sigma=0.4:0.1"], "smaller first"),
        (["RO", "-o", "ro.py", "--over", "sigma=-2:-1"], "declared domains"),
        (["RO", "-o", "ro.py", "--over", "sigm=1:2"], "Did you mean 'sigma'"),
    ],
)
def test_bad_input_leaves_an_earlier_file_alone(cli, words, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "ro.py").write_text("earlier")
    done = cli("export", "mutual", *words)
    assert (done.status, message in done.err) == (2, True)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]


def test_a_derivation_is_not_overwritten_by_its_export(cli, tmp_path):
    path = tmp_path / "model.py"
    path.write_text("import actuproof as ap\nd = ap.Derivation('m')\nd.define('q', '', '', 1)\n")
    assert cli("export", path, "-o", path).status == 2
    assert "Derivation" in path.read_text()


def rates_by_age(age, cases):
    rates = [(sympy.Rational(at + 1, 1000), age < at + 1) for at in range(cases)]
    return ap.Piecewise(*rates, (1, True))


@pytest.mark.parametrize(("suffix", "cases"), [(".py", 215), (".R", 60), (".c", 21), (".xlsx", 80)])
def test_a_long_table_of_rates(suffix, cases, tmp_path, monkeypatch):
    monkeypatch.setattr("actuproof.numeric.export.measuring.POINTS", 10)
    d = ap.Derivation("rates")
    age = d.parameter("age", at_least=0, example=60)
    formulas = {
        "q": d.define("q", "q", "", rates_by_age(age, cases)),
        "top": d.define("top", "t", "", ap.Max(*(at * age - at**2 for at in range(70)))),
    }
    ap.export(formulas, path := tmp_path / f"rates{suffix}")
    ages = np.array([9.5, 79.5]) if suffix == ".xlsx" else np.arange(0, 220, 0.5)
    check(path, formulas, {"age": ages}, lambda _name: 1e-14)
    if suffix == ".xlsx":
        cells = (str(cell.value) for cell in openpyxl.load_workbook(path).active["B"])
        assert max(cell.count("IF(") for cell in cells) < 64


def test_a_cell_is_refused_beyond_the_nesting_that_excel_allows(tmp_path):
    k, n = sympy.symbols("k n", integer=True)
    with pytest.raises(ap.ActuproofError, match="too deeply nested"):
        ap.export({"total": sympy.Sum(rates_by_age(k, 70), (k, 0, n))}, tmp_path / "rates.xlsx")


def test_c_keeps_its_rounding_whatever_the_flags(tmp_path):
    ap.export(
        {"leg": "sqrt(x^2 - y^2)"}, path := tmp_path / "leg.c", over={"x": (2, 3), "y": (0, 1)}
    )
    build = [program("cc"), "-O2", "-march=native", "-shared", "-fPIC", "-o", tmp_path / "leg.so"]
    run(*build, path, "-lm")
    leg = ctypes.CDLL(str(tmp_path / "leg.so")).leg
    leg.restype, leg.argtypes = ctypes.c_double, [ctypes.c_double] * 2
    assert [leg(x, x) for x in (0.1, 0.3, 0.7)] == [0, 0, 0]
    assert b"Fast math" in subprocess.run([*build, path, "-ffast-math"], capture_output=True).stderr


@pytest.mark.parametrize("name", ["expm1", "log1p"])
def test_a_workbook_needs_only_exp_and_ln_near_zero(name):
    formula = EXCEL.forms[name].format("x", a="x").replace("^", "**")
    names = {"IF": np.where, "ABS": abs, "EXP": np.exp, "LN": np.log}
    x = np.outer([-1, 1], np.geomspace(1e-20, 0.99, 2000))
    with np.errstate(invalid="ignore", divide="ignore"):
        found = eval(formula.replace("=0", "==0"), names | {"x": x})
    np.testing.assert_allclose(found, getattr(np, name)(x), rtol=1e-15)


def test_the_error_at_a_true_zero_is_absolute(tmp_path):
    d = ap.Derivation("loan")
    i = d.parameter("i", above=0, example=0.05)
    k = d.parameter("k", integer=True, at_least=0, at_most=10, example=8)
    payment = 1000 * i / (1 - (1 + i) ** -10)
    balance = d.define("balance", "B", "", 1000 * (1 + i) ** k - payment * ((1 + i) ** k - 1) / i)
    result = ap.export({"balance": balance, "last": balance.at(k=10)}, path := tmp_path / "loan.py")
    assert (
        0 < result.errors_at_zero["balance"] < 1e-10 and 0 < result.errors_at_zero["last"] < 1e-10
    )
    assert result.worst_errors["last"] == 0
    point = result.worst_points["balance"]
    error = runpy.run_path(str(path))["balance"](**point) / ap.compile(balance, rtol=1e-15)(**point)
    assert abs(error - 1) == pytest.approx(result.worst_errors["balance"], rel=0.15, abs=0)
    text = path.read_text().replace("\n# ", " ")
    assert f"i = {point['i']!r}" in text and "true value is 0" in text and "k = 10" in text
