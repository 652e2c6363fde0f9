"""Columns of a wide sheet that bear another's name with some word added, such as RC_Lead, and hold no results."""

import re
from collections import defaultdict

from ...profile.contents import Profile
from ...profile.labels import is_error_name
from ...profile.numbers import is_result
from ...profile.units import split_unit
from ...profile.words import words_of
from ...table import Column
from ..marks import marks_repeated_values
from ..roles import Roles

_MOST_ADDED = 3
_LOGARITHMS = frozenset(["log", "ln"])
_Words = tuple[str, ...]


def find_namesakes(roles: Roles, columns: list[Column]) -> dict[Column, tuple[str, Column]]:
    """For each such column, its role and the column of results that it goes with.

    The role may also be "error", "logarithm", or "switch" for yes and no whose sense the results do not show.
    """
    numeric = {_words(column): column for column in roles.columns if _holds_amounts(roles, column)}
    by_addition = defaultdict[_Words, list[tuple[Column, Column]]](list)
    for column in columns:
        if found := _owner_by_name(column, numeric) or _owner_by_place(roles, column):
            by_addition[found[0]].append((column, found[1]))
    return {
        column: (role, owner)
        for added, pairs in by_addition.items()
        if (role := _role(roles, added, pairs))
        for column, owner in pairs
    }


def _words(column: Column) -> _Words:
    return words_of(split_unit(column.name)[0])


def _holds_amounts(roles: Roles, column: Column) -> bool:
    profile = roles.profile(column)
    return profile.holds_numbers and not profile.holds_yes_and_no


def _owner_by_name(column: Column, numeric: dict[_Words, Column]) -> tuple[_Words, Column] | None:
    words = _words(column)
    for count in range(min(_MOST_ADDED, len(words) - 1) + 1):
        for added, rest in ((words[:count], words[count:]), (words[len(words) - count :], words[: len(words) - count])):
            if rest and numeric.get(rest, column) is not column:
                return added, numeric[rest]
    return None


def _owner_by_place(roles: Roles, column: Column) -> tuple[_Words, Column] | None:
    """A neighbour whose name differs in one word: Lead_conc beside Lead_x."""
    words = _words(column)
    for other in roles.columns[max(column.position - 1, 0) : column.position + 2] if len(words) > 1 else ():
        theirs = _words(other)
        if other is not column and len(theirs) == len(words) and _holds_amounts(roles, other):
            added = [own for own, their in zip(words, theirs, strict=True) if own != their]
            if len(added) == 1 and added[0].isalpha() and words[:-1] == theirs[:-1]:
                return (added[0],), other
    return None


def _role(roles: Roles, added: _Words, pairs: list[tuple[Column, Column]]) -> str:
    """The columns with one addition are judged together: if Zinc_wf holds results, so does a Lead_wf that is all ND."""
    profiles = [roles.profile(column) for column, _ in pairs if roles.profile(column).cells]
    if is_error_name(added):
        return "error"
    if not _LOGARITHMS.isdisjoint(added):
        return "logarithm"
    if not profiles or any(_holds_amounts(roles, profile.column) for profile in profiles):
        return ""
    cells = {text for profile in profiles for text in profile.cells}
    if all(profile.holds_yes_and_no for profile in profiles):
        if len(cells) == 1 and any(map(is_result, cells)):  # an analyte that is always 0
            return ""
        found = {marks_repeated_values(roles, owner, column) for column, owner in pairs} - {""}
        return found.pop() if len(found) == 1 else "switch"
    return "qualifier" if _are_flags(roles, profiles, cells, len(pairs)) else ""


def _are_flags(roles: Roles, profiles: list[Profile], cells: set[str], n_columns: int) -> bool:
    if all(profile.holds_sparse_codes for profile in profiles):
        return True
    known = [text for text in cells if not roles.codebook.flags(text).unknown]
    is_any_no_result = any(not is_result(text) or re.fullmatch("<|UJ?", text) for text in known)
    has_gaps = n_columns > 1 and not any(profile.filled.all() for profile in profiles)
    return 2 * len(known) >= len(cells) and (is_any_no_result or has_gaps)
