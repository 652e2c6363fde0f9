"""What a file may mean by a negative number, an empty cell and the like. Each is a code that a user can explain."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..decisions import Ask, Decisions, Doubt
from ..errors import quote
from ..formats import Sense
from ..plan.plan import Plan
from ..profile.codes import NO_SAMPLE, bits
from ..profile.substances import is_common_analyte, is_substance
from ..profile.units import Unit
from ..recipe import LOWEST_DETECT
from ..table import Codes, Column, Mask
from .results import Mark, Results

NEGATIVE, ZERO, EMPTY = "negative", "zero", "empty"
AT_LIMIT, IMPOSSIBLE, FORMATTED = "at_limit", "impossible", "formatted"
_LEAST_REPEATS = 3
_AS_IT_STANDS = Sense.HARMLESS


class _Guess(NamedTuple):
    sense: Sense
    evidence: str
    doubt: Doubt | None = None
    question: str = ""
    other: object = Sense.NONDETECT.value


class Conventions:
    """Changes `results` in place. They are those of every row in the plan's first column of results, and so on."""

    def __init__(self, plan: Plan, analyte: Column, results: Results, decisions: Decisions) -> None:
        self._plan, self._analyte, self._results, self._decisions = plan, analyte, results, decisions
        self._is_sample = ~results.say(NO_SAMPLE)

    def apply(self, limits: NDArray[np.float64] | None, units: list[Unit]) -> None:
        """`limits` are each result's own, where its column has limits and marks no nondetects."""
        self._negative(limits)
        self._unmarked(limits)
        self._zeros()
        self._impossible(units)
        self._formatted()

    def _by_analyte(self, chosen: Mask) -> list[Codes]:
        records = np.flatnonzero(chosen)
        records = records[np.argsort(self._analyte.codes[records], kind="stable")]
        return np.split(records, np.flatnonzero(np.diff(self._analyte.codes[records])) + 1) if len(records) else []

    def _decide(self, code: str, records: Codes, guess: _Guess | None) -> None:
        """For the records of one analyte: what is stated of its column, or of itself, or else the guess."""
        plan, name, results = self._plan, self._analyte.text_at(records[0]), self._results
        column = plan.results[records[0] // len(plan.table)].value
        sense = plan.roles.own_codes.get(column, {}).get(code)
        if sense is None and (stated := self._decisions.answers.answer(("codes", name, code))):
            sense = Sense(stated)
        if sense is None and guess and name:
            ask = (
                Ask(guess.doubt, guess.question, guess.other, quote(name), len(records), (name,))
                if guess.doubt
                else None
            )
            sense = Sense(self._decisions.decide(("codes", name, code), guess.sense.value, guess.evidence, ask))
        if sense is None or sense is _AS_IT_STANDS:
            return
        results.senses[records] |= bits(sense)
        if sense.is_nondetect:
            results.value[records] = np.where(results.value[records] == 0, np.nan, np.abs(results.value[records]))
        elif sense in (Sense.MISSING, Sense.REJECTED, Sense.EMPTY):
            results.value[records] = np.nan

    def _negative(self, limits: NDArray[np.float64] | None) -> None:
        value = self._results.value
        if not (negative := value < 0).any():
            return
        is_affected = np.isin(self._analyte.codes, self._analyte.codes[negative]) & ~np.isnan(value)
        parts = self._by_analyte(is_affected)
        guesses = _guess_negatives([value[part] for part in parts], bool(self._results.nondetect.any()))
        if limits is not None and (value == -limits)[negative].sum() >= max(2, 0.9 * negative.sum()):
            guesses = [_Guess(Sense.NONDETECT, "they are minus their limit")] * len(parts)
        for part, guess in zip(parts, guesses, strict=True):
            self._decide(NEGATIVE, part[negative[part]], guess)

    def _unmarked(self, limits: NDArray[np.float64] | None) -> None:
        """There are limits, yet nothing is marked as below one."""
        results, value = self._results, self._results.value
        limits = np.full(len(value), np.nan) if limits is None else limits
        has_limit = (limits > 0) & ~results.nondetect
        cases = {
            EMPTY: (
                results.have(Mark.EMPTY),
                "Are the empty cells of {} nondetects? They have a limit, and were left out.",
            ),
            AT_LIMIT: (
                has_limit & ((value == limits) | (value == limits / 2) | (value == 0)),
                "Are the results of {} that equal their limit, half of it or 0 nondetects? Nothing marks any.",
            ),
        }
        for code, (chosen, question) in cases.items():
            is_odd = chosen & has_limit & (results.senses == 0)
            is_many = is_odd.sum() >= max(2, 0.1 * has_limit.sum())
            guess = _Guess(_AS_IT_STANDS, "nothing marks them", Doubt.SOME, question)
            for part in self._by_analyte(chosen) if is_many or self._is_stated(code) else ():
                self._decide(code, part, guess if is_many and is_odd[part].any() else None)

    def _zeros(self) -> None:
        """No laboratory measures a concentration of 0, so many zeros of a substance may be its nondetects."""
        results, codes = self._results, self._analyte.codes
        is_detect = self._is_sample & ~results.nondetect
        if not (zero := is_detect & (results.value == 0)).any():
            return
        n_zero, n_above, n_below = (
            np.bincount(codes, chosen) for chosen in (zero, is_detect & (results.value > 0), results.value < 0)
        )
        is_odd = (n_zero >= np.maximum(_LEAST_REPEATS, 0.1 * n_above)) & (n_above > 0) & (n_below == 0)
        question = "Are the zeros of {} nondetects? They were used as results of 0."
        for part in self._by_analyte(zero):
            name = self._analyte.text_at(part[0])
            other = {"flag": [f"{ZERO}={Sense.NONDETECT.value} in {name}"], "missing_limit": LOWEST_DETECT}
            guess = _Guess(_AS_IT_STANDS, "nothing marks them", Doubt.FAINT, question, other)
            self._decide(ZERO, part, guess if is_odd[codes[part[0]]] and is_substance(name) else None)

    def _is_stated(self, code: str) -> bool:
        answers = self._decisions.answers
        return any(code in codes for codes in (answers.flags, *answers.codes.values()))

    def _impossible(self, units: list[Unit]) -> None:
        """More than the whole of the sample. A percentage may be of something else, so only an element's counts."""
        wholes = [10.0**-unit.power if unit.dimension in ("mass per mass", "parts") else np.inf for unit in units]
        value, unit = self._results.value, self._results.unit
        chosen = value > np.array(wholes)[unit]
        if (above := np.array([own.symbol == "%" for own in units])[unit] & (value > 100)).any():
            chosen |= above & self._analyte.map(is_common_analyte)
        for part in self._by_analyte(chosen & self._is_sample & ~self._results.nondetect):
            most = part[np.argmax(value[part])]
            row = self._plan.table.row_numbers[most % len(self._plan.table)]
            question = (
                f"Should the results of {{}} above 100% be left out? {value[most]:,.10g} {units[unit[most]].symbol} "
                f"(row {row}) is more than the pure substance, and was used."
            )
            self._decide(
                IMPOSSIBLE, part, _Guess(_AS_IT_STANDS, "the file says so", Doubt.GRAVE, question, Sense.REJECTED.value)
            )

    def _formatted(self) -> None:
        table = self._plan.table
        if not table.formatted:
            return
        cells, rows = set(map(tuple, table.formatted)), table.row_numbers.tolist()
        positions = [table.origins.get(item.value.position, item.value.position) for item in self._plan.results]
        chosen = np.array([(row, position) in cells for position in positions for row in rows])
        question = (
            "Are the numbers of {} under a conditional format all nondetects? It shows a mark such as '<' by a "
            "formula that was not worked out, and they were used as detects."
        )
        for part in self._by_analyte(chosen & (self._results.value > 0) & ~self._results.nondetect):
            self._decide(FORMATTED, part, _Guess(_AS_IT_STANDS, "the rule is a formula", Doubt.GRAVE, question))


def _guess_negatives(analytes: list[NDArray[np.float64]], has_other_marks: bool) -> list[_Guess]:
    """Geochemical surveys write -0.5 for <0.5, and databases -1 for no value. An instrument's noise seldom repeats.

    A code for no value is the same for all analytes, so at least two must have different limits.
    """
    limits, every = list(map(_usual_limit, analytes)), np.concatenate(analytes)
    as_nondetects = "Are the numbers below zero of {} nondetects with that limit? They were "
    guesses = [
        _Guess(
            _AS_IT_STANDS,
            "they may be true values",
            Doubt.SOME if _recur(own, limit) else None,
            as_nondetects + "used as they stand.",
        )
        for own, limit in zip(analytes, limits, strict=True)
    ]
    distinct, n_negative = np.unique(every[every < 0]), (every < 0).sum()
    if has_other_marks:
        return guesses
    if len(distinct) == 1 and distinct[0] % 1 == 0 and n_negative >= _LEAST_REPEATS and (every == 0).sum() < n_negative:
        question = as_nondetects + "left out as a code for no value."
        return [_Guess(Sense.MISSING, "one whole number recurs", Doubt.SOME, question)] * len(analytes)
    repeated = {
        limit for own, limit in zip(analytes, limits, strict=True) if limit and (own == -limit).sum() >= _LEAST_REPEATS
    }
    if len(repeated) < 2 or 2 * sum(map(bool, limits)) < len(limits):
        return guesses
    question = "Are the numbers below zero of {} true values? They were taken for nondetects with that limit."
    taken = _Guess(
        Sense.NONDETECT, "each analyte repeats a round one of its own", Doubt.FAINT, question, Sense.DETECT.value
    )
    return [taken if limit else guess for limit, guess in zip(limits, guesses, strict=True)]


def _recur(values: NDArray[np.float64], limit: float) -> bool:
    """Whether most negative numbers repeat, as limits do; for round ones, twice is enough."""
    counts = np.unique(values[values < 0], return_counts=True)[1]
    return bool(counts[counts >= (2 if limit else _LEAST_REPEATS)].sum() > counts.sum() / 2)


def _usual_limit(values: NDArray[np.float64]) -> float:
    """The commonest negative number without its sign, if there are few such and most detects reach the least."""
    limits, counts = np.unique(-values[values < 0], return_counts=True)
    detects = values[values >= 0]
    is_few = len(limits) <= max(2, counts.sum() / _LEAST_REPEATS)
    is_round = all(float(f"{limit:.2g}") == limit for limit in limits.tolist())
    is_floor = not len(detects) or (detects >= limits[0]).mean() >= 0.9
    return float(limits[np.argmax(counts)]) if is_few and is_round and is_floor else 0.0
