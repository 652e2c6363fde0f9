"""A column of results read together with its flags, limits and units.

Where flags disagree, this is their precedence:

1. In each row, the first final (validated) qualifier of known meaning replaces the laboratory's letters.
2. All else adds up: the cell itself, signs such as "<", conditions, statuses, and columns of yes and no.
3. Of what is then said, the last in the order of `Sense` applies: rejected before missing, before nondetect.
"""

import enum
import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...._input.cells import Cell, CellKind, is_missing, number_cell, parse_cell
from ..errors import InputError, quote
from ..formats import Sense
from ..plan.plan import Limit, Plan, ResultColumn
from ..profile.codes import DECISIVE, NONDETECT, WITH_LIMIT, bits, stated_key
from ..profile.labels import BELOW_WORDS, DETECT_WORDS, WITHIN_WORDS, truth_of
from ..profile.numbers import is_censored, plain_numbers, split_cell_unit
from ..profile.units import Unit, limit_unit, parse_unit
from ..table import Codes, Column, Mask, Raw, combine, text_of

Senses = NDArray[np.int64]  # for each record, the `bits` of all that is said of it

_SAID_BY_KIND = {
    CellKind.NONDETECT: bits(Sense.NONDETECT),
    CellKind.NONDETECT_WITHOUT_LIMIT: bits(Sense.NONDETECT),
    CellKind.ABOVE_RANGE: bits(Sense.ABOVE),
    CellKind.REJECTED: bits(Sense.REJECTED),
}
# As codes that the user explains, these stand for any number below zero and any cell with no value.
NEGATIVE, EMPTY = "negative", "empty"
_NO_RESULT = bits(Sense.MISSING, Sense.REJECTED)
_POINTERS = [sense for sense in Sense if sense.limit]
_WITH_CODES = re.compile(r"(.*?\d\.?)(?![eE][+-]?\d) ?([A-Z(*^#][A-Z\d ,;()*+^#-]{0,15})")
_CODES_FIRST = re.compile(r"([A-Z][A-Z,*+]{0,3})(?: |(?=[<>]|\d*[.,]\d))(.+)")
_DILUTED = re.compile(r"(?:[JB][ ,]?)?D(?:[ ,]?[JB])?|U[ ,]?D")
_NINES = re.compile(r"-9{2,}(?:[.,]9+|[.,]0+)?")
_NO_LIMIT = [10.0**digits - 1 for digits in range(5, 12)]
_SIDES = (
    {"right": Sense.ABOVE} | dict.fromkeys(BELOW_WORDS, Sense.NONDETECT) | dict.fromkeys(WITHIN_WORDS, Sense.DETECT)
)
_ODD_SHARE = 0.02
_LEAST_SUBSTITUTED = 3
_SUBSTITUTES = (0.5, 0.5**0.5, 0.1)


class Mark(enum.IntEnum):
    """What happened in reading a result, as the bits of a number."""

    UNREADABLE = 1
    UNKNOWN_FLAG = 2
    FLAGGED_DETECT = 4
    LIMIT_FROM_COLUMN = 8
    LIMITS_DIFFER = 16
    LIMIT_FROM_RECIPE = 32
    OVERRULED = 64
    NINES = 128  # -9999 and the like
    NAME_OVER_TYPE = 256
    SIGN_AS_MARK = 512  # -0.5 for <0.5
    SHARE_OF_LIMIT = 1024
    UNIT_ASSUMED = 2048
    UNMARKED = 4096  # it may be a nondetect, though nothing says so


class Results(NamedTuple):
    """One entry a row. `value` is NaN where there is no number, and `unit` indexes the reader's `units`."""

    senses: Senses
    value: NDArray[np.float64]
    unit: Codes
    marks: NDArray[np.int64]

    def say(self, wanted: int) -> Mask:
        return (self.senses & wanted).astype(bool)

    def have(self, mark: Mark) -> Mask:
        return (self.marks & int(mark)).astype(bool)

    @property
    def nondetect(self) -> Mask:
        return self.say(NONDETECT) & ~self.say(_NO_RESULT)

    @property
    def above(self) -> Mask:
        return self.say(bits(Sense.ABOVE)) & ~self.say(NONDETECT | _NO_RESULT)


class _Cell(NamedTuple):
    value: float
    senses: int = 0
    marks: int = 0
    unknown: tuple[str, ...] = ()
    unit: str = ""


