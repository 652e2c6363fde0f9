"""The samples that lie at some depths."""

import re

import numpy as np
from numpy.typing import NDArray

from ...._base.wording import counted
from ...._input.cells import is_missing
from ..conditions import METRES, Interval, interval_in, length_unit
from ..decisions import Decisions
from ..errors import InputError, listing, quote
from ..plan.from_names import roles_of_name
from ..plan.roles import Roles
from ..profile.words import ideas_of, words_of
from ..table import Column, Mask, Table, combine

_OF_ANOTHER_THING = re.compile(
    r"water|ground|well|screen|secchi|total|reference|relative|altitude|point", re.IGNORECASE
)
_SLACK = 1e-9  # for the rounding in a change of units


def _columns(roles: Roles, role: str) -> list[Column]:
    """A format may list its depths as of no bearing, since no number needs them without --depth."""
    unused = [column for column in roles.all("ignore") if roles.codebook.format.is_harmless(column.name)]
    found = [
        *roles.all(role),
        *(
            column
            for column in unused
            if roles_of_name(column.name)[:1] == (role,) or (role == "depth" and _is_measure(column))
        ),
    ]
    found = [column for column in found if roles.profile(column).cells]
    return [column for column in found if not _OF_ANOTHER_THING.search(column.name) or column in roles.stated] or found


def _is_measure(column: Column) -> bool:
    return (
        "depth" in ideas_of(column.name) and "unit" not in ideas_of(column.name) and Roles.profile(column).holds_numbers
    )


def has_depths(roles: Roles) -> bool:
    return bool(_columns(roles, "depth"))


def units_of_depth(table: Table, roles: Roles, column: Column) -> Column:
    """From its name, the row of units, or the nearest column of units to its right."""
    words = [word for word in words_of(column.name) if word != "in" or column.name.lower().rstrip(")").endswith("in")]
    if unit := next(filter(None, map(length_unit, (*words, *table.units.get(column.position, "").split()))), ""):
        return Column.constant(unit, len(column.codes))
    named = sorted(_columns(roles, "depth_unit"), key=lambda item: (item.position < column.position, item.position))
    return (
        named[0].renamed(lambda text: length_unit(text.partition(" ")[0]))
        if named
        else Column.constant("", len(column.codes))
    )


def within_depths(table: Table, roles: Roles, wanted: Interval, decisions: Decisions, notes: list[str]) -> Mask:
    """The rows whose middle lies in the range, ends included."""
    columns = _columns(roles, "depth")
    ends = np.concatenate([_metres(table, roles, column, wanted, decisions, notes) for column in columns])
    top, bottom = np.fmin.reduce(ends), np.fmax.reduce(ends)
    low, high = wanted.top * METRES[wanted.unit] - _SLACK, wanted.bottom * METRES[wanted.unit] + _SLACK
    kept: Mask = ((top + bottom) / 2 >= low) & ((top + bottom) / 2 <= high)
    names = [column.codes for column in (*roles.all("sample", "location", "date"), *columns)]

    def count(rows: Mask) -> str:
        return counted(len(combine((codes[rows] for codes in names), int(rows.sum()))[1]), "sample")

    notes.append(
        f"By the depths in {listing(column.label for column in columns)}: {count(kept)} kept, of which "
        f"{count(kept & ((top < low) | (bottom > high))).split()[0]} reach outside the range; "
        f"{count(~kept & (top >= 0))} "
        f"outside it, and {count(np.isnan(top))} with no depth, left out."
    )
    return kept


def _metres(
    table: Table, roles: Roles, column: Column, wanted: Interval, decisions: Decisions, notes: list[str]
) -> NDArray[np.float64]:
    """The top and the bottom of each row's depth in one column."""
    units = units_of_depth(table, roles, column)
    codes, examples = combine((column.codes, units.codes), len(column.codes))
    ends, is_assumed = np.full((2, len(examples)), np.nan), False
    for at, row in enumerate(examples):
        if is_missing(text := column.text_at(row)):
            continue
        if (interval := interval_in(text)) is None:
            advice = "correct it, or leave that column out with --drop"
            raise InputError(
                f"--depth cannot tell what depth {quote(text)} in {quote(column.label)} is", advice, "depth"
            )
        if not (unit := interval.unit or units.text_at(row)):
            unit, is_assumed = decisions.decide(("depth_unit",), wanted.unit, "it is the unit that was asked for"), True
        ends[:, at] = interval.top * METRES[unit], interval.bottom * METRES[unit]
    if is_assumed:
        unit = decisions.answers.answer(("depth_unit",)) or wanted.unit
        notes.append(
            f"Depths with no unit in {quote(column.label)} are taken to be in {unit} (see depth_unit in a recipe)."
        )
    return ends[:, codes]


def has_unlike_units(table: Table, roles: Roles, column: Column) -> bool:
    own = (interval.unit for text in column.texts if (interval := interval_in(text)))
    units = units_of_depth(table, roles, column).part(roles.profile(column).filled)
    return len({*own, *units.texts} - {""}) > 1
