"""Fiducial confidence and prediction limits for a gamma distribution, with any number of detection limits.

The methods are those of Krishnamoorthy and Wang (2016), which treat the cube roots of the data as normal.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from . import _core
from ._base.frozen import Unpacked
from ._base.hints import Concentrations, Flags
from ._base.options import (
    MOST_DRAWS,
    Alternative,
    NanPolicy,
    Options,
    Rng,
    check_choice,
    check_count,
    check_level,
    check_positive,
    check_probability,
    check_seed,
    check_workers,
    interval_levels,
)
from ._compute.engine import evaluate_row
from ._compute.positive_sample import positive_sample
from ._input.arrays import Data, as_sample, warn
from ._results.method_doubts import doubts_about, doubts_about_upper_end

__all__ = ["Fit", "Interval", "Limit", "MeanTest", "fit"]

_MOST_FUTURE_VALUES = 1_000_000_000
_MOST_LOCATIONS = 10_000


class Limit(float):
    """A float that also has `mc_error`, its Monte Carlo standard error; that is 0 for a closed form."""

    mc_error: float

    def __new__(cls, value: float, mc_error: float = 0.0) -> "Limit":
        limit = super().__new__(cls, value)
        limit.mc_error = mc_error
        return limit


@dataclass(frozen=True)
class Interval(Unpacked[Limit]):
    """An interval whose ends are each a `Limit`, and which unpacks as `low, high`; an open end is 0 or infinity."""

    low: Limit
    high: Limit
    confidence_level: float


class MeanTest(NamedTuple):
    """A test of the mean: its p-value, and the Monte Carlo standard error of that."""

    pvalue: float
    mc_error: float


def fit(
    x: Concentrations,
    *,
    nondetect: Flags = None,
    n_draws: int = 100_000,
    rng: Rng = 0,
    nan_policy: NanPolicy = "omit",
    workers: int | None = None,
) -> "Fit":
    """Fit the cube roots and make one set of draws, which serves every limit. It needs two different positive detects.

    Data outside the paper's range, a shape below 0.5 or over 70% nondetects, get a DataWarning, which the result
    keeps in `warnings`.

    >>> fit = uclstats.fiducial.fit(uclstats.datasets.load("vinyl_chloride_censored"))
    >>> round(fit.mu, 4), round(fit.sigma, 4), fit.n - fit.n_detects
    (1.0736, 0.433, 9)
    """
    n_draws = check_count("n_draws", n_draws, 2, MOST_DRAWS)
    data = as_sample(x, nondetect, nan_policy)
    flags = None if data.nondetect is None else data.nondetect.copy()
    result = Fit(Data(data.values.copy(), flags, data.tally), n_draws, check_seed(rng), check_workers(workers))
    warn(result.warnings)
    return result


class Fit:
    """The draws that `fit` makes.

    `mu` and `sigma` are the mean and sd of the cube roots, or with nondetects their maximum-likelihood estimates, and
    `shape` is the gamma shape that goes with them. `n_redrawn` counts the simulated samples that had fewer than two
    detects and were drawn again. It also has `n`, `n_detects`, `n_omitted`, `n_draws`, `seed` and `warnings`.
    """

    def __init__(self, data: Data, n_draws: int, seed: int, workers: int) -> None:
        sample, summary = positive_sample(data, "fiducial limits")
        self._data, self._workers, self._mean = data, workers, summary["mean"]
        self._draws = _core.Fiducial(sample, n_draws, seed, workers)
        self.n, self.n_detects, self.n_omitted = (int(summary[name]) for name in ("n", "n_detects", "n_omitted"))
        self.mu, self.sigma, self.shape = self._draws.mu, self._draws.sigma, self._draws.shape
        self.n_draws, self.n_redrawn, self.seed = n_draws, self._draws.n_redrawn, seed
        row = summary | {"fiducial_shape": self.shape, "fiducial_censored_share": self._draws.censored_share}
        self.warnings = tuple(map(str, (*data.notes, *doubts_about("gamma_fiducial", row))))

    def __reduce__(self) -> tuple[Any, ...]:
        return Fit, (self._data, self.n_draws, self.seed, self._workers)

    def __repr__(self) -> str:
        names = ("n", "n_detects", "mu", "sigma", "shape", "n_draws", "seed", "warnings")
        return f"Fit({', '.join(f'{name}={getattr(self, name)!r}' for name in names)})"

    def mean_interval(self, *, confidence_level: float = 0.95, alternative: Alternative = "two-sided") -> Interval:
        """An interval for the mean. `alternative="less"` asks for an upper limit alone, "greater" for a lower one.

        >>> fit = uclstats.fiducial.fit(uclstats.datasets.load("alkalinity"))
        >>> upper = fit.mean_interval(alternative="less").high
        >>> round(upper), round(upper.mc_error, 2)
        (65, 0.03)
        """
        interval = _interval(self._draws.means, confidence_level, alternative)
        means = evaluate_row(self._data, ("n", "n_detects", "mean", "km_mean"), Options())
        warn(doubts_about_upper_end(interval.high, interval_levels(confidence_level, alternative)[0], means))
        return interval

    def mean_test(self, mean: float, *, alternative: Alternative = "less") -> MeanTest:
        """The paper's fiducial test of whether the true mean is below `mean`, above it ("greater") or either.

        It rejects where `mean` is outside the matching `mean_interval`. One draw is added on the side of `mean`, so
        the p-value is never 0.

        >>> round(uclstats.fiducial.fit(uclstats.datasets.load("alkalinity")).mean_test(65.12).pvalue, 2)
        0.05
        """
        _, has_low, has_high = interval_levels(0.95, alternative)
        n_below, n_not_above = self._draws.count_means(check_positive("mean", mean))
        counts = [n_not_above] * has_low + [self.n_draws - n_below] * has_high
        tail = (min(counts) + 1) / (self.n_draws + 1)
        return MeanTest(min(1.0, len(counts) * tail), len(counts) * math.sqrt(tail * (1 - tail) / self.n_draws))

    def shape_interval(self, *, confidence_level: float = 0.95, alternative: Alternative = "two-sided") -> Interval:
        """An interval for the shape.

        >>> interval = uclstats.fiducial.fit(uclstats.datasets.load("alkalinity")).shape_interval(confidence_level=0.9)
        >>> round(interval.low, 1), round(interval.high, 1)
        (5.4, 13.5)
        """
        return _interval(self._draws.shapes, confidence_level, alternative)

    def scale_interval(self, *, confidence_level: float = 0.95, alternative: Alternative = "two-sided") -> Interval:
        """An interval for the scale.

        >>> interval = uclstats.fiducial.fit(uclstats.datasets.load("alkalinity")).scale_interval(confidence_level=0.9)
        >>> round(interval.low, 1), round(interval.high, 1)
        (4.3, 11.0)
        """
        return _interval(self._draws.scales, confidence_level, alternative)

    def quantile_ucl(
        self, p: float, *, confidence_level: float = 0.95, method: Literal["draws", "closed_form"] = "draws"
    ) -> Limit:
        """The upper confidence limit of the p quantile. "closed_form" is the paper's equation 2, for full data.

        >>> fit = uclstats.fiducial.fit(uclstats.datasets.load("alkalinity"))
        >>> round(fit.quantile_ucl(0.9, method="closed_form"), 1)
        97.7
        """
        p, level = check_probability("p", p), check_level(confidence_level)
        if not self._wants_closed_form(method):
            return _limit(*self._draws.percentiles([level], p)[0])
        from scipy import special, stats

        t = stats.nct.ppf(level, self.n - 1, special.ndtri(p) * math.sqrt(self.n))
        return _cubed(self.mu + t * self.sigma / math.sqrt(self.n))

    def future_mean_upl(
        self, m: int, *, confidence_level: float = 0.95, method: Literal["draws", "closed_form"] = "draws"
    ) -> Limit:
        """The upper prediction limit for the mean of m future values.

        "closed_form" is the paper's equation 10, for full data; its authors trust it for m up to 3n. A level below
        0.5 gives a lower limit.

        >>> fit = uclstats.fiducial.fit(uclstats.datasets.load("alkalinity"))
        >>> round(fit.future_mean_upl(10)), round(fit.future_mean_upl(10, method="closed_form"), 1)
        (71, 71.2)
        """
        m, level = check_count("m", m, 1, _MOST_FUTURE_VALUES), check_level(confidence_level)
        if not self._wants_closed_form(method):
            return _limit(*self._draws.future_means([level], m)[0])
        from scipy import special

        margin = special.stdtrit(self.n - 1, level) * self.sigma * math.sqrt(1 / self.n + 1 / m)
        return _cubed(self._mean ** (1 / 3) + margin)

    def future_mean_interval(
        self,
        m: int,
        *,
        confidence_level: float = 0.95,
        alternative: Alternative = "two-sided",
        method: Literal["draws", "closed_form"] = "draws",
    ) -> Interval:
        """The prediction interval for the mean of m future values. Its ends are those of `future_mean_upl`.

        >>> fit = uclstats.fiducial.fit(uclstats.datasets.load("alkalinity"))
        >>> low, high = fit.future_mean_interval(10, confidence_level=0.9, method="closed_form")
        >>> round(low, 1), round(high, 1)
        (46.8, 71.2)
        """

        def ends(levels: Sequence[float]) -> list[tuple[float, float]]:
            limits = [self.future_mean_upl(m, confidence_level=level, method=method) for level in levels]
            return [(limit, limit.mc_error) for limit in limits]

        return _interval(ends, confidence_level, alternative)

    def simultaneous_upl(self, *, at_least: int, of: int, locations: int = 1, confidence_level: float = 0.95) -> Limit:
        """The limit that at least `at_least` of `of` future values stay below at each of `locations` locations.

        >>> fit = uclstats.fiducial.fit(uclstats.datasets.load("vinyl_chloride"))
        >>> round(fit.simultaneous_upl(at_least=1, of=2, locations=10), 1)
        5.2
        """
        of = check_count("of", of, 1, _MOST_FUTURE_VALUES)
        at_least, locations = (
            check_count("at_least", at_least, 1, of),
            check_count("locations", locations, 1, _MOST_LOCATIONS),
        )
        return _limit(*self._draws.future_order_statistics([check_level(confidence_level)], at_least, of, locations)[0])

    def _wants_closed_form(self, method: str) -> bool:
        if check_choice("method", method, ("draws", "closed_form")) == "closed_form" and self.n_detects < self.n:
            raise ValueError("method 'closed_form' is for data without nondetects; use 'draws'")
        return method == "closed_form"


def _limit(value: float, mc_error: float = 0.0) -> Limit:
    if not math.isfinite(value):
        raise ValueError("the limit is too large for a floating-point number")
    return Limit(value, mc_error)


def _cubed(root: Any) -> Limit:
    root = max(float(root), 0.0)
    return _limit(root * root * root)


def _interval(
    quantiles: Callable[[Sequence[float]], list[tuple[float, float]]], confidence_level: float, alternative: str
) -> Interval:
    level, has_low, has_high = interval_levels(confidence_level, alternative)
    ends = quantiles([1 - level] * has_low + [level] * has_high)
    low, high = _limit(*ends[0]) if has_low else Limit(0.0), _limit(*ends[-1]) if has_high else Limit(math.inf)
    return Interval(low, high, float(confidence_level))
