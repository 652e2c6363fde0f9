"""From a workbook's bytes to its sheets as plain data."""

import contextlib
import datetime
import io
import json
import math
import re
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

import python_calamine as calamine

from . import ods, xls, xlsb, xlsx
from .number_formats import as_shown

_SCANNERS = {"xlsx": xlsx.cells, "xlsb": xlsb.cells, "xls": xls.cells, "ods": ods.cells}
_MERGED = {"xlsb": xlsb.merged, "ods": ods.merged}  # calamine knows those of the other formats
_LOADED_WHOLE = ("xls", "ods")  # calamine reads every sheet of these as it opens them


class RefusedError(Exception):
    """The arguments are a code that the caller turns into a message, and its details."""


def _limit_memory(limit: int) -> None:
    if sys.platform != "win32":
        import resource

        for kind, value in ((resource.RLIMIT_CORE, 0), (resource.RLIMIT_AS, limit)):
            with contextlib.suppress(ValueError, OSError):  # a lower limit is in force, or the system has none
                resource.setrlimit(kind, (value, value))


def _plain(cell: object) -> str | float:
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, int | float):
        return float(cell) if math.isfinite(cell) else str(cell)
    if isinstance(cell, datetime.datetime):
        return str(cell).removesuffix(" 00:00:00")
    return str(cell)


def _check_extents(cells: Iterable[tuple[int, int, int, str]], limit: int) -> None:
    """Calamine sets aside room for a sheet's whole extent, and ends the process if there is none."""
    extents: dict[int, tuple[int, int, int, int]] = {}
    for sheet, row, column, _ in cells:
        top, bottom, left, right = extents.get(sheet, (row, row, column, column))
        extents[sheet] = top, bottom, left, right = (
            min(top, row),
            max(bottom, row),
            min(left, column),
            max(right, column),
        )
        if (bottom - top + 1) * (right - left + 1) > limit:
            raise RefusedError("extent")


def _filled_rows(sheet: calamine.CalamineSheet, errors: list[Any]) -> dict[int, list[Any]]:
    top, left = sheet.start or (0, 0)
    grid, rows = sheet.to_python(), {}
    for row, column, text in errors:
        if 0 <= row - top < len(grid) and 0 <= column - left < sheet.width:
            grid[row - top][column - left] = text
    for index, cells in enumerate(grid):
        if cells.count("") < len(cells):
            while cells[-1] == "":
                cells.pop()
            rows[top + index] = [_plain(cell) for cell in cells]
    return rows


def _read_sheet(
    sheet: calamine.CalamineSheet, formats: list[Any], spans: list[Any], errors: list[Any], rules: list[Any]
) -> dict[str, Any]:
    rows, left = _filled_rows(sheet, errors), (sheet.start or (0, 0))[1]

    def cell_at(row: int, column: int) -> str | float:
        return rows[row][column - left] if 0 <= column - left < len(rows.get(row, ())) else ""

    ruled = list(_under_rules(rows, left, rules))
    formatted = 0
    for row, column, code in [*(cell for cell in ruled if cell[2]), *formats]:
        if (shown := as_shown(value := cell_at(row, column), code)) != value:
            rows[row][column - left] = shown
            formatted += 1
    merged = [
        (first + 1, last + 1, at - left) for first, last, at in spans if last > first and cell_at(first, at) != ""
    ]
    unsure = [(row + 1, column - left) for row, column, code in ruled if not code]
    numbered = [(index + 1, cells) for index, cells in rows.items()]
    return {
        "name": sheet.name,
        "rows": numbered,
        "merged": merged,
        "formatted": formatted,
        "left": left,
        "unsure": unsure,
    }


def _under_rules(rows: dict[int, list[Any]], left: int, rules: list[Any]) -> Iterator[tuple[int, int, str]]:
    """The numbers that a conditional format applies to, with that format; with "" if its rule is a formula."""
    for in_rows, in_columns, code, test in rules:
        for row in filter(in_rows.__contains__, rows):
            for column, value in enumerate(rows[row], left):
                if column in in_columns and isinstance(value, float) and (not test or test(value)):
                    yield row, column, code if test else ""


