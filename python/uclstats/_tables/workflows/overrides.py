"""A recipe's [[overrides]]: where the assessor's judgment replaces the rules', and why."""

import dataclasses
import datetime
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..._base.wording import Kind, Note
from ..._compute.methods import METHODS
from ..reading.errors import InputError, listing, quote
from ..reading.ledger import Ledger
from ..reading.samples.samples import Sample, SetAside
from ..reading.table import label_key
from ..results.epc import MAXIMUM
from ..results.group_keys import group_title

MOST_OVERRIDES = 1000
LONGEST_REASON = 1000
_KEYS = ("analyte", "group", "method", "leave_out", "date", "value", "reason")
_MOST_NAMED = 6
_SIX_DIGITS = 5e-6  # as the data as used are shown


class Override(NamedTuple):
    """It has a `method`, or else samples to `leave_out`. With no `analyte` it is for all."""

    number: int
    analyte: str
    group: tuple[str, ...]
    method: str
    leave_out: tuple[str, ...]
    date: str
    value: float | None
    reason: str

    def lacks(self, sample: Sample) -> set[str]:
        """Those of its labels that the sample's group has not."""
        return set(map(label_key, self.group)) - {label_key(text) for key, text in sample.labels if key != "analyte"}

    def is_of_analyte(self, sample: Sample) -> bool:
        return not self.analyte or label_key(self.analyte) == label_key(sample.group["analyte"])

    def is_for(self, sample: Sample) -> bool:
        return self.is_of_analyte(sample) and not self.lacks(sample)

    def __str__(self) -> str:
        return f"[[overrides]] number {self.number}"


def parse_overrides(tables: object) -> tuple[Override, ...]:
    if not isinstance(tables, list | tuple) or not all(isinstance(table, Mapping) for table in tables):
        raise InputError("overrides must be a list of tables, each headed [[overrides]]")
    if len(tables) > MOST_OVERRIDES:
        raise InputError(f"it may hold at most {MOST_OVERRIDES:,} overrides, not {len(tables):,}")
    return tuple(_override(number, table) for number, table in enumerate(tables, 1))


def _override(number: int, table: Mapping[str, Any]) -> Override:
    def refuse(why: str) -> InputError:
        return InputError(f"[[overrides]] number {number} {why}")

    def texts(key: str, may_be_several: bool = False) -> tuple[str, ...]:
        value = table.get(key, "")
        items = value if may_be_several and isinstance(value, list | tuple) else [value]
        if not all(isinstance(item, str | int | datetime.date) and not isinstance(item, bool) for item in items):
            raise refuse(f"must have text for {key}, not {quote(value)}")
        return tuple(filter(None, (" ".join(str(item).split()) for item in items)))

    if unknown := [key for key in table if key not in _KEYS]:
        raise refuse(f"has the unknown key {quote(unknown[0])}; the keys are {', '.join(_KEYS)}")
    analyte, method, date, reason = ("".join(texts(key)) for key in ("analyte", "method", "date", "reason"))
    if type(value := table.get("value")) not in (int, float, type(None)):
        raise refuse(f"must have a number for value, not {quote(value)}")
    override = Override(number, analyte, texts("group", True), method, texts("leave_out", True), date, value, reason)
    if not any(map(str.isalpha, reason)) or len(reason) > LONGEST_REASON:
        raise refuse(f'needs a reason of at most {LONGEST_REASON:,} characters, as in reason = "..."')
    if bool(method) == bool(override.leave_out):
        raise refuse("needs either a method or samples to leave_out; for both, write two overrides")
    if method and (date or value is not None or not analyte):
        raise refuse("chooses a method, so it needs an analyte and takes no date or value")
    if method and method not in (MAXIMUM, *METHODS):
        raise refuse(f"has the method {quote(method)}, which is neither {MAXIMUM} nor one of uclstats.methods()")
    return override


