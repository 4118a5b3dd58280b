import csv
import os

import numpy as np
import openpyxl
import pytest

from actuproof import ActuproofError
from actuproof.files import replacing
from actuproof.tables import TableOptions, read_table, table_writer, write_table, xlsx_output

FORMATS = ["csv", "tsv", "xlsx", "parquet", "CSV"]
RUNNABLE = ["=1+1", "+A1", "-A1+2", "@SUM(A1)", "\t=1", " =1", "-1+1"]


@pytest.mark.parametrize("extension", FORMATS)
def test_numbers_and_text_round_trip(tmp_path, extension):
    bits = np.random.default_rng(1).integers(0, 0x7FF0 << 48, 500).view(np.float64)
    values = np.concatenate([bits, -bits, [0.1 + 0.2, 1.125, 5e-324, 1e22, 0, np.nan]])
    texts = ["007", 'a "b", c', "two\nlines", "a;b\tc", "Zürich 毫", "<r>x</r>"]
    notes = (texts * len(values))[: len(values)]
    path = tmp_path / f"out.{extension}"
    with table_writer(path) as write:
        write({"note": notes[:9], "x": values[:9]})
        write({"note": notes[9:], "x": values[9:]})
    table = read_table(path, ["x"])
    np.testing.assert_equal(table.numbers("x"), values)
    assert table.text("note") == notes


def test_csv_cells_that_a_spreadsheet_would_run_are_guarded(tmp_path):
    harmless = ["-5", "+1.5e3", "-2,5%", "-", "a=b"]
    write_table(tmp_path / "out.csv", {"=head": RUNNABLE + harmless})
    with (tmp_path / "out.csv").open(newline="") as file:
        cells = [row[0] for row in csv.reader(file)]
    assert cells == ["'" + text for text in ["=head", *RUNNABLE]] + harmless


def test_text_is_never_a_formula_in_a_workbook(tmp_path):
    texts = [*RUNNABLE, "{=1+1}", "https://example.org", "<r><t>x</t></r>"]
    write_table(tmp_path / "out.xlsx", {"=head": texts, "id": [12345678901234567] * len(texts)})
    sheet = openpyxl.load_workbook(tmp_path / "out.xlsx").active
    assert [(cell.value, cell.data_type) for cell in sheet["A"]] == [
        (text, "s") for text in ["=head", *texts]
    ]
    assert sheet["B2"].value == "12345678901234567"


@pytest.mark.parametrize("extension", FORMATS)
@pytest.mark.parametrize("failure", [KeyboardInterrupt, ActuproofError])
def test_a_failure_leaves_the_old_file(tmp_path, extension, failure):
    path = tmp_path / f"out.{extension}"
    path.write_text("before")
    with pytest.raises(failure), table_writer(path) as write:
        write({"x": [1.0]})
        raise failure
    assert path.read_text() == "before"
    assert list(tmp_path.iterdir()) == [path]


def test_a_failure_prints_nothing(capsys):
    with pytest.raises(KeyboardInterrupt), table_writer(None) as write:
        write({"x": np.ones(300_000)})
        raise KeyboardInterrupt
    assert capsys.readouterr().out == ""


@pytest.mark.parametrize("encoding", ["cp1252", "utf-16", "utf-8-sig"])
def test_dialects(tmp_path, encoding):
    source, path = tmp_path / "in.csv", tmp_path / "out.csv"
    source.write_bytes("größe;x\r\n1,10;1.200,5\r\n".encode(encoding))
    table = read_table(source, ["x"]).with_numbers(["x"]).with_columns({"y": [0.25]})
    write_table(path, table)
    assert path.read_bytes() == 'größe,x,y\n"1,10",1200.5,0.25\n'.encode()
    write_table(path, table, keep_dialect=True)
    assert path.read_bytes() == "größe;x;y\r\n1,10;1200,5;0,25\r\n".encode(encoding)


def test_a_result_never_overwrites_a_column():
    table = read_table({"x": [1], "x_input": [2]}, ["x"], TableOptions()).with_columns({"x": [3]})
    assert table.records() == [{"x_input_input": 1, "x_input": 2, "x": 3}]


def test_parquet_cannot_change_a_column_s_type(tmp_path):
    with (
        pytest.raises(ActuproofError, match="'n/a'"),
        table_writer(tmp_path / "out.parquet") as write,
    ):
        write({"x": [1.5]})
        write({"x": ["n/a"]})


def test_too_many_rows_for_a_sheet(tmp_path, monkeypatch):
    monkeypatch.setattr(xlsx_output, "MAX_SHEET_ROWS", 3)
    with pytest.raises(ActuproofError, match=r"\.csv or \.parquet"):
        write_table(tmp_path / "out.xlsx", {"x": [1, 2, 3]})
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("name", "message"),
    [("out.doc", "End it in"), ("no/out.csv", "does not exist"), (".", "is a folder")],
)
def test_bad_destinations(tmp_path, name, message):
    with pytest.raises(ActuproofError, match=message):
        write_table(tmp_path / name, {"x": [1]})


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX links and modes")
def test_replacing_keeps_links_and_permissions(tmp_path):
    target, link = tmp_path / "target.txt", tmp_path / "link.txt"
    target.write_text("before")
    target.chmod(0o640)
    link.symlink_to(target)
    with replacing(link) as temporary:
        temporary.write_text("after")
    assert link.is_symlink()
    assert (target.read_text(), target.stat().st_mode & 0o777) == ("after", 0o640)
