"""`uclstats background`."""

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
    "--coverage",
    default=0.95,
    show_default=True,
    metavar="SHARE",
    help="The share of background that a tolerance limit lies above.",
)
@click.option(
    "--confidence-level", default=0.95, show_default=True, metavar="LEVEL", help="The confidence of every limit."
)
@click.option(
    "--n-future", default=1, show_default=True, metavar="N", help="How many future values a prediction limit is for."
)
@reading_options
def background(files: tuple[str, ...], **options: Any) -> None:
    """Recommend a background limit for each analyte of FILE.

    FILE holds background samples, in any form that `analyze` reads. The CSV output serves as its --screening-levels.
    """
    outputs = Outputs.take_from(options)
    with errors_as_one_line():
        outputs.check(Input.of(path) for path in (*files, options["recipe"]) if path)

        from ..workflows.background import background_table

        outputs.deliver(background_table(list(files), **options))
