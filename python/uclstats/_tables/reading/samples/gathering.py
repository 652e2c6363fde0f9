"""Records gathered into samples."""

import dataclasses
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..decisions import Decisions
from ..formats import Sense
from ..profile.cas import cas_number
from ..profile.codes import bits
from ..records.records import Reason, Records
from ..records.results import Mark
from ..table import Codes, Column, Mask, label_key
from .groups import Groups, convert, find_groups
from .identity import Identity
from .repeats import Resolver
from .samples import Sample, as_objects
from .warnings import GroupWarnings


class Gathered(NamedTuple):
    """`owner` is each record's place among the `samples`, or -1; `nondetect` is what it came to."""

    samples: tuple[Sample, ...]
    owner: Codes
    nondetect: Mask


def gather(records: Records, decisions: Decisions, in_file_order: bool, notes: list[str]) -> Gathered:
    """The samples, sorted by their keys; with `in_file_order`, analytes stay as they come.

    Copies, re-runs and merged duplicates get their reason in `records`.
    """
    identity = Identity(records)
    parents = _parents(records, identity, decisions)
    if parents is not None and records.by:
        records = dataclasses.replace(
            records, by={name: _of_parents(column, parents) for name, column in records.by.items()}
        )
    groups = find_groups(records, notes)
    values, unit_numbers = convert(records, groups, notes)
    warnings, nondetect, keys = (
        GroupWarnings(records, groups),
        records.results.nondetect,
        identity.keys.astype(np.int64),
    )
    _limit_at_lowest_detect(records, groups, values, nondetect)
    resolver = Resolver(records, groups, identity, values, nondetect, keys, warnings, decisions, notes)
    resolver.settle_repeats()
    resolver.settle_duplicates(parents)
    warnings.about_results(nondetect)

    samples = _samples(resolver, unit_numbers)
    order = sorted(samples, key=lambda group: [(text.casefold(), text) for text in samples[group].group.values()])
    if in_file_order:
        place = {name: at for at, name in reversed(list(enumerate(map(label_key, records.labels["analyte"].texts))))}
        order.sort(key=lambda group: place[label_key(samples[group].group["analyte"])])
    owner = np.full(groups.total, -1)
    owner[order] = np.arange(len(order))
    return Gathered(
        tuple(samples[group] for group in order), np.where(groups.member, owner[groups.number], -1), nondetect
    )


def _parents(records: Records, identity: Identity, decisions: Decisions) -> Codes | None:
    """Needed to merge duplicates, and so that "MW-1 DUP" is not a well of its own."""
    rule, is_duplicate = decisions.answers.options.replicates, records.results.say(bits(Sense.FIELD_DUPLICATE))
    if not is_duplicate.any() or not (records.by or rule in ("mean", "max")):
        return None
    is_sample = ~np.isin(records.reason, (Reason.QUALITY_CONTROL, Reason.SUMMARY_ROW))
    return identity.parents(is_duplicate & is_sample, ~is_duplicate & is_sample, decisions)


def _of_parents(column: Column, parents: Codes) -> Column:
    """A label that is the duplicate's own, since no other sample has it, becomes its parent's."""
    is_own = (parents >= 0) & (np.bincount(column.codes, parents < 0) == 0)[column.codes]
    return column.take(np.where(is_own, parents, np.arange(len(parents))))


def _limit_at_lowest_detect(records: Records, groups: Groups, values: NDArray[np.float64], nondetect: Mask) -> None:
    if (lacking := records.results.have(Mark.AT_LOWEST_DETECT) & (records.reason == Reason.NO_LIMIT)).any():
        detects, lowest = (records.reason == Reason.USED) & ~nondetect & (values > 0), np.full(groups.total, np.inf)
        np.minimum.at(lowest, groups.number[detects], values[detects])
        lacking &= np.isfinite(lowest)[groups.number]
        values[lacking], records.reason[lacking] = lowest[groups.number[lacking]], Reason.USED


def _samples(resolved: Resolver, unit_numbers: Codes) -> dict[int, Sample]:
    records, groups = resolved.records, resolved.groups
    used = np.flatnonzero(records.reason == Reason.USED)
    used = used[np.argsort(groups.number[used], kind="stable")]
    ends = np.cumsum(np.bincount(groups.number[used], minlength=groups.total)).tolist()
    values, nondetect, keys = resolved.values[used], resolved.nondetect[used], resolved.keys[used]
    made = np.full(len(records), None)
    made[list(resolved.made)] = as_objects(list(resolved.made.values()))
    names, sizes = resolved.identity.names(used, keys).tolist(), np.bincount(groups.number[groups.member]).tolist()
    has_units, cas = any(unit.label for unit in records.units), _cas_numbers(records, groups)
    eluting = records.labels.get("elutes with")
    partners = eluting.map(lambda text: int(text or 0), np.int64)[used] if eluting else np.zeros(len(used), np.int64)

    samples = {}
    for group in np.flatnonzero(sizes).tolist():
        first = groups.examples[group]
        own, unit = slice(ends[group - 1] if group else 0, ends[group]), records.units[unit_numbers[group]].label
        key = {name: column.texts[column.codes[first]] for name, column in groups.leading.items()}
        key |= {"unit": unit} if has_units else {}
        key |= {name: column.texts[column.codes[first]] for name, column in groups.trailing.items()}
        left_out, warnings = sizes[group] - (own.stop - own.start), tuple(resolved.warnings.of_group[group])
        described = tuple(names[own]), keys[own], cas.get(group, ""), partners[own], used[own], made[used[own]]
        samples[group] = Sample(key, values[own], nondetect[own], unit, left_out, warnings, *described)
    return samples


def _cas_numbers(records: Records, groups: Groups) -> dict[int, str]:
    if "cas" not in records.labels:
        return {}

    column = records.labels["cas"].renamed(cas_number)
    chosen = np.flatnonzero(column.map(bool) & groups.member)[::-1]
    code_of = dict(zip(groups.number[chosen].tolist(), column.codes[chosen].tolist(), strict=True))
    return {group: column.texts[code] for group, code in code_of.items()}
