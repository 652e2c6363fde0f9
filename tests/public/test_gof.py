import numpy as np
import pytest
from scipy import optimize, special, stats

from support import REFERENCE
from uclstats import datasets, gof
from uclstats._base.options import Options
from uclstats._compute.engine import Chunk, evaluate


@pytest.mark.parametrize("n", [3, 4, 5, 6, 11, 12, 50, 400, 5000])
def test_shapiro_wilk_as_in_scipy(n):
    x = np.random.default_rng(n).gamma(30, size=n)
    ours, theirs = gof.normal(x).tests["shapiro_wilk"], stats.shapiro(x)
    assert ours.statistic == pytest.approx(theirs.statistic, abs=1e-7)
    assert ours.pvalue == pytest.approx(theirs.pvalue, rel=1e-4)
    assert gof.lognormal(np.exp(x)).tests["shapiro_wilk"].statistic == pytest.approx(theirs.statistic, abs=1e-7)


def test_large_samples_get_lilliefors_alone():
    x = np.random.default_rng(0).normal(size=5001)
    tests = gof.normal(x).tests
    assert list(tests) == ["lilliefors"]
    assert tests["lilliefors"].statistic == pytest.approx(stats.kstest(stats.zscore(x, ddof=1), "norm").statistic)
    assert tests["lilliefors"].critical_values[0.05] * 5001**0.5 == pytest.approx(0.905, abs=0.008)


def test_gamma_statistics_of_the_2002_paper():
    fit = gof.gamma(datasets.load("singh_example_1"))
    found = [test.statistic for test in fit.tests.values()] + list(fit.other_statistics.values())
    assert found == pytest.approx([0.41497, 0.13868, 0.06142, 0.05111], abs=1e-5)


@pytest.mark.parametrize("shape", [0.03, 0.4, 3, 40])
def test_gamma_statistics_and_line_against_scipy(shape):
    x = np.sort(np.random.default_rng(1).gamma(shape, size=40))
    fitted, fit, weights = stats.gamma(*stats.gamma.fit(x, floc=0)), gof.gamma(x), 2 * np.arange(40) + 1
    anderson_darling = -40 - np.mean(weights * (fitted.logcdf(x) + fitted.logsf(x)[::-1]))
    assert fit.tests["anderson_darling"].statistic == pytest.approx(anderson_darling)
    assert fit.tests["kolmogorov_smirnov"].statistic == pytest.approx(stats.kstest(x, fitted.cdf).statistic)
    line = stats.linregress(fitted.ppf(weights / 80), x)
    assert (fit.qq.slope, fit.qq.intercept, fit.qq.correlation) == pytest.approx(line[:3])


def test_normal_and_lognormal_lines():
    x = datasets.load("chromium")
    scores = stats.norm.ppf((np.arange(1, 16) - 0.375) / 15.25)
    for qq, heights in ((gof.normal(x).qq, x), (gof.lognormal(x).qq, np.log(x))):
        assert (qq.slope, qq.intercept, qq.correlation) == pytest.approx(stats.linregress(scores, heights)[:3])


def test_gamma_critical_values_match_an_independent_simulation():
    for n, shape, alpha, *expected in np.loadtxt(REFERENCE / "gamma_gof_critical.csv", delimiter=",", skiprows=1):
        # Evenly spaced logs, spread until the fitted shape is the one wanted.
        gap, width = np.log(shape) - special.digamma(shape), 1.0
        for _ in range(200):
            logs = np.linspace(-width, width, int(n))
            width *= (gap / np.log(np.exp(logs).mean())) ** 0.5
        found = [test.critical_values[alpha] for test in gof.gamma(np.exp(logs)).tests.values()]
        assert found == pytest.approx(expected, rel=0.025)


