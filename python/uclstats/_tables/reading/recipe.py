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
from typing import Any, NamedTuple

from ..._input.cells import CellKind, parse_cell
from .conditions import parse_condition
from .errors import InputError, quote
from .formats import name_key
from .loading import File, InputFile, fetch, path_of, source_name
from .options import MEANINGS, ReadOptions, parse_meaning
from .profile.codes import stated_key
from .profile.numbers import split_cell_unit
from .profile.units import is_unit_like
from .role_names import EVERY, ROLES, split_role
from .table import label_key

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

VERSION = 2
MAX_RECIPE_BYTES = 1 << 23
MAX_KEY_PARTS = 32
OMIT, LOWEST_DETECT = "omit", "lowest_detect"
SAMPLE_ANSWERS = ("keep", "leave_out", "summary", "field_duplicate", "lab_duplicate", "blank", "spike", "control")

Key = tuple[str, ...]  # the path to an answer in a recipe

_STRING_OR_COMMENT = re.compile(r""""[^"\\\n]*(?:\\.[^"\\\n]*)*"?|'[^'\n]*'?|#.*""")
_DEEP_KEY = re.compile(rf"(?:\.[^.,=\n]*){{{MAX_KEY_PARTS}}}")

_OPTIONS = tuple(option.name for option in dataclasses.fields(ReadOptions) if option.name != "recipe")
# Of other options, the one given replaces the recipe's.
_ADDED_UP = ("where", "drop", "flag", "role", "keep", "leave_out", "unit")
_SWITCHES = {
    "header_from": int,
    "fill_down": bool,
    "fill_analytes": bool,
}  # answers that have no flag
_TABLES = ("columns", "flags", "codes", "samples", "parents", "synonyms", "units", "limits")
_FOR_ALL_TABLES = (
    "by",
    "analytes",
    "where",
    "replicates",
    "copies",
    "reruns",
    "depth",
    "date_order",
    "strict",
    "parents",
)
FOR_LATER_STAGES = ("totals", "analysis", "overrides", "exposure_units", "report")


class StatedLimit(NamedTuple):
    value: float
    unit: str


@dataclass(frozen=True)
class Recipe:
    """A checked recipe. Analytes and samples are keyed by the `label_key` of their names, and codes by `stated_key`.

    `content` is all of it as it was given, and `extras` the tables for later stages, which are not checked here.
    """

    options: ReadOptions = field(default_factory=ReadOptions)
    columns: Mapping[str, str] = field(default_factory=dict)
    flags: Mapping[str, str] = field(default_factory=dict)
    codes: Mapping[str, Mapping[str, str]] = field(default_factory=dict)  # the flags of one column or analyte
    samples: Mapping[str, str] = field(default_factory=dict)
    parents: Mapping[str, str] = field(default_factory=dict)
    synonyms: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    limits: Mapping[str, StatedLimit | str] = field(default_factory=dict)
    extras: Mapping[str, Any] = field(default_factory=dict)
    content: Mapping[str, Any] | None = None
    file: InputFile | None = None

    @property
    def is_version_1(self) -> bool:
        """Such a recipe relies on the defaults of its day, and gets them wherever they were not wrong."""
        return (self.content or {}).get("version") == 1

    def answer(self, key: Key) -> Any:
        """None if the recipe leaves this open."""
        match key:
            case ("codes", scope, code):
                return self.codes.get(label_key(scope), {}).get(stated_key(code)) or self.flags.get(stated_key(code))
            case ("units" | "limits" | "parents" as table, name):
                return getattr(self, table).get(label_key(name)) or getattr(self, table).get(EVERY)
            case (name,):
                return (self.content or {}).get(name) if name in _SWITCHES else getattr(self.options, name)
        raise KeyError(key)

    def under(self, given: ReadOptions) -> ReadOptions:
        """The options in force: those given, then the recipe's."""
        merged: dict[str, Any] = {}
        for name in _OPTIONS:
            own, stated = getattr(self.options, name), getattr(given, name)
            merged[name] = own + stated if name in _ADDED_UP else own if stated in (None, ()) else stated
        for name, opposite in (("keep", given.leave_out), ("leave_out", given.keep)):
            merged[name] = tuple(sample for sample in merged[name] if sample not in opposite)
        restated = {parse_meaning(text)[0].casefold() for text in given.flag}
        own_flags = (text for text in self.options.flag if parse_meaning(text)[0].casefold() not in restated)
        merged["flag"] = (*own_flags, *given.flag)
        replaced = {_subject(text) for text in given.where if parse_condition(text).operator != "!="}
        merged["where"] = tuple(text for text in self.options.where if _subject(text) not in replaced) + given.where
        if given.detect_column or given.nondetect_column:
            merged |= {"detect_column": given.detect_column, "nondetect_column": given.nondetect_column}
        if given.layout == "wide" or given.value_column:
            merged |= {"layout": given.layout, "value_column": given.value_column}
        return ReadOptions(**merged)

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


def load_recipe(source: "File | Mapping[str, Any] | None") -> Recipe:
    """Read and check a recipe. Raises InputError, in one line that names the key."""
    if source is None:
        return Recipe()
    try:
        if isinstance(source, Mapping):
            return checked({"version": VERSION, **source}, None)
        data = fetch(source, MAX_RECIPE_BYTES)
        return checked(_parse(data), InputFile(source_name(source), hashlib.sha256(data).hexdigest(), path_of(source)))
    except RecursionError:
        cause = "its tables are nested too deeply"
    except InputError as error:
        cause = str(error)
    raise InputError(f"recipe{'' if isinstance(source, Mapping) else ' ' + source_name(source)}: {cause}")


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


