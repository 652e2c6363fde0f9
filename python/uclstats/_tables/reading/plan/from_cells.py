"""Roles for the columns whose names gave them none, from what their cells hold."""

from collections.abc import Callable

from ..formats import Sense, general_format, name_key
from ..formats.keys import code_key
from ..profile.cas import looks_like_cas
from ..profile.codes import DECISIVE, NO_SAMPLE, bits
from ..profile.contents import (
    Profile,
    is_basis,
    is_fraction,
    is_leachate,
    is_medium,
    is_source,
    is_speciation,
    is_tissue,
)
from ..profile.labels import is_summary_label
from ..profile.numbers import amount_of
from ..profile.sample_names import KIND_IN_COMMENT, KIND_OF_SAMPLE, ROUTINE, SPIKE_AMOUNT
from ..profile.words import ideas_of, says_nothing
from ..role_names import LIMIT_ROLES
from ..table import Column, combine
from .evidence import by_cells
from .roles import Roles

_MANY_KINDS = 4
_WORD_LENGTH = 4  # anything shorter is a code, which may mean many things
_MOST_NUMBERED_LABELS = 9
_LABELS: dict[str, tuple[Callable[[str], bool], str]] = {
    "fraction": (is_fraction, "fractions"),
    "basis": (is_basis, "weight bases"),
    "speciation": (is_speciation, "speciations"),
    "medium": (is_medium, "media"),
    "submedium": (is_medium, "media"),
}

Finding = tuple[str, str] | None  # a role, and what the cells are


def assign_by_cells(roles: Roles, columns: list[Column]) -> None:
    """Give these columns any role that describes a sample or an analysis, and that their cells show."""
    comments = [column for column in columns if "comment" in ideas_of(column.name)]
    columns = [column for column in columns if column not in comments]
    for column in columns:
        if column not in roles.assigned and (found := _role_shown(roles, roles.profile(column))):
            roles.give(column, found[0], by_cells(f"which are {found[1]}"))
        elif column not in roles.assigned and SPIKE_AMOUNT.fullmatch(name_key(column.name)):
            _find_spikes(roles, column)
    _find_media_among_types(roles)
    _find_sample_names(roles, [column for column in columns if column not in roles.assigned])
    for column in comments:
        if column not in roles.assigned:
            _find_kinds_in_comments(roles, column)


def _role_shown(roles: Roles, profile: Profile) -> Finding:
    name = profile.column.name
    if profile.holds_dates:
        is_wanted = roles.first("date") is None and (says_nothing(name) or "collected" in ideas_of(name))
        return ("date", "dates") if is_wanted else None
    if roles.is_open("cas") and profile.mostly(looks_like_cas, 0.5):
        return "cas", "CAS numbers"
    is_amount = profile.holds_numbers and profile.n_distinct > _MOST_NUMBERED_LABELS
    if not profile.is_coded or profile.holds_yes_and_no or is_amount:
        return None
    return next(filter(None, (rule(roles, profile) for rule in (_kinds, _labels, _codes))), None)


def _kinds(roles: Roles, profile: Profile) -> Finding:
    found = (("sample_type", "kinds of sample"), ("result_type", "kinds of result"))
    return next((finding for finding in found if _holds_kinds(roles, profile, finding[0])), None)


def _labels(roles: Roles, profile: Profile) -> Finding:
    ideas = ideas_of(profile.column.name)
    if "location" in ideas or "other" in ideas:
        return None
    for role, (test, words) in _LABELS.items():
        if roles.is_open(role) and _holds_labels(roles, profile, role, test):
            return role, words
    if _holds_several(profile, is_tissue):
        return "group", "tissues"
    if "statistic" in profile.column.name.lower() and _holds_several(profile, is_summary_label):
        return "group", "statistics"
    if roles.is_open("medium") and "type" in ideas and _holds_several(profile, is_source):
        return "medium", "media"
    return None


def _codes(roles: Roles, profile: Profile) -> Finding:
    if roles.is_open("leachate") and "method" not in ideas_of(profile.column.name) and profile.mostly(is_leachate, 1):
        return "leachate", "leaching tests"
    for role in ("condition", "status", "limit_type", "statistic", "test_type"):
        if roles.is_open(role) and _holds_codes(roles, profile, role):
            return role, f"codes for the {role.replace('_', ' ')}"
    return None


def _is_expected(roles: Roles, profile: Profile, role: str) -> bool:
    """Whether the table's format has a column in this role, which this one may be under another name."""
    format_ = roles.codebook.format
    has_role = any(limit.type for limit in format_.limits) if role == "limit_type" else format_.names(role)
    is_missing = role == "limit_type" or roles.first(role) is None
    return format_ is not general_format() and bool(has_role) and is_missing and says_nothing(profile.column.name)


