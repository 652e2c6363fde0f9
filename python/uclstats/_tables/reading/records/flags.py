"""A column of results read together with its flags.

Where flags disagree, this is their precedence:

1. In each row, the first final (validated) qualifier of known meaning replaces the laboratory's letters.
2. All else adds up: the cell itself, signs such as "<", conditions, statuses, and columns of yes and no.
3. Of what is then said, the last in the order of `Sense` applies: rejected before missing, before nondetect.
"""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np

from ...._input.cells import is_missing
from ..decisions import Ask, Decisions, Doubt
from ..errors import quote
from ..formats import Sense
from ..plan.plan import ResultColumn
from ..plan.roles import Roles
from ..profile.codes import DECISIVE, NO_SAMPLE, NONDETECT, WITH_LIMIT, bits, stated_key
from ..profile.labels import BELOW_WORDS, DETECT_WORDS, WITHIN_WORDS, truth_of
from ..profile.numbers import is_censored
from ..recipe import LOWEST_DETECT
from ..table import Column, Mask, combine
from .cells import NINES, CellReader, shape_of
from .results import NO_RESULT, Mark, Results, Senses

_DILUTED = re.compile(r"(?:[JB][ ,]?)?D(?:[ ,]?[JB])?|U[ ,]?D")
_SIDES = (
    {"right": Sense.ABOVE} | dict.fromkeys(BELOW_WORDS, Sense.NONDETECT) | dict.fromkeys(WITHIN_WORDS, Sense.DETECT)
)
_MOST_WORDS = 2
_MOST_CODES_ASKED = 20  # in one column; more are remarks, not codes

Unknown = Sequence[tuple[str, ...]]  # the codes without a meaning in each distinct cell of a column


