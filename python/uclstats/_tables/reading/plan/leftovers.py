"""Doubts about the columns that a plan leaves over, so that none is ignored that could change a number."""

from collections.abc import Callable

from ..decisions import Ask, Doubt
from ..errors import listing, quote
from ..formats import Sense
from ..profile.codes import NO_SAMPLE, bits
from ..profile.contents import Profile, is_basis, is_fraction, is_leachate, is_medium
from ..profile.labels import is_summary_label
from ..profile.sample_names import WAY_OF_SAMPLING
from ..profile.substances import is_substance
from ..profile.words import ideas_of, says_nothing
from ..table import Column
from .roles import Roles

_BY_CELLS: dict[str, Callable[[str], bool]] = {
    "fractions": is_fraction,
    "media": is_medium,
    "weight bases": is_basis,
    "statistics": is_summary_label,
}
_BY_NAME = {"tissue": "tissues or species", "fraction": "fractions", "medium": "media", "basis": "weight bases"}
_MOST_KINDS = 12


def doubt_leftovers(roles: Roles, columns: list[Column]) -> None:
    for column in columns:
        if column not in roles.assigned and column not in roles.selecting and not roles.is_doubted(column):
            _doubt_leftover(roles, column)
    for column in roles.all("sample_type", "result_type"):
        _doubt_unknown_types(roles, column)
    for column in roles.all("sample_type"):
        _doubt_mixed_types(roles, column)


def _doubt_leftover(roles: Roles, column: Column) -> None:
    profile = roles.profile(column)
    if not profile.is_coded or profile.holds_numbers or "comment" in ideas_of(column.name):
        return
    if kind := _kind_in_cells(profile) or _kind_in_name(roles, profile):
        question = f"Does column {{}} tell {kind} apart ({_examples(profile)})? They were pooled."
        roles.ask(column, Doubt.GRAVE, question, "group")
    elif says_nothing(column.name) and len(profile.cells) <= _MOST_KINDS and _may_type_samples(roles, profile):
        question = f"Does column {{}} mark blanks or duplicates ({_examples(profile)})? It was not used."
        roles.ask(column, Doubt.SOME, question, "sample_type")


def _examples(profile: Profile) -> str:
    return listing(list(profile.cells)[:3])


def _kind_in_cells(profile: Profile) -> str:
    if any(map(is_leachate, profile.cells)):
        return "leaching tests"
    for kind, test in _BY_CELLS.items():
        if len(list(filter(test, profile.cells))) > 1 and profile.mostly(test, 0.3):
            return kind
    is_vague = 1 < len(profile.cells) <= 5 and says_nothing(profile.column.name)
    if is_vague and any(len(text) > 3 and is_medium(text) for text in profile.cells):
        return "media"
    is_fractions = any(map(is_fraction, profile.cells)) or set(map(str.upper, profile.cells)) <= set("TDFUN")
    return "fractions" if is_vague and is_fractions else ""


def _kind_in_name(roles: Roles, profile: Profile) -> str:
    ideas = set(ideas_of(profile.column.name))
    if len(profile.cells) < 2 or "id" in ideas:
        return ""
    if found := [kind for idea, kind in _BY_NAME.items() if idea in ideas]:
        return found[0]
    if not roles.first("analyte") and len(roles.all("value")) > 1:
        return ""
    is_named = "analyte" in ideas and not roles.first("analyte")
    lists_them = profile.mostly_distinct(lambda text: len(text) < 30 and is_substance(text), 0.5)
    is_analytes = is_named or (lists_them and profile.filled.mean() > 0.5)
    return "analytes" if is_analytes and ideas.isdisjoint(("method", "type", "date", "time")) else ""


def _may_type_samples(roles: Roles, profile: Profile) -> bool:
    sense = roles.codebook.sense
    is_coded = profile.mostly(lambda text: len(text) <= 4 and sense("sample_type", text), 0.3)
    return is_coded and bool(bits(*(sense("sample_type", text) for text in profile.cells)) & NO_SAMPLE)


def _doubt_mixed_types(roles: Roles, column: Column) -> None:
    """Words in a column of types that are no kind of quality control, nor a way of sampling, may be media."""
    profile = roles.profile(column)
    words = [text for text in profile.cells if not roles.codebook_of(column).sense("sample_type", text)]
    if len(words) < len(profile.cells):  # beside known codes, others like them are asked about as quality control
        words = [text for text in words if len(text) > 5 or not text.isupper()]
    words = [text for text in words if not WAY_OF_SAMPLING.search(text)]
    if profile.is_coded and not profile.holds_numbers and len(words) > 1 and column not in roles.selecting:
        question = f"Does column {{}} tell unlike samples apart ({listing(words[:3])})? They were pooled."
        roles.ask(column, Doubt.SOME, question, {"by": [column.label]})


def _doubt_unknown_types(roles: Roles, column: Column) -> None:
    """Among codes for blanks and duplicates, one that is not known may be another of them."""
    profile, role, codebook = roles.profile(column), roles.role_of(column), roles.codebook_of(column)
    senses = {
        text: codebook.sense(role, text) or codebook.kind_by_letter(column.name, role, text) for text in profile.cells
    }
    if not profile.is_coded or not (any(senses.values()) or "qc" in ideas_of(column.name)):
        return
    for code, sense in senses.items():
        is_usual = 2 * profile.cells[code] > len(column.codes)
        if not sense and not is_usual and len(code) <= 5 and code.isupper():
            question = (
                f"Does {{}} in column {quote(column.label)} mark quality control? The code is not known, and its rows "
                "were used."
            )
            ask = Ask(Doubt.SOME, question, Sense.CONTROL.value, quote(code), profile.cells[code])
            roles.explain(column, [code], Sense.HARMLESS, "the code is not known", ask)
