"""Two-sample rank statistics for data with nondetects. Each z is positive where the first sample is higher."""

import math

import numpy as np

from .._base.hints import Floats
from .measurements import Measurements


def gehan_scores(pooled: Measurements) -> Floats:
    """A value scores those surely below it less those surely above it."""
    values, detects, limits = pooled.values, pooled.detects, pooled.limits
    below = np.searchsorted(detects, values, "left") + np.searchsorted(limits, values, "right")
    above_detect = len(detects) - np.searchsorted(detects, values, "right")
    above_limit = len(detects) - np.searchsorted(detects, values, "left")
    return np.where(pooled.nondetect, -above_limit, below - above_detect).astype(np.float64)


def gehan_z(pooled: Measurements, n_first: int) -> float | None:
    """The variance is that of all permutations."""
    scores, n = gehan_scores(pooled), pooled.n
    variance = n_first * (n - n_first) / (n * (n - 1)) * float(scores @ scores)
    return float(scores[pooled.positions < n_first].sum()) / math.sqrt(variance) if variance else None


def tarone_ware_z(pooled: Measurements, n_first: int) -> float | None:
    """At each detected value, the first sample's excess of detects, weighted by the root of the values up to it."""
    is_first = pooled.positions < n_first
    levels, level_of, tied = np.unique(pooled.detects, return_inverse=True, return_counts=True)
    tied_first = np.bincount(level_of, is_first[~pooled.nondetect], len(levels))
    up_to = np.searchsorted(pooled.values, levels, "right")
    share = np.cumsum(is_first)[up_to - 1] / up_to
    variance = float(np.sum(share * (1 - share) * up_to * tied * (up_to - tied) / np.maximum(up_to - 1, 1)))
    return float(np.sqrt(up_to) @ (tied_first - tied * share)) / math.sqrt(variance) if variance else None


def mann_whitney_tails(u: int, m: int, n: int) -> tuple[float, float]:
    """The exact chances that U is at most and at least `u`, for untied samples of m and n.

    The orderings that give each U are the coefficients of the Gaussian binomial, built here a factor at a time.
    """
    ways = [1] + [0] * (m * n)
    for size in range(1, min(m, n) + 1):
        step = max(m, n) + size
        ways[step:] = [own - earlier for own, earlier in zip(ways[step:], ways, strict=False)]
        for at in range(size, len(ways)):
            ways[at] += ways[at - size]
    return sum(ways[: u + 1]) / sum(ways), sum(ways[u:]) / sum(ways)
