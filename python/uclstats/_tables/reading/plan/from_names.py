"""Roles from names: the format's, then those that laboratories share, then the words in a name. Cells may overrule."""

from collections.abc import Collection, Iterator, Sequence
from functools import cache

from ..formats import Format, general_format, name_key, recognize
from ..formats.vocabulary import COLUMN_ROLES
from ..options import ReadOptions
from ..profile.contents import Profile
from ..profile.substances import is_substance
from ..profile.units import split_unit
from ..profile.words import ideas_of, is_sample_depth, suggested_roles
from ..role_names import LIMIT_ROLES, ROLES
from ..table import Column
from .bearing_out import confirms, contradicts
from .evidence import Clue, Evidence, by_name
from .roles import Roles
from .stated import Header

_ROLE_OF_KIND = {kind: role for role, kind in LIMIT_ROLES.items()}


def names_by_role(format_: Format) -> Iterator[tuple[str, tuple[str, ...]]]:
    for role in COLUMN_ROLES:
        yield role, format_.names(role)
    for limit in format_.limits:
        yield _ROLE_OF_KIND.get(limit.kind, "limit"), limit.value
        yield "limit_unit", limit.unit
        yield "limit_type", limit.type


@cache
def common_roles() -> dict[str, str]:
    """The role of each name that laboratories share, by its key."""
    return {name_key(name): role for role, names in names_by_role(general_format()) for name in names}


def roles_of_name(name: str) -> tuple[str, ...]:
    common = common_roles().get(name_key(split_unit(name)[0]))
    return (common, *suggested_roles(name)) if common else suggested_roles(name)


def is_header(names: Sequence[str], options: ReadOptions) -> bool:
    """Whether a row is a known format's header, or names both a column of analytes and a column of results."""
    if recognize(names):
        return True
    short = [name for name in names if name and len(name) < 60 and not name.endswith(":")]
    keys = set(map(name_key, short))

    def has(role: str) -> bool:
        if stated := getattr(options, f"{role}_column"):
            return name_key(stated) in keys
        return any(
            roles_of_name(name)[:1] == (role,) and name.count(" ") < 4 and not is_substance(name) for name in short
        )

    return (has("analyte") or (not options.analyte_column and "cas" in keys)) and has("value")


def assign_by_names(roles: Roles, allowed: Collection[str] = ROLES, columns: list[Column] | None = None) -> None:
    """Fill the open roles that are allowed, from these columns. Every rival for "value" gets it, for now."""
    format_, general = roles.codebook.format, general_format()
    columns = roles.columns if columns is None else columns
    if format_ is not general:
        _assign_listed(roles, format_, allowed, columns)
    columns = [column for column in columns if format_ is general or not format_.knows(column.name)]
    _assign_listed(roles, general, allowed, columns)

    settled = {role for role in ("value", "date", "time") if roles.first(role)}
    if _may_be_copies_in_another_unit(roles):
        settled.discard("value")
    suggested = [column for column in columns if column not in roles.assigned and suggested_roles(column.name)]
    for column in sorted(suggested, key=lambda column: _preference(roles.profile(column))):
        _assign_suggested(roles, column, set(allowed) - settled)
    _keep_depths_of_samples(roles)


def _keep_depths_of_samples(roles: Roles) -> None:
    """Beside the sample's own depth, that of a well or of bedrock has no role."""
    depths = roles.all("depth")
    if any(is_sample_depth(column.name) or column in roles.stated for column in depths):
        for column in (column for column in depths if not is_sample_depth(column.name)):
            roles.release(column)


def _may_be_copies_in_another_unit(roles: Roles) -> bool:
    values = roles.all("value")
    return bool(roles.first("unit")) and all(split_unit(item.name)[1] and item not in roles.stated for item in values)


def _assign_suggested(roles: Roles, column: Column, allowed: set[str]) -> None:
    for role in suggested_roles(column.name):
        if role == "lab_duplicate" and {"1", "2"} <= set(roles.profile(column).cells) <= set("12345"):
            role = "lab_replicate_number"
        elif role == "location" and roles.first(role) and len(suggested_roles(column.name)) == 1:
            role = "place"
        if role in allowed and (roles.is_open(role) or role == "value") and confirms(roles.codebook, column, role):
            roles.give(column, role, Evidence(Clue.WORDS, "the words in its name, and its cells"))
            return


def _preference(profile: Profile) -> tuple[bool, int, bool]:
    ideas = ideas_of(profile.column.name)
    is_analyte = "analyte" in ideas
    return is_analyte and not profile.holds_substances, ideas.count("?"), is_analyte and "name" not in ideas


def _assign_listed(roles: Roles, format_: Format, allowed: Collection[str], columns: list[Column]) -> None:
    header, is_general = Header(columns), format_ is general_format()
    evidence = by_name("its name" if is_general else f"a column of {format_.name}")
    for role, names in names_by_role(format_):
        if role not in allowed or not roles.is_open(role) or (is_general and role == "date" and roles.first(role)):
            continue
        found = [column for column in header.matching(names) if column not in roles.assigned]
        found = _filled_first(roles, role, [item for item in found if not (is_general and contradicts(item, role))])
        for column in found:
            if roles.is_open(role) or (role == "value" and is_general) or _are_twins(role, column, found[0]):
                roles.give(column, role, evidence)


def _filled_first(roles: Roles, role: str, found: list[Column]) -> list[Column]:
    if role not in ("analyte", "value", "unit", "sample", "location"):
        return found
    return [column for column in found if roles.profile(column).cells] or found[: role != "sample"]


def _are_twins(role: str, one: Column, other: Column) -> bool:
    """Two columns of one name both get a role that matters most, so that the choice between them is asked about."""
    return role in ("analyte", "value", "unit") and name_key(one.name) == name_key(other.name)
