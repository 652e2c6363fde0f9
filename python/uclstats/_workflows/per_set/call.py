"""From a call's arguments to its data sets, and from a job on them to its results and its one warning."""

import math
from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np

from ..._base.hints import Axis, Groups
from ..._compute.chunks import row_lengths
from ..._compute.containers import data_sets
from ..._compute.groups import is_groupby, split_by_labels
from ..._input.arrays import check_reading, warn
from .along_axes import AlongAxes
from .in_sequence import InSequence
from .job import Job, Remark, Topic

Sets: TypeAlias = AlongAxes | InSequence


class _DefaultAxis(int):
    """The axis 0, where the caller has not chosen it."""


DEFAULT_AXIS = _DefaultAxis(0)


def sets_in(x: Any, nondetect: Any, axis: Axis, keepdims: bool, groups: Groups | None) -> Sets:
    if groups is not None or is_groupby(x):
        if keepdims or axis not in (None, 0):
            raise ValueError("the groups say which values make a data set; leave out axis and keepdims")
        if groups is None:
            return InSequence(*data_sets(x, nondetect), is_series=True)
        return InSequence(*split_by_labels(x, nondetect, groups, "x"), is_series=hasattr(groups, "iloc"))
    if (type(axis) is int or isinstance(axis, np.integer)) and axis in (1, -1) and len(row_lengths(x)) > 1:
        return InSequence(*data_sets(x, nondetect), keepdims=keepdims)
    return AlongAxes(x, nondetect, axis, keepdims)


def results_of(sets: Sets, job: Job, messages: Sequence[str] = ()) -> list[Any]:
    """A float or an array for each column of the job. One data set that gets no number at all is an error."""
    check_reading(job.request.nan_policy, job.request.substitute)
    numbers, (remarks, tally) = sets.run(job)
    if remarks and not sets.shape and not job.coerces and not np.isfinite(numbers).any():
        topic, remark = next(iter(remarks.items()))
        raise ValueError(f"x cannot support {topic.subject}: {remark.text}")
    gaps_first = sorted(remarks.items(), key=lambda item: not item[0].is_gap)
    warn([*tally.notes(), *messages, *(_sentence(*item, sets) for item in gaps_first)])
    return [sets.as_result(row) for row in numbers]


def _sentence(topic: Topic, remark: Remark, sets: Sets) -> str:
    if not sets.shape:
        return f"{topic.subject} is NaN: {remark.text}" if topic.is_gap else remark.text
    place = tuple(map(int, np.unravel_index(remark.first, sets.shape)))
    first = repr(sets.labels.values[remark.first]) if sets.labels else f"number {place if place[1:] else place[0]}"
    where = f"for {remark.n_sets:,} of {math.prod(sets.shape):,} data sets; the first is {first}"
    return f"{topic.subject} is {'NaN' if topic.is_gap else 'doubtful'} {where}: {remark.text}"
