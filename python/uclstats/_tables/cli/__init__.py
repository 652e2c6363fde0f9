"""The `uclstats` command."""

import click

from ... import __version__
from .analyze import analyze
from .background import background
from .coverage import coverage
from .inspect import inspect
from .verify import verify


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(__version__, prog_name="uclstats")
def main() -> None:
    """Upper confidence limits (UCLs) of the mean for skewed environmental data."""


main.add_command(analyze)
main.add_command(background)
main.add_command(coverage)
main.add_command(inspect)
main.add_command(verify)
