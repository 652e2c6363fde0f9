"""A filed table as a worksheet that prints on landscape Letter or A4."""

import functools
import math
import re
from collections.abc import Mapping, Sequence
from typing import Any

from ..._views.section import Lines
from .cells import Styles, number_format, write_text
from .listing import Cell, Listing, as_text

FONT, POINTS = "Arial", 9
# In pixels. Letter has 979 between the margins, and LibreOffice's columns are 6% wider than Excel's: 8.2 points.
_PAGE = 1010
_MARGIN = 0.4  # inches
_PADDING, _LINE = 14, 15
_WIDEST_WORD, _WIDEST_CELL = 190, 300
_TALLEST_ROW = 545
_LONGEST_FOOTER = 100
# Arial's letters in ems, rounded up. Bold ones are wider, but not bold digits.
_EMS = (
    dict.fromkeys("ijl'|", 0.23)
    | dict.fromkeys("ftI.,:;![]/\\ ", 0.28)
    | dict.fromkeys("r()-", 0.34)
    | dict.fromkeys("cksvxyzJ", 0.5)
    | dict.fromkeys("0123456789abdeghnopquL_$#µ", 0.56)
    | dict.fromkeys("ABEFKPSTVXYZ<>=+", 0.67)
    | dict.fromkeys("wCDGHNOQRU", 0.75)
    | dict.fromkeys("mM%", 0.89)
)
_BOLD = 1.1
_BREAKS = re.compile(r"(?<=\s)|(?<=\w-)(?=[^\W\d])")


def _pixels(text: str) -> float:
    return POINTS * 4 / 3 * sum(_EMS.get(letter, 1.0) for letter in text)


def _longest_word(text: str) -> float:
    return max(_pixels(word.rstrip()) for word in _BREAKS.split(text))


@functools.lru_cache(maxsize=4096)
def _n_lines(text: str, width: float) -> int:
    count, used = 1, 0.0
    for word in _BREAKS.split(text):
        if used and used + _pixels(word.rstrip()) > width:
            count, used = count + 1, 0
        count += math.ceil(_pixels(word.rstrip()) / width or 1) - 1
        used += _pixels(word)
    return count


def _widths(listing: Listing) -> list[int]:
    """Each column has room for its longest word. The rest of the page goes to those that would wrap the most."""
    least, wanted = [], []
    for heading in listing.headings:
        texts = [as_text(line.cells.get(heading, "")) for line in listing.lines]
        longest = max(_BOLD * _longest_word(heading), *map(_longest_word, set(texts)))
        least.append(min(longest, _WIDEST_WORD) + _PADDING)
        typical = sorted(map(_pixels, texts))[len(texts) * 9 // 10]
        wanted.append(max(least[-1], min(typical, _WIDEST_CELL) + _PADDING))
    if (lacking := sum(wanted) - sum(least)) <= (spare := _PAGE - sum(least)):
        return [math.floor(width * _PAGE / sum(wanted)) for width in wanted]
    share = max(spare, 0) / (lacking or 1)
    return [round(low + share * (high - low)) for low, high in zip(least, wanted, strict=True)]


class FiledSheet:
    """The title block, the table under headings that repeat on each page, and the footnotes."""

    def __init__(self, sheet: Any, styles: Styles, listing: Listing) -> None:
        self._sheet, self._styles, self._listing = sheet, styles, listing
        self._headings, self._widths, self._row = listing.headings, _widths(listing), 0
        self._numeric = listing.numeric

    def fill(self, title: Lines, links: Mapping[int, tuple[str, str]]) -> None:
        """`links` has, for each group, the cell at which its data begin and the words for that."""
        listing = self._listing
        self._across(listing.title, bold=True, font_size=14)
        for label, text in title:
            self._across(f"{label}: {text}", bold=label in ("Project", "Site"))
        self._row += 1
        heading_row = self._row
        self._cells(dict(zip(self._headings, self._headings, strict=True)), self._headings, bottom=1, valign="bottom")
        for line in listing.lines:
            if line.group is not None and line.group in links:
                target, words = links[line.group]
                look = self._style(font_color="#2166AC", underline=1, indent=1, text_wrap=False)
                self._sheet.write_url(self._row, len(self._headings), f"internal:{target}", look, words)
            self._cells(line.cells, line.stressed, bottom=1, bottom_color="#D5DAE0")
        self._row += 1
        for text in (listing.legend, *(f"({mark}) {text}" for mark, text in listing.footnotes)):
            self._across(text)
        self._set_up(heading_row, ", ".join([listing.title, *(text for label, text in title if label == "Site")]))

    def _style(self, **look: Any) -> Any:
        return self._styles.of(**{"font_size": POINTS, "valign": "top", "text_wrap": True, "align": "left", **look})

    def _across(self, text: str, **look: Any) -> None:
        style, scale = self._style(**look), look.get("font_size", POINTS) / POINTS
        self._sheet.merge_range(self._row, 0, self._row, len(self._headings) - 1, "", style)
        write_text(self._sheet, self._row, 0, text, style)
        self._end_row(_n_lines(text, sum(self._widths) / scale / (_BOLD if look.get("bold") else 1) - _PADDING), scale)

    def _end_row(self, n_lines: int, scale: float = 1) -> None:
        """LibreOffice would not fit the row's height to its text, nor Excel that of a merged row."""
        self._sheet.set_row_pixels(self._row, min(math.ceil(n_lines * _LINE * scale) + 3, _TALLEST_ROW))
        self._row += 1

    def _cells(self, cells: Mapping[str, Cell], stressed: Sequence[str], **look: Any) -> None:
        for column, heading in enumerate(self._headings):
            cell, is_numeric = cells.get(heading, ""), heading in self._numeric
            own = {
                "bold": heading in stressed,
                "align": "right" if is_numeric else "left",
                "indent": int(not is_numeric and column > 0),
                **look,
            }
            if cell is None or isinstance(cell, str):
                write_text(self._sheet, self._row, column, as_text(cell), self._style(**own))
            else:
                self._sheet.write_number(self._row, column, cell, self._style(**own, num_format=number_format(cell)))
        rooms = ((width - _PADDING + 1) / (_BOLD if stressed is self._headings else 1) for width in self._widths)
        self._end_row(max(map(_n_lines, (as_text(cells.get(heading, "")) for heading in self._headings), rooms)))

    def _set_up(self, heading_row: int, footer: str) -> None:
        sheet = self._sheet
        for column, width in enumerate([*self._widths, 150]):
            sheet.set_column_pixels(column, column, width)
        sheet.hide_gridlines(2)
        sheet.set_landscape()
        sheet.set_margins(_MARGIN, _MARGIN, 0.5, 0.65)
        sheet.print_area(0, 0, self._row - 1, len(self._headings) - 1)
        sheet.fit_to_pages(1, 0)
        sheet.repeat_rows(heading_row)
        words = "".join(filter(str.isprintable, footer[:_LONGEST_FOOTER])).replace("&", "&&")  # & begins a code
        sheet.set_footer(f"&L{words}&RPage &P of &N")
