"""Rows above or below a wide sheet's samples that hold criteria or statistics under names that are not known."""

import numpy as np

from ...errors import listing
from ...profile.labels import is_criterion_name, is_sample_name, is_summary_label
from ...profile.numbers import is_censored
from ...table import Column, Mask, Table
from ..plan import Roles

_MOST_AT_EACH_END = 30
_LEAST_SAMPLES = 3
_MOST_STATISTICS = 10


def find_odd_rows(table: Table, roles: Roles, values: list[Column]) -> Mask:
    """The labelled rows at either end that lack the date or depth that nearly all others have.

    Also the last rows, if they are seen to be computed from the others. Where nothing of the kind tells, a row at
    either end that is named like a criterion stays, with a warning.
    """
    found = np.zeros(len(table), bool)
    labels = [item for item in table.columns[: values[0].position][:20] if not roles.profile(item).holds_numbers]
    telling = [roles.profile(column).filled for column in roles.all("date", "depth")]
    has_mark = np.logical_or.reduce(telling) if telling else found.copy()
    found[_start_of_statistics(table, roles, labels, values) :] = True
    if len(marked := np.flatnonzero(has_mark)) >= _LEAST_SAMPLES and has_mark[marked[0] : marked[-1]].mean() >= 0.9:
        ends = [*range(marked[0])[-_MOST_AT_EACH_END:], *range(marked[-1] + 1, len(table))[:_MOST_AT_EACH_END]]
        usual = np.median([len(_texts(labels, row)) for row in marked[:50]])
        for row in ends:
            texts = _texts(labels, row)
            is_named = any(is_criterion_name(text) or text.count(" ") > is_sample_name(text) for text in texts)
            found[row] |= is_named and len(texts) < usual and not _has_nondetect(values, row)
        return found
    for column in labels[:1]:
        named = column.map(lambda text: is_criterion_name(text) and not is_summary_label(text))
        rows = [row for row in np.flatnonzero(named)[:99] if min(row, len(table) - 1 - row) < 5]
        rows = [row for row in rows if column.counts[column.codes[row]] == 1 and not _has_nondetect(values, row)]
        if rows and len(rows) == named.sum() <= len(table) / 2:
            names = listing((column.text_at(row) for row in rows), 3)
            text = f"Rows named like criteria were used as samples ({names}); --where can leave them out."
            roles.doubt(column, text, "a row may be no sample", rows=named, of_detects=True)
    return found


def _start_of_statistics(table: Table, roles: Roles, labels: list[Column], values: list[Column]) -> int:
    """Where the last rows begin, if one of them holds the mean or the sum of the rows above, column after column."""
    amounts = np.array([roles.profile(column).amounts for column in values[:30]])
    is_plain = np.array([not roles.profile(column).holds_censored for column in values[:30]])
    # The last rows of a long sheet barely move its mean, so the latest start that fits is the safe one.
    for start in range(len(table) - 1, max(len(table) - _MOST_STATISTICS, _LEAST_SAMPLES) - 1, -1):
        above = amounts[:, :start]
        counts = np.isfinite(above).sum(axis=1)
        is_after_gap = table.row_numbers[start] > table.row_numbers[start - 1] + 1
        is_set_off = is_after_gap or len(_texts(labels, start)) < len(_texts(labels, start - 1))
        with np.errstate(all="ignore"):
            sums = np.nansum(above, axis=1)
            is_varied = is_plain & (np.fmax.reduce(above, axis=1) > 1.2 * np.fmin.reduce(above, axis=1))
            for cells in amounts[:, start:].T:
                compared = is_varied & np.isfinite(cells)
                for statistic in (sums, sums / counts) if compared.sum() >= (2 if is_set_off else 5) else ():
                    if np.isclose(cells, statistic, rtol=0.005, atol=0)[compared].mean() >= 0.8:
                        return start
    return len(table)


def _texts(labels: list[Column], row: int) -> list[str]:
    return [text for column in labels if (text := column.text_at(row))]


def _has_nondetect(values: list[Column], row: int) -> bool:
    return any(is_censored(column.text_at(row)) for column in values)
