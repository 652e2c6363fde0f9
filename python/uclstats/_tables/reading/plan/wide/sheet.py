"""The roles in a wide sheet, which has an analyte in each column and one result a cell."""

from ...decisions import Doubt
from ...errors import InputError, listing
from ...profile.labels import is_label_name
from ...profile.substances import is_common_analyte, is_substance
from ...profile.units import is_known_unit
from ...profile.words import ideas_of, is_of_something_else, may_mark_results
from ...recipe import Recipe
from ...role_names import COMPANION_ROLES, ROLES
from ...table import Column, Table, label_key
from ..binding import code_of
from ..columns import LABEL, NO_CONCENTRATION, TEXT, is_no_concentration, unit_of, why_not_results
from ..evidence import Clue, Evidence, by_cells, by_name
from ..from_cells import assign_by_cells
from ..from_names import assign_by_names
from ..leftovers import doubt_leftovers
from ..legend import Entry, read_legend
from ..marks import ask_if_qualifiers, ask_if_switch, assign_marks, marks_repeated_values, take_for_switch
from ..qualifiers import Strength, qualifier_strength
from ..roles import Assignment, Roles
from ..stated import Header
from .companions import Companion, find_companions
from .namesakes import find_namesakes
from .placing import Neighbours, ask_if_for_all, place_companions

_ROW_ROLES = frozenset(ROLES) - {"analyte", "value", "cas", "limit_unit", "limit_type", *COMPANION_ROLES}
_MOST_TRIED = 30
_NO_MEASURE = ("code", "number")


def guess_wide(table: Table, roles: Roles, answers: Recipe) -> None:
    """Find the columns of results, and the columns of flags, limits and units that go with each."""
    header = Header(roles.columns)
    for column in (column for name in answers.options.analytes for column in header.named(name)):
        roles.state(column, Assignment("value", Evidence(Clue.STATED, "--analytes")))
    if any(code_of(roles, column, "value") for column in roles.columns):
        companions = _find_paired(table, roles, answers.options.analytes)
    else:
        grouping = {column for name in answers.options.by for column in header.named(name)}
        companions = _find_results(table, roles, grouping)
    if not roles.all("value"):
        raise InputError(
            f"no column holds results (the columns are {listing(column.label for column in table.columns)})",
            "name one with --analytes, or check --separator and --header-row",
        )
    spare = [column for column in roles.free() if column not in companions]
    companions |= _find_units(roles, spare)
    place_companions(roles, companions)
    _find_labels(roles, spare)
    assign_by_cells(roles, spare)
    unowned = [column for column, item in companions.items() if item.owner == -1]
    _find_marks(roles, [column for column in (*spare, *unowned) if column not in roles.assigned])
    doubt_leftovers(roles, spare)
    if not answers.is_version_1:
        _set_aside_properties(table, roles)


def _find_units(roles: Roles, spare: list[Column]) -> dict[Column, Companion]:
    found = [column for column in spare if roles.profile(column).holds_units and not is_of_something_else(column.name)]
    for column in found:
        roles.give(column, "unit", by_cells("which are units"))
    return dict.fromkeys(found, Companion("unit"))


def _find_results(table: Table, roles: Roles, grouping: set[Column]) -> dict[Column, Companion]:
    """Every column holds results unless it is a companion, describes the samples, or is skipped."""
    candidates = [item for item in roles.columns if roles.role_of(item) in ("", *COMPANION_ROLES)]
    roles.skipped |= dict.fromkeys(grouping.difference(roles.assigned), LABEL)
    companions = find_companions(roles, [column for column in candidates if column not in grouping])

    def still_open() -> list[Column]:
        return [column for column in candidates if column not in companions and column not in roles.skipped]

    _sort_namesakes(roles, still_open(), companions)
    _skip_what_is_no_result(table, roles, still_open(), companions)
    others = [column for column in candidates if column not in companions and column not in roles.assigned]
    assign_by_names(
        roles, _ROW_ROLES, [item for item in others if item in roles.skipped or _describes(table, roles, item)]
    )
    for column in still_open():
        if column not in roles.assigned:
            is_named = _is_named_as_analyte(table, column)
            roles.give(column, "value", by_name("its name and cells") if is_named else by_cells("which are results"))
    _doubt_labels(roles, [column for column in others if roles.skipped.get(column) == LABEL])
    return companions


def _skip_what_is_no_result(
    table: Table, roles: Roles, columns: list[Column], companions: dict[Column, Companion]
) -> None:
    """A column that has its own flags of detection holds results, whatever it looks like."""
    flagged = {item.owner for item in companions.values() if item.role == "detect"}
    reasons = why_not_results(columns, table)
    reasons |= {column: TEXT for column in columns if column not in reasons and _is_no_analyte(table, roles, column)}
    roles.skipped |= {column: why for column, why in reasons.items() if column.position not in flagged}


