"""The plan for a crosstab: an analyte in each row, and a sample in each column or block of columns."""

import dataclasses
import re
from bisect import bisect_left
from collections import Counter

import numpy as np

from ...errors import InputError, quote
from ...grid.header import filled
from ...profile.cas import looks_like_cas
from ...profile.contents import is_date
from ...profile.labels import is_count_label, is_criterion_name, is_label_name, is_sample_name, is_summary_label
from ...profile.numbers import is_result
from ...profile.substances import is_substance
from ...profile.units import is_unit_like, split_unit
from ...profile.words import ideas_of, words_of
from ...table import Column, Table, combine, label_key, text_of
from ..evidence import Evidence, by_cells, by_name
from ..from_cells import assign_by_cells
from ..from_names import assign_by_names, roles_of_name
from ..leftovers import doubt_leftovers
from ..marks import Strength, qualifier_strength
from ..plan import LIMIT_ROLES, Plan, ResultColumn, Roles
from .companions import attach
from .pages import side_by_side

_ROW_ROLES = ("cas", "method", "fraction", "basis", "speciation", "result_type", "medium")
_SAMPLE_ROLES = (
    "sample", "lab_sample", "location", "date", "time", "depth", "sample_type", "parent", "medium", "fraction", "unit",
    "dilution", "test_type", "field_duplicate", "basis",
)  # fmt: skip
_COMPANIONS = ("qualifier", "final_qualifier", "unit", "dilution", *LIMIT_ROLES)
_NO_SAMPLE_WORDS = frozenset([
    "batch", "rpd", "recovery", "uncertainty", "error", "rsd", "kow", "koc", "logp", "logkow", "molecular", "molar",
    "retention", "solubility", "pnec", "noec", "eqs", "tef", "tefs", "iupac",
])  # fmt: skip
_MOST_HEADING_ROWS = 60
_LONGEST_HEADING = 9  # words; anything longer is a note


def describes_samples(label: str) -> bool:
    """Whether a row with this label says something of the samples, such as their date, and is no analyte."""
    if is_substance(label):
        return False
    is_described = not set(roles_of_name(label)).isdisjoint(_SAMPLE_ROLES) and "?" not in ideas_of(label)
    return label.endswith(":") or is_described or is_label_name(label)


def crosstab_plan(table: Table, stated: Roles, analyte: Column, evidence: Evidence) -> Plan:
    """Sort the columns into samples, what qualifies each, and criteria. The rows above describe the samples."""
    table = _with_whole_heading(table, analyte)
    table = side_by_side(table, table.columns[analyte.position], _describing(table, stated, analyte))
    roles = Roles(table.columns, stated.codebook)
    for column, assignment in stated.assigned.items():
        roles.give(table.columns[column.position], *assignment)
    roles.stated.update(roles.assigned)
    analyte = table.columns[analyte.position]
    roles.give(analyte, "analyte", evidence)
    heading = [list(map(text_of, cells)) for _, cells in table.heading if len(filled(cells)) > 1][-_MOST_HEADING_ROWS:]
    titles = {
        item: [row[item.position] for row in heading if any(row[item.position : item.position + 1])]
        for item in table.columns
    }

    for column in table.columns:
        if column not in roles.assigned and (found := _role(roles, column, titles[column])):
            roles.give(column, *found)
    skipped: dict[Column, str] = {}
    samples = _sample_columns(roles, titles, skipped)
    if not samples:
        raise InputError(f"no column beside {quote(analyte.label)} holds the results of a sample", "see --header-row")
    names, units = _names_and_units(roles, analyte, samples)
    results = {column.position: ResultColumn(column, names) for column in samples}
    blocks = _attach_companions(table, roles, results)
    across = _describe_samples(roles, heading, blocks)
    for index, result in enumerate(results.values()):
        stated_units = [column.text_at(index) for column in across.all("unit")]
        if any(map(is_unit_like, (text for column in across.all("unit") for text in column.texts))):
            stated_units = [text if is_unit_like(text) else split_unit(text)[1] for text in stated_units]
        in_titles = (title if is_unit_like(title) else split_unit(title)[1] for title in titles[result.value])
        result.default_unit = next(filter(None, (*stated_units, *in_titles)), "")
        if result.unit is None and any(units.texts):
            result.unit = units
    spare = [column for column in roles.free() if column not in skipped]
    assign_by_cells(roles, [column for column in spare if not roles.profile(column).holds_identifiers])
    doubt_leftovers(roles, spare)
    return Plan("crosstab", table, list(results.values()), roles, across, skipped)


