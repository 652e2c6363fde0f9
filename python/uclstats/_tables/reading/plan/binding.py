"""From settled roles to the columns of results, each with its flags, limits and units. Nothing is guessed here."""

import dataclasses
import re
from collections import Counter
from collections.abc import Callable

import numpy as np

from ..errors import InputError, listing, quote
from ..formats import general_format
from ..grid.header import filled
from ..profile.labels import is_limit_label
from ..profile.numbers import has_number
from ..profile.units import split_unit
from ..role_names import COMPANION_ROLES, LIMIT_ROLES, ROLES_OF_MANY_COLUMNS
from ..table import Column, Table, label_key
from .columns import unit_of
from .from_names import roles_of_name
from .legend import Entry, explain_analytes, read_legend
from .long import nearest, unit_in_name
from .plan import Limit, Plan, ResultColumn
from .roles import Roles
from .stated import Header


def check_sole_roles(roles: Roles, of_many: tuple[str, ...]) -> None:
    """Only the first of two columns with such a role would be read."""
    for role in sorted({roles.role_of(column) for column in roles.stated} - ROLES_OF_MANY_COLUMNS - set(of_many)):
        if len(stated := [column.label for column in roles.all(role) if column in roles.stated]) > 1:
            raise InputError(
                f"the recipe's [columns] gives the role {quote(role)} to {listing(stated)}; one may have it"
            )


def long_plan(table: Table, roles: Roles) -> Plan:
    value = roles.all("value")[0]
    names = roles.first("analyte") or Column.constant(split_unit(value.label)[0], len(table))
    analyte, unit = explain_analytes(table, roles, names)
    result = ResultColumn(
        value,
        analyte,
        unit_in_name(table, value),
        roles.first("unit") or unit,
        roles.first("result_text"),
        roles.all("qualifier"),
        roles.all("final_qualifier"),
        roles.all("marks"),
        roles.first("detect"),
        roles.first("nondetect"),
        roles.first("dilution"),
        _limits(table, roles),
    )
    return Plan("long", table, [result], roles)


def narrowed(plan: Plan, analytes: Callable[[str], bool]) -> Plan:
    """A long table's plan for some analytes alone. Any other plan, or one that lacks them, stays whole."""
    rows = np.flatnonzero(plan.results[0].analyte.map(analytes))
    if plan.layout != "long" or not len(rows) or plan.table.undescribed is not None:
        return plan
    roles = plan.roles.part(rows)
    return long_plan(
        dataclasses.replace(plan.table, columns=roles.columns, row_numbers=plan.table.row_numbers[rows]), roles
    )


def _limits(table: Table, roles: Roles) -> list[Limit]:
    """The columns of limits in order of precedence, each with its own unit and type."""
    own = () if roles.codebook.format is general_format() else roles.codebook.format.limits
    header, listed = (
        Header([item for item in roles.columns if roles.role_of(item) != "ignore"]),
        (*own, *general_format().limits),
    )
    rank = {column: at for at, item in reversed(list(enumerate(listed))) for column in header.matching(item.value)}
    spoken_for = {column for item in own for column in header.matching((*item.unit, *item.type))}

    def precedence(column: Column) -> tuple[int, int, int]:
        at = rank.get(column, len(listed))
        return min(at, len(own)), list(LIMIT_ROLES).index(roles.role_of(column)), at

    def describing(column: Column, names: tuple[str, ...], role: str) -> Column | None:
        others = [other for other in roles.all(role) if other not in spoken_for]
        return next(iter(header.matching(names)), None) or nearest(roles, column, others)

    limits = []
    for column in sorted(roles.all(*LIMIT_ROLES), key=precedence):
        item, role = listed[rank[column]] if column in rank else None, roles.role_of(column)
        unit = _own_unit(column, table) or describing(column, item.unit if item else (), "limit_unit")
        kind = item.kind if item and role == "limit" else LIMIT_ROLES[role]
        limits.append(Limit(column, unit, describing(column, item.type if item else (), "limit_type"), kind))
    return limits


