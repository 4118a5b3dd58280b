"""Time and memory of Hausman-Taylor, and the coverage of the intervals of 2SLS with GEE.

python benchmarks/panel.py
"""

import runpy
import time
import tracemalloc
import warnings
from pathlib import Path

import numpy as np

import actuproof as ap

SIMULATE = runpy.run_path(str(Path(__file__).parents[1] / "examples" / "simulate_insurers.py"))
KEYS = {"entity": "insurer", "time": "year"}


def hausman_taylor(data):
    model = {"y": "premium", "x": "equity_ratio,mutual", "endogenous": "loss,costs"}
    return ap.panel(data, method="hausman-taylor", **KEYS, **model)


def speed():
    start = time.perf_counter()
    hausman_taylor(SIMULATE["premiums"](np.random.default_rng(0)))
    print(f"a first small fit, with its imports: {time.perf_counter() - start:.2f} s")
    for rows in (100_000, 200_000, 400_000):
        data = SIMULATE["premiums"](np.random.default_rng(0), rows // 6).head(rows)
        start = time.perf_counter()
        hausman_taylor(data)
        seconds = time.perf_counter() - start
        tracemalloc.start()
        hausman_taylor(data)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        print(f"Hausman-Taylor, {len(data):,} rows: {seconds:.2f} s, {peak / 1e6:.0f} MB")


def coverage(samples=400):
    model = {"y": "log_capital", "x": "log_product_risk,log_size", "endogenous": "log_asset_risk"}
    truth, covered = {"log_asset_risk": 0.2, "log_product_risk": 0.3}, []
    for seed in range(samples):
        data = SIMULATE["capital"](np.random.default_rng(seed))
        fit = ap.panel(data, method="2sls-gee", instruments="stock_share", **KEYS, **model)
        covered.append([abs(fit.coef[name] - truth[name]) < 1.96 * fit.se[name] for name in truth])
    for name, share in zip(truth, np.mean(covered, axis=0), strict=True):
        print(f"2sls-gee: 95% intervals cover {name} in {share:.1%} of {samples} samples")


if __name__ == "__main__":
    warnings.simplefilter("ignore", UserWarning)
    speed()
    coverage()
