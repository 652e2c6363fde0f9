"""Any source as tables. It is loaded once, and kept, so that it can be read again under other answers."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from ...._base.wording import counted
from ..decisions import Decision, Decisions
from ..errors import InputError, quote
from ..loading import InputFile, Upload, load, path_of, source_name
from ..options import ReadOptions, flag
from ..recipe import Recipe
from ..table import Table
from .assembly import Grid, assemble
from .delimited import text_grid
from .frames import frame_table, is_frame, parquet_frame
from .heading import IsKnown
from .workbook import CHOOSE_SHEETS, Sheet, Workbook

_SHAPING = ("encoding", "separator", "header_row", "header_from", "rows", "analyte_column", "value_column")


class Opened(NamedTuple):
    """One table of a source: the file's only one, or a sheet."""

    name: str
    table: Table
    notes: tuple[str, ...]
    file: str
    sheet: str = ""
    left: int = 0  # how many empty columns come before the first
    log: tuple[Decision, ...] = ()
    width: int | None = None  # how many columns are its own, if more were joined to it


def name_of(source: object) -> str:
    if is_frame(source):
        return "data frame"
    if isinstance(source, str | os.PathLike | Upload):
        return source_name(source)
    raise TypeError(f"expected a path, a pandas or polars frame or an Arrow table, not {type(source).__name__}")


@contextmanager
def naming(name: str, *, is_one_of_sheets: bool = False) -> Iterator[None]:
    """Starts the message of any InputError with the name of what is being read."""
    try:
        yield
    except InputError as error:
        advice = [error.advice, f"several sheets seem to hold results, so {CHOOSE_SHEETS}" * is_one_of_sheets]
        raise InputError(f"{name}: {error.cause}", "; ".join(filter(None, advice)), error.option) from None
    except MemoryError:
        raise InputError(f"{name}: there is not enough memory to read it; split it") from None


class Source:
    """A text file, a workbook, or a table that has its columns already."""

    def __init__(self, given: Any, name: str) -> None:
        self.name = name
        self.workbook: Workbook | None = None
        self._text, self._ready, self._notes = b"", None, list[str]()
        self._opened: dict[tuple[object, ...], Opened] = {}
        if is_frame(given):
            self._ready, sha256 = frame_table(given)
            self._kind, self._notes = "a data frame", ["Read from a data frame; its rows are numbered from 1."]
        else:
            content = load(given)
            sha256, self._notes = content.sha256, [f"Unpacked from {content.packing}."] * bool(content.packing)
            if content.format == "parquet":
                self._kind, self._ready = "a Parquet file", frame_table(parquet_frame(content.data))[0]
                self._notes.append("Read from Parquet; its rows are numbered from 1.")
            elif content.format == "text":
                self._kind, self._text = "a text file", content.data
            else:
                self._kind, self.workbook = "a workbook", Workbook(content)
        self.file = InputFile(name_of(given), sha256, None if is_frame(given) else path_of(given))

    def check_applicable(self, options: ReadOptions) -> None:
        of_workbook, of_text = ("sheet",), ("encoding", "separator")
        useless = of_text if self.workbook else of_workbook if self._text else (*of_workbook, *of_text, "header_row")
        for option in useless:
            if getattr(options, option) is not None:
                raise InputError(f"{flag(option)} does not apply to {self._kind}", option=option)

    def open(self, sheet: Sheet | None, answers: Recipe, is_known: IsKnown) -> Opened:
        """`answers` are those for this table."""
        sheet_name = sheet["name"] if sheet else ""
        key = (sheet_name, *(answers.answer((name,)) for name in _SHAPING))
        if key not in self._opened:
            decisions, notes = Decisions(answers, self.name, sheet_name), list(self._notes)
            if self._ready is not None:
                table = self._ready.within(answers.options.rows)
            else:
                grid = self._grid(sheet, notes) if sheet else text_grid(self._text, decisions, notes)
                table = assemble(grid, is_known, decisions, notes)
            left = sheet["left"] if sheet else 0
            self._opened[key] = Opened(self.name, table, tuple(notes), self.name, sheet_name, left, decisions.log)
        return self._opened[key]

    def _grid(self, sheet: Sheet, notes: list[str]) -> Grid:
        assert self.workbook
        notes.append(f"Read sheet {quote(sheet['name'])} of an {self.workbook.content.format} workbook.")
        if count := sheet["formatted"]:
            notes.append(f"Read with the marks that their number format shows: {counted(count, 'cell')}.")
        return Grid(((number, cells) for number, cells in sheet["rows"]), formatted=sheet["unsure"])
