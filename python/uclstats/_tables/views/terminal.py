"""Results as text. The control characters of users' text are spelled out."""

import sys
import textwrap

from ..._base.wording import printable
from ..._views.section import sheet_as_text
from ..results.group_keys import group_title
from .view import HOW_TO_ANSWER, QUESTIONS_TITLE, TableView


def questions_as_text(lines: list[str], width: int | None = None) -> str:
    """An option stays on one line, so that it can be copied."""
    if not lines:
        return ""
    blocks = [f"{QUESTIONS_TITLE}:"]
    for question, _, option in (printable(line).rpartition(" For yes: ") for line in lines):
        blocks += [
            *textwrap.wrap(question, width or sys.maxsize, subsequent_indent="   "),
            f"   For yes: {option}",
        ]
    return "\n".join([*blocks, *textwrap.wrap(HOW_TO_ANSWER, width or sys.maxsize)])


def reading_as_text(view: TableView) -> str:
    lines = [view.account(), *view.result.notes, *(f"{label}: {text}" for label, text in view.provenance())]
    return "\n".join(map(printable, lines))


def as_text(view: TableView, full: bool = False, width: int | None = None) -> str:
    from .text_table import section_as_text  # it loads rich, which a run that only writes files does without

    blocks = [*filter(None, [questions_as_text(view.questions(), width)]), section_as_text(view.overview(), width)]
    if screening := view.screening():
        blocks.append(f"Screening by the maximum:\n{section_as_text(screening, width)}")
    for index, group in enumerate(view.result.groups):
        if full:
            title = printable(group_title(group))
            blocks.append(f"{title}\n{'=' * len(title)}\n{sheet_as_text(view.sheet(index))}")
        else:
            blocks += map(printable, view.remarks(index))
    return "\n\n".join([*blocks, reading_as_text(view)])
