from pathlib import Path

import pytest

nbclient = pytest.importorskip("nbclient")
nbformat = pytest.importorskip("nbformat")


def test_the_notebook_runs_and_shows_mathematics_tables_and_plots(tmp_path):
    notebook = nbformat.read(Path(__file__).parents[2] / "examples" / "tour.ipynb", as_version=4)
    nbclient.execute(notebook, cwd=tmp_path, timeout=300)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    shown = [output["data"] for output in outputs if "data" in output]
    assert {"text/latex", "text/html", "image/png"} <= {kind for data in shown for kind in data}
    pages = [data["text/html"] for data in shown if "<math" in data.get("text/html", "")]
    assert len(pages) == 3  # the derivation, its verification and its report
    assert not any("FAILED" in page for page in pages)
