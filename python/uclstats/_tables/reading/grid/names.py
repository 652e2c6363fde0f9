"""Column names and units from a header that takes several rows."""

from collections import Counter
from collections.abc import Sequence
from itertools import accumulate, zip_longest

from ..profile.labels import is_summary_label
from ..profile.numbers import has_number, is_result
from ..profile.substances import is_substance
from ..profile.units import is_unit_like, split_unit
from ..profile.words import describes_sample
from ..table import Raw, Row, text_of
from .header import RESULT_HEADINGS, filled, is_subheader, is_unit_row

_ROWS_SEARCHED = 30


def complete_names(
    names: list[str], above: list[Row], below: list[Row], notes: list[str]
) -> tuple[list[str], dict[int, str], set[int]]:
    """The names, the units by position, and the numbers of the rows of `below` that belong to the header."""
    taken: set[int] = set()
    units: dict[int, str] = {}
    if len(below) > 1 and is_subheader(below[0][1]):
        names = _join_subheader(names, below[0][1])
        taken.add(below[0][0])
        notes.append(f"Row {below[0][0]} completes the column names.")
    elif lower_half := _distant_subheader(names, below):
        *between, (number, cells) = lower_half
        first = next(at for at, name in enumerate(names) if is_substance(name))
        own = [text_of(cell) for cell in cells]
        if row := next((row for row in between if _gives_units(names, row[1])), None):
            units = {at: _bare(text) for at, text in enumerate(map(text_of, row[1])) if is_unit_like(text)}
        results = ["Result" if text.lower() == "data" else text for text in own[first:]]
        names = own[:first] + _join_subheader(names[first:], results)
        taken.update(at for at, _ in lower_half)
        notes.append(f"Rows {between[0][0]} to {number} complete the column names and give the units.")
    elif upper := _names_above_units(names, above):
        units = {at: _bare(name) for at, name in enumerate(names) if is_unit_like(name)}
        pairs = zip_longest(map(text_of, upper[1][: len(names)]), names, fillvalue="")
        names = [top or own if at in units else _join(top, own) for at, (top, own) in enumerate(pairs)]
        notes.append(f"Row {upper[0]} gives the names above those that are units.")

    elif len(below) > 1 and _names_analytes_below(names, lower := list(map(text_of, below[0][1]))):
        counts = Counter(lower)
        titles = list(accumulate(names, _filled_right))
        halves = zip_longest(titles, lower[: len(names)], fillvalue="")
        names = [
            (f"{own}, {top}" if counts[own] > 1 else own) if own else name
            for name, (top, own) in zip(names, halves, strict=True)
        ]
        taken.add(below[0][0])
        notes.append(f"Row {below[0][0]} completes the column names.")
    elif upper := _names_above_gaps(names, above, below):
        names = [own or top for own, top in zip_longest(names, map(text_of, upper[1]), fillvalue="")]
        notes.append(f"Row {upper[0]} gives the names that the header lacks.")
    elif above and not names[0] and (labels := _labels_above(names, above[-1][1])):
        names = [*labels, *names[len(labels) :]]
        notes.append(f"Row {above[-1][0]} gives the names that the header lacks.")

    # Rows of criteria may come between the analytes' names and the names of the other columns.
    searched = below[:_ROWS_SEARCHED]
    last = next((at for at, cells in searched if _names_the_rest(names, list(map(text_of, cells)))), 0)
    for number, cells in searched:
        texts = [text_of(cell) for cell in cells]
        if number in taken or (any(map(has_number, cells)) and (number < last or _is_labelled_summary(texts))):
            continue
        if any(map(has_number, cells)) and not _gives_units(names, texts):
            break
        if not units and (is_unit_row(cells) or _gives_units(names, texts)):
            units = {at: _bare(text) for at, text in enumerate(texts) if at < len(names) and names[at]}
            notes.append(f"Row {number} gives the units.")
        elif _names_the_rest(names, texts):
            notes.append(f"Row {number} completes the column names.")
        else:
            continue
        taken.add(number)
        names = [name or _label_in(texts, at) for at, name in enumerate(names)]
    if not units and (row := next((row for row in above[-_ROWS_SEARCHED:][::-1] if _gives_units(names, row[1])), None)):
        units = {at: _bare(text) for at, text in enumerate(map(text_of, row[1])) if is_unit_like(text)}
        notes.append(f"Row {row[0]} gives the units.")
    return names, units, taken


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
    """Whether most cells that stand under a name are units, though the row may hold labels too."""
    under = [text for name, cell in zip(names, cells, strict=False) if name and (text := text_of(cell))]
    units = sum(map(is_unit_like, under))
    return units >= 2 and 2 * units >= len(under) and 10 * sum(map(is_result, under)) <= units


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


def _labels_above(names: list[str], cells: Sequence[Raw]) -> list[str]:
    """Names such as Site and Date for the first columns, merged down from the row above the analytes."""
    first = next((at for at, name in enumerate(names) if name), 0)
    labels = [text_of(cell) for cell in cells[:first]]
    is_wide = sum(map(is_substance, names)) > 1 and len(labels) == first
    return labels if is_wide and any(map(describes_sample, labels)) else []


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
