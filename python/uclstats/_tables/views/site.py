"""The outputs of a site's table."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import pandas as pd

from ..._base.wording import amount, number, p_value
from ..._views import charts
from ..._views.overview import TEXTUAL, figures, short_notes
from ..._views.section import Section, Sheet, as_section
from ..._views.sheet import sheet_of, shown_limits
from ..results.group_keys import group_title, key_columns
from . import filed, findings, screening
from .columns import FIRST_COLUMNS, LAST_COLUMNS, LATER_COLUMNS, columns_of
from .listing import Cell, Listing, filed_order, lines_of
from .view import TableView

if TYPE_CHECKING:
    from ..results.group import GroupResult

Rows = list[tuple[int, dict[str, Any]]]

_NOT_IN_TERMINAL = dict.fromkeys(("CAS", "Range of limits", "Sample of maximum"), "")
_LIMITS_LEGEND = (
    "With nondetects, Maximum and Distribution are those of the detects. Where ProUCL 3.0 and 5.2 pick different "
    "limits, the other one's is shown too; the 5.2 rules are known second-hand, so check a result that matters against "
    "ProUCL itself. Calibrated is uclstats' own limit, not an EPA method."
)
_BACKGROUND_LEGEND = (
    "Each test is one-sided at 5%. A site that is not shown to be above background is not thereby shown to equal it: "
    "few samples show little. About one clean sample in twenty may lie above a 95/95 limit."
)
_TOTALS_LEGEND = (
    "Each total is summed within each sample, before the statistics. Its nondetects enter by Kaplan-Meier across the "
    "constituents (KM), or as zero, half or the whole limit; the columns show how much that choice matters."
)


class SiteView(TableView):
    title = "Exposure point concentrations"
    limit_name = "UCL"

    @property
    def groups(self) -> tuple[GroupResult, ...]:
        return self.result.groups

    def overview(self) -> Section:
        """The EPC has a column only where it is not always the UCL."""
        shows_epc = any(group.epc != self.limit(i) for i, group in enumerate(self.groups))
        cells = [
            figures(group.analysis)
            | {
                "EPC": number(group.epc) if shows_epc else "",
                "Level": number(group.screening.level) if group.screening else "",
                "Verdict": group.screening.verdict if group.screening else "",
                "Unit": group.unit,
                "Background": _against_background(group),
                "Coverage": _coverage(group),
                "Notes": short_notes(group.analysis, _screening_note(group)),
            }
            for group in self.groups
        ]
        return as_section(key_columns(self.groups), cells, (*TEXTUAL, "Verdict", "Background"))

    def _background_rows(self) -> Rows:
        return [
            (i, findings.background_row(group.background)) for i, group in enumerate(self.groups) if group.background
        ]

    def _total_rows(self) -> Rows:
        return [(i, findings.total_row(group.total)) for i, group in enumerate(self.groups) if group.total]

    def _limits_row(self, index: int) -> list[dict[str, Cell]]:
        group = self.groups[index]
        cells: dict[str, Cell] = {**figures(group.analysis), "Coverage": _coverage(group)}
        cells |= {"n": group.analysis.n, "Detects": group.analysis.n_detects, "Mean": group.analysis.mean}
        cells |= {"Maximum": group.analysis.summary.maximum, "UCL": self.limit(index)}
        cells |= {"Calibrated": group.analysis.ucls.get("calibrated")}
        return [cells | {"Notes": short_notes(group.analysis, _screening_note(group))}]

    def screening(self) -> Section | None:
        if not (names := screening.level_names(self.groups)):
            return None
        lines = screening.screening_lines(self.groups, self.result.unmatched_levels, names)
        return Listing(
            "", "", [line._replace(cells={**line.cells, **_NOT_IN_TERMINAL}) for line in lines], ""
        ).section()

    def listings(self) -> list[Listing]:
        groups = self.groups
        compared = [
            (i, row | {"p": "" if row["p"] is None else p_value(row["p"])}) for i, row in self._background_rows()
        ]
        return [
            filed.filed_listing(self),
            *screening.screening_listings(groups, self.result.unmatched_levels),
            Listing("summary", "Limits side by side", lines_of(groups, self._limits_row, ("UCL",)), _LIMITS_LEGEND),
            *findings.listing_of(
                self, "background", "Site against background", compared, "Site is", _BACKGROUND_LEGEND
            ),
            *findings.listing_of(self, "totals", "Totals", self._total_rows(), "", _TOTALS_LEGEND),
            *findings.outlier_listing(self),
        ]

    def frame(self) -> pd.DataFrame:
        first, later, last = (columns_of(self.groups, paths) for paths in (FIRST_COLUMNS, LATER_COLUMNS, LAST_COLUMNS))
        return self.keyed_frame(first | self.provenance_columns() | later | self.question_column() | last)

    def worksheets(self) -> dict[str, pd.DataFrame]:
        frame = self.frame().astype({"seed": str})  # a cell's number has only 15 digits
        names = list(frame.columns[: list(frame.columns).index("audit") + 1])
        names.insert(names.index("ucl") + 1, "ucl_calibrated")
        rows = {
            "Background": self._background_rows(),
            "Totals": self._total_rows(),
            "Outliers": list(findings.outlier_rows(self)),
        }
        # The Summary used to come first, so programs that read the first sheet still find its columns, folded away.
        folded = frame[names].iloc[filed_order(self.groups)].reset_index(drop=True)
        first = filed.filed_frame(self.groups)
        folded = folded[[name for name in names if name not in first]]
        first = pd.concat([first, folded], axis=1)
        first.attrs["n_folded"] = len(folded.columns)
        return {
            "EPC": first,
            "Summary": frame[
                [*names, "epc", "epc_basis", "other_rules", "other_method", "other_ucl", "screening_verdict"]
            ],
            **{name: self.rows_as_frame(own) for name, own in rows.items() if own},
            "Details": frame,
        }

    def sheet(self, index: int) -> Sheet:
        group = self.groups[index]
        lines, columns, footnotes = sheet_of(group.analysis, group.unit, _asked(group))
        first = next((i for i, (label, _) in enumerate(lines) if label == "Values"), len(lines))
        added = []
        if group.override:
            lines.insert(0, ("EPC", f"{amount(group.epc, group.unit)} ({group.epc_statistic}). {group.epc_rationale}"))
            first += 1
        elif group.epc != self.limit(index):
            added.append(("EPC", f"{amount(group.epc, group.unit)} ({group.epc_basis})"))
        if group.screening:
            level = "" if group.screening.level is None else f"{amount(group.screening.level, group.unit)}: "
            added.append(("Screening level", f"{level}{group.screening.verdict} ({group.screening.reason})"))
        if group.audit:
            added.append(("Coverage", group.audit.sentence))
        if group.background:
            added += findings.background_lines(group.background, group.unit)
        if group.total:
            added += findings.total_lines(group.total)
            columns = [*columns, findings.total_sections(group.total)]
        added += findings.outlier_lines(self.result.outliers()[index], self.limit_name)
        return Sheet([*lines[:first], *added, *lines[first:]], columns, footnotes)

    def warnings(self, index: int) -> tuple[str, ...]:
        return self.groups[index].analysis.warnings

    def limit(self, index: int) -> float | None:
        chosen = self.groups[index].analysis.recommended
        return chosen.value if chosen else None

    def verdict(self, index: int) -> str:
        screening = self.groups[index].screening
        return screening.verdict if screening else ""

    def remarks(self, index: int) -> list[str]:
        group = self.groups[index]
        return [f"{group_title(group)}: {group.audit.sentence}"] if group.audit else []

    def charts(self, index: int) -> list[charts.Chart]:
        group, found = self.groups[index], self.distribution_charts(index)
        sides, limit = {"Site": (group.values, group.nondetect)}, None
        reference = group.background
        if reference and len(reference.values) and abs(reference.values).max() <= charts.LARGEST_PLOTTED:
            sides["Background"], limit = (reference.values, reference.nondetect), reference.limit
        if len(sides) > 1 or not found:
            found.append(charts.side_by_side(sides, limit))
        if ucls := shown_limits(group.analysis, _asked(group)):
            found.append(charts.limits(group.analysis, ucls))
        return found


def _asked(group: GroupResult) -> str | None:
    return group.override["method"] if group.override else None


def _screening_note(group: GroupResult) -> str:
    if not (screening := group.screening) or screening.verdict == "not above":
        return ""
    if screening.level is None:
        return "not compared"
    return screening.finding if screening.verdict == "above" else screening.reason


def _against_background(group: GroupResult) -> str:
    if not (finding := group.background):
        return ""
    return findings.verdict(finding) + ("" if finding.n_above is None else f"; {finding.n_above:,} over UTL")


def _coverage(group: GroupResult) -> str:
    figures = sorted(row.coverage for row in group.audit.rows if row.coverage is not None) if group.audit else []
    return "-".join(dict.fromkeys(f"{100 * figure:.0f}" for figure in figures[:1] + figures[-1:])) + "%" * bool(figures)
