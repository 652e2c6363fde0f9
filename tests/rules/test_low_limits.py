"""Limits below the mean, doubtfully low ones, and the warnings that go with them."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import plain
from support import ideal, ideal_lognormal
from uclstats import DataWarning, analyze, analyze_many, censored, datasets, fiducial, lognormal, mean_ucl
from uclstats._rules.tables import RULE_SETS

ONE_HIGH = np.append(ideal_lognormal(99), 200)
SQUARED = ideal_lognormal(100) ** 2
HALF_CENSORED = np.maximum(SQUARED, 1), SQUARED < 1


def test_km_t_stands_in_for_km_land_below_the_mean():
    values, flags = HALF_CENSORED
    result = analyze(values, nondetect=flags)
    mean, _, error = plain.kaplan_meier(values, flags)
    assert (round(mean, 2), round(result.ucls["km_land"], 2)) == (6.67, 5.70)
    assert (result.recommended.method, round(result.recommended.value, 2)) == ("km_t", 9.98)
    assert result.recommended.value == pytest.approx(mean + stats.t.ppf(0.95, 99) * error)
    assert f"95% KM Land's H, {result.ucls['km_land']:.4g}, which is below the mean" in result.recommended.reason
    assert "km_land" in result.below_mean


@pytest.mark.parametrize(
    ("rules", "method", "factor"),
    [("auto", "chebyshev", math.sqrt(19)), ("proucl-5.2", "student_t", stats.t.ppf(0.95, 99))],
)
def test_land_below_the_mean_gives_way(rules, method, factor):
    result = analyze(ONE_HIGH, rules=rules)
    assert result.recommended.method == method
    assert result.recommended.value == pytest.approx(ONE_HIGH.mean() + factor * stats.sem(ONE_HIGH))
    assert "Land's H, 2.586" in result.recommended.reason
    assert "below the mean, 3.61" in result.warnings[0]
    assert min(result.recommended.alternatives.values(), default=math.inf) >= ONE_HIGH.mean()


def test_a_limit_below_the_mean_is_marked_wherever_it_goes():
    result = analyze(ONE_HIGH)
    assert set(result.below_mean) == {name for name, limit in result.ucls.items() if limit < ONE_HIGH.mean()}
    assert "below the mean" in result.to_dict()["method_warnings"]["land"][0]
    assert "below the mean" in next(line for line in str(result).splitlines() if line.startswith("95% Land's H"))
    assert "land" in analyze_many([ONE_HIGH]).to_frame().below_mean[0].split(" | ")
    for x, options in ((ONE_HIGH, {}), (list(ONE_HIGH), {}), (np.array([ONE_HIGH] * 2), {"axis": 1})):
        with pytest.warns(DataWarning, match="below the mean"):
            mean_ucl(x, "land", **options)
    with pytest.warns(DataWarning, match="below the mean"):
        mean_ucl(HALF_CENSORED[0], "km_land", nondetect=HALF_CENSORED[1])


def test_an_interval_that_ends_below_the_mean_says_so():
    x = np.append(ideal_lognormal(99), 2000)
    fits = (lambda y: fiducial.fit(y, n_draws=500), lambda y: censored.fit(y, "lognormal"))
    for interval in (lambda: lognormal.mean_interval(x), *(lambda fit=fit: fit(x).mean_interval() for fit in fits)):
        with pytest.warns(DataWarning) as caught:
            assert interval().high < x.mean()
        assert f"is below the mean, {x.mean():.4g}" in str(caught[-1].message)
    with pytest.warns(DataWarning, match=f"is below the mean, {np.maximum(x, 1).mean():.4g}"):
        censored.fit(np.maximum(x, 1), "lognormal", nondetect=x < 1).mean_interval()


def test_a_lower_limit_may_lie_below_the_mean():
    assert mean_ucl([2, 3, 5, 8, 13], "student_t", confidence_level=0.05) < 6.2
    assert analyze([2, 3, 5, 8, 13], confidence_level=0.05).below_mean == ()


@settings(max_examples=60)
@given(st.integers(0, 2**32), st.integers(3, 150), st.floats(0.05, 3), st.floats(0, 0.8), st.floats(0, 4))
def test_no_rule_set_recommends_a_limit_below_the_mean(seed, n, sd, share, lift):
    """With and without a high value: full data, one limit and several. Then zeros, and negative values."""
    random = np.random.default_rng(seed)
    x = random.lognormal(0, sd, (8, n))
    x[::2, 0] *= 10**lift
    limits = np.quantile(x, share, axis=1, keepdims=True) * np.ones(n)
    limits[4:6] *= random.choice([0.3, 1, 5], n)
    x[6] *= x[6] >= limits[6]
    x[7] = limits[7] - x[7]
    limits[[0, 1, 6, 7]] = -np.inf
    values, flags = np.maximum(x, limits), x < limits
    means = [
        plain.kaplan_meier(*data)[0] if data[1].any() else data[0].mean() for data in zip(values, flags, strict=True)
    ]
    for rules in RULE_SETS:
        results = analyze_many(iter(values), nondetect=iter(flags), rules=rules, methods=(), n_resamples=200)
        for result, mean in zip(results, means, strict=True):
            if chosen := result.recommended:
                assert min([chosen.value, *chosen.alternatives.values()]) >= mean, (rules, chosen)


@pytest.mark.parametrize(
    ("x", "words"),
    [
        (
            [0.1, 0.1, 0.2, 0.1, 0.2, 50, 52, 49, 51, 50],
            "34.73, may be too low: it is well below even the t limit, 40.6",
        ),
        (["<5", 5.3, 12.6, 34.5, 106.3], "Four detects cannot show the data to be normal"),
        ([0] * 27 + [0.4, 3, 55], "three values carry the mean"),
        (["<1", *[1.1, 1.2, 1.3, 1.4] * 5, 90], "a t limit does not allow for a skewness of 4.6 among 21 detects"),
        ([*ideal(stats.gamma(1), 28), 15], "it is below the t limit"),
    ],
)
def test_doubtful_data_get_a_warning(x, words):
    assert any(words in text for text in analyze(x).warnings)


@pytest.mark.parametrize("x", [ideal(stats.norm(10), 12), ideal(stats.gamma(2), 60), ideal_lognormal(200)])
def test_sound_data_get_none(x):
    assert analyze(x).warnings == ()


def test_nondetects_with_a_limit_of_zero_are_counted_in_every_output():
    x, flags = np.append(ideal_lognormal(32), np.zeros(56)), np.arange(88) >= 32
    result, words = analyze(x, nondetect=flags), "56 of 88 values (64%)"
    many = analyze_many([x, x], nondetect=[flags, flags])
    for view in (str(result), result._repr_html_(), str(result.to_dict()), many.to_frame().warnings[1]):
        assert words in " ".join(view.split())
    assert "64% left out" in many._repr_html_()
    with pytest.warns(DataWarning, match="56 of 88"):
        mean_ucl(x, "auto", nondetect=flags)


def test_blank_corrected_data_keep_their_limits():
    x, flags = np.array([-0.3, -0.2, 0.1, 0.2, 0.4, 0.9, 1.5, 2]), np.isin(np.arange(8), [0, 3])
    result, (mean, _, error) = analyze(x, nondetect=flags), plain.kaplan_meier(x + 10, flags)
    assert (round(result.mean, 4), round(result.recommended.value, 3), result.n) == (0.5333, 1.123, 8)
    assert result.recommended.value == pytest.approx(mean + stats.t.ppf(0.95, 7) * error - 10)


def test_doubts_about_an_unused_method_stand_beside_it():
    result = analyze(datasets.load("triphenyltin"))
    assert not any("fiducial" in text for text in result.warnings)
    assert "below 0.5" in result.method_warnings["gamma_fiducial"][0]
    lines = str(result).splitlines()
    mark = next(line for line in lines if line.startswith("95% gamma fiducial")).split()[-1]
    assert any(line.startswith(mark) and "below 0.5" in line for line in lines)


def test_both_versions_of_proucl_are_shown_where_they_differ():
    x = datasets.load("chromium")
    shape = 12 / 15 * stats.gamma.fit(x, floc=0)[0] + 2 / 45
    adjusted = 30 * shape * x.mean() / stats.chi2.ppf(0.03235, 30 * shape)
    result = analyze(x)
    assert (result.recommended.method, result.other_rules.rules) == ("gamma_approximate", "proucl-5.2")
    assert (result.other_rules.method, result.other_rules.value) == ("gamma_adjusted", pytest.approx(adjusted))
    assert f"By proucl-5.2    {adjusted:.2f}" in str(result)
    assert analyze(x, rules="proucl-5.2").other_rules.method == "gamma_approximate"
    assert analyze([1, 1.1, 1.2, 1.3, 1.4, 99]).other_rules.method is None
    for same in (analyze([2, 3, 5, 8, 13]), analyze(datasets.load("triphenyltin")), analyze(x, rules="calibrated")):
        assert same.other_rules is None


def test_incremental_takes_three_replicates():
    x = np.array([140, 210, 175])
    result = analyze(x, rules="incremental")
    assert (result.recommended.method, result.distribution) == ("chebyshev", None)
    assert result.recommended.value == pytest.approx(175 + math.sqrt(19) * 35 / math.sqrt(3))
    assert result.recommended.alternatives == {"student_t": pytest.approx(175 + 2.919986 * 35 / math.sqrt(3))}
    assert analyze(x[:2], rules="incremental").status == "too_few_values"
    assert analyze(["<100", 210, 175], rules="incremental").recommended.method == "km_chebyshev"


def test_limits_above_every_detect_that_lower_a_limit_are_told_of():
    result = analyze(["<0.3", 0.4, 0.9, 1.3, 2.2, 2.9, 4.1, 6.5, 9.8, 17, 44, *["<100"] * 40])
    assert result.ucls["km_gamma_adjusted"] == pytest.approx(12.1, abs=0.05)
    assert "it is 25.1 without the 40 nondetects" in result.method_warnings["km_gamma_adjusted"][0]
    assert not any("without the 40" in text for text in result.warnings)  # KM t is recommended, and rises by 4%
    result = analyze(["<0.1", *ideal(stats.gamma(0.5, scale=100), 20), *["<1000"] * 40])
    assert "gamma" in result.recommended.method
    assert any("without the 40 nondetects" in text for text in result.warnings)


def test_ros_cautions_against_mostly_nondetects():
    with pytest.warns(DataWarning, match="85% nondetects"):
        mean_ucl([*["<1"] * 17, 2, 5, 14], "ros_t")


def test_a_limit_that_falls_short_by_its_definition_says_so():
    few, many = ideal_lognormal(10), ideal_lognormal(40)
    assert "falls short" in analyze(few).method_warnings["bootstrap_percentile"][0]
    assert "bootstrap_percentile" not in analyze(many).method_warnings
    assert "falls short" in analyze(np.maximum(many, 0.5), nondetect=many < 0.5).method_warnings["km_land"][0]
    assert [bool(analyze(few, rules=rules).recommended.caveat) for rules in ("auto", "calibrated")] == [True, False]
    assert [bool(lognormal.mean_interval(few, method=method).caveat) for method in ("cox", "land")] == [True, False]
