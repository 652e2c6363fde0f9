"""A table's records, read as its plan says."""

import re
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ...._base.wording import counted
from ..conditions import parse_condition, parse_depths
from ..decisions import Ask, Decisions, Doubt
from ..errors import InputError, quote
from ..formats import Sense
from ..options import ReadOptions
from ..plan.plan import Plan, ResultColumn
from ..plan.roles import Roles
from ..plan.stated import Header
from ..profile.codes import NO_SAMPLE, QUALITY_CONTROL, bits
from ..profile.units import Unit
from ..table import Codes, Column, Mask, combine, label_key, stack
from .amendments import amend
from .cells import CellReader
from .conventions import Conventions
from .depths import depth_columns, has_unlike_units, within_depths
from .describing import Describer, joined
from .flags import FlagReader
from .kinds import DUPLICATE, kinds_of_row
from .limits import LimitReader
from .naming import Roll
from .odd_samples import NAME_ROLES, find_odd_samples
from .records import Reason, Records
from .results import Mark, Results, Senses
from .selection import meeting
from .summaries import find_summaries, labelling_columns

MAX_RESULTS = 40_000_000  # each takes about 200 bytes, so this is what a laptop can hold
_KINDS_BY_NAME = (Sense.FIELD_DUPLICATE, Sense.LAB_DUPLICATE, Sense.BLANK, Sense.SPIKE, Sense.CONTROL)
_ELUTES_WITH = re.compile(r"(?<![A-Za-z\d])[UJB]?C(\d{1,3})(?!\d)")  # C156: the result is that of congener 156 too


