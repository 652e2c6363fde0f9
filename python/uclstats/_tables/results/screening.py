"""A group against its screening level."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from ..._base.hints import Floats, Mask
from ..._base.wording import counted, number
from ..._results.analysis import Analysis

Verdict: TypeAlias = Literal["above", "not above", "inconclusive"]


@dataclass(frozen=True)
class Screening:
    """A group's screening level in its own unit, the `verdict` on its EPC, and the `reason` for that.

    The verdict is "above", "not above", or "inconclusive" if the detection limits, or the treatment of a total's
    nondetects, could turn it. `exceeds` and `finding` speak of the recommended UCL alone, and the first is None without
    one. Where the level is a background limit, all four speak of single results.
    """

    level: float | None
    exceeds: bool | None
    finding: str
    verdict: Verdict = "inconclusive"
    reason: str = ""


class Exposure(NamedTuple):
    """A group's values, their analysis, and the EPC that follows."""

    values: Floats
    nondetect: Mask
    analysis: Analysis
    epc: float | None


def not_compared(reason: str) -> Screening:
    return Screening(None, None, f"not compared: {reason}", "inconclusive", f"not compared: {reason}")


def screen_single_results(own: Exposure, level: float) -> Screening:
    n_detects, n_limits = (int(np.count_nonzero(own.values[side] > level)) for side in (~own.nondetect, own.nondetect))
    verdict: Verdict = "above" if n_detects else "inconclusive" if n_limits or not len(own.values) else "not above"
    found = (
        counted(n_detects, "detect") if n_detects else counted(n_limits, "detection limit") if n_limits else "no result"
    )
    finding = f"{found} above the background limit"
    return Screening(level, None if verdict == "inconclusive" else bool(n_detects), finding, verdict, finding)


def screen_epc(own: Exposure, level: float, alternatives: Sequence[Exposure] = ()) -> Screening:
    """`alternatives` are a total's exposures under other treatments of its nondetects."""
    verdict, reason = _verdict(own, level)
    if len({_is_above(each, level) for each in (own, *alternatives)}) > 1:
        epcs = [each.epc for each in (own, *alternatives) if each.epc is not None]
        verdict = "inconclusive"
        reason = (
            f"the treatment of the total's nondetects could turn it: EPCs of {number(min(epcs))} to {number(max(epcs))}"
        )
    return Screening(level, *_finding(own.analysis, level), verdict, reason)


def _is_above(exposure: Exposure, level: float) -> bool:
    return exposure.epc is not None and exposure.epc > level


def _verdict(own: Exposure, level: float) -> tuple[Verdict, str]:
    if _is_above(own, level):
        return "above", "the EPC is above the level"
    if not len(own.values):
        return "inconclusive", "there are no usable results"
    if n_high := int(np.count_nonzero(own.values[own.nondetect] > level)):
        # One high limit could turn a maximum. It turns a UCL only if it raises the mean by enough.
        chosen, mean = own.analysis.recommended, own.analysis.mean
        is_ucl = chosen and chosen.value == own.epc and mean is not None
        if not is_ucl or (own.epc or 0) + np.sum(own.values / len(own.values)) - (mean or 0) > level:
            return "inconclusive", f"{counted(n_high, 'detection limit')} above the level could turn it"
    return "not above", "the EPC is not above the level" if own.epc is not None else "no limit is above the level"


def _finding(analysis: Analysis, level: float) -> tuple[bool | None, str]:
    if analysis.recommended:
        exceeds = analysis.recommended.value > level
        return exceeds, "UCL above level" if exceeds else "UCL not above level"
    highest = {"maximum": analysis.summary.maximum, "a detection limit": analysis.nondetects.highest_limit}
    above = [name for name, value in highest.items() if value is not None and value > level]
    return None, f"no UCL; {above[0]} above level" if above else "no UCL"
