"""Telling a wide sheet's columns of results from its sample numbers, dates, depths and coordinates."""

import re

import numpy as np

from ...._input.cells import CellKind, parse_cell
from ..profile.contents import profile_of
from ..profile.labels import is_label_name, is_property_name
from ..profile.numbers import kind_of
from ..profile.substances import is_common_analyte, is_substance
from ..profile.units import is_known_unit, split_unit
from ..profile.words import describes_sample
from ..table import Column, Table

_COMPACT_DATE = re.compile(r"(?:19|20)\d\d(?:0[1-9]|1[0-2])(?:0[1-9]|[12]\d|3[01])")
_YEAR = re.compile(r"19[5-9]\d|20[0-4]\d")
_IDENTIFIER = re.compile(r"(?!.*(?:lip|ac|flu|sol|r|o)id$)\w{2,}id|(?:lab|samp|site|stn|job)_?no", re.IGNORECASE)
_SAMPLE_NUMBER = re.compile(r"0\d+|\d+[A-Ia-i]")
_MOST_CLASSES = 12
NO_CONCENTRATION = "pH, heights or class codes"
LABEL = "sample numbers, dates, depths or coordinates"
EMPTY = "no results"
TEXT = "text"


def unit_of(column: Column, table: Table) -> str:
    """The unit in a column's name or in the row of units."""
    return split_unit(column.name)[1] or table.units.get(column.position, "")


def why_not_results(columns: list[Column], table: Table) -> dict[Column, str]:
    """For each of these columns that holds no results, what it holds."""
    reasons = {column: reason for column in columns if (reason := _on_its_own(column, table))}
    left = [column for column in columns if column not in reasons]
    # A name such as x or Y, or values such as 1, 2, 3, suggest a label only beside other results.
    axes = {column.name.lower(): column for column in left if column.name.lower() in ("x", "y", "z")}
    if "x" in axes and "y" in axes and len(left) > len(axes):
        adjacent = abs(axes["x"].position - axes["y"].position) == 1
        plain = all(np.isfinite(_numbers(axes[name])).all() for name in "xy")
        if plain and (adjacent or all(np.abs(_numbers(axes[name])).min() > 1e4 for name in "xy")):
            reasons |= dict.fromkeys(axes.values(), LABEL)
    if len(left) > 1 and left[0].position == 0 and _counts_rows(left[0]) and not unit_of(left[0], table):
        reasons[left[0]] = LABEL
    return reasons


def _on_its_own(column: Column, table: Table) -> str:
    if column.name.endswith((" DF", " Dilution")):
        return "dilutions"
    if profile_of(column).holds_units:
        return "units"
    if is_known_unit(unit_of(column, table)) or is_common_analyte(column.name):
        return ""
    if is_label_name(column.name) or describes_sample(column.name):
        return LABEL
    kinds = np.array([kind_of(cell) for cell in column.distinct])[column.codes]
    if np.sum(kinds == CellKind.TEXT) > (results := np.sum(kinds < CellKind.MISSING)):
        return TEXT
    return EMPTY if not results else "no name" if not column.name else LABEL if _holds_labels(column) else ""


def _holds_labels(column: Column) -> bool:
    """Years, dates such as 20240301, or sample numbers such as 007 and 12A."""
    texts = [text for text in column.texts if text]
    is_years = len(texts) > 2 and all(map(_YEAR.fullmatch, texts)) and not is_substance(column.name)
    is_numbered = bool(_IDENTIFIER.fullmatch(column.name)) and all(map(str.isdigit, texts))
    return is_years or is_numbered or any(all(map(form.fullmatch, texts)) for form in (_COMPACT_DATE, _SAMPLE_NUMBER))


def is_no_concentration(column: Column, table: Table) -> bool:
    """Whether a column of numbers holds a pH, a height, or the codes of a few classes."""
    if is_property_name(column.name):
        return True
    if unit_of(column, table) or is_substance(column.name) or len(column.name) < 2:
        return False
    cells = profile_of(column).cells
    return len(cells) <= min(_MOST_CLASSES, len(table) / 3) and all(text.isdigit() and len(text) < 3 for text in cells)


def _numbers(column: Column) -> "np.typing.NDArray[np.float64]":
    """The column's detects, with NaN for nondetects and without its other cells."""
    cells = [parse_cell(text.replace(",", ".")) for text in column.texts]
    values = np.array([cell.value if cell.kind is CellKind.DETECT else np.nan for cell in cells])[column.codes]
    present = np.array([cell.kind < CellKind.MISSING for cell in cells])[column.codes]
    return values[present] if present.any() else np.array([np.nan])


def _counts_rows(column: Column) -> bool:
    if is_common_analyte(column.name) or (len(column.name) == 1 and column.name not in "inN"):
        return False
    values = np.sort(_numbers(column))
    return len(values) >= 4 and values[0] % 1 == 0 and bool((np.diff(values) == 1).all())
