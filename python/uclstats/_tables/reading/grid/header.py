"""Telling the header, a row of units and footnotes from the rows of data."""

import re
from collections.abc import Callable, Sequence

from ...._base.wording import counted
from ...._input.cells import CellKind, is_missing
from ..errors import InputError, listing
from ..profile.numbers import has_number, kind_of
from ..profile.substances import is_substance
from ..profile.units import is_known_unit, split_unit
from ..profile.words import ideas_of
from ..table import Raw, Row, text_of

_DATE_OR_CAS = re.compile(r"\d{1,7}[-/.]\d{1,2}[-/.]\d{1,4}(?:[ T].*)?")
_NOTE_START = re.compile(
    r"[#*†‡¹²³]|\(?\w\) |\[\w\]|(?:foot)?notes?\b|(?:legend|abbreviations|qualifiers)\b|[^=]{1,12}=|"
    r"\S{1,5} [-–] \D|[^:]{1,30}:(?: |$)|end of |page \d|\(?\d+ (?:rows?|records?)",
    re.IGNORECASE,
)
_UNIT_LABELS = frozenset(
    ["unit", "units", "uom", "-", "ft", "m", "cm", "in", "ft bgs", "feet", "date", "q", "qual", "flag"]
)
RESULT_HEADINGS = frozenset(["result", "results", "conc", "conc.", "concentration", "value"])
_ROWS_OF_A_TABLE = 15
_SYMBOL = re.compile(r"U(?: \d+)?|R|Nd|N[Aa]")  # names, though each is also a qualifier or "no value"


def filled(cells: Sequence[Raw]) -> list[str]:
    return [text for cell in cells if (text := text_of(cell))]


def describe_rows(rows: list[Row]) -> str:
    where = f"row {rows[0][0]}" if len(rows) == 1 else f"{counted(len(rows), 'row')} from row {rows[0][0]}"
    return f"{where} ({listing((' '.join(filled(cells)) for _, cells in rows), 3)})"


def is_unit_row(cells: Sequence[Raw]) -> bool:
    """Whether a row gives the units of the columns above it."""
    texts = [text.strip("()[]") for text in filled(cells)]
    units = sum(map(is_known_unit, texts))
    others = sum(not is_known_unit(text) and text.lower().rstrip(":") not in _UNIT_LABELS for text in texts)
    return units > others and not any(kind_of(text) < CellKind.MISSING for text in texts)


def is_subheader(cells: Sequence[Raw]) -> bool:
    """Whether a row is the lower half of a header, with "Result", "Qualifier" and so on below each analyte."""
    return sum(split_unit(text)[0].lower() in RESULT_HEADINGS for text in filled(cells)) > 1


def find_header(head: Sequence[Row], is_known: Callable[[list[str]], bool]) -> int | None:
    """The index of the header among a table's first rows, or None if the table starts with its results.

    A row with known column names is the header. Failing that, it is the row with the most names above the numbers.
    """
    numeric = [any(map(has_number, cells)) for _, cells in head]
    if True in numeric and _names_years(head[numeric.index(True)][1]):
        return numeric.index(True)
    for index, (_, cells) in enumerate(head):
        if not numeric[index] and is_known([text_of(cell) for cell in cells]):
            return index
    if (best := _most_names_above_numbers(head, numeric)) is not None:
        return best
    if numeric[0] and all(kind_of(cell) is not CellKind.TEXT for cell in head[0][1]):
        return None
    raise InputError("no row of column names was found", "give its number with --header-row, or 0 if there is none")


def _most_names_above_numbers(head: Sequence[Row], numeric: list[bool]) -> int | None:
    width = max((len(filled(cells)) for (_, cells), has in zip(head, numeric, strict=True) if has), default=0)
    best, most, below = None, 0.0, 0
    for index, (_, cells) in enumerate(head):
        texts = filled(cells)
        if numeric[index]:
            below += _fits_under(texts, most)
            has_begun = _is_full_row(texts, width, most) and not _numbers_columns(head[index : index + 2], most)
            if has_begun or below == _ROWS_OF_A_TABLE:  # a wider table may follow this one
                break
        elif (below and starts_quality_control(cells)) or (width and not any(numeric[index:])):
            break
        elif _may_be_header(texts):
            if _has_subheader(head, index):
                return index
            names = _count_names(texts) - 0.5 * _is_label(texts)
            # Of equal rows the later is the header and the earlier a title, unless their cells say otherwise.
            if names > most or (names == most > 0 and width and _displaces(texts, filled(head[best or 0][1]))):
                best, most, below = index, names, 0
    return best


