"""The rows of the sheets of an xlsx, xlsb, xls or ods workbook."""

import contextlib
import json
import os
import re
import subprocess
import sys
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator
from decimal import Decimal
from pathlib import Path
from typing import Any

from ...._base.wording import counted
from ...._input.cells import CellKind
from ..errors import InputError, listing, quote
from ..profile.numbers import has_number, kind_of, plain_numbers
from ..profile.substances import is_substance
from ..table import Row, text_of
from .assembly import HEAD_ROWS, Grid
from .source import Content

MAX_SHEET_CELLS = 20_000_000
_MAX_SECONDS = 600
_LAUNCH = "import json, sys; sys.path[:] = json.loads(sys.argv[1]); from workbook_worker.answer import main; main()"
_INTERPRETER = re.compile(r"(?:python|pypy)[\d.]*[dtw]?(?:\.exe)?", re.IGNORECASE)
_NOT_DATA = re.compile(
    r"(?<![a-z])(?:qa|qc[a-z]*|qaqc|ms|msd|mb|dups?|duplicates|[cs]rms?|quality control|"
    r"blanks?|spikes?|lcs|surrogates?|notes?|read ?me|cover|legend|"
    r"glossary|meta ?data|dictionary|definitions?|qualifiers|instructions?|about|"
    r"info(?:rmation)?|criteria)(?![a-z])",
    re.IGNORECASE,
)
_BESIDE_DATA = re.compile(
    r"(?<![a-z])(?:[a-z]{0,3}calib[a-z]*|summary|statistics|pivot|averages?|"
    r"stats|means|plots?|charts?|graphs?|limits|standards|guidelines|"
    r"screening|[mr]dls?|lo[dq]s?|methods?|permitted|look ?ups?|codes|locations|sites|stations)(?![a-z])",
    re.IGNORECASE,
)
_YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d")
_PART_OF_YEAR = re.compile(
    r"(?<![a-z])(?:q[1-4]|jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|spring|summer|fall|autumn|winter)[a-z]*|[\W\d_]"
)
_TELLING_NUMBERS = 10
_MOST_COMPARED = 300
CHOOSE_SHEETS = "choose one or more with --sheet"

Sheet = dict[str, Any]


def workbook_grids(
    content: Content, wanted: tuple[str | int, ...], is_known: Callable[[list[str]], bool]
) -> Iterator[tuple[str, Grid, list[str]]]:
    """The name, rows and notes of each sheet asked for, or else of each visible sheet of results."""
    reply, remarks = _read_workbook(content, wanted), list[str]()
    if empty := [sheet["name"] for sheet in reply["sheets"] if wanted and not sheet["rows"]]:
        raise InputError(f"sheet {quote(empty[0])} is empty")
    sheets = reply["sheets"] if wanted else _without_copies(_sheets_with_data(reply["sheets"], is_known), remarks)
    if len(sheets) > 1 and not wanted and are_periods([sheet["name"] for sheet in sheets]):
        remarks.append(f"Sheets {listing(sheet['name'] for sheet in sheets)} are periods, and were read as one table.")
    elif len(sheets) > 1 and not wanted:
        names = listing(sheet["name"] for sheet in sheets)
        remarks.append(f"The results of sheets {names} are kept apart; sheets that --sheet names are pooled.")
    if others := [name for name in reply["names"] if all(name != sheet["name"] for sheet in sheets)]:
        remarks.append(f"Sheets not read (see --sheet): {listing(others)}.")
    for sheet in sheets:
        notes = [f"Read sheet {quote(sheet['name'])} of an {content.format} workbook."]
        notes += remarks if sheet is sheets[0] else []
        if count := sheet["formatted"]:
            notes.append(f"Read with the marks that their number format shows: {counted(count, 'cell')}.")
        _spread_merged_labels(sheet)
        yield sheet["name"], Grid((number, cells) for number, cells in sheet["rows"]), notes


def are_periods(names: list[str]) -> bool:
    """Whether the sheets' names differ only in their years, quarters or months."""
    return all(map(_YEAR.search, names)) and len({_PART_OF_YEAR.sub("", name.lower()) for name in names}) == 1


def visible_sheets(content: Content) -> dict[str, list[Row]]:
    return {sheet["name"]: sheet["rows"] for sheet in _read_workbook(content, ())["sheets"]}


def _sheets_with_data(sheets: list[Sheet], is_known: Callable[[list[str]], bool]) -> list[Sheet]:
    sheets = [sheet for sheet in sheets if sheet["rows"]]
    if not sheets:
        raise InputError("the workbook is empty")
    sheets = [sheet for sheet in sheets if _holds_numbers(sheet)] or sheets
    sheets = [sheet for sheet in sheets if not _NOT_DATA.search(sheet["name"])] or sheets
    if len(sheets) == 1:
        return sheets
    # Beside a table of results, tables of stations or methods are no rivals.
    headed = [_has_header(sheet, is_known) for sheet in sheets]
    may_be_wide = _looks_like_results if any(headed) else _names_analytes
    if rivals := [sheet for sheet, has in zip(sheets, headed, strict=True) if has or may_be_wide(sheet)]:
        return [sheet for sheet in rivals if not _BESIDE_DATA.search(sheet["name"])] or rivals
    names = listing(sheet["name"] for sheet in sheets)
    raise InputError(f"the workbook has several sheets that may hold the data ({names})", CHOOSE_SHEETS)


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


