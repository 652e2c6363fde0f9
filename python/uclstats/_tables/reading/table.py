"""A table whose columns hold each distinct cell once, so that each is interpreted once."""

import fnmatch
import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from itertools import count, filterfalse
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import DTypeLike, NDArray

from ..._input.cells import PLAIN_CHARACTERS
from .conditions import parse_rows
from .errors import InputError

MAX_COLUMNS = 16_384
MAX_CELLS = 400_000_000

# A float is a number that a workbook or frame stores as one: no decimal mark applies to it.
Raw = str | float
Row = tuple[int, list[Any]]  # the row's number in the file, and its Raw cells
Codes = NDArray[np.signedinteger[Any]]  # as narrow as one byte in the columns of a large file
Mask = NDArray[np.bool_]


def text_of(cell: Raw) -> str:
    """A cell as text, with single spaces and nothing invisible."""
    if not isinstance(cell, str):
        return repr(cell).removesuffix(".0")
    return " ".join((cell if cell.isascii() else cell.translate(PLAIN_CHARACTERS)).split())


@lru_cache(maxsize=1 << 13)
def label_key(text: str) -> str:
    """What two spellings of one name share: all but letter case and a final full stop. Yet Co is not CO."""
    return text if text in ("CO", "NO", "HF") else unicodedata.normalize("NFC", text.casefold().removesuffix("."))


def matches(pattern: str, name: str) -> bool:
    """Whether a name fits a pattern, in which * stands for any text and nothing else is special."""
    return fnmatch.fnmatchcase(label_key(name), re.sub(r"([\[?])", r"[\1]", label_key(pattern)))


@dataclass(frozen=True, eq=False)
class Column:
    """Row i holds ``distinct[codes[i]]``. `position` counts from 0, and is -1 for a column not in the file."""

    name: str
    position: int
    codes: Codes
    distinct: Sequence[Raw]

    @classmethod
    def constant(cls, text: str, length: int) -> "Column":
        return cls("", -1, np.broadcast_to(np.intp(0), length), [text])

    @classmethod
    def of(cls, name: str, position: int, cells: Sequence[Raw]) -> "Column":
        builder = ColumnBuilder()
        builder.extend(cells)
        return builder.finish(name, position)

    @cached_property
    def texts(self) -> list[str]:
        """The distinct cells as text."""
        try:
            joined = "|".join(self.distinct)  # type: ignore[arg-type]
        except TypeError:
            return [text_of(cell) for cell in self.distinct]
        is_tidy = (
            joined.isascii() and joined.isprintable() and not any(gap in f"|{joined}|" for gap in ("  ", " |", "| "))
        )
        return list(self.distinct) if is_tidy else [text_of(cell) for cell in self.distinct]  # type: ignore[arg-type]

    @property
    def label(self) -> str:
        return self.name or (f"column {self.position + 1}" if self.position >= 0 else "a row of the heading")

    def map(self, function: Callable[[str], Any], dtype: DTypeLike = bool) -> NDArray[Any]:
        """A function of each row's text."""
        return np.array(list(map(function, self.texts)), dtype=dtype).take(self.codes)

    @cached_property
    def counts(self) -> Codes:
        """How many rows hold each distinct cell."""
        return np.bincount(self.codes, minlength=len(self.distinct))

    def take(self, rows: Codes | slice) -> "Column":
        """The cells of these rows, which may repeat."""
        return self._of_texts(self.codes[rows], self.distinct, self.texts)

    def part(self, rows: "Codes | Mask") -> "Column":
        """The cells of these rows, without the distinct ones that they lack."""
        present, codes = np.unique(self.codes[rows], return_inverse=True)
        return Column(self.name, self.position, codes, [self.distinct[code] for code in present.tolist()])

    def _of_texts(self, codes: Codes, distinct: Sequence[Raw], texts: list[str]) -> "Column":
        column = Column(self.name, self.position, codes, distinct)
        vars(column)["texts"] = texts
        return column

    def renamed(self, function: Callable[[str], str]) -> "Column":
        """A function of each row's text, as a column in which equal texts have equal codes."""
        texts = list(map(function, self.texts))
        distinct = list(dict.fromkeys(texts))
        codes = self.codes.astype(np.intp)
        if len(distinct) < len(texts):
            code_of = dict(zip(distinct, range(len(distinct)), strict=True))
            codes = np.fromiter(map(code_of.__getitem__, texts), np.intp, len(texts))[codes]
        if distinct == self.texts:
            return self._of_texts(codes, distinct, distinct)
        return Column(self.name, self.position, codes, distinct)

    def texts_at(self, rows: Codes | slice) -> NDArray[np.object_]:
        return self._text_array[self.codes[rows]]

    @cached_property
    def _text_array(self) -> NDArray[np.object_]:
        return np.array(self.texts, object)

    def text_at(self, index: "int | np.integer[Any]") -> str:
        return text_of(self.distinct[self.codes[index]])


