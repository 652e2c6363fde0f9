"""The rows above a table's results: its header, the titles above that, and the rows that complete it."""

import re
from collections.abc import Callable, Iterator
from itertools import chain, islice
from typing import NamedTuple

from ..decisions import Ask, Decisions, Doubt
from ..errors import InputError
from ..profile.numbers import has_number
from ..table import MAX_CELLS, MAX_COLUMNS, Row, text_of
from .header import describe_rows, filled, find_header
from .names import Names, complete_names

HEAD_ROWS = 200
_MOST_COMMENTS = 100
_MOST_ROWS_OF_NUMBERS = 8  # above a crosstab's header, a few such rows give depths and sample numbers
_FIELD_DEFINITION = re.compile(r"\d{1,4}[sdn]", re.IGNORECASE)  # the line below the names in an rdb file

IsKnown = Callable[[list[str]], bool]  # recognises a header by its names


class Heading(NamedTuple):
    """`rows` are all that are no data, and `naming` the numbers of those that gave names or units."""

    names: list[str]
    units: dict[int, str]
    rows: list[Row]
    naming: frozenset[int]


def take_heading(
    rows: Iterator[Row], is_known: IsKnown, decisions: Decisions, notes: list[str]
) -> tuple[Heading, list[Row], Iterator[Row]]:
    """The heading, the first rows of data, and the rest."""
    stated = decisions.answers.options.header_row
    comments, head, rows = _take_head(rows, stated)
    definitions = [row for row, above in zip(head[1:], head, strict=False) if _defines_fields(row, above)]
    head = [row for row in head if row not in definitions]
    index = _header_index(head, stated, is_known, decisions)
    titles, rows = (
        ([], chain(comments, head, rows))
        if index is None
        else (comments + head[:index], chain(head[index + 1 :], rows))
    )
    if not (first := list(islice(rows, HEAD_ROWS))):
        raise InputError("there are no rows below the column names")
    if index is None:
        notes.append("There is no header row, so the columns are named by number (see --header-row).")
        names = _checked([f"column {position + 1}" for position in range(max(len(cells) for _, cells in first))])
        return Heading(names, {}, [], frozenset()), first, rows

    header = head[index]
    notes.append(f"Row {header[0]} gives the column names.")
    if titles:
        notes.append(f"Above the header: {describe_rows(titles)}; --header-row chooses another header.")
    names, units, taken = _names(header, titles, first, is_known, decisions)
    if taken:
        notes.append(f"Further names or units are in row{'s' * (len(taken) > 1)} {', '.join(map(str, sorted(taken)))}.")
    heading = [*titles, header, *(row for row in first if row[0] in taken), *definitions]
    naming = frozenset([header[0], *taken])
    return Heading(names, units, heading, naming), [row for row in first if row[0] not in taken], rows


def _take_head(rows: Iterator[Row], header_row: int | None) -> tuple[list[Row], list[Row], Iterator[Row]]:
    """Leading comments, the rows that may be the header, and the rest."""
    comments: list[Row] = []
    for row in rows:
        if not str(row[1][0]).startswith("#") or row[0] == header_row:
            rows = chain([row], rows)
            break
        comments.append(row)
    # However many comments there are, the header may be the last of them, or a row named "#".
    head = [*comments[-_MOST_COMMENTS:], *islice(rows, max(HEAD_ROWS, min(header_row or 0, MAX_CELLS)))]
    if not head:
        raise InputError("the table is empty")
    return comments[:-_MOST_COMMENTS], head, rows


def _header_index(head: list[Row], stated: int | None, is_known: IsKnown, decisions: Decisions) -> int | None:
    if stated is not None:
        index = next((index for index, (number, _) in enumerate(head) if number == stated), None)
        if index is None and stated:
            raise InputError(f"--header-row names row {stated}, which is empty or past the end", option="header_row")
        return index
    index = find_header(head, is_known)
    if index is None:
        decisions.decide(("header_row",), 0, "the first row holds nothing but numbers")
    elif index and not all(str(cells[0]).startswith("#") for _, cells in head[:index]):
        decisions.decide(("header_row",), head[index][0], "the rows above it are like titles", _doubt(head[:index]))
    return index


def _doubt(above: list[Row]) -> Ask | None:
    """Many rows of numbers above the header may be a table of their own."""
    numeric = [number for number, cells in above if sum(map(has_number, cells[:50])) > 1]
    rivals = [row for row in above if row[0] < numeric[0]] if len(numeric) > _MOST_ROWS_OF_NUMBERS else []
    if not rivals:
        return None
    number, _ = max(reversed(rivals), key=lambda row: len(filled(row[1])))
    question = f"Is row {number} the header? Below it, {len(numeric):,} rows of numbers were taken for titles."
    return Ask(Doubt.GRAVE, question, number, cells=len(numeric))


def _names(header: Row, titles: list[Row], first: list[Row], is_known: IsKnown, decisions: Decisions) -> Names:
    names = _checked([text_of(cell) for cell in header[1]])
    if is_known(names):
        return Names(names, {}, [])
    # A user who names the header means that row, unless the recipe says how far up it reaches.
    top = decisions.answers.answer(("header_from",)) or decisions.answers.options.header_row or 0
    # A sheet's row ends at its last filled cell, so columns that only the next rows name are not in the header yet.
    gaps = [""] * (max(len(cells) for _, cells in first) - len(names))
    found = complete_names(names + gaps, [row for row in titles if row[0] >= top], first)
    while len(found.names) > len(names) and not found.names[-1]:
        found.names.pop()
    if (top := min(found.rows, default=header[0])) < header[0]:
        decisions.decide(("header_from",), top, "it has names or units that the header lacks")
    return found


def _checked(names: list[str]) -> list[str]:
    if len(names) > MAX_COLUMNS:
        raise InputError(f"the table has more than the limit of {MAX_COLUMNS:,} columns")
    return names


def _defines_fields(row: Row, above: Row) -> bool:
    cells = row[1]
    if len(cells) != len(above[1]) or len(cells) < 2 or not _FIELD_DEFINITION.fullmatch(str(cells[0])):
        return False
    matches = [match[0] for cell in cells if (match := _FIELD_DEFINITION.fullmatch(str(cell)))]
    return len(matches) >= 0.9 * len(cells) and any(text[-1] in "sS" for text in matches)
