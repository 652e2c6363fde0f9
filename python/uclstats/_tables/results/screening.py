"""A group against its screening level."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from ..._base.hints import Floats, Mask
from ..._base.wording import Kind, Note, counted, number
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

    @property
    def largest_detect(self) -> float | None:
        return self.analysis.summary.maximum


def not_compared(reason: str) -> Screening:
    return Screening(None, None, f"not compared: {reason}", "inconclusive", f"not compared: {reason}")


def screen_single_results(own: Exposure, level: float, alternatives: Sequence[Exposure]) -> Screening:
    n_detects, n_limits = (int(np.count_nonzero(own.values[side] > level)) for side in (~own.nondetect, own.nondetect))
    verdict: Verdict = "above" if n_detects else "inconclusive" if n_limits or not len(own.values) else "not above"
    found = (
        counted(n_detects, "detect") if n_detects else counted(n_limits, "detection limit") if n_limits else "no result"
    )
    exceeds, finding = None if verdict == "inconclusive" else bool(n_detects), f"{found} above the background limit"
    maxima = [each.largest_detect for each in (own, *alternatives)]
    return Screening(level, exceeds, finding, *_weighed(verdict, finding, own, level, "maxima", maxima))


def screen_epc(
    own: Exposure, level: float, alternatives: Sequence[Exposure], expose: Callable[[Floats, Mask], Exposure]
) -> Screening:
    """`alternatives` are a total's exposures under other treatments of its nondetects."""
    verdict, reason = _verdict(own, level, expose)
    epcs = [each.epc for each in (own, *alternatives)]
    return Screening(level, *_finding(own.analysis, level), *_weighed(verdict, reason, own, level, "EPCs", epcs))


def _verdict(own: Exposure, level: float, expose: Callable[[Floats, Mask], Exposure]) -> tuple[Verdict, str]:
    if own.epc is not None and own.epc > level:
        return "above", "the EPC is above the level"
    if not len(own.values):
        return "inconclusive", "there are no usable results"
    if (is_high := own.nondetect & (own.values > level)).any():
        at_worst = expose(own.values, own.nondetect & ~is_high).epc
        if at_worst is None or at_worst > level:
            return "inconclusive", f"{counted(int(is_high.sum()), 'detection limit')} above the level could turn it"
    return "not above", "the EPC is not above the level" if own.epc is not None else "no limit is above the level"


def _weighed(
    verdict: Verdict, reason: str, own: Exposure, level: float, noun: str, by_treatment: Sequence[float | None]
) -> tuple[Verdict, str]:
    """The verdict in view of a total's other treatments, and of results whose size is not known."""
    figures = [figure for figure in by_treatment if figure is not None]
    if figures and max(figures) > level:
        span = f"{noun} of {number(min(figures))} to {number(max(figures))}"
        if min(figures) <= level:
            return "inconclusive", f"the treatment of the total's nondetects could turn it: {span}"
        if verdict != "above":
            return "above", f"the total is above the level even with its nondetects as zero: {span}"
    if verdict == "not above" and any(Note.of(text).kind is Kind.UNBOUNDED for text in own.analysis.warnings):
        return "inconclusive", "results with no upper bound, such as '>x' or a nondetect without a limit, could turn it"
    return verdict, reason


def _finding(analysis: Analysis, level: float) -> tuple[bool | None, str]:
    if analysis.recommended:
        exceeds = analysis.recommended.value > level
        return exceeds, "UCL above level" if exceeds else "UCL not above level"
    highest = {"maximum": analysis.summary.maximum, "a detection limit": analysis.nondetects.highest_limit}
    above = [name for name, value in highest.items() if value is not None and value > level]
    return None, f"no UCL; {above[0]} above level" if above else "no UCL"
