"""A workbook's cells: numbers as numbers, and text as text, never as a formula or a link."""

import math
from typing import Any

MOST_CHARACTERS = 32_767  # in a cell, counted as UTF-16 has them


class Styles(dict[tuple[tuple[str, Any], ...], Any]):
    def __init__(self, workbook: Any) -> None:
        self._workbook = workbook

    def of(self, **properties: Any) -> Any:
        key = tuple(properties.items())
        if key not in self:
            self[key] = self._workbook.add_format(properties)
        return self[key]


def number_format(value: float) -> str:
    """Shows four significant digits, and no more decimals than they need. The cell keeps every digit."""
    if value and not 1e-6 <= abs(value) < 1e9:
        return "0.000E+00"
    decimals = len(f"{value:.{max(0, 3 - math.floor(math.log10(abs(value) or 1)))}f}".partition(".")[2].rstrip("0"))
    return f"0.{'0' * decimals}" if decimals else "0"


def write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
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