@dataclass
class ResultReader:
    """Reads the result columns of one table, and collects the units and unknown flags that they use."""

    plan: Plan
    decimal: str
    limit_source: str
    units: dict[Unit, int]
    unknown_flags: Counter[str] = field(default_factory=Counter)
    _read_cells: dict[Raw, _Cell] = field(default_factory=dict)

    def read(self, result: ResultColumn) -> Results:
        results, cell_units = self._cells(result.value)
        senses, value, _, marks = results
        if result.text is not None:
            written = self._cells(result.text)[0]
            taken = written.say(DECISIVE) & (written.value > 0)
            value[taken] = written.value[taken]
            senses |= written.senses
        self._add_qualifiers(result, results)
        has_result = np.isfinite(value) | (senses != 0)
        for column, answer in ((result.detect, True), (result.nondetect, False)):
            if column is not None:
                said = self._yes_or_no(column, answer, has_result)
                marks[(said == bits(Sense.DETECT)) & has_result] |= Mark.FLAGGED_DETECT
                marks[said < 0] |= Mark.UNKNOWN_FLAG
                senses |= np.maximum(said, 0) & DECISIVE
        for role in ("condition", "status"):
            for column in self.plan.roles.all(role):
                self._add_words(column, role, results)

        value[results.say(_NO_RESULT) | (results.nondetect & ~(value > 0))] = np.nan
        # Text beside a nondetect flag is the laboratory's way to say so; the limit is elsewhere.
        marks[results.say(NONDETECT | _NO_RESULT)] &= ~Mark.UNREADABLE
        is_bare = result.unit is None and not result.default_unit
        of_limits = [limit.unit for limit in result.limits if is_bare]  # the only unit may be in "DL (mg/L)"
        results = results._replace(unit=self._units(result, cell_units, *of_limits))
        if result.limits and not results.nondetect.any() and not (result.detect or result.nondetect):
            self._weigh_unmarked(result, results)
        if result.limits:
            self._apply_limits(result, results)
        return results

    def _cells(self, column: Column) -> tuple[Results, Column]:
        """What the cells alone say, and a column of the units written within them."""
        values = plain_numbers(column.distinct, self.decimal)
        senses, marks = np.zeros((2, len(values)), np.int64)
        units, known = [""] * len(values), self._read_cells
        for code in np.flatnonzero(np.isnan(values)).tolist():
            raw = column.distinct[code]
            cell = known.get(raw) or known.setdefault(raw, self._cell(raw))
            values[code], senses[code], marks[code], unknown, units[code] = cell
            if unknown:
                self.unknown_flags.update(dict.fromkeys(unknown, int(column.counts[code])))
        codes = column.codes.astype(np.intp)
        unit = Column.of("", -1, units).take(codes) if any(units) else Column.constant("", len(codes))
        return Results(senses[codes], values[codes], codes, marks[codes]), unit

    def _cell(self, raw: Raw) -> _Cell:
        cell = parse_cell(raw, self.decimal) if isinstance(raw, str) else number_cell(raw)
        codebook = self.plan.roles.codebook
        text, unit = text_of(raw), ""
        if cell.kind is CellKind.MISSING and (sense := codebook.stated.get(EMPTY)):
            return _Cell(math.nan, bits(sense))
        if stated_key(text) in codebook.stated and (cell.kind is not CellKind.DETECT or cell.value < 0):
            return _Cell(math.nan, bits(codebook.stated[stated_key(text)]))
        if cell.value < 0 and codebook.format.sense("value", text):
            return _Cell(math.nan)
        if _NINES.fullmatch(text):
            return _Cell(math.nan, 0, Mark.NINES)
        if cell.value < 0 and (sense := codebook.stated.get(NEGATIVE)):
            return _Cell(-cell.value if sense.is_nondetect else cell.value, bits(sense))
        if cell.kind is CellKind.TEXT:
            text, unit = split_cell_unit(text)
            cell = parse_cell(text, self.decimal)
        cell, said = self._with_codes(text, cell)
        marks = Mark.UNREADABLE if cell.kind is CellKind.TEXT else Mark.UNKNOWN_FLAG if cell.unknown_flags else 0
        return _Cell(cell.value, said | _SAID_BY_KIND.get(cell.kind, 0), marks, cell.unknown_flags, unit)

    def _with_codes(self, text: str, cell: Cell) -> tuple[Cell, int]:
        """Read the qualifiers in a cell as the table's own codes, where it has a meaning for them."""
        codebook = self.plan.roles.codebook
        if cell.kind is CellKind.NONDETECT_WITHOUT_LIMIT:
            return cell, bits(codebook.sense("qualifier", text)) & NONDETECT
        if (
            cell.kind is CellKind.TEXT
            and len(text) > 2
            and bits(said := codebook.sense("condition", text) or codebook.sense("qualifier", text)) & DECISIVE
        ):
            return Cell(CellKind.MISSING), bits(said)
        if cell.kind is CellKind.TEXT and (match := _CODES_FIRST.fullmatch(text)):
            flags, number = codebook.flags(match[1]), parse_cell(match[2], self.decimal)
            if not flags.unknown and number.kind is not CellKind.TEXT:
                return number, bits(*flags.senses)
        match = _WITH_CODES.fullmatch(text)
        if match and not (flags := codebook.flags(match[2])).unknown:
            said_bits = bits(*flags.senses)
            is_stated = any(stated_key(code) in codebook.stated for code in re.findall(r"[^\s,;()]+", match[2]))
            is_plain = cell.kind is not CellKind.TEXT or re.search(r"^[JU]|[ ,*^#\d]", match[2])
            number = parse_cell(match[1], self.decimal)
            if (is_stated or is_plain) and number.kind is not CellKind.TEXT:
                return number, said_bits | (0 if is_stated else _SAID_BY_KIND.get(cell.kind, 0))
        return cell, 0

    def _count_unknown(self, column: Column, unknown: Sequence[tuple[str, ...]]) -> None:
        for flags, count in zip(unknown, column.counts.tolist(), strict=True) if any(unknown) else ():
            self.unknown_flags.update(dict.fromkeys(flags, count))

    def _flags(self, column: Column, results: Results, role: str = "qualifier") -> Senses:
        flags = [self.plan.roles.codebook.flags(text, role) for text in column.texts]
        self._count_unknown(column, unknown := [item.unknown for item in flags])
        if any(unknown):
            results.marks[np.array(list(map(bool, unknown)))[column.codes]] |= Mark.UNKNOWN_FLAG
        said = np.array([bits(*item.senses) for item in flags], np.int64)
        # Where every result has a code, D is for "detected"; and ICES has it for a nondetect.
        if (
            role == "qualifier"
            and "" in column.texts
            and not bits(*self.plan.roles.codebook.flags("D").senses) & DECISIVE
        ):
            said[[bool(_DILUTED.fullmatch(text)) for text in column.texts]] |= bits(Sense.RERUN)
        return said[column.codes]

    def _add_qualifiers(self, result: ResultColumn, results: Results) -> None:
        senses, final = results.senses, np.zeros_like(results.senses)
        is_wordy = np.zeros(len(senses), bool)
        for column in result.final_qualifiers:
            said = self._flags(column, results) & ~bits(Sense.HARMLESS)
            is_understood = column.map(lambda text: not self.plan.roles.codebook.flags(text).unknown)
            said[~is_understood & (said & DECISIVE == 0)] = 0
            results.marks[(final != 0) & (said & ~final & DECISIVE != 0)] |= Mark.OVERRULED
            final = np.where((final != 0) & ~(is_wordy & (said & bits(Sense.REJECTED) != 0)), final, said)
            is_wordy = column.map(lambda text: text.count(" ") > 2)  # an explanation overrules no rejection
        for column in result.qualifiers:
            said = self._flags(column, results)
            if any(map(WITH_LIMIT.fullmatch, column.texts)):
                limits = column.renamed(lambda text: match[2] if (match := WITH_LIMIT.fullmatch(text)) else "")
                np.copyto(results.value, self._cells(limits)[0].value, where=np.isnan(results.value))
            if result.final_qualifiers:
                # With no number, there is nothing that a validator could have turned into a detect.
                replaced = (final != 0) & column.map(lambda text: text[:1].isalpha()) & (results.value > 0)
                results.marks[replaced & (said & DECISIVE != 0) & (final & DECISIVE == 0)] |= Mark.OVERRULED
                said = np.where(replaced, said & bits(Sense.OVER_RANGE, Sense.RERUN), said)
            senses |= said
        senses |= final
        for column in self.plan.roles.all("annotation"):
            senses |= self._flags(column, results, "annotation")

    def _add_words(self, column: Column, role: str, results: Results) -> None:
        senses = [self.plan.roles.codebook.sense(role, text) for text in column.texts]
        if role == "condition" and any(map(is_censored, column.texts)):  # "< 0.01" in place of words
            written = self._cells(column)[0]
            lacking = written.say(DECISIVE) & np.isnan(results.value)
            results.value[lacking] = written.value[lacking]
            results.senses[:] |= written.senses
            senses = [
                sense or (Sense.HARMLESS if is_censored(text) else None)
                for text, sense in zip(column.texts, senses, strict=True)
            ]
        said = [bits(Sense.UNQUANTIFIED if sense is Sense.DETECT else sense) for sense in senses]
        results.senses[:] |= np.array(said, np.int64)[column.codes]
        if role == "condition":
            unknown = [
                () if sense or is_missing(text) else (text,) for text, sense in zip(column.texts, senses, strict=True)
            ]
            self._count_unknown(column, unknown)
            results.marks[np.array(list(map(bool, unknown)))[column.codes]] |= Mark.UNKNOWN_FLAG

    def _yes_or_no(self, column: Column, true_is_detect: bool, has_result: Mask) -> Senses:
        """What a column of detect or nondetect flags says; -1 for the odd cell that says neither."""
        codebook = self.plan.roles.codebook

        def said_by(text: str) -> int:
            if stated_key(text) in codebook.stated:
                return bits(codebook.stated[stated_key(text)])
            if (truth := truth_of(text)) is not None:
                return bits(Sense.DETECT if truth == true_is_detect else Sense.NONDETECT)
            if text.lower().removesuffix(".") in DETECT_WORDS:
                return bits(Sense.DETECT)
            if sense := codebook.sense("condition", text) or _SIDES.get(text.lower()):
                return bits(sense)
            flags = codebook.flags(text)
            is_word = len(text) > 3 and text.isalpha() and not codebook.sense("qualifier", text)
            return -1 if flags.unknown or is_word else bits(*flags.senses)

        said = column.map(said_by, np.int64)
        if (unclear := (said < 0) & has_result).sum() > _ODD_SHARE * has_result.sum():
            index = np.argmax(unclear)
            raise InputError(
                f"row {self.plan.table.row_numbers[index]} has {quote(column.text_at(index))} in column "
                f"{quote(column.label)}, which should say yes or no (Y/N, true/false, 1/0)",
                "give its meaning with --flag, or name another column with --detect-column or --nondetect-column",
            )
        self._count_unknown(column, [(text,) if said_by(text) < 0 else () for text in column.texts])
        return said

    def _units(self, result: ResultColumn, *preferred: Column | None) -> Codes:
        """Each row's unit: from the first of these columns that gives one, or else the result's own."""
        roles = self.plan.roles
        sources = [column for column in (*preferred, result.unit) if column is not None]
        speciation, basis = roles.first("speciation"), roles.first("basis")
        varying = [column for column in (*sources, speciation, basis) if column and len(column.distinct) > 1]
        codes, examples = combine((column.codes for column in varying), len(self.plan.table))
        numbers = []
        for row in examples:
            texts = (roles.codebook.label("unit", column.text_at(row)) for column in sources)
            text = next((text for text in texts if parse_unit(text).label), result.default_unit)
            stated_basis = roles.codebook.label("basis", basis.text_at(row)) if basis else ""
            numbers.append(self._number(parse_unit(text, speciation.text_at(row) if speciation else "", stated_basis)))
        return np.array(numbers, np.intp)[codes]

    def _number(self, unit: Unit) -> int:
        return self.units.setdefault(unit, len(self.units))

    def _weigh_unmarked(self, result: ResultColumn, results: Results) -> None:
        """There are limits, yet nothing is marked as below one. Minus the limit is such a mark; the rest is doubted."""
        value, limit = results.value, self._limits(result, result.limits[0], results.unit)[0]
        is_minus_limit = (limit > 0) & (value == -limit)
        if is_minus_limit.sum() >= max(2, 0.9 * (value < 0).sum()) and NEGATIVE not in self.plan.roles.codebook.stated:
            value[is_minus_limit] *= -1
            results.senses[is_minus_limit] |= bits(Sense.NONDETECT)
            results.marks[is_minus_limit] |= Mark.SIGN_AS_MARK
            return
        is_odd = (limit > 0) & np.isnan(value) & (results.senses == 0) & (results.marks == 0)
        if self.plan.layout == "wide":  # a long table's plan has looked for these
            is_odd |= (limit > 0) & ((value == limit) | (value == limit / 2) | (value == 0))
        is_own = self.plan.layout != "crosstab" and result.limits[0].value.position >= 0
        if is_own and is_odd.sum() >= max(2, 0.1 * len(value)):
            results.marks[is_odd] |= Mark.UNMARKED

    def _apply_limits(self, result: ResultColumn, results: Results) -> None:
        """Give each nondetect the first limit of the kind that its flag names, or else the first of any kind."""
        value, unit, marks = results.value, results.unit, results.marks
        nondetect = results.nondetect
        unsettled = nondetect | (results.above & np.isnan(value))
        if not unsettled.any():
            return
        offers = [(*self._limits(result, limit, unit), self._kinds(limit)) for limit in result.limits]
        named = np.zeros(len(value), np.int64)
        for sense in _POINTERS:
            named[results.say(bits(sense))] |= bits(sense.limit)
        powers = np.array([known.power for known in self.units])
        with np.errstate(over="ignore", invalid="ignore"):
            in_cell_unit = [amounts * 10.0 ** (powers[units] - powers[unit]) for amounts, units, _ in offers]
        self._undo_substitution(result, results, in_cell_unit)
        for is_strict in (True, False) if named.any() else (False,):
            for (amounts, units, kinds), converted in zip(offers, in_cell_unit, strict=True):
                suits = (kinds != bits(Sense.NOT_A_LIMIT)) & (nondetect != (kinds == bits(Sense.UPPER_LIMIT)))
                offered = unsettled & (amounts > 0) & (units >= 0) & suits & (not is_strict or (kinds & named) != 0)
                with np.errstate(over="ignore", invalid="ignore"):
                    marks[offered & (np.abs(converted - value) > 1e-9 * value)] |= Mark.LIMITS_DIFFER
                taken = offered if self.limit_source == "column" else offered & np.isnan(value)
                value[taken], unit[taken] = amounts[taken], units[taken]
                marks[taken] |= Mark.LIMIT_FROM_COLUMN
                unsettled &= ~offered

    def _undo_substitution(self, result: ResultColumn, results: Results, limits: list[NDArray[np.float64]]) -> None:
        """Where nondetects are bare numbers that are all a set share of one column's limit, that limit is theirs."""
        rows = np.flatnonzero(results.nondetect & (results.value > 0))
        rows = rows[~np.isnan(plain_numbers(result.value.distinct, self.decimal))[result.value.codes[rows]]]
        value = results.value[rows]
        if len(rows) < _LEAST_SUBSTITUTED or any(
            np.isclose(limit[rows], value, atol=0).mean() > 0.5 for limit in limits
        ):
            return
        for limit, share in product(limits, _SUBSTITUTES):
            if (is_share := np.isclose(share * limit[rows], value, rtol=0.01, atol=0)).mean() >= 0.9:
                results.value[rows[is_share]] = [float(f"{whole:.12g}") for whole in limit[rows[is_share]]]
                results.marks[rows[is_share]] |= Mark.SHARE_OF_LIMIT
                return

    def _kinds(self, limit: Limit) -> Senses:
        if limit.type is None:
            return np.full(len(self.plan.table), bits(limit.kind), np.int64)
        return limit.type.map(
            lambda text: bits(self.plan.roles.codebook.sense("limit_type", text) or limit.kind), np.int64
        )

    def _limits(self, result: ResultColumn, limit: Limit, result_unit: Codes) -> tuple[NDArray[np.float64], Codes]:
        """A column's limits and their units; -1 for a unit of another kind than the result's."""
        limits, cell_units = self._cells(limit.value)
        own_unit = self._units(result, cell_units, limit.unit)
        known = list(self.units)
        codes, examples = combine((own_unit, result_unit), len(result_unit))
        agreed = [limit_unit(known[own_unit[row]], known[result_unit[row]]) for row in examples]
        numbers = np.array([-1 if unit is None else self._number(unit) for unit in agreed], np.intp)
        return np.where(limits.above | np.isin(limits.value, _NO_LIMIT), np.nan, limits.value), numbers[codes]
