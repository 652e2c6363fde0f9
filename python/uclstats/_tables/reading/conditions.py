"""The texts that choose rows: conditions such as ``Area=North``, and ranges of rows and of depths."""

import re
import sys
from typing import NamedTuple

_CONDITION = re.compile(r"(.+?)\s*(!=|<=|>=|==?|<|>)\s*(.*)", re.DOTALL)
_ROWS = re.compile(r"(\d{1,9})? ?- ?(\d{1,9})?")

METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "in": 0.0254}
_LENGTH_NAMES = {
    "meter": "m", "metre": "m", "mbgl": "m", "mbgs": "m", "centimeter": "cm", "centimetre": "cm", "feet": "ft",
    "foot": "ft", "ftbgs": "ft", "'": "ft", "inch": "in", "inches": "in", '"': "in",
}  # fmt: skip
_LENGTH = r"(\d*[.,]?\d+) ?(?!to\b)([a-z]+|['\"])?\.?"
_INTERVAL = re.compile(rf"\(?{_LENGTH}(?: ?(?:[-–_]|to) ?{_LENGTH})?(?: \(?bg[sl]\)?)?\)?")


class Condition(NamedTuple):
    column: str
    operator: str
    value: str

    def __str__(self) -> str:
        return "".join(self)


def parse_condition(text: str) -> Condition:
    match = _CONDITION.fullmatch(text.strip())
    if not match or (match[2][0] in "<>" and not match[3]):
        raise ValueError(f"where must be COLUMN=VALUE, or the same with !=, <, <=, > or >=, not {text!r}")
    return Condition(match[1], match[2].replace("==", "="), " ".join(match[3].split()))


def parse_rows(text: str) -> range:
    match = _ROWS.fullmatch(text.strip())
    rows = range(int(match[1] or 1), int(match[2]) + 1 if match[2] else sys.maxsize) if match else range(0)
    if not rows:
        raise ValueError(f"rows must be a range of row numbers, such as 5-40, 5- or -40, not {text!r}")
    return rows


class Interval(NamedTuple):
    """Depths in a `unit`, which is one of `METRES` or empty."""

    top: float
    bottom: float
    unit: str


def length_unit(word: str) -> str:
    """The symbol of a unit of length; "" for any other word."""
    word = word.lower()
    return word if word in METRES else _LENGTH_NAMES.get(word) or _LENGTH_NAMES.get(word.removesuffix("s"), "")


def interval_in(text: str) -> Interval | None:
    """The depth in a text such as ``1.5``, ``0-6 in`` or ``6 in to 2 ft``."""
    if not (match := _INTERVAL.fullmatch(text.strip().lower())):
        return None
    first, first_word, last, last_word = match.groups("")
    top, bottom = (float(number.replace(",", ".")) for number in (first, last or first))
    first_unit, unit = length_unit(first_word or last_word), length_unit(last_word or first_word)
    if (first_word or last_word) and not (first_unit and unit):
        return None
    top *= METRES[first_unit] / METRES[unit] if unit else 1
    return Interval(top, bottom, unit) if top <= bottom else None


def parse_depths(text: str) -> Interval:
    if not (interval := interval_in(text)) or not interval.unit:
        raise ValueError(f"depth must be a range with its unit ({', '.join(METRES)}), such as '0-2 ft', not {text!r}")
    return interval
