"""Ufuncs on the core. They have the loops of SciPy's, and hand to those every element that is not ordinary."""

import contextlib
import importlib
import inspect
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

from .. import _core

# Where SCIPY_ARRAY_API is set, SciPy's public names are wrappers of these.
_UFUNCS = importlib.import_module("scipy.special._ufuncs")
_POLYGAMMA: Any = special.polygamma
_NUMPY_CORE = "numpy.core" if np.__version__.startswith("1.") else "numpy._core"
_UFUNC_API = importlib.import_module(f"{_NUMPY_CORE}._multiarray_umath")._UFUNC_API


def _like(name: str) -> Any:
    theirs = getattr(_UFUNCS, name)
    ours = _core.ufunc_like(theirs, _UFUNC_API)
    with contextlib.suppress(AttributeError):  # before NumPy 2.2, pickle searches the modules for it instead
        ours.__module__, ours.__qualname__ = __name__, name
    return ours


psi: np.ufunc = _like("psi")
gammaincinv: np.ufunc = _like("gammaincinv")
gammainccinv: np.ufunc = _like("gammainccinv")


def polygamma(n: ArrayLike, x: ArrayLike) -> NDArray[Any]:
    """`scipy.special.polygamma`, with orders 0 and 1 computed by the core."""
    if isinstance(n, int | np.integer) and n in (0, 1):
        values = np.asarray(x)
        if values.dtype.char == "d" or (values.dtype.kind in "iu" and values.dtype.itemsize > 2):
            flat = values.ravel()
            found, is_ordinary = (_core.trigamma if n else _core.digamma)(flat)
            if not is_ordinary:
                odd = ~((flat > 0) & (flat < np.inf))
                found[odd] = _POLYGAMMA(n, flat[odd])
            return found.reshape(values.shape)
    return cast(NDArray[Any], _POLYGAMMA(n, x))


polygamma.__doc__ = f"{inspect.getdoc(polygamma)}\n\nSciPy's own description:\n\n{inspect.getdoc(_POLYGAMMA)}"
