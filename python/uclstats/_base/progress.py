"""Progress: a bar on standard error, or word to whoever is listening."""

import contextlib
import functools
from collections.abc import Callable, Iterator
from contextvars import ContextVar

# It is told what is being done, and the share that is done if that is known. By raising, it stops the work.
LISTENER: ContextVar[Callable[[str, float | None], None] | None] = ContextVar("listener", default=None)


def report(description: str, share: float | None = None) -> None:
    if listener := LISTENER.get():
        listener(description, share)


@contextlib.contextmanager
def progress_bar(description: str, shown: bool) -> Iterator[Callable[[float], None]]:
    """Yields a function to call with the share of the work that is done."""
    if LISTENER.get() or not shown:
        yield functools.partial(report, description)
        return
    from rich.console import Console
    from rich.progress import Progress

    console = Console(stderr=True)
    with Progress(console=console, transient=console.is_terminal, redirect_stdout=False) as progress:
        task = progress.add_task(description, total=1)
        yield lambda share: progress.update(task, completed=share)
