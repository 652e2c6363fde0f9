"""How many samples are enough?"""

import math
from collections.abc import Callable
from typing import Literal

import numpy as np
from numpy.typing import NDArray
from scipy import special, stats

from ._base.hints import Floats
from ._base.options import Alternative, check_choice, check_count, check_finite, check_probability

__all__ = ["sample_size"]

MOST_SAMPLES = 1_000_000
_TESTS = ("t", "two_sample_t", "sign", "signed_rank", "proportion", "interval", "tolerance")
_LEAST_EFFICIENCY = 0.864  # of the signed-rank test beside t, for any symmetric data (Hodges and Lehmann, 1956)

Sizes = NDArray[np.int64]


def sample_size(
    test: Literal["t", "two_sample_t", "sign", "signed_rank", "proportion", "interval", "tolerance"],
    *,
    effect: float | None = None,
    alpha: float = 0.05,
    power: float = 0.9,
    alternative: Alternative = "less",
    proportion: float = 0.05,
    coverage: float = 0.95,
    rank: int = 1,
) -> int:
    """The fewest samples with which a test at level `alpha` finds an `effect` with the chance `power`.

    The size is exact, from the noncentral t or the binomial. Only that of "signed_rank" is a bound: t's over 0.864.
    The power of a test of counts is jagged, so a size just above the fewest may fall a little short.

    Parameters
    ----------
    test
        One of `standards.compare`; "two_sample_t", whose size is each side's; "interval", for a t limit within `effect`
        sds of the mean; or "tolerance", for the value of that `rank` from the top to be above the share `coverage` of
        the population with confidence 1 - `alpha`. With "two-sided", the values of that rank from both ends enclose it.
    effect
        How far the truth is from the level, in sds; for the sign test, of normal data. For "proportion", how far the
        true share is from `proportion`.
    alternative
        "less" if the truth is taken to be below, and "greater" or "two-sided" if above.

    Examples
    --------
    >>> uclstats.planning.sample_size("t", effect=0.5, alpha=0.05, power=0.9)
    36
    >>> uclstats.planning.sample_size("tolerance", coverage=0.95)
    59
    """
    check_choice("test", test, _TESTS)
    sides = 1 + (check_choice("alternative", alternative, ("two-sided", "less", "greater")) == "two-sided")
    alpha, power = check_probability("alpha", alpha), check_probability("power", power)
    if test == "tolerance":
        coverage, rank = check_probability("coverage", coverage), check_count("rank", rank, 1, MOST_SAMPLES)
        return _fewest(lambda n: special.bdtr(n - sides * rank, n, coverage) >= 1 - alpha - 1e-14, sides * rank)
    if effect is None or not (size := abs(check_finite("effect", effect))):
        raise ValueError(f"the size for {test} needs an effect other than 0: the difference that matters")
    if test == "interval":
        return _fewest(lambda n: special.stdtrit(n - 1, 1 - alpha / sides) <= size * np.sqrt(n), 2)
    if test == "sign":
        return _fewest(lambda n: _binomial_power(n, 0.5, float(special.ndtr(size)), alpha, sides) >= power, 1)
    if test == "proportion":
        null = check_probability("proportion", proportion)
        if not -1e-12 <= (true := null + (-size if alternative == "less" else size)) <= 1 + 1e-12:
            raise ValueError(f"with alternative {alternative!r}, effect takes the share to {true:g}, outside 0 to 1")
        return _fewest(lambda n: _binomial_power(n, null, min(max(true, 0), 1), alpha, sides) >= power, 1)
    for_t = _fewest(lambda n: _t_power(n, 1 + (test == "two_sample_t"), size, alpha, sides) >= power, 2)
    if test == "signed_rank":  # with fewer, not even all on one side would be significant
        return max(math.ceil(for_t / _LEAST_EFFICIENCY), math.ceil(-math.log2(alpha / sides)) + 1)
    return for_t


def _fewest(is_enough: Callable[[Sizes], NDArray[np.bool_]], start: int) -> int:
    while start <= MOST_SAMPLES:
        sizes = np.arange(start, min(2 * start + 32, MOST_SAMPLES + 1))
        if (enough := is_enough(sizes)).any():
            return int(sizes[enough.argmax()])
        start = int(sizes[-1]) + 1
    raise ValueError(f"that would take more than {MOST_SAMPLES:,} samples")


def _t_power(n: Sizes, n_samples: int, effect: float, alpha: float, sides: int) -> Floats:
    df, shift = n_samples * (n - 1), effect * np.sqrt(n / n_samples)
    critical = -special.stdtrit(df, alpha / sides)
    far_side = np.nan_to_num(stats.nct.cdf(-critical, df, shift)) if sides == 2 else 0  # NaN where it underflows
    return np.asarray(stats.nct.sf(critical, df, shift) + far_side)


def _binomial_power(n: Sizes, null: float, true: float, alpha: float, sides: int) -> Floats:
    if true < null:
        null, true = 1 - null, 1 - true
    power = stats.binom.sf(stats.binom.isf(alpha / sides, n, null), n, true)
    far_side = stats.binom.sf(stats.binom.isf(alpha / 2, n, 1 - null), n, 1 - true) if sides == 2 else 0
    return np.asarray(power + far_side)
