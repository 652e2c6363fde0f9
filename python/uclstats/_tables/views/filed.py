"""The table that is filed: exposure point concentrations after EPA's RAGS Part D, Table 3."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import pandas as pd

from ..._base.wording import STATUS_LABELS, Kind, Note, number, number_range, percent
from ..._rules.decide import table_for
from ..._views.overview import short_notes
from ..results.epc import judgment, sentence
from ..results.group_keys import extra_keys, key_of
from .listing import Cell, Listing, filed_order, footnoted, lines_of
from .title import per_location, rules_name

if TYPE_CHECKING:
    from ..results.group import GroupResult
    from .view import TableView

_LEGEND = (
    "After EPA's RAGS Part D, Table 3. The exposure point concentration (EPC) is the upper confidence limit of the "
    "mean (UCL) that the rules recommend, unless the rationale says otherwise."
)
_MAXIMUM_CAUTION = "The maximum stands in for a UCL, and may be below the true mean."
_IN_RATIONALE = (Kind.OVERRIDE, Kind.NO_RECOMMENDATION)


def _range_of_limits(group: GroupResult) -> str:
    limits = group.values[group.nondetect]
    return number_range(limits.min(), limits.max()) if len(limits) else ""


def _by_the_rules(group: GroupResult) -> str:
    analysis = group.analysis
    if group.epc is None:
        return f"Never detected (below {_range_of_limits(group)})." if analysis.n else "No usable results."
    if not analysis.recommended:
        is_open = analysis.status == "no_recommendation"
        return "The rules give no UCL." if is_open else f"{STATUS_LABELS[analysis.status].capitalize()} for a UCL."
    if group.epc < analysis.recommended.value:
        return "The lesser of the UCL and the maximum, as asked."
    table, rules = table_for(analysis.rules, analysis.nondetects.n > 0), rules_name(analysis.rules)
    if table.rationale:
        return f"By the {rules} rules, with no fit test."
    level = table.significance.get(str(analysis.distribution))
    test = f"the {analysis.distribution} test at {percent(level)}" if level else "no fit test"
    return f"The {'detects' if analysis.nondetects.n else 'data'} pass {test} ({rules})."


def _rationale(group: GroupResult) -> str:
    if override := group.override:
        return judgment(override) if override["method"] else f"{_by_the_rules(group)} {judgment(override)}"
    if other := group.analysis.other_rules:
        pick = number(other.value) if other.method else "none"
        return f"{_by_the_rules(group)} {rules_name(other.rules)} gives {pick}."
    return _by_the_rules(group)


def background_overrides(group: GroupResult) -> list[Note]:
    comparison = group.background.comparison if group.background else None
    notes = map(Note.of, comparison.warnings if comparison else ())
    return [Note(sentence(note), note) for note in notes if note.kind is Kind.OVERRIDE]


def _notes(group: GroupResult) -> list[Note]:
    """What the rationale leaves to a footnote, besides the group's warnings."""
    notes, screening = background_overrides(group), group.screening
    if group.analysis.status == "no_recommendation":
        notes.append(Note(f"No UCL: {Note.of(group.analysis.warnings[0]).cause}.", "no UCL by the rules"))
    if group.epc is not None and group.epc == group.maximum_detect and not str(group.epc_statistic).endswith("UCL"):
        notes.append(Note(_MAXIMUM_CAUTION, "maximum"))
    if screening and (screening.verdict == "inconclusive" or screening.reason == screening.finding):
        notes.append(Note(f"Verdict: {screening.reason}.", f"the verdict is {screening.verdict}"))
    return notes


def _row(group: GroupResult) -> dict[str, Cell]:
    analysis, limits = group.analysis, group.values[group.nondetect]
    return {
        "Unit": group.unit,
        "Detected": f"{len(group.values) - len(limits):,} of {len(group.values):,}",
        "Range of limits": _range_of_limits(group),
        "Mean": analysis.mean,
        "UCL": analysis.recommended.value if analysis.recommended else None,
        "Distribution": analysis.distribution if analysis.recommended else "",
        "Maximum": group.maximum_detect,
        "Sample of maximum": group.maximum_sample or "",
        "EPC": group.epc,
        "Statistic": group.epc_statistic or "",
        "Rationale": _rationale(group),
        "Level": group.screening.level if group.screening else "",
        "Verdict": group.screening.verdict if group.screening else "",
    }


def _printed(group: GroupResult, marks: str) -> dict[str, Cell]:
    """A page has room for fewer columns. The rationale names the distribution, and the verdict its level."""
    row = {name: cell for name, cell in _row(group).items() if name not in ("Range of limits", "Distribution", "Level")}
    row["Rationale"] = f"{row['Rationale']}{marks}"
    if group.screening and group.screening.level is not None:
        row["Verdict"] = f"{group.screening.verdict} (level {number(group.screening.level)})"
    return row


def filed_listing(view: TableView) -> Listing:
    groups: Sequence[GroupResult] = view.result.groups
    notes = {
        index: [*_notes(groups[index]), *(note for note in view.cautions(index) if note.kind not in _IN_RATIONALE)]
        for index in filed_order(groups)
    }
    marks, footnotes = footnoted(groups, notes)
    lines = lines_of(groups, lambda index: [_printed(groups[index], marks[index])], ("EPC",))
    remarks = {
        "With nondetects, Mean is the Kaplan-Meier (KM) mean.": not view.result.options["substitute"],
        "Each value stands for a location, so Detected and Maximum are those of locations.": per_location(view.result),
        "The verdict compares the EPC with the lowest screening level.": any(group.screening for group in groups),
    }
    legend = " ".join([_LEGEND, *(remark for remark, holds in remarks.items() if holds)])
    return Listing("filed", "Exposure point concentrations", lines, legend, footnotes, "Filed EPCs")


def filed_frame(groups: Sequence[GroupResult]) -> pd.DataFrame:
    """The same rows for programs, each with all its keys."""
    headings = {key: key for key in extra_keys(groups)} | {
        key: key.capitalize() for key in ("medium", "analyte", "fraction")
    }
    groups = [groups[index] for index in filed_order(groups)]
    keys = [(heading, [key_of(group, key) for group in groups]) for key, heading in headings.items()]
    rows = list(map(_row, groups))
    for row, group in zip(rows, groups, strict=True):
        row["Rationale"] = " ".join([str(row["Rationale"]), *_notes(group)])
        if notes := short_notes(group.analysis, with_limits=False):
            row["Rationale"] = f"{row['Rationale']} Notes: {notes}."
    names = list(rows[0])[: None if any(group.screening for group in groups) else -2]
    columns: list[tuple[str, Sequence[Cell]]] = [column for column in keys if any(column[1])]
    columns += [(name, [row[name] for row in rows]) for name in names]
    return pd.DataFrame(
        list(zip(*(cells for _, cells in columns), strict=True)), columns=[name for name, _ in columns], dtype=object
    )
