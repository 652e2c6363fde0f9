"""From files or data frames to samples."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..._base.progress import report
from ..._base.wording import Kind, Note
from .answers import Place, for_table, in_force, with_answer
from .decisions import Decision, Decisions
from .errors import InputError, listing, quote
from .grid.opening import naming
from .ledger import Ledger, Page
from .loading import InputFile
from .options import DEFAULTS, ReadOptions
from .plan.binding import narrowed
from .profile.units import Unit
from .recipe import Recipe, load_recipe
from .records.reading import RecordReader
from .records.records import Reason, Records, concatenate
from .role_names import EVERY
from .samples.gathering import gather
from .samples.outcome import OutcomeChecks
from .samples.samples import Sample
from .sources import Plans, Sources
from .table import Column, label_key

__all__ = ["InputFile", "Sample", "TableSamples", "read_samples"]

_MOST_GUESSES_NAMED = 3


class Reading(NamedTuple):
    """Sources that are open and planned. `answers` are the recipe and the options in one."""

    sources: Sources
    plans: Plans
    options: ReadOptions
    recipe: Recipe
    answers: Recipe
    notes: tuple[str, ...] = ()

    def narrowed(self, analytes: frozenset[str]) -> "Reading":
        """A quicker reading of the analytes with these keys, which may have others too."""

        def is_wanted(name: str) -> bool:
            return label_key(self.answers.synonyms.get(label_key(name), name)) in analytes

        tables = [item._replace(plan=narrowed(item.plan, is_wanted)) for item in self.plans.tables]
        return self._replace(plans=self.plans._replace(tables=tables))


@dataclass(frozen=True, eq=False)
class TableSamples:
    """A table's samples, and an account of every record: ``records == used + sum(excluded.values())``.

    `log` has every decision that the options and the recipe left open. `options` are those in force, ready for JSON.
    """

    samples: tuple[Sample, ...]
    ledger: Ledger
    log: tuple[Decision, ...]
    notes: tuple[str, ...]
    options: Mapping[str, Any]
    reading: Reading

    @property
    def name(self) -> str:
        return self.reading.sources.name

    @property
    def sha256(self) -> str:
        """Of several sources, the checksum of their checksums."""
        return self.reading.sources.sha256

    @property
    def recipe(self) -> Recipe:
        return self.reading.recipe

    @property
    def files(self) -> tuple[InputFile, ...]:
        """Each source, and then the recipe's file."""
        return (*(source.file for source in self.reading.sources.sources), *filter(None, [self.recipe.file]))

    @property
    def records(self) -> int:
        return len(self.ledger.reason)

    @property
    def used(self) -> int:
        return int((self.ledger.reason == Reason.USED).sum())

    @property
    def excluded(self) -> dict[str, int]:
        return self.ledger.counts()

    @cached_property
    def excluded_records(self) -> pd.DataFrame:
        """With the columns row, column, analyte, text and reason, and file if there are several tables."""
        return self.ledger.excluded_records()

    @property
    def places(self) -> list[Place]:
        return [(page.opened.file, page.opened.sheet) for page in self.ledger.pages]


def read_samples(source: Any, options: ReadOptions | None = None) -> TableSamples:
    """Read a path, "-" for standard input, a pandas or polars frame or an Arrow table; or a list of these as one table.

    Raises InputError, with a message of one line, for any input that cannot be read.
    """
    options = options or ReadOptions()
    recipe = load_recipe(options.recipe)
    return samples_of(plan_sources(Sources(source), options, recipe))


def plan_sources(sources: Sources, given: ReadOptions, recipe: Recipe, with_totals: bool = False) -> Reading:
    """A total needs all its constituents, so for totals every analyte is planned, whichever are asked for."""
    options, notes = recipe.under(given), list[str]()
    with recipe.named_in_errors(options):
        answers = in_force(recipe, given, sources.checksums, notes)
        is_all = with_totals and recipe.extras.get("totals")
        plans = sources.plans(with_answer(answers, ("analytes",), []) if is_all else answers)
    return Reading(sources, plans, options, recipe, answers, tuple(notes))


def samples_of(reading: Reading) -> TableSamples:
    with reading.recipe.named_in_errors(reading.options):
        parts, log, notes = _read_tables(reading)
        with naming(reading.sources.name):
            table = _gathered(reading, parts, log, notes)
            if reading.options.strict:
                _refuse_guesses(table.log)
    return table


