"""Do several groups differ? Rank tests, which never put a number in a nondetect's place."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from scipy import special

from .._base.wording import Kind, Note
from .measurements import Measurements
from .rank_tests import gehan_scores
from .records import GroupComparison

_FEWEST_VALUES, _FEWEST_ADVISED = 2, 5
_REASONS = {
    "kruskal_wallis": "There are no nondetects.",
    "gehan": "There are nondetects, all at one limit below the detects; Gehan's scores rank them as ties.",
    "tarone_ware": "There are several limits, or detects below one; Tarone-Ware allows for unlike limits.",
}


def compare_several(groups: Sequence[Measurements]) -> GroupComparison:
    sizes = np.array([group.n for group in groups])
    values, flags, _ = map(np.concatenate, zip(*groups, strict=True))
    pooled = Measurements.of(values, flags)
    labels, limits = np.repeat(np.arange(len(groups)), sizes)[pooled.positions], pooled.limits
    n_detects = tuple(len(group.detects) for group in groups)
    result = GroupComparison("ok", "", None, None, None, None, tuple(sizes.tolist()), n_detects, ())
    if sizes.min() < _FEWEST_VALUES:
        return replace(result, status="too_few_values", reason=f"Each group needs at least {_FEWEST_VALUES} values.")
    if not any(n_detects):
        return replace(result, status="no_detects", reason="No group has a detect.")
    test = (
        "kruskal_wallis"
        if not len(limits)
        else "gehan"
        if limits[0] == limits[-1] <= pooled.detects[0]
        else "tarone_ware"
    )
    statistic, df = (_tarone_ware if test == "tarone_ware" else _by_scores)(pooled, labels, sizes)
    if not df:
        return replace(result, status="no_variation", reason="No value of one group is surely above one of another.")
    warnings = []
    if sizes.min() < _FEWEST_ADVISED or sum(n_detects) < 3 * len(groups):
        warnings.append(Note("With so few values or detects, the p-value is rough.", "few values", Kind.MILD))
    if df < len(groups) - 1:
        warnings.append(Note("A group whose limits are all above the detects could not be compared.", "high limits"))
    pvalue = float(special.chdtrc(df, statistic))
    return replace(
        result, reason=_REASONS[test], test=test, statistic=statistic, pvalue=pvalue, df=df, warnings=tuple(warnings)
    )


def _by_scores(pooled: Measurements, labels: NDArray[np.intp], sizes: NDArray[np.intp]) -> tuple[float, int]:
    """With no nondetects the scores are centred ranks, and this is Kruskal and Wallis's H, corrected for ties."""
    scores = gehan_scores(pooled)
    if not (spread := float(scores @ scores)):
        return 0.0, 0
    return (pooled.n - 1) * float(np.sum(np.bincount(labels, scores) ** 2 / sizes)) / spread, len(sizes) - 1


def _tarone_ware(pooled: Measurements, labels: NDArray[np.intp], sizes: NDArray[np.intp]) -> tuple[float, int]:
    """At each detected value, each group's excess of detects, weighted by the root of the values up to it."""
    levels, level_of, tied = np.unique(pooled.detects, return_inverse=True, return_counts=True)
    up_to = np.searchsorted(pooled.values, levels, "right")
    shares = np.array([np.cumsum(labels == group)[up_to - 1] / up_to for group in range(len(sizes))])
    observed = np.bincount(labels[~pooled.nondetect], np.sqrt(up_to)[level_of], len(sizes))
    excess = observed - shares @ (np.sqrt(up_to) * tied)
    weights = up_to * tied * (up_to - tied) / np.maximum(up_to - 1, 1)
    variances, directions = np.linalg.eigh(np.diag(shares @ weights) - (shares * weights) @ shares.T)
    kept = variances > 1e-10 * max(float(weights.sum()), 1)
    return float(np.sum((excess @ directions[:, kept]) ** 2 / variances[kept])), int(kept.sum())
