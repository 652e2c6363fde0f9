"""A result as the bytes of each kind of file."""

import json
from typing import Any

import pandas as pd

from ..._base.options import check_count
from .view import TableView

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n")


def _as_text_cell(cell: Any) -> Any:
    """A spreadsheet would run text that starts like a formula; a leading apostrophe keeps it text."""
    is_risky = isinstance(cell, str) and (cell.startswith(_FORMULA_STARTS) or cell.lstrip().startswith(_FORMULA_STARTS))
    return f"'{cell}" if is_risky else cell


def frame_as_csv(frame: pd.DataFrame) -> bytes:
    safe = frame.rename(columns=_as_text_cell)
    for name in safe.columns:
        if not pd.api.types.is_numeric_dtype(safe[name]):
            safe[name] = safe[name].map(_as_text_cell)
    # With this line ending a lone carriage return in a cell is quoted too.
    return safe.to_csv(index=False, lineterminator="\r\n").encode(errors="replace")


def as_json(content: Any) -> bytes:
    return json.dumps(content, allow_nan=False).encode() + b"\n"


def render(view: TableView, suffix: str, plots: int | None, progress: bool) -> bytes:
    if plots is not None:
        check_count("plots", plots, 0, 1_000_000)
    if suffix == ".csv":
        return frame_as_csv(view.frame())
    if suffix == ".json":
        return as_json(view.result.to_dict())
    if suffix == ".xlsx":
        from .workbook import as_workbook

        return as_workbook(view)
    from .page import as_html

    return as_html(view, plots, progress).encode(errors="replace")
