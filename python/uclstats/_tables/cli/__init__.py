"""The `uclstats` command."""

import atexit
import copy
import gc
import os
import sys
from typing import Any

import click

from ... import __version__
from .analyze import analyze
from .background import background
from .coverage import coverage
from .inspect import inspect
from .trend import trend
from .verify import verify

_OBJECTS_BETWEEN_COLLECTIONS = 200_000  # loading pandas and SciPy makes many objects, and little garbage


class _Main(click.Group):
    def main(self, *args: Any, **kwargs: Any) -> Any:
        if sys.stderr is None:
            sys.stderr = open(os.devnull, "w")  # noqa: PTH123, SIM115 (it stands in until the end)
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
        atexit.register(gc.freeze)  # or Python would search them all once more as it ends
        try:
            return super().main(*args, **kwargs)
        except OSError as error:  # from click's own output, such as the help, or from a full standard error
            sys.stdout = None
            sys.exit(f"Error: cannot write: {error.strerror or error}")

    def resolve_command(self, ctx: click.Context, args: list[str]) -> Any:
        name, command, rest = super().resolve_command(ctx, args)
        if command is not None:
            _refuse_repeats(command, ctx, rest)
        return name, command, rest


def _refuse_repeats(command: click.Command, context: click.Context, arguments: list[str]) -> None:
    """Of an option that takes one value, click would keep the last in silence."""
    options = [copy.copy(item) for item in command.params if isinstance(item, click.Option)]
    single = [option for option in options if not (option.multiple or option.is_flag)]
    for option in single:
        option.multiple = True
    lenient = click.Context(click.Command(command.name, params=[*options]), context, ignore_unknown_options=True)
    given, *_ = lenient.command.make_parser(lenient).parse_args(list(arguments))
    for option in single:
        if len(values := dict.fromkeys(given.get(option.name or "", ()))) > 1:
            raise click.UsageError(
                f"{option.opts[-1]} takes one value, and was given {' and '.join(map(repr, values))}"
            )


@click.group(cls=_Main, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(__version__, prog_name="uclstats")
def main() -> None:
    """Upper confidence limits (UCLs) of the mean for skewed environmental data."""


main.add_command(analyze)
main.add_command(background)
main.add_command(coverage)
main.add_command(inspect)
main.add_command(trend)
main.add_command(verify)
