"""`from uclstats.scipy import special, stats` in place of `from scipy import special, stats`.

The results are SciPy's, sooner. Any name that is not sped up is SciPy's own object. docs/drop-in.md has the list.
"""

import importlib as _importlib
import typing as _typing

import scipy as _scipy

__all__ = ["special", "stats"]


def __getattr__(name: str) -> _typing.Any:
    if name in __all__:
        return _importlib.import_module(f".{name}", __name__)
    return getattr(_scipy, name)
