"""One result for each sample and analyte: re-runs and field duplicates."""

from dataclasses import dataclass
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from ...._base.wording import counted, number
from ..errors import listing, quote
from ..formats import Sense
from ..profile.codes import bits
from ..profile.numbers import amount_of
from ..records.records import Reason, Records
from ..table import Codes, Mask, combine
from .doubts import GroupWarnings
from .groups import Groups, count_within
from .identity import Identity

_OUT_OF_RANGE = bits(Sense.OVER_RANGE, Sense.ABOVE)
_MOST_COLUMNS_NAMED = 6


@dataclass
class Resolver:
    """Changes `records.reason`, `values`, `nondetect` and `keys` in place."""

    records: Records
    groups: Groups
    identity: Identity
    values: NDArray[np.float64]
    nondetect: Mask
    keys: Codes
    doubts: GroupWarnings
    notes: list[str]

    def choose_runs(self) -> None:
        """Of a sample's runs take one in range; a detect before a nondetect; the higher detect; the lower limit.

        Repeats with no sign of being re-runs stay.
        """
        records, identity = self.records, self.identity
        chosen = np.flatnonzero((records.reason == Reason.USED) & identity.is_known)
        is_duplicate = records.results.say(bits(Sense.FIELD_DUPLICATE))
        sets = combine((item[chosen] for item in (self.groups.number, identity.described, is_duplicate)), len(chosen))[
            0
        ]
        repeated = np.bincount(sets)[sets] > 1
        if not repeated.any():
            return
        chosen = chosen[repeated]
        sets = combine([sets[repeated]], len(chosen))[0]
        out_of_range = records.results.say(_OUT_OF_RANGE)[chosen] & ~self.nondetect[chosen]
        kinds = count_within(sets, self._kinds_of_run(chosen, out_of_range))
        # Without a date, more rows than kinds of run are more likely visits to one well.
        is_rerun = (kinds[sets] > 1) & (identity.is_dated[chosen] | (kinds == np.bincount(sets))[sets])

        runs, own_sets = chosen[is_rerun], sets[is_rerun]
        signed = np.where(self.nondetect[runs], self.values[runs], -self.values[runs])
        order = np.lexsort((signed, self.nondetect[runs], out_of_range[is_rerun], own_sets))
        losers = runs[order][1:][np.diff(own_sets[order]) == 0]
        records.reason[losers] = Reason.RERUN
        if len(losers):
            self.notes.append(f"Of samples that were run more than once, one run was used; left out: {len(losers):,}.")
            self._doubt_reruns(runs, own_sets)
        if not is_rerun.all():
            self._doubt_repeats(chosen[~is_rerun], sets[~is_rerun])

    def _kinds_of_run(self, chosen: Codes, out_of_range: Mask) -> Codes:
        records = self.records
        signs = [out_of_range, records.results.say(bits(Sense.RERUN))[chosen], self.identity.is_named_rerun[chosen]]
        if dilution := records.labels.get("dilution"):
            signs.append(dilution.renamed(lambda text: repr(amount_of(text.strip("xX") or "1"))).codes[chosen])  # type: ignore[arg-type]
        if test_type := records.labels.get("test_type"):
            signs.append(test_type.renamed(str.casefold).codes[chosen])  # type: ignore[arg-type]
        return combine(signs, len(chosen))[0]

    def _differing(self, chosen: Codes, sets: Codes, vague_only: bool) -> dict[int, list[str]]:
        """For each group, the leftover columns in which the records of one set differ."""
        found: dict[int, list[str]] = {}
        for leftover in sorted(self.records.leftovers, key=lambda item: not item.is_vague):
            if len(leftover.spread.column.distinct) > 1 and (leftover.is_vague or not vague_only):
                own, rows = leftover.spread.at(chosen)
                own_sets = sets[np.searchsorted(chosen, own)]
                differs = count_within(own_sets, leftover.spread.column.renamed(str).codes[rows]) > 1
                for group in np.unique(self.groups.number[own[differs[own_sets]]]).tolist():
                    found.setdefault(group, []).append(leftover.spread.column.label)
        return found

    def _doubt_reruns(self, runs: Codes, sets: Codes) -> None:
        for group, names in self._differing(runs, sets, vague_only=True).items():
            text = (
                f"Results that differ in {listing(names, _MOST_COLUMNS_NAMED)} were taken for re-runs of one "
                "sample, and "
                "one was used; if they are separate samples, give that column its role in a recipe."
            )
            self.doubts.add(group, text, "re-runs inferred")

    def _doubt_repeats(self, repeats: Codes, sets: Codes) -> None:
        later = np.ones(len(repeats), bool)
        later[np.unique(sets, return_index=True)[1]] = False
        labels = self.records.labels
        by = quote(
            (
                self.identity.written if self.identity.written.name else labels.get("location", self.identity.written)
            ).name
            or "name"
        )
        differing = self._differing(repeats, sets, vague_only=False)
        for group, count in self.doubts.counts(repeats[later]):
            names = f" They differ in {listing(differing[group], _MOST_COLUMNS_NAMED)}." if group in differing else ""
            text = (
                f"Used {counted(count, 'result')} with the same {by}{' and date' * ('date' in labels)} as "
                "another and no "
                f"sign of being a re-run or a duplicate; each counts as a sample.{names}"
            )
            self.doubts.add(group, text, "samples repeated")
        self.notes.append(
            f"Results that repeat an earlier one's group and {by} without being marked as replicates are kept as "
            f"results of their own: {int(later.sum()):,}."
        )

    def settle_duplicates(self, rule: str) -> None:
        records = self.records
        is_duplicate = records.results.say(bits(Sense.FIELD_DUPLICATE))
        count = int((is_duplicate & self.groups.member & (records.reason != Reason.QUALITY_CONTROL)).sum())
        if not count:
            return
        words = {
            "exclude": "left out (see --replicates)",
            "keep": "kept as results",
            "mean": "averaged with their parents",
            "max": "merged with their parents by the maximum",
        }
        self.notes.append(f"Results marked as field replicates are {words[rule]}: {count:,}.")
        if rule in ("mean", "max"):
            self._merge(is_duplicate, rule)
        self._doubt_dropped_hits()

    def _merge(self, is_duplicate: Mask, rule: str) -> None:
        """Detects outweigh nondetects, and of nondetects the lower limit stands."""
        reason = self.records.reason
        duplicates = is_duplicate & (reason == Reason.USED)
        routine = ~is_duplicate & (reason != Reason.QUALITY_CONTROL) & (reason != Reason.SUMMARY_ROW)
        parent = self.identity.parents(duplicates, routine)[self.keys]
        orphans = np.flatnonzero(duplicates & (parent < 0))
        reason[orphans] = Reason.REPLICATE
        for group, count in self.doubts.counts(orphans):
            text = f"Left out {counted(count, 'field duplicate')} whose parent sample could not be told."
            self.doubts.add(group, text, "duplicates without a parent")
        self.keys[duplicates & (parent >= 0)] = parent[duplicates & (parent >= 0)]

        chosen = np.flatnonzero(reason == Reason.USED)
        sets = combine((self.groups.number[chosen], self.keys[chosen]), len(chosen))[0]
        has_duplicate = np.bincount(sets, is_duplicate[chosen])[sets] > 0
        chosen, sets = chosen[has_duplicate], sets[has_duplicate]
        order = np.lexsort((is_duplicate[chosen], sets))
        for members in np.split(chosen[order], np.flatnonzero(np.diff(sets[order])) + 1) if len(order) else ():
            first, others = members[0], members[1:][is_duplicate[members[1:]]]
            merged = np.append(others, first)
            detects = self.values[merged[~self.nondetect[merged]]].tolist()
            self.values[first] = (
                (_mean(detects) if rule == "mean" else max(detects)) if detects else self.values[merged].min()
            )
            self.nondetect[first] = not detects
            self.records.results.senses[first] |= (
                np.bitwise_or.reduce(self.records.results.senses[merged]) & _OUT_OF_RANGE
            )
            reason[others] = Reason.MERGED

    def _doubt_dropped_hits(self) -> None:
        records, group = self.records, self.groups.number
        is_sound = ~self.nondetect & ~np.isnan(self.values) & ~records.results.say(bits(Sense.SUPERSEDED))
        highest = np.full((2, self.groups.total), -np.inf)
        for row, reason in zip(highest, (Reason.USED, Reason.REPLICATE), strict=True):
            chosen = is_sound & (records.reason == reason)
            np.maximum.at(row, group[chosen], self.values[chosen])
        for index in np.flatnonzero(highest[1] > highest[0]).tolist():
            text = (
                f"A field duplicate that was left out is {number(highest[1, index])}, above every detect that "
                "was used; "
                "--replicates max or mean takes it into account."
            )
            self.doubts.add(index, text, "a dropped duplicate is higher")


def _mean(values: list[float]) -> float:
    """In decimal, so that the mean of 0.1 and 0.2 is 0.15."""
    return float(sum(Decimal(repr(value)) for value in values) / len(values))
