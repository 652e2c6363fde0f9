"""Is it shown to be below the standard, or above it? The choice of test, and the verdict."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from .._background.measurements import FIT_SIGNIFICANCE, FIT_TESTS, Measurements, describe, fit_pvalue
from .._base.options import interval_levels
from .._base.wording import Kind, Note, counted, number, percent
from . import one_sample
from .record import Record

# What each test and its limits are about.
PARAMETERS = {"t": "mean", "sign": "median", "signed_rank": "median of symmetric data", "proportion": "share above"}
_FEWEST_FOR_FIT = 8
_MOST_EXACT = 500


@dataclass(frozen=True)
class StandardTest(Record):
    """A test of data against a level. `verdict` is "shown below", "shown above" or "neither".

    `estimate`, `lcl` and `ucl` are of the `parameter`: the mean, the median, or the share of values above the level.
    A limit that so few values cannot give is infinite. `statistic` is t, the sum of the positive ranks, or the count
    of detects above the level. `reason` says why this test; or, unless `status` is "ok", why there is none.
    """

    status: str
    reason: str
    test: str
    parameter: str
    alternative: str
    n: int
    verdict: str = "neither"
    statistic: float | None = None
    pvalue: float | None = None
    estimate: float | None = None
    lcl: float | None = None
    ucl: float | None = None
    warnings: tuple[str, ...] = ()


def against_standard(
    whole: Measurements, level: float, test: str, alternative: str, confidence_level: float, share: float, method: str
) -> StandardTest:
    confidence = interval_levels(confidence_level, alternative)[0]
    if confidence < 0.5:
        raise ValueError(f"confidence_level must be at least 0.5, not {confidence_level}")
    test, reason = _choose(whole) if test == "auto" else (test, "It was asked for.")
    if len(whole.limits) and test in ("t", "signed_rank"):
        raise ValueError(f"x has nondetects, which the {test} test cannot use: a limit is not a value. Use sign")
    kept = whole.nondetect | (whole.values != level) | (test in ("t", "proportion"))
    data = Measurements._make(array[kept] for array in whole)
    result = StandardTest("ok", reason, test, PARAMETERS[test], alternative, data.n)
    if whole.n < 2:
        return replace(result, status="too_few_values", reason="A test needs at least 2 values.")
    if not data.n or (test == "t" and data.values[0] == data.values[-1]):
        return replace(result, status="no_variation", reason=f"Every value is {number(whole.values[0])}.")
    found = _outcome(test, data, level, confidence, share, method)
    pvalue = {"less": found.below, "greater": found.above}.get(alternative, min(1, 2 * min(found.below, found.above)))
    if (test, alternative) == ("proportion", "two-sided") and found.estimate is not None:
        from scipy import stats

        pvalue = stats.binomtest(int(found.statistic), data.n, share).pvalue  # its tails are not alike
    is_below, is_above = found.below <= 1 - confidence, found.above <= 1 - confidence
    warnings = tuple(_cautions(test, whole, data, level, confidence, share))
    if data.n < whole.n:  # EnvStats leaves them out of the limits too, which many of them would carry far off
        limits = _outcome(test, whole, level, confidence, share, method)
        is_below, is_above = is_below and limits.ucl < level, is_above and limits.lcl > level
        text = (
            f"Left out {counted(whole.n - data.n, 'value')} equal to the level. With all values the limits are "
            f"{number(limits.lcl)} and {number(limits.ucl)}, and the verdict must hold for those too."
        )
        warnings += (Note(text, "values at the level"),)
    return replace(
        result,
        verdict="shown below" if is_below else "shown above" if is_above else "neither",
        statistic=found.statistic,
        pvalue=float(pvalue),
        estimate=found.estimate,
        lcl=found.lcl,
        ucl=found.ucl,
        warnings=warnings,
    )


def _outcome(
    test: str, data: Measurements, level: float, confidence: float, share: float, method: str
) -> one_sample.Outcome:
    if test == "proportion":
        return one_sample.proportion_test(data, level, confidence, share)
    if test != "signed_rank":
        return (one_sample.t_test if test == "t" else one_sample.sign_test)(data, level, confidence)
    if data.n > (most := _MOST_EXACT if method == "exact" else one_sample.MOST_FOR_SIGNED_RANK):
        raise ValueError(f"the signed-rank test with method {method!r} takes at most {most:,} values")
    return one_sample.signed_rank_test(data, level, confidence, method)


def _is_normal(data: Measurements) -> bool:
    """Too few values to test pass."""
    return data.n < 4 or fit_pvalue(describe(data.values, FIT_TESTS["normal"]), "normal") >= FIT_SIGNIFICANCE


def _choose(data: Measurements) -> tuple[str, str]:
    if len(data.limits):
        return "sign", "There are nondetects, and the sign test needs only the side of the level that each is on."
    if data.n and data.values[0] == data.values[-1]:
        return "sign", "The values are all equal, and the sign test needs no spread."
    if _is_normal(data):
        return "t", f"There are no nondetects, and no test at {percent(FIT_SIGNIFICANCE)} finds the data not normal."
    return "sign", f"The data are not normal at {percent(FIT_SIGNIFICANCE)}, and the sign test assumes no shape."


def _cautions(
    test: str, whole: Measurements, data: Measurements, level: float, confidence: float, share: float
) -> Iterator[Note]:
    fewest, most = one_sample.counts_above(data, level)
    if test in ("sign", "signed_rank") and np.median(whole.values) <= level < (mean := whole.detects.sum() / whole.n):
        text = f"This is about the median. The mean is at least {number(mean)}, which is above the level."
        yield Note(text, "mean above the level")
    elif test in ("sign", "signed_rank"):
        text = (
            "This is about the median. The mean of skewed data is higher; for exposure, compare its UCL with the level."
        )
        yield Note(text, "about the median", Kind.MILD)
    if test == "t" and not _is_normal(data):
        yield Note("The data are not normal, so the upper limit may be too low.", "not normal")
    if test == "t" and data.n < _FEWEST_FOR_FIT:
        yield Note(f"{data.n} values cannot show that the data are normal, as t assumes.", "few values", Kind.MILD)
    if test == "signed_rank":
        yield Note("The test assumes symmetric data, which concentrations seldom are.", "assumes symmetry", Kind.MILD)
    if fewest < most:
        text = f"{counted(most - fewest, 'detection limit')} above the level counted against either claim."
        yield Note(text, "limits above the level")
    if test != "t" and special.bdtr(0, data.n, share if test == "proportion" else 0.5) > 1 - confidence:
        yield Note(f"{data.n:,} values are too few to be shown below, however low they are.", "too few values")
