"""The warnings of each group: what its own results lack. Doubts about the reading are questions instead."""

from collections.abc import Iterator

import numpy as np

from ...._base.wording import Kind, Note, counted
from ..errors import quote
from ..formats import Sense
from ..profile.codes import bits
from ..records.records import Reason, Records
from ..records.results import Mark
from ..table import Codes, Mask
from .groups import Groups

_BIASING = (Reason.REJECTED, Reason.UNREADABLE, Reason.NO_LIMIT, Reason.NO_UPPER_VALUE, Reason.NOT_QUANTIFIED)
_MUCH = 1 / 3
_UNBOUNDED = _NO_LIMIT, _ABOVE, _NO_UPPER_VALUE = (
    "nondetects left out",
    "> values: UCL may be too low",
    "high results left out",
)


class GroupWarnings:
    """Collects the warnings of all groups."""

    def __init__(self, records: Records, groups: Groups) -> None:
        self._records, self._groups = records, groups
        self.of_group: list[list[Note]] = [[] for _ in range(groups.total)]

    def add(self, group: int, text: str, brief: str) -> None:
        self.of_group[group].append(Note(text, brief, Kind.UNBOUNDED if brief in _UNBOUNDED else Kind.OTHER))

    def counts(self, chosen: "Codes | Mask") -> Iterator[tuple[int, int]]:
        """The groups that have some of these records, and how many."""
        counts = np.bincount(self._groups.number[chosen])
        present = np.flatnonzero(counts)
        return zip(present.tolist(), counts[present].tolist(), strict=True)

    def about_results(self, nondetect: Mask) -> None:
        """These come first among a group's warnings."""
        records, results, reason = self._records, self._records.results, self._records.reason
        used = reason == Reason.USED
        cases = {
            _NO_LIMIT: (
                reason == Reason.NO_LIMIT,
                "Left out {} not detected and with no usable limit; dropping nondetects raises the mean. See "
                "--missing-limit.",
            ),
            _ABOVE: (
                used & ~nondetect & results.say(bits(Sense.ABOVE)),
                "Used {} given as '>x' at x, so the limit may be too low.",
            ),
            _NO_UPPER_VALUE: (
                reason == Reason.NO_UPPER_VALUE,
                "Left out {} above range and with no value, so the limit may be too low.",
            ),
            "unquantified left out": (reason == Reason.NOT_QUANTIFIED, "Left out {} detected but not quantified."),
            "text left out": (reason == Reason.UNREADABLE, "Left out {} that could not be read as a number{}."),
            "suspect results": (used & results.say(bits(Sense.SUSPECT)), "Used {} that a flag marks as suspect."),
            "limits at the lowest detect": (
                used & results.have(Mark.AT_LOWEST_DETECT),
                "Took {} not detected and with no limit to be below the lowest detect.",
            ),
            "no sample types": (
                used & results.have(Mark.UNTYPED),
                "No sample types are known for {}, so blanks and duplicates may be among them; give the Sample file "
                "too.",
            ),
            "depths in unlike units": (
                used & results.have(Mark.UNLIKE_DEPTHS),
                "Chose {} by depths whose units differ, comparing the numbers as they stand; --depth converts them.",
            ),
        }
        later, self.of_group = self.of_group, [[] for _ in self.of_group]
        for brief, (applies, wording) in cases.items():
            chosen = np.flatnonzero(applies & self._groups.member)
            example = dict(zip(self._groups.number[chosen[::-1]].tolist(), chosen[::-1].tolist(), strict=True))
            for group, count in self.counts(chosen):
                first = example[group]
                such = (
                    f", such as {quote(records.labels['text'].text_at(first), 30)} in row {records.row_number[first]}"
                )
                self.add(group, wording.format(counted(count, "result"), such), brief)
        self._about_shares(used)
        for own, others in zip(self.of_group, later, strict=True):
            own += others

    def _about_shares(self, used: Mask) -> None:
        kept = np.bincount(self._groups.number[used], minlength=self._groups.total)
        for group, count in self.counts(np.isin(self._records.reason, _BIASING)):
            if kept[group] and count > 1 and (share := count / (count + kept[group])) >= _MUCH:
                text = (
                    f"{'Most' if share > 0.5 else 'Much'} of the data were left out: {count:,} of "
                    f"{count + kept[group]:,} "
                    "results were rejected or had no usable number, and those that remain may not stand for them."
                )
                self.add(group, text, f"{count:,} of {count + kept[group]:,} left out")