def _own_unit(column: Column, table: Table) -> Column | None:
    return Column.constant(unit, len(table)) if (unit := unit_of(column, table)) else None


def attach_companions(table: Table, roles: Roles, results: dict[int, ResultColumn]) -> None:
    """A column of units for all results gives way to a unit in a result's own name, unless an option names it."""
    for column in roles.all(*COMPANION_ROLES, *["dilution"] * bool(roles.first("analyte"))):
        role, owners = roles.role_of(column), roles.owners_of(column)
        for result in [results[at] for at in owners if at in results] if owners else results.values():
            if role in ("qualifier", "final_qualifier", "marks"):
                getattr(result, role.removesuffix("s") + "s").append(column)
            elif role in LIMIT_ROLES:
                result.limits.append(Limit(column, _own_unit(column, table), None, LIMIT_ROLES[role]))
            elif role != "unit" or owners or not result.default_unit or role in roles.closed:
                setattr(result, role, column)


def wide_plan(table: Table, roles: Roles, analytes: tuple[str, ...]) -> Plan:
    values, header, entries = roles.all("value"), Header(roles.columns), _entries(table, roles)
    results = {
        column.position: ResultColumn(column, Column.constant(entries[column].name, len(table)), entries[column].unit)
        for column in values
    }
    attach_companions(table, roles, results)
    _attach_limit_rows(table, results)
    by_name = {label_key(name): column for column, entry in entries.items() for name in (entry.name, entry.code)}
    wanted = {
        name: header.named(name) or [by_name[key] for key in [label_key(name)] if key in by_name] for name in analytes
    }
    chosen = {column for columns in wanted.values() for column in columns}
    kept = [result for result in results.values() if result.value in chosen] or list(results.values())
    return Plan("wide", table, kept, roles, asked=frozenset(name for name, columns in wanted.items() if columns))


def code_of(roles: Roles, column: Column, part: str) -> str:
    """For a format that pairs columns by a code in their names: the code, if the column is such a `part`."""
    wide = roles.codebook.format.wide
    match = wide and re.fullmatch(getattr(wide, part), column.name, re.IGNORECASE)
    return match["key"] if match else ""


def _entries(table: Table, roles: Roles) -> dict[Column, Entry]:
    """The analyte and unit of each column of results."""
    values, legend = roles.all("value"), read_legend(table, roles.codebook)
    counts, entries = Counter(label_key(column.label) for column in values), {}
    for column in values:
        name, code = split_unit(column.label)[0], code_of(roles, column, "value")
        if counts[label_key(column.label)] > 1:
            name = f"{name} (column {column.position + 1})"
        entries[column] = legend.get(code, Entry(name, unit_of(column, table)))._replace(code=code)
    return entries


def _attach_limit_rows(table: Table, results: dict[int, ResultColumn]) -> None:
    """A row labelled "Reporting limit" gives each column's limit, for its nondetects that state none."""
    found = [
        (column.text_at(row), table.row_at(row))
        for column in table.columns[: min(results)][:20]
        if not Roles.profile(column).holds_dates
        for row in column.map(is_limit_label).nonzero()[0][: len(LIMIT_ROLES) + 1]
    ]
    found += [
        (label, (number, cells))
        for number, cells in table.heading[-30:]
        for label in filled(cells[: min(results)])[-1:]
        if is_limit_label(label) and any(map(has_number, cells))
    ]
    rows = {next(filter(LIMIT_ROLES.__contains__, roles_of_name(label)), "limit"): row for label, row in found}
    if len(rows) < len(found):  # each batch has limits of its own
        return
    for role in filter(rows.__contains__, LIMIT_ROLES):
        number, cells = rows[role]
        for at, result in results.items():
            limits = Column(f"row {number}", -1, result.analyte.codes, cells[at : at + 1] or [""])
            result.limits.append(Limit(limits, kind=LIMIT_ROLES[role]))
