"""The marks that a number format shows beside a number, such as the < of `"<"0.0`."""

import functools
import re
from collections.abc import Iterable, Mapping
from decimal import Decimal

_BUILT_IN_FORMATS = {9: "0%", 10: "0.00%"}
_FORMAT_PART = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[[^\]]*\]|(General|[Ee][+-]|[0#?.,])|(.)', re.IGNORECASE)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) ?(-?\d+\.?\d*)\]")
_COMPARISONS = {"<": float.__lt__, "<=": float.__le__, ">": float.__gt__, ">=": float.__ge__, "=": float.__eq__}
_MARKS_BEFORE = re.compile(r"(?:ND)? ?\(?(?:[<>]=?|[≤≥])?|UJ?")
_MARKS_AFTER = re.compile(r"(?:[A-Z][A-Z\d]{0,2}(?![A-Za-z])|[ ,()*+])*")


def marked_styles(styles: Iterable[int], formats: Mapping[int, str]) -> dict[int, str]:
    """The format of each style that may show marks, by the style's position. `styles` gives the formats' numbers."""
    codes = (formats.get(number) or _BUILT_IN_FORMATS.get(number, "") for number in styles)
    return {at: code for at, code in enumerate(codes) if any(any(_marks(part)) for part in code.split(";"))}


def _section_for(value: float, code: str) -> str:
    """The part of a number format that applies to a value."""
    sections: list[str] = re.findall(r'((?:"[^"]*"|\\.|[^;])*)(?:;|$)', code)[: code.count(";") + 1]
    if not _CONDITION.search(code):
        return sections[0] if value > 0 or len(sections) == 1 or (value == 0 and len(sections) == 2) else ""
    for section in sections:
        condition = _CONDITION.search(section)
        if not condition or _COMPARISONS.get(condition[1], float.__ne__)(value, float(condition[2])):
            return section
    return ""


@functools.lru_cache(maxsize=1024)
def _marks(section: str) -> tuple[str, str, bool]:
    """The qualifiers that a format shows before and after a number, and whether it shows 0.5 as 50%."""
    literals, side, is_percent = ["", ""], 0, False
    for quoted, escaped, digit, other in _FORMAT_PART.findall(section):
        side |= bool(digit)
        is_percent |= other == "%"
        literals[side] += quoted + escaped + ("" if other == "%" else other)
    before, after = (text.strip() for text in literals)
    if not side:  # such as "ND" in place of the number
        return ("<", "", False) if re.match("ND|BDL|<", before) else ("", "", False)
    before = before if _MARKS_BEFORE.fullmatch(before) and before != "(" else "<" * ("<" in before)
    if not _MARKS_AFTER.fullmatch(after) or not any(map(str.isalpha, after)):
        after = "U" * bool(re.match(r"\(?(?:UJ?|ND)(?![A-Za-z/])", after))
    return before, after, is_percent


def as_shown(value: float, code: str) -> str | float:
    """The number with the marks of its format, and all of its digits."""
    before, after, is_percent = _marks(_section_for(value, code))
    if not (before or after or is_percent):
        return value
    number = float(Decimal(repr(value)) * 100) if is_percent else value
    return " ".join(filter(None, (before, repr(number), after, "%" * is_percent)))
