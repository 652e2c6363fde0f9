"""The ufuncs and distributions of uclstats.scipy against SciPy's own, and against mpmath."""

import pickle

import dask.array
import mpmath
import numpy as np
import pandas as pd
import polars
import pytest
import scipy.optimize
import scipy.special
import scipy.stats
import xarray

import uclstats.scipy
from support import run_python
from uclstats.scipy import special, stats

ODD = np.array([0.0, -0.0, -1, -2.5, np.inf, -np.inf, np.nan, 5e-324, 1e-310, 1e308, 1, 2, 0.5])
RNG = np.random.default_rng(0)
SHAPES, TAILS = np.exp(RNG.uniform(np.log(0.003), np.log(1e5), 4000)), RNG.uniform(size=4000)


def test_every_other_name_is_scipys_own():
    for ours, theirs, names in [
        (special, scipy.special, {"digamma", "psi", "polygamma", "gammaincinv"}),
        (stats, scipy.stats, {"bootstrap", "chi2", "gamma"}),
    ]:
        assert ours.__all__ == theirs.__all__
        assert {name for name in theirs.__all__ if getattr(ours, name) is not getattr(theirs, name)} == names
    assert uclstats.scipy.optimize is scipy.optimize
    assert special.digamma is special.psi


@pytest.mark.parametrize("dtype", [np.float64, np.float32, np.float16, np.complex128, np.complex64])
def test_poles_and_values_out_of_range_are_scipys(dtype):
    with np.errstate(over="ignore"):
        x = ODD.astype(dtype)
    cases = [("digamma", (x,))]
    if x.dtype.kind == "f":
        cases += [("gammaincinv", (x, x[:, np.newaxis])), ("polygamma", (0, x)), ("polygamma", (1, x))]
    for name, arguments in cases:
        ours, theirs = getattr(special, name)(*arguments), getattr(scipy.special, name)(*arguments)
        assert ours.dtype == theirs.dtype
        np.testing.assert_allclose(ours, theirs, rtol=20 * np.finfo(ours.dtype).eps)


@pytest.mark.parametrize("x", [2.5, 3, True, np.float32(2), np.int8(2), [0, 1, 2], np.empty((0, 2)), np.array(2.0)])
def test_types_are_scipys(x):
    for name, arguments in [("psi", (x,)), ("gammaincinv", (x, 0.25)), ("polygamma", (1, x)), ("polygamma", (2, x))]:
        ours, theirs = getattr(special, name)(*arguments), getattr(scipy.special, name)(*arguments)
        assert (type(ours), ours.dtype, ours.shape) == (type(theirs), theirs.dtype, theirs.shape)
        np.testing.assert_allclose(ours, theirs, rtol=20 * np.finfo(ours.dtype).eps)


def test_out_and_where_also_in_place_over_a_long_array():
    x = np.tile([-1.5, 0, 3.5], 20_000)
    expected = np.where(x != 0, scipy.special.digamma(x), 0)
    whole = x.copy()
    assert special.digamma(x, out=x, where=x != 0) is x
    np.testing.assert_allclose(x, expected, rtol=1e-14)
    special.digamma(whole, out=whole)
    np.testing.assert_allclose(whole, np.where(expected, expected, -np.inf), rtol=1e-14)


@pytest.mark.parametrize("method", ["reduce", "accumulate"])
def test_a_result_can_be_the_next_input(method):
    for x in ([2, 0.3, 0.4, 0.5], [2, 0.3, 1.0, 0.5]):
        ours, theirs = (getattr(module.gammaincinv, method)(x) for module in (special, scipy.special))
        np.testing.assert_allclose(ours, theirs, rtol=1e-13)


def test_scipys_errstate_governs_them():
    with scipy.special.errstate(singular="raise"), pytest.raises(scipy.special.SpecialFunctionError):
        special.digamma([1, 0])


def test_labelled_masked_and_lazy_arrays_stay_what_they_are():
    x = np.array([3.0, 1, 2])
    expected = pytest.approx(scipy.special.digamma(x), rel=1e-14)
    series = pd.Series(x, index=list("cab"))
    assert (special.digamma(series) + series.sort_index())["c"] == pytest.approx(scipy.special.digamma(3) + 3)
    assert special.digamma(np.ma.masked_equal(x, 1)).mask.tolist() == [False, True, False]
    assert polars.DataFrame({"x": x}).select(special.digamma(polars.col("x")))["x"].to_list() == expected
    assert special.digamma(dask.array.from_array(x, chunks=2)).compute() == expected
    chunked = xarray.DataArray(x, dims="well").chunk(2)
    assert xarray.apply_ufunc(special.digamma, chunked, dask="parallelized").compute().values == expected


