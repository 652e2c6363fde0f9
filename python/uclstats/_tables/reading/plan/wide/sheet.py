"""The plan for a wide sheet: an analyte in each column, and one result a cell."""

import re
from bisect import bisect_left
from collections import Counter

from ...errors import InputError, listing, quote
from ...grid.header import filled
from ...options import ReadOptions
from ...profile.labels import is_label_name, is_limit_label
from ...profile.numbers import has_number
from ...profile.substances import is_common_analyte, is_substance
from ...profile.units import is_known_unit, split_unit
from ...profile.words import ideas_of, is_of_something_else, may_mark_results
from ...table import Column, Table, label_key
from ..evidence import Clue, Evidence, by_cells, by_name
from ..from_cells import assign_by_cells
from ..from_names import assign_by_names, roles_of_name
from ..leftovers import doubt_leftovers
from ..legend import Entry, read_legend
from ..marks import (
    Strength,
    assign_marks,
    doubt_inferred,
    doubt_qualifiers,
    doubt_switch,
    marks_repeated_values,
    qualifier_strength,
)
from ..plan import LIMIT_ROLES, ROLES, Limit, Plan, ResultColumn, Roles
from ..stated import Header
from .checks import check_one_table
from .columns import LABEL, TEXT, unit_of, why_not_results
from .companions import COMPANION_ROLES, Companion, attach, attach_companions, find_companions
from .namesakes import find_namesakes
from .odd_rows import find_odd_rows

_ROW_ROLES = frozenset(ROLES) - {"analyte", "value", "cas", "limit_unit", "limit_type", *COMPANION_ROLES}
_NOT_ASKED_FOR = "analytes not asked for"
_NO_MEASURE = ("code", "number")


def wide_plan(table: Table, stated: Roles, options: ReadOptions) -> Plan:
    """Find the columns of results, and the columns of flags, limits and units that go with each."""
    roles, header = stated.afresh(), Header(table.columns)
    wanted = {column for name in options.analytes for column in header.named(name)}
    forced = wanted | set(roles.all("value"))
    grouping = {column for name in options.by for column in header.named(name)} - forced
    open_columns = [
        item for item in table.columns if roles.role_of(item) in ("", *COMPANION_ROLES) and item not in forced
    ]
    companions = find_companions(roles, [column for column in open_columns if column not in grouping])
    others = [column for column in open_columns if column not in companions]
    skipped = _sort_namesakes(roles, [column for column in others if column not in grouping], companions)
    others = [column for column in others if column not in companions and column not in skipped]
    skipped |= why_not_results(others, table) | dict.fromkeys(grouping.intersection(others), LABEL)
    skipped |= {column: TEXT for column in others if column not in skipped and _is_no_analyte(table, roles, column)}
    flagged = {item.owner for item in companions.values() if item.role == "detect"}
    skipped = {column: why for column, why in skipped.items() if column.position not in flagged}
    describing = [column for column in others if column in skipped or _describes(table, roles, column)]
    assign_by_names(roles, _ROW_ROLES, describing)
    values = [
        item
        for item in table.columns
        if item in forced or not (item in roles.assigned or item in companions or item in skipped)
    ]
    if not values:
        raise InputError(
            f"no column holds results (the columns are {listing(column.label for column in table.columns)})",
            "name one with --analytes, or check --separator and --header-row",
        )
    for column in values:
        roles.give(
            column, "value", Evidence(Clue.STATED, "--analytes") if column in wanted else by_cells("which are results")
        )
    results = _result_columns(table, values)

    spare = [column for column in others if column in skipped]
    spare = [column for column in spare if column not in roles.assigned and roles.profile(column).cells]
    for column in spare:
        if roles.profile(column).holds_units and not is_of_something_else(column.name):
            companions[column] = Companion("unit")
            roles.give(column, "unit", by_cells("which are units"))
    adrift = attach_companions(table, roles, results, companions)
    skipped |= dict.fromkeys(adrift, "flags or limits of no one analyte")
    for column in adrift:
        if companions[column].owner == -1:
            doubt_switch(roles, column, _bare(results))
    _find_labels(roles, spare, min(results))
    assign_by_cells(roles, spare)
    _attach_marks(table, roles, results, spare)
    _attach_limit_rows(table, roles, results)
    doubt_leftovers(roles, spare)
    if wanted:
        skipped |= dict.fromkeys((column for column in values if column not in wanted), _NOT_ASKED_FOR)
    chosen = [result for result in results.values() if result.value not in skipped]
    check_one_table(table, chosen)
    asked = frozenset(filter(header.named, options.analytes))
    return Plan("wide", table, chosen, roles, None, skipped, asked, find_odd_rows(table, roles, values))


