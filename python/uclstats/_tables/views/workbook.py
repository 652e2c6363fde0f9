"""The xlsx output: the filed tables for print, and plain sheets for checking them."""

import io
import textwrap
from collections.abc import Mapping
from typing import Any

import pandas as pd
import xlsxwriter

from ..._base.progress import report
from ..results.group_keys import STANDARD_KEYS, extra_keys, key_of
from . import data
from .cells import MOST_CHARACTERS, Styles, number_format, write_text
from .filed_sheet import FiledSheet
from .layout import FONT
from .title import title_block
from .view import HOW_TO_ANSWER, TableView

MOST_ROWS = 1_048_575  # below the headings
MOST_COLUMNS = 16_384
_WIDEST_COLUMN = 60
_WIDEST_LABEL = 30
_WIDEST_NOTE = 150
_LINE_HEIGHT = 14
# These are for people: their text wraps, and their numbers show four digits.
_PRESENTED = ("EPC", "Background", "Totals", "Outliers", "Questions")
_PROSE = ("Rationale", "Notes", "Question", "Groups")
_MOST_GROUPS = 12
_ON_REQUEST = "&CThis sheet is an appendix. To print it, choose Ignore Print Area, or clear its print area."


def as_workbook(view: TableView) -> bytes:
    result, own = view.result, list(view.worksheets().items())
    used, links = _data_sheets(view)
    left_out = [data.left_out_row(entry) for side in result._data for entry in side.left_out()]
    leading = dict(own[:2]) | ({"Questions": _questions(view)} if result.questions else {})
    others = dict(own[2:]) | used | {"Left out": _frame(left_out), "Excluded": result.excluded_records}
    buffer = io.BytesIO()
    with _workbook(buffer) as workbook:
        styles = Styles(workbook)
        # Programs count on the places of the first sheets, so what people want first only opens first.
        _add_appendices(workbook, styles, leading)
        filed = [listing for listing in view.listings() if listing.sheet]
        for listing in filed:
            FiledSheet(workbook.add_worksheet(listing.sheet), styles, listing).fill(title_block(result), links)
        _add_appendices(workbook, styles, others | {"About": _about(view)})
        workbook.get_worksheet_by_name("Questions" if result.questions else filed[0].sheet).activate()
    return buffer.getvalue()


def plain_workbook(name: str, frame: pd.DataFrame) -> bytes:
    """For other programs to read: it has no filter and no frozen pane."""
    buffer = io.BytesIO()
    with _workbook(buffer) as workbook:
        _fill(workbook.add_worksheet(name), frame, Styles(workbook), False, _WIDEST_COLUMN)
    return buffer.getvalue()


def _workbook(buffer: io.BytesIO) -> Any:
    """Widths are counted in the default font, so it is one that every system has, or has the measures of."""
    return xlsxwriter.Workbook(
        buffer, {"in_memory": True, "default_format_properties": {"font_name": FONT, "font_size": 10}}
    )


def _add_appendices(workbook: Any, styles: Styles, sheets: Mapping[str, pd.DataFrame]) -> None:
    for name, whole in sheets.items():
        for part, start in enumerate(range(0, len(whole) or len(whole.columns[:1]), MOST_ROWS)):
            sheet, frame = workbook.add_worksheet(_part_name(name, part)), whole.iloc[start : start + MOST_ROWS]
            _fill(sheet, frame, styles, name in _PRESENTED, _WIDEST_NOTE if name == "About" else _WIDEST_COLUMN)
            if name != "Questions":
                sheet.freeze_panes(1, list(frame.columns).index("Analyte") + 1 if name in _PRESENTED else 1)
                sheet.autofilter(0, 0, len(frame), len(frame.columns) - 1)
            sheet.set_landscape()
            sheet.repeat_rows(0)
            sheet.set_header(_ON_REQUEST)
            sheet.set_footer("&L&A&RPage &P of &N")
            sheet.print_area(0, len(frame.columns) + 1, 0, len(frame.columns) + 1)  # an empty cell


def _part_name(name: str, part: int) -> str:
    return f"{name} {part + 1}" if part else name


def _frame(rows: list[data.Row]) -> pd.DataFrame:
    return pd.DataFrame({name: [row[name] for row in rows] for name in data.filled_headings(rows)}, dtype=object)


