"""Dates as files write them."""

import datetime
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .errors import quote

ORDERS = ("month_first", "day_first", "year_first")

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*[., ]+")
_SHORT_PARTS = re.compile(r"(\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d)(?:[ Tt:,].*)?")
_YEAR_FIRST = re.compile(r"(\d{4})[-/. ](\d\d?)[-/. ](\d\d?)(?:[ t:,].*)?")
_COMPACT = re.compile(r"^((?:19|20)\d\d)(\d\d)(\d\d)")
# "2020.3" may be a fraction, "2020-1" a quarter and "Mar 28" a day, so those are not read.
_NO_DAY = re.compile(r"\d{4}(?:[-/]\d\d)?|\d\d?/\d{4}|[a-z]+\W*\d{4}|[a-z]+-\d\d")
_SERIAL = re.compile(r"([1-5]\d{4})(?:\.\d+)?")  # a spreadsheet's count of days, here from 1927 to 2064
_SERIAL_ORIGIN = datetime.date(1899, 12, 30)
_FIRST_SHORT_YEAR = 1950


class Days(NamedTuple):
    """NaT where a text is no date. `doubtful` marks those whose order nothing settles; `account` tells of a guess."""

    days: NDArray[np.datetime64]
    doubtful: NDArray[np.bool_]
    account: str


def order_of(texts: Sequence[str], stated: str | None, after_year: str = "-") -> tuple[str, str]:
    """The order of the parts in dates such as 03/04/21; and if that is in doubt, one that it bears on.

    `after_year` has the marks that may follow a leading year of two digits.
    """
    dates = [match for text in texts if (match := _SHORT_PARTS.fullmatch(text))]
    day_first = any(int(date[1]) > 12 or date[2] == "." for date in dates)
    month_first = any(int(date[3]) > 12 for date in dates)
    doubtful = [date for date in dates if day_first == month_first and int(date[1]) != int(date[3])]
    if not month_first and all(date[2] in after_year and len(date[4]) == 2 and int(date[4]) <= 31 for date in dates):
        doubtful = dates  # 21-03-04 may have its year first
    example = doubtful[0].string if doubtful and not stated else ""
    return stated or ("day_first" if day_first else "month_first"), example


def days_of(texts: Sequence[str], stated: str | None) -> Days:
    """The time of day is dropped. A month or a year alone stands for its middle."""
    order, doubt = order_of(texts, stated, "-/.")
    days = np.array([_day(text.lower(), order) for text in texts], "datetime64[D]")
    matches = list(map(_SHORT_PARTS.fullmatch, texts))
    telling = [(max(int(own[1]), int(own[3])), at) for at, own in enumerate(matches) if own and not np.isnat(days[at])]
    account = ""
    if telling and not doubt and not stated:
        at = max(telling)[1]
        account = f"Dates are read {order.replace('_', ' ')}, so {quote(texts[at])} is {days[at]}; see --date-order."
    return Days(days, np.array([bool(own and doubt) for own in matches], bool), account)


def _day(text: str, order: str) -> datetime.date | None:
    if match := _SERIAL.fullmatch(text):
        return _SERIAL_ORIGIN + datetime.timedelta(int(match[1]))
    try:
        year, month, day = _parts(_COMPACT.sub(r"\1-\2-\3 ", _WEEKDAY.sub("", text)), order)
        whole_year = int(year) if len(year) > 2 else _FIRST_SHORT_YEAR + (int(year) - _FIRST_SHORT_YEAR) % 100
        return datetime.date(whole_year, int(month) if month.isdigit() else _MONTHS.index(month[:3]) + 1, int(day))
    except (ValueError, OverflowError):
        return None


def _parts(text: str, order: str) -> Sequence[str]:
    """The year, the month and the day."""
    if match := _YEAR_FIRST.fullmatch(text):
        return match.groups()
    parts = re.findall(r"\d+|[a-z]+", re.sub(r"[ :,]+\d\d?:\d\d.*", "", text))
    if _NO_DAY.fullmatch(text):
        year, *month = parts if parts[0].isdigit() and len(parts[0]) == 4 else parts[::-1]
        return (year, *month, "15") if month else (year, "7", "1")
    first, second, last = match.group(1, 3, 4) if (match := _SHORT_PARTS.fullmatch(text)) else parts
    if first.isalpha():
        return last, first, second
    if not (match or second.isalpha()):
        raise ValueError(text)  # `order_of` has not judged it
    if len(first) == 4 or (order == "year_first" and len(last) < 4):
        return first, second, last
    return (last, second, first) if second.isalpha() or order == "day_first" else (last, first, second)
