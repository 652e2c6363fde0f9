"""Many data sets as people hold them: windows, groups and ragged lists; and resamples of their own."""

import itertools
import tracemalloc
import warnings

import numpy as np
import pandas as pd
import polars as pl
import pytest
import xarray as xr
from numpy.lib.stride_tricks import sliding_window_view
from scipy import stats

import uclstats
from uclstats import DataWarning, analyze, analyze_many, bootstrap_ucls, gamma, mean_ucl
from uclstats._workflows.per_set import along_axes

RNG = np.random.default_rng(0)
RASTER = RNG.lognormal(size=(12, 14))
TABLE = pd.DataFrame({"well": RNG.choice(["MW-2", "MW-10", "A"], 60), "lead": RNG.lognormal(size=60)})
PARTS = {well: TABLE.lead[TABLE.well == well].to_numpy() for well in ("A", "MW-10", "MW-2")}


def t_limit(x, axis=None):
    n = np.sum(~np.isnan(x), axis=axis)
    return np.nanmean(x, axis=axis) + stats.t.ppf(0.95, n - 1) * np.nanstd(x, axis=axis, ddof=1) / np.sqrt(n)


def told(call):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return call(), [str(warning.message) for warning in caught]


@pytest.mark.parametrize("keepdims", [False, True])
@pytest.mark.parametrize("axis", [(-2, -1), (3, 0), (1,), 2, (0, 1, 2, 3), None])
def test_axes_are_numpys(axis, keepdims):
    windows = sliding_window_view(RASTER, (5, 4))
    shape = windows.mean(axis=axis, keepdims=keepdims).shape
    limits = mean_ucl(windows, "student_t", axis=axis, keepdims=keepdims)
    assert np.shape(limits) == np.shape(gamma.fit(windows, axis=axis, keepdims=keepdims).shape) == shape
    assert np.ravel(limits) == pytest.approx(np.ravel(t_limit(windows, axis)))
    assert np.shape(told(lambda: bootstrap_ucls(windows, axis=axis, keepdims=keepdims))[0]["bootstrap_bca"]) == shape


def test_xarrays_windows():
    raster = xr.DataArray(RASTER, dims=("y", "x"))
    rolled = raster.rolling(y=3, x=3, center=True, min_periods=4).reduce(mean_ucl, method="student_t")
    padded = sliding_window_view(np.pad(RASTER, 1, constant_values=np.nan), (3, 3))
    assert rolled.values == pytest.approx(t_limit(padded, (2, 3)))
    coarse = raster.coarsen(y=3, x=2).reduce(mean_ucl, method="student_t")
    assert coarse.values == pytest.approx(t_limit(RASTER.reshape(4, 3, 7, 2), (1, 3)))


@pytest.mark.parametrize("method", ["km_t", "auto"])
def test_a_view_is_not_copied_whole(method):
    raster = RNG.lognormal(size=(150, 150))
    values, flags = (sliding_window_view(each, (31, 31)) for each in (np.maximum(raster, 0.3), raster < 0.3))
    tracemalloc.start()
    limits, _ = told(lambda: mean_ucl(values, method, nondetect=flags, axis=(-2, -1)))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < values.size * 8 / 2
    assert limits[77, 5] == told(lambda: mean_ucl(values[77, 5], method, nondetect=flags[77, 5], axis=None))[0]


@pytest.mark.parametrize("method", ["land", "km_bootstrap_t", "auto", "proucl-5.2"])
def test_the_size_of_a_block_changes_no_number_and_no_word(method, monkeypatch):
    x = np.random.default_rng(1).lognormal(0, 3, (9, 7, 11))
    x[3, 2], x[8, 1, :9], x[5, 5, 0], x[0, 6, 0], x[7, 0, 0] = 1, np.nan, np.inf, 0, 0
    flags = x < (0.02 if method != "land" else 1e-9)

    def call():
        return mean_ucl(x, method, axis=2, nondetect=flags, errors="coerce", independent=True)

    whole, (message,) = told(call)
    monkeypatch.setattr(along_axes, "MOST_SETS_IN_CHUNK", 3)
    in_blocks, (other,) = told(call)
    np.testing.assert_array_equal(whole, in_blocks)
    assert sorted(message.splitlines()) == sorted(other.splitlines())
    assert "Left out 2 nondetects" in message
    assert "1 of 63 data sets; the first is number (5, 5): it holds an infinite value" in message


