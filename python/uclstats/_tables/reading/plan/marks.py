"""Columns that mark nondetects under a name that does not say so: qualifiers, yes and no, and results as text."""

import enum
import re

import numpy as np

from ..errors import listing, quote
from ..formats import Sense
from ..profile.codes import DECISIVE, NONDETECT, bits
from ..profile.labels import truth_of
from ..profile.numbers import is_censored
from ..profile.words import ideas_of, is_of_something_else, may_mark_results, says_nothing, suggested_roles, words_of
from ..table import Column, Mask, combine
from .evidence import by_cells, by_name
from .plan import LIMIT_ROLES, Roles

_MOST_MARKS = 12
_REJECTS = {"rejected": True, "reject": True, "invalid": True, "valid": False, "usable": False}
_PLAIN_CODES = re.compile(r"[A-Z\d]{1,3}(?:[\W_]+[A-Z\d]{1,3})*\W*|[a-z]{1,2}|[<>=≤≥].{0,6}")
_SAYS_NONDETECT = re.compile(
    r"^(?:<|nd|bdl|u)$|^(?!.*blank).*?(?:no[nt][ -]?detect|(?:below|under|less than|<) ?(?:the )?(?:method )?"
    r"(?:detection|reporting|quanti|m?dl|lo[dqr]|rl)(?![^\W\d_]*\W+but))",
    re.IGNORECASE,
)


class Strength(enum.Enum):
    NONE = enum.auto()
    UNCLEAR = enum.auto()
    CLEAR = enum.auto()


def qualifier_strength(roles: Roles, column: Column) -> Strength:
    """Whether a column holds qualifiers that would change a number. U alone may also mean upstream or unfiltered."""
    profile = roles.profile(column)
    if not profile.is_coded or profile.holds_numbers or profile.holds_yes_and_no or profile.holds_units:
        return Strength.NONE
    if is_of_something_else(column.name) or {"fraction", "medium", "basis", "method"} & set(ideas_of(column.name)):
        return Strength.NONE
    if {"sample", "type"} <= set(ideas_of(column.name)):
        return Strength.NONE
    said = {text: _said_by(roles, text) for text in profile.cells}
    decisive = [text for text, senses in said.items() if senses & DECISIVE]
    if not profile.mostly(said.__getitem__, 0.6):
        return (
            Strength.UNCLEAR if any(said[text] & NONDETECT for text in decisive) and _is_short(said) else Strength.NONE
        )
    has_gaps = not profile.filled.all()
    is_typical = any(text.upper() in ("J", "=", "UJ", "JB", "J+", "J-") for text in said)
    if not decisive:
        is_over_range = any(senses & bits(Sense.OVER_RANGE) for senses in said.values())
        is_known = is_over_range and has_gaps and all(said.values())
        return Strength.CLEAR if is_known and (is_typical or set(said) <= {"E", "D"}) else Strength.NONE
    is_plain = any(not text.isalpha() or (len(text) > 1 and said[text] & NONDETECT) for text in decisive)
    if is_typical or (is_plain and (has_gaps or len(said) > 1 or "<" in said)):
        return Strength.CLEAR
    has_u = any(said[text] & NONDETECT for text in decisive)
    is_usual = set(map(str.upper, said)) <= set("UEBDHRN")
    is_vague = says_nothing(column.name) or "lab" in ideas_of(column.name)
    return (
        Strength.CLEAR if has_u and has_gaps and is_usual and is_vague and not _has_marks(roles) else Strength.UNCLEAR
    )


def _has_marks(roles: Roles) -> bool:
    """Whether the one column of results has a column with a role that marks some of them as nondetects."""
    if len(roles.all("value")) != 1:
        return False
    cells = (text for column in roles.all("qualifier", "final_qualifier") for text in roles.profile(column).cells)
    conditions = (text for column in roles.all("condition") for text in roles.profile(column).cells)
    said = bits(*(sense for text in cells for sense in roles.codebook.flags(text).senses))
    return bool((said | bits(*(roles.codebook.sense("condition", text) for text in conditions))) & NONDETECT)


