"""A crosstab printed in pages, one below another, each with a heading and samples of its own."""

import dataclasses
from itertools import pairwise

import numpy as np

from ...errors import InputError
from ...profile.numbers import is_result
from ...profile.units import is_unit_like, split_unit
from ...profile.words import describes_sample
from ...table import Column, Mask, Raw, Row, Table, label_key, text_of

_MOST_CELLS = 2_000_000


def side_by_side(table: Table, analyte: Column, describing: list[Column]) -> Table:
    """The table with each later page's columns put to the right, but for the `describing` ones, which all share."""
    own = [column for column in table.columns if column not in describing and column.position > analyte.position]
    is_heading = _heading_rows(table, analyte, own)
    table = dataclasses.replace(
        table, heading=[(at, _over(own, cells, len(table.columns))) for at, cells in table.heading]
    )
    starts = np.flatnonzero(is_heading & ~np.roll(is_heading, 1)).tolist()
    if not starts or starts[0] == 0:
        return table
    if len(starts) * len(own) * len(table) > _MOST_CELLS:
        raise InputError(
            f"row {table.row_numbers[starts[0]]} starts a second table, one of many; put each in a file of its own"
        )
    kept, page = np.flatnonzero(~is_heading), np.searchsorted(starts, np.arange(len(table)), "right")

    def cells(column: Column, number: int | None, position: int) -> Column:
        chosen = [column.distinct[column.codes[row]] if number in (None, page[row]) else "" for row in kept]
        return Column.of(column.name, position, chosen)

    columns = [cells(column, 0 if column in own else None, column.position) for column in table.columns]
    heading, origins = list(table.heading), dict[int, int]()
    for number, (start, end) in enumerate(pairwise([*starts, len(table)]), 1):
        rows = [row for row in range(start, end) if is_heading[row]]
        for row in rows:
            labels = [column.text_at(row) if column not in own else "" for column in table.columns]
            line = _line_for(heading, labels, int(table.row_numbers[row]), len(columns))
            line += _spread_unit([column.text_at(row) for column in own])
        for column in own:
            origins[len(columns)] = column.position
            columns.append(dataclasses.replace(cells(column, number, len(columns)), name=column.text_at(rows[-1])))
        for _, line in heading:
            line += [""] * (len(columns) - len(line))
    names = [column.name for column in columns]
    rows_kept = table.row_numbers[kept]
    return dataclasses.replace(
        table, names=names, columns=columns, row_numbers=rows_kept, heading=heading, origins=origins
    )


def _spread_unit(titles: list[str]) -> list[str]:
    """A lone title such as "Influent (ng/L)" was merged over all the samples, and gives each its unit."""
    units = [split_unit(title)[1] for title in titles if title]
    return units * len(titles) if len(units) == 1 and units[0] else titles


def _over(own: list[Column], cells: list[Raw], width: int) -> list[str]:
    texts = [*map(text_of, cells), *[""] * width][:width]
    for column, title in zip(own, _spread_unit([texts[column.position] for column in own]), strict=True):
        texts[column.position] = title
    return texts


def _heading_rows(table: Table, analyte: Column, own: list[Column]) -> Mask:
    """The rows that have a label of the first heading, or none, and names where the results would be."""
    above = {label_key(text_of(cell)) for _, cells in table.heading for cell in cells[analyte.position :][:1]}
    is_labelled = analyte.map(lambda text: bool(text) and (label_key(text) in above or describes_sample(text)))
    results, names = np.zeros((2, len(table)), int)
    for column in own:
        results += column.map(is_result)
        names += column.map(lambda text: len(text) > 1 and not is_result(text) and not is_unit_like(text))
    found: Mask = (is_labelled | ~analyte.map(bool)) & (names > 1) & (results == 0)
    for row in np.flatnonzero(is_labelled[1:] & (results[1:] > 0)) + 1:  # such as depths, among names and dates
        found[row] |= found[row - 1]
    for row in np.flatnonzero(~analyte.map(bool) & (names == 1) & (results == 0))[::-1]:  # a title above the samples
        found[row] = row + 1 < len(found) and found[row + 1]
    last = np.flatnonzero(~found & ~is_labelled & (results > 0)).max(initial=0)
    found[last:] = False
    return found


def _line_for(heading: list[Row], labels: list[str], number: int, width: int) -> list[str]:
    """The line of the heading with these labels that the page has not filled yet, or a new one."""
    for _, line in heading:
        is_same = all(text_of(line[at]) == text for at, text in enumerate(labels) if text)
        if len(line) == width and is_same and (any(labels) or not text_of(line[0])):
            return line
    heading.append((number, [*labels, *[""] * (width - len(labels))]))
    return heading[-1][1]
