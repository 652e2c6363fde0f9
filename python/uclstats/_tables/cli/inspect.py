"""`uclstats inspect`."""

import json
import shutil
import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import click

from ..._base.wording import counted, printable
from ..files import Input, check_output, write_whole
from ..reading.errors import InputError
from .common import check_stdout, emit, errors_as_one_line, tell
from .reading_options import reading_options

if TYPE_CHECKING:
    from ..reading.read import TableSamples
    from ..workflows.inspection import Inspection

_MOST_LISTED = 20
_LONGEST_EXAMPLE = 20


@click.command()
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@click.option("-o", "--output", metavar="RECIPE.toml", help="Write the plan as a recipe for --recipe.")
@click.option("--format", "format_", type=click.Choice(["table", "json"]), default="table", help="What to print.")
@reading_options
def inspect(files: tuple[str, ...], output: str | None, format_: str, **options: Any) -> None:
    """Show how FILE would be read: each column's role, the evidence for it, the questions and the assumptions.

    With -o, write that as a recipe to correct once and use for every later delivery. A file that `analyze` refuses is
    shown as far as it can be read, its recipe is a draft, and the exit status is 1.
    """
    with errors_as_one_line():
        check_stdout()
        if output:
            check_output(output, {".toml": ()}, [Input.of(path) for path in (*files, options["recipe"]) if path])

        from ..workflows.inspection import inspect_sources
        from ..workflows.sources import reading_options as checked_options

        found = inspect_sources(list(files), *checked_options("inspect", options))
        if output:
            write_whole(output, found.recipe().encode())
            tell(f"Wrote {printable(output)}")
        emit(_as_json(found) if format_ == "json" else "\n\n".join(filter(None, _blocks(found))))
        if isinstance(found.outcome, InputError):
            raise found.outcome


def _doubts(read: "TableSamples") -> dict[str, list[str]]:
    """Each warning, with the groups that have it."""
    groups: dict[str, list[str]] = {}
    for sample in read.samples:
        for warning in sample.warnings:
            groups.setdefault(str(warning), []).append(", ".join(filter(None, sample.group.values())))
    return groups


def _as_json(found: "Inspection") -> str:
    read = found.read
    report: dict[str, Any] = {
        "questions": [question._stored() for question in found.questions],
        "assumptions": [
            {"key": key, "answer": item.answer, "evidence": item.evidence} for key, item in found.assumptions().items()
        ],
        "tables": [table._asdict() | {"columns": [item._asdict() for item in table.columns]} for table in found.tables],
        "previews": [item._asdict() for item in found.previews],
        "notes": found.notes,
        "refusal": None if read else str(found.outcome),
    }
    if read:
        report |= {"records": read.records, "used": read.used, "excluded": read.excluded, "groups": len(read.samples)}
        report["doubts"] = [{"text": text, "groups": groups} for text, groups in _doubts(read).items()]
    return json.dumps(report, indent=2)


def _blocks(found: "Inspection") -> Iterator[str]:
    from ..._views.section import Section
    from ..views.terminal import questions_as_text
    from ..views.text_table import section_as_text

    width = shutil.get_terminal_size().columns if sys.stdout.isatty() else None
    yield questions_as_text([f"{number}. {item.text}" for number, item in enumerate(found.questions, 1)], width)
    for name, lines in found.previews:
        yield "\n".join(map(printable, [f"{name} begins:", *(f"{number:>4}  {text}" for number, text in lines)]))
    for table in found.tables:
        rows = [
            (
                str(column.number or "row"),
                column.name,
                column.role or "-",
                column.evidence,
                column.holds,
                ", ".join(_shortened(text) for text in column.examples),
            )
            for column in table.columns
        ]
        section = Section(("No.", "Column", "Role", "Evidence", "Holds", "Such as"), list(rows), (0,))
        layout = f"{table.layout} layout" if table.layout else "no layout could be settled, so roles are first guesses"
        yield printable(f"{table.name}: {layout}; {table.format} names and codes")
        yield section_as_text(section, width)

    if not (read := found.read):
        yield "\n".join(map(printable, found.notes))
    else:
        left_out = "; ".join(f"{reason}: {count:,}" for reason, count in read.excluded.items())
        account = f"{counted(read.records, 'record')}: {read.used:,} used in {counted(len(read.samples), 'group')}"
        yield "\n".join(map(printable, [f"{account}. Left out: {left_out or 'none'}.", *found.notes]))
        yield _listed("Assumptions besides the roles", _assumptions(found))
        doubts = sorted(_doubts(read).items(), key=lambda item: -len(item[1]))
        yield _listed(
            "Warnings",
            [f"{groups[0]}{f' and {len(groups) - 1:,} more' * (len(groups) > 1)}: {text}" for text, groups in doubts],
        )


def _assumptions(found: "Inspection") -> list[str]:
    assumed = found.assumptions().items()
    return [f"{'.'.join(key)} = {item.answer} ({item.evidence})" for key, item in assumed if item.key[0] != "columns"]


def _listed(title: str, items: list[str]) -> str:
    lines = [f"- {item}" for item in items[:_MOST_LISTED]]
    if len(items) > _MOST_LISTED:
        lines.append(f"... and {len(items) - _MOST_LISTED:,} more; --format json has them all.")
    return "\n".join(map(printable, [f"{title}:", *lines] if lines else [f"{title}: none."]))


def _shortened(text: str) -> str:
    return text if len(text) <= _LONGEST_EXAMPLE else f"{text[: _LONGEST_EXAMPLE - 3]}..."
