"""Column names and units from a header that takes several rows."""

from collections import Counter
from collections.abc import Sequence
from itertools import accumulate, zip_longest
from typing import NamedTuple

from ..profile.labels import is_summary_label
from ..profile.numbers import has_number, is_result
from ..profile.substances import is_substance
from ..profile.units import is_unit_like, split_unit
from ..table import Raw, Row, text_of
from .header import RESULT_HEADINGS, filled, is_subheader, is_unit_row

_ROWS_SEARCHED = 30


class Names(NamedTuple):
    """The columns' names, their units by position, and the rows besides the header that gave some."""

    names: list[str]
    units: dict[int, str]
    rows: list[int]


def complete_names(names: list[str], above: list[Row], below: list[Row]) -> Names:
    """The first of the rules that applies completes the names. Then rows of units are looked for."""
    found = next(filter(None, (rule(names, above, below) for rule in _RULES)), Names(names, {}, []))
    names, units, rows = _with_rows_below(found, below[:_ROWS_SEARCHED])
    for number, cells in () if units else above[-_ROWS_SEARCHED:][::-1]:
        if _gives_units(names, cells):
            return Names(names, _units_in(cells), [*rows, number])
    return Names(names, units, rows)


def _result_and_qualifier_below(names: list[str], above: list[Row], below: list[Row]) -> Names | None:
    if len(below) < 2 or not is_subheader(below[0][1]):
        return None
    return Names(_join_subheader(names, below[0][1]), {}, [below[0][0]])


def _result_further_below(names: list[str], above: list[Row], below: list[Row]) -> Names | None:
    if not (lower_half := _distant_subheader(names, below)):
        return None
    *between, (_, cells) = lower_half
    first, own = next(at for at, name in enumerate(names) if is_substance(name)), list(map(text_of, cells))
    units = next((_units_in(cells) for _, cells in between if _gives_units(names, cells)), {})
    results = ["Result" if text.lower() == "data" else text for text in own[first:]]
    return Names(own[:first] + _join_subheader(names[first:], results), units, [number for number, _ in lower_half])


def _analytes_above_units(names: list[str], above: list[Row], below: list[Row]) -> Names | None:
    if not (upper := _names_above_units(names, above)):
        return None
    units, pairs = _units_in(names), zip_longest(map(text_of, upper[1][: len(names)]), names, fillvalue="")
    joined = [top or own if at in units else _join(top, own) for at, (top, own) in enumerate(pairs)]
    return Names(joined, units, [upper[0]])


def _analytes_below_titles(names: list[str], above: list[Row], below: list[Row]) -> Names | None:
    if len(below) < 2 or not _names_analytes_below(names, lower := list(map(text_of, below[0][1]))):
        return None
    counts, halves = Counter(lower), zip_longest(accumulate(names, _filled_right), lower[: len(names)], fillvalue="")
    joined = [
        (f"{own}, {top}" if counts[own] > 1 else own) if own else name
        for name, (top, own) in zip(names, halves, strict=True)
    ]
    return Names(joined, {}, [below[0][0]])


def _analytes_above_gaps(names: list[str], above: list[Row], below: list[Row]) -> Names | None:
    if not (upper := _names_above_gaps(names, above, below)):
        return None
    return Names([own or top for own, top in zip_longest(names, map(text_of, upper[1]), fillvalue="")], {}, [upper[0]])


_RULES = (
    _result_and_qualifier_below,
    _result_further_below,
    _analytes_above_units,
    _analytes_below_titles,
    _analytes_above_gaps,
)


def _with_rows_below(found: Names, below: list[Row]) -> Names:
    """Take units and missing names from the rows before the first sample. Rows of criteria may come between."""
    names, units, rows = found.names, found.units, list(found.rows)
    last = next((at for at, cells in below if _names_the_rest(names, list(map(text_of, cells)))), 0)
    for number, cells in below:
        texts, has_numbers = list(map(text_of, cells)), any(map(has_number, cells))
        if number in rows or (has_numbers and (number < last or _is_labelled_summary(texts))):
            continue
        if has_numbers and not _gives_units(names, texts):
            break
        if not units and (is_unit_row(cells) or _gives_units(names, texts)):
            units = {at: _bare(text) for at, text in enumerate(texts[: len(names)]) if names[at]}
        elif not _names_the_rest(names, texts):
            continue
        rows.append(number)
        names = [name or _label_in(texts, at) for at, name in enumerate(names)]
    return Names(names, units, rows)


def _units_in(cells: Sequence[Raw]) -> dict[int, str]:
    return {at: _bare(text) for at, text in enumerate(map(text_of, cells)) if is_unit_like(text)}


def _filled_right(last: str, name: str) -> str:
    return name or last


