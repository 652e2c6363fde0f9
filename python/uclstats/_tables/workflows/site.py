"""From a lab's file to a result for each group."""

import dataclasses
import functools
from collections.abc import Iterator, Sequence
from typing import Any, Literal

from ..._base.frozen import FrozenDict
from ..._base.hints import Executor, FilePath, Frame
from ..._base.options import Rng, Substitute, check_choice, check_flag, check_options
from ..._base.progress import progress_bar
from ..._compute.executors import options_for
from ..._compute.request import Request
from ..._input.arrays import Data
from ..._rules.decide import recommends_at
from ..._rules.tables import RULE_SETS
from ..._workflows.analyze import analyze_batch
from ..._workflows.simulation.audit import AUDIT_TRIALS, audit_sample
from ..reading.options import ReadOptions
from ..reading.read import Sample
from ..reading.screening import ScreeningLevels
from ..reading.screening_table import read_screening_levels
from ..results.epc import EPC_CHOICES
from ..results.group import GroupResult, SiteFinding
from ..results.group_keys import group_title
from ..results.screening import Exposure
from ..results.selection import selection_of, unmatched_levels
from ..results.table import TableResult
from .account import account
from .assessing import Assessor
from .choices import choices_of, refusal
from .describing import largest_detect, sample_of
from .group_outliers import find_group_outliers
from .side import Side
from .sources import Inputs, Sides, Source, analysis_defaults, reading_options, unmet_choices
from .weighing import Scales