class ColumnBuilder:
    """Collects a column a batch of cells at a time."""

    def __init__(self) -> None:
        self._code_of: dict[Raw, int] = {}
        self._batches: list[Codes] = [np.empty(0, np.int8)]

    def extend(self, cells: Sequence[Raw]) -> None:
        self._batches.append(self._coded(cells))

    def extend_coded(self, codes: Codes, distinct: Sequence[Raw]) -> None:
        """Add cells that are given as a column gives them."""
        self._batches.append(self._coded(distinct).take(codes))

    def _coded(self, cells: Sequence[Raw]) -> Codes:
        code_of = self._code_of
        new = dict.fromkeys(filterfalse(code_of.__contains__, cells))
        code_of.update(zip(new, count(len(code_of))))
        return np.fromiter(map(code_of.__getitem__, cells), np.min_scalar_type(-len(code_of) - 1), len(cells))

    def finish(self, name: str, position: int) -> Column:
        return Column(name, position, np.concatenate(self._batches), list(self._code_of))


@dataclass(frozen=True, eq=False)
class Table:
    """The rows below a header. `heading` holds the rows above them as the file has them, titles included."""

    names: list[str]
    columns: list[Column]
    row_numbers: Codes
    units: dict[int, str] = field(default_factory=dict)  # from a row of units below the header
    separator: str | None = None
    heading: list[Row] = field(default_factory=list)
    undescribed: Mask | None = None  # the rows that a joined table of samples has no line for
    header_rows: frozenset[int] = frozenset()  # the rows of the heading that gave names or units
    aside: list[Row] = field(default_factory=list)  # comments, footnotes and other rows that were not read
    origins: dict[int, int] = field(default_factory=dict)  # the position in the file of each column that was moved
    formatted: Sequence[tuple[int, int]] = ()  # the row and position of numbers that a conditional format may mark

    def __len__(self) -> int:
        return len(self.row_numbers)

    def row_at(self, index: "int | np.integer[Any]") -> Row:
        return int(self.row_numbers[index]), [column.distinct[column.codes[index]] for column in self.columns]

    def part(self, rows: Codes) -> "Table":
        """These rows alone."""
        return replace(self, columns=[column.part(rows) for column in self.columns], row_numbers=self.row_numbers[rows])

    def within(self, rows: str | None) -> "Table":
        """The table with all but this range of rows set aside."""
        if rows is None:
            return self
        block = parse_rows(rows)
        is_kept = (self.row_numbers >= block.start) & (self.row_numbers < block.stop)
        if not is_kept.any():
            raise InputError(f"--rows {rows} holds none of the table's rows", option="rows")
        return replace(self.part(np.flatnonzero(is_kept)), aside=list(map(self.row_at, np.flatnonzero(~is_kept))))


def stack(columns: Sequence[Column]) -> Column:
    """Columns put end to end."""
    if len(columns) == 1:
        return columns[0]
    builder = ColumnBuilder()
    for column in columns:
        builder.extend_coded(column.codes, column.distinct)
    return builder.finish(next((column.name for column in columns if column.name), ""), -1)


def combine(codes: Iterable[NDArray[Any]], length: int) -> tuple[Codes, Codes]:
    """Number the distinct combinations of several codes. Gives each row's number, and one row for each number."""
    combined, size = np.zeros(length, np.intp), 1
    for part in codes:
        if length and (span := int(part.max()) + 1) > 1:
            if size * span >= 1 << 62:
                combined, size = pd.factorize(combined)[0], length
            combined *= span
            combined += part
            size *= span
    if size > 1:
        combined = pd.factorize(combined)[0]
    examples = np.empty(combined.max(initial=-1) + 1, np.intp)
    examples[combined] = np.arange(length)
    return combined, examples
