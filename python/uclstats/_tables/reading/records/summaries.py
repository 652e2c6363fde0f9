"""Rows that hold statistics, criteria or notes among the samples."""

import numpy as np

from ..decisions import Doubt
from ..errors import listing
from ..formats import general_format
from ..plan.plan import Plan
from ..plan.roles import Roles
from ..plan.wide.crosstab_rows import describes_samples
from ..profile.labels import is_criterion_name, is_error_name, is_faint_summary_label, is_sample_name, is_summary_label
from ..profile.numbers import is_censored
from ..profile.words import words_of
from ..table import Column, Mask, Table
from .naming import Roll

_MAY_LABEL = ("ignore", "sample", "lab_sample", "location", "place", "label", "date", "depth")
_MOST_AT_EACH_END = 30
_LEAST_SAMPLES = 3
_MOST_STATISTICS = 10


def labelling_columns(plan: Plan) -> list[Column]:
    """The columns in which a row may be labelled Mean or Screening level."""
    roles, table = plan.roles, plan.table
    if plan.layout == "crosstab":
        return [plan.results[0].analyte]
    if plan.layout == "long" and roles.codebook.format is not general_format():
        return []
    first = min(column.position for column in roles.all("value")) if plan.layout == "wide" else 1
    leading = [column for column in table.columns[: min(first, 20)] if roles.role_of(column) in _MAY_LABEL]
    return list(dict.fromkeys([*leading, *roles.all("sample", "label"), *table.columns[: first == 0]]))


def find_summaries(plan: Plan, roll: Roll, notes: list[str]) -> None:
    columns = labelling_columns(plan)
    for column in columns:
        roll.guess(column, _labelled(column, is_first=column is columns[0]), "summary", "its label")
    if plan.layout == "crosstab":
        roll.guess(columns[0], _of_no_analyte(columns[0]), "summary", "it describes the samples or their errors")
    if plan.layout == "wide":
        _find_unlabelled(plan, roll)
    if (found := roll.has("summary")).any():
        texts = (
            next(filter(None, (item.text_at(row) for item in (*columns, *plan.table.columns))), "")
            for row in np.flatnonzero(found)
        )
        notes.append(
            f"These rows are taken for summaries, criteria or notes, not samples: {listing(dict.fromkeys(texts), 8)}."
        )


def _labelled(column: Column, is_first: bool) -> Mask:
    """ "Total" on several rows is more likely a fraction. SD and n count only next to such a row."""
    counts = zip(column.texts, column.counts.tolist(), strict=True)
    labels = {
        text
        for text, count in counts
        if is_summary_label(text) and (count < 2 or (is_first and text.lower() != "total"))
    }
    found = column.map(labels.__contains__)
    faint = column.map(is_faint_summary_label) if labels else found
    for _ in range(_MOST_STATISTICS if faint.any() else 0):
        found |= faint & (np.append(found[1:], False) | np.append(False, found[:-1]))
    return found


def _of_no_analyte(names: Column) -> Mask:
    analytes = set(map(words_of, names.texts))

    def is_error(words: tuple[str, ...]) -> bool:
        return any(words[:cut] in analytes and is_error_name(words[cut:]) for cut in range(1, len(words)))

    return names.map(lambda text: text and (describes_samples(text) or is_error(words_of(text))))


def _find_unlabelled(plan: Plan, roll: Roll) -> None:
    """Rows at either end under names that are not known."""
    table, roles, values = plan.table, plan.roles, plan.roles.all("value")
    labels = [item for item in table.columns[: values[0].position][:20] if not roles.profile(item).holds_numbers]
    name = next(iter(roll.columns), None)
    computed = np.arange(len(table)) >= _start_of_statistics(table, roles, labels, values)
    roll.guess(name, computed, "summary", "it is among the means or sums of the rows above", is_fact=True)
    doubt = Doubt.FAINT, "Should {} be used? Left out as criteria, for want of the date or depth that the samples have."
    roll.guess(name, _undated_ends(roles, labels, values), "summary", "it lacks what the samples have", doubt)


def _undated_ends(roles: Roles, labels: list[Column], values: list[Column]) -> Mask:
    found = np.zeros(len(values[0].codes), bool)
    has_mark = np.logical_or.reduce([found, *(roles.profile(column).filled for column in roles.all("date", "depth"))])
    if len(marked := np.flatnonzero(has_mark)) < _LEAST_SAMPLES or has_mark[marked[0] : marked[-1]].mean() < 0.9:
        return found
    usual = np.median([len(_texts(labels, row)) for row in marked[:50]])
    for row in (*range(marked[0])[-_MOST_AT_EACH_END:], *range(marked[-1] + 1, len(found))[:_MOST_AT_EACH_END]):
        texts = _texts(labels, row)
        is_named = any(is_criterion_name(text) or text.count(" ") > is_sample_name(text) for text in texts)
        found[row] = is_named and len(texts) < usual and not any(is_censored(item.text_at(row)) for item in values)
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
