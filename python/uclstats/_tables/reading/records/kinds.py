"""Which rows are no samples: quality control, duplicates, statistics and criteria."""

import re

import numpy as np

from ..errors import listing, quote
from ..formats import Sense, general_format, name_key
from ..plan.plan import Plan, Roles
from ..plan.wide.crosstab import describes_samples
from ..profile.codes import NO_SAMPLE, QUALITY_CONTROL, bits
from ..profile.labels import is_count_label, is_summary_label, truth_of
from ..profile.numbers import amount_of
from ..profile.words import ideas_of
from ..table import Column, Mask
from .results import Mark, Results, Senses

_DUPLICATE, _NORMAL = bits(Sense.FIELD_DUPLICATE), bits(Sense.NORMAL)
_SWITCHES = {
    "field_duplicate": (True, Sense.FIELD_DUPLICATE),
    "lab_duplicate": (True, Sense.LAB_DUPLICATE),
    "reportable": (False, Sense.SUPERSEDED),
}
_NUMBERED = {"field_replicate_number": Sense.FIELD_DUPLICATE, "lab_replicate_number": Sense.LAB_DUPLICATE}
_PLAIN_WORDS = re.compile(r"blank|rinsate|dup", re.IGNORECASE)
_KIND_OF_BLANK = re.compile(r"(?:trip|field|equipment|method|rinse)[ _-]?blank|rinsate", re.IGNORECASE)
_CODED_BLANK = re.compile(
    r"(?<![A-Za-z])(?:[TFE]B|ERB|FRB|EQB|BLK)(?![A-Za-z])|^[RM]B(?![A-Za-z])|[TFE]B[ _-]?\d{6,8}$"
)
_MAY_LABEL = ("", "sample", "lab_sample", "location", "label", "date", "depth")
_SURROGATE = re.compile(r"\bsurr(?:ogate)?\b", re.IGNORECASE)
_MAY_BE_CODED = re.compile(r"[TFERMQ]B|BLK").search  # much quicker
_DUPLICATE_END = re.compile(r"[ _-]*\(?dup(?:e|licate)?\)?$", re.IGNORECASE)
_RECOVERY = re.compile(r"(?:%|percent) ?rec(?:overy|\.)?", re.IGNORECASE)
_WORDS = {QUALITY_CONTROL: "quality control sample", _DUPLICATE: "field replicate", bits(Sense.STATISTIC): "statistic"}


