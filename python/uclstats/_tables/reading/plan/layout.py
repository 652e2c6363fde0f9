"""Whether a table is long, wide or a crosstab, and which column names its analytes."""

import re

import numpy as np

from ..decisions import Doubt
from ..errors import quote
from ..formats import general_format, name_key
from ..options import ReadOptions
from ..profile.cas import looks_like_cas
from ..profile.contents import is_date
from ..profile.labels import is_label_name, is_sample_name
from ..profile.substances import is_substance
from ..profile.units import is_known_unit, split_unit
from ..profile.words import ideas_of, says_nothing
from ..role_names import LIMIT_ROLES
from ..table import Column, Table, combine
from .binding import code_of
from .evidence import Clue, Evidence, by_cells
from .from_cells import assign_by_cells
from .from_names import assign_by_names, roles_of_name
from .long import choose_one
from .plan import Layout
from .qualifiers import Strength, qualifier_strength
from .roles import Roles

_NO_RESULTS = frozenset(["analyte", "cas", "dilution", "depth", "date", "time", "ignore", *LIMIT_ROLES])


def find_layout(table: Table, roles: Roles, options: ReadOptions) -> Layout:
    """Gives `roles` what the names say, and the column of analytes if there is one."""
    is_long = options.layout == "long" or options.value_column is not None
    if not is_long and any(code_of(roles, column, "value") for column in roles.columns):
        return "wide"
    assign_by_names(roles)
    analyte = _find_analytes(table, roles, options)
    if is_long:
        return "long"
    if not analyte:
        return "wide"
    return "crosstab" if options.layout == "wide" or _is_crosstab(roles, analyte) else "long"


def _amount_columns(roles: Roles) -> list[Column]:
    """The columns that could hold results."""
    found = [column for column in roles.columns if roles.role_of(column) not in _NO_RESULTS]
    found = [column for column in found if column not in roles.stated or roles.role_of(column) == "value"]
    return [column for column in found if roles.profile(column).holds_results and not is_label_name(column.name)]


def _find_analytes(table: Table, roles: Roles, options: ReadOptions) -> Column | None:
    """The column that names the analytes, which gets that role; None in a sheet whose header names them."""
    named, format_ = roles.first("analyte"), roles.codebook.format
    if named and (named in roles.stated or (format_ is not general_format() and format_.knows(named.name))):
        return named
    amounts, listed = _amount_columns(roles), _most_substances(roles)
    if _header_names_analytes(roles, amounts, named, listed):
        return None
    if named and listed and _gives_way(roles, named, listed):
        roles.release(named)
    elif named:
        return named
    if listed:
        roles.give(listed, "analyte", by_cells("which name substances"))
        return listed
    value = _lone_generic(roles, amounts)
    return _analytes_beside(table, roles, value) if value and options.layout != "wide" else None


def _most_substances(roles: Roles) -> Column | None:
    spare = [column for column in roles.free() if not {"method", "comment", "type"} & set(ideas_of(column.name))]
    substances = [column for column in spare if roles.profile(column).holds_substances]
    return max(substances, key=lambda column: _substance_score(roles, column), default=None)


def _header_names_analytes(roles: Roles, amounts: list[Column], named: Column | None, listed: Column | None) -> bool:
    in_header = sum(is_substance(column.name) for column in amounts)
    if not in_header or any(_is_generic(roles, column) for column in amounts):
        return False
    if (listed and _lists_analytes(roles, listed)) or (named and roles.assigned[named].evidence.clue is not Clue.WORDS):
        return False
    return in_header > 1 or not (listed or (named and roles.profile(named).holds_substances))


def _gives_way(roles: Roles, named: Column, listed: Column) -> bool:
    """A column named Parameter may hold nothing, or classes such as Metals that another column spells out."""
    profile = roles.profile(named)
    pairs = len(combine((listed.codes, named.codes), len(named.codes))[1])
    return not profile.cells or (not profile.holds_substances and pairs > 1.5 * len(named.distinct))


def _lone_generic(roles: Roles, amounts: list[Column]) -> Column | None:
    """The one column of results, if it is named for no analyte."""
    if any(is_substance(column.name) for column in amounts):
        return None
    is_measured = len(amounts) == 1 and any(roles.profile(column).holds_units for column in roles.columns)
    generic = amounts if is_measured else [column for column in amounts if _is_generic(roles, column)]
    return generic[0] if len(generic) == 1 else None


