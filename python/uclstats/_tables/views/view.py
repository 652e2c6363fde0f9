"""What the terminal, the workbook and the report ask of a table's result."""

from __future__ import annotations

import abc
import json
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import pandas as pd

from ..._base.frozen import plain
from ..._base.wording import Kind, Note, counted
from ..._views.charts import LARGEST_PLOTTED, Chart, distribution
from ..._views.section import Lines, Section, Sheet
from ..results.group_keys import STANDARD_KEYS, extra_keys, group_title, key_of
from .listing import Listing

if TYPE_CHECKING:
    from ..results.table import _Table

_FEWEST_DETECTS_FOR_A_SHAPE = 3
QUESTIONS_TITLE = "Questions about the reading"
HOW_TO_ANSWER = (
    "Each was taken to be no. To answer yes, add the option shown. To answer no, use the recipe that "
    "`uclstats inspect -o` writes."
)
MOST_RECIPE_CHARACTERS_IN_A_ROW = 4000


class TableView(abc.ABC):
    """Groups are given by their position."""

    title: str
    limit_name: str

    def __init__(self, result: _Table[Any]) -> None:
        self.result = result

    @abc.abstractmethod
    def overview(self) -> Section:
        """A line for each group."""

    @abc.abstractmethod
    def listings(self) -> list[Listing]:
        """The tables that are filed, and then the appendices."""

    @abc.abstractmethod
    def frame(self) -> pd.DataFrame:
        """The columns of the CSV output."""

    @abc.abstractmethod
    def worksheets(self) -> dict[str, pd.DataFrame]:
        """The sheets that lead the workbook."""

    @abc.abstractmethod
    def sheet(self, index: int) -> Sheet: ...

    @abc.abstractmethod
    def warnings(self, index: int) -> tuple[str, ...]: ...

    @abc.abstractmethod
    def limit(self, index: int) -> float | None:
        """The group's recommended limit."""

    @abc.abstractmethod
    def charts(self, index: int) -> list[Chart]:
        """Those of a group that `can_draw`."""

    def verdict(self, index: int) -> str:
        """Against its screening level; empty without one."""
        return ""

    def screening(self) -> Section | None:
        """What the terminal shows of the screening."""
        return None

    def remarks(self, index: int) -> list[str]:
        """What the terminal says of a group below the overview."""
        return []

    def cautions(self, index: int) -> list[Note]:
        """The group's warnings that bear on its limit, with the questions about the reading in full."""
        questions = self.result.questions
        title = group_title(self.result.groups[index]) if questions else ""
        notes = [note for note in map(Note.of, self.warnings(index)) if note.brief and note.kind is not Kind.QUESTION]
        return notes + [
            Note(f"Open question {line}", "question", Kind.QUESTION)
            for line, question in zip(self.questions(), questions, strict=True)
            if title in question.groups
        ]

    def can_draw(self, index: int) -> bool:
        values = self.result.groups[index].values
        return bool(len(values) and abs(values).max() <= LARGEST_PLOTTED)

    def distribution_charts(self, index: int) -> list[Chart]:
        group = self.result.groups[index]
        detects = group.values[~group.nondetect]
        has_shape = len(detects) >= _FEWEST_DETECTS_FOR_A_SHAPE and detects.min() < detects.max()
        return distribution(group.values, group.nondetect) if has_shape else []

    def account(self) -> str:
        result = self.result
        reasons = "; ".join(f"{reason}: {count:,}" for reason, count in result.excluded.items())
        left_out = f"{result.records - result.used:,} left out ({reasons})" if reasons else "none left out"
        records, groups = counted(result.records, "record"), counted(len(result.groups), "group")
        not_read = f" Not read: {counted(result.not_read, 'other number')}." * bool(result.not_read)
        return f"{records} in {groups}: {result.used:,} used, {left_out}.{not_read}"

    def questions(self) -> list[str]:
        return [f"{number}. {question.text}" for number, question in enumerate(self.result.questions, 1)]

    def provenance(self, with_recipe: bool = False) -> Lines:
        result = self.result

        def show(value: object) -> str:
            if isinstance(value, dict):
                return ", ".join(show(item) for key, item in value.items() if item and key != "content")
            return ", ".join(map(str, value)) if isinstance(value, list) else str(value)

        chosen = {name: value for name, value in plain(result.options).items() if value is not False}
        options = {name: show(value) or "as given" for name, value in chosen.items() if value not in (None, [])}
        lines = [
            ("Input", result.name),
            ("SHA-256", result.sha256),
            ("Version", f"uclstats {result.version}"),
            ("Options", "; ".join(f"{name} = {text}" for name, text in options.items())),
        ]
        if with_recipe and chosen.get("recipe"):
            lines.append(("Recipe", json.dumps(chosen["recipe"]["content"], ensure_ascii=False)))
        return lines

    def keyed_frame(self, columns: dict[str, Any], indices: Sequence[int] | None = None) -> pd.DataFrame:
        """The groups' keys, then these columns. A key whose name is taken gets the prefix by_."""
        groups = self.result.groups if indices is None else [self.result.groups[index] for index in indices]
        keys: dict[str, Any] = {}
        for key in (*STANDARD_KEYS, *extra_keys(self.result.groups)):
            name = key
            while name in columns or name in keys:
                name = f"by_{name}"
            keys[name] = pd.Series([key_of(group, key) for group in groups], dtype=object)
        return pd.DataFrame(keys | columns)

    def rows_as_frame(self, rows: list[tuple[int, dict[str, Any]]]) -> pd.DataFrame:
        """Rows of findings beside their groups' keys, without the columns that are empty."""
        columns = {name: pd.Series([row[name] for _, row in rows], dtype=object) for name in rows[0][1]}
        frame = self.keyed_frame(columns, [index for index, _ in rows]).rename(
            columns={key: key.capitalize() for key in STANDARD_KEYS}
        )
        return frame.loc[:, (frame != "").any()]

    def question_column(self) -> dict[str, Any]:
        """For each group, the numbers and first sentences of the questions that touch it."""
        texts: dict[str, list[str]] = {}
        for line, question in zip(self.questions(), self.result.questions, strict=True):
            for title in question.groups:
                texts.setdefault(title, []).append(line.partition("? ")[0] + "?")
        cells = [" | ".join(texts.get(group_title(group), ())) or None for group in self.result.groups]
        return {"questions": pd.Series(cells, dtype=object)}

    def provenance_columns(self) -> dict[str, Any]:
        result = self.result
        chosen = {name: value for name, value in plain(result.options).items() if value not in (None, [])}
        if len(json.dumps(chosen.get("recipe"))) > MOST_RECIPE_CHARACTERS_IN_A_ROW:
            chosen["recipe"] = chosen["recipe"] | {"content": None}
        values = {"version": result.version, "options": json.dumps(chosen), "input_sha256": result.sha256}
        return {name: pd.Series([value] * len(result.groups), dtype=object) for name, value in values.items()}
