"""`uclstats trend`."""

from typing import Any

import click

from ..files import Input
from .common import FORMAT_OPTION, errors_as_one_line
from .outputs import Outputs, output_options
from .reading_options import reading_options


@click.command()
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@output_options
@FORMAT_OPTION
@click.option(
    "--season",
    type=click.Choice(["none", "half", "quarter", "month"]),
    help="Compare only results of the same part of the year.  [default: the recipe's, or none]",
)
@click.option(
    "--alternative",
    type=click.Choice(["two-sided", "greater", "less"]),
    default="two-sided",
    show_default=True,
    help="Test for any trend, for a rise or for a fall.",
)
@click.option("--confidence-level", default=0.95, show_default=True, metavar="LEVEL", help="Of the slope's interval.")
@reading_options
def trend(
    files: tuple[str, ...], season: str | None, alternative: str, confidence_level: float, **options: Any
) -> None:
    """Test each analyte of FILE for a trend in time, and give its slope.

    FILE holds dated results, in any form that `analyze` reads. For wells, give their column to --by.
    """
    outputs = Outputs.take_from(options)
    with errors_as_one_line():
        outputs.check(Input.of(path) for path in (*files, options["recipe"]) if path)

        from ..workflows.sources import reading_options as checked_options
        from ..workflows.trend import TrendRequest, trend_table

        request = TrendRequest(season, alternative, confidence_level)
        outputs.deliver(trend_table(list(files), *checked_options("trend", options), request))
