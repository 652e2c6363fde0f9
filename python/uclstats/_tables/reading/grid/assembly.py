"""From numbered rows of cells to a table: header found, titles and footnotes set aside, shape checked."""

import re
from collections.abc import Callable, Iterator
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from ...._base.wording import counted
from ..errors import InputError, listing
from ..table import MAX_CELLS, MAX_COLUMNS, Codes, Column, ColumnBuilder, Row, Table, text_of
from .header import count_footnotes, filled, find_header, is_comment, starts_quality_control
from .names import complete_names

HEAD_ROWS = 200
_TAIL_ROWS = 100
_BATCH_ROWS = 500
_FIELD_DEFINITION = re.compile(r"\d{1,4}[sdn]", re.IGNORECASE)  # the line below the names in an rdb file


class Bulk(NamedTuple):
    """Consecutive rows that are in columns already, and the rows that follow them."""

    columns: list[Column]
    rest: Iterator[Row]


class Grid(NamedTuple):
    """The rows of a file or sheet that are not empty. A workbook has no separator.

    `in_bulk` takes a row's number and the table's width, and may give the rows below it a quicker way.
    """

    rows: Iterator[Row]
    separator: str | None = None
    ends_cleanly: bool = True
    in_bulk: Callable[[int, int], Bulk | None] | None = None


def assemble(grid: Grid, header_row: int | None, is_known: Callable[[list[str]], bool], notes: list[str]) -> Table:
    """Build a table. `is_known` recognises a header by its names."""
    rows: Iterator[Row] = (row for row in grid.rows if any(map(text_of, row[1])))
    titles, header, rows = _take_header(rows, header_row, is_known, notes)
    first = list(islice(rows, HEAD_ROWS))
    if not first:
        raise InputError("there are no rows below the column names")
    heading, units = [*titles, *([header] if header else [])], dict[int, str]()
    if header is None:
        names = [f"column {position + 1}" for position in range(max(len(cells) for _, cells in first))]
    else:
        names = [text_of(cell) for cell in header[1]]
    if len(names) > MAX_COLUMNS:
        raise InputError(f"the table has more than the limit of {MAX_COLUMNS:,} columns")
    if header is not None and not is_known(names):
        names, units, taken = complete_names(names, titles if header_row is None else [], first, notes)
        heading += [row for row in first if row[0] in taken]
        first = [row for row in first if row[0] not in taken]

    body = _Body(names, grid)
    if grid.in_bulk and len(first) > _TAIL_ROWS and (bulk := grid.in_bulk(first[-1][0], len(names))):
        body.add(first)
        body.add_columns(bulk.columns, first[-1][0] + 1)
        first, rows = [], (row for row in bulk.rest if any(map(text_of, row[1])))
    pending: list[Row] = []
    previous = 0
    for row in chain(first, rows):
        if len(row[1]) > len(names) and row[0] > previous + 1 > 1 and starts_quality_control(row[1]):
            notes.append(f"A wider table of quality control, from row {row[0]} to the end, was not read.")
            break
        previous = row[0]
        pending.append(row)
        if len(pending) == _BATCH_ROWS + _TAIL_ROWS:
            body.add(pending[:_BATCH_ROWS])
            del pending[:_BATCH_ROWS]
    end = len(pending) - count_footnotes(pending, len(names))
    body.add(pending[:end])
    body.check_shape(pending[-1] if 0 < end == len(pending) else None)
    for what, skipped in (("repeated headers or comments", body.skipped), ("footnotes", pending[end:])):
        if skipped:
            notes.append(f"Skipped as {what}: {_describe(skipped)}.")
    columns = [builder.finish(body.names[at], at) for at, builder in enumerate(body.builders)]
    return Table(body.names, columns, np.concatenate(body.row_numbers), units, grid.separator, heading)


def _describe(rows: list[Row]) -> str:
    where = f"row {rows[0][0]}" if len(rows) == 1 else f"{counted(len(rows), 'row')} from row {rows[0][0]}"
    return f"{where} ({listing((' '.join(filled(cells)) for _, cells in rows), 3)})"


def _take_header(
    rows: Iterator[Row], header_row: int | None, is_known: Callable[[list[str]], bool], notes: list[str]
) -> tuple[list[Row], Row | None, Iterator[Row]]:
    """The rows above the header, the header, and the rows below it."""
    comments: list[Row] = []
    for row in rows:
        if not str(row[1][0]).startswith("#") or row[0] == header_row:
            rows = chain([row], rows)
            break
        comments.append(row)
    # However many comments there are, the header may be the last of them, or a row named "#".
    head, comments = comments[-_TAIL_ROWS:], comments[:-_TAIL_ROWS]
    head += islice(rows, max(HEAD_ROWS, min(header_row or 0, MAX_CELLS)))
    head = [row for at, row in enumerate(head) if not (at and _defines_fields(row, head[at - 1]))]
    if not head:
        raise InputError("the table is empty")
    if header_row is None:
        index = find_header(head, is_known)
    else:
        index = next((index for index, (number, _) in enumerate(head) if number == header_row), None)
        if index is None and header_row:
            raise InputError(
                f"--header-row names row {header_row}, which is empty or past the end", option="header_row"
            )
    if index is None:
        notes.append("There is no header row, so the columns are named by number (see --header-row).")
        return [], None, chain(comments, head, rows)
    notes.append(f"Row {head[index][0]} gives the column names.")
    if titles := comments + head[:index]:
        notes.append(f"Above the header: {_describe(titles)}; --header-row chooses another header.")
    return titles, head[index], chain(head[index + 1 :], rows)


