"""One format, and the questions that it answers about columns and cells."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeVar

from .keys import code_key, name_key
from .vocabulary import Sense

_Meaning = TypeVar("_Meaning")
# Tried in turn, so that "Not detected" and "J-R" are found before they would be cut.
_SEPARATORS = tuple(map(re.compile, (r"[,;|~]+", r"[()\[\]]+", r"\s+", r"/", r"[*+^#-]+|(?<=\w)\?")))
_NUMBERED = re.compile(r"([A-Za-z]{2,5})[ _-]?\d{1,2}")  # the second blank of a batch is MB2
_SHORT_WORD = re.compile(r"[A-Za-z][a-z]{1,3}")  # in a remark, "ug" and "used" are not U with letters joined to it
_LONGEST_CELL = 200
_MOST_JOINED = 4
# Nearly any word can be cut into codes, so only the first of joined codes may censor, and none may reject.
_REMARKS = frozenset([Sense.HARMLESS, Sense.DETECT, Sense.SUSPECT, Sense.OVER_RANGE])
_LEADERS = _REMARKS | {Sense.ABOVE} | {sense for sense in Sense if sense.is_nondetect}


class LimitColumns(NamedTuple):
    """Names of a column of limits, and of the columns that give its unit and its type."""

    value: tuple[str, ...]
    unit: tuple[str, ...]
    type: tuple[str, ...]
    kind: Sense | None  # None where the column of types says it


class WideColumns(NamedTuple):
    """Patterns for the whole names of paired columns. Their group `key` is what a pair shares."""

    value: str
    qualifier: str


class Legend(NamedTuple):
    """A pattern for a line of comment that explains a `key`, with the groups `name` and `unit`."""

    line: str


class Companion(NamedTuple):
    """A second table that describes the samples, joined on `key`."""

    name: str
    key: tuple[str, ...]
    signature: tuple[str, ...]


class Flags(NamedTuple):
    """What the codes in one cell say, and those of them that are not known."""

    senses: frozenset[Sense]
    unknown: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Format:
    """A format's columns and codes. Names are as its file writes them; compare them by `name_key`."""

    key: str
    name: str
    sources: tuple[str, ...]
    unconfirmed: tuple[str, ...]
    signature: tuple[str, ...]
    requires: tuple[str, ...]
    columns: Mapping[str, tuple[str, ...]]
    limits: tuple[LimitColumns, ...]
    harmless: tuple[str, ...]
    joined: tuple[str, ...]
    codes: Mapping[str, Mapping[str, Sense]]
    patterns: Mapping[str, tuple[tuple[str, Sense], ...]]
    labels: Mapping[str, Mapping[str, str]]
    label_patterns: Mapping[str, tuple[tuple[str, str], ...]]
    wide: WideColumns | None
    legend: Legend | None
    companion: Companion | None

    def names(self, role: str) -> tuple[str, ...]:
        """The names of the columns that play a role, the preferred first."""
        return self.columns.get(role, ())

    def is_harmless(self, column: str) -> bool:
        """Whether the format has this column, and it cannot change a number."""
        key = name_key(column)
        return key not in self._role_keys and (key in self._harmless_keys or key.startswith(self._harmless_starts))

    def knows(self, column: str) -> bool:
        """Whether the format has this column, with a role or without."""
        return name_key(column) in self._role_keys or self.is_harmless(column)

    def sense(self, role: str, cell: str) -> Sense | None:
        """What a whole cell says in a column of this role; None if it is empty or not known."""
        found = self.codes.get(role, {}).get(code_key(role, cell)) or _first_match(self.patterns.get(role, ()), cell)
        if found is None and role == "sample_type" and (numbered := _NUMBERED.fullmatch(cell)):
            return self.codes.get(role, {}).get(code_key(role, numbered[1]))
        if found is None and role == "result_type":  # laboratories put kinds of sample there too
            return self.sense("sample_type", cell)
        return found

    def label(self, role: str, cell: str) -> str | None:
        """The plain name of a fraction, medium, basis or unit: "" if the code says nothing, None if not known."""
        found = self.labels.get(role, {}).get(code_key(role, cell))
        return _first_match(self.label_patterns.get(role, ()), cell) if found is None else found

    def flags(self, cell: str, role: str = "qualifier", is_part: bool = False) -> Flags:
        """Read a cell that may hold several codes, such as ``J, B``, ``<~Q``, ``U*`` or ``UF1``."""
        found = list(self._codes_in(cell, role, 0, is_part)) if len(cell) <= _LONGEST_CELL else [cell]
        senses = frozenset(item for item in found if isinstance(item, Sense))
        return Flags(senses, tuple(item for item in found if isinstance(item, str)))

    def _codes_in(self, text: str, role: str, depth: int, is_part: bool) -> Iterator[Sense | str]:
        """The sense of each code in the text, or the code itself where it has none."""
        if not text.strip(" ."):
            return
        if is_part and _SHORT_WORD.fullmatch(text) and code_key(role, text) not in self.codes.get(role, {}):
            yield text
        elif found := self.sense(role, text) or self.sense(role, text.replace(".", "")):
            yield found
        elif depth < len(_SEPARATORS):
            for part in _SEPARATORS[depth].split(text):
                yield from self._codes_in(part.strip(), role, depth + 1, is_part or part != text)
        else:
            codes = self.codes[role] if role in self.joined else {}
            joined = _split(code_key(role, text), codes, _LEADERS, _MOST_JOINED)
            yield from joined if joined else (text,)

    @cached_property
    def _harmless_keys(self) -> frozenset[str]:
        return frozenset(map(name_key, self.harmless))

    @cached_property
    def _harmless_starts(self) -> tuple[str, ...]:
        return tuple(name_key(name) for name in self.harmless if name.endswith("*"))

    @cached_property
    def _role_keys(self) -> frozenset[str]:
        limits = [names for limit in self.limits for names in (limit.value, limit.unit, limit.type)]
        return frozenset(name_key(name) for names in (*self.columns.values(), *limits) for name in names)


def _first_match(patterns: Iterable[tuple[str, _Meaning]], cell: str) -> _Meaning | None:
    text = cell[:_LONGEST_CELL].strip()
    return next((meaning for pattern, meaning in patterns if re.search(pattern, text, re.IGNORECASE)), None)


def _split(text: str, codes: Mapping[str, Sense], allowed: frozenset[Sense], most: int) -> list[Sense]:
    """The senses of codes written without a gap, the longest first; none unless all of the text is codes."""
    for end in range(len(text) if most else 0, 0, -1):
        if (first := codes.get(text[:end])) and first in allowed:
            rest = _split(text[end:], codes, _REMARKS, most - 1)
            if rest or end == len(text):
                return [first, *rest]
    return []
