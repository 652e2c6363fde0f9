"""The columns that describe samples, spread over a table's records."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from ...._input.cells import is_missing
from ..plan.plan import Plan
from ..plan.roles import Roles
from ..plan.stated import Header
from ..table import Codes, Column, combine
from .depths import depth_columns, units_of_depth

_LABEL_ROLES = (
    "medium", "submedium", "fraction", "cas", "sample", "lab_sample", "location", "date", "time", "depth", "parent",
    "dilution", "test_type",
)  # fmt: skip
_LENGTH_UNIT = re.compile(r"(?<![a-z])(?:ft|feet|m|cm|in)(?![a-z])", re.IGNORECASE)


@dataclass(frozen=True)
class Describer:
    """`row` gives each record's row of the table, and `source` its column of results."""

    plan: Plan
    row: Codes
    source: Codes

    def axes(self) -> Iterator[tuple[Roles, Codes]]:
        yield self.plan.roles, self.row
        if self.plan.across is not None:
            yield self.plan.across, self.source

    def labels(self) -> dict[str, Column]:
        """One column for each role that some column has."""
        found = {}
        for roles, rows in self.axes():
            for role in _LABEL_ROLES:
                if (columns := roles.all(role)) and not (
                    role == "dilution" and roles is self.plan.roles and self.plan.across
                ):
                    found[role] = _as_one(roles, role, columns).take(rows)
            if depths := depth_columns(roles):
                found["depths"] = joined(depths, "-", once=True).take(rows)
                found["depth unit"] = units_of_depth(self.plan.table, roles, depths[0]).take(rows)
        roles = self.plan.roles
        if places := roles.all("place"):
            found["other places"] = joined(places, " ").take(self.row)
        also_fractions = Header(roles.all("basis")).matching(roles.codebook.format.names("fraction"))
        if also_fractions and "fraction" not in found:
            found["fraction"] = _as_one(roles, "fraction", also_fractions).take(self.row)
        return found

    def find(self, name: str, option: str, labels: dict[str, Column]) -> Column:
        """The column that an option names: one of the table, a row of a crosstab's heading, or a role."""
        for roles, rows in reversed(list(self.axes())):
            if (header := Header(roles.columns)).named(name):
                return header.one(name, option).take(rows)
        if (role := name.lower()) in labels and role in ("analyte", "file", *_LABEL_ROLES):
            return Column(role, -1, labels[role].codes, labels[role].distinct)
        return Header([column for roles, _ in self.axes() for column in roles.columns]).one(name, option)

    def by(self, names: tuple[str, ...], labels: dict[str, Column]) -> dict[str, Column]:
        """The columns to group by, under the names that they have in a group's key."""
        found: dict[str, Column] = {}
        seen = set()
        for column in (self.find(name, "by", labels) for name in names):
            name = column.label
            is_in_key = name in ("analyte", "medium", "fraction", "submedium") and name in labels
            if (name, column.position) in seen or (is_in_key and column.position in (-1, labels[name].position)):
                continue
            seen.add((name, column.position))
            is_taken = is_in_key or name == "unit" or name in found
            found[f"{name} (column {column.position + 1})" if is_taken else name] = column
        return found

    def apart(self) -> dict[str, Column]:
        found = {}
        for roles, rows in self.axes():
            for column in roles.all("leachate", "group"):
                name = "leachate" if roles.role_of(column) == "leachate" else column.label
                found[name] = column.renamed(lambda text: "" if is_missing(text) else text).take(rows)
        return found


def _as_one(roles: Roles, role: str, columns: list[Column]) -> Column:
    """The columns of one role as one column of text, such as the top and bottom of a depth."""
    first = columns[0]
    if role in ("medium", "fraction", "submedium"):
        return first.renamed(lambda text: "" if is_missing(text) else roles.codebook.label(role, text))
    if role not in ("date", "time", "depth") or (len(columns) == 1 and role != "depth"):
        return first.renamed(str)
    unit = _LENGTH_UNIT.search(first.name) if role == "depth" else None
    whole = joined(columns, "-" if role == "depth" else " ")
    return whole.renamed(lambda text: f"{text} {unit[0]}" if unit and text[-1:].isdigit() else text)


def joined(columns: list[Column], gap: str, once: bool = False) -> Column:
    """With `once`, a text that several of a row's cells have is not repeated, and marks for no text are left out."""
    codes, examples = combine((column.codes for column in columns), len(columns[0].codes))
    cells = (
        [text for item in columns if (text := item.text_at(row)) and not (once and is_missing(text))]
        for row in examples
    )
    texts = [gap.join(dict.fromkeys(own) if once else own) for own in cells]
    return Column(columns[0].name, columns[0].position, codes, texts)
