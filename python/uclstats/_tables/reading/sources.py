"""The inputs of one reading, and a plan for each of their tables that holds results."""

import hashlib
import json
from collections.abc import Callable
from typing import Any, NamedTuple

from .answers import for_table, with_answer
from .decisions import Ask, Decision, Decisions, Doubt
from .errors import InputError, listing, quote
from .grid.opening import Opened, Source, name_of, naming
from .grid.sheets import SheetChoice, choose_sheets
from .grid.workbook import Sheet
from .plan.from_names import is_header
from .plan.joining import join_companions
from .plan.plan import Plan
from .plan.planning import is_guess, make_plan, stated_roles
from .plan.summary import summarize
from .plan.wide.second_table import second_header
from .profile.contents import profile_of
from .profile.sheet_names import are_periods
from .recipe import Recipe
from .records.decimals import DecimalMarks
from .role_names import EVERY, split_role
from .table import Column

_MOST_SHEETS_ASKED = 3
# No plan depends on these, so a reading that differs in them alone need not plan again.
_OF_RECORDS = ("copies", "reruns", "replicates", "depth", "limit_source", "units", "limits", "parents", "strict")


class Planned(NamedTuple):
    """`apart` is the sheet's name if its results stay apart from those of other sheets."""

    opened: Opened
    plan: Plan
    notes: tuple[str, ...]
    log: tuple[Decision, ...]
    decimal: str = "."
    apart: str = ""


class Plans(NamedTuple):
    """`companions` only describe samples, and `log` has the decisions about whole files."""

    tables: list[Planned]
    companions: list[Opened]
    log: tuple[Decision, ...]


class Sources:
    """Paths, "-" for standard input, pandas or polars frames and Arrow tables, read as one table."""

    def __init__(self, given: Any) -> None:
        self.given = list(given) if isinstance(given, list | tuple) else [given]
        if not self.given:
            raise InputError("no file was given")
        self.sources: list[Source] = []
        self._plans: dict[str, Plans] = {}
        names = list(map(name_of, self.given))
        for at, (name, item) in enumerate(zip(names, self.given, strict=True)):
            with naming(name):
                source = Source(item, f"{name} ({names[:at].count(name) + 1})" if name in names[:at] else name)
                if same := [other.name for other in self.sources if other.file.sha256 == source.file.sha256]:
                    raise InputError(f"it has the same content as {same[0]}, whose results would count twice")
            self.sources.append(source)

    @property
    def name(self) -> str:
        return ", ".join(source.file.name for source in self.sources)

    @property
    def checksums(self) -> list[str]:
        return [source.file.sha256 for source in self.sources]

    @property
    def sha256(self) -> str:
        return (
            self.checksums[0]
            if len(self.sources) == 1
            else hashlib.sha256(" ".join(self.checksums).encode()).hexdigest()
        )

    def plans(self, answers: Recipe) -> Plans:
        key = json.dumps({name: value for name, value in (answers.content or {}).items() if name not in _OF_RECORDS})
        if key not in self._plans:
            self._plans[key] = _Planner(self, answers).run()
        return self._plans[key]

    def open(self, answers: Recipe) -> list[Opened]:
        return _Planner(self, answers).open()