@dataclass
class RecordReader:
    """`options` choose and group rows. `where` names the table if it is one of several. `units` grows."""

    name: str
    plan: Plan
    decimal: str
    options: ReadOptions
    decisions: Decisions
    where: str
    units: dict[Unit, int]
    notes: list[str] = field(default_factory=list)

    def read(self) -> tuple[Records, Describer]:
        plan, length = self.plan, len(self.plan.table)
        if length * len(plan.results) > MAX_RESULTS:
            raise InputError(f"the table has more than the limit of {MAX_RESULTS:,} cells for results; split it")
        synonyms = self.decisions.answers.synonyms
        analyte = stack([item.analyte for item in plan.results]).renamed(
            lambda text: synonyms.get(label_key(text), text)
        )
        source, row = np.divmod(np.arange(length * len(plan.results)), length)
        results, causes = self._results(analyte, row, source)
        if plan.layout == "wide" and not (kept := _within_columns(plan, results)).all():
            analyte, results, row, source = (
                analyte.take(np.flatnonzero(kept)),
                results.part(kept),
                row[kept],
                source[kept],
            )
            causes = {reason: applies[kept] for reason, applies in causes.items()}
        describer = Describer(plan, row, source)
        labels = describer.labels() | self._labels(row, source) | {"analyte": analyte}
        amend(analyte, results, self.units, self.decisions, self.notes)
        self._mark_untyped(results, row)
        causes |= self._unselected(describer, labels, results)
        reason = _reasons(results, causes, self.options.replicates in (None, "exclude"))
        self._check_named(plan.table.row_numbers[row], reason, results)
        self._describe(results, reason == Reason.USED)
        positions = np.array(
            [plan.table.origins.get(item.value.position, item.value.position) for item in plan.results]
        )
        by, apart = describer.by(self.options.by, labels), describer.apart()
        place = _places(plan, row, source)
        return Records(
            plan.table.row_numbers[row], positions[source], place, labels, by, apart, results, reason, list(self.units)
        ), describer

    def _results(self, analyte: Column, row: Codes, source: Codes) -> tuple[Results, dict[Reason, Mask]]:
        plan, cells = self.plan, CellReader(self.plan.roles, self.decimal)
        flags, limits = FlagReader(plan.roles, cells, self.decisions), LimitReader(plan, cells, self.units)
        read = [flags.read(item) for item in plan.results]
        parts = [
            own._replace(unit=limits.units_of(item, units))
            for item, (own, units) in zip(plan.results, read, strict=True)
        ]
        results = Results._make(np.concatenate(arrays) for arrays in zip(*parts, strict=True))
        length = len(plan.table)
        columns = [(item, results.part(slice(at * length, (at + 1) * length))) for at, item in enumerate(plan.results)]
        unmarked = (
            np.concatenate([limits.unmarked(*column) for column in columns])
            if any(item.limits for item in plan.results)
            else None
        )
        causes = self._add_kinds(results, row, source)
        Conventions(plan, analyte, results, self.decisions).apply(unmarked, list(self.units))
        limit_source = self._limit_source(any(limits.are_substituted(*column) for column in columns))
        for column in columns:
            limits.apply(*column, limit_source)
        if unknown := flags.unknown_flags.most_common():
            shown = ", ".join(
                f"{quote(code)} ({count:,})"
                for code, count in sorted(unknown, key=lambda item: (-item[1], item[0]))[:20]
            )
            more = f" and {len(unknown) - 20} more" if len(unknown) > 20 else ""
            self.notes.append(f"Unknown flags leave a result as it stands (see --flag): {shown}{more}.")
        return results, causes

    def _limit_source(self, are_substituted: bool) -> str:
        answers = self.decisions.answers
        if answers.options.limit_source == "column" and not any(item.limits for item in self.plan.results):
            raise InputError(
                "--limit-source asks for the limit column, but none was found", "give --limit-column", "limit_source"
            )
        if not are_substituted:
            return answers.options.limit_source or "cell"
        default, other = ("column", "cell") if answers.is_version_1 else ("cell", "column")
        question = (
            f"Should nondetects take the limit in their {other}? Their numbers are a fixed share of the limit "
            f"column's, and the {default}'s were used."
        )
        return self.decisions.decide(("limit_source",), default, "the cells say so", Ask(Doubt.GRAVE, question, other))

    def _add_kinds(self, results: Results, row: Codes, source: Codes) -> dict[Reason, Mask]:
        """Add what each record's sample is. Returns the records that are left out for their name or label."""
        plan, roles = self.plan, self.plan.roles
        names = [] if plan.across else roles.all(*NAME_ROLES)
        roll = Roll(
            list(dict.fromkeys([*names, *labelling_columns(plan)])),
            "row",
            plan.table.row_numbers,
            self.decisions,
            self.where,
        )
        find_summaries(plan, roll, self.notes)
        axes = [(roles, roll, row)]
        if plan.across:
            numbers = np.array([item.value.position + 1 for item in plan.results])
            axes.append(
                (plan.across, Roll(plan.across.all(*NAME_ROLES), "column", numbers, self.decisions, self.where), source)
            )
        causes = {reason: np.zeros(len(row), bool) for reason in (Reason.SUMMARY_ROW, Reason.LEFT_OUT)}
        for own_roles, own_roll, rows in axes:
            results.senses[:] |= self._kinds(own_roles, own_roll)[rows]
            causes[Reason.SUMMARY_ROW] |= own_roll.has("summary")[rows]
            causes[Reason.LEFT_OUT] |= own_roll.has("leave_out")[rows]
        return causes

    def _kinds(self, roles: Roles, roll: Roll) -> Senses:
        kinds, answers = kinds_of_row(roles, len(roll), self.decisions, self.notes), self.decisions.answers
        if roles is (self.plan.across or self.plan.roles):
            find_odd_samples(roles, roll, kinds, answers.is_version_1, self.notes)
        for rows in roll.kept:  # where the file types some rows of a name as a sample, the others are its controls
            if (kinds.of_sample[rows] & NO_SAMPLE).all():
                kinds.of_sample[rows & roll.has("keep")] = 0
        for sense in _KINDS_BY_NAME:
            kinds.of_sample[roll.has(sense.value)] |= bits(sense)
        return kinds.of_sample | kinds.of_result

    def _labels(self, row: Codes, source: Codes) -> dict[str, Column]:
        results, length = self.plan.results, len(self.plan.table)

        def stacked(columns: list[Column | None]) -> Column:
            whole = stack([column or Column.constant("", length) for column in columns])
            return whole if len(whole.codes) == len(row) else whole.take(source * length + row)

        labels = {
            "file": Column.constant(self.name, len(row)),
            "column": Column("", -1, source, [item.value.label for item in results]),
            "text": stacked([item.value for item in results]),
        }
        if any(item.final_qualifiers or item.qualifiers for item in results):
            labels["qualifier"] = stacked([_qualifier(item) for item in results])
        if any(item.dilution for item in results):
            labels["dilution"] = stacked([item.dilution for item in results])
        eluting = [
            next(
                (
                    _elutes_with(column)
                    for column in (*item.final_qualifiers, *item.qualifiers)
                    if any(map(_ELUTES_WITH.search, column.texts))
                ),
                None,
            )
            for item in results
        ]
        return labels | ({"elutes with": stacked(eluting)} if any(eluting) else {})

    def _mark_untyped(self, results: Results, row: Codes) -> None:
        roles, undescribed = self.plan.roles, self.plan.table.undescribed
        if (companion := roles.codebook.format.companion) and Header(roles.columns).matching(companion.key):
            if undescribed is not None and undescribed.any():
                results.marks[undescribed[row]] |= Mark.UNTYPED
            elif not roles.all("sample_type"):
                results.marks[:] |= Mark.UNTYPED

    def _unselected(self, describer: Describer, labels: dict[str, Column], results: Results) -> dict[Reason, Mask]:
        options, synonyms, analyte = self.options, self.decisions.answers.synonyms, labels["analyte"]
        wanted = {label_key(synonyms.get(key := label_key(" ".join(name.split())), key)) for name in options.analytes}
        conditions = list(map(parse_condition, options.where))
        met = meeting(
            conditions,
            lambda name: describer.find(name, "where", labels),
            len(describer.row),
            options.date_order,
            self.notes,
        )
        for roles, _ in describer.axes():
            compared = (column for item in conditions for column in Header(roles.all("depth")).named(item.column))
            if unlike := [column for column in compared if has_unlike_units(self.plan.table, roles, column)]:
                results.marks[:] |= Mark.UNLIKE_DEPTHS
                self.notes.append(
                    f"The units of {quote(unlike[0].label)} differ, and --where compares the numbers as they stand; "
                    "see --depth."
                )
        if options.depth:
            met &= self._at_depth(describer, options.depth)
        return {
            Reason.NO_ANALYTE: analyte.map(lambda text: not text),
            Reason.NOT_SELECTED: analyte.map(
                lambda text: wanted and not self.plan.asked and label_key(text) not in wanted
            ),
            Reason.NOT_WHERE: ~met,
        }

    def _at_depth(self, describer: Describer, depths: str) -> Mask:
        for roles, rows in describer.axes():
            if depth_columns(roles):
                return within_depths(self.plan.table, roles, parse_depths(depths), self.decisions, self.notes)[rows]
        raise InputError(
            "--depth needs a column of depths, and none was found", "name it with --role COLUMN=depth", "depth"
        )

    def _check_named(self, row_numbers: Codes, reason: NDArray[np.int8], results: Results) -> None:
        has_value = ~np.isnan(results.value)
        unnamed = (reason == Reason.NO_ANALYTE) & has_value
        if unnamed.sum() > 2 and 2 * unnamed.sum() >= has_value.sum():
            raise InputError(
                f"{unnamed.sum():,} results have no analyte name, the first in row {row_numbers[unnamed][0]}",
                "if each is of the analyte above it, put fill_analytes = true in a recipe; or see --analyte-column",
            )

    def _describe(self, results: Results, used: Mask) -> None:
        nondetect, notes = used & results.nondetect & ~results.have(Mark.LIMIT_FROM_RECIPE), self.notes
        if nondetect.any() and any(item.limits for item in self.plan.results):
            from_column = int((nondetect & results.have(Mark.LIMIT_FROM_COLUMN)).sum())
            notes.append(
                f"Limits of nondetects: {nondetect.sum() - from_column:,} from the result cell and {from_column:,} "
                "from the first limit column that gives one."
            )
        if (differ := nondetect & results.have(Mark.LIMITS_DIFFER)).any():
            whose = "column" if results.have(Mark.LIMIT_FROM_COLUMN)[differ].all() else "cell"
            notes.append(
                f"The cell and the limit column disagree for {counted(int(differ.sum()), 'nondetect')}; the {whose}'s "
                "limit was used (see --limit-source)."
            )
        if conflicts := int((used & results.have(Mark.FLAGGED_DETECT) & results.nondetect).sum()):
            notes.append(f"Flagged as detected but also marked as not, and read as nondetects: {conflicts:,}.")
        if overruled := int((used & results.have(Mark.OVERRULED)).sum()):
            notes.append(f"A final qualifier overrules the laboratory's for {counted(overruled, 'result')}.")


