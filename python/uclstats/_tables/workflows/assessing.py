"""From a group's analysis to its EPC and its verdict."""

import functools
from collections.abc import Sequence
from typing import Any, NamedTuple

from ..._base.frozen import frozen, plain
from ..._base.hints import Floats, Mask
from ..._base.wording import Kind, Note, number
from ..._compute.methods import METHODS
from ..._compute.request import Request
from ..._results.analysis import Analysis
from ..._workflows.analyze import analyze_batch
from ..reading.read import Sample
from ..reading.screening import ScreeningLevels
from ..results.epc import Epc, choose_epc, chosen_epc, described, judgment, of_location_means
from ..results.group import GroupResult
from ..results.screening import Exposure, Screening, not_compared, screen_epc, screen_single_results
from ..totals.records import Total
from . import describing
from .changes import Figure
from .overrides import Override, chosen_for, left_out


class Assessor(NamedTuple):
    """All that a group's EPC and verdict depend on, besides its values."""

    request: Request
    epc_choice: str
    levels: ScreeningLevels | None = None
    overrides: Sequence[Override] = ()
    per_location: str | None = None

    def figures(self, samples: Sequence[Sample]) -> list[Figure]:
        analyses = self._briefly([sample.values for sample in samples], [sample.nondetect for sample in samples])
        groups = map(self.group, samples, analyses)
        return [Figure(group.epc, group.screening.verdict if group.screening else "") for group in groups]

    def recommended_ucls(self, values: Sequence[Floats], flags: Sequence[Mask]) -> list[float | None]:
        return [item.recommended.value if item.recommended else None for item in self._briefly(values, flags)]

    def _briefly(self, values: Sequence[Floats], flags: Sequence[Mask]) -> Sequence[Analysis]:
        """With no limits but those that could be an EPC."""
        methods = tuple(dict.fromkeys(item.method for item in self.overrides if item.method in METHODS))
        return analyze_batch(values, flags, None, self.request._replace(methods=methods, independent=False))

    def _epc(self, analysis: Analysis, maximum: float | None, override: Override | None) -> Epc:
        chosen = override and chosen_epc(analysis, maximum, override.method)
        epc = chosen or choose_epc(analysis, maximum, self.epc_choice)
        return of_location_means(epc) if self.per_location == "mean" else epc

    def _record(self, sample: Sample, override: Override | None, whole: Sample) -> dict[str, Any] | None:
        """What overrides did to the group, and what the rules alone make of the `whole` of it."""
        if not (gone := list(left_out(sample))) and not override:
            return None
        (before,) = self._briefly([whole.values], [whole.nondetect])
        by_rules = self._replace(epc_choice="ucl")._epc(before, describing.largest_detect(whole), None)
        return {
            "method": override and override.method,
            "reason": override and override.reason,
            "left_out": [{"samples": what, "reason": why} for what, why in gone],
            "rules_epc": by_rules.epc,
            "rules_statistic": by_rules.epc_statistic,
        }

    def _exposure(self, override: Override | None, values: Floats, nondetect: Mask) -> Exposure:
        (analysis,) = self._briefly([values], [nondetect])
        return Exposure(values, nondetect, analysis, self._epc(analysis, analysis.summary.maximum, override).epc)

    def of_total(self, total: Total) -> dict[str, Any]:
        """Its UCL and EPC under each treatment of nondetects, which show how much that choice matters."""
        override = chosen_for(total.sample, self.overrides)
        exposures = {name: self._exposure(override, *sums) for name, sums in total.alternatives.items()}
        ucls = {name: each.analysis.recommended and each.analysis.recommended.value for name, each in exposures.items()}
        del exposures["km_plain"]  # it is kept only to repeat old results
        return {"total": frozen(plain(total.account) | {"ucls": ucls}), "alternatives": list(exposures.values())}

    def group(
        self,
        sample: Sample,
        analysis: Analysis,
        alternatives: Sequence[Exposure] = (),
        unsifted: Sample | None = None,
        **extras: Any,
    ) -> GroupResult:
        """`unsifted` is the sample with the results that overrides left out."""
        maximum, override = describing.largest_detect(sample), chosen_for(sample, self.overrides)
        epc, record = self._epc(analysis, maximum, override), self._record(sample, override, unsifted or sample)
        if record:
            epc = epc._replace(epc_rationale=f"{epc.epc_rationale} {judgment(record)}".lstrip())
        if added := (*sample.warnings, *self._cautions(sample, analysis, epc, override)):
            lead = 0 if analysis.recommended else 1  # why there is no recommendation stays first
            analysis = analysis._with(warnings=(*analysis.warnings[:lead], *added, *analysis.warnings[lead:]))
        own = Exposure(sample.values, sample.nondetect, analysis, epc.epc)
        return GroupResult(
            **describing.described(sample, maximum),
            analysis=analysis,
            screening=self._screening(sample, own, alternatives, override),
            maximum_detect=maximum,
            override=frozen(record),
            **epc._asdict(),
            **extras,
        )

    def _cautions(self, sample: Sample, analysis: Analysis, epc: Epc, override: Override | None) -> list[Note]:
        notes = []
        if override and epc.epc is not None and epc.epc_basis == "override":
            notes.append(
                Note(
                    f"The EPC is {described(epc.epc, epc.epc_statistic)}, by an override: {override.reason}",
                    "override",
                    Kind.OVERRIDE,
                )
            )
            notes += [
                Note(text, "doubt about the chosen limit") for text in analysis.method_warnings.get(override.method, ())
            ]
            if override.method in analysis.below_mean:
                notes.append(Note(f"The chosen limit is below the mean, {number(analysis.mean)}.", "below the mean"))
        elif analysis.recommended and epc.epc is not None and epc.epc < analysis.recommended.value:
            what = f"largest {'mean' if self.per_location == 'mean' else 'detect'}, {number(epc.epc)}"
            text = f"The EPC is the {what}: it is below the UCL, and may be below the true mean."
            notes.append(Note(text, "EPC is the maximum"))
        if self.levels and (said := self.levels.warnings_for(sample)):
            notes.append(Note(f"Its background limit came with a warning: {said}", "background has warnings"))
        return notes

    def _screening(
        self, sample: Sample, own: Exposure, alternatives: Sequence[Exposure], override: Override | None
    ) -> Screening | None:
        if not self.levels:
            return None
        level, reason = self.levels.level_for(sample)
        if level is None:
            return not_compared(reason) if reason else None
        if self.levels.are_background:
            return screen_single_results(own, level, alternatives)
        return screen_epc(own, level, alternatives, functools.partial(self._exposure, override))