class _Planner:
    def __init__(self, sources: Sources, answers: Recipe) -> None:
        self._sources, self._answers = sources, answers
        self._choices: dict[str, SheetChoice] = {}  # for each workbook whose sheets no one chose
        self._reopen: dict[str, Callable[[Recipe], Opened]] = {}
        self._found: set[str] = set()

    def run(self) -> Plans:
        opened = self.open()
        tables = join_companions(opened)
        planned, log = self._plan_all(tables), list[Decision]()
        with naming(self._sources.name):
            self._check_found([name for item in planned for name in item.plan.table.names])
        settled = []
        for source in self._sources.sources:
            own = _with_decimals([item for item in planned if item.opened.file == source.name], self._answers)
            settled += self._settle_sheets(source, own, log) if source.workbook and own else own
        return Plans(settled, [item for item in opened if all(item.name != own.name for own in tables)], tuple(log))

    def open(self) -> list[Opened]:
        opened = []
        for source in self._sources.sources:
            answers = for_table(self._answers, source.name)
            with naming(source.name):
                if len(self._sources.sources) == 1:  # among several, an option may be meant for another
                    source.check_applicable(answers.options)
                sheets = self._sheets(source, answers)
            opened += [self._open(source, sheet, len(sheets) > 1) for sheet in sheets]
        return opened

    def _sheets(self, source: Source, answers: Recipe) -> list[Sheet] | list[None]:
        if source.workbook is None:
            return [None]
        if answers.options.sheets:
            return source.workbook.named(answers.options.sheets)
        self._choices[source.name] = choose_sheets(
            source.workbook.visible(), lambda names: is_header(names, answers.options)
        )
        return self._choices[source.name].chosen

    def _open(self, source: Source, sheet: Sheet | None, is_one_of_several: bool) -> Opened:
        sheet_name = sheet["name"] if sheet else ""
        name = f"{source.name} [{sheet_name}]" if is_one_of_several else source.name

        def open_under(answers: Recipe) -> Opened:
            return source.open(sheet, answers, lambda names: is_header(names, answers.options))._replace(name=name)

        self._reopen[name] = open_under
        with naming(name, is_one_of_sheets=is_one_of_several and source.name in self._choices):
            return open_under(for_table(self._answers, source.name, sheet_name))

    def _is_guessed(self, opened: Opened) -> bool:
        return opened.file in self._choices and len(self._choices[opened.file].chosen) > 1

    def _plan_all(self, tables: list[Opened]) -> list[Planned]:
        """Beside a sheet that surely holds results, one that is refused or only guessed at is a look-up list."""
        planned, refused = list[Planned](), list[InputError]()
        for opened in tables:
            try:
                with naming(opened.name, is_one_of_sheets=self._is_guessed(opened)):
                    planned.append(self._plan(opened, is_alone=len(tables) == 1))
            except InputError as error:
                if not self._is_guessed(opened) or self._is_of_results(opened):
                    raise
                refused.append(error)
        if not planned:
            raise refused[0]
        is_list = [self._is_guessed(item.opened) and is_guess(item.plan) for item in planned]
        if any(is_list) and any(
            self._is_of_results(item.opened) or item.plan.roles.all("qualifier") for item in planned
        ):
            planned = [item for item, is_so in zip(planned, is_list, strict=True) if not is_so] or planned
        if len(planned) == 1 < len(tables):  # as it would be planned if it were named
            return [self._plan(planned[0].opened, is_alone=True)]
        return planned

    def _is_of_results(self, opened: Opened) -> bool:
        """Whether a sheet is surely no list of analytes or methods: it has nondetects, or a long table's header."""
        profiles = list(map(profile_of, opened.table.columns))
        has_header = is_header(opened.table.names, self._answers.options) and any(
            item.holds_numbers for item in profiles
        )
        return has_header or any(item.holds_censored for item in profiles)

    def _plan(self, opened: Opened, is_alone: bool, answers: Recipe | None = None) -> Planned:
        answers = answers or for_table(self._answers, opened.file, opened.sheet)
        decisions = Decisions(answers, opened.file, opened.sheet)
        stated, found = stated_roles(opened.table, answers)
        self._found |= found
        if is_alone and not opened.sheet:
            self._check_found(opened.table.names)
        plan = make_plan(opened.table, stated, decisions, is_alone)
        if plan.layout == "wide" and not answers.options.rows and (row := second_header(plan.table, plan.results)):
            return self._plan_first_table(opened, is_alone, answers, row)
        return Planned(opened, plan, (*opened.notes, *summarize(plan)), (*opened.log, *decisions.log))

    def _plan_first_table(self, opened: Opened, is_alone: bool, answers: Recipe, row: int) -> Planned:
        decisions = Decisions(answers, opened.file, opened.sheet)
        question = (
            f"Is row {row} the header? It seems to start a second table, and the rows from there on were not read."
        )
        ask = Ask(Doubt.GRAVE, question, {"header_row": row} | ({} if is_alone else _only(opened)))
        rows = decisions.decide(("rows",), f"-{row - 1}", "a second table follows", ask)
        answers = with_answer(answers, ("rows",), rows)
        planned = self._plan(self._reopen[opened.name](answers), is_alone, answers)
        return planned._replace(log=(*planned.log, *decisions.log))

    def _check_found(self, names: list[str]) -> None:
        """A later delivery may lack an analyte's columns, but not one that says how to read the others."""
        answers, found = self._answers, self._found
        needed = dict.fromkeys(answers.options.drop, ("--drop", "drop"))
        has_value = answers.options.value_column or any(answers.columns.get(name) == "value" for name in found)
        for name, answer in answers.columns.items():
            role, owners = split_role(answer)
            is_optional = role == "ignore" or (role == "value" and has_value) or (owners and owners != [EVERY])
            if not is_optional and name != EVERY and not name.startswith(("row ", "column ")):
                needed[name] = "--role or the recipe's [columns]", ""
        for name, (who, option) in needed.items():
            if name not in found:
                columns = listing(dict.fromkeys(filter(None, names)), 20)
                raise InputError(
                    f"{who} names {quote(name)}, which is not a column; the columns are {columns}", option=option
                )

    def _settle_sheets(self, source: Source, planned: list[Planned], log: list[Decision]) -> list[Planned]:
        assert source.workbook
        decisions, choice = (
            Decisions(for_table(self._answers, source.name), source.name),
            self._choices.get(source.name),
        )
        names, notes = [item.opened.sheet for item in planned], list(choice.notes if choice else ())
        pooled = "yes" if not choice or are_periods(names) else "no"
        if len(names) > 1:
            question = f"Are the sheets {listing(names, 4)} one table? An analyte has a group for each (see --sheet)."
            cells = sum(len(item.plan.table) * len(item.plan.results) for item in planned)
            ask = Ask(Doubt.SOME, question, "yes", cells=cells) if pooled == "no" else None
            pooled = decisions.decide(("pool_sheets",), pooled, "the names of the sheets", ask, is_fact=not choice)
            notes.append(
                f"The results of sheets {listing(names)} are {'pooled' if pooled == 'yes' else 'kept apart'} (see "
                "--pool-sheets)."
            )
        if choice and len(source.workbook.names) > 1:
            decisions.decide(
                ("sheet",),
                names,
                "they look like results",
                *_doubts_of_sheets(choice, names),
                is_fact=len(names) == len(source.workbook.names),
            )
        if others := [name for name in source.workbook.names if name not in names]:
            notes.append(f"Sheets not read (see --sheet): {listing(others)}.")
        log += decisions.log
        planned = [planned[0]._replace(notes=(*planned[0].notes, *notes)), *planned[1:]]
        return (
            [item._replace(apart=item.opened.sheet) for item in planned]
            if len(names) > 1 and pooled == "no"
            else planned
        )


