"""What to read from a table: a role for each column, the evidence for it, and the doubts that remain."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from ...._base.wording import Note
from ..formats import Sense
from ..formats.vocabulary import COLUMN_ROLES
from ..profile.codes import Codebook
from ..profile.contents import Profile
from ..table import Column, Mask, Table
from .evidence import Evidence

# In order of precedence. "limit" is of no one kind, or has a column that gives each row's.
LIMIT_ROLES = {
    "limit": None,
    "reporting_limit": Sense.REPORTING_LIMIT,
    "quantitation_limit": Sense.QUANTITATION_LIMIT,
    "detection_limit": Sense.DETECTION_LIMIT,
}
ROLES = (*COLUMN_ROLES, *LIMIT_ROLES, "limit_unit", "limit_type", "result_text", "label", "ignore")
ROLES_OF_MANY_COLUMNS = frozenset(
    ["qualifier", "final_qualifier", "annotation", "status", "sample_type", "result_type", "group", "date", "time"]
) | {"depth", "label", "limit_unit", "limit_type", "ignore", *LIMIT_ROLES}


class Assignment(NamedTuple):
    role: str
    evidence: Evidence


class ColumnDoubt(NamedTuple):
    """A warning about a column, for each group that meets all of the conditions that are given."""

    column: Column
    note: Note
    rows: Mask | None = None  # the group has one of these rows
    of_detects: bool = False  # and that row is used as a detect
    if_mixed: bool = False  # the column varies within the group
    results: frozenset[int] | None = None  # the group comes from a column of results at one of these positions


class Roles:
    """The columns of a table, and the roles given to them so far."""

    def __init__(self, columns: list[Column], codebook: Codebook) -> None:
        self.columns = columns
        self.codebook = codebook
        self.assigned: dict[Column, Assignment] = {}
        self.stated: set[Column] = set()
        self.closed: set[str] = set()  # roles that an option has settled
        self.doubts: list[ColumnDoubt] = []
        self._holders: dict[str, dict[Column, None]] = {}
        self._profiles: dict[Column, Profile] = {}

    def afresh(self) -> "Roles":
        """The same columns with only the roles that the user gave."""
        fresh = Roles(self.columns, self.codebook)
        fresh.stated, fresh.closed, fresh._profiles = self.stated, self.closed, self._profiles
        for column, assignment in self.assigned.items():
            if column in self.stated:
                fresh.give(column, *assignment)
        return fresh

    def profile(self, column: Column) -> Profile:
        if column not in self._profiles:
            self._profiles[column] = Profile(column)
        return self._profiles[column]

    def give(self, column: Column, role: str, evidence: Evidence) -> None:
        self.release(column)
        self.assigned[column] = Assignment(role, evidence)
        self._holders.setdefault(role, {})[column] = None

    def release(self, column: Column) -> None:
        if column in self.assigned:
            del self._holders[self.assigned.pop(column).role][column]

    def replace(self, old: Column, new: Column) -> None:
        """Put a column in another's place, and in its role."""
        self.columns[self.columns.index(old)] = new
        if old in self.stated:
            self.stated.add(new)
        if old in self.assigned:
            self.give(new, *self.assigned[old])
            self.release(old)

    def role_of(self, column: Column) -> str:
        return self.assigned[column].role if column in self.assigned else ""

    def all(self, *roles: str) -> list[Column]:
        return [column for role in roles for column in self._holders.get(role, ())]

    def first(self, role: str) -> Column | None:
        return next(iter(self._holders.get(role, ())), None)

    def is_open(self, role: str) -> bool:
        return role not in self.closed and (role in ROLES_OF_MANY_COLUMNS or self.first(role) is None)

    def free(self) -> list[Column]:
        """The columns with no role that hold something, and that the format does not know to be harmless."""
        spare = (column for column in self.columns if column not in self.assigned)
        return [item for item in spare if not self.codebook.format.is_harmless(item.name) and self.profile(item).cells]

    def doubt(
        self,
        column: Column,
        text: str,
        brief: str,
        cause: str = "",
        **conditions: "Mask | bool | frozenset[int] | None",
    ) -> None:
        self.doubts.append(ColumnDoubt(column, Note(text, brief, cause=cause), **conditions))  # type: ignore[arg-type]


class Limit(NamedTuple):
    """A column of limits, with the columns that give their unit and type."""

    value: Column
    unit: Column | None = None
    type: Column | None = None
    kind: Sense | None = None


@dataclass
class ResultColumn:
    """A column of results. `unit` gives a row's unit, and `default_unit` stands in where it gives none."""

    value: Column
    analyte: Column
    default_unit: str = ""
    unit: Column | None = None
    text: Column | None = None  # the same results as written, whose "<" counts
    qualifiers: list[Column] = field(default_factory=list)
    final_qualifiers: list[Column] = field(default_factory=list)
    detect: Column | None = None
    nondetect: Column | None = None
    dilution: Column | None = None
    limits: list[Limit] = field(default_factory=list)


@dataclass(frozen=True)
class Plan:
    """`roles` describes the table's rows. A crosstab also has `across`, with one row for each column of results."""

    layout: Literal["long", "wide", "crosstab"]
    table: Table
    results: list[ResultColumn]
    roles: Roles
    across: Roles | None = None
    skipped: dict[Column, str] = field(default_factory=dict)  # why a column of a wide sheet is not analysed
    asked: frozenset[str] = frozenset()  # the names in `analytes` that chose columns
    odd_rows: Mask | None = None  # the rows of a wide sheet that are no samples, whatever their labels
    selecting: frozenset[Column] = frozenset()  # the columns that `by` and `where` name
