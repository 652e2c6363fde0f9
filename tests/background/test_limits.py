"""Background limits against plain formulas, and the recommendation."""

import json

import numpy as np
import pytest
from scipy import stats

from support import ideal
from uclstats.background import limits

X = np.array([0.8, 1.1, 1.3, 1.9, 2.2, 2.9, 3.1, 4.4, 5.2, 7.5, 9.1, 16.0])
SCALES = {
    "normal": (lambda x: x, lambda y: y),
    "lognormal": (np.log, np.exp),
    "gamma_wh": (np.cbrt, lambda y: y**3),
    "gamma_hw": (lambda x: x**0.25, lambda y: y**4),
}


def factors(n, coverage, level, k):
    t = stats.t.isf((1 - level) / n, n - 2)
    return {
        "utl": stats.nct.ppf(level, n - 1, stats.norm.ppf(coverage) * n**0.5) / n**0.5,
        "upl": stats.t.isf((1 - level) / k, n - 1) * (1 + 1 / n) ** 0.5,
        "upl_of_mean": stats.t.ppf(level, n - 1) * (1 / k + 1 / n) ** 0.5,
        "usl": (n - 1) / n**0.5 * (t**2 / (n - 2 + t**2)) ** 0.5,
    }


@pytest.mark.parametrize("model", SCALES)
@pytest.mark.parametrize(("coverage", "level", "k"), [(0.95, 0.95, 1), (0.9, 0.99, 4)])
@pytest.mark.parametrize("n_nondetects", [0, 3])
def test_each_limit_is_a_mean_plus_a_factor_times_an_sd(model, coverage, level, k, n_nondetects):
    # With one limit below all detects, Kaplan-Meier is the mean and the uncorrected sd with nondetects at the limit.
    flags = np.arange(len(X)) < n_nondetects
    x = np.where(flags, 0.6, X)
    forward, back = SCALES[model]
    mean, sd = forward(x).mean(), forward(x).std(ddof=0 if n_nondetects else 1)
    result = limits(x, nondetect=flags, coverage=coverage, confidence_level=level, n_future=k)
    expected = {kind: back(mean + factor * sd) for kind, factor in factors(len(x), coverage, level, k).items()}
    for kind in ("utl", "upl", "usl"):
        assert getattr(result, kind)[model] == pytest.approx(expected[kind], rel=1e-10)
    if model == "lognormal":
        assert result.upl_of_geometric_mean == pytest.approx(expected["upl_of_mean"], rel=1e-10)
    if not n_nondetects and (model == "normal" or k == 1):
        assert result.upl_of_mean[model] == pytest.approx(expected["upl_of_mean"], rel=1e-10)
    assert any("Kaplan-Meier" in text for text in result.model_warnings.get(model, ())) == bool(n_nondetects)


@pytest.mark.parametrize(("model", "population"), [("lognormal", stats.lognorm(1)), ("gamma_hw", stats.gamma(1))])
@pytest.mark.parametrize("k", [4, 12])
def test_the_limit_of_a_future_mean_holds_the_arithmetic_mean(model, population, k):
    rng = np.random.default_rng(0)
    means = population.rvs((2000, k), random_state=rng).mean(axis=1)
    samples = population.rvs((200, 20), random_state=rng)
    held = [np.mean(means <= limits(x, n_future=k).upl_of_mean[model]) for x in samples]
    assert np.mean(held) == pytest.approx(0.95, abs=0.02)


@pytest.mark.parametrize("model", SCALES)
def test_likelihood_limits_follow_from_scipys_fit_and_its_curvature(model):
    flags, (forward, back) = np.isin(np.arange(len(X)), (0, 1, 4, 7)), SCALES[model]
    y = forward(X)

    def log_likelihood(at):
        return stats.norm.logpdf(y[~flags], *at).sum() + stats.norm.logcdf(y[flags], *at).sum()

    at = np.array(stats.norm.fit(stats.CensoredData.left_censored(y, flags)))
    steps = 1e-4 * at[1] * np.eye(2)
    curvature = [
        [sum(i * j * log_likelihood(at + i * a + j * b) for i in (1, -1) for j in (1, -1)) for a in steps]
        for b in steps
    ]
    (of_mean, shared), (_, of_sd) = np.linalg.inv(np.array(curvature) / -4e-8)  # covariances, over the variance
    slope, df = shared / of_sd, 1 / (2 * of_sd) - 1
    centre, spread, variance = at[0] - slope * at[1], at[1] * (1 + 1 / df) ** 0.5, of_mean - slope * shared
    result = limits(X, nondetect=flags, coverage=0.9, n_future=2)
    for found, error, offset, level in [
        (result.utl_mle, variance**0.5, stats.norm.ppf(0.9) + slope, 0.95),
        (result.upl_mle, (1 + variance) ** 0.5, slope, 0.975),
    ]:
        expected = back(centre + spread * error * stats.nct.ppf(level, df, offset / error))
        assert found[model] == pytest.approx(expected, rel=1e-3)  # SciPy's optimiser stops at 1e-4


