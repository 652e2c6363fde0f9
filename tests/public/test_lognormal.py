import itertools

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import exact
from support import ideal_lognormal
from uclstats import DataWarning, datasets, fiducial, lognormal, mean_ucl

X = datasets.load("chromium")
N, LOG_MEAN, VARIANCE = len(X), np.log(X).mean(), np.log(X).var(ddof=1)


def test_chromium_example_of_the_help_page():
    estimate, interval = lognormal.estimate(X), lognormal.mean_interval(X, alternative="less")
    assert (estimate.mean, estimate.cv) == pytest.approx((159.855185, 1.493994), abs=1e-6)
    assert (interval.low, interval.high) == pytest.approx((0, 496.6282), rel=2e-5)
    assert mean_ucl(X, "student_t") == pytest.approx(320.3304, abs=1e-4)


@pytest.mark.parametrize(("method", "ddof"), [("qmle", 1), ("mle", 0)])
def test_likelihood_estimators(method, ddof):
    variance, m = np.log(X).var(ddof=ddof), N - ddof
    model, estimate = stats.lognorm(variance**0.5, scale=np.exp(LOG_MEAN)), lognormal.estimate(X, method=method)
    assert (estimate.mean, estimate.sd) == pytest.approx((model.mean(), model.std()))
    difference = np.exp(VARIANCE / N) * (1 - 2 * VARIANCE / m) ** (-(N - 1) / 2) - (1 - VARIANCE / m) ** (1 - N)
    margin = stats.t.ppf(0.975, N - 1) * np.sqrt(np.exp(2 * LOG_MEAN + VARIANCE / N) * difference)
    interval = lognormal.mean_interval(X, method="normal_approx", estimator=method)
    assert (interval.low, interval.high) == pytest.approx((0, model.mean() + margin))


@pytest.mark.parametrize(("method", "ddof"), [("mmue", 1), ("mme", 0)])
def test_moment_estimators(method, ddof):
    assert lognormal.estimate(X, method=method).cv == pytest.approx(stats.variation(X, ddof=ddof))
    interval = lognormal.mean_interval(X, method="normal_approx", estimator=method, alternative="greater")
    assert (interval.low, interval.high) == pytest.approx(
        (X.mean() - stats.t.ppf(0.95, N - 1) * stats.sem(X, ddof=ddof), np.inf)
    )


def test_cox_and_zou():
    centre, signs = LOG_MEAN + VARIANCE / 2, np.array([-1, 1])
    cox = stats.t.ppf(0.95, N - 1) * np.sqrt(VARIANCE / N + VARIANCE**2 / (2 * (N + 1)))
    of_variance = (N - 1) * VARIANCE / (2 * stats.chi2.ppf([0.95, 0.05], N - 1)) - VARIANCE / 2
    zou = np.sqrt(stats.norm.ppf(0.95) ** 2 * VARIANCE / N + of_variance**2)
    for method, margin in (("cox", cox), ("zou", zou)):
        interval = lognormal.mean_interval(X, method=method, confidence_level=0.9)
        assert (interval.low, interval.high) == pytest.approx(np.exp(centre + signs * margin))


def test_lands_ends_are_its_one_sided_limits():
    interval = lognormal.mean_interval(X, confidence_level=0.9)
    for end, level in ((interval.low, 0.05), (interval.high, 0.95)):
        h = (np.log(end) - LOG_MEAN - VARIANCE / 2) * np.sqrt((N - 1) / VARIANCE)
        assert float(exact.land_tail(h, np.sqrt(VARIANCE), N)) == pytest.approx(1 - level, rel=1e-8)


