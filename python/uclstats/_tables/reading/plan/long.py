"""The plan for a long table: one result a row."""

import numpy as np

from ..errors import InputError, listing, quote
from ..formats import general_format, name_key
from ..profile.units import is_known_unit, is_unit_like, parse_unit, split_unit
from ..profile.words import ideas_of, is_of_something_else, says_nothing
from ..table import Column, Table, combine
from .evidence import Clue, by_cells, by_name
from .from_cells import assign_by_cells
from .leftovers import doubt_leftovers
from .legend import explain_analytes
from .marks import assign_marks
from .plan import LIMIT_ROLES, Limit, Plan, ResultColumn, Roles
from .stated import Header

_OF_SAMPLE = ("sample", "lab_sample", "location", "date", "time", "depth", "medium", "sample_type", "parent")


def long_plan(table: Table, roles: Roles, value: Column) -> Plan:
    """Read the columns by their roles, and find roles for the rest."""
    for role in ("analyte", "unit"):
        if len(twins := roles.all(role)) > 1:
            raise InputError(
                f"several columns could give the {role} ({listing(column.label for column in twins)})",
                f"choose one by name or number with --{role}-column",
            )
    name, own_unit = split_unit(value.label)
    own_unit = own_unit or table.units.get(value.position, "") or _unit_as_name(value.name)
    _find_units(roles, value, own_unit)
    _fill_down(roles, value)
    assign_by_cells(roles, roles.free())
    assign_marks(roles, value, roles.free())
    limits = _limits(table, roles)
    doubt_leftovers(roles, roles.free())
    _doubt_missing_companion(table, roles)

    analyte, unit = explain_analytes(table, roles, roles.first("analyte") or Column.constant(name, len(table)))
    result = ResultColumn(
        value,
        analyte,
        own_unit,
        roles.first("unit") or unit,
        roles.first("result_text"),
        roles.all("qualifier"),
        roles.all("final_qualifier"),
        roles.first("detect"),
        roles.first("nondetect"),
        roles.first("dilution"),
        limits,
    )
    return Plan("long", table, [result], roles)


def _fill_down(roles: Roles, value: Column) -> None:
    """A report may describe each sample on its first row only."""
    name, analyte = roles.first("sample") or roles.first("location"), roles.first("analyte")
    if not name or not analyte or not (starts := roles.profile(name).filled)[0] or starts.mean() > 0.6:
        return
    block, has_analyte = np.cumsum(starts) - 1, roles.profile(analyte).filled
    distinct = len(combine((block[has_analyte], analyte.codes[has_analyte]), int(has_analyte.sum()))[1])
    if block[-1] == 0 or distinct < 0.95 * has_analyte.sum():
        return
    for column in [column for column in roles.columns if column is not value and column is not analyte]:
        is_of_sample = roles.role_of(column) in ("", *_OF_SAMPLE) and "comment" not in ideas_of(column.name)
        filled = roles.profile(column).filled
        if is_of_sample and filled.any() and not (filled & ~starts).any():
            roles.replace(column, column.take(np.flatnonzero(starts)[block]))


def _unit_as_name(name: str) -> str:
    return name if is_known_unit(name) else ""


def _unit_columns(roles: Roles) -> list[Column]:
    spare = [column for column in roles.free() if roles.profile(column).holds_units]
    return [column for column in spare if not is_of_something_else(column.name)]


def _find_units(roles: Roles, value: Column, own_unit: str) -> None:
    """The column of units is the one that is filled where the results are, whatever it is called."""
    named = roles.first("unit")
    if named and own_unit and named not in roles.stated and _is_of_other_numbers(roles, named, own_unit):
        differ = _units_differ(named, Column.constant(own_unit, len(named.codes)))
        text = (
            f"The unit in the name {quote(value.label)} was used, and not that in column {quote(named.label)}; see "
            "--unit-column."
        )
        roles.doubt(named, text, "two columns of units", rows=differ)
        roles.give(named, "ignore", by_name("the unit is in the name of the results"))
        return
    if named and (named in roles.stated or roles.profile(named).mostly(is_unit_like, 0.05)):
        return
    found = [column for column in _unit_columns(roles) if not own_unit or says_nothing(column.name)]
    if not found:
        return
    has_result = roles.profile(value).filled
    covered = {column: int((roles.profile(column).filled & has_result).sum()) for column in found}
    best = [column for column in found if covered[column] == max(covered.values())]
    if any(_units_differ(best[0], other).any() for other in best[1:]):
        raise InputError(
            f"several columns could give the unit ({listing(column.label for column in best)})",
            "choose one by name or number with --unit-column",
        )
    if named:
        roles.release(named)
    roles.give(best[0], "unit", by_cells("which are units"))


