"""Special functions. Their arguments broadcast; NaN gives NaN, and an argument out of range is a ValueError.

They are not ufuncs: they return a float or a bare array, without a Series' labels. `uclstats.scipy.special` has ufuncs.
docs/accuracy.md has each one's method and measured error.
"""

from collections.abc import Callable, Sequence
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._base.hints import Floats

__all__ = ["chi2_ppf", "digamma", "land_h", "trigamma"]

_LARGEST_N = 1e10
_LARGEST_SD_LOG = 1e4
_SMALLEST_TAIL = 1e-12


@overload
def digamma(x: float) -> float: ...
@overload
def digamma(x: Sequence[float]) -> Floats: ...
@overload
def digamma(x: ArrayLike) -> float | Floats: ...
def digamma(x: ArrayLike) -> float | Floats:
    """The derivative of log Γ(x), for any x but 0 and the negative integers.

    >>> round(uclstats.special.digamma(1), 12)
    -0.577215664902
    """
    return _polygamma(_core.digamma, x)


@overload
def trigamma(x: float) -> float: ...
@overload
def trigamma(x: Sequence[float]) -> Floats: ...
@overload
def trigamma(x: ArrayLike) -> float | Floats: ...
def trigamma(x: ArrayLike) -> float | Floats:
    """The second derivative of log Γ(x), for any x but 0 and the negative integers.

    >>> uclstats.special.trigamma([1, 2]).round(12)
    array([1.64493407, 0.64493407])
    """
    return _polygamma(_core.trigamma, x)


@overload
def chi2_ppf(p: float, df: float) -> float: ...
@overload
def chi2_ppf(p: ArrayLike, df: ArrayLike) -> float | Floats: ...
def chi2_ppf(p: ArrayLike, df: ArrayLike) -> float | Floats:
    """The chi-square quantile with lower tail p, for any real df > 0. One below the smallest float is 0.

    >>> round(uclstats.special.chi2_ppf(0.05, 4.958), 6)
    1.125994
    """
    p, df = _as_floats("p", p), _as_floats("df", df)
    _refuse("p", p, (p < 0) | (p > 1), "lie between 0 and 1")
    _refuse("df", df, (df <= 0) | np.isinf(df), "be positive and finite")
    return _broadcast(_core.chi2_quantiles, p=p, df=df)


@overload
def land_h(sd_log: float, n: float, level: float) -> float: ...
@overload
def land_h(sd_log: ArrayLike, n: ArrayLike, level: ArrayLike) -> float | Floats: ...
def land_h(sd_log: ArrayLike, n: ArrayLike, level: ArrayLike) -> float | Floats:
    """Land's H, computed by quadrature: the limit is exp(mean_log + sd_log² / 2 + sd_log H / √(n - 1)).

    `level` is the chance that the mean lies below the limit, so 0.95 gives an upper limit and 0.05 a lower one.

    >>> round(uclstats.special.land_h(0.3, 3, 0.95), 6)
    4.109212
    """
    if (
        isinstance(sd_log, float)
        and type(n) is int
        and isinstance(level, float)
        and 0 <= sd_log <= _LARGEST_SD_LOG
        and 3 <= n <= _LARGEST_N
        and 0.001 <= level <= 0.999
    ):
        return _core.land_h(sd_log, n, level)
    sd_log, n, level = _as_floats("sd_log", sd_log), _as_floats("n", n), _as_floats("level", level)
    _refuse("sd_log", sd_log, (sd_log < 0) | (sd_log > _LARGEST_SD_LOG), f"lie between 0 and {_LARGEST_SD_LOG:g}")
    _refuse("n", n, (n < 3) | (n > _LARGEST_N) | (np.floor(n) < n), f"be a whole number from 3 to {_LARGEST_N:g}")
    outside = (level < _SMALLEST_TAIL) | (level > 1 - _SMALLEST_TAIL)
    _refuse("level", level, outside, f"lie strictly between 0 and 1, at least {_SMALLEST_TAIL:g} inside")
    return _broadcast(_core.land_factors, sd_log=sd_log, n=n, level=level)


def _as_floats(name: str, value: Any) -> Floats:
    array = np.asarray(float(value) if type(value) is int and abs(value) < 1e308 else value)
    if array.dtype.kind not in "fiu":
        raise TypeError(f"{name} must hold real numbers, not {array.dtype}")
    floats: Floats = np.require(array, np.float64, "A")
    return np.where(np.ma.getmaskarray(value), np.nan, floats) if hasattr(value, "_mask") else floats


def _refuse(name: str, values: Floats, is_wrong: Any, rule: str) -> None:
    if is_wrong.any():
        raise ValueError(f"{name} must {rule}, not {values[is_wrong].flat[0]}")


def _shaped(result: Floats, shape: tuple[int, ...]) -> float | Floats:
    return result.reshape(shape) if shape else float(result[0])


def _polygamma(function: Callable[[Floats], tuple[Floats, bool]], x: Any) -> float | Floats:
    x = _as_floats("x", x)
    result, all_positive = function(x)
    if not all_positive:
        _refuse("x", x, (x <= 0) & (np.floor(x) == x), "avoid the poles at 0 and the negative integers")
    return _shaped(result, x.shape)


def _broadcast(function: Callable[..., Floats], **arguments: Floats) -> float | Floats:
    try:
        arrays = np.broadcast_arrays(*arguments.values())
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in arguments.items())
        raise ValueError(f"the shapes do not broadcast together: {shapes}") from None
    flat = [array.reshape(-1) for array in arrays]
    result = function(*flat)
    failed = np.isnan(result)
    if failed.any() and not np.isnan(sum(array[failed] for array in flat)).all():
        raise ArithmeticError(f"the solution did not converge for some {', '.join(arguments)}")
    return _shaped(result, arrays[0].shape)
