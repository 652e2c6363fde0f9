"""The results of a table as arrays."""

import enum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..formats import Sense
from ..profile.codes import NONDETECT, bits
from ..table import Codes, Mask

Senses = NDArray[np.int64]  # for each record, the `bits` of all that is said of it
NO_RESULT = bits(Sense.MISSING, Sense.REJECTED)


class Mark(enum.IntEnum):
    """What happened in reading a result, as the bits of a number."""

    UNREADABLE = 1
    EMPTY = 2
    FLAGGED_DETECT = 4
    LIMIT_FROM_COLUMN = 8
    LIMITS_DIFFER = 16
    LIMIT_FROM_RECIPE = 32
    OVERRULED = 64
    AT_LOWEST_DETECT = 128  # a nondetect that takes that for the limit which it lacks
    UNTYPED = 256  # the format keeps the types of samples in a file that was not given
    UNLIKE_DEPTHS = 512  # a condition compared depths that are in several units


class Results(NamedTuple):
    """One entry a row. `value` is NaN where there is no number, and `unit` indexes the reader's `units`."""

    senses: Senses
    value: NDArray[np.float64]
    unit: Codes
    marks: NDArray[np.int64]

    def say(self, wanted: int) -> Mask:
        return (self.senses & wanted).astype(bool)

    def have(self, mark: Mark) -> Mask:
        return (self.marks & int(mark)).astype(bool)

    @property
    def nondetect(self) -> Mask:
        return self.say(NONDETECT) & ~self.say(NO_RESULT)

    @property
    def above(self) -> Mask:
        return self.say(bits(Sense.ABOVE)) & ~self.say(NONDETECT | NO_RESULT)

    def part(self, rows: "slice | Mask | Codes") -> "Results":
        return Results._make(array[rows] for array in self)
