"""Records gathered into samples."""

import numpy as np

from ..profile.cas import cas_number
from ..records.records import Reason, Records
from ..table import label_key
from .doubts import GroupWarnings
from .groups import Groups, convert, find_groups
from .identity import Identity
from .repeats import Resolver
from .samples import Sample


def gather(records: Records, replicates: str, in_file_order: bool, notes: list[str]) -> tuple[Sample, ...]:
    """The samples, sorted by their keys; with `in_file_order`, analytes stay as they come.

    Re-runs and merged duplicates get their reason in `records`.
    """
    groups = find_groups(records, notes)
    values, unit_numbers = convert(records, groups, notes)
    identity, doubts, nondetect = Identity(records), GroupWarnings(records, groups), records.results.nondetect
    keys = identity.keys.astype(np.int64)
    resolver = Resolver(records, groups, identity, values, nondetect, keys, doubts, notes)
    resolver.choose_runs()
    resolver.settle_duplicates(replicates)
    doubts.about_results(nondetect)
    doubts.about_columns(values, nondetect)

    used = np.flatnonzero(records.reason == Reason.USED)
    used = used[np.argsort(groups.number[used], kind="stable")]
    ends = np.cumsum(np.bincount(groups.number[used], minlength=groups.total)).tolist()
    values, nondetect, keys = values[used], nondetect[used], keys[used]
    values.flags.writeable = nondetect.flags.writeable = keys.flags.writeable = False
    names, sizes = identity.names[keys].tolist(), np.bincount(groups.number[groups.member]).tolist()
    has_units, cas = any(unit.label for unit in records.units), _cas_numbers(records, groups)

    samples = []
    for group in np.flatnonzero(sizes).tolist():
        first = groups.examples[group]
        own, unit = slice(ends[group - 1] if group else 0, ends[group]), records.units[unit_numbers[group]].label
        key = {name: column.texts[column.codes[first]] for name, column in groups.leading.items()}
        key |= {"unit": unit} if has_units else {}
        key |= {name: column.texts[column.codes[first]] for name, column in groups.trailing.items()}
        left_out, warnings = sizes[group] - (own.stop - own.start), tuple(doubts.of_group[group])
        samples.append(
            Sample(
                key,
                values[own],
                nondetect[own],
                unit,
                left_out,
                warnings,
                tuple(names[own]),
                keys[own],
                cas.get(group, ""),
            )
        )
    samples.sort(key=lambda sample: [(text.casefold(), text) for text in sample.group.values()])
    if in_file_order:
        place = {name: at for at, name in reversed(list(enumerate(map(label_key, records.labels["analyte"].texts))))}
        samples.sort(key=lambda sample: place[label_key(sample.group["analyte"])])
    return tuple(samples)


def _cas_numbers(records: Records, groups: Groups) -> dict[int, str]:
    if "cas" not in records.labels:
        return {}

    column = records.labels["cas"].renamed(cas_number)
    chosen = np.flatnonzero(column.map(bool) & groups.member)[::-1]
    code_of = dict(zip(groups.number[chosen].tolist(), column.codes[chosen].tolist(), strict=True))
    return {group: column.texts[code] for group, code in code_of.items()}