def _defines_fields(row: Row, above: Row) -> bool:
    cells = row[1]
    if len(cells) != len(above[1]) or len(cells) < 2 or not _FIELD_DEFINITION.fullmatch(str(cells[0])):
        return False
    matches = [match[0] for cell in cells if (match := _FIELD_DEFINITION.fullmatch(str(cell)))]
    return len(matches) >= 0.9 * len(cells) and any(text[-1] in "sS" for text in matches)


class _Body:
    """The rows of data, gathered into columns."""

    def __init__(self, names: list[str], grid: Grid) -> None:
        self.names = list(names)
        self.builders = [ColumnBuilder() for _ in names]
        self.row_numbers: list[Codes] = []
        self.skipped: list[Row] = []
        self._length = 0
        self._grid = grid
        self._header = [name.casefold() for name in names if name]
        self._first_name = next(at for at, name in enumerate(names) if name)
        self._short_rows = 0
        self._long_rows: list[int] = []

    def add(self, rows: list[Row]) -> None:
        if self._grid.separator is None:
            self._widen(max((len(cells) for _, cells in rows), default=0))
        self._check_size(len(rows))
        width, batch, numbers = len(self.names), [], []
        for number, cells in rows:
            if self._repeats_header(cells) or is_comment(cells):
                self.skipped.append((number, cells))
                continue
            if len(cells) != width:
                self._note_odd_row(number, cells)
                cells = cells[:width] + [""] * (width - len(cells))
            batch.append(cells)
            numbers.append(number)
        for builder, column in zip(self.builders, zip(*batch, strict=True), strict=False):
            builder.extend(column)
        self._count(np.array(numbers, np.intp))

    def add_columns(self, columns: list[Column], start: int) -> None:
        """Add rows that are numbered from `start`, leaving out those that `add` would."""
        self._check_size(length := len(columns[0].codes))
        empty = np.arange(length)
        for column in sorted(columns, key=lambda column: len(column.distinct)):
            if len(empty):
                empty = empty[column.map(lambda text: not text)[empty]]
        odd = columns[0].map(lambda text: text.startswith("# "))
        odd |= columns[self._first_name].map(lambda text: text.casefold() == self._header[0])
        kept = np.ones(length, bool)
        kept[empty] = False
        for index in np.flatnonzero(odd).tolist():
            cells = [str(column.distinct[column.codes[index]]) for column in columns]
            if self._repeats_header(cells) or is_comment(cells):
                self.skipped.append((start + index, cells))
                kept[index] = False
        for builder, column in zip(self.builders, columns, strict=True):
            if kept.all():
                builder.extend_coded(column.codes, column.distinct)
            else:
                present, codes = np.unique(column.codes[kept], return_inverse=True)
                builder.extend_coded(codes, [column.distinct[code] for code in present])
        self._count(start + np.flatnonzero(kept))

    def _count(self, numbers: Codes) -> None:
        self.row_numbers.append(numbers)
        self._length += len(numbers)

    def _check_size(self, more_rows: int) -> None:
        if (self._length + more_rows) * len(self.builders) > MAX_CELLS:
            raise InputError(f"the table has more than the limit of {MAX_CELLS:,} cells; split it")

    def _widen(self, width: int) -> None:
        """A sheet may have cells to the right of its header. They become columns with no name."""
        for _ in range(len(self.names), width):
            self.names.append("")
            self.builders.append(ColumnBuilder())
            self.builders[-1].extend([""] * self._length)

    def _repeats_header(self, cells: list[str]) -> bool:
        if len(cells) <= self._first_name or str(cells[self._first_name]).strip().casefold() != self._header[0]:
            return False
        if len(self._header) == 1 and len(self._header[0]) < 3:  # a column named NA may well hold NA
            return False
        return [text.casefold() for text in filled(cells)] == self._header

    def _note_odd_row(self, number: int, cells: list[str]) -> None:
        width, separator = len(self.names), self._grid.separator
        if separator is None:
            return
        if separator == " " or filled(cells[width:]):
            raise self._misshapen(number, f"{counted(len(cells), 'cell')}")
        if len(cells) < width:
            self._short_rows += 1
        else:
            self._long_rows.append(number)

    def _misshapen(self, number: int, has: str) -> InputError:
        return InputError(
            f"row {number} has {has} but the header has {len(self.names)}",
            "put quotes around cells that contain the separator, or give --separator or --header-row",
        )

    def check_shape(self, last: Row | None) -> None:
        if not self._length:
            raise InputError("there are no rows of data below the column names")
        # A separator at the end of most rows is a habit of the writer. In a few it is a sign of shifted cells,
        # unless the last column is always filled: a shift would have pushed its cell past the end.
        if 0 < 2 * len(self._long_rows) < self._length and not all(self.builders[-1].finish("", 0).texts):
            raise self._misshapen(self._long_rows[0], "more cells")
        is_only_short_row = last is not None and self._short_rows == 1 and len(last[1]) < len(self.names)
        if last is not None and is_only_short_row and not self._grid.ends_cleanly:
            raise InputError(
                f"the file looks truncated: it stops in row {last[0]} after {len(last[1])} of {len(self.names)} "
                "cells; if that row is whole, end it with a line break"
            )