def kinds_of_row(roles: Roles, length: int, notes: list[str]) -> tuple[Senses, Mask]:
    """What each row is, and where a sample's name was believed before its type.

    A name counts where no type is stated. It also counts against the type "routine" if no row is typed as a field
    duplicate, for then the types are the laboratory's, to which all that comes from the field is routine. "Trip
    Blank", and "MW-1 DUP" beside MW-1, count against it in any table.
    """
    kinds, is_routine = np.zeros(length, np.int64), np.zeros(length, bool)

    def add(column: Column, said: Senses) -> None:
        _describe(column, said, notes)
        kinds[:] |= said & ~_NORMAL

    for role in ("sample_type", "result_type", "statistic", "test_type", "medium", "submedium"):
        for column in roles.all(role):
            said = _said_by_types(roles, role, column)
            if role == "sample_type":
                said[(said == 0) & _never_dated(roles, column, said)] = bits(Sense.CONTROL)
            add(column, said)
            is_routine |= (said == _NORMAL) & (role == "sample_type")
    for role, (answer, sense) in _SWITCHES.items():
        for column in roles.all(role):
            add(column, column.map(lambda text, answer=answer: truth_of(text) is answer) * bits(sense))  # type: ignore[misc]
    for role, sense in _NUMBERED.items():
        for column in roles.all(role):
            add(column, (column.map(amount_of, np.float64) > 1) * bits(sense))
    if column_of_analytes := roles.first("analyte"):
        add(
            column_of_analytes,
            column_of_analytes.map(lambda text: bool(_SURROGATE.search(text))) * bits(Sense.SURROGATE),
        )

    for column in roles.all("unit") if len(roles.all("unit")) == 1 else ():
        add(column, column.map(lambda text: bool(_RECOVERY.fullmatch(text))) * bits(Sense.SPIKE))
    for column in roles.all("location"):
        add(column, column.map(lambda text: bits(roles.codebook.format.sense("location", text)), np.int64))

    is_open, overrode = (kinds & NO_SAMPLE) == 0, np.zeros(length, bool)
    is_trusted = is_routine & bool((kinds & _DUPLICATE).any())
    for column in roles.all("sample", "lab_sample", "location", "label"):
        asked = is_open & ~is_trusted
        names = "\n".join(column.texts).lower() if is_trusted.any() else ""
        if "blank" in names or "rinsate" in names:
            asked |= is_open & column.map(lambda text: bool(_KIND_OF_BLANK.search(text)))
        if "dup" in names and roles.role_of(column) == "sample":
            asked |= is_open & _named_after_another(column)
        said = _said_by_names(roles, column, asked)
        if roles.role_of(column) == "lab_sample":
            said = np.where(said == _DUPLICATE, bits(Sense.LAB_DUPLICATE), said)
        if (contested := is_routine & (said != 0)).any():
            said[contested & ~column.map(lambda text: bool(_PLAIN_WORDS.search(text)))] = 0
            overrode |= is_routine & (said != 0)
        add(column, said)
    if (parent := roles.first("parent")) and (sample := roles.first("sample")):
        samples = set(sample.texts)
        has_parent = parent.map(lambda text: bool(text) and text in samples)
        has_parent &= parent.map(str, object) != sample.map(str, object)
        add(parent, (has_parent & ~is_routine & ((kinds & NO_SAMPLE) == 0)) * _DUPLICATE)
    return kinds, overrode


def mark_coded_blanks(labels: dict[str, Column], results: Results, notes: list[str]) -> None:
    """TB-1 is a trip blank or a test boring. It is a blank if such names are few, and next to nothing is detected."""
    column = labels.get("sample") or labels.get("location")
    is_open = ~results.say(NO_SAMPLE) & (results.nondetect | ~np.isnan(results.value))
    if column is None or not (names := set(filter(_CODED_BLANK.search, filter(_MAY_BE_CODED, column.texts)))):
        return
    is_coded = column.map(names.__contains__)
    rows = is_coded & is_open
    totals, nondetects = (np.bincount(column.codes[rows], weights) for weights in (None, results.nondetect[rows]))
    others = is_open & ~is_coded
    if (
        not rows.any()
        or rows.sum() > others.sum()
        or results.nondetect[rows].mean() <= results.nondetect[others].mean()
    ):
        return
    is_blank = rows & np.isin(column.codes, np.flatnonzero(nondetects >= 0.7 * totals))
    results.senses[is_blank] |= bits(Sense.BLANK)
    results.marks[is_blank] |= Mark.NAME_OVER_TYPE
    _describe(column, is_blank * bits(Sense.BLANK), notes)


def _named_after_another(column: Column) -> Mask:
    names = set(column.texts)
    ends = {name: _DUPLICATE_END.search(name) for name in names if "dup" in name[-12:].lower()}
    return column.map({name for name, end in ends.items() if end and name[: end.start()] in names}.__contains__)


def _said_by_names(roles: Roles, column: Column, rows: Mask) -> Senses:
    """What the names in these rows say, and 0 for the other rows."""
    said, sense = np.zeros(len(column.distinct), np.int64), roles.codebook.sense
    for code in np.flatnonzero(np.bincount(column.codes[rows], minlength=len(said))).tolist():
        said[code] = bits(sense("sample", column.texts[code]))
    return said[column.codes] * rows