def _is_of_other_numbers(roles: Roles, units: Column, own_unit: str) -> bool:
    """Whether a column of units may not be that of the results, which have a unit in their name."""
    if roles.assigned[units].evidence.clue is Clue.WORDS and "value" not in ideas_of(units.name):
        return True
    return bool(_units_differ(units, Column.constant(own_unit, len(units.codes))).all())


def _units_differ(one: Column, other: Column) -> "np.typing.NDArray[np.bool_]":
    number: dict[object, int] = {("", 0): 0}
    first, second = (
        column.map(lambda text: number.setdefault(parse_unit(text)[1:3], len(number)), np.intp)
        for column in (one, other)
    )
    return (first != second) & (first > 0) & (second > 0)  # type: ignore[no-any-return]


def _limits(table: Table, roles: Roles) -> list[Limit]:
    """The columns of limits in order of precedence, each with its own unit and type."""
    own = () if roles.codebook.format is general_format() else roles.codebook.format.limits
    header, listed = Header(roles.columns), (*own, *general_format().limits)
    rank = {column: at for at, item in reversed(list(enumerate(listed))) for column in header.matching(item.value)}
    order = list(LIMIT_ROLES)

    def precedence(column: Column) -> tuple[int, int, int]:
        at = rank.get(column, len(listed))
        return min(at, len(own)), order.index(roles.role_of(column)), at

    columns = sorted(roles.all(*LIMIT_ROLES), key=precedence)
    spare_units = [column for column in _unit_columns(roles) if says_nothing(column.name)]
    spoken_for = {column for item in own for column in header.matching((*item.unit, *item.type))}
    limits = []
    for column in columns:
        item = listed[rank[column]] if column in rank else None
        unit, kind = (
            next((found for found in header.matching(names) if roles.role_of(found) != "ignore"), None)
            or _nearest(roles, column, [other for other in others if other not in spoken_for])
            for names, others in (
                (item.unit if item else (), [*roles.all("limit_unit"), *spare_units]),
                (item.type if item else (), roles.all("limit_type")),
            )
        )
        if unit and unit not in roles.assigned:
            roles.give(unit, "limit_unit", by_cells("which are units where there is a limit"))
        if own_unit := split_unit(column.name)[1] or table.units.get(column.position, ""):
            unit = Column.constant(own_unit, len(table))
        role = roles.role_of(column)
        limits.append(Limit(column, unit, kind, item.kind if item and role == "limit" else LIMIT_ROLES[role]))
    if unit_column := roles.first("unit"):
        for column in spare_units:
            if (differ := _units_differ(column, unit_column)).any():
                use = "was taken for the unit of the limits" if column in roles.assigned else "was not used"
                text = f"Column {quote(column.label)} holds other units than {quote(unit_column.label)}, and {use}; "
                roles.doubt(
                    column,
                    text + "see --unit-column and --drop.",
                    "two columns of units",
                    "a second column",
                    rows=differ,
                )
    return limits


def _nearest(roles: Roles, limit: Column, others: list[Column]) -> Column | None:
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


def _doubt_missing_companion(table: Table, roles: Roles) -> None:
    companion = roles.codebook.format.companion
    if not companion or not (keys := Header(roles.columns).matching(companion.key)):
        return
    text = "No sample types are known{}, so blanks and duplicates may be among the results; {}."
    if table.undescribed is not None and table.undescribed.any():
        text = text.format(" for some results", f"{companion.name} does not list their samples")
        roles.doubt(keys[0], text, "no sample types", "samples unlisted", rows=table.undescribed)
    elif not roles.all("sample_type"):
        roles.doubt(keys[0], text.format("", f"give {companion.name} too"), "no sample types")
