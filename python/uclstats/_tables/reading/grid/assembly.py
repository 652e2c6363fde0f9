"""From numbered rows of cells to a table: heading and footnotes set aside, shape checked."""

from collections.abc import Callable, Iterator, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from ...._base.progress import report
from ...._base.wording import counted
from ..conditions import parse_rows
from ..decisions import Decisions
from ..errors import InputError
from ..table import MAX_CELLS, Codes, Column, ColumnBuilder, Row, Table, text_of
from .header import count_footnotes, describe_rows, filled, is_comment, starts_quality_control
from .heading import IsKnown, take_heading

_TAIL_ROWS = 100
_BATCH_ROWS = 500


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
    formatted: Sequence[tuple[int, int]] = ()


def assemble(grid: Grid, is_known: IsKnown, decisions: Decisions, notes: list[str]) -> Table:
    rows: Iterator[Row] = (row for row in grid.rows if any(map(text_of, row[1])))
    heading, first, rows = take_heading(rows, is_known, decisions, notes)
    body, block = _Body(heading.names, grid), decisions.answers.options.rows
    above, below = list[Row](), list[Row]()
    if block:
        rows, first = _within(parse_rows(block), chain(first, rows), above, below), []
        notes.append(f"Only rows {block} were read as results.")
    elif grid.in_bulk and len(first) > _TAIL_ROWS and (bulk := grid.in_bulk(first[-1][0], len(heading.names))):
        body.add(first)
        body.add_columns(bulk.columns, first[-1][0] + 1)
        first, rows = [], (row for row in bulk.rest if any(map(text_of, row[1])))
    rows = chain(first, rows) if block else _before_controls(chain(first, rows), len(heading.names), below)
    footnotes = body.add_all(rows)
    if below and not block:
        decisions.decide(("rows",), f"-{below[0][0] - 1}", "a wider table of quality control follows")
        notes.append(f"A wider table of quality control, from row {below[0][0]} to the end, was not read.")
    for what, skipped in (("repeated headers or comments", body.skipped), ("footnotes", footnotes)):
        if skipped:
            notes.append(f"Skipped as {what}: {describe_rows(skipped)}.")
    return Table(
        body.names,
        [builder.finish(body.names[at], at) for at, builder in enumerate(body.builders)],
        np.concatenate(body.row_numbers),
        heading.units,
        grid.separator,
        heading.rows + above,
        header_rows=heading.naming,
        aside=[*body.skipped, *footnotes, *below],
        formatted=grid.formatted,
    )


def _within(block: range, rows: Iterator[Row], above: list[Row], below: list[Row]) -> Iterator[Row]:
    for row in rows:
        if row[0] in block:
            yield row
        else:
            (above if row[0] < block.start else below).append(row)


def _before_controls(rows: Iterator[Row], width: int, rest: list[Row]) -> Iterator[Row]:
    """After a gap, a laboratory may add its quality control in more columns."""
    previous = 0
    for row in rows:
        if len(row[1]) > width and row[0] > previous + 1 > 1 and starts_quality_control(row[1]):
            rest += [row, *rows]
            return
        previous = row[0]
        yield row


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

    def add_all(self, rows: Iterator[Row]) -> list[Row]:
        """Add the remaining rows, but for the footnotes, which are returned."""
        pending: list[Row] = []
        for row in rows:
            pending.append(row)
            if len(pending) == _BATCH_ROWS + _TAIL_ROWS:
                self.add(pending[:_BATCH_ROWS])
                del pending[:_BATCH_ROWS]
        end = len(pending) - count_footnotes(pending, len(self.names))
        self.add(pending[:end])
        self._check_shape(pending[-1] if 0 < end == len(pending) else None)
        return pending[end:]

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
            own = column if kept.all() else column.part(kept)
            builder.extend_coded(own.codes, own.distinct)
        self._count(start + np.flatnonzero(kept))

    def _count(self, numbers: Codes) -> None:
        report("Reading the rows")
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

    def _check_shape(self, last: Row | None) -> None:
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
