"""One result for each sample and analyte: copies, re-runs and field duplicates."""

from dataclasses import dataclass, field
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from ...._base.wording import counted, number
from ..decisions import Ask, Decisions, Doubt
from ..formats import Sense
from ..profile.codes import bits
from ..profile.numbers import amount_of
from ..records.records import Reason, Records
from ..table import Codes, Mask, combine
from .groups import Groups, count_within
from .identity import Identity
from .samples import Made, Sample
from .warnings import GroupWarnings

_OUT_OF_RANGE = bits(Sense.OVER_RANGE, Sense.ABOVE)
_MANY_RERUNS = 0.3  # of a group's results; a laboratory seldom runs that many again
_TREATMENTS = {
    "exclude": "left out (see --replicates)",
    "keep": "kept as results",
    "mean": "averaged with their parents",
    "max": "merged with their parents by the maximum",
}


@dataclass
class Resolver:
    """Changes `records.reason`, `values`, `nondetect` and `keys` in place."""

    records: Records
    groups: Groups
    identity: Identity
    values: NDArray[np.float64]
    nondetect: Mask
    keys: Codes
    warnings: GroupWarnings
    decisions: Decisions
    notes: list[str]
    made: dict[int, Made] = field(default_factory=dict)  # by the record that others were merged into

    def settle_repeats(self) -> None:
        """Repeats that are neither copies nor re-runs stay, as monitoring data repeat a well's name."""
        chosen, sets = self._repeated(np.flatnonzero((self.records.reason == Reason.USED) & self.identity.is_known))
        if not len(chosen):
            return
        self._choose_runs(chosen, sets)
        chosen, sets = self._repeated(chosen[self.records.reason[chosen] == Reason.USED])
        if len(chosen):
            self._settle_copies(chosen, sets)
        if count := len(chosen) - (sets.max(initial=-1) + 1) - int((self.records.reason[chosen] == Reason.COPY).sum()):
            self.notes.append(
                f"Results that repeat an earlier one's group, sample and date without being marked as replicates are "
                f"kept as results of their own: {count:,}."
            )

    def _repeated(self, chosen: Codes) -> tuple[Codes, Codes]:
        """Those of these records that share their group and sample with another, and a number for each such set."""
        is_duplicate = self.records.results.say(bits(Sense.FIELD_DUPLICATE))
        sets = combine(
            (item[chosen] for item in (self.groups.number, self.identity.described, is_duplicate)), len(chosen)
        )[0]
        repeated = np.bincount(sets)[sets] > 1
        return chosen[repeated], combine([sets[repeated]], int(repeated.sum()))[0]

    def _choose_runs(self, chosen: Codes, sets: Codes) -> None:
        """Of a sample's runs take one in range; a detect before a nondetect; the higher detect; the lower limit."""
        out_of_range = self.records.results.say(_OUT_OF_RANGE)[chosen] & ~self.nondetect[chosen]
        kinds = count_within(sets, self._kinds_of_run(chosen, out_of_range))
        # Without a date, more rows than kinds of run are more likely visits to one well.
        is_rerun = (kinds[sets] > 1) & (self.identity.is_dated[chosen] | (kinds == np.bincount(sets))[sets])
        runs, own_sets = chosen[is_rerun], sets[is_rerun]
        signed = np.where(self.nondetect[runs], self.values[runs], -self.values[runs])
        order = np.lexsort((signed, self.nondetect[runs], out_of_range[is_rerun], own_sets))
        if not len(losers := runs[order][1:][np.diff(own_sets[order]) == 0]):
            return
        question = (
            "Are the rows that share a sample's name separate samples? They were taken for re-runs, and one was used."
        )
        is_many = len(losers) > max(_MANY_RERUNS * (self.records.reason == Reason.USED).sum(), 2)
        ask = Ask(Doubt.FAINT, question, "keep", cells=len(losers)) if is_many else None
        if self.decisions.decide(("reruns",), "one", "their dilutions, flags or types of test differ", ask) == "one":
            self.records.reason[losers] = Reason.RERUN
            self.notes.append(f"Of samples that were run more than once, one run was used; left out: {len(losers):,}.")

    def _kinds_of_run(self, chosen: Codes, out_of_range: Mask) -> Codes:
        records = self.records
        signs = [out_of_range, records.results.say(bits(Sense.RERUN))[chosen], self.identity.is_named_rerun[chosen]]
        if dilution := records.labels.get("dilution"):
            signs.append(dilution.renamed(lambda text: repr(amount_of(text.strip("xX") or "1"))).codes[chosen])  # type: ignore[arg-type]
        if test_type := records.labels.get("test_type"):
            signs.append(test_type.renamed(str.casefold).codes[chosen])  # type: ignore[arg-type]
        return combine(signs, len(chosen))[0]

    def _settle_copies(self, chosen: Codes, sets: Codes) -> None:
        """In a wide sheet a result is a copy only if its whole row is."""
        values = np.unique(self.values[chosen], return_inverse=True)[1]
        same = combine((sets, values, self.nondetect[chosen]), len(chosen))[0]
        is_copy, place = np.ones(len(chosen), bool), self.records.place[chosen]
        is_copy[np.unique(same, return_index=True)[1]] = False
        is_copy &= (place < 0) | ~np.isin(place, place[~is_copy])
        if not is_copy.any():
            return
        later = np.ones(len(chosen), bool)
        later[np.unique(sets, return_index=True)[1]] = False
        n_copied, n_repeated = (int((rows & ~self.nondetect[chosen]).sum()) for rows in (is_copy, later))
        analytes = tuple(self.records.labels["analyte"].part(chosen[is_copy]).texts)
        first = self.records.row_number[chosen[is_copy]].min()
        question = (
            f"Were some results entered twice? {counted(int(is_copy.sum()), 'result')} from row {first} repeat the "
            "sample, date and value of another, and all were used."
        )
        ask = Ask(Doubt.SOME, question, "drop", "", n_copied, analytes) if 2 * n_copied >= max(n_repeated, 1) else None
        if self.decisions.decide(("copies",), "keep", "equal results may be chance", ask) == "drop":
            self.records.reason[chosen[is_copy]] = Reason.COPY

    def settle_duplicates(self, parents: Codes | None) -> None:
        """`parents` has a record of each duplicate's parent, if they are to be merged."""
        records = self.records
        is_duplicate = records.results.say(bits(Sense.FIELD_DUPLICATE))
        if not (count := int((is_duplicate & self.groups.member & (records.reason != Reason.QUALITY_CONTROL)).sum())):
            return
        rule = self.decisions.answers.options.replicates or "exclude"
        self.notes.append(f"Results marked as field replicates are {_TREATMENTS[rule]}: {count:,}.")
        if rule in ("mean", "max") and parents is not None:
            self._merge(is_duplicate, parents, rule)
        self._warn_of_dropped_hits()
        self.decisions.decide(("replicates",), rule, "a duplicate is no sample of its own")

    def _merge(self, is_duplicate: Mask, parents: Codes, rule: str) -> None:
        """Detects outweigh nondetects, and of nondetects the lower limit stands."""
        reason = self.records.reason
        duplicates = is_duplicate & (reason == Reason.USED)
        parent = np.where(parents >= 0, self.identity.keys[parents], -1)
        orphans = np.flatnonzero(duplicates & (parent < 0))
        reason[orphans] = Reason.REPLICATE
        for group, count in self.warnings.counts(orphans):
            text = f"Left out {counted(count, 'field duplicate')} whose parent sample could not be told."
            self.warnings.add(group, text, "duplicates without a parent")
        self.keys[duplicates & (parent >= 0)] = parent[duplicates & (parent >= 0)]

        chosen = np.flatnonzero(reason == Reason.USED)
        sets = combine((self.groups.number[chosen], self.keys[chosen]), len(chosen))[0]
        has_duplicate = np.bincount(sets, is_duplicate[chosen])[sets] > 0
        chosen, sets = chosen[has_duplicate], sets[has_duplicate]
        order = np.lexsort((is_duplicate[chosen], sets))
        before = self._as_they_stand(chosen)
        for members in np.split(chosen[order], np.flatnonzero(np.diff(sets[order])) + 1) if len(order) else ():
            first, others = members[0], members[1:][is_duplicate[members[1:]]]
            merged = np.append(others, first)
            detects = self.values[merged[~self.nondetect[merged]]].tolist()
            self.values[first] = (
                (_mean(detects) if rule == "mean" else max(detects)) if detects else self.values[merged].min()
            )
            self.nondetect[first] = not detects
            if len(others):
                how = f"{'mean' if rule == 'mean' else 'maximum'} of the detects" if detects else "lowest limit"
                places = np.searchsorted(chosen, np.roll(merged, 1))
                self.made[first] = Made("duplicates", f"{how} of field duplicates", [before] * len(places), places)
            self.records.results.senses[first] |= (
                np.bitwise_or.reduce(self.records.results.senses[merged]) & _OUT_OF_RANGE
            )
            reason[others] = Reason.MERGED

    def _as_they_stand(self, chosen: Codes) -> Sample:
        names = tuple(self.identity.names(chosen, self.identity.keys[chosen]))
        values, nondetect, unmade = self.values[chosen], self.nondetect[chosen], np.full(len(chosen), None)
        return Sample({}, values, nondetect, names=names, records=chosen, made=unmade)

    def _warn_of_dropped_hits(self) -> None:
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
            self.warnings.add(index, text, "a dropped duplicate is higher")


def _mean(values: list[float]) -> float:
    """In decimal, so that the mean of 0.1 and 0.2 is 0.15."""
    return float(sum(Decimal(repr(value)) for value in values) / len(values))
