"""A plan in a few sentences, for the notes."""

from collections import Counter

from ..errors import listing, quote
from ..formats import general_format
from ..table import label_key
from .columns import EMPTY
from .plan import Plan
from .roles import Roles

_MOST_SHOWN = 200


def summarize(plan: Plan) -> list[str]:
    """The layout, the columns that were used and for what, and those that were not."""
    roles, format_ = plan.roles, plan.roles.codebook.format
    if plan.layout != "long":
        return _of_wide(plan) + _not_analysed(plan)
    notes = [f"The layout is long ({format_.name} names). Columns used for {_by_role(roles)}."]
    unused = [column.name for column in roles.all("ignore") if column.name and column not in roles.selecting]
    if unused and format_ is general_format():
        notes.append(f"Columns not used: {listing(unused, 20)}.")
    return notes


def _of_wide(plan: Plan) -> list[str]:
    analyte = plan.roles.first("analyte")
    shape = f"wide, with the analytes in column {quote(analyte.label)}" if analyte else "wide"
    most = _MOST_SHOWN if plan.roles.codebook.format is general_format() and not analyte else 12
    notes = [f"The layout is {shape}. Columns analysed: {listing((item.value.label for item in plan.results), most)}."]
    if used := _by_role(plan.roles, "analyte", "value"):
        notes.append(f"Also used for {used}.")
    if plan.across and (used := _by_role(plan.across)):
        notes.append(f"Rows above the results are used for {used}.")
    return notes


def _by_role(roles: Roles, *but: str) -> str:
    holders: dict[str, list[str]] = {}
    for column, (role, *_) in roles.assigned.items():
        if role not in (*but, "ignore"):
            holders.setdefault(role.replace("_", " "), []).append(column.name or roles.subject(column))
    return "; ".join(f"{role}: {listing(names, 8)}" for role, names in holders.items())


def _not_analysed(plan: Plan) -> list[str]:
    roles, skipped, analysed = plan.roles, dict[str, list[str]](), {item.value for item in plan.results}
    for column in roles.columns:
        reason = "analytes not asked for" if roles.role_of(column) == "value" else roles.skipped.get(column)
        if reason and column not in analysed and (column.name or reason != EMPTY):
            skipped.setdefault(reason, []).append(column.label)
    notes = []
    if skipped:
        parts = "; ".join(f"{listing(names, _MOST_SHOWN)} ({reason})" for reason, names in skipped.items())
        notes.append(f"Columns not analysed: {parts}." + " --analytes chooses the columns." * (plan.layout == "wide"))
    counts = Counter(label_key(item.value.label) for item in plan.results)
    if plan.layout == "wide" and (repeated := [name for name, count in counts.items() if count > 1]):
        notes.append(f"Columns that share a name were kept apart by their numbers: {listing(repeated)}.")
    return notes