def _lists_analytes(roles: Roles, column: Column) -> bool:
    """Whether each row has a substance of its own, and no date. The header then names samples, even "River-PAH"."""
    profile = roles.profile(column)
    is_unique = profile.n_distinct >= 0.8 * profile.filled.sum() and not roles.first("date")
    return bool(is_unique) and sum(map(is_substance, profile.cells)) >= max(5, 0.4 * len(profile.cells))


def _is_generic(roles: Roles, column: Column) -> bool:
    """Whether a column of results is named for no analyte: Result, Value or mg/L."""
    is_unit = is_known_unit(column.name.replace("_", "/"))
    return is_unit or (roles.role_of(column) == "value" and not is_substance(column.name))


def _substance_score(roles: Roles, column: Column) -> tuple[bool, int, float]:
    profile = roles.profile(column)
    share = sum(map(is_substance, profile.cells)) / len(profile.cells)
    return bool(profile.filled.mean() > 0.5), profile.n_distinct, share


def _analytes_beside(table: Table, roles: Roles, value: Column) -> Column | None:
    """Beside a column called Result, a column that repeats a few names makes the table long."""
    coded = [column for column in roles.free() if "analyte" in roles_of_name(column.name)]
    coded += [column for column in roles.all("cas") if column not in roles.stated or roles.all("value") == [value]]
    if coded := coded or [item for item in roles.free() if roles.profile(item).mostly(looks_like_cas)]:
        roles.stated.discard(coded[0])
        roles.give(coded[0], "analyte", Evidence(Clue.WORDS, "codes of analytes, as no column has their names"))
        return coded[0]
    trial = roles.afresh()
    assign_by_names(trial)
    assign_by_cells(trial, [column for column in trial.free() if not trial.profile(column).holds_identifiers])
    candidates = [column for column in trial.free() if _may_name_analytes(roles, column, len(table))]
    if not candidates:
        return None
    scores = {column: _share_explained(roles, column, value) for column in candidates}
    found = max(candidates, key=scores.__getitem__)
    roles.give(found, "analyte", by_cells(f"which repeat a few names beside {quote(value.label)}"))
    choose_one(
        roles,
        "analyte",
        [found, *(item for item in candidates if item is not found and scores[item] > scores[found] - 0.2)],
    )
    roles.ask(
        found, Doubt.SOME, "Are all results of one analyte? Column {} was taken to name several.", {"layout": "wide"}
    )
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
    format_, amounts, values = roles.codebook.format, _amount_columns(roles), roles.all("value")
    if len(amounts) < 2 or (format_ is not general_format() and any(format_.knows(item.name) for item in values)):
        return False
    stems = [name_key(re.sub(r"\d", "", split_unit(column.name)[0])) for column in values]
    is_repeated = len(stems) > len(set(stems))  # Result, Result, Result
    if values and not is_repeated and _is_the_result(values, amounts):
        return False
    if not values and _are_samples(roles, amounts):
        return True
    profile = roles.profile(analyte)
    share = profile.n_distinct / max(int(profile.filled.sum()), 1)
    if _rows_are_samples(roles):
        return is_repeated and share > 0.9
    is_plain = len(amounts) > 2 or is_repeated or _are_numbered(amounts)
    return share >= 0.3 and is_plain and (profile.n_distinct > 1 or share == 1)


def _are_numbered(columns: list[Column]) -> bool:
    return all(re.search(r"\d", column.name) for column in columns)


def _is_the_result(values: list[Column], amounts: list[Column]) -> bool:
    """Whether a column named as results is the table's only one, and not a sample such as "Reading 2"."""
    is_named_alone = any(set(ideas_of(column.name)) <= {"value", "final", "lab", "name"} for column in values)
    return is_named_alone or (len(amounts) < 2 * len(values) and not _are_numbered(values))


def _rows_are_samples(roles: Roles) -> bool:
    describing = map(roles.profile, roles.all("sample", "location", "date", "lab_sample"))
    return any(profile.holds_identifiers or profile.holds_dates for profile in describing)


def _are_samples(roles: Roles, amounts: list[Column]) -> bool:
    """Whether most of these columns are named as samples are, or several hold nondetects."""
    named = sum(is_sample_name(column.name) or is_date(column.name) or column.name.isdigit() for column in amounts)
    censored = sum(roles.profile(column).holds_censored for column in amounts)
    return named >= max(2, 0.6 * len(amounts)) or censored >= max(3, 0.5 * len(amounts))