class FlagReader:
    """Reads the results of one table with their flags. A code that is not known changes nothing, and is logged."""

    def __init__(self, roles: Roles, cells: CellReader, decisions: Decisions) -> None:
        self._roles, self._cells, self._decisions = roles, cells, decisions
        self._unknown: list[tuple[Column, Unknown]] = []
        self.unknown_flags: Counter[str] = Counter()

    def read(self, result: ResultColumn) -> tuple[Results, Column]:
        """The results, whose units are still to be found, and a column of the units within their cells."""
        results, cell_units, odd = self._cells.read(result.value)
        senses, value, _, marks = results
        self._unknown = (
            [(result.value, [odd[code].unknown if code in odd else () for code in range(len(result.value.distinct))])]
            if any(cell.unknown for cell in odd.values())
            else []
        )
        if result.text is not None:
            written = self._cells.read(result.text)[0]
            taken = written.say(DECISIVE) & (written.value > 0)
            value[taken] = written.value[taken]
            senses |= written.senses
        self._add_qualifiers(result, results)
        self._add_switches(result, results)
        for column in self._roles.all("condition", "status"):
            self._add_words(column, self._roles.role_of(column), results)

        value[results.say(NO_RESULT) | (results.nondetect & ~(value > 0))] = np.nan
        # Text beside a nondetect flag is the laboratory's way to say so; the limit is elsewhere.
        marks[results.say(NONDETECT | NO_RESULT)] &= ~Mark.UNREADABLE
        for column, unknown in self._unknown:
            self._log_unknown(column, unknown, result, results)
        if results.have(Mark.UNREADABLE).any():
            self._log_text(result, results)
        self._log_nines(result, odd, results)
        return results, cell_units

    def _flags(self, column: Column, role: str = "qualifier") -> tuple[Senses, Mask]:
        """What each row's codes say, and whether all of them have a known bearing."""
        codebook = self._roles.codebook_of(column)
        flags = [codebook.flags(text, role) for text in column.texts]
        self._unknown.append((column, [item.unknown for item in flags]))
        said = np.array([bits(*item.senses) for item in flags], np.int64)
        # Where every result has a code, D is for "detected"; and ICES has it for a nondetect.
        if role == "qualifier" and "" in column.texts and not bits(*codebook.flags("D").senses) & DECISIVE:
            said[[bool(_DILUTED.fullmatch(text)) for text in column.texts]] |= bits(Sense.RERUN)
        is_clear = [
            not item.unknown and not codebook.has_idle_code(text)
            for item, text in zip(flags, column.texts, strict=True)
        ]
        return said[column.codes], np.array(is_clear)[column.codes]

    def _final_qualifiers(self, result: ResultColumn, results: Results) -> Senses:
        final, is_wordy = np.zeros_like(results.senses), np.zeros(len(results.senses), bool)
        for column in result.final_qualifiers:
            said, is_clear = self._flags(column)
            said = np.where(is_clear | (said & DECISIVE != 0), said & ~bits(Sense.HARMLESS), 0)
            results.marks[(final != 0) & (said & ~final & DECISIVE != 0)] |= Mark.OVERRULED
            final = np.where((final != 0) & ~(is_wordy & (said & bits(Sense.REJECTED) != 0)), final, said)
            is_wordy = column.map(lambda text: text.count(" ") > 2)  # an explanation overrules no rejection
        return final

    def _add_qualifiers(self, result: ResultColumn, results: Results) -> None:
        senses, final = results.senses, self._final_qualifiers(result, results)
        for column in result.qualifiers:
            said = self._flags(column)[0]
            if any(map(WITH_LIMIT.fullmatch, column.texts)):
                limits = column.renamed(lambda text: match[2] if (match := WITH_LIMIT.fullmatch(text)) else "")
                np.copyto(results.value, self._cells.read(limits)[0].value, where=np.isnan(results.value))
            if result.final_qualifiers:
                # With no number, there is nothing that a validator could have turned into a detect.
                replaced = (final != 0) & column.map(lambda text: text[:1].isalpha()) & (results.value > 0)
                results.marks[replaced & (said & DECISIVE != 0) & (final & DECISIVE == 0)] |= Mark.OVERRULED
                said = np.where(replaced, said & bits(Sense.OVER_RANGE, Sense.RERUN), said)
            senses |= said
        senses |= final
        for column in self._roles.all("annotation"):
            senses |= self._flags(column, "annotation")[0]
        for column in result.marks:
            stated = self._roles.codebook_of(column).stated
            senses |= np.array([bits(stated.get(stated_key(text))) for text in column.texts], np.int64)[column.codes]

    def _add_words(self, column: Column, role: str, results: Results) -> None:
        senses = [self._roles.codebook_of(column).sense(role, text) for text in column.texts]
        if role == "condition" and any(map(is_censored, column.texts)):  # "< 0.01" in place of words
            written = self._cells.read(column)[0]
            lacking = written.say(DECISIVE) & np.isnan(results.value)
            results.value[lacking] = written.value[lacking]
            results.senses[:] |= written.senses
        said = [bits(Sense.UNQUANTIFIED if sense is Sense.DETECT else sense) for sense in senses]
        results.senses[:] |= np.array(said, np.int64)[column.codes]
        if role == "condition":
            pairs = zip(column.texts, senses, strict=True)
            self._unknown.append(
                (column, [(text,) * (not (sense or is_missing(text) or is_censored(text))) for text, sense in pairs])
            )

    def _add_switches(self, result: ResultColumn, results: Results) -> None:
        has_result = np.isfinite(results.value) | (results.senses != 0)
        for column, true_is_detect in ((result.detect, True), (result.nondetect, False)):
            if column is not None:
                by_cell = [self._yes_or_no(column, text, true_is_detect) for text in column.texts]
                self._unknown.append(
                    (column, [(text,) * (own < 0) for text, own in zip(column.texts, by_cell, strict=True)])
                )
                said = np.maximum(by_cell, 0)[column.codes]
                results.marks[(said == bits(Sense.DETECT)) & has_result] |= Mark.FLAGGED_DETECT
                results.senses[:] |= said & DECISIVE

    def _yes_or_no(self, column: Column, text: str, true_is_detect: bool) -> int:
        """What a cell of detect or nondetect flags says; -1 if it says neither."""
        codebook = self._roles.codebook_of(column)
        if stated_key(text) in codebook.stated:
            return bits(codebook.stated[stated_key(text)])
        if (truth := truth_of(text)) is not None:
            return bits(Sense.DETECT if truth == true_is_detect else Sense.NONDETECT)
        if text.lower().removesuffix(".") in DETECT_WORDS:
            return bits(Sense.DETECT)
        if sense := codebook.sense("condition", text) or _SIDES.get(text.lower()):
            return bits(sense)
        flags = codebook.format.flags(text) if not is_missing(text) else codebook.flags(text)
        is_word = len(text) > 3 and text.isalpha() and not codebook.sense("qualifier", text)
        return -1 if flags.unknown or is_word else bits(*flags.senses)

    def _log_unknown(self, column: Column, unknown: Unknown, result: ResultColumn, results: Results) -> None:
        """A code that is not known may mean not detected if its results are low, or have no value."""
        cells: dict[str, list[int]] = {}
        for code, flags in enumerate(unknown):
            for flag in flags:
                cells.setdefault(flag, []).append(code)
        is_open = ~results.say(DECISIVE | NO_SAMPLE)
        is_switch = column in (result.detect, result.nondetect)
        for flag, codes in cells.items():
            rows = np.isin(column.codes, codes)
            self.unknown_flags[flag] += int(rows.sum())
            is_likely = (
                len(cells) <= _MOST_CODES_ASKED
                and (rows & is_open).any()
                and (is_switch or _are_low(result.analyte, results, rows & is_open))
            )
            question = f"Does the code {quote(flag)} in {{}} mean not detected? It is not known, and was passed over."
            ask = (
                Ask(Doubt.SOME, question, Sense.NONDETECT.value, quote(column.label), int(rows.sum()))
                if is_likely
                else None
            )
            key = ("codes", self._roles.subject(column), flag)
            self._decisions.decide(key, Sense.HARMLESS.value, "the code is not known", ask)

    def _log_text(self, result: ResultColumn, results: Results) -> None:
        """Text that recurs among an analyte's numbers may be a way to write a nondetect, unless there is much other."""
        column, rows = result.value, np.flatnonzero(results.have(Mark.UNREADABLE))
        shapes, analytes = column.part(rows).renamed(shape_of), result.analyte.codes[rows]
        pairs = combine((analytes, shapes.codes), len(rows))[1]
        has_numbers = np.bincount(result.analyte.codes, results.value > 0) > 0
        is_word = has_numbers[analytes] & (np.bincount(analytes[pairs])[analytes] <= _MOST_WORDS)
        counts = np.bincount(shapes.codes, is_word)
        for code in np.argsort(-counts, kind="stable")[: min(_MOST_CODES_ASKED, int((counts > 1).sum()))].tolist():
            shape = shapes.texts[code]
            other: dict[str, object] = {"flag": [f"{shape}={Sense.NONDETECT.value}"]}
            other |= {} if "#" in shape else {"missing_limit": LOWEST_DETECT}
            shown = quote(shape) + ", with # for a number," * ("#" in shape)
            question = f"Does {shown} mean not detected? In {{}}, it was left out as text."
            ask = Ask(Doubt.SOME, question, other, quote(column.label), int(counts[code]))
            self._decisions.decide(
                ("codes", self._roles.subject(column), shape), Sense.HARMLESS.value, "it is no number", ask
            )

    def _log_nines(self, result: ResultColumn, odd: Iterable[int], results: Results) -> None:
        """-99 is a code for no value, but for an analyte such as a redox potential that has others like it."""
        column, analyte = result.value, result.analyte
        for code, text in ((code, column.texts[code]) for code in odd):
            if NINES.fullmatch(text) and not self._roles.codebook.format.sense("value", text):
                own = analyte.part(column.codes == code)
                is_like = analyte.map(set(own.texts).__contains__) & (results.value < float(text.replace(",", ".")) / 5)
                question = f"Is {quote(text)} in {{}} a true value? It was taken for a code for no value."
                ask = Ask(Doubt.SOME, question, Sense.DETECT.value, quote(column.label), 0, tuple(own.texts))
                key, evidence = ("codes", self._roles.subject(column), text), "it is a usual code for no value"
                self._decisions.decide(key, Sense.EMPTY.value, evidence, ask if is_like.sum() > 2 else None)


def _are_low(analyte: Column, results: Results, marked: Mask) -> bool:
    """Whether nearly all the marked results lack a value, or are no more than the typical one of their analyte."""
    others = ~marked & (results.value > 0) & ~results.nondetect
    sums, counts = (
        np.bincount(analyte.codes, weights)[analyte.codes]
        for weights in (np.log(np.where(others, results.value, 1)), others)
    )
    logs = np.log(np.where(results.value > 0, results.value, 1))
    is_low = ~(results.value > 0) | ((counts > 0) & (logs * counts <= sums))
    return bool(is_low[marked].mean() >= 0.9)
