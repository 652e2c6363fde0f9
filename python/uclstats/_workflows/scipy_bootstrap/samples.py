"""A call's samples as SciPy arranges them, and its statistic as SciPy calls it."""

import contextlib
import functools
import inspect
import math
import os
import random
import types
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .recognition import LARGEST_SAMPLE
from .stand_ins import StandIn
from .trace import LeftToScipy

_ROUNDING_IN_EPSILONS = 1000


class Call(NamedTuple):
    statistic: Callable[..., Any]
    samples: list[NDArray[Any]]  # each with its values along the last axis, and the same other axes
    is_vectorized: bool
    is_paired: bool
    workers: int

    @property
    def sizes(self) -> list[int]:
        return [sample.shape[-1] for sample in self.samples[: 1 if self.is_paired else None]]

    @property
    def is_pairwise(self) -> bool:
        """In SciPy's array of resamples the data sets are the innermost axis, if there are several."""
        return not self.is_vectorized or math.prod(self.samples[0].shape[:-1]) == 1

    def plainly(self, samples: Sequence[NDArray[Any]]) -> NDArray[Any]:
        """The statistic of real arrays, as SciPy calls it."""
        if self.is_vectorized:
            return np.asarray(self.statistic(*samples, axis=-1))
        shape = samples[0].shape[:-1]
        found = np.array([self.statistic(*(sample[at].copy() for sample in samples)) for at in np.ndindex(shape)])
        return found.T.reshape((*found.shape[1:], *shape))


def call_of(data: Any, statistic: Any, options: dict[str, Any], workers: int) -> Call:
    axis, is_vectorized = int(options["axis"]), options["vectorized"]
    if _may_be_random(statistic, set()):
        raise LeftToScipy("the statistic may draw random numbers of its own")
    try:
        if is_vectorized is None:
            is_vectorized = _is_reduction(statistic) or "axis" in inspect.signature(statistic).parameters
        given = list(data) if isinstance(data, tuple | list | np.ndarray) else []
        samples = [np.asarray(item) for item in given]
        if len({sample.ndim for sample in samples}) != 1 or not -samples[0].ndim <= axis < samples[0].ndim:
            raise ValueError
        if samples[0].ndim > 1:
            samples = [np.moveaxis(sample, axis, -1) for sample in samples]
            shape = np.broadcast_shapes(*(sample.shape[:-1] for sample in samples))
            samples = [np.broadcast_to(sample, (*shape, sample.shape[-1])) for sample in samples]
    except (TypeError, ValueError):
        raise LeftToScipy("the statistic or the shapes of the data are unusual or invalid") from None
    # With this set, SciPy answers in the array library of the data.
    if os.environ.get("SCIPY_ARRAY_API") and any(type(item) is not np.ndarray for item in given):
        raise LeftToScipy("the data may be of another array library")
    for sample in samples:
        if not (sample.dtype.kind in "biu" or sample.dtype.char in "fd"):
            raise LeftToScipy(f"the data are of type {sample.dtype}")
        is_unequal = options["paired"] and sample.shape != samples[0].shape
        if is_unequal or not sample.size or not 2 <= sample.shape[-1] <= LARGEST_SAMPLE:
            raise LeftToScipy("a sample's size is unusual or invalid")
    if not is_vectorized:  # SciPy joins the samples, and splits them again
        samples = [sample.astype(np.result_type(*samples), copy=False) for sample in samples]
    return Call(statistic, samples, bool(is_vectorized), bool(options["paired"]), workers)


def _is_reduction(statistic: object) -> bool:
    """These all have `axis`, and reading a signature takes a tenth of a whole call."""
    return type(statistic) is type(np.mean) and statistic in StandIn.functions


def _may_be_random(item: Any, seen: set[int]) -> bool:
    """Whether it is a generator, or a function that names one. Tracing would fix one draw for every resample."""
    if id(item) in seen:
        return False
    seen.add(id(item))
    if type(item) is types.FunctionType and not (item.__module__ or "").startswith(("numpy", "scipy", "pandas")):
        if not {"random", "default_rng", "rvs"}.isdisjoint(names := item.__code__.co_names):
            return True
        held = [*map(item.__globals__.get, names), *(item.__defaults__ or ()), *(item.__kwdefaults__ or {}).values()]
        with contextlib.suppress(ValueError):  # a variable that has no value yet
            held += (cell.cell_contents for cell in item.__closure__ or ())
    elif type(item) is functools.partial:
        held = [item.func, *item.args, *item.keywords.values()]
    elif type(item) in (types.MethodType, types.BuiltinMethodType):
        held = [item.__self__]
    else:
        return isinstance(item, np.random.Generator | np.random.RandomState | random.Random)
    return any(_may_be_random(each, seen) for each in held)


def check_agreement(traced: NDArray[Any], plain: NDArray[Any]) -> None:
    if traced.dtype.char not in "fd" and traced.dtype.kind not in "iu":
        raise LeftToScipy(f"the statistic is of type {traced.dtype}")
    if (traced.shape, traced.dtype) == (plain.shape, plain.dtype):
        if traced.tobytes() == plain.tobytes():
            return
        tolerance = _ROUNDING_IN_EPSILONS * np.finfo(traced.dtype).eps if traced.dtype.kind == "f" else 0
        if np.allclose(traced, plain, rtol=tolerance, atol=0, equal_nan=True):
            return
    raise LeftToScipy("the statistic gives other values for real resamples than for stand-ins")
