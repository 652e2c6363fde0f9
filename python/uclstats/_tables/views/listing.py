"""A table with a line for each group, as the report and the printed workbook show it."""

from __future__ import annotations

import itertools
import string
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

from ..._base.wording import Kind, Note, number
from ..._views.section import Lines, Section, as_section
from ..results.group_keys import extra_keys, group_title, key_of

Cell: TypeAlias = str | float | None

_MOST_WORDINGS = 3  # of one kind of warning; more share a footnote


class Line(NamedTuple):
    """It stands under the heading of its `place`. The cells under the `stressed` headings are set in bold."""

    group: int | None
    place: str
    cells: Mapping[str, Cell]
    stressed: Sequence[str] = ()


class Listing(NamedTuple):
    """One that is filed has the name of its `sheet`. The others are appendices."""

    anchor: str
    title: str
    lines: Sequence[Line]
    legend: str
    footnotes: Sequence[tuple[str, str]] = ()
    sheet: str = ""

    @property
    def headings(self) -> list[str]:
        """Without the columns that are empty."""
        every = dict.fromkeys(heading for line in self.lines for heading in line.cells)
        return [heading for heading in every if any(line.cells.get(heading, "") != "" for line in self.lines)]

    @property
    def numeric(self) -> set[str]:
        return {heading for line in self.lines for heading, cell in line.cells.items() if not isinstance(cell, str)}

    def by_place(self) -> list[tuple[str, list[Line]]]:
        return [(place, list(lines)) for place, lines in itertools.groupby(self.lines, lambda line: line.place)]

    def section(self) -> Section:
        headings, numeric = self.headings, self.numeric
        cells = [{name: as_text(line.cells.get(name, "")) for name in headings} for line in self.lines]
        textual = tuple(name for name in headings if name not in numeric)
        return as_section([("Place", [line.place for line in self.lines])], cells, textual)


def as_text(cell: Cell) -> str:
    """A tie rounds up, as in a spreadsheet, whatever the last bit of the number."""
    return cell if isinstance(cell, str) else number(cell and cell * (1 + 4e-15))


def filed_order(groups: Sequence[Any]) -> list[int]:
    """The groups of one area and medium stand together, their totals first."""
    keys = (*extra_keys(groups), "medium")
    return sorted(range(len(groups)), key=lambda i: (*(key_of(groups[i], key) for key in keys), not groups[i].total))


def lines_of(
    groups: Sequence[Any], cells_of: Callable[[int], Iterable[Mapping[str, Cell]]], stressed: Sequence[str] = ()
) -> list[Line]:
    """`cells_of` gives the rows of the group at a position; they follow its analyte and its unit."""
    lines, keys = [], extra_keys(groups)
    for index in filed_order(groups):
        group = groups[index]
        labels = [f"{key}: {key_of(group, key)}" for key in keys if key_of(group, key)]
        place = "; ".join(filter(None, (*labels, key_of(group, "medium"))))
        fraction = f" ({key_of(group, 'fraction')})" * bool(key_of(group, "fraction"))
        named = {"Analyte": key_of(group, "analyte") + fraction, "Unit": group.unit}
        lines += [Line(index, place, {**named, **cells}, stressed) for cells in cells_of(index)]
    return lines


def _letters() -> Iterator[str]:
    for length in itertools.count(1):
        yield from map("".join, itertools.product(string.ascii_lowercase, repeat=length))


def footnoted(groups: Sequence[Any], notes: Mapping[int, Sequence[Note]]) -> tuple[dict[int, str], Lines]:
    """The marks that end each group's text, and the footnotes. Many wordings of one kind of warning share one."""
    wordings: dict[str, dict[str, int]] = {}
    for index, own in notes.items():
        for note in own:
            wordings.setdefault(note.brief, {}).setdefault(note, index)

    def text_of(note: Note) -> str:
        if len(alike := wordings[note.brief]) <= _MOST_WORDINGS or note.kind is Kind.QUESTION:
            return note
        example, index = next(iter(alike.items()))
        kind = note.brief[:1].upper() + note.brief[1:]
        return f"{kind}. Each group has its own figures. Those of {group_title(groups[index])}: {example}"

    texts = {index: list(dict.fromkeys(map(text_of, own))) for index, own in notes.items()}
    mark_of = dict(zip(dict.fromkeys(itertools.chain(*texts.values())), _letters(), strict=False))

    def marks(own: list[str]) -> str:
        letters = sorted(map(mark_of.__getitem__, own), key=lambda mark: (len(mark), mark))
        return f" ({', '.join(letters)})" if letters else ""

    return {index: marks(own) for index, own in texts.items()}, [(mark, str(text)) for text, mark in mark_of.items()]