def sifted(sample: Sample, overrides: Iterable[Override], ledger: Ledger) -> Sample:
    """Without the results that are to be left out. They go by the name of their sample, or of its location."""
    for override in overrides:
        if override.leave_out and len(sample.values) and override.is_of_analyte(sample):
            wanted, places = set(map(label_key, override.leave_out)), ledger.texts("location", sample.records)
            found = np.array(
                [bool(wanted & set(map(label_key, own))) for own in zip(sample.names, places, strict=True)]
            )
            found &= [_is_on(date, override.date) for date in ledger.texts("date", sample.records)]
            if override.value is not None:
                found &= np.isclose(sample.values, override.value, rtol=_SIX_DIGITS, atol=0)
            lacking = override.lacks(sample)  # an area's result leaves every exposure unit that holds it
            found &= [lacking <= {label_key(area)} for area in ledger.texts("area", sample.records)]
            sample = sample.without(found, override.reason, override.number) if found.any() else sample
    return sample


def _is_on(written: str, date: str) -> bool:
    """A date without a time stands for its whole day."""
    return not date or written == date or written.startswith((f"{date} ", f"{date}T"))


def left_out(sample: Sample) -> Iterator[tuple[str, str]]:
    """What each override took from a group, in words, and its reason."""
    by_override: dict[int, list[SetAside]] = {}
    for item in sample.set_aside:
        by_override.setdefault(item.override, []).append(item)
    for items in (by_override[number] for number in sorted(by_override) if number):
        names = list(dict.fromkeys(name for item in items for name in item.names))
        what = ", ".join(names[:_MOST_NAMED]) + f" and {len(names) - _MOST_NAMED:,} more" * (len(names) > _MOST_NAMED)
        if len(items) == 1 and items[0].analyte != sample.group["analyte"]:
            what = f"{items[0].analyte} in {what}"
        if (count := max(len(item.names) for item in items)) > len(names):
            what += f" ({count:,} results)"
        yield what, items[0].reason


def with_warnings(sample: Sample) -> Sample:
    notes = [Note(f"Left out {what}: {why}", "override", Kind.OVERRIDE) for what, why in left_out(sample)]
    return dataclasses.replace(sample, warnings=(*notes, *sample.warnings)) if notes else sample


def chosen_for(sample: Sample, overrides: Iterable[Override]) -> Override | None:
    return next((override for override in overrides if override.method and override.is_for(sample)), None)


def rivals(overrides: Sequence[Override], samples: Iterable[Sample]) -> Iterator[str]:
    for sample in samples:
        if len(found := [override for override in overrides if override.method and override.is_for(sample)]) > 1:
            yield f"{found[0]} and number {found[1].number} both choose a method for {group_title(sample)}"


def unmet(overrides: Iterable[Override], sides: Sequence[tuple[Sequence[Sample], Ledger]]) -> Iterator[str]:
    """What is wrong with each override that did nothing, or only a part. The first side is the site."""
    for override in overrides:
        own = [
            (sample, ledger)
            for samples, ledger in (sides[:1] if override.method else sides)
            for sample in samples
            if override.is_for(sample) or any(item.override == override.number for item in sample.set_aside)
        ]
        met = {
            label_key(name)
            for sample, ledger in own
            for item in sample.set_aside
            if item.override == override.number
            for name in (*item.names, *ledger.texts("location", item.records))
        }
        if not own:
            yield f"{override} matches no group: {_no_group(override, sides[0][0])}"
        elif absent := [name for name in override.leave_out if label_key(name) not in met]:
            when = f" on {quote(override.date)}" * bool(override.date)
            when += f" and is {override.value}" * (override.value is not None)
            yield f"{override} leaves out {quote(absent[0])}, but no value in use goes by that name{when}"


def _no_group(override: Override, samples: Sequence[Sample]) -> str:
    named = [sample for sample in samples if override.is_of_analyte(sample)]
    if named:
        return f"none is {listing(override.group)}; there are {listing(map(group_title, named), 4)}"
    analytes = listing(dict.fromkeys(sample.group["analyte"] for sample in samples), 8)
    return f"no analyte is {quote(override.analyte)}; there are {analytes}"
