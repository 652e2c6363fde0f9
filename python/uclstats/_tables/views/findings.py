"""What is found about a group besides its limit: its outliers, its total's make-up, and its background."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

from ..._background.records import TEST_LABELS
from ..._base.wording import Note, amount, counted, number, p_clause
from ..._views.section import Lines, Section
from ..totals.sums import TREATMENTS
from .listing import Listing, lines_of
from .view import TableView

if TYPE_CHECKING:
    from ..results.group import GroupOutliers, SiteFinding

_MOST_LISTED = 6


def outlier_lines(found: GroupOutliers, limit_name: str) -> Lines:
    test = found.test
    if test.status != "ok" or not test.test:
        return []
    name = f"{test.test.capitalize()}'s test"
    flagged = [
        f"{number(value)} in {sample} (the {limit_name} without it is {number(limit) if limit is not None else 'none'})"
        for value, sample, limit in zip(test.outliers, found.samples, found.limits_without, strict=True)
    ]
    if not flagged:
        return [("Outliers", f"{name} flags none.")]
    return [("Outliers", " ".join([f"{name} flags {'; '.join(flagged)}. The test removes nothing.", *test.warnings]))]


def outlier_rows(view: TableView) -> Iterator[tuple[int, dict[str, Any]]]:
    """A row for each flagged value, with its group's position."""
    name = view.limit_name
    for index, found in enumerate(view.result.outliers()):
        steps = {step.position: step for step in found.test.steps}
        for position, sample, limit in zip(found.test.positions, found.samples, found.limits_without, strict=True):
            yield (
                index,
                {
                    "Sample": sample,
                    "Value": steps[position].value,
                    "Test": str(found.test.test).capitalize(),
                    "Statistic": steps[position].statistic,
                    "Critical": steps[position].critical_value,
                    name: view.limit(index),
                    f"{name} without it": limit,
                    "Without all flagged": found.limit_without_all if len(found.samples) > 1 else "",
                    "Notes": "; ".join(filter(None, _briefs(found.test.warnings))),
                },
            )


def outlier_listing(view: TableView) -> list[Listing]:
    legend = (
        "Dixon's test below 25 detects and Rosner's from there, at 5%. Both assume normal data, so a skewed site has "
        "outliers by nature, and a high one may be a hot spot. The tests remove nothing."
    )
    return listing_of(view, "outliers", "Outliers", list(outlier_rows(view)), "Value", legend)


def listing_of(
    view: TableView, anchor: str, title: str, rows: list[tuple[int, dict[str, Any]]], stressed: str, legend: str
) -> list[Listing]:
    """No table, if there are no rows."""
    of_group: dict[int, list[dict[str, Any]]] = {}
    for index, row in rows:
        of_group.setdefault(index, []).append(row)
    lines = lines_of(view.result.groups, lambda index: of_group.get(index, ()), (stressed,))
    return [Listing(anchor, title, lines, legend)] if lines else []


def verdict(finding: SiteFinding) -> str:
    if finding.exceeds is None:
        return "not compared"
    return "above" if finding.exceeds else "not shown above"


def _briefs(warnings: tuple[str, ...]) -> list[str]:
    return [note.brief for note in warnings if isinstance(note, Note)]


def background_row(finding: SiteFinding) -> dict[str, Any]:
    test, threshold = finding.comparison, finding.limits and finding.limits.recommended
    notes = _briefs((*(test.warnings if test else ()), *(finding.limits.warnings if finding.limits else ())))
    return {
        "Site detected": f"{test.n_site_detects:,} of {test.n_site:,}" if test else "",
        "Background detected": f"{test.n_background_detects:,} of {test.n_background:,}" if test else "",
        "Test": TEST_LABELS[test.test] if test and test.test else "",
        "p": test.pvalue if test else None,
        "Site is": verdict(finding),
        "Background limit": finding.limit,
        "Kind of limit": threshold.label if threshold else "",
        "Detects above limit": finding.n_above,
        "Notes": "; ".join(dict.fromkeys(filter(None, notes))) if finding.status == "ok" else finding.reason,
    }


def background_lines(finding: SiteFinding, unit: str) -> Lines:
    test, limits = finding.comparison, finding.limits
    text = f"Not compared. {finding.reason}"
    if test and test.test and test.pvalue is not None:
        claim = "is above" if finding.exceeds else "is not shown to be above"
        text = f"The site {claim} background ({TEST_LABELS[test.test]}, {p_clause(test.pvalue)}). {finding.reason}"
    lines = [("Background", " ".join([text, *(test.warnings if test else ())]))]
    if limits and limits.recommended:
        above = counted(finding.n_above or 0, "detect")
        text = f"{amount(finding.limit, unit)} ({limits.recommended.label}); {above} above it"
        if finding.n_limits_above:
            text += f", and {counted(finding.n_limits_above, 'detection limit')}"
        if (by_kaplan_meier := limits.recommended.kaplan_meier) is not None:
            text += f". ProUCL's Kaplan-Meier limit, which falls short of its level, is {number(by_kaplan_meier)}"
        lines.append(("Background limit", " ".join([f"{text}.", *limits.warnings])))
    elif limits:
        lines.append(("Background limit", f"None. {limits.reason}"))
    return lines


def _some(names: list[str]) -> str:
    return ", ".join(names[:_MOST_LISTED]) + (
        f" and {len(names) - _MOST_LISTED:,} more" if len(names) > _MOST_LISTED else ""
    )


def total_lines(total: Mapping[str, Any]) -> Lines:
    parts = [total["reason"]]
    if total["source"]:
        parts.append(f"Factors: {total['source'].removesuffix('.')}.")
    if total["left_out"]:
        parts.append(f"Not counted: {_some([f'{name} ({why})' for name, why in total['left_out'].items()])}.")
    return [("Total", " ".join(parts))]


def total_sections(total: Mapping[str, Any]) -> list[Section]:
    treatments = [
        (
            TREATMENTS[name],
            number(mean),
            number(total.get("ucls", {}).get(name)),
            "used" * (name == total["nondetects"]),
        )
        for name, mean in total["means"].items()
        if name != "km_plain" or name == total["nondetects"]
    ]
    constituents = [
        (item["analyte"], number(item["weight"]), f"{item['n_detects']:,} of {item['n']:,}")
        for item in total["constituents"]
    ]
    sections = [
        Section(("Nondetects in the total", "Mean", "UCL", ""), list(treatments), (1, 2)),
        Section(("Constituent", "Weight", "Detected"), list(constituents), (1, 2)),
    ]
    return [section for section in sections if section.rows]


def total_row(total: Mapping[str, Any]) -> dict[str, Any]:
    labels = {"km": "KM", "zero": "zero", "half": "half", "limit": "limit"}
    labels |= {"km_plain": "plain KM"} if total["nondetects"] == "km_plain" else {}
    return {
        "Constituents": len(total["constituents"]),
        "Samples": total["n_samples"],
        "Incomplete": len(total["incomplete"]),
        "Nondetects by": labels[total["nondetects"]],
        **{f"Mean, {label}": total["means"].get(name) for name, label in labels.items()},
        **{f"UCL, {label}": total["ucls"].get(name) for name, label in labels.items()},
        "Notes": "" if total["status"] == "ok" else total["reason"],
    }
