"""The time of `merger` for 10,000 parameter sets, and of one integral against SciPy's quad.

python benchmarks/integrals.py
"""

import math
import time

import numpy as np
from scipy import integrate

import actuproof as ap

NAMES = ["NPV_solo", "SCR_STD", "DPO_STD", "PD_STD", "NPV_STD", "SCR_INT", "DPO_INT", "NPV_INT"]
BOX = {
    "TP": (100, 1000),
    "alpha": (0.05, 0.5),
    "cv": (0.05, 0.25),
    "rho": (-1, 1),
    "rf": (0, 0.05),
    "tau_MA": (0, 0.1),
    "tau_INT": (0, 0.05),
}


def timed(function, *args, **named):
    """The result, and the seconds by the clock and of the processor."""
    clock, processor = time.perf_counter(), time.process_time()
    result = function(*args, **named)
    return result, time.perf_counter() - clock, time.process_time() - processor


def merger():
    model = ap.load("merger")
    function, seconds, _ = timed(ap.compile, [model[name] for name in NAMES])
    print(f"compile, with the proofs and the cross-check: {seconds:.2f} s")
    for seed in range(3):
        random = np.random.default_rng(seed)
        sets = {name: random.uniform(*ends, 10_000) for name, ends in BOX.items()}
        _, seconds, busy = timed(function, **sets)
        print(f"10,000 sets, seed {seed}: {seconds:.2f} s ({busy:.2f} s of the processor)")


def against_quad():
    function = ap.compile("integral(max(x - d, 0)*exp(-x), x, 0, inf)")
    deductibles = np.random.default_rng(0).uniform(0, 5, 2000)

    def by_quad(d):
        return integrate.quad(
            lambda x: max(x - d, 0) * math.exp(-x), 0, np.inf, epsrel=1e-10, epsabs=0
        )[0]

    for name, method in (("actuproof", function), ("quad", np.vectorize(by_quad))):
        values, _, busy = timed(method, deductibles)
        error = np.abs(values * np.exp(deductibles) - 1).max()
        print(f"{name}: {1e6 * busy / len(deductibles):.0f} µs a point, worst error {error:.0e}")


if __name__ == "__main__":
    merger()
    against_quad()