def _holds_kinds(roles: Roles, profile: Profile, role: str) -> bool:
    listed = roles.codebook.format.codes.get(role, {})

    def sense(text: str) -> Sense | None:
        is_clear = code_key(role, text) in listed or KIND_OF_SAMPLE.fullmatch(text)
        return roles.codebook.sense(role, text) if is_clear else Sense.NORMAL if ROUTINE.fullmatch(text) else None

    if len({text for text in profile.cells if len(text) > 1 and bits(sense(text)) & NO_SAMPLE}) >= _MANY_KINDS:
        return profile.mostly_distinct(sense, 0.5)
    if not profile.mostly(sense, 0.6):
        return False
    senses = {text: found for text in profile.cells if (found := sense(text))}
    others = [text for text, found in senses.items() if bits(found) & NO_SAMPLE]
    if any(len(text) >= _WORD_LENGTH for text in others):
        return True
    if not says_nothing(profile.column.name) or not others or not profile.mostly(sense, 0.9):
        return False
    is_contrast = len(senses) > 1 or not profile.filled.all()
    return _is_expected(roles, profile, role) or (is_contrast and any(len(text) > 1 for text in others))


def _holds_labels(roles: Roles, profile: Profile, role: str, test: Callable[[str], bool]) -> bool:
    def label(text: str) -> str | None:
        return roles.codebook.format.label(role, text)

    if not profile.mostly(lambda text: test(text) or label(text) is not None):
        return False
    if any(test(text) or (len(text) >= _WORD_LENGTH and label(text)) for text in profile.cells):
        return role != "submedium" or says_nothing(profile.column.name) or "medium" in ideas_of(profile.column.name)
    meanings = set(filter(None, map(label, profile.cells)))
    is_contrast = len(meanings) > 1 and says_nothing(profile.column.name)
    return is_contrast or (bool(meanings) and _is_expected(roles, profile, role))


def _holds_codes(roles: Roles, profile: Profile, role: str) -> bool:
    def sense(text: str) -> Sense | None:
        return roles.codebook.sense(role, text)

    if role == "limit_type" and not roles.all(*LIMIT_ROLES):
        return False
    if not profile.mostly(sense) or (profile.holds_prose and not _is_expected(roles, profile, role)):
        return False
    said = bits(*(sense(text) for text in profile.cells if len(text) >= _WORD_LENGTH))
    if role in ("condition", "status"):
        return bool(said & (DECISIVE | bits(Sense.UNQUANTIFIED))) and "location" not in ideas_of(profile.column.name)
    if role == "test_type":
        return bool(said & bits(Sense.RERUN))
    return bool(said) and _is_expected(roles, profile, role)


def _find_media_among_types(roles: Roles) -> None:
    """Under "Sample type" a laboratory may write Soil and Water."""
    for column in roles.all("sample_type"):
        profile = roles.profile(column)
        if column not in roles.stated and _holds_several(profile, is_source):
            for role in filter(roles.is_open, ("medium", "submedium")):
                roles.give(column, role, by_cells("which are media"))
                break


def _holds_several(profile: Profile, test: Callable[[str], bool]) -> bool:
    return profile.is_coded and len(list(filter(test, profile.cells))) > 1 and profile.mostly(test, 0.5)


def _find_sample_names(roles: Roles, spare: list[Column]) -> None:
    """Names such as "Trip Blank" count in any column of short names. The finest such column may name the samples."""
    identifiers = [item for item in spare if says_nothing(item.name) and roles.profile(item).holds_identifiers]
    if len(identifiers) == 1 and roles.first("sample") is None and _is_fine_enough(roles, identifiers[0]):
        roles.give(identifiers[0], "sample", by_cells("which are identifiers"))
    for column in spare:
        if column not in roles.assigned and _names_controls(roles, column, column in identifiers):
            roles.give(column, "label", by_cells("some of which name blanks or duplicates"))


def _names_controls(roles: Roles, column: Column, holds_identifiers: bool) -> bool:
    profile = roles.profile(column)
    if profile.holds_numbers or profile.holds_dates or profile.holds_prose:
        return False
    if holds_identifiers and roles.first("sample") is None:
        return any(roles.codebook.sense("sample", text) for text in column.texts)
    may_name = says_nothing(column.name) or not {"sample", "location"}.isdisjoint(ideas_of(column.name))
    return may_name and any(map(KIND_OF_SAMPLE.fullmatch, profile.cells))


def _find_spikes(roles: Roles, column: Column) -> None:
    """Only a spike or a surrogate has an amount that was added to it."""
    if 0 < (roles.profile(column).amounts > 0).mean() < 0.7 and roles.first("analyte"):
        roles.give(column, "marks", by_cells("which give the amounts of spikes"))
        roles.explain(column, [text for text in column.texts if amount_of(text) > 0], Sense.SPIKE, "it was added")


def _find_kinds_in_comments(roles: Roles, column: Column) -> None:
    """A comment counts if it says "Field blank", "Duplicate of A1" or the like. Alone, "blank" may mean empty."""
    kinds = {text: match[0] for text in column.texts if (match := KIND_IN_COMMENT.match(text))}
    if set(map(str.lower, kinds.values())) - {"blank"}:
        roles.give(column, "marks", by_cells("some of which name blanks or duplicates"))
        for text, kind in kinds.items():
            if sense := roles.codebook.sense("sample_type", kind):
                roles.explain(column, [text], sense, "the comment says so")


def _is_fine_enough(roles: Roles, column: Column) -> bool:
    """Whether few rows of one analyte share a name and a date."""
    keys = [column, *roles.all("analyte", "date", "fraction", "depth")]
    return len(combine((key.codes for key in keys), len(column.codes))[1]) >= 0.6 * len(column.codes)
