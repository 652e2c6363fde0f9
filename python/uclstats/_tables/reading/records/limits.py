"""The unit of each result, and the limit of each nondetect."""

import numpy as np
from numpy.typing import NDArray

from ..formats import Sense
from ..plan.plan import Limit, Plan, ResultColumn
from ..profile.codes import bits
from ..profile.units import Unit, limit_unit, parse_unit
from ..table import Codes, Column, combine
from .cells import CellReader
from .results import Mark, Results, Senses

_POINTERS = [sense for sense in Sense if sense.limit]
_NO_LIMIT = [10.0**digits - 1 for digits in range(5, 12)]
_LEAST_SUBSTITUTED = 3
_SUBSTITUTES = (0.5, 0.5**0.5, 0.1)

Amounts = NDArray[np.float64]


class LimitReader:
    """`units` numbers the units of all tables, and grows."""

    def __init__(self, plan: Plan, cells: CellReader, units: dict[Unit, int]) -> None:
        self.plan, self._cells, self.units = plan, cells, units
        self._offers: dict[int, list[tuple[Amounts, Codes, Senses, Amounts]]] = {}

    def units_of(self, result: ResultColumn, cell_units: Column) -> Codes:
        is_bare = result.unit is None and not result.default_unit  # the only unit may be in "DL (mg/L)"
        return self._units(result, cell_units, *(limit.unit for limit in result.limits if is_bare))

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

    def offers(self, result: ResultColumn, unit: Codes) -> list[tuple[Amounts, Codes, Senses, Amounts]]:
        """For each column of limits: its numbers, their units and kinds, and the numbers in the results' units."""
        if result.value.position not in self._offers:
            found = [(*self._limits(result, limit, unit), self._kinds(limit)) for limit in result.limits]
            powers = np.array([known.power for known in self.units])
            with np.errstate(over="ignore", invalid="ignore"):
                converted = [(*item, item[0] * 10.0 ** (powers[item[1]] - powers[unit])) for item in found]
            self._offers[result.value.position] = converted
        return self._offers[result.value.position]

    def unmarked(self, result: ResultColumn, results: Results) -> Amounts:
        """The limits of a column in which nothing is marked as below one; otherwise NaN."""
        is_own = result.limits and self.plan.layout != "crosstab" and result.limits[0].value.position >= 0
        if not is_own or results.nondetect.any() or result.detect or result.nondetect:
            return np.full(len(results.value), np.nan)
        return self.offers(result, results.unit)[0][3]

    def are_substituted(self, result: ResultColumn, results: Results) -> bool:
        """Whether the nondetects are bare numbers that are all a set share of one column's limit."""
        rows = np.flatnonzero(results.nondetect & (results.value > 0))
        if len(rows) < _LEAST_SUBSTITUTED or not result.limits:
            return False
        rows = rows[~np.isnan(self._cells.plain_numbers(result.value))[result.value.codes[rows]]]
        value, limits = results.value[rows], [offer[3][rows] for offer in self.offers(result, results.unit)]
        if len(rows) < _LEAST_SUBSTITUTED or any(np.isclose(limit, value, atol=0).mean() > 0.5 for limit in limits):
            return False
        return any(np.isclose(share * limits[0], value, rtol=0.01, atol=0).mean() >= 0.9 for share in _SUBSTITUTES)

    def apply(self, result: ResultColumn, results: Results, source: str) -> None:
        """Give each nondetect the first limit of the kind that its flag names, or else the first of any kind."""
        value, unit, marks, nondetect = results.value, results.unit, results.marks, results.nondetect
        unsettled = nondetect | (results.above & np.isnan(value))
        if not result.limits or not unsettled.any():
            return
        offers, named = self.offers(result, unit), np.zeros(len(value), np.int64)
        for sense in _POINTERS:
            named[results.say(bits(sense))] |= bits(sense.limit)
        for is_strict in (True, False) if named.any() else (False,):
            for amounts, units, kinds, converted in offers:
                suits = (kinds != bits(Sense.NOT_A_LIMIT)) & (nondetect != (kinds == bits(Sense.UPPER_LIMIT)))
                offered = unsettled & (amounts > 0) & (units >= 0) & suits & (not is_strict or (kinds & named) != 0)
                with np.errstate(over="ignore", invalid="ignore"):
                    marks[offered & (np.abs(converted - value) > 1e-9 * value)] |= Mark.LIMITS_DIFFER
                taken = offered if source == "column" else offered & np.isnan(value)
                value[taken], unit[taken] = amounts[taken], units[taken]
                marks[taken] |= Mark.LIMIT_FROM_COLUMN
                unsettled &= ~offered

    def _kinds(self, limit: Limit) -> Senses:
        if limit.type is None:
            return np.full(len(self.plan.table), bits(limit.kind), np.int64)
        return limit.type.map(
            lambda text: bits(self.plan.roles.codebook.sense("limit_type", text) or limit.kind), np.int64
        )

    def _limits(self, result: ResultColumn, limit: Limit, result_unit: Codes) -> tuple[NDArray[np.float64], Codes]:
        """A column's limits and their units; -1 for a unit of another kind than the result's."""
        limits, cell_units, _ = self._cells.read(limit.value)
        own_unit = self._units(result, cell_units, limit.unit)
        known = list(self.units)
        codes, examples = combine((own_unit, result_unit), len(result_unit))
        agreed = [limit_unit(known[own_unit[row]], known[result_unit[row]]) for row in examples]
        numbers = np.array([-1 if unit is None else self._number(unit) for unit in agreed], np.intp)
        return np.where(limits.above | np.isin(limits.value, _NO_LIMIT), np.nan, limits.value), numbers[codes]
