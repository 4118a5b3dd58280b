import numpy as np
import pytest
import xlsxwriter
from openpyxl import load_workbook

import actuproof as ap

NAMES = {"i": "Calc!B1", "R": "Calc!B2", "pv": "Calc!E1", "builtin": "Calc!E2"}
FLAGS = [word for name, cell in NAMES.items() for word in ("--name", f"{name}={cell}")]
CLOSED_FORM = "pv = R*(1 - (1 + i)^(-25))/i"


def audited(path, claim, assume=(), names=NAMES):
    return ap.audit(path, names, claim, assume, timeout=120)


@pytest.mark.parametrize("claim", [CLOSED_FORM, "pv = builtin"])
def test_the_sound_annuity_is_proved(cli, workbook, annuity, claim):
    options = ("--claim", claim, "--assume", "i > 0", "--timeout", 120, "--json")
    run = cli("audit", workbook(annuity), *FLAGS, *options)
    assert (run.status, run.json["status"], run.json["counterexample"]) == (0, "proved", None)
    assert (run.json["cells"], run.json["unread"], run.json["findings"]) == (52, 0, [])


@pytest.mark.parametrize(
    ("cell", "content"), [("E1", "=SUM(C5:C28)"), ("C17", 53.03), ("B12", "=1/(1+$B$1)^A11")]
)
def test_a_slip_is_refuted_at_inputs_that_show_it(workbook, annuity, cell, content):
    broken = annuity | {cell: content}
    result = audited(workbook(broken), CLOSED_FORM, "i > 0")
    assert result.status == "refuted"
    assert [finding.cell for finding in result.findings] == [f"Calc!{cell}"]
    typed = {at.removeprefix("Calc!"): "=" + x.lstrip("=") for at, x in result.to_type.items()}
    again = ap.audit(workbook(broken | typed, file="typed.xlsx"))
    left, right = (float(ap.compile(again[f"Calc!{at}"], [])()) for at in ("E1", "E2"))
    assert left != pytest.approx(right)
    sides = [float(ap.compile(side, [])()) for side in result.verdict.sides]
    assert sides == pytest.approx([left, right], rel=1e-5)


@pytest.mark.parametrize(("name", "word"), [("pi", "pi"), ("π", "π"), ("inf", "inf")])
def test_an_input_may_be_named_like_a_constant(workbook, name, word):
    result = ap.audit(workbook({"B1": 4, "B2": "=2*B1"}), {name: "Calc!B1", "f": "Calc!B2"})
    assert result.check(f"min({word}, 5) > 3", timeout=120).status == "refuted"
    assert result.check("f > 2", f"{word} > 1", timeout=120)


def test_a_name_that_could_mean_two_things_is_refused(workbook):
    names = {"x": "Calc!B1", "alias": "Calc!B1", "v": "Calc!B2", "f": "Calc!B3", "PI": "Calc!B4"}
    result = ap.audit(workbook({"B1": 4, "B2": "=2*B1", "B3": "=B2+1", "B4": 1}), names)
    for word in ("X", "alias", "v"):
        with pytest.raises(ap.ActuproofError, match="also names a cell"):
            result.check(f"integral(f, {word}, 0, 1) = f")
    with pytest.raises(ap.ActuproofError, match="may be the constant"):
        result.check("pi > 3")
    assert result.check("integral(f, x, 0, 1) = diff(f, X)", timeout=120)
    assert result.check("sum(v*x, v, 1, 2) = 3*x", timeout=120)


def test_the_workbooks_own_names_serve_in_any_case(workbook, annuity):
    names = {"Rate": "=Calc!$B$1", "Calc!pay": "=Calc!$B$2", "v": "=1/(1+Rate)", "n": "=3"}
    path = workbook(annuity | {"F1": "=pay*v^n"}, names | {"third": "=Calc!$F$1"})
    assert audited(path, "third = pay/(1 + rate)^3", "rate > 0", {}).status == "proved"
    assert audited(path, "v*(1 + i) = 1", "i > 0", {"i": "Rate"}).status == "proved"


