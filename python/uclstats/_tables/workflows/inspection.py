"""How sources would be read, as far as reading gets, and the recipe that gives the same reading."""

import contextlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ..._base.options import check_options
from ..._compute.request import Request
from ..reading.answers import for_table, in_force, path_of
from ..reading.decisions import Decision
from ..reading.errors import InputError
from ..reading.grid.opening import name_of
from ..reading.grid.preview import Preview, previews
from ..reading.options import ReadOptions
from ..reading.plan.from_cells import assign_by_cells
from ..reading.plan.from_names import assign_by_names
from ..reading.plan.planning import stated_roles
from ..reading.plan.roles import Roles
from ..reading.read import TableSamples
from ..reading.recipe import VERSION, Key, Recipe
from ..reading.recipe_writing import RecipeWriter
from ..reading.sources import Sources
from ..results.question import Question
from .assessing import Assessor
from .choices import choices_of
from .sources import Inputs, Sides
from .weighing import Scales, Weighed

_EXAMPLES = 3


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

    names: list[str]
    tables: Sequence[TableReport]
    outcome: Sides | InputError
    answers: Recipe
    notes: Sequence[str] = ()
    weighed: Weighed = field(default=Weighed((), ()))
    previews: Sequence[Preview] = ()

    @property
    def read(self) -> TableSamples | None:
        return self.outcome.site.table if isinstance(self.outcome, Sides) else None

    @property
    def questions(self) -> tuple[Question, ...]:
        return self.weighed.questions

    def assumptions(self) -> dict[Key, Decision]:
        """By their places in the recipe."""
        if isinstance(self.outcome, InputError):
            return {}
        return {path_of(item, self.outcome.places): item for item in self.outcome.log if not item.is_fact}

    def recipe(self) -> str:
        """For refused sources, a draft that states no guess."""
        preface = [f"How to read {', '.join(self.names)}. Correct what is wrong, and give this file to --recipe."]
        if isinstance(self.outcome, InputError):
            preface += [
                f"A draft, as reading ends in this error: {self.outcome}",
                "Here a flag such as --value-column is spelt value_column.",
            ]
            drafts = {
                item.name or f"column {item.number}": item.role or "ignore"
                for table in self.tables
                for item in table.columns
            }
            drafts = {name: role for name, role in drafts.items() if name not in self.answers.columns}
            return RecipeWriter({}, {}, drafts).text({**(self.answers.content or {}), "version": VERSION}, preface)
        assumptions, questions = self.assumptions(), dict[Key, list[str]]()
        remarks = {key: f"assumed: {item.evidence}" for key, item in assumptions.items()}
        places = {(item.file, item.sheet, item.key): key for key, item in assumptions.items()}
        for number, question in enumerate(self.questions, 1):
            first, *others = dict.fromkeys(places[answer] for answer in question._answers)
            questions.setdefault(first, []).append(f"QUESTION {number}. {question.text}")
            remarks |= {key: f"{remarks[key]}; see question {number}" for key in (first, *others)}
        remarks["sha256",] = "answers by row or column number hold for these files only"
        preface += ["It answers no to each QUESTION below. What it answers is not asked again."] * bool(questions)
        return RecipeWriter(remarks, questions).text(self.outcome.recipe(), preface)


def inspect_sources(paths: list[str], given: ReadOptions, recipe: Recipe) -> Inspection:
    """Read as `analyze_table` does. Raises InputError only for files of which nothing can be shown."""
    names, inputs = list(map(name_of, paths)), None
    choices = choices_of(recipe)
    try:
        inputs = Inputs(paths, None, recipe)
        sides = inputs.read(given)
    except InputError as error:
        answers = in_force(recipe, given, inputs.site.checksums if inputs else (), [])
        return _refused(paths, inputs.site if inputs else None, answers, error)
    request = Request(choices.analysis.get("rules", "auto"), check_options(0.95, 2000, 0, None))
    figures = Assessor(request, choices.analysis.get("epc", "ucl"), None, choices.overrides).figures
    weighed, reading = Scales(sides, given, inputs.read, figures, "EPC").weigh(), sides.site.table.reading
    tables = [
        _report(item.opened.name, item.plan.layout, [*filter(None, (item.plan.roles, item.plan.across))])
        for item in reading.plans.tables
    ]
    return Inspection(names, tables, sides, reading.answers, (*sides.site.notes, *weighed.notes), weighed)


def _refused(paths: list[str], sources: Sources | None, answers: Recipe, error: InputError) -> Inspection:
    names, opened = list(map(name_of, paths)), []
    with contextlib.suppress(InputError):
        opened = sources.open(answers) if sources else []
    shown = (
        [] if opened else [item for path in paths if path != "-" for item in previews(path, answers.options.encoding)]
    )
    if not opened and not shown:
        raise error
    tables = []
    for item in opened:
        try:
            roles = stated_roles(item.table, for_table(answers, item.file, item.sheet))[0]
        except InputError:  # the refusal again
            roles = stated_roles(item.table, Recipe())[0]
        assign_by_names(roles)
        assign_by_cells(roles, roles.free())
        tables.append(_report(item.name, None, [roles]))
    notes = [f"{item.name}: {note}" for item in opened for note in item.notes]
    return Inspection(names, tables, error, answers, notes, previews=shown)


def _report(name: str, layout: str | None, axes: list[Roles]) -> TableReport:
    return TableReport(
        name, layout, axes[0].codebook.format.name, tuple(item for roles in axes for item in _columns(roles))
    )


def _columns(roles: Roles) -> Iterator[ColumnReport]:
    for column in roles.columns:
        profile, role, owners = roles.profile(column), roles.role_of(column), roles.owners_of(column)
        if column.name or profile.cells:
            evidence = roles.assigned[column].evidence.text if role else ""
            evidence += f"; it goes with {roles.answer('', owners).removeprefix(' of ')}" * bool(owners)
            number, examples = column.position + 1 if column.position >= 0 else None, tuple(profile.cells)[:_EXAMPLES]
            shown = "" if role == "ignore" and column not in roles.stated else role
            yield ColumnReport(
                number, column.name, shown, evidence, profile.describe(), examples, roles.doubts_of(column)
            )
