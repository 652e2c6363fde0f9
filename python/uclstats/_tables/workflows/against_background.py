"""Each group of a site against the same analyte in its background."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..._background.comparison import compare_samples, count_above
from ..._background.limits import background_limits
from ..._base.wording import Kind, Note
from ..reading.errors import listing, quote
from ..reading.profile.units import Unit, parse_unit, shift
from ..reading.read import Sample
from ..reading.table import label_key
from ..results.group import SiteFinding
from ..results.group_keys import extra_keys

_SIGNIFICANCE = 0.05


def compare_groups(
    site: Sequence[Sample], background: Sequence[Sample], by: Sequence[str], level: float
) -> tuple[list[SiteFinding], list[str]]:
    """A finding for each group of the site, and notes on the whole. `by` are the columns that the user grouped by."""
    by_name, by_cas = defaultdict(list), defaultdict(list)
    for sample in background:
        by_name[label_key(sample.group["analyte"])].append(sample)
        by_cas[sample.cas].append(sample)
    # A column such as Depth has the same labels on both sides, and like is compared with like. Area has not.
    keys, asked = extra_keys([*site, *background]), set(map(label_key, by))
    chosen = [key for key in keys if label_key(key) in asked]
    shared = [key for key in chosen if _labels(site, key) & _labels(background, key)]
    kinds = ["medium", "fraction", *(key for key in keys if key not in chosen)]
    findings, met = [], set[str]()
    for sample in site:
        candidates = by_name.get(label_key(sample.group["analyte"])) or (by_cas[sample.cas] if sample.cas else [])
        met.update(other.group["analyte"] for other in candidates)
        findings.append(_finding(sample, candidates, kinds, shared, level))
    notes = []
    if shared:
        notes.append(f"Each group is compared with the background that has its label in {listing(shared)}.")
    if pooled := [key for key in chosen if key not in shared]:
        notes.append(
            f"Background is one population across {listing(pooled)}, in which it shares no label with the site."
        )
    if lone := list(
        dict.fromkeys(sample.group["analyte"] for sample in background if sample.group["analyte"] not in met)
    ):
        notes.append(f"Only the background has {listing(lone)}.")
    return findings, notes


def _labels(samples: Sequence[Sample], key: str) -> set[str]:
    return {label_key(sample.group.get(key, "")) for sample in samples} - {""}


def _may_be_dry(one: Unit, other: Unit) -> bool:
    return {one.basis, other.basis} == {"", "dry"} and one._replace(basis="").kind == other._replace(basis="").kind


def _finding(site: Sample, candidates: list[Sample], kinds: list[str], shared: list[str], level: float) -> SiteFinding:
    """The `shared` labels must be the same on both sides, and the `kinds` wherever both sides state them."""
    if not candidates:
        return SiteFinding("no_background", "The background has no results for this analyte.")
    remarks = []
    for key in (*kinds, *shared):
        own, theirs = label_key(site.group.get(key, "")), _labels(candidates, key)
        same = [other for other in candidates if label_key(other.group.get(key, "")) == own]
        if not same and (key in shared or (own and theirs) or len(theirs) > 1):
            found = listing(dict.fromkeys(other.group.get(key, "") for other in candidates))
            return SiteFinding(
                "no_background", f"The background's {key} is {found}, not {quote(site.group.get(key, ''))}."
            )
        if not same:
            remarks.append(Note(f"Only one side names its {key}; they are taken to be alike.", f"{key} assumed"))
        candidates = same or candidates
    unit = parse_unit(site.unit)
    alike = [other for other in candidates if parse_unit(other.unit).kind == unit.kind]
    if not alike and (alike := [other for other in candidates if _may_be_dry(unit, parse_unit(other.unit))]):
        remarks.append(Note("Only one side says that it is by dry weight; both are taken to be.", "dry weight assumed"))
    if not alike:
        units = " and ".join(dict.fromkeys(other.unit or "no unit" for other in candidates))
        return SiteFinding(
            "unlike_units", f"The background is in {units}, which does not convert to {site.unit or 'no unit'}."
        )

    values = np.array(
        [shift(value, parse_unit(other.unit).power - unit.power) for other in alike for value in other.values]
    )
    flags = np.concatenate([other.nondetect for other in alike])
    values.flags.writeable = flags.flags.writeable = False
    remarks += [
        Note(f"Background: {text}", "background has warnings", text.kind if text.kind is Kind.OVERRIDE else Kind.OTHER)
        for other in alike
        for text in other.warnings
    ]
    comparison = compare_samples(site.values, site.nondetect, values, flags)
    comparison = replace(comparison, warnings=(*comparison.warnings, *dict.fromkeys(remarks)))
    limits = background_limits(values, flags, level=level)
    limit = limits.recommended.value if limits.recommended else None
    n_above, n_limits_above = (None, None) if limit is None else count_above(site.values, site.nondetect, limit)
    exceeds = None if comparison.pvalue is None else comparison.pvalue < _SIGNIFICANCE
    data = values, flags, tuple(name for other in alike for name in other.names)
    return SiteFinding(
        comparison.status, comparison.reason, exceeds, comparison, limit, n_above, n_limits_above, limits, *data
    )
