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
from .profile.cas import cas_number
from .profile.contents import profile_of
from .profile.labels import SCREENING_LEVEL_NAMES
from .profile.numbers import split_cell_unit
from .profile.units import parse_unit, split_unit
from .recipe import Recipe
from .records.decimals import DecimalMarks
from .screening import KINDS, ScreeningLevel, ScreeningLevels
from .table import Column, Table, label_key

_LEVEL_ENDINGS = tuple(name_key(name) for name in SCREENING_LEVEL_NAMES if name not in ("value", "concentration"))
_RECEPTOR = re.compile(r"resident|worker|industrial|commercial|recreat|trespass|ecolog|tap ?water", re.I)
_NAMING = ("scenario", "exposure scenario", "receptor", "land use", "level name", "level type")
MOST_NAMES = 50
_OF_THE_UNIT = ("unit", "speciation", "basis")
# `uclstats background` writes these, then the other parts of its groups' keys, then "level" and "statistic".
_BACKGROUND_START = ["analyte", "medium", "fraction", "unit"]
_KEPT_AS_TEXT = re.compile(r"^'(?=[=+@-])")  # the mark by which our CSV files keep a spreadsheet from running a name


def read_screening_levels(source: Any) -> ScreeningLevels:
    """Read a table of analytes and one or more levels, and optionally CAS numbers, units and a group's labels."""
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
    return header.matching(("analyte", *general_format().names("analyte"), "name", *general_format().names("cas")))


def _is_header(names: list[str]) -> bool:
    header = Header([Column.of(name, at, []) for at, name in enumerate(names)])
    return bool(_analyte_columns(header) and _level_columns(header))


def _level_columns(header: Header) -> list[Column]:
    """One that is named as a level stands alone. Where none or several are, those named for a receptor count too."""
    described = [item for item in header.columns if name_key(split_unit(item.name)[0]).endswith(_LEVEL_ENDINGS)]
    found = header.matching(("level", "screening level")) or header.matching(SCREENING_LEVEL_NAMES) or described
    if len(found) != 1:
        receptors = [item for item in header.columns if _RECEPTOR.search(item.name)]
        found = [item for item in (*found, *receptors) if not len(item.codes) or profile_of(item).holds_numbers]
    backgrounds = [item for item in header.matching(("background",)) if found and profile_of(item).holds_numbers]
    return sorted({*found, *backgrounds}, key=lambda item: item.position)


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
        self.columns, self._warnings = [named["level"]] if named else _level_columns(header), named.get("warnings")
        if not self.columns or not _analyte_columns(header):
            raise InputError(f"screening levels need the columns 'analyte' and 'level', not {listing(table.names)}")
        if self.columns[1:] and header.matching(general_format().names("unit"))[1:]:
            raise InputError("there are several columns of units; put each level's unit in its heading")
        self._decimal = DecimalMarks(table, self.columns, None).only_mark()
        roles = (*_OF_THE_UNIT, *KINDS, "cas")
        self._found = {role: found[0] for role in roles if (found := header.matching(general_format().names(role)))}
        self._found |= {"cas": named["cas"]} if "cas" in named else {}
        self._analytes = _analyte_columns(header)[0]
        self.labelling = _labelling(table, self._found, [*self.columns, self._analytes])
        self.naming = next(iter(header.matching(_NAMING)), None)

    def _text_at(self, column: Column | None, index: int) -> str:
        text = _KEPT_AS_TEXT.sub("", column.text_at(index)) if column else ""
        return "" if column is not self._analytes and is_missing(text) else text

    def analyte_at(self, index: int) -> str:
        return self._text_at(self._analytes, index) or self._text_at(self._found.get("cas"), index)

    def _name_at(self, values: Column, index: int) -> str:
        heading = split_unit(values.name)[0]
        is_telling = len(self.columns) > 1 or name_key(heading) not in map(name_key, ("level", "screening level"))
        is_shared = sum(split_unit(column.name)[0] == heading for column in self.columns) > 1
        own = values.name if is_shared else heading if is_telling else ""
        return " ".join(filter(None, (self._text_at(self.naming, index), own)))

    def level_at(self, values: Column, index: int, row: int) -> ScreeningLevel | None:
        analyte = self.analyte_at(index)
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
        units = (unit, split_unit(values.name)[1])  # of several columns, each may have its own
        label = parse_unit(
            own_unit or next(filter(None, units[:: -1 if self.columns[1:] else 1]), ""), speciation, basis
        ).label
        labels = tuple((key, own) for key, column in self.labelling.items() if (own := self._text_at(column, index)))
        warnings, cas = (self._text_at(column, index) for column in (self._warnings, self._found.get("cas")))
        return ScreeningLevel(
            analyte, cell.value, label, labels, row, warnings, self._name_at(values, index), cas_number(cas)
        )


def _levels(table: Table, name: str, sha256: str) -> ScreeningLevels:
    listed = _LevelTable(table)
    levels, skipped = [], []
    for index, row in enumerate(table.row_numbers.tolist()):
        if own := [level for column in listed.columns if (level := listed.level_at(column, index, row))]:
            levels += own
        elif analyte := listed.analyte_at(index):
            skipped.append(analyte)
    if not levels:
        raise InputError("the table holds no screening levels")
    if len({level.name for level in levels}) > MOST_NAMES:
        raise InputError(f"the table has more than the limit of {MOST_NAMES} kinds of level")
    notes = []
    if skipped:
        rows = counted(len(skipped), "row")
        notes.append(f"Skipped in {name} for want of a level: {rows} ({listing(dict.fromkeys(skipped))}).")
    if idle := [
        key for key, column in listed.labelling.items() if profile_of(column).holds_numbers and not listed.is_background
    ]:
        notes.append(
            f"Not taken for levels in {name}: {listing(idle)}. To use several columns, end each one's name in 'level'."
        )
    keys = (*KINDS, *listed.labelling) if listed.is_background else KINDS
    named_by = listed.naming.name if listed.naming else ""
    return ScreeningLevels(tuple(levels), name, sha256, keys, tuple(notes), listed.is_background, named_by)
