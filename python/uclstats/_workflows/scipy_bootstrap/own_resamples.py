"""Running a recognised call with the core's own resamples."""

import numpy as np
from numpy.typing import NDArray

from ... import _core
from ..._input.arrays import warn
from .recognition import METHODS, Plan, count_finite
from .result import BootstrapResult, ConfidenceInterval, Floats, deferred_result, warn_of_gaps


def run_with_own_resamples(plan: Plan, seed: int, workers: int) -> BootstrapResult:
    (rows, shape, dtype), earlier = plan.sample, plan.earlier
    resampling = (rows, dtype is np.float32, plan.statistic.kind, plan.statistic.ddof, plan.n_resamples, seed, workers)
    tail = (1 - plan.confidence_level) / (2 if plan.alternative == "two-sided" else 1)
    table = _core.statistic_intervals(*resampling, earlier, METHODS.index(plan.method), tail)
    figures, flat_jackknives = table[:3], table[3]
    if count_finite(flat_jackknives):
        _drop_flat_jackknives(table, plan)
    if count_finite(figures) < figures.size:
        _explain_gaps(table, plan)
    if plan.alternative == "less":
        table[0] = -np.inf
    elif plan.alternative == "greater":
        table[1] = np.inf

    def draw() -> Floats:
        draws: Floats = _core.statistic_distributions(*resampling).astype(dtype, copy=False)
        if earlier is not None:
            draws = np.concatenate([earlier, draws], axis=1)
        return draws.reshape(*shape, -1)

    shaped = figures.astype(dtype, copy=False).reshape(3, *shape)
    return deferred_result(ConfidenceInterval(shaped[0], shaped[1]), draw, shaped[2])


def _drop_flat_jackknives(table: NDArray[np.float64], plan: Plan) -> None:
    """Equal jackknife medians make the acceleration 0 / 0. SciPy then gives NaN, unless their mean rounds away from
    them, as that of 0.1s can. A program that had an interval from SciPy should keep one, so this does as SciPy does."""
    medians, size = table[3], plan.sample.rows.shape[1]
    for median in np.unique(medians[~np.isnan(medians)]):
        with np.errstate(over="ignore"):
            if np.full(size, median, plan.sample.dtype).mean() == median:
                table[:2, medians == median] = np.nan


def _explain_gaps(table: NDArray[np.float64], plan: Plan) -> None:
    has_nan = np.isnan(plan.sample.rows).any(axis=1)
    if plan.earlier is not None:
        has_nan |= np.isnan(plan.earlier).any(axis=1)
    if np.isinf(table[:3]).any() or np.isnan(table[2, ~has_nan]).any():
        warn(["overflow encountered in the statistic of a resample"], RuntimeWarning)
    warn_of_gaps(table[0], "The data hold NaN" if has_nan.any() else "", plan.sample.shape)
