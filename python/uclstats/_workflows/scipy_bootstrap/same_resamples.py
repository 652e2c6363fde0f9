"""A call with any statistic that can be traced, run on the core with SciPy's own resamples."""

from typing import Any

import numpy as np

from ... import _core
from .recognition import METHODS, are_plain, count_finite
from .reductions import trace_of
from .resampler import Resampler
from .result import BootstrapResult, ConfidenceInterval, Floats, deferred_result, warn_of_gaps
from .samples import Call, call_of, check_agreement
from .streams import Stream
from .trace import LeftToScipy, Trace

_NOISE_IN_EPSILONS = 100


def run_with_scipys_resamples(
    data: Any, statistic: Any, options: dict[str, Any], source: object, workers: int
) -> BootstrapResult | Floats:
    """Raises LeftToScipy, with the generator as it was, unless the result is sure to be SciPy's to within rounding.

    Gives the distribution alone where SciPy is to make the interval from it: for a statistic of whole numbers, and
    where BCa's acceleration is 0 / 0. The rounding of SciPy's own sums then decides between a number and NaN.
    """
    if not are_plain(**options):
        raise LeftToScipy("an option is unusual or invalid")
    call = call_of(data, statistic, options, workers)
    stream = Stream(source)
    try:
        # SciPy then has the call, so that its warnings and errors are the ones that the user sees.
        with np.errstate(divide="raise", over="raise", invalid="raise"):
            return _run(call, options, stream)
    except Exception as error:
        stream.rewind()
        if isinstance(error, LeftToScipy | MemoryError | Warning):
            raise
        raise LeftToScipy(f"the statistic met a fault: {error}") from None


def _run(call: Call, options: dict[str, Any], stream: Stream) -> BootstrapResult | Floats:
    n_resamples, method, alternative = (
        int(options["n_resamples"]),
        options["method"].lower(),
        options["alternative"].lower(),
    )
    tail = (1 - float(options["confidence_level"])) / (2 if alternative == "two-sided" else 1)
    trace = trace_of(call)
    estimate = _estimate(call, trace)
    acceleration = None
    if estimate.dtype.kind == "f":
        acceleration = _acceleration(call) if method == "bca" else np.zeros(estimate.shape)
    earlier = _earlier_draws(options["bootstrap_result"], estimate)
    if n_resamples + (0 if earlier is None else earlier.shape[-1]) < 2:
        raise LeftToScipy("there are fewer than two resamples")
    resampler = Resampler(call, trace, stream, n_resamples, int(options["batch"] or n_resamples or 1))

    def intervals(draws: Floats, estimates: Floats, accelerations: Floats) -> Floats:
        table = _core.kept_intervals(
            draws, estimates, accelerations, METHODS.index(method), tail, earlier is not None, call.workers
        )
        if count_finite(table) < table.size and (np.isinf(draws).any() or np.isinf(table).any()):
            raise LeftToScipy("the statistic of a resample is infinite")
        return table.reshape(*estimates.shape, 3)

    if acceleration is not None and earlier is None and len(blocks := resampler.blocks()) > 1:
        draws = None
        own = [array.reshape(*array.shape[: trace.is_vector], -1) for array in (estimate, acceleration)]
        parts = resampler.by_blocks(blocks, lambda found, rows: intervals(found, *(array[..., rows] for array in own)))
        table = np.concatenate(parts, axis=-2)
    else:
        draws = resampler.at_once()
        draws = draws if earlier is None else np.concatenate([earlier, draws], axis=-1)
        if acceleration is None:
            resampler.check()
            return draws
        table = intervals(draws, estimate, acceleration)
    resampler.check()

    low, high, error = np.array(table.reshape(-1, 3).T, estimate.dtype, order="C").reshape(3, *estimate.shape)
    if count_finite(table) < table.size:
        warn_of_gaps(low, "The data hold NaN" if np.isnan(error).any() else "", estimate.shape)
    if alternative == "less":
        low = np.full_like(low, -np.inf)[()]
    elif alternative == "greater":
        high = np.full_like(high, np.inf)[()]
    if draws is None:
        return deferred_result(ConfidenceInterval(low, high), resampler.later, error)
    return BootstrapResult(ConfidenceInterval(low, high), draws, error, "uclstats")


def _estimate(call: Call, trace: Trace) -> Floats:
    """The statistic of the data, rounded as in SciPy, since BCa counts the resamples that tie with it."""
    if not call.is_pairwise:
        whole = [sample[..., np.arange(sample.shape[-1])] for sample in call.samples] if call.is_paired else None
        return call.plainly(whole or call.samples)
    found = trace.evaluate(_core.jackknifed(trace.requests, True, None, call.workers))[..., 0]
    check_agreement(found, call.plainly(call.samples))
    return found


def _acceleration(call: Call) -> Floats | None:
    """Efron and Tibshirani (1993), equation 15.36. None if a jackknife's values differ by no more than rounding."""
    cubes, squares, noise = 0, 0, 0
    for sample, n in enumerate(call.sizes):
        trace = trace_of(call, shortened=sample)
        values = trace.evaluate(_core.jackknifed(trace.requests, call.is_pairwise, sample, call.workers))
        mean = values.sum(axis=-1, keepdims=True) / values.shape[-1]
        influence = (mean - values) * ((n - 1) / n)
        cubes += (influence * influence * influence).sum(axis=-1)
        squares += (influence * influence).sum(axis=-1)
        noise += n * (_NOISE_IN_EPSILONS * np.finfo(values.dtype).eps * mean[..., 0]) ** 2
    if np.count_nonzero(squares <= noise + np.finfo(values.dtype).tiny ** 0.6):  # or their cubes would underflow
        return None
    return np.asarray(cubes / squares / (6 * np.sqrt(squares)))


def _earlier_draws(result: object, estimate: Floats) -> Floats | None:
    if result is None:
        return None
    draws = getattr(result, "bootstrap_distribution", None)
    if (
        type(draws) is not np.ndarray
        or not draws.ndim
        or (draws.shape[:-1], draws.dtype) != (estimate.shape, estimate.dtype)
    ):
        raise LeftToScipy("bootstrap_result is not of a call like this one")
    return draws