@pytest.mark.parametrize(
    ("n", "alternative"), [(12, "two-sided"), (20, "two-sided"), (15, "less"), (60, "less"), (60, "greater")]
)
def test_parkin_takes_the_closest_ranks_that_reach_the_level(n, alternative):
    x = ideal_lognormal(n)
    below = stats.binom(n, stats.norm.cdf(np.log(x).std(ddof=1) / 2)).cdf(np.arange(-1, n + 1))
    lows, highs = (
        [0] if alternative == "less" else range(1, n + 1),
        [n + 1] if alternative == "greater" else range(1, n + 1),
    )
    reaching = [
        (s - r, below[r] - below[s], r, s) for r, s in itertools.product(lows, highs) if below[s] - below[r] >= 0.95
    ]
    _, minus_coverage, low, high = min(reaching)
    interval, ends = lognormal.mean_interval(x, method="parkin", alternative=alternative), [0, *x, np.inf]
    assert (interval.low, interval.high, interval.confidence_level) == (
        ends[low],
        ends[high],
        pytest.approx(-minus_coverage),
    )


def test_parkin_rounds_outward_in_larger_samples():
    x = ideal_lognormal(47)
    p = stats.norm.cdf(np.log(x).std(ddof=1) / 2)
    margin = stats.t.ppf(0.975, 46) * np.sqrt(47 * p * (1 - p))
    interval = lognormal.mean_interval(x, method="parkin")
    assert (interval.low, interval.high) == (x[int(47 * p - margin) - 1], x[int(47 * p + margin)])
    with pytest.warns(DataWarning, match="reaches a confidence level of only"):
        lognormal.mean_interval(ideal_lognormal(21) ** 4, method="parkin")


@pytest.mark.parametrize(
    ("x", "options", "why"),
    [
        ([1, 2, 3, 9], {"method": "parkin"}, "no ranks"),
        ([0.001, 1, 1000], {"method": "normal_approx", "estimator": "mle"}, "no finite variance"),
        ([1e-30, 1, 1e30], {}, "too large"),
        ([1, 2], {}, "at least 3"),
        ([0, 1, 2], {}, "positive"),
        (["<1", 2, 3], {}, "nondetects"),
        (X, {"alternative": "upper"}, "alternative must"),
    ],
)
def test_refusals(x, options, why):
    with pytest.raises(ValueError, match=why):
        lognormal.mean_interval(x, **options)


def test_parkins_options():
    x = np.sort(datasets.load("alkalinity"))
    p = stats.norm.cdf(np.log(x).std(ddof=1) / 2)
    below = stats.binom(27, p).cdf

    def parkin(**options):
        interval = lognormal.mean_interval(x, method="parkin", **options)
        return (*interval, interval.confidence_level)

    assert parkin(ranks=(8, 22)) == pytest.approx((x[7], x[21], below(21) - below(7)))
    assert parkin(ranks=(None, 22)) == pytest.approx((0, x[21], below(21)))
    assert parkin(ranks=(8, None), alternative="greater") == pytest.approx((x[7], np.inf, 1 - below(7)))
    rank = int(np.ceil(27 * p + stats.t.ppf(0.95, 26) * np.sqrt(27 * p * (1 - p))))
    assert parkin(rank_method="normal_approx", alternative="less") == pytest.approx((0, x[rank - 1], below(rank - 1)))
    enough = [
        (j - i, below(i - 1) - below(j - 1))
        for j in range(28)
        for i in range(1, j)
        if below(j - 1) - below(i - 1) >= 0.95
    ]
    assert parkin(rank_method="exact")[2] == pytest.approx(-min(enough)[1])
    for options in ({"ranks": (9, 9)}, {"ranks": (1, 28)}, {"ranks": (1, 9), "alternative": "less"}):
        with pytest.raises(ValueError, match="rank"):
            parkin(**options)
    with pytest.raises(ValueError, match="parkin"):
        lognormal.mean_interval(x, ranks=(1, 9))


def test_intervals_unpack_and_are_still_records_to_pandas():
    x = [2.0, 3, 5, 8, 13]
    for interval in (lognormal.mean_interval(x), fiducial.fit(x).mean_interval()):
        low, high = interval
        assert pd.DataFrame([interval]).loc[0, ["low", "high", "confidence_level"]].tolist() == [low, high, 0.95]
        assert pd.DataFrame({"a": [1, 2]}).assign(interval=interval).interval.tolist() == [interval] * 2
