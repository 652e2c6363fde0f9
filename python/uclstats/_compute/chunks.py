"""Many data sets of any sizes, checked and packed into chunks for the core."""

import contextlib
import itertools
import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._input.arrays import Data, as_array, as_sample, check_reading, read_arrays
from .._input.tally import Tally
from .engine import MOST_SETS_IN_CHUNK, MOST_VALUES_IN_CHUNK, Chunk
from .labels import Labels
from .request import Request
from .runs import Runs, offsets_of

_SMALL_STEPS = 32
_MOST_VALUES_IN_SMALL_STEP = 1 << 18


def name_of(index: int, labels: Labels | None, name: str = "samples") -> str:
    return f"{name}[{labels.values[index] if labels else index!r}]"


def chunks_of(
    sets: Any,
    flags: Any,
    labels: Labels | None,
    request: Request,
    tallies: dict[int, Tally],
    in_small_steps: bool = False,
    name: str = "samples",
) -> Iterator[Chunk]:
    """The data sets in chunks. What reading them left out or reinterpreted goes into `tallies`, by position."""
    reading = request.nan_policy, request.substitute
    check_reading(*reading)

    def read(index: int) -> Data:
        try:
            data = as_sample(sets[index], None if flags is None else flags[index], *reading)
        except (TypeError, ValueError) as error:
            raise type(error)(f"{name_of(index, labels, name)}: {error}") from None
        tallies[index] = data.tally if data.tally.values else Tally(int(np.count_nonzero(~np.isnan(data.values))))
        return data

    def pack(start: int, stop: int) -> Chunk:
        positions = np.arange(start, stop) if request.independent else None
        # They are read as one, unless that fails or has something to say. Reading each then finds whom it concerns.
        with contextlib.suppress(TypeError, ValueError):
            values, offsets = _joined(sets[start:stop])
            marks, own_offsets = (None, offsets) if flags is None else _joined(flags[start:stop])
            data = read_arrays(values, marks, *reading, axis=None)
            if data.tally.is_clean and np.array_equal(offsets, own_offsets):
                tallies[start] = data.tally
                return Chunk(np.ascontiguousarray(data.values, np.float64), data.nondetect, offsets, positions)
        return _pack([read(index) for index in range(start, stop)])._replace(positions=positions)

    most_sets = min(MOST_SETS_IN_CHUNK, math.ceil(len(sets) / _SMALL_STEPS)) if in_small_steps else MOST_SETS_IN_CHUNK
    most_values = _MOST_VALUES_IN_SMALL_STEP if in_small_steps else MOST_VALUES_IN_CHUNK
    return (pack(*span) for span in _spans(sets, most_sets, most_values))


def row_lengths(x: Any) -> set[int]:
    """The lengths of the rows of a plain list of sequences; none for anything else."""
    is_nested = type(x) in (list, tuple) and all(type(row) in (list, tuple) or _is_vector(row) for row in x)
    return set(map(len, x)) if is_nested else set()


def nested_shape(x: Any) -> tuple[int, int] | None:
    """The number and length of its rows, if they are equally long."""
    return (len(x), len(x[0])) if len(row_lengths(x)) == 1 else None


def _is_vector(item: Any) -> bool:
    return len(getattr(item, "shape", ())) == 1


def _spans(sets: Any, most_sets: int, most_values: int) -> Iterator[tuple[int, int]]:
    start = 0
    while start < len(sets):
        part = sets[start : start + most_sets]
        if getattr(part, "ndim", 0) == 2:
            fitting = min(len(part), most_values // max(1, part.shape[1]))
        else:
            ends = part.offsets[1:] if isinstance(part, Runs) else np.cumsum([_length(sample) for sample in part])
            fitting = int(np.searchsorted(ends, most_values, side="right"))
        yield start, (start := start + max(1, fitting))


def _length(sample: Any) -> int:
    try:
        return len(sample)
    except TypeError:
        return 1  # an iterator, or no data set at all, which reading will say


def _joined(part: Any) -> tuple[NDArray[Any], NDArray[np.int64]]:
    """One vector, and its offsets. An error if joining could change how a data set is read."""
    if isinstance(part, Runs):
        return part.values, part.offsets
    if hasattr(part, "dask"):
        part = as_array(part.compute(), "x")
    if type(part) is np.ndarray and part.ndim == 2:
        return part.ravel(), np.arange(len(part) + 1) * part.shape[1]
    kinds = set(map(type, part))
    if kinds == {np.ndarray} and any({sample.dtype.kind for sample in part} <= set(kind) for kind in ("fiu", "b")):
        values = np.concatenate(part)
    elif kinds <= {list, tuple} and len({type(sample[0]) is bool for sample in part if sample}) == 1:
        values = as_array(list(itertools.chain.from_iterable(part)), "x")
    else:
        raise TypeError("the data sets are of mixed or unusual types")
    if values.ndim != 1:
        raise ValueError("the data sets are not flat")
    return values, offsets_of(list(map(len, part)))


def _pack(sets: list[Data]) -> Chunk:
    flags = None
    if any(data.nondetect is not None for data in sets):
        each = [np.zeros(len(data.values), bool) if data.nondetect is None else data.nondetect for data in sets]
        flags = np.concatenate(each)
    values = [data.values for data in sets]
    return Chunk(np.concatenate(values, dtype=np.float64), flags, offsets_of(list(map(len, values))))
