"""Is the site higher than background? The choice of test, and the test."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import special

from .._base.hints import Floats, Mask
from .._base.wording import Kind, Note, counted, number, percent
from .measurements import FIT_SIGNIFICANCE, FIT_TESTS, Measurements, describe, fit_pvalue
from .models import FEWEST_DETECTS
from .rank_tests import gehan_z, mann_whitney_tails, tarone_ware_z
from .records import TEST_LABELS, Comparison
from .threshold import FEWEST_ADVISED, FEWEST_VALUES

FEWEST_FOR_NAMED_TEST = 2
FEWEST_EXPECTED_DETECTS = 3  # in the smaller sample, if the detects were shared evenly
_MOST_UNEVEN_FOR_TARONE_WARE = 1.5  # its statistic is skewed when one side is much the smaller
_MOST_FOR_EXACT = 8  # in the smaller sample, as in SciPy
_MOST_PAIRS_FOR_EXACT = 10_000


class _Outcome(NamedTuple):
    statistic: float
    pvalue: float
    df: float | None = None


def compare_samples(
    site: Floats,
    site_nondetect: Mask | None,
    background: Floats,
    background_nondetect: Mask | None,
    *,
    test: str = "auto",
    alternative: str = "greater",
) -> Comparison:
    first, second = Measurements.of(site, site_nondetect), Measurements.of(background, background_nondetect)
    pooled = Measurements.of(np.append(first.values, second.values), np.append(first.nondetect, second.nondetect))
    counts = first.n, len(first.detects), second.n, len(second.detects)
    result = Comparison("ok", "", None if test == "auto" else test, alternative, None, None, None, *counts, ())
    if obstacle := _obstacle(first, second, pooled, test):
        return replace(result, status=obstacle[0], reason=obstacle[1])

    test, reason = _choose(first, second, pooled) if test == "auto" else (test, f"{TEST_LABELS[test]} was asked for.")
    if test == "welch":
        outcome = _welch(first, second, alternative)
    elif test == "mann_whitney":
        outcome = _mann_whitney(first, second, pooled, alternative)
    else:
        z = (gehan_z if test == "gehan" else tarone_ware_z)(pooled, first.n)
        outcome = None if z is None else _Outcome(z, _pvalue(special.ndtr(z), special.ndtr(-z), alternative))
    if outcome is None:
        reason = f"{TEST_LABELS[test]} finds no spread in these values to measure a difference by."
        return replace(result, status="no_variation", reason=reason, test=test)
    return replace(
        result, reason=reason, test=test, warnings=_warnings(first, second, pooled, test), **outcome._asdict()
    )


def count_above(values: Floats, nondetect: Mask | None, limit: float) -> tuple[int, int]:
    """The detects above the limit, and the nondetects that may be."""
    data = Measurements.of(values, nondetect)
    return int(np.count_nonzero(data.detects > limit)), int(np.count_nonzero(data.limits > limit))


def _obstacle(first: Measurements, second: Measurements, pooled: Measurements, test: str) -> tuple[str, str] | None:
    fewest, n_detects = FEWEST_VALUES if test == "auto" else FEWEST_FOR_NAMED_TEST, len(pooled.detects)
    if min(first.n, second.n) < fewest:
        sizes = f"the site has {first.n:,} and background {second.n:,}"
        return "too_few_values", f"A comparison needs {fewest} values on each side; {sizes}."
    if not n_detects:
        return "no_detects", "Neither the site nor background has a detect."
    if test == "auto" and n_detects < FEWEST_DETECTS:
        return "too_few_detects", f"A comparison needs {FEWEST_DETECTS} detects in all; there are {n_detects}."
    if n_detects == pooled.n and pooled.values[0] == pooled.values[-1]:
        return "no_variation", f"Every value on both sides is {number(pooled.values[0])}."
    for name, side in (("the site", first), ("background", second)):
        if test != "welch" and not len(side.detects) and side.values[0] > pooled.detects[-1]:
            return "high_limits", f"Every value of {name} is a nondetect whose limit is above the other side's detects."
    if test == "welch" and n_detects < pooled.n:
        return "unsuitable", "Welch's t cannot use nondetects: a limit is not a value. Use gehan or tarone_ware."
    return None


def _choose(first: Measurements, second: Measurements, pooled: Measurements) -> tuple[str, str]:
    limits = pooled.limits
    if len(limits) and limits[0] == limits[-1] <= pooled.detects[0]:
        return "gehan", "There are nondetects, all at one limit below the detects; Gehan's test ranks them as ties."
    if len(limits):
        found = "There are nondetects with several limits, or with detects below their limit"
        if max(first.n, second.n) > _MOST_UNEVEN_FOR_TARONE_WARE * min(first.n, second.n):
            return "gehan", f"{found}; with sides of such unequal size Gehan's test holds its level best."
        return "tarone_ware", f"{found}; Tarone-Ware allows for limits that differ between the sides."
    sides = {"the site's": first, "background's": second}
    not_normal = [
        name
        for name, side in sides.items()
        if fit_pvalue(describe(side.values, FIT_TESTS["normal"]), "normal") < FIT_SIGNIFICANCE
    ]
    significance = percent(FIT_SIGNIFICANCE)
    if not_normal:
        return (
            "mann_whitney",
            f"There are no nondetects, and {' and '.join(not_normal)} values are not normal at {significance}.",
        )
    return "welch", f"There are no nondetects, and both sides pass for normal at {significance}."


def _welch(first: Measurements, second: Measurements, alternative: str) -> _Outcome | None:
    rows = [describe(side.values, ("n", "mean", "sd")) for side in (first, second)]
    errors = [row["sd"] / math.sqrt(row["n"]) for row in rows]
    error = math.hypot(*errors)
    if not 0 < error < math.inf or not math.isfinite(t := (rows[0]["mean"] - rows[1]["mean"]) / error):
        return None
    df = 1 / sum((part / error) ** 4 / (row["n"] - 1) for part, row in zip(errors, rows, strict=True))
    return _Outcome(t, _pvalue(float(special.stdtr(df, t)), float(special.stdtr(df, -t)), alternative), df)


def _mann_whitney(first: Measurements, second: Measurements, pooled: Measurements, alternative: str) -> _Outcome | None:
    """All that lies below the highest detection limit is one tie."""
    highest = pooled.limits.max(initial=-math.inf)
    x, y = (np.where(side.nondetect | (side.values < highest), -math.inf, side.values) for side in (first, second))
    tied = np.unique(np.append(x, y), return_counts=True)[1].astype(np.float64)
    if len(tied) == 1:
        return None
    n, pairs = pooled.n, first.n * second.n
    y.sort()
    u = float(np.sum(np.searchsorted(y, x, "left") + np.searchsorted(y, x, "right"))) / 2
    if len(tied) == n and min(first.n, second.n) <= _MOST_FOR_EXACT and pairs <= _MOST_PAIRS_FOR_EXACT:
        return _Outcome(u, _pvalue(*mann_whitney_tails(int(u), first.n, second.n), alternative))
    sd = math.sqrt(pairs / 12 * (n + 1 - float(np.sum(tied**3 - tied)) / (n * (n - 1))))
    below, above = special.ndtr((u - pairs / 2 + 0.5) / sd), special.ndtr((pairs / 2 - u + 0.5) / sd)
    return _Outcome(u, _pvalue(below, above, alternative))


def _pvalue(below: float, above: float, alternative: str) -> float:
    return float({"less": below, "greater": above}.get(alternative, min(1.0, 2 * min(below, above))))


def _warnings(first: Measurements, second: Measurements, pooled: Measurements, test: str) -> tuple[str, ...]:
    warnings, smaller, detects, limits = [], min(first.n, second.n), pooled.detects, pooled.limits
    if smaller < FEWEST_ADVISED:
        text = f"With {counted(smaller, 'value')} on one side, the test can miss a large difference."
        warnings.append(Note(text, "few values", Kind.MILD))
    if not len(limits):
        return tuple(warnings)
    if len(detects) * smaller < FEWEST_EXPECTED_DETECTS * pooled.n:
        warnings.append(Note(f"With {counted(len(detects), 'detect')} in all, the p-value is rough.", "few detects"))
    if test == "mann_whitney" and (lost := int(np.count_nonzero(detects < limits[-1]))):
        text = f"{counted(lost, 'detect')} below the highest limit, {number(limits[-1])}, tied with the nondetects."
        warnings.append(Note(text, "detects tied with nondetects"))
    for name, side, other in (("the site's", first, second), ("background's", second, first)):
        if len(other.detects) and 2 * np.count_nonzero(side.limits > other.detects[-1]) >= side.n:
            text = (
                f"Half or more of {name} values are limits above the other side's detects, and can hide a difference."
            )
            warnings.append(Note(text, "high limits"))
    return tuple(warnings)
