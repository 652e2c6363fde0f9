"""Formats whose analytes are codes that comments above the table explain, as in the USGS's rdb files."""

import re
from collections import Counter
from typing import NamedTuple

from ..grid.header import filled
from ..profile.codes import Codebook
from ..profile.units import parse_unit
from ..table import Column, Table, label_key
from .roles import Roles


class Entry(NamedTuple):
    name: str
    unit: str = ""
    code: str = ""


def read_legend(table: Table, codebook: Codebook) -> dict[str, Entry]:
    """What each code stands for. Codes that would fall into one group keep the code in their names."""
    legend = codebook.format.legend
    if legend is None:
        return {}
    lines = (re.fullmatch(legend.line, ", ".join(filled(cells))[:500], re.IGNORECASE) for _, cells in table.heading)
    entries = {line["key"]: Entry(line["name"], codebook.label("unit", line["unit"] or "")) for line in lines if line}
    groups = {key: (label_key(entry.name), parse_unit(entry.unit).kind) for key, entry in entries.items()}
    counts = Counter(groups.values())
    return {
        key: entry._replace(name=f"{entry.name} ({key})") if counts[groups[key]] > 1 else entry
        for key, entry in entries.items()
    }


def explain_analytes(table: Table, roles: Roles, analyte: Column) -> tuple[Column, Column | None]:
    """The analytes of a long table by name, and their units, if the file has a legend."""
    legend = read_legend(table, roles.codebook)
    if not legend:
        return analyte, None
    width = len(next(iter(legend)))  # a spreadsheet drops the zeros in front

    def entry(code: str) -> Entry:
        return legend.get(code.zfill(width), Entry(code))

    return analyte.renamed(lambda code: entry(code).name), analyte.renamed(lambda code: entry(code).unit)
