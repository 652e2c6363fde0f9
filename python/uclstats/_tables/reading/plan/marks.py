"""Columns that mark nondetects under a name that does not say so: qualifiers, yes and no, and results as text."""

import numpy as np

from ..decisions import Ask, Doubt
from ..errors import listing, quote
from ..formats import Sense
from ..profile.codes import NONDETECT, bits
from ..profile.labels import VERDICTS, says_nondetect, truth_of
from ..profile.numbers import is_censored
from ..profile.words import ideas_of, is_of_something_else, may_mark_results, says_nothing, suggested_roles, words_of
from ..role_names import LIMIT_ROLES
from ..table import Column, Mask, combine
from .evidence import by_cells, by_name
from .qualifiers import Strength, has_marks, qualifier_strength, said_by
from .roles import Owners, Roles

_MOST_MARKS = 12
_FEW = 0.2  # a programme seldom takes more duplicates than one in five


def assign_marks(roles: Roles, value: Column, columns: list[Column]) -> None:
    """Use the columns that clearly mark nondetects among the results in `value`, and raise doubts about the rest."""
    commented = [column for column in roles.all("marks") if column not in roles.stated]
    for rule in (_results_as_text, _qualifiers, _verdict, _words_for_nondetect, _yes_and_no):
        for column in columns:
            if column not in roles.assigned and column not in roles.own_codes and not roles.is_doubted(column):
                rule(roles, value, column)
    for column in commented:
        _words_for_nondetect(roles, value, column)
    if roles.all(*LIMIT_ROLES) and not has_marks(roles) and not roles.all("detect", "nondetect", "marks"):
        _codes_at_the_limit(roles, value)


def known_nondetects(roles: Roles, value: Column) -> Mask:
    """The rows that columns with a role mark as censored."""
    found = value.map(is_censored)
    for column in roles.all("result_text"):
        found |= column.map(is_censored)
    for column in roles.all("qualifier", "final_qualifier"):
        flags = roles.codebook_of(column).flags
        found |= column.map(lambda text, flags=flags: bits(*flags(text).senses) & NONDETECT)  # type: ignore[misc]
    for column in roles.all("condition"):
        found |= column.map(lambda text: bits(roles.codebook.sense("condition", text)) & NONDETECT)
    for role, answer in (("detect", False), ("nondetect", True)):
        for column in roles.all(role):
            found |= _answers(column, answer) | column.map(is_censored)
    return found


def _results_as_text(roles: Roles, value: Column, column: Column) -> None:
    """A column with cells such as <0.5 may be the results as written, beside a column of bare numbers."""
    is_other = is_of_something_else(column.name) and "value" not in suggested_roles(column.name)
    if is_other or not roles.profile(column).holds_censored:
        return
    own, theirs = roles.profile(column).amounts, roles.profile(value).amounts
    censored = column.map(is_censored)
    plain = ~censored & np.isfinite(own) & np.isfinite(theirs)
    if plain.any():
        agree = np.isclose(own[plain], theirs[plain], rtol=0.06).mean() >= 0.9
    else:
        ratio = theirs[censored] / np.where(own[censored] > 0, own[censored], np.nan)
        agree = (np.isnan(ratio) | np.isin(ratio, (0, 0.5, 1))).all()
    if agree and roles.is_open("result_text"):
        roles.give(column, "result_text", by_cells("which are the results with their marks"))
    elif says_nothing(column.name):
        question = "Are the results in column {}? It has nondetects, and was not used."
        roles.ask(column, Doubt.SOME, question, {"value_column": roles.subject(column)})


def _qualifiers(roles: Roles, value: Column, column: Column) -> None:
    if (strength := qualifier_strength(roles, column)) is Strength.NONE:
        return
    is_clear = strength is Strength.CLEAR or _at_limits(
        roles, value, column.map(lambda text: said_by(roles, text) & NONDETECT)
    )
    if is_clear and roles.is_open("qualifier"):
        roles.give(column, "qualifier", by_cells("which are qualifiers"))
    else:
        ask_if_qualifiers(roles, column)


def ask_if_qualifiers(roles: Roles, column: Column, owners: Owners | None = None) -> None:
    question = "Does column {} hold qualifiers, such as U for not detected? It was not used."
    roles.ask(column, Doubt.SOME, question, roles.answer("qualifier", owners))


