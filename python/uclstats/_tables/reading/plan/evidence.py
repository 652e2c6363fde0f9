"""Why a column was given its role."""

import enum
from typing import NamedTuple


class Clue(enum.Enum):
    STATED = enum.auto()  # by an option or the recipe
    NAME = enum.auto()  # its whole name or heading
    WORDS = enum.auto()  # only some words of its name
    CELLS = enum.auto()
    PLACE = enum.auto()  # where it stands
    LAST_RESORT = enum.auto()  # its cells, for want of any other column


class Evidence(NamedTuple):
    clue: Clue
    text: str

    @property
    def is_from_cells(self) -> bool:
        return self.clue in (Clue.CELLS, Clue.LAST_RESORT)

    @property
    def is_fact(self) -> bool:
        return self.clue in (Clue.STATED, Clue.NAME)


def by_cells(which: str) -> Evidence:
    return Evidence(Clue.CELLS, f"its cells, {which}")


def by_name(text: str) -> Evidence:
    return Evidence(Clue.NAME, text)


def by_place(text: str) -> Evidence:
    return Evidence(Clue.PLACE, text)