def _is_short(texts: dict[str, int]) -> bool:
    return all(len(text) <= 3 for text in texts)


def _said_by(roles: Roles, text: str) -> int:
    """The senses of a cell, unless it is a word that only happens to be spelt with codes."""
    if not _PLAIN_CODES.fullmatch(text):
        return bits(roles.codebook.sense("qualifier", text))
    flags = roles.codebook.flags(text)
    return bits(*flags.senses) or (bits(Sense.HARMLESS) if not flags.unknown else 0)


def known_nondetects(roles: Roles, value: Column) -> Mask:
    """The rows that columns with a role mark as censored."""
    found = value.map(is_censored)
    for column in roles.all("result_text"):
        found |= column.map(is_censored)
    for column in roles.all("qualifier", "final_qualifier"):
        found |= column.map(lambda text: bits(*roles.codebook.flags(text).senses) & NONDETECT)
    for column in roles.all("condition"):
        found |= column.map(lambda text: bits(roles.codebook.sense("condition", text)) & NONDETECT)
    for role, answer in (("detect", False), ("nondetect", True)):
        for column in roles.all(role):
            found |= column.map(lambda text, answer=answer: truth_of(text) is answer or is_censored(text))  # type: ignore[misc]
    return found


def assign_marks(roles: Roles, value: Column, columns: list[Column]) -> None:
    """Use the columns that clearly mark nondetects among the results in `value`, and raise doubts about the rest."""
    for column in columns:
        if column not in roles.assigned and roles.profile(column).holds_censored:
            _weigh_text(roles, value, column)
    for column in columns:
        evidence = Strength.NONE if column in roles.assigned else qualifier_strength(roles, column)
        if evidence is Strength.UNCLEAR and _at_limits(roles, value, _marked_nondetect(roles, column)):
            evidence = Strength.CLEAR
        if evidence is Strength.CLEAR and roles.is_open("qualifier"):
            roles.give(column, "qualifier", by_cells("which are qualifiers"))
        elif evidence is not Strength.NONE:
            doubt_qualifiers(roles, column)
        elif column not in roles.assigned and _is_named_for_censoring(roles, column):
            _weigh_named(roles, value, column)
        elif column not in roles.assigned:
            _weigh_remarks(roles, value, column)
    for column in columns:
        if column not in roles.assigned and roles.profile(column).holds_yes_and_no:
            _weigh_verdict(roles, column)
    switches = [column for column in columns if column not in roles.assigned and _is_switch(roles, column)]
    if not switches and (_has_marks(roles) or not roles.all(*LIMIT_ROLES)):
        return
    known = known_nondetects(roles, value)
    for column in switches:
        _weigh_switch(roles, value, column, known)
    if not known.any() and not roles.all("detect", "nondetect"):
        _doubt_values_at_limits(roles, value)


def _doubt_values_at_limits(roles: Roles, value: Column) -> None:
    """Nothing marks a nondetect. If many results equal their limit, half of it or 0, their mark was not understood."""
    at_limit = _is_at_limit(roles, value) & np.isfinite(roles.profile(value).amounts)
    if at_limit.sum() < max(2, 0.1 * len(at_limit)):
        return
    columns = [item for item in (*roles.free(), *roles.all("qualifier")) if 1 < len(item.distinct) <= _MOST_MARKS]
    for column in columns:
        share = np.bincount(column.codes, at_limit, len(column.distinct)) / np.maximum(column.counts, 1)
        if _at_limits(roles, value, marked := (share >= 0.9)[column.codes]) and marked[at_limit].mean() >= 0.8:
            marks = {text for text, own in zip(column.texts, share, strict=True) if own >= 0.9}
            codes = listing(sorted(marks))
            if "qualifier" in ideas_of(column.name) and "" not in marks and not roles.codebook.stated:
                _infer_codes(roles, column, marked, codes)
                return
            hint = f"Column {quote(column.label)} has {codes} on them; if that means not detected, say so with "
            hint += "--qualifier-column and --flag."
            break
    else:
        column, hint = value, "If they are nondetects, the file does not say so in a way that was understood."
    text = f"Results that equal their limit, half of it or 0 were used as detects. {hint}"
    roles.doubt(
        column, text, "detects at the limit", "" if column is value else "coded", rows=at_limit, of_detects=True
    )


