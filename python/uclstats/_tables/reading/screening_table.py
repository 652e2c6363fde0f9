"""Reading a table of screening levels."""

import math
import re
from itertools import pairwise
from typing import Any

from ..._base.wording import counted
from ..._input.cells import CellKind, is_missing, number_cell, parse_cell
from .errors import InputError, listing, quote
from .formats import general_format, name_key
from .grid.opening import Source, name_of, naming
from .grid.sheets import choose_sheets
from .grid.workbook import CHOOSE_SHEETS
from .plan.stated import Header
from .profile.labels import SCREENING_LEVEL_NAMES
from .profile.numbers import split_cell_unit
from .profile.units import parse_unit, split_unit
from .recipe import Recipe
from .records.decimals import DecimalMarks
from .screening import KINDS, ScreeningLevel, ScreeningLevels
from .table import Column, Table, label_key

_LEVEL_ENDINGS = tuple(name_key(name) for name in SCREENING_LEVEL_NAMES if name not in ("value", "concentration"))
_OF_THE_UNIT = ("unit", "speciation", "basis")
# `uclstats background` writes these, then the other parts of its groups' keys, then "level" and "statistic".
_BACKGROUND_START = ["analyte", "medium", "fraction", "unit"]
_KEPT_AS_TEXT = re.compile(r"^'(?=[=+@-])")  # the mark by which our CSV files keep a spreadsheet from running a name


def read_screening_levels(source: Any) -> ScreeningLevels:
    """Read a table with the columns analyte and level, and optionally unit, medium, fraction and others of a group."""
    with naming(name := name_of(source)):
        try:
            loaded = Source(source, name)
            sheet, *others = choose_sheets(loaded.workbook.visible(), _is_header).chosen if loaded.workbook else [None]
            if others:
                raise InputError("several sheets may hold the screening levels", CHOOSE_SHEETS)
            return _levels(loaded.open(sheet, Recipe(), _is_header).table, name, loaded.file.sha256)
        except InputError as error:
            if not error.advice:
                raise
            # The reading options apply to the data, so advice to use one would mislead here.
            raise InputError(error.cause, "save the screening levels alone as a plain UTF-8 CSV table") from None


def _analyte_columns(header: Header) -> list[Column]:
    return header.matching(("analyte", *general_format().names("analyte"), "name"))


def _is_header(names: list[str]) -> bool:
    header = Header([Column.of(name, at, []) for at, name in enumerate(names)])
    return bool(_analyte_columns(header) and _level_columns(header))


def _level_columns(header: Header) -> list[Column]:
    described = [item for item in header.columns if name_key(split_unit(item.name)[0]).endswith(_LEVEL_ENDINGS)]
    return header.matching(("level", "screening level")) or header.matching(SCREENING_LEVEL_NAMES) or described


def _level_column(table: Table, header: Header) -> Column:
    found = _level_columns(header)
    if len(found) > 1:
        names = listing(column.name for column in found)
        raise InputError(f"several columns could give the screening level ({names}); name just one of them 'level'")
    if not found or not _analyte_columns(header):
        raise InputError(f"screening levels need the columns 'analyte' and 'level', not {listing(table.names)}")
    return found[0]


def _background_keys(table: Table) -> list[Column] | None:
    """The further keys of a table that `uclstats background` wrote; None for any other table."""
    start = len(_BACKGROUND_START)
    is_ours = table.names[:start] == _BACKGROUND_START and ("level", "statistic") in pairwise(table.names)
    return table.columns[start : table.names.index("level")] if is_ours else None


def _labelling(table: Table, found: dict[str, Column], used: list[Column]) -> dict[str, Column]:
    """The columns that say which groups a level is for, by the key of a group that each would match."""
    own_keys = _background_keys(table)
    labelling = {role: found[role] for role in KINDS if role in found}
    others = [column for column in table.columns if column.name and column not in (*used, *found.values())]
    for column in others if own_keys is None else own_keys:
        if label_key(column.name) not in _BACKGROUND_START:
            is_renamed = own_keys is not None and column.name.removeprefix("by_") in table.names
            labelling.setdefault(column.name.removeprefix("by_") if is_renamed else column.name, column)
    return labelling


class _LevelTable:
    """A table of screening levels. It `is_background` if `uclstats background` wrote it."""

    def __init__(self, table: Table) -> None:
        self.is_background = _background_keys(table) is not None
        header = Header(table.columns[: len(_BACKGROUND_START)] if self.is_background else table.columns)
        named = dict(zip(reversed(table.names), reversed(table.columns), strict=True)) if self.is_background else {}
        self._values, self._warnings = named.get("level") or _level_column(table, header), named.get("warnings")
        self._decimal = DecimalMarks(table, [self._values], None).only_mark()
        roles = (*_OF_THE_UNIT, *KINDS)
        self._found = {role: found[0] for role in roles if (found := header.matching(general_format().names(role)))}
        self._analytes = _analyte_columns(header)[0]
        self.labelling = _labelling(table, self._found, [self._values, self._analytes])

    def _text_at(self, column: Column | None, index: int) -> str:
        text = _KEPT_AS_TEXT.sub("", column.text_at(index)) if column else ""
        return "" if column is not self._analytes and is_missing(text) else text

    def analyte_at(self, index: int) -> str:
        return self._text_at(self._analytes, index)

    def level_at(self, index: int, row: int) -> ScreeningLevel | None:
        values, analyte = self._values, self.analyte_at(index)
        raw, (text, own_unit) = values.distinct[values.codes[index]], split_cell_unit(values.text_at(index))
        cell = parse_cell(text, self._decimal) if isinstance(raw, str) else number_cell(raw)
        if cell.kind is CellKind.MISSING:
            return None
        # The background of a potential or a temperature may well be below zero.
        if cell.kind is not CellKind.DETECT or cell.value == math.inf or (cell.value < 0 and not self.is_background):
            raise InputError(f"the screening level in row {row} is {quote(text)}, not a number of zero or more")
        if not analyte:
            raise InputError(f"the screening level in row {row} has no analyte name")
        unit, speciation, basis = (self._text_at(self._found.get(role), index) for role in _OF_THE_UNIT)
        label = parse_unit(own_unit or unit or split_unit(values.name)[1], speciation, basis).label
        labels = tuple((key, own) for key, column in self.labelling.items() if (own := self._text_at(column, index)))
        return ScreeningLevel(analyte, cell.value, label, labels, row, self._text_at(self._warnings, index))


def _levels(table: Table, name: str, sha256: str) -> ScreeningLevels:
    listed = _LevelTable(table)
    levels, skipped = [], []
    for index, row in enumerate(table.row_numbers.tolist()):
        if level := listed.level_at(index, row):
            levels.append(level)
        elif analyte := listed.analyte_at(index):
            skipped.append(analyte)
    if not levels:
        raise InputError("the table holds no screening levels")
    note = f"Skipped in {name} for want of a level: {counted(len(skipped), 'row')} ({listing(dict.fromkeys(skipped))})."
    keys = (*KINDS, *listed.labelling) if listed.is_background else KINDS
    return ScreeningLevels(tuple(levels), name, sha256, keys, (note,) if skipped else (), listed.is_background)
