"""The cleanup level, by iterative truncation (Schulz and Griffin, 2001)."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from .._background.measurements import Measurements
from .._base.options import Options
from .._base.wording import counted, number
from .._compute.engine import SUMMARY_FIELDS, Chunk, evaluate
from .._compute.methods import Method, why_no_limit
from .record import Record

ASSUMPTION = (
    "All soil above the level is removed, wherever it lies, and the samples stand for the whole area. Digging only "
    "around the sampled points seldom meets the goal."
)
_STEPS_AT_ONCE = 16


@dataclass(frozen=True)
class CleanupLevel(Record):
    """The highest result that may stay, as `level`; how many results are above it; and the `ucl` without them.

    `ucls` has the limit at each step, from that of the data as they are. Unless `status` is "ok", `reason` says why
    there is no level. The level holds only under the `assumption`.
    """

    status: str
    reason: str
    level: float | None
    n_removed: int | None
    ucl: float | None
    ucls: tuple[float, ...]
    assumption: str = ASSUMPTION
    warnings: tuple[str, ...] = ()


def truncated(data: Measurements, goal: float, fill: float, method: Method, options: Options) -> CleanupLevel:
    ucls: list[float] = []
    for cut, ucl in _steps(data, fill, method, options):
        if isinstance(ucl, str):
            when = f"with the results from {number(cut)} up replaced, " * bool(ucls)
            return CleanupLevel(
                "no_limit", f"There is no {method.name} limit: {when}{ucl}.", None, None, None, tuple(ucls)
            )
        ucls.append(ucl)
        if ucl <= goal:  # the limit need not fall at each step, so no step is skipped
            left = data.detects[data.detects < cut]
            level, n_removed = float(left.max()) if len(left) else fill, len(data.detects) - len(left)
            reason = f"With {counted(n_removed, 'result')} replaced by {number(fill)}, {method.name} meets the goal."
            reason = reason if n_removed else f"Nothing need be removed: {method.name} meets the goal already."
            hidden = int(np.count_nonzero(data.limits > level))
            warnings = [f"{counted(hidden, 'detection limit')} above the level could hide more to remove."] * bool(
                hidden
            )
            return CleanupLevel("ok", reason, level, n_removed, ucl, tuple(ucls), warnings=tuple(warnings))
    reason = f"Even with every detect above the fill replaced, the limit is {number(ucls[-1])}."
    return CleanupLevel("not_reached", reason, None, None, None, tuple(ucls))


def _steps(data: Measurements, fill: float, method: Method, options: Options) -> Iterator[tuple[float, float | str]]:
    """The lowest result that is replaced, and the limit then, or why there is none."""
    cuts, fields = (
        np.append(np.inf, np.unique(data.detects[data.detects > fill])[::-1]),
        (*SUMMARY_FIELDS, method._field),
    )
    for start in range(0, len(cuts), _STEPS_AT_ONCE):
        own = cuts[start : start + _STEPS_AT_ONCE]
        values = np.where((data.values >= own[:, None]) & ~data.nondetect, fill, data.values)
        table = evaluate(Chunk(values, np.tile(data.nondetect, (len(own), 1))), fields, options)
        for cut, cells, left in zip(own.tolist(), table.tolist(), values, strict=True):
            row = dict(zip(fields, cells, strict=True))
            if math.isfinite(ucl := row[method._field]):
                yield cut, ucl
            else:
                is_all_fill = cut < math.inf and not data.nondetect.any() and (left == fill).all()
                yield cut, fill if is_all_fill else why_no_limit(method, row, options.level)
