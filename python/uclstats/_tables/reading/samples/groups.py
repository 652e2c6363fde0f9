"""Which group each record is in, and the one unit of each group."""

import unicodedata
from collections import Counter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError, listing, quote
from ..formats import Sense
from ..profile.codes import bits
from ..profile.units import shift
from ..records.records import Reason, Records
from ..table import Codes, Column, Mask, combine, label_key

_NO_MEMBERS = (Reason.SUMMARY_ROW, Reason.NO_ANALYTE, Reason.NOT_SELECTED, Reason.BACKGROUND, Reason.NOT_WHERE)


class Groups(NamedTuple):
    """For each record, its group and its `family`: the groups that differ in their kind of unit alone."""

    number: Codes
    family: Codes
    member: Mask  # whether the record counts towards its group, used or not
    examples: Codes  # for each group, a record that has its key
    leading: dict[str, Column]  # the parts of the key before the unit
    trailing: dict[str, Column]

    @property
    def total(self) -> int:
        return len(self.examples)


def find_groups(records: Records, notes: list[str]) -> Groups:
    """One group for each analyte, medium, fraction, kind of unit and value of the other columns that part results."""
    reason, respelt = records.reason, list[str]()
    used, member = reason == Reason.USED, (reason == Reason.USED) | (reason > max(_NO_MEMBERS))
    roles: list[str] = [role for role in ("analyte", "medium", "fraction") if role in records.labels]
    leading = {role: _one_spelling(records.labels[role], respelt) for role in roles}
    trailing = {name: _one_spelling(column, respelt) for name, column in records.by.items()}
    if respelt:
        names = listing(sorted(set(respelt)))
        notes.append(f"Names that differ only in letter case or a final full stop were joined: {names}.")
    family = combine((column.codes for column in leading.values()), len(records))[0]
    # Rows that `where` leaves out count here, so that the parts of a table have the same keys.
    counted = ~np.isnan(records.results.value) & (used | (reason == Reason.NOT_WHERE))
    if "submedium" in records.labels and (column := _submedia(records.labels["submedium"], family, counted)):
        leading = {name: leading.get(name, column) for name in (*roles[:2], "submedium", *roles[2:])}
    for name, column in records.apart.items():
        column = _one_spelling(column, [])
        within = leading["analyte"].codes if name == "sheet" else family
        if (
            name not in (*leading, *trailing, "unit")
            and count_within(within[counted], column.codes[counted]).max(initial=0) > 1
        ):
            trailing[name] = column
            notes.append(f"Results are also grouped by {quote(name)}, which differs among those of one analyte.")
    family = combine((column.codes for column in (leading | trailing).values()), len(records))[0]
    number, examples = combine((family, _kinds_of_unit(records, family, used)), len(records))
    number, member = _without_stray_groups(records, number, member, leading, len(examples))
    return Groups(number, family, member, examples, leading, trailing)


def count_within(groups: Codes, codes: Codes, count: int = 0) -> Codes:
    """How many distinct codes each group has."""
    return np.bincount(groups[combine((groups, codes), len(groups))[1]], minlength=count)


def _submedia(column: Column, family: Codes, counted: Mask) -> Column | None:
    """Groundwater and surface water stay apart. Results that state neither join an analyte's only kind."""
    column = _one_spelling(column, [])
    stated = counted & column.map(bool)
    is_mixed = count_within(family[stated], column.codes[stated], family.max() + 1) > 1
    if not is_mixed.any():
        return None
    distinct = [*column.distinct, ""] if "" not in column.texts else list(column.distinct)
    only = np.full(len(is_mixed), distinct.index(""))
    only[family[stated]] = column.codes[stated]
    only[family[counted & ~stated]] = distinct.index("")
    return Column(column.name, column.position, np.where(is_mixed[family], column.codes, only[family]), distinct)


def _one_spelling(column: Column, respelt: list[str]) -> Column:
    """The column with each name in its commonest spelling."""
    texts = [unicodedata.normalize("NFC", text) for text in column.texts]
    counts: Counter[str] = Counter()
    for text, count in zip(texts, column.counts.tolist(), strict=True):
        counts[text] += count
    spelling: dict[str, str] = {}
    for text in sorted(counts, key=lambda text: (-counts[text], not text.istitle(), text)):
        if (chosen := spelling.setdefault(label_key(text), text)) != text:
            respelt.append(chosen)
    number = {key: index for index, key in enumerate(spelling)}
    recoded = np.array([number[label_key(text)] for text in texts], np.intp)
    return Column(column.name, column.position, recoded[column.codes], list(spelling.values()))


def lacks_unit(records: Records) -> Mask:
    return np.array([not unit.symbol for unit in records.units])[records.results.unit]