def _verdict(roles: Roles, value: Column, column: Column) -> None:
    """Yes and no under a name such as "Result Rejected", "Usable" or "Is blank"."""
    words = set(words_of(column.name)) - {"result", "data", "value", "is", "flag", "field", "y", "n", "yn"}
    if len(words) == 1 and (verdict := VERDICTS.get(words.pop())) and roles.profile(column).holds_yes_and_no:
        answer, meaning = verdict
        roles.give(column, "marks", by_name("its name"))
        codes = [text for text in roles.profile(column).cells if truth_of(text) is answer]
        roles.explain(column, codes, Sense(meaning), "the column's name says so")


def _words_for_nondetect(roles: Roles, value: Column, column: Column) -> None:
    """Remarks such as "below detection", or the one code in a column named LessThan."""
    profile, ideas = roles.profile(column), set(ideas_of(column.name))
    if not profile.is_coded or profile.holds_numbers or profile.holds_yes_and_no or profile.holds_substances:
        return
    is_named = "nondetect" in ideas or ideas == {"detection"} or words_of(column.name)[:2] == ("less", "than")
    if is_named and profile.n_distinct <= _MOST_MARKS:
        codes, is_likely = _lowest_code(roles, value, column), profile.n_distinct == 1 and "detection" not in ideas
    elif says_nothing(column.name) or "comment" in ideas:
        codes, is_likely = sorted(filter(says_nondetect, profile.cells)), True
    else:
        return
    marked = column.map(set(codes).__contains__)
    if codes and not marked.all():
        is_taken = is_likely and not known_nondetects(roles, value).any() and _are_low(roles, value, marked)
        (_take_for_nondetects if is_taken else _ask_if_nondetects)(roles, column, codes, "its name or its words say so")


def _lowest_code(roles: Roles, value: Column, column: Column) -> list[str]:
    amounts = np.nan_to_num(roles.profile(value).amounts)
    return sorted(roles.profile(column).cells, key=lambda code: np.median(amounts[column.map(code.__eq__)]))[:1]


def _take_for_nondetects(roles: Roles, column: Column, codes: list[str], evidence: str) -> None:
    if column not in roles.assigned:
        roles.give(column, "marks", by_cells("some of which mark nondetects"))
    where = f"{listing(codes, 3)} in column {quote(column.label)}"
    question = f"Are the results with {where} detects? They were taken for nondetects, as {evidence}."
    ask = Ask(Doubt.FAINT, question, roles.as_flags(column, codes, Sense.DETECT))
    roles.explain(column, codes, Sense.NONDETECT, evidence, ask)


def _ask_if_nondetects(roles: Roles, column: Column, codes: list[str], evidence: str) -> None:
    where = f"{listing(codes, 3)} in column {quote(column.label)}"
    question = f"Does {where} mean not detected? It was taken not to, though {evidence}."
    roles.ask(column, Doubt.GRAVE, question, roles.as_flags(column, codes, Sense.NONDETECT))


def _codes_at_the_limit(roles: Roles, value: Column) -> None:
    """Nothing marks a nondetect. A code that stands just where results equal their limit may be the mark."""
    at_limit = _is_at_limit(roles, value) & np.isfinite(roles.profile(value).amounts)
    if at_limit.sum() < max(2, 0.1 * len(at_limit)) or known_nondetects(roles, value).any():
        return
    for column in (item for item in (*roles.free(), *roles.all("qualifier")) if 1 < len(item.distinct) <= _MOST_MARKS):
        share = np.bincount(column.codes, at_limit, len(column.distinct)) / np.maximum(column.counts, 1)
        codes = sorted({text for text, own in zip(column.texts, share, strict=True) if own >= 0.9})
        marked = (share >= 0.9)[column.codes]
        if "" not in codes and _at_limits(roles, value, marked) and marked[at_limit].mean() >= 0.8:
            if not any(roles.is_explained(column, code) for code in codes):
                weigh = _take_for_nondetects if "qualifier" in ideas_of(column.name) else _ask_if_nondetects
                weigh(roles, column, codes, "those results equal their limit")
            return


