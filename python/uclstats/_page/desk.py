"""The page's history of changes, and the one piece of work that is under way."""

import threading
from collections.abc import Callable
from typing import Generic, TypeVar

from .._base.progress import LISTENER
from .documents import Documents
from .work import Work

Outcome = TypeVar("Outcome")


class Cancelled(BaseException):
    """No handler of errors in the work may take it for one."""


class Job(Generic[Outcome]):
    """Work in a thread of its own. Cancelling frees whoever waits at once, and the thread ends at its next report."""

    def __init__(self, task: Callable[[], Outcome]) -> None:
        self.progress: tuple[str, float | None] = "Working", None
        self._outcomes: list[Outcome] = []
        self._error: BaseException | None = None
        self._ended = threading.Event()
        threading.Thread(target=self._run, args=(task,), daemon=True).start()

    def _run(self, task: Callable[[], Outcome]) -> None:
        LISTENER.set(self._listen)
        try:
            self._outcomes.append(task())
        except BaseException as error:  # whoever waits raises it
            self._error = self._error or error
        self._ended.set()

    def _listen(self, description: str, share: float | None) -> None:
        if self._error:
            raise self._error
        self.progress = description, share

    def cancel(self) -> None:
        self._error = self._error or Cancelled()
        self._ended.set()

    def wait(self) -> Outcome:
        self._ended.wait()
        if self._error:
            raise self._error
        return self._outcomes[0]


class Desk:
    """A change counts only once its work is done, so one that fails or is cancelled leaves all as it was."""

    def __init__(self) -> None:
        self.history, self.at, self.version = [Documents()], 0, 0
        self.work = Work(self.history[0])
        self.job: Job[object] | None = None
        self.turn = threading.RLock()

    def run(self, task: Callable[[], Outcome]) -> Outcome:
        with self.turn:
            job = Job(task)
            self.job = job  # type: ignore[assignment]
            try:
                return job.wait()
            finally:
                self.job = None

    def move(self, history: list[Documents], at: int, show: Callable[[Work], Outcome]) -> Outcome:
        def task() -> tuple[Work, Outcome]:
            work = Work(history[at], self.work)
            return work, show(work)

        with self.turn:
            self.work, shown = self.run(task)
            self.history, self.at, self.version = history, at, self.version + 1
            return shown

    def change(self, documents: Documents, show: Callable[[Work], Outcome]) -> Outcome:
        return self.move([*self.history[: self.at + 1], documents], self.at + 1, show)

    def bytes_held(self) -> int:
        return sum(len(file.data) for file in {file for item in self.history for file in (*item.data, *item.others)})
