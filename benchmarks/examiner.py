"""What the examiner reaches, and what it costs.

python benchmarks/examiner.py
"""

import csv
import os
import statistics
import subprocess
import sys
import time
from pathlib import Path

import actuproof as ap

CASES = Path(__file__).parents[1] / "tests" / "cases"
VERIFY = """
import actuproof as ap
from actuproof.derivations import MODELS
results = [ap.verify(model, timeout=120, examine={}) for model in MODELS]
verdicts = [r.verdict for result in results for r in result.claims]
proofs = [v for v in verdicts if v]
print(len(proofs), "proved,", sum(v.examined > 0 for v in proofs), "examined,", end=" ")
print(sum(v.disputed_at is not None for v in verdicts), "overturned", end="; ")
"""


def verify(examine):
    """Processor seconds, in a new process since a prover remembers its proofs."""
    start = os.times()
    subprocess.run([sys.executable, "-c", VERIFY.format(examine)], check=True)
    end = os.times()
    processor = sum(end[2:4]) - sum(start[2:4])
    print(f"{end.elapsed - start.elapsed:.0f} s ({processor:.0f} s of processor)", flush=True)
    return processor or end.elapsed - start.elapsed  # Windows does not count child processes


def added_seconds(row):
    """The second check finds the proof remembered, and so spends its time on the examination."""
    if not ap.check(row["claim"], row["assume"], examine=False):
        return None
    start = time.perf_counter()
    ap.check(row["claim"], row["assume"])
    return time.perf_counter() - start


if __name__ == "__main__":
    without = verify(False)
    print(f"verify takes {verify(True) / without:.2f} times as long with the examiner", flush=True)
    for name in ("claims.tsv", "textbook.tsv"):
        with (CASES / name).open(encoding="utf-8") as file:
            rows = [row for row in csv.DictReader(file, delimiter="\t") if row["truth"] == "true"]
        added = list(filter(None, map(added_seconds, rows)))
        median = statistics.median(added)
        print(f"{name}: median {median:.3f} s more, most {max(added):.1f} s", flush=True)
