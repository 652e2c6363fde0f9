"""Which analytes a total takes in, and with what weight."""

import fnmatch
import re
from typing import NamedTuple

from ..reading.profile.cas import cas_number
from .definitions import TotalDefinition, is_pattern
from .factor_sets import factor_set
from .substances import (
    is_equivalents,
    is_labelled,
    is_sum,
    plain_text,
    substance_key,
    substance_of_cas,
    substances_in,
)


class Match(NamedTuple):
    """An analyte's place in a total. Two that share one of their `parts` are never both added for one sample."""

    parts: frozenset[str]
    weight: float
    entries: frozenset[str]  # of the definition, that it answers to
    by_pattern: bool = False
    elutes_with_others: bool = False  # which have another weight, or none


class _Entry(NamedTuple):
    text: str
    weight: float
    identities: frozenset[str]
    is_builtin: bool


class Matcher:
    """A name or CAS number that the user gave outranks a built-in factor, which outranks a pattern."""

    def __init__(self, definition: TotalDefinition) -> None:
        self._excluded = {
            identity for text in definition.exclude if not is_pattern(text) for identity in _identities(text)
        }
        self._excluded_patterns = [_pattern(text) for text in definition.exclude if is_pattern(text)]
        self._patterns = [(text, weight, _pattern(text)) for text, weight in definition.weights if is_pattern(text)]
        factors = factor_set(definition.builtin).factors if definition.builtin else ()
        entries = [_Entry(factor.name, factor.weight, _identities(factor.name), True) for factor in factors]
        entries = [entry for entry in entries if not self._excludes(entry.text, entry.identities)]
        entries += [
            _Entry(text, weight, _identities(text), False)
            for text, weight in definition.weights
            if not is_pattern(text)
        ]
        self._entries = {identity: entry for entry in entries for identity in entry.identities}
        self._own_key = substance_key(definition.name)
        self.declared = tuple(
            dict.fromkeys([*(entry.text for entry in self._entries.values()), *(text for text, _, _ in self._patterns)])
        )

    def match(self, analyte: str, cas: str) -> Match | str | None:
        """A match; or why an analyte that the definition seems to ask for is left out; or None."""
        cas, named = cas_number(cas), substances_in(analyte)
        of_cas = substance_of_cas(cas) or cas
        identities = _identities(analyte) | ({of_cas} if cas else set())
        entries = {self._entries[identity] for identity in identities if identity in self._entries}
        pattern = next((item for item in self._patterns if item[2].match(_squeezed(analyte))), None)
        if not entries and not pattern:
            return None
        if self._excludes(analyte, identities):
            return "the recipe excludes it"
        is_named = any(not entry.is_builtin and entry.identities & _identities(analyte) for entry in entries)
        if not is_named:
            if is_labelled(analyte):
                return "it is a labelled standard"
            # A total that the user asked for by its own CAS number, such as the xylenes in BTEX, is a constituent.
            is_asked_for = cas in self._entries
            if is_equivalents(analyte) or (
                not is_asked_for and (is_sum(analyte, cas) or substance_key(analyte) == self._own_key)
            ):
                return "it is a total itself"
        if named and substance_of_cas(cas) and of_cas not in named:
            return "its name and its CAS number are those of different substances"
        if not entries:
            assert pattern
            return Match(
                named or frozenset([of_cas or substance_key(analyte)]), pattern[1], frozenset([pattern[0]]), True
            )
        parts = frozenset(identity for identity in identities if identity in self._entries)
        if len(named) < 2:  # one substance, however many entries name it
            entries_that_count = {entry for entry in entries if not entry.is_builtin} or entries
        else:
            entries_that_count = entries
        weights = {entry.weight for entry in entries_that_count}
        is_mixed = len(named) > 1 and (len(weights) > 1 or not named <= parts)
        return Match(parts, max(weights), frozenset(entry.text for entry in entries), elutes_with_others=is_mixed)

    def _excludes(self, name: str, identities: frozenset[str]) -> bool:
        return bool(identities & self._excluded) or any(item.match(_squeezed(name)) for item in self._excluded_patterns)


def _identities(text: str) -> frozenset[str]:
    return substances_in(text) or frozenset([cas_number(text) or substance_key(text)])


def _squeezed(text: str) -> str:
    return re.sub(r"[ _-]", "", plain_text(text)).replace("[", "(").replace("]", ")")


def _pattern(text: str) -> re.Pattern[str]:
    return re.compile(fnmatch.translate(_squeezed(text)))
