"""Which results a column of flags, limits or units goes with."""

import re
from bisect import bisect_left
from collections import Counter

import numpy as np

from ...decisions import Doubt
from ...errors import quote
from ...profile.labels import truth_of
from ...profile.numbers import is_censored
from ...profile.substances import is_substance
from ...role_names import COMPANION_ROLES, LIMIT_ROLES
from ...table import Column
from ..evidence import Evidence, by_name, by_place
from ..marks import ask_if_switch, marks_repeated_values, take_for_switch
from ..qualifiers import SIGNS
from ..roles import ALL, Owners, Roles
from .companions import Companion


class Neighbours:
    """The columns of results beside a column of flags. Flags follow their results, but signs may lead."""

    def __init__(self, roles: Roles, flags: list[Column]) -> None:
        self._roles, self.positions = roles, sorted(column.position for column in roles.all("value"))
        places = {column.position for column in flags}
        starts_with_signs = any(
            column.position == self.positions[0] - 1 for column in flags if self._holds_signs(column)
        )
        self._signs_lead = starts_with_signs or self.positions[-1] + 1 not in places

    def _holds_signs(self, column: Column) -> bool:
        return SIGNS.issuperset(self._roles.profile(column).cells)

    def n_before(self, column: Column) -> int:
        return bisect_left(self.positions, column.position)

    def leads(self, column: Column) -> bool:
        is_before = self.positions[self.n_before(column) :][:1] == [column.position + 1]
        return self._signs_lead and is_before and self._holds_signs(column)

    def namesake(self, column: Column) -> int | None:
        near = self.positions[max(self.n_before(column) - 1, 0) : self.n_before(column) + 1]
        named = [at for at in near if _shares_name(column, self._roles.columns[at])]
        return named[0] if len(named) == 1 else None

    def owner(self, column: Column) -> int:
        if (named := self.namesake(column)) is not None:
            return named
        return column.position + 1 if self.leads(column) else self.positions[max(self.n_before(column) - 1, 0)]


def _shares_name(column: Column, owner: Column) -> bool:
    stem = re.split(r"[\W_]+", owner.name.lower())[0]
    return bool(stem) and stem in re.split(r"[\W_]+", column.name.lower())


def place_companions(roles: Roles, companions: dict[Column, Companion]) -> None:
    """Give each companion its role and its results; one that has none is skipped."""
    alike = Counter((item.role, item.word) for item in companions.values() if item.owner is None)
    neighbours = Neighbours(roles, [column for column, item in companions.items() if item.role == "qualifier"])
    for column, (role, owner, word) in companions.items():
        if roles.owners_of(column) is not None:
            continue
        if owner is None:
            _place_unnamed(roles, column, role, neighbours, is_lone=alike[role, word] == 1)
        elif owner >= 0 and roles.role_of(roles.columns[owner]) == "value":
            roles.give(column, role, by_name("its name"), (owner,))
        elif column not in roles.stated:
            roles.skipped[column] = "flags or limits of no one analyte"
        else:
            roles.give(column, role, by_name("its name"), (max(owner, 0),))
        if role == "qualifier" and (owners := roles.owners_of(column)):
            _weigh_ones_and_zeros(roles, column, owners)


def _place_unnamed(roles: Roles, column: Column, role: str, neighbours: Neighbours, is_lone: bool) -> None:
    """A companion among the results goes with its neighbour. One outside them all may go with each of them."""
    count, before = len(neighbours.positions), neighbours.n_before(column)
    evidence = roles.assigned[column].evidence if column in roles.assigned else by_place("its name and place")
    is_outside = is_lone and before in (0, count) and bool(column.name) and not neighbours.leads(column)
    is_early = is_lone and 2 * before <= count and not _follows_analyte(roles, column)
    if count == 1:
        roles.give(column, role, evidence, tuple(neighbours.positions))
    elif role in roles.closed or role == "marks" or (role == "unit" and (is_outside or is_early)):
        roles.give(column, role, evidence, ALL)
    elif not is_outside and (before or neighbours.leads(column)):
        roles.give(column, role, evidence, (neighbours.owner(column),))
    else:
        _place_outside(roles, column, role, evidence, neighbours.owner(column))


def _place_outside(roles: Roles, column: Column, role: str, evidence: Evidence, nearest: int) -> None:
    if role in ("detect", "nondetect") and (owners := _shown_to_mark(roles, column, role)):
        roles.give(column, role, evidence, owners)
    elif column in roles.stated:
        roles.give(column, role, evidence, ALL)
    elif role in LIMIT_ROLES:
        roles.skipped[column] = "flags or limits of no one analyte"
        question = "Does column {} give the limits of all analytes? It was not used."
        roles.ask(column, Doubt.FAINT, question, roles.answer(role, ALL))
    else:
        roles.give(column, role, evidence, (nearest,))
        ask_if_for_all(roles, column, role, nearest)


def ask_if_for_all(roles: Roles, column: Column, role: str, owner: int) -> None:
    question = f"Does column {{}} qualify all analytes? It was applied to {quote(roles.columns[owner].label)} alone."
    roles.ask(column, Doubt.SOME, question, roles.answer(role, ALL))


def _weigh_ones_and_zeros(roles: Roles, column: Column, owners: Owners) -> None:
    """Lead_flag may say yes and no, where qualifiers were expected."""
    if column in roles.stated or not roles.profile(column).holds_yes_and_no or not set(column.texts) & {"1", "TRUE"}:
        return
    value = roles.columns[owners[0]]
    if role := marks_repeated_values(roles, value, column):
        take_for_switch(roles, column, role, owners)
    else:
        ask_if_switch(roles, value, column, owners)


def _shown_to_mark(roles: Roles, column: Column, role: str) -> Owners:
    """The results that are written with "<" just where this column says so, and their copies as bare numbers."""
    marked, values = column.map(lambda text: truth_of(text) is (role == "nondetect")), roles.all("value")
    for written in values if marked.any() else ():
        if (written.map(is_censored) == marked).all():
            amounts = roles.profile(written).amounts
            return tuple(
                item.position for item in values if np.array_equal(roles.profile(item).amounts, amounts, equal_nan=True)
            )
    return ()


def _follows_analyte(roles: Roles, column: Column) -> bool:
    before = roles.columns[column.position - 1]
    return column.position > 0 and (is_substance(before.name) or roles.role_of(before) in COMPANION_ROLES)
