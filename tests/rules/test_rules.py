"""Every cell and boundary, against the tables written out a second time as plain code."""

import itertools

import numpy as np
import pytest
from scipy import stats

import uclstats
from support import ideal
from uclstats import analyze, datasets
from uclstats._rules import tables
from uclstats._rules.decide import DISTRIBUTIONS, METHOD_NAMES, TESTS, decide, fields_for, table_for

T, LAND, HALL, ADJUSTED, APPROXIMATE = "student_t", "land", "bootstrap_hall", "gamma_adjusted", "gamma_approximate"
M95, M975, M99 = "chebyshev_mvue", "chebyshev_mvue_97.5", "chebyshev_mvue_99"
C95, C975, C99 = "chebyshev", "chebyshev_97.5", "chebyshev_99"


def around(*bounds):
    return [value for bound in bounds for value in (np.nextafter(bound, 0), bound, np.nextafter(bound, 9))]


SIZES = [4, *(n + step for n in (10, 15, 20, 25, 28, 30, 50, 70, 75, 100, 150) for step in (-1, 0, 1))]
CASES = list(itertools.product(DISTRIBUTIONS, SIZES, around(0.5, 1, 1.5, 2, 2.5, 3, 3.5), around(0.1, 0.5, 1)))


def by_size(n, *steps):
    return next((method for below, method in steps[:-1] if n < below), steps[-1])


def proucl_3(finding, n, sd, k):
    """Methods in order; a pair (a, b) stands for "a, or b if that is not finite", and a set for "the larger"."""
    if finding == "normal":
        return T
    if finding == "gamma":
        return APPROXIMATE if k >= 0.5 else ADJUSTED if k >= 0.1 or n >= 15 else ("bootstrap_t", ADJUSTED)
    if finding == "lognormal" and sd <= 3.5:
        if sd >= 3:
            return by_size(n, (15, (HALL, M99)), (50, {M99, C99}), (100, M975), (150, M95), LAND)
        if sd >= 2.5:
            return by_size(n, (30, {M99, C99}), (70, M975), (100, M95), LAND)
        if sd >= 2:
            return by_size(n, (20, M99), (50, M975), (70, M95), LAND)
        if sd >= 1.5:
            return by_size(n, (20, M99), (50, M95), LAND)
        return by_size(n, (25, M95), LAND) if sd >= 1 else LAND if sd >= 0.5 else T
    if sd > 2:
        return by_size(n, (100 if sd > 3.5 else 30 if sd > 3 else 10, (HALL, C99)), C99)
    return by_size(n, (50, C99), C975) if sd > 1 else C95 if sd > 0.5 else T


def proucl_5(finding, n, sd, k):
    if finding != "normal" and n < 10:
        return None
    if finding == "gamma":
        return ADJUSTED if n < 50 or k < 0.5 else APPROXIMATE
    return LAND if finding == "lognormal" and (n >= 28 or sd < 1.5) else T


def proucl_5_with_nondetects(finding, n, sd, k):
    if finding != "normal" and n < 10:
        return None
    if finding == "gamma" and k <= 1 and n < 15:
        return "km_bootstrap_t", "km_gamma_adjusted"
    if finding == "gamma":
        return "km_gamma_adjusted" if n < 50 else "km_gamma_approximate"
    if finding == "lognormal":
        return "km_land" if n >= 75 else "km_t" if sd < 1.5 else None
    return "km_t"


def columns_for(cases, rules, has_nondetects):
    findings, n, sd, k = map(np.array, zip(*cases, strict=True))
    columns = {name: np.ones(len(cases)) for name in fields_for(rules)}
    columns |= {"n": n + 0.0, "n_detects": n - has_nondetects + 0.0, "maximum": n + 0.0, "log_sd": sd}
    columns["shape_corrected" if has_nondetects else "shape"] = k
    for name, tests in TESTS.items():
        columns |= {f"{name}_{test}_p": np.where(findings == name, 0.5, 0.001) for test in tests}
    return columns


@pytest.mark.parametrize(
    ("rules", "has_nondetects", "expected"),
    [
        ("proucl-3.0", False, proucl_3),
        ("auto", False, proucl_3),
        ("proucl-5.2", False, proucl_5),
        ("proucl-5.2", True, proucl_5_with_nondetects),
        ("auto", True, proucl_5_with_nondetects),
    ],
)
def test_every_cell_and_boundary(rules, has_nondetects, expected):
    cases = [(finding, max(n, 4 + has_nondetects), sd, k) for finding, n, sd, k in CASES]
    columns = columns_for(cases, rules, has_nondetects)
    infinite = {name: np.full(len(cases), np.inf) for name in ("bootstrap_t", HALL, "km_bootstrap_t")}
    for changed, erratic, larger in (({M99: 2}, False, M99), ({C99: 2}, True, C99)):
        now = columns | {name: np.full(len(cases), 2.0) for name in changed} | (infinite if erratic else {})
        decisions = decide(now, rules, 0.95)
        found = (decisions[name].astype(int) for name in ("distribution", "method"))
        for case, distribution, method in zip(cases, *found, strict=True):
            want = expected(*case)
            want = larger if isinstance(want, set) else want[erratic] if isinstance(want, tuple) else want
            assert (DISTRIBUTIONS[distribution], METHOD_NAMES[method] if method >= 0 else None) == (
                case[0],
                want,
            ), case
    reached = set(decisions["cell"].tolist())
    unreached = [cell.band for i, cell in enumerate(table_for(rules, has_nondetects).cells) if i not in reached]
    assert unreached == (["min <= 0"] if expected is proucl_3 else [])


