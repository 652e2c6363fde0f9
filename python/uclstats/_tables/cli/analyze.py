"""`uclstats analyze`."""

import sys
from typing import Any

import click

from ..._rules.tables import RULE_SETS
from ..examples import SMALL_TABLE
from ..files import Input
from ..results.epc import EPC_CHOICES
from .common import errors_as_one_line, executor_at, shared_options
from .outputs import Outputs, output_options
from .reading_options import reading_options


@click.command()
@click.argument("files", nargs=-1, metavar="[FILE]...")
@click.option("--example", is_flag=True, help="Analyse the bundled example: six data sets from the papers.")
@output_options
@click.option(
    "--rules",
    type=click.Choice(list(RULE_SETS)),
    help="The rule set that picks the limit.  [default: the recipe's, or auto]",
)
@click.option(
    "--epc",
    type=click.Choice(EPC_CHOICES),
    help="The exposure point concentration: the UCL (the default), or the lesser of that and the largest detect.",
)
@click.option("--screening-levels", metavar="FILE", help="Give each EPC a verdict against its level in this table.")
@click.option(
    "--background",
    multiple=True,
    metavar="FILE|COLUMN=VALUE",
    help="Compare each group with this table, or with these rows of FILE.",
)
@click.option("--audit", is_flag=True, help="Simulate how often each group's limit covers the mean.")
@click.option("--independent", is_flag=True, help="Give each group resamples of its own.")
@click.option("--substitute", type=click.Choice(["half"]), help="Replace each nondetect by half its limit.")
@shared_options
@reading_options
def analyze(
    files: tuple[str, ...], example: bool, background: tuple[str, ...], scheduler: str | None, **options: Any
) -> None:
    """Recommend a UCL for each analyte of FILE.

    FILE is a long table (a result in each row), a wide sheet or a crosstab, as CSV, TSV, gzip, Parquet, xlsx, xls or
    ods; "-" reads standard input. Several files are read as one table.
    """
    if example == bool(files):
        raise click.UsageError("give a FILE or --example" + (", not both" if example else ""))
    outputs, sources = Outputs.take_from(options), list(files or [str(SMALL_TABLE)])
    if options["rules"] is None:
        del options["rules"]
    with errors_as_one_line():
        named = (*sources, *background, options["screening_levels"], options["recipe"])
        outputs.check(Input.of(path) for path in named if path)

        from ..workflows.site import analyze_table

        with executor_at(scheduler) as executor:
            result = analyze_table(
                sources, background=background or None, executor=executor, progress=sys.stderr.isatty(), **options
            )
        outputs.deliver(result)