def _sort_namesakes(roles: Roles, columns: list[Column], companions: dict[Column, Companion]) -> dict[Column, str]:
    """Add those that are flags to `companions`. Returns why the others are not analysed."""
    skipped = {}
    for column, (role, owner) in find_namesakes(roles, columns).items():
        results = frozenset([owner.position])
        if role in ("error", "logarithm"):
            skipped[column] = "uncertainties or logarithms"
        elif role == "switch":
            skipped[column] = "yes and no"
            doubt_switch(roles, column, results)
        else:
            companions[column] = Companion(role, owner.position)
            if role != "qualifier":
                doubt_inferred(roles, column, role, f"with the role {role!r} in a recipe", results)
    return skipped


def _is_named_as_analyte(table: Table, column: Column) -> bool:
    return is_substance(column.name) or is_known_unit(unit_of(column, table))


def _is_no_analyte(table: Table, roles: Roles, column: Column) -> bool:
    """Whether what passes for results are flags: U alone, or 0 and 1 under a name that says nothing."""
    profile = roles.profile(column)
    if not profile.cells:
        return False
    if _is_named_as_analyte(table, column):
        return not profile.holds_numbers and "qualifier" in ideas_of(column.name)
    if profile.holds_numbers:
        return set(profile.cells) in ({"0", "1"}, {"0", "-1"}) and len(table.columns) > 1 and len(table) > 3
    return any(text.upper() in ("U", "UJ", "<") for text in profile.cells) or not profile.filled.all()


def _describes(table: Table, roles: Roles, column: Column) -> bool:
    return not roles.profile(column).holds_results and not is_common_analyte(column.name) and not unit_of(column, table)


def _result_columns(table: Table, values: list[Column]) -> dict[int, ResultColumn]:
    counts = Counter(label_key(column.label) for column in values)
    results = {}
    for column in values:
        name = split_unit(column.label)[0]
        if counts[label_key(column.label)] > 1:
            name = f"{name} (column {column.position + 1})"
        results[column.position] = ResultColumn(column, Column.constant(name, len(table)), unit_of(column, table))
    return results


def _find_labels(roles: Roles, spare: list[Column], first_result: int) -> None:
    """The first text left of the results labels the rows. In text to their right, "blank" or "max" is comment."""
    texts = [item for item in spare if item.position < first_result and item not in roles.assigned]
    texts = [column for column in texts if not roles.profile(column).holds_numbers][:1]
    for column in texts:
        profile = roles.profile(column)
        is_name = profile.n_distinct >= 0.8 * len(column.codes) and not profile.holds_dates
        if is_name and roles.first("sample") is None and qualifier_strength(roles, column) is Strength.NONE:
            roles.give(column, "sample", by_cells("which tell the rows apart"))


def _attach_marks(table: Table, roles: Roles, results: dict[int, ResultColumn], spare: list[Column]) -> None:
    """Flags under names that do not say whose they are."""
    spare = [column for column in spare if column not in roles.assigned]
    if len(results) == 1:
        [result] = results.values()
        assign_marks(roles, result.value, spare)
        for column in (*spare, *(item for item in roles.all("qualifier") if item.position < 0)):
            if (role := roles.role_of(column)) in COMPANION_ROLES:
                attach(result, role, column, table)
        return
    positions = sorted(results)
    bare = _bare(results)
    found = {column: qualifier_strength(roles, column) for column in spare}
    for column, evidence in found.items():
        if evidence is Strength.CLEAR and bare and "qualifier" not in roles.closed:
            owner = _owner(roles, column, positions, bare, found)
            attach(results[owner], "qualifier", column, table)
            whose = quote(results[owner].value.label)
            roles.give(column, "qualifier", by_cells("which are qualifiers").going_with(whose))
            if len(bare) > 1 and not _shares_name(column, results[owner].value):
                text = f"Column {quote(column.label)} was taken to qualify {whose} alone; if it does not, rename it."
                roles.doubt(column, text, "flags placed by position", results=bare)
        elif evidence is not Strength.NONE:
            doubt_qualifiers(roles, column)
        elif roles.profile(column).holds_yes_and_no and may_mark_results(column.name):
            _attach_switch(table, roles, column, results[column.position - 1] if column.position - 1 in bare else None)


def _bare(results: dict[int, ResultColumn]) -> frozenset[int]:
    return frozenset(at for at, item in results.items() if not (item.qualifiers or item.detect or item.nondetect))


