"""The data as used, laid out as ProUCL reads them: a column of values, then its D_ column, where 1 is a detect.

The names of each group's samples follow all those pairs.
"""

from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd

from ..._base.hints import Floats, Mask
from ..results.group_keys import group_title
from .formats import frame_as_csv


def _data_sets(groups: Sequence[Any]) -> Iterator[tuple[str, Floats, Mask, Sequence[str]]]:
    yield from ((group_title(group), group.values, group.nondetect, group.samples) for group in groups)
    written = set()
    for group in groups:
        finding = getattr(group, "background", None)
        if finding and (key := (group.group["analyte"], finding.values.tobytes())) not in written:
            written.add(key)  # areas share their background
            yield f"Background for {group_title(group)}", finding.values, finding.nondetect, finding.samples


def proucl_sheet(groups: Sequence[Any], suffix: str) -> bytes:
    columns: dict[str, pd.Series[Any]] = {}
    names: dict[str, pd.Series[Any]] = {}
    for title, values, nondetect, samples in _data_sets(groups):
        # A name that began with D_ would pass for the flags of the column before it.
        name = f"_{title}" if title.lower().startswith("d_") else title
        while name in columns:
            name += "_"
        if len(values):
            columns |= {name: pd.Series(values), f"D_{name}": pd.Series(~nondetect).astype("Int64")}
            names[name] = pd.Series(samples, dtype=object)
    if not columns:
        raise ValueError("no group has a usable result, so there is no sheet for ProUCL")
    for name, cells in names.items():
        heading = f"Samples of {name}"
        while heading in columns:
            heading += "_"
        columns[heading] = cells
    frame = pd.DataFrame(columns)
    if suffix == ".csv":
        return frame_as_csv(frame)
    from .workbook import MOST_COLUMNS, MOST_ROWS, plain_workbook

    if len(frame.columns) > MOST_COLUMNS or len(frame) > MOST_ROWS:
        raise ValueError(
            f"a worksheet holds {MOST_COLUMNS // 3:,} groups of {MOST_ROWS:,} values at most; write a .csv"
        )
    return plain_workbook("Data", frame)
