"""Screening levels, matched to samples."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from .errors import quote
from .profile.cas import cas_number
from .profile.units import parse_unit, shift
from .samples.samples import Sample
from .table import label_key

KINDS = ("medium", "fraction")


class ScreeningLevel(NamedTuple):
    """One row of the table. `labels` pairs a column with its cell, if filled: an empty one applies to all."""

    analyte: str
    level: float
    unit: str
    labels: tuple[tuple[str, str], ...]
    row: int
    warnings: str = ""  # of a background limit
    name: str = ""  # such as Resident, where the table has several levels for an analyte
    cas: str = ""


class LevelMatch(NamedTuple):
    """A sample's level in the sample's unit. With no level, `reason` is "" only if the table has none for it."""

    level: float | None = None
    reason: str = ""


@dataclass(frozen=True)
class ScreeningLevels:
    """A table of screening levels.

    A level binds to its label in each of the columns in `keys`, and in any other that the samples are grouped by.
    """

    levels: tuple[ScreeningLevel, ...]
    name: str
    sha256: str
    keys: tuple[str, ...] = KINDS
    notes: tuple[str, ...] = ()
    are_background: bool = False  # `uclstats background` wrote them, so they are for single results
    named_by: str = ""  # the column that gives each row's level a name

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(level.name for level in self.levels))

    @cached_property
    def deciding(self) -> tuple[str, ...]:
        """Values of background that stand beside other levels are shown, and decide nothing."""
        return tuple(name for name in self.names if not name.casefold().startswith("background")) or self.names

    def among(
        self,
        samples: Sequence[Sample],
        by: Iterable[str],
        synonyms: Mapping[str, str],
        units: Mapping[str, Sequence[str]],
    ) -> "ScreeningLevels":
        """The levels under the recipe's names, and without a label such as Area=Reference that no sample could share.

        That is the only label of a column that the user grouped `by`, or that the samples lack. A level for an area
        also serves the exposure `units` that hold it.
        """
        asked, notes, freed = set(map(label_key, by)), list(self.notes), set()
        of_units = [
            level._replace(labels=(*level.labels[:at], (key, name), *level.labels[at + 1 :]))
            for name, areas in units.items()
            for level in self.levels
            for at, (key, text) in enumerate(level.labels)
            if label_key(key) in asked and label_key(text) in map(label_key, areas)
        ]
        grouped = {(label_key(key), label_key(text)) for sample in samples for key, text in sample.group.items()}
        present, found = {key for key, _ in grouped}, dict[str, set[str]]()
        for level in (*self.levels, *of_units):
            for key, text in level.labels:
                found.setdefault(key, set()).add(text)
        for key, (text, *others) in found.items():
            is_open = label_key(key) in asked if label_key(key) in present else key in self.keys
            is_kind = key in (*KINDS, "submedium", "leachate")
            if is_open and not (is_kind or others or (label_key(key), label_key(text)) in grouped):
                freed.add(key)
                notes.append(f"The screening levels for {quote(text)} in {quote(key)} were applied to every group.")
        levels = tuple(
            level._replace(
                analyte=synonyms.get(label_key(level.analyte), level.analyte),
                labels=tuple(label for label in level.labels if label[0] not in freed),
                name="" if label_key(self.named_by) in present else level.name,  # there it tells groups apart
            )
            for level in (*self.levels, *of_units)
        )
        return replace(self, levels=levels, notes=tuple(notes))

    def level_for(self, sample: Sample) -> LevelMatch:
        """The lowest of its named levels."""
        matches = [self.named_level_for(sample, name) for name in self.deciding]
        found = [match.level for match in matches if match.level is not None]
        return LevelMatch(min(found)) if found else next((match for match in matches if match.reason), LevelMatch())

    def named_level_for(self, sample: Sample, name: str) -> LevelMatch:
        """Of the levels that apply, the one that names the group most closely; then the lowest."""
        if closest := self._closest(sample, name):
            power = parse_unit(sample.unit).power
            return LevelMatch(min(shift(item.level, parse_unit(item.unit).power - power) for item in closest))
        others = [item for item in (*self._candidates(sample), *self._for_analyte(sample)) if item.name == name]
        return LevelMatch(None, self._obstacle(others[0], sample) if others else "")

    def _closest(self, sample: Sample, name: str) -> list[ScreeningLevel]:
        applying = [
            item for item in self._for_analyte(sample) if item.name == name and not self._obstacle(item, sample)
        ]
        best = max((_closeness(item, sample) for item in applying), default=())
        return [item for item in applying if _closeness(item, sample) == best]

    def listed_as(self, sample: Sample) -> str:
        """The names and CAS numbers of the levels that a group got, where either is not the group's own."""
        own, cas = label_key(sample.group["analyte"]), _cas_of(sample)
        used = (item for name in self.names for item in self._closest(sample, name) if item.cas)
        others = (item for item in used if label_key(item.analyte) != own or cas not in ("", item.cas))
        return "; ".join(dict.fromkeys(item.analyte + f" (CAS {item.cas})" * (item.cas != cas) for item in others))

    def warnings_for(self, sample: Sample) -> str:
        return " ".join(level.warnings for level in self._candidates(sample) if level.warnings)

    def unmatched(self, samples: Iterable[Sample]) -> tuple[ScreeningLevel, ...]:
        """The levels that are for no sample, often by a name spelt differently, or that lost to a CAS number."""
        matched = set()
        for sample in samples:
            by_cas = {name for name in self.names if any(item.cas for item in self._closest(sample, name))}
            matched |= {
                (item.row, item.name) for item in self._candidates(sample) if item.cas or item.name not in by_cas
            }
        return tuple(level for level in self.levels if (level.row, level.name) not in matched)

    @cached_property
    def _index(self) -> dict[str, list[ScreeningLevel]]:
        index: dict[str, list[ScreeningLevel]] = {}
        for level in self.levels:
            for key in {label_key(level.analyte), level.cas} - {""}:
                index.setdefault(key, []).append(level)
        return index

    def _for_analyte(self, sample: Sample) -> list[ScreeningLevel]:
        """Those with its CAS number, and those of its name unless they are for another number than the first."""
        by_cas, by_name = (self._index.get(key, []) for key in (_cas_of(sample), label_key(sample.group["analyte"])))
        is_settled = any(not self._obstacle(level, sample) for level in by_cas)
        return by_cas + [level for level in by_name if not (is_settled and level.cas)]

    def _candidates(self, sample: Sample) -> list[ScreeningLevel]:
        return [level for level in self._for_analyte(sample) if not _other_label(level, sample)]

    def _obstacle(self, level: ScreeningLevel, sample: Sample) -> str:
        """Why a level for the sample's analyte cannot be compared with it, or ""."""
        unnamed = (
            f"the level is for the {key} {quote(wanted)}, and the results name no {key}"
            for key, wanted, found in _labels(level, sample)
            if not found and (key in self.keys or found is not None)
        )
        return _other_label(level, sample) or _other_unit(level, sample) or next(unnamed, "")


