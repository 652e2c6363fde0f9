"""Data against a fixed standard: is it met, and how much must be removed to meet it?

Data that cannot support a result give one with a `status` and a `reason`, and None for its numbers.
"""

from dataclasses import replace
from typing import Literal

import numpy as np

from ._background.measurements import Measurements, measured
from ._base.hints import Concentrations, Flags
from ._base.options import Alternative, NanPolicy, Rng, check_choice, check_finite, check_options, check_probability
from ._base.wording import number
from ._compute.methods import METHODS
from ._monitoring.against_standard import PARAMETERS, StandardTest, against_standard
from ._monitoring.cleanup import CleanupLevel, truncated
from ._workflows.analyze import analyze

__all__ = ["CleanupLevel", "StandardTest", "cleanup_level", "compare"]


def compare(
    x: Concentrations,
    level: float,
    *,
    test: Literal["auto", "t", "sign", "signed_rank", "proportion"] = "auto",
    alternative: Alternative = "less",
    proportion: float | None = None,
    nondetect: Flags = None,
    confidence_level: float = 0.95,
    method: Literal["auto", "exact", "asymptotic"] = "auto",
    nan_policy: NanPolicy = "omit",
) -> StandardTest:
    """Test data against a level, and give a lower and an upper confidence limit.

    The data are "shown below" if the upper limit is below the level, "shown above" if the lower one is above it, and
    else "neither". Each limit is one-sided at `confidence_level`; under "two-sided" the two have it together.

    Parameters
    ----------
    test
        "t" is about the mean, "sign" and "signed_rank" about the median, and "proportion" about the share of values
        above the level. "auto" takes t for normal data with no nondetects, and else the sign test.
    alternative
        The claim that `pvalue` is for: "less" that the data are below the level, and "greater" that they are above.
    proportion
        For that test, the share that may be above the level: 0.05 by default. Giving it makes "auto" take that test.
    method
        How the signed-rank test finds its p-value. The others are always exact.

    Examples
    --------
    >>> result = uclstats.standards.compare([19.9, 29.6, 18.7, 24.2], 7, alternative="greater")
    >>> result.test, result.verdict, round(result.lcl, 2), round(result.pvalue, 4)
    ('t', 'shown above', 17.29, 0.0037)
    """
    check_choice("test", test, ("auto", *PARAMETERS))
    check_choice("method", method, ("auto", "exact", "asymptotic"))
    level = check_finite("level", level)
    share = 0.05 if proportion is None else check_probability("proportion", proportion)
    test = "proportion" if test == "auto" and proportion is not None else test
    data = measured(x, nondetect, nan_policy)
    result = against_standard(Measurements.of(*data[:2]), level, test, alternative, confidence_level, share, method)
    return replace(result, warnings=data.notes + result.warnings)


def cleanup_level(
    x: Concentrations,
    goal: float,
    *,
    fill: float = 0,
    method: str = "student_t",
    nondetect: Flags = None,
    confidence_level: float = 0.95,
    n_resamples: int = 2000,
    rng: Rng = 0,
    nan_policy: NanPolicy = "omit",
) -> CleanupLevel:
    """The level above which soil must go for the UCL to meet a goal (Schulz and Griffin, 2001).

    The highest detect, with its ties, is replaced by the concentration of the `fill`, and so on until the limit by
    `method` is at most the goal. With nondetects use a method for them, such as "km_t". The level holds only if all
    soil above it is removed, and not just that around the samples.

    >>> result = uclstats.standards.cleanup_level(uclstats.datasets.load("chromium"), 100, fill=10)
    >>> result.level, result.n_removed, round(result.ucl, 3)
    (160.0, 3, 87.013)
    """
    chosen = METHODS[check_choice("method", method, METHODS)]
    goal, fill = check_finite("goal", goal), check_finite("fill", fill)
    if fill < 0:
        raise ValueError(f"fill is a concentration, so it cannot be {fill:g}")
    if chosen.needs_positive and fill <= 0:
        raise ValueError(f"{method} needs positive values, so give the fill's concentration, above 0")
    data, options = measured(x, nondetect, nan_policy), check_options(confidence_level, n_resamples, rng, None)
    result = truncated(Measurements.of(*data[:2]), goal, fill, chosen, options)
    warnings = data.notes + result.warnings
    if result.level is not None and confidence_level == 0.95:
        values, flags = Measurements.of(*data[:2])[:2]
        own = analyze(np.where(~flags & (values > result.level), fill, values), nondetect=flags).recommended
        if own and own.value > goal:
            text = (
                f"For what is left, EPA's rules would pick {own.method}, and its {number(own.value)} misses the goal."
            )
            warnings += (text,)
    return replace(result, warnings=warnings)
