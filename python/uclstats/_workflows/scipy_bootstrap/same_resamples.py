"""A call with any statistic that can be traced, run on the core with SciPy's own resamples."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ... import _core
from .recognition import METHODS, are_plain, count_finite
from .reductions import trace_of
from .resampler import Resampler
from .result import BootstrapResult, ConfidenceInterval, Floats, deferred_result, warn_of_gaps
from .samples import Call, call_of, check_agreement
from .streams import Stream
from .trace import LeftToScipy, Trace


def run_with_scipys_resamples(data: Any, statistic: Any, options: dict[str, Any], source: object) -> BootstrapResult:
    """Raises LeftToScipy, with the generator as it was, unless the result is sure to be SciPy's to within rounding."""
    if not are_plain(**options):
        raise LeftToScipy("an option is unusual or invalid")
    call = call_of(data, statistic, options)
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


def _run(call: Call, options: dict[str, Any], stream: Stream) -> BootstrapResult:
    n_resamples, method, alternative = (
        int(options["n_resamples"]),
        options["method"].lower(),
        options["alternative"].lower(),
    )
    tail = (1 - float(options["confidence_level"])) / (2 if alternative == "two-sided" else 1)
    trace = trace_of(*call)
    estimate = _estimate(call, trace)
    acceleration = _acceleration(call) if method == "bca" else np.zeros(estimate.shape)
    earlier = _earlier_draws(options["bootstrap_result"], estimate)
    if n_resamples + (0 if earlier is None else earlier.shape[-1]) < 2:
        raise LeftToScipy("there are fewer than two resamples")
    resampler = Resampler(call, trace, stream, n_resamples, int(options["batch"] or n_resamples or 1))

    def intervals(draws: Floats, estimates: Floats, accelerations: Floats) -> Floats:
        table = _core.kept_intervals(draws, estimates, accelerations, METHODS.index(method), tail, earlier is not None)
        if count_finite(table) < table.size and (np.isinf(draws).any() or np.isinf(table).any()):
            raise LeftToScipy("the statistic of a resample is infinite")
        return table.reshape(*estimates.shape, 3)

    if earlier is None and len(blocks := resampler.blocks()) > 1:
        draws = None
        own = [array.reshape(*array.shape[: trace.is_vector], -1) for array in (estimate, acceleration)]
        parts = resampler.by_blocks(blocks, lambda found, rows: intervals(found, *(array[..., rows] for array in own)))
        table = np.concatenate(parts, axis=-2)
    else:
        draws = resampler.at_once()
        draws = draws if earlier is None else np.concatenate([earlier, draws], axis=-1)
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
    found = trace.evaluate(_core.jackknifed(trace.requests, True, None))[..., 0]
    check_agreement(found, call.plainly(call.samples))
    return found


def _acceleration(call: Call) -> Floats:
    """Efron and Tibshirani (1993), equation 15.36."""
    cubes, squares = 0, 0
    for sample, n in enumerate(call.sizes):
        trace = trace_of(*call, shortened=sample)
        found = trace.evaluate(_core.jackknifed(trace.requests, call.is_pairwise, sample))
        # Whether equal values give 0 / 0 hangs on the rounding of their mean, so they are laid out as in SciPy.
        like = found if call.is_pairwise else call.plainly([item[..., _twice(item.shape[-1])] for item in call.samples])
        values = np.empty_like(like, shape=(*found.shape[:-1], n))
        values[...] = found
        with np.errstate(all="ignore"):
            influence = (n - 1.0) * (values.sum(axis=-1, keepdims=True) / n - values)
            cubes += (influence**2 * influence).sum(axis=-1) / float(n) ** 3
            squares += (influence**2).sum(axis=-1) / float(n) ** 2
    with np.errstate(all="ignore"):
        return np.asarray(1 / 6 * cubes / squares**1.5)


def _twice(n: int) -> NDArray[np.intp]:
    return np.tile(np.arange(n), (2, 1))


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