def test_a_limit_far_above_the_data_leaves_the_exact_limits_of_the_detects():
    result, full = limits([*X, "<1e30"]), limits(X)
    assert dict(result.utl_mle) == pytest.approx({model: full.utl[model] for model in SCALES})
    assert dict(result.upl_mle) == pytest.approx({model: full.upl[model] for model in SCALES})
    assert set(full.utl_mle.values()) == set(limits([1, 2, 3, "<1"]).upl_mle.values()) == {None}


def test_the_likelihood_utl_holds_its_level_where_kaplan_meiers_does_not():
    samples = np.random.default_rng(0).lognormal(size=(400, 30))
    results = [limits(np.maximum(x, 0.6), nondetect=x < 0.6) for x in samples]
    utls = np.array([(result.utl["lognormal"], result.utl_mle["lognormal"]) for result in results])
    by_km, by_likelihood = np.mean(utls > stats.lognorm(1).ppf(0.95), axis=0)
    assert by_km < 0.8
    assert 0.92 < by_likelihood < 0.99  # 0.95, within three standard errors


def test_percentiles_and_the_chebyshev_upl():
    result, n = limits(X), len(X)
    shape = (n - 3) / n * stats.gamma.fit(X, floc=0)[0] + 2 / (3 * n)
    expected = {
        "normal": stats.norm.ppf(0.95, X.mean(), X.std(ddof=1)),
        "lognormal": np.exp(stats.norm.ppf(0.95, np.log(X).mean(), np.log(X).std(ddof=1))),
        "gamma": stats.gamma.ppf(0.95, shape, scale=X.mean() / shape),
        "nonparametric": np.quantile(X, 0.95),
    }
    assert dict(result.percentile) == pytest.approx(expected)
    assert result.chebyshev_upl == pytest.approx(X.mean() + (19 * (1 + 1 / n)) ** 0.5 * X.std(ddof=1))


@pytest.mark.parametrize(("n", "rank"), [(10, 10), (58, 58), (59, 59), (92, 92), (93, 92), (124, 122)])
def test_the_nonparametric_utl_is_the_lowest_rank_that_reaches_the_level(n, rank):
    result = limits(np.arange(n, 0, -1))
    assert result.utl["nonparametric"] == result.nonparametric.utl_rank == rank
    assert result.nonparametric.utl_confidence == pytest.approx(stats.beta.sf(0.95, rank, n + 1 - rank))
    assert result.upl["nonparametric"] == pytest.approx(min(n, 0.95 * (n + 1)))
    assert result.nonparametric.upl_confidence == pytest.approx(min(n / (n + 1), 0.95))
    assert result.usl["nonparametric"] == n


def test_the_maximum_covers_k_more_values_n_times_in_n_plus_k():
    assert limits(X, n_future=3).nonparametric.upl_confidence == pytest.approx(12 / 15)


@pytest.mark.parametrize(
    ("population", "model"),
    [(stats.norm(10, 2), "normal"), (stats.gamma(1.5), "gamma_hw"), (stats.lognorm(1), "lognormal")],
)
@pytest.mark.parametrize("n", [10, 40, 200])
def test_the_model_that_fits_best_is_recommended(population, model, n):
    result = limits(ideal(population, n))
    assert (result.status, result.recommended.model, result.recommended.value) == ("ok", model, result.utl[model])
    assert result.distribution in result.recommended.reason