def _with_whole_heading(table: Table, analyte: Column) -> Table:
    """The table without its first rows, if they describe the samples: those join the heading."""
    start = 0
    for index in range(min(len(table), _MOST_HEADING_ROWS)):
        texts, name = [column.text_at(index) for column in table.columns], analyte.text_at(index)
        if name and not describes_samples(name) and any(map(is_result, texts[analyte.position + 1 :])):
            break
        if len(filled(texts)) > 2 or (len(filled(texts)) == 2 and not name):
            start = index + 1
    if start in (0, len(table)):
        return table
    rows = [(int(table.row_numbers[at]), [column.text_at(at) for column in table.columns]) for at in range(start)]
    columns = [
        Column.of(item.name, item.position, [item.distinct[code] for code in item.codes[start:]])
        for item in table.columns
    ]
    return dataclasses.replace(
        table, columns=columns, row_numbers=table.row_numbers[start:], heading=table.heading + rows
    )


def _describing(table: Table, stated: Roles, analyte: Column) -> list[Column]:
    """The columns left of the first sample that give each analyte's unit, limit and the like."""
    found = []
    for column in table.columns[analyte.position + 1 :]:
        titles = [text for _, cells in table.heading for text in filled(cells[column.position : column.position + 1])]
        if _role(stated, column, titles) is None and stated.profile(column).holds_results:
            break
        found.append(column)
    return found


def _role(roles: Roles, column: Column, titles: list[str]) -> tuple[str, Evidence] | None:
    profile = roles.profile(column)
    if profile.holds_units:
        return "unit", by_cells("which are units")
    if profile.holds_dates and not roles.first("date") and "later" not in ideas_of(column.name):
        return "date", by_cells("which are dates")
    if profile.mostly(looks_like_cas, 0.4):
        return "cas", by_cells("which are CAS numbers")
    if profile.holds_identifiers and titles and roles_of_name(titles[-1])[:1] == ("location",):
        return (
            ("location", by_name(f"its heading {quote(titles[-1])}"))
            if profile.n_distinct < profile.filled.sum()
            else None
        )
    for title in reversed(titles[-3:]):
        role = next(iter(roles_of_name(title)), "")
        if role == "value" and "?" not in ideas_of(title):
            break
        if role in (*LIMIT_ROLES, "dilution"):
            fits = not profile.holds_censored or (not any(map(str.isdigit, title)) and len(set(ideas_of(title))) < 3)
        else:
            fits = role in (*_COMPANIONS, *_ROW_ROLES) and (not profile.holds_numbers or role in ("cas", "method"))
        if fits and not (role in _ROW_ROLES and profile.holds_censored):
            return role, by_name(f"its heading {quote(title)}")
    is_flags = profile.is_coded and not profile.holds_numbers and profile.mostly(lambda text: len(text) <= 3)
    is_only_words = profile.holds_results and titles and "U" not in profile.cells
    if not is_only_words and (qualifier_strength(roles, column) is not Strength.NONE or (is_flags and not titles)):
        return "qualifier", by_cells("which are qualifiers")
    return None


