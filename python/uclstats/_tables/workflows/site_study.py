"""A site in two steps: reading it and weighing the doubts, which is quick, and then every limit of every group."""

import dataclasses
import functools
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from ..._base.frozen import FrozenDict
from ..._base.hints import Executor
from ..._base.options import check_choice
from ..._base.progress import progress_bar
from ..._compute.executors import options_for
from ..._compute.request import Request
from ..._input.arrays import Data
from ..._workflows.analyze import analyze_batch
from ..._workflows.simulation.audit import AUDIT_TRIALS, audit_sample
from ..reading.options import ReadOptions
from ..reading.read import Sample
from ..reading.recipe import Recipe
from ..reading.screening import ScreeningLevels
from ..reading.screening_table import read_screening_levels
from ..reading.sources import Sources
from ..results.epc import EPC_CHOICES
from ..results.group import GroupResult, SiteFinding
from ..results.group_keys import group_title
from ..results.selection import selection_of, unmatched_levels
from ..results.table import TableResult
from .account import account
from .assessing import Assessor
from .choices import choices_of, refusal
from .dating import with_trend_cautions
from .describing import largest_detect, sample_of
from .group_outliers import find_group_outliers
from .side import Side
from .sources import Inputs, Sides, Source, check_choices
from .weighing import Scales


class SiteStudy:
    """`chosen` has the background, the screening levels and the kind of EPC, where there are any."""

    def __init__(
        self, source: Source | Sources, given: ReadOptions, recipe: Recipe, request: Request, chosen: Mapping[str, Any]
    ) -> None:
        epc_choice, choices = check_choice("epc", chosen.get("epc", "ucl"), EPC_CHOICES), choices_of(recipe)
        self._recipe, self._request, self._levels_file = recipe, request, chosen.get("screening_levels")
        levels = None if self._levels_file is None else read_screening_levels(self._levels_file)
        self._inputs = Inputs(source, chosen.get("background"), recipe)
        self.sides = self._read(given)
        self._notes = check_choices(recipe, given, self.sides)
        site = self.sides.site
        levels = levels and levels.among(
            site.samples, site.table.options["by"], recipe.synonyms, choices.exposure_units
        )
        self.assessor = Assessor(request, epc_choice, levels, choices.overrides, choices.analysis.get("per_location"))
        self.weighed = Scales(self.sides, given, self._read, self.assessor.figures, "EPC").weigh()

    def _read(self, given: ReadOptions, analytes: frozenset[str] = frozenset()) -> Sides:
        is_open = self._request.rules == "incremental" and not (given.replicates or self._recipe.options.replicates)
        return self._inputs.read(dataclasses.replace(given, replicates="keep") if is_open else given, analytes)

    def result(self, audit: bool = False, executor: Executor | None = None, progress: bool = False) -> TableResult:
        site, request, assessor, levels = self.sides.site, self._request, self.assessor, self.assessor.levels
        samples, notes = self.weighed.marked(site.samples), [*self._notes, *(levels.notes if levels else ())]
        extras = self._findings(samples, notes)
        if not assessor.per_location:  # a location's value has no one date
            samples = with_trend_cautions(samples, site)
        with progress_bar("Analysing", progress) as show:
            values, flags = [sample.values for sample in samples], [sample.nondetect for sample in samples]
            analyses = analyze_batch(values, flags, None, request, executor, show if progress else None)
            groups = [
                assessor.group(sample, analysis, unsifted=site.unsifted.get(sample.labels), **own)
                for sample, analysis, own in zip(samples, analyses, extras, strict=True)
            ]
        for fault in _unavailable(groups):
            raise refusal(self._recipe, fault)
        return TableResult(
            tuple(_audited(groups, request, executor, progress) if audit else groups),
            **account(self.sides, self.weighed, self._recorded(audit), notes, [self._levels_file]),
            _test_outliers=functools.partial(find_group_outliers, Assessor(request, "ucl").recommended_ucls),
            unmatched_levels=unmatched_levels(levels, samples) if levels else (),
        )

    def _findings(self, samples: Sequence[Sample], notes: list[str]) -> list[dict[str, Any]]:
        """For each group, what is found besides its limits."""
        (site, reference), levels = self.sides, self.assessor.levels
        extras: list[dict[str, Any]] = [*({} for _ in site.table.samples), *map(self.assessor.of_total, site.totals)]
        if reference:
            from .against_background import compare_groups

            by, level = site.table.options["by"], self._request.options.level
            findings, remarks = compare_groups(samples, reference.side.samples, by, level)
            extras = [own | {"background": finding} for own, finding in zip(extras, findings, strict=True)]
            notes += [*reference.notes, *remarks]
        if levels:
            extras = [
                own | _selected(site, sample, levels, own.get("background"))
                for sample, own in zip(samples, extras, strict=True)
            ]
        return extras

    def _recorded(self, audit: bool) -> dict[str, Any]:
        request, levels, reference = self._request, self.assessor.levels, self.sides.background
        return {
            "rules": request.rules,
            "confidence_level": request.options.level,
            "n_resamples": request.options.n_resamples,
            "seed": request.options.seed,
            "substitute": request.substitute,
            "audit": bool(audit),
            "screening_levels": levels and FrozenDict(name=levels.name, sha256=levels.sha256),
            "background": reference and reference.recorded,
            "epc": self.assessor.epc_choice,
            **({"independent": True} if request.independent else {}),
        }


def _selected(site: Side, sample: Sample, levels: ScreeningLevels, background: SiteFinding | None) -> dict[str, Any]:
    """By single results, which the mean of a location could hide."""
    single, treatments = site.unreduced[sample.labels]
    others = [
        sums.values[~sums.nondetect].max(initial=-math.inf) for name, sums in treatments.items() if name != "km_plain"
    ]
    top_sample = sample_of(single, largest_detect(single))
    return {"selection": selection_of(single, levels, background.limit if background else None, others, top_sample)}


def _unavailable(groups: Sequence[GroupResult]) -> Iterator[str]:
    for group in groups:
        if group.override and (method := group.override["method"]) and group.epc_basis != "override":
            why = group.analysis.skipped.get(method, "there is no detect").replace(" x has ", " it has ")
            yield f"an override chooses {method} for {group_title(group)}, but {why}"


def _audited(
    groups: list[GroupResult], request: Request, executor: Executor | None, progress: bool
) -> list[GroupResult]:
    audited, options = [], options_for(executor, request.options)
    with progress_bar("Auditing", progress) as show:
        for group in groups:
            found = None
            if group.analysis.recommended:
                data = Data(group.values, group.nondetect if group.nondetect.any() else None)
                found = audit_sample(data, group.analysis, request.rules, AUDIT_TRIALS, options, executor)
            audited.append(dataclasses.replace(group, audit=found))
            show(len(audited) / len(groups))
    return audited