def test_a_rule_sets_warning_counts_what_the_analyses_say():
    x = np.random.default_rng(2).lognormal(0, np.linspace(0.2, 4, 400)[:, None], (400, 12))
    results = analyze_many(x, rules="proucl-5.2")
    low = [i for i, result in enumerate(results) if any("does not allow for a skew" in w for w in result.warnings)]
    with pytest.warns(DataWarning, match=f"doubtful for {len(low)} of 400 data sets; the first is number {low[0]}:"):
        assert mean_ucl(x, "proucl-5.2", axis=1).tolist() == [result.recommended.value for result in results]


@pytest.mark.parametrize("method", ["student_t", "auto"])
def test_an_infinite_value_spoils_its_own_data_set_alone(method):
    x = np.array([[2, 3, 5, 8, 13], [2, 3, 5, 8, np.inf], [4, 6, 10, 16, 26]])
    with pytest.raises(ValueError, match="infinite"):
        mean_ucl(x, method, axis=1)
    for options in ({"axis": 1}, {"groups": np.indices(x.shape)[0]}):
        limits, (message,) = told(lambda options=options: mean_ucl(x, method, errors="coerce", **options))
        assert limits == pytest.approx([10.431595, np.nan, 20.86319], nan_ok=True)
        assert message.endswith("1: it holds an infinite value")
    assert np.isinf(x[1, 4])


@pytest.mark.parametrize("kind", [list, np.array, pd.Series, pl.Series, pd.Categorical, iter])
def test_groups_give_a_result_for_each_label_in_sorted_order(kind):
    def groups():
        return kind(TABLE.well.tolist())

    limits = mean_ucl(TABLE.lead, "student_t", groups=groups())
    assert list(limits) == pytest.approx([t_limit(x) for x in PARTS.values()])
    assert type(limits) is np.ndarray or (kind is pd.Series and list(limits.index) == list(PARTS))
    assert list(bootstrap_ucls(TABLE.lead, groups=groups())["bootstrap_t"]) == [
        mean_ucl(x, "bootstrap_t") for x in PARTS.values()
    ]
    shapes = [stats.gamma.fit(x, floc=0)[0] for x in PARTS.values()]
    assert list(gamma.fit(TABLE.lead, groups=groups()).shape) == pytest.approx(shapes)
    assert dict(analyze_many(TABLE.lead, groups=groups()).items()) == {key: analyze(x) for key, x in PARTS.items()}


def test_a_groupby_gives_a_series():
    expected = pytest.approx({well: t_limit(x) for well, x in PARTS.items()})
    for groupby in (TABLE.groupby("well", sort=False).lead, pl.DataFrame(TABLE.to_dict("list")).group_by("well")):
        limits = mean_ucl(groupby, "student_t")
        assert (limits.to_dict(), limits.index.name) == (expected, "well")


@pytest.mark.parametrize("key", ["well", "kind", ["kind", "well"], pd.Grouper(key="day", freq="MS")])
def test_a_groupby_has_the_groups_that_pandas_gives_it(key):
    rng = np.random.default_rng(3)
    table = TABLE.assign(
        well=TABLE.well.where(TABLE.lead < 4),
        kind=pd.Categorical(rng.choice(["z", "x"], 60), ["z", "y", "x"]),
        day=pd.Timestamp("2031-01-01") + pd.to_timedelta(rng.choice([130, 0, 40], 60), "D"),
    ).set_index(rng.permutation(60))
    for sort, dropna, observed in itertools.product((True, False), repeat=3):
        groupby = table.groupby(key, sort=sort, dropna=dropna, observed=observed).lead
        frame, means = analyze_many(groupby, methods="recommended").to_frame(), groupby.mean()
        assert list(map(str, frame.index)) == list(map(str, means.index))
        assert frame["mean"].tolist() == pytest.approx(means.tolist(), nan_ok=True)


