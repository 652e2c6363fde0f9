"""A call's files and recipe as a site and its background."""

import dataclasses
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from ..._base.frozen import FrozenDict
from ..._base.hints import FilePath, Frame
from ..._base.wording import counted
from ..reading.answers import Content, Place, complete_recipe, in_force, is_by_number
from ..reading.conditions import Condition, parse_condition
from ..reading.decisions import Decision
from ..reading.errors import InputError, listing, quote
from ..reading.grid.frames import is_frame
from ..reading.grid.opening import name_of
from ..reading.options import ReadOptions
from ..reading.read import Sample, TableSamples, plan_sources
from ..reading.recipe import Recipe, load_recipe
from ..reading.records.depths import depth_columns
from ..reading.sources import Plans, Sources
from .choices import choices_of, refusal
from .exposure_units import faults
from .overrides import rivals, unmet
from .side import Side, read_side

Source: TypeAlias = FilePath | Frame | Sequence[FilePath | Frame]

_OPPOSITES = {"=": "!=", "!=": "=", "<": ">=", "<=": ">", ">": "<=", ">=": "<"}
_ABOUT_ONE_FILE = ("sheet", "encoding", "separator", "decimal", "header_row", "pool_sheets")


def reading_options(function: str, given: dict[str, Any]) -> tuple[ReadOptions, Recipe]:
    if unknown := sorted(given.keys() - {field.name for field in dataclasses.fields(ReadOptions)}):
        raise TypeError(f"{function}() got an unexpected keyword argument {unknown[0]!r}")
    options = ReadOptions(**given)
    if options.recipe == "-":
        raise ValueError("recipe must be a file, not standard input")
    recipe = load_recipe(options.recipe)
    choices_of(recipe)  # so that a bad one is refused before a large file is read
    return options, recipe


def analysis_defaults(recipe: Recipe) -> dict[str, Any]:
    """The recipe's [analysis] table. A file that it names is looked for beside the recipe."""
    found = dict(choices_of(recipe).analysis)
    folder = recipe.file.path.parent if recipe.file and recipe.file.path else Path()
    if "background" in found:
        found["background"] = [text if _condition(text, folder) else folder / text for text in found["background"]]
    if "screening_levels" in found:
        found["screening_levels"] = folder / found["screening_levels"]
    return found


class Background(NamedTuple):
    """The background's samples, how a result records where they came from, and what it says of them."""

    side: Side
    recorded: Mapping[str, Any]
    notes: tuple[str, ...]


class Sides(NamedTuple):
    site: Side
    background: Background | None = None

    @property
    def each(self) -> list[Side]:
        return [self.site, *([self.background.side] if self.background else [])]

    @property
    def tables(self) -> list[TableSamples]:
        return [side.table for side in self.each]

    @property
    def log(self) -> list[Decision]:
        """A site and a background from one table share most of their decisions."""
        return [
            *self.site.table.log,
            *(item for table in self.tables[1:] for item in table.log if item not in self.site.table.log),
        ]

    @property
    def samples(self) -> list[Sample]:
        """The site's groups, and then the background's under names that say so."""
        others = self.background.side.samples if self.background else []
        named = (sample.group | {"analyte": f"background {sample.group['analyte']}"} for sample in others)
        return [
            *self.site.samples,
            *(dataclasses.replace(sample, group=group) for sample, group in zip(others, named, strict=True)),
        ]

    @property
    def places(self) -> list[Place]:
        return list(dict.fromkeys(place for table in self.tables for place in table.places))

    def recipe(self) -> Content:
        checksums = list(dict.fromkeys(item for table in self.tables for item in table.reading.sources.checksums))
        return complete_recipe(self.site.table.reading.answers, self.log, self.places, checksums)


def check_choices(recipe: Recipe, given: ReadOptions, sides: Sides) -> list[str]:
    """Refuses an exposure unit or an override that does not fit the table.

    Where a call narrows what the recipe selects, some overrides may well match nothing. It returns notes on those.
    """
    choices, site = choices_of(sides.site.table.reading.answers), sides.site
    idle = list(unmet(choices.overrides, [(side.samples, side.table.ledger) for side in sides.each]))
    is_narrowed = given.analytes or given.where or given.depth
    for fault in (
        *faults(choices.exposure_units, site.table.ledger),
        *rivals(choices.overrides, site.samples),
        *(() if is_narrowed else idle),
    ):
        raise refusal(recipe, fault)
    return [f"Not applied to this selection: {fault}." for fault in idle]


def idle_overrides(recipe: Recipe, side: Side) -> list[str]:
    """Notes for other commands than `analyze`. A site's recipe serves them too, so its overrides need not all fit."""
    leaving = [override for override in choices_of(recipe).overrides if override.leave_out]
    return [f"Not applied: {fault}." for fault in unmet(leaving, [(side.samples, side.table.ledger)])]


