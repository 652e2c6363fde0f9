"""One data set against a level: each test's two tails, and the limits that go with it."""

import math
from collections.abc import Callable
from decimal import Decimal
from typing import NamedTuple

import numpy as np
from scipy import special

from .._background.measurements import Measurements, describe
from .._base.hints import Floats

MOST_FOR_SIGNED_RANK = 5000  # its limits need the mean of every pair
_MOST_FOR_EXACT, _MOST_TIED_FOR_EXACT = 50, 13  # as in SciPy


class Outcome(NamedTuple):
    """`below` is the p-value for the claim that the data are below the level, and `above` for the opposite one."""

    statistic: float
    below: float
    above: float
    estimate: float | None
    lcl: float
    ucl: float


def t_test(data: Measurements, level: float, confidence: float) -> Outcome:
    row, df = describe(data.values, ("mean", "sd")), data.n - 1
    mean, error = row["mean"], row["sd"] / math.sqrt(data.n)
    t, margin = (mean - level) / error, float(special.stdtrit(df, confidence)) * error
    return Outcome(t, float(special.stdtr(df, t)), float(special.stdtr(df, -t)), mean, mean - margin, mean + margin)


def counts_above(data: Measurements, level: float) -> tuple[int, int]:
    """The fewest and the most values that can be above the level. They differ by the detection limits above it."""
    return int(np.count_nonzero(data.detects > level)), int(np.count_nonzero(data.values > level))


def _binomial_tails(fewest: int, most: int, n: int, share: float) -> tuple[float, float]:
    """A nondetect that could be on either side counts against each claim."""
    return float(special.bdtr(most, n, share)), float(special.bdtrc(fewest - 1, n, share)) if fewest else 1.0


def sign_test(data: Measurements, level: float, confidence: float) -> Outcome:
    fewest, most = counts_above(data, level)
    lowest = np.sort(np.where(data.nondetect, -np.inf, data.values))
    outside = int(np.searchsorted(special.bdtr(np.arange(data.n + 1), data.n, 0.5), 1 - confidence, "right"))
    median = float(np.median(data.values)) if np.median(data.values) == np.median(lowest) else None
    ends = _ends(lowest, data.values, outside)
    return Outcome(fewest, *_binomial_tails(fewest, most, data.n, 0.5), median, *ends)


def _ends(low: Floats, high: Floats, outside: int) -> tuple[float, float]:
    """The values of that rank from each end. Too few values bound nothing."""
    return (float(low[outside - 1]), float(high[-outside])) if outside > 0 else (-math.inf, math.inf)


def proportion_test(data: Measurements, level: float, confidence: float, share: float) -> Outcome:
    """The limits are Clopper and Pearson's."""
    (fewest, most), n = counts_above(data, level), data.n
    lcl = float(special.betaincinv(fewest, n - fewest + 1, 1 - confidence)) if fewest else 0.0
    ucl = float(special.betaincinv(most + 1, n - most, confidence)) if most < n else 1.0
    return Outcome(fewest, *_binomial_tails(fewest, most, n, share), fewest / n if fewest == most else None, lcl, ucl)


def signed_rank_test(data: Measurements, level: float, confidence: float, method: str) -> Outcome:
    # In decimal, so that values equally far to either side of the level tie.
    distances = np.array([float(abs(Decimal(repr(value)) - Decimal(repr(level)))) for value in data.values.tolist()])
    _, tie, sizes = np.unique(distances, return_inverse=True, return_counts=True)
    ranks, n = (np.cumsum(sizes) - (sizes - 1) / 2)[tie], data.n
    is_exact = method == "exact" or (
        method == "auto" and n <= (_MOST_FOR_EXACT if sizes.max() == 1 else _MOST_TIED_FOR_EXACT)
    )
    at_most, total = _signed_rank_cdf(ranks, is_exact), n * (n + 1) / 2
    statistic = float(ranks[data.values > level].sum())
    halves = data.values / 2
    means = np.sort(np.concatenate([halves[at] + halves[at:] for at in range(n)]))
    outside = int(np.searchsorted(at_most(np.arange(total + 1)), 1 - confidence, "right"))
    below, above = at_most(np.array([statistic, total - statistic])).tolist()
    return Outcome(statistic, below, above, float(np.median(means)), *_ends(means, means, outside))


def _signed_rank_cdf(ranks: Floats, is_exact: bool) -> Callable[[Floats], Floats]:
    """Of the sum of the ranks that come up positive, each by the toss of a coin."""
    if not is_exact:
        return lambda sums: special.ndtr((sums + 0.5 - ranks.sum() / 2) / math.sqrt(ranks @ ranks / 4))
    chances = np.zeros(int(2 * ranks.sum()) + 1)
    chances[0] = 1
    for doubled in (2 * ranks).astype(int).tolist():
        chances[doubled:] += chances[:-doubled].copy()
        chances /= 2
    return lambda sums: np.minimum(np.cumsum(chances), 1)[(2 * sums).astype(int)]
