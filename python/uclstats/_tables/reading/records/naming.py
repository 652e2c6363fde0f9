"""Answers about single samples, each of which goes by its name or else by its row."""

import re
from collections.abc import Mapping

import numpy as np

from ..decisions import Ask, Decisions, Doubt
from ..errors import quote
from ..recipe import SAMPLE_ANSWERS
from ..table import Codes, Column, Mask, label_key, matches

_NUMBERED = re.compile(r"(row|column) (\d{1,9})(?: of (.+))?")


class Roll:
    """The samples of a table: its rows, or a crosstab's columns.

    A name is looked for in each of the `columns` in turn, and means the rows of the first that has it.
    """

    def __init__(self, columns: list[Column], word: str, numbers: Codes, decisions: Decisions, where: str) -> None:
        """`where` names the table, if it is one of several."""
        self.columns, self._word, self._numbers, self._decisions, self._where = columns, word, numbers, decisions, where
        self._answers = np.full(len(numbers), -1, np.int8)
        self._keys: dict[Column, dict[str, list[int]]] = {}
        self.kept: list[Mask] = []  # the rows of each name that the user keeps
        self._state(decisions.answers.samples)

    def __len__(self) -> int:
        return len(self._numbers)

    @property
    def is_open(self) -> Mask:
        return self._answers < 0

    def has(self, answer: str) -> Mask:
        found: Mask = self._answers == SAMPLE_ANSWERS.index(answer)
        return found

    def _codes_by_key(self, column: Column) -> dict[str, list[int]]:
        if column not in self._keys:
            self._keys[column] = {}
            for code in np.flatnonzero(column.counts).tolist():
                self._keys[column].setdefault(label_key(column.texts[code]), []).append(code)
        return self._keys[column]

    def _column_with(self, key: str) -> Column | None:
        return next((column for column in self.columns if key in self._codes_by_key(column)), None)

    def _rows_of(self, key: str) -> Mask:
        if column := self._column_with(key):
            return np.isin(column.codes, self._codes_by_key(column)[key])
        if match := _NUMBERED.fullmatch(key):
            places = (None, label_key(self._decisions.file), label_key(self._decisions.sheet))
            return (self._numbers == int(match[2])) & (match[1] == self._word and match[3] in places)  # type: ignore[no-any-return]
        for column in self.columns if "*" in key else ():
            keys = self._codes_by_key(column)
            if found := [name for name in keys if name and matches(key, name)]:
                return np.isin(column.codes, [code for name in found for code in keys[name]])
        return np.zeros(len(self), bool)

    def _state(self, stated: Mapping[str, str]) -> None:
        """A name counts before a pattern, and a row's number before both."""
        for key in sorted(stated, key=lambda key: ("*" not in key, bool(_NUMBERED.fullmatch(key)))):
            self._answers[rows := self._rows_of(key)] = SAMPLE_ANSWERS.index(stated[key])
            if rows.any():
                self._decisions.met.add(key)
            if stated[key] == "keep":
                self.kept.append(rows)

    def guess(
        self, column: Column | None, rows: Mask, answer: str, evidence: str, doubt: tuple[Doubt, str] | None = None,
        among: Mask | None = None, is_fact: bool = False,
    ) -> Mask:  # fmt: skip
        """Answer for those of these rows that are still open, and `among` the samples. Returns them."""
        rows = rows & self.is_open
        wanted = rows if among is None else rows & among
        for subject, about, own in self._subjects(column, rows, wanted) if wanted.any() else ():
            other = "leave_out" if answer == "keep" else "keep"
            ask = doubt and Ask(*doubt, other, about, len(own))
            self._decisions.record(("samples", subject), answer, evidence, ask, is_fact=is_fact)
            self._answers[own] = SAMPLE_ANSWERS.index(answer)
        return wanted

    def _subjects(self, column: Column | None, rows: Mask, wanted: Mask) -> list[tuple[str, str, Codes]]:
        """A name serves if it means none but these rows."""
        keys = column.renamed(label_key) if column else Column.constant("", len(self))
        is_shared = np.bincount(keys.codes, ~rows) > 0
        chosen = np.flatnonzero((np.bincount(keys.codes, wanted) > 0)[keys.codes] & rows)
        chosen = chosen[np.argsort(keys.codes[chosen], kind="stable")]
        found = []
        for own in np.split(chosen, np.flatnonzero(np.diff(keys.codes[chosen])) + 1):
            code, name = keys.codes[own[0]], column.text_at(own[0]) if column else ""
            if name and not is_shared[code] and self._column_with(keys.texts[code]) is column:
                found.append(
                    (name, f"{quote(name, 40)} ({self._place(own[0])})" if len(own) == 1 else quote(name, 40), own)
                )
            else:
                found += [
                    (self._place(row), self._place(row) + f" ({quote(name, 40)})" * bool(name), np.array([row]))
                    for row in own[wanted[own]]
                ]
        return sorted(found, key=lambda item: item[2][0])

    def _place(self, row: "int | np.integer") -> str:
        return f"{self._word} {self._numbers[row]}" + f" of {self._where}" * bool(self._where)