@pytest.mark.parametrize(
    ("formula", "claim", "assume", "status"),
    [
        ("=-B1^2", "f = x^2", "", "proved"),
        ("=-B1^2", "f = -x^2", "", "refuted"),
        ("=B1^2^3", "f = x^6", "", "proved"),
        ("=B1*7%", "f = 0.07*x", "", "proved"),
        ("=B1^0", "f = 1", "", "refuted"),
        ("=B1^B2", "f = x^y", "x >= 0; y >= 0", "refuted"),
        ("=IFERROR(B1/B2,0)", "f*y = x*ind(y != 0)", "", "proved"),
        ("=IFERROR(B1/B2,0)", "f = x/y", "", "refuted"),
        ("=IF(OR(B2=0,B1/B2>0),1,1)", "f = 1", "", "refuted"),
        ("=MAX(0,MIN(B1-B2,5))", "0 <= f <= 5", "", "proved"),
        ('=IF(B1>0,B1,"")', "f > 0", "x > 0", "proved"),
        ('=IF(B1>0,B1,"")', "f >= 0", "", "refuted"),
        ("=VLOOKUP(B1,{0,0.1;40,0.2;60,0.5},2)", "f <= 0.2", "0 <= x < 60", "proved"),
        ("=VLOOKUP(B1,{0,0.1;40,0.2;60,0.5},2)", "f <= 0.2", "0 <= x <= 60", "refuted"),
        ("=XNPV(B1,{-1,2},{40000,40365})", "f = 2/(1 + x) - 1", "x > 0", "proved"),
        ("=IFERROR(XNPV(B1,{-1,2},{40000,40365}),0)", "f = 0", "x < 0", "unknown"),
        ("=B1>B2", "f = ind(x > y)", "", "proved"),
        ("=NORMSDIST(B1)+NORMSDIST(-B1)", "f = 1", "", "proved"),
        ("=SUM(OFFSET(B1,0,0,B2))", "f = x + 2", "y = 2", "proved"),
        ("=SUM(OFFSET(B1,0,0,B2))", "f = x + y", "", "unknown"),
        ("=IFERROR(MyMacro(B1),0)*0", "f = 0", "", "unknown"),
        ("=B1+0*B3", "f = x", "", "unknown"),
        ("=_xlfn.IFNA(1/B1,0)", "f*x = ind(x != 0)", "", "unknown"),
        ("=_xlfn.IFNA(VLOOKUP(B1,{1,5;2,7},2,0),0)", "0 <= f <= 7", "", "proved"),
        ("=_xlfn.IFNA(VLOOKUP(B1,{1,5;2,7},3,0),0)", "f = 0", "", "refuted"),
        ("=_xlfn.IFNA(1/B1+NA(),0)", "f = 0", "", "unknown"),
        ("=IFERROR(MATCH(TRUE,INDEX(B1:B2>0,0),0),0)", "f = 0", "", "refuted"),
        ("=IFERROR(B1^B2,0)", "f = 0", "x < 0; 0 < y < 1", "unknown"),
        ("=IFERROR(B1^B2,0)", "f = x^y", "x > 0", "proved"),
        ("=FACT(B1)", "f > 0", "x >= 0", "refuted"),
        ("=MATCH(0,B1:B2)", "f = 1", "x <= 0; y > 0", "proved"),
        ("=IFERROR(MATCH(0,B1:B2),2)", "f = 2", "y <= 0", "unknown"),
        ("=SUM(OFFSET(B1,0,0,B2))", "f = x + 2*ind(y = 2)", "y integer; 0 < y < 3", "proved"),
        ("=SUM(OFFSET(B1,0,0,B2))", "f >= x", "0 <= y <= 2", "refuted"),
        ("=IF(B1>0,B2,MyMacro())", "f = y", "x >= 1", "proved"),
        ("=B1^2", "diff(f, x) = 0", "x = 3", "refuted"),
        ("=IF(B1>=0,1,2)", "integral(f, x, -1, 1) = 2", "x >= 0", "refuted"),
        ("=(B1+1E+17)-1E+17", "f = x", "", "unknown"),
        ("=IFERROR(MATCH(B1*0.1,{0.3},0),0)", "f = 1", "x = 3", "unknown"),
        ("=IFERROR(EXP(B1),0)", "f > 0", "0 <= x <= 1000", "unknown"),
        ("=MAX(B1-B2,0)", "E(f) >= 0", "x ~ Normal(0, 1)", "proved"),
    ],
)
def test_a_claim_follows_excels_rules(workbook, formula, claim, assume, status):
    path = workbook({"B1": 3, "B2": 2, "B3": formula})
    assert audited(path, claim, assume, {"x": "B1", "y": "B2", "f": "B3"}).status == status


def test_a_proof_says_what_it_held_fixed_and_that_the_sheet_was_run(workbook):
    path = workbook({"B1": 3, "B2": "m", "B3": '=IF(B2="m",B1,0)'})
    verdict = audited(path, "f = x", names={"x": "B1", "sex": "B2", "f": "B3"}).verdict
    assert verdict.status == "proved"
    assert 'Held as they stand: sex = "m"' in str(verdict)
    assert "The sheet, run in double precision, agreed at" in str(verdict)


def test_a_name_of_the_workbook_does_not_see_those_of_a_sheet(workbook):
    names = {"rate": "=Calc!$B$1", "Other!rate": "=Other!$B$1", "twice": "=2*rate"}
    path = workbook({"B1": 3, "Other!B1": 5, "Other!B2": "=twice+rate"}, names)
    assert audited(path, "f = 2*rate + Other_rate", names={"f": "Other!B2"}).status == "proved"


