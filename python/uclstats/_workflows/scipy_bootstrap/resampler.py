"""The distribution of a traced statistic: whole, or for many data sets a block of them at a time."""

import math
from collections.abc import Callable

import numpy as np

from ... import _core
from .result import Floats
from .samples import Call, check_agreement
from .streams import Stream
from .trace import Request, Trace

_CHECKED_RESAMPLES = 3
_SETS_SIDE_BY_SIDE = 64
_DRAWS_IN_CACHE = 700_000


class Resampler:
    def __init__(self, call: Call, trace: Trace, stream: Stream, n_resamples: int, batch: int) -> None:
        self._call, self._trace, self._stream, self._n_resamples, self._batch = call, trace, stream, n_resamples, batch
        self._shape = call.samples[0].shape[:-1]
        self._first_draws: list[Floats] = []

    def _draw(self, requests: list[Request], stream: Stream) -> Floats:
        call, n_checked = self._call, min(_CHECKED_RESAMPLES, self._n_resamples)
        plan = (stream.is_legacy, self._n_resamples, self._batch, n_checked, call.workers)
        reductions, self._first_indices = stream.draw(
            lambda words: _core.resampled(requests, call.is_pairwise, call.sizes, words, *plan)
        )
        draws = self._trace.evaluate(reductions)
        self._first_draws.append(draws[..., :n_checked].copy())
        return draws

    def at_once(self) -> Floats:
        return self._draw(self._trace.requests, self._stream)

    def blocks(self) -> list[slice]:
        n_sets = math.prod(self._shape)
        if n_sets <= _SETS_SIDE_BY_SIDE:
            return [slice(n_sets)]
        tiles = max(
            self._call.workers or _core.available_threads(), _DRAWS_IN_CACHE // _SETS_SIDE_BY_SIDE // self._n_resamples
        )
        return [
            slice(first, first + tiles * _SETS_SIDE_BY_SIDE) for first in range(0, n_sets, tiles * _SETS_SIDE_BY_SIDE)
        ]

    def by_blocks(self, blocks: list[slice], summarize: Callable[[Floats, slice], Floats]) -> list[Floats]:
        """The first block moves the user's generator on, and a twin of it gives the others the same resamples."""
        self._requests = [  # copies, since `later` may need them after the user has changed the data
            item._replace(values=np.array(item.values, np.float64, order="C").reshape(-1, item.values.shape[-1]))
            for item in self._trace.requests
        ]
        summaries = []
        for rows in blocks:
            requests = [item._replace(values=item.values[rows]) for item in self._requests]
            summaries.append(summarize(self._draw(requests, self._stream.twin() if rows.start else self._stream), rows))
        return summaries

    def later(self) -> Floats:
        """The draws of `by_blocks`, as one array."""
        with np.errstate(all="ignore"):
            draws = self._draw(self._requests, self._stream.twin())
        return draws.reshape(*draws.shape[:-2], *self._shape, -1)

    def check(self) -> None:
        """Calls the statistic plainly on the first few resamples."""
        if not self._n_resamples:
            return
        call, (traced, *more) = self._call, self._first_draws
        if more:
            traced = np.concatenate(self._first_draws, axis=-2)
            traced = traced.reshape(*traced.shape[:-2], *self._shape, -1)
        indices = self._first_indices * len(call.samples) if call.is_paired else self._first_indices
        check_agreement(
            traced, call.plainly([sample[..., at] for sample, at in zip(call.samples, indices, strict=True)])
        )
