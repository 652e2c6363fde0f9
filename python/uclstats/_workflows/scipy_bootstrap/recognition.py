"""Which calls `uclstats.bootstrap` answers with resamples of its own, and which options are plain."""

import functools
import math
import os
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .result import Floats

MEAN, VARIANCE, SD, MEDIAN = range(4)  # as the core numbers them
METHODS = ("percentile", "basic", "bca")
ALTERNATIVES = ("two-sided", "less", "greater")
LARGEST_SAMPLE = MOST_RESAMPLES = 1_000_000_000

# By identity, since a statistic need not be hashable. The second item says whether it skips NaN.
_STATISTICS = {
    id(np.mean): (MEAN, False),
    id(np.average): (MEAN, False),
    id(np.var): (VARIANCE, False),
    id(np.std): (SD, False),
    id(np.median): (MEDIAN, False),
    id(np.nanmean): (MEAN, True),
    id(np.nanvar): (VARIANCE, True),
    id(np.nanstd): (SD, True),
    id(np.nanmedian): (MEDIAN, True),
}
_DDOF_KEYWORDS = ("ddof", "correction") if int(np.__version__.partition(".")[0]) >= 2 else ("ddof",)
_REALS = (int, float, np.integer, np.floating)


class Statistic(NamedTuple):
    kind: int
    skips_nan: bool
    ddof: float = 0.0


class Sample(NamedTuple):
    rows: NDArray[np.float64]  # a copy, with a row for each slice
    shape: tuple[int, ...]  # of the result
    dtype: type[np.float32] | type[np.float64]  # of the result


class Plan(NamedTuple):
    sample: Sample
    statistic: Statistic
    n_resamples: int
    confidence_level: float
    alternative: str
    method: str
    earlier: Floats | None  # a copy of the distribution of `bootstrap_result`, with a row for each slice


def plan_for(data: object, function: object, options: dict[str, Any]) -> Plan | None:
    """The call as the core takes it, or None."""
    statistic = _recognise(function)
    if statistic is None or not are_plain(**options):
        return None
    sample = _one_sample(data, int(options["axis"]), statistic.skips_nan)
    method, n_resamples = options["method"].lower(), int(options["n_resamples"])
    if sample is None or statistic.ddof >= sample.rows.shape[1] - (method == "bca"):
        return None
    earlier = None
    if options["bootstrap_result"] is not None:
        earlier = _earlier_draws(options["bootstrap_result"], sample)
        if earlier is None:
            return None
    if n_resamples + (0 if earlier is None else earlier.shape[1]) < 2:
        return None
    level, alternative = float(options["confidence_level"]), options["alternative"].lower()
    return Plan(sample, statistic, n_resamples, level, alternative, method, earlier)


def count_finite(values: Floats) -> int:
    """On a small array this is several times quicker than `all()` or `any()`."""
    return int(np.count_nonzero(np.isfinite(values)))


def _recognise(function: object) -> Statistic | None:
    if type(function) is not functools.partial:
        known = _STATISTICS.get(id(function))
        return Statistic(*known) if known else None
    known = _STATISTICS.get(id(function.func))
    if known is None or function.args or len(function.keywords) > 1:
        return None
    for keyword, ddof in function.keywords.items():
        if known[0] in (VARIANCE, SD) and keyword in _DDOF_KEYWORDS and isinstance(ddof, _REALS) and 0 <= ddof < 1e9:
            return Statistic(*known, float(ddof))
        return None
    return Statistic(*known)


def _is_whole(value: Any, least: float, most: float) -> bool:
    if type(value) is int or type(value) is bool:
        return least <= value <= most
    return isinstance(value, _REALS) and bool(least <= value <= most) and value == int(value)


def are_plain(
    n_resamples: object,
    batch: object,
    vectorized: object,
    paired: object,
    axis: object,
    confidence_level: object,
    alternative: object,
    method: object,
    bootstrap_result: object,
) -> bool:
    return (
        _is_whole(n_resamples, 0, MOST_RESAMPLES)
        and (batch is None or _is_whole(batch, 1, 2.0**63))
        and (vectorized is None or _is_whole(vectorized, 0, 1))
        and _is_whole(paired, 0, 1)
        and _is_whole(axis, -64, 64)
        and isinstance(confidence_level, _REALS)
        and 1e-15 < float(confidence_level) < 1 - 1e-15
        and isinstance(alternative, str)
        and alternative.lower() in ALTERNATIVES
        and isinstance(method, str)
        and method.lower() in METHODS
    )


def _one_sample(data: object, axis: int, refuses_nan: bool) -> Sample | None:
    if not isinstance(data, (tuple, list, np.ndarray)) or getattr(data, "ndim", 1) == 0 or len(data) != 1:
        return None
    given = data[0]
    # With this set, SciPy answers in the array library of the data.
    if type(given) is not np.ndarray and os.environ.get("SCIPY_ARRAY_API"):
        return None
    try:
        values = np.asarray(given)
    except (TypeError, ValueError):
        return None
    kind, item_size = values.dtype.kind, values.dtype.itemsize
    if not (kind in "biu" or values.dtype.char in "fd") or not -values.ndim <= axis < values.ndim:
        return None
    size = values.shape[axis]
    if values.size == 0 or not 2 <= size <= LARGEST_SAMPLE:
        return None
    if values.ndim > 1:
        values = np.moveaxis(values, axis, -1)
    rows = np.array(values, np.float64, order="C").reshape(-1, size)
    if count_finite(rows) < rows.size and (refuses_nan or np.isinf(rows).any()):
        return None
    return Sample(rows, values.shape[:-1], np.float32 if kind == "f" and item_size == 4 else np.float64)


def _earlier_draws(result: object, sample: Sample) -> Floats | None:
    draws = getattr(result, "bootstrap_distribution", None)
    if type(draws) is not np.ndarray or draws.ndim == 0 or draws.shape[:-1] != sample.shape:
        return None
    if draws.dtype != sample.dtype or np.isinf(draws).any():
        return None
    return np.array(draws, order="C").reshape(math.prod(sample.shape), draws.shape[-1])
