"""Areas pooled into exposure units."""

import dataclasses
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from ..._base.hints import Floats
from ..._base.wording import Note
from ..reading.errors import listing, quote
from ..reading.ledger import Ledger
from ..reading.profile.units import parse_unit, shift
from ..reading.read import Sample, TableSamples
from ..reading.records.records import Reason
from ..reading.samples.samples import as_objects
from ..reading.table import Column, label_key

Units = Mapping[str, Sequence[str]]


def _column_of(units: Units, ledger: Ledger) -> tuple[str, set[str]]:
    """Of the columns that the user grouped by, the one that has most of the areas; and its labels."""
    wanted = {label_key(area) for areas in units.values() for area in areas}
    labels = [(name, set(map(label_key, column.texts))) for name, column in ledger.by.items()]
    return max(labels, key=lambda item: len(item[1] & wanted), default=("", set()))


def faults(units: Units, ledger: Ledger) -> Iterator[str]:
    column, labels = _column_of(units, ledger)
    pooled = {label_key(area) for areas in units.values() for area in areas}
    for name, areas in units.items():
        if not column:
            yield "exposure units need the column of areas to group by"
        elif absent := [area for area in areas if label_key(area) not in labels]:
            present = listing(sorted(set(ledger.by[column].texts)), 8)
            yield f"the exposure unit {quote(name)} has {quote(absent[0])}, but {quote(column)} has only {present}"
        elif apart := [area for area in areas if _is_background(area, ledger.by[column], ledger)]:
            yield f"the exposure unit {quote(name)} has {quote(apart[0])}, which is the background"
        elif label_key(name) in labels - pooled:
            yield f"the exposure unit {quote(name)} has the name of an area that it does not hold"


def _is_background(area: str, column: Column, ledger: Ledger) -> bool:
    reasons = ledger.reason[column.map(lambda text: label_key(text) == label_key(area))]
    return Reason.BACKGROUND in reasons and Reason.USED not in reasons


def pooled(table: TableSamples, units: Units) -> TableSamples:
    """An area may be in several units. One that is in none stays as it is."""
    column, labels = _column_of(units, table.ledger)
    if not any(label_key(area) in labels for areas in units.values() for area in areas):
        return table
    members: dict[object, list[int]] = {}
    names: dict[object, str] = {}
    for at, sample in enumerate(table.samples):
        area = sample.group[column]
        others = tuple(label for label in sample.labels if label[0] not in (column, "unit"))
        for name in [name for name, areas in units.items() if label_key(area) in map(label_key, areas)] or [area]:
            key = (others, parse_unit(sample.unit).kind, name)
            members.setdefault(key, []).append(at)
            names[key] = name
    number = {label: at for at, label in enumerate(sorted(labels))}
    samples = [_as_one([table.samples[at] for at in own], column, names[key], number) for key, own in members.items()]
    places = {at: place for place, own in reversed(list(enumerate(members.values()))) for at in own}
    ledger = table.ledger.regrouped(places)
    ledger = dataclasses.replace(ledger, labels=ledger.labels | {"area": ledger.by[column]})
    notes = [f"The exposure unit {quote(name)} pools {listing(areas)}." for name, areas in units.items()]
    return dataclasses.replace(table, samples=tuple(samples), ledger=ledger, notes=(*table.notes, *notes))


def _as_one(samples: list[Sample], column: str, name: str, number: Mapping[str, int]) -> Sample:
    """In the smallest of their units. Two areas may each have a sample of one name, so keys take the area in."""
    smallest = min(samples, key=lambda sample: (not len(sample.values), parse_unit(sample.unit).power))
    first, *others = (
        dataclasses.replace(
            sample,
            values=_converted(sample, smallest.unit),
            made=as_objects([made and made._replace(unit=sample.unit) for made in sample.made]),
            keys=sample.keys * len(number) + number.get(label_key(sample.group[column]), 0),
        )
        for sample in samples
    )
    warnings = [
        Note(f"{sample.group[column]}: {note}", note.brief, note.kind) if others else note
        for sample in samples
        for note in sample.warnings
    ]
    return dataclasses.replace(
        first.followed_by(others),
        group=smallest.group | {column: name},
        unit=smallest.unit,
        cas=next((sample.cas for sample in samples if sample.cas), ""),
        n_excluded=sum(sample.n_excluded for sample in samples),
        warnings=tuple(warnings),
    )


def _converted(sample: Sample, unit: str) -> Floats:
    power = parse_unit(sample.unit).power - parse_unit(unit).power
    return np.array([shift(value, power) for value in sample.values.tolist()]) if power else sample.values
