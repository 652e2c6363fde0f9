"""Results as text. Users' text is never read as markup, and its control characters are spelled out."""

import io

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from .._sheet import Section, sheet_as_text
from .._table_result import TableResult
from .._wording import printable
from .overview import account, group_title, overview, provenance

_UNLIMITED_WIDTH = 100_000
_NARROWEST_WRAPPED = 22


def section_as_text(section: Section, width: int | None = None) -> str:
    """In a terminal of the given width the first and last columns wrap. No figure is ever cut short."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
    rows = [[Text(printable(cell)) for cell in row] for row in (section.headings, *section.rows)]
    widths = [max(cell.cell_len for cell in column) for column in zip(*rows, strict=True)]
    wrappable = [i for i in (len(widths) - 1, 0) if i not in section.numeric]
    for i in wrappable:
        excess = sum(widths) + 2 * (len(widths) - 1) - (width or _UNLIMITED_WIDTH)
        widths[i] = min(widths[i], max(_NARROWEST_WRAPPED, widths[i] - excess))
    for i, heading in enumerate(rows[0]):
        table.add_column(heading, justify="right" if i in section.numeric else "left", width=widths[i], overflow="fold")
    for row in rows[1:]:
        table.add_row(*row)
    buffer = io.StringIO()
    Console(file=buffer, width=_UNLIMITED_WIDTH, color_system=None, force_jupyter=False, legacy_windows=False).print(
        table
    )
    return "\n".join(line.rstrip() for line in buffer.getvalue().replace("─", "-").splitlines())


def reading_as_text(result: TableResult) -> str:
    lines = [account(result), *result.notes, *(f"{label}: {text}" for label, text in provenance(result))]
    return "\n".join(map(printable, lines))


def as_text(result: TableResult, full: bool = False, width: int | None = None) -> str:
    blocks = [section_as_text(overview(result), width)]
    for group in result.groups:
        title = printable(group_title(group))
        if full:
            blocks.append(f"{title}\n{'=' * len(title)}\n{sheet_as_text(group.analysis, group.unit)}")
        if group.audit:
            blocks.append(f"{title}: {group.audit.sentence}")
    return "\n\n".join([*blocks, reading_as_text(result)])
