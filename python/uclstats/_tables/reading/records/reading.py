"""A table's records, read as its plan says."""

import numpy as np
from numpy.typing import NDArray

from ...._base.wording import counted
from ..conditions import parse_condition
from ..errors import InputError, quote
from ..formats import Sense
from ..options import ReadOptions
from ..plan.plan import Plan
from ..profile.codes import QUALITY_CONTROL, bits
from ..profile.units import Unit
from ..recipe import Recipe
from ..table import Codes, Column, Mask, combine, label_key, stack
from .amendments import apply_recipe, lend_units
from .decimals import choose_decimal
from .describing import Describer
from .kinds import kinds_of_row, mark_coded_blanks, summary_rows
from .negatives import read_negatives, restore_true_values
from .records import Reason, Records
from .results import NEGATIVE, Mark, ResultReader, Results
from .selection import meeting

MAX_RESULTS = 40_000_000  # each takes about 200 bytes, so this is what a laptop can hold


def read_records(
    name: str, plan: Plan, options: ReadOptions, recipe: Recipe, units: dict[Unit, int], notes: list[str]
) -> Records:
    """Interpret every result of the plan. `units` numbers the units, and grows."""
    table = plan.table
    if len(table) * len(plan.results) > MAX_RESULTS:
        raise InputError(f"the table has more than the limit of {MAX_RESULTS:,} cells for results; split it")
    numeric = [column for item in plan.results for column in (item.value, *(limit.value for limit in item.limits))]
    reader = ResultReader(
        plan, choose_decimal(table, numeric, options.decimal, notes), str(options.limit_source), units
    )
    parts = [reader.read(item) for item in plan.results]
    is_ragged = plan.layout == "wide"
    lengths = [
        _length(item.value, part) if is_ragged else len(table) for item, part in zip(plan.results, parts, strict=True)
    ]
    row = np.concatenate([np.arange(length) for length in lengths])
    source = np.repeat(np.arange(len(lengths)), lengths)
    trimmed = [[array[:length] for array in part] for part, length in zip(parts, lengths, strict=True)]
    results = Results._make(np.concatenate(arrays) for arrays in zip(*trimmed, strict=True))

    def stacked(columns: list[Column]) -> Column:
        return stack([column.take(slice(length)) for column, length in zip(columns, lengths, strict=True)])

    describer = Describer(plan, row, source)
    analyte = stacked([item.analyte for item in plan.results])
    analyte = analyte.renamed(lambda text: recipe.synonyms.get(label_key(text), text))
    labels = describer.labels() | {
        "analyte": analyte,
        "file": Column.constant(name, len(row)),
        "column": Column("", -1, source, [item.value.label for item in plan.results]),
        "text": stacked([item.value for item in plan.results]),
    }
    if any(item.dilution for item in plan.results):
        labels["dilution"] = stacked([item.dilution or Column.constant("", len(table)) for item in plan.results])
    for roles, rows, length in ((plan.roles, row, len(table)), (plan.across, source, len(lengths))):
        if roles is not None:
            kinds, overrode = kinds_of_row(roles, length, notes)
            results.senses[:] |= kinds[rows]
            results.marks[overrode[rows]] |= Mark.NAME_OVER_TYPE
    restore_true_values(analyte, labels["text"], results)
    if NEGATIVE not in plan.roles.codebook.stated:
        read_negatives(analyte, results)
    mark_coded_blanks(labels, results, notes)
    apply_recipe(recipe, analyte, results, units, notes)
    lend_units(analyte, results, units)

    conditions = list(map(parse_condition, options.where))
    wanted = {
        label_key(recipe.synonyms.get(key := label_key(" ".join(name.split())), key)) for name in options.analytes
    }
    reason = _reasons(
        results,
        {
            Reason.SUMMARY_ROW: summary_rows(plan, notes)[row],
            Reason.NO_ANALYTE: analyte.map(lambda text: not text),
            Reason.NOT_SELECTED: analyte.map(lambda text: wanted and not plan.asked and label_key(text) not in wanted),
            Reason.NOT_WHERE: ~meeting(conditions, lambda name: describer.find(name, "where", labels), len(row), notes),
        },
        options,
    )
    has_value = ~np.isnan(results.value)
    _check_named(table.row_numbers[row], (reason == Reason.NO_ANALYTE) & has_value, int(has_value.sum()))
    _describe_limits(results, reason == Reason.USED, plan, options, notes)
    _describe_flags(reader, results, reason == Reason.USED, notes)
    place = {"wide": row, "crosstab": source}.get(plan.layout, np.full(len(row), -1))
    if plan.layout == "crosstab" and (of_rows := plan.roles.all("date", "location")):
        place = combine((source, *(column.codes[row] for column in of_rows)), len(row))[0]
    by, apart = describer.by(options.by, labels), describer.apart()
    described = describer.leftovers(), describer.doubts()
    return Records(
        table.row_numbers[row], place, labels, describer.inferred(), by, apart, results, reason, list(units), *described
    )


