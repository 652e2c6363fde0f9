"""What reading gives."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...._base.wording import Note
from ..grid.source import InputFile
from ..recipe import Recipe


@dataclass(frozen=True, eq=False)
class Sample:
    """The usable results of one group, in one unit and in the order of the file. It may have none.

    `names` and `keys` run parallel to `values`. A name is for people; a key is the same for all analytes of one
    physical sample. Two values of a group share a key only where a warning says that a sample is repeated.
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


@dataclass(frozen=True, eq=False)
class TableSamples:
    """A table's samples, and an account of every record: ``records == used + sum(excluded.values())``.

    `excluded_records` has the columns row, column, analyte, text and reason, and file if there are several tables.
    Of several sources, `name` lists the names and `sha256` is the checksum of their checksums. `files` has each
    source and then the recipe's file, and `options` the reading options in force, ready for JSON.
    """

    samples: tuple[Sample, ...]
    records: int
    used: int
    excluded: dict[str, int]
    excluded_records: pd.DataFrame
    notes: tuple[str, ...]
    name: str
    sha256: str
    options: Mapping[str, Any]
    files: tuple[InputFile, ...]
    recipe: Recipe
