"""Trends in time: the Mann-Kendall test and the Theil-Sen slope. A nondetect is never replaced by a number."""

from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._base.hints import Concentrations, Flags, Groups
from ._base.options import Alternative, NanPolicy, check_choice, check_count, check_workers
from ._base.wording import Note, counted
from ._input.arrays import as_arrays, check_reading, check_same_labels, read_arrays, warn
from ._input.times import as_times
from ._monitoring.trends import MOST_FOR_EXACT, Series, Trend, all_trends, one_trend, trend_columns

__all__ = ["Trend", "mann_kendall"]


def mann_kendall(
    x: Concentrations,
    time: ArrayLike,
    *,
    alternative: Alternative = "two-sided",
    season: Groups | None = None,
    nondetect: Flags = None,
    confidence_level: float = 0.95,
    method: Literal["auto", "exact", "asymptotic"] = "auto",
    axis: int = 0,
    nan_policy: NanPolicy = "omit",
    workers: int | None = None,
) -> Trend:
    """Test for a trend, and estimate its slope (Mann 1945; Sen 1968; Hirsch, Slack and Smith 1982).

    Two results count as a rise or a fall only if their order is certain, so a detection limit that falls over the
    years is no trend. The test takes the results to be independent of one another.

    Parameters
    ----------
    x
        One series, or a matrix of many that run along `axis`. Pad shorter ones with NaN.
    time
        Numbers or dates, in any order: one for each value, or one series' for all. With dates the slope is a year's.
    alternative
        "greater" tests for a rise, and "less" for a fall. The slope's interval then has one end.
    season
        A label for each time, such as its quarter. Only values of one season are then compared.
    method
        "auto" gives an exact p-value for up to 10 values, and else the normal approximation.

    Examples
    --------
    >>> result = uclstats.trend.mann_kendall([9, 8, 8.5, 6, 5, "<4", 3, "<2"], range(2017, 2025))
    >>> result.label, result.s, round(result.pvalue, 4), round(result.slope, 2)
    ('decreasing', -24, 0.001, -1.0)
    """
    check_choice("method", method, MOST_FOR_EXACT)
    check_reading(nan_policy, None)
    array, marks = as_arrays(x, nondetect)
    if array.ndim > 2:
        raise ValueError(f"x must be one series or a matrix of them, but has shape {array.shape}")
    axis = check_count("axis", axis, -array.ndim, array.ndim - 1) % array.ndim
    data = read_arrays(array, marks, nan_policy, None, axis)
    if np.isinf(data.values).any():
        raise ValueError("x holds an infinite value; use NaN for a missing one")

    def in_rows(name: str, own: NDArray[Any]) -> NDArray[Any]:
        if own.shape not in (array.shape, (array.shape[axis],)):
            hint = "; if the series are rows, give axis=1" * (array.ndim == 2 and axis == 0)
            raise ValueError(f"{name} must have the shape of x, {array.shape}, or of one series, not {own.shape}{hint}")
        return np.broadcast_to(np.moveaxis(own, axis, -1) if own.ndim > 1 else own, shape).ravel()

    shape = np.moveaxis(array, axis, -1).shape
    check_same_labels(x, time, "x", "time")
    check_same_labels(x, season, "x", "season")
    series = Series(
        in_rows("x", data.values.astype(np.float64)),
        in_rows("time", as_times(time)),
        in_rows("nondetect", np.zeros(array.shape, bool) if data.nondetect is None else data.nondetect),
        in_rows("season", np.zeros(shape[-1], np.int64) if season is None else _numbered(season)),
        np.arange(shape[0] + 1 if array.ndim == 2 else 2) * shape[-1],
    )
    notes = data.notes
    if n_undated := int(np.count_nonzero(np.isnan(series.times) & ~np.isnan(series.values))):
        if nan_policy == "raise":
            raise ValueError("time has missing values, and nan_policy is 'raise'")
        notes += (Note(f"Left out {counted(n_undated, 'value')} with no time.", "undated values"),)
    if len(series.times) and series.times.min() > 19_000_000 and series.times.max() < 21_000_000:
        notes += (Note("Times such as 20240301 were taken as numbers. If they are dates, give them as text."),)
    columns = trend_columns(series, alternative, confidence_level, method, check_workers(workers))
    if array.ndim == 1:
        return one_trend(columns, 0, alternative, notes)
    if n_lacking := int(np.isnan(columns["slope"]).sum()):
        warn([f"{n_lacking:,} of {shape[0]:,} series have no test or no slope; see `status` and `n_detects`"])
    return all_trends(columns, alternative, notes)


def _numbered(season: Any) -> NDArray[np.int64]:
    labels = np.asarray(season if hasattr(season, "__len__") else list(season), object)
    numbers: dict[object, int] = {}
    if any(label is None or type(label).__name__ == "NAType" or label != label for label in labels.flat):
        raise ValueError("season has a missing label")
    return np.array([numbers.setdefault(label, len(numbers)) for label in labels.flat], np.int64).reshape(labels.shape)