def _yes_and_no(roles: Roles, value: Column, column: Column) -> None:
    profile, ideas = roles.profile(column), set(ideas_of(column.name))
    if not profile.holds_yes_and_no or (len(set(map(truth_of, profile.cells))) < 2 and profile.filled.all()):
        return
    known = known_nondetects(roles, value)
    is_vague = says_nothing(column.name) or not ideas.isdisjoint(("below", "detection", "nondetect", "limit"))
    for role, marked in (("nondetect", _answers(column, True)), ("detect", _answers(column, False))):
        if known.any() and (marked == known)[roles.profile(value).filled | known].all():
            roles.give(column, "ignore", by_cells("which only repeat the other marks of nondetects"))
            return
        if roles.is_open(role) and not known.any() and _at_limits(roles, value, marked):
            roles.give(column, role, by_cells("which mark the results that equal their limit"))
            return
        if roles.is_open(role) and not known.any() and is_vague and _repeat(roles, value, marked):
            take_for_switch(roles, column, role)
            return
    if may_mark_results(column.name) and not known.any():
        ask_if_switch(roles, value, column)
    if may_mark_results(column.name) and not roles.is_doubted(column) and 0 < _answers(column, True).mean() <= _FEW:
        roles.ask(column, Doubt.FAINT, "Does yes in column {} mark duplicates? It was not used.", "field_duplicate")


def take_for_switch(roles: Roles, column: Column, role: str, owners: Owners | None = None) -> None:
    roles.give(column, role, by_cells("which mark the results that repeat a few values"), owners)
    question = "Is column {} no mark of nondetects? It was taken for one, as the results that it marks repeat."
    roles.ask(column, Doubt.FAINT, question, "ignore")


def ask_if_switch(roles: Roles, value: Column, column: Column, owners: Owners | None = None) -> None:
    """There is doubt only if one of the answers goes with the low results."""
    for role, side in (("nondetect", True), ("detect", False)):
        if (marked := _answers(column, side)).any() and not marked.all() and _are_low(roles, value, marked):
            question = f"Does {'yes' if side else 'no'} in column {{}} mean not detected? The column was not used."
            roles.ask(column, Doubt.SOME, question, roles.answer(role, owners))
            return


def _are_low(roles: Roles, value: Column, marked: Mask) -> bool:
    """Whether nearly all the marked results are no more than the mean of their analyte's others."""
    amounts, analyte = roles.profile(value).amounts, roles.first("analyte")
    codes = analyte.codes if analyte else np.zeros(len(amounts), np.intp)
    others = ~marked & np.isfinite(amounts)
    sums, counts = (np.bincount(codes, weights)[codes] for weights in (np.where(others, amounts, 0), others))
    return bool(((counts > 0) & (amounts > sums / np.maximum(counts, 1)))[marked].mean() <= 0.1)


def _is_at_limit(roles: Roles, value: Column) -> Mask:
    amounts, at_limit = roles.profile(value).amounts, np.zeros(len(value.codes), bool)
    for column in roles.all(*LIMIT_ROLES):
        limits = roles.profile(column).amounts
        at_limit |= (limits > 0) & ((amounts == limits) | (amounts == limits / 2) | np.isnan(amounts) | (amounts == 0))
    return at_limit


def _at_limits(roles: Roles, value: Column, marked: Mask) -> bool:
    """Whether the marked rows, and few others, hold their limit, half of it, or nothing."""
    at_limit, others = _is_at_limit(roles, value), ~marked & np.isfinite(roles.profile(value).amounts)
    return bool(marked.any() and others.any() and at_limit[marked].mean() >= 0.9 and at_limit[others].mean() <= 0.25)


def _repeat(roles: Roles, value: Column, marked: Mask) -> bool:
    """Whether the marked rows repeat a few values, as limits do, and the others do not."""
    keys = [value, *roles.all("analyte")]

    def share_tied(rows: Mask) -> float:
        codes = combine((key.codes[rows] for key in keys), int(rows.sum()))[0]
        return float((np.bincount(codes)[codes] > 1).mean())

    filled = roles.profile(value).amounts > 0
    own, others = marked & filled, ~marked & filled
    return bool(own.any() and others.any()) and share_tied(own) >= 0.8 and share_tied(others) <= share_tied(own) - 0.5


def marks_repeated_values(roles: Roles, value: Column, column: Column) -> str:
    """The role that a column of yes and no has if one answer marks results that repeat a few values; else ""."""
    sides = (("nondetect", True), ("detect", False))
    return next((role for role, side in sides if _repeat(roles, value, _answers(column, side))), "")


def _answers(column: Column, answer: bool) -> Mask:
    return column.map(lambda text: truth_of(text) is answer)
