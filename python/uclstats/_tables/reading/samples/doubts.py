"""The warnings of each group: what was left out, what was assumed, and what leftover columns say of it."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from ...._base.wording import Kind, Note, counted, number
from ..errors import listing, quote
from ..formats import Sense
from ..profile.codes import bits
from ..records.records import Reason, Records
from ..records.results import Mark
from ..table import Codes, Mask, combine
from .groups import Groups, count_within, lacks_unit

_BIASING = (Reason.REJECTED, Reason.UNREADABLE, Reason.NO_LIMIT, Reason.NO_UPPER_VALUE, Reason.NOT_QUANTIFIED)
_MUCH = 1 / 3
_UNBOUNDED = _NO_LIMIT, _ABOVE, _NO_UPPER_VALUE = (
    "nondetects left out",
    "> values: UCL may be too low",
    "high results left out",
)

# A column splits a group if it has few labels, the geometric means of two are far apart, the labels account for most
# of the spread, and chance is no likely cause even among a hundred columns.
_MOST_LABELS, _LEAST_EACH, _FAR, _LEAST_SHARE, _LEAST_F = 8, 3, 5.0, 0.6, 20.0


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
                "Left out {} not detected and with no usable limit; dropping nondetects raises the mean. A recipe can "
                "give the limit.",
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
            "unknown flags": (
                used & results.have(Mark.UNKNOWN_FLAG) & ~nondetect,
                "Used {} with an unknown flag as detected; see --flag.",
            ),
            "flagged rows left out": (
                (reason == Reason.MISSING) & results.have(Mark.UNKNOWN_FLAG),
                "Left out {} with no value and an unknown flag, which may mean not detected; see --flag.",
            ),
            "suspect results": (used & results.say(bits(Sense.SUSPECT)), "Used {} that a flag marks as suspect."),
            "negative values": (
                used & (results.value < 0),
                "Used {} below zero; if that stands for a nondetect or for no value, give --flag negative=nondetect or "
                "negative=missing.",
            ),
            "negatives as nondetects": (
                used & results.have(Mark.SIGN_AS_MARK),
                "Took {} below zero{}, for nondetects with that limit; if they are not, give --flag negative=detect.",
            ),
            "gaps may be nondetects": (
                (reason == Reason.MISSING) & results.have(Mark.UNMARKED),
                "Left out {} with a limit but no value; if that means not detected, give --flag empty=nondetect.",
            ),
            "detects at the limit": (
                used & results.have(Mark.UNMARKED),
                "Used {} at the limit, half of it or 0 as detected, as nothing marks nondetects.",
            ),
            "unit assumed": (
                used & results.have(Mark.UNIT_ASSUMED),
                "Gave {} not detected and with no unit the one unit of their analyte's other results.",
            ),
            "codes for no value": (
                (reason == Reason.MISSING) & results.have(Mark.NINES),
                "Left out {} below zero{}, as a code for no value; if it means not detected, see --flag.",
            ),
            "left out by name": (
                np.isin(reason, (Reason.QUALITY_CONTROL, Reason.REPLICATE)) & results.have(Mark.NAME_OVER_TYPE),
                "Left out {} named as a blank or a duplicate, though not typed as one.",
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
        self._about_units(used)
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

    def _about_units(self, used: Mask) -> None:
        family, without = self._groups.family, lacks_unit(self._records)
        is_mixed = count_within(family[used], without[used], family.max() + 1) > 1  # type: ignore[arg-type]
        for group, _ in self.counts(self._groups.member & is_mixed[family]):
            text = "Some results of this analyte have a unit and some have none; they were analysed apart."
            self.add(group, text, "some lack a unit")
        dimensions = [unit.dimension for unit in self._records.units]
        parts, per = (
            np.bincount(family, used & np.isin(dimensions, kinds)[self._records.results.unit]) > 0
            for kinds in (["parts"], ["mass per mass", "mass per litre"])
        )
        for group, _ in self.counts(used & (parts & per)[family]):
            text = "Some results of this analyte are in ppm or ppb, which join no other unit; they stand apart."
            self.add(group, text, "some are in ppm or ppb")

    def about_columns(self, values: NDArray[np.float64], nondetect: Mask) -> None:
        """The plan's doubts, and what the leftover columns show."""
        records, group = self._records, self._groups.number
        used = records.reason == Reason.USED
        in_play = np.flatnonzero(used | np.isin(records.reason, (Reason.NO_LIMIT, Reason.MISSING)))
        found: dict[tuple[int, str, str], list[tuple[str, Note]]] = {}
        for doubt in records.doubts:
            column, (own, rows) = doubt.spread.column, doubt.spread.at(in_play)
            applies = np.ones(len(own), bool) if doubt.chosen is None else doubt.chosen[own - doubt.spread.start]
            if doubt.if_mixed:
                codes = column.renamed(str.casefold).codes[rows]
                applies &= (count_within(group[own], codes, self._groups.total) > 1)[group[own]]
            if doubt.rows is not None:
                applies &= doubt.rows[rows]
            if doubt.of_detects:
                applies &= ~nondetect[own]
            for index, _ in self.counts(own[applies]):
                found.setdefault((index, doubt.note.brief, doubt.note.cause), []).append((column.label, doubt.note))
        for (index, brief, _), notes in found.items():
            (name, note), *rest = notes
            others = dict.fromkeys(other for other, _ in rest if other != name)
            self.add(index, note + f" Likewise {listing(others, 200)}." * bool(others), brief)
        self._about_limits(values, nondetect)
        self._about_splits(values, used, nondetect)

    def _about_limits(self, values: NDArray[np.float64], nondetect: Mask) -> None:
        """A column of numbers under a name that says nothing may be the limit that nondetects lack, or a better one."""
        records = self._records
        from_column = (records.reason == Reason.USED) & nondetect & records.results.have(Mark.LIMIT_FROM_COLUMN)
        wanting = np.flatnonzero(from_column | (records.reason == Reason.NO_LIMIT))
        names: dict[int, list[str]] = {}
        highest = np.zeros(self._groups.total)
        if len(wanting) and any(leftover.limits is not None for leftover in records.leftovers):
            np.fmax.at(highest, self._groups.number, records.results.value)
        highest[highest == 0] = 50 * float(highest.max()) or np.inf  # a Python float overflows without a warning
        for leftover in records.leftovers if len(wanting) else ():
            if leftover.limits is not None:
                own, rows = leftover.spread.at(wanting)
                with np.errstate(over="ignore", under="ignore"):
                    ratio = leftover.limits[rows] / records.results.value[own]
                is_near = (np.isnan(ratio) & (leftover.limits[rows] <= highest[self._groups.number[own]])) | (
                    (ratio != 1) & (ratio > 0.02) & (ratio < 50)
                )
                if not _is_like_limits(ratio, records.results.value[own]):
                    continue
                for group, _ in self.counts(own[(leftover.limits[rows] > 0) & is_near]):
                    names.setdefault(group, []).append(leftover.spread.column.label)
        for group, found in names.items():
            text = (
                f"The limits of nondetects may be in a column that was not used ({listing(found, 200)}); see "
                "--limit-column."
            )
            self.add(group, text, "limits not used")

    def _about_splits(self, values: NDArray[np.float64], used: Mask, nondetect: Mask) -> None:
        count = self._groups.total
        chosen = np.flatnonzero(used & (values > 0))
        chosen = chosen[
            np.bincount(self._groups.number[chosen], minlength=count)[self._groups.number[chosen]] >= 2 * _LEAST_EACH
        ]
        found: dict[int, list[tuple[float, str, str]]] = {}
        for leftover in self._records.leftovers if len(chosen) else ():
            if leftover.may_label:
                column, (own, rows) = leftover.spread.column, leftover.spread.at(chosen)
                for group, share, ratio, low, high in _splits(
                    self._groups.number[own], column.codes[rows], np.log(values[own]), nondetect[own], count
                ):
                    labels = (quote(column.texts[code] or "(empty)", 30) for code in (high, low))
                    words = f"{next(labels)} is typically {number(ratio, 2)} times {next(labels)}"
                    found.setdefault(group, []).append((-share, column.label, words))
        for group, splits in found.items():
            (_, name, words), *others = sorted(splits)
            also = f" So does {listing((name for _, name, _ in others), 200)}." if others else ""
            text = (
                f"Column {quote(name)} splits the values far apart: {words}. If they are not one population, see "
                f"--by.{also}"
            )
            self.add(group, text, f"split by {quote(name, 30)}")


