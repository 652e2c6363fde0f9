"""Estimates from data with nondetects: regression on order statistics, maximum likelihood and Kaplan-Meier quantiles.

Each function takes nondetects as text such as "<0.5", as limits flagged by `nondetect`, or as a
`scipy.stats.CensoredData`. Data without nondetects are fine too.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, overload

import numpy as np

from . import _core
from ._base.frozen import FrozenDict
from ._base.hints import Concentrations, Flags, Floats
from ._base.options import Alternative, NanPolicy, Options, check_choice, check_probability, interval_levels
from ._base.wording import counted, number
from ._compute.engine import Row, evaluate_row
from ._compute.methods import unmet_need
from ._input.arrays import Data, as_sample, warn
from ._results.method_doubts import doubts_about_upper_end
from ._results.shortfalls import LARGE_SAMPLE

__all__ = ["Fit", "Imputation", "Interval", "fit", "quantile", "ros"]

# In the order of the core's enumeration.
_PARAMETERS = {"normal": ("mean", "sd"), "lognormal": ("mean_log", "sd_log"), "gamma": ("shape", "scale")}
_FIELDS = ("n", "n_detects", "n_omitted", "minimum", "maximum", "lowest_limit", "mean", "km_mean")

# A step of the Kaplan-Meier curve that is this near to p, relatively, misses it by rounding alone.
_STEP_TOLERANCE = 1e-13


@dataclass(frozen=True, eq=False)
class Imputation:
    """The data with each nondetect replaced by its prediction, and their mean and sd (with n - 1).

    `values` is in the order of the input, and NaN where that had no value. `n_above_limit` counts the predictions that
    exceed their own detection limit, and `n_floored` the gamma ones that were raised to the floor.

    >>> result = uclstats.censored.ros([3, "<2", None, 5, 9], "lognormal")
    >>> result.values.round(2).tolist(), result.n, result.n_omitted
    ([3.0, 1.06, nan, 5.0, 9.0], 4, 1)
    """

    values: Floats
    mean: float
    sd: float
    distribution: str
    n: int
    n_detects: int
    n_omitted: int
    n_above_limit: int
    n_floored: int


class Interval(NamedTuple):
    """An interval for the mean. An open end is infinite, or 0 for the lognormal and the gamma.

    >>> low, high = uclstats.censored.fit(["<2", 3, 5, 9], "normal").mean_interval(alternative="less")
    >>> low, round(high, 2)
    (-inf, 7.61)
    """

    low: float
    high: float

    @property
    def caveat(self) -> str:
        """Why the interval may cover less often than it says."""
        return LARGE_SAMPLE


@dataclass(frozen=True)
class Fit:
    """The mean and sd of the distribution of greatest likelihood, and its `parameters` by name.

    >>> fitted = uclstats.censored.fit(["<2", 3, 5, 9], "gamma")
    >>> {name: round(value, 3) for name, value in fitted.parameters.items()}
    {'shape': 2.018, 'scale': 2.259}
    """

    mean: float
    sd: float
    parameters: Mapping[str, float]
    distribution: str
    n: int
    n_detects: int
    n_omitted: int
    _data: Data = field(repr=False, compare=False)

    def mean_interval(self, *, confidence_level: float = 0.95, alternative: Alternative = "two-sided") -> Interval:
        """The profile-likelihood interval for the mean. `alternative="less"` asks for an upper limit alone.

        It rests on the distribution and on large-sample theory: with few detects it covers less often than it says.
        An upper end below the sample's mean (with nondetects, Kaplan-Meier's) gets a DataWarning.

        >>> fitted = uclstats.censored.fit(["<2", "<2", 3, "<4", 4, 5, 7, 9, 12, 15], "gamma")
        >>> round(fitted.mean_interval(alternative="less").high, 3)
        10.041
        """
        level, has_low, has_high = interval_levels(confidence_level, alternative)
        sides = [-1.0] * has_low + [1.0] * has_high
        *_, ends = _core.censored_fit(self._data.values, self._data.nondetect, _index(self.distribution), sides, level)
        _check_finite(ends, f"the {self.distribution} profile-likelihood interval", "its limit")
        if has_high:
            warn(doubts_about_upper_end(ends[-1], level, evaluate_row(self._data, _FIELDS, Options())))
        lowest = -math.inf if self.distribution == "normal" else 0.0
        return Interval(ends[0] if has_low else lowest, ends[-1] if has_high else math.inf)


def ros(x: Concentrations, distribution: str, *, nondetect: Flags = None, nan_policy: NanPolicy = "omit") -> Imputation:
    """Impute the nondetects by regression on order statistics, under a "normal", "lognormal" or "gamma" distribution.

    The detects are regressed on the distribution's quantiles at Helsel and Cohn's plotting positions. Nondetects that
    share a limit get ascending predictions in the order given; a prediction stands for the group, not for its row. It
    is not capped at its limit, and a normal one may be negative. A gamma one is at least 1% of the smallest detect or
    limit.

    >>> result = uclstats.censored.ros(["<2", "<2", 3, "<4", 4, 5, 7, 9, 12, 15], "lognormal")
    >>> round(result.mean, 4), round(result.sd, 4)
    (6.0058, 4.6804)
    """
    family, purpose = _index(distribution), f"{distribution} ROS"
    data, summary = _read(x, nondetect, nan_policy)
    if need := unmet_need(summary, 2, needs_positive=distribution != "normal"):
        raise ValueError(f"x cannot support {purpose}: {need}")
    predictions, mean, sd, n_floored = _core.ros(data.values, data.nondetect, family)
    _check_finite((mean, sd), purpose, "a prediction or their sd")
    values = data.values.astype(np.float64)
    rows = np.flatnonzero(() if data.nondetect is None else data.nondetect)
    rows = rows[np.argsort(values[rows], kind="stable")]
    n_above_limit = int(np.count_nonzero(predictions > values[rows]))
    values[rows] = predictions
    return Imputation(values, mean, sd, distribution, *_counts(summary), n_above_limit, n_floored)


def fit(x: Concentrations, distribution: str, *, nondetect: Flags = None, nan_policy: NanPolicy = "omit") -> Fit:
    """Fit a "normal", "lognormal" or "gamma" distribution by maximum likelihood, with no correction for bias.

    A nondetect counts as the probability of lying below its limit. The normal puts some of that below 0, so on skewed
    data its mean can be negative.

    >>> fitted = uclstats.censored.fit(["<2", "<2", 3, "<4", 4, 5, 7, 9, 12, 15], "lognormal")
    >>> round(fitted.mean, 3), round(fitted.mean_interval(alternative="less").high, 2)
    (6.354, 15.12)
    """
    family, purpose = _index(distribution), f"a {distribution} fit"
    data, summary = _read(x, nondetect, nan_policy)
    has_spread = summary["lowest_limit"] < summary["minimum"]  # even if the detects are equal
    if need := unmet_need(summary, 2, needs_positive=distribution != "normal", needs_variation=not has_spread):
        raise ValueError(f"x cannot support {purpose}: {need}")
    mean, sd, parameters, _ = _core.censored_fit(data.values, data.nondetect, family, [], 0.5)
    _check_finite((mean, sd, *parameters), purpose, "its mean or sd")
    kept = Data(data.values.copy(), None if data.nondetect is None else data.nondetect.copy())
    named = FrozenDict(zip(_PARAMETERS[distribution], parameters, strict=True))
    return Fit(mean, sd, named, distribution, *_counts(summary), kept)


@overload
def quantile(x: Concentrations, p: float, *, nondetect: Flags = None, nan_policy: NanPolicy = "omit") -> float: ...
@overload
def quantile(
    x: Concentrations, p: Sequence[float] | Floats, *, nondetect: Flags = None, nan_policy: NanPolicy = "omit"
) -> Floats: ...
def quantile(
    x: Concentrations, p: float | Sequence[float] | Floats, *, nondetect: Flags = None, nan_policy: NanPolicy = "omit"
) -> float | Floats:
    """The Kaplan-Meier quantile: the smallest detect at which the estimated distribution function reaches `p`.

    `p` is a probability, or an array of them. Where the quantile lies below the lowest detection limit, the result is
    that limit, which is then only an upper bound, and a DataWarning says so. Without nondetects this is NumPy's
    quantile with `method="inverted_cdf"`.

    >>> uclstats.censored.quantile(["<1", "<1", 2, 3, 5, 8], [0.5, 0.9]).tolist()
    [2.0, 8.0]
    """
    given = np.asarray(p, dtype=object)
    probabilities = np.array([check_probability("p", each) for each in given.flat])
    data, summary = _read(x, nondetect, nan_policy)
    if not summary["n_detects"]:
        raise ValueError(f"x cannot support a quantile: it has no detects among {counted(int(summary['n']), 'value')}")
    detects, cumulative = _core.kaplan_meier_steps(data.values, data.nondetect)
    steps = np.searchsorted(cumulative, probabilities * (1 - _STEP_TOLERANCE))
    if not steps.all():
        bound, low = number(summary["lowest_limit"]), probabilities[steps == 0]
        which = f"The {low[0]:g} quantile lies" if len(low) == 1 else f"The quantiles up to {low.max():g} lie"
        warn([f"{which} below the lowest detection limit, {bound}. That limit is given, and is only an upper bound."])
    quantiles = np.concatenate([[summary["lowest_limit"]], detects])[steps]
    return quantiles.reshape(given.shape) if given.ndim else float(quantiles[0])


def _index(distribution: str) -> int:
    return list(_PARAMETERS).index(check_choice("distribution", distribution, _PARAMETERS))


def _read(x: Concentrations, nondetect: Flags, nan_policy: str) -> tuple[Data, Row]:
    data = as_sample(x, nondetect, nan_policy)
    warn(data.notes)
    return data, evaluate_row(data, _FIELDS, Options())


def _counts(summary: Row) -> tuple[int, int, int]:
    return int(summary["n"]), int(summary["n_detects"]), int(summary["n_omitted"])


def _check_finite(results: Sequence[float], purpose: str, subject: str) -> None:
    if any(map(math.isnan, results)):
        raise ValueError(f"x cannot support {purpose}: its numerical solution did not converge")
    if any(map(math.isinf, results)):
        raise ValueError(f"x cannot support {purpose}: {subject} is too large for a floating-point number")