# Before NumPy 2.2, pickle looks for a ufunc in every module, other packages' deprecated ones too.
@pytest.mark.filterwarnings("ignore::DeprecationWarning" if np.lib.NumpyVersion(np.__version__) < "2.2.0" else "error")
def test_they_are_pickled_by_name():
    for item in (special.digamma, special.gammaincinv, special.polygamma, stats.bootstrap):
        assert pickle.loads(pickle.dumps(item)) is item
    frozen = pickle.dumps((special.psi, stats.chi2(3)))
    assert run_python(f"import pickle; f, d = pickle.loads({frozen}); print(f(d.ppf(1)))") == "inf"


def test_a_quantile_does_not_depend_on_its_neighbours():
    one_by_one = [special.gammaincinv(shape, tail) for shape, tail in zip(SHAPES, TAILS, strict=True)]
    np.testing.assert_array_equal(special.gammaincinv(SHAPES, TAILS), one_by_one)


@pytest.mark.parametrize("shape", [0.004, 0.03, 0.5, 1, 4.7, 11.99, 12, 60, 3000])
def test_quantiles_against_mpmath(shape):
    tails = [1e-90, 1e-20, 1e-4, 0.005, 0.03, 0.3, 0.5, 0.7, 0.97, 0.995, 0.9999]
    for name, is_upper in (("ppf", False), ("isf", True)):
        for tail, x in zip(tails, getattr(stats.gamma, name)(tails, shape), strict=True):
            if x > 1e-300:
                with mpmath.workdps(40):
                    ends = (x, mpmath.inf) if is_upper else (0, x)
                    slope = mpmath.exp(shape * mpmath.log(x) - x - mpmath.loggamma(shape))
                    error = abs(mpmath.gammainc(shape, *ends, regularized=True) - tail) / slope
                assert error < 3e-13, (name, tail)


@pytest.mark.parametrize("name", ["chi2", "gamma"])
def test_quantiles_and_what_rests_on_them_are_scipys(name):
    calls = [
        lambda d: d.ppf(TAILS, SHAPES),
        lambda d: d.isf(TAILS, SHAPES, loc=2, scale=3),
        lambda d: d.ppf(0.025, [0, 2, 10]),
        lambda d: d.isf(ODD, ODD[:, np.newaxis]),
        lambda d: d.ppf(np.float32(0.3), np.float32(2)),
        lambda d: d.ppf(0.3, 2, scale=[1, -1]),
        lambda d: d.ppf(pd.Series([0.1, 0.9]), 4),
        lambda d: d.ppf([], 4),
        lambda d: d(4, scale=2).median(),
        lambda d: np.array(d(4).interval(0.9)),
        lambda d: d.rvs(3, size=4, random_state=1),
    ]
    for call in calls:
        with np.errstate(all="ignore"):
            ours, theirs = call(getattr(stats, name)), call(getattr(scipy.stats, name))
        assert (type(ours), ours.dtype) == (type(theirs), theirs.dtype)
        np.testing.assert_allclose(ours, theirs, rtol=1e-12 if ours.size > 1 else 1e-6, atol=1e-300)
    assert isinstance(getattr(stats, name), type(getattr(scipy.stats, name)))


X = RNG.gamma(2, 3, 30) + 1
CENSORED = scipy.stats.CensoredData.left_censored(np.maximum(X, 4), X < 4)


@pytest.mark.parametrize(
    ("data", "options"),
    [
        (X, {"floc": 0}),
        (X.reshape(5, 6), {"floc": 0.5}),
        ([1, 5, 2, 9], {"floc": 0}),
        (X, {"floc": 0, "fa": 2}),
        (X, {"floc": 0, "method": "mm"}),
        (X, {}),
        (scipy.stats.CensoredData.right_censored(X, X > 9), {"floc": 0}),
    ],
)
def test_fits_are_scipys(data, options):
    ours, theirs = stats.gamma.fit(data, **options), scipy.stats.gamma.fit(data, **options)
    assert ours == pytest.approx(theirs, rel=1e-11)
    assert list(map(type, ours)) == list(map(type, theirs))


@pytest.mark.parametrize("floc", [0, 0.7])
def test_the_censored_fit_is_the_maximum_that_scipy_looks_for(floc):
    def finely(function, start, args, disp):
        return scipy.optimize.fmin(function, start, args=args, disp=disp, xtol=1e-10, ftol=1e-13)

    expected = scipy.stats.gamma.fit(CENSORED, floc=floc, optimizer=finely)
    assert stats.gamma.fit(CENSORED, floc=floc) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("data", [[1, 0, 2], [1, np.nan, 2], [1, np.inf]])
def test_a_fit_fails_as_scipys_does(data):
    with pytest.raises(ValueError) as theirs:
        scipy.stats.gamma.fit(data, floc=0)
    with pytest.raises(theirs.type) as ours:
        stats.gamma.fit(data, floc=0)
    assert str(ours.value) == str(theirs.value)
