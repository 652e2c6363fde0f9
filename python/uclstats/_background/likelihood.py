"""Limits of normal data that hold their level with nondetects too, from the maximum-likelihood fit.

The observed information says how many values the fitted mean and sd are each worth, and how their errors go together.
The mean less that shared part is nearly independent of the sd, so the noncentral t of full data applies to the pair.
Without nondetects these are the exact limits.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from .. import _core
from .._base.hints import Floats, Mask
from .factors import noncentral_t_quantile

_NORMAL = 0  # in the core's enumeration of families
_SD_SCORES = np.linspace(-6, 6, 97)  # equal steps in a normal score, on which the sum converges quickly
_SD_NODES, _SD_WEIGHTS = special.ndtr(_SD_SCORES), np.exp(-(_SD_SCORES**2) / 2)


class Estimate(NamedTuple):
    """The sd is `spread` with `df` degrees of freedom. The mean is `centre + slope * sd`, as from `n` values."""

    centre: float
    slope: float
    n: float
    spread: float
    df: float

    def tolerance_limit(self, coverage: float, level: float) -> float:
        return self._limit(math.sqrt(1 / self.n), float(special.ndtri(coverage)), level)

    def prediction_limit(self, level: float, n_averaged: int = 1) -> float:
        return self._limit(math.sqrt(1 / n_averaged + 1 / self.n), 0, level)

    def _limit(self, error: float, z: float, level: float) -> float:
        return self.centre + self.spread * error * noncentral_t_quantile(level, self.df, (z + self.slope) / error)

    def log_mean_prediction_limit(self, level: float, n_averaged: int) -> float:
        """For logs: the log of the limit for the arithmetic mean of future values.

        That mean is taken as the lognormal of the same two moments, and averaged over the unknown sd.
        """
        from scipy import optimize  # slow to load, and seldom needed

        sd = self.spread * np.sqrt(self.df / special.chdtri(self.df, _SD_NODES))
        variance = sd**2 + np.log1p((1 - 1 / n_averaged) * np.expm1(-(sd**2)))
        centres = self.centre + self.slope * sd + (sd**2 - variance) / 2
        errors = np.sqrt(variance + sd**2 / self.n)

        def excess(limit: float) -> float:
            return float(np.average(special.ndtr((limit - centres) / errors), weights=_SD_WEIGHTS)) - level

        low, high = (centres - 9 * errors).min(), (centres + 9 * errors).max()
        return float(optimize.brentq(excess, low, high, maxiter=500)) if excess(low) < 0 < excess(high) else math.nan


def of_moments(mean: float, sd: float, n: int) -> Estimate:
    return Estimate(mean, 0, n, sd, n - 1)


def of_likelihood(values: Floats, nondetect: Mask) -> Estimate | None:
    mean, sd, *_ = _core.censored_fit(values, nondetect, _NORMAL, [], 0.5)
    if not 0 < sd < math.inf:
        return None
    of_mean, shared, of_sd = _information((values - mean) / sd, nondetect)
    slope = -shared / of_mean
    df = (of_sd + slope * shared) / 2 - 1
    return Estimate(mean - slope * sd, slope, of_mean, sd * math.sqrt(1 + 1 / df), df) if df > 0 else None


def _information(scores: Floats, nondetect: Mask) -> tuple[float, float, float]:
    """Minus the log-likelihood's second derivatives in the mean, in both, and in the sd; all times the variance."""
    x, z = scores[~nondetect], scores[nondetect]
    hazard = math.sqrt(2 / math.pi) / special.erfcx(-z / math.sqrt(2))
    weight = hazard * (z + hazard)
    return (
        len(x) + float(weight.sum()),
        float(2 * x.sum() + np.sum(z * weight - hazard)),
        float(3 * x @ x - len(x) + z @ (z * weight - 2 * hazard)),
    )
