"""One table as samples: its own and its totals, in the exposure units and with the overrides of its recipe."""

import dataclasses
import functools
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ..._base.frozen import FrozenDict
from ..reading.errors import InputError, listing, quote
from ..reading.read import Reading, Sample, TableSamples, samples_of
from ..reading.records.records import Reason
from ..reading.table import label_key
from ..totals.records import Total
from ..totals.sums import Sum
from ..totals.totals import compute_totals
from .choices import Choices, choices_of
from .exposure_units import pooled
from .locations import per_location, total_per_location
from .overrides import Override, sifted, with_warnings

Labels = tuple[tuple[str, str], ...]


class Side(NamedTuple):
    """A table as read, and the totals that its recipe declares.

    `unreduced` has its groups, and a total's other treatments, before each location became one value. `unsifted` has
    them as they would be with no override.
    """

    table: TableSamples
    totals: tuple[Total, ...]
    notes: tuple[str, ...]
    unreduced: Mapping[Labels, tuple[Sample, Mapping[str, Sum]]] = FrozenDict()
    unsifted: Mapping[Labels, Sample] = FrozenDict()

    @property
    def samples(self) -> list[Sample]:
        return [*self.table.samples, *(total.sample for total in self.totals)]


def read_side(reading: Reading, where: tuple[str, ...] | None = None, is_background: bool = False) -> Side:
    """The samples of a reading, under other conditions than those that it records if `where` is given."""
    options = reading.options if where is None else dataclasses.replace(reading.options, where=where)
    choices = choices_of(reading.answers)
    whole = dataclasses.replace(options, analytes=()) if choices.totals else options
    table = pooled(samples_of(reading._replace(options=whole)), choices.exposure_units)
    side = _derived(table, choices, choices.overrides)
    if any(override.leave_out for override in choices.overrides):
        side = side._replace(unsifted={sample.labels: sample for sample in _derived(table, choices, ()).samples})
    return _only(side, options.analytes, is_background) if choices.totals and options.analytes else side


def _derived(table: TableSamples, choices: Choices, overrides: tuple[Override, ...]) -> Side:
    """Results are left out first, then each sample is summed, and then each location reduced."""
    ledger, notes = table.ledger, list(table.notes)
    sift = functools.partial(sifted, overrides=overrides, ledger=ledger)
    samples = list(map(sift, table.samples))
    if gone := [item.records for sample in samples for item in sample.set_aside]:
        reason = ledger.reason.copy()
        reason[np.concatenate(gone)] = Reason.OVERRIDDEN
        reason[np.concatenate([sample.records for sample in samples])] = Reason.USED  # by another exposure unit
        ledger = dataclasses.replace(ledger, reason=reason)
    made = compute_totals(samples, choices.totals, sift)
    samples = list(map(with_warnings, samples))
    totals = [dataclasses.replace(total, sample=with_warnings(total.sample)) for total in made.totals]
    unreduced = {total.sample.labels: (total.sample, total.alternatives) for total in totals}
    unreduced |= {sample.labels: (sample, {}) for sample in samples}
    if rule := choices.analysis.get("per_location"):
        samples = [per_location(sample, ledger, rule) for sample in samples]
        totals = [total_per_location(total, ledger, rule) for total in totals]
        before, after = (sum(len(own.values) for own in each) for each in (table.samples, samples))
        told_by = quote(ledger.labels["location"].label) if "location" in ledger.labels else "the name of its samples"
        notes.append(f"Each location, as told by {told_by}, counts by its {rule}: {before:,} results became {after:,}.")
    table = dataclasses.replace(table, samples=tuple(samples), ledger=ledger)
    return Side(table, tuple(totals), (*notes, *made.notes), unreduced)


def _only(side: Side, analytes: tuple[str, ...], may_lack_some: bool) -> Side:
    """The analytes that are named, and the totals that are named, or else all of them."""

    def key_of(sample: Sample) -> str:
        return label_key(sample.group["analyte"])

    keys = {name: label_key(" ".join(name.split())) for name in analytes}
    keys = {name: label_key(side.table.recipe.synonyms.get(key, key)) for name, key in keys.items()}
    present = {key_of(sample): sample.group["analyte"] for sample in side.samples}
    absent = [name for name, key in keys.items() if key not in present]
    if absent and not (may_lack_some and (side.totals or len(absent) < len(keys))):
        names = listing(sorted(present.values()))
        raise InputError(f"--analytes names {quote(absent[0])}, which is not in the table; the analytes are {names}")
    samples = tuple(sample for sample in side.table.samples if key_of(sample) in keys.values())
    places = [at for at, sample in enumerate(side.table.samples) if key_of(sample) in keys.values()]
    totals = tuple(total for total in side.totals if key_of(total.sample) in keys.values()) or side.totals
    table = dataclasses.replace(
        side.table,
        samples=samples,
        ledger=side.table.ledger.regrouped({old: new for new, old in enumerate(places)}),
        options={**side.table.options, "analytes": analytes},
    )
    note = "Every analyte was read for the totals, and counts as used; only those asked for are shown."
    return side._replace(table=table, totals=totals, notes=(*side.notes, note))
