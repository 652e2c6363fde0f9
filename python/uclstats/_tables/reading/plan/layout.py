"""Whether a table is long, wide or a crosstab, and so its plan. Each layout is a finding; none is the fallback."""

import dataclasses
import re

import numpy as np

from ..conditions import parse_condition
from ..errors import InputError, listing, quote
from ..formats import general_format, name_key
from ..options import ReadOptions
from ..profile.cas import looks_like_cas
from ..profile.contents import is_date
from ..profile.labels import is_label_name, is_sample_name
from ..profile.numbers import has_number, is_censored
from ..profile.substances import is_substance
from ..profile.units import is_known_unit, split_unit
from ..profile.words import ideas_of, says_nothing, words_of
from ..table import Column, Mask, Table, combine
from .evidence import Clue, Evidence, by_cells, by_name
from .from_cells import assign_by_cells
from .from_names import assign_by_names, roles_of_name
from .long import long_plan
from .marks import Strength, qualifier_strength
from .plan import LIMIT_ROLES, Plan, Roles
from .stated import Header
from .wide.columns import why_not_results
from .wide.crosstab import crosstab_plan
from .wide.sheet import paired_columns, paired_plan, wide_plan

_NO_RESULTS = frozenset(["analyte", "cas", "dilution", "depth", "date", "time", "ignore", *LIMIT_ROLES])
_MOST_ROWS_OF_NUMBERS = 15


def make_plan(table: Table, stated: Roles, options: ReadOptions) -> Plan:
    """`stated` holds the roles that the user gave."""
    plan = _plan_for_layout(table, stated, options)
    if options.header_row is None:
        _doubt_rows_above(plan)
    header, names = Header(plan.table.columns), (*options.by, *(parse_condition(text).column for text in options.where))
    return dataclasses.replace(plan, selecting=frozenset(column for name in names for column in header.named(name)))


def is_guess(plan: Plan) -> bool:
    """Whether a long table's results were found only for want of other numbers, and have no sign of being results."""
    roles, result = plan.roles, plan.results[0]
    has_signs = result.unit or result.default_unit or result.qualifiers or roles.profile(result.value).holds_censored
    return not has_signs and any(evidence.clue is Clue.LAST_RESORT for _, evidence in roles.assigned.values())


def _doubt_rows_above(plan: Plan) -> None:
    rows = [number for number, cells in plan.table.heading if sum(map(has_number, cells[:50])) > 1]
    if len(rows) > _MOST_ROWS_OF_NUMBERS and plan.roles.codebook.format is general_format():
        text = (
            f"Above the header, {len(rows):,} rows from row {rows[0]} hold numbers and were not read; see --header-row."
        )
        plan.roles.doubt(plan.results[0].value, text, "rows above not read")


def _plan_for_layout(table: Table, stated: Roles, options: ReadOptions) -> Plan:
    if options.layout != "long" and not options.value_column and paired_columns(stated):
        return paired_plan(table, stated, options)
    roles = stated.afresh()
    assign_by_names(roles)
    analyte = _find_analytes(table, roles, options)
    values = roles.all("value")
    is_long = options.layout == "long" or options.value_column is not None
    if analyte and not is_long and (options.layout == "wide" or _is_crosstab(roles, analyte)):
        return crosstab_plan(table, stated, analyte, roles.assigned[analyte].evidence)
    if not analyte and not is_long:
        return wide_plan(table, stated, options)
    value = _choose_value(roles, values) if values else _find_value(table, roles, analyte)
    _doubt_corrected(roles, value)
    return long_plan(table, roles, value)


def _doubt_corrected(roles: Roles, value: Column) -> None:
    for column in roles.columns if value not in roles.stated else ():
        words = words_of(column.name)
        if column is not value and "corrected" in words and "value" in ideas_of(column.name):
            text = f"Column {quote(column.label)} differs from {quote(value.label)}; see --value-column."
            roles.doubt(column, text, "two columns of results", rows=_compare(roles, value, column)[1], of_detects=True)


def _amount_columns(roles: Roles) -> list[Column]:
    """The columns that could hold results."""
    found = [column for column in roles.columns if roles.role_of(column) not in _NO_RESULTS]
    found = [column for column in found if column not in roles.stated or roles.role_of(column) == "value"]
    return [column for column in found if roles.profile(column).holds_results and not is_label_name(column.name)]