def _labels(level: ScreeningLevel, sample: Sample) -> list[tuple[str, str, str | None]]:
    """Each of the level's labels: its column, its text, and the sample's, which is None if it is not grouped so."""
    group = {label_key(key): text for key, text in sample.group.items()}
    return [(key, wanted, group.get(label_key(key))) for key, wanted in level.labels]


def _cas_of(sample: Sample) -> str:
    return sample.cas or (cas_number(sample.group["analyte"]) if "-" in sample.group["analyte"] else "")


def _closeness(level: ScreeningLevel, sample: Sample) -> tuple[int, ...]:
    shared = [key for key, _, found in _labels(level, sample) if found]
    has_name = label_key(level.analyte) == label_key(sample.group["analyte"])
    return (
        "medium" in shared,
        "fraction" in shared,
        len(shared),
        bool(level.cas and level.cas == _cas_of(sample)),
        has_name,
    )


def _other_label(level: ScreeningLevel, sample: Sample) -> str:
    for key, wanted, found in _labels(level, sample):
        if found and label_key(found) != label_key(wanted):
            return f"the level is for the {key} {quote(wanted)}, and the results are for {quote(found)}"
    return ""


def _other_unit(level: ScreeningLevel, sample: Sample) -> str:
    own, theirs = parse_unit(level.unit), parse_unit(sample.unit)
    if not own.symbol and theirs.symbol:
        return f"the level has no unit, and the results are in {theirs.label}"
    if own.symbol and not theirs.symbol:
        return f"the level is in {own.label}, and the results have no unit"
    # Tables of levels for soil seldom say "dry", though that is what they mean.
    if not own.basis and theirs.basis == "dry":
        own = own._replace(basis="dry")
    if own.kind != theirs.kind:
        return f"the level is in {own.label}, which does not convert to {theirs.label}"
    return ""
