"""The date of each value, and a caution for a UCL whose data have a trend."""

import dataclasses
import itertools
from collections.abc import Sequence

import numpy as np

from ..._base.wording import Note, p_clause
from ..._input.times import in_years
from ..._monitoring.trends import FEWEST_ADVISED, FEWEST_VALUES, Series
from ..reading.dates import days_of
from ..reading.read import Sample, TableSamples

_CLEAR = 0.01  # two-sided
_SHORTEST_SPAN = 0.5  # years; within one survey the dates follow the places


def dated(samples: Sequence[Sample], table: TableSamples) -> tuple[list[Sample], list[str]]:
    """The samples with their days; and for each, a date of its table that can be read two ways, if there is one."""
    ledger, unknown = table.ledger, np.datetime64("NaT", "D")
    days, doubts = np.full(table.records, unknown), np.full(table.records, "", object)
    if column := ledger.labels.get("date"):
        for start, end in itertools.pairwise(np.cumsum([0, *ledger.sizes])):  # each table may have its own order
            own = column.part(np.arange(start, end))
            found = days_of(own.texts, table.options["date_order"])
            days[start:end], doubts[start:end] = unknown if found.doubtful else found.days[own.codes], found.doubtful
    doubtful = [max(doubts[sample.records], default="") for sample in samples] if doubts.any() else [""] * len(samples)
    return [dataclasses.replace(sample, days=days[sample.records]) for sample in samples], doubtful


def as_series(samples: Sequence[Sample], months_in_season: int = 12) -> Series:
    days = np.concatenate([sample.days for sample in samples if sample.days is not None])
    return Series(
        np.concatenate([sample.values for sample in samples]),
        in_years(days),
        np.concatenate([sample.nondetect for sample in samples]),
        days.astype("datetime64[M]").astype(np.int64) % 12 // months_in_season,
        np.cumsum([0, *(len(sample.values) for sample in samples)]),
    )


def with_trend_cautions(samples: Sequence[Sample], table: TableSamples) -> list[Sample]:
    marked = list(samples)
    if "date" not in table.ledger.labels:
        return marked
    series = as_series(dated(samples, table)[0])
    row = series.scores()
    pvalues = 2 * np.minimum(row["below"], row["above"])
    for at in np.flatnonzero(
        (pvalues < _CLEAR) & (row["n"] >= FEWEST_ADVISED) & (row["n_times"] >= FEWEST_VALUES)
    ).tolist():
        sample, years = samples[at], series.times[series.offsets[at] : series.offsets[at + 1]]
        if np.nanmax(years) - np.nanmin(years) >= _SHORTEST_SPAN:
            moves, brief, side = (
                ("rise", "rising trend", "low") if row["s"][at] > 0 else ("fall", "falling trend", "high")
            )
            text = (
                f"The results {moves} with time (Mann-Kendall trend test, {p_clause(pvalues[at])}). A limit of all "
                f"their dates together may be too {side} for today."
            )
            marked[at] = dataclasses.replace(sample, warnings=(*sample.warnings, Note(text, brief)))
    return marked
