"""The columns of flags, limits and units in a wide sheet, and the results that each goes with."""

import re
from bisect import bisect_left
from collections import Counter
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...errors import InputError, listing, quote
from ...formats import name_key
from ...profile.codes import DECISIVE, bits
from ...profile.labels import truth_of
from ...profile.numbers import has_number, is_censored
from ...profile.substances import is_substance
from ...profile.units import split_unit
from ...profile.words import ideas_of, suggested_roles, words_of
from ...table import Column, Table
from ..evidence import by_name
from ..from_names import common_roles
from ..marks import Strength, doubt_inferred, doubt_switch, marks_repeated_values, qualifier_strength
from ..plan import LIMIT_ROLES, Limit, ResultColumn, Roles
from .columns import unit_of

COMPANION_ROLES = ("unit", "qualifier", "final_qualifier", "detect", "nondetect", *LIMIT_ROLES)
_SIGNS = frozenset(["<", ">", "=", "<=", ">="])
_LONGEST_NAME = 200
_NEAR = 4


class Companion(NamedTuple):
    role: str
    owner: int | None = None  # the position of the column that its name refers to; -1 if there is none such
    word: str = ""  # the part of its name that gives the role


def attach(result: ResultColumn, role: str, column: Column, table: Table) -> None:
    if role in ("qualifier", "final_qualifier"):
        getattr(result, f"{role}s").append(column)
    elif role in LIMIT_ROLES:
        unit = unit_of(column, table)
        result.limits.append(
            Limit(column, Column.constant(unit, len(table)) if unit else None, None, LIMIT_ROLES[role])
        )
    else:
        setattr(result, role, column)


def find_companions(roles: Roles, columns: list[Column]) -> dict[Column, Companion]:
    """The columns whose names, such as "Lead RL", or lack of a name show them to qualify another."""
    owners = _Owners(roles.columns)
    found = {}
    for column in columns:
        guesses = [] if column.name == "Nd" else _guesses(column, owners)
        if column in roles.stated:
            guess = guesses[0] if guesses else Companion("")
            found[column] = guess._replace(role=roles.role_of(column))
        elif fitting := [guess for guess in guesses if _fits(roles, guess.role, column)]:
            found[column] = fitting[0]
        elif not column.name and _holds_flags(roles, column):
            found[column] = Companion("qualifier")
    return found


class _Owners:
    """Finds the column that the rest of a companion's name refers to."""

    def __init__(self, columns: list[Column]) -> None:
        self.whole = {name_key(split_unit(column.name)[0]): column.position for column in columns}
        self.whole |= {name_key(column.name): column.position for column in columns}
        self.whole.pop("", None)
        self._by_start: dict[str, list[int]] = {}
        for column in columns:
            words = words_of(split_unit(column.name)[0])
            if len(words) > 1 and not any(_role_of(name_key(" ".join(words[cut:]))) for cut in range(1, len(words))):
                for cut in range(1, min(len(words), 8)):
                    self._by_start.setdefault(name_key("".join(words[:cut])), []).append(column.position)

    def find(self, key: str, position: int) -> int | None:
        """The column of that name, or else the nearest whose name starts so: "Lead_raw" for "Lead_ND"."""
        if key in self.whole:
            return self.whole[key]
        starting = self._by_start.get(key, [])
        near = starting[max(bisect_left(starting, position) - 1, 0) :][:2]
        return next((at for at in near if abs(at - position) <= _NEAR or len(starting) == 1), None)


@lru_cache(maxsize=1 << 12)
def _role_of(word: str) -> str:
    """The role of a companion that has just this in its name, beside any analyte's."""
    role = common_roles().get(word) or next(iter(suggested_roles(word) if "?" not in ideas_of(word) else ()), "")
    return role if role in COMPANION_ROLES else ""


def _guesses(column: Column, owners: _Owners) -> list[Companion]:
    name = split_unit(column.name)[0]
    key, guesses = name_key(name), []
    if re.match(r"[dD][_.]", name):
        whole = owners.whole.get(name_key(column.name)[1:])
        owner = owners.find(key[1:], column.position) if whole is None else whole
        guesses.append(Companion("detect", -1 if owner is None else owner))
    if role := _role_of(word := re.sub(r"\d+$", "", key)):  # pandas renames a second Q to Q.1
        guesses.append(Companion(role, None, word))
    for cut in range(1, min(len(key), _LONGEST_NAME)):
        for word, rest in ((key[cut:], key[:cut]), (key[:cut], key[cut:])):
            is_apart = len(word) > 2 or word in words_of(name)
            if is_apart and (owner := owners.find(rest, column.position)) is not None and (role := _role_of(word)):
                guesses.append(Companion(role, owner, word))
    return guesses


