"""A filed table as a worksheet that prints on landscape Letter or A4."""

import math
from collections.abc import Mapping
from typing import Any

from ..._views.section import Lines
from .cells import Styles, number_format, write_text
from .layout import BOLD, PADDING, POINTS, n_lines, widths_of, wrapped
from .listing import Line, Listing, as_text

_MARGINS = 0.4, 0.4, 0.45, 0.6  # inches: left, right, top and bottom
# These are pixels.
_PAGE_HEIGHT = 690  # of A4, the lower of the two, even if the sheet is not reduced
_LINE, _GAP, _TALLEST_ROW = 15, 3, 545
_MOST_BREAKS = 1023  # that a worksheet holds
_LONGEST_FOOTER = 100


class FiledSheet:
    """The title block, the table, and the footnotes. Each page repeats the headings, and says which place it is of."""

    def __init__(self, sheet: Any, styles: Styles, listing: Listing) -> None:
        self._sheet, self._styles, self._listing = sheet, styles, listing
        self._headings, self._numeric, self._widths = listing.headings, listing.numeric, widths_of(listing)
        self._heading_line = Line(None, "", {heading: heading for heading in self._headings}, self._headings)
        self._row, self._filled, self._breaks = 0, 0, list[int]()

    def fill(self, title: Lines, links: Mapping[int, tuple[str, str]]) -> None:
        """`links` has, for each group, the cell at which its data begin and the words for that."""
        listing = self._listing
        self._across(listing.title, bold=True, font_size=14)
        for label, text in title:
            self._across(f"{label}: {text}", bold=label in ("Project", "Site"))
        self._end_row(_LINE)
        heading_row = self._row
        self._cells(self._heading_line, bottom=1, valign="bottom")
        for place, lines in listing.by_place():
            for at, line in enumerate(lines):
                is_full = self._filled + self._height(line) + (_LINE + _GAP) * (at == 0) > _PAGE_HEIGHT
                if is_full:
                    self._breaks.append(self._row)
                    self._filled = self._height(self._heading_line)
                if (is_full or at == 0) and (place or line.place != listing.lines[0].place):
                    self._across(f"{place or 'Others'}{', continued' * (at > 0)}", bold=True, bg_color="#EEF1F5")
                if line.group is not None and line.group in links:
                    self._link(*links[line.group])
                self._cells(line, bottom=1, bottom_color="#D5DAE0")
        self._end_row(_LINE)
        for text in (listing.legend, *(f"({mark}) {text}" for mark, text in listing.footnotes)):
            self._across(text)
        self._set_up(heading_row, ", ".join([listing.title, *(text for label, text in title if label == "Site")]))

    def _style(self, **look: Any) -> Any:
        return self._styles.of(**{"font_size": POINTS, "valign": "top", "text_wrap": True, "align": "left", **look})

    def _end_row(self, height: int) -> None:
        """LibreOffice would not fit a row's height to its text, nor Excel that of a merged row."""
        self._sheet.set_row_pixels(self._row, min(height, _TALLEST_ROW))
        self._row, self._filled = self._row + 1, self._filled + height

    def _across(self, text: str, **look: Any) -> None:
        style, scale = self._style(**look), look.get("font_size", POINTS) / POINTS
        self._sheet.merge_range(self._row, 0, self._row, len(self._headings) - 1, "", style)
        write_text(self._sheet, self._row, 0, text, style)
        room = sum(self._widths) / scale / (BOLD if look.get("bold") else 1) - PADDING
        self._end_row(math.ceil(n_lines(text, room) * _LINE * scale) + _GAP)

    def _link(self, target: str, words: str) -> None:
        look = self._style(font_color="#2166AC", underline=1, indent=1, text_wrap=False)
        self._sheet.write_url(self._row, len(self._headings), f"internal:{target}", look, words)

    def _rooms(self, line: Line) -> dict[str, float]:
        wider = BOLD if line is self._heading_line else 1
        return {name: (width - PADDING + 1) / wider for name, width in zip(self._headings, self._widths, strict=True)}

    def _height(self, line: Line) -> int:
        counts = (n_lines(as_text(line.cells.get(name, "")), room) for name, room in self._rooms(line).items())
        return max(counts) * _LINE + _GAP

    def _cells(self, line: Line, **look: Any) -> None:
        for column, (heading, room) in enumerate(self._rooms(line).items()):
            cell, own = line.cells.get(heading, ""), look | {"bold": heading in line.stressed}
            own |= {"align": "right"} if heading in self._numeric else {"indent": int(column > 0)}
            if cell is None or isinstance(cell, str):
                # A spreadsheet wraps at spaces by itself, but would cut a long name anywhere.
                *lines, last = wrapped(as_text(cell), room)
                text = "".join(own_line if own_line.endswith(" ") else f"{own_line}\n" for own_line in lines) + last
                write_text(self._sheet, self._row, column, text, self._style(**own))
            else:
                self._sheet.write_number(self._row, column, cell, self._style(**own, num_format=number_format(cell)))
        self._end_row(self._height(line))

    def _set_up(self, heading_row: int, footer: str) -> None:
        sheet = self._sheet
        for column, width in enumerate([*self._widths, 150]):
            sheet.set_column_pixels(column, column, width)
        sheet.hide_gridlines(2)
        sheet.set_landscape()
        sheet.set_margins(*_MARGINS)
        sheet.print_area(0, 0, self._row - 1, len(self._headings) - 1)
        sheet.fit_to_pages(1, 0)
        sheet.repeat_rows(heading_row)
        sheet.set_h_pagebreaks(self._breaks[:_MOST_BREAKS])
        words = "".join(filter(str.isprintable, footer[:_LONGEST_FOOTER])).replace("&", "&&")  # & begins a code
        sheet.set_footer(f"&L{words}&RPage &P of &N")
