"""A table as text that fits a terminal. Users' text is never read as markup."""

import io
import textwrap

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from ..._base.wording import printable
from ..._views.section import Section

_UNLIMITED_WIDTH = 100_000
_NARROWEST_WRAPPED = 12
_GAP = 2
# What a narrow terminal does without, in this order.
_DISPENSABLE = ("Distribution", "Mean", "Maximum", "Detects", "Notes", "Calibrated", "By 5.2", "By 3.0")


def _fit_widths(rows: list[list[Text]], numeric: tuple[int, ...], width: int) -> list[int]:
    """The widest columns of text give way first. No figure is ever cut short."""
    widths = [max(cell.cell_len for cell in column) for column in zip(*rows, strict=True)]
    textual = [i for i in range(len(widths)) if i not in numeric]
    for _ in range(sum(widths) + _GAP * (len(widths) - 1) - width):
        widest = max(textual, key=widths.__getitem__)
        if widths[widest] <= _NARROWEST_WRAPPED:
            break
        widths[widest] -= 1
    return widths


def _without(section: Section, heading: str) -> Section:
    kept = [i for i, name in enumerate(section.headings) if name != heading]
    headings, *rows = (tuple(row[i] for i in kept) for row in (section.headings, *section.rows))
    return Section(headings, rows, tuple(kept.index(i) for i in section.numeric if i in kept))


def section_as_text(section: Section, width: int | None = None, hidden: tuple[str, ...] = ()) -> str:
    """A line for each row. In a terminal of the given width long text wraps, and then columns are left out."""
    rows = [[Text(printable(cell)) for cell in row] for row in (section.headings, *section.rows)]
    widths = _fit_widths(rows, section.numeric, width or _UNLIMITED_WIDTH)
    dispensable = [heading for heading in _DISPENSABLE if heading in section.headings]
    if width and dispensable and sum(widths) + _GAP * (len(widths) - 1) > width:
        return section_as_text(_without(section, dispensable[0]), width, (*hidden, dispensable[0]))
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
    for i, heading in enumerate(rows[0]):
        table.add_column(heading, justify="right" if i in section.numeric else "left", width=widths[i], overflow="fold")
    for row in rows[1:]:
        table.add_row(*row)
    buffer = io.StringIO()
    Console(file=buffer, width=_UNLIMITED_WIDTH, color_system=None, force_jupyter=False, legacy_windows=False).print(
        table
    )
    lines = [line.rstrip() for line in buffer.getvalue().replace("─", "-").splitlines()]
    if width and hidden:
        lines += textwrap.wrap(f"Too narrow for {', '.join(hidden)}: widen the terminal, or see --full.", width)
    return "\n".join(lines)
