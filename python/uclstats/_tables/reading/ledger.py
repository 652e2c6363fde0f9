"""The fate of every cell. It is kept as arrays for the results, and made a frame on demand."""

import dataclasses
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .errors import InputError
from .grid.opening import Opened
from .grid.workbook import Workbook
from .plan.plan import Plan
from .profile.contents import profile_of
from .profile.numbers import has_number
from .records.records import REASON_WORDS, Reason
from .table import Codes, Column, Mask, Row, text_of

COLUMNS = ["file", "sheet", "row", "column", "text", "fate", "group"]
DETECT, NONDETECT, DESCRIBING, NOT_READ = "detect", "nondetect", "describing", "not read"
_DESCRIBING = (
    "sample", "lab_sample", "location", "area", "date", "time", "depths", "depth unit", "analyte", "text", "unit",
    "qualifier", "limit source",
)  # fmt: skip


class Page(NamedTuple):
    """A table as it was opened, and what became of its columns and rows."""

    opened: Opened
    describing: frozenset[int]  # the positions of the columns that have a role
    heading: frozenset[int]  # the numbers of the rows that give names, units or limits, or describe samples

    @classmethod
    def of(cls, opened: Opened, plan: Plan | None) -> "Page":
        """A table with no plan is one that describes samples."""
        if plan is None:
            return cls(opened, frozenset(range(len(opened.table.columns))), opened.table.header_rows)
        roles, table = plan.roles, plan.table
        results = {item.value for item in plan.results}
        used = [
            item
            for item in roles.columns
            if roles.role_of(item) not in ("ignore", "value") or item in results or item in roles.selecting
        ]
        rows = [limit.value.name for item in plan.results[:1] for limit in item.limits if limit.value.position < 0]
        rows += (
            [name for item, name in plan.across.subjects.items() if plan.across.role_of(item) != "ignore"]
            if plan.across
            else []
        )
        heading = table.header_rows | {int(name.split()[1]) for name in rows}
        return cls(opened, frozenset(table.origins.get(item.position, item.position) for item in used), heading)

    def n_numbers_not_read(self) -> int:
        table = self.opened.table
        profiles = (profile_of(column) for column in table.columns if column.position not in self.describing)
        in_columns = sum(profile.n_filled for profile in profiles if profile.holds_numbers)
        rows = (cells for number, cells in (*table.heading, *table.aside) if number not in self.heading)
        return in_columns + sum(sum(map(has_number, cells)) for cells in rows)

    def fate_at(self, row: int, position: int) -> str:
        """That of a cell which is no result."""
        numbers = self.opened.table.row_numbers
        is_in_body = numbers[min(int(np.searchsorted(numbers, row)), len(numbers) - 1)] == row
        return DESCRIBING if (position in self.describing if is_in_body else row in self.heading) else NOT_READ

    def cells(self) -> Iterator[pd.DataFrame]:
        table = self.opened.table
        for column in table.columns[: self.opened.width]:
            rows = np.flatnonzero(column.map(bool))
            fate = DESCRIBING if column.position in self.describing else NOT_READ
            yield _frame(
                table.row_numbers[rows], column.position, np.array(column.texts, object)[column.codes[rows]], fate
            )
        yield _rows([row for row in table.heading if row[0] in self.heading], DESCRIBING)
        yield _rows([row for row in (*table.heading, *table.aside) if row[0] not in self.heading], NOT_READ)


def _frame(row: Any, column: Any, text: Any, fate: Any) -> pd.DataFrame:
    return pd.DataFrame(
        {"row": np.asarray(row, np.int64), "column": column, "text": text, "fate": fate, "group": ""}, dtype=object
    )


def _rows(rows: Iterable[Row], fate: str) -> pd.DataFrame:
    cells = [(number, at, text) for number, own in rows for at, text in enumerate(map(text_of, own)) if text]
    row, column, text = zip(*cells, strict=True) if cells else ((), (), ())
    return _frame(row, column, text, fate)


