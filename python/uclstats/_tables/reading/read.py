"""From files or data frames to samples."""

import dataclasses
import hashlib
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..._base.wording import Kind, Note
from .errors import InputError, listing, quote
from .formats import Format, Sense, general_format, name_key, recognize
from .grid.opening import Opened, input_file, name_of, naming, open_tables
from .grid.source import InputFile
from .options import ReadOptions, parse_meaning
from .plan.from_names import is_header
from .plan.joining import join_companions
from .plan.layout import is_guess, make_plan
from .plan.plan import ROLES_OF_MANY_COLUMNS, Plan, Roles
from .plan.stated import assign_stated
from .plan.summary import summarize
from .plan.wide.companions import COMPANION_ROLES
from .profile.codes import Codebook, stated_key
from .profile.contents import Profile
from .profile.units import Unit
from .recipe import ANY_ANALYTE, Recipe, load_recipe
from .records.reading import read_records
from .records.records import REASON_WORDS, Reason, Records, concatenate
from .samples.gathering import gather
from .samples.samples import Sample, TableSamples
from .table import Column, Table, label_key

__all__ = ["InputFile", "Sample", "TableSamples", "read_samples"]


class Planned(NamedTuple):
    name: str
    plan: Plan
    notes: list[str]
    apart: str


class Reading(NamedTuple):
    """Sources that are open and planned, with the options in force."""

    tables: list[Planned]
    options: ReadOptions
    recipe: Recipe
    files: list[InputFile]

    @property
    def name(self) -> str:
        return ", ".join(file.name for file in self.files)


def read_samples(source: Any, options: ReadOptions | None = None) -> TableSamples:
    """Read a path, "-" for standard input, a pandas or polars frame or an Arrow table; or a list of these as one table.

    Raises InputError, with a message of one line, for any input that cannot be read.
    """
    return samples_of(plan_sources(source, options or ReadOptions()))


def plan_sources(source: Any, given: ReadOptions, with_totals: bool = False) -> Reading:
    """A total needs all its constituents, so for totals every analyte is planned, whichever are asked for."""
    recipe = load_recipe(given.recipe)
    options = recipe.under(given)
    planned = dataclasses.replace(options, analytes=()) if with_totals and recipe.extras.get("totals") else options
    with recipe.named_in_errors(options):
        return plan_tables(*open_sources(source, planned), planned, recipe)._replace(options=options)


def plan_tables(tables: list[Opened], files: list[InputFile], options: ReadOptions, recipe: Recipe) -> Reading:
    planned, found, refused = list[Planned](), set[str](), dict[str, InputError]()
    for name, table, notes, apart in join_companions(tables):
        try:
            with naming(name, is_one_of_sheets=bool(apart)):
                roles = blank_roles(table, options, recipe)
                found |= assign_stated(roles, options, dict(recipe.columns))
                if len(tables) == 1:
                    _check_found(found, options, recipe, table.names)
                plan = make_plan(table, roles, options)
                _check_sole_roles(plan)
        except InputError as error:
            if not apart or _is_of_results(table, options):
                raise
            refused[apart] = error
        else:
            planned.append(Planned(name, plan, notes + summarize(plan), apart))
    planned = _without_lists(planned, refused, options)
    reading = Reading(planned, options, recipe, files)
    with naming(reading.name):
        _check_found(found, options, recipe, [name for item in planned for name in item.plan.table.names])
    return reading


def _without_lists(planned: list[Planned], refused: dict[str, InputError], options: ReadOptions) -> list[Planned]:
    """Beside a sheet that surely holds results, one that was refused or only guessed at is a look-up list."""
    if not refused and not any(item.apart for item in planned):
        return planned
    is_sure = [_is_of_results(plan.table, options) or bool(plan.roles.all("qualifier")) for _, plan, _, _ in planned]
    if not any(is_sure):
        if refused:
            raise next(iter(refused.values()))
        return planned
    guessed = [item for item in planned if item.apart and is_guess(item.plan)]
    guessed = guessed if len(guessed) < len(planned) else []
    kept = [item for item in planned if not any(item is other for other in guessed)]
    if names := [*refused, *(item.apart for item in guessed)]:
        kept[0].notes.append(f"No results were found in these sheets (see --sheet): {listing(names)}.")
    return kept


def _is_of_results(table: Table, options: ReadOptions) -> bool:
    """Whether a sheet is surely no list of analytes or methods: it has nondetects, or a long table's header."""
    profiles = [Profile(column) for column in table.columns]
    has_header = is_header(table.names, options) and any(profile.holds_numbers for profile in profiles)
    return has_header or any(profile.holds_censored for profile in profiles)


def blank_roles(table: Table, options: ReadOptions, recipe: Recipe) -> Roles:
    """The table's columns with no roles yet, and the meanings of its codes."""
    meanings = {**recipe.flags, **dict(map(parse_meaning, options.flag))}
    stated = {stated_key(code): Sense(meaning) for code, meaning in meanings.items()}
    return Roles(table.columns, Codebook(_format_of(table.names, options), stated))


def open_sources(source: Any, options: ReadOptions) -> tuple[list[Opened], list[InputFile]]:
    sources = list(source) if isinstance(source, list | tuple) else [source]
    if not sources:
        raise InputError("no file was given")
    tables, files = [], dict[str, InputFile]()
    for name, source in [(name_of(source), source) for source in sources]:
        with naming(name):
            opened, sha256 = open_tables(
                source, options, lambda names: is_header(names, options), alone=len(sources) == 1
            )
            if sha256 in files:
                raise InputError(f"it has the same content as {files[sha256].name}, whose results would count twice")
        tables += opened
        files[sha256] = input_file(source, sha256)
    return tables, list(files.values())


