"""The usable results of one group."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ...._base.wording import Note


@dataclass(frozen=True, eq=False)
class Sample:
    """The usable results of one group, in one unit and in the order of the file. It may have none.

    `names` and `keys` run parallel to `values`. A name is for people; a key is the same for all analytes of one
    physical sample. Two values of a group share a key only where the file repeats a sample.
    """

    group: dict[str, str]
    values: NDArray[np.float64]
    nondetect: NDArray[np.bool_]
    unit: str = ""
    n_excluded: int = 0
    warnings: tuple[Note, ...] = ()
    names: tuple[str, ...] = ()
    keys: NDArray[np.int64] = field(default_factory=lambda: np.empty(0, np.int64))
    cas: str = ""
    elutes_with: NDArray[np.int64] = field(default_factory=lambda: np.empty(0, np.int64))  # a PCB's number, or 0
