"""scipy.stats, with `bootstrap`, `chi2` and `gamma` on the core. Any other name is SciPy's own."""

import typing as _typing

from scipy import stats as _theirs

from ._bootstrap import bootstrap as bootstrap
from ._distributions import chi2 as chi2
from ._distributions import gamma as gamma

__all__ = _theirs.__all__


def __getattr__(name: str) -> _typing.Any:
    if name == "__path__":  # with it, Python would load SciPy's submodules a second time, under our name
        raise AttributeError(name)
    return getattr(_theirs, name)


def __dir__() -> list[str]:
    return dir(_theirs)
