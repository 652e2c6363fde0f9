"""The results of one group of a table."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._background.records import BackgroundLimits, Comparison, OutlierTest
from ..._base.hints import Floats, Mask
from ..._monitoring.trends import Trend
from ..._results.analysis import Analysis
from ..._results.audit import Audit
from .screening import Screening

_NOT_STORED = {"is_stored": False}


class _HoldsArrays:
    """Equality by content, which a dataclass's own does not give with arrays."""

    def __eq__(self, other: object) -> bool:
        if type(other) is not type(self):
            return NotImplemented
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        return all(np.array_equal(a, b) if isinstance(a, np.ndarray) else a == b for a, b in pairs)

    def __hash__(self) -> int:
        return hash(tuple(value for value in vars(self).values() if isinstance(value, str | int)))


@dataclass(frozen=True, eq=False)
class SiteFinding(_HoldsArrays):
    """A group against the same analyte's background, whose `values` and `limit` are in the group's unit.

    `exceeds` says whether the test finds the site higher at 5%; it is None unless `status` is "ok". `n_above` counts
    the site's detects above the recommended background limit, and `n_limits_above` its detection limits above that.
    """

    status: str
    reason: str
    exceeds: bool | None = None
    comparison: Comparison | None = None
    limit: float | None = None
    n_above: int | None = None
    n_limits_above: int | None = None
    limits: BackgroundLimits | None = None
    values: Floats = field(default_factory=lambda: np.empty(0), metadata=_NOT_STORED)
    nondetect: Mask = field(default_factory=lambda: np.empty(0, bool), metadata=_NOT_STORED)
    samples: tuple[str, ...] = field(default=(), repr=False, metadata=_NOT_STORED)


@dataclass(frozen=True)
class GroupOutliers:
    """A group's outlier test. For each of `test.outliers`, its sample's name, and the limit without that one value.

    The limit is the recommended UCL, or for background the recommended UTL; None if the rest of the data give none.
    """

    test: OutlierTest
    samples: tuple[str, ...]
    limits_without: tuple[float | None, ...]
    limit_without_all: float | None


@dataclass(frozen=True, eq=False)
class GroupResult(_HoldsArrays):
    """One group: what identifies it, the values that were used, their analysis, and the exposure point concentration.

    `samples` names the sample of each value. docs/results.md describes the rest.
    """

    group: Mapping[str, str]
    unit: str
    values: Floats = field(metadata=_NOT_STORED)
    nondetect: Mask = field(metadata=_NOT_STORED)
    n_excluded: int
    analysis: Analysis = field(metadata=_NOT_STORED)
    screening: Screening | None = None
    audit: Audit | None = None
    epc: float | None = None
    epc_basis: str = ""
    epc_statistic: str | None = None
    epc_rationale: str = ""
    maximum_detect: float | None = None
    maximum_sample: str | None = None
    cas: str = ""
    total: Mapping[str, Any] | None = None
    background: SiteFinding | None = None
    samples: tuple[str, ...] = field(default=(), repr=False, metadata=_NOT_STORED)
    override: Mapping[str, Any] | None = None
    selection: Mapping[str, Any] | None = None


@dataclass(frozen=True, eq=False)
class BackgroundGroup(_HoldsArrays):
    """One group of a background table: what identifies it, the values that were used, and their limits."""

    group: Mapping[str, str]
    unit: str
    values: Floats = field(metadata=_NOT_STORED)
    nondetect: Mask = field(metadata=_NOT_STORED)
    n_excluded: int
    limits: BackgroundLimits = field(metadata=_NOT_STORED)
    maximum_sample: str | None
    cas: str
    total: Mapping[str, Any] | None
    samples: tuple[str, ...] = field(repr=False, metadata=_NOT_STORED)


@dataclass(frozen=True, eq=False)
class TrendGroup(_HoldsArrays):
    """One group of a table of trends: what identifies it, its values and their `days`, and their trend."""

    group: Mapping[str, str]
    unit: str
    values: Floats = field(metadata=_NOT_STORED)
    nondetect: Mask = field(metadata=_NOT_STORED)
    days: NDArray[np.datetime64] = field(metadata=_NOT_STORED)
    n_excluded: int
    trend: Trend = field(metadata=_NOT_STORED)
    maximum_sample: str | None
    cas: str
    total: Mapping[str, Any] | None
    samples: tuple[str, ...] = field(repr=False, metadata=_NOT_STORED)
