import runpy
from pathlib import Path

ROOT = Path(__file__).parents[2]


def test_the_committed_pages_are_those_of_the_derivations():
    pages = runpy.run_path(str(ROOT / "scripts" / "model_pages.py"))["pages"]()
    committed = [*(ROOT / "docs" / "models").glob("*.md"), ROOT / "docs" / "errata.md"]
    found = {path: path.read_text(encoding="utf-8") for path in committed}
    stale = [path.name for path in {*pages, *found} if pages.get(path) != found.get(path)]
    assert not stale, "Run: python scripts/model_pages.py"
