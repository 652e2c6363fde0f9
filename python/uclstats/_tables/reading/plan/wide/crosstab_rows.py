"""The rows of a crosstab: those that describe the samples, the headings of sections, and the analytes."""

import dataclasses
import re

import numpy as np

from ...grid.header import filled
from ...profile.labels import is_label_name
from ...profile.numbers import is_result
from ...profile.substances import is_substance
from ...profile.units import is_unit_like, split_unit
from ...profile.words import ideas_of
from ...role_names import LIMIT_ROLES
from ...table import Column, Mask, Table, combine, label_key
from ..evidence import by_name
from ..from_names import roles_of_name
from ..roles import Roles

SAMPLE_ROLES = (
    "sample", "lab_sample", "location", "date", "time", "depth", "sample_type", "parent", "medium", "fraction", "unit",
    "dilution", "test_type", "field_duplicate", "basis",
)  # fmt: skip
MOST_HEADING_ROWS = 60
_LONGEST_HEADING = 9  # words; anything longer is a note


def describes_samples(label: str) -> bool:
    """Whether a row with this label says something of the samples, such as their date, and is no analyte."""
    if is_substance(label):
        return False
    is_described = not set(roles_of_name(label)).isdisjoint(SAMPLE_ROLES) and "?" not in ideas_of(label)
    return label.endswith(":") or is_described or is_label_name(label)


def with_whole_heading(table: Table, analyte: Column) -> Table:
    """The table without its first rows, if they describe the samples: those join the heading."""
    start = 0
    for index in range(min(len(table), MOST_HEADING_ROWS)):
        texts, name = [column.text_at(index) for column in table.columns], analyte.text_at(index)
        if name and not describes_samples(name) and any(map(is_result, texts[analyte.position + 1 :])):
            break
        if len(filled(texts)) > 2 or (len(filled(texts)) == 2 and not name):
            start = index + 1
    if start in (0, len(table)):
        return table
    rows = [(int(table.row_numbers[at]), [column.text_at(at) for column in table.columns]) for at in range(start)]
    return dataclasses.replace(table.part(np.arange(start, len(table))), heading=table.heading + rows)


def names_and_units(roles: Roles, analyte: Column, samples: list[Column]) -> tuple[Column, Column]:
    """Each row's analyte, and the unit in its name or in the heading of its section.

    An analyte that one sample has under two headings, such as Total Metals and Dissolved Metals, is kept apart by them.
    """
    written, sections = _sections(roles, analyte, samples)
    names, headings = [split_unit(name)[0] for name in written], [split_unit(section)[0] for section in sections]
    units = [split_unit(name)[1] or split_unit(section)[1] for name, section in zip(written, sections, strict=True)]
    is_repeated = _under_two_headings(roles, names, headings, samples)
    evidence = by_name("headings among the analytes' names")
    if any(
        apart := [
            heading * bool(name and repeats)
            for name, heading, repeats in zip(names, headings, is_repeated, strict=True)
        ]
    ):
        roles.give(Column.of("section", -1, apart), "group", evidence)
    if any(kinds := ["surrogate" * ("surrogate" in heading.lower()) for heading in headings]):
        roles.give(Column.of("section", -1, kinds), "result_type", evidence)
    return Column.of(analyte.name, analyte.position, names), Column.of("", -1, units)


def _sections(roles: Roles, analyte: Column, samples: list[Column]) -> tuple[list[str], list[str]]:
    """Each row's analyte as written, which is "" in a heading, and the heading that it is under."""
    describing = [column for column in roles.all("unit", "cas", *LIMIT_ROLES) if column.position < samples[0].position]
    is_bare = ~np.logical_or.reduce(
        [roles.profile(item).filled for item in samples] + [item.map(bool) for item in describing]
    )
    names, sections, section = [], [], ""
    for row in range(len(is_bare)):
        name = analyte.text_at(row) or next(
            filter(None, (item.text_at(row) for item in roles.columns[: analyte.position])), ""
        )
        if name and is_bare[row]:
            if not is_substance(name) or _is_heading(name):
                section, name = section if name.count(" ") > _LONGEST_HEADING else name, ""
        elif unit := _unit_across(samples, row):
            section, name = f"{split_unit(name or section)[0] or 'Results'} ({unit})", ""
        names.append(name if analyte.text_at(row) else "")
        sections.append(section)
    return names, sections


def _unit_across(samples: list[Column], row: int) -> str:
    cells = {text for column in samples[:20] if (text := column.text_at(row))}
    return cells.pop() if len(cells) == 1 and all(map(is_unit_like, cells)) else ""


def _under_two_headings(roles: Roles, names: list[str], sections: list[str], samples: list[Column]) -> Mask:
    keys, headings = Column.of("", -1, names).renamed(label_key).codes, Column.of("", -1, sections).codes
    is_repeated = np.zeros(len(keys), bool)
    for rows in (roles.profile(column).filled for column in samples) if headings.any() else ():
        pairs = combine((keys[rows], headings[rows]), int(rows.sum()))[1]
        is_repeated |= (np.bincount(keys[rows][pairs], minlength=len(keys)) > 1)[keys]
    return is_repeated


def _is_heading(name: str) -> bool:
    return bool(re.search(r"\b(?:metals|compounds|hydrocarbons|[A-Z]{3,4}s|by|method|organics?)\b|: ", name, re.I))
