"""Each sample's sum of weighted terms, under each treatment of its nondetects."""

from typing import NamedTuple

import numpy as np

from ..._base.hints import Floats, Mask
from ..._base.options import Options
from ..._compute.engine import Chunk, evaluate

TREATMENTS = {"km": "Kaplan-Meier", "zero": "zero", "half": "half the limit", "limit": "the whole limit"}
FEWEST_DETECTS_FOR_KM = 3


class Sums(NamedTuple):
    """A sample with no detect is a nondetect at the sum of its limits, whatever the treatment."""

    values: dict[str, Floats]
    nondetect: Mask
    is_km_weak: Mask


def sum_terms(terms: Floats, nondetect: Mask) -> Sums:
    """`terms` has a row for each sample, with NaN where it has no result."""
    terms = without_rounding_noise(terms)
    is_present = ~np.isnan(terms)
    is_limit, is_detect = is_present & nondetect, is_present & ~nondetect
    detected, limits = (np.sum(terms, axis=1, where=chosen) for chosen in (is_detect, is_limit))
    n_detects = is_detect.sum(axis=1)
    is_partial = (n_detects > 0) & is_limit.any(axis=1)

    km = detected.copy()
    if is_partial.any():
        n, mean = evaluate(Chunk(terms[is_partial], is_limit[is_partial]), ("n", "km_mean"), Options(workers=1)).T
        km[is_partial] = n * mean
    # Kaplan-Meier shares a nondetect among the terms below it: it needs a few, and ignores a limit above them all.
    top_detect, top_limit = (np.max(terms, axis=1, where=chosen, initial=-np.inf) for chosen in (is_detect, is_limit))
    is_km_weak = is_partial & ((n_detects < FEWEST_DETECTS_FOR_KM) | (top_limit > top_detect))

    sums = {"km": km, "zero": detected, "half": detected + limits / 2, "limit": detected + limits}
    values = {name: without_rounding_noise(np.where(n_detects > 0, total, limits)) for name, total in sums.items()}
    return Sums(values, n_detects == 0, is_km_weak)


def mean_of(values: Floats, nondetect: Mask) -> float | None:
    """Kaplan-Meier's, which for full data is the plain mean."""
    mean = float(evaluate(Chunk(values, nondetect), ("km_mean",), Options(workers=1))[0, 0])
    return mean if np.isfinite(mean) else None


def without_rounding_noise(values: Floats) -> Floats:
    """To 14 digits, so that 3 times 0.1 ties with 0.3: Kaplan-Meier goes by the order of the values."""
    distinct, inverse = np.unique(values, return_inverse=True)
    return np.array([float(f"{value:.14g}") for value in distinct.tolist()])[inverse].reshape(values.shape)
