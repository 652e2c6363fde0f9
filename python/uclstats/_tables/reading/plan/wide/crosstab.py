"""The plan for a crosstab: an analyte in each row, and a sample in each column or block of columns."""

from ...decisions import Decisions
from ...errors import InputError, quote
from ...grid.header import filled
from ...profile.contents import is_date
from ...profile.units import is_unit_like, split_unit
from ...table import Column, Row, Table, text_of
from ..binding import attach_companions
from ..evidence import by_cells
from ..from_cells import assign_by_cells
from ..from_names import assign_by_names, roles_of_name
from ..leftovers import doubt_leftovers
from ..plan import Plan, ResultColumn
from ..roles import Roles
from ..stated import assign_stated, state_the_rest
from .crosstab_columns import COMPANIONS, Titles, find_samples, place_beside_samples, role_beside_samples, says_result
from .crosstab_rows import MOST_HEADING_ROWS, SAMPLE_ROLES, describes_samples, names_and_units, with_whole_heading
from .pages import side_by_side


def crosstab_plan(table: Table, by_names: Roles, decisions: Decisions, is_alone: bool) -> Plan:
    """`by_names` has the column of analytes. The rows above the results describe the samples."""
    found = by_names.all("analyte")[0]
    table = with_whole_heading(table, found)
    table = side_by_side(table, table.columns[found.position], _describing(table, by_names, found))
    roles, analyte = Roles(table.columns, by_names.codebook), table.columns[found.position]
    assign_stated(roles, decisions.answers)
    state_the_rest(roles, decisions.answers)
    roles.give(analyte, "analyte", by_names.assigned[found].evidence)
    heading = [(at, list(map(text_of, cells))) for at, cells in table.heading if len(filled(cells)) > 1][
        -MOST_HEADING_ROWS:
    ]
    titles = {column: _titles(heading, column) for column in table.columns}
    _guess(roles, titles, [name for name, answer in decisions.answers.samples.items() if answer == "keep"])
    roles.settle(decisions, is_alone)

    samples = roles.all("value")
    names, units = names_and_units(roles, analyte, samples)
    results = {column.position: ResultColumn(column, names) for column in samples}
    attach_companions(table, roles, results)
    across = _describe_samples(roles, heading, decisions)
    across.settle(decisions, is_alone)
    for index, result in enumerate(results.values()):
        result.default_unit = _unit_above(across, index, titles[result.value])
        if result.unit is None and any(units.texts):
            result.unit = units
    return Plan("crosstab", table, list(results.values()), roles, across)


def _titles(heading: list[Row], column: Column) -> list[str]:
    return [text for _, cells in heading for text in filled(cells[column.position : column.position + 1])]


def _describing(table: Table, by_names: Roles, analyte: Column) -> list[Column]:
    """The columns left of the first sample that give each analyte's unit, limit and the like."""
    found, blank = [], Roles(table.columns, by_names.codebook)
    for column in table.columns[analyte.position + 1 :]:
        if (
            role_beside_samples(blank, column, _titles(table.heading, column)) is None
            and blank.profile(column).holds_results
        ):
            break
        found.append(column)
    return found


def _guess(roles: Roles, titles: Titles, kept: list[str]) -> None:
    for column in roles.columns:
        if column not in roles.assigned and (found := role_beside_samples(roles, column, titles[column])):
            roles.give(column, *found)
    find_samples(roles, titles, kept)
    if not roles.all("value"):
        analyte = roles.all("analyte")[0]
        raise InputError(f"no column beside {quote(analyte.label)} holds the results of a sample", "see --header-row")
    place_beside_samples(roles)
    spare = [column for column in roles.free() if column not in roles.skipped]
    assign_by_cells(roles, [column for column in spare if not roles.profile(column).holds_identifiers])
    doubt_leftovers(roles, spare)


def _unit_above(across: Roles, index: int, titles: list[str]) -> str:
    rows = across.all("unit")
    stated = [column.text_at(index) for column in rows]
    if any(map(is_unit_like, (text for column in rows for text in column.texts))):
        stated = [text if is_unit_like(text) else split_unit(text)[1] for text in stated]
    in_titles = (title if is_unit_like(title) else split_unit(title)[1] for title in titles)
    return next(filter(None, (*stated, *in_titles)), "")


def _describe_samples(roles: Roles, heading: list[Row], decisions: Decisions) -> Roles:
    """The rows above the results, turned into columns with one row for each sample."""
    blocks = {column.position: [column.position] for column in roles.all("value")}
    for column in roles.all(*COMPANIONS):
        if len(owners := roles.owners_of(column) or ()) == 1 and owners[0] in blocks:
            blocks[owners[0]].append(column.position)
    first, rows = min(next(iter(blocks.values()))), {}
    for number, cells in heading:
        texts = [next((cells[at] for at in block if any(cells[at : at + 1])), "") for block in blocks.values()]
        if any(texts) and not all(map(says_result, filter(None, texts))):
            label = _label(roles, cells[:first])
            # Beside a row of dates, "Well" names the column below it.
            is_misnamed = roles_of_name(label)[:1] == ("location",) and all(map(is_date, filter(None, texts)))
            rows[Column.of("date" if is_misnamed else label, -1, texts)] = f"row {number}"
    across = Roles(list(rows), roles.codebook)
    across.subjects = rows
    assign_stated(across, decisions.answers)
    _guess_across(across)
    return across


def _label(roles: Roles, cells: list[str]) -> str:
    """A row's own label. "Units" above a column of units names that column, not the row."""
    pairs = zip(cells, roles.columns, strict=False)
    labels = [text for text, under in pairs if text and roles.role_of(under) not in roles_of_name(text)][::-1]
    is_lone = len(labels) == 1 and not roles_of_name(labels[0])
    return next(filter(describes_samples, labels), labels[0] if is_lone else "").rstrip(":")


def _guess_across(across: Roles) -> None:
    for column in across.columns:
        if across.profile(column).holds_units:
            across.give(column, "unit", by_cells("which are units"))
    assign_by_names(across, SAMPLE_ROLES)
    assign_by_cells(across, [column for column in across.free() if not across.profile(column).holds_identifiers])
    for column in across.all("basis"):
        across.give(column, "group", across.assigned[column].evidence)
    names = [column for column in across.free() if not across.profile(column).holds_dates]
    if names and across.first("sample") is None:
        finest = max(reversed(names), key=lambda column: across.profile(column).n_distinct)
        across.give(finest, "sample", by_cells("which tell the samples apart"))
    for column in names:
        if column not in across.assigned and any(across.codebook.sense("sample", text) for text in column.texts):
            across.give(column, "label", by_cells("some of which name blanks or duplicates"))
    doubt_leftovers(across, across.free())
