"""One table as samples: its own, and the totals that its recipe declares."""

import dataclasses
from typing import NamedTuple

from ..reading.errors import InputError, listing, quote
from ..reading.read import Reading, Sample, TableSamples, samples_of
from ..reading.table import label_key
from ..totals.definitions import parse_totals
from ..totals.records import Total
from ..totals.totals import compute_totals


class Side(NamedTuple):
    """A table as read, and the totals that its recipe declares."""

    table: TableSamples
    totals: tuple[Total, ...]
    notes: tuple[str, ...]

    @property
    def samples(self) -> list[Sample]:
        return [*self.table.samples, *(total.sample for total in self.totals)]


def read_side(reading: Reading, where: tuple[str, ...] | None = None, is_background: bool = False) -> Side:
    """The samples of a reading, under other conditions than those that it records if `where` is given."""
    options = reading.options if where is None else dataclasses.replace(reading.options, where=where)
    definitions = parse_totals(reading.recipe.extras.get("totals", []))
    table = samples_of(reading._replace(options=dataclasses.replace(options, analytes=()) if definitions else options))
    made = compute_totals(table.samples, definitions)
    side = Side(table, made.totals, (*table.notes, *made.notes))
    return _only(side, options.analytes, is_background) if definitions and options.analytes else side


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
        ledger=side.table.ledger.only(places),
        options={**side.table.options, "analytes": analytes},
    )
    note = "Every analyte was read for the totals, and counts as used; only those asked for are shown."
    return Side(table, totals, (*side.notes, note))
