"""Screening levels from a second table, matched to samples."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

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
from .profile.units import parse_unit, shift, split_unit
from .recipe import Recipe
from .records.decimals import DecimalMarks
from .samples.samples import Sample
from .table import Column, Table, label_key

_LEVEL_ENDINGS = tuple(name_key(name) for name in SCREENING_LEVEL_NAMES if name not in ("value", "concentration"))
_KINDS = ("medium", "fraction")
# `uclstats background` writes these, then the other parts of its groups' keys, then "level" and "statistic".
_BACKGROUND_START = ["analyte", "medium", "fraction", "unit"]
_KEPT_AS_TEXT = re.compile(r"^'(?=[=+@-])")  # the mark by which our CSV files keep a spreadsheet from running a name


class ScreeningLevel(NamedTuple):
    """One row of the table. `labels` pairs a column with its cell, if filled: an empty one applies to all."""

    analyte: str
    level: float
    unit: str
    labels: tuple[tuple[str, str], ...]
    row: int
    warnings: str = ""  # of a background limit


class LevelMatch(NamedTuple):
    """A sample's level in the sample's unit. With no level, `reason` is "" only if the table has none for it."""

    level: float | None = None
    reason: str = ""


@dataclass(frozen=True)
class ScreeningLevels:
    """A table of screening levels.

    A level binds to its label in each of the columns in `keys`, and in any other that the samples are grouped by.
    """

    levels: tuple[ScreeningLevel, ...]
    name: str
    sha256: str
    keys: tuple[str, ...] = _KINDS
    notes: tuple[str, ...] = ()
    are_background: bool = False  # `uclstats background` wrote them, so they are for single results

    def among(self, samples: Sequence[Sample], by: Iterable[str], synonyms: Mapping[str, str]) -> "ScreeningLevels":
        """The levels under the recipe's names, and without a label such as Area=Reference that no sample could share.

        That is the only label of a column that the user grouped `by`, or that the samples lack.
        """
        asked, notes, freed = set(map(label_key, by)), list(self.notes), set()
        grouped = {(label_key(key), label_key(text)) for sample in samples for key, text in sample.group.items()}
        present, found = {key for key, _ in grouped}, dict[str, set[str]]()
        for level in self.levels:
            for key, text in level.labels:
                found.setdefault(key, set()).add(text)
        for key, (text, *others) in found.items():
            is_open = label_key(key) in asked if label_key(key) in present else key in self.keys
            is_kind = key in (*_KINDS, "submedium", "leachate")
            if is_open and not (is_kind or others or (label_key(key), label_key(text)) in grouped):
                freed.add(key)
                notes.append(f"The screening levels for {quote(text)} in {quote(key)} were applied to every group.")
        levels = tuple(
            level._replace(
                analyte=synonyms.get(label_key(level.analyte), level.analyte),
                labels=tuple(label for label in level.labels if label[0] not in freed),
            )
            for level in self.levels
        )
        return replace(self, levels=levels, notes=tuple(notes))

    def level_for(self, sample: Sample) -> LevelMatch:
        """Of the levels that apply, the one that names the group most closely; then the lowest."""
        candidates = self._candidates(sample)
        applying = [level for level in candidates if not self._obstacle(level, sample)]
        if not applying:
            others = candidates or self._by_analyte.get(label_key(sample.group["analyte"]))
            return LevelMatch(None, self._obstacle(others[0], sample) if others else "")
        closest = max(_closeness(level, sample) for level in applying)
        power = parse_unit(sample.unit).power
        return LevelMatch(
            min(
                shift(item.level, parse_unit(item.unit).power - power)
                for item in applying
                if _closeness(item, sample) == closest
            )
        )

    def warnings_for(self, sample: Sample) -> str:
        return " ".join(level.warnings for level in self._candidates(sample) if level.warnings)

    def unmatched(self, samples: Iterable[Sample]) -> tuple[ScreeningLevel, ...]:
        """The levels whose analyte and labels are those of no sample: often a name spelt differently."""
        matched = {level for sample in samples for level in self._candidates(sample)}
        return tuple(level for level in self.levels if level not in matched)

    @cached_property
    def _by_analyte(self) -> dict[str, list[ScreeningLevel]]:
        index: dict[str, list[ScreeningLevel]] = {}
        for level in self.levels:
            index.setdefault(label_key(level.analyte), []).append(level)
        return index

    def _candidates(self, sample: Sample) -> list[ScreeningLevel]:
        named = self._by_analyte.get(label_key(sample.group["analyte"]), ())
        return [level for level in named if not _other_label(level, sample)]

    def _obstacle(self, level: ScreeningLevel, sample: Sample) -> str:
        """Why a level for the sample's analyte cannot be compared with it, or ""."""
        unnamed = (
            f"the level is for the {key} {quote(wanted)}, and the results name no {key}"
            for key, wanted, found in _labels(level, sample)
            if not found and (key in self.keys or found is not None)
        )
        return _other_label(level, sample) or _other_unit(level, sample) or next(unnamed, "")


