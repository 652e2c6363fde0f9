import datetime
import itertools
import json
import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import uclstats
from support import needs_linux, run_python
from uclstats.trend import mann_kendall

ROUGH = st.lists(st.tuples(st.integers(1, 5), st.booleans(), st.integers(0, 4)), min_size=4, max_size=6)


def plain_s(values, flags, times):
    above = ~flags[:, None] & np.where(flags, values <= values[:, None], values < values[:, None])
    return int((above * np.sign(times[:, None] - times)).sum())


@pytest.mark.parametrize("n", [9, 41, 1500])
def test_full_data_agree_with_scipy(n):
    rng = np.random.default_rng(n)
    times = rng.permutation(n) * 0.37
    x = rng.lognormal(size=n) + times / n
    result, line, test = mann_kendall(x, times), stats.theilslopes(x, times), stats.kendalltau(times, x)
    assert (result.slope, result.intercept, result.tau) == pytest.approx((line.slope, line.intercept, test.statistic))
    i, j = np.triu_indices(n, 1)
    slopes, reach = (
        np.sort((x[j] - x[i]) / (times[j] - times[i])),
        1.959963984540054 * (n * (n - 1) * (2 * n + 5) / 18) ** 0.5,
    )
    ranks = [(len(slopes) - reach) / 2, (len(slopes) + reach) / 2 + 1]
    assert result.slope_interval == pytest.approx(np.interp(ranks, np.arange(1, len(slopes) + 1), slopes))
    corrected = 2 * stats.norm.sf((abs(test.statistic) * len(slopes) - 1) / reach * 1.959963984540054)
    assert result.pvalue == pytest.approx(test.pvalue if n == 9 else corrected, abs=0, rel=1e-9)


@given(ROUGH)
def test_ties_shared_dates_and_limits_against_every_permutation(rows):
    values, flags, times = map(np.array, zip(*rows, strict=True))
    every = np.array([plain_s(values, flags, np.array(order)) for order in itertools.permutations(times)])
    result = mann_kendall(values, times, nondetect=flags, alternative="greater")
    assert (result.status == "ok") == every.any()
    if every.any():
        assert (result.s, result.variance, result.pvalue) == pytest.approx(
            (every[0], every.var(), np.mean(every >= every[0]))
        )


@pytest.mark.parametrize("seed", range(5))
def test_with_nondetects_the_slope_and_its_ends_are_where_s_crosses(seed):
    rng = np.random.default_rng(seed)
    times, limits = np.sort(rng.uniform(0, 9, 30)), rng.choice([1, 3], 30)
    x = rng.lognormal(size=30) + 0.2 * times
    values, flags = np.maximum(x, limits), x < limits
    result = mann_kendall(values, times, nondetect=flags)
    reach = 1.959963984540054 * result.variance**0.5
    for slope, crossed in zip((result.slope, *result.slope_interval), (0, reach, -reach), strict=True):
        before, after = (plain_s(values - (slope + step) * times, flags, times) for step in (-1e-9, 1e-9))
        assert before + 2 >= crossed >= after - 2 and before >= after
    assert plain_s(values - (result.slope_interval[0] - 1e-9) * times, flags, times) > reach


def test_a_limit_that_falls_is_no_cleanup():
    result = mann_kendall(["<2"] * 8 + ["<0.5", 0.6, "<0.5", 0.9, "<0.5", "<0.5", 0.7, "<0.5"], range(16))
    assert (result.s, result.label) == (0, "stable")
    assert mann_kendall(["<2"] * 8 + ["<0.5"] * 8, range(16)).status == "no_detects"


def test_seasons_are_added_up():
    x, season = np.array([1, 50, 2, 70, 4, 60, 3, 80]), ["wet", "dry"] * 4
    result = mann_kendall(x, np.repeat([1, 2, 3, 4], 2), season=season, alternative="greater")
    # Each season has S = 4, which 4 of its 24 orders reach, and 1 of them has 6 and 5 have 2.
    assert (result.s, result.variance, result.pvalue) == pytest.approx((8, 2 * 4 * 3 * 13 / 18, (16 + 2 * 5) / 24**2))
    assert result.slope == np.median([1, 1.5, 2 / 3, 2, 0.5, -1, 20, 5, 10, -10, 5, 20])


