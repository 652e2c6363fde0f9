"""Telling a wide sheet's columns of results from its sample numbers, dates, depths and coordinates."""

import re

import numpy as np

from ....._input.cells import CellKind, parse_cell
from ...profile.labels import is_label_name
from ...profile.numbers import kind_of
from ...profile.substances import is_common_analyte, is_substance
from ...profile.units import is_known_unit, split_unit
from ...profile.words import describes_sample
from ...table import Column, Table

_COMPACT_DATE = re.compile(r"(?:19|20)\d\d(?:0[1-9]|1[0-2])(?:0[1-9]|[12]\d|3[01])")
_YEAR = re.compile(r"19[5-9]\d|20[0-4]\d")
_IDENTIFIER = re.compile(r"(?!.*(?:lip|ac|flu|sol|r|o)id$)\w{2,}id|(?:lab|samp|site|stn|job)_?no", re.IGNORECASE)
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
    is_analyte = is_known_unit(unit_of(column, table)) or is_common_analyte(column.name)
    if column.name.endswith((" DF", " Dilution")):
        return "dilutions"
    if not is_analyte and (is_label_name(column.name) or describes_sample(column.name)):
        return LABEL
    kinds = np.array([kind_of(cell) for cell in column.distinct])[column.codes]
    results, text = np.sum(kinds < CellKind.MISSING), np.sum(kinds == CellKind.TEXT)
    if is_analyte:
        return ""
    if text > results:
        return TEXT
    if not results:
        return EMPTY
    if not column.name:
        return "no name"
    texts = [text for text in column.texts if text]
    if len(texts) > 2 and all(map(_YEAR.fullmatch, texts)) and not is_substance(column.name):
        return LABEL
    if _IDENTIFIER.fullmatch(column.name) and all(map(str.isdigit, texts)):
        return LABEL
    if all(map(_COMPACT_DATE.fullmatch, texts)) or all(re.fullmatch(r"0\d+|\d+[A-Ia-i]", text) for text in texts):
        return LABEL
    return ""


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
