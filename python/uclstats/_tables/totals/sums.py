"""Each sample's sum of weighted terms, under each treatment of its nondetects."""

from typing import NamedTuple

import numpy as np

from ..._base.hints import Floats, Mask
from ..._base.options import Options
from ..._compute.engine import Chunk, evaluate

TREATMENTS = {
    "km": "Kaplan-Meier",
    "zero": "zero",
    "half": "half the limit",
    "limit": "the whole limit",
    "km_plain": "plain Kaplan-Meier",
}
# These three are ATSDR's.
FEWEST_DETECTS_FOR_KM = 3
MOST_SHARE_OF_LIMITS = 0.8
MOST_RELATIVE_DIFFERENCE = 0.5


class Sum(NamedTuple):
    values: Floats
    nondetect: Mask


class Sums(NamedTuple):
    """A sample with no detect is a nondetect at the sum of its limits, whatever the treatment."""

    by_treatment: dict[str, Sum]
    is_km_weak: Mask
    is_sensitive: Mask  # its sums with zeros and with limits are far apart


def sum_terms(terms: Floats, nondetect: Mask) -> Sums:
    """`terms` has a row for each sample, with NaN where it has no result."""
    terms = without_rounding_noise(terms)
    is_present = ~np.isnan(terms)
    is_limit, is_detect = is_present & nondetect, is_present & ~nondetect
    detected, limits = (np.sum(terms, axis=1, where=chosen) for chosen in (is_detect, is_limit))
    n_detects, whole = is_detect.sum(axis=1), detected + limits
    is_partial = (n_detects > 0) & is_limit.any(axis=1)

    def kaplan_meier(flags: Mask) -> Floats:
        sums: Floats = detected.copy()
        if is_partial.any():
            n, mean = evaluate(Chunk(terms[is_partial], flags[is_partial]), ("n", "km_mean"), Options(workers=1)).T
            sums[is_partial] = n * mean
        return sums

    # Kaplan-Meier shares a nondetect among the terms below it: it needs a few, and ignores a limit above them all.
    # So ATSDR counts one such limit, the highest, as a detect; and with too few detects it sums at the limits.
    top_detect, top_limit = (np.max(terms, axis=1, where=chosen, initial=-np.inf) for chosen in (is_detect, is_limit))
    has_few, has_limit_on_top = n_detects < FEWEST_DETECTS_FOR_KM, top_limit > top_detect
    flags = is_limit.copy()
    flags[has_limit_on_top, np.where(is_limit, terms, -np.inf).argmax(axis=1)[has_limit_on_top]] = False
    is_mostly_limits = is_partial & (
        without_rounding_noise(limits) > without_rounding_noise(MOST_SHARE_OF_LIMITS * whole)
    )

    totals = {
        "km": np.where(has_few, whole, kaplan_meier(flags)),
        "zero": detected,
        "half": detected + limits / 2,
        "limit": whole,
        "km_plain": kaplan_meier(is_limit),
    }
    by_treatment = {
        name: Sum(
            without_rounding_noise(np.where(n_detects > 0, total, limits)),
            (n_detects == 0) | (is_mostly_limits & (name == "km")),
        )
        for name, total in totals.items()
    }
    is_sensitive = is_partial & (limits > MOST_RELATIVE_DIFFERENCE * np.abs(detected + limits / 2))
    return Sums(by_treatment, is_partial & (has_few | has_limit_on_top), is_sensitive)


def mean_of(values: Floats, nondetect: Mask) -> float | None:
    """Kaplan-Meier's, which for full data is the plain mean."""
    mean = float(evaluate(Chunk(values, nondetect), ("km_mean",), Options(workers=1))[0, 0])
    return mean if np.isfinite(mean) else None


def without_rounding_noise(values: Floats) -> Floats:
    """To 14 digits, so that 3 times 0.1 ties with 0.3: Kaplan-Meier goes by the order of the values."""
    distinct, inverse = np.unique(values, return_inverse=True)
    return np.array([float(f"{value:.14g}") for value in distinct.tolist()])[inverse].reshape(values.shape)