def _attach_switch(table: Table, roles: Roles, column: Column, neighbour: ResultColumn | None) -> None:
    if neighbour and (role := marks_repeated_values(roles, neighbour.value, column)):
        attach(neighbour, role, column, table)
        roles.give(column, role, by_cells(f"which mark the repeated values of {quote(neighbour.value.label)}"))
        doubt_inferred(
            roles, column, role, f"with the role {role!r} in a recipe", frozenset([neighbour.value.position])
        )
    else:
        doubt_switch(roles, column)


def _shares_name(column: Column, owner: Column) -> bool:
    stem = re.split(r"[\W_]+", owner.name.lower())[0]
    return bool(stem) and stem in re.split(r"[\W_]+", column.name.lower())


def _owner(
    roles: Roles, column: Column, positions: list[int], bare: frozenset[int], found: dict[Column, Strength]
) -> int:
    if len(bare) == 1:
        return next(iter(bare))
    after = bisect_left(positions, column.position)
    neighbours = positions[max(after - 1, 0) : after + 1]
    named = [at for at in neighbours if _shares_name(column, roles.columns[at])]
    if len(named) == 1:
        return named[0]
    leads = set(roles.profile(column).cells) <= {"<", ">", "="} and positions[-1] + 1 not in (
        item.position for item in found
    )
    return neighbours[-1 if leads else 0]


def _attach_limit_rows(table: Table, roles: Roles, results: dict[int, ResultColumn]) -> None:
    """A row labelled "Reporting limit" gives each column's limit, for its nondetects that state none."""
    found = [
        (column.text_at(row), int(table.row_numbers[row]), [item.distinct[item.codes[row]] for item in table.columns])
        for column in table.columns[: min(results)][:20]
        if not roles.profile(column).holds_dates
        for row in column.map(is_limit_label).nonzero()[0][: len(LIMIT_ROLES) + 1]
    ]
    found += [
        (label, number, cells)
        for number, cells in table.heading[-30:]
        for label in filled(cells[: min(results)])[-1:]
        if is_limit_label(label) and any(map(has_number, cells))
    ]
    rows = {
        next(filter(LIMIT_ROLES.__contains__, roles_of_name(label)), "limit"): (number, cells)
        for label, number, cells in found
    }
    if len(rows) < len(found):  # each batch has limits of its own
        return
    for role in filter(rows.__contains__, LIMIT_ROLES):
        number, cells = rows[role]
        for at, result in results.items():
            limits = Column(f"row {number}", -1, result.analyte.codes, cells[at : at + 1] or [""])
            result.limits.append(Limit(limits, kind=LIMIT_ROLES[role]))


def paired_columns(roles: Roles) -> dict[str, tuple[Column, Column | None]]:
    """For a format that pairs columns by a code in their names: each code's results and qualifiers."""
    wide = roles.codebook.format.wide
    if wide is None:
        return {}
    columns = [column for column in roles.columns if roles.role_of(column) != "ignore"]
    values, qualifiers = (
        {match["key"]: column for column in columns if (match := re.fullmatch(pattern, column.name, re.IGNORECASE))}
        for pattern in (wide.value, wide.qualifier)
    )
    return {key: (column, qualifiers.get(key)) for key, column in values.items()}


def paired_plan(table: Table, stated: Roles, options: ReadOptions) -> Plan:
    """The plan for a table that has `paired_columns`."""
    roles, legend = stated.afresh(), read_legend(table, stated.codebook)
    evidence = by_name(f"a column of {roles.codebook.format.name}")
    wanted = {label_key(name): name for name in options.analytes}
    results, skipped, asked = {}, {}, set()
    for key, (value, qualifier) in paired_columns(roles).items():
        name, unit = legend.get(key, Entry(value.name))
        roles.give(value, "value", evidence)
        if qualifier:
            roles.give(qualifier, "qualifier", evidence.going_with(quote(value.label)))
        asked |= (own := {wanted[label] for label in map(label_key, (name, key, value.name)) if label in wanted})
        if wanted and not own:
            skipped[value] = _NOT_ASKED_FOR
        elif not wanted and (unit in _NO_MEASURE or (not is_known_unit(unit) and is_label_name(name))):
            skipped[value] = "codes or sample numbers"
        else:
            names = Column.constant(name, len(table))
            results[value.position] = ResultColumn(value, names, unit, qualifiers=[qualifier] if qualifier else [])
    if not results:
        raise InputError(
            "no column holds results" + (" of the analytes that --analytes names" if wanted else ""),
            option="analytes" if wanted else "",
        )
    assign_by_names(roles, _ROW_ROLES)
    assign_by_cells(roles, roles.free())
    _attach_marks(table, roles, results, roles.free())
    doubt_leftovers(roles, roles.free())
    return Plan("wide", table, list(results.values()), roles, None, skipped, frozenset(asked))
