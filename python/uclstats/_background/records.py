"""The results: plain, frozen objects. A number that does not exist for the data is None, never NaN."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from .._base.frozen import FrozenDict, plain

MODEL_LABELS = {
    "normal": "normal",
    "lognormal": "lognormal",
    "gamma_wh": "gamma (WH)",
    "gamma_hw": "gamma (HW)",
    "nonparametric": "nonparametric",
}
MODELS = tuple(MODEL_LABELS)
TEST_LABELS = {
    "welch": "Welch's t",
    "mann_whitney": "Mann-Whitney",
    "gehan": "Gehan",
    "tarone_ware": "Tarone-Ware",
}


class _Result:
    def to_dict(self) -> dict[str, Any]:
        """The result as the dicts, lists, strings and numbers of JSON.

        >>> uclstats.outliers.dixon([2, 3, 5, 8, 13, 90]).to_dict()["outliers"]
        [90.0]
        """
        return dict(plain(self))


@dataclass(frozen=True)
class Threshold:
    """The recommended model, and its upper tolerance limit as `value`.

    With nondetects a parametric one is by likelihood, and `kaplan_meier` is the same model's limit as ProUCL makes it.
    """

    model: str
    label: str
    value: float
    reason: str
    kaplan_meier: float | None = None


@dataclass(frozen=True)
class OrderStatistics:
    """The rank of the nonparametric UTL, from 1 for the smallest value, and the confidence that each limit reaches."""

    utl_rank: int
    utl_confidence: float
    upl_confidence: float


@dataclass(frozen=True)
class BackgroundLimits(_Result):
    """Upper limits of a background population under each model.

    `utl`, `upl` and `usl` map each model to its limit, or to None; `skipped` says why a model has none. With nondetects
    they rest on Kaplan-Meier, as ProUCL's do, and fall short of their level; `model_warnings` says where a limit does.
    `utl_mle` and `upl_mle` hold it: they are by maximum likelihood, and None unless there are nondetects and 4 detects.
    `upl_of_mean` is for the arithmetic mean of the next values, and `upl_of_geometric_mean` is the lognormal's.
    `percentile` is at `coverage`. `maximum` is the largest detect. Unless `status` is "ok", nothing is `recommended`.
    """

    status: str
    reason: str
    n: int
    n_detects: int
    maximum: float | None
    coverage: float
    confidence_level: float
    n_future: int
    distribution: str | None
    recommended: Threshold | None
    utl: Mapping[str, float | None]
    upl: Mapping[str, float | None]
    usl: Mapping[str, float | None]
    upl_of_mean: Mapping[str, float | None]
    utl_mle: Mapping[str, float | None]
    upl_mle: Mapping[str, float | None]
    chebyshev_upl: float | None
    percentile: Mapping[str, float | None]
    nonparametric: OrderStatistics | None
    skipped: Mapping[str, str]
    warnings: tuple[str, ...]
    upl_of_geometric_mean: float | None = None
    model_warnings: Mapping[str, tuple[str, ...]] = field(default_factory=FrozenDict)


@dataclass(frozen=True)
class Comparison(_Result):
    """A test of a site against background. `reason` says why this test, or why there is no `pvalue`.

    `statistic` is Welch's t with `df` degrees of freedom, the site's Mann-Whitney U, or a z that is positive where the
    site is higher.
    """

    status: str
    reason: str
    test: str | None
    alternative: str
    statistic: float | None
    pvalue: float | None
    df: float | None
    n_site: int
    n_site_detects: int
    n_background: int
    n_background_detects: int
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class GroupComparison(_Result):
    """A test of whether several groups differ. `reason` says why this test, or why there is no `pvalue`.

    `statistic` is a chi-square with `df` degrees of freedom. `n` and `n_detects` have an entry for each group.
    """

    status: str
    reason: str
    test: str | None
    statistic: float | None
    pvalue: float | None
    df: int | None
    n: tuple[int, ...]
    n_detects: tuple[int, ...]
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class OutlierStep:
    """One suspect value and its place in the input. `mean` and `sd` are of the values that it was tested among."""

    value: float
    position: int
    is_high: bool
    statistic: float
    critical_value: float
    is_outlier: bool
    mean: float
    sd: float


@dataclass(frozen=True)
class OutlierTest(_Result):
    """The `outliers` among `n` detects, their `positions` in the input, and each of the test's `steps`."""

    status: str
    reason: str
    test: str | None
    n: int
    significance: float
    outliers: tuple[float, ...]
    positions: tuple[int, ...]
    steps: tuple[OutlierStep, ...]
    warnings: tuple[str, ...]
