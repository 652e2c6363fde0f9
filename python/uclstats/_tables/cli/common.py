"""What the subcommands share: options, output, and errors as one line."""

import contextlib
import logging
import os
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from typing import Any, TypeVar

import click

from ..._base.extras import require
from ..._base.wording import printable

Command = TypeVar("Command", bound=Callable[..., Any])

_SECONDS_TO_CONNECT = 15
FORMAT_OPTION = click.option(
    "--format",
    "format_",
    type=click.Choice(["table", "csv", "json"]),
    help="What to print.  [default: table, or nothing with -o]",
)
_SHARED_OPTIONS = (
    FORMAT_OPTION,
    click.option(
        "--confidence-level", default=0.95, show_default=True, metavar="LEVEL", help="Rule sets recommend at 0.95 only."
    ),
    click.option("--n-resamples", default=2000, show_default=True, metavar="N", help="Bootstrap resamples."),
    click.option(
        "--seed", "--rng", "rng", default=0, show_default=True, metavar="N", help="Seed of the random numbers."
    ),
    click.option("--workers", type=int, metavar="N", help="Most threads to use.  [default: all available]"),
    click.option("--scheduler", metavar="ADDRESS", help="Run on the Dask cluster with this scheduler."),
)


def shared_options(command: Command) -> Command:
    for option in reversed(_SHARED_OPTIONS):
        command = option(command)
    return command


@contextlib.contextmanager
def errors_as_one_line() -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise  # click ends quietly on this
    except MemoryError:
        raise click.ClickException("there is not enough memory for this input and these options") from None
    except (ValueError, OSError, ImportError) as error:
        raise click.ClickException(printable(str(error))) from None


@contextlib.contextmanager
def executor_at(scheduler: str | None) -> Iterator[Any]:
    if scheduler is None:
        yield None
        return
    require("--scheduler", "distributed")
    import distributed
    from distributed import Client, KilledWorker

    closed = getattr(distributed.client, "ClosedClientError", CancelledError)  # older versions lack it
    for name in ("distributed", "distributed.client"):  # both log a lost cluster with tracebacks
        logging.getLogger(name).setLevel(logging.CRITICAL)
    with Client(scheduler, timeout=_SECONDS_TO_CONNECT, set_as_default=False) as client:  # type: ignore[no-untyped-call]
        if not client.nthreads():
            tell("The cluster has no workers yet; waiting for one.")
        try:
            yield client
        except (CancelledError, KilledWorker, closed):
            raise OSError(
                f"the cluster at {scheduler} was lost, or kept losing its workers; nothing was written"
            ) from None


def check_stdout() -> None:
    if sys.stdout is None:
        raise OSError("standard output is closed; write to a file with -o")


def emit(content: str | bytes) -> None:
    """Bytes go out as they are; text in the terminal's encoding, with what that lacks spelled out."""
    check_stdout()
    if not hasattr(sys.stdout, "buffer"):  # a caller's StringIO, or a notebook
        sys.stdout.write(content + "\n" if isinstance(content, str) else content.decode())
        return
    if isinstance(content, str):
        content = (content + "\n").replace("\n", os.linesep).encode(sys.stdout.encoding or "utf-8", "backslashreplace")
    rest = memoryview(content)
    try:
        sys.stdout.flush()
        while rest:  # unbuffered, a write may take only a part and raise nothing
            rest = rest[sys.stdout.buffer.write(rest) or 0 :]
        sys.stdout.buffer.flush()
    except BrokenPipeError:
        raise
    except OSError as error:
        sys.stdout = None  # or Python would try again as it exits
        raise OSError(f"cannot write to standard output: {error.strerror or error}") from None


def tell(message: str) -> None:
    click.echo(message, err=True)
