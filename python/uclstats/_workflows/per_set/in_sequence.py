"""Data sets of any sizes: groups, or the lists of a ragged list."""

import functools
from typing import Any

import numpy as np

from ..._base.hints import Floats, pd
from ..._compute.chunks import chunks_of
from ..._compute.labels import Labels
from ..._input.tally import Tally
from .job import Account, Job


class InSequence:
    def __init__(
        self, sets: Any, flags: Any, labels: Labels | None, is_series: bool = False, keepdims: bool = False
    ) -> None:
        self._sets, self._flags, self._is_series, self._keepdims = sets, flags, is_series, keepdims
        self.shape: tuple[int, ...] = (len(sets),)
        self.labels = labels

    def run(self, job: Job) -> tuple[Floats, Account]:
        numbers, account, tallies, done = np.empty((job.width, *self.shape)), Account({}), dict[int, Tally](), 0
        for chunk in chunks_of(self._sets, self._flags, self.labels, job.request, tallies, name="x"):
            numbers[:, done : done + chunk.n_sets], remarks = job.run(chunk, done.__add__)
            account = account.plus(Account(remarks, functools.reduce(Tally.plus, tallies.values(), Tally())))
            done += chunk.n_sets
            tallies.clear()
        return numbers, account

    def as_result(self, numbers: Floats) -> Any:
        if self._is_series and self.labels:
            return pd.Series(numbers, self.labels.as_index())
        return numbers[:, None] if self._keepdims else numbers