def analyze_table(
    path_or_frame: Source,
    *,
    by: str | list[str] | tuple[str, ...] | None = None,
    rules: str = "auto",
    screening_levels: FilePath | Frame | None = None,
    background: Source | None = None,
    epc: Literal["ucl", "lesser"] | None = None,
    audit: bool = False,
    independent: bool = False,
    executor: Executor | None = None,
    progress: bool = False,
    substitute: Substitute = None,
    confidence_level: float = 0.95,
    n_resamples: int = 2000,
    rng: Rng = 0,
    workers: int | None = None,
    **reading: Any,
) -> TableResult:
    """Read a wide sheet or a long table, group its results, and `analyze` each group.

    Parameters
    ----------
    path_or_frame
        A CSV, TSV, gzip, Parquet, xlsx, xls or ods file, "-" for standard input, a pandas or polars frame, or an Arrow
        table. A list of these is read as one table.
    by
        Columns to group by, besides analyte, medium, fraction and kind of unit.
    screening_levels
        A second table, with the columns analyte and level (or one for each level, such as Resident and Worker), and
        optionally CAS, unit, medium and fraction. Each group's maximum is screened against them, and it gets a verdict
        on its EPC; or on its single results, if `uclstats background` wrote the table.
    background
        What to compare each group with: a second table, or a condition such as "Area=Reference" that picks rows of
        this one.
    epc
        "ucl" takes the recommended UCL as the exposure point concentration, and "lesser" the lesser of that and the
        largest detect. None leaves it to the recipe, and else means "ucl".
    audit
        Add `uclstats.coverage.audit` to each group that has a recommendation.
    progress
        Show a bar on standard error.
    reading
        Options that settle how the table is read, such as `recipe`, `where`, `depth`, `copies` or `strict`. They are
        listed in docs/reading-files.md. The other arguments are those of `analyze_many`.

    Examples
    --------
    >>> import pandas as pd
    >>> result = uclstats.analyze_table(pd.DataFrame({"Lead": [2, 3, 5, 8, 13], "Zinc": ["<1", "<1", "<2", "", ""]}))
    >>> result.to_frame()[["analyte", "n", "status", "ucl"]].round(2)
      analyte  n      status    ucl
    0    Lead  5          ok  10.43
    1    Zinc  3  no_detects    NaN
    """
    read_options, recipe = reading_options("analyze_table", {"by": by, **reading})
    options = check_options(confidence_level, n_resamples, rng, workers)
    request = Request(
        check_choice("rules", rules, RULE_SETS),
        options,
        "omit",
        substitute,
        independent=check_flag("independent", independent),
    )
    if audit and (substitute or not recommends_at(options.level)):
        raise ValueError("audit simulates the rules as they stand: it needs confidence_level 0.95 and no substitute")
    given = {"screening_levels": screening_levels, "background": background, "epc": epc}
    chosen = analysis_defaults(recipe) | {name: value for name, value in given.items() if value is not None}
    epc_choice = check_choice("epc", chosen.get("epc", "ucl"), EPC_CHOICES)
    levels = read_screening_levels(chosen["screening_levels"]) if "screening_levels" in chosen else None
    inputs = Inputs(path_or_frame, chosen.get("background"), recipe)

    def read(given: ReadOptions, analytes: frozenset[str] = frozenset()) -> Sides:
        is_open = rules == "incremental" and not (given.replicates or recipe.options.replicates)
        return inputs.read(dataclasses.replace(given, replicates="keep") if is_open else given, analytes)

    site, reference = sides = read(read_options)
    choices, notes = choices_of(recipe), list[str]()
    for fault in unmet_choices(choices, sides):
        raise refusal(recipe, fault)
    if levels:
        levels = levels.among(site.samples, site.table.options["by"], recipe.synonyms)
        notes += levels.notes
    assessor = Assessor(request, epc_choice, levels, choices.overrides)
    weighed = Scales(sides, read_options, read, assessor.figures, "EPC").weigh()
    samples = weighed.marked(site.samples)
    extras: list[dict[str, Any]] = [*({} for _ in site.table.samples), *map(assessor.of_total, site.totals)]
    if reference:
        from .against_background import compare_groups

        findings, remarks = compare_groups(samples, reference.side.samples, site.table.options["by"], options.level)
        extras = [own | {"background": finding} for own, finding in zip(extras, findings, strict=True)]
        notes += [*reference.notes, *remarks]
    if levels:
        extras = [own | _selected(site, sample, levels, **own) for sample, own in zip(samples, extras, strict=True)]
    with progress_bar("Analysing", progress) as show:
        values, flags = [sample.values for sample in samples], [sample.nondetect for sample in samples]
        analyses = analyze_batch(values, flags, None, request, executor, show if progress else None)
        groups = [
            assessor.group(sample, analysis, unsifted=site.unsifted.get(sample.labels), **own)
            for sample, analysis, own in zip(samples, analyses, extras, strict=True)
        ]
    for fault in _unavailable(groups):
        raise refusal(recipe, fault)
    if audit:
        groups = _audited(groups, request, executor, progress)
    recorded = {
        "rules": rules,
        "confidence_level": options.level,
        "n_resamples": options.n_resamples,
        "seed": options.seed,
        "substitute": substitute,
        "audit": bool(audit),
        "screening_levels": levels and FrozenDict(name=levels.name, sha256=levels.sha256),
        "background": reference and reference.recorded,
        "epc": epc_choice,
        **({"independent": True} if independent else {}),
    }
    return TableResult(
        tuple(groups),
        **account(sides, weighed, recorded, notes, [chosen.get("screening_levels")]),
        _test_outliers=functools.partial(find_group_outliers, Assessor(request, epc_choice).recommended_ucls),
        unmatched_levels=unmatched_levels(levels, samples) if levels else (),
    )


def _selected(
    site: Side,
    sample: Sample,
    levels: ScreeningLevels,
    background: SiteFinding | None = None,
    alternatives: Sequence[Exposure] = (),
    **_: Any,
) -> dict[str, Any]:
    """By single results, which the mean of a location could hide."""
    single = site.unreduced[sample.labels]
    others = [item.largest_detect for item in alternatives if item.largest_detect is not None]
    top_sample = sample_of(single, largest_detect(single))
    return {"selection": selection_of(single, levels, background.limit if background else None, others, top_sample)}


def _unavailable(groups: Sequence[GroupResult]) -> Iterator[str]:
    for group in groups:
        if group.override and (method := group.override["method"]) and group.epc_basis != "override":
            why = group.analysis.skipped.get(method, "there is no detect")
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
