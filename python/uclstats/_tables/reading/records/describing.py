"""The columns that describe samples, spread over a table's records."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...._input.cells import is_missing
from ..plan.plan import Plan, Roles
from ..plan.stated import Header
from ..profile.labels import is_criterion_name
from ..profile.substances import is_substance
from ..profile.words import ideas_of, says_nothing, suggested_roles
from ..table import Codes, Column, combine
from .records import Leftover, RecordDoubt, Spread

_LABEL_ROLES = (
    "medium", "submedium", "fraction", "cas", "sample", "lab_sample", "location", "date", "time", "depth", "parent",
    "dilution", "test_type",
)  # fmt: skip
_MAY_LABEL = ("location", "sample_type", "result_type", "method", "depth", "label", "status")
_FOLLOWS_VALUE = frozenset(["other amount", "value", "limit", "rl", "ql", "dl", "qualifier", "detection", "dilution"])
_LENGTH_UNIT = re.compile(r"(?<![a-z])(?:ft|feet|m|cm|in)(?![a-z])", re.IGNORECASE)
_MOST_LABELS = 200


@dataclass(frozen=True)
class Describer:
    """`row` gives each record's row of the table, and `source` its column of results."""

    plan: Plan
    row: Codes
    source: Codes

    def _axes(self) -> Iterator[tuple[Roles, Codes]]:
        yield self.plan.roles, self.row
        if self.plan.across is not None:
            yield self.plan.across, self.source

    def labels(self) -> dict[str, Column]:
        """One column for each role that some column has."""
        found = {}
        for roles, rows in self._axes():
            for role in _LABEL_ROLES:
                if (columns := roles.all(role)) and not (
                    role == "dilution" and roles is self.plan.roles and self.plan.across
                ):
                    found[role] = _as_one(roles, role, columns).take(rows)
        roles = self.plan.roles
        if places := [column for column in roles.free() if suggested_roles(column.name) == ("location",)]:
            found["other places"] = _joined(places, " ").take(self.row)
        also_fractions = Header(roles.all("basis")).matching(roles.codebook.format.names("fraction"))
        if also_fractions and "fraction" not in found:
            found["fraction"] = _as_one(roles, "fraction", also_fractions).take(self.row)
        return found

    def inferred(self) -> frozenset[str]:
        assigned = (item for roles, _ in self._axes() for item in roles.assigned.values())
        return frozenset(role for role, evidence in assigned if evidence.is_from_cells and role != "analyte")

    def find(self, name: str, option: str, labels: dict[str, Column]) -> Column:
        """The column that an option names: one of the table, a row of a crosstab's heading, or a role."""
        for roles, rows in reversed(list(self._axes())):
            if (header := Header(roles.columns)).named(name):
                return header.one(name, option).take(rows)
        if (role := name.lower()) in labels and role in ("analyte", "file", *_LABEL_ROLES):
            return Column(role, -1, labels[role].codes, labels[role].distinct)
        return Header([column for roles, _ in self._axes() for column in roles.columns]).one(name, option)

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
        for roles, rows in self._axes():
            for column in roles.all("leachate", "group"):
                name = "leachate" if roles.role_of(column) == "leachate" else column.label
                found[name] = column.renamed(lambda text: "" if is_missing(text) else text).take(rows)
        return found

    def leftovers(self) -> list[Leftover]:
        found = []
        for roles, rows in self._axes():
            for column in (*roles.free(), *roles.all(*_MAY_LABEL), *self._unexplained_results(roles)):
                profile, ideas = roles.profile(column), set(ideas_of(column.name))
                if column in roles.stated and roles.role_of(column) == "value":
                    continue
                is_free = roles.role_of(column) in ("", "value")
                is_vague = is_free and says_nothing(column.name)
                may_label = (
                    1 < len(column.distinct) <= _MOST_LABELS and not profile.holds_dates and "comment" not in ideas
                )
                may_label &= is_vague or not is_free or ideas.isdisjoint(_FOLLOWS_VALUE)
                may_label &= not (is_free and profile.mostly(lambda text: "." in text, 0.01) and profile.holds_numbers)
                may_label &= roles.role_of(column) != "value" or len(self.plan.results) == 2
                may_limit = (
                    (is_vague or (is_free and ideas == {"limit"}))
                    and roles is self.plan.roles
                    and profile.holds_numbers
                    and (ideas == {"limit"} or not is_criterion_name(column.name))
                    and ideas.isdisjoint(("value", "id"))
                )
                found.append(
                    Leftover(Spread(column, rows), is_free, is_vague, may_label, profile.amounts if may_limit else None)
                )
        return found

    def _unexplained_results(self, roles: Roles) -> list[Column]:
        """In a wide sheet, a column of a few numbers under a name that says nothing may be no analyte."""
        if self.plan.layout != "wide":
            return []
        unnamed = [
            item.value for item in self.plan.results if not item.default_unit and not is_substance(item.value.name)
        ]
        return [
            item
            for item in unnamed
            if says_nothing(item.name) and len(item.distinct) <= 6 and not roles.profile(item).holds_censored
        ][:20]

    def doubts(self) -> list[RecordDoubt]:
        found = []
        positions = np.array([item.value.position for item in self.plan.results])
        for roles, rows in self._axes():
            for doubt in roles.doubts:
                chosen = None if doubt.results is None else np.isin(positions, list(doubt.results))[self.source]
                found.append(
                    RecordDoubt(
                        Spread(doubt.column, rows), doubt.note, doubt.rows, chosen, doubt.of_detects, doubt.if_mixed
                    )
                )
        return found


def _as_one(roles: Roles, role: str, columns: list[Column]) -> Column:
    """The columns of one role as one column of text, such as the top and bottom of a depth."""
    first = columns[0]
    if role in ("medium", "fraction", "submedium"):
        return first.renamed(lambda text: "" if is_missing(text) else roles.codebook.label(role, text))
    if role not in ("date", "time", "depth") or (len(columns) == 1 and role != "depth"):
        return first.renamed(str)
    unit = _LENGTH_UNIT.search(first.name) if role == "depth" else None
    joined = _joined(columns, "-" if role == "depth" else " ")
    return joined.renamed(lambda text: f"{text} {unit[0]}" if unit and text[-1:].isdigit() else text)


def _joined(columns: list[Column], gap: str) -> Column:
    codes, examples = combine((column.codes for column in columns), len(columns[0].codes))
    texts = [gap.join(filter(None, (item.text_at(row) for item in columns))) for row in examples]
    return Column(columns[0].name, columns[0].position, codes, texts)