def _sample_columns(roles: Roles, titles: dict[Column, list[str]], skipped: dict[Column, str]) -> list[Column]:
    found = [column for column in roles.free() if roles.profile(column).mostly(is_result, 0.3)]
    censored = {column for column in found if roles.profile(column).holds_censored}
    dated = [column for column in found if any(map(is_date, titles[column]))]
    headed = [column for column in found if any(map(_says_result, titles[column]))]
    shared = [
        item.position for item in roles.all("unit", "cas", *LIMIT_ROLES) if len(roles.all(roles.role_of(item))) == 1
    ]
    has_statistics = any(is_summary_label(title) for column in found for title in titles[column][-1:])
    for column in found:
        names = [title for title in titles[column] if not is_sample_name(title) or is_summary_label(title)]
        is_like_sample = column in censored or column in dated
        if (
            (any(map(is_summary_label, names)) and column not in dated)
            or (has_statistics and any(map(is_count_label, names)))
            or (any(map(is_criterion_name, names)) and not is_like_sample)
        ):
            skipped[column] = "criteria or statistics"
        elif not is_like_sample and titles[column] and _is_of_the_analysis(titles[column][-1]):
            skipped[column] = "batches, uncertainties or properties of the analytes"
        elif len(headed) > 1 and column not in headed and not is_like_sample:
            skipped[column] = "not headed as results, as the samples are"
        elif is_like_sample or column in headed:
            continue
        elif 2 * len(dated) >= len(found) and not dated[0].position < column.position < dated[-1].position:
            skipped[column] = "no date, as the samples have"
        elif any(column.position < at < found[len(found) // 2].position for at in shared):
            skipped[column] = "among the columns that describe the analytes"
        elif not titles[column] or all(map(is_label_name, titles[column])):
            skipped[column] = "no sample's name"
    samples = [column for column in found if column not in skipped]
    numbered = [column for column in samples if any(map(is_sample_name, titles[column]))]
    for column in samples:
        if 2 * len(numbered) > len(samples) and column.position < numbered[0].position and column not in censored:
            text = (
                f"Column {quote(titles[column][-1] if titles[column] else column.label)} is named unlike the "
                "other samples, and was used; if it holds criteria, give it to --drop."
            )
            roles.doubt(column, text, "a column may be no sample", results=frozenset([column.position]))
        roles.give(column, "value", by_cells("which are results"))
    return sorted(roles.all("value"), key=lambda column: column.position)


def _is_of_the_analysis(title: str) -> bool:
    return title.startswith("±") or title.upper() == "MW" or not _NO_SAMPLE_WORDS.isdisjoint(words_of(title))


def _says_result(title: str) -> bool:
    return set(ideas_of(title)) == {"value"}


def _names_and_units(roles: Roles, analyte: Column, samples: list[Column]) -> tuple[Column, Column]:
    """Each row's analyte, and the unit in its name or in the heading of its section.

    An analyte that one sample has under two headings, such as Total Metals and Dissolved Metals, is kept apart by them.
    """
    has_result = np.zeros(len(analyte.codes), bool)
    for column in samples:
        has_result |= roles.profile(column).filled
    describing = [column for column in roles.all("unit", "cas", *LIMIT_ROLES) if column.position < samples[0].position]
    names, units, sections, section = [], [], [], ""
    for row in range(len(has_result)):
        name = analyte.text_at(row) or next(
            filter(None, (item.text_at(row) for item in roles.columns[: analyte.position])), ""
        )
        is_heading = name and not has_result[row] and not any(column.text_at(row) for column in describing)
        if is_heading and (not is_substance(name) or _is_heading(name)):
            section, name = section if name.count(" ") > _LONGEST_HEADING else name, ""
        cells = [] if is_heading else [text for column in samples[:20] if (text := column.text_at(row))]
        if cells and all(map(is_unit_like, cells)) and len(set(cells)) == 1:  # a section with a unit of its own
            section, name = f"{split_unit(name or section)[0] or 'Results'} ({cells[0]})", ""
        bare, unit = split_unit(name if analyte.text_at(row) else "")
        names.append(bare)
        units.append(unit or split_unit(section)[1])
        sections.append(split_unit(section)[0])
    keys, headings = Column.of("", -1, names).renamed(label_key).codes, Column.of("", -1, sections).codes
    is_repeated = np.zeros(len(keys), bool)
    for rows in (roles.profile(column).filled for column in samples) if headings.any() else ():
        pairs = combine((keys[rows], headings[rows]), int(rows.sum()))[1]
        is_repeated |= (np.bincount(keys[rows][pairs], minlength=len(keys)) > 1)[keys]
    apart = [
        at if name and is_repeated[row] else "" for row, (name, at) in enumerate(zip(names, sections, strict=True))
    ]
    if any(apart):
        roles.give(Column.of("section", -1, apart), "group", by_name("headings among the analytes' names"))
    if any("surrogate" in at.lower() for at in sections):
        kinds = ["surrogate" if "surrogate" in at.lower() else "" for at in sections]
        roles.give(Column.of("section", -1, kinds), "result_type", by_name("headings among the analytes' names"))
    return Column.of(analyte.name, analyte.position, names), Column.of("", -1, units)


def _is_heading(name: str) -> bool:
    return bool(re.search(r"\b(?:metals|compounds|hydrocarbons|[A-Z]{3,4}s|by|method|organics?)\b|: ", name, re.I))


def _attach_companions(table: Table, roles: Roles, results: dict[int, ResultColumn]) -> list[list[int]]:
    """Give each sample its flags, limits and units. Returns the positions of each sample's own columns."""
    positions = list(results)
    blocks = {at: [at] for at in positions}
    companions = roles.all(*_COMPANIONS)
    counts = Counter(map(roles.role_of, companions))
    signs = {item for item in roles.all("qualifier") if set(roles.profile(item).cells) <= {"<", ">", "=", "<=", ">="}}
    signs_lead = any(item.position == positions[0] - 1 for item in signs) or not any(
        item.position == positions[-1] + 1 for item in roles.all("qualifier")
    )
    for column in companions:
        role, before = roles.role_of(column), bisect_left(positions, column.position)
        if column in signs and signs_lead and column.position + 1 in results:
            owners = [column.position + 1]
        elif role in LIMIT_ROLES and before and counts[role] > 1:  # it serves the samples since the last such column
            last = max((item.position for item in roles.all(role) if item.position < column.position), default=-1)
            owners = positions[bisect_left(positions, last) : before]
        elif before == 0 or (counts[role] == 1 and "qualifier" not in role):
            owners = positions
        else:
            owners = [positions[before - 1]]
        for at in owners:
            attach(results[at], role, column, table)
            blocks[at] += [column.position] if len(owners) == 1 else []
    return list(blocks.values())


def _describe_samples(roles: Roles, heading: list[list[str]], blocks: list[list[int]]) -> Roles:
    """The rows above the results, turned into columns with one row for each sample."""
    first, columns = min(blocks[0]), []
    for cells in heading:
        texts = [next((cells[at] for at in block if any(cells[at : at + 1])), "") for block in blocks]
        # "Units" above a column of units names that column, not the row.
        pairs = zip(cells[:first], roles.columns, strict=False)
        labels = [text for text, under in pairs if text and roles.role_of(under) not in roles_of_name(text)][::-1]
        label = next(
            filter(describes_samples, labels), labels[0] if len(labels) == 1 and not roles_of_name(labels[0]) else ""
        )
        if any(texts) and not all(map(_says_result, filter(None, texts))):
            columns.append(Column.of(label.rstrip(":"), -1, texts))
    across = Roles(columns, roles.codebook)
    for column in columns:
        if across.profile(column).holds_units:
            across.give(column, "unit", by_cells("which are units"))
    assign_by_names(across, _SAMPLE_ROLES)
    assign_by_cells(across, [column for column in across.free() if not across.profile(column).holds_identifiers])
    for column in across.all("basis"):
        across.give(column, "group", across.assigned[column].evidence)
    names = [column for column in across.free() if not across.profile(column).holds_dates]
    if names and across.first("sample") is None:
        finest = max(reversed(names), key=lambda column: across.profile(column).n_distinct)
        across.give(finest, "sample", by_cells("which tell the samples apart"))
    for column in names:
        if column not in across.assigned and any(roles.codebook.sense("sample", text) for text in column.texts):
            across.give(column, "label", by_cells("some of which name blanks or duplicates"))
    doubt_leftovers(across, across.free())
    return across
