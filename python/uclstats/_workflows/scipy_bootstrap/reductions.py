"""NumPy's reductions for stand-ins, put together as NumPy puts them together; and the tracing of a statistic."""

import functools
import operator
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .samples import Call
from .stand_ins import Reduced, Several, StandIn, Values, is_number
from .trace import MEDIAN, QUANTILE, SQUARES, SUM, LeftToScipy, Request, Trace

_DOUBLE = np.dtype(np.float64)
_LARGEST_EXACT_SUM = 2**53


def _reduce(a: Any, axis: Any, kind: int, parameter: float, skips_nan: bool, keeps_type: bool = False) -> Reduced:
    trace, array = a._trace, a._array
    if axis != -1 and (trace.is_vectorized or axis not in (None, 0)):
        trace.refuse("reduces along another axis than the one that it is given")
    dtype = np.dtype(array.dtype.char) if array.dtype.char in "fd" else _DOUBLE
    if array.dtype.kind in "biu":
        if max(-float(array.min()), float(array.max())) * a._length >= _LARGEST_EXACT_SUM:
            trace.refuse("has integers too large to add exactly")
        dtype = array[..., :1].sum().dtype if keeps_type else dtype
    elif array.dtype.char not in "fd":
        trace.refuse(f"works in {array.dtype}")
    request = Request(a._sample, kind, array, parameter, skips_nan, dtype.char == "f")
    return Reduced(trace, trace.reduce(request, dtype))


def _has_nan(a: Values) -> bool:
    return a._array.dtype.kind == "f" and bool(np.isnan(a._array).any())


def _over_count(total: Reduced, a: Values, axis: Any, ddof: float = 0) -> StandIn:
    def divide(total: NDArray[Any], count: NDArray[Any]) -> NDArray[Any]:
        quotient: NDArray[Any] = total / np.maximum(count - ddof, 0)
        return quotient.astype(total.dtype, copy=False)

    return total._combine(divide, [total, _sum(False, a._combine(lambda x: ~np.isnan(x), [a]), axis)])


def _sum(skips_nan: bool, a: Values, axis: Any = None) -> Reduced:
    return _reduce(a, axis, SUM, 1, skips_nan, keeps_type=True)


def _mean(skips_nan: bool, a: Values, axis: Any = None) -> Any:
    if skips_nan and _has_nan(a):
        return _over_count(_sum(True, a, axis), a, axis)
    return _reduce(a, axis, SUM, a._length, False)


def _var(skips_nan: bool, a: Values, axis: Any = None, *, ddof: Any = 0, correction: Any = 0) -> Any:
    if not (is_number(ddof) and is_number(correction)) or (ddof and correction) or ddof + correction >= a._length:
        a._trace.refuse("has a variance without degrees of freedom")
    if skips_nan and _has_nan(a):
        return _over_count(_reduce(a, axis, SQUARES, 1, True), a, axis, ddof + correction)
    return _reduce(a, axis, SQUARES, a._length - ddof - correction, False)


def _std(skips_nan: bool, a: Values, axis: Any = None, **options: Any) -> Any:
    return np.sqrt(_var(skips_nan, a, axis, **options))


def _median(skips_nan: bool, a: Values, axis: Any = None) -> Reduced:
    return _reduce(a, axis, MEDIAN, 0, skips_nan)


def _quantile(skips_nan: bool, a: Values, q: Any, axis: Any = None, *, method: str = "linear", whole: int = 1) -> Any:
    shares = np.true_divide(q, whole)
    if method != "linear" or shares.ndim > 1 or shares.dtype != _DOUBLE or not np.all((shares >= 0) & (shares <= 1)):
        a._trace.refuse("has a quantile other than a linear one from 0 to 1")
    if a.dtype.kind == "b" or (a.dtype.itemsize < 8 and not (a.dtype.kind == "f" and type(q) in (int, float))):
        a._trace.refuse(f"has a quantile of {a.dtype}, which NumPy rounds or wraps in its own way")
    parts = [_reduce(a, axis, QUANTILE, share, skips_nan) for share in shares.ravel().tolist()]
    return Several(a._trace, parts) if shares.ndim else parts[0]


def _average(a: Values, axis: Any = None, weights: Any = None) -> Any:
    if weights is None:
        return _mean(False, a, axis)
    if not a._pairs_with(weights):
        a._trace.refuse("has weights that are not a paired sample")
    dtype = np.result_type(a.dtype, weights.dtype, *(["f8"] if a.dtype.kind in "biu" else []))
    weights = weights.astype(dtype)
    total: Any = _sum(False, weights * a.astype(dtype), axis)
    return total / _sum(False, weights, axis)


def _count_nonzero(a: Values, axis: Any = None) -> Reduced:
    return _sum(False, a._combine(operator.ne, [a, 0]), axis)


def _of_values(reduction: Callable[..., Any], *leading: Any) -> Callable[..., Any]:
    def checked(a: Any, *args: Any, **kwargs: Any) -> Any:
        if type(a) is not Values:
            raise TypeError("only the values of a sample can be reduced")
        return reduction(*leading, a, *args, **kwargs)

    return checked


def _stack(arrays: Sequence[Any]) -> Several:
    return Several(next(item for item in arrays if isinstance(item, StandIn))._trace, list(arrays))


_WITH_NAN_FORMS: dict[str, Callable[..., Any]] = {
    "sum": _sum,
    "mean": _mean,
    "var": _var,
    "std": _std,
    "median": _median,
    "quantile": _quantile,
    "percentile": functools.partial(_quantile, whole=100),
}
StandIn.functions |= {
    np.average: _of_values(_average),
    np.count_nonzero: _of_values(_count_nonzero),
    np.size: _of_values(lambda a, axis=None: len(a) if axis is None else a.shape[axis]),
    np.stack: _stack,
    **{
        getattr(np, "nan" * skips_nan + name): _of_values(reduction, skips_nan)
        for skips_nan in (False, True)
        for name, reduction in _WITH_NAN_FORMS.items()
    },
}


def trace_of(call: Call, shortened: int | None = None) -> Trace:
    """For the jackknife, sample number `shortened` lacks one value. Paired samples are all number 0."""
    statistic, is_vectorized = call.statistic, call.is_vectorized
    trace, stand_ins = Trace(is_vectorized), []
    for place, array in enumerate(call.samples):
        sample = 0 if call.is_paired else place
        stand_ins.append(Values(trace, sample, array, array.shape[-1] - (sample == shortened)))
    try:
        result = statistic(*stand_ins, axis=-1) if is_vectorized else statistic(*stand_ins)
    except (LeftToScipy, FloatingPointError):
        raise
    except Exception as error:
        raise LeftToScipy(trace.refusal or f"the statistic fails on stand-ins for its samples: {error}") from None
    is_vector = type(result) is Several or (type(result) in (list, tuple) and not is_vectorized)
    parts = list(result) if is_vector else [result]
    if trace.refusal or not parts or not all(type(part) is Reduced and part._trace is trace for part in parts):
        trace.refuse("returns something other than reductions of its samples")
    trace.result = [part._slot for part in parts] if is_vector else result._slot
    return trace
