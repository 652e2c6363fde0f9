"""A table's plan: the layout is found, roles are guessed and settled, and the results are bound to their columns."""

import dataclasses

from ..decisions import Ask, Decisions, Doubt
from ..errors import quote
from ..formats import Format, Sense, general_format, name_key, recognize
from ..options import ReadOptions
from ..profile.codes import Codebook
from ..profile.substances import is_substance
from ..recipe import Recipe
from ..role_names import COMPANION_ROLES
from ..table import Column, Table
from .binding import check_sole_roles, long_plan, wide_plan
from .evidence import Clue
from .filling import fill_analytes, fill_down
from .layout import find_layout
from .long import guess_long
from .plan import Plan
from .roles import Roles
from .stated import assign_stated, state_the_rest
from .values import choose_value
from .wide.crosstab import crosstab_plan
from .wide.sheet import guess_wide


def stated_roles(table: Table, answers: Recipe) -> tuple[Roles, set[str]]:
    """The roles and codes that the user gave, and the names of columns that were found."""
    meanings = {code: Sense(meaning) for code, meaning in answers.flags.items()}
    roles = Roles(table.columns, Codebook(_format_of(table.names, answers.options), meanings))
    found = assign_stated(roles, answers)
    state_the_rest(roles, answers)
    return roles, found


def _format_of(names: list[str], options: ReadOptions) -> Format:
    """Of two formats in one table, the column of results decides, because the unit and the limits go with it."""
    found = recognize(names) or general_format()
    if options.value_column and found.requires:
        required = set(map(name_key, found.requires))
        other = recognize(name for name in names if name_key(name) not in required)
        if other and name_key(options.value_column) in map(name_key, other.names("value")):
            return other
    return found


def make_plan(table: Table, stated: Roles, decisions: Decisions, is_alone: bool) -> Plan:
    """`is_alone` says that no other table is read with this one."""
    roles, options = stated.afresh(), decisions.answers.options
    layout = find_layout(table, roles, options)
    check_sole_roles(stated, () if layout == "long" else ("value", "dilution", *COMPANION_ROLES))
    if fill_analytes(roles, decisions):
        table = dataclasses.replace(table, columns=roles.columns)
    if layout == "crosstab":
        plan = crosstab_plan(table, roles, decisions, is_alone)
    elif layout == "wide":
        guess_wide(table, roles := stated.afresh(), decisions.answers)
        roles.settle(decisions, is_alone)
        plan = wide_plan(table, roles, options.analytes)
    else:
        value = choose_value(table, roles)
        fill_down(roles, value, decisions)
        guess_long(table, roles, value)
        fill_down(roles, value, decisions)  # the cells may have shown which column names the samples
        roles.settle(decisions, is_alone)
        plan = long_plan(dataclasses.replace(table, columns=roles.columns), roles)
    if not options.value_column:
        word = "long" if layout == "long" else "wide"
        decisions.decide(("layout",), word, "the roles of the columns", _doubt_layout(plan), is_fact=True)
    return plan


def _doubt_layout(plan: Plan) -> Ask | None:
    """If the samples are named like substances, the table may have been read the wrong way round."""
    roles, analyte = plan.roles, plan.roles.first("analyte")
    if (
        analyte
        and plan.layout == "crosstab"
        and 2 * sum(is_substance(item.value.name) for item in plan.results) > len(plan.results)
    ):
        question = (
            f"Does each column hold an analyte? They were taken for samples of the analytes in {quote(analyte.label)}."
        )
        return Ask(Doubt.SOME, question, {"layout": "wide", "drop": [roles.subject(analyte)]})
    if plan.layout == "wide" and (listed := _first_with_substances(roles, plan.results[0].value)):
        question = f"Does column {quote(listed.label)} name the analytes? Each column of numbers was taken for one."
        return Ask(Doubt.SOME, question, {"analyte_column": roles.subject(listed)})
    return None


def _first_with_substances(roles: Roles, first_value: Column) -> Column | None:
    if any(is_substance(column.name) for column in roles.all("value")):
        return None
    before = (column for column in roles.columns[: first_value.position][:5] if column not in roles.stated)
    return next((column for column in before if roles.profile(column).mostly_distinct(is_substance, 0.2)), None)


def is_guess(plan: Plan) -> bool:
    """Whether a table's results were found only for want of other numbers, and have no sign of being results."""
    roles, result = plan.roles, plan.results[0]
    has_signs = result.unit or result.default_unit or result.qualifiers or roles.profile(result.value).holds_censored
    return not has_signs and any(item.evidence.clue is Clue.LAST_RESORT for item in roles.assigned.values())
