"""A format's file checked and turned into a `Format`."""

import re
from collections.abc import Collection, Iterator, Mapping
from typing import Any, TypeVar

from .format import Companion, Format, Legend, LimitColumns, WideColumns
from .keys import code_key
from .vocabulary import CODED_ROLES, COLUMN_ROLES, LABELED_ROLES, LIMIT_KINDS, Sense

_Meaning = TypeVar("_Meaning")
# fmt: off
_KEYS = (
    "name", "extends", "sources", "unconfirmed", "signature", "requires", "harmless", "joined", "columns", "limits",
    "codes", "patterns", "labels", "label_patterns", "wide", "legend", "companion",
)
# fmt: on


class FormatError(ValueError):
    """A format's file breaks the schema. The message names the file and the key."""


class _Section:
    """A table of the file, which knows where it is."""

    def __init__(self, content: object, path: str, keys: Collection[str] | None) -> None:
        if not isinstance(content, dict):
            raise FormatError(f"{path.rstrip('.')} must be a table")
        self.content: dict[str, Any] = content
        self.path = path
        if keys is not None and (strange := [key for key in content if key not in keys]):
            raise self.error(strange[0], f"is not one of {', '.join(sorted(keys))}")

    def __iter__(self) -> Iterator[str]:
        return iter(self.content)

    def error(self, key: str, problem: str) -> FormatError:
        return FormatError(f"{self.path}{key} {problem}")

    def section(self, key: str, keys: Collection[str] | None) -> "_Section":
        return _Section(self.content.get(key, {}), f"{self.path}{key}.", keys)

    def text(self, key: str) -> str:
        if not isinstance(text := self.content.get(key), str) or not text:
            raise self.error(key, "must be given, as text")
        return text

    def texts(self, key: str, needed: bool = False) -> tuple[str, ...]:
        items = self.content.get(key, [])
        if not isinstance(items, list) or not all(isinstance(item, str) and item for item in items):
            raise self.error(key, "must be a list of texts")
        if needed and not items:
            raise self.error(key, "must be given")
        return tuple(items)

    def pattern(self, key: str, *groups: str) -> str:
        try:
            present = re.compile(self.text(key), re.I).groupindex
        except re.error as error:
            raise self.error(key, f"is no regular expression: {error}") from None
        if absent := [group for group in groups if group not in present]:
            raise self.error(key, f"lacks the group {absent[0]!r}")
        return self.text(key)


def build_format(key: str, content: Mapping[str, Any], parent: Format | None) -> Format:
    """The format that a file describes. `parent` gives the codes that it lacks, and the columns if it `extends`."""
    file = _Section(content, f"{key}.toml: ", _KEYS)
    layout = parent if "extends" in content else None
    columns = file.section("columns", COLUMN_ROLES)
    codes, patterns = file.section("codes", CODED_ROLES), file.section("patterns", CODED_ROLES)
    labels, label_patterns = file.section("labels", LABELED_ROLES), file.section("label_patterns", LABELED_ROLES)
    all_codes = _over(parent.codes if parent else {}, {role: _codes(codes, role) for role in codes})
    joined = file.texts("joined") if "joined" in content or not parent else parent.joined
    if strange := [role for role in joined if role not in all_codes]:
        raise file.error("joined", f"names {strange[0]!r}, which has no codes")
    return Format(
        key=key,
        name=file.text("name"),
        sources=file.texts("sources", needed=not layout) + (layout.sources if layout else ()),
        unconfirmed=file.texts("unconfirmed"),
        signature=file.texts("signature") + (layout.signature if layout else ()),
        requires=file.texts("requires"),
        columns={**(layout.columns if layout else {}), **{role: columns.texts(role) for role in columns}},
        limits=_limits(file) or (layout.limits if layout else ()),
        harmless=file.texts("harmless") + (layout.harmless if layout else ()),
        joined=joined,
        codes=all_codes,
        patterns=_before(parent.patterns if parent else {}, {role: _patterns(patterns, role) for role in patterns}),
        labels=_over(parent.labels if parent else {}, {role: _labels(labels, role) for role in labels}),
        label_patterns=_before(
            parent.label_patterns if parent else {},
            {role: _label_patterns(label_patterns, role) for role in label_patterns},
        ),
        wide=_wide(file),
        legend=_legend(file),
        companion=_companion(file),
    )


def _over(
    inherited: Mapping[str, Mapping[str, _Meaning]], own: Mapping[str, Mapping[str, _Meaning]]
) -> dict[str, Mapping[str, _Meaning]]:
    return {**inherited, **{role: {**inherited.get(role, {}), **table} for role, table in own.items()}}


def _before(
    inherited: Mapping[str, tuple[_Meaning, ...]], own: Mapping[str, tuple[_Meaning, ...]]
) -> dict[str, tuple[_Meaning, ...]]:
    return {**inherited, **{role: patterns + inherited.get(role, ()) for role, patterns in own.items()}}


def _by_code(section: _Section, role: str, meanings: Mapping[str, _Meaning]) -> dict[str, _Meaning]:
    table: dict[str, _Meaning] = {}
    for word, meaning in meanings.items():
        for code in section.texts(word):
            if table.setdefault(code_key(role, code), meaning) != meaning:
                raise section.error(word, f"has {code!r}, which already has another meaning")
    return table


def _senses(parent: _Section, role: str) -> _Section:
    return parent.section(role, [sense.value for sense in CODED_ROLES[role]])


def _codes(codes: _Section, role: str) -> dict[str, Sense]:
    section = _senses(codes, role)
    return _by_code(section, role, {word: Sense(word) for word in section})


def _patterns(patterns: _Section, role: str) -> tuple[tuple[str, Sense], ...]:
    section = _senses(patterns, role)
    return tuple((section.pattern(word), Sense(word)) for word in section)


def _labels(labels: _Section, role: str) -> dict[str, str]:
    section = labels.section(role, None)
    return _by_code(section, role, {label: label for label in section})


def _label_patterns(patterns: _Section, role: str) -> tuple[tuple[str, str], ...]:
    section = patterns.section(role, None)
    return tuple((section.pattern(label), label) for label in section)


def _limits(file: _Section) -> tuple[LimitColumns, ...]:
    if not isinstance(entries := file.content.get("limits", []), list):
        raise file.error("limits", "must be written [[limits]]")
    limits = []
    for entry in entries:
        limit = _Section(entry, f"{file.path}limits.", LimitColumns._fields)
        kind = next((kind for kind in LIMIT_KINDS if kind.value == entry.get("kind")), None)
        if kind is None and ("kind" in entry or "type" not in entry):
            raise limit.error("kind", f"must be one of {', '.join(sorted(kind.value for kind in LIMIT_KINDS))}")
        limits.append(LimitColumns(limit.texts("value", needed=True), limit.texts("unit"), limit.texts("type"), kind))
    return tuple(limits)


def _wide(file: _Section) -> WideColumns | None:
    wide = file.section("wide", WideColumns._fields)
    return WideColumns(wide.pattern("value", "key"), wide.pattern("qualifier", "key")) if wide.content else None


def _legend(file: _Section) -> Legend | None:
    legend = file.section("legend", Legend._fields)
    return Legend(legend.pattern("line", "key", "name", "unit")) if legend.content else None


def _companion(file: _Section) -> Companion | None:
    table = file.section("companion", Companion._fields)
    if not table.content:
        return None
    return Companion(table.text("name"), table.texts("key", needed=True), table.texts("signature", needed=True))
