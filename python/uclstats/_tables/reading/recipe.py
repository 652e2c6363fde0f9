"""A recipe: reading options kept in a TOML file, with what flags cannot say well."""

import copy
import dataclasses
import datetime
import difflib
import hashlib
import json
import math
import os
import re
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from ..._input.cells import CellKind, parse_cell
from .conditions import parse_condition
from .errors import InputError, quote
from .formats import name_key
from .grid.source import InputFile, fetch, source_name
from .options import DEFAULTS, MEANINGS, ReadOptions, parse_meaning
from .plan.plan import ROLES
from .profile.numbers import split_cell_unit
from .table import label_key

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

VERSION = 1
MAX_RECIPE_BYTES = 1 << 23
MAX_KEY_PARTS = 32
ANY_ANALYTE = "*"

_STRING_OR_COMMENT = re.compile(r""""[^"\\\n]*(?:\\.[^"\\\n]*)*"?|'[^'\n]*'?|#.*""")
_DEEP_KEY = re.compile(rf"(?:\.[^.,=\n]*){{{MAX_KEY_PARTS}}}")

_OPTIONS = tuple(option.name for option in dataclasses.fields(ReadOptions) if option.name != "recipe")
_ADDED_UP = ("where", "drop", "flag")  # of other options, the one given replaces the recipe's
_TABLES = ("columns", "flags", "synonyms", "units", "limits")
_FOR_OTHERS = ("totals", "analysis")


class StatedLimit(NamedTuple):
    value: float
    unit: str


@dataclass(frozen=True)
class Recipe:
    """A checked recipe. `synonyms`, `units` and `limits` are keyed by the `label_key` of an analyte's name.

    `content` is all of it as it was given, and `extras` its tables `totals` and `analysis`, which are not checked here.
    """

    options: ReadOptions = field(default_factory=ReadOptions)
    columns: Mapping[str, str] = field(default_factory=dict)
    flags: Mapping[str, str] = field(default_factory=dict)
    synonyms: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    limits: Mapping[str, StatedLimit] = field(default_factory=dict)
    extras: Mapping[str, Any] = field(default_factory=dict)
    content: Mapping[str, Any] | None = None
    file: InputFile | None = None

    def under(self, given: ReadOptions) -> ReadOptions:
        """The options in force: those given, then the recipe's, then the defaults."""
        merged = {}
        for name in _OPTIONS:
            own, stated = getattr(self.options, name), getattr(given, name)
            chosen = own + stated if name in _ADDED_UP else own if stated in (None, ()) else stated
            merged[name] = DEFAULTS.get(name) if chosen is None else chosen
        restated = {parse_meaning(text)[0].casefold() for text in given.flag}
        own_flags = (text for text in self.options.flag if parse_meaning(text)[0].casefold() not in restated)
        merged["flag"] = (*own_flags, *given.flag)
        replaced = {_subject(text) for text in given.where if parse_condition(text).operator != "!="}
        merged["where"] = tuple(text for text in self.options.where if _subject(text) not in replaced) + given.where
        if given.detect_column or given.nondetect_column:
            merged |= {"detect_column": given.detect_column, "nondetect_column": given.nondetect_column}
        if given.layout == "wide" or given.value_column:
            merged |= {"layout": given.layout, "value_column": given.value_column}
        return ReadOptions(**merged)  # type: ignore[arg-type]

    @contextmanager
    def named_in_errors(self, options: ReadOptions) -> Iterator[None]:
        """An error about an option speaks of its flag. If the option came from here, this adds its key."""
        try:
            yield
        except InputError as error:
            if error.option not in _OPTIONS or not self._sets(error.option, options):
                raise
            recipe = f"recipe {self.file.name}" if self.file else "recipe"
            raise InputError(f"{recipe}, key {quote(error.option)}: {error.cause}", error.advice) from None

    def _sets(self, key: str, options: ReadOptions) -> bool:
        own, used = getattr(self.options, key), getattr(options, key)
        return own not in (None, ()) and (own == used or key in _ADDED_UP)


def _subject(text: str) -> tuple[str, str]:
    """What two conditions share if one replaces the other: their column, and the side that they bound."""
    condition = parse_condition(text)
    return name_key(condition.column) or condition.column, condition.operator[0]


def load_recipe(source: "str | os.PathLike[str] | Mapping[str, Any] | None") -> Recipe:
    """Read and check a recipe. Raises InputError, in one line that names the key."""
    if source is None:
        return Recipe()
    try:
        if isinstance(source, Mapping):
            return _checked({"version": VERSION, **source}, None)
        data = fetch(source, MAX_RECIPE_BYTES)
        path = None if source == "-" else Path(source)
        return _checked(_parse(data), InputFile(source_name(source), hashlib.sha256(data).hexdigest(), path))
    except RecursionError:
        cause = "its tables are nested too deeply"
    except InputError as error:
        cause = str(error)
    raise InputError(f"recipe{'' if isinstance(source, Mapping) else ' ' + source_name(source)}: {cause}")


def recipe_from_text(text: str) -> Recipe:
    return _checked(_parse(text.encode()), None)


def _parse(data: bytes) -> dict[str, Any]:
    try:
        text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeError:
        raise InputError("it is not UTF-8 text") from None
    if _DEEP_KEY.search(_STRING_OR_COMMENT.sub("", text)):  # the parser's memory grows with the square of a key's parts
        raise InputError(f"a key has more than the limit of {MAX_KEY_PARTS} parts")
    try:
        return tomllib.loads(text)
    except ValueError as error:
        place = re.search(r"\(at line (\d+), column \d+\)$", str(error))  # else it is at the end
        line = text.split("\n")[int(place[1]) - 1] if place else text.rstrip().rpartition("\n")[2]
        raise InputError(f"it is not valid TOML: {str(error)[:200]}: {quote(line)}") from None