def _has_header(sheet: Sheet, is_known: Callable[[list[str]], bool]) -> bool:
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


def _spread_merged_labels(sheet: Sheet) -> None:
    """A label merged over several rows belongs to each of them. A result so merged is still one result."""
    rows = sheet["rows"]
    numbers = [number for number, _ in rows]
    for first, last, column in sheet["merged"]:
        start = bisect_left(numbers, first)
        if kind_of(label := rows[start][1][column]) is CellKind.TEXT:
            for _, cells in rows[start + 1 : bisect_right(numbers, last)]:
                if any(kind_of(cell) < CellKind.MISSING for cell in cells) or any(map(has_number, rows[start][1])):
                    cells.extend([""] * (column + 1 - len(cells)))
                    cells[column] = label


def _interpreter() -> Path | None:
    """This Python as a program. Inside QGIS or a frozen program, sys.executable is the host, and must not be run."""
    if getattr(sys, "frozen", False) or "__compiled__" in globals():  # the second is Nuitka's mark
        return None
    home, version = Path(sys.base_exec_prefix), sys.version_info
    installed = home / ("python.exe" if sys.platform == "win32" else f"bin/python{version.major}.{version.minor}")
    for path in (Path(sys.executable or ""), installed):
        # A bare name would be looked for among the user's files, and a link may lead to the host.
        names = (path.name, Path(os.path.realpath(path)).name)
        if path.is_absolute() and all(map(_INTERPRETER.fullmatch, names)) and os.access(path, os.X_OK):
            return path
    return None


def _ask_child(data: bytes, request: dict[str, Any]) -> dict[str, Any] | None:
    """The worker's reply from a process of its own, or None if no such process can be had."""
    if (python := _interpreter()) is None:
        return None
    search_path = json.dumps([str(folder) for folder in (*sys.path, Path(__file__).parent) if folder])
    command = [str(python), "-I", "-c", _LAUNCH, search_path, json.dumps(request)]
    no_window = getattr(subprocess, "CREATE_NO_WINDOW", 0)
    try:
        done = subprocess.run(
            command, input=data, capture_output=True, timeout=_MAX_SECONDS, check=False, creationflags=no_window
        )
    except subprocess.TimeoutExpired:
        raise InputError(f"the workbook was not read within the limit of {_MAX_SECONDS} s; save it as CSV") from None
    except OSError:
        return None
    _, started, answer = done.stdout.partition(b"started\n")
    if not started:
        return None
    with contextlib.suppress(ValueError):
        return dict(json.loads(answer))
    # A sheet's extent is asked for in one piece, and its texts in many small ones.
    failed = re.search(rb"memory allocation of (\d+)", done.stderr)
    if b"MemoryError" in done.stderr or (failed and int(failed[1]) < MAX_SHEET_CELLS):
        return {"refused": ["memory"]}
    return {
        "refused": ["extent" if failed or re.search(b"capacity overflow|limit exceeded", done.stderr) else "damaged"]
    }


def _ask_here(data: bytes, request: dict[str, Any]) -> dict[str, Any]:
    try:
        from .workbook_worker.answer import answer
    except ImportError as error:
        package = "olefile" if error.name == "olefile" else "python-calamine"
        raise InputError(f"reading a workbook needs the package {package}, which is not installed") from None
    return answer(data, request, is_isolated=False)


def _read_workbook(content: Content, wanted: tuple[str | int, ...]) -> dict[str, Any]:
    request: dict[str, Any] = {
        "format": content.format,
        "sheets": wanted,
        "max_cells": MAX_SHEET_CELLS,
        "max_memory": (1 << 30) + 48 * content.unpacked_size,
    }
    reply = _ask_child(content.data, request) or _ask_here(content.data, request)
    match reply.get("refused"):
        case ["extent"]:
            raise InputError(
                f"a sheet spans more than the limit of {MAX_SHEET_CELLS:,} cells, empty ones included, or is "
                "damaged; delete any stray cells far from the table, or save it as CSV"
            )
        case ["memory"]:
            raise InputError(
                f"the workbook's cells take more than the limit of {request['max_memory'] / 2**30:.1f} GB of memory, "
                "as when very many of them repeat a long text; remove that text, or choose another sheet with --sheet"
            )
        case ["error value", sheet, row, column, text]:
            raise InputError(
                f"sheet {quote(sheet)} has {quote(text)} in row {row}, column {column}, which needs "
                "python-calamine 0.11 or later; upgrade it, clear that cell, or choose another sheet with --sheet"
            )
        case ["password"]:
            raise InputError("the workbook has a password; save a copy without one")
        case ["damaged"]:
            raise InputError(f"the {content.format} workbook is truncated or damaged, or the file is not a workbook")
        case ["sheet", name, names]:
            raise InputError(
                f"--sheet names {quote(name)}, which is not a sheet; the sheets are {listing(names)}", option="sheet"
            )
    return reply
