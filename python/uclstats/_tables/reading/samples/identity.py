"""Which records are of one physical sample, what that sample is called, and whose duplicate it is."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ..decisions import Decisions
from ..records.records import Records
from ..table import Codes, Column, Mask, combine

_RERUN = re.compile(r"(?:(?<=\d)|[ _-]+)\(?(?:dl|re|ra|rx|dil|rerun)\d?\)?$", re.IGNORECASE)
_LAB_RERUN = re.compile(r"(?<=\d)[ _-]*(?:dl|re|ra|rx|dil|d|r)\d?$", re.IGNORECASE)
_MAY_END_SO = re.compile(r".*[LEAXNDRleaxndr]\d?\)?").fullmatch  # much quicker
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

        ends = {name: ending.search(name, max(len(name) - 12, 0)) for name in filter(_MAY_END_SO, names)}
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

    def names(self, chosen: Codes, keys: Codes) -> NDArray[np.object_]:
        """For these records, the sample's name as the file has it. One with none goes by its place, depth and date."""
        names = np.array(self.written.texts, object)[self.written.codes[self._keyed[1][keys]]]
        is_own = self.keys[chosen] == keys  # a merged duplicate has its parent's name
        names[is_own] = np.array(self.written.texts, object)[self.written.codes[chosen[is_own]]]
        if (lacking := names == "").any():
            names[lacking] = self._descriptions()[keys[lacking]]
        return names

    def _descriptions(self) -> NDArray[np.object_]:
        places, depths, dates = (self._texts(self._column(role)) for role in ("location", "depth", "date"))
        names = places
        for further in (depths, dates):
            counts = Counter(names)
            names = [
                f"{name} {more}".strip() if counts[name] > 1 and (name or further is dates) else name
                for name, more in zip(names, further, strict=True)
            ]
        rows = self.records.row_number[self._keyed[1]].tolist()
        return np.array([name or f"row {row}" for name, row in zip(names, rows, strict=True)], object)

    def parents(self, duplicate: Mask, routine: Mask, decisions: Decisions) -> Codes:
        """For each record of a duplicate, one of its parent; -1 if there is not exactly one sample that fits."""
        written, places = self._texts(self.name), self._texts(self._column("location"))
        written = [name or place for name, place in zip(written, places, strict=True)]
        names, stated = list(map(_bare, written)), self._texts(self._column("parent"))
        when = list(zip(*(self._texts(self._column(role)) for role in ("date", "depth", "time")), strict=True))
        index: dict[tuple[str, ...], list[int]] = {}
        for key in np.unique(self.keys[routine]).tolist():
            for address in _addresses(names[key], when[key], 0) + _addresses(f"@{places[key]}", when[key], 2):
                index.setdefault(address, []).append(key)
        found, duplicates = np.full(len(names), -1), np.unique(self.keys[duplicate]).tolist()
        counts = Counter(written[key] for key in duplicates)
        for key in duplicates:
            named = _bare(decisions.answers.answer(("parents", written[key])) or stated[key])
            wanted = _addresses(named, when[key], 0)
            wanted += [address for name in _parent_names(names[key]) for address in _addresses(name, when[key], 1)]
            wanted += _addresses(f"@{places[key]}", when[key], 2)
            wanted += [] if when[key][0] else [(_parent_names(names[key])[0],)]
            found[key] = parent = next((index[item][0] for item in wanted if len(index.get(item, ())) == 1), -1)
            if (
                parent >= 0
                and not named
                and counts[written[key]] == 1
                and names[parent] not in ("", names[key])
                and written[key] not in ("", "*")
            ):
                decisions.decide(("parents", written[key]), written[parent], "their names, places and dates")
        parents: Codes = np.where(duplicate & (found[self.keys] >= 0), self._keyed[1][found[self.keys]], -1)
        return parents


def _addresses(name: str, when: tuple[str, ...], fewest: int) -> list[tuple[str, ...]]:
    """The name with its date, depth and time, and then with fewer and fewer of them."""
    return [(name, *when[:count]) for count in range(3, fewest - 1, -1)] if name.strip("@") else []


def _parent_names(name: str) -> list[str]:
    """What a duplicate's parent may be called: MW-1 for "MW-1 DUP", "MW-1 DUP 2" and "MW-1D"."""
    bare = _bare(_DUPLICATE_WORD.sub(" ", name))
    unnumbered = [re.sub(r" \d$", "", bare)] if re.search(r"[a-z] ?\d$", name) else []
    return [bare, *unnumbered, _bare(_DUPLICATE_END.sub("", name))]
