"""Life tables, curves and triangles as people save them are read rightly, or refused."""

import warnings

import pandas as pd
import pytest
import xlsxwriter

from actuproof import ActuproofError
from actuproof.tables.indexed import read_indexed

RATES = {(64,): 0.005288, (65,): 0.005915, (66,): 0.2}
TRIANGLE = {(2021, 1): 1200, (2021, 2): 1800, (2022, 1): 1350}


@pytest.fixture
def read(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def reader(text, more="", rank=1):
        (tmp_path / "t.csv").write_text(text.replace("/ ", "\n"), encoding="utf-8")
        with warnings.catch_warnings(record=True) as told:
            warnings.simplefilter("always")
            entries = read_indexed("qC"[rank - 1], rank, f"t.csv{more}").entries
        reader.told = " ".join(str(warning.message) for warning in told)
        return entries

    return reader


@pytest.mark.parametrize(
    ("text", "more"),
    [
        ("age,qx/ 64,0.005288/ 65,0.005915/ 66,0.2", ""),
        ("age,qx/ 6.4E+01,5.288E-03/ 6.5E+01,5.915E-03/ 6.6E+01,2E-01", ""),
        ("64,0.005288/ 65,0.005915/ 66,0.2", ""),
        ("Alter;qx/ 66;0,2/ 65;0,005915/ 64;0,005288/ 67;/ ;", ""),
        ("SULT at 5%/ 2020/ / Age (x),Rate/ 64.0,0.005288/ 65,0.005915/ 66+,0.2/ Source: me", ""),
        ("Radix:,100000/ Min:,64/ / Row\\Column,1/ 64,0.005288/ 65,0.005915/ 66,0.2", ""),
        (",age,qx/ 0,64,0.005288/ 1,65,0.005915/ 2,66,0.2", ""),
        ("x,lx,q(x),ex/ 64,1000,0.005288,3/ 65,995,0.005915,2/ 66,989,0.2,1", ""),
        ("Age,qx/ Under 1,0.004/ 64–65,0.005288/ 65–66,0.005915/ 66 and over,0.2", ""),
        ("age,Male,Female/ 64,1,0.005288/ 65,,0.005915/ 66,-,0.2", ":female"),
        ("age,qx_m,qx_f/ 64,1,0.005288/ 65,1,0.005915/ 66,1,0.2", ":f"),
        (
            ",Male,,Female,/ age,lx,qx,lx,qx/ 64,9,1,9,0.005288/ 65,8,1,8,0.005915/ 66,7,1,7,.2",
            ":Female",
        ),
        ("M,,,F,/ age,qx,,age,qx/ 1,1,,64,0.005288/ 2,1,,65,0.005915/ 3,1,,66,0.2", ":F"),
        ("age,qx,,age,qx/ 64,0.005288,,66,0.2/ 65,0.005915,,,", ""),
        ("sex,age,qx/ M,64,1/ M,65,1/ F,64,0.005288/ F,65,0.005915/ F,66,0.2", ":F"),
        (
            "Land, Life table/ / Year  Age  qx/ 2019  64  0.1/ 2020  64  0.005288/ "
            "2020  65  0.005915/ 2020  66+  0.2",
            ":Year=2020",
        ),
        ("n,k,r/ 0,64,0.005288/ 1,65,0.005915/ 2,66,0.2", ":by=k:r"),
        ("age,64,65,66/ qx,0.005288,0.005915,0.2", ""),
        ("Date,64 Yr,65 Yr,66 Yr/ today,0.005288,0.005915,0.2", ""),
        ("age,2019,2020/ 64,1,0.005288/ 65,1,0.005915/ 66,1,0.2", ":2020"),
        ("age,qx/ 64,0.5288%/ 65,0.5915%/ 66,20%", ""),
        ("age,qx (‰)/ 64,5.288‰/ 65,5.915 ‰/ 66,200‰", ""),
        ("Rates per 1,000/ age;qx/ 64;5,288/ 65;5,915/ 66;200,0", ":per1000"),
        ("age,qx (%)/ 64,0.005288/ 65,0.005915/ 66,0.2", ":per1"),
    ],
)
def test_layouts(read, text, more):
    assert (read(text, more), read.told) == (RATES, "")


@pytest.mark.parametrize(
    "name",
    [
        "1000 qx",
        "1000q",
        "qx x 1000",
        "q*10^3",
        "Rate per 1000",
        "q_per_1000",
        "‰",
        "qx (o/oo)",
        "qx (0/00)",
        "qx (°/oo)",
        "qx %o",
        "qx/ ,per mille",
    ],
)
def test_per_mille(read, name):
    assert read(f"age,{name}/ 64,5.288/ 65,5.915/ 66,200") == RATES
    assert "divided" in read.told


@pytest.mark.parametrize("name", ["qx (per mil)", "qx permill", "qx por mil", "qx (ppm)"])
def test_an_unclear_scale(read, name):
    text = f"age,{name}/ 64,5.288/ 65,5.915/ 66,200"
    with pytest.raises(ActuproofError, match=r"may be scaled.*:per1000"):
        read(text)
    assert read(text, ":per1000") == RATES


@pytest.mark.parametrize("code", ['0.00"‰"', "0.00‰", r"0.0\ \‰", '0.0"%"', '0" per 1000"'])
def test_a_sign_that_a_format_adds_as_text(tmp_path, code):
    with xlsxwriter.Workbook(path := tmp_path / "t.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_column("A1", ["Age", 64, 65, 66])
        sheet.write_column("B1", ["qx", 5.288, 5.915, 200], book.add_format({"num_format": code}))
    with pytest.raises(ActuproofError, match=r"row 2.*holds 5\.288.*as text.*:per100"):
        read_indexed("q", 1, str(path))
    assert read_indexed("q", 1, f"{path}:per1000").entries == RATES


@pytest.mark.parametrize(
    "name",
    ["Survival probability", "1-qx", "1 − q(x)", "Survivors", "Life expectancy", "Deaths", "px_m"],
)
def test_another_function_is_read_only_by_name(read, name):
    text = f"Age,{name}/ 64,0.005288/ 65,0.005915/ 66,0.2"
    with pytest.raises(ActuproofError, match="may not be q"):
        read(text)
    assert read(text, f":{name}") == RATES


@pytest.mark.parametrize("name", ["Probability of dying", "Mortality rate", "1-px", "Male qx"])
def test_q_in_other_words(read, name):
    assert read(f"Age,{name}/ 64,0.005288/ 65,0.005915/ 66,0.2") == RATES


def test_chances_of_survival_are_known_by_their_numbers(read):
    text = "Age,Przeżycie/ 64,0.9947/ 65,0.9941/ 66,0.8"
    with pytest.raises(ActuproofError, match=r"like chances of survival.*:Przeżycie"):
        read(text)
    assert read(text, ":Przeżycie")[(66,)] == 0.8 and "chances of survival" in read.told
    assert read("Age,Zgon/ 108,0.6/ 109,0.7/ 110,1")[(108,)] == 0.6 and not read.told


def test_choosing_a_sex_does_not_vouch_for_px(read):
    with pytest.raises(ActuproofError, match="may not be q"):
        read("Age,Male px,Female px/ 60,.9,.9/ 61,.8,.8", ":Male")


@pytest.mark.parametrize(
    ("text", "more"),
    [
        ("Age,Male,Female/ 60,.01,.005/ 61,.02,.006/ Age,Female,Male/ 62,.007,.03", ":Male"),
        ("Age,Male,Female/ 60,.01,.005/ 61,.02,.006/ ,Female,Male/ 62,.007,.03", ":Male"),
        ("Age,qx/ 60,.01/ 61,.02/ / Age,lx/ 62,.9", ""),
        ("Age,qx/ 60,.01/ 61,.02/ Term,qx/ 62,.9", ""),
        ("sex,Age,qx/ M,60,.01/ M,61,.02/ sex,Age,lx/ M,62,.9", ":sex=M"),
        (
            ",M,,F,/ x,lx,qx,lx,qx/ 1,9,.1,9,.2/ 2,8,.1,8,.2/ ,F,,M,/ x,lx,qx,lx,qx/ 3,7,.2,7,.1",
            ":F",
        ),
    ],
)
def test_a_second_header_that_differs(read, text, more):
    with pytest.raises(ActuproofError, match="second header"):
        read(text, more)


def test_a_repeated_header_and_a_title_among_the_rows(read):
    text = "Age,qx/ 64,0.005288/ 65,0.005915/ {}/ Age,qx/ 66,0.2/ Source,me"
    assert (read(text.format("")), read.told) == (RATES, "")
    assert read(text.format("Women")) == RATES and "across row 4 ('Women')" in read.told


def test_other_scales(read):
    assert read("age,Male (%)/ 64,0.5288/ 65,0.5915/ 66,20") == RATES
    assert read("age;deaths per 100 000/ 64;528,8/ 65;591,5/ 66;20000") == RATES
    assert read("term,spot/ 1,2.5/ 2,3") == {(1,): 2.5, (2,): 3} and ":per100" in read.told


def test_what_has_no_whole_index_is_left_out_with_a_warning(read):
    assert read("Tenor,y/ 3M,1%/ 6M,2%/ 1Y,3%/ 1.5,9%/ 2Y,4%") == {(1,): 0.03, (2,): 0.04}
    assert all(word in read.told for word in ("'3M'", "'1.5'"))
    assert read("Term (months),y/ 1,1%/ 3,1%") and "not turned to years" in read.told
    assert read("age,qx/ 20,0.1/ 25,0.2") == {(20,): 0.1, (25,): 0.2}


@pytest.mark.parametrize(
    ("text", "more", "message"),
    [
        ("age,Male,Female/ 1,0.1,0.2/ 2,0.1,0.2", "", "'Male', 'Female'. .* q=t.csv:Male"),
        ("age,Male,Female/ 1,0.1,0.2/ 2,0.1,0.2", ":Mail", "no column 'Mail'. Its columns are"),
        ("age,qx,qx/ 1,0.1,0.2/ 2,0.1,0.2", "", "several columns 'qx'"),
        (",,M,,,F,/ age,a,b,c,a,b,c/ 1,1,2,3,4,5,6/ 2,1,2,3,4,5,6", ":M:a", "none of the columns"),
        ("age,qx,Female/ 1,0.1,0.2/ 2,0.1,0.2", "", "several columns that could be q"),
        ("2020/ ,Male (‰)/ 1,3/ 2,5", "", "may be per 1,000"),
        ("x,qx,y,qy/ 60,0.1,61,0.2/ 61,0.1,62,0.2", ":qy", "q=t.csv:qy:by=y"),
        ("No,Jahre,qx/ 1,60,0.1/ 2,65,0.2/ 3,70,0.3", ":qx", "could each be one"),
        ("age,qx*10^-3/ 1,0.3/ 2,0.4", "", "may be scaled"),
        ("Mortality x 1000/ age,qx/ 1,0.3/ 2,0.4", "", "may be scaled"),
        ("age,px/ 1,0.9/ 2,0.8", "", "'px', which may not be q"),
        ("age,qx/ 1,0.1/ 2,0.2/ 2,0.3", "", r"q\[2\] twice, in row 3 and row 4"),
        ("Male/ age,qx/ 1,0.1/ 2,0.2/ Female/ age,qx/ 1,0.3", "", "twice"),
        ("sex,age,qx/ M,1,0.1/ M,2,0.2/ F,1,0.1/ F,2,0.3", "", "q=t.csv:sex=M"),
        ("sex,age,qx/ M,1,0.1/ M,2,0.2", ":sex=F", "'sex' holds 'M'"),
        ("age,qx/ 0,0.1/ 1-4,0.2/ 5-9,0.3", "", "'1-4' is a band"),
        ("age,qx/ 0-1,0.1/ 2-3,0.2", "", "is a band"),
        ("age,qx/ 1+,0.1/ 2,0.2", "", "must be the last"),
        ("age,qx/ 58,0.1/ 59,0.1/ 6O,0.2/ 61,0.3", "", "row 4.*'6O' as its index"),
        ("age,qx/ 58,0.1/ 59,0.1/ ,0.2/ 61,0.3", "", "row 4"),
        ("age,qx/ 1,0.1/ 2,#REF!", "", "row 3, under 'qx': '#REF!' is not a number"),
        ("age,qx/ 1,0.1/ 2,1e999", "", "not a number"),
        ("age,qx/ 1,0,005/ 2,0,006", "", "more fields than the header"),
        ("age  m  f/ 1  0.1  0.2/ 2  0.1  0.2/ 3       0.3", ":m", "which cell is empty"),
        ("qx/ 0.1/ 0.2", "", "no column of whole ages"),
        ("age,qx/ 20.5,0.1/ 21.5,0.2", "", "no column of whole ages"),
        ("", "", "no column of whole ages"),
        (",Jahre,qx/ 0,64,0.1/ 1,65,0.2", "", "could each be one"),
        ("age,duration,qx/ 64,0,0.1/ 65,1,0.2", "", "by=COLUMN"),
        ("age,qx (‰)/ 1,0.3/ 2,0.4", "", "may hold fractions already.*:per1000"),
        ("Deaths per 1000/ age,qx/ 1,0.3/ 2,0.4", "", "may be per 1,000"),
        ("age,qx/ 1,0.3/ 2,0.4/ / All rates in %", "", "may be per 100"),
        ("age,Male x 1000/ 1,0.3/ 2,4", "", "may be scaled"),
        ("age,qx/ 1,3%/ 2,1", "", "lacks the sign"),
        ("age;qx/ 1;1.250/ 2;2.500", "", "--decimal"),
        ("age,qx/ 1,0.3/ 2,0.4", "x", "names no file"),
    ],
)
def test_doubts_are_refused(read, text, more, message):
    with pytest.raises(ActuproofError, match=message):
        read(text, more)


@pytest.mark.parametrize(
    ("text", "more"),
    [
        ("origin,1,2/ 2021,1200,1800/ 2022,1350,", ""),
        (",1,2/ 2021,1200,1800/ 2022,1350,NA", ""),
        (
            "Paid, in thousands/ ,Development,/ AY,1,2/ 2021,1200,1800/ 2022,1350/ Total,2550,1800",
            "",
        ),
        ("dev,1,2/ origin,,/ 2021,1200,1800/ 2022,1350,", ""),
        ("year;dev1;dev2/ 2021;1.200,0;1.800/ 2022;1.350;", ""),
        ("origin,dev,paid/ 2021,1,1200/ 2021,2,1800/ 2022,1,1350", ""),
        ("lag,ay,paid,case/ 1,2021,1200,5/ 2,2021,1800,5/ 1,2022,1350,5", ":by=ay:by=lag:paid"),
    ],
)
def test_triangles(read, text, more):
    assert (read(text, more, 2), read.told) == (TRIANGLE, "")


def test_what_stands_around_a_triangle(read):
    text = "origin,Premium,1,2/ 2021,9,1200,1800/ 2022,9,1350,/ Factor,,1.5,"
    assert read(text, rank=2) == TRIANGLE
    assert "'Premium' left out" in read.told and "'Factor'" in read.told
    with pytest.raises(ActuproofError, match="rows have no index"):
        read("1,2,3/ 1.5,18,19/ 13,21,/ 15,,", rank=2)
    with pytest.raises(ActuproofError, match="needs 2 indexes"):
        read("age,qx/ 1,0.1/ 2,0.2", rank=2)


def test_workbooks(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with xlsxwriter.Workbook("t.xlsx") as book:
        book.add_worksheet("Notes").write("A1", "Made up")
        for title, factor in (("Male", 2), ("Female", 1)):
            sheet = book.add_worksheet(title)
            sheet.write("B2", f"{title} lives")
            sheet.write_row("B4", ["Age", "qx (%)"])
            sheet.write_column("B5", [64, 65, "66+"])
            rates = [factor * rate for rate in RATES.values()]
            sheet.write_column("C5", rates, book.add_format({"num_format": "0.00%"}))
    for more in (":female", ":sheet=3", ":Female:qx"):
        assert read_indexed("q", 1, f"t.xlsx{more}").entries == RATES
    with pytest.raises(ActuproofError, match=r"sheets that could be q: 'Male', 'Female'\."):
        read_indexed("q", 1, "t.xlsx")
    frame = pd.DataFrame({"age": [64, 65, 66], "Male": 0.5, "Female": RATES.values()})
    frame.to_excel("u.xlsx"), frame.to_parquet("u.parquet")
    for path in ("u.xlsx", "u.parquet"):
        assert read_indexed("q", 1, f"{path}:Female").entries == RATES
    frame.assign(Female="=0.1").to_excel("u.xlsx", engine="xlsxwriter")
    with pytest.raises(ActuproofError, match="never calculated"):
        read_indexed("q", 1, "u.xlsx:Female")
