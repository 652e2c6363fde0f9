"""Each sheet as it was saved, a window of cells at a time, with the fate of each cell."""

import contextlib
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

import numpy as np

from .._tables.reading.decisions import Decisions
from .._tables.reading.errors import InputError
from .._tables.reading.grid.delimited import text_grid
from .._tables.reading.grid.opening import Opened
from .._tables.reading.grid.preview import previews
from .._tables.reading.ledger import NOT_READ, Ledger
from .._tables.reading.loading import Upload, load
from .._tables.reading.plan.roles import Roles
from .._tables.reading.recipe import Recipe, load_recipe
from .._tables.reading.sources import Sources
from .._tables.reading.table import Row, text_of
from .._tables.results.group_keys import group_title
from .._tables.workflows.sources import Sides
from .documents import Documents

MOST_ROWS_IN_WINDOW, MOST_COLUMNS_IN_WINDOW = 200, 100
_MOST_RAW_ROWS = 100_000  # of a text file that gives no table
_ROWS_MEASURED = 60
_LONGEST_SHOWN = 300


class Sheet:
    """Its `rows` are the sheet's own, or else those that the `opened` table has set aside.

    Rows count from 1, and columns from 0. One that was read is a `page` of a `ledger`.
    """

    def __init__(self, file: str, name: str, rows: Sequence[Row], opened: Opened | None = None, left: int = 0) -> None:
        self.file, self.name, self._rows, self.opened, self._left = file, name, dict(rows), opened, left
        self.ledger: Ledger | None = None
        self.page, self.titles, self.layout = 0, list[str](), ""
        self.roles: Roles | None = None
        self._columns = opened.table.columns[: opened.width] if opened else []
        self.n_rows = max([*self._rows, int(opened.table.row_numbers[-1]) if opened else 0])
        self.n_columns = left + max([len(self._columns), *map(len, self._rows.values())])

    def _texts(self, row: int, columns: range) -> list[str]:
        if row not in self._rows and self.opened:
            numbers = self.opened.table.row_numbers
            if (at := min(int(np.searchsorted(numbers, row)), len(numbers) - 1)) >= 0 and numbers[at] == row:
                known = range(self._left, self._left + len(self._columns))
                return [self._columns[place - self._left].text_at(at) if place in known else "" for place in columns]
        cells = self._rows.get(row, [])
        return [text_of(cells[place - self._left]) if 0 <= place - self._left < len(cells) else "" for place in columns]

    def window(self, rows: range, columns: range) -> list[list[tuple[str, str]]]:
        """Each cell's text and fate. Only a sheet that was read has fates."""
        rows, columns = rows[:MOST_ROWS_IN_WINDOW], columns[:MOST_COLUMNS_IN_WINDOW]
        records = self._records(rows)
        return [
            [
                (text[:_LONGEST_SHOWN], self._fate(row, column, text, records.get((row, column - self._left))))
                for column, text in zip(columns, self._texts(row, columns), strict=True)
            ]
            for row in rows
        ]

    def _records(self, rows: range) -> dict[tuple[int, int], int]:
        return self.ledger.records_in(self.page, rows) if self.ledger else {}

    def _fate(self, row: int, column: int, text: str, record: int | None) -> str:
        if self.ledger is None:
            return NOT_READ if text and self.layout == NOT_READ else ""
        if record is not None:
            return self.ledger.fate_of(record)
        return self.ledger.pages[self.page].fate_at(row, column - self._left) if text else ""

    def cell(self, row: int, column: int) -> dict[str, Any]:
        """All about one cell: also its group, and the sample of its result or else of its row."""
        (text,) = self._texts(row, range(column, column + 1))
        records = self._records(range(row, row + 1))
        record = records.get((row, column - self._left))
        found = {"text": text, "fate": self._fate(row, column, text, record), "group": "", "sample": ""}
        if self.ledger and record is not None:
            found["group"] = [*self.titles, ""][self.ledger.owner[record]]
        if self.layout == "crosstab":
            records = {} if record is None else {(row, column): record}
        for own in islice(records.values(), 1) if self.ledger else ():
            assert self.ledger
            names = (self.ledger.texts(label, np.array([own]))[0] for label in ("sample", "lab_sample"))
            found["sample"] = next(filter(None, names), "")
        return found

    def outline(self) -> dict[str, Any]:
        every = range(self.n_columns)
        first = [self._texts(row, every) for row in range(1, min(self.n_rows, _ROWS_MEASURED) + 1)]
        # The second longest, so that a title does not widen its column.
        lengths = [sorted(map(len, ("", "", *texts)))[-2] for texts in zip(*first, strict=True)]
        columns = [
            {"name": "", "key": "", "role": "", "evidence": "", "example": "", "length": length} for length in lengths
        ]
        names = [column.name for column in self._columns]
        for column in self._columns:
            is_unique = column.name and names.count(column.name) == 1
            key = column.name if is_unique else f"column {column.position + 1}"
            columns[self._left + column.position] |= {
                "name": column.name,
                "key": key,
                "example": column.text_at(0)[:30],
            }
        for column in self.roles.columns if self.roles and self.opened else ():
            assert self.roles and self.opened
            place = self.opened.table.origins.get(column.position, column.position)
            if 0 <= place < len(self._columns) and (role := self.roles.role_of(column)):
                columns[self._left + place] |= {"role": role, "evidence": self.roles.assigned[column].evidence.text}
        return {"file": self.file, "name": self.name, "n_rows": self.n_rows, "layout": self.layout, "columns": columns}


