"""Every record of one or more tables, with its value or the reason that it is left out."""

import enum
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...._base.wording import Note
from ..profile.units import Unit
from ..table import Codes, Column, Mask, stack
from .results import Results


class Reason(enum.IntEnum):
    """Why a record is left out. Of several, the first applies."""

    USED = 0
    SUMMARY_ROW = enum.auto()
    NO_ANALYTE = enum.auto()
    NOT_SELECTED = enum.auto()
    NOT_WHERE = enum.auto()
    QUALITY_CONTROL = enum.auto()
    STATISTIC = enum.auto()
    REPLICATE = enum.auto()
    NOT_REPORTABLE = enum.auto()
    REJECTED = enum.auto()
    UNREADABLE = enum.auto()
    NO_LIMIT = enum.auto()
    NO_UPPER_VALUE = enum.auto()
    NOT_QUANTIFIED = enum.auto()
    MISSING = enum.auto()
    RERUN = enum.auto()
    MERGED = enum.auto()


REASON_WORDS = {
    Reason.SUMMARY_ROW: "summary or criteria row",
    Reason.NO_ANALYTE: "no analyte name",
    Reason.NOT_SELECTED: "analyte not selected",
    Reason.NOT_WHERE: "row not selected",
    Reason.QUALITY_CONTROL: "quality control sample",
    Reason.STATISTIC: "statistic of other results",
    Reason.REPLICATE: "field replicate",
    Reason.NOT_REPORTABLE: "not reportable",
    Reason.REJECTED: "rejected",
    Reason.UNREADABLE: "not a number",
    Reason.NO_LIMIT: "nondetect without a limit",
    Reason.NO_UPPER_VALUE: "above range without a value",
    Reason.NOT_QUANTIFIED: "detected but not quantified",
    Reason.MISSING: "missing",
    Reason.RERUN: "another run was used",
    Reason.MERGED: "merged with its parent",
}


class Spread(NamedTuple):
    """A column of one table, and the row of it that belongs to each of that table's records, from record `start`."""

    column: Column
    rows: Codes
    start: int = 0

    def at(self, records: Codes) -> tuple[Codes, Codes]:
        """Those of these records, given in ascending order, that are of this table; and their rows."""
        own = records[np.searchsorted(records, self.start) : np.searchsorted(records, self.start + len(self.rows))]
        return own, self.rows[own - self.start]


class Leftover(NamedTuple):
    """A column that no number depends on, as far as is known."""

    spread: Spread
    is_free: bool  # it has no role at all
    is_vague: bool  # nor does its name say what it is for
    may_label: bool  # it may sort samples into kinds
    limits: NDArray[np.float64] | None  # its numbers, if they may be limits


class RecordDoubt(NamedTuple):
    """A plan's `ColumnDoubt`, with `rows` and `chosen` (by column of results) for the records of its table."""

    spread: Spread
    note: Note
    rows: Mask | None
    chosen: Mask | None
    of_detects: bool
    if_mixed: bool


@dataclass(frozen=True)
class Records:
    """One entry a record. `results.unit` indexes `units`.

    `labels` holds columns by role, and "file", "column" and "text" for where a result stands and how it is written.
    `by` holds the user's columns to group by, and `apart` those that must keep results apart where they differ.
    """

    row_number: Codes
    place: Codes  # the sample's row in a wide sheet, or its column in a crosstab; -1 in a long table
    labels: dict[str, Column]
    inferred: frozenset[str]  # the labels that are known from their cells alone, and so not shown if they never differ
    by: dict[str, Column]
    apart: dict[str, Column]
    results: Results
    reason: NDArray[np.int8]
    units: list[Unit]
    leftovers: list[Leftover]
    doubts: list[RecordDoubt]

    def __len__(self) -> int:
        return len(self.reason)


def concatenate(parts: list[Records]) -> Records:
    """The records of several tables as those of one. They share one numbering of units, and the last has it all."""
    if len(parts) == 1:
        return parts[0]
    starts = np.cumsum([0, *map(len, parts)]).tolist()

    def stacked(mappings: list[dict[str, Column]]) -> dict[str, Column]:
        names = dict.fromkeys(name for mapping in mappings for name in mapping)
        return {
            name: stack(
                [
                    mapping.get(name) or Column.constant("", len(part))
                    for mapping, part in zip(mappings, parts, strict=True)
                ]
            )
            for name in names
        }

    placed = list(zip(parts, starts, strict=False))
    spans = np.cumsum([0, *(int(part.place.max()) + 1 for part in parts)])
    return Records(
        np.concatenate([part.row_number for part in parts]),
        np.concatenate(
            [np.where(part.place < 0, -1, part.place + span) for part, span in zip(parts, spans, strict=False)]
        ),
        stacked([part.labels for part in parts]),
        frozenset.intersection(*(part.inferred for part in parts)),
        stacked([dict(zip(parts[0].by, part.by.values(), strict=True)) for part in parts]),
        stacked([part.apart for part in parts]),
        Results._make(np.concatenate(arrays) for arrays in zip(*(part.results for part in parts), strict=True)),
        np.concatenate([part.reason for part in parts]),
        parts[-1].units,
        [item._replace(spread=item.spread._replace(start=start)) for part, start in placed for item in part.leftovers],
        [item._replace(spread=item.spread._replace(start=start)) for part, start in placed for item in part.doubts],
    )