def _never_dated(roles: Roles, column: Column, said: Senses) -> Mask:
    """Among several kinds of quality control, a kind that never has a date of sampling was made in the laboratory."""
    dates = roles.first("date")
    if dates is None or len(np.unique(column.codes[(said & QUALITY_CONTROL) != 0])) < 2:
        return np.zeros(len(said), bool)
    is_dated = roles.profile(dates).filled
    is_made: Mask = (np.bincount(column.codes, is_dated) == 0)[column.codes] & roles.profile(column).filled
    return is_made & bool((is_dated & ((said & NO_SAMPLE) == 0)).any())


def _said_by_types(roles: Roles, role: str, column: Column) -> Senses:
    sense, key = roles.codebook.sense, name_key(column.name)

    def said_by(text: str) -> Sense | None:
        if found := sense("medium" if role == "submedium" else role, text):
            return found
        if role in ("medium", "submedium"):  # such a column may say "Field blank" in place of a medium
            return (
                Sense.BLANK
                if text.endswith((" FB", " TB", " EB"))
                else sense("sample", text)
                if len(text) > 4
                else None
            )
        if role == "sample_type" and key != "type":  # under a bare "Type", SUR may be surface
            return sense("result_type", text)
        return None

    said = {
        text: bits(said_by(text) or roles.codebook.kind_by_letter(column.name, role, text)) for text in column.texts
    }
    # One letter may mean anything: L is a laboratory's duplicate only among other quality control.
    is_of_control = "qc" in ideas_of(column.name) or any(len(text) > 1 and said[text] & NO_SAMPLE for text in said)
    if not is_of_control and role == "sample_type" and not roles.codebook.format.signature:
        said = {text: 0 if text.upper() == "L" and not roles.codebook.stated else own for text, own in said.items()}
    return column.map(said.__getitem__, np.int64)


def _describe(column: Column, said: Senses, notes: list[str]) -> None:
    for wanted, words in _WORDS.items():
        if (rows := (said & wanted) != 0).any():
            marks = sorted({column.texts[code] for code in np.unique(column.codes[rows])})
            where = f"In column {quote(column.label)}" if column.name else "In the heading"
            notes.append(f"{where}, these mark a {words}: {listing(marks, 8)}.")


def summary_rows(plan: Plan, notes: list[str]) -> Mask:
    """Rows labelled Mean, Residential RSL and the like. "Total" on several rows is more likely a fraction."""
    roles, table = plan.roles, plan.table
    found, names = np.zeros(len(table), bool), list[str]()
    if plan.layout == "crosstab":
        columns = [plan.results[0].analyte]
    else:
        first = min(result.value.position for result in plan.results) if plan.layout == "wide" else 1
        leading = [item for item in table.columns[: min(first, 20)] if roles.role_of(item) in _MAY_LABEL]
        is_known = plan.layout == "long" and roles.codebook.format is not general_format()
        columns = [] if is_known else list(dict.fromkeys([*leading, *roles.all("sample", "label")]))
        if plan.layout == "wide" and first == 0:
            columns.append(table.columns[0])
    for column in columns:
        labels = {
            text
            for text, count in zip(column.texts, column.counts.tolist(), strict=True)
            if count and (count < 2 or (text.lower() != "total" and column is columns[0]))
            if is_summary_label(text) or (plan.layout == "crosstab" and text and describes_samples(text))
        }
        if labels:
            labels |= {
                text
                for text, count in zip(column.texts, column.counts, strict=True)
                if count == 1 and is_count_label(text)
            }
            found |= column.map(labels.__contains__)
            names += [text for text in column.texts if text in labels]
    if plan.odd_rows is not None:
        for row in np.flatnonzero(plan.odd_rows & ~found):
            names.append(next(text for column in table.columns if (text := column.text_at(row))))
        found |= plan.odd_rows
    if names:
        shown = listing(dict.fromkeys(names), 8)
        notes.append(f"These rows are taken for summaries, criteria or notes, not samples: {shown}.")
    return found
