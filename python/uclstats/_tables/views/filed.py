"""The table that is filed: exposure point concentrations after EPA's RAGS Part D, Table 3."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import pandas as pd

from ..._base.wording import number, number_range
from ..._views.overview import short_notes
from ..._views.section import Section
from ..._views.sheet import method_title
from ..results.group_keys import extra_keys, key_of

if TYPE_CHECKING:
    from ..results.group import GroupResult

LEGEND = (
    "After EPA's RAGS Part D, Table 3. The exposure point concentration (EPC) is the recommended upper confidence "
    "limit of the mean (UCL) unless the rationale says otherwise. With nondetects, Mean is the Kaplan-Meier (KM) mean."
)
_NUMERIC = ("Detected", "Range of limits", "Mean", "UCL", "Maximum", "EPC", "Level")


def _rationale(group: GroupResult) -> str:
    analysis, parts = group.analysis, [group.epc_rationale]
    if other := analysis.other_rules:
        pick = f"{number(other.value)} ({method_title(analysis, other.method)})" if other.method else "no UCL"
        parts.append(f"The {other.rules} rules give {pick}.")
    if (screening := group.screening) and (
        screening.verdict == "inconclusive" or screening.reason == screening.finding
    ):
        parts.append(f"Screening: {screening.reason}.")
    if notes := short_notes(analysis, with_limits=False):
        parts.append(f"Notes: {notes}.")
    return " ".join(parts)


def _row(group: GroupResult) -> dict[str, Any]:
    analysis, limits = group.analysis, group.values[group.nondetect]
    return {
        "Unit": group.unit,
        "Detected": f"{len(group.values) - len(limits):,} of {len(group.values):,}",
        "Range of limits": number_range(limits.min(), limits.max()) if len(limits) else "",
        "Mean": analysis.mean,
        "UCL": analysis.recommended.value if analysis.recommended else None,
        "Distribution": analysis.distribution if analysis.recommended else "",
        "Maximum": group.maximum_detect,
        "Sample of maximum": group.maximum_sample or "",
        "EPC": group.epc,
        "Statistic": group.epc_statistic or "",
        "Rationale": _rationale(group),
        "Level": group.screening.level if group.screening else None,
        "Verdict": group.screening.verdict if group.screening else "",
    }


def filed_order(groups: Sequence[GroupResult]) -> list[int]:
    """The groups of one area and medium stand together, their totals first."""
    keys = (*extra_keys(groups), "medium")
    return sorted(range(len(groups)), key=lambda i: (*(key_of(groups[i], key) for key in keys), not groups[i].total))


def _columns(groups: Sequence[GroupResult]) -> list[tuple[str, list[Any]]]:
    headings = {key: key for key in extra_keys(groups)} | {
        key: key.capitalize() for key in ("medium", "analyte", "fraction")
    }
    groups = [groups[index] for index in filed_order(groups)]
    keys = [(heading, [key_of(group, key) for group in groups]) for key, heading in headings.items()]
    rows = list(map(_row, groups))
    names = list(rows[0])[: None if any(group.screening for group in groups) else -2]
    return [column for column in keys if any(column[1])] + [(name, [row[name] for row in rows]) for name in names]


def filed_frame(groups: Sequence[GroupResult]) -> pd.DataFrame:
    headings, cells = zip(*_columns(groups), strict=True)
    return pd.DataFrame(list(zip(*cells, strict=True)), columns=headings, dtype=object)


def filed_section(groups: Sequence[GroupResult]) -> Section:
    def text(cell: Any) -> str:
        return cell if isinstance(cell, str) else number(cell)

    headings, cells = zip(*(column for column in _columns(groups) if set(column[1]) != {""}), strict=True)
    numeric = tuple(i for i, heading in enumerate(headings) if heading in _NUMERIC)
    return Section(headings, [tuple(map(text, row)) for row in zip(*cells, strict=True)], numeric)
