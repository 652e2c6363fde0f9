"""The outputs that `analyze` and `background` share."""

import shutil
import sys
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, NamedTuple

import click

from ..._base.wording import Kind, Note, printable
from ..files import FORMATS, PROUCL_FORMATS, Input, check_output, write_whole
from ..reading.errors import listing
from .common import Command, check_stdout, emit, tell

if TYPE_CHECKING:
    from ..results.table import _Table
    from ..views.view import TableView

_MOST_WARNINGS_SHOWN = 10
_OPTIONS = (
    click.option(
        "-o", "--output", multiple=True, metavar="OUT", help="Write a .csv, .json, .xlsx or .html file; repeatable."
    ),
    click.option("--full", is_flag=True, help="Print each group's full sheet too."),
    click.option("--excluded", metavar="OUT.csv", help="List the records that were left out, with row numbers."),
    click.option("--ledger", metavar="OUT.csv", help="List every cell of the input with its fate."),
    click.option("--proucl", metavar="OUT", help="Write the data as used for ProUCL: to .xlsx (better) or .csv."),
    click.option(
        "--plots",
        type=click.IntRange(0),
        metavar="N",
        help="Most groups with plots in an HTML report.  [default: all]",
    ),
)


def output_options(command: Command) -> Command:
    for option in reversed(_OPTIONS):
        command = option(command)
    return command


class Outputs(NamedTuple):
    output: tuple[str, ...]
    full: bool
    excluded: str | None
    ledger: str | None
    proucl: str | None
    plots: int | None
    format_: str | None

    @classmethod
    def take_from(cls, options: dict[str, Any]) -> "Outputs":
        outputs = cls(*map(options.pop, cls._fields))
        if outputs.full and outputs.format_ not in (None, "table"):
            raise click.UsageError("--full goes with the table format")
        return outputs

    def check(self, inputs: Iterable[Input]) -> None:
        if self.format_ or self.full or not self.output:
            check_stdout()
        inputs, taken = list(inputs), dict[object, str]()
        wanted = [("--output", path, FORMATS) for path in self.output]
        wanted += [("--excluded", self.excluded, {".csv": ()})] if self.excluded else []
        wanted += [("--ledger", self.ledger, {".csv": ()})] if self.ledger else []
        wanted += [("--proucl", self.proucl, PROUCL_FORMATS)] if self.proucl else []
        for flag, path, formats in wanted:
            check_output(path, formats, inputs)
            if (other := taken.setdefault(Input.of(path).path, flag)) != flag:
                raise ValueError(f"{flag} and {other} name the same file")

    def deliver(self, result: "_Table[Any]") -> None:
        from ..views.formats import frame_as_csv, render
        from ..views.terminal import as_text, questions_as_text, reading_as_text

        view, progress = result._view(), sys.stderr.isatty()
        self.check(result._inputs)  # a recipe can name further inputs
        if self.proucl:
            result.save_proucl(self.proucl)
        for path in self.output:
            result.save(path, plots=self.plots, progress=progress)
        if self.excluded:
            write_whole(self.excluded, frame_as_csv(result.excluded_records))
        if self.ledger:
            write_whole(self.ledger, frame_as_csv(result.ledger()))
        if self.format_ == "table" or (self.format_ is None and (self.full or not self.output)):
            emit(as_text(view, self.full, shutil.get_terminal_size().columns if sys.stdout.isatty() else None))
        else:
            if result.questions:
                tell(
                    questions_as_text(view.questions(), shutil.get_terminal_size().columns if progress else None) + "\n"
                )
            if self.format_:
                emit(render(view, f".{self.format_}", self.plots, progress))
            tell(reading_as_text(view))
            if unmatched := [level["analyte"] for level in result.unmatched_levels]:
                tell(
                    printable(f"Warning: these screening levels matched no group: {listing(dict.fromkeys(unmatched))}.")
                )
        if not self.full:
            _tell_warnings(view)
        for path in filter(None, (*self.output, self.excluded, self.ledger, self.proucl)):
            tell(f"Wrote {printable(path)}")


def _tell_warnings(view: "TableView") -> None:
    """Those that bear on a recommended limit or on the data, the gravest first. The sheets and files hold all."""
    from ..results.group_keys import group_title

    found = [
        (
            (warning.kind is Kind.MILD, not group.total),
            printable(f"Warning: {group_title(group)}: {warning}"),
        )
        for index, group in enumerate(view.result.groups)
        for warning in map(Note.of, view.warnings(index))
        if warning.brief and warning.kind is not Kind.QUESTION
    ]
    for _, line in sorted(found, key=lambda item: item[0])[:_MOST_WARNINGS_SHOWN]:
        tell(line)
    if len(found) > _MOST_WARNINGS_SHOWN:
        tell(f"... and {len(found) - _MOST_WARNINGS_SHOWN:,} more warnings; --full and the output files have them all.")