def _doubt_labels(roles: Roles, labels: list[Column]) -> None:
    for column in labels:
        if column not in roles.assigned and roles.profile(column).holds_censored and is_substance(column.name):
            roles.ask(column, Doubt.SOME, "Does column {} hold results? It was taken to describe the samples.", "value")


def _find_paired(table: Table, roles: Roles, analytes: tuple[str, ...]) -> dict[Column, Companion]:
    """For a format that pairs results and qualifiers by a code in their names."""
    legend, evidence = read_legend(table, roles.codebook), by_name(f"a column of {roles.codebook.format.name}")
    values = {code: column for column in roles.columns if (code := code_of(roles, column, "value"))}
    for code, column in values.items():
        name, unit, _ = legend.get(code, Entry(column.name))
        is_wanted = not {label_key(name), code}.isdisjoint(map(label_key, analytes))
        if is_wanted or not (unit in _NO_MEASURE or (not is_known_unit(unit) and is_label_name(name))):
            roles.give(column, "value", evidence)
        else:
            roles.give(column, "ignore", by_name("codes or sample numbers"))
    for column in roles.columns:
        if owner := values.get(code_of(roles, column, "qualifier")):
            roles.give(column, "qualifier", evidence, (owner.position,))
    assign_by_names(roles, _ROW_ROLES)
    return {}


def _sort_namesakes(roles: Roles, columns: list[Column], companions: dict[Column, Companion]) -> None:
    """Add those that are flags to `companions`, and skip the others."""
    for column, (role, owner) in find_namesakes(roles, columns).items():
        if role in ("error", "logarithm"):
            roles.skipped[column] = "uncertainties or logarithms"
        elif role == "switch":
            roles.skipped[column] = "yes and no"
            ask_if_switch(roles, owner, column, (owner.position,))
        else:
            companions[column] = Companion(role, owner.position)
            if role != "qualifier":
                take_for_switch(roles, column, role, (owner.position,))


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


def _set_aside_properties(table: Table, roles: Roles) -> None:
    """A mean of pH or of class codes is no exposure. Beside concentrations, they are analysed only if asked for."""
    values = roles.all("value")
    found = [column for column in values if column not in roles.stated and is_no_concentration(column, table)]
    if any(_is_named_as_analyte(table, column) for column in values if column not in found):
        for column in found:
            roles.release(column)
            roles.skipped[column] = NO_CONCENTRATION


def _find_labels(roles: Roles, spare: list[Column]) -> None:
    """The first text left of the results labels the rows. In text to their right, "blank" or "max" is comment."""
    first_result = min(column.position for column in roles.all("value"))
    texts = [item for item in spare if item.position < first_result and item not in roles.assigned]
    for column in [column for column in texts if not roles.profile(column).holds_numbers][:1]:
        profile = roles.profile(column)
        is_name = profile.n_distinct >= 0.8 * len(column.codes) and not profile.holds_dates
        if is_name and roles.first("sample") is None and qualifier_strength(roles, column) is Strength.NONE:
            roles.give(column, "sample", by_cells("which tell the rows apart"))


def _find_marks(roles: Roles, spare: list[Column]) -> None:
    """Flags under names that do not say whose they are."""
    if len(values := roles.all("value")) == 1:
        assign_marks(roles, values[0], spare)
        return
    strengths = {column: qualifier_strength(roles, column) for column in spare if not roles.is_doubted(column)}
    flags = [column for column, strength in strengths.items() if strength is not Strength.NONE]
    neighbours, bare = Neighbours(roles, flags), _without_flags(roles)
    for column, strength in strengths.items():
        owner = next(iter(bare)) if len(bare) == 1 else neighbours.owner(column)
        if strength is Strength.CLEAR and bare and "qualifier" not in roles.closed:
            roles.give(column, "qualifier", by_cells("which are qualifiers"), (owner,))
            if len(flags) == 1 < len(bare) and neighbours.namesake(column) is None:
                ask_if_for_all(roles, column, "qualifier", owner)
        elif strength is not Strength.NONE:
            ask_if_qualifiers(roles, column, (owner,))
        elif roles.profile(column).holds_yes_and_no and may_mark_results(column.name):
            _weigh_switch(roles, column, [value for value in values if value.position in bare])


def _without_flags(roles: Roles) -> set[int]:
    flagged = {at for item in roles.all("qualifier", "detect", "nondetect") for at in roles.owners_of(item) or ()}
    return {column.position for column in roles.all("value")} - flagged


def _weigh_switch(roles: Roles, column: Column, bare: list[Column]) -> None:
    """Yes and no may mark the nondetects of the column before, or of another whose values repeat just there."""
    for value in sorted(bare, key=lambda value: value.position != column.position - 1)[:_MOST_TRIED]:
        role, is_before = marks_repeated_values(roles, value, column), value.position == column.position - 1
        if role and is_before:
            take_for_switch(roles, column, role, (value.position,))
        elif role or is_before:
            ask_if_switch(roles, value, column, (value.position,))
        if column in roles.assigned or roles.is_doubted(column):
            return
