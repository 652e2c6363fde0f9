"""Upper limits of a background population, and tests of a site against background.

Data that cannot support a result give one with a `status` and a `reason`, and None for its numbers.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

from ._background.comparison import compare_samples
from ._background.limits import background_limits
from ._background.measurements import Measurements, measured
from ._background.records import TEST_LABELS, BackgroundLimits, Comparison, GroupComparison, OrderStatistics, Threshold
from ._background.several_groups import compare_several
from ._base.hints import Concentrations, Flags
from ._base.options import (
    MOST_FUTURE_VALUES,
    Alternative,
    NanPolicy,
    check_choice,
    check_count,
    check_level,
    check_probability,
)

__all__ = [
    "BackgroundLimits",
    "Comparison",
    "GroupComparison",
    "OrderStatistics",
    "Threshold",
    "compare",
    "compare_groups",
    "limits",
]


def limits(
    x: Concentrations,
    *,
    nondetect: Flags = None,
    coverage: float = 0.95,
    confidence_level: float = 0.95,
    n_future: int = 1,
    nan_policy: NanPolicy = "omit",
) -> BackgroundLimits:
    """Tolerance, prediction and simultaneous limits under each model, and the recommended tolerance limit.

    With `confidence_level`, a UTL lies above the share `coverage` of the population, a UPL above the next `n_future`
    values, and a USL above all values of a clean sample. With nondetects `utl`, `upl` and `usl` use Kaplan-Meier
    estimates, as ProUCL does. The recommended limit, `utl_mle` and `upl_mle` use maximum likelihood, which holds the
    level.

    >>> result = uclstats.background.limits([4.1, 5.0, 5.6, 6.1, 6.5, 6.9, 7.3, 7.8, 8.4, 9.3])
    >>> result.recommended.label, round(result.recommended.value, 2)
    ('95/95 normal UTL', 11.3)
    >>> round(result.upl["lognormal"], 2), round(result.nonparametric.utl_confidence, 3)
    (10.5, 0.401)
    """
    coverage, level = check_probability("coverage", coverage), check_level(confidence_level)
    n_future = check_count("n_future", n_future, 1, MOST_FUTURE_VALUES)
    data = measured(x, nondetect, nan_policy)
    result = background_limits(data.values, data.nondetect, coverage=coverage, level=level, n_future=n_future)
    return replace(result, warnings=data.notes + result.warnings)


def compare(
    site: Concentrations,
    background: Concentrations,
    *,
    test: Literal["auto", "welch", "mann_whitney", "gehan", "tarone_ware"] = "auto",
    alternative: Alternative = "greater",
    nondetect: tuple[Flags, Flags] | None = None,
    nan_policy: NanPolicy = "omit",
) -> Comparison:
    """Test whether the site is higher than background. "auto" picks a test that suits the data, and says why.

    `nondetect` is a pair: the site's flags, then background's. Either may be None. Welch's t refuses nondetects.

    >>> site, background = [6.4, 10.9, 7, 14.3, 1.9, 10, 6.8, "<5"], ["<4", 1.5, "<2", 8.7, 5.1, "<5"]
    >>> result = uclstats.background.compare(site, background)
    >>> result.test, round(result.statistic, 3), round(result.pvalue, 4)
    ('tarone_ware', 1.85, 0.0322)
    """
    check_choice("test", test, ("auto", *TEST_LABELS))
    check_choice("alternative", alternative, ("two-sided", "less", "greater"))
    if nondetect is not None and (not isinstance(nondetect, tuple | list) or len(nondetect) != 2):
        raise TypeError("nondetect must be a pair: the site's flags, then background's")
    site_flags, background_flags = nondetect or (None, None)
    first = measured(site, site_flags, nan_policy, "site")
    second = measured(background, background_flags, nan_policy, "background")
    result = compare_samples(*first[:2], *second[:2], test=test, alternative=alternative)
    if result.status == "unsuitable":
        raise ValueError(result.reason)
    notes = [f"{name}: {note}" for name, side in (("Site", first), ("Background", second)) for note in side.notes]
    return replace(result, warnings=(*notes, *result.warnings))


def compare_groups(
    *samples: Concentrations, nondetect: Sequence[Flags] | None = None, nan_policy: NanPolicy = "omit"
) -> GroupComparison:
    """Test whether two or more groups differ, such as wells or areas. It does not say which.

    The test is Kruskal-Wallis's; with nondetects, Gehan's or Tarone-Ware's. `nondetect` has each group's flags.

    >>> result = uclstats.background.compare_groups([1, 2, 3, 4, 6], [5, 7, 8, 9, 12], ["<1", "<1", 1.5, 2.5, 3.5])
    >>> result.test, round(result.statistic, 2), round(result.pvalue, 4)
    ('gehan', 9.64, 0.0081)
    """
    if len(samples) < 2:
        raise TypeError("give two or more groups, each as an argument of its own")
    if nondetect is not None and (not isinstance(nondetect, tuple | list) or len(nondetect) != len(samples)):
        raise TypeError("nondetect must be a list with each group's flags, or None in their place")
    pairs = enumerate(zip(samples, nondetect or [None] * len(samples), strict=True), 1)
    groups = [measured(x, flags, nan_policy, f"group {number}") for number, (x, flags) in pairs]
    result = compare_several([Measurements.of(*group[:2]) for group in groups])
    notes = [f"Group {number}: {note}" for number, group in enumerate(groups, 1) for note in group.notes]
    return replace(result, warnings=(*notes, *result.warnings))
