"""Why a column was given its role."""

import enum
from typing import NamedTuple


class Clue(enum.Enum):
    STATED = enum.auto()  # by an option or the recipe
    NAME = enum.auto()  # its whole name or heading, or its place
    WORDS = enum.auto()  # only some words of its name
    CELLS = enum.auto()
    LAST_RESORT = enum.auto()  # its cells, for want of any other column


class Evidence(NamedTuple):
    clue: Clue
    text: str

    @property
    def is_from_cells(self) -> bool:
        return self.clue in (Clue.CELLS, Clue.LAST_RESORT)

    def going_with(self, whose: str) -> "Evidence":
        return self._replace(text=f"{self.text}; it goes with {whose}")


def by_cells(which: str) -> Evidence:
    return Evidence(Clue.CELLS, f"its cells, {which}")


def by_name(text: str) -> Evidence:
    return Evidence(Clue.NAME, text)