def _fits(roles: Roles, role: str, column: Column) -> bool:
    """Whether the cells suit the role that the name suggests: Q may be a flow, and D_Lead dissolved lead."""
    if role in ("detect", "nondetect"):
        odd = column.map(lambda text: has_number(text) and truth_of(text) is None)
        return bool(2 * odd.sum() <= column.map(has_number).sum())
    return role in LIMIT_ROLES or not roles.profile(column).holds_numbers or set(column.texts) <= {"", "0", "1"}


def _holds_flags(roles: Roles, column: Column) -> bool:
    return qualifier_strength(roles, column) is not Strength.NONE


def attach_companions(
    table: Table, roles: Roles, results: dict[int, ResultColumn], companions: dict[Column, Companion]
) -> list[Column]:
    """Give each companion to its results. Returns those that belong to none."""
    unowned = Counter((item.role, item.word) for item in companions.values() if item.owner is None)
    positions, ranks, adrift = sorted(results), {key: at for at, key in enumerate(common_roles())}, []
    for column, (role, owner, word) in sorted(companions.items(), key=lambda item: ranks.get(item[1].word, 0)):
        before = bisect_left(positions, column.position)
        if owner is not None:
            owners = [owner] if owner in results else []
        elif len(results) == 1 or role in roles.closed:
            owners = positions
        elif role == "qualifier" and column.position + 1 in results and _SIGNS.issuperset(filter(None, column.texts)):
            owners = [column.position + 1]
        elif (
            role == "unit"
            and unowned[role, word] == 1
            and 2 * before <= len(results)
            and not _follows_analyte(roles, column)
        ):
            owners = [at for at, result in results.items() if not result.default_unit]
        elif before and (unowned[role, word] > 1 or before < len(results) or not column.name):
            owners = [positions[before - 1]]
        elif role == "unit":
            owners = [at for at, result in results.items() if not result.default_unit]
        elif role in ("detect", "nondetect") and (owners := _shown_to_mark(roles, column, role, results)):
            pass
        elif role in ("detect", "nondetect") or _is_decisive(roles, column):
            raise InputError(
                f"it is unclear which results column {quote(column.label)} qualifies",
                "put the analyte's name before its own, or apply it to all with "
                f"--{role.removeprefix('final_')}-column",
            )
        else:
            owners = []
        is_switch = role == "qualifier" and roles.profile(column).holds_yes_and_no and set(column.texts) & {"1", "TRUE"}
        if is_switch and len(owners) == 1 and (shown := marks_repeated_values(roles, results[owners[0]].value, column)):
            role, is_switch = shown, False
            doubt_inferred(roles, column, role, f"with the role {role!r} in a recipe", frozenset(owners))
        for at in owners:
            attach(results[at], role, column, table)
        if owners:
            whose = listing((results[at].value.label for at in owners), 3)
            evidence = roles.assigned[column].evidence if column in roles.assigned else by_name("its name or place")
            roles.give(column, role, evidence.going_with(whose))
            if is_switch:
                doubt_switch(roles, column, frozenset(owners))
        else:
            roles.release(column)
            adrift.append(column)
    return adrift


def _shown_to_mark(roles: Roles, column: Column, role: str, results: dict[int, ResultColumn]) -> list[int]:
    """The results that are written with "<" just where this column says so, and their copies as bare numbers."""
    marked = column.map(lambda text: truth_of(text) is (role == "nondetect"))
    for written in (item.value for item in results.values() if marked.any()):
        if (written.map(is_censored) == marked).all():
            amounts = roles.profile(written).amounts
            return [
                at
                for at, item in results.items()
                if np.array_equal(roles.profile(item.value).amounts, amounts, equal_nan=True)
            ]
    return []


def _follows_analyte(roles: Roles, column: Column) -> bool:
    before = roles.columns[column.position - 1]
    return column.position > 0 and (is_substance(before.name) or roles.role_of(before) in COMPANION_ROLES)


def _is_decisive(roles: Roles, column: Column) -> bool:
    profile = roles.profile(column)
    return not profile.holds_numbers and any(
        bits(*roles.codebook.flags(text).senses) & DECISIVE for text in profile.cells
    )
