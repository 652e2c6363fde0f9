"""Times as numbers. Dates become years."""

import datetime
import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.hints import Floats

DAYS_IN_A_YEAR = 365.25
_ISO_DATE = re.compile(r"\d{4}-\d\d(?:-\d\d(?:[ T]\d\d:\d\d(?::\d\d(?:\.\d+)?)?)?)?")


def in_years(dates: NDArray[np.datetime64]) -> Floats:
    """So that 2024.5 is about the middle of 2024. A missing date is NaN."""
    days: Floats = (dates.astype("datetime64[us]") - np.datetime64("1970-01-01")) / np.timedelta64(1, "D")
    return 1970 + days / DAYS_IN_A_YEAR


def as_times(time: Any) -> Floats:
    """Numbers stay as they are."""
    array = np.asarray(time)
    if array.dtype.kind in "OUST":
        items = list(map(_as_time, array.ravel().tolist()))
        is_dated = any(isinstance(item, np.datetime64) for item in items)
        if is_dated and any(isinstance(item, float) for item in items):
            raise ValueError("time mixes dates and numbers")
        array = np.array(items, "datetime64[us]" if is_dated else np.float64).reshape(array.shape)
    if array.dtype.kind not in "fiuM":
        raise TypeError(f"time must hold numbers or dates, not {array.dtype}")
    times = in_years(array) if array.dtype.kind == "M" else array.astype(np.float64)
    if np.isinf(times).any():
        raise ValueError("time holds an infinite value; use NaN for a missing one")
    return times


def _as_time(item: Any) -> np.datetime64 | float | None:
    if item is None or type(item).__name__ == "NAType" or item != item or (isinstance(item, str) and not item.strip()):
        return None
    if isinstance(item, datetime.datetime) and item.tzinfo:
        item = item.astimezone(datetime.timezone.utc).replace(tzinfo=None)
    if isinstance(item, str):
        item = re.sub(r"^((?:19|20)\d\d)(\d\d)(\d\d)$", r"\1-\2-\3", item.strip())
    if isinstance(item, datetime.date | np.datetime64) or (isinstance(item, str) and _ISO_DATE.fullmatch(item)):
        return np.datetime64(str(item), "us")
    try:
        return float(item)
    except (TypeError, ValueError):
        raise ValueError(
            f"time holds {item!r:.40}. Text must be a date such as 2024-03-01, as other forms can be read two ways"
        ) from None