def test_each_group_is_read_as_it_would_be_alone():
    parts = {"blank-corrected": [-0.3, 0, 0.4, 0.9, 2, 3], "plain": [0, 1, 2, 3, 5, 8]}
    flags = [False, True, *[False] * 4, True, True, *[False] * 4]
    x, groups = np.concatenate(list(parts.values())), np.repeat(list(parts), 6)
    results = analyze_many(x, groups=groups, nondetect=flags)
    assert list(results) == [analyze(x[:6], nondetect=flags[:6]), analyze(x[6:], nondetect=flags[6:])]
    with pytest.warns(DataWarning, match=r"Left out 1 nondetect .* 1 of 12 values"):
        assert mean_ucl(x, "km_t", groups=groups, nondetect=flags).tolist() == [each.ucls["km_t"] for each in results]
    with pytest.warns(DataWarning, match="NaN for 1 of 2 data sets; the first is 'b'"):
        limits = mean_ucl(["<1", "<1", 2, 3, 5, 8, 4], "km_t", groups=list("aaaaaab"))
    assert limits[0] == pytest.approx(10 / 3 + stats.t.ppf(0.95, 5) * 1.175889)


def test_a_ragged_list():
    for rows in (list(PARTS.values()), [x.tolist() for x in PARTS.values()], [*map(pd.Series, PARTS.values())]):
        assert mean_ucl(rows, "student_t", axis=1) == pytest.approx([t_limit(x) for x in PARTS.values()])
    assert mean_ucl(rows, "student_t", axis=-1, keepdims=True).shape == (3, 1)
    assert np.isfinite(mean_ucl([[2, 3, 5], [1, 2, 4, 8]], "km_t", axis=1, nondetect=[[1, 0, 0], [0, 0, 0, 0]])).all()
    with pytest.raises(ValueError, match=r"x\[0\]: nondetect must have the shape"):
        mean_ucl([[2, 3, 5], [1, 2, 4, 8]], "km_t", axis=1, nondetect=[[1, 0, 0, 0], [0, 0, 0]])


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"groups": TABLE.well[:5].tolist()}, ValueError, "a label for each value"),
        ({"groups": TABLE.well[::-1]}, ValueError, "groups has another index"),
        ({"groups": TABLE.well.where(TABLE.index > 1)}, ValueError, "groups lacks 2 labels"),
        ({"groups": np.append(np.zeros(59), np.nan)}, ValueError, "groups lacks 1 label"),
        ({"groups": TABLE.well, "axis": 1}, ValueError, "leave out axis"),
        ({"axis": (0, -1)}, ValueError, "twice"),
        ({"axis": [0]}, TypeError, "axis must be"),
        ({"independent": "no"}, TypeError, "independent must be True or False"),
    ],
)
def test_wrong_arguments_are_named(options, error, message):
    with pytest.raises(error, match=message):
        mean_ucl(TABLE.lead, "student_t", **options)


@pytest.mark.parametrize(
    ("method", "n", "limit"),
    [
        ("bootstrap_t", 20, 0),
        ("bootstrap_t", 9, 0),
        ("bootstrap_standard", 70, 0),
        ("km_bootstrap_t", 20, 0.5),
        ("gamma_fiducial", 20, 0),
    ],
)
def test_independent_errors_point_both_ways(method, n, limit):
    x = np.random.default_rng(4).lognormal(size=(600, n))

    def limits(**options):
        return told(lambda: mean_ucl(np.maximum(x, limit), method, axis=1, nondetect=x < limit, **options))[0]

    truth = np.median([limits(n_resamples=8000, rng=seed) for seed in range(10, 25)], axis=0)
    shared, own = (
        np.array([np.mean(limits(rng=seed, independent=choice) > truth) for seed in range(5)])
        for choice in (False, True)
    )
    assert np.ptp(own) < 0.2 and np.ptp(shared) > 0.3
    assert method == "gamma_fiducial" or np.abs(own - 0.5).max() < 0.15