def _infer_codes(roles: Roles, column: Column, marked: Mask, codes: str) -> None:
    roles.give(_as_signs(column, marked), "qualifier", by_cells("which mark the results that equal their limit"))
    text = (
        f"In column {quote(column.label)}, {codes} was taken to mean not detected, as those results equal their limit; "
        "confirm or overrule that with --qualifier-column and --flag."
    )
    roles.doubt(column, text, "nondetects inferred", "equal to limits", rows=marked)


def _marked_nondetect(roles: Roles, column: Column) -> Mask:
    return column.map(lambda text: _said_by(roles, text) & NONDETECT)


def doubt_qualifiers(roles: Roles, column: Column, results: frozenset[int] | None = None) -> None:
    roles.doubt(
        column,
        f"Column {quote(column.label)} may hold qualifiers but was not used; see --qualifier-column and --drop.",
        "flags not used",
        "may be qualifiers",
        rows=column.map(lambda text: _said_by(roles, text) & DECISIVE),
        of_detects=True,
        results=results,
    )


def _is_named_for_censoring(roles: Roles, column: Column) -> bool:
    profile, ideas = roles.profile(column), set(ideas_of(column.name))
    is_named = "nondetect" in ideas or ideas == {"detection"} or words_of(column.name)[:2] == ("less", "than")
    return is_named and profile.n_distinct <= _MOST_MARKS and not profile.holds_yes_and_no and not profile.holds_numbers


def _weigh_named(roles: Roles, value: Column, column: Column) -> None:
    """Codes that are not known, under a name such as LessThan. One code among gaps can only mean yes."""
    profile = roles.profile(column)
    if known_nondetects(roles, value).any():
        return
    is_lone = profile.n_distinct == 1 and not profile.filled.all() and "detection" not in ideas_of(column.name)
    if is_lone and roles.is_open("qualifier") and _are_low(roles, value, profile.filled):
        roles.give(_as_signs(column, profile.filled), "qualifier", by_name("its name, and its one code"))
        text = f"Results with a code in column {quote(column.label)} were taken for nondetects; see --drop."
        roles.doubt(column, text, "nondetects inferred", "a lone code", rows=profile.filled)
    else:
        text = (
            f"Column {quote(column.label)} may mark nondetects ({listing(profile.cells, 3)}) but was not used; see "
            "--qualifier-column and --flag."
        )
        roles.doubt(column, text, "flags not used", if_mixed=True)


def _weigh_remarks(roles: Roles, value: Column, column: Column) -> None:
    profile = roles.profile(column)
    if (
        not profile.is_coded
        or profile.holds_numbers
        or not (says_nothing(column.name) or "comment" in ideas_of(column.name))
    ):
        return
    marks = {text for text in profile.cells if _SAYS_NONDETECT.match(text[:200])}
    marked = column.map(marks.__contains__)
    if (
        marks
        and roles.is_open("qualifier")
        and not known_nondetects(roles, value).any()
        and _are_low(roles, value, marked)
    ):
        roles.give(_as_signs(column, marked), "qualifier", by_cells("which say that results were not detected"))
        text = (
            f"Results of which column {quote(column.label)} says {listing(sorted(marks), 2)} were taken for "
            "nondetects; if they are not, give it to --drop."
        )
        roles.doubt(column, text, "nondetects inferred", rows=marked)
    elif marks:
        roles.doubt(
            column,
            f"Column {quote(column.label)} says {quote(min(marks, key=len))} of results that were used as detects; "
            "see --qualifier-column and --flag.",
            "flags not used",
            rows=marked,
            of_detects=True,
        )