def _checked(content: Mapping[str, Any], file: InputFile | None) -> Recipe:
    version = content.get("version")  # first, as a newer version may well have keys that are unknown here
    if type(version) is not int or version != VERSION:
        found = "is missing" if version is None else f"is {version!r:.40}"
        raise InputError(f"'version' {found}; this release reads recipes that begin with version = {VERSION}")
    known = ("version", *_OPTIONS, *_TABLES, *_FOR_OTHERS)
    for key in content:
        if key not in known:
            raise InputError(f"{quote(key)} is not a key of a recipe{_nearest(key, known)}")
    try:
        options = ReadOptions(**{key: value for key, value in content.items() if key in _OPTIONS})
    except (TypeError, ValueError) as error:
        raise InputError(str(error)[:400]) from None
    tables = {name: _table(name, content.get(name, {})) for name in _TABLES}
    synonyms = _synonyms(tables["synonyms"])

    def key_of(name: str) -> str:
        return label_key(synonyms.get(_analyte_key(name), " ".join(name.split())))

    return Recipe(
        options,
        {name: _role(name, role) for name, role in tables["columns"].items()},
        dict(_meaning(code, meaning) for code, meaning in tables["flags"].items()),
        synonyms,
        {key_of(name): _text("units", name, unit) for name, unit in tables["units"].items()},
        {key_of(name): _limit(name, limit) for name, limit in tables["limits"].items()},
        {name: copy.deepcopy(content[name]) for name in _FOR_OTHERS if name in content},
        {key: _plain(key, value) for key, value in content.items()},
        file,
    )


def _nearest(word: object, known: Iterable[str]) -> str:
    close = difflib.get_close_matches(str(word)[:100], list(known), 1)
    return f" (is it {quote(close[0])}?)" if close else ""


def _key(table: str, name: str) -> str:
    return quote(f"{table}.{name}")


def _analyte_key(name: str) -> str:
    return label_key(" ".join(name.split()))


def _table(name: str, value: object) -> Mapping[str, Any]:
    if not isinstance(value, Mapping) or not all(isinstance(key, str) and key.strip() for key in value):
        raise InputError(f"{quote(name)} must be a table whose keys are names, begun by the line [{name}]")
    return value


def _text(table: str, name: str, value: object) -> str:
    if isinstance(value, str) and value.strip() and not (name in _OPTIONS and table != "columns"):
        return " ".join(value.split())
    raise InputError(f"{_key(table, name)} must be text, not {quote(value)}{_misplaced(name)}")


def _misplaced(name: str) -> str:
    return "; options go above the first [table]" if name in _OPTIONS else ""


def _role(name: str, role: object) -> str:
    if _text("columns", name, role) not in ROLES:
        hint = _misplaced(name) or _nearest(role, ROLES) or f"; the roles are {', '.join(ROLES)}"
        raise InputError(f"{_key('columns', name)} is {quote(role)}, which is not a role{hint}")
    return str(role)


def _meaning(code: str, meaning: object) -> tuple[str, str]:
    text = _text("flags", code, meaning)
    try:
        return parse_meaning(f"{code}={text.replace('=', ' ')}")
    except ValueError:
        raise InputError(f"{_key('flags', code)} is {quote(text)}; the meanings are {', '.join(MEANINGS)}") from None


def _synonyms(table: Mapping[str, Any]) -> dict[str, str]:
    names = {_analyte_key(name): " ".join(name.split()) for name in table}
    for name, others in table.items():
        if not isinstance(others, list | tuple):
            raise InputError(f"{_key('synonyms', name)} must be a list of its other names{_misplaced(name)}")
        for other in others:
            own = names[_analyte_key(name)]
            if names.setdefault(_analyte_key(_text("synonyms", name, other)), own) != own:
                raise InputError(f"{_key('synonyms', name)} has {quote(other)}, which is another analyte's name too")
    return names


def _limit(name: str, limit: object) -> StatedLimit:
    if isinstance(limit, str | int | float) and not isinstance(limit, bool) and name not in _OPTIONS:
        text, unit = split_cell_unit(str(limit) if isinstance(limit, str) or abs(limit) < 1e300 else "")
        if "," not in text and (cell := parse_cell(text)).kind <= CellKind.NONDETECT and cell.value > 0:
            return StatedLimit(cell.value, unit)
    raise InputError(f'{_key("limits", name)} must be a limit above 0, such as 0.5 or "0.5 ug/L"{_misplaced(name)}')


def _plain(key: str, value: Any) -> Any:
    """A copy that JSON can hold."""
    if isinstance(value, Mapping):
        return {str(name): _plain(f"{key}.{name}", item) for name, item in value.items()}
    if isinstance(value, list | tuple | set | frozenset):
        return [_plain(key, item) for item in value]
    if isinstance(value, datetime.date | datetime.time | os.PathLike):
        return str(value)
    if isinstance(value, float) and not math.isfinite(value):
        return str(value)
    try:
        return json.loads(json.dumps(value))
    except (TypeError, ValueError):
        raise InputError(f"{quote(key)} holds a {type(value).__name__}, which a recipe cannot") from None
