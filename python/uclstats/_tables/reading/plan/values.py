"""Which column of a long table holds the results."""

import numpy as np

from ..decisions import Doubt
from ..errors import InputError, listing, quote
from ..profile.numbers import is_censored
from ..profile.units import is_known_unit, split_unit
from ..profile.words import ideas_of, words_of
from ..table import Column, Mask, Table
from .columns import why_not_results
from .evidence import Clue, Evidence, by_cells
from .long import choose_one
from .roles import Roles


def choose_value(table: Table, roles: Roles) -> Column:
    named = roles.all("value")
    value = (
        _best_named(roles, [item for item in named if item in roles.stated] or named)
        if named
        else _best_unnamed(table, roles)
    )
    for column in named:
        if column is not value:
            roles.release(column)
    for column in (item for item in roles.columns if item is not value) if value not in roles.stated else ():
        is_corrected = "corrected" in words_of(column.name) and "value" in ideas_of(column.name)
        is_rival = is_corrected or (column in named and not split_unit(column.name)[1])
        if is_rival and not roles.is_doubted(column) and _compare(roles, value, column)[1].any():
            question = f"Are the results in column {{}}? It differs from {quote(value.label)}, which was used."
            roles.ask(column, Doubt.SOME, question, {"value_column": roles.subject(column)})
    return value


def _best_named(roles: Roles, values: list[Column]) -> Column:
    """Of several columns named as results: one with numbers, the final one, or the fullest."""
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
    choose_one(roles, "value", [rivals[0], *(other for other in rivals[1:] if not _agree(roles, rivals[0], other))])
    return rivals[0]


def _best_unnamed(table: Table, roles: Roles) -> Column:
    """Of the columns that could hold results: one under a unit, one with nondetects, or the most varied."""
    free = roles.free()
    reasons = why_not_results(free, table)
    found = [column for column in free if column not in reasons and not roles.profile(column).holds_yes_and_no]
    found = [column for column in found if "other amount" not in ideas_of(column.name)] or found
    if not found:
        raise InputError(f"no column of results was found among {listing(table.names)}", "name it with --value-column")
    if len(by_unit := [column for column in found if is_known_unit(column.name)]) == 1:
        _find_limits_in_the_gaps(roles, by_unit[0], found)
        found = by_unit
    found = [column for column in found if roles.profile(column).n_distinct > 1] or found
    value, *others = sorted(
        found, key=lambda item: (not roles.profile(item).holds_censored, -roles.profile(item).n_distinct)
    )
    roles.give(value, "value", Evidence(Clue.LAST_RESORT, "its cells: no column is named for the results"))
    if others := [other for other in others if not _agree(roles, value, other)]:
        choose_one(roles, "value", [value, *others[:2]])
        question = "Does each column of numbers hold a sample? Only {} was taken for results."
        roles.ask(value, Doubt.SOME, question, {"layout": "wide"})
    return value


def _find_limits_in_the_gaps(roles: Roles, value: Column, columns: list[Column]) -> None:
    for column in columns:
        if not (roles.profile(column).filled & roles.profile(value).filled).any():
            roles.give(column, "limit", by_cells("which are numbers where there is no result"))


def _agree(roles: Roles, one: Column, other: Column) -> bool:
    both, differ = _compare(roles, one, other)
    return bool(both.any() and differ.sum() <= 0.1 * both.sum())


def _compare(roles: Roles, one: Column, other: Column) -> tuple[Mask, Mask]:
    """The rows in which both columns have a plain number, and those of them in which the numbers differ."""
    first, second = roles.profile(one).amounts, roles.profile(other).amounts
    both = np.isfinite(first) & np.isfinite(second) & ~one.map(is_censored) & ~other.map(is_censored)
    return both, both & ~np.isclose(first, second, rtol=0.06, atol=0)
