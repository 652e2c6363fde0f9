"""The text of a recipe, with the evidence for each guess and each open question as comments beside it."""

import textwrap
from collections.abc import Iterable, Mapping
from typing import Any

import tomlkit
from tomlkit.items import Key as TomlKey
from tomlkit.items import KeyType, SingleKey, String, StringType, Table, Trivia

from .options import MEANINGS
from .recipe import SAMPLE_ANSWERS, Key
from .role_names import ROLES

_WIDTH = 110
_HINTS = ('by = ["Area"]', 'where = ["Area!=Background"]', 'depth = "0-2 ft"', 'replicates = "max"')
_TABLES = {
    "columns": (f'Roles: {", ".join(ROLES)}. A column that is not named is judged afresh, unless "*" has a role.', ""),
    "samples": (f"Samples by name, pattern or row: {', '.join(SAMPLE_ANSWERS)}.", '"TB-*" = "blank"'),
    "flags": (f"What codes mean: {', '.join(MEANINGS)}. Those of one column go in [codes.NAME].", 'K = "nondetect"'),
    "synonyms": ("The name to use for an analyte, and its other names.", 'Lead = ["Pb", "Plomb"]'),
    "units": ('A unit for results that have none; "*" stands for every analyte.', 'Lead = "mg/kg"'),
    "limits": ("For nondetects with no limit: omit, lowest_detect or a limit.", 'Lead = "0.5 mg/kg"'),
}


class RecipeWriter:
    """`remarks` go at the end of an answer's line, and `questions` above it. `drafts` are lines to take up or not."""

    def __init__(
        self, remarks: Mapping[Key, str], questions: Mapping[Key, list[str]], drafts: Mapping[str, str] | None = None
    ) -> None:
        self._remarks, self._questions, self._drafts = remarks, questions, drafts or {}

    def text(self, content: Mapping[str, Any], preface: Iterable[str]) -> str:
        document = tomlkit.document()
        for paragraph in preface:
            _add_comment(document, paragraph)
        self._fill(document, {key: value for key, value in content.items() if not _is_section(value)}, ())
        for hint in _HINTS:
            if hint.split()[0] not in content:
                document.add(tomlkit.comment(hint))
        sections = {key: value for key, value in content.items() if _is_section(value)}
        self._fill(document, {name: {} for name in _TABLES if name not in content} | sections, (), list(_TABLES))
        return tomlkit.dumps(document)

    def _fill(
        self, table: tomlkit.TOMLDocument | Table, content: Mapping[str, Any], path: Key, first: list[str] | None = None
    ) -> None:
        order = {name: at for at, name in enumerate(first or ())}
        for name in sorted(content, key=lambda name: (_is_section(content[name]), order.get(name, len(order)))):
            key, value = (*path, name), content[name]
            for question in self._questions.get(key, ()):
                _add_comment(table, question)
            item = self._section(value, key) if isinstance(value, Mapping) else _item(value)
            if remark := self._remarks.get(key):
                item.comment(_plain_line(remark))
            table.add(_key(name), item)

    def _section(self, content: Mapping[str, Any], path: Key) -> Table:
        table = tomlkit.table(
            is_super_table=bool(content) and all(isinstance(item, Mapping) for item in content.values())
        )
        about, example = _TABLES.get(path[0], ("", "")) if len(path) == 1 else ("", "")
        _add_comment(table, about)
        self._fill(table, content, path)
        for name, role in self._drafts.items() if path == ("columns",) else ():
            table.add(tomlkit.comment(f"{_key(name).as_string()} = {_item(role).as_string()}"))
        if example and not content:
            table.add(tomlkit.comment(example))
        return table


def _is_section(value: object) -> bool:
    return isinstance(value, Mapping) or (isinstance(value, list) and any(isinstance(item, Mapping) for item in value))


def _escaped(text: str) -> str:
    """tomlkit leaves invisible characters as they are, and writes the escape character as only TOML 1.1 has it."""
    return "".join(
        letter
        if letter.isprintable() and letter not in '"\\'
        else f"\\U{ord(letter):08X}"
        if not letter.isprintable()
        else f"\\{letter}"
        for letter in text
    )


def _key(name: str) -> TomlKey:
    return (
        SingleKey(name)
        if name.isascii() and name.isidentifier()
        else SingleKey(name, KeyType.Basic, original=f'"{_escaped(name)}"')
    )


def _item(value: Any) -> Any:
    if isinstance(value, str):
        return String(StringType.SLB, value, _escaped(value), Trivia())
    if isinstance(value, Mapping):
        return {_key(name): _item(item) for name, item in value.items()}
    return tomlkit.item(list(map(_item, value)) if isinstance(value, list) else value)


def _add_comment(table: tomlkit.TOMLDocument | Table, text: str) -> None:
    for line in textwrap.wrap(_plain_line(text), _WIDTH, break_on_hyphens=False):
        table.add(tomlkit.comment(line))


def _plain_line(text: str) -> str:
    return "".join(character if character.isprintable() else " " for character in text)
