"""How two readings of one table differ, and by how much their limits do."""

import dataclasses
import functools
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from ..._base.wording import amount
from ..reading.profile.units import parse_unit
from ..reading.read import Sample
from ..reading.table import label_key
from ..results.group_keys import group_title

_MOST_QUOTED = 3


class Figure(NamedTuple):
    """A group's limit, and its verdict if it has a screening level."""

    value: float | None
    verdict: str = ""


Figures = Callable[[Sequence[Sample]], list[Figure]]


class Valued(NamedTuple):
    sample: Sample
    figure: Figure

    @property
    def title(self) -> str:
        return group_title(self.sample)

    @property
    def amount(self) -> str:
        return amount(self.figure.value, self.sample.unit) + f" ({self.figure.verdict})" * bool(self.figure.verdict)


class Change(NamedTuple):
    """One group under two readings, or all of an analyte's that differ if some group comes or goes."""

    effect: float
    before: list[Valued]
    after: list[Valued]

    def quoted(self) -> "Change":
        return self._replace(before=self.before[:_MOST_QUOTED], after=self.after[:_MOST_QUOTED])

    def sentence(self, noun: str) -> str:
        if len(self.before) == len(self.after) == 1:
            (before,), (after,) = self.before, self.after
            return f"The {noun} of {before.title} is {before.amount}; if yes, {after.amount}."
        now = f"The {noun} of {_listed(self.before, 'is')}. " if self.before else ""
        return now + (f"If yes, the {noun} of {_listed(self.after, 'is')}." if self.after else "If yes, there is none.")


def _listed(groups: list[Valued], verb: str) -> str:
    shown = "; of ".join(
        f"{item.title} {verb * (not at)} {item.amount}".replace("  ", " ")
        for at, item in enumerate(groups[:_MOST_QUOTED])
    )
    return shown + f"; and {len(groups) - _MOST_QUOTED:,} more" * (len(groups) > _MOST_QUOTED)


def _analyte(sample: Sample) -> str:
    return label_key(sample.group["analyte"])


def differing(before: Sequence[Sample], after: Sequence[Sample]) -> tuple[list[Sample], list[Sample]]:
    """The groups whose results only one reading has. A group that has only gained a label or a unit is the same."""
    return _not_among(before, after), _not_among(after, before)


def _not_among(samples: Sequence[Sample], others: Sequence[Sample]) -> list[Sample]:
    def content(sample: Sample) -> tuple[object, ...]:
        days = None if sample.days is None else sample.days.tobytes()
        return _analyte(sample), sample.values.tobytes(), sample.nondetect.tobytes(), days

    units: dict[object, set[str]] = {}
    for other in others:
        units.setdefault(content(other), set()).add(other.unit)
    found = ((sample, units.get(content(sample), set())) for sample in samples if len(sample.values))
    return [sample for sample, own in found if not (own and (not sample.unit or own & {"", sample.unit}))]


def with_keys_of(whole: Sequence[Sample], part: Sequence[Sample]) -> list[Sample]:
    """A part of a table lacks the keys that only other analytes need. It takes them from the likest group."""

    def likeness(sample: Sample, other: Sample) -> tuple[bool, int]:
        return _analyte(sample) == _analyte(other), len(sample.group.items() & other.group.items())

    likest = (max(whole, key=functools.partial(likeness, sample)) for sample in part)
    return [
        dataclasses.replace(sample, group=other.group | sample.group)
        for sample, other in zip(part, likest, strict=True)
    ]


def changes_between(before: Sequence[Sample], after: Sequence[Sample], figures_of: Figures) -> list[Change]:
    """The largest comes first. Of equal ones, that with the most results."""
    old, new = differing(before, after)
    valued = list(map(Valued, [*old, *new], figures_of([*old, *new]))) if old or new else []
    by_analyte: dict[str, tuple[list[Valued], list[Valued]]] = {}
    for at, item in enumerate(valued):
        by_analyte.setdefault(_analyte(item.sample), ([], []))[at >= len(old)].append(item)
    changes = [change for sides in by_analyte.values() for change in _paired(*sides)]
    return sorted(
        changes,
        key=lambda change: (
            -change.effect,
            not (change.before and change.after),
            -sum(len(item.sample.values) for item in change.before),
        ),
    )


def _paired(before: list[Valued], after: list[Valued]) -> list[Change]:
    if len(before) == len(after) == 1:
        return [Change(_effect(before[0], after[0]), before, after)]
    titles = [{item.title for item in side} for side in (before, after)]
    valued = [[item for item in side if item.figure.value is not None] for side in (before, after)]
    if any(item.title not in titles[0] & titles[1] for side in valued for item in side):
        return [Change(math.inf, *valued)]
    by_title = {item.title: item for item in after}
    pairs = ((item, by_title[item.title]) for item in before if item.title in by_title)
    return [Change(_effect(old, new), [old], [new]) for old, new in pairs]


def _effect(before: Valued, after: Valued) -> float:
    (old, old_verdict), (new, new_verdict) = before.figure, after.figure
    if old_verdict != new_verdict or (old is None) != (new is None):
        return math.inf
    if old is None or new is None:
        return 1.0
    units = parse_unit(before.sample.unit), parse_unit(after.sample.unit)
    if units[0].kind == units[1].kind:
        new *= 10.0 ** (units[1].power - units[0].power)
    elif all(unit.symbol for unit in units) and units[0].symbol != units[1].symbol:
        return math.inf
    return 1.0 if old == new else max(old / new, new / old) if (old > 0) == (new > 0) and old and new else math.inf