def _kinds_of_unit(records: Records, family: Codes, used: Mask) -> Codes:
    """Each record's kind of unit. A record left out that has no unit counts against its analyte's largest group."""
    kinds = sorted({unit.kind for unit in records.units})
    number = {kind: index for index, kind in enumerate(kinds)}
    kind = np.array([number[unit.kind] for unit in records.units], np.intp)[records.results.unit]
    adrift = ~used & lacks_unit(records)
    if adrift.any() and len(kinds) > 1:
        anchored = np.flatnonzero(~adrift)
        group, examples = combine((family[anchored], kind[anchored]), len(anchored))
        sizes = np.bincount(group, used[anchored], len(examples))
        examples = anchored[examples]
        ascending = examples[np.lexsort((kind[examples], sizes))]
        largest = np.full(family.max() + 1, -1)
        largest[family[ascending]] = kind[ascending]
        kind = np.where(adrift & (largest[family] >= 0), largest[family], kind)
    return kind


def _without_stray_groups(
    records: Records, number: Codes, member: Mask, leading: dict[str, Column], count: int
) -> tuple[Codes, Mask]:
    """Blanks, recoveries and a sheet's gaps make no group of their own: they count against their analyte's largest.

    An analyte that is only ever a surrogate or a spike has no group at all.
    """
    analyte, is_gap = leading["analyte"], (records.reason == Reason.MISSING) & (records.place >= 0)
    is_solid = member & (records.reason != Reason.QUALITY_CONTROL)
    if len(leading) > 1 and is_gap.any():
        kind = combine((column.codes for column in leading.values()), len(records))[0]
        is_solid &= np.bincount(kind, is_solid & ~is_gap)[kind] > 0
        # An analyte with no result at all keeps one group, so that it stays in view.
        is_void = member & (np.bincount(analyte.codes, is_solid, len(analyte.distinct)) == 0)[analyte.codes] & is_gap
        is_solid[np.flatnonzero(is_void)[np.unique(analyte.codes[is_void], return_index=True)[1]]] = True
    sizes = np.bincount(number[is_solid], minlength=count)
    stray = member & (sizes[number] == 0)
    if not stray.any():
        return number, member
    analyte_of = np.zeros(count, np.intp)
    analyte_of[number] = analyte.codes
    ascending = np.argsort(sizes, kind="stable")[np.count_nonzero(sizes == 0) :]
    largest = np.full(len(analyte.distinct), -1)
    largest[analyte_of[ascending]] = ascending
    host = largest[analyte.codes]
    is_added = records.results.say(bits(Sense.SURROGATE, Sense.SPIKE))
    kept = member & ~(stray & (host < 0) & is_added)
    return np.where(stray & (host >= 0), host, number), kept if kept.any() else member


def convert(records: Records, groups: Groups, notes: list[str]) -> tuple[NDArray[np.float64], Codes]:
    """Each record's value in its group's unit, and the number of that unit for each group.

    It is the smallest that the group uses, whatever the order of the units and however often each occurs.
    """
    units, own, used = records.units, records.results.unit, records.reason == Reason.USED
    ascending = np.array(
        sorted(range(len(units)), key=lambda at: (not units[at].symbol, units[at].power, units[at].label))
    )
    rank = np.argsort(ascending)[own] + len(units) * (~used + (records.reason == Reason.QUALITY_CONTROL).astype(int))
    lowest = np.full(groups.total, 3 * len(units) - 1)
    np.minimum.at(lowest, groups.number[groups.member], rank[groups.member])
    target = ascending[lowest % len(units)]

    values, powers = records.results.value.copy(), np.array([unit.power for unit in units])
    steps = powers[own] - powers[target[groups.number]]
    chosen = np.flatnonzero((steps != 0) & ~np.isnan(values) & (used | (records.reason == Reason.REPLICATE)))
    for step in np.unique(steps[chosen]).tolist():
        some = chosen[steps[chosen] == step]
        distinct, inverse = np.unique(values[some], return_inverse=True)
        values[some] = np.array([shift(value, step) for value in distinct.tolist()])[inverse]
    chosen = chosen[used[chosen]]
    if np.isinf(values[chosen]).any():
        record = chosen[np.argmax(np.isinf(values[chosen]))]
        raise InputError(
            f"{quote(records.labels['text'].text_at(record))} in row {records.row_number[record]} is too large to "
            f"convert to {units[target[groups.number[record]]].label}"
        )
    if len(chosen):
        pairs = Counter(zip(own[chosen].tolist(), target[groups.number[chosen]].tolist(), strict=True))
        converted = Counter[tuple[str, str]]()
        for (old, new), count in pairs.items():
            converted[units[old].symbol, units[new].symbol] += count
        parts = ", ".join(f"{count:,} from {old} to {new}" for (old, new), count in sorted(converted.items()))
        notes.append(f"Results were converted to the smallest unit in their group: {parts}.")
    return values, target