def _find_analytes(table: Table, roles: Roles, options: ReadOptions) -> Column | None:
    """The column that names the analytes, which gets that role; None in a sheet whose header names them."""
    named = roles.first("analyte")
    is_known_format = (
        named and roles.codebook.format is not general_format() and roles.codebook.format.knows(named.name)
    )
    if named and (named in roles.stated or is_known_format):
        return named
    amounts = _amount_columns(roles)
    in_header = sum(is_substance(column.name) for column in amounts)
    generic = [column for column in amounts if _is_generic(roles, column)]
    spare = [column for column in roles.free() if not {"method", "comment", "type"} & set(ideas_of(column.name))]
    substances = [column for column in spare if roles.profile(column).holds_substances]
    best = max(substances, key=lambda column: _substance_score(roles, column), default=None)
    if in_header and not generic and not (best and _lists_analytes(roles, best)):
        is_sure = named and roles.assigned[named].evidence.clue is not Clue.WORDS
        if not is_sure and (in_header > 1 or not (best or (named and roles.profile(named).holds_substances))):
            return None
    if named and best and not roles.profile(named).holds_substances and _splits(best, named):
        roles.release(named)
        named = None
    if named and (roles.profile(named).cells or not best):
        return named
    if best:
        if named:
            roles.release(named)
        roles.give(best, "analyte", by_cells("which name substances"))
        return best
    if len(amounts) == 1 and not in_header and any(roles.profile(item).holds_units for item in roles.columns):
        generic = amounts
    if len(generic) != 1 or in_header or options.layout == "wide":
        return None
    return _analytes_beside(table, roles, generic[0])


def _lists_analytes(roles: Roles, column: Column) -> bool:
    """Whether each row has a substance of its own. The header then names samples, even if as in "River-PAH"."""
    profile = roles.profile(column)
    is_unique = profile.n_distinct >= 0.8 * profile.filled.sum()
    return bool(is_unique) and sum(map(is_substance, profile.cells)) >= max(5, 0.4 * len(profile.cells))


def _is_generic(roles: Roles, column: Column) -> bool:
    """Whether a column of results is named for no analyte: Result, Value or mg/L."""
    is_unit = is_known_unit(column.name.replace("_", "/"))
    return is_unit or (roles.role_of(column) == "value" and not is_substance(column.name))


def _substance_score(roles: Roles, column: Column) -> tuple[bool, int, float]:
    profile = roles.profile(column)
    share = sum(map(is_substance, profile.cells)) / len(profile.cells)
    return bool(profile.filled.mean() > 0.5), profile.n_distinct, share


def _splits(finer: Column, column: Column) -> bool:
    pairs = len(combine((finer.codes, column.codes), len(column.codes))[1])
    return pairs > 1.5 * len(column.distinct)


def _analytes_beside(table: Table, roles: Roles, value: Column) -> Column | None:
    """Beside a column called Result, a column that repeats a few names makes the table long."""
    coded = [column for column in roles.free() if "analyte" in roles_of_name(column.name)]
    if (
        coded := coded
        or roles.all("cas")
        or [item for item in roles.free() if roles.profile(item).mostly(looks_like_cas)]
    ):
        roles.give(coded[0], "analyte", by_name("codes of analytes, as no column has their names"))
        return coded[0]
    trial = roles.afresh()
    assign_by_names(trial)
    assign_by_cells(trial, [column for column in trial.free() if not trial.profile(column).holds_identifiers])
    candidates = [column for column in trial.free() if _may_name_analytes(roles, column, len(table))]
    if len(candidates) > 1:
        scores = {column: _share_explained(roles, column, value) for column in candidates}
        candidates.sort(key=scores.__getitem__, reverse=True)
        if scores[candidates[0]] < scores[candidates[1]] + 0.2:
            raise InputError(
                f"it is unclear which of {listing(column.label for column in candidates)} may name analytes",
                "give it to --analyte-column, or if none does give --layout wide",
            )
    if not candidates:
        return None
    found = candidates[0]
    roles.give(found, "analyte", by_cells(f"which repeat a few names beside {quote(value.label)}"))
    text = f"Column {quote(found.label)} was taken to name the analytes; if it does not, give --layout wide."
    roles.doubt(found, text, "analytes inferred")
    return found


def _may_name_analytes(roles: Roles, column: Column, length: int) -> bool:
    profile = roles.profile(column)
    if not says_nothing(column.name) or is_label_name(column.name) or profile.filled.mean() < 0.8:
        return False
    if profile.holds_numbers or profile.holds_dates or profile.holds_units or profile.holds_yes_and_no:
        return False
    return 1 < profile.n_distinct <= 0.67 * length and qualifier_strength(roles, column) is not Strength.CLEAR


def _share_explained(roles: Roles, column: Column, value: Column) -> float:
    """How much of the spread of the log results lies between the column's labels, less what chance would give."""
    amounts = roles.profile(value).amounts
    logs, codes = np.log(amounts[amounts > 0]), column.codes[amounts > 0]
    counts = np.bincount(codes)
    spare = len(logs) - np.count_nonzero(counts)
    if spare < 1 or not logs.var():
        return 0.0
    within = logs - (np.bincount(codes, logs) / np.maximum(counts, 1))[codes]
    return float(1 - (within**2).sum() / spare / logs.var(ddof=1))


