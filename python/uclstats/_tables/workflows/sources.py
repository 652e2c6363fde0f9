"""A call's files and recipe as a site and its background."""

import dataclasses
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import pandas as pd

from ..._base.frozen import FrozenDict
from ..._base.hints import FilePath, Frame
from ..._base.wording import counted
from ..reading.conditions import Condition, parse_condition
from ..reading.errors import InputError, listing, quote
from ..reading.options import ReadOptions
from ..reading.read import TableSamples, plan_sources
from ..reading.recipe import Recipe, load_recipe
from ..reading.records.records import REASON_WORDS, Reason
from ..results.epc import EPC_CHOICES
from ..totals.definitions import parse_totals
from .side import Side, read_side

Source: TypeAlias = FilePath | Frame | Sequence[FilePath | Frame]

_OPPOSITES = {"=": "!=", "!=": "=", "<": ">=", "<=": ">", ">": "<=", ">=": "<"}
_ANALYSIS_KEYS = ("background", "screening_levels", "epc")
_ABOUT_ONE_FILE = ("sheet", "encoding", "separator", "decimal", "header_row")


def reading_options(function: str, given: dict[str, Any]) -> tuple[ReadOptions, Recipe]:
    if unknown := sorted(given.keys() - {field.name for field in dataclasses.fields(ReadOptions)}):
        raise TypeError(f"{function}() got an unexpected keyword argument {unknown[0]!r}")
    options = ReadOptions(**given)
    if options.recipe == "-":
        raise ValueError("recipe must be a file, not standard input")
    recipe = load_recipe(options.recipe)
    parse_totals(recipe.extras.get("totals", []))  # so that a bad one is refused before a large file is read
    return options, recipe


def analysis_defaults(recipe: Recipe) -> dict[str, Any]:
    """The recipe's [analysis] table. A file that it names is looked for beside the recipe."""
    table, folder = (
        recipe.extras.get("analysis", {}),
        recipe.file.path.parent if recipe.file and recipe.file.path else Path(),
    )

    def refuse(key: str, why: str) -> InputError:
        return InputError(f"recipe{' ' + recipe.file.name if recipe.file else ''}: {quote(key)} {why}")

    if not isinstance(table, Mapping):
        raise refuse("analysis", "must be a table, begun by the line [analysis]")
    found: dict[str, Any] = {}
    for key, value in table.items():
        texts = value if key == "background" and isinstance(value, list | tuple) and value else [value]
        if key not in _ANALYSIS_KEYS:
            raise refuse(f"analysis.{key}", f"is not a key of [analysis], which has {', '.join(_ANALYSIS_KEYS)}")
        if not all(isinstance(text, str) and text.strip() and "\0" not in text for text in texts):
            raise refuse(f"analysis.{key}", f"must be text, not {quote(value)}")
        if key == "epc" and value not in EPC_CHOICES:
            raise refuse("analysis.epc", f"is {quote(value)}, not {' or '.join(EPC_CHOICES)}")
        if key == "background":
            found[key] = [text if _condition(text, folder) else folder / text for text in texts]
        else:
            found[key] = value if key == "epc" else folder / value
    return found


class Background(NamedTuple):
    """The background's samples, how a result records where they came from, and what it says of them."""

    side: Side
    recorded: Mapping[str, Any]
    notes: tuple[str, ...]


def read_site(source: Source, background: Any, options: ReadOptions, recipe: Recipe) -> tuple[Side, Background | None]:
    given = list(background) if isinstance(background, list | tuple) else [] if background is None else [background]
    conditions = [condition for item in given if (condition := _condition(item, Path()))]
    if conditions and len(conditions) < len(given):
        raise ValueError("background must be files or conditions, not both")
    if conditions:
        return _split(source, conditions, options, recipe.under(options).where)
    site = read_side(plan_sources(source, options, with_totals=True))
    return site, _read_apart(given, site, recipe.under(options), recipe) if given else None


def _condition(item: object, folder: Path) -> Condition | None:
    """Text that is no file's name, but reads as a condition."""
    try:
        return parse_condition(item) if isinstance(item, str) and not os.path.lexists(folder / item) else None
    except ValueError:
        return None