def _are_low(roles: Roles, value: Column, marked: Mask) -> bool:
    """Whether nearly all the marked results are no more than the mean of their analyte's others."""
    amounts, analyte = roles.profile(value).amounts, roles.first("analyte")
    codes = analyte.codes if analyte else np.zeros(len(amounts), np.intp)
    others = ~marked & np.isfinite(amounts)
    sums, counts = (np.bincount(codes, weights)[codes] for weights in (np.where(others, amounts, 0), others))
    return bool((amounts * counts > sums)[marked].mean() <= 0.1)


def _as_signs(column: Column, marked: Mask) -> Column:
    return Column(column.name, -1, marked.astype(np.intp), ["", "<"])


def _weigh_text(roles: Roles, value: Column, column: Column) -> None:
    """A column with cells such as <0.5 may be the results as written, beside a column of bare numbers."""
    if is_of_something_else(column.name) and "value" not in suggested_roles(column.name):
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
        text = f"Column {quote(column.label)} has nondetects in rows that were used as detects; see --value-column."
        roles.doubt(column, text, "flags not used", "other results", rows=censored, of_detects=True)


def _weigh_verdict(roles: Roles, column: Column) -> None:
    """Yes and no under a name such as "Result Rejected", "Usable" or "Is blank"."""
    words = set(words_of(column.name)) - {"result", "data", "value", "is", "flag", "y", "n", "yn"}
    if words in ({"blank"}, {"field", "blank"}):
        kinds = Column(column.name, -1, _answers(column, True).astype(np.intp), ["", "Blank"])
        roles.give(column, "ignore", by_name("its name, which says whether samples are blanks"))
        roles.give(kinds, "sample_type", by_name("its name, which says whether samples are blanks"))
    elif len(words) == 1 and (answer := _REJECTS.get(words.pop())) is not None and roles.is_open("qualifier"):
        roles.give(column, "ignore", by_name("its name, which says whether results are rejected"))
        flags = Column(column.name, -1, _answers(column, answer).astype(np.intp), ["", "REJECTED"])
        roles.give(flags, "qualifier", by_name("its name, which says whether results are rejected"))


def _is_switch(roles: Roles, column: Column) -> bool:
    profile = roles.profile(column)
    if not profile.holds_yes_and_no:
        return False
    return len(set(map(truth_of, profile.cells))) > 1 or not profile.filled.all()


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


def doubt_inferred(roles: Roles, column: Column, role: str, advice: str, results: frozenset[int] | None = None) -> None:
    text = f"Column {quote(column.label)} was taken to mark nondetects, as their values repeat; confirm that {advice}, "
    rows = _answers(column, role == "nondetect")
    roles.doubt(
        column, text + "or give it to --drop.", "nondetects inferred", "repeated values", rows=rows, results=results
    )


def _weigh_switch(roles: Roles, value: Column, column: Column, known: Mask) -> None:
    yes, no = _answers(column, True), _answers(column, False)
    ideas = set(ideas_of(column.name))
    is_vague = says_nothing(column.name) or not ideas.isdisjoint(("below", "detection", "nondetect", "limit"))
    for role, marked in (("nondetect", yes), ("detect", no)):
        if known.any() and (marked == known)[roles.profile(value).filled | known].all():
            roles.give(column, "ignore", by_cells("which only repeat the other marks of nondetects"))
            return
        if not roles.is_open(role) or known.any():
            continue
        if _at_limits(roles, value, marked):
            roles.give(column, role, by_cells("which mark the results that equal their limit"))
            return
        if is_vague and _repeat(roles, value, marked):
            roles.give(column, role, by_cells("which mark the results that repeat a few values"))
            doubt_inferred(roles, column, role, f"with --{role}-column")
            return
    if may_mark_results(column.name):
        doubt_switch(roles, column)


def doubt_switch(roles: Roles, column: Column, results: frozenset[int] | None = None) -> None:
    text = (
        f"Column {quote(column.label)} says yes of some results and no of others, and was not used; if it marks "
        "nondetects or duplicates, see --nondetect-column and --where, and if not, --drop."
    )
    roles.doubt(column, text, "flags not used", "yes and no", if_mixed=True, results=results)
