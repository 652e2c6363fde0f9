"""Data sets of any sizes, held one after another in a single array."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray


class Runs(Sequence[Any]):
    """A sequence of arrays, which the core can take with no step for each."""

    def __init__(self, values: NDArray[Any], offsets: NDArray[np.int64]) -> None:
        self.values, self.offsets = values, offsets

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __getitem__(self, key: Any) -> Any:
        if isinstance(key, slice):
            start, stop, _ = key.indices(len(self))
            offsets = self.offsets[start : stop + 1]
            return Runs(self.values[offsets[0] : offsets[-1]], offsets - offsets[0])
        place = range(len(self))[key]
        return self.values[self.offsets[place] : self.offsets[place + 1]]


def offsets_of(sizes: Any) -> NDArray[np.int64]:
    return np.concatenate([[0], np.cumsum(sizes, dtype=np.int64)])


def order_by_group(numbers: NDArray[Any]) -> NDArray[np.intp]:
    """The rows, by the number of their group. NumPy sorts short integers in linear time."""
    return np.argsort(numbers.astype(np.min_scalar_type(int(numbers.max(initial=0)))), kind="stable")
