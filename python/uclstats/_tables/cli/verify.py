"""`uclstats verify`."""

import sys

import click

from ..._base.wording import printable
from ..files import check_output, write_whole
from .common import FORMAT_OPTION, emit, errors_as_one_line, tell

_FORMATS: dict[str, tuple[str, ...]] = {".csv": (), ".json": (), ".html": ()}


@click.command()
@click.option("-o", "--output", multiple=True, metavar="OUT", help="Write a .csv, .json or .html file; repeatable.")
@FORMAT_OPTION
def verify(output: tuple[str, ...], format_: str | None) -> None:
    """Check this installation against the papers' printed values.

    It recomputes each value that the four papers print for the bundled data, and the special functions against
    30-digit values. The exit status is 1 if any difference has no known reason.
    """
    with errors_as_one_line():
        suffixes = [check_output(path, _FORMATS, ()) for path in output]

        from ..._reference.checks import run_checks
        from ..._reference.report import Report

        report = Report(run_checks())
        for path, suffix in zip(output, suffixes, strict=True):
            write_whole(path, report.render(suffix))
            tell(f"Wrote {printable(path)}")
        if format_ == "table" or not (format_ or output):
            emit(report.as_text())
        else:
            if format_:
                emit(report.render(f".{format_}"))
            tell(report.conclusion())
    if not report.passed:
        sys.exit(1)