def _labels(level: ScreeningLevel, sample: Sample) -> list[tuple[str, str, str | None]]:
    """Each of the level's labels: its column, its text, and the sample's, which is None if it is not grouped so."""
    group = {label_key(key): text for key, text in sample.group.items()}
    return [(key, wanted, group.get(label_key(key))) for key, wanted in level.labels]


def _closeness(level: ScreeningLevel, sample: Sample) -> tuple[bool, bool, int]:
    shared = [key for key, _, found in _labels(level, sample) if found]
    return "medium" in shared, "fraction" in shared, len(shared)


def _other_label(level: ScreeningLevel, sample: Sample) -> str:
    for key, wanted, found in _labels(level, sample):
        if found and label_key(found) != label_key(wanted):
            return f"the level is for the {key} {quote(wanted)}, and the results are for {quote(found)}"
    return ""


def _other_unit(level: ScreeningLevel, sample: Sample) -> str:
    own, theirs = parse_unit(level.unit), parse_unit(sample.unit)
    if not own.symbol and theirs.symbol:
        return f"the level has no unit, and the results are in {theirs.label}"
    if own.symbol and not theirs.symbol:
        return f"the level is in {own.label}, and the results have no unit"
    # Tables of levels for soil seldom say "dry", though that is what they mean.
    if not own.basis and theirs.basis == "dry":
        own = own._replace(basis="dry")
    if own.kind != theirs.kind:
        return f"the level is in {own.label}, which does not convert to {theirs.label}"
    return ""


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


def _levels(table: Table, name: str, sha256: str) -> ScreeningLevels:
    own_keys = _background_keys(table)
    header = Header(table.columns if own_keys is None else table.columns[: len(_BACKGROUND_START)])
    values = _level_column(table, header) if own_keys is None else table.columns[table.names.index("level")]
    decimal = DecimalMarks(table, [values], None).only_mark()
    roles = ("unit", "speciation", "basis", *_KINDS)
    found = {role: columns[0] for role in roles if (columns := header.matching(general_format().names(role)))}
    analytes = _analyte_columns(header)[0]
    labelling = {role: found[role] for role in _KINDS if role in found}
    others = [column for column in table.columns if column.name and column not in (values, analytes, *found.values())]
    for column in others if own_keys is None else own_keys:
        if label_key(column.name) not in _BACKGROUND_START:
            is_renamed = own_keys is not None and column.name.removeprefix("by_") in table.names
            labelling.setdefault(column.name.removeprefix("by_") if is_renamed else column.name, column)

    def text_at(column: Column | None, index: int) -> str:
        text = _KEPT_AS_TEXT.sub("", column.text_at(index)) if column else ""
        return "" if column is not analytes and is_missing(text) else text

    warnings = None if own_keys is None else next((each for each in table.columns if each.name == "warnings"), None)
    levels, skipped = [], []
    for index, row in enumerate(table.row_numbers.tolist()):
        raw, analyte = values.distinct[values.codes[index]], text_at(analytes, index)
        text, own_unit = split_cell_unit(values.text_at(index))
        cell = parse_cell(text, decimal) if isinstance(raw, str) else number_cell(raw)
        if cell.kind is CellKind.MISSING:
            skipped += [analyte] if analyte else []
            continue
        # The background of a potential or a temperature may well be below zero.
        if cell.kind is not CellKind.DETECT or cell.value == math.inf or (cell.value < 0 and own_keys is None):
            raise InputError(f"the screening level in row {row} is {quote(text)}, not a number of zero or more")
        if not analyte:
            raise InputError(f"the screening level in row {row} has no analyte name")
        unit, speciation, basis = (text_at(found.get(role), index) for role in roles[:3])
        label = parse_unit(own_unit or unit or split_unit(values.name)[1], speciation, basis).label
        labels = tuple((key, own) for key, column in labelling.items() if (own := text_at(column, index)))
        levels.append(ScreeningLevel(analyte, cell.value, label, labels, row, text_at(warnings, index)))
    if not levels:
        raise InputError("the table holds no screening levels")
    note = f"Skipped in {name} for want of a level: {counted(len(skipped), 'row')} ({listing(dict.fromkeys(skipped))})."
    keys = _KINDS if own_keys is None else (*_KINDS, *labelling)
    return ScreeningLevels(tuple(levels), name, sha256, keys, (note,) if skipped else (), own_keys is not None)
