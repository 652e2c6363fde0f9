"""stats.bootstrap gives SciPy's numbers, from SciPy's resamples, or leaves the call to SciPy and says why."""

import copy
import functools
import math
import types
import warnings

import numpy as np
import pandas as pd
import pytest
import scipy.special
import scipy.stats
from hypothesis import given, settings
from hypothesis import strategies as st

import uclstats
from support import needs_linux, run_python
from uclstats.scipy import stats

X, Y, W = np.random.default_rng(0).lognormal(size=(3, 21))
ROUNDED = np.round(np.random.default_rng(1).lognormal(-1, 0.5, size=12), 1)
GAPPY = np.where(np.arange(21) % 5 == 0, np.nan, X)
BIT_GENERATORS = [np.random.PCG64, np.random.PCG64DXSM, np.random.MT19937, np.random.Philox, np.random.SFC64]


def run(bootstrap, data, statistic, options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = bootstrap(data, statistic, **options)
    return result, scipy.stats.DegenerateDataWarning in [warning.category for warning in caught]


def assert_same(data, statistic, backend="uclstats", generator=None, **options):
    generator = generator or np.random.default_rng(5)
    twin, options = copy.deepcopy(generator), {"n_resamples": 300, **options}
    ours, we_warn = run(stats.bootstrap, data, statistic, options | {"random_state": generator})
    theirs, they_warn = run(scipy.stats.bootstrap, data, statistic, options | {"random_state": twin})
    assert backend in (None, ours.backend), ours.reason
    assert bool(ours.reason) == (ours.backend == "scipy")
    draws = theirs.bootstrap_distribution
    rounding = 1e-12 if draws.dtype != np.float32 else 1e-4
    scale = np.abs(draws[np.isfinite(draws)]).max(initial=0)
    is_promoted = draws.dtype == np.float32 and np.__version__.startswith("1.")  # as docs/drop-in.md says
    for own, peer in zip(
        [*ours.confidence_interval, ours.standard_error, ours.bootstrap_distribution],
        [*theirs.confidence_interval, theirs.standard_error, draws],
        strict=True,
    ):
        np.testing.assert_allclose(own, peer, rtol=rounding, atol=rounding * scale)
        if np.lib.NumpyVersion(scipy.__version__) >= "1.17.0":
            assert (own.shape, we_warn) == (peer.shape, they_warn)
            assert is_promoted or (type(own), own.dtype) == (type(peer), peer.dtype)
    assert state_of(generator) == state_of(twin)
    return ours


def state_of(generator):
    is_legacy = isinstance(generator, np.random.RandomState)
    return repr(generator.get_state(legacy=False) if is_legacy else generator.bit_generator.state)


@pytest.mark.parametrize("interface", [np.random.Generator, np.random.RandomState])
@pytest.mark.parametrize("bits", BIT_GENERATORS)
@pytest.mark.parametrize("n", [2, 3, 16, 17, 129, 1001])
def test_every_generator_gives_scipys_resamples_and_ends_where_scipy_leaves_it(interface, bits, n):
    generator = interface(bits(n))
    x = np.random.default_rng(n).lognormal(size=n)
    for n_resamples in (101, 3, 64):  # an odd number of draws leaves half a word waiting
        assert_same((x,), np.mean, generator=generator, n_resamples=n_resamples, method="percentile")
    assert_same((x, Y), lambda x, y, axis: x.mean(axis) - y.mean(axis), generator=generator, batch=7)


def test_words_that_lemires_rule_rejects_are_drawn_again():
    n = 1_431_000  # 2^32 mod n is over half a million, so each resample rejects about 180 words
    assert_same((np.arange(n) ** 0.5,), np.mean, n_resamples=3, method="basic")


@pytest.mark.parametrize("seed", [0, 1, 2**32 - 1, np.int64(7), True])
def test_a_legacy_seed_gives_scipys_stream(seed):
    ours, theirs = (module.bootstrap((X,), np.mean, random_state=seed) for module in (stats, scipy.stats))
    np.testing.assert_allclose(ours.bootstrap_distribution, theirs.bootstrap_distribution, rtol=1e-14)


def test_with_no_seed_the_global_state_is_used_and_moved_on():
    def outcome(module):
        np.random.seed(3)  # noqa: NPY002
        return [*module.bootstrap((X,), np.std, n_resamples=99).confidence_interval, np.random.random()]  # noqa: NPY002

    assert outcome(stats) == pytest.approx(outcome(scipy.stats), rel=1e-13)


def interquartile_range(x):
    low, high = np.percentile(x, [25, 75])
    return high - low


def halved_in_place(x):
    mean = x.sum()
    mean /= 2 * len(x)
    return mean


ONE_SAMPLE = {
    "sum": np.sum,
    "sd": functools.partial(np.std, ddof=1),
    "median": np.median,
    "nanmean": np.nanmean,
    "nanvar": np.nanvar,
    "nanmedian": np.nanmedian,
    "wrapper": lambda x: x.mean(),
    "geometric mean": lambda x: np.exp(np.mean(np.log(x))),
    "cv": lambda x, axis: np.std(x, axis=axis, ddof=1) / np.mean(x, axis=axis),
    "percentile": lambda x, axis: np.percentile(x, 90, axis=axis),
    "nanquantile": lambda x: np.nanquantile(x, 0.3),
    "share": lambda x: np.mean(x > 0.35),
    "count": lambda x: np.count_nonzero((x > 0.35) & (x < 2)) / x.size,
    "standard error": lambda x, axis: x.std(axis=axis) / math.sqrt(x.shape[axis]),
    "capped": lambda x: np.mean(np.where(x < 0.3, 0.15, np.clip(x, None, 3))),
    "special ufunc": lambda x: scipy.special.expit(np.mean(x)),
    "cubed median": lambda x: np.median(x) ** 3.3,
    "whole count": lambda x: np.sum(x > 0.35),
    "size": lambda x: np.sum(x) / np.size(x),
    "iqr": interquartile_range,
    "in place": halved_in_place,
    "pair": lambda x: (np.mean(x), np.std(x)),
    "stacked": lambda x, axis: np.stack([np.mean(x, axis), np.median(x, axis)]),
    "quartiles": lambda x, axis: np.quantile(x, [0.25, 0.75], axis),
}
SAMPLES = {
    "plain": X,
    "rounded": ROUNDED,
    "long": np.round(np.random.default_rng(2).lognormal(size=300), 1) + 0.1,
    "with NaN": GAPPY,
    "sets": np.round(np.random.default_rng(3).lognormal(size=(11, 3, 4)), 1) + 0.1,
    "few sets": np.c_[X, GAPPY],
}


@pytest.mark.parametrize("x", SAMPLES.values(), ids=SAMPLES)
@pytest.mark.parametrize("statistic", ONE_SAMPLE.values(), ids=ONE_SAMPLE)
def test_statistics_of_one_sample(statistic, x):
    assert_same((x,), statistic, n_resamples=120)


@pytest.mark.parametrize("statistic", [np.mean, np.var, np.median, lambda x: np.quantile(x, 0.35), np.nanstd])
@pytest.mark.parametrize("dtype", [np.float32, np.int64, ">f8"])
@pytest.mark.parametrize("shape", [(12,), (12, 9)])
def test_types_of_data(statistic, dtype, shape):
    x = np.round(np.random.default_rng(4).lognormal(1, 0.5, size=shape), 1).astype(dtype)
    is_alike = dtype is not np.float32 or np.lib.NumpyVersion(np.__version__) >= "2.0.0"
    assert_same((x,), statistic, "uclstats" if is_alike else None)


@pytest.mark.parametrize("method", ["percentile", "basic", "BCa"])
@pytest.mark.parametrize("alternative", ["two-sided", "less", "greater"])
@pytest.mark.parametrize(
    ("data", "statistic", "options"),
    [
        ((X, Y[:9]), lambda x, y: np.mean(x) / np.mean(y), {}),
        ((X, Y[:9], W), lambda x, y, _, axis: np.median(x, axis) - np.mean(y, axis), {"batch": 70}),
        ((X, Y), lambda x, y: np.sqrt(np.mean((x - y) ** 2)), {"paired": True}),
        ((X, W), lambda x, w, axis: np.average(x, axis, weights=w), {"paired": True}),
        ((np.arange(21), W), lambda x, w: np.average(x, weights=w), {"paired": True}),
        (
            (np.c_[X, Y].T, W[np.newaxis]),
            lambda x, w, axis: (x * w).sum(axis) / w.sum(axis),
            {"paired": True, "axis": 1},
        ),
        ((pd.Series(X), [1, 5, 2, 9]), lambda x, y: x.mean() - y.var(), {"confidence_level": 0.8}),
    ],
)
def test_statistics_of_several_samples(data, statistic, options, method, alternative):
    assert_same(data, statistic, method=method, alternative=alternative, **options)


@pytest.mark.parametrize("seed", range(12))
def test_rounded_data_where_the_last_bit_decides_the_interval(seed):
    rng = np.random.default_rng(seed)
    x, (a, b) = rng.choice([0.1, 0.2, 0.3, 0.7], 12), rng.lognormal(size=(2, 20, 5)).round(1)
    assert_same((x,), lambda x: np.quantile(x, [0.25, 0.7]))
    assert_same((x,), lambda x: np.mean(x**3) ** (1 / 3))
    assert_same((x,), lambda x: 10 ** np.mean(np.log10(x + 1)))
    assert_same((a, b), lambda x, y, axis: np.median(x, axis) - np.median(y, axis))
    assert_same((a,), np.median, batch=1, n_resamples=60)


def swallowing(x):
    try:
        return np.mean(x) + np.max(x)
    except Exception:
        return np.mean(x)


def doubling_under_another_name(x, axis):
    mean = alias = np.mean(x, axis)
    alias *= 2
    return mean


@pytest.mark.parametrize(
    ("statistic", "reason"),
    [
        (lambda x, y: np.mean(x) / np.max([np.mean(x), np.mean(y)]), "array of its own"),
        (lambda x, y: np.mean(x) / max(np.mean(x), np.mean(y)), "branches"),
        (lambda x, y: np.mean(x) if np.mean(y) > 1.5 else 0.0, "branches"),
        (lambda x, y: np.mean(np.mean(x)) + np.mean(y), "calls mean with arguments"),
        (lambda x, y: np.mean(x - np.mean(y)), "combines a sample's values"),
        (lambda x, y: np.mean(x - y), "combines a sample's values"),
        (lambda x, y: np.mean(x * W[: len(x)]), "combines a sample's values"),
        (lambda x, y: np.mean(np.cumsum(x)), "calls cumsum"),
        (lambda x, y: np.mean(np.add.accumulate(x)), "not elementwise"),
        (lambda x, y: np.mean(x[x > 0.3]), "picks single values"),
        (lambda x, y: math.log(np.mean(x)), "Python number"),
        (lambda x, y: np.quantile(x, 0.4, method="higher"), "other than a linear one"),
        (lambda x, y: np.mean(x) * (1 + (type(x) is np.ndarray)), "other values for real resamples"),
        (lambda x, y: max(m, 1.0) if np.isscalar(m := np.mean(x)) else m, "branches"),
        (lambda x, y: np.mean(x[x > 0.3] if isinstance(x, np.ndarray) else x), "picks single values"),
        (lambda x, y: swallowing(x), "calls max"),
        (lambda x, y: np.mean(x) / np.sum(y > 3), "divide by zero"),
        (lambda x, y, axis: np.sum(x, axis) / len(x), "shape of a batch"),
        (lambda x, y, axis: np.mean(x, axis) / np.mean(y), "another axis"),
        (lambda x, y, axis: doubling_under_another_name(x, axis), "in place"),
    ],
)
def test_what_cannot_be_traced_goes_to_scipy_with_the_generator_untouched(statistic, reason):
    assert reason in assert_same((X, Y), statistic, "scipy", method="percentile").reason


ELEMENTWISE = [
    np.sqrt,
    np.log1p,
    np.square,
    lambda x: x,
    lambda x: x > 0.5,
    lambda x: 3 - x,
    lambda x: np.minimum(x, 1),
]
REDUCTIONS = [np.mean, np.nanmean, np.nansum, np.var, np.nanstd, np.average]
REDUCTIONS += [
    np.median,
    np.nanmedian,
    functools.partial(np.nanpercentile, q=37),
    functools.partial(np.quantile, q=1.0),
]
leaves = st.builds(
    lambda reduce, each, which: lambda samples, axis: reduce(1.0 * each(samples[which]), axis=axis),
    st.sampled_from(REDUCTIONS),
    st.sampled_from(ELEMENTWISE),
    st.integers(0, 1),
)
composed = st.recursive(
    leaves,
    lambda parts: st.builds(
        lambda join, left, right: lambda samples, axis: join(left(samples, axis), right(samples, axis)),
        st.sampled_from([np.add, np.subtract, np.multiply, np.maximum, lambda a, b: a / (1 + abs(b))]),
        parts,
        parts,
    ),
    max_leaves=4,
)


@settings(max_examples=120)
@given(
    composed,
    st.integers(0, 2**32 - 1),
    st.integers(8, 40),
    st.sampled_from([(), (2,), (9,)]),
    st.booleans(),
    st.booleans(),
    st.sampled_from([0, 0.05]),
    st.sampled_from(["percentile", "basic", "BCa"]),
)
def test_any_composed_statistic_is_scipys(tree, seed, n, shape, is_paired, is_vectorized, share_missing, method):
    rng = np.random.default_rng(seed)
    data = [rng.lognormal(size=(size, *shape)).round(1) for size in (n, n if is_paired else n + 3)]
    data[0][rng.random(data[0].shape) < share_missing] = np.nan

    def statistic(x, y, axis=None):
        return tree((x, y), axis)

    assert_same(
        data, statistic, generator=rng, n_resamples=40, paired=is_paired, vectorized=is_vectorized, method=method
    )


def test_many_data_sets_are_done_in_blocks_and_their_distribution_made_when_read():
    x = np.random.default_rng(0).lognormal(size=(8, 3, 64 * uclstats._core.available_threads() // 2))
    statistics = [np.mean, lambda x, axis: np.stack([np.mean(x, axis), np.std(x, axis)])]
    for statistic, generator in zip(statistics, [np.random.RandomState(1), np.random.default_rng(1)], strict=True):
        assert_same((x,), statistic, generator=generator, n_resamples=6000)
    result, expected = (module.bootstrap((x,), np.mean, random_state=2) for module in (stats, scipy.stats))
    x[:] = 0
    assert "<made when read>" in repr(result)
    np.testing.assert_allclose(result.bootstrap_distribution, expected.bootstrap_distribution, rtol=1e-14)


def test_a_gap_in_one_sample_does_not_change_the_resamples():
    full, gappy = (stats.bootstrap((x,), np.nanmean, rng=4) for x in (X, np.append(X[:-1], np.nan)))
    n_same = np.count_nonzero(np.isclose(full.bootstrap_distribution, gappy.bootstrap_distribution, rtol=1e-14))
    assert n_same == np.count_nonzero((np.random.default_rng(4).integers(0, 21, (9999, 21)) != 20).all(axis=1))


def test_more_resamples_carry_on_the_same_stream():
    rng = np.random.default_rng(1)
    first = stats.bootstrap((X,), np.mean, n_resamples=1000, rng=rng)
    both = stats.bootstrap((X,), np.mean, n_resamples=1000, rng=rng, bootstrap_result=first)
    at_once = scipy.stats.bootstrap((X,), np.mean, n_resamples=2000, random_state=np.random.default_rng(1))
    assert both.backend == "uclstats"
    assert both.confidence_interval == pytest.approx(at_once.confidence_interval, rel=1e-13)


@pytest.mark.parametrize("ours", [stats.bootstrap, uclstats.bootstrap])
def test_it_can_take_the_place_of_scipys_own_name(monkeypatch, ours):
    monkeypatch.setattr(scipy.stats, "bootstrap", ours)
    assert scipy.stats.bootstrap((X,), np.ptp, method="basic").backend == "scipy"


def test_every_instruction_set_draws_and_adds_alike():
    code = """
        from uclstats.scipy import stats
        x = np.random.default_rng(0).lognormal(size=(150, 70))
        for seed in ({"rng": 1}, {"random_state": 1}):
            for data in (x[:, 0], x):
                print(stats.bootstrap((data,), np.var, n_resamples=77, **seed).bootstrap_distribution.sum().hex())
    """
    assert len({run_python(code, UCLSTATS_SIMD=name) for name in uclstats._core.SUPPORTED_SIMD}) == 1


@needs_linux
def test_ctrl_c_stops_a_long_call():
    code = """
        import os, signal, threading
        from uclstats.scipy import stats
        signal.signal(signal.SIGINT, signal.default_int_handler)
        for method in ("basic", "BCa"):
            threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
            try:
                stats.bootstrap((np.arange(1e6),), np.mean, n_resamples=10**6, method=method)
            except KeyboardInterrupt:
                print("stopped")
    """
    assert run_python(code).split() == ["stopped", "stopped"]


def test_an_array_given_by_keyword_goes_with_the_places_and_not_the_values():
    floors = np.where(np.arange(21) == X.argmin(), 10, 0)
    for seed in range(20):
        options = {"generator": np.random.default_rng(seed), "method": "percentile", "n_resamples": 30}
        assert_same((X,), lambda x: np.median(np.clip(x, a_min=floors, a_max=None)), "scipy", **options)


def smoothed(x, noise):
    return np.median(x + noise.normal(0, 0.5, len(x)))


@pytest.mark.parametrize(
    "make",
    [
        lambda noise: lambda x: np.mean(x) * (3 if noise.uniform() < 0.1 else 1),
        lambda noise: lambda x: smoothed(x, noise),
        lambda noise: functools.partial(smoothed, noise=noise),
    ],
)
def test_a_random_statistic_is_left_to_scipy_with_its_generator_untouched(make):
    ours, theirs = (
        module.bootstrap((X,), make(np.random.default_rng(1)), n_resamples=50, method="basic", random_state=0)
        for module in (stats, scipy.stats)
    )
    assert (ours.confidence_interval, ours.backend) == (theirs.confidence_interval, "scipy")


@pytest.mark.parametrize("can_be_traced", [False, True])
def test_a_call_that_falls_back_never_winds_back_what_another_thread_drew(can_be_traced):
    """The statistic's hidden draws stand in for that thread's. It notes each state that it meets."""
    shared = types.SimpleNamespace(generator=np.random.default_rng(0), states=[])

    def statistic(x):
        shared.states.append(shared.generator.bit_generator.state["state"]["state"])
        shared.generator.uniform()
        return np.mean(x) + (len(shared.states) > 2) if can_be_traced else np.ptp(x)

    result = stats.bootstrap((X,), statistic, n_resamples=20, method="basic", random_state=shared.generator)
    walk, places = np.random.PCG64(0), {}
    for place in range(2000):
        places[walk.state["state"]["state"]] = place
        walk.advance(1)
    met = [places[state] for state in shared.states]
    assert (result.backend, met) == ("scipy", sorted(set(met)))
