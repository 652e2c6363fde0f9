"""Roles from names: the format's, then those that laboratories share, then the words in a name. Cells may overrule."""

from collections.abc import Callable, Collection, Iterator, Sequence
from functools import cache

from ..formats import Format, Sense, general_format, name_key, recognize
from ..formats.vocabulary import COLUMN_ROLES
from ..options import ReadOptions
from ..profile.cas import looks_like_cas
from ..profile.codes import NO_SAMPLE, bits
from ..profile.contents import Profile, is_basis, is_fraction, is_medium
from ..profile.labels import BELOW_WORDS, DETECT_WORDS, WITHIN_WORDS, truth_of
from ..profile.numbers import has_number
from ..profile.substances import is_substance
from ..profile.units import is_unit_like, split_unit
from ..profile.words import ideas_of, suggested_roles
from ..table import Column
from .evidence import Clue, Evidence, by_name
from .plan import LIMIT_ROLES, ROLES, Roles
from .stated import Header

_ROLE_OF_KIND = {kind: role for role, kind in LIMIT_ROLES.items()}
_DESCRIPTIONS = ("sample", "lab_sample", "location", "date", "time", "depth", "method", "parent")
_LABELS = ("medium", "submedium", "fraction", "basis", "speciation", "status", "condition", "result_type")
_FLAGS = ("field_duplicate", "lab_duplicate", "reportable")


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

    suggested = [column for column in columns if column not in roles.assigned and suggested_roles(column.name)]
    settled = {role for role in ("value", "date", "time") if roles.first(role)}
    if roles.first("unit") and all(
        split_unit(item.name)[1] and item not in roles.stated for item in roles.all("value")
    ):
        settled.discard("value")  # they may be copies in another unit
    for column in sorted(suggested, key=lambda column: _preference(roles.profile(column))):
        for role in suggested_roles(column.name):
            if role == "lab_duplicate" and {"1", "2"} <= set(roles.profile(column).cells) <= set("12345"):
                role = "lab_replicate_number"
            is_open = role not in settled and (roles.is_open(role) or role == "value")
            if role in allowed and is_open and _confirms(roles, column, role):
                roles.give(column, role, Evidence(Clue.WORDS, "the words in its name, and its cells"))
                break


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
        found = [column for column in found if not is_general or not _overruled(roles, column, role)]
        if role in ("analyte", "value", "unit", "sample", "location"):
            found = [column for column in found if roles.profile(column).cells] or found[: role != "sample"]
        for column in found:
            is_rival = role == "value" and is_general
            is_twin = role in ("analyte", "value", "unit") and name_key(column.name) == name_key(found[0].name)
            if roles.is_open(role) or is_rival or is_twin:
                roles.give(column, role, evidence)


def _overruled(roles: Roles, column: Column, role: str) -> bool:
    """Whether the cells are not those of the role that the name stands for."""
    profile = roles.profile(column)
    if not profile.cells:
        return False
    if role in ("detect", "nondetect"):  # ND or Detection may hold the limit
        return any(has_number(text) and text.strip("01.,-") for text in profile.cells)
    if role in ("qualifier", "final_qualifier"):  # Q may be a flow, and Flag a yes or a no
        is_switch = profile.holds_yes_and_no and (len(profile.cells) > 1 or profile.holds_numbers)
        is_amount = (profile.holds_numbers and profile.n_distinct > 12) or profile.holds_censored
        return is_switch or (is_amount and profile.mostly(has_number, 0.1))
    if role in ("sample_type", "unit", *_LABELS) and profile.n_distinct >= 10 and profile.holds_substances:
        return True
    if role == "sample_type":
        return profile.holds_yes_and_no and any(map(truth_of, profile.cells))
    if role in _DESCRIPTIONS:  # the label of a crosstab's row of samples may stand above any column
        return profile.holds_units or (profile.holds_substances and role != "method")
    if role in LIMIT_ROLES:
        return not profile.mostly(has_number, 0.2) or (profile.holds_yes_and_no and "0" in profile.cells)
    if role in ("analyte", "unit") or (role in _LABELS and not profile.holds_yes_and_no):
        return profile.holds_numbers
    return role in _FLAGS and not profile.holds_yes_and_no


def _confirms(roles: Roles, column: Column, role: str) -> bool:
    """Whether the cells bear out a role that only some words of the name suggest."""
    profile, codebook = roles.profile(column), roles.codebook
    if not profile.cells or _overruled(roles, column, role):
        return False

    def is_flag(text: str) -> bool:
        flags = codebook.flags(text)
        return bool(flags.senses) and not flags.unknown and (len(text) < 4 or not text.isalpha() or bool(coded(text)))

    def coded(text: str) -> Sense | None:
        return codebook.sense(role.removeprefix("final_"), text)

    def labelled(test: Callable[[str], bool]) -> bool:
        return profile.mostly(lambda text: test(text) or codebook.format.label(role, text) is not None, 0.3)

    is_plain = "?" not in ideas_of(column.name)
    match role:
        case "value":
            return profile.holds_results and not profile.holds_yes_and_no and not profile.holds_dates
        case "analyte":
            is_named = is_plain or ideas_of(column.name)[:2] == ("analyte", "name")
            return profile.holds_substances or (is_named and not profile.holds_yes_and_no and not profile.holds_prose)
        case "unit" | "limit_unit":
            return profile.mostly(is_unit_like, 0.3)
        case "qualifier" | "final_qualifier":
            is_flags = profile.mostly(is_flag, 0.3) or profile.holds_sparse_codes
            return profile.is_coded and not profile.holds_yes_and_no and is_plain and is_flags
        case "detect" | "nondetect":
            is_clear = profile.holds_yes_and_no and (is_plain or "nondetect" in ideas_of(column.name))
            words = set(map(str.lower, profile.cells))
            is_sided = words <= BELOW_WORDS | WITHIN_WORDS | {"right"} and not words.isdisjoint(BELOW_WORDS)
            return is_clear or is_sided or words <= DETECT_WORDS | {"nd"}
        case "sample_type" | "result_type":
            others = sum(count for text, count in profile.cells.items() if bits(coded(text)) & NO_SAMPLE)
            return profile.is_coded and others > 0 and (is_plain or others < 0.9 * len(column.codes))
        case "status":
            return profile.is_coded and is_plain and profile.mostly(coded, 0.3)
        case "limit_type":
            return profile.is_coded and profile.mostly(lambda text: isinstance(coded(text), Sense), 0.5)
        case "fraction":
            return labelled(is_fraction) or (is_plain and profile.n_distinct <= 6)
        case "medium":
            return labelled(is_medium) or (is_plain and profile.is_coded and not profile.holds_yes_and_no)
        case "basis":
            return labelled(is_basis) or (is_plain and 1 < profile.n_distinct <= 4)
        case "cas":
            return profile.mostly(looks_like_cas, 0.2)
        case "date":
            return profile.holds_dates or profile.holds_numbers
        case "dilution":
            return profile.holds_numbers
        case "sample" | "lab_sample" | "location":
            return not profile.holds_yes_and_no and not profile.holds_censored
        case _:
            is_always = role != "reportable" and profile.filled.all() and profile.mostly(truth_of, 0.9)
            return role not in _FLAGS or (is_plain and not is_always)
