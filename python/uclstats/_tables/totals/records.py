"""A total of one group, and the account of how it was made."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ..._base.frozen import FrozenDict
from ..reading.samples.samples import Sample
from .sums import Sum


@dataclass(frozen=True)
class Constituent:
    """An analyte in a total, and how many of its results were added."""

    analyte: str
    cas: str
    weight: float
    n: int
    n_detects: int


@dataclass(frozen=True)
class Incomplete:
    """A sample, and the constituents that other samples of its group have and it lacks."""

    sample: str
    lacks: tuple[str, ...]


@dataclass(frozen=True)
class TotalAccount:
    """`status` is "ok" or "refused". `means` has the total's mean under each treatment of nondetects.

    `n_weak_km` counts the samples in which Kaplan-Meier has too little to go on. `sensitive` names those whose
    sums with zeros and with whole limits differ by over half of their mean.
    """

    name: str
    status: str
    reason: str
    nondetects: str
    source: str | None
    left_out: Mapping[str, str]
    not_found: tuple[str, ...]
    constituents: tuple[Constituent, ...] = ()
    n_samples: int = 0
    incomplete: tuple[Incomplete, ...] = ()
    means: Mapping[str, float | None] = field(default_factory=FrozenDict)
    n_weak_km: int = 0
    sensitive: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Total:
    """`alternatives` has the values and their flags under each treatment of nondetects."""

    sample: Sample
    account: TotalAccount
    alternatives: Mapping[str, Sum]


@dataclass(frozen=True, eq=False)
class Totals:
    totals: tuple[Total, ...]
    notes: tuple[str, ...]