@pytest.mark.parametrize(
    ("formula", "assume", "status"),
    [
        ("=SUM(_xlfn.ANCHORARRAY(D1))", "n = 3", "proved"),
        ("=SUM(_xlfn.ANCHORARRAY(D1))", "n = 5", "unknown"),
        ("=2*ROWS(_xlfn.ANCHORARRAY(D1))", "n > 0", "unknown"),
        ("=6+D5", "n > 0", "unknown"),
        ("=6+C5", "n > 0", "proved"),
    ],
)
def test_an_array_that_spills_further_at_other_inputs(tmp_path, formula, assume, status):
    with xlsxwriter.Workbook(path := tmp_path / "spill.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_column("A1", [3, formula])
        sheet.write_dynamic_array_formula("D1:D3", "=_xlfn.SEQUENCE(A1)")
    assert audited(path, "f = 6", assume, {"n": "A1", "f": "A2"}).status == status


def test_a_loan_is_paid_off(workbook):
    cells = {"B1": 0.004, "B2": 2e5, "B3": "=PMT(B1,48,-B2)", "D4": "=B2"}
    cells |= {f"D{r + 1}": f"=D{r}-($B$3-D{r}*$B$1)" for r in range(4, 52)}
    names = {"i": "B1", "loan": "B2", "left": "D52"}
    assert audited(workbook(cells), "left = 0", "i > 0", names).status == "proved"


@pytest.mark.parametrize(("oldest", "counterexample"), [(39, None), (40, {"age": 40})])
def test_two_ways_to_read_a_table_are_compared_age_by_age(workbook, oldest, counterexample):
    cells = {f"A{r}": 19 + r for r in range(1, 21)} | {f"B{r}": r / 500 for r in range(1, 21)}
    cells |= {"F1": 30, "F2": "=OFFSET(B1,F1-20,0)", "F3": "=VLOOKUP(F1,A1:B20,2)"}
    names, assume = {"age": "F1", "q": "F2", "u": "F3"}, f"age integer; 20 <= age <= {oldest}"
    result = audited(workbook(cells), "q = u", assume, names)
    assert (result.ok, result.counterexample) == (counterexample is None, counterexample)
    assert ("age = 39" in result.verdict.explain()) == result.ok


def test_a_function_that_the_workbook_defines(workbook):
    body = "IF(_xlpm.n=0,0,(1+Annuity(_xlpm.i,_xlpm.n-1))/(1+_xlpm.i))"
    names = {"Annuity": f"=_xlfn.LAMBDA(_xlpm.i,_xlpm.n,{body})"}
    path = workbook({"B1": 0.05, "E1": "=Annuity(B1,5)"}, names)
    assert audited(path, "pv*i = 1 - (1 + i)^-5", "i > 0").status == "proved"


@pytest.mark.parametrize("formula", ["log(1 + x)", "exp(x) - 1", "max(x, 1)^2/Phi(x)"])
def test_an_exported_workbook_is_proved_equal_to_its_formula(tmp_path, formula):
    ap.export({"f": formula}, path := tmp_path / "export.xlsx", over={"x": (1e-9, 2)})
    labels = {row[0].value: row[1].coordinate for row in load_workbook(path).active}
    names = {name: labels[name] for name in ("x", "f")}
    assert audited(path, f"f = {formula}", "x > -1", names).status == "proved"


def test_an_unread_cell_leaves_the_claim_open_and_is_named(cli, workbook, annuity):
    run = cli("audit", workbook(annuity | {"C9": "=Tax(B9)"}), *FLAGS, "--claim", "pv = pv")
    assert run.status == 3
    assert "pv is not read exactly: it depends on Calc!C9, where it calls TAX" in run.out


def test_a_cell_typesets_and_compiles(workbook, annuity):
    result = ap.audit(workbook(annuity), NAMES)
    rates = np.array([1e-13, 0.03, 0.5])
    expected = [sum(7 / (1 + rate) ** t for t in range(1, 26)) for rate in rates]
    assert ap.compile(result["pv"])(i=rates, R=7) == pytest.approx(expected, rel=1e-10)
    assert r"\frac{1}{(1 + i)^{2}}" in ap.latex(result["Calc!B6"]).replace("\\left", "").replace(
        "\\right", ""
    )
    assert ap.check(result["pv"] >= 0, ["i > 0", "R > 0"], timeout=120).status == "proved"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--name", "i=Calk!B1"], "Did you mean 'Calc'"),
        (["--name", "i=Calc!B1:B2"], "is not one cell"),
        (["--name", "a b=Calc!B1"], "no name for a cell"),
        (["--name", "i"], "needs a name and a value"),
        ([*FLAGS, "--claim", "pvv > 0"], "Did you mean 'pv'"),
        (["--assume", "i > 0"], "no claim"),
        (["-o", "report.xlsx"], "End it in .html"),
    ],
)
def test_bad_options_get_the_cure(cli, workbook, annuity, options, message):
    run = cli("audit", workbook(annuity), *options)
    assert (run.status, run.out) == (2, "")
    assert message in run.err
