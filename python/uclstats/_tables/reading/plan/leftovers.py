"""GroupWarnings about the columns that a plan leaves over, so that none is ignored that could change a number."""

import re
from collections.abc import Callable

from ..errors import listing, quote
from ..profile.codes import NO_SAMPLE, bits
from ..profile.contents import is_basis, is_fraction, is_leachate, is_medium
from ..profile.labels import is_summary_label
from ..profile.substances import is_substance
from ..profile.words import ideas_of, says_nothing
from ..table import Column
from .plan import Roles

_WAY_OF_SAMPLING = re.compile(r"grab|compos|integrat|discrete|routine|sample|field|unknown", re.IGNORECASE)
_KINDS: dict[str, Callable[[str], bool]] = {
    "fractions": is_fraction,
    "media": is_medium,
    "weight bases": is_basis,
    "statistics": is_summary_label,
}


def doubt_leftovers(roles: Roles, columns: list[Column]) -> None:
    """Warn each group that mixes what one of these columns tells apart."""
    doubted = {doubt.column for doubt in roles.doubts}
    for column in columns:
        if column not in roles.assigned and column not in doubted and (kind := _kind_mixed(roles, column)):
            examples = listing(list(roles.profile(column).cells)[:3])
            text = (
                f"Column {quote(column.label)} may tell {kind} apart ({examples}), and this group mixes them; see --by."
            )
            roles.doubt(column, text, f"{kind} mixed", if_mixed=True)
    for column in roles.all("sample_type", "result_type"):
        _doubt_unknown_types(roles, column)
    for column in roles.all("sample_type"):
        _doubt_mixed_types(roles, column)


def _kind_mixed(roles: Roles, column: Column) -> str:
    profile, ideas = roles.profile(column), set(ideas_of(column.name))
    if not profile.is_coded or profile.holds_numbers or "comment" in ideas:
        return ""
    if any(map(is_leachate, profile.cells)):
        return "leaching tests"
    if len(profile.cells) > 1:
        for kind, test in _KINDS.items():
            if len(list(filter(test, profile.cells))) > 1 and profile.mostly(test, 0.3):
                return kind
        if len(profile.cells) <= 5 and says_nothing(column.name) and any(map(is_fraction, profile.cells)):
            return "fractions"
        if "analyte" in ideas and ideas.isdisjoint(("method", "type", "date", "time")) and not roles.first("analyte"):
            return "analytes"
        if "tissue" in ideas and "id" not in ideas:
            return "tissues or species"
        for idea, kind in (("fraction", "fractions"), ("medium", "media"), ("basis", "weight bases")):
            if idea in ideas:
                return kind
        is_named = profile.mostly_distinct(lambda text: len(text) < 30 and is_substance(text), 0.5)
        if is_named and profile.filled.mean() > 0.5 and ideas.isdisjoint(("method", "type")):
            return "analytes"
    if says_nothing(column.name) and len(profile.cells) <= 12:
        if profile.mostly(lambda text: len(text) <= 4 and roles.codebook.sense("sample_type", text), 0.3):
            kinds = bits(*(roles.codebook.sense("sample_type", text) for text in profile.cells))
            return "kinds of sample" if kinds & NO_SAMPLE else ""
        if len(profile.cells) > 1 and set(map(str.upper, profile.cells)) <= set("TDFUN"):
            return "fractions"
    return ""


def _doubt_mixed_types(roles: Roles, column: Column) -> None:
    """Words in a column of types that are no kind of quality control, nor a way of sampling, may be media."""
    profile = roles.profile(column)
    words = [text for text in profile.cells if not roles.codebook.sense("sample_type", text)]
    words = [text for text in words if (len(text) > 5 or not text.isupper()) and not _WAY_OF_SAMPLING.search(text)]
    if profile.is_coded and not profile.holds_numbers and len(words) > 1 and column not in roles.stated:
        text = f"Column {quote(column.label)} tells kinds of sample apart ({listing(words[:3])})"
        rows = column.map(set(words).__contains__)
        text += ", and this group mixes them; see --by."
        roles.doubt(column, text, "kinds of sample mixed", rows=rows, if_mixed=True)


def _doubt_unknown_types(roles: Roles, column: Column) -> None:
    """Among codes for blanks and duplicates, one that is not known may be another of them."""
    profile, role = roles.profile(column), roles.role_of(column)
    senses = {text: roles.codebook.sense(role, text) for text in profile.cells}
    if not profile.is_coded or not (any(senses.values()) or "qc" in ideas_of(column.name)):
        return
    commonest = max(profile.cells, key=profile.cells.__getitem__)
    is_usual = 2 * profile.cells[commonest] > len(column.codes)
    unknown = [text for text, sense in senses.items() if not sense and len(text) <= 5 and text.isupper()]
    unknown = [text for text in unknown if not roles.codebook.kind_by_letter(column.name, role, text)]
    if unknown := [text for text in unknown if not (is_usual and text == commonest)]:
        text = (
            f"Column {quote(column.label)} has kinds of sample that are not known ({listing(unknown, 4)}), and they "
            "were used as samples; see --flag."
        )
        roles.doubt(column, text, "unknown sample types", rows=column.map(set(unknown).__contains__), if_mixed=True)
