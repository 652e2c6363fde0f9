"""A total of one group, and the account of how it was made."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ..._base.frozen import FrozenDict
from ..._base.hints import Floats
from ..reading.samples.samples import Sample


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

    `n_weak_km` counts the samples in which Kaplan-Meier has too little to go on.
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


@dataclass(frozen=True, eq=False)
class Total:
    """`alternatives` has the values under each treatment of nondetects; all go with the sample's flags."""

    sample: Sample
    account: TotalAccount
    alternatives: Mapping[str, Floats]


@dataclass(frozen=True, eq=False)
class Totals:
    totals: tuple[Total, ...]
    notes: tuple[str, ...]
