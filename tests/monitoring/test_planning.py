import itertools

import pytest
from scipy import stats

from uclstats.planning import sample_size


def binomial_power(n, null, true):
    critical = next(count for count in range(n + 2) if stats.binom.sf(count - 1, n, null) <= 0.05)
    return stats.binom.sf(critical - 1, n, true)


def fewest(is_enough):
    return next(filter(is_enough, itertools.count(2)))


@pytest.mark.parametrize("effect", [0.3, 1, 4])
def test_t_and_sign(effect):
    assert sample_size("t", effect=effect) == fewest(
        lambda n: stats.nct.sf(stats.t.ppf(0.95, n - 1), n - 1, effect * n**0.5) >= 0.9
    )
    assert sample_size("sign", effect=effect) == fewest(lambda n: binomial_power(n, 0.5, stats.norm.cdf(effect)) >= 0.9)


def test_a_proportion_in_either_direction():
    expected = fewest(lambda n: binomial_power(n, 0.1, 0.3) >= 0.9)
    assert sample_size("proportion", effect=0.2, proportion=0.1, alternative="greater") == expected == 33
    assert sample_size("proportion", effect=0.2, proportion=0.9) == expected


def test_a_tolerance_limit():
    assert sample_size("tolerance", coverage=0.9, rank=2) == fewest(lambda n: 0.9**n + n * 0.1 * 0.9 ** (n - 1) <= 0.05)


@pytest.mark.parametrize(
    ("test", "options", "cause"),
    [
        ("t", {}, "needs an effect"),
        ("proportion", {"effect": 0.2}, "outside 0 to 1"),
        ("interval", {"effect": 1e-4}, "more than"),
    ],
)
def test_refusals(test, options, cause):
    with pytest.raises(ValueError, match=cause):
        sample_size(test, **options)


def test_a_two_sided_tolerance_interval():
    least = next(n for n in range(2, 200) if 1 - n * 0.95 ** (n - 1) + (n - 1) * 0.95**n >= 0.95)
    assert sample_size("tolerance", alternative="two-sided") == least
