"""The date of each value, and a caution for a UCL whose data have a trend."""

import dataclasses
import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._base.hints import Mask
from ..._base.wording import Note, p_clause
from ..._input.times import in_years
from ..._monitoring.trends import FEWEST_ADVISED, FEWEST_VALUES, Series
from ..reading.dates import days_of
from ..reading.read import Sample, TableSamples
from ..totals.records import Total
from .side import Side

_CLEAR = 0.01  # two-sided
_SHORTEST_SPAN = 0.5  # years; within one survey the dates follow the places


class Dates(NamedTuple):
    """For each record of a table, its day and whether that can be read two ways; and the guesses about their order."""

    days: NDArray[np.datetime64]
    doubtful: Mask
    notes: tuple[str, ...]


def dates_of(table: TableSamples) -> Dates:
    ledger = table.ledger
    days, doubtful, notes = np.full(table.records, np.datetime64("NaT", "D")), np.zeros(table.records, bool), []
    if column := ledger.labels.get("date"):
        for start, end in itertools.pairwise(np.cumsum([0, *ledger.sizes])):  # each table may have its own order
            own = column.part(np.arange(start, end))
            found = days_of(own.texts, table.options["date_order"])
            days[start:end], doubtful[start:end] = found.days[own.codes], found.doubtful[own.codes]
            notes.append(found.account)
    return Dates(days, doubtful, tuple(dict.fromkeys(filter(None, notes))))


def n_locations(sample: Sample, table: TableSamples) -> int:
    return len(set(table.ledger.texts("location", sample.records)) - {""})


def treated(total: Total, treatment: str) -> Sample:
    values, nondetect = total.alternatives[treatment]
    return dataclasses.replace(total.sample, values=values, nondetect=nondetect)


def as_series(samples: Sequence[Sample], months_in_season: int = 12) -> Series:
    days = np.concatenate([sample.days for sample in samples if sample.days is not None])
    return Series(
        np.concatenate([sample.values for sample in samples]),
        in_years(days),
        np.concatenate([sample.nondetect for sample in samples]),
        days.astype("datetime64[M]").astype(np.int64) % 12 // months_in_season,
        np.cumsum([0, *(len(sample.values) for sample in samples)]),
    )


def with_trend_cautions(samples: Sequence[Sample], side: Side) -> list[Sample]:
    marked, table = list(samples), side.table
    if "date" not in table.ledger.labels:
        return marked
    days, doubtful, _ = dates_of(table)
    days[doubtful] = days[doubtful].astype("datetime64[Y]")  # whether the day or the month is first
    # A total's detected part, since its limits may have fallen.
    tested = [*table.samples, *(treated(total, "zero") for total in side.totals)]
    series = as_series([dataclasses.replace(sample, days=days[sample.records]) for sample in tested])
    row = series.scores()
    pvalues = 2 * np.minimum(row["below"], row["above"])
    for at in np.flatnonzero(
        (pvalues < _CLEAR) & (row["n"] >= FEWEST_ADVISED) & (row["n_times"] >= FEWEST_VALUES)
    ).tolist():
        sample, years = samples[at], series.times[series.offsets[at] : series.offsets[at + 1]]
        if np.nanmax(years) - np.nanmin(years) >= _SHORTEST_SPAN:
            moves, brief, end = (
                ("rise", "rising trend", "low") if row["s"][at] > 0 else ("fall", "falling trend", "high")
            )
            text = (
                f"The results {moves} with time (Mann-Kendall trend test, {p_clause(pvalues[at])}). A limit of all "
                f"their dates together may be too {end} for today."
            )
            text += " A change in the places sampled may be the cause." * (n_locations(sample, table) > 1)
            marked[at] = dataclasses.replace(sample, warnings=(*sample.warnings, Note(text, brief)))
    return marked
