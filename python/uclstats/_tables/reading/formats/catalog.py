"""All known formats, read once from their files, and the choice among them."""

import sys
from collections.abc import Iterable, Mapping
from functools import cache
from importlib import resources
from typing import Any

from .format import Format
from .keys import name_key
from .schema import FormatError, build_format

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

_GENERAL = "laboratory"
_SIGNS_NEEDED = 2  # one name may be chance


def load_formats(texts: Mapping[str, str]) -> dict[str, Format]:
    """The formats in these files, given by their names without ".toml"."""
    formats: dict[str, Format] = {}

    def load(key: str, descendants: tuple[str, ...]) -> Format:
        if key not in formats:
            content = _parse(key, texts[key])
            parent = content.get("extends", None if key == _GENERAL else _GENERAL)
            if parent is not None and (parent not in list(texts) or parent in (key, *descendants)):
                raise FormatError(f"{key}.toml: extends must name another format, and one that does not extend it")
            formats[key] = build_format(key, content, load(parent, (key, *descendants)) if parent else None)
        return formats[key]

    return {key: load(key, ()) for key in sorted(texts)}


def _parse(key: str, text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise FormatError(f"{key}.toml: {error}") from None


def packaged_texts() -> dict[str, str]:
    """The files that come with the package."""
    files = (resources.files(__package__) / "data").iterdir()
    return {file.name.removesuffix(".toml"): file.read_text("utf-8") for file in files if file.name.endswith(".toml")}


@cache
def all_formats() -> Mapping[str, Format]:
    """Every format, by the name of its file."""
    return load_formats(packaged_texts())


def general_format() -> Format:
    """The names and codes that laboratories share, for a table of no known format."""
    return all_formats()[_GENERAL]


@cache
def _keys(names: tuple[str, ...]) -> frozenset[str]:
    return frozenset(map(name_key, names))


def recognize(names: Iterable[str]) -> Format | None:
    """The format that has the most of these columns in its signature, if it has at least two."""
    keys = set(map(name_key, names))
    best, most = None, (_SIGNS_NEEDED - 1, True)
    for candidate in all_formats().values():
        if not candidate.requires or keys & _keys(candidate.requires):
            evidence = len(keys & _keys(candidate.signature)), bool(candidate.requires)
            if evidence > most:
                best, most = candidate, evidence
    return best
