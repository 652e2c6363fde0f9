"""The data as used, laid out as ProUCL reads them: a column of values, then its D_ column, where 1 is a detect."""

from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd

from ..._base.hints import Floats, Mask
from ..results.group_keys import group_title
from .formats import frame_as_csv


def _data_sets(groups: Sequence[Any]) -> Iterator[tuple[str, Floats, Mask]]:
    yield from ((group_title(group), group.values, group.nondetect) for group in groups)
    written = set()
    for group in groups:
        finding = getattr(group, "background", None)
        if finding and (key := (group.group["analyte"], finding.values.tobytes())) not in written:
            written.add(key)  # areas share their background
            yield f"Background for {group_title(group)}", finding.values, finding.nondetect


def proucl_sheet(groups: Sequence[Any], suffix: str) -> bytes:
    columns: dict[str, pd.Series[Any]] = {}
    for title, values, nondetect in _data_sets(groups):
        # A name that began with D_ would pass for the flags of the column before it.
        name = f"_{title}" if title.lower().startswith("d_") else title
        while name in columns:
            name += "_"
        if len(values):
            columns |= {name: pd.Series(values), f"D_{name}": pd.Series(~nondetect).astype("Int64")}
    if not columns:
        raise ValueError("no group has a usable result, so there is no sheet for ProUCL")
    frame = pd.DataFrame(columns)
    if suffix == ".csv":
        return frame_as_csv(frame)
    from .workbook import MOST_COLUMNS, MOST_ROWS, frames_as_workbook

    if len(frame.columns) > MOST_COLUMNS or len(frame) > MOST_ROWS:
        raise ValueError(
            f"a worksheet holds {MOST_COLUMNS // 2:,} groups of {MOST_ROWS:,} values at most; write a .csv"
        )
    return frames_as_workbook({"Data": frame}, is_plain=True)
