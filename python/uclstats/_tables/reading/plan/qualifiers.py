"""Whether a column holds qualifiers, though its name does not say so."""

import enum
import re

from ..formats import Sense
from ..profile.codes import DECISIVE, NONDETECT, bits
from ..profile.words import ideas_of, is_of_something_else, says_nothing
from ..table import Column
from .roles import Roles

SIGNS = frozenset(["<", ">", "=", "<=", ">="])
_TYPICAL = frozenset(["J", "=", "UJ", "JB", "J+", "J-"])  # these are seldom anything else
_PLAIN_CODES = re.compile(r"[A-Z\d]{1,3}(?:[\W_]+[A-Z\d]{1,3})*\W*|[a-z]{1,2}|[<>=≤≥].{0,6}")


class Strength(enum.Enum):
    NONE = enum.auto()
    UNCLEAR = enum.auto()
    CLEAR = enum.auto()


def qualifier_strength(roles: Roles, column: Column) -> Strength:
    """Whether a column holds qualifiers that would change a number. U alone may also mean upstream or unfiltered."""
    profile = roles.profile(column)
    if not _may_qualify(roles, column):
        return Strength.NONE
    said = {text: said_by(roles, text) for text in profile.cells}
    if not profile.mostly(said.__getitem__, 0.6):
        is_short = all(len(text) <= 3 for text in said)
        return Strength.UNCLEAR if is_short and any(senses & NONDETECT for senses in said.values()) else Strength.NONE
    has_gaps = not profile.filled.all()
    if not any(senses & DECISIVE for senses in said.values()):
        return Strength.CLEAR if has_gaps and _marks_dilutions(said) else Strength.NONE
    return (
        Strength.CLEAR
        if _is_plain(said, has_gaps) or (has_gaps and _is_lone_u(roles, column, said))
        else Strength.UNCLEAR
    )


def _may_qualify(roles: Roles, column: Column) -> bool:
    profile, ideas = roles.profile(column), set(ideas_of(column.name))
    if not profile.is_coded or profile.holds_numbers or profile.holds_yes_and_no or profile.holds_units:
        return False
    is_label = ideas & {"fraction", "medium", "basis", "method"} or {"sample", "type"} <= ideas
    return not is_of_something_else(column.name) and not is_label


def _marks_dilutions(said: dict[str, int]) -> bool:
    is_over_range = all(said.values()) and any(senses & bits(Sense.OVER_RANGE) for senses in said.values())
    return is_over_range and (not _TYPICAL.isdisjoint(map(str.upper, said)) or set(said) <= {"E", "D"})


def _is_plain(said: dict[str, int], has_gaps: bool) -> bool:
    """Signs, codes such as ND, or those that only qualifiers have. One letter in every row is more like a label."""
    if not has_gaps and all(len(text) == 1 and text.isalpha() for text in said):
        return False
    decisive = [text for text, senses in said.items() if senses & DECISIVE]
    is_sign = any(not text.isalpha() or (len(text) > 1 and said[text] & NONDETECT) for text in decisive)
    return not _TYPICAL.isdisjoint(map(str.upper, said)) or (is_sign and (has_gaps or len(said) > 1 or "<" in said))


def _is_lone_u(roles: Roles, column: Column, said: dict[str, int]) -> bool:
    """U among the usual letters, under a vague name, where nothing else marks nondetects."""
    is_usual = set(map(str.upper, said)) <= set("UEBDHRN") and any(senses & NONDETECT for senses in said.values())
    return is_usual and (says_nothing(column.name) or "lab" in ideas_of(column.name)) and not has_marks(roles)


def has_marks(roles: Roles) -> bool:
    """Whether the one column of results has a column with a role that marks some of them as nondetects."""
    if len(roles.all("value")) != 1:
        return False
    cells = (text for column in roles.all("qualifier", "final_qualifier") for text in roles.profile(column).cells)
    conditions = (text for column in roles.all("condition") for text in roles.profile(column).cells)
    said = bits(*(sense for text in cells for sense in roles.codebook.flags(text).senses))
    return bool((said | bits(*(roles.codebook.sense("condition", text) for text in conditions))) & NONDETECT)


def said_by(roles: Roles, text: str) -> int:
    """The senses of a cell, unless it is a word that only happens to be spelt with codes."""
    if not _PLAIN_CODES.fullmatch(text):
        return bits(roles.codebook.sense("qualifier", text))
    flags = roles.codebook.flags(text)
    return bits(*flags.senses) or (bits(Sense.HARMLESS) if not flags.unknown else 0)