def test_where_nothing_fits_the_confidence_reached_is_given():
    result = limits([0.1, 0.1, 0.2, 0.1, 0.2, 50, 52, 49, 51, 50])
    assert (result.recommended.model, result.recommended.value) == ("nonparametric", 52)
    assert "only 40.1%; 95% needs 59 values" in result.warnings[0]


def test_nondetects_get_the_order_statistic_once_it_reaches_the_level():
    few, many = (ideal(stats.lognorm(1), n) for n in (58, 59))
    result = limits(np.maximum(few, 0.3), nondetect=few < 0.3)
    assert result.recommended.label == "95/95 MLE lognormal UTL"
    assert result.recommended.value == result.utl_mle["lognormal"]
    assert result.recommended.kaplan_meier == result.utl["lognormal"]
    result = limits(np.maximum(many, 0.3), nondetect=many < 0.3)
    assert (result.recommended.label, result.recommended.value) == ("95/95 nonparametric UTL", many.max())


def test_a_detection_limit_is_never_the_threshold():
    chosen = limits([*[0.1, 0.1, 0.1, 0.1, 0.2, 0.2, 5, 5.1, 5.2, 5.1] * 7, "<500"]).recommended
    assert (chosen.model, chosen.value) == ("nonparametric", 5.2)
    chosen = limits([0.1, 0.1, 0.2, 0.1, 0.2, 50, 52, 49, 51, 50, "<500"]).recommended
    assert (chosen.label, chosen.value) == ("40/95 nonparametric UTL", 52)


def test_limits_above_every_detect_do_not_lower_the_threshold():
    x = [4.1, 5.0, 5.6, 6.1, 6.5, 6.9, 7.3, 7.8, 8.4, 9.3]
    result = limits([*x, *["<100"] * 40])
    assert result.recommended.value == limits(x).recommended.value == pytest.approx(11.3, abs=0.05)
    assert any("leaves out 40 nondetects" in text for text in result.warnings)


def test_a_lone_high_detect_is_not_the_threshold():
    assert limits([*["<1"] * 200, 500]).status == "too_few_detects"


def test_limits_just_above_the_detects_are_weighed_in_the_warning():
    result = limits([0.2, 0.3, 0.5, 0.9, *["<1"] * 70])
    assert f"with them it is {result.utl_mle[result.recommended.model]:.4g}" in " ".join(result.warnings)


def test_many_low_nondetects_do_not_pull_the_threshold_below_the_samples_percentile():
    assert limits([*["<1"] * 45, 20, 25, 30, 35, 40]).recommended.value > 27.75


@pytest.mark.parametrize(
    ("x", "status", "skipped"),
    [
        ([], "too_few_values", 5),
        ([1, 2], "too_few_values", 5),
        ([1, 2, 4], "too_few_values", 0),
        (["<1", "<1", "<2", "<2"], "no_detects", 5),
        (["<1", "<1", "<2", 3], "too_few_detects", 4),
        (["<1", "<1", 2, 3], "too_few_detects", 0),
        ([0.5] * 8, "no_variation", 4),
        ([0, 0.4, 1.1, 2.3, 6, None], "ok", 3),
        ([1e-300, 1e-100, 1, 1e100, 1e200], "ok", 1),
    ],
)
def test_unsuitable_data_get_a_status_and_reasons(x, status, skipped):
    result = limits(x)
    assert (result.status, len(result.skipped), result.recommended is None) == (status, skipped, status != "ok")
    assert {model for model, value in result.utl.items() if value is None} == set(result.skipped)
    assert json.loads(json.dumps(result.to_dict(), allow_nan=False))["reason"].endswith(".")


@pytest.mark.parametrize("unit", [1e-150, 1e150])
def test_limits_scale_with_the_unit(unit):
    flags = np.arange(len(X)) % 4 == 1
    expected = {model: value * unit for model, value in limits(X, nondetect=flags).utl.items()}
    assert dict(limits(X * unit, nondetect=flags).utl) == pytest.approx(expected, rel=1e-10, abs=0)


@pytest.mark.parametrize(
    ("x", "options", "message"),
    [(X, {"coverage": 95}, "coverage"), (X, {"n_future": 0}, "n_future"), ([1, 2, np.inf], {}, "infinite")],
)
def test_bad_arguments_are_named(x, options, message):
    with pytest.raises(ValueError, match=message):
        limits(x, **options)