def test_an_independent_limit_depends_on_its_values_the_seed_and_its_position_alone():
    x = np.random.default_rng(5).lognormal(size=(40, 30))
    options = {"independent": True, "rng": 3}
    limits = mean_ucl(x, "bootstrap_t", axis=1, **options)
    assert len(set(mean_ucl(x[[0] * 40], "bootstrap_t", axis=1, **options))) == 40
    for same in (
        mean_ucl(x[:, ::-1].T, "bootstrap_t", workers=1, **options),
        mean_ucl(x.reshape(8, 5, 30), "bootstrap_t", axis=2, **options).ravel(),
        mean_ucl(x, "bootstrap_t", groups=np.indices(x.shape)[0], **options),
        bootstrap_ucls(x, axis=1, **options)["bootstrap_t"],
        [result.ucls["bootstrap_t"] for result in analyze_many(x, **options)],
    ):
        assert list(same) == list(limits)
    assert mean_ucl(x[:3], "bootstrap_t", axis=1, **options).tolist() == limits[:3].tolist()


def test_a_table_records_that_its_groups_were_independent():
    frame = pd.DataFrame({"Lead": RASTER[0], "Zinc": RASTER[0]})
    for independent in (False, True):
        result = uclstats.analyze_table(frame, independent=independent)
        lead, zinc = (group.analysis.ucls["bootstrap_t"] for group in result)
        assert (lead != zinc, result.options.get("independent", False)) == (independent, independent)


@pytest.mark.parametrize("statistic", [np.mean, lambda x, axis: np.mean(x**2, axis=axis)])
def test_scipys_bootstrap_with_independent_slices(statistic):
    x = np.tile(RASTER[0], (200, 1))
    shared, own = (
        uclstats.bootstrap((x,), statistic, axis=1, rng=0, independent=choice, workers=1).confidence_interval.high
        for choice in (False, True)
    )
    assert (len(set(shared)), len(set(own)) > 190) == (1, True)
    truth = stats.bootstrap((x[0],), statistic, n_resamples=200_000, rng=np.random.default_rng(0))
    assert own.mean() == pytest.approx(truth.confidence_interval.high, rel=0.01)


def test_independent_slices_stay_paired():
    result = uclstats.bootstrap(
        (RASTER, RASTER[0]),
        lambda x, y, axis: np.mean(np.abs(x - y), axis=axis),
        axis=-1,
        paired=True,
        method="percentile",
        independent=True,
    )
    assert result.standard_error[0] == 0 < result.standard_error[1]


def test_polars_groups_are_sorted_unless_they_keep_an_order():
    frame = pl.DataFrame({"well": list("cab") * 3, "lead": np.arange(9.0)})
    assert analyze_many(frame.group_by("well")).labels == ("a", "b", "c")
    assert analyze_many(frame.group_by("well", maintain_order=True)).labels == ("c", "a", "b")
    periods = pl.DataFrame({"day": range(9), "lead": np.arange(9.0)}).group_by_dynamic("day", every="3i")
    assert [each.mean for each in analyze_many(periods)] == [1, 4, 7]


def test_one_data_set_with_an_infinite_value_is_coerced_too():
    with pytest.warns(DataWarning, match="infinite"):
        assert np.isnan(mean_ucl(np.array([1, 2, np.inf, 3]), "student_t", errors="coerce"))


def test_flags_with_other_dimensions_are_refused():
    values = xr.DataArray(RASTER[:, :12], dims=("y", "x"))
    with pytest.raises(ValueError, match="other dimensions"):
        mean_ucl(values, "km_t", nondetect=(values < 0.5).T)


def test_the_axis_of_a_ragged_list_is_an_integer_and_no_flag():
    ragged = [[1, 2, 3], [1, 2, 4, 5]]
    expected = [np.mean(x) + stats.t.ppf(0.95, len(x) - 1) * stats.sem(x) for x in ragged]
    assert mean_ucl(ragged, "student_t", axis=np.int64(1)) == pytest.approx(expected)
    with pytest.raises(ValueError, match="rectangular"):
        mean_ucl(ragged, "student_t", axis=True)
