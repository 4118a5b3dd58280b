"""Functions travel to other threads and processes, and leave no trace in this one."""

import multiprocessing
import pickle
from concurrent.futures import ThreadPoolExecutor

import flint
import mpmath
import numpy as np
import pandas as pd
import pytest

import actuproof as ap


def test_functions_results_and_errors_pickle(recovery, wide_box):
    box = wide_box(50)
    assert np.array_equal(pickle.loads(pickle.dumps(recovery))(**box), recovery(**box))
    assert pickle.loads(pickle.dumps(ap.compile({"a": "x", "b": "2*x"})(1))).b == 2
    with pytest.raises(ap.DomainError) as caught:
        recovery(**box | {"sigma": -1})
    assert pickle.loads(pickle.dumps(caught.value)).parameter == "sigma"


def test_many_threads_compile_and_call():
    def state():
        return flint.ctx.prec, mpmath.mp.prec, np.geterr(), np.random.get_state()[1].tolist()

    def work(shift):
        return ap.compile(f"sqrt(x + {shift % 3 + 1}) - sqrt(x)")([1e300, 1e20, 0]).tolist()

    before = state()
    with ThreadPoolExecutor(6) as pool:
        results = list(pool.map(work, range(6)))
    assert state() == before
    for shift, result in zip([1, 2, 3] * 2, results, strict=True):
        assert result == pytest.approx(
            [shift * 5e-151, shift * 5e-11, shift**0.5], rel=1e-10, abs=0
        )


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="no fork here")
@pytest.mark.filterwarnings("ignore:.*fork")
def test_after_a_fork(recovery, wide_box):
    box = wide_box(70_000)
    expected = recovery(**box)

    def child():
        assert np.array_equal(recovery(**box), expected)
        assert ap.compile("x + 41")(1) == 42

    process = multiprocessing.get_context("fork").Process(target=child, daemon=True)
    process.start()
    process.join(120)
    assert process.exitcode == 0


def test_lazily_on_a_cluster(recovery, wide_box):
    distributed = pytest.importorskip("distributed")
    import dask.array as da
    import dask.dataframe as dd

    box = wide_box(1000)
    frame = pd.DataFrame(box, index=np.arange(1000) * 2)
    pair = ap.compile({"total": "x + y", "product": "x*y"})
    on_arrays = recovery(**box | {"A0": da.from_array(box["A0"], chunks=300), "r": 0.02})
    on_frame = recovery(dd.from_pandas(frame, npartitions=3), r=0.02)
    crossed = pair(da.arange(6, chunks=4)[:, None], [1, 2]).product
    refused = recovery(**box | {"sigma": da.zeros(1000)})
    assert isinstance(on_arrays, da.Array)
    assert isinstance(on_frame, dd.Series)
    settings = {"threads_per_worker": 1, "dashboard_address": None, "host": "127.0.0.1"}
    with distributed.LocalCluster(n_workers=2, **settings) as cluster, distributed.Client(cluster):
        expected = recovery(frame, r=0.02)
        assert np.array_equal(on_arrays.compute(), expected)
        pd.testing.assert_series_equal(on_frame.compute(), expected)
        assert np.array_equal(crossed.compute(), np.outer(range(6), [1, 2]))
        with pytest.raises(ap.DomainError):
            refused.compute()


def test_hard_points_scattered_over_blocks_land_in_their_places():
    function = ap.compile(["sqrt(x + 1) - sqrt(x)", "x - sqrt(x^2 - 1)"], threads=3)
    x = np.full(600_000, 2.0)
    places = np.arange(7, len(x), 9_001)
    x[places] = 1e12 + places
    assert function.explain(x)["double"] == 1 - len(places) / len(x)
    assert np.array_equal(np.array(function(x))[:, places].T, [function(v) for v in x[places]])


def test_integrals_are_the_same_on_any_number_of_threads():
    deductibles = np.linspace(0, 5, 5_000)
    alone, shared = (
        ap.compile("integral(max(x - d, 0)*exp(-x), x, 0, inf)", threads=threads)(deductibles)
        for threads in (1, 2)
    )
    assert np.array_equal(alone, shared)
    assert shared == pytest.approx(np.exp(-deductibles), rel=1e-10)
