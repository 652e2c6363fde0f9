"""uclstats.bootstrap takes what SciPy's takes, returns what it returns, and fails as it fails."""

import copy
import dataclasses
import functools
import inspect
import json
import pickle
import warnings

import numpy as np
import pandas as pd
import pytest
import scipy
from scipy import stats

import uclstats
from support import needs_linux, run_python

X = np.random.default_rng(0).lognormal(size=20)
CUBE = np.random.default_rng(1).lognormal(size=(6, 8, 1))


needs_scipy_1_17 = pytest.mark.skipif(
    np.lib.NumpyVersion(scipy.__version__) < "1.17.0", reason="older SciPy differs in its signature, types and warnings"
)


def outcome(bootstrap, data, statistic, **options):
    """The result, and whether it came with the warning of degenerate data."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = bootstrap(data, statistic, **{"n_resamples": 200, "rng": 0, **options})
    return result, any(warning.category is stats.DegenerateDataWarning for warning in caught)


def figures(result):
    return [*result.confidence_interval, result.standard_error, result.bootstrap_distribution]


def assert_same_form(data, statistic, **options):
    ours, we_warn = outcome(uclstats.bootstrap, data, statistic, **options)
    theirs, they_warn = outcome(stats.bootstrap, data, statistic, **options)
    assert (ours.backend, we_warn) == ("uclstats", they_warn)
    for own, peer in zip(figures(ours), figures(theirs), strict=True):
        assert (type(own), own.shape, own.dtype) == (type(peer), peer.shape, peer.dtype)
    np.testing.assert_array_equal(np.isnan(figures(ours)[:3]), np.isnan(figures(theirs)[:3]))


@needs_scipy_1_17
def test_the_signature_is_scipys():
    def described(function):
        return [(p.name, p.kind, p.default) for p in inspect.signature(function).parameters.values()]

    assert [item for item in described(uclstats.bootstrap) if item[0] not in ("independent", "workers")] == described(
        stats.bootstrap
    )


INPUTS = {
    "list": [X.tolist()],
    "row": X[np.newaxis],
    "integers": (np.arange(20, dtype=np.int8) * 6,),
    "booleans": (X > 2,),
    "float32": (X.astype(np.float32),),
    "big-endian": (X.astype(">f8"),),
    "strided": (X[::-2],),
    "series": (pd.Series(X, index=range(40, 20, -1)),),
    "nullable": (pd.Series(range(20), dtype="Int64"),),
    "frame": (pd.DataFrame(CUBE[..., 0]),),
    "cube": (CUBE,),
}


@pytest.mark.parametrize("statistic", [np.mean, np.var, np.std, np.median])
@pytest.mark.parametrize("data", INPUTS.values(), ids=INPUTS)
@needs_scipy_1_17
def test_types_and_shapes(data, statistic):
    if data is INPUTS["float32"] and np.__version__.startswith("1."):
        pytest.skip("under NumPy 1, SciPy gives some figures of float32 data as float64")
    assert_same_form(data, statistic)
    assert_same_form(data, statistic, method="basic", alternative="less")


@pytest.mark.parametrize(
    "options",
    [
        {"batch": 7},
        {"vectorized": False},
        {"vectorized": True},
        {"paired": True},
        {"axis": np.int64(1)},
        {"axis": -2.0},
        {"method": "PERCENTILE", "alternative": "Greater"},
        {"n_resamples": 1e2},
        {"confidence_level": 0.3, "alternative": "less"},
    ],
    ids=str,
)
@needs_scipy_1_17
def test_options(options):
    assert_same_form((CUBE,), np.mean, **options)


@pytest.mark.parametrize("statistic", [np.mean, np.var, np.std, np.median])
@pytest.mark.parametrize("method", ["percentile", "basic", "BCa"])
@pytest.mark.parametrize(
    "x",
    [[3.0] * 8, [1.0, 4], [1, 2, 2, 2, 2, 7], [0, 0.1, 0.1, 0.1, 0.1, 0.1, 5], [1, 2, np.nan, 5], np.c_[X, X * np.nan]],
    ids=["constant", "pair", "tied middle", "tied tenths", "NaN", "one slice NaN"],
)
@needs_scipy_1_17
def test_degenerate_data_give_scipys_nans_and_warning(x, method, statistic):
    assert_same_form((x,), statistic, method=method)


def test_the_warning_names_the_cause_and_the_callers_line():
    with pytest.warns(stats.DegenerateDataWarning, match=r"^The BCa confidence .* NaN \(1 of 2 slices") as caught:
        uclstats.bootstrap((np.c_[X, X * np.nan],), np.mean)
    assert caught[0].filename == __file__


def test_a_variance_past_the_largest_number_warns():
    with pytest.warns(stats.DegenerateDataWarning), pytest.warns(RuntimeWarning, match="overflow"):
        assert np.isnan(uclstats.bootstrap((X * 1e200,), np.var).standard_error)


@pytest.mark.parametrize(
    ("data", "options"),
    [
        (X, {}),
        (1, {}),
        ((), {}),
        (([1.0],), {}),
        (([],), {}),
        ((["a", "b"],), {}),
        (([[1, 2], [3]],), {}),
        ((X, X[:5]), {"paired": True}),
        ((X,), {"axis": 1}),
        ((X,), {"axis": 0.5}),
        ((X,), {"axis": None}),
        ((X,), {"vectorized": "yes"}),
        ((X,), {"paired": None}),
        ((X,), {"confidence_level": "high"}),
        ((X,), {"alternative": "both"}),
        ((X,), {"method": "t"}),
        ((X,), {"method": None}),
        ((X,), {"n_resamples": -1}),
        ((X,), {"n_resamples": 10.5}),
        ((X,), {"n_resamples": 0}),
        ((X,), {"batch": 0}),
        ((X,), {"bootstrap_result": 3}),
        ((X,), {"rng": "seed"}),
        ((X,), {"rng": -1}),
        ((X,), {"random_state": "seed"}),
        ((X,), {"random_state": 2**40}),
        ((X,), {"rng": 1, "random_state": 1}),
        ((X,), {"threads": 2}),
    ],
)
def test_errors_are_scipys(data, options):
    with pytest.raises((ValueError, TypeError, IndexError, AttributeError)) as theirs:
        stats.bootstrap(data, np.mean, **options)
    with pytest.raises(theirs.type) as ours:
        uclstats.bootstrap(data, np.mean, **options)
    assert str(ours.value) == str(theirs.value)


@pytest.mark.parametrize(
    ("data", "statistic", "options"),
    [
        ((X,), stats.skew, {}),
        ((X,), lambda x: x.mean(), {"batch": 50}),
        ((X,), functools.partial(np.mean, dtype=np.float32), {}),
        ((X, X[::-1]), lambda a, b, axis: np.mean(a * b, axis), {"paired": True}),
        ((np.append(X, np.nan),), np.nanmean, {}),
        ((np.append(X, np.inf),), np.median, {}),
        ((X.astype(np.float16),), np.mean, {"method": "percentile"}),
        ((X,), np.mean, {"n_resamples": 1}),
        ((X,), np.mean, {"confidence_level": 1}),
    ],
)
def test_any_other_call_gets_scipys_resamples(data, statistic, options):
    ours, we_warn = outcome(uclstats.bootstrap, data, statistic, **options)
    theirs, they_warn = outcome(stats.bootstrap, data, statistic, **options)
    assert we_warn == they_warn
    for own, peer in zip(figures(ours), figures(theirs), strict=True):
        np.testing.assert_allclose(own, peer, rtol=0 if ours.backend == "scipy" else 1e-14)


def test_a_legacy_seed_reaches_scipy_as_one():
    ours, theirs = (run((X,), np.ptp, n_resamples=99, random_state=5) for run in (uclstats.bootstrap, stats.bootstrap))
    np.testing.assert_equal(figures(ours), figures(theirs))


def test_seeds_and_streams_govern_the_call_as_they_do_scipys():
    def error(**options):
        return uclstats.bootstrap((X,), np.mean, **options).standard_error

    assert error(rng=3) == error(rng=np.random.default_rng(3)) == error(rng=3, batch=10) != error(rng=4)
    assert error(random_state=3) == error(random_state=np.random.RandomState(3)) != error(random_state=4)
    stream = np.random.default_rng(3)
    assert error(rng=stream) != error(rng=stream)

    def after_seeding(**options):
        np.random.seed(3)  # noqa: NPY002
        return error(**options)

    assert after_seeding() == after_seeding(random_state=None) != error()
    assert after_seeding(rng=None) != after_seeding(rng=None)


def test_the_distribution_is_made_when_read_from_the_data_as_they_were():
    x = X.copy()
    result = uclstats.bootstrap((x,), np.mean)
    x[:] = 0
    assert "<made when read>" in repr(result)
    assert result.bootstrap_distribution is result.bootstrap_distribution
    assert result.bootstrap_distribution.std(ddof=1) == pytest.approx(result.standard_error, rel=1e-12)
    assert not hasattr(result, "pvalue")


@pytest.mark.parametrize(
    "duplicate", [copy.copy, copy.deepcopy, dataclasses.replace, lambda result: pickle.loads(pickle.dumps(result))]
)
def test_a_result_is_copied_and_pickled_whole(duplicate):
    result = uclstats.bootstrap((X,), np.median)
    twin = duplicate(result)
    np.testing.assert_equal(figures(twin), figures(result))
    assert twin.backend == "uclstats"


def test_a_result_unpacks_as_scipys_does():
    ours, theirs = (run((X,), np.mean, n_resamples=99) for run in (uclstats.bootstrap, stats.bootstrap))
    assert list(dataclasses.asdict(ours)) == list(dataclasses.asdict(theirs))
    assert ours.confidence_interval._fields == theirs.confidence_interval._fields


def test_threads_and_instruction_sets_do_not_change_an_answer_and_scipy_is_not_loaded():
    code = """
        import json, os, sys
        if os.environ["ONE_THREAD"] and hasattr(os, "sched_setaffinity"):
            os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
        samples = [np.random.default_rng(0).lognormal(size=shape).round(4) for shape in [(30, 1), (30, 9), (200, 1)]]
        results = [uclstats.bootstrap((x,), f, rng=1) for x in samples for f in (np.mean, np.std, np.median)]
        assert "scipy" not in sys.modules
        print(json.dumps(np.hstack([[*r.confidence_interval, r.standard_error] for r in results]).tolist()))
    """
    usual = run_python(code, ONE_THREAD="")
    assert run_python(code, ONE_THREAD="1") == usual
    narrowest = run_python(code, ONE_THREAD="", UCLSTATS_SIMD="baseline")
    np.testing.assert_allclose(json.loads(narrowest), json.loads(usual), rtol=1e-10)


@needs_linux
def test_memory_stays_small_and_ctrl_c_stops_a_long_call():
    code = """
        import os, resource, signal, threading
        signal.signal(signal.SIGINT, signal.default_int_handler)
        x = np.random.default_rng(0).lognormal(size=400_000)
        uclstats.bootstrap((x[:30],), np.mean)
        before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        uclstats.bootstrap((x[:60_000].reshape(30, -1),), np.mean)  # its distribution would take 160 MB
        print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before < 40_000)
        for data, statistic in [(x, np.mean), (x, np.median), (x.reshape(20, -1), np.std)]:
            threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
            try:
                uclstats.bootstrap((data,), statistic, n_resamples=10**7)
            except KeyboardInterrupt:
                print("stopped")
    """
    assert run_python(code).split() == ["True", "stopped", "stopped", "stopped"]