def _split(
    source: Source, conditions: list[Condition], options: ReadOptions, own: tuple[str, ...]
) -> tuple[Side, Background]:
    """One table as site and background. `own` are the conditions in force besides."""
    column = conditions[0].column.casefold()
    if len(conditions) > 1 and any((item.column.casefold(), item.operator) != (column, "=") for item in conditions):
        raise ValueError("several background conditions must each be COLUMN=VALUE on one column")
    texts = tuple(map(str, conditions))
    reading = plan_sources(source, dataclasses.replace(options, where=own + texts), with_totals=True)
    shared = tuple(text for text in own if parse_condition(text).column.casefold() != column)
    if conditions[0].operator == "!=" and own != shared:
        raise ValueError("background with != leaves one value for the site, so where cannot name its column too")
    try:
        background = read_side(reading, shared + texts, is_background=True)
    except InputError as error:
        raise InputError(f"background: {error.cause}", error.advice) from None
    site = read_side(
        reading, own + tuple(str(item._replace(operator=_OPPOSITES[item.operator])) for item in conditions)
    )
    table = _with_background_named(site.table, background.table)
    site = site._replace(table=dataclasses.replace(table, options={**table.options, "where": own}))
    used = counted(background.table.used, "record")
    note = f"Background is the rows with {' or '.join(map(quote, texts))}: {used} used."
    return site, Background(background, FrozenDict(where=texts), (note,))


def _with_background_named(site: TableSamples, background: TableSamples) -> TableSamples:
    """The site's account, in which the records that the background selected are no longer just "not selected"."""
    unselected, records = REASON_WORDS[Reason.NOT_WHERE], site.excluded_records
    place = [name for name in ("row", "column", "analyte", "file") if name in records]
    elsewhere = background.excluded_records[background.excluded_records.reason == unselected]
    is_elsewhere = pd.MultiIndex.from_frame(records[place]).isin(pd.MultiIndex.from_frame(elsewhere[place]))
    records = records.assign(reason=records.reason.mask((records.reason == unselected) & ~is_elsewhere, "background"))
    counts = records.reason.value_counts()
    excluded = {reason: int(counts[reason]) for reason in ("background", *site.excluded) if reason in counts}
    return dataclasses.replace(site, excluded=excluded, excluded_records=records)


def _read_apart(sources: list[Any], site: Side, options: ReadOptions, recipe: Recipe) -> Background:
    """A table of its own is read as the site's was, but for the options that cannot apply to it."""
    suffixes = {Path(file.name).suffix for file in site.table.files if file != recipe.file}
    is_alike = all(isinstance(item, str | os.PathLike) and Path(item).suffix in suffixes for item in sources)
    tables = {key: value for key, value in (recipe.content or {}).items() if not hasattr(options, key)}
    common = dataclasses.replace(options, recipe=tables or None, analytes=(), by=(), where=(), drop=())
    unset: dict[str, Any] = dict.fromkeys(() if is_alike else _ABOUT_ONE_FILE)
    common = dataclasses.replace(common, **unset)
    try:
        reading = plan_sources(sources, common, with_totals=True)
        names = {name.casefold() for item in reading.tables for name in item.plan.table.names}
        columns = {text: parse_condition(text).column for text in options.where}
        kept: dict[str, Any] = {
            key: tuple(text for text in getattr(options, key) if columns.get(text, text).casefold() in names)
            for key in ("by", "where", "drop")
        }
        if any(kept.values()):
            reading = plan_sources(sources, dataclasses.replace(common, **kept), with_totals=True)
        side = read_side(reading)
    except InputError as error:
        raise InputError(f"background {error.cause}", error.advice) from None
    table = side.table
    if {file.sha256 for file in table.files} & {file.sha256 for file in site.table.files}:
        raise InputError(f"background {table.name} is the site's own table; give a condition such as Area=Reference")
    notes = [f"Background is {table.name}: {table.used:,} of {counted(table.records, 'record')} used."]
    if unused := [text for text in options.where if text not in kept["where"]]:
        notes.append(f"Background lacks the column of --where {listing(unused)}, so that did not apply to it.")
    notes += [f"Background: {note}" for note in side.notes]
    return Background(side, FrozenDict(name=table.name, sha256=table.sha256), tuple(notes))
