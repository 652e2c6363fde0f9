"""What the codes in a table mean: the user's word first, then the format's."""

import functools
import operator
import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from ...._input.cells import is_missing
from ..formats import Flags, Format, Sense
from .words import ideas_of

_SEPARATORS = re.compile(r"[\s,;/|~()]+")
_QC_LETTERS = {"D": Sense.FIELD_DUPLICATE, "B": Sense.BLANK}
WITH_LIMIT = re.compile(r"([A-Z ,]{0,6})\(?(< ?\d[\d.,]*)\)?")  # U (<2.5)
_SENTENCE = re.compile(r"[a-z]{3} \w*[a-z]{2}\w* \w*[a-z]{2}")
_SAID_IN_WORDS = {
    Sense.NONDETECT: re.compile(r"^(?!.*blank).*(?:\bnot detected|non-?detect)", re.IGNORECASE),
    Sense.REJECTED: re.compile(r"(?<!not )\brejected", re.IGNORECASE),
}
_BIT = {sense: 1 << place for place, sense in enumerate(Sense)}


def bits(*senses: Sense | None) -> int:
    """Senses as the bits of one number, so that an array can hold all that is said of each record."""
    return functools.reduce(operator.or_, (_BIT[sense] for sense in senses if sense), 0)


NONDETECT = bits(*(sense for sense in Sense if sense.is_nondetect))
QUALITY_CONTROL = bits(*(sense for sense in Sense if sense.is_quality_control))
NO_SAMPLE = QUALITY_CONTROL | bits(Sense.FIELD_DUPLICATE, Sense.STATISTIC)
# What changes a number, as against what only remarks on it.
DECISIVE = NONDETECT | bits(Sense.ABOVE, Sense.MISSING, Sense.SUPERSEDED, Sense.REJECTED)


def stated_key(code: str) -> str:
    return "".join(code.casefold().split())


@dataclass(frozen=True)
class Codebook:
    """`stated` is keyed by `stated_key`. A stated sense of a result applies to flags, and one of a record to types."""

    format: Format
    stated: Mapping[str, Sense] = field(default_factory=dict)

    def flags(self, text: str, role: str = "qualifier") -> Flags:
        """Read a cell of qualifiers."""
        if "<" in text and (match := WITH_LIMIT.fullmatch(text)):
            text = f"{match[1]} <".strip()
        if sense := self.stated.get(stated_key(text)):
            return Flags(frozenset([sense]), ())
        if not text or (is_missing(text) and not self.format.sense(role, text)):
            return Flags(frozenset(), ())
        if _SENTENCE.search(text) and not self.format.sense(role, text):  # its short words are no codes
            senses = frozenset(sense for sense, words in _SAID_IN_WORDS.items() if words.search(text))
            return Flags(senses, () if senses else (text,))
        if self.stated and (own := self._stated_in(text)):
            rest = " ".join(part for part in _SEPARATORS.split(text) if stated_key(part) not in self.stated)
            others = self._codes(rest, role, is_part=True) if rest else Flags(frozenset(), ())
            return Flags(others.senses | own, others.unknown)
        return self._codes(text, role)

    def _codes(self, text: str, role: str, is_part: bool = False) -> Flags:
        found = self.format.flags(text, role, is_part)
        own = frozenset(self.stated[key] for key in map(stated_key, found.unknown) if key in self.stated)  # as in J*K
        return Flags(found.senses | own, tuple(code for code in found.unknown if stated_key(code) not in self.stated))

    def has_idle_code(self, text: str) -> bool:
        """Whether some code of the cell is stated to be of no bearing, as one that is not known is."""
        return bool(self.stated) and Sense.HARMLESS in self._stated_in(text)

    def _stated_in(self, text: str) -> frozenset[Sense]:
        keys = [stated_key(text)] if stated_key(text) in self.stated else map(stated_key, _SEPARATORS.split(text))
        return frozenset(self.stated[key] for key in keys if key in self.stated)

    def sense(self, role: str, text: str) -> Sense | None:
        """Read a whole cell of a column in this role."""
        if (own := self.stated.get(stated_key(text))) and role != "limit_type":
            is_of_record = bool(bits(own) & (NO_SAMPLE | bits(Sense.NORMAL, Sense.RERUN)))
            if is_of_record != (role in ("condition", "status")):
                return own
        return self.format.sense(role, text) if text else None

    @staticmethod
    def kind_by_letter(name: str, role: str, text: str) -> Sense | None:
        """What one letter means in a column that is named for quality control."""
        return _QC_LETTERS.get(text.upper()) if role == "sample_type" and "qc" in ideas_of(name) else None

    def label(self, role: str, text: str) -> str:
        """The plain name of a unit, basis, fraction or medium; the cell itself if it has no other."""
        label = self.format.label(role, text)
        return text if label is None else label
