"""The work on one chunk, and what it has to say, in a form that adds up over chunks."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._base.hints import Floats
from ..._base.options import Options
from ..._compute.engine import SUMMARY_FIELDS, Chunk, Row, evaluate_row
from ..._compute.request import Request
from ..._input.tally import Tally


class Topic(NamedTuple):
    """What a remark is about: a number that is missing, or else one that is doubtful."""

    subject: str
    is_gap: bool
    detail: int | str = 0  # tells the topics of one subject apart


class Finding(NamedTuple):
    topic: Topic
    rows: NDArray[np.intp]  # of the chunk, ascending
    text_of: Callable[[int], str]


class Remark(NamedTuple):
    first: int  # the position in the whole call of the data set that `text` is about
    text: str
    n_sets: int


class Account(NamedTuple):
    """What there is to say of some data sets."""

    remarks: dict[Topic, Remark]
    tally: Tally = Tally()

    def plus(self, other: "Account") -> "Account":
        remarks = self.remarks | other.remarks
        for topic in self.remarks.keys() & other.remarks.keys():
            both = self.remarks[topic], other.remarks[topic]
            remarks[topic] = min(both)._replace(n_sets=both[0].n_sets + both[1].n_sets)
        return Account(remarks, self.tally.plus(other.tally))


class Job(NamedTuple):
    """`work` gives a row for each data set of a chunk, with at least `width` columns. It must be picklable."""

    work: Callable[[Chunk, Options], tuple[Floats, Iterable[Finding]]]
    width: int
    request: Request
    coerces: bool = False

    def run(self, chunk: Chunk, position_of: Callable[[int], int]) -> tuple[Floats, dict[Topic, Remark]]:
        """The numbers, with a column for each data set, and the remarks."""
        remarks = {}
        if len(infinite := chunk.infinite_sets()):
            if not self.coerces:
                raise ValueError("x holds an infinite value; use NaN for a missing one")
            chunk = chunk._replace(values=np.where(np.isinf(chunk.values), np.nan, chunk.values))
            remark = Remark(position_of(int(infinite[0])), "it holds an infinite value", len(infinite))
            remarks[Topic("The result", True)] = remark
        table, findings = self.work(chunk, self.request.options)
        for topic, rows, text_of in findings:
            if len(rows := np.setdiff1d(rows, infinite) if len(infinite) else rows):
                remarks[topic] = Remark(position_of(first := int(rows[0])), text_of(first), len(rows))
        if len(infinite):
            table[infinite] = np.nan
        return table[:, : self.width].T, remarks


def gaps_in(
    names: tuple[str, ...], table: Floats, chunk: Chunk, explain: Callable[[str, Row, float], str]
) -> Iterator[Finding]:
    """Sets what is not finite in the named leading columns to NaN. `explain` gets a summary and the core's value."""
    gaps = ~np.isfinite(table[:, : len(names)])
    if not np.count_nonzero(gaps):
        return
    given = table[:, : len(names)].copy()
    table[:, : len(names)][gaps] = np.nan
    for column in np.flatnonzero(gaps.any(axis=0)):

        def text_of(row: int, column: np.intp = column) -> str:
            summary = evaluate_row(chunk.sample(row), (*SUMMARY_FIELDS, "km_standard_error"), Options())
            return explain(names[column], summary, float(given[row, column]))

        yield Finding(Topic(names[column], True), np.flatnonzero(gaps[:, column]), text_of)