class Inputs:
    """The tables of a site and its background. They are loaded once, and can be read under any options."""

    def __init__(self, source: Source | Sources, background: Any, recipe: Recipe) -> None:
        given = list(background) if isinstance(background, list | tuple) else [] if background is None else [background]
        self._conditions = [condition for item in given if (condition := _condition(item, Path()))]
        if self._conditions and len(self._conditions) < len(given):
            raise ValueError("background must be files or conditions, not both")
        self.site, self._recipe = source if isinstance(source, Sources) else Sources(source), recipe
        try:
            self._apart = Sources(given) if given and not self._conditions else None
        except InputError as error:
            raise InputError(f"background {error.cause}", error.advice) from None

    def read(self, options: ReadOptions, analytes: frozenset[str] = frozenset()) -> Sides:
        """If only some `analytes` are of interest, others may be missing."""
        if self._conditions:
            return _split(self.site, self._conditions, options, self._recipe)
        reading = plan_sources(self.site, options, self._recipe, with_totals=True)
        site = read_side(reading.narrowed(analytes) if analytes and not self._recipe.extras.get("totals") else reading)
        if self._apart is None:
            return Sides(site)
        return Sides(site, _read_apart(self._apart, site, self._recipe.under(options), self._recipe))


def _condition(item: object, folder: Path) -> Condition | None:
    """Text that is no file's name, but reads as a condition."""
    if isinstance(item, Condition):
        return item
    try:
        return parse_condition(item) if isinstance(item, str) and not os.path.lexists(folder / item) else None
    except ValueError:
        return None


def _split(sources: Sources, conditions: list[Condition], options: ReadOptions, recipe: Recipe) -> Sides:
    """One table as site and background."""
    column, own = conditions[0].column.casefold(), recipe.under(options).where
    if len(conditions) > 1 and any((item.column.casefold(), item.operator) != (column, "=") for item in conditions):
        raise ValueError("several background conditions must each be COLUMN=VALUE on one column")
    texts = tuple(map(str, conditions))
    reading = plan_sources(sources, dataclasses.replace(options, where=own + texts), recipe, with_totals=True)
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
    ledger, recorded = site.table.ledger.with_background(background.table.ledger), {**site.table.options, "where": own}
    reading = reading._replace(answers=in_force(recipe, options, sources.checksums, []))
    site = site._replace(table=dataclasses.replace(site.table, ledger=ledger, options=recorded, reading=reading))
    used = counted(background.table.used, "record")
    note = f"Background is the rows with {' or '.join(map(quote, texts))}: {used} used."
    return Sides(site, Background(background, FrozenDict(where=texts), (note,)))


def _for_any_table(options: ReadOptions, sources: Sources, suffixes: set[str]) -> ReadOptions:
    """Without what is about the site's rows and columns, or about its files if these `sources` are of other kinds."""
    is_alike = all(not is_frame(item) and Path(name_of(item)).suffix in suffixes for item in sources.given)
    unset: dict[str, Any] = dict.fromkeys(
        ("rows", "analytes", "by", "where", "drop", *(() if is_alike else _ABOUT_ONE_FILE))
    )
    unset |= {key: [name for name in getattr(options, key) if not is_by_number(name)] for key in ("keep", "leave_out")}
    return dataclasses.replace(options, **unset)


def _applicable(options: ReadOptions, plans: Plans) -> dict[str, Any]:
    """The options about columns, as far as these tables have the columns."""
    names = {name.casefold() for item in plans.tables for name in item.plan.table.names}
    columns = {text: parse_condition(text).column for text in options.where}
    kept: dict[str, Any] = {
        key: tuple(text for text in getattr(options, key) if columns.get(text, text).casefold() in names)
        for key in ("by", "where", "drop")
    }
    if options.depth and not any(depth_columns(item.plan.across or item.plan.roles) for item in plans.tables):
        kept["depth"] = None
    return kept


def _read_apart(sources: Sources, site: Side, options: ReadOptions, recipe: Recipe) -> Background:
    """A table of its own is read as the site's was, but for the options that cannot apply to it."""
    tables = load_recipe(
        {key: value for key, value in (recipe.content or {}).items() if not hasattr(options, key)} or None
    )
    suffixes = {Path(file.name).suffix for file in site.table.files if file != recipe.file}
    common = _for_any_table(options, sources, suffixes)
    try:
        kept = _applicable(options, plan_sources(sources, common, tables, with_totals=True).plans)
        side = read_side(plan_sources(sources, dataclasses.replace(common, **kept), tables, with_totals=True))
    except InputError as error:
        raise InputError(f"background {error.cause}", error.advice) from None
    table = side.table
    if {file.sha256 for file in table.files} & {file.sha256 for file in site.table.files}:
        raise InputError(f"background {table.name} is the site's own table; give a condition such as Area=Reference")
    notes = [f"Background is {table.name}: {table.used:,} of {counted(table.records, 'record')} used."]
    if unused := [text for text in options.where if text not in kept["where"]]:
        notes.append(f"Background lacks the column of --where {listing(unused)}, so that did not apply to it.")
    if "depth" in kept:
        notes.append("Background has no depths, so --depth did not apply to it.")
    notes += [f"Background: {note}" for note in side.notes]
    return Background(side, FrozenDict(name=table.name, sha256=table.sha256), tuple(notes))