@pytest.mark.parametrize(
    ("rules", "n", "test", "level", "counts"),
    [
        *[
            ("proucl-3.0", n, f"{name}_{test}", 0.05, (n == 50) == (test == "shapiro_wilk"))
            for n in (50, 51)
            for name in ("normal", "lognormal")
            for test in TESTS[name]
        ],
        *[
            (rules, 20, f"gamma_{test}", 0.05, True)
            for rules in ("proucl-3.0", "proucl-5.2")
            for test in TESTS["gamma"]
        ],
        *[
            ("proucl-5.2", n, f"{name}_{test}", level, True)
            for n in (20, 80)
            for name, level in (("normal", 0.01), ("lognormal", 0.1))
            for test in TESTS[name]
        ],
    ],
)
def test_which_tests_count_and_at_what_level(rules, n, test, level, counts):
    columns = columns_for([("nonparametric", n, 1, 1)] * 2, rules, False) | {
        f"{test}_p": np.array([level, level - 1e-9])
    }
    found = [DISTRIBUTIONS[int(index)] for index in decide(columns, rules, 0.95)["distribution"]]
    assert found == [test.split("_")[0] if counts else "nonparametric", "nonparametric"]


def test_the_first_distribution_that_fits_is_taken():
    result = analyze(ideal(stats.gamma(50), 20))
    assert all(fit.fits() for fit in result.fit_tests.values())
    assert result.distribution == "normal"
    assert analyze(datasets.load("singh_example_2")).distribution == "gamma"


def test_alternatives_are_those_of_the_guide():
    several = {
        (cell.finding, cell.methods)
        for cell in tables.PROUCL_3.cells + tables.PROUCL_5_WITH_NONDETECTS.cells
        if len(cell.methods) > 1
    }
    assert several == {
        ("gamma", ("bootstrap_t", HALL)),
        ("lognormal", (T, "modified_t", LAND)),
        ("lognormal", (M99, C99)),
        ("nonparametric", (T, "modified_t")),
        ("lognormal", ("km_t", "km_bootstrap_bca")),
        ("gamma", ("km_bootstrap_t", "km_gamma_adjusted_star", "gros_adjusted")),
        ("gamma", ("km_gamma_adjusted", "km_gamma_adjusted_star", "gros_adjusted")),
        ("gamma", ("km_gamma_approximate", "km_gamma_approximate_star", "gros_approximate")),
    }


def test_the_reason_is_in_plain_words():
    reason = analyze(datasets.load("singh_example_2")).recommended.reason
    assert reason.startswith("not normal (p < 0.001); gamma fits (p = 0.")
    assert "; tested at 5%; " in reason
    by_5_2 = analyze(datasets.load("singh_example_2"), rules="proucl-5.2").recommended.reason
    assert "; tested at 1% for normal, 5% for gamma; " in by_5_2
    assert reason.endswith("k = 0.15 is at least 0.1 and below 0.5")


def test_an_erratic_method_is_recommended_with_a_warning_and_its_fallback():
    result = analyze(ideal(stats.gamma(0.05), 10))
    assert result.recommended.method == "bootstrap_t"
    assert result.recommended.alternatives == {name: result.ucls[name] for name in (HALL, ADJUSTED)}
    assert "can be erratic" in result.warnings[0]


def test_the_fallback_is_taken_when_the_bootstrap_is_infinite():
    result = analyze([1] * 7 + [1000])
    assert (result.distribution, result.recommended.method) == ("nonparametric", C99)
    assert "Hall's bootstrap, which is unavailable" in result.warnings[0]


def test_approximate_gamma_stands_in_for_the_adjusted():
    assert analyze([0.2, 0.9, 3, 41]).recommended.method == APPROXIMATE


def test_a_value_of_zero_gets_chebyshev():
    assert analyze([0, 0.1, 0.1, 0.2, 0.3, 0.4, 1, 30]).recommended.method == C95


@pytest.mark.parametrize(
    ("x", "options", "status", "why"),
    [
        ([], {}, "too_few_values", "0 values"),
        ([1, 2, 3], {}, "too_few_values", "at least 4"),
        (["<1", 2, 3, 4], {}, "too_few_detects", "3 detects"),
        ([0.5] * 8, {}, "no_variation", "every value is 0.5"),
        (["<1", 2, 2, 2, 2], {}, "no_variation", "every detect is 2"),
        ([2, 3, 5, 8, 13], {"confidence_level": 0.9}, "no_recommendation", "95% only"),
        (["<1", 2, 3, 5, 8], {"rules": "proucl-3.0"}, "no_recommendation", "without nondetects"),
        ([1, 1.1, 1.2, 1.3, 1.4, 99], {"rules": "proucl-5.2"}, "no_recommendation", "n = 6 is below 10"),
        ([-1, 1, 2, 3, 4], {"rules": "calibrated"}, "no_recommendation", "positive"),
    ],
)
def test_no_recommendation_comes_with_its_reason(x, options, status, why):
    result = analyze(x, **options)
    assert (result.status, result.recommended) == (status, None)
    assert why in result.warnings[0]


def test_auto_names_the_rules_it_applied():
    results = uclstats.analyze_many([datasets.load("alkalinity"), datasets.load("alkalinity_censored")])
    assert [result.rules for result in results] == ["proucl-3.0", "proucl-5.2"]
