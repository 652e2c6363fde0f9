"""Every record of one or more tables, with its value or the reason that it is left out."""

import enum
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..profile.units import Unit
from ..table import Codes, Column, stack
from .results import Mark, Results


class Reason(enum.IntEnum):
    """Why a record is left out. Of several, the first applies."""

    USED = 0
    SUMMARY_ROW = enum.auto()
    NO_ANALYTE = enum.auto()
    NOT_SELECTED = enum.auto()
    BACKGROUND = enum.auto()
    NOT_WHERE = enum.auto()
    LEFT_OUT = enum.auto()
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
    COPY = enum.auto()
    MERGED = enum.auto()
    OVERRIDDEN = enum.auto()
    UNDATED = enum.auto()


REASON_WORDS = {
    Reason.BACKGROUND: "background",
    Reason.SUMMARY_ROW: "summary or criteria row",
    Reason.NO_ANALYTE: "no analyte name",
    Reason.NOT_SELECTED: "analyte not selected",
    Reason.NOT_WHERE: "row not selected",
    Reason.LEFT_OUT: "sample left out by name",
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
    Reason.COPY: "copy of another result",
    Reason.MERGED: "merged with its parent",
    Reason.OVERRIDDEN: "left out by an override",
    Reason.UNDATED: "no date",
}
_LIMIT_SOURCES = {
    Mark.AT_LOWEST_DETECT: "the lowest detect",
    Mark.LIMIT_FROM_RECIPE: "the recipe or an option",
    Mark.LIMIT_FROM_COLUMN: "the table's limits",
}


@dataclass(frozen=True)
class Records:
    """One entry a record. `results.unit` indexes `units`.

    `labels` holds columns by role, and "file", "column" and "text" for where a result stands and how it is written.
    `by` holds the user's columns to group by, and `apart` those that must keep results apart where they differ.
    """

    row_number: Codes
    position: Codes  # of its column in the file
    place: Codes  # the sample's row in a wide sheet, or its column in a crosstab; -1 in a long table
    labels: dict[str, Column]
    by: dict[str, Column]
    apart: dict[str, Column]
    results: Results
    reason: NDArray[np.int8]
    units: list[Unit]

    def __len__(self) -> int:
        return len(self.reason)

    def reported(self) -> dict[str, Column]:
        """Each result's own unit, and where a nondetect's limit came from if not from its cell."""
        sources = np.select(list(map(self.results.have, _LIMIT_SOURCES)), range(1, len(_LIMIT_SOURCES) + 1), 0)
        return {
            "unit": Column("", -1, self.results.unit, [unit.label for unit in self.units]),
            "limit source": Column("", -1, sources.astype(np.int8), ["", *_LIMIT_SOURCES.values()]),
        }


def concatenate(parts: list[Records]) -> Records:
    """The records of several tables as those of one. They share one numbering of units, and the last has it all."""
    if len(parts) == 1:
        return parts[0]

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

    spans = np.cumsum([0, *(int(part.place.max()) + 1 for part in parts)])
    return Records(
        np.concatenate([part.row_number for part in parts]),
        np.concatenate([part.position for part in parts]),
        np.concatenate(
            [np.where(part.place < 0, -1, part.place + span) for part, span in zip(parts, spans, strict=False)]
        ),
        stacked([part.labels for part in parts]),
        stacked([dict(zip(parts[0].by, part.by.values(), strict=True)) for part in parts]),
        stacked([part.apart for part in parts]),
        Results._make(np.concatenate(arrays) for arrays in zip(*(part.results for part in parts), strict=True)),
        np.concatenate([part.reason for part in parts]),
        parts[-1].units,
    )
