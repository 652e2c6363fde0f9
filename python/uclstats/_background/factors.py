"""What a background limit takes from the sample size and the levels alone."""

import functools
import math
from typing import NamedTuple

import numpy as np
import scipy
from scipy import special

from .records import OrderStatistics


class Factors(NamedTuple):
    """The multiples of the sd that are added to the mean of normal data."""

    utl: float
    upl: float
    usl: float
    upl_on_scale: float  # for the mean of future values on the model's scale
    percentile: float


@functools.lru_cache(maxsize=4096)
def normal_factors(n: int, coverage: float, level: float, n_future: int) -> Factors:
    alpha, root_n, z = 1 - level, math.sqrt(n), float(special.ndtri(coverage))
    t = _upper_t(alpha / n, n - 2)
    return Factors(
        utl=noncentral_t_quantile(level, n - 1, z * root_n) / root_n,
        upl=_upper_t(alpha / n_future, n - 1) * math.sqrt(1 + 1 / n),
        usl=(n - 1) / root_n * t / math.sqrt(n - 2 + t * t),
        upl_on_scale=_upper_t(alpha, n - 1) * math.sqrt(1 / n_future + 1 / n),
        percentile=z,
    )


def chebyshev_factor(n: int, level: float, n_future: int) -> float:
    return math.sqrt((n_future / (1 - level) - 1) * (1 + 1 / n))


def upl_rank(n: int, level: float, n_future: int) -> float:
    """Where, from 1 to n, the nonparametric UPL is interpolated."""
    return min(max((n + 1) * (1 - (1 - level) / n_future), 1), n)


@functools.lru_cache(maxsize=4096)
def order_statistics(n: int, coverage: float, level: float, n_future: int) -> OrderStatistics:
    """The UTL is the lowest value that reaches the level, else the largest."""
    confidences = special.bdtr(np.arange(n), n, coverage)  # that fewer than r values lie below the percentile
    rank = min(int(np.searchsorted(confidences, level - 1e-14)) + 1, n)
    # The share of the population below rank r is Beta(r, n + 1 - r), and this is its moment of order n_future.
    r = upl_rank(n, level, n_future)
    all_below = math.exp(special.betaln(r + n_future, n + 1 - r) - special.betaln(r, n + 1 - r))
    return OrderStatistics(rank, float(confidences[rank - 1]), all_below)


def fewest_for_nonparametric_utl(coverage: float, level: float) -> int:
    return math.ceil(math.log(1 - level) / math.log(coverage) - 1e-12)


def noncentral_t_quantile(level: float, df: float, shift: float) -> float:
    """From SciPy 1.16 this needs no scipy.stats, which is slow to load. Before it, nctdtrit has only seven digits."""
    if np.lib.NumpyVersion(scipy.__version__) >= "1.16.0":
        return float(special.nctdtrit(df, shift, level))
    from scipy import stats

    return float(stats.nct.ppf(level, df, shift))


def _upper_t(tail: float, df: int) -> float:
    return -float(special.stdtrit(df, tail))
