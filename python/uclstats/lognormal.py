"""Estimates of a lognormal mean and intervals for it: everything in EnvStats' `elnormAlt`.

Nondetects are refused; `uclstats.mean_ucl(x, "km_land")` takes them.
"""

import math
from dataclasses import dataclass
from typing import Literal

from . import _core
from ._base.frozen import Unpacked
from ._base.hints import Concentrations, Flags
from ._base.options import Alternative, NanPolicy, check_choice, check_count, check_level, interval_levels
from ._base.wording import percent
from ._compute.engine import Row
from ._compute.positive_sample import positive_sample
from ._input.arrays import as_sample, refuse_nondetects, warn
from ._results.analysis import LognormalFit
from ._results.method_doubts import doubts_about_upper_end
from ._results.shortfalls import OF_LOGNORMAL_INTERVAL

__all__ = ["Estimate", "Interval", "LognormalFit", "estimate", "mean_interval"]

# In the order of the core's enumerations.
_ESTIMATORS = ("mvue", "qmle", "mle", "mme", "mmue")
_INTERVALS = ("land", "zou", "cox", "normal_approx", "parkin")
_MOST_FOR_EXACT_RANKS = 20


@dataclass(frozen=True)
class Estimate:
    """The mean, sd and coefficient of variation by one method, from `n` values after `n_omitted` missing ones."""

    mean: float
    sd: float
    cv: float
    method: str
    n: int
    n_omitted: int


@dataclass(frozen=True)
class Interval(Unpacked[float]):
    """An interval for the mean, which unpacks as `low, high`; an open end is 0 or infinity.

    For Parkin's, `confidence_level` is the one reached. `caveat` says so if the method falls short of its level.
    """

    low: float
    high: float
    confidence_level: float
    method: str
    n: int
    n_omitted: int
    caveat: str = ""


def estimate(
    x: Concentrations, *, method: str = "mvue", nondetect: Flags = None, nan_policy: NanPolicy = "omit"
) -> Estimate:
    """Estimate the mean and sd.

    `method` is "mvue" (minimum-variance unbiased), "mle", "qmle" (the MLE with n - 1), "mme" (moments) or "mmue"
    (moments with n - 1).

    >>> fit = uclstats.lognormal.estimate(uclstats.datasets.load("chromium"))
    >>> round(fit.mean, 4), round(fit.cv, 6)
    (159.8552, 1.493994)
    """
    check_choice("method", method, _ESTIMATORS)
    sample, summary = _read(x, nondetect, nan_policy, "a lognormal estimate", 2)
    mean, sd, _ = sample.lognormal_estimate(_ESTIMATORS.index(method))
    if not math.isfinite(sd):
        raise ValueError(f"x cannot support {method}: the estimate is too large for a floating-point number")
    return Estimate(mean, sd, sd / mean, method, int(summary["n"]), int(summary["n_omitted"]))


def mean_interval(
    x: Concentrations,
    *,
    method: str = "land",
    estimator: str = "mvue",
    alternative: Alternative = "two-sided",
    confidence_level: float = 0.95,
    rank_method: Literal["exact", "normal_approx"] | None = None,
    ranks: tuple[int | None, int | None] | None = None,
    nondetect: Flags = None,
    nan_policy: NanPolicy = "omit",
) -> Interval:
    """A confidence interval for the mean.

    `method` is "land" (exact), "zou", "parkin" (order statistics), "cox" or "normal_approx". Only the last uses
    `estimator`, and its lower end stops at 0. `alternative="less"` asks for an upper limit alone, and
    "greater" for a lower one. An upper end below the sample's mean gets a DataWarning.

    Parkin's interval has two options. `rank_method` finds its ranks: "exact" takes the closest that reach the level,
    and "normal_approx" is the default for a two-sided interval from more than 20 values. Or `ranks` gives them, from 1
    for the smallest value, with None for an open end; they then settle the sides and the level.

    >>> interval = uclstats.lognormal.mean_interval(uclstats.datasets.load("chromium"), alternative="less")
    >>> interval.low, round(interval.high, 1)
    (0.0, 496.6)
    """
    check_choice("method", method, _INTERVALS)
    check_choice("estimator", estimator, _ESTIMATORS)
    if method != "parkin" and (ranks is not None or rank_method is not None):
        raise ValueError(f"ranks and rank_method are options of the parkin interval, not of {method}")
    level = check_level(confidence_level)
    end_level, has_low, has_high = interval_levels(level, alternative)
    sample, summary = _read(x, nondetect, nan_policy, f"the {method} interval", 3 if method == "land" else 2)

    def end(is_upper: bool) -> float:
        limit = sample.lognormal_limit(_INTERVALS.index(method), _ESTIMATORS.index(estimator), end_level, is_upper)
        if math.isnan(limit) and method == "normal_approx":
            raise ValueError(f"x cannot support normal_approx: at this sd of logs, {estimator} has no finite variance")
        if not math.isfinite(limit):
            raise ValueError(f"x cannot support the {method} interval: it is too large for a floating-point number")
        return max(0.0, limit)

    if ranks is not None:
        if rank_method is not None:
            raise ValueError("give ranks or rank_method, not both")
        low, high, reached = sample.parkin_between(*_checked_ranks(ranks, int(summary["n"]), alternative))
    elif method == "parkin":
        usual = "normal_approx" if has_low and has_high and summary["n"] > _MOST_FOR_EXACT_RANKS else "exact"
        chosen = check_choice("rank_method", usual if rank_method is None else rank_method, ("exact", "normal_approx"))
        low, high, reached = sample.parkin_interval(level, has_low, has_high, chosen == "normal_approx")
        if math.isnan(reached):
            raise ValueError(f"x cannot support the parkin interval: no ranks of so few values reach {percent(level)}")
        if reached < level:
            warn([f"The parkin interval reaches a confidence level of only {reached:.1%}."])
    else:
        low, high, reached = end(False) if has_low else 0.0, end(True) if has_high else math.inf, level
    warn(doubts_about_upper_end(high, end_level, summary))
    caveat = OF_LOGNORMAL_INTERVAL.get(method, "")
    return Interval(low, high, reached, method, int(summary["n"]), int(summary["n_omitted"]), caveat)


def _checked_ranks(ranks: tuple[int | None, int | None], n: int, alternative: str) -> tuple[int, int]:
    if not isinstance(ranks, tuple | list) or len(ranks) != 2 or ranks[0] is ranks[1] is None:
        raise TypeError(f"ranks must be a lower and an upper rank, one of which may be None; not {ranks!r}")
    low, high = ranks
    if (alternative == "less" and low is not None) or (alternative == "greater" and high is not None):
        raise ValueError(f"with alternative {alternative!r}, the rank of the open end must be None")
    low = 0 if low is None else check_count("the lower rank", low, 1, n)
    high = n + 1 if high is None else check_count("the upper rank", high, 1, n)
    if low >= high:
        raise ValueError(f"the lower rank must be below the upper one; not {ranks!r}")
    return low, high


def _read(
    x: Concentrations, nondetect: Flags, nan_policy: str, purpose: str, min_n: int
) -> tuple[_core.PositiveSample, Row]:
    data = as_sample(x, nondetect, nan_policy)
    refuse_nondetects(data, "uclstats.lognormal", 'Use uclstats.mean_ucl(x, "km_land") or uclstats.analyze.')
    warn(data.notes)
    return positive_sample(data, purpose, min_n)
