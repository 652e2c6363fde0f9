"""Any source as tables."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any, NamedTuple

from ..errors import InputError, quote
from ..options import ReadOptions, flag
from ..table import Table
from .assembly import assemble
from .delimited import text_grid
from .frames import frame_table, is_frame, parquet_frame
from .source import InputFile, load, source_name
from .workbook import CHOOSE_SHEETS, are_periods, workbook_grids


class Opened(NamedTuple):
    """One table of a source: the file's only one, or a sheet. Unless asked for, a sheet is kept `apart` from others."""

    name: str
    table: Table
    notes: list[str]
    apart: str = ""


def name_of(source: object) -> str:
    if is_frame(source):
        return "data frame"
    if isinstance(source, str | os.PathLike):
        return source_name(source)
    raise TypeError(f"expected a path, a pandas or polars frame or an Arrow table, not {type(source).__name__}")


def input_file(source: Any, sha256: str) -> InputFile:
    return InputFile(name_of(source), sha256, None if is_frame(source) or source == "-" else Path(source))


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


def open_tables(
    source: Any, options: ReadOptions, is_known: Callable[[list[str]], bool], *, alone: bool = True
) -> tuple[list[Opened], str]:
    """The source's tables, and its checksum. `is_known` recognises a header by its names.

    Among several sources, an option that cannot apply to this one is taken to be meant for another.
    """

    def refuse(what: str, *names: str) -> None:
        for option in names:
            if alone and getattr(options, option) is not None:
                raise InputError(f"{flag(option)} does not apply to {what}", option=option)

    name = name_of(source)
    if is_frame(source):
        refuse("a data frame", "sheet", "encoding", "separator", "header_row")
        table, sha256 = frame_table(source)
        return [Opened(name, table, ["Read from a data frame; its rows are numbered from 1."])], sha256
    content = load(source)
    notes = [f"Unpacked from {content.packing}."] if content.packing else []
    if content.format == "parquet":
        refuse("a Parquet file", "sheet", "encoding", "separator", "header_row")
        notes.append("Read from Parquet; its rows are numbered from 1.")
        return [Opened(name, frame_table(parquet_frame(content.data))[0], notes)], content.sha256
    if content.format == "text":
        refuse("a text file", "sheet")
        table = assemble(text_grid(content.data, options, notes), options.header_row, is_known, notes)
        return [Opened(name, table, notes)], content.sha256
    refuse("a workbook", "encoding", "separator")
    grids = list(workbook_grids(content, options.sheets, is_known))
    opened, several = [], len(grids) > 1
    is_pooled = bool(options.sheets) or are_periods([sheet for sheet, _, _ in grids])
    for sheet, grid, own_notes in grids:
        apart = sheet if several and not is_pooled else ""
        with naming(f"sheet {quote(sheet)}", is_one_of_sheets=bool(apart)) if several else nullcontext():
            table = assemble(grid, options.header_row, is_known, own_notes)
        opened.append(Opened(f"{name} [{sheet}]" if several else name, table, notes + own_notes, apart))
    return opened, content.sha256
