"""The rows that meet the conditions of `where`."""

import operator
import re
import warnings
from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from ...._base.wording import Kind, Note, counted
from ...._input.cells import CellKind, is_missing
from ..conditions import Condition
from ..dates import order_of
from ..errors import InputError, listing, quote
from ..profile.contents import is_date
from ..profile.numbers import amount_of, kind_of
from ..table import Column, Mask, label_key

_ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d(?P<time>[ T]\d\d:\d\d(?::\d\d)?)?")
_PLAIN_NUMBER = re.compile(r"-?(?:0|[1-9]\d{0,11})(?:[.,]\d+)?")


def meeting(
    conditions: Sequence[Condition],
    find: Callable[[str], Column],
    length: int,
    date_order: str | None,
    notes: list[str],
) -> Mask:
    """All conditions must hold, but that several with "=" on one column are alternatives."""
    met, alternatives = np.ones(length, bool), dict[str, Mask]()
    for condition in (item for item in conditions if item.operator not in _ORDERS):
        column = find(condition.column)
        equal = _equal(column, condition, date_order)
        if not equal.any():
            values = listing(sorted(set(column.texts)), 8)
            cause = f"No row has {quote(condition.value)} in {quote(column.label)}, whose cells are {values}"
            notes.append(Note(f"{cause}.", kind=Kind.UNMET_CONDITION, cause=cause))
        if condition.operator == "!=":
            met &= ~equal
        else:
            alternatives[column.label] = alternatives.get(column.label, equal) | equal
    for equal in alternatives.values():
        met &= equal
    for condition in (item for item in conditions if item.operator in _ORDERS):
        met &= _compare(find(condition.column), condition, met, date_order, notes)
    return met


def _equal(column: Column, condition: Condition, date_order: str | None) -> Mask:
    value = condition.value
    equal = column.map(lambda text: label_key(text) == label_key(value))
    if _PLAIN_NUMBER.fullmatch(value):
        equal |= column.map(lambda text: bool(_PLAIN_NUMBER.fullmatch(text)) and _number(text) == _number(value))
    elif _ISO_DATE.fullmatch(value):
        equal |= _compare_dates(column, condition, operator.eq, date_order)[0]
    return equal


def _number(text: str) -> float:
    if kind_of(text) is not CellKind.DETECT:
        return np.nan
    return amount_of(text) if np.isfinite(amount_of(text)) else amount_of(text.split()[0])


def _compare(column: Column, condition: Condition, among: Mask, date_order: str | None, notes: list[str]) -> Mask:
    order = _ORDERS[condition.operator]
    if _ISO_DATE.fullmatch(condition.value):
        (met, known), what = _compare_dates(column, condition, order, date_order), "date"
    elif np.isfinite(bound := _number(condition.value)):
        numbers = column.map(lambda text: _number(re.sub(r"(?<=\d) ?(?:ft|m|cm|in|')$", "", text)), np.float64)
        met, known, what = order(numbers, bound), np.isfinite(numbers), "number"
    else:
        raise InputError(
            f"--where {quote(condition)} needs a number, or a date such as 2024-03-01, to compare with", option="where"
        )
    if (odd := among & ~known & column.map(lambda text: not is_missing(text))).any():
        raise InputError(
            f"--where {quote(condition)} cannot tell about {quote(column.text_at(np.argmax(odd)))} in "
            f"{quote(column.label)}, which is not a {what}",
            "leave such cells out with != in another --where",
            option="where",
        )
    if (among & ~known).any():
        empty = counted(int((among & ~known).sum()), "record")
        notes.append(f"Left out as not meeting {quote(condition)}: {empty} with no {what} in {quote(column.label)}.")
    return met


def _compare_dates(
    column: Column, condition: Condition, order: Callable[..., Mask], date_order: str | None
) -> tuple[Mask, Mask]:
    """Which rows meet the condition, and which have a date. A bound without a time stands for its whole day."""
    texts = [text if is_date(text) else "" for text in column.texts]
    date_order, doubtful = order_of(texts, date_order)
    if doubtful:
        raise InputError(
            f"it is unclear whether {quote(doubtful)} in {quote(column.label)} has the day or the month first, so "
            "--where cannot compare it",
            "give --date-order",
            option="where",
        )
    day_first, year_first = date_order == "day_first", date_order == "year_first"
    try:
        bound = np.datetime64(condition.value.replace(" ", "T"))
    except ValueError:
        raise InputError(f"--where {quote(condition)} has a date that does not exist", option="where") from None
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        stamps = [
            pd.to_datetime(text, dayfirst=day_first and not text[:4].isdigit(), yearfirst=year_first, errors="coerce")
            for text in texts
        ]
    dates = np.array(["NaT" if pd.isna(stamp) else stamp.isoformat()[:19] for stamp in stamps], "datetime64[s]")
    dates = dates.astype(bound.dtype)[column.codes]
    return order(dates, bound), ~np.isnat(dates)