def _is_crosstab(roles: Roles, analyte: Column) -> bool:
    """Whether each analyte has a row or so, and several columns are samples."""
    format_ = roles.codebook.format
    amounts, values = _amount_columns(roles), roles.all("value")
    if len(amounts) < 2 or (format_ is not general_format() and any(format_.knows(item.name) for item in values)):
        return False
    stems = [name_key(re.sub(r"\d", "", split_unit(column.name)[0])) for column in values]
    is_repeated = len(stems) > len(set(stems))
    if values and not is_repeated:
        named_alone = [column for column in values if set(ideas_of(column.name)) <= {"value", "final", "lab", "name"}]
        if named_alone or (len(amounts) < 2 * len(values) and not all(re.search(r"\d", item.name) for item in values)):
            return False
    if not values and _are_samples(roles, amounts):
        return True
    profile = roles.profile(analyte)
    share = profile.n_distinct / max(int(profile.filled.sum()), 1)
    describing = roles.all("sample", "location", "date", "lab_sample")
    if any(roles.profile(item).holds_identifiers or roles.profile(item).holds_dates for item in describing):
        return is_repeated and share > 0.9
    is_plain = len(amounts) > 2 or is_repeated or all(re.search(r"\d", column.name) for column in amounts)
    return share >= 0.3 and is_plain and (profile.n_distinct > 1 or share == 1)


def _are_samples(roles: Roles, amounts: list[Column]) -> bool:
    """Whether most of these columns are named as samples are, or several hold nondetects."""
    named = sum(is_sample_name(column.name) or is_date(column.name) or column.name.isdigit() for column in amounts)
    censored = sum(roles.profile(column).holds_censored for column in amounts)
    return named >= max(2, 0.6 * len(amounts)) or censored >= max(3, 0.5 * len(amounts))


def _choose_value(roles: Roles, values: list[Column]) -> Column:
    """Of several columns named as results: the one with numbers, the final one, or any if they agree."""
    rivals = [column for column in values if roles.profile(column).holds_results] or values[:1]
    for idea in ("final", "later"):  # "reported" is among the words for what comes later
        rivals = [column for column in rivals if idea in ideas_of(column.name)] or rivals
    if roles.first("unit"):  # a copy in another unit does not go with that column
        rivals = [column for column in rivals if not split_unit(column.name)[1]] or rivals
    rivals = [column for column in rivals if "?" not in ideas_of(column.name)] or rivals
    if len(rivals) > 1:
        rivals.sort(
            key=lambda item: (-np.isfinite(roles.profile(item).amounts).sum(), not roles.profile(item).holds_censored)
        )
    for other in rivals[1:]:
        if not _agree(roles, rivals[0], other):
            raise InputError(
                f"several columns could give the value ({listing(column.label for column in rivals)})",
                "choose one by name or number with --value-column",
            )
    for column in values:
        if column is not rivals[0]:
            roles.release(column)
            if not split_unit(column.name)[1] and _agree(roles, rivals[0], column):
                text = f"Column {quote(column.label)} differs from {quote(rivals[0].label)}; see --value-column."
                roles.doubt(
                    column, text, "two columns of results", rows=_compare(roles, rivals[0], column)[1], of_detects=True
                )
    return rivals[0]


def _agree(roles: Roles, one: Column, other: Column) -> bool:
    both, differ = _compare(roles, one, other)
    return bool(both.any() and differ.sum() <= 0.1 * both.sum())


def _compare(roles: Roles, one: Column, other: Column) -> tuple[Mask, Mask]:
    """The rows in which both columns have a plain number, and those of them in which the numbers differ."""
    first, second = roles.profile(one).amounts, roles.profile(other).amounts
    both = np.isfinite(first) & np.isfinite(second) & ~one.map(is_censored) & ~other.map(is_censored)
    return both, both & ~np.isclose(first, second, rtol=0.06, atol=0)


def _find_value(table: Table, roles: Roles, analyte: Column | None) -> Column:
    """The only column that could hold the results."""
    free = roles.free()
    reasons = why_not_results(free, table)
    found = [column for column in free if column not in reasons and not roles.profile(column).holds_yes_and_no]
    found = [column for column in found if "other amount" not in ideas_of(column.name)] or found
    if len(found) > 1 and len(by_unit := [column for column in found if is_known_unit(column.name)]) == 1:
        has_value = roles.profile(by_unit[0]).filled
        for column in found:
            if not (roles.profile(column).filled & has_value).any():
                roles.give(column, "limit", by_cells("which are numbers where there is no result"))
        found = by_unit
    if len(found) > 1:
        found = [column for column in found if roles.profile(column).n_distinct > 1] or found
        censored = [column for column in found if roles.profile(column).holds_censored]
        others = [column for column in found if column not in censored]
        if len(censored) == 1 and others and not any(_agree(roles, censored[0], other) for other in others):
            text = (
                f"Column {quote(censored[0].label)} was taken for the results, and not "
                f"{listing((item.label for item in others), 4)}; see --value-column, or give --layout wide if each "
                "column is a sample."
            )
            roles.doubt(censored[0], text, "results inferred")
        found = censored or found
    if len(found) == 1:
        roles.give(found[0], "value", Evidence(Clue.LAST_RESORT, "its cells: no other column could hold the results"))
        return found[0]
    if analyte is None:
        raise InputError(f"no column of results was found among {listing(table.names)}", "name it with --value-column")
    raise InputError(
        f"column {quote(analyte.label)} names analytes, but it is unclear which of "
        f"{listing(column.label for column in found or table.columns)} holds the results",
        "name it with --value-column, or give --layout wide if each column is a sample",
    )