def _only(opened: Opened) -> dict[str, Any]:
    return {"sheet": [opened.sheet]} if opened.sheet else {}


def _doubts_of_sheets(choice: SheetChoice, names: list[str]) -> list[Ask]:
    question = "Does sheet {} hold results too? It was not read."
    return [
        Ask(Doubt.FAINT, question.replace("{}", quote(name)), {"sheet": [*names, name], "pool_sheets": "no"})
        for name in choice.rivals[:_MOST_SHEETS_ASKED]
    ]


def _with_decimals(planned: list[Planned], answers: Recipe) -> list[Planned]:
    """The tables of one file, each with its decimal mark."""
    decisions = [
        Decisions(for_table(answers, item.opened.file, item.opened.sheet), item.opened.file, item.opened.sheet)
        for item in planned
    ]
    marks = [
        DecimalMarks(item.plan.table, _numeric_columns(item.plan), own.answers.options.decimal)
        for item, own in zip(planned, decisions, strict=True)
    ]
    found = []
    for item, own, own_marks in zip(planned, decisions, marks, strict=True):
        notes = list(item.notes)
        decimal = own_marks.decide(own, marks, notes)
        found.append(item._replace(decimal=decimal, notes=tuple(notes), log=(*item.log, *own.log)))
    return found


def _numeric_columns(plan: Plan) -> list[Column]:
    return [column for item in plan.results for column in (item.value, *(limit.value for limit in item.limits))]
