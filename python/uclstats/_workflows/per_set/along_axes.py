"""Data sets along the axes of an array. They are taken a block at a time, so that a view is never copied whole."""

import functools
import itertools
import math
import sys
from collections.abc import Iterator
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..._base.hints import Axis, Floats
from ..._compute.engine import MOST_SETS_IN_CHUNK, MOST_VALUES_IN_CHUNK, Chunk
from ..._input.arrays import as_array, as_arrays, check_shape_of_flags, read_arrays
from .job import Account, Job

Shape: TypeAlias = tuple[int, ...]
Region: TypeAlias = tuple[slice, ...]


class AlongAxes:
    labels = None
    _values: Any
    _flags: Any

    def __init__(self, x: Any, nondetect: Any, axis: Axis, keepdims: bool) -> None:
        lazy = _dask_array(x)
        self._values, self._flags = as_arrays(x, nondetect) if lazy is None else (lazy, nondetect)
        whole: Shape = self._values.shape
        self._axes = axes = _checked_axes(axis, whole)
        self.shape = tuple(size for i, size in enumerate(whole) if i not in axes)
        self._kept = tuple(1 if i in axes else size for i, size in enumerate(whole)) if keepdims else self.shape

    def run(self, job: Job) -> tuple[Floats, Account]:
        if isinstance(self._values, np.ndarray):
            return _run_array(job, self._axes, self.shape, self._values, self._flags, (0,) * len(self.shape))
        return _run_dask_array(job, self._axes, self.shape, self._values, self._flags)

    def as_result(self, numbers: Floats) -> Any:
        return numbers.reshape(self._kept) if self._kept else float(numbers)


def _checked_axes(axis: Any, shape: Shape) -> Shape:
    if axis is None:
        return tuple(range(len(shape)))
    axes = []
    for each in axis if isinstance(axis, tuple) else (axis,):
        if isinstance(each, bool) or not isinstance(each, int | np.integer):
            raise TypeError(f"axis must be an integer, a tuple of them or None, not {axis!r}")
        if not -len(shape) <= each < len(shape):
            raise ValueError(f"axis {each} is out of range for x of shape {shape}")
        axes.append(int(each) % len(shape))
    if len(set(axes)) < len(axes):
        raise ValueError(f"axis {axis} names an axis twice")
    return tuple(axes)


def _run_array(job: Job, axes: Shape, whole: Shape, x: Any, nondetect: Any, origin: Shape) -> tuple[Floats, Account]:
    """For an array whose data sets start at `origin` among those of the `whole` call."""
    values, flags = as_arrays(x, nondetect)
    order = (*(i for i in range(values.ndim) if i not in axes), *axes)
    values, flags = values.transpose(order), None if flags is None else flags.transpose(order)
    shape, length = values.shape[: len(whole)], math.prod(values.shape[len(whole) :])
    request, numbers, account = job.request, np.empty((job.width, *shape)), None
    for region in _regions(shape, length):
        positions, part = _positions(region, origin, whole), numbers[(slice(None), *region)]
        marks = None if flags is None else flags[region].reshape(len(positions), length)
        rows = values[region].reshape(len(positions), length)
        data = read_arrays(rows, marks, request.nan_policy, request.substitute, axis=1)
        chunk = Chunk(data.values, data.nondetect, None, positions if request.independent else None)
        found, remarks = job.run(chunk, positions.item)
        part[...] = found.reshape(part.shape)
        account = account.plus(Account(remarks, data.tally)) if account else Account(remarks, data.tally)
    assert account
    return numbers, account


def _regions(shape: Shape, length: int) -> Iterator[Region]:
    """Parts of an array of data sets of that length, each small enough for a chunk. There is at least one."""
    room, cuts = max(1, min(MOST_SETS_IN_CHUNK, MOST_VALUES_IN_CHUNK // max(1, length))), list[list[slice]]()
    for size in reversed(shape):
        step = max(1, min(size, room))
        cuts.insert(0, [slice(start, min(size, start + step)) for start in range(0, max(1, size), step)])
        room //= max(1, size)
    return itertools.product(*cuts)


def _positions(region: Region, origin: Shape, whole: Shape) -> NDArray[np.int64]:
    positions = np.zeros(1, np.int64)
    for part, first, size in zip(region, origin, whole, strict=True):
        positions = np.add.outer(positions * size, np.arange(first + part.start, first + part.stop)).ravel()
    return positions


def _dask_array(x: Any) -> Any:
    """The Dask array that x is or, as xarray does, holds; else None. Whoever has one has imported Dask already."""
    kind = getattr(sys.modules.get("dask.array"), "Array", None)
    array = x.data if kind and hasattr(x, "chunksizes") else x
    if not kind or not isinstance(array, kind) or not array.ndim:
        return None
    return array.copy().compute_chunk_sizes() if math.isnan(array.size) else array


def _run_dask_array(job: Job, axes: Shape, shape: Shape, values: Any, nondetect: Any) -> tuple[Floats, Account]:
    """A task for each of its chunks, on Dask's current scheduler. Only the numbers and remarks come back."""
    dask, others = sys.modules["dask"], [i for i in range(values.ndim) if i not in axes]
    if any(values.numblocks[i] > 1 for i in axes):
        values = values.rechunk(
            dict.fromkeys(axes, -1) | dict.fromkeys(others, None if values.dtype.hasobject else "auto")
        )
    flags = np.full(values.numblocks, None)
    if nondetect is not None:
        lazy = _dask_array(nondetect)
        given = as_array(nondetect, "nondetect") if lazy is None else lazy
        check_shape_of_flags(given, values)
        flags = dask.array.asarray(given).rechunk(values.chunks).to_delayed()
    if values.npartitions > 1 and not job.request.options.workers:  # Dask brings its own parallelism
        job = job._replace(request=job.request._replace(options=job.request.options._replace(workers=1)))
    task = dask.delayed(functools.partial(_run_array, job, axes, shape), pure=False)
    origins = list(itertools.product(*(itertools.accumulate(values.chunks[i][:-1], initial=0) for i in others)))
    parts = dask.compute(*map(task, values.to_delayed().flat, flags.flat, origins))
    numbers = np.empty((job.width, *shape))
    for origin, (part, _) in zip(origins, parts, strict=True):
        numbers[(slice(None), *map(slice, origin, np.add(origin, part.shape[1:])))] = part
    return numbers, functools.reduce(Account.plus, (account for _, account in parts))