def _read(data: bytes, request: dict[str, Any], is_isolated: bool) -> dict[str, Any]:
    scan, limit, is_whole = _SCANNERS[request["format"]], request["max_cells"], request["format"] in _LOADED_WHOLE
    if is_whole and not is_isolated:
        _check_extents(scan(data, range(sys.maxsize), only_marked=False), limit)
    book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
    names = book.sheet_names
    chosen = [names.index(_sheet_named(names, wanted)) for wanted in request["sheets"]] or [
        at
        for at, sheet in enumerate(book.sheets_metadata)
        if sheet.visible == calamine.SheetVisibleEnum.Visible and sheet.typ == calamine.SheetTypeEnum.WorkSheet
    ]
    if not is_whole and not is_isolated:
        _check_extents(scan(data, chosen, only_marked=False), limit)
    errors = _by_sheet(xlsx.errors(data, chosen) if request["format"] == "xlsx" else ())
    scan_merged = _MERGED.get(request["format"])
    sheets = {at: _load_sheet(book, at, errors[at], with_merged=not scan_merged) for at in chosen}
    if any(sheet.height * sheet.width > limit for sheet in sheets.values()):
        raise RefusedError("extent")
    formats = _by_sheet(scan(data, chosen, only_marked=True))
    spans = _by_sheet(scan_merged(data, chosen) if scan_merged else _merged(sheets))
    rules = _by_sheet(xlsx.conditional(data, chosen) if request["format"] == "xlsx" else ())
    read = [_read_sheet(sheet, formats[at], spans[at], errors[at], rules[at]) for at, sheet in sheets.items()]
    return {"names": names, "sheets": read}


def _merged(sheets: dict[int, calamine.CalamineSheet]) -> Iterator[tuple[int, int, int, int]]:
    for at, sheet in sheets.items():
        for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
            yield at, top, bottom, left


def _load_sheet(
    book: calamine.CalamineWorkbook, at: int, errors: list[Any], *, with_merged: bool
) -> calamine.CalamineSheet:
    # From 0.12, merged cells are to be asked for. Older versions, the only ones for Python 3.10, take no such argument.
    options = {"load_merged_cells": with_merged} if hasattr(calamine, "MergedCellsNotLoaded") else {}
    try:
        return book.get_sheet_by_index(at, **options)
    except calamine.CalamineError as error:  # older versions stop at an error value that they do not know
        for row, column, text in errors:
            if text and text in str(error):
                raise RefusedError("error value", book.sheet_names[at], row + 1, column + 1, text) from None
        raise


def _by_sheet(items: Iterable[tuple[Any, ...]]) -> defaultdict[int, list[Any]]:
    found = defaultdict(list)
    for sheet, *rest in items:
        found[sheet].append(rest)
    return found


def _sheet_named(names: list[str], wanted: str | int) -> str:
    by_name = [name for name in names if isinstance(wanted, str) and name.strip().lower() == wanted.strip().lower()]
    by_number = [name for number, name in enumerate(names, 1) if str(number) == str(wanted)]
    if not by_name and not by_number:
        raise RefusedError("sheet", wanted, names)
    return (by_name or by_number)[0]


def answer(data: bytes, request: dict[str, Any], *, is_isolated: bool) -> dict[str, Any]:
    """The sheets asked for, or under "refused" the reason that there are none.

    A process that `is_isolated` may die, and so is spared the slow check of extents.
    """
    try:
        return _read(data, request, is_isolated)
    except RefusedError as refusal:
        return {"refused": list(refusal.args)}
    except calamine.PasswordError:
        return {"refused": ["password"]}
    except MemoryError:
        return {"refused": ["memory"]}
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in Rust is no Exception
        return {"refused": ["extent" if re.search("capacity overflow|limit exceeded", str(error)) else "damaged"]}


def main() -> None:
    """Answer the request in the last argument about the workbook on standard input."""
    request = json.loads(sys.argv[-1])
    _limit_memory(request["max_memory"])
    sys.stdout.buffer.write(b"started\n")
    sys.stdout.buffer.flush()
    sys.stdout.buffer.write(json.dumps(answer(sys.stdin.buffer.read(), request, is_isolated=True)).encode())
