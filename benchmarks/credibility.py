"""Time of Bühlmann-Straub on a million rows in 10,000 groups, against the same fit in pandas.

python benchmarks/credibility.py
"""

import time
import timeit
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

import actuproof as ap

ROWS, GROUPS = 1_000_000, 10_000


def portfolio():
    random = np.random.default_rng(0)
    group, weight = random.integers(GROUPS, size=ROWS), random.uniform(1, 100, ROWS)
    value = random.normal(100, 5, GROUPS)[group] + random.normal(0, 200 / np.sqrt(weight))
    return pd.DataFrame({"group": group, "value": value, "weight": weight})


def ours(data):
    return ap.buhlmann_straub(data, "group", "value", "weight").groups["premium"]


def by_pandas(data):
    data = data if isinstance(data, pd.DataFrame) else pd.read_csv(data)
    grouped = data.assign(loss=data.value * data.weight).groupby("group", sort=False)
    sums = grouped[["loss", "weight"]].sum()
    weight, mean, total = sums.weight, sums.loss / sums.weight, sums.weight.sum()
    squares = data.weight * (data.value - mean.to_numpy()[grouped.ngroup()]) ** 2
    within = squares.sum() / (ROWS - GROUPS)
    spread = (weight * (mean - sums.loss.sum() / total) ** 2).sum() - (GROUPS - 1) * within
    factor = weight / (weight + within * (total - (weight**2).sum() / total) / spread)
    return factor * mean + (1 - factor) * np.average(mean, weights=factor)


def compare(label, data):
    np.testing.assert_allclose(ours(data), by_pandas(data), rtol=1e-10)
    mine, peer = (
        min(timeit.repeat(lambda fit=fit: fit(data), number=1, repeat=3))
        for fit in (ours, by_pandas)
    )
    print(f"{label}: {mine:.2f} s, {mine / peer:.1f} times the time of pandas")


if __name__ == "__main__":
    numbered = portfolio()
    named = numbered.assign(group="class " + numbered.group.astype(str))
    start = time.perf_counter()
    fit = ap.buhlmann_straub
    loaded = time.perf_counter()
    fit(numbered, "group", "value", "weight")
    print(f"imports: {loaded - start:.2f} s")
    print(f"the first fit, which compiles: {time.perf_counter() - loaded:.2f} s")
    compare("a frame with numbered groups", numbered)
    compare("a frame with named groups", named)
    with TemporaryDirectory() as folder:
        named.to_csv(path := Path(folder) / "portfolio.csv", index=False)
        compare("a CSV file", path)