def _qualifier(item: ResultColumn) -> Column | None:
    """The final one, and the laboratory's where there is none."""
    own = [joined(columns, " ", once=True) for columns in (item.final_qualifiers, item.qualifiers) if columns]
    if len(own) < 2:
        return next(iter(own), None)
    final, first = own
    codes = np.where(final.map(bool), final.codes, first.codes + len(final.distinct))
    return Column(final.name, final.position, codes, [*final.distinct, *first.distinct])


def _elutes_with(qualifiers: Column) -> Column:
    return qualifiers.renamed(lambda text: match[1] if (match := _ELUTES_WITH.search(text)) else "")


def _within_columns(plan: Plan, results: Results) -> Mask:
    """Empty cells below a short column are not records. An empty column keeps one, so that it stays in view."""
    written = [
        np.array([bool(str(cell).strip()) for cell in item.value.distinct])[item.value.codes] for item in plan.results
    ]
    is_flagged = results.say(~(bits(Sense.HARMLESS, Sense.DETECT) | NO_SAMPLE))
    present = np.array(written) | is_flagged.reshape(len(written), -1)
    present[:, 0] = True
    return np.logical_or.accumulate(present[:, ::-1], axis=1)[:, ::-1].ravel()


def _places(plan: Plan, row: Codes, source: Codes) -> Codes:
    if plan.layout == "crosstab":
        return combine((source, *(column.codes[row] for column in plan.roles.all("date", "location"))), len(row))[0]
    return row if plan.layout == "wide" else np.full(len(row), -1)


def _reasons(results: Results, first_causes: dict[Reason, Mask], excludes_duplicates: bool) -> NDArray[np.int8]:
    no_value = np.isnan(results.value)
    causes = dict(sorted(first_causes.items())) | {
        Reason.QUALITY_CONTROL: results.say(QUALITY_CONTROL),
        Reason.STATISTIC: results.say(bits(Sense.STATISTIC)),
        Reason.REPLICATE: results.say(DUPLICATE) & excludes_duplicates,
        Reason.NOT_REPORTABLE: results.say(bits(Sense.SUPERSEDED)),
        Reason.REJECTED: results.say(bits(Sense.REJECTED)),
        Reason.UNREADABLE: results.have(Mark.UNREADABLE),
        Reason.NO_LIMIT: no_value & results.nondetect,
        Reason.NO_UPPER_VALUE: no_value & results.above,
        Reason.NOT_QUANTIFIED: no_value & results.say(bits(Sense.UNQUANTIFIED)) & ~results.say(bits(Sense.MISSING)),
        Reason.MISSING: no_value,
    }
    return np.select(list(causes.values()), list(map(np.int8, causes)), np.int8(Reason.USED))
