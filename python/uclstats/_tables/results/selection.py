"""Whether an analyte is kept for the risk assessment, after EPA's RAGS Part D, Table 2."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..._base.frozen import frozen
from ..._base.wording import Kind
from ..reading.samples.samples import Sample
from ..reading.screening import ScreeningLevels
from ..reading.table import label_key

UNNAMED = "Level"


def selection_of(
    sample: Sample,
    levels: ScreeningLevels,
    background: float | None,
    other_maxima: Sequence[float],
    top_sample: str | None,
) -> Mapping[str, Any]:
    """The largest single detect against each level. `other_maxima` are a total's, under other treatments.

    What cannot be shown to be below the levels is kept. Background is for the record, and removes nothing.
    """
    detects, limits = sample.values[~sample.nondetect], sample.values[sample.nondetect]
    maximum = float(detects.max(initial=-np.inf))
    matches = {name: levels.named_level_for(sample, name) for name in levels.names}
    found = {name: match.level for name, match in matches.items() if match.level is not None}
    lowest, why_none = levels.level_for(sample)
    if lowest is None:
        kept = bool(len(detects) or why_none)
        reason = f"Not compared: {why_none}." if why_none else f"No level matched{'' if kept else ', and no detects'}."
    else:
        kept, reason = _against(lowest, sample, maximum, other_maxima)
        if named := [name for name in levels.deciding if name and maximum > found.get(name, np.inf)]:
            reason = f"The maximum is above {', '.join(named)}."
        apart = [name for name, match in matches.items() if match.reason and name]
        reason += f" Not compared with {', '.join(apart)}: {matches[apart[0]].reason}." if apart else ""
    if listed_as := levels.listed_as(sample):
        reason += f" The level is listed for {listed_as}."
    selection: Mapping[str, Any] = frozen(
        {
            "n": len(sample.values),
            "n_detects": len(detects),
            "minimum": float(detects.min()) if len(detects) else None,
            "maximum": maximum if len(detects) else None,
            "maximum_sample": top_sample,
            "lowest_limit": float(limits.min()) if len(limits) else None,
            "highest_limit": float(limits.max()) if len(limits) else None,
            "levels": {name or UNNAMED: found.get(name) for name in levels.names},
            "above": [name or UNNAMED for name, level in found.items() if maximum > level],
            "background_limit": background,
            "above_background": None if background is None else maximum > background,
            "kept": kept,
            "reason": reason,
        }
    )
    return selection


def _against(lowest: float, sample: Sample, maximum: float, other_maxima: Sequence[float]) -> tuple[bool, str]:
    grounds = {
        "The maximum is above the level.": maximum > lowest,
        "A detection limit is above a level.": (sample.values > lowest).any(),
        "Another treatment of its nondetects is above a level.": any(other > lowest for other in other_maxima),
        "Some results have no upper bound.": any(note.kind is Kind.UNBOUNDED for note in sample.warnings),
        "There are no usable results.": not len(sample.values),
    }
    below = "No result is above a level." if maximum > -np.inf else "No detects, and no limit is above a level."
    return next(((True, reason) for reason, holds in grounds.items() if holds), (False, below))


def unmatched_levels(levels: ScreeningLevels, samples: Sequence[Sample]) -> tuple[Mapping[str, Any], ...]:
    """A record for each analyte and unit of the table that is that of no group."""
    keys = {label_key(key) for key in (*levels.keys, *(key for sample in samples for key in sample.group))}
    rows: dict[object, dict[str, Any]] = {}
    for level in levels.unmatched(samples):
        labels = {key: text for key, text in level.labels if label_key(key) in keys}
        own = {"analyte": level.analyte, "cas": level.cas, "unit": level.unit, "labels": labels, "row": level.row}
        row = rows.setdefault((level.row, level.unit), own | {"levels": {}})
        row["levels"][level.name or UNNAMED] = level.level
    return tuple(map(frozen, rows.values()))
