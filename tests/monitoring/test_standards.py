import math

import numpy as np
import pytest
from scipy import stats

from uclstats import background, datasets, mean_ucl
from uclstats.standards import cleanup_level, compare

X = np.random.default_rng(3).lognormal(1, 0.4, 20)
CHROMIUM = datasets.load("chromium")


@pytest.mark.parametrize("alternative", ["less", "greater", "two-sided"])
def test_each_test_agrees_with_scipy(alternative):
    expected = {
        "t": stats.ttest_1samp(X, 3, alternative=alternative),
        "sign": stats.binomtest(int((X > 3).sum()), 20, alternative=alternative),
        "signed_rank": stats.wilcoxon(X - 3, alternative=alternative),
        "proportion": stats.binomtest(int((X > 3).sum()), 20, 0.2, alternative=alternative),
    }
    for test, own in expected.items():
        assert compare(X, 3, test=test, alternative=alternative, proportion=0.2).pvalue == pytest.approx(own.pvalue)


@pytest.mark.parametrize("test", ["t", "sign", "signed_rank"])
def test_the_verdict_turns_at_the_limits(test):
    result = compare(X, 3, test=test)
    levels = [result.lcl - 1e-9, result.lcl + 1e-9, result.ucl - 1e-9, result.ucl + 1e-9]
    assert [compare(X, level, test=test).verdict for level in levels] == [
        "shown above",
        "neither",
        "neither",
        "shown below",
    ]


def test_59_values_below_show_95_percent_to_be():
    assert [compare([1] * n, 2, test="proportion").verdict for n in (58, 59)] == ["neither", "shown below"]
    assert compare([1] * 59, 2, test="proportion").ucl == pytest.approx(1 - 0.05 ** (1 / 59))


def test_a_limit_above_the_level_counts_against_either_claim():
    assert compare(["<1"] * 8, 2).verdict == "shown below"
    result = compare(["<5"] * 8, 2)
    assert (result.test, result.verdict, result.lcl, result.ucl, result.estimate) == (
        "sign",
        "neither",
        -math.inf,
        5,
        None,
    )
    assert any("8 detection limits above" in text for text in result.warnings)
    with pytest.raises(ValueError, match="a limit is not a value"):
        compare(["<1", 2, 3], 2, test="t")


def test_auto_says_when_it_speaks_of_the_median():
    result = compare(CHROMIUM, 170)
    assert (result.test, result.parameter, result.verdict) == ("sign", "median", "shown below")
    assert np.mean(CHROMIUM) > 170 and "The mean is at least 175.5, which is above" in result.warnings[0]
    assert "The mean of skewed data is higher" in compare(CHROMIUM, 200).warnings[0]


@pytest.mark.parametrize("other", [1, 9])
def test_values_at_the_level_count_for_the_verdict(other):
    result = compare([5] * 20 + [other] * 6, 5, test="sign")
    assert (result.verdict, result.n) == ("neither", 6) and "the limits are 5 and 5" in result.warnings[-1]


def test_a_proportion_asks_for_its_test():
    assert compare(X, 3, proportion=0.1).to_dict()["test"] == "proportion"
    with pytest.raises(ValueError, match=r"at least 0\.5"):
        compare(X, 3, confidence_level=0.3)


def test_a_cleanup_says_when_the_rules_would_miss_its_goal():
    x = [1, 2, 3, 4, 2, 3, 1, 2, 5, 80, 300, 900]
    assert cleanup_level(x, 250).n_removed == 0 and "misses the goal" in cleanup_level(x, 250).warnings[0]
    assert cleanup_level([4, 5, 6, 7, 8], 250).warnings == ()


def test_decimal_ties_survive_and_values_at_the_level_go():
    result = compare([0.1, 0.5, 0.3, 0.7, 0.9], 0.3, test="signed_rank")
    assert (result.statistic, result.n) == (1.5 + 3 + 4, 4)


@pytest.mark.parametrize(
    ("x", "status"), [([], "too_few_values"), ([1], "too_few_values"), ([2, 2, 2], "no_variation")]
)
def test_no_test(x, status):
    assert (compare(x, 2).status, compare(x, 2).pvalue, compare(x, 2).verdict) == (status, None, "neither")


def test_the_cleanup_level_of_the_chromium_data():
    result = cleanup_level(CHROMIUM, 100, fill=10)
    assert (result.level, result.n_removed) == (160, 3)
    assert result.ucls == pytest.approx([320.330, 122.181, 103.507, 87.013], abs=5e-4)


def test_cleanup_removes_ties_together_and_leaves_nondetects():
    result = cleanup_level(["<1", "<30", 2, 3, 4, 9, 9], 4, fill=1, method="km_t")
    assert (result.level, result.n_removed) == (4, 2)
    assert result.ucl == mean_ucl(["<1", "<30", 2, 3, 4, 1, 1], "km_t") and "could hide" in result.warnings[0]


def test_the_ends_of_a_cleanup():
    assert cleanup_level([1, 2, 3], 9).n_removed == 0
    assert cleanup_level([5, 6, 7], 1, fill=2).status == "not_reached"
    assert (cleanup_level([5, 6, 7], 2, fill=2).level, cleanup_level([5, 6, 7], 2, fill=2).n_removed) == (2, 3)
    assert "see the km_ methods" in cleanup_level(["<1", 2, 3], 1).reason


def test_several_groups_without_nondetects_get_kruskal_wallis():
    groups = np.split(X.round(), [5, 12])
    result, expected = background.compare_groups(*groups), stats.kruskal(*groups)
    assert (result.test, result.statistic, result.pvalue) == ("kruskal_wallis", *map(pytest.approx, expected))


def test_several_groups_with_one_limit_rank_its_nondetects_as_ties():
    groups = np.split(np.maximum(X, 2.5), [5, 12])
    result = background.compare_groups(*groups, nondetect=[group == 2.5 for group in groups])
    assert (result.test, result.statistic) == ("gehan", pytest.approx(stats.kruskal(*groups).statistic))


def test_several_limits_get_tarone_ware_in_any_order():
    groups = [[6.4, 10.9, 7, 14.3, 1.9, 10, 6.8, "<5"], ["<4", 1.5, "<2", 8.7, 5.1, "<5"], [3, "<4", 9, 2.2, 5.1]]
    two = background.compare(*groups[:2], test="tarone_ware")
    assert background.compare_groups(*groups[:2]).statistic == pytest.approx(two.statistic**2)
    result = background.compare_groups(*groups)
    assert (result.df, result.statistic) == (2, pytest.approx(background.compare_groups(*groups[::-1]).statistic))
    assert background.compare_groups(*groups[:2], ["<99"] * 4).df == 1


def test_several_groups_with_no_test():
    found = [background.compare_groups(*groups).status for groups in ([[1], [2, 3]], [["<1"] * 2] * 3, [[1, 1]] * 2)]
    assert found == ["too_few_values", "no_detects", "no_variation"]
