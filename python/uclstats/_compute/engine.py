"""The one way into the core's batch entry: data sets go in chunks."""

import functools
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.hints import Floats
from .._base.options import Options
from .._input.arrays import Data

Row: TypeAlias = dict[str, float]

COLUMN = {name: index for index, name in enumerate(_core.FIELDS)}
SUMMARY_FIELDS = ("n", "n_detects", "minimum", "maximum", "lowest_limit")

# A chunk bounds the memory that a conversion takes, and that of its results: at most about 1 kB a data set.
MOST_VALUES_IN_CHUNK = 1 << 21
MOST_SETS_IN_CHUNK = 1 << 14


class Chunk(NamedTuple):
    """Data sets: one vector, the rows of a matrix, or the runs of a vector between offsets.

    With `positions`, which are their places in the whole call, each gets random numbers of its own.
    """

    values: NDArray[Any]
    nondetect: NDArray[np.bool_] | None = None
    offsets: NDArray[np.int64] | None = None
    positions: NDArray[np.int64] | None = None

    @property
    def n_sets(self) -> int:
        return len(self.offsets) - 1 if self.offsets is not None else len(np.atleast_2d(self.values))

    def sample(self, row: int) -> Data:
        at = row if self.offsets is None else slice(*self.offsets[row : row + 2])
        return Data(self.values[at], None if self.nondetect is None else self.nondetect[at])

    def infinite_sets(self) -> NDArray[np.intp]:
        """The rows that hold an infinite value, which the core refuses."""
        places = np.flatnonzero(np.isinf(self.values))
        if not len(places):
            return places
        if self.offsets is None:
            return np.unique(places // self.values.shape[-1])
        return np.unique(np.searchsorted(self.offsets, places, side="right") - 1)


@functools.lru_cache(maxsize=256)
def columns_of(fields: tuple[str, ...]) -> bytes:
    return bytes(COLUMN[name] for name in fields)


def evaluate(
    chunk: Chunk, fields: tuple[str, ...], options: Options, *, seed_period: int = 0, km_on_full_data: bool = True
) -> Floats:
    """A row for each data set and a column for each field; NaN or infinite where the core has no value."""
    settings = _core.BatchOptions(
        **options._asdict(), seed_period=seed_period, kaplan_meier_on_full_data=km_on_full_data
    )
    return _core.evaluate(*chunk, columns_of(fields), settings)


def evaluate_row(data: Data, fields: tuple[str, ...], options: Options) -> Row:
    """The fields of one data set, by name."""
    return dict(zip(fields, evaluate(Chunk(data.values, data.nondetect), fields, options)[0].tolist(), strict=True))
