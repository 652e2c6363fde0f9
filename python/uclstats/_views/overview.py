"""An analysis as one line of a table."""

from __future__ import annotations

from collections.abc import Hashable
from typing import TYPE_CHECKING

from .._base.wording import STATUS_LABELS, Note, number, number_range
from .._rules.tables import RIVALS
from .section import as_section, section_as_html
from .sheet import method_title

if TYPE_CHECKING:
    from .._results.analysis import Analysis

TEXTUAL = ("Distribution", "Method", "Unit", "Notes")


def short_notes(analysis: Analysis, first: str = "", with_limits: bool = True) -> str:
    notes = [Note.of(warning).brief for warning in analysis.warnings]
    if with_limits and analysis.status == "no_detects":
        notes.insert(0, f"limits {number_range(analysis.nondetects.lowest_limit, analysis.nondetects.highest_limit)}")
    return "; ".join(dict.fromkeys(filter(None, [first, *notes])))


def figures(analysis: Analysis) -> dict[str, str]:
    chosen, other = analysis.recommended, analysis.other_rules
    others = {
        f"By {name.removeprefix('proucl-')}": ""
        if not other or other.rules != name
        else number(other.value)
        if other.method
        else "none"
        for name in RIVALS
    }
    return {
        "n": str(analysis.n),
        "Detects": str(analysis.n_detects),
        "Mean": number(analysis.mean),
        "Maximum": number(analysis.summary.maximum),
        "Distribution": analysis.distribution or "-",
        "Method": method_title(analysis, chosen.method) if chosen else f"({STATUS_LABELS[analysis.status]})",
        "UCL": number(chosen.value if chosen else None),
        **others,
        "Calibrated": number(analysis.ucls.get("calibrated")),
    }


def batch_as_html(first: list[tuple[Hashable, Analysis]], count: int) -> str:
    """The first few of many analyses, with their labels."""
    if not first:
        return "<p>No data sets.</p>"
    cells = [figures(analysis) | {"Notes": short_notes(analysis)} for _, analysis in first]
    table = section_as_html(as_section([("Data set", [str(label) for label, _ in first])], cells, TEXTUAL))
    return table + f"<p>The first {len(first)} of {count:,}; to_frame() has all.</p>" * (count > len(first))