def sheets_of(documents: Documents, sources: Sources | None, sides: Sides | None) -> list[Sheet]:
    """Those of the data, read or not, and then any of a background file."""
    if sides is None:
        return list(_refused(documents, sources))
    sheets = []
    for side in sides.each[: 1 if sides.tables[-1].reading.sources is sources else 2]:
        table = side.table
        read = {(page.opened.file, page.opened.sheet): at for at, page in enumerate(table.ledger.pages)}
        for sheet in _each(table.reading.sources, [page.opened for page in table.ledger.pages]):
            sheet.layout = NOT_READ
            if (page := read.get((sheet.file, sheet.name))) is not None:
                sheet.ledger, sheet.page, sheet.layout = table.ledger, page, "samples"
                sheet.titles = list(map(group_title, table.samples))
                for planned in table.reading.plans.tables[page : page + 1]:
                    sheet.roles, sheet.layout = planned.plan.roles, planned.plan.layout
            sheets.append(sheet)
    return sheets


def _each(sources: Sources, tables: Sequence[Opened]) -> Iterator[Sheet]:
    opened = {(item.file, item.sheet): item for item in tables}
    for source in sources.sources:
        own = [item for item in tables if item.file == source.name]
        if source.workbook:
            named = source.workbook.named(tuple(item.sheet for item in own)) if own else []
            with contextlib.suppress(InputError):  # the sheets that were named may be the only ones that can be read
                named = [*source.workbook.visible(), *named]
            for name, sheet in {sheet["name"]: sheet for sheet in named}.items():
                yield Sheet(source.name, name, sheet["rows"], opened.get((source.name, name)), sheet["left"])
        else:
            for item in own:
                yield Sheet(source.name, "", [*item.table.heading, *item.table.aside], item)


def _refused(documents: Documents, sources: Sources | None) -> Iterator[Sheet]:
    """As far as reading gets: tables, else rows of cells, else lines."""
    recipe, tables = load_recipe(documents.content), list[Opened]()
    with contextlib.suppress(InputError):
        tables = sources.open(recipe) if sources else []
    shown = list(_each(sources, tables)) if sources else []
    yield from shown
    for file in documents.data:
        if all(sheet.file != file.name for sheet in shown) and (rows := _raw_rows(file, recipe)):
            yield Sheet(file.name, "", rows)


def _raw_rows(file: Upload, recipe: Recipe) -> list[Row]:
    rows: list[Row] = []
    with contextlib.suppress(InputError):  # the rows before the fault are still shown
        if (content := load(file)).format == "text":
            rows.extend(islice(text_grid(content.data, Decisions(recipe), []).rows, _MOST_RAW_ROWS))
    first_lines = () if rows else previews(file, None)[:1]
    return rows or [(number, [line]) for preview in first_lines for number, line in preview.lines]
