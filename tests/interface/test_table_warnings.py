"""What could change a result unnoticed draws a warning."""


def test_a_subtotal_among_the_regions(cli, tmp_path):
    rows = "segment,region,v_prem,v_res\n1,1,100,100\n1,Total,100,100\n4,1,1,1\n"
    (path := tmp_path / "volumes.csv").write_text(rows)
    assert "row 3, column 'region': 'Total' counts as a group" in cli("scr", path).err


def test_a_misspelt_optional_column(cli, tmp_path):
    rows = "type,account_value,years_left,guarantee_value\nGMIB,100,2,200\n"
    (path := tmp_path / "contracts.csv").write_text(rows)
    assert "'guarantee_value' is not read" in cli("guarantees", path, "--paths", 100).err