def rejection_rates(x, tests):
    """By p-value at 1, 5 and 10%, after checking that the critical values give the same verdicts."""
    rates = []
    for test in tests:
        fields = (test, f"{test}_p", *(f"{test}_critical_{level}" for level in (1, 5, 10)))
        table = evaluate(Chunk(x), fields, Options())
        rejects = table[:, [1]] < [0.01, 0.05, 0.1]
        assert np.array_equal(
            rejects, table[:, [0]] < table[:, 2:] if "shapiro" in test else table[:, [0]] > table[:, 2:]
        )
        rates.append(rejects.mean(axis=0))
    return np.array(rates)


@pytest.mark.parametrize("n", [10, 25, 80, 500])
@pytest.mark.parametrize("shape", [0.02, 0.06, 0.25, 1.4, 50])
def test_gamma_tests_hold_their_level(shape, n):
    x = np.random.default_rng([n, int(100 * shape)]).gamma(shape, size=(20_000 if n < 50 else 8000, n))
    rates = rejection_rates(x[x.min(axis=1) > 0], ["gamma_anderson_darling", "gamma_kolmogorov_smirnov"])
    assert np.all(np.abs(rates - [0.01, 0.05, 0.1]) < [0.005, 0.01, 0.015])


@pytest.mark.parametrize("n", [4, 9, 37, 180])
def test_normal_tests_hold_their_level(n):
    x = np.random.default_rng(n).normal(size=(20_000, n))
    rates = rejection_rates(x, ["normal_shapiro_wilk", "normal_lilliefors"])
    assert np.all(np.abs(rates - [0.01, 0.05, 0.1]) < [0.005, 0.01, 0.015])


@pytest.mark.parametrize(
    ("test", "x", "why"),
    [
        (gof.gamma, [1, 2, 3], "at least 4"),
        (gof.lognormal, [0, 1, 2, 3], "positive"),
        (gof.normal, [1] * 5, "all equal"),
        (gof.normal, ["<1", 2, 3, 4], "nondetects"),
    ],
)
def test_refusals(test, x, why):
    with pytest.raises(ValueError, match=why):
        test(x)


@pytest.mark.parametrize("alpha", [0.2, 0.15, 0.1, 0.05, 0.025, 0.01])
def test_critical_values_at_each_level_of_appendix_b_against_a_simulation(alpha):
    x = np.sort(np.random.default_rng(0).gamma(0.75, size=(40_000, 12)), axis=1)
    gap = np.log(x.mean(axis=1)) - np.log(x).mean(axis=1)
    shape = optimize.newton(lambda k: np.log(k) - special.digamma(k) - gap, 0.5 / gap)[:, None]
    cdf, i = special.gammainc(shape, x * shape / x.mean(axis=1, keepdims=True)), np.arange(12)
    statistics = {
        "anderson_darling": -12 - ((2 * i + 1) * (np.log(cdf) + np.log1p(-cdf[:, ::-1]))).mean(axis=1),
        "kolmogorov_smirnov": np.abs(cdf - (i + 0.5) / 12).max(axis=1) + 0.5 / 12,
    }
    for test, values in statistics.items():
        share = np.mean(values > gof.gamma_critical_value(12, 0.75, test, alpha))
        assert share == pytest.approx(alpha, abs=4 * np.sqrt(alpha * (1 - alpha) / len(values)))


@pytest.mark.parametrize(
    "arguments", [(3, 1), (9, 0.001), (9, np.nan), (9, 1, "watson"), (9, 1, "anderson_darling", 5)]
)
def test_critical_values_outside_the_table_are_refused(arguments):
    with pytest.raises(ValueError, match="must"):
        gof.gamma_critical_value(*arguments)


def test_the_chi_square_test_against_scipy():
    x = datasets.load("vinyl_chloride")
    counts, _ = np.histogram(stats.gamma.cdf(x, *stats.gamma.fit(x, floc=0)), np.linspace(0, 1, 7))
    test = gof.gamma_chi_square([*x, np.nan], bins=6)
    assert test.counts == tuple(counts)
    assert test[:3] == pytest.approx([*stats.chisquare(counts), stats.chisquare(counts, ddof=2).pvalue])
    with pytest.raises(ValueError, match="6 bins"):
        gof.gamma_chi_square(x[:5], bins=6)
