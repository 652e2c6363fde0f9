"""The roles of a table's columns: those that were stated, those guessed so far, and the doubts about them."""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

from ..decisions import Ask, Decisions, Doubt
from ..errors import quote
from ..formats import Sense, name_key
from ..profile.codes import Codebook, stated_key
from ..profile.contents import Profile, profile_of
from ..profile.words import suggested_roles
from ..role_names import EVERY, ROLES_OF_MANY_COLUMNS, join_role
from ..table import Codes, Column
from .evidence import Clue, Evidence, by_name

Owners = tuple[int, ...]  # the positions of the results that a column goes with
ALL: Owners = ()


class Assignment(NamedTuple):
    role: str
    evidence: Evidence
    owners: Owners | None = None


class _Code(NamedTuple):
    column: Column
    text: str
    sense: Sense
    evidence: str
    ask: Ask | None


class Roles:
    """Rules only propose here. `settle` puts each proposal through the decisions, and a plan is made of the outcome."""

    def __init__(self, columns: Sequence[Column], codebook: Codebook) -> None:
        self.columns = list(columns)
        self.codebook = codebook
        self.assigned: dict[Column, Assignment] = {}
        self.stated: set[Column] = set()
        self.closed: set[str] = set()  # roles that an option has settled
        self.skipped: dict[Column, str] = {}  # why a column is not taken for results
        self.own_codes: dict[Column, dict[str, Sense]] = {}
        self.selecting: set[Column] = set()  # the columns that `by` and `where` name
        self.subjects: dict[Column, str] = {}  # for columns that their label does not identify
        self._stated_owners: set[Column] = set()
        self._asks: dict[Column, list[Ask]] = {}
        self._codes: list[_Code] = []
        self._holders: dict[str, dict[Column, None]] = {}

    def afresh(self) -> "Roles":
        """The same columns with only what the user stated."""
        fresh = Roles(self.columns, self.codebook)
        fresh.closed, fresh.own_codes, fresh.selecting = self.closed, dict(self.own_codes), self.selecting
        for column, assignment in self.assigned.items():
            if column in self.stated:
                fresh.state(column, assignment)
        return fresh

    def part(self, rows: Codes) -> "Roles":
        """The settled roles, for these rows alone."""
        own = {column: column.part(rows) for column in self.columns}
        part = Roles(list(own.values()), self.codebook)
        part.own_codes = {own[column]: codes for column, codes in self.own_codes.items()}
        for column in self.all(*self._holders):
            part.state(own[column], self.assigned[column]._replace(evidence=by_name("it is settled")))
        return part

    @staticmethod
    def profile(column: Column) -> Profile:
        return profile_of(column)

    def codebook_of(self, column: Column) -> Codebook:
        own = self.own_codes.get(column)
        return Codebook(self.codebook.format, {**self.codebook.stated, **own}) if own else self.codebook

    def state(self, column: Column, assignment: Assignment) -> None:
        self.stated.discard(column)
        self.give(column, *assignment)
        self.stated.add(column)
        if assignment.owners is not None:
            self._stated_owners.add(column)

    def give(self, column: Column, role: str, evidence: Evidence, owners: Owners | None = None) -> None:
        """No guess replaces what was stated, though one may say which results a stated column goes with."""
        if column in self.stated:
            if column not in self._stated_owners and role == self.role_of(column):
                self.assigned[column] = self.assigned[column]._replace(owners=owners)
            return
        self.release(column)
        self.assigned[column] = Assignment(role, evidence, owners)
        self._holders.setdefault(role, {})[column] = None

    def release(self, column: Column) -> None:
        if column in self.assigned and column not in self.stated:
            del self._holders[self.assigned.pop(column).role][column]

    def replace(self, old: Column, new: Column) -> None:
        """Put a column in another's place, and in its role."""
        self.columns[self.columns.index(old)] = new
        for members in (self.stated, self.selecting):
            if old in members:
                members.symmetric_difference_update((old, new))
        if old in self.own_codes:
            self.own_codes[new] = self.own_codes.pop(old)
        if old in self.assigned:
            self.assigned[new] = self.assigned.pop(old)
            holders = self._holders[self.role_of(new)]
            self._holders[self.role_of(new)] = {new if item is old else item: None for item in holders}

    def role_of(self, column: Column) -> str:
        return self.assigned[column].role if column in self.assigned else ""

    def owners_of(self, column: Column) -> Owners | None:
        return self.assigned[column].owners if column in self.assigned else None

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

    @cached_property
    def _n_named(self) -> Counter[str]:
        return Counter(column.label for column in self.columns)

    def subject(self, column: Column) -> str:
        """What an answer calls the column: its name, or its number if that name would not do."""
        name = column.label
        is_plain = self._n_named[name] == 1 and name != EVERY and " | " not in f" {name} " and "=" not in name
        return self.subjects.get(column) or (name if is_plain and name_key(name) else f"column {column.position + 1}")

    def answer(self, role: str, owners: Owners | None = None) -> str:
        names = [EVERY] if owners == ALL else [self.subject(self.columns[at]) for at in owners or ()]
        return join_role(role, names)

    def ask(self, column: Column, doubt: Doubt, question: str, other: object) -> None:
        """Raise a doubt about this column's role. `other` is a role, or a mapping of options."""
        cells = sum(self.profile(column).cells.values())
        self._asks.setdefault(column, []).append(
            Ask(doubt, question, other, quote(column.name or self.subject(column)), cells)
        )

    def is_doubted(self, column: Column) -> bool:
        return column in self._asks

    def doubts_of(self, column: Column) -> tuple[str, ...]:
        return tuple(ask.question.replace("{}", ask.about, 1) for ask in self._asks.get(column, ()))

    def is_explained(self, column: Column, code: str) -> bool:
        return stated_key(code) in self.codebook_of(column).stated

    def explain(
        self, column: Column, codes: Iterable[str], sense: Sense, evidence: str, ask: Ask | None = None
    ) -> None:
        """Propose a meaning for those of these codes that have none stated."""
        self._codes += [
            _Code(column, code, sense, evidence, ask) for code in codes if not self.is_explained(column, code)
        ]

    def as_flags(self, column: Column, codes: Iterable[str], sense: Sense) -> dict[str, list[str]]:
        """The option that gives these codes that meaning."""
        return {"flag": [f"{code}={sense.value} in {self.subject(column)}" for code in codes]}

    def settle(self, decisions: Decisions, is_alone: bool) -> None:
        """Log each proposal. A column that has none is ignored, unless some of its codes have a meaning."""
        for column in self.all("medium", "fraction") if is_alone else ():
            if self.assigned[column].evidence.is_from_cells and len(self.profile(column).cells) == 1:
                self.give(column, "ignore", by_name("it is the same in every row"))
        for column, text, sense, evidence, ask in self._codes:
            meaning = decisions.decide(("codes", self.subject(column), text), sense.value, evidence, ask)
            self.own_codes[column] = {**self.own_codes.get(column, {}), stated_key(text): Sense(meaning)}
        self._codes = []
        for column in self.columns:
            if column not in self.assigned and any(self.own_codes.get(column, {}).values()):
                self.give(column, "marks", Evidence(Clue.STATED, "the meanings of its codes"))
            elif column not in self.assigned:
                self.give(column, "ignore", self._why_ignored(column))
            self._log(column, decisions)
        # So that no outcome depends on the order in which roles were given.
        self._holders = {role: dict.fromkeys(self._ranked(role, list(held))) for role, held in self._holders.items()}

    def _log(self, column: Column, decisions: Decisions) -> None:
        role, evidence, owners = self.assigned[column]
        is_open = column not in self.stated or (owners is not None and column not in self._stated_owners)
        asks = self._asks.get(column, ()) if column not in self.stated else ()
        # A column that is empty or always the same shows nothing of what it will hold in a later delivery.
        is_idle = role in ("ignore", "sample_type") and not asks and self._is_constant(column, role)
        if is_open and not is_idle:
            key, answer = ("columns", self.subject(column)), self.answer(role, owners)
            decisions.record(key, answer, evidence.text, *asks, is_fact=evidence.is_fact)

    def _is_constant(self, column: Column, role: str) -> bool:
        profile = self.profile(column)
        if not profile.cells:
            return True
        is_plain = self.assigned[column].evidence.is_fact or (role == "ignore" and not suggested_roles(column.name))
        return len(column.distinct) == 1 and is_plain and not profile.holds_results

    def _ranked(self, role: str, columns: list[Column]) -> list[Column]:
        """In the order of the format's names for the role, and then of the table."""
        listed = list(map(name_key, self.codebook.format.names(role) if role != "value" else ()))
        rank = {key: at for at, key in reversed(list(enumerate(listed)))}
        return sorted(columns, key=lambda column: (rank.get(name_key(column.name), len(listed)), self._order[column]))

    @cached_property
    def _order(self) -> dict[Column, int]:
        return {column: at for at, column in enumerate(self.columns)}

    def _why_ignored(self, column: Column) -> Evidence:
        if column in self.selecting:
            return by_name("it chooses or groups rows")
        if not self.profile(column).cells:
            return by_name("it is empty")
        if column not in self.skipped and self.codebook.format.is_harmless(column.name):
            return by_name("of no bearing in this format")
        return Evidence(Clue.CELLS, self.skipped.get(column, "no use was found for it"))

    def unused(self) -> list[Column]:
        """After `settle`, the columns that are ignored on a guess."""
        return [column for column in self.all("ignore") if not self.assigned[column].evidence.is_fact]
