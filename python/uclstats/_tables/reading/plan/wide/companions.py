"""The columns of flags, limits and units in a wide sheet, as their names show them."""

import re
from bisect import bisect_left
from functools import lru_cache
from typing import NamedTuple

from ...formats import name_key
from ...profile.labels import truth_of
from ...profile.numbers import has_number
from ...profile.units import split_unit
from ...profile.words import ideas_of, suggested_roles, words_of
from ...role_names import COMPANION_ROLES, LIMIT_ROLES
from ...table import Column
from ..from_names import common_roles
from ..qualifiers import Strength, qualifier_strength
from ..roles import Roles

_LONGEST_NAME = 200
_NEAR = 4


class Companion(NamedTuple):
    role: str
    owner: int | None = None  # the position of the column that its name refers to; -1 if there is none such
    word: str = ""  # the part of its name that gives the role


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
