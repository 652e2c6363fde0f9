"""The samples that lie at some depths."""

import re

import numpy as np
from numpy.typing import NDArray

from ...._base.wording import counted
from ...._input.cells import is_missing
from ..conditions import METRES, Interval, interval_in, length_unit
from ..decisions import Ask, Decisions, Doubt
from ..errors import InputError, listing, quote
from ..plan.roles import Roles
from ..profile.words import ideas_of, is_sample_depth, words_of
from ..table import Column, Mask, Table, combine

_INCHES = re.compile(r"\bin(?: bg[sl]| below.*)?$")  # not the "in" of "Depth in metres"
_SLACK = 1e-9  # for the rounding in a change of units
_MANY_FEET = 12  # a bare depth this large may well be in inches or centimetres


def _columns(roles: Roles, role: str) -> list[Column]:
    """A format may list its depths as of no bearing, since no number needs them without --depth."""
    listed = [
        column
        for column in roles.all("ignore")
        if roles.codebook.format.is_harmless(column.name)
        and is_sample_depth(column.name)
        and ("unit" in ideas_of(column.name)) == (role == "depth_unit")
    ]
    own = [item for item in roles.all(role) if role != "depth" or item in roles.stated or is_sample_depth(item.name)]
    return [column for column in (*own, *listed) if roles.profile(column).cells]


def depth_columns(roles: Roles) -> list[Column]:
    return _columns(roles, "depth")


def units_of_depth(table: Table, roles: Roles, column: Column) -> Column:
    """From its name, the row of units, or the nearest column of units to its right."""
    words = [word for word in words_of(column.name) if word != "in" or _INCHES.search(" ".join(words_of(column.name)))]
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
    columns = depth_columns(roles)
    stated = {unit for column in columns for unit in units_of_depth(table, roles, column).texts if unit}
    likeliest = stated.pop() if len(stated) == 1 else wanted.unit
    ends = np.concatenate([_metres(table, roles, column, likeliest, decisions, notes) for column in columns])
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
    table: Table, roles: Roles, column: Column, likeliest: str, decisions: Decisions, notes: list[str]
) -> NDArray[np.float64]:
    """The top and the bottom of each row's depth in one column."""
    units = units_of_depth(table, roles, column)
    codes, examples = combine((column.codes, units.codes), len(column.codes))
    ends, assumed = np.full((2, len(examples)), np.nan), ""
    for at, row in enumerate(examples):
        if is_missing(text := column.text_at(row)):
            continue
        if (interval := interval_in(text)) is None:
            advice = "correct it, or leave that column out with --drop"
            raise InputError(
                f"--depth cannot tell what depth {quote(text)} in {quote(column.label)} is", advice, "depth"
            )
        if not (unit := interval.unit or units.text_at(row)):
            unit = assumed = assumed or _assumed_unit(column, likeliest, decisions)
        ends[:, at] = interval.top * METRES[unit], interval.bottom * METRES[unit]
    if assumed:
        notes.append(f"Depths with no unit in {quote(column.label)} are taken to be in {assumed} (see --depth-unit).")
    return ends[:, codes]


def _assumed_unit(column: Column, likeliest: str, decisions: Decisions) -> str:
    deepest = max(interval.bottom for text in column.texts if (interval := interval_in(text)))
    others = {"ft": "in", "m": "cm"} if deepest >= _MANY_FEET else {"ft": "m", "m": "ft"}
    other = (others | {"in": "ft", "cm": "m", "mm": "cm"})[likeliest]
    ask = Ask(Doubt.SOME, f"Are the depths that have no unit in {other}? They were taken to be in {likeliest}.", other)
    return decisions.decide(("depth_unit",), likeliest, "that of the other depths, or of --depth", ask)


def has_unlike_units(table: Table, roles: Roles, column: Column) -> bool:
    own = (interval.unit for text in column.texts if (interval := interval_in(text)))
    units = units_of_depth(table, roles, column).part(roles.profile(column).filled)
    return len({*own, *units.texts} - {""}) > 1
