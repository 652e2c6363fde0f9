"""What a cell of results or limits says by itself."""

import math
import re
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...._input.cells import Cell, CellKind, number_cell, parse_cell
from ..formats import Sense
from ..plan.roles import Roles
from ..profile.codes import DECISIVE, NONDETECT, Codebook, bits, stated_key
from ..profile.numbers import plain_numbers, split_cell_unit
from ..table import Column, Raw, text_of
from .decimals import BOTH
from .results import Mark, Results

_SAID_BY_KIND = {
    CellKind.NONDETECT: bits(Sense.NONDETECT),
    CellKind.NONDETECT_WITHOUT_LIMIT: bits(Sense.NONDETECT),
    CellKind.ABOVE_RANGE: bits(Sense.ABOVE),
    CellKind.REJECTED: bits(Sense.REJECTED),
}
_WITH_CODES = re.compile(r"(.*?\d\.?)(?![eE][+-]?\d) ?([A-Z(*^#][A-Z\d ,;()*+^#-]{0,15})")
_CODES_FIRST = re.compile(r"([A-Z][A-Z,*+]{0,3})(?: |(?=[<>]|\d*[.,]\d))(.+)")
_NUMBER = re.compile(r"\d*[.,]?\d+(?:[eE][-+]?\d+)?")
NINES = re.compile(r"-9{2,}(?:[.,]9+|[.,]0+)?")


def shape_of(text: str) -> str:
    """A text with one number in it, with # in the number's place; any other as it is."""
    shape, count = _NUMBER.subn("#", text)
    return shape if count == 1 and shape.strip("#-") else text


class ReadCell(NamedTuple):
    value: float
    senses: int = 0
    marks: int = 0
    unknown: tuple[str, ...] = ()
    unit: str = ""


class CellReader:
    """Reads each distinct cell of a table once."""

    def __init__(self, roles: Roles, decimal: str) -> None:
        self._roles, self.decimal = roles, decimal
        self._plain: dict[Column, NDArray[np.float64]] = {}
        self._known: dict[Raw, ReadCell] = {}

    def _parse(self, text: str) -> Cell:
        is_comma = self.decimal == "," or (self.decimal == BOTH and "." not in text)
        return parse_cell(text, "," if is_comma else ".")

    def plain_numbers(self, column: Column) -> NDArray[np.float64]:
        if column not in self._plain:
            self._plain[column] = plain_numbers(column.distinct, "." if self.decimal == BOTH else self.decimal)
        return self._plain[column].copy()

    def _odd_cells(self, column: Column, plain: NDArray[np.float64]) -> dict[int, ReadCell]:
        """The distinct cells that are no plain numbers, by their codes."""
        codebook = self._roles.codebook_of(column)
        known = self._known if codebook is self._roles.codebook else {}
        raws = ((code, column.distinct[code]) for code in np.flatnonzero(np.isnan(plain)).tolist())
        return {code: known.get(raw) or known.setdefault(raw, self._cell(raw, codebook)) for code, raw in raws}

    def read(self, column: Column) -> tuple[Results, Column, dict[int, ReadCell]]:
        """What the cells say, a column of the units written within them, and the odd cells."""
        values = self.plain_numbers(column)
        senses, marks = np.zeros((2, len(values)), np.int64)
        units, odd = [""] * len(values), self._odd_cells(column, values)
        for code, cell in odd.items():
            values[code], senses[code], marks[code], _, units[code] = cell
        codes = column.codes.astype(np.intp)
        unit = Column.of("", -1, units).take(codes) if any(units) else Column.constant("", len(codes))
        return Results(senses[codes], values[codes], codes, marks[codes]), unit, odd

    def _cell(self, raw: Raw, codebook: Codebook) -> ReadCell:
        cell = self._parse(raw) if isinstance(raw, str) else number_cell(raw)
        text, unit = text_of(raw), ""
        stated = codebook.stated.get(stated_key(text)) if cell.kind is not CellKind.DETECT or cell.value < 0 else None
        if stated in (Sense.HARMLESS, Sense.DETECT):
            pass
        elif stated not in (None, Sense.EMPTY):
            return ReadCell(math.nan, bits(stated))
        elif stated or NINES.fullmatch(text) or (cell.value < 0 and codebook.format.sense("value", text)):
            return ReadCell(math.nan)
        if cell.kind is CellKind.MISSING:
            return ReadCell(math.nan, 0, Mark.EMPTY)
        if cell.kind is CellKind.TEXT:
            text, unit = split_cell_unit(text)
            cell = self._parse(text)
        cell, said = self._with_codes(text, cell, codebook)
        if cell.kind is CellKind.TEXT and (found := self._by_shape(text, codebook)):
            return found
        marks = Mark.UNREADABLE if cell.kind is CellKind.TEXT else 0
        return ReadCell(cell.value, said | _SAID_BY_KIND.get(cell.kind, 0), marks, cell.unknown_flags, unit)

    def _by_shape(self, text: str, codebook: Codebook) -> ReadCell | None:
        """The user may say what a number in some other dress means: [#] for [0.5]."""
        sense, number = codebook.stated.get(stated_key(shape_of(text))), _NUMBER.search(text)
        if (
            number is None
            or sense in (None, Sense.HARMLESS)
            or (cell := self._parse(number[0])).kind is not CellKind.DETECT
        ):
            return None
        return ReadCell(cell.value, bits(sense))

    def _with_codes(self, text: str, cell: Cell, codebook: Codebook) -> tuple[Cell, int]:
        """Read the qualifiers in a cell as the table's own codes, where it has a meaning for them."""
        if cell.kind is CellKind.NONDETECT_WITHOUT_LIMIT:
            return cell, bits(codebook.sense("qualifier", text)) & NONDETECT
        if cell.kind is CellKind.TEXT and (found := self._words_or_codes_first(text, codebook)):
            return found
        match = _WITH_CODES.fullmatch(text)
        if match and not (flags := codebook.flags(match[2])).unknown:
            is_stated = any(stated_key(code) in codebook.stated for code in re.findall(r"[^\s,;()]+", match[2]))
            is_plain = cell.kind is not CellKind.TEXT or re.search(r"^[JU]|[ ,*^#\d]", match[2])
            number = self._parse(match[1])
            if (is_stated or is_plain) and number.kind is not CellKind.TEXT:
                return number, bits(*flags.senses) | (0 if is_stated else _SAID_BY_KIND.get(cell.kind, 0))
        return cell, 0

    def _words_or_codes_first(self, text: str, codebook: Codebook) -> tuple[Cell, int] | None:
        if (
            len(text) > 2
            and (said := bits(codebook.sense("condition", text) or codebook.sense("qualifier", text))) & DECISIVE
        ):
            return Cell(CellKind.MISSING), said
        if match := _CODES_FIRST.fullmatch(text):
            flags, number = codebook.flags(match[1]), self._parse(match[2])
            if not flags.unknown and number.kind is not CellKind.TEXT:
                return number, bits(*flags.senses)
        return None
