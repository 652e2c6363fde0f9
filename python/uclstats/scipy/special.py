"""scipy.special, with `digamma`, `psi`, `polygamma` and `gammaincinv` on the core. Any other name is SciPy's own."""

import typing as _typing

from scipy import special as _theirs

from ._ufuncs import gammaincinv as gammaincinv
from ._ufuncs import polygamma as polygamma
from ._ufuncs import psi as psi

__all__ = _theirs.__all__

digamma = psi


def __getattr__(name: str) -> _typing.Any:
    if name == "__path__":  # with it, Python would load SciPy's submodules a second time, under our name
        raise AttributeError(name)
    return getattr(_theirs, name)


def __dir__() -> list[str]:
    return dir(_theirs)
