"""The one call that every guess goes through. The recipe answers it, or else the guess is taken and logged."""

import enum
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeVar

from .recipe import Key, Recipe

_Answer = TypeVar("_Answer")


class Doubt(enum.IntEnum):
    """How likely it is that a guess is wrong. Questions are ranked by this first."""

    FAINT = enum.auto()
    SOME = enum.auto()
    GRAVE = enum.auto()


class Ask(NamedTuple):
    """A doubt about a guess, put so that yes means the `other` answer. That may also be a mapping of options.

    Doubts with the same words are one question, in which {} stands for all that they are `about`. If
    `analytes` are named, the other answer bears on no others.
    """

    doubt: Doubt
    question: str
    other: Any
    about: str = ""
    cells: int = 0
    analytes: tuple[str, ...] = ()


class Decision(NamedTuple):
    """An answer that no one gave. It is a fact if the file itself says so, and otherwise an assumption."""

    file: str
    sheet: str
    key: Key
    answer: Any
    evidence: str
    is_fact: bool
    asks: tuple[Ask, ...]


@dataclass
class Decisions:
    """The answers that hold for one table, one file or all, and the log of what they left open."""

    answers: Recipe
    file: str = ""
    sheet: str = ""
    met: set[str] = field(default_factory=set)  # the names of samples in the answers that were found
    _log: dict[Key, Decision] = field(default_factory=dict)

    def decide(self, key: Key, default: _Answer, evidence: str, *asks: Ask | None, is_fact: bool = False) -> _Answer:
        stated: _Answer | None = self.answers.answer(key)
        if stated is not None:
            return stated
        self.record(key, default, evidence, *asks, is_fact=is_fact)
        return default

    def record(self, key: Key, answer: object, evidence: str, *asks: Ask | None, is_fact: bool = False) -> None:
        """Log an answer to what is known to be open."""
        doubts = tuple(filter(None, asks))
        self._log[key] = Decision(self.file, self.sheet, key, answer, evidence, is_fact and not doubts, doubts)

    @property
    def log(self) -> tuple[Decision, ...]:
        return tuple(self._log.values())


def options_for(key: Key, answer: Any) -> Mapping[str, Any]:
    """The reading options that give this answer."""
    if isinstance(answer, Mapping):
        return answer
    match key:
        case ("columns", name):
            return {"role": [f"{name}={answer}"]}
        case ("codes", scope, code):
            return {"flag": [f"{code}={answer} in {scope}"]}
        case ("samples", name):
            return {"keep" if answer == "keep" else "leave_out": [name]}
        case ("units", name):
            return {"unit": [f"{name}={answer}"]}
        case ("limits", _):
            return {"missing_limit": answer}
    return {key[0]: answer}