DAYS = ["2020-01-01", "2021-01-01", "2022-01-01", "2024-01-01"]


@pytest.mark.parametrize(
    "time",
    [
        DAYS,
        pd.Series(pd.to_datetime(DAYS)),
        pd.to_datetime(DAYS, utc=True),
        list(map(datetime.date.fromisoformat, DAYS)),
    ],
)
def test_with_dates_the_slope_is_a_years(time):
    assert mann_kendall([0, 366, 731, 1461], time).slope == pytest.approx(365.25)


@pytest.mark.parametrize(
    ("x", "time", "status"),
    [
        ([1, 2, 3], [1, 2, 3], "too_few_values"),
        ([1, 2, 3, 4], [1, 2, 3, None], "too_few_values"),
        ([1, 2, 3, 4], [5] * 4, "one_date"),
        ([2] * 4, range(4), "no_variation"),
        ([], [], "too_few_values"),
    ],
)
def test_a_series_with_no_test_says_why(x, time, status):
    result = mann_kendall(x, time)
    assert (result.status, result.pvalue, result.slope, result.label, bool(result.reason)) == (
        status,
        None,
        None,
        None,
        True,
    )
    json.dumps(result.to_dict(), allow_nan=False)


@pytest.mark.parametrize(
    ("x", "label"),
    [
        ([1, 2, 3, 4], "increasing"),
        ([5, 4, 3, 1, 2], "decreasing"),
        ([2, 1, 3, 4, 6, 5], "increasing"),
        ([2, 1, 4, 3, 6, 5], "probably increasing"),
        ([5, 6, 4, 5], "stable"),
        ([1, 90, 2, 1], "no trend"),
        ([5, 4, 6, 5], "no trend"),
    ],
)
def test_labels(x, label):
    assert mann_kendall(x, range(len(x))).label == label


def test_a_batch_is_its_series_one_by_one():
    rng = np.random.default_rng(1)
    x, flags = rng.lognormal(size=(200, 14)), rng.random((200, 14)) < 0.2
    x[0, 3:], flags[0], x[1, 9:], flags[1] = np.nan, False, np.nan, False
    with pytest.warns(uclstats.DataWarning, match="1 of 200"):
        rows, columns = (
            mann_kendall(x, range(14), nondetect=flags, axis=1),
            mann_kendall(x.T, range(14), nondetect=flags.T),
        )
    assert rows.to_dict() == columns.to_dict() and math.isnan(rows.pvalue[0])
    for at in range(1, 200, 20):
        one = mann_kendall(x[at], range(14), nondetect=flags[at])
        assert (rows.pvalue[at], rows.slope[at], rows.label[at]) == (one.pvalue, one.slope, one.label)


@needs_linux
def test_a_long_series_needs_no_memory_for_its_pairs():
    code = """
        import resource
        x = np.random.default_rng(0).lognormal(size=6000)
        uclstats.trend.mann_kendall(x[:50], range(50))
        before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        uclstats.trend.mann_kendall(x, range(6000))
        print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before)
    """
    assert 1024 * int(run_python(code)) < 6000**2 / 2  # a byte a pair


@pytest.mark.parametrize(
    ("time", "options", "cause"),
    [
        (["03/04/2020"] * 13, {}, "can be read two ways"),
        (range(12), {}, "time must have the shape"),
        (range(13), {"method": "exact"}, "at most 12"),
        (range(13), {"season": [None] * 13}, "missing label"),
        (["2020-01-01", *range(12)], {}, "mixes dates and numbers"),
    ],
)
def test_refusals(time, options, cause):
    with pytest.raises(ValueError, match=cause):
        mann_kendall(range(13), time, **options)


def test_one_detect_gives_no_slope_and_is_not_stable():
    result = mann_kendall(["<10", 0.033, "<0.01", "<0.01"], ["20100101", "20110101", "20120101", "20130101"])
    assert (result.s, result.slope, result.label) == (-2, None, "no trend")


def test_numbers_that_look_like_dates_are_told_of():
    assert "taken as numbers" in mann_kendall([1, 2, 4, 8], [20180101, 20190101, 20200101, 20210101]).warnings[0]
