"""How sources would be read, as far as reading gets, and a recipe that gives the same reading."""

import contextlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from .errors import InputError
from .formats import general_format
from .grid.opening import Opened, name_of
from .grid.preview import Preview, previews
from .grid.source import InputFile
from .options import ReadOptions
from .plan.from_cells import assign_by_cells
from .plan.from_names import assign_by_names
from .plan.joining import join_companions
from .plan.plan import ROLES, Plan, Roles
from .plan.stated import assign_stated
from .read import blank_roles, open_sources, plan_tables, samples_of
from .recipe import Recipe, load_recipe, recipe_from_text
from .recipe_writing import Outline, recipe_text
from .samples.samples import TableSamples
from .table import Column

_EXAMPLES = 3
# A stated role is believed without the checks that a found one gets, and that can change a reading.
_ROLES_TO_STATE = (ROLES, ("analyte", "value", "unit"), ())


class ColumnReport(NamedTuple):
    """`number` counts from 1, and is None for a row of a crosstab's heading. `role` is "" for a column left over."""

    number: int | None
    name: str
    role: str
    evidence: str
    holds: str
    examples: tuple[str, ...]
    doubts: tuple[str, ...]


class TableReport(NamedTuple):
    """`layout` is None if no plan could be made. The roles are then first guesses."""

    name: str
    layout: str | None
    format: str
    columns: tuple[ColumnReport, ...]


@dataclass(frozen=True)
class Inspection:
    """`outcome` is what reading gives, or the error that it ends in. `previews` stand in for unreadable `tables`."""

    tables: tuple[TableReport, ...]
    outcome: TableSamples | InputError
    _opened: list[Opened]
    _files: list[InputFile]
    _options: ReadOptions
    _recipe: Recipe
    _outlines: list[Outline]
    previews: Sequence[Preview] = ()

    @property
    def notes(self) -> tuple[str, ...]:
        if isinstance(self.outcome, TableSamples):
            return self.outcome.notes
        return tuple(f"{name}: {note}" for name, _, notes, _ in self._opened for note in notes)

    def recipe(self) -> str:
        """A recipe that is known to give the same samples; for refused sources, a draft that states no guess."""
        names = [file.name for file in self._files]
        if isinstance(self.outcome, InputError):
            return recipe_text(names, self._options, self._recipe, self._outlines, (), str(self.outcome))
        for roles in _ROLES_TO_STATE:
            text = recipe_text(names, self._options, self._recipe, self._outlines, roles)
            written = recipe_from_text(text)
            with contextlib.suppress(InputError):
                reading = plan_tables(self._opened, self._files, written.under(ReadOptions()), written)
                if substance_of(samples_of(reading)) == substance_of(self.outcome):
                    return text
        raise InputError("these options cannot be written as a recipe that gives the same samples")


def substance_of(table: TableSamples) -> list[object]:
    """All of a reading but its notes and its record of the options, in a form that compares with ==."""
    return [
        table.excluded,
        *(
            {name: value.tolist() if hasattr(value, "tolist") else value for name, value in vars(sample).items()}
            for sample in table.samples
        ),
    ]


def inspect_sources(paths: list[str], given: ReadOptions) -> Inspection:
    """Read as `read_samples` does. Raises InputError only for a bad recipe, or files of which nothing can be shown."""
    recipe = load_recipe(given.recipe)
    options, outlines = recipe.under(given), None
    try:
        with recipe.named_in_errors(options):
            opened, files = open_sources(paths, options)
    except InputError as error:
        shown = [item for path in paths if path != "-" for item in previews(path, options.encoding)]
        if not shown:
            raise
        return Inspection(
            (), error, [], [InputFile(name_of(path), "", None) for path in paths], options, recipe, [], shown
        )
    outcome: TableSamples | InputError
    try:
        with recipe.named_in_errors(options):
            reading = plan_tables(opened, files, options, recipe)
        outlines = [Outline(name, plan.roles, plan) for name, plan, *_ in reading.tables]
        outcome = samples_of(reading)
    except InputError as error:
        outcome = error
    outlines = outlines or list(_guesses(opened, options, recipe))
    tables = tuple(
        TableReport(name, plan.layout if plan else None, roles.codebook.format.name, tuple(_columns(roles, plan)))
        for name, roles, plan in outlines
    )
    return Inspection(tables, outcome, opened, files, options, recipe, outlines)


def _guesses(tables: list[Opened], options: ReadOptions, recipe: Recipe) -> Iterator[Outline]:
    """The roles that names and cells suggest. An error on the way is the refusal again, or one that comes after it."""
    with contextlib.suppress(InputError):
        tables = join_companions(tables)
    for name, table, *_ in tables:
        roles = blank_roles(table, options, recipe)
        with contextlib.suppress(InputError):
            assign_stated(roles, options, dict(recipe.columns))
        with contextlib.suppress(InputError):
            assign_by_names(roles)
            assign_by_cells(roles, roles.free())
        yield Outline(name, roles, None)


def _columns(of_columns: Roles, plan: Plan | None) -> Iterator[ColumnReport]:
    for roles in filter(None, (of_columns, plan.across if plan else None)):
        doubts: dict[Column, list[str]] = {}
        for doubt in roles.doubts:
            doubts.setdefault(doubt.column, []).append(str(doubt.note))
        for column in roles.columns:
            profile = roles.profile(column)
            if column.name or profile.cells:
                role = roles.role_of(column)
                is_left = not role or (plan and role == "value" and column in plan.skipped)
                evidence = _why_left(column, roles, plan) if is_left else roles.assigned[column].evidence.text
                number = column.position + 1 if roles is of_columns and column.position >= 0 else None
                examples, own = tuple(profile.cells)[:_EXAMPLES], tuple(doubts.get(column, ()))
                yield ColumnReport(number, column.name, role, evidence, profile.describe(), examples, own)


def _why_left(column: Column, roles: Roles, plan: Plan | None) -> str:
    if plan and column in plan.skipped:
        return f"not analysed: {plan.skipped[column]}"
    format_ = roles.codebook.format
    is_harmless = format_ is not general_format() and format_.is_harmless(column.name)
    return "of no bearing in this format" if is_harmless else ""