def _is_like_limits(ratios: NDArray[np.float64], limits: NDArray[np.float64]) -> bool:
    """Whether a column with these ratios to the known limits rises and falls with them, as another limit would."""
    known = np.isfinite(ratios) & (ratios > 0)
    if not known.any():
        return bool(np.isnan(limits).any())
    return bool(np.log(ratios[known]).std() <= max(0.7 * np.log(limits[known]).std(), 0.4))


def _splits(
    groups: Codes, codes: Codes, logs: NDArray[np.float64], nondetect: Mask, count: int
) -> Iterator[tuple[int, float, float, int, int]]:
    """The groups that these codes split: the share of variance, the ratio, and the lowest and highest code."""
    cell, examples = combine((groups, codes), len(groups))
    owner, sizes = groups[examples], np.bincount(cell)
    labels, totals = np.bincount(owner, minlength=count), np.bincount(groups, minlength=count)
    means = np.bincount(cell, logs) / sizes
    centres = np.bincount(groups, logs, count) / np.maximum(totals, 1)
    between = np.bincount(owner, sizes * (means - centres[owner]) ** 2, count)
    within = np.bincount(groups, (logs - means[cell]) ** 2, count)
    stands_out = (between > _LEAST_SHARE * (between + within)) & (
        between * (totals - labels) >= _LEAST_F * within * (labels - 1)
    )
    candidates = np.flatnonzero(stands_out & (labels > 1) & (labels <= _MOST_LABELS))
    large = np.flatnonzero(np.isin(owner, candidates) & (sizes >= _LEAST_EACH))
    large = large[np.lexsort((means[large], owner[large]))]
    censored = np.bincount(cell, nondetect) / sizes
    for cells in np.split(large, np.flatnonzero(np.diff(owner[large])) + 1) if len(large) else ():
        low, high, group = cells[0], cells[-1], int(owner[cells[0]])
        # Limits that differ between methods say nothing of the site.
        if means[high] - means[low] >= np.log(_FAR) and censored[high] <= 0.5 and censored[low] < 1:
            ratio = float(np.exp(min(means[high] - means[low], 700)))
            yield (
                group,
                between[group] / (between[group] + within[group]),
                ratio,
                codes[examples[low]],
                codes[examples[high]],
            )
