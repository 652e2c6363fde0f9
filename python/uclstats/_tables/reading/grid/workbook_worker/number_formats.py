"""The marks that a number format shows beside a number, such as the < of `"<"0.0`."""

import functools
import re
from collections.abc import Iterable, Mapping
from decimal import Decimal

_BUILT_IN_FORMATS = {9: "0%", 10: "0.00%"}
_FORMAT_PART = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[[^\]]*\]|(General|[Ee][+-]|[0#?.,@])|(.)', re.IGNORECASE)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) ?(-?\d+\.?\d*)\]")
_COMPARISONS = {"<": float.__lt__, "<=": float.__le__, ">": float.__gt__, ">=": float.__ge__, "=": float.__eq__}
_MARKS_BEFORE = re.compile(r"(?:ND)? ?\(?(?:[<>]=?|[≤≥])?|UJ?")
_MARKS_AFTER = re.compile(r"(?:[A-Z][A-Z\d]{0,2}(?![A-Za-z])|[ ,()*+])*")


def marked_styles(styles: Iterable[int], formats: Mapping[int, str]) -> dict[int, str]:
    """The format of each style that may show marks, by the style's position. `styles` gives the formats' numbers."""
    codes = (formats.get(number) or _BUILT_IN_FORMATS.get(number, "") for number in styles)
    return {at: code for at, code in enumerate(codes) if any(any(_marks(part)) for part in code.split(";"))}


def _sections(code: str) -> list[str]:
    return re.findall(r'((?:"[^"]*"|\\.|[^;])*)(?:;|$)', code)[: code.count(";") + 1]


def _shows_text(section: str) -> bool:
    return any(digit == "@" for _, _, digit, _ in _FORMAT_PART.findall(section))


def _section_for(value: float, code: str) -> tuple[str, bool]:
    """The part of a number format that applies to a number, and whether it is one for negative numbers alone."""
    sections = [section for section in _sections(code)[:3] if not _shows_text(section)]
    if not _CONDITION.search(code):
        at = 1 if value < 0 and len(sections) > 1 else 2 if value == 0 and len(sections) > 2 else 0
        return "".join(sections[at : at + 1]), at == 1
    for section in sections:
        if not (condition := _CONDITION.search(section)):
            return section, False
        if _COMPARISONS.get(condition[1], float.__ne__)(value, float(condition[2])):
            return section, condition[1] in ("<", "<=") and float(condition[2]) <= 0
    return "", False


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


def as_shown(value: str | float, code: str) -> str | float:
    """The cell with the marks of its format, and all of its digits."""
    if isinstance(value, str):
        before, after, _ = _marks(next(filter(_shows_text, _sections(code)), ""))
        return " ".join(filter(None, (before, value, after))) if value[:1].isdigit() or value[:1] == "." else value
    section, is_for_negatives = _section_for(value, code)
    before, after, is_percent = _marks(section)
    if not (before or after or is_percent):
        return value
    if is_for_negatives and (before or after) and "-" not in section:  # such a section shows no sign of its own accord
        value = abs(value)
    number = float(Decimal(repr(value)) * 100) if is_percent else value
    return " ".join(filter(None, (before, repr(number), after, "%" * is_percent)))


def shows_marks(code: str) -> bool:
    return any(any(_marks(part)[:2]) for part in _sections(code))