def checked(content: Mapping[str, Any], file: InputFile | None) -> Recipe:
    _check_keys(content)
    try:
        options = ReadOptions(**{key: value for key, value in content.items() if key in _OPTIONS})
    except (TypeError, ValueError) as error:
        raise InputError(str(error)[:400]) from None
    _check_scopes(content)
    tables = {name: _table(name, content.get(name, {})) for name in _TABLES}
    synonyms = _synonyms(tables["synonyms"])

    def key_of(name: str) -> str:
        return label_key(synonyms.get(_analyte_key(name), " ".join(name.split())))

    codes: dict[str, dict[str, str]] = {}
    for scope, table in tables["codes"].items():
        codes.setdefault(_analyte_key(scope), {}).update(_meanings(f"codes.{scope}", table))
    return Recipe(
        options,
        {name: _role(name, role) for name, role in tables["columns"].items()},
        _meanings("flags", tables["flags"]),
        codes,
        {_analyte_key(name): _sample(name, answer) for name, answer in tables["samples"].items()},
        {_analyte_key(name): _text("parents", name, parent) for name, parent in tables["parents"].items()},
        synonyms,
        {key_of(name): _text("units", name, unit) for name, unit in tables["units"].items()},
        {key_of(name): _limit(name, limit) for name, limit in tables["limits"].items()},
        {name: copy.deepcopy(content[name]) for name in FOR_LATER_STAGES if name in content},
        {key: _plain(key, value) for key, value in content.items()},
        file,
    )


def _check_keys(content: Mapping[str, Any]) -> None:
    version = content.get("version")  # first, as a newer version may well have keys that are unknown here
    if type(version) is not int or not 1 <= version <= VERSION:
        found = "is missing" if version is None else f"is {version!r:.40}"
        raise InputError(f"'version' {found}; this release reads recipes that begin with version = 1 or {VERSION}")
    known = ("version", "sha256", "tables", *_OPTIONS, *_SWITCHES, *_TABLES, *FOR_LATER_STAGES)
    for key, value in content.items():
        if key not in known:
            raise InputError(f"{quote(key)} is not a key of a recipe{_nearest(key, known)}")
        if key in _SWITCHES and type(value) is not _SWITCHES[key]:
            raise InputError(f"{key} must be {_SWITCHES[key].__name__}, not {type(value).__name__}")
    if not isinstance(sums := content.get("sha256", []), list | tuple) or not all(type(item) is str for item in sums):
        raise InputError("sha256 must be a list of checksums")


def _check_scopes(content: Mapping[str, Any]) -> None:
    """A section for one file or sheet is a small recipe of its own."""
    for name, scope in _table("tables", content.get("tables", {})).items():
        for key in _table(f"tables.{name}", scope):
            if key in ("version", "sha256", "tables", *_FOR_ALL_TABLES, *FOR_LATER_STAGES):
                raise InputError(f"{_key(f'tables.{name}', key)} holds for all tables, and goes at the top")
        try:
            checked({"version": VERSION, **scope}, None)
        except InputError as error:
            raise InputError(f"in {_key('tables', name)}, {error.cause}") from None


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
    is_misplaced = name in _OPTIONS and table == "units" and not is_unit_like(str(value))
    if isinstance(value, str) and value.strip() and not is_misplaced:
        return " ".join(value.split())
    raise InputError(f"{_key(table, name)} must be text, not {quote(value)}{_misplaced(name)}")


def _misplaced(name: str) -> str:
    return "; options go above the first [table]" if name in _OPTIONS else ""


def _role(name: str, role: object) -> str:
    if split_role(_text("columns", name, role))[0] not in ROLES:
        hint = _misplaced(name) or _nearest(role, ROLES) or f"; the roles are {', '.join(ROLES)}"
        raise InputError(f"{_key('columns', name)} is {quote(role)}, which is not a role{hint}")
    return str(role)


def _sample(name: str, answer: object) -> str:
    if (text := _text("samples", name, answer)) not in SAMPLE_ANSWERS:
        raise InputError(f"{_key('samples', name)} is {quote(text)}, not one of {', '.join(SAMPLE_ANSWERS)}")
    return text


def _meanings(name: str, table: object) -> dict[str, str]:
    meanings = {}
    for code, meaning in _table(name, table).items():
        text = _text(name, code, meaning)
        try:
            meanings[stated_key(code)] = parse_meaning(f"code={text.replace('=', ' ').replace(' ', '_')}")[1]
        except ValueError:
            raise InputError(
                f"{_key(name, code)} is {quote(text)}; the meanings are {', '.join(MEANINGS)}{_misplaced(code)}"
            ) from None
    return meanings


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


def _limit(name: str, limit: object) -> StatedLimit | str:
    if isinstance(limit, str) and (rule := re.sub("[ -]", "_", limit.strip().lower())) in (OMIT, LOWEST_DETECT):
        return rule
    if isinstance(limit, str | int | float) and not isinstance(limit, bool) and name not in ("sheet", "header_row"):
        text, unit = split_cell_unit(str(limit) if isinstance(limit, str) or abs(limit) < 1e300 else "")
        if "," not in text and (cell := parse_cell(text)).kind <= CellKind.NONDETECT and cell.value > 0:
            return StatedLimit(cell.value, unit)
    choices = f'{OMIT}, {LOWEST_DETECT}, or a limit above 0 such as 0.5 or "0.5 ug/L"'
    raise InputError(f"{_key('limits', name)} must be {choices}{_misplaced(name)}")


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
