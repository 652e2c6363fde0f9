"""Tasks run here, or through a user's executor."""

import uuid
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, TypeVar

from .._base.hints import Executor
from .._base.options import Options

Result = TypeVar("Result")

MOST_TASKS_IN_FLIGHT = 256


def check_executor(executor: Executor | None) -> None:
    if executor is not None and not callable(getattr(executor, "submit", None)):
        raise TypeError(f"executor must be a concurrent.futures executor or a Dask client, not {executor!r}")


def options_for(executor: Executor | None, options: Options) -> Options:
    """An executor brings its own parallelism, so its tasks get one thread unless the user chose otherwise."""
    return options if executor is None or options.workers else options._replace(workers=1)


def map_tasks(
    function: Callable[..., Result], tasks: Iterable[Sequence[Any]], executor: Executor | None
) -> Iterator[Result]:
    """The results in order. Only a bounded number of tasks waits in the executor, and none is left behind."""
    if executor is None:
        yield from (function(*task) for task in tasks)
        return
    call = uuid.uuid4().hex  # Dask would take equal calls for one task, and cancelling it would cancel it for all
    pending: deque[Any] = deque()
    try:
        for task in tasks:
            pending.append(executor.submit(_run, call, function, *task))
            if len(pending) >= MOST_TASKS_IN_FLIGHT:
                yield _first_result(pending)
        while pending:
            yield _first_result(pending)
    finally:
        for future in pending:
            future.cancel()


def _run(_: str, function: Callable[..., Result], *arguments: Any) -> Result:
    return function(*arguments)


def _first_result(pending: deque[Any]) -> Any:
    result = pending[0].result()
    pending.popleft()
    return result
