"""A plan in a few sentences, for the notes."""

from collections import Counter

from ..errors import listing, quote
from ..formats import general_format
from ..table import label_key
from .plan import Plan, Roles
from .wide.columns import EMPTY

_MOST_SHOWN = 200


def summarize(plan: Plan) -> list[str]:
    """The layout, the columns that were used and for what, and those that were not."""
    roles = plan.roles
    format_ = roles.codebook.format
    if plan.layout == "long":
        notes = [f"The layout is long ({format_.name} names). Columns used for {_by_role(roles)}."]
        used_columns = {*roles.assigned, *plan.selecting}
        unused = [column.name for column in roles.columns if column.name and column not in used_columns]
        if unused and format_ is general_format():
            notes.append(f"Columns not used: {listing(unused, 20)}.")
    else:
        analyte = roles.first("analyte")
        shape = f"wide, with the analytes in column {quote(analyte.label)}" if analyte else "wide"
        most = _MOST_SHOWN if format_ is general_format() and not analyte else 12
        analysed = listing((item.value.label for item in plan.results), most)
        notes = [f"The layout is {shape}. Columns analysed: {analysed}."]
        if used := _by_role(roles, "analyte", "value"):
            notes.append(f"Also used for {used}.")
        if plan.across and (used := _by_role(plan.across)):
            notes.append(f"Rows above the results are used for {used}.")
        notes += _not_analysed(plan)
    if inferred := [
        column.label
        for column, (_, why) in roles.assigned.items()
        if why.is_from_cells and (plan.layout == "long" or roles.role_of(column) != "value")
    ]:
        notes.append(
            f"Known by their cells, not by their names: {listing(inferred, 20)}. `uclstats inspect` shows the plan."
        )
    return notes


def _by_role(roles: Roles, *but: str) -> str:
    holders: dict[str, list[str]] = {}
    for column, (role, _) in roles.assigned.items():
        if role not in (*but, "ignore"):
            holders.setdefault(role.replace("_", " "), []).append(
                column.label if column.position >= 0 else column.name or "a row"
            )
    return "; ".join(f"{role}: {listing(names, 8)}" for role, names in holders.items())


def _not_analysed(plan: Plan) -> list[str]:
    skipped: dict[str, list[str]] = {}
    for column, reason in sorted(plan.skipped.items(), key=lambda item: item[0].position):
        if column.name or reason != EMPTY:
            skipped.setdefault(reason, []).append(column.label)
    notes = []
    if skipped:
        parts = "; ".join(f"{listing(names, _MOST_SHOWN)} ({reason})" for reason, names in skipped.items())
        notes.append(f"Columns not analysed: {parts}." + " --analytes chooses the columns." * (plan.layout == "wide"))
    counts = Counter(label_key(item.value.label) for item in plan.results)
    if plan.layout == "wide" and (repeated := [name for name, count in counts.items() if count > 1]):
        notes.append(f"Columns that share a name were kept apart by their numbers: {listing(repeated)}.")
    return notes
