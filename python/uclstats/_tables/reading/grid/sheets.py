"""Which sheets of a workbook hold results."""

from collections.abc import Callable
from decimal import Decimal
from typing import NamedTuple

from ...._input.cells import CellKind
from ..errors import InputError, quote
from ..profile.numbers import has_number, kind_of, plain_numbers
from ..profile.sheet_names import is_beside_data, is_not_data
from ..profile.substances import is_substance
from ..table import text_of
from .heading import HEAD_ROWS, IsKnown
from .workbook import Sheet

_TELLING_NUMBERS = 10
_MOST_COMPARED = 300


class SheetChoice(NamedTuple):
    """`rivals` were passed over, though they look like results."""

    chosen: list[Sheet]
    rivals: list[str]
    notes: list[str]


def choose_sheets(sheets: list[Sheet], is_known: IsKnown) -> SheetChoice:
    """Each test narrows the choice, unless no sheet passes it."""
    if not (sheets := [sheet for sheet in sheets if sheet["rows"]]):
        raise InputError("the workbook is empty")
    sheets = _narrowed(_narrowed(sheets, _holds_numbers), lambda sheet: not is_not_data(sheet["name"]))
    # Beside a table of results, tables of stations or methods are no rivals.
    headed = {sheet["name"] for sheet in sheets if _has_header(sheet, is_known)}
    may_be_wide = _looks_like_results if headed else _names_analytes
    chosen = _narrowed(sheets, lambda sheet: sheet["name"] in headed or may_be_wide(sheet))
    chosen = _narrowed(chosen, lambda sheet: not is_beside_data(sheet["name"]))
    names, notes = {sheet["name"] for sheet in chosen}, list[str]()
    rivals = [sheet["name"] for sheet in sheets if sheet["name"] not in names and _looks_like_results(sheet)]
    return SheetChoice(_without_copies(chosen, notes), rivals, notes)


def _narrowed(sheets: list[Sheet], test: Callable[[Sheet], bool]) -> list[Sheet]:
    return list(filter(test, sheets)) or sheets if len(sheets) > 1 else sheets


def _without_copies(sheets: list[Sheet], notes: list[str]) -> list[Sheet]:
    """A sheet whose numbers are in an earlier one is a copy or a part of it; so are several in one later sheet."""
    if not 1 < len(sheets) <= _MOST_COMPARED:
        return sheets
    numbers = list(map(_fractional_numbers, sheets))
    whole_of: dict[int, int] = {}
    for at in sorted(range(len(sheets)), key=lambda at: -len(numbers[at])):
        parts = [
            other
            for other, own in enumerate(numbers)
            if other != at and other not in whole_of and _is_part(own, numbers[at])
        ]
        if at not in whole_of:
            whole_of |= dict.fromkeys((part for part in parts if part > at or len(parts) > 1), at)
    for part, whole in sorted(whole_of.items()):
        notes.append(f"Sheet {quote(sheets[part]['name'])} repeats the numbers of {quote(sheets[whole]['name'])}.")
    return [sheet for at, sheet in enumerate(sheets) if at not in whole_of]


def _fractional_numbers(sheet: Sheet) -> set[float]:
    distinct = list({cell for _, cells in sheet["rows"] for cell in cells})
    return {number for number in plain_numbers(distinct).tolist() if number % 1 > 0}


def _is_part(own: set[float], whole: set[float]) -> bool:
    """Whether nearly all these numbers are among the others, and not just because those cover every last digit."""
    if not _TELLING_NUMBERS <= len(own) <= len(whole) or len(own & whole) < 0.9 * len(own):
        return False
    written = [Decimal(repr(number)) for number in own]
    neighbours = {float(number + Decimal(1).scaleb(int(number.as_tuple().exponent))) for number in written}
    chance = len(neighbours & whole) / len(own)
    return own == whole or chance < 0.6 or (own <= whole and chance ** len(own) < 1e-3)


def _holds_numbers(sheet: Sheet) -> bool:
    return sum(any(map(has_number, cells)) for _, cells in sheet["rows"][:HEAD_ROWS]) >= 2


def _has_header(sheet: Sheet, is_known: IsKnown) -> bool:
    return any(is_known([text_of(cell) for cell in cells]) for _, cells in sheet["rows"][:30])


def _names_analytes(sheet: Sheet) -> bool:
    """Whether a sheet may be a wide one: analytes in its first rows, or nondetects among its cells."""
    cells = [cell for _, cells in sheet["rows"][:30] for cell in cells[:200] if isinstance(cell, str)]
    return any(kind_of(cell) is CellKind.NONDETECT or (len(cell) < 40 and is_substance(cell)) for cell in cells)


def _looks_like_results(sheet: Sheet) -> bool:
    """Whether a sheet has nondetects, or analytes beside fractional numbers. A list or a tally has not."""
    rows = [cells[:200] for _, cells in sheet["rows"][:30]]
    texts = [[cell for cell in cells if isinstance(cell, str)] for cells in rows]
    if any(kind_of(cell) is CellKind.NONDETECT for cells in texts for cell in cells):
        return True
    most = max(len({cell.casefold() for cell in cells if len(cell) < 40 and is_substance(cell)}) for cells in texts)
    return most > 0 and any(type(cell) is float and cell % 1 for cells in rows for cell in cells)
