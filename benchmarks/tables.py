"""Time and peak memory of `actuproof eval --table`, from CSV to CSV, start-up included.

    python benchmarks/tables.py [--rows 1000000 10000000] [--german] [--names RO DPO_S]

The peer is pandas reading the same file and writing it back, with nothing computed. Peak memory
comes from wait4, so this runs on Linux and macOS.
"""

import argparse
import os
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

BOX = {"A0": (80, 150), "L1": (70, 100), "AP": (1, 10), "r": (0, 0.05), "sigma": (0.05, 0.4)}
BLOCK = 100_000
PEER = """
import sys, pandas
_, source, output, delimiter, mark = sys.argv
pandas.read_csv(source, sep=delimiter, decimal=mark).to_csv(output, index=False)
"""


def make_input(path: Path, rows: int, german: bool) -> None:
    """An id and the five parameters of the ordinary box, with all 17 digits."""
    import numpy as np

    from actuproof.tables import table_writer

    random = np.random.default_rng(0)
    with table_writer(path) as write:
        for start in range(0, rows, BLOCK):
            ids = [f"{row:08}" for row in range(start, min(start + BLOCK, rows))]
            write(
                {"id": ids} | {name: random.uniform(*span, len(ids)) for name, span in BOX.items()}
            )
    if german:
        marks = bytes.maketrans(b",.", b";,")
        with path.open("r+b") as file:
            while block := file.read(2**24):
                file.seek(-len(block), os.SEEK_CUR)
                file.write(block.translate(marks))


def measure(label: str, *arguments: object) -> float:
    """Run Python, print what it took, and give the seconds on the clock."""
    start = time.perf_counter()
    process = subprocess.Popen([sys.executable, *map(str, arguments)])
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{label} failed")
    seconds, busy = time.perf_counter() - start, usage.ru_utime + usage.ru_stime
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    print(f"{label:28} {seconds:5.1f} s, {busy:5.1f} s of processor, {megabytes:4.0f} MB at peak")
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, nargs="+", default=[10**6, 10**7])
    parser.add_argument("--names", nargs="*", default=["RO", "DPO_S"], help="none: all")
    parser.add_argument("--german", action="store_true", help="semicolons and decimal commas")
    options = parser.parse_args()
    with TemporaryDirectory() as folder:
        source, output = Path(folder) / "in.csv", Path(folder) / "out.csv"
        for rows in options.rows:
            # In another process, since a child's peak memory starts at its parent's.
            with ProcessPoolExecutor(1) as pool:
                pool.submit(make_input, source, rows, options.german).result()
            command = ["-m", "actuproof", "eval", "mutual", *options.names]
            own = measure(f"{rows:,} rows", *command, "--table", source, "-o", output)
            with output.open("rb") as file:
                assert sum(1 for _ in file) == rows + 1
            if rows == min(options.rows):
                marks = ";," if options.german else ",."
                peer = measure("pandas, copying them", "-c", PEER, source, output, *marks)
                print(f"pandas takes {peer / own:.1f} times as long")


if __name__ == "__main__":
    main()
