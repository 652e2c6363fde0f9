"""Which decimal mark a table uses."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from ...._input.cells import CellKind, parse_cell
from ..decisions import Ask, Decisions, Doubt
from ..errors import InputError, quote
from ..profile.numbers import split_cell_unit
from ..recipe import Recipe
from ..table import Column, Table

BOTH = "both"
_OVERWHELMING = 20
_POINT_ONLY = re.compile(r"0?\.[0-9]{1,20}|[0-9]{1,20}\.(?:[0-9]{1,2}|[0-9]{4,20})")


class _Example(NamedTuple):
    column: Column
    code: int

    @property
    def text(self) -> str:
        return self.column.texts[self.code]

    def describe(self, table: Table) -> str:
        row = table.row_numbers[np.argmax(self.column.codes == self.code)]
        return f"{quote(self.text)} (row {row}, {quote(self.column.label)})"


class DecimalMarks:
    """The evidence in these columns: for each mark, the cells that fit it alone; and those that fit either."""

    def __init__(self, table: Table, columns: Iterable[Column], stated: str | None) -> None:
        self._table, self._examples, self._counts = table, dict[str, _Example](), Counter[str]()
        self._columns = list(dict.fromkeys(columns))
        has_comma = any(isinstance(cell, str) and "," in cell for column in self._columns for cell in column.distinct)
        # Semicolons are what spreadsheets write where 1.234 means a thousand and more.
        if has_comma or stated == "," or (not stated and table.separator == ";"):
            for evidence, example in _evidence(self._columns):
                self._examples.setdefault(evidence, example)
                self._counts[evidence] += int(example.column.counts[example.code])

    @property
    def shown(self) -> str | None:
        """The mark that most cells need, if any needs one."""
        return max((mark for mark in ".," if mark in self._examples), key=self._counts.__getitem__, default=None)

    def decide(self, decisions: Decisions, elsewhere: Iterable["DecimalMarks"], notes: list[str]) -> str:
        """`elsewhere` are the other sheets of the file."""
        decimal = decisions.answers.options.decimal or self._guess(decisions, elsewhere)
        if decimal == BOTH:
            notes.append("Both points and commas are read as decimal marks (see --decimal).")
            return decimal
        if decimal == ",":
            notes.append("The decimal mark is a comma.")
        if grouped := self._examples.get("either," if decimal == "." else "either."):
            notes.append(
                f"The mark in cells such as {grouped.describe(self._table)} separates thousands (see --decimal)."
            )
        return decimal

    def _guess(self, decisions: Decisions, elsewhere: Iterable["DecimalMarks"]) -> str:
        other, table = {".": ",", ",": "."}, self._table
        if mark := self.shown:
            odd = self._examples.get(other[mark])
            if not odd or self._counts[mark] >= _OVERWHELMING * self._counts[other[mark]]:
                return decisions.decide(("decimal",), mark, "the cells need it", is_fact=not odd)
            ask = None
            if unclear := self._examples.get(f"either{other[mark]}"):
                question = (
                    f"Does {unclear.describe(table)} have a mark of thousands? Both marks were read as decimal marks."
                )
                ask = Ask(Doubt.GRAVE, question, mark)
            return decisions.decide(("decimal",), BOTH, "many cells need each", ask)
        doubtful = self._examples.get("either,") or (self._examples.get("either.") if table.separator == ";" else None)
        if not doubtful:
            return "."
        if mark := next(filter(None, (marks.shown for marks in elsewhere)), None):
            return decisions.decide(("decimal",), mark, "the file's other sheets")
        mark = "," if table.separator == ";" else "."
        readings = ("a decimal mark", "a mark of thousands")
        taken, untaken = readings if mark in doubtful.text else readings[::-1]
        question = f"Does {doubtful.describe(table)} have {untaken}? It was read as having {taken}."
        return decisions.decide(("decimal",), mark, "it is the usual one", Ask(Doubt.GRAVE, question, other[mark]))

    def only_mark(self) -> str:
        """For a table about which nothing can be asked."""
        decisions = Decisions(Recipe())
        mark = self.decide(decisions, (), [])
        if mark == BOTH or any(decision.asks for decision in decisions.log):
            cell = next(iter(self._examples.values())).describe(self._table)
            raise InputError(f"the mark in {cell} may be a decimal mark or separate thousands", "see --decimal")
        return mark


def _evidence(columns: list[Column]) -> Iterator[tuple[str, _Example]]:
    """For each cell whose reading depends on the mark: the one mark that fits it, or "either" and the mark it has."""
    for column in columns:
        for code, cell in enumerate(column.distinct):
            if isinstance(cell, str) and _POINT_ONLY.fullmatch(cell):
                yield ".", _Example(column, code)
            elif isinstance(cell, str) and ("." in cell or "," in cell):
                text = split_cell_unit(cell)[0]
                point, comma = parse_cell(text), parse_cell(text, ",")
                if (point.kind is CellKind.TEXT) != (comma.kind is CellKind.TEXT):
                    yield "," if point.kind is CellKind.TEXT else ".", _Example(column, code)
                elif abs(point.value - comma.value) > 0:
                    yield "either," if "," in text else "either.", _Example(column, code)
