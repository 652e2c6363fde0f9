"""The results of an analysis: plain, frozen objects. A number that does not exist for the data is None, never NaN."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

import numpy as np

from .._base.frozen import Deferred, FrozenDict, plain
from .._base.hints import Floats
from .._base.options import check_probability

Number = TypeVar("Number", float, Floats)


@dataclass(frozen=True)
class Summary:
    """Summary statistics. The sd has n - 1, and the skewness comes from the unbiased third moment."""

    n: int
    minimum: float | None
    maximum: float | None
    mean: float | None
    median: float | None
    sd: float | None
    variance: float | None
    cv: float | None
    skewness: float | None


@dataclass(frozen=True)
class Nondetects:
    """How many values are nondetects, and the range of their limits."""

    n: int
    lowest_limit: float | None
    highest_limit: float | None


@dataclass(frozen=True)
class KaplanMeier:
    """Kaplan-Meier estimates, of the values and of their logs. `shape` is (mean / sd) squared."""

    mean: float | None
    sd: float | None
    standard_error: float | None
    shape: float | None
    log_mean: float | None
    log_sd: float | None


@dataclass(frozen=True)
class GammaFit(Generic[Number]):
    """The maximum-likelihood shape and scale, and their bias-corrected forms, which need four values.

    Each is a float for one data set and an array for several.
    """

    shape: Number
    scale: Number
    shape_corrected: Number | None
    scale_corrected: Number | None

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, GammaFit):
            return NotImplemented
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        return all(np.array_equal(a, b, equal_nan=a is not None and b is not None) for a, b in pairs)


@dataclass(frozen=True)
class LognormalFit:
    """Lognormal estimates as ProUCL names them: its "MLE" puts the sd of the logs, with n - 1, into the formulas."""

    mle_mean: float | None
    mle_sd: float | None
    mle_cv: float | None
    mle_skewness: float | None
    mle_median: float | None
    mle_quantile_80: float | None
    mle_quantile_90: float | None
    mle_quantile_95: float | None
    mle_quantile_99: float | None
    mvue_mean: float | None
    mvue_median: float | None
    mvue_sd: float | None
    mvue_standard_error: float | None


@dataclass(frozen=True)
class FitTest:
    """One test: its statistic, p-value, and critical values at the significance levels 0.01, 0.05 and 0.1."""

    statistic: float
    pvalue: float
    critical_values: Mapping[float, float]


@dataclass(frozen=True)
class QQLine:
    """The least-squares line of the ordered values (their logs, for the lognormal) on the distribution's quantiles."""

    slope: float | None
    intercept: float | None
    correlation: float | None


@dataclass(frozen=True)
class GoodnessOfFit:
    """How well one distribution fits: its tests by name, and its Q-Q line.

    `other_statistics` holds the gamma's `cramer_von_mises` (W²) and `watson` (U²).
    """

    distribution: str
    n: int
    tests: Mapping[str, FitTest]
    qq: QQLine
    other_statistics: Mapping[str, float]

    def fits(self, significance: float = 0.05) -> bool:
        """Whether at least one of the tests accepts the distribution at that significance level.

        >>> uclstats.gof.normal([1, 1, 2, 2, 3, 4, 9, 60]).fits()
        False
        """
        level = check_probability("significance", significance)
        return any(test.pvalue >= level for test in self.tests.values())


@dataclass(frozen=True)
class Recommendation:
    """The limit that the rule set picks, why, and the other limits that its table allows (method → value).

    `caveat` says so if the rule set often falls short of its level.
    """

    method: str
    value: float
    reason: str
    alternatives: Mapping[str, float]
    caveat: str = ""


@dataclass(frozen=True)
class OtherRules:
    """What the other version of ProUCL picks for the same data. `method` and `value` are None if it picks nothing."""

    rules: str
    distribution: str
    method: str | None
    value: float | None


@dataclass(frozen=True, repr=False)
class Analysis(Deferred):
    """Everything known about one data set. docs/results.md describes each attribute.

    `summary`, `log_summary`, the fits and the fit tests describe the detects alone. Every method is either in `ucls`
    with its limit or in `skipped` with the reason. When `recommended` is None, the first of the `warnings` says why.
    `below_mean` names the limits that lie below the mean, and `method_warnings` has the doubts about each method.
    It prints as a sheet, and shows as a table in a notebook.

    >>> result = uclstats.analyze(["<1", "<1", 2, 3, 5, 8])
    >>> result.n, result.n_detects, result.rules, round(result.mean, 3)
    (6, 4, 'proucl-5.2', 3.333)
    """

    n: int
    n_detects: int
    n_omitted: int
    status: str
    distribution: str | None
    recommended: Recommendation | None
    ucls: Mapping[str, float]
    skipped: Mapping[str, str]
    warnings: tuple[str, ...]
    rules: str
    confidence_level: float
    n_resamples: int
    n_degenerate_resamples: int
    seed: int
    mean: float | None
    summary: Summary
    log_summary: Summary | None
    nondetects: Nondetects
    kaplan_meier: KaplanMeier | None
    gamma: GammaFit[float] | None
    lognormal: LognormalFit | None
    fit_tests: Mapping[str, GoodnessOfFit]
    intermediates: Mapping[str, float]
    below_mean: tuple[str, ...] = ()
    method_warnings: Mapping[str, tuple[str, ...]] = field(default_factory=FrozenDict)
    other_rules: OtherRules | None = None

    def to_dict(self) -> dict[str, Any]:
        """The same content as strict JSON types.

        >>> uclstats.analyze([0.5] * 8).to_dict()["status"]
        'no_variation'
        """
        return dict(plain(self))

    def __repr__(self) -> str:
        from .._views.section import sheet_as_text
        from .._views.sheet import sheet_of

        return sheet_as_text(sheet_of(self))

    def _repr_html_(self) -> str:
        from .._views.section import sheet_as_html
        from .._views.sheet import sheet_of

        return sheet_as_html(sheet_of(self))