def _bare(unit: str) -> str:
    return unit[1:-1] if unit[:1] + unit[-1:] in ("()", "[]") else unit


def _join(top: str, own: str) -> str:
    if is_substance(top) and not is_substance(own):
        return top
    return f"{top} {own}".strip() if own[:1].islower() and not is_substance(own) else own or top


def _label_in(texts: list[str], at: int) -> str:
    """A name for a column that has none. "Q" and "Units" say nothing of which column is theirs."""
    text = texts[at] if at < len(texts) else ""
    return "" if is_unit_like(text) or text.lower().rstrip(":") in ("q", "qual", "flag", "unit", "units") else text


def _is_labelled_summary(texts: list[str]) -> bool:
    return is_summary_label(next(filter(None, texts)))


def _gives_units(names: list[str], cells: Sequence[Raw]) -> bool:
    """Whether most cells under the names, or under the analytes, are units, though the row may hold labels too."""
    under = {at: text for at, cell in enumerate(cells[: len(names)]) if names[at] and (text := text_of(cell))}
    units = sum(map(is_unit_like, under.values()))
    of_analytes = [is_unit_like(text) for at, text in under.items() if is_substance(names[at])] if units >= 2 else []
    is_most = 2 * units >= len(under) or 2 * sum(of_analytes) > max(len(of_analytes), 2)
    return units >= 2 and is_most and 10 * sum(map(is_result, under.values())) <= units


def _names_above_units(names: list[str], above: list[Row]) -> Row | None:
    """The row with the analytes' names, if the row taken for the header has their units."""
    positions = [at for at, name in enumerate(names) if is_unit_like(name)]
    if len(positions) < 2:
        return None
    best, most = None, (0, 0)
    for row in above[-4:]:
        over = {text for at in positions if at < len(row[1]) and (text := text_of(row[1][at])) and not has_number(text)}
        if 2 * len(over) > len(positions) and (score := (sum(map(is_substance, over)), len(over))) >= most:
            best, most = row, score
    return best


def _distant_subheader(names: list[str], below: list[Row]) -> list[Row]:
    """The rows down to one with "Result" under each analyte, if methods, units and limits come between."""
    positions = [at for at, name in enumerate(names) if is_substance(name)]
    for index, (_, cells) in enumerate(below[:10] if len(positions) > 1 else ()):
        under = [text_of(cells[at]).lower() for at in positions if at < len(cells)]
        if index and len(under) > 1 and all(text in RESULT_HEADINGS or text == "data" for text in under):
            return below[: index + 1]
    return []


def _names_analytes_below(names: list[str], texts: list[str]) -> bool:
    """Whether the row below the header has the analytes, under titles such as Total and Dissolved."""
    count = sum(map(is_substance, texts)) if len(set(filter(is_substance, texts))) > 1 else 0
    return (
        count >= max(2, len(filled(texts)) / 2)
        and not any(map(has_number, texts))
        and not any(map(is_substance, names))
    )


def _names_above_gaps(names: list[str], above: list[Row], below: list[Row]) -> Row | None:
    """The row with the analytes' names, if the header names only the columns that describe the samples."""
    numeric = {at for _, cells in below[:_ROWS_SEARCHED] for at, cell in enumerate(cells) if has_number(cell)}
    gaps = [at for at in numeric if not any(names[at : at + 1])]
    best, most = None, 0
    for row in above[-_ROWS_SEARCHED:] if 2 * len(gaps) > len(numeric) else ():
        over = {text_of(row[1][at]) for at in gaps if at < len(row[1])}
        if (count := sum(map(is_substance, over))) > most and not any(map(has_number, over)):
            best, most = row, count
    return best


def _names_the_rest(names: list[str], texts: list[str]) -> bool:
    """Whether a row names several columns that have no name yet, and is empty below the analytes."""
    new = [text for name, text in zip(names, texts, strict=False) if text and not name]
    is_all_names = not any(text[-1].isdigit() for text in new) and not any(map(has_number, texts))
    return len(new) >= 2 and len(filled(texts)) <= len(new) + 2 and is_all_names


def _join_subheader(names: list[str], cells: Sequence[Raw]) -> list[str]:
    """Names such as "Lead" and "Lead Qualifier" from the two halves of a header."""
    joined, above = [], ""
    for name, cell in zip_longest(names, cells, fillvalue=""):
        heading, unit = split_unit(text_of(cell))
        above = text_of(name) or above
        if not heading:
            joined.append(text_of(name))
        elif heading.lower() in RESULT_HEADINGS:
            joined.append(f"{above} ({unit})" if unit else above)
        else:
            joined.append(f"{split_unit(above)[0]} {text_of(cell)}".strip())
    return joined
