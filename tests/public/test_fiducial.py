"""The values that Krishnamoorthy and Wang (2016) print are checked by test_reference.py."""

import functools
import pickle

import numpy as np
import pytest
from scipy import stats

from uclstats import DataWarning, _core, datasets, fiducial, mean_ucl

# Example 3 has a shape just below 0.5.
pytestmark = pytest.mark.filterwarnings("ignore:Gamma fiducial limits:uclstats.DataWarning")


@functools.cache
def fitted(name):
    return fiducial.fit(datasets.load(name))


def test_closed_forms_are_for_full_data():
    with pytest.raises(ValueError, match="without nondetects"):
        fitted("triphenyltin").quantile_ucl(0.9, method="closed_form")


def test_the_prediction_interval_is_equation_10():
    x = datasets.load("alkalinity")
    margin = stats.t.ppf(0.975, 26) * np.cbrt(x).std(ddof=1) * np.sqrt(1 / 27 + 1 / 10)
    expected = ((np.cbrt(x.mean()) - margin) ** 3, (np.cbrt(x.mean()) + margin) ** 3)
    assert tuple(fitted("alkalinity").future_mean_interval(10, method="closed_form")) == pytest.approx(expected)
    low, high = fitted("alkalinity").future_mean_interval(10)
    assert (low, high) == pytest.approx(expected, rel=0.01)
    assert low.mc_error > 0
    assert fitted("triphenyltin").future_mean_interval(3, alternative="greater").high == np.inf


@pytest.mark.parametrize("mean", [1.3, 2, 2.53])
def test_the_test_of_a_mean_against_the_papers_r_code(mean):
    roots, rng = np.cbrt(datasets.load("vinyl_chloride")), np.random.default_rng(0)
    variance = roots.var(ddof=1) / (rng.chisquare(33, 10**6) / 33)
    mu = roots.mean() + rng.normal(size=10**6) * np.sqrt(variance / 34)
    above = np.mean((mu / 2 + np.sqrt(mu**2 / 4 + variance)) ** 3 > mean)
    for alternative, expected in (("less", above), ("greater", 1 - above), ("two-sided", 2 * min(above, 1 - above))):
        pvalue, error = fitted("vinyl_chloride").mean_test(mean, alternative=alternative)
        assert pvalue == pytest.approx(expected, abs=4 * error)
        assert error < 0.004


def test_the_test_rejects_outside_the_interval_and_never_gives_0():
    fit = fitted("alkalinity_censored")
    upper = fit.mean_interval(alternative="less").high
    assert fit.mean_test(upper * 1.001).pvalue < 0.05 < fit.mean_test(upper * 0.999).pvalue
    assert fit.mean_test(1e6).pvalue == 1 / 100_001


@pytest.mark.parametrize(
    "text",
    [["<1"] * 40 + ["1.001", "1.002"], ["<1e-6", "<1e9", "5", "5.00001", "5.00002"], ["<3", "<30", "1", "2", "400"]],
)
def test_censored_mle_against_scipy(text):
    roots, flags = np.cbrt(np.char.lstrip(text, "<").astype(float)), np.char.startswith(text, "<")
    fit = fiducial.fit(text, n_draws=100)

    def log_likelihood(mu, sigma):
        return stats.norm.logpdf(roots[~flags], mu, sigma).sum() + stats.norm.logcdf(roots[flags], mu, sigma).sum()

    nearby = [(fit.mu + a * fit.sigma, fit.sigma * (1 + b)) for a in (-1e-4, 0, 1e-4) for b in (-1e-4, 0, 1e-4)]
    assert max(nearby, key=lambda point: log_likelihood(*point)) == (fit.mu, fit.sigma)


def test_monte_carlo_error_is_the_spread_over_seeds():
    limits = [
        fiducial.fit(datasets.load("triphenyltin"), n_draws=4000, rng=seed).mean_interval().high for seed in range(200)
    ]
    assert np.mean([limit.mc_error for limit in limits]) == pytest.approx(np.std(limits), rel=0.15)


@pytest.mark.parametrize("name", ["alkalinity", "triphenyltin"])
def test_the_method_of_analyze_is_this_with_10000_draws(name):
    x = datasets.load(name)
    assert mean_ucl(x, "gamma_fiducial") == fiducial.fit(x, n_draws=10_000).mean_interval(alternative="less").high


def normal_of_cube_roots(detects, limits):
    return stats.norm(*stats.norm.fit(stats.CensoredData(np.cbrt(detects), left=np.cbrt(limits))))


def test_outside_the_papers_range():
    assert fitted("alkalinity_censored").warnings == ()
    with pytest.warns(DataWarning, match="below 0.5"):
        assert "below 0.5" in fiducial.fit(datasets.load("singh_example_2")).warnings[0]
    high = fiducial.fit([*range(1, 9), *["<6"] * 4])
    share = normal_of_cube_roots(range(1, 9), [6] * 4).cdf(np.cbrt(6))
    assert f"have 33%, and the simulated samples {share:.0%}" in high.warnings[0]
    negative = fiducial.fit(["<1"] * 1000 + [2, 3, 5, 30, 50], n_draws=100)
    roots = normal_of_cube_roots([2, 3, 5, 30, 50], [1] * 1000)
    ratio = 3 * negative.shape**0.5 - 1 / (3 * negative.shape**0.5)  # Wilson and Hilferty's mean over sd
    assert ratio == pytest.approx(roots.mean() / roots.std(), rel=1e-4)
    fit = fiducial.fit(["<10"] * 8 + [11, 12, 14], n_draws=10_000)
    assert "over 70%" in fit.warnings[0]
    too_few = stats.binom.cdf(1, 11, normal_of_cube_roots([11, 12, 14], [10] * 8).sf(np.cbrt(10)))
    assert fit.n_redrawn == pytest.approx(10_000 * too_few / (1 - too_few), rel=0.1)


def test_a_fit_pickles_and_threads_do_not_matter():
    fit = pickle.loads(pickle.dumps(fiducial.fit(datasets.load("triphenyltin"), workers=1)))
    assert fit.future_mean_upl(3) == fitted("triphenyltin").future_mean_upl(3)
    assert pickle.loads(pickle.dumps(fit.mean_interval())).high.mc_error == fit.mean_interval().high.mc_error > 0


def test_refusals():
    for x, why in ((["<1", "<1", 3], "2 detects"), ([0, 1, 2], "positive"), (["<1", 2, 2], "all equal")):
        with pytest.raises(ValueError, match=why):
            fiducial.fit(x)
    with pytest.raises(ValueError, match="at_least must be from 1 to 2"):
        fitted("alkalinity").simultaneous_upl(at_least=3, of=2)


def test_values_are_shared_among_limits_by_nondetects_over_cdf():
    assert _core.share_among_limits(34, [5, 1, 3], np.log([0.25, 0.5, 0.6]), 2) == [25, 3, 6, 0]
    assert _core.share_among_limits(16, [12], np.log([0.95]), 2) == [13, 3]
    assert _core.share_among_limits(12, [4], np.log([0.75]), 2) == [12, 0]


def test_limits_above_every_detect_tell_nothing_and_change_little():
    x = datasets.load("alkalinity")
    with_limits = fiducial.fit([*x, "<5000", "<9000", "<9000"])
    assert with_limits.mean_interval().high == pytest.approx(fitted("alkalinity").mean_interval().high, rel=0.003)
    assert mean_ucl([1, 2, 3, 4, "<50"], "gamma_fiducial") == pytest.approx(
        mean_ucl([1, 2, 3, 4], "gamma_fiducial"), rel=0.05
    )
