"""Dates as files write them."""

import datetime
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

ORDERS = ("month_first", "day_first", "year_first")

_MONTHS = {
    name: number
    for number, name in enumerate(
        ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"], 1
    )
}
_MONTHS |= {"mai": 5, "okt": 10, "dez": 12}
_TIME = r"(?:[ T:,].*)?"
_YEAR_FIRST = re.compile(rf"(\d{{4}})(?:[-/. ](\d\d?)(?:[-/. ](\d\d?){_TIME})?)?|((?:19|20)\d\d)(\d\d)(\d\d){_TIME}")
_SHORT_PARTS = re.compile(rf"(\d\d?)([-/.])(\d\d?)\2(\d{{4}}|\d\d){_TIME}")
_DAY_THEN_NAME = re.compile(rf"(?:(\d\d?)[-/. ]*)?([a-z]{{3}})[a-z]*\.?[-/ ,]*(\d{{4}}|\d\d){_TIME}", re.IGNORECASE)
_NAME_THEN_DAY = re.compile(rf"([a-z]{{3}})[a-z]*\.? (\d\d?),? (\d{{4}}){_TIME}", re.IGNORECASE)
_SERIAL = re.compile(r"([1-5]\d{4})(?:\.\d+)?")  # a spreadsheet's count of days, here from 1927 to 2064
_SERIAL_ORIGIN = datetime.date(1899, 12, 30)
_FIRST_SHORT_YEAR = 1969  # as POSIX has it


class Days(NamedTuple):
    """NaT where a text is no date. `doubtful` is one that can be read two ways, if nothing settles the order."""

    days: NDArray[np.datetime64]
    doubtful: str = ""


def order_of(texts: Sequence[str], stated: str | None) -> tuple[str, str]:
    """The order of the parts in dates such as 03/04/21; and if that is in doubt, one that it bears on."""
    dates = [match for text in texts if (match := _SHORT_PARTS.fullmatch(text))]
    day_first = any(int(date[1]) > 12 or date[2] == "." for date in dates)
    month_first = any(int(date[3]) > 12 for date in dates)
    doubtful = [date for date in dates if day_first == month_first and int(date[1]) != int(date[3])]
    if not month_first and all(date[2] == "-" and len(date[4]) == 2 and int(date[4]) <= 31 for date in dates):
        doubtful = dates  # 21-03-04 may have its year first
    return stated or ("day_first" if day_first else "month_first"), doubtful[
        0
    ].string if doubtful and not stated else ""


def days_of(texts: Sequence[str], stated: str | None) -> Days:
    """The time of day is dropped. A month or a year alone stands for its middle."""
    order, doubtful = order_of(texts, stated)
    return Days(np.array([_day(text, order) for text in texts], "datetime64[D]"), doubtful)


def _day(text: str, order: str) -> datetime.date | None:
    if match := _SERIAL.fullmatch(text):
        return _SERIAL_ORIGIN + datetime.timedelta(int(match[1]))
    try:
        year, month, day = _parts(text, order)
        whole_year = int(year) if len(year) > 2 else _FIRST_SHORT_YEAR + (int(year) - _FIRST_SHORT_YEAR) % 100
        return datetime.date(whole_year, int(month or 7), int(day or (15 if month else 1)))
    except (ValueError, KeyError):
        return None


def _parts(text: str, order: str) -> Sequence[str]:
    """The year, the month and the day."""
    if match := _YEAR_FIRST.fullmatch(text):
        return match.groups("")[:3] if match[1] else match.groups()[3:]
    if match := _SHORT_PARTS.fullmatch(text):
        first, _, second, last = match.groups()
        return {"year_first": (first, second, last), "day_first": (last, second, first)}.get(
            order, (last, first, second)
        )
    if match := _NAME_THEN_DAY.fullmatch(text):
        return match[3], str(_MONTHS[match[1].lower()]), match[2]
    if match := _DAY_THEN_NAME.fullmatch(text):
        return match[3], str(_MONTHS[match[2].lower()]), match[1] or ""
    raise ValueError(text)
