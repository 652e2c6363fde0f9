"""What a table's columns of types say of each row: quality control, a duplicate, a statistic or a routine sample."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..decisions import Ask, Decisions, Doubt
from ..errors import listing, quote
from ..formats import Sense, name_key
from ..plan.roles import Roles
from ..profile.codes import NO_SAMPLE, QUALITY_CONTROL, bits
from ..profile.labels import truth_of
from ..profile.numbers import amount_of
from ..profile.sample_names import RECOVERY, SURROGATE
from ..profile.words import ideas_of
from ..table import Column, Mask
from .results import Senses

DUPLICATE, _NORMAL = bits(Sense.FIELD_DUPLICATE), bits(Sense.NORMAL)
_SWITCHES = {"field_duplicate": Sense.FIELD_DUPLICATE, "lab_duplicate": Sense.LAB_DUPLICATE}
_NUMBERED = {"field_replicate_number": Sense.FIELD_DUPLICATE, "lab_replicate_number": Sense.LAB_DUPLICATE}
_WORDS = {QUALITY_CONTROL: "quality control sample", DUPLICATE: "field replicate", bits(Sense.STATISTIC): "statistic"}
_Said = Iterator[tuple[Column, Senses]]


class Kinds(NamedTuple):
    """What is said of each row's sample as a whole, and of its result alone. A routine sample is typed as such."""

    of_sample: Senses
    of_result: Senses
    is_routine: Mask


def kinds_of_row(roles: Roles, length: int, decisions: Decisions, notes: list[str]) -> Kinds:
    kinds = Kinds(np.zeros(length, np.int64), np.zeros(length, np.int64), np.zeros(length, bool))
    said = [(*item, kinds.of_sample) for item in _of_samples(roles)]
    said += [(*item, kinds.of_result) for item in _of_results(roles)]
    for column, senses, total in said:
        describe_kinds(column, senses, notes)
        total |= senses & ~_NORMAL
        if roles.role_of(column) == "sample_type":
            kinds.is_routine[senses == _NORMAL] = True
    if (parent := roles.first("parent")) and (sample := roles.first("sample")):
        samples = set(sample.texts) - {""}
        has_parent = parent.map(samples.__contains__) & (parent.map(str, object) != sample.map(str, object))
        senses = (has_parent & ~kinds.is_routine & ((kinds.of_sample & NO_SAMPLE) == 0)) * DUPLICATE
        describe_kinds(parent, senses, notes)
        kinds.of_sample[:] |= senses
    for column, senses, _ in said:
        if roles.role_of(column) in ("sample_type", "result_type") and column.position >= 0:
            _doubt_lost_analytes(
                roles, column, senses, ((kinds.of_sample | kinds.of_result) & NO_SAMPLE) == 0, decisions
            )
    return kinds


def _of_samples(roles: Roles) -> _Said:
    for column in roles.all("sample_type", "medium", "submedium"):
        yield column, _said_by_types(roles, column)
    for role, sense in _SWITCHES.items():
        for column in roles.all(role):
            yield column, column.map(lambda text: truth_of(text) is True) * bits(sense)
    for role, sense in _NUMBERED.items():
        for column in roles.all(role):
            yield column, (column.map(amount_of, np.float64) > 1) * bits(sense)
    for column in roles.all("location"):
        yield column, column.map(lambda text: bits(roles.codebook.format.sense("location", text)), np.int64)


def _of_results(roles: Roles) -> _Said:
    for column in roles.all("result_type", "statistic", "test_type"):
        yield column, _said_by_types(roles, column)
    for column in roles.all("reportable"):
        yield column, column.map(lambda text: truth_of(text) is False) * bits(Sense.SUPERSEDED)
    for column in roles.all("analyte"):
        yield column, column.map(SURROGATE.search) * bits(Sense.SURROGATE)
    for column in roles.all("unit") if len(roles.all("unit")) == 1 else ():
        yield column, column.map(RECOVERY.fullmatch) * bits(Sense.SPIKE)


def _said_by_types(roles: Roles, column: Column) -> Senses:
    role, codebook = roles.role_of(column), roles.codebook_of(column)

    def said_by(text: str) -> Sense | None:
        if role in ("medium", "submedium"):  # such a column may say "Field blank" in place of a medium
            return codebook.sense("medium", text) or (
                codebook.sense("sample_type", text) if "blank" in text.lower() else None
            )
        found = codebook.sense(role, text) or codebook.kind_by_letter(column.name, role, text)
        is_bare = name_key(column.name) == "type"  # there SUR may be surface
        return found or (codebook.sense("result_type", text) if role == "sample_type" and not is_bare else None)

    said = {text: bits(said_by(text)) for text in column.texts}
    # One letter may mean anything: L is a laboratory's duplicate only among other quality control.
    is_of_control = "qc" in ideas_of(column.name) or any(len(text) > 1 and said[text] & NO_SAMPLE for text in said)
    if not is_of_control and role == "sample_type" and not codebook.format.signature and "l" not in codebook.stated:
        said |= dict.fromkeys("Ll", 0)
    return column.map(said.__getitem__, np.int64)


def _doubt_lost_analytes(roles: Roles, column: Column, said: Senses, is_sample: Mask, decisions: Decisions) -> None:
    """A code that takes all of an analyte's results, from samples that keep their others, may be no quality control."""
    analyte, sample = roles.first("analyte"), roles.first("sample") or roles.first("location")
    is_control = (said & bits(Sense.CONTROL, Sense.BLANK, Sense.LAB_DUPLICATE)) != 0
    if analyte is None or not is_control.any():
        return
    is_odd = (np.bincount(analyte.codes, is_sample) == 0)[analyte.codes]
    if sample and is_sample.any():
        is_odd &= (np.bincount(sample.codes, is_sample) > 0)[sample.codes]
    for code in np.unique(column.codes[is_control & is_odd]).tolist():
        if is_odd[rows := column.codes == code].mean() > 0.5:
            text, sense = column.texts[code], next(sense for sense in Sense if bits(sense) == said[rows][0])
            question = (
                f"Are the rows with {{}} in column {quote(column.label)} results of samples? They were left out as "
                "quality control, and with them whole analytes."
            )
            ask = Ask(Doubt.SOME, question, Sense.NORMAL.value, quote(text), int(rows.sum()))
            decisions.decide(("codes", roles.subject(column), text), sense.value, "its usual meaning", ask)


def describe_kinds(column: Column, said: Senses, notes: list[str]) -> None:
    for wanted, words in _WORDS.items():
        if (rows := (said & wanted) != 0).any():
            marks = sorted({column.texts[code] for code in np.unique(column.codes[rows])})
            where = f"In column {quote(column.label)}" if column.name else "In the heading"
            notes.append(f"{where}, these mark a {words}: {listing(marks, 8)}.")
