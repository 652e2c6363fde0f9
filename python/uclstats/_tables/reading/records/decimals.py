"""Which decimal mark a table uses."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from ...._input.cells import CellKind, parse_cell
from ..errors import InputError, quote
from ..profile.numbers import split_cell_unit
from ..table import Column, Table

_OVERWHELMING = 20
_LEAST_COMPARED = 8
_POINT_ONLY = re.compile(r"0?\.[0-9]{1,20}|[0-9]{1,20}\.(?:[0-9]{1,2}|[0-9]{4,20})")


class _Example(NamedTuple):
    column: Column
    code: int

    @property
    def text(self) -> str:
        return self.column.texts[self.code]

    def describe(self, table: Table) -> str:
        row = table.row_numbers[np.argmax(self.column.codes == self.code)]
        return f"{quote(self.text)} (row {row}, {quote(self.column.label)})"


def choose_decimal(table: Table, columns: Iterable[Column], stated: str | None, notes: list[str]) -> str:
    """The mark under which the cells of these columns are numbers."""
    columns = list(dict.fromkeys(columns))
    has_comma = any(isinstance(cell, str) and "," in cell for column in columns for cell in column.distinct)
    # Semicolons are what spreadsheets write where 1.234 means a thousand and more.
    if not has_comma and stated != "," and (stated or table.separator != ";"):
        return "."
    found: dict[str, _Example] = {}
    counts = Counter[str]()
    for evidence, example in _evidence(columns):
        found.setdefault(evidence, example)
        counts[evidence] += int(example.column.counts[example.code])

    if stated is None and "." in found and "," in found:
        usual, odd = sorted(".,", key=counts.__getitem__, reverse=True)
        if counts[usual] < _OVERWHELMING * counts[odd]:
            raise InputError(
                f"{found['.'].describe(table)} has a decimal point but {found[','].describe(table)} has a "
                "decimal comma",
                "correct the file, or say which is right with --decimal",
            )
        del found[odd]  # its cells are reported on their groups, as text
    decimal = stated or next((mark for mark in ".," if mark in found), None)
    if decimal is None:
        doubtful = found.get("either,") or (found.get("either.") if table.separator == ";" else None)
        if doubtful and not (decimal := _fitting_mark(doubtful)):
            raise InputError(
                f"the mark in {doubtful.describe(table)} may be a decimal mark or separate thousands",
                "name the decimal mark with --decimal",
            )
        decimal = decimal or "."
    if decimal == ",":
        notes.append("The decimal mark is a comma.")
    if grouped := found.get("either," if decimal == "." else "either."):
        notes.append(f"The mark in cells such as {grouped.describe(table)} separates thousands (see --decimal).")
    return decimal


def _fitting_mark(example: _Example) -> str | None:
    """The mark under which a cell such as 1,234 is near its column's other numbers, while under the other it is not."""
    readings = [[parse_cell(text, mark).value for mark in ".,"] for text in example.column.texts]
    stored = [cell for cell in example.column.distinct if not isinstance(cell, str)]
    plain = [value for value in (*stored, *(point for point, comma in readings if point == comma)) if value > 0]
    if len(plain) < _LEAST_COMPARED:
        return None
    middle = np.median(np.log10(plain))
    point, comma = (abs(np.log10(abs(value)) - middle) for value in readings[example.code])
    # Among whole numbers, a lone 1,234 is no evidence of a decimal comma.
    has_fractions = any(value % 1 for value in plain)
    return "." if point + 1 < comma else "," if comma + 1 < point and has_fractions else None


def _evidence(columns: list[Column]) -> Iterator[tuple[str, _Example]]:
    """For each cell whose reading depends on the mark: the one mark that fits it, or "either" and the mark it has."""
    for column in columns:
        for code, cell in enumerate(column.distinct):
            if isinstance(cell, str) and _POINT_ONLY.fullmatch(cell):
                yield ".", _Example(column, code)
            elif isinstance(cell, str) and ("." in cell or "," in cell):
                text = split_cell_unit(cell)[0]
                point, comma = parse_cell(text), parse_cell(text, ",")
                if (point.kind is CellKind.TEXT) != (comma.kind is CellKind.TEXT):
                    yield "," if point.kind is CellKind.TEXT else ".", _Example(column, code)
                elif abs(point.value - comma.value) > 0:
                    yield "either," if "," in text else "either.", _Example(column, code)
