"""The xlsx output: numbers as numbers, and text as text, never as a formula or a link."""

import io
import math
import textwrap
from collections.abc import Mapping
from typing import Any

import pandas as pd
import xlsxwriter

from .view import HOW_TO_ANSWER, TableView

MOST_ROWS = 1_048_575  # below the headings
MOST_COLUMNS = 16_384
MOST_CHARACTERS = 32_767  # in a cell, counted as UTF-16 has them
_WIDEST_COLUMN = 60
_WIDEST_LABEL = 30
_WIDEST_NOTE = 150
_LINE_HEIGHT = 15
# These are for people: their text wraps, their numbers show four digits, and they print one page wide.
_PRESENTED = ("EPC", "Background", "Totals", "Outliers", "Questions")
_PROSE = ("Rationale", "Notes", "Question", "Groups")
_MOST_GROUPS = 12


def as_workbook(view: TableView) -> bytes:
    result, sheets = view.result, view.worksheets()
    if result.questions:  # programs count on the places of the first two sheets, so this one only opens first
        leading = list(sheets.items())
        sheets = dict([*leading[:2], ("Questions", _questions(view)), *leading[2:]])
    excluded = result.excluded_records
    for part, start in enumerate(range(0, max(1, len(excluded)), MOST_ROWS)):
        sheets[f"Excluded {part + 1}" if part else "Excluded"] = excluded.iloc[start : start + MOST_ROWS]
    about = [
        *view.provenance(with_recipe=True),
        ("Records", view.account()),
        *(("Reading", note) for note in result.notes),
    ]
    step = MOST_CHARACTERS // 2
    about = [
        (f"{label}, continued" if start else label, text[start : start + step])
        for label, text in about
        for start in range(0, len(text) or 1, step)
    ]
    return frames_as_workbook(sheets | {"About": pd.DataFrame(about, columns=["item", "text"])})


def _questions(view: TableView) -> pd.DataFrame:
    rows = [
        (line, "; ".join(question.groups[:_MOST_GROUPS]) + "; ..." * (len(question.groups) > _MOST_GROUPS))
        for line, question in zip(view.questions(), view.result.questions, strict=True)
    ]
    return pd.DataFrame([*rows, (HOW_TO_ANSWER, "")], columns=["Question", "Groups"])


def frames_as_workbook(sheets: Mapping[str, pd.DataFrame], is_plain: bool = False) -> bytes:
    """A plain workbook, for other programs to read, has no filters or frozen panes."""
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as workbook:
        styles = _Styles(workbook)
        for name, frame in sheets.items():
            sheet = workbook.add_worksheet(name)
            _fill(sheet, frame, styles, name in _PRESENTED, _WIDEST_NOTE if name == "About" else _WIDEST_COLUMN)
            if name == "Questions":
                sheet.activate()
            elif not is_plain:
                sheet.freeze_panes(1, _key_count(frame) if name in _PRESENTED else 1)
                sheet.autofilter(0, 0, len(frame), len(frame.columns) - 1)
    return buffer.getvalue()


def _key_count(frame: pd.DataFrame) -> int:
    return list(frame.columns).index("Analyte") + 1


class _Styles(dict[tuple[tuple[str, Any], ...], Any]):
    def __init__(self, workbook: Any) -> None:
        self._workbook = workbook

    def of(self, **properties: Any) -> Any:
        key = tuple(properties.items())
        if key not in self:
            self[key] = self._workbook.add_format(properties)
        return self[key]


def _number_format(value: float) -> str:
    """Shows four significant digits, and no more decimals than they need. The cell keeps every digit."""
    if value and not 1e-6 <= abs(value) < 1e9:
        return "0.000E+00"
    decimals = len(f"{value:.{max(0, 3 - math.floor(math.log10(abs(value) or 1)))}f}".partition(".")[2].rstrip("0"))
    return f"0.{'0' * decimals}" if decimals else "0"


def _fill(sheet: Any, frame: pd.DataFrame, styles: _Styles, is_presented: bool, widest_prose: int) -> None:
    lines = [1] * len(frame)
    n_shown = len(frame.columns) - frame.attrs.get("n_folded", 0)
    for column, (heading, cells) in enumerate(frame.items()):
        widest = _WIDEST_LABEL if is_presented and heading not in _PROSE else widest_prose
        look: dict[str, Any] = {"valign": "top", "text_wrap": True, "bottom": 7, "bold": heading == "EPC"}
        text_style = styles.of(**look, align="left", indent=1) if is_presented else None
        is_numeric = is_presented and any(isinstance(cell, int | float) for cell in cells)
        place = {"align": "right" if is_numeric else "left", "indent": 2 if is_numeric else 1} if is_presented else {}
        _write_text(sheet, 0, column, str(heading), styles.of(bold=True, bottom=1, **place))
        width = max(10 + 2 * is_presented, len(str(heading)) + 4)
        for row, cell in enumerate(cells.astype(object).where(cells.notna(), "").tolist(), start=1):
            if isinstance(cell, bool):
                sheet.write_boolean(row, column, cell)
            elif not isinstance(cell, str):
                sheet.write_number(
                    row,
                    column,
                    cell,
                    styles.of(**look, align="right", indent=2, num_format=_number_format(cell))
                    if is_presented
                    else None,
                )
            elif cell or is_presented:
                _write_text(sheet, row, column, cell, text_style)
                width = max(width, len(cell) + 1 + 2 * is_presented)
                if is_presented and column < n_shown and len(cell) > widest - 2:
                    lines[row - 1] = max(lines[row - 1], len(textwrap.wrap(cell, widest - 2)))
        sheet.set_column(
            column, column, min(width, widest), None, {"level": 1, "hidden": True} if column >= n_shown else {}
        )
    if is_presented:
        for row, count in enumerate(lines, start=1):
            sheet.set_row(row, count * _LINE_HEIGHT + 1)
        sheet.set_landscape()
        sheet.set_margins(0.4, 0.4, 0.5, 0.5)
        sheet.fit_to_pages(1, 0)
        sheet.repeat_rows(0)


def _write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    if len(text) > MOST_CHARACTERS // 2 and len(units := text.encode("utf-16-le", "replace")) > 2 * MOST_CHARACTERS:
        mark = f" [cut: a cell cannot hold all {len(text):,} characters]"
        text = units[: 2 * (MOST_CHARACTERS - len(mark))].decode("utf-16-le", "ignore") + mark
    if not text:
        sheet.write_blank(row, column, None, style)
    elif text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter takes text of this form for its own rich-text markup, and would not escape it.
        sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:], *filter(None, [style]))
    else:
        sheet.write_string(row, column, text, style)
