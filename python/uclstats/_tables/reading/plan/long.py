"""The roles in a long table, which has one result a row."""

from ..decisions import Doubt
from ..errors import quote
from ..formats import name_key
from ..profile.units import is_known_unit, is_unit_like, parse_unit, split_unit
from ..profile.words import ideas_of, is_of_something_else, says_nothing
from ..role_names import LIMIT_ROLES
from ..table import Column, Mask, Table
from .evidence import Clue, Evidence, by_cells
from .from_cells import assign_by_cells
from .leftovers import doubt_leftovers
from .marks import assign_marks
from .roles import Roles


def guess_long(table: Table, roles: Roles, value: Column) -> None:
    for role in ("analyte", "unit"):
        choose_one(roles, role, roles.all(role))
    _find_units(roles, value, unit_in_name(table, value))
    assign_by_cells(roles, roles.free())
    assign_marks(roles, value, roles.free())
    _find_units_of_limits(roles)
    doubt_leftovers(roles, roles.free())


def choose_one(roles: Roles, role: str, rivals: list[Column]) -> None:
    """The first keeps the role, and each other one is asked about."""
    for column in rivals[1:]:
        roles.release(column)
        noun = "results" if role == "value" else f"{role}s"
        question = f"Are the {noun} in column {{}}? Those in {quote(roles.subject(rivals[0]))} were used."
        roles.ask(column, Doubt.GRAVE, question, {f"{role}_column": roles.subject(column)})


def unit_in_name(table: Table, value: Column) -> str:
    """As in "Result (mg/kg)", "mg/kg" and "ppb (sampling result)", or in the row of units."""
    leading = value.name.partition(" (")[0]
    return split_unit(value.label)[1] or table.units.get(value.position, "") or leading * is_known_unit(leading)


def _unit_columns(roles: Roles) -> list[Column]:
    spare = [column for column in roles.free() if roles.profile(column).holds_units]
    return [column for column in spare if not is_of_something_else(column.name)]


def _find_units(roles: Roles, value: Column, own_unit: str) -> None:
    """The column of units is the one that is filled where the results are, whatever it is called."""
    named = roles.first("unit")
    if named and own_unit and named not in roles.stated and _is_of_other_numbers(roles, named, own_unit):
        roles.give(named, "ignore", Evidence(Clue.WORDS, "the unit is in the name of the results"))
        question = f"Are the units in column {{}}? That in the name {quote(value.label)} was used."
        roles.ask(named, Doubt.SOME, question, {"unit_column": roles.subject(named)})
        return
    if named and (named in roles.stated or roles.profile(named).mostly(is_unit_like, 0.05)):
        return
    found = [column for column in _unit_columns(roles) if not own_unit or says_nothing(column.name)]
    covered = {column: int((roles.profile(column).filled & roles.profile(value).filled).sum()) for column in found}
    if best := [column for column in found if covered[column] == max(covered.values())]:
        if named:
            roles.release(named)
        roles.give(best[0], "unit", by_cells("which are units"))
        choose_one(roles, "unit", [best[0], *(other for other in best[1:] if _units_differ(best[0], other).any())])


def _is_of_other_numbers(roles: Roles, units: Column, own_unit: str) -> bool:
    """Whether a column of units may not be that of the results, which have a unit in their name."""
    if roles.assigned[units].evidence.clue is Clue.WORDS and "value" not in ideas_of(units.name):
        return True
    return bool(_units_differ(units, Column.constant(own_unit, len(units.codes))).all())


def _units_differ(one: Column, other: Column) -> Mask:
    number: dict[object, int] = {("", 0): 0}
    first, second = (
        column.map(lambda text: number.setdefault(parse_unit(text)[1:3], len(number)), int) for column in (one, other)
    )
    return (first != second) & (first > 0) & (second > 0)  # type: ignore[no-any-return]


def _find_units_of_limits(roles: Roles) -> None:
    spare = [column for column in _unit_columns(roles) if says_nothing(column.name)]
    for limit in roles.all(*LIMIT_ROLES):
        if (unit := nearest(roles, limit, [*roles.all("limit_unit"), *spare])) and unit not in roles.assigned:
            roles.give(unit, "limit_unit", by_cells("which are units where there is a limit"))
    if (units := roles.first("unit")) and units not in roles.stated:
        for column in spare:
            if _units_differ(column, units).any() and not roles.is_doubted(column):
                question = f"Are the units in column {{}}? Those in {quote(units.label)} were used."
                roles.ask(column, Doubt.SOME, question, {"unit_column": roles.subject(column)})


def nearest(roles: Roles, limit: Column, others: list[Column]) -> Column | None:
    """Of columns that may describe a limit, the one whose name and filled rows are most like its own."""
    filled, words = roles.profile(limit).filled, set(ideas_of(limit.name))

    def likeness(column: Column) -> tuple[bool, int, int, int]:
        shared = len(words.intersection(ideas_of(column.name)))
        unlike = int((roles.profile(column).filled != filled).sum())
        return (
            name_key(limit.name) in name_key(column.name),
            shared,
            -unlike,
            -abs(column.position - limit.position - 1),
        )

    covering = [column for column in others if 2 * (roles.profile(column).filled & filled).sum() > filled.sum()]
    return max(covering, key=likeness, default=None)
