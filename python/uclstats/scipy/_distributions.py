"""SciPy's chi2 and gamma, with the core for their quantiles and for the gamma's fit."""

import inspect
from typing import Any

import numpy as np
from scipy import stats
from scipy.stats import _continuous_distns

from .. import _core
from ._ufuncs import gammainccinv, gammaincinv


class _Quantiles:
    """Where every argument is in range, skips SciPy's sorting out of those that are not, which is the slow part."""

    def ppf(self, q: Any, *args: Any, **kwds: Any) -> Any:
        """The quantile with lower tail q, as SciPy's."""
        return self._quantile("ppf", q, args, kwds)

    def isf(self, q: Any, *args: Any, **kwds: Any) -> Any:
        """The quantile with upper tail q, as SciPy's."""
        return self._quantile("isf", q, args, kwds)

    def _quantile(self: Any, name: str, q: Any, args: Any, kwds: Any) -> Any:
        (shape,), loc, scale = self._parse_args(*args, **kwds)
        arrays = tail, shape, loc, scale = [np.asarray(item) for item in (q, shape, loc, scale)]
        is_plain = all(item.size and item.dtype.char in "dlq" for item in arrays) and loc.ndim == scale.ndim == 0
        if is_plain and tail.min() > 0 and tail.max() < 1 and shape.min() > 0 and scale > 0:
            found = getattr(self, f"_{name}")(tail, shape)
            return found if scale == 1 and loc == 0 else found * scale + loc
        return getattr(stats.rv_continuous, name)(self, q, *args, **kwds)


class chi2_gen(_Quantiles, _continuous_distns.chi2_gen):
    __doc__ = _continuous_distns.chi2_gen.__doc__

    def _ppf(self, q: Any, df: Any) -> Any:  # type: ignore[override]
        return 2 * gammaincinv(df / 2, q)

    def _isf(self, q: Any, df: Any) -> Any:  # type: ignore[override]
        return 2 * gammainccinv(df / 2, q)


class gamma_gen(_Quantiles, _continuous_distns.gamma_gen):
    __doc__ = _continuous_distns.gamma_gen.__doc__

    def _ppf(self, q: Any, a: Any) -> Any:  # type: ignore[override]
        return gammaincinv(a, q)

    def _isf(self, q: Any, a: Any) -> Any:  # type: ignore[override]
        return gammainccinv(a, q)

    def fit(self, data: Any, *args: Any, **kwds: Any) -> Any:
        """The shape, location and scale, as SciPy's. The core finds the maximum likelihood if only `floc` is fixed."""
        floc, method = kwds.get("floc"), kwds.get("method", "mle")
        is_plain = not args and kwds.keys() <= {"floc", "method"} and method in ("mle", "MLE")
        if is_plain and isinstance(floc, int | float) and (found := _fit_above(data, floc)):
            return found
        return super().fit(data, *args, **kwds)

    fit.__doc__ = f"{inspect.getdoc(fit)}\n\n{inspect.getdoc(_continuous_distns.gamma_gen.fit)}"


def _fit_above(data: Any, floc: float) -> tuple[Any, Any, Any] | None:
    is_censored = isinstance(data, stats.CensoredData)
    if is_censored and (len(data._right) or len(data._interval)):
        return None
    detects = np.asarray(data._uncensored if is_censored else data)
    if detects.dtype.char not in "dlq":
        return None
    shape, scale = _core.gamma_fit(detects, data._left if is_censored else None, floc)
    if not shape * scale < np.inf:
        return None
    return np.float64(shape) if is_censored else shape, floc, np.float64(scale)


chi2 = chi2_gen(a=0.0, name="chi2")
gamma = gamma_gen(a=0.0, name="gamma")