def _read_tables(reading: Reading) -> tuple[list[Records], list[Decision], list[str]]:
    tables, units = reading.plans.tables, dict[Unit, int]()
    parts, notes, met = [], list(reading.notes), set[str]()
    log = [*reading.plans.log, *(decision for opened in reading.plans.companions for decision in opened.log)]
    for opened, plan, own_notes, own_log, decimal, apart in tables:
        report("Reading the results")
        decisions = Decisions(for_table(reading.answers, opened.file, opened.sheet), opened.file, opened.sheet, met)
        where = (opened.sheet or opened.file) * (len(tables) > 1)
        reader = RecordReader(opened.name, plan, decimal, reading.options, decisions, where, units, list(own_notes))
        with naming(opened.name, is_one_of_sheets=bool(apart)):
            records, describer = reader.read()
        OutcomeChecks(records, describer, decisions).run()
        if apart:
            records.apart["sheet"] = Column.constant(apart, len(records))
        parts.append(records)
        log += [*own_log, *decisions.log]
        notes += [_led(opened.name, note) for note in reader.notes] if len(tables) > 1 else reader.notes
    if absent := [name for name in (reading.answers.content or {}).get("samples", ()) if _key(name) not in met]:
        notes.append(f"No sample is named {listing(absent)}, so the answer for it did nothing.")
    return parts, log, notes


def _key(name: str) -> str:
    return label_key(" ".join(name.split()))


def _led(name: str, text: str) -> Note:
    note = Note.of(text)
    return Note(f"{name}: {note}", kind=note.kind, cause=f"{name}: {note.cause}")


def _gathered(reading: Reading, parts: list[Records], log: list[Decision], notes: list[str]) -> TableSamples:
    records, decisions, plans = concatenate(parts), Decisions(reading.answers), reading.plans
    _check_analytes(reading, records)
    present = {
        EVERY,
        *map(label_key, records.labels["analyte"].texts),
        *(label_key(unit.symbol) for unit in records.units),
    }
    if absent := sorted((reading.answers.units.keys() | reading.answers.limits.keys()) - present):
        notes.append(f"The recipe has a unit or a limit for analytes that are absent: {listing(absent)}.")
    samples, owner, nondetect = gather(
        records, decisions, all(item.plan.layout == "wide" for item in plans.tables), notes
    )
    if not samples:
        raise _nothing_left(reading.options, records, notes)
    ledger = Ledger(
        [
            *(Page.of(item.opened, item.plan) for item in plans.tables),
            *(Page.of(item, None) for item in plans.companions),
        ],
        list(map(len, parts)),
        [(source.name, source.workbook) for source in reading.sources.sources if source.workbook],
        records.row_number,
        records.position,
        records.labels | records.reported(),
        records.by,
        records.reason,
        nondetect,
        owner,
    )
    return TableSamples(samples, ledger, (*log, *decisions.log), tuple(notes), _recorded(reading), reading)


def _nothing_left(options: ReadOptions, records: Records, notes: list[str]) -> InputError:
    if not np.any(records.reason == Reason.NOT_WHERE):
        return InputError("no row holds both an analyte's name and a result")
    if not options.where:
        return InputError(f"no sample lies at --depth {quote(options.depth)}", option="depth")
    unmet = [note.cause for note in map(Note.of, notes) if note.kind is Kind.UNMET_CONDITION]
    depth = f" at --depth {quote(options.depth)}" * bool(options.depth)
    return InputError(". ".join([f"no row{depth} meets --where {listing(options.where)}", *unmet[:1]]), option="where")


def _refuse_guesses(log: tuple[Decision, ...]) -> None:
    if guesses := list({quote(".".join(item.key)): item for item in log if not item.is_fact}.items()):
        named = "; ".join(f"{key} would be {quote(item.answer)}" for key, item in guesses[:_MOST_GUESSES_NAMED])
        more = f"; and {len(guesses) - _MOST_GUESSES_NAMED:,} more" * (len(guesses) > _MOST_GUESSES_NAMED)
        raise InputError(
            f"--strict takes no guess ({named}{more})", "`uclstats inspect -o` writes a recipe that answers them"
        )


def _check_analytes(reading: Reading, records: Records) -> None:
    names = records.labels["analyte"].texts
    present = set(map(label_key, names))
    for name in reading.options.analytes:
        key = _key(name)
        is_present = label_key(reading.recipe.synonyms.get(key, key)) in present
        if not is_present and not any(name in item.plan.asked for item in reading.plans.tables):
            others = [
                column.name
                for item in reading.plans.tables
                for column in item.plan.roles.all("value")
                if item.plan.asked
            ]
            analytes = listing(sorted(set(filter(None, (*names, *others)))))
            raise InputError(
                f"--analytes names {quote(name)}, which is not in the table; the analytes are {analytes}",
                option="analytes",
            )


def _recorded(reading: Reading) -> dict[str, Any]:
    recorded = {option.name: getattr(reading.options, option.name) for option in dataclasses.fields(reading.options)}
    recorded |= {name: default for name, default in DEFAULTS.items() if recorded[name] is None}
    if reading.recipe.content is not None:
        name, sha256, _ = reading.recipe.file or (None, None, None)
        recorded["recipe"] = {"name": name, "sha256": sha256, "content": reading.recipe.content}
    return recorded
