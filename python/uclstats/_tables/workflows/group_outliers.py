"""The outliers of each group, and what its limit would be without them."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ..._base.hints import Floats, Mask
from ..results.group import GroupOutliers

LimitsOf = Callable[[list[Floats], list[Mask]], Sequence[float | None]]


def find_group_outliers(limits_of: LimitsOf, groups: Sequence[Any]) -> tuple[GroupOutliers, ...]:
    """`limits_of` gives the recommended limit of each of many data sets."""
    from ..._background.outliers import find_outliers

    tests = [find_outliers(group.values, group.nondetect) for group in groups]
    values, flags = [], []
    for group, test in zip(groups, tests, strict=True):
        for dropped in (*([position] for position in test.positions), list(test.positions)) if test.positions else ():
            values.append(np.delete(group.values, dropped))
            flags.append(np.delete(group.nondetect, dropped))
    limits = iter(limits_of(values, flags))
    return tuple(
        GroupOutliers(
            test,
            tuple(group.samples[position] for position in test.positions),
            tuple(next(limits) for _ in test.positions),
            next(limits) if test.positions else None,
        )
        for group, test in zip(groups, tests, strict=True)
    )
