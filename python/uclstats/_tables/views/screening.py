"""The table that says which analytes are kept, after EPA's RAGS Part D, Table 2."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from ..._base.wording import number_range
from ..results.epc import left_out_sentences
from .filed import background_overrides
from .listing import Cell, Line, Listing, lines_of

if TYPE_CHECKING:
    from ..results.group import GroupResult

_MOST_LEVELS_ON_A_PAGE = 3
_UNMATCHED = "Levels that matched no results"
_LEGEND = (
    "After EPA's RAGS Part D, Table 2. The maximum is the largest single detect. It is above the values in bold. "
    "An analyte is kept if its maximum or a detection limit is above any level, or if it cannot be "
    "screened. Neither background nor a low frequency of detection removes one."
)
_OWN = ("Analyte", "Unit", "CAS", "Detected", "Range of limits", "Maximum", "Sample of maximum")
_OWN_LAST = ("Background limit", "Kept", "Rationale")


def _heading(name: str) -> str:
    return f"{name} (level)" if name in (*_OWN, *_OWN_LAST) else name


def _cells(group: GroupResult, names: Sequence[str]) -> dict[str, Cell]:
    assert group.selection
    found = group.selection
    share = f" ({found['n_detects'] / found['n']:.0%})" if found["n"] else ""
    remarks = ["A detect is above background."] * bool(found["above_background"])
    remarks += left_out_sentences(group.override) if group.override else []
    has_limits = found["n_detects"] < found["n"]
    return {
        "CAS": group.cas,
        "Detected": f"{found['n_detects']:,} of {found['n']:,}{share}",
        "Range of limits": number_range(found["lowest_limit"], found["highest_limit"]) if has_limits else "",
        "Maximum": found["maximum"],
        "Sample of maximum": found["maximum_sample"] or "",
        **{_heading(name): found["levels"][name] for name in names},
        "Background limit": found["background_limit"] if group.background else "",
        "Kept": "yes" if found["kept"] else "no",
        "Rationale": " ".join([found["reason"], *remarks, *background_overrides(group)]),
    }


def _stressed(line: Line, found: Any) -> Line:
    above = [*map(_heading, found["above"]), *["Background limit"] * bool(found["above_background"])]
    return line._replace(stressed=above + ["Kept"] * found["kept"])


def _unmatched(level: Mapping[str, Any], names: Sequence[str]) -> Line:
    own = {
        "Analyte": ", ".join([level["analyte"], *level["labels"].values()]),
        "Unit": level["unit"],
        "CAS": level["cas"],
    }
    own |= {_heading(name): level["levels"].get(name) for name in names}
    return Line(None, _UNMATCHED, own | {"Rationale": f"No group matched this level (row {level['row']})."})


def screening_lines(
    groups: Sequence[GroupResult], unmatched: Sequence[Mapping[str, Any]], names: Sequence[str]
) -> list[Line]:
    lines = lines_of(groups, lambda index: [_cells(groups[index], names)])
    own = [_stressed(line, groups[line.group or 0].selection) for line in lines]
    return own + [_unmatched(level, names) for level in unmatched]


def level_names(groups: Sequence[GroupResult]) -> list[str]:
    return list(groups[0].selection["levels"]) if groups[0].selection else []


def screening_listings(groups: Sequence[GroupResult], unmatched: Sequence[Mapping[str, Any]]) -> list[Listing]:
    """More levels than a page has room for make further tables."""
    names, listings = level_names(groups), []
    for part, start in enumerate(range(0, len(names), _MOST_LEVELS_ON_A_PAGE), 1):
        lines = screening_lines(groups, unmatched, names[start : start + _MOST_LEVELS_ON_A_PAGE])
        number, title = f" {part}" * (part > 1), "Screening" + ", further levels" * (part > 1)
        listings.append(Listing(f"screening{number.strip()}", title, lines, _LEGEND, (), f"Filed screening{number}"))
    return listings
