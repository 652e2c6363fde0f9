"""The usable results of one group, and where each came from."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...._base.wording import Note
from ..table import Codes, Mask

# These have an entry for each value.
_PARALLEL = ("values", "nondetect", "keys", "elutes_with", "records", "made")


class Made(NamedTuple):
    """A value that stands for several: the one `at` each place of each of the `sources`, or -1 where there is none."""

    kind: Literal["duplicates", "total", "location"]
    how: str
    sources: Sequence["Sample"]
    at: Codes
    factors: Sequence[float] = ()  # of a total's terms, the change of unit included
    unit: str = ""  # of field duplicates, if their group has taken another since


class SetAside(NamedTuple):
    """Usable results that were left out all the same. `override` is the number of the one that said so, or 0."""

    analyte: str
    names: tuple[str, ...]
    records: Codes
    reason: str
    override: int = 0


@dataclass(frozen=True, eq=False)
class Sample:
    """The usable results of one group, in one unit and in the order of the file. It may have none.

    `names`, `keys`, `records` and `made` run parallel to `values`. A name is for people; a key is the same for all
    analytes of one physical sample. Two values of a group share a key only where the file repeats a sample. A record
    is a place in the ledger: the value's own, or if it was `made` of several, that of one of them.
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
    records: Codes = field(default_factory=lambda: np.empty(0, np.intp))
    made: NDArray[np.object_] = field(default_factory=lambda: np.empty(0, object))  # a Made, or None
    set_aside: tuple[SetAside, ...] = ()
    days: NDArray[np.datetime64] | None = None  # of its values, once a trend has needed them

    def __post_init__(self) -> None:
        self.values.flags.writeable = self.nondetect.flags.writeable = False

    @property
    def labels(self) -> tuple[tuple[str, str], ...]:
        """What tells this group from the others of its table."""
        return tuple(self.group.items())

    def take(self, chosen: Codes | Mask) -> "Sample":
        arrays: dict[str, Any] = {name: getattr(self, name)[chosen] for name in _PARALLEL}
        return replace(self, **arrays, names=tuple(np.array(self.names, object)[chosen]))

    def without(self, chosen: Mask, reason: str, override: int = 0) -> "Sample":
        gone = self.take(chosen)
        merged = (made.sources[0].records[made.at[1:]] for made in gone.made if made and made.kind == "duplicates")
        item = SetAside(self.group["analyte"], gone.names, np.concatenate([gone.records, *merged]), reason, override)
        n_excluded = self.n_excluded + len(gone.values)
        return replace(self.take(~chosen), n_excluded=n_excluded, set_aside=(*self.set_aside, item))

    def followed_by(self, others: Sequence["Sample"]) -> "Sample":
        parts = (self, *others)
        arrays: dict[str, Any] = {name: np.concatenate([getattr(part, name) for part in parts]) for name in _PARALLEL}
        return replace(self, **arrays, names=tuple(name for part in parts for name in part.names))


def as_objects(items: Sequence[Made | None]) -> NDArray[np.object_]:
    """NumPy would unpack the tuples."""
    return np.fromiter(items, object, len(items))
