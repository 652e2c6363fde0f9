"""Which records are of one physical sample, what that sample is called, and whose duplicate it is."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ..records.records import Records
from ..table import Codes, Column, Mask, combine

_RERUN = re.compile(r"(?:(?<=\d)|[ _-]+)\(?(?:dl|re|ra|rx|dil|rerun)\d?\)?$", re.IGNORECASE)
_LAB_RERUN = re.compile(r"(?<=\d)[ _-]*(?:dl|re|ra|rx|dil|d|r)\d?$", re.IGNORECASE)
_DUPLICATE_WORD = re.compile(
    r"(?:(?:field|blind)[ _-]*)?(?<![a-z])(?:duplicate|dupe?|replicate|rep|fd|fr)(?![a-z])(?: of)?", re.I
)
_DUPLICATE_END = re.compile(r"(?<=\d)[ _-]*(?:[dr]|qc)$", re.IGNORECASE)


def _bare(name: str) -> str:
    return re.sub(r"[\W_]+", " ", name.casefold()).strip()


@dataclass(frozen=True)
class Identity:
    """The samples of some records. A sample is known by its name, place, date, time and depth, as far as given."""

    records: Records

    def _column(self, role: str) -> Column:
        return self.records.labels.get(role) or Column.constant("", len(self.records))

    @cached_property
    def written(self) -> Column:
        """The sample's name as the table has it: the field's, or else the laboratory's."""
        labels = self.records.labels
        return labels.get("sample") or labels.get("lab_sample") or self._column("sample")

    @cached_property
    def name(self) -> Column:
        """That name without the ending that marks a re-run of a sample that is also there."""
        ending, names = _RERUN if "sample" in self.records.labels else _LAB_RERUN, set(self.written.texts)

        ends = {name: ending.search(name, max(len(name) - 12, 0)) for name in names if not name[-2:].isdigit()}
        bases = {name: name[: end.start()] for name, end in ends.items() if end and name[: end.start()] in names}
        return self.written.renamed(lambda name: bases.get(name, name)) if bases else self.written

    @cached_property
    def is_named_rerun(self) -> Mask:
        found = np.zeros(len(self.records), bool)
        if len(self.name.distinct) < len(self.written.distinct):
            found |= self.written.map(lambda name: bool(_RERUN.search(name)))
        if "sample" in self.records.labels and "lab_sample" in self.records.labels:
            found |= self.records.labels["lab_sample"].map(lambda name: bool(_RERUN.search(name)))
        return found

    @cached_property
    def is_dated(self) -> Mask:
        return self._column("date").map(bool)

    @cached_property
    def is_known(self) -> Mask:
        """Whether a record has a name, or a place and a date."""
        is_placed: Mask = self._column("location").map(bool) & self.is_dated
        is_placed |= self.name.map(bool)
        return is_placed

    @cached_property
    def described(self) -> Codes:
        """A number for each combination of all that describes a sample."""
        columns = [self.name, *map(self._column, ("location", "other places", "date", "time", "depth"))]
        return combine((column.codes for column in columns if len(column.distinct) > 1), len(self.records))[0]

    @cached_property
    def _keyed(self) -> tuple[Codes, Codes]:
        place, count = self.records.place, len(self.records)
        is_described = self.is_known | self._column("location").map(bool) | self.is_dated
        own = np.where(is_described, self.described + count, np.arange(count) + 2 * count)
        return combine([np.where(place >= 0, place, own)], count)

    @property
    def keys(self) -> Codes:
        """A number for each physical sample: a row of a wide sheet, a column of a crosstab, or what is described."""
        return self._keyed[0]

    def _texts(self, column: Column) -> list[str]:
        return np.array(column.texts, object)[column.codes[self._keyed[1]]].tolist()  # type: ignore[no-any-return]

    @cached_property
    def names(self) -> NDArray[np.object_]:
        """The name of each key, with its date if the name alone does not tell it from another."""
        places, depths, dates = (self._texts(self._column(role)) for role in ("location", "depth", "date"))
        names = [
            f"{name or place} {depth}".strip() if name or place else ""
            for name, place, depth in zip(self._texts(self.name), places, depths, strict=True)
        ]
        counts, rows = Counter(names), self.records.row_number[self._keyed[1]].tolist()
        names = [
            (f"{name} {date}".strip() if counts[name] > 1 or not name else name) or f"row {row}"
            for name, date, row in zip(names, dates, rows, strict=True)
        ]
        return np.array(names, object)

    def parents(self, duplicate: Mask, routine: Mask) -> Codes:
        """For each key of a duplicate, the key of its parent; -1 if there is not exactly one that fits."""
        names, stated = ([_bare(text) for text in self._texts(item)] for item in (self.name, self._column("parent")))
        places, dates, times, depths = (
            self._texts(self._column(role)) for role in ("location", "date", "time", "depth")
        )

        def addresses(key: int, name: str) -> list[tuple[str, ...]]:
            when = dates[key], depths[key], times[key]
            return [(name, *when[:count]) for count in (3, 2, 1)]

        index: dict[tuple[str, ...], list[int]] = {}
        for key in np.unique(self.keys[routine]).tolist():
            by_name = [*addresses(key, names[key]), (names[key],)] if names[key] else []
            for address in (*by_name, *(addresses(key, f"@{places[key]}")[:2] if places[key] else ())):
                index.setdefault(address, []).append(key)
        found = np.full(len(names), -1)
        for key in np.unique(self.keys[duplicate]).tolist():
            bare = _bare(_DUPLICATE_WORD.sub(" ", names[key]))
            guesses = [stated[key], bare, re.sub(r" \d$", "", bare), _bare(_DUPLICATE_END.sub("", names[key]))]
            if not re.search(r"[a-z] ?\d$", names[key]):
                del guesses[2]
            wanted = [*addresses(key, stated[key]), (stated[key],)]
            wanted += [address for name in guesses[1:] for address in addresses(key, name)]
            wanted += addresses(key, f"@{places[key]}")[:2]
            wanted += [(_bare(_DUPLICATE_WORD.sub(" ", names[key])),)] if not dates[key] else []
            found[key] = next((index[item][0] for item in wanted if len(index.get(item, ())) == 1), -1)
        return found
