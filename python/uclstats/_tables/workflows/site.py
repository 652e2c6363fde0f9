"""From a lab's file to a result for each group."""

import dataclasses
import functools
from collections.abc import Callable, Sequence
from typing import Any, Literal

from ..._base.frozen import FrozenDict, frozen, plain
from ..._base.hints import Executor, FilePath, Floats, Frame, Mask
from ..._base.options import Rng, Substitute, check_choice, check_flag, check_options
from ..._base.progress import progress_bar
from ..._base.wording import Note, number
from ..._compute.executors import options_for
from ..._compute.request import Request
from ..._input.arrays import Data
from ..._results.analysis import Analysis
from ..._rules.decide import recommends_at
from ..._rules.tables import RULE_SETS
from ..._workflows.analyze import analyze_batch
from ..._workflows.simulation.audit import AUDIT_TRIALS, audit_sample
from ..reading.options import ReadOptions
from ..reading.read import Sample
from ..reading.screening import ScreeningLevels
from ..reading.screening_table import read_screening_levels
from ..results.epc import EPC_CHOICES, choose_epc
from ..results.group import GroupResult
from ..results.screening import Exposure, not_compared, screen_epc, screen_single_results
from ..results.table import TableResult
from ..totals.records import Total
from .account import account
from .changes import Figure
from .describing import described, largest_detect
from .group_outliers import find_group_outliers
from .sources import Inputs, Sides, Source, analysis_defaults, reading_options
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
        A second table, with the columns analyte and level, and optionally unit, medium and fraction. Each group then
        gets a verdict on its EPC; or on its single results, if `uclstats background` wrote the table.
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
    notes = list[str]()
    if levels:
        levels = levels.among(site.samples, site.table.options["by"], recipe.synonyms)
        notes += levels.notes
    weighed = Scales(sides, read_options, read, functools.partial(epcs_of, request, epc_choice, levels), "EPC").weigh()
    samples = weighed.marked(site.samples)
    extras: list[dict[str, Any]] = [{} for _ in site.table.samples]
    expose = functools.partial(_exposure, request, epc_choice)
    extras += [_of_total(total, expose) for total in site.totals]
    if reference:
        from .against_background import compare_groups

        findings, remarks = compare_groups(samples, reference.side.samples, site.table.options["by"], options.level)
        extras = [own | {"background": finding} for own, finding in zip(extras, findings, strict=True)]
        notes += [*reference.notes, *remarks]
    with progress_bar("Analysing", progress) as show:
        values, flags = [sample.values for sample in samples], [sample.nondetect for sample in samples]
        analyses = analyze_batch(values, flags, None, request, executor, show if progress else None)
        groups = [
            _group(sample, analysis, levels, epc_choice, expose, **own)
            for sample, analysis, own in zip(samples, analyses, extras, strict=True)
        ]
    if audit:
        groups = _audited(groups, request, executor, progress)
    if levels and (unmatched := levels.unmatched(samples)):
        names = ", ".join(dict.fromkeys(level.analyte for level in unmatched))
        notes.append(f"These screening levels matched no group: {names}.")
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
    outliers = functools.partial(find_group_outliers, functools.partial(_recommended_ucls, request))
    kept = account(sides, weighed, recorded, notes, [chosen.get("screening_levels")])
    return TableResult(tuple(groups), **kept, _test_outliers=outliers)


def epcs_of(
    request: Request, epc_choice: str, levels: ScreeningLevels | None, samples: Sequence[Sample]
) -> list[Figure]:
    values, flags = [sample.values for sample in samples], [sample.nondetect for sample in samples]
    analyses = analyze_batch(values, flags, None, request._replace(methods=(), independent=False))
    expose = functools.partial(_exposure, request, epc_choice)
    groups = [
        _group(sample, analysis, levels, epc_choice, expose) for sample, analysis in zip(samples, analyses, strict=True)
    ]
    return [Figure(group.epc, group.screening.verdict if group.screening else "") for group in groups]


def _recommended_ucls(request: Request, values: Sequence[Floats], flags: Sequence[Mask]) -> list[float | None]:
    analyses = analyze_batch(values, flags, None, request._replace(methods=(), independent=False))
    return [analysis.recommended.value if analysis.recommended else None for analysis in analyses]


def _exposure(request: Request, epc_choice: str, values: Floats, nondetect: Mask) -> Exposure:
    (analysis,) = analyze_batch([values], [nondetect], None, request._replace(methods=(), independent=False))
    return Exposure(values, nondetect, analysis, choose_epc(analysis, analysis.summary.maximum, epc_choice).epc)


def _of_total(total: Total, expose: Callable[[Floats, Mask], Exposure]) -> dict[str, Any]:
    """Its UCL and EPC under each treatment of nondetects, which show how much that choice matters."""
    exposures = {name: expose(*sums) for name, sums in total.alternatives.items()}
    ucls = {name: each.analysis.recommended and each.analysis.recommended.value for name, each in exposures.items()}
    del exposures["km_plain"]  # it is kept only to repeat old results
    return {"total": frozen(plain(total.account) | {"ucls": ucls}), "alternatives": list(exposures.values())}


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


def _group(
    sample: Sample,
    analysis: Analysis,
    levels: ScreeningLevels | None,
    epc_choice: str,
    expose: Callable[[Floats, Mask], Exposure],
    alternatives: Sequence[Exposure] = (),
    **extras: Any,
) -> GroupResult:
    maximum, added = largest_detect(sample), sample.warnings
    epc = choose_epc(analysis, maximum, epc_choice)
    if analysis.recommended and epc.epc is not None and epc.epc < analysis.recommended.value:
        text = f"The EPC is the largest detect, {number(epc.epc)}: it is below the UCL, and may be below the true mean."
        added += (Note(text, "EPC is the maximum"),)
    if levels and (said := levels.warnings_for(sample)):
        added += (Note(f"Its background limit came with a warning: {said}", "background has warnings"),)
    if added:
        lead = 0 if analysis.recommended else 1  # why there is no recommendation stays first
        analysis = analysis._with(warnings=(*analysis.warnings[:lead], *added, *analysis.warnings[lead:]))
    screening = None
    if levels:
        level, reason = levels.level_for(sample)
        own = Exposure(sample.values, sample.nondetect, analysis, epc.epc)
        if level is None:
            screening = not_compared(reason) if reason else None
        elif levels.are_background:
            screening = screen_single_results(own, level, alternatives)
        else:
            screening = screen_epc(own, level, alternatives, expose)
    return GroupResult(
        **described(sample, maximum),
        analysis=analysis,
        screening=screening,
        maximum_detect=maximum,
        **epc._asdict(),
        **extras,
    )