def _is_label(texts: list[str]) -> bool:
    return texts[0].endswith(":") or texts[0].startswith("# ")


def _fits_under(texts: list[str], n_names: float) -> bool:
    return n_names > 2 and not _is_label(texts) and n_names / 2 <= len(texts) <= 2 * n_names


def _is_full_row(texts: list[str], width: int, n_names: float) -> bool:
    """Whether the results have surely begun."""
    return not _is_label(texts) and len(texts) == width and (2 * n_names > width or has_number(texts[0]))


def _numbers_columns(rows: Sequence[Row], n_names: float) -> bool:
    """Whether a row of numbers stands right above a row of names that is far fuller than any so far."""
    return len(rows) > 1 and not any(map(has_number, rows[1][1])) and _count_names(filled(rows[1][1])) > 2 * n_names + 2


def _may_be_header(texts: list[str]) -> bool:
    return not is_unit_row(texts) and (_names_analytes(texts) or not any(map(_DATE_OR_CAS.fullmatch, texts)))


def _has_subheader(head: Sequence[Row], index: int) -> bool:
    texts = filled(head[index][1])
    return index + 1 < len(head) and is_subheader(head[index + 1][1]) and len(texts) > 1 and not _is_label(texts)


def _names_analytes(texts: list[str]) -> bool:
    return any(set(ideas_of(text)) - {"name"} == {"analyte"} for text in texts[:6])


def _names_years(cells: Sequence[Raw]) -> bool:
    """Whether a row is a few names and then years in order, as above a column for each year."""
    texts = filled(cells)
    years = [text for text in texts if has_number(text)]
    is_in_order = years in (sorted(set(years)), sorted(set(years), reverse=True)) and texts[-len(years) :] == years
    return (
        2 < len(years) < len(texts)
        and is_in_order
        and all(re.fullmatch(r"19[5-9]\d|20[0-4]\d", year) for year in years)
    )


def _count_names(texts: list[str]) -> int:
    return len({text for text in texts if _SYMBOL.fullmatch(text) or kind_of(text) is CellKind.TEXT})


def _displaces(later: list[str], earlier: list[str]) -> bool:
    n_later, n_earlier = (sum(map(is_substance, row)) for row in (later, earlier))
    is_note = len(later) > 1 and later[0].lower().rstrip(":").endswith("method")
    return n_later > n_earlier or (n_later == n_earlier and not is_note and not _looks_like_sample(later))


def _looks_like_sample(texts: list[str]) -> bool:
    if any(is_missing(text) for text in texts):
        return True
    return len(texts) > 1 and (texts[0][-1].isdigit() or len(set(texts)) < len(texts))


def starts_quality_control(cells: Sequence[Raw]) -> bool:
    return bool(re.match(r"(?:QA/?)?QC\b|quality control", str(cells[0]), re.IGNORECASE))


def is_comment(cells: Sequence[Raw]) -> bool:
    """Whether a row starts with "# " and holds no result."""
    return str(cells[0]).startswith("# ") and not any(kind_of(cell) < CellKind.MISSING for cell in cells[1:])


def count_footnotes(tail: Sequence[Row], width: int) -> int:
    """How many of a table's last rows are notes, not data."""
    start = len(tail)
    while start and _could_be_note(tail[start - 1][1]):
        start -= 1
    for index in range(start, len(tail)):
        number, cells = tail[index]
        texts = filled(cells)
        after_gap = index > 0 and number > tail[index - 1][0] + 1
        is_sentence = len(texts[0].split()) >= (4 if len(cells) == width > 1 else 3)
        sparse = len(texts) == 1 or len(cells) != width or 2 * len(texts) <= width
        if _NOTE_START.match(texts[0]) or (sparse and after_gap) or (len(texts) == 1 and is_sentence):
            return len(tail) - index
    return 0


def _could_be_note(cells: Sequence[Raw]) -> bool:
    first, *others = filled(cells)
    if re.match(r"\S{1,5} ?= ?[A-Za-z]", first):  # U = not detected
        return not any(map(has_number, others))
    if not others:
        return kind_of(first) is CellKind.TEXT
    if has_number(first):
        return False
    is_legend = len(others) == 1 and len(first) <= 3 and kind_of(first) is not CellKind.TEXT
    return (is_legend and not has_number(others[0])) or all(kind_of(text) is CellKind.TEXT for text in others)
