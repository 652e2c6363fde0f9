"""The types in public signatures. `typing.get_type_hints` resolves them all, and none loads a heavy module early."""

import importlib
import os
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

__all__ = ["axes", "pd"]


class _LazyModule:
    def __init__(self, name: str) -> None:
        self._name = name

    def __getattr__(self, attribute: str) -> Any:
        if attribute.startswith("_"):  # asked for by doctest, pickle and the like
            raise AttributeError(attribute)
        return getattr(importlib.import_module(self._name), attribute)


if TYPE_CHECKING:
    import pandas as pd
    from matplotlib import axes
else:
    pd, axes = _LazyModule("pandas"), _LazyModule("matplotlib.axes")

Floats: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]
FilePath: TypeAlias = str | os.PathLike[str]


class Censored(Protocol):
    """A scipy.stats.CensoredData."""

    def num_censored(self) -> int: ...


Value: TypeAlias = float | str | None  # a number, text such as "<0.5", or a gap
Concentrations: TypeAlias = ArrayLike | Iterable[Value] | Iterable[Iterable[Value]] | Censored
Flags: TypeAlias = ArrayLike | Iterable[bool] | None
Axis: TypeAlias = int | tuple[int, ...] | None
Groups: TypeAlias = ArrayLike | Iterable[Hashable]
Matrix: TypeAlias = Sequence[Sequence[Value] | NDArray[Any]]


class Frame(Protocol):
    """A table in memory, of pandas, polars or Arrow."""

    @property
    def columns(self) -> Any: ...


class Executor(Protocol):
    """A `concurrent.futures` executor or a Dask client."""

    def submit(self, function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Any: ...


class Distribution(Protocol):
    """A population to draw from, such as a frozen scipy.stats distribution."""

    def mean(self) -> Any: ...
    def rvs(self, *, size: Any, random_state: np.random.Generator) -> Any: ...