def _data_sheets(view: TableView) -> tuple[dict[str, pd.DataFrame], dict[int, tuple[str, str]]]:
    """The values of the site and of its background, and their parts. Also where each of the site's groups begins."""
    sheets: dict[str, list[data.Row]] = {"Data": [], "Background data": [], "Parts": []}
    links, named = {}, {key: key.capitalize() for key in STANDARD_KEYS}
    asked = extra_keys(sample for side in view.result._data for sample in side.samples)
    headings = {key: f"by_{key}" if key in named.values() else key for key in asked} | named
    for side, name, prefix in zip(view.result._data, ("Data", "Background data"), ("", "B"), strict=False):
        for index, sample in enumerate(side.samples):
            keys = {heading: key_of(sample, key) or None for key, heading in headings.items()}
            values, done = side.values(index), len(sheets[name])
            for row in data.numbered(values, sample.unit, prefix, done + 1):
                own = {f"by_{key}" if key in row else key: label for key, label in keys.items()}
                whole = row["No."].rpartition("-")[0] or None
                sheets["Parts" if whole else name].append({"No.": row["No."], "Part of": whole} | own | row)
            if values and not prefix:
                cell = f"'{_part_name(name, done // MOST_ROWS)}'!A{done % MOST_ROWS + 2}"
                links[index] = cell, f"Data, no. {done + 1} to {done + len(values)}"
    return {name: _frame(rows) for name, rows in sheets.items()}, links


def _about(view: TableView) -> pd.DataFrame:
    about = [
        *view.provenance(with_recipe=True),
        ("Records", view.account()),
        *(("Reading", note) for note in view.result.notes),
    ]
    step = MOST_CHARACTERS // 2
    about = [
        (f"{label}, continued" if start else label, text[start : start + step])
        for label, text in about
        for start in range(0, len(text) or 1, step)
    ]
    return pd.DataFrame(about, columns=["item", "text"])


def _questions(view: TableView) -> pd.DataFrame:
    rows = [
        (line, "; ".join(question.groups[:_MOST_GROUPS]) + "; ..." * (len(question.groups) > _MOST_GROUPS))
        for line, question in zip(view.questions(), view.result.questions, strict=True)
    ]
    return pd.DataFrame([*rows, (HOW_TO_ANSWER, "")], columns=["Question", "Groups"])


def _fill(sheet: Any, frame: pd.DataFrame, styles: Styles, is_presented: bool, widest_prose: int) -> None:
    lines = [1] * len(frame)
    n_shown = len(frame.columns) - frame.attrs.get("n_folded", 0)
    for column, (heading, cells) in enumerate(frame.items()):
        report(f"Writing the sheet {sheet.name}", column / len(frame.columns))
        widest = _WIDEST_LABEL if is_presented and heading not in _PROSE else widest_prose
        look: dict[str, Any] = {"valign": "top", "text_wrap": True, "bottom": 7, "bold": heading == "EPC"}
        text_style = styles.of(**look, align="left", indent=1) if is_presented else None
        is_numeric = is_presented and any(isinstance(cell, int | float) for cell in cells)
        place = {"align": "right" if is_numeric else "left", "indent": 2 if is_numeric else 1} if is_presented else {}
        write_text(sheet, 0, column, str(heading), styles.of(bold=True, bottom=1, **place))
        width = max(10 + 2 * is_presented, len(str(heading)) + 4)
        for row, cell in enumerate(cells.astype(object).where(cells.notna(), "").tolist(), start=1):
            if isinstance(cell, bool):
                sheet.write_boolean(row, column, cell)
            elif not isinstance(cell, str):
                sheet.write_number(
                    row,
                    column,
                    cell,
                    styles.of(**look, align="right", indent=2, num_format=number_format(cell))
                    if is_presented
                    else None,
                )
            elif cell or is_presented:
                write_text(sheet, row, column, cell, text_style)
                width = max(width, len(cell) + 1 + 2 * is_presented)
                if is_presented and column < n_shown and len(cell) > widest - 2:
                    lines[row - 1] = max(lines[row - 1], len(textwrap.wrap(cell, widest - 2)))
        sheet.set_column(
            column, column, min(width, widest), None, {"level": 1, "hidden": True} if column >= n_shown else {}
        )
    if is_presented:
        for row, count in enumerate(lines, start=1):
            sheet.set_row(row, count * _LINE_HEIGHT + 1)
