"""The rows of the sheets of an xlsx, xlsb, xls or ods workbook."""

import contextlib
import json
import os
import re
import subprocess
import sys
from bisect import bisect_left, bisect_right
from pathlib import Path
from typing import Any

from ...._input.cells import CellKind
from ..errors import InputError, listing, quote
from ..loading import Content
from ..profile.numbers import has_number, kind_of

MAX_SHEET_CELLS = 20_000_000
_MAX_SECONDS = 600
_LAUNCH = "import json, sys; sys.path[:] = json.loads(sys.argv[1]); from workbook_worker.answer import main; main()"
_INTERPRETER = re.compile(r"(?:python|pypy)[\d.]*[dtw]?(?:\.exe)?", re.IGNORECASE)
CHOOSE_SHEETS = "choose one or more with --sheet"

Sheet = dict[str, Any]  # as the worker gives it: its name, its numbered rows, and so on


class Workbook:
    """A workbook's sheets, each read once."""

    def __init__(self, content: Content) -> None:
        self.content = content
        self.names: list[str] = []
        self._read: dict[str, Sheet] = {}
        self._visible: list[Sheet] | None = None

    def visible(self) -> list[Sheet]:
        if self._visible is None:
            self._visible = self._load(())
        return self._visible

    def named(self, wanted: tuple[str | int, ...]) -> list[Sheet]:
        known = [self._read[name] for name in wanted if isinstance(name, str) and name in self._read]
        sheets = known if len(known) == len(wanted) else self._load(wanted)
        if empty := [sheet["name"] for sheet in sheets if not sheet["rows"]]:
            raise InputError(f"sheet {quote(empty[0])} is empty")
        return sheets

    def _load(self, wanted: tuple[str | int, ...]) -> list[Sheet]:
        reply = _read_workbook(self.content, wanted)
        self.names = reply["names"]
        for sheet in reply["sheets"]:
            _spread_merged_labels(sheet)
        return [self._read.setdefault(sheet["name"], sheet) for sheet in reply["sheets"]]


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
