"""What could change a result unnoticed draws a warning."""


def test_a_subtotal_among_the_regions(cli, tmp_path):
    rows = "segment,region,v_prem,v_res\n1,1,100,100\n1,Total,100,100\n4,1,1,1\n"
    (path := tmp_path / "volumes.csv").write_text(rows)
    assert "row 3, column 'region': 'Total' counts as a group" in cli("scr", path).err


def test_a_misspelt_optional_column(cli, tmp_path):
    rows = "type,account_value,years_left,guarantee_value\nGMIB,100,2,200\n"
    (path := tmp_path / "contracts.csv").write_text(rows)
    assert "'guarantee_value' is not read" in cli("guarantees", path, "--paths", 100).err


def test_subtotals_as_a_spreadsheet_names_them(cli, tmp_path):
    rows = "g,v\na,1\na,2\na Total,3\nb,4\nb,6\nTotal b,10\n"
    (path := tmp_path / "losses.csv").write_text(rows)
    warned = cli("credibility", path, "--group", "g", "--value", "v").err
    assert "'a Total' counts as a group" in warned
    assert "There are 2 such names" in warned


def test_misspelt_lines_of_business(cli, tmp_path):
    header = "total_assets,premium_other,prem_dental,Vision premiums,authorised_capital,state"
    (path := tmp_path / "insurers.csv").write_text(f"{header}\n9,1,1,1,1,TX\n")
    warned = cli("product-risk", path).err
    for meant in ("premium_dental", "premium_vision", "authorized_capital"):
        assert f"Did you mean {meant!r}?" in warned
    assert warned.count("Warning") == 3