def _length(column: Column, results: Results) -> int:
    """Empty cells below a short column are not records. An empty column keeps one, so that it stays in view."""
    present = np.array([bool(str(cell).strip()) for cell in column.distinct])[column.codes]
    return int(np.flatnonzero(present | results.say(~bits(Sense.HARMLESS, Sense.DETECT))).max(initial=0)) + 1


def _reasons(results: Results, first_causes: dict[Reason, Mask], options: ReadOptions) -> NDArray[np.int8]:
    no_value = np.isnan(results.value)
    is_duplicate = results.say(bits(Sense.FIELD_DUPLICATE))
    causes = first_causes | {
        Reason.QUALITY_CONTROL: results.say(QUALITY_CONTROL),
        Reason.STATISTIC: results.say(bits(Sense.STATISTIC)),
        Reason.REPLICATE: is_duplicate & (options.replicates == "exclude"),
        Reason.NOT_REPORTABLE: results.say(bits(Sense.SUPERSEDED)),
        Reason.REJECTED: results.say(bits(Sense.REJECTED)),
        Reason.UNREADABLE: results.have(Mark.UNREADABLE),
        Reason.NO_LIMIT: no_value & results.nondetect,
        Reason.NO_UPPER_VALUE: no_value & results.above,
        Reason.NOT_QUANTIFIED: no_value & results.say(bits(Sense.UNQUANTIFIED)) & ~results.say(bits(Sense.MISSING)),
        Reason.MISSING: no_value,
    }
    return np.select(list(causes.values()), list(map(np.int8, causes)), np.int8(Reason.USED))


def _check_named(row_numbers: Codes, unnamed: Mask, total: int) -> None:
    if unnamed.sum() > 2 and 2 * unnamed.sum() >= total:
        raise InputError(
            f"{unnamed.sum():,} results have no analyte name, the first in row {row_numbers[unnamed][0]}",
            "fill the name in on every row, or name another column with --analyte-column",
        )


def _describe_limits(results: Results, used: Mask, plan: Plan, options: ReadOptions, notes: list[str]) -> None:
    if not any(item.limits for item in plan.results):
        if options.limit_source == "column":
            raise InputError(
                "--limit-source asks for the limit column, but none was found",
                "give --limit-column",
                option="limit_source",
            )
        return
    nondetect = used & results.nondetect & ~results.have(Mark.LIMIT_FROM_RECIPE)
    if nondetect.any():
        from_column = int((nondetect & results.have(Mark.LIMIT_FROM_COLUMN)).sum())
        notes.append(
            f"Limits of nondetects: {nondetect.sum() - from_column:,} from the result cell and {from_column:,} from "
            "the first limit column that gives one."
        )
    if substituted := int((nondetect & results.have(Mark.SHARE_OF_LIMIT)).sum()):
        notes.append(
            f"Nondetects that are written as a share of their limit were given the whole of it: {substituted:,}."
        )
    if differ := int((nondetect & results.have(Mark.LIMITS_DIFFER)).sum()):
        notes.append(
            f"The cell and the limit column disagree for {counted(differ, 'nondetect')}; the {options.limit_source}'s "
            "limit was used (see --limit-source)."
        )


def _describe_flags(reader: ResultReader, results: Results, used: Mask, notes: list[str]) -> None:
    if unknown := sorted(reader.unknown_flags.items(), key=lambda item: (-item[1], item[0])):
        shown = ", ".join(f"{quote(code)} ({count:,})" for code, count in unknown[:20])
        more = f" and {len(unknown) - 20} more" if len(unknown) > 20 else ""
        notes.append(f"Unknown flags leave a result as it stands (see --flag): {shown}{more}.")
    if conflicts := int((used & results.have(Mark.FLAGGED_DETECT) & results.nondetect).sum()):
        notes.append(f"Flagged as detected but also marked as not, and read as nondetects: {conflicts:,}.")
    if overruled := int((used & results.have(Mark.OVERRULED)).sum()):
        notes.append(f"A final qualifier overrules the laboratory's for {counted(overruled, 'result')}.")