@dataclass(frozen=True, eq=False)
class Ledger:
    """One entry a record, the `sizes` of the first pages' in turn. `owner` is its group's place, or -1."""

    pages: Sequence[Page]
    sizes: Sequence[int]
    workbooks: Sequence[tuple[str, Workbook]]
    row: Codes
    position: Codes
    labels: dict[str, Column]
    by: dict[str, Column]
    reason: NDArray[np.int8]
    nondetect: Mask
    owner: Codes

    def counts(self) -> dict[str, int]:
        counts = np.bincount(self.reason, minlength=len(Reason)).tolist()
        return {words: counts[reason] for reason, words in REASON_WORDS.items() if counts[reason]}

    def with_background(self, background: "Ledger") -> "Ledger":
        """The site's ledger, in which the records that the background selected are no longer just not selected."""
        is_taken = (self.reason == Reason.NOT_WHERE) & (background.reason != Reason.NOT_WHERE)
        return dataclasses.replace(self, reason=np.where(is_taken, np.int8(Reason.BACKGROUND), self.reason))

    def regrouped(self, places: Mapping[int, int]) -> "Ledger":
        """The ledger of a result that shows the group of each key at the place of its value, and no others."""
        owner = np.full(max([self.owner.max(initial=0), *places]) + 2, -1)
        owner[list(places)] = list(places.values())
        return dataclasses.replace(self, owner=owner[self.owner])

    def texts(self, label: str, chosen: "Codes | slice") -> NDArray[np.object_]:
        """Empty, if no table has such a column."""
        column = self.labels.get(label) or Column.constant("", len(self.reason))
        return column.texts_at(chosen)

    @cached_property
    def described(self) -> dict[str, list[Any]]:
        """For each record, what the file says of its sample and its result, and where that stands."""
        text = {label: self.texts(label, slice(None)) for label in _DESCRIBING}
        page = np.repeat(np.arange(len(self.sizes)), self.sizes)
        files, sheets, lefts = np.array([(at.file, at.sheet, at.left) for at, *_ in self.pages], object)[page].T
        found = {
            "sample": np.where(text["sample"] == "", text["lab_sample"], text["sample"]),
            "location": text["location"],
            "area": text["area"],
            "date": [f"{date} {time}".strip() for date, time in zip(text["date"], text["time"], strict=True)],
            "depth": [
                f"{depth} {unit}".strip() if depth[-1:].isdigit() else depth
                for depth, unit in zip(text["depths"], text["depth unit"], strict=True)
            ],
            "analyte": text["analyte"],
            "reported": text["text"],
            "reported_unit": text["unit"],
            "qualifier": text["qualifier"],
            "limit_from": text["limit source"],
            "file": files,
            "sheet": sheets,
            "row": self.row,
            "column": self.position + lefts + 1,
        }
        return {name: np.asarray(cells, object).tolist() for name, cells in found.items()}

    def excluded_records(self) -> pd.DataFrame:
        chosen = np.flatnonzero(self.reason != Reason.USED)
        chosen = chosen[np.lexsort((self.row[chosen], self.labels["file"].codes[chosen]))]
        columns = {
            "row": self.row[chosen],
            **{name: self.texts(name, chosen) for name in ("column", "analyte", "text")},
        }
        columns["reason"] = np.array([REASON_WORDS.get(reason, "") for reason in Reason], object)[self.reason[chosen]]
        return pd.DataFrame(columns | ({"file": self.texts("file", chosen)} if len(self.sizes) > 1 else {}))

    def fate_of(self, record: int) -> str:
        if (reason := self.reason[record]) != Reason.USED:
            return f"left out: {REASON_WORDS[Reason(reason)]}"
        return NONDETECT if self.nondetect[record] else DETECT

    def records_in(self, page: int, rows: range) -> dict[tuple[int, int], int]:
        """The record of each cell of these rows that has one, by row and position."""
        start, end = (sum(self.sizes[:count]) for count in (page, page + 1))
        found = start + np.flatnonzero((self.row[start:end] >= rows.start) & (self.row[start:end] < rows.stop))
        is_void = (self.texts("text", found) == "") & ~((self.reason[found] == Reason.USED) & self.nondetect[found])
        found = found[np.argsort(is_void, kind="stable")][::-1]  # as in `frame`
        return dict(
            zip(zip(self.row[found].tolist(), self.position[found].tolist(), strict=True), found.tolist(), strict=True)
        )

    def frame(self, titles: Sequence[str]) -> pd.DataFrame:
        """A row for each cell that holds something or is a result. `titles` name the groups."""
        fates = np.array([f"left out: {REASON_WORDS.get(reason)}" for reason in Reason], object)[self.reason]
        fates[self.reason == Reason.USED] = np.where(self.nondetect, NONDETECT, DETECT)[self.reason == Reason.USED]
        records = _frame(self.row, self.position, self.texts("text", slice(None)), fates)
        records["group"] = np.array([*titles, ""], object)[self.owner]
        ends, parts = np.cumsum([0, *self.sizes, *[0] * (len(self.pages) - len(self.sizes))]), []
        for page, start, end in zip(self.pages, ends, ends[1:], strict=False):
            own = records.iloc[start:end]
            # Pages that were put side by side share their cells, and all but one of each cell's records is empty.
            own = own.iloc[np.argsort((own.text == "").to_numpy() & (own.fate != NONDETECT).to_numpy(), kind="stable")]
            parts.append(
                _placed(pd.concat([own, *page.cells()]), page.opened.file, page.opened.sheet, page.opened.left)
            )
        return pd.concat([*parts, *self._other_sheets()], ignore_index=True).astype(
            {"row": np.int64, "column": np.int64}
        )

    def _other_sheets(self) -> Iterator[pd.DataFrame]:
        read = {(page.opened.file, page.opened.sheet) for page in self.pages}
        for file, workbook in self.workbooks:
            try:
                sheets = workbook.visible()
            except InputError as error:
                raise InputError(f"{file}: the sheets that were not read cannot be listed: {error.cause}") from None
            for sheet in sheets:
                if (file, sheet["name"]) not in read:
                    yield _placed(_rows(sheet["rows"], NOT_READ), file, sheet["name"], sheet["left"])


def _placed(cells: pd.DataFrame, file: str, sheet: str, left: int) -> pd.DataFrame:
    cells = (
        cells.astype({"row": np.int64, "column": np.int64})
        .drop_duplicates(["row", "column"])
        .sort_values(["row", "column"])
    )
    return cells.assign(file=file, sheet=sheet, column=cells["column"] + left + 1)[COLUMNS]