def _format_of(names: list[str], options: ReadOptions) -> Format:
    """Of two formats in one table, the column of results decides, because the unit and the limits go with it."""
    found = recognize(names) or general_format()
    if options.value_column and found.requires:
        required = set(map(name_key, found.requires))
        other = recognize(name for name in names if name_key(name) not in required)
        if other and name_key(options.value_column) in map(name_key, other.names("value")):
            return other
    return found


def _check_found(found: set[str], options: ReadOptions, recipe: Recipe, names: list[str]) -> None:
    """A later delivery may lack an analyte's column, but not one that says how to read the others."""
    needed = dict.fromkeys(options.drop, ("--drop", "drop"))
    has_value = options.value_column or any(recipe.columns.get(name) == "value" for name in found)
    optional = ("ignore", "value") if has_value else ("ignore",)
    needed |= {name: ("the recipe's [columns]", "") for name, role in recipe.columns.items() if role not in optional}
    for name, (who, option) in needed.items():
        if name not in found:
            columns = listing(dict.fromkeys(filter(None, names)), 20)
            raise InputError(
                f"{who} names {quote(name)}, which is not a column; the columns are {columns}", option=option
            )


def _check_sole_roles(plan: Plan) -> None:
    """Only the first of two columns with such a role would be read."""
    roles = plan.roles
    for role in sorted({roles.role_of(column) for column in roles.stated} - ROLES_OF_MANY_COLUMNS):
        stated = [column.label for column in roles.all(role) if column in roles.stated]
        if len(stated) > 1 and (plan.layout == "long" or role not in ("value", *COMPANION_ROLES)):
            raise InputError(
                f"the recipe's [columns] gives the role {quote(role)} to {listing(stated)}; one may have it"
            )


def samples_of(reading: Reading) -> TableSamples:
    with reading.recipe.named_in_errors(reading.options):
        return _samples_of(reading)


def _samples_of(reading: Reading) -> TableSamples:
    options, recipe, several = reading.options, reading.recipe, len(reading.tables) > 1
    parts, notes, unmet, units = [], list[str](), list[str](), dict[Unit, int]()
    for name, plan, own_notes, apart in reading.tables:
        own_notes = list(own_notes)
        with naming(name, is_one_of_sheets=bool(apart)):
            parts.append(read_records(name, plan, options, recipe, units, own_notes))
        if apart:
            parts[-1].apart["sheet"] = Column.constant(apart, len(parts[-1]))
        lead = f"{name}: " if several else ""
        notes += [lead + note for note in own_notes]
        unmet += [lead + note.cause for note in map(Note.of, own_notes) if note.kind is Kind.UNMET_CONDITION]
    with naming(reading.name):
        records = concatenate(parts)
        _check_analytes(reading, records)
        present = {ANY_ANALYTE, *map(label_key, records.labels["analyte"].texts)}
        if absent := [name for name in recipe.units.keys() | recipe.limits.keys() if name not in present]:
            notes.append(f"The recipe has a unit or a limit for analytes that are absent: {listing(sorted(absent))}.")
        is_wide = all(item.plan.layout == "wide" for item in reading.tables)
        samples = gather(records, str(options.replicates), is_wide, notes)
        if not samples and (records.reason == Reason.NOT_WHERE).any():
            raise InputError(". ".join([f"no row meets --where {listing(options.where)}", *unmet[:1]]), option="where")
        if not samples:
            raise InputError("no row holds both an analyte's name and a result")
    counts = np.bincount(records.reason, minlength=len(Reason)).tolist()
    checksums = [file.sha256 for file in reading.files]
    return TableSamples(
        samples,
        len(records),
        counts[Reason.USED],
        {words: counts[reason] for reason, words in REASON_WORDS.items() if counts[reason]},
        _excluded_records(records, several),
        tuple(notes),
        reading.name,
        checksums[0] if len(checksums) == 1 else hashlib.sha256(" ".join(checksums).encode()).hexdigest(),
        _recorded(options, recipe),
        (*reading.files, *([recipe.file] if recipe.file else [])),
        recipe,
    )


def _check_analytes(reading: Reading, records: Records) -> None:
    names = records.labels["analyte"].texts
    present = set(map(label_key, names))
    for name in reading.options.analytes:
        key = label_key(" ".join(name.split()))
        is_present = label_key(reading.recipe.synonyms.get(key, key)) in present
        if not is_present and not any(name in item.plan.asked for item in reading.tables):
            others = [column.name for item in reading.tables for column in item.plan.skipped if item.plan.asked]
            analytes = listing(sorted(set(filter(None, (*names, *others)))))
            raise InputError(
                f"--analytes names {quote(name)}, which is not in the table; the analytes are {analytes}",
                option="analytes",
            )


def _recorded(options: ReadOptions, recipe: Recipe) -> dict[str, Any]:
    recorded = {option.name: getattr(options, option.name) for option in dataclasses.fields(options)}
    if recipe.content is not None:
        name, sha256, _ = recipe.file or (None, None, None)
        recorded["recipe"] = {"name": name, "sha256": sha256, "content": recipe.content}
    return recorded


def _excluded_records(records: Records, with_file: bool) -> pd.DataFrame:
    chosen = np.flatnonzero(records.reason != Reason.USED)
    chosen = chosen[np.lexsort((records.row_number[chosen], records.labels["file"].codes[chosen]))]

    def texts(label: str) -> Any:
        column = records.labels[label]
        return np.array(column.texts, object)[column.codes[chosen]]

    words = np.array([REASON_WORDS.get(reason, "") for reason in Reason], object)
    columns = {"row": records.row_number[chosen], **{name: texts(name) for name in ("column", "analyte", "text")}}
    columns["reason"] = words[records.reason[chosen]]
    return pd.DataFrame(columns | ({"file": texts("file")} if with_file else {}))
