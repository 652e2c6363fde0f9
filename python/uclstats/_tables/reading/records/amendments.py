"""Units and limits for results that lack them."""

import numpy as np

from ...._base.wording import counted
from ..errors import InputError, listing, quote
from ..profile.units import Unit, limit_unit, parse_unit
from ..recipe import ANY_ANALYTE, Recipe, StatedLimit
from ..table import Codes, Column, combine, label_key
from .results import Mark, Results


def apply_recipe(recipe: Recipe, analyte: Column, results: Results, units: dict[Unit, int], notes: list[str]) -> None:
    """Change `results` in place. What a file states is never replaced."""
    if not recipe.units and not recipe.limits:
        return
    keys = analyte.renamed(label_key)
    order = np.argsort(keys.codes, kind="stable")
    lacks_limit, given_units = results.nondetect & np.isnan(results.value), 0
    for key, records in zip(keys.texts, np.split(order, np.cumsum(keys.counts)[:-1]), strict=True):
        if text := recipe.units.get(key) or recipe.units.get(ANY_ANALYTE):
            given_units += _give_unit(text, records, results, units)
        if (limit := recipe.limits.get(key) or recipe.limits.get(ANY_ANALYTE)) and lacks_limit[records].any():
            _give_limit(analyte.text_at(records[0]), limit, records, records[lacks_limit[records]], results, units)
    given_limits = int(results.have(Mark.LIMIT_FROM_RECIPE).sum())
    notes.append(f"The recipe gave a unit to {counted(given_units, 'record')}, and a limit to {given_limits:,}.")


def lend_units(analyte: Column, results: Results, units: dict[Unit, int]) -> None:
    """Where only nondetects lack a unit, and their analyte has just one, their limits are in it. Changes `results`."""
    has_value, has_unit = ~np.isnan(results.value), np.array([bool(unit.symbol) for unit in units])[results.unit]
    lacking, stated = has_value & ~has_unit, np.flatnonzero(has_value & has_unit)
    if not lacking.any() or not len(stated):
        return
    codes, count = analyte.codes, len(analyte.distinct)
    examples = stated[combine((codes[stated], results.unit[stated]), len(stated))[1]]
    only = np.zeros(count, np.intp)
    only[codes[examples]] = results.unit[examples]
    is_plain = np.bincount(codes[examples], minlength=count) == 1
    is_plain[codes[lacking & ~results.nondetect]] = False
    lacking &= is_plain[codes]
    results.unit[lacking] = only[codes[lacking]]
    results.marks[lacking] |= Mark.UNIT_ASSUMED


def _give_unit(text: str, records: Codes, results: Results, units: dict[Unit, int]) -> int:
    known, count = list(units), 0
    for number in np.unique(results.unit[records]).tolist():
        if not (own := known[number]).symbol:
            chosen = records[results.unit[records] == number]
            results.unit[chosen] = units.setdefault(parse_unit(text, own.speciation, own.basis), len(units))
            count += len(chosen)
    return count


def _give_limit(
    name: str, limit: StatedLimit, records: Codes, lacking: Codes, results: Results, units: dict[Unit, int]
) -> None:
    known = list(units)
    in_use = [known[number] for number in np.unique(results.unit[records]).tolist() if known[number].symbol]
    if not limit.unit and len({unit.symbol for unit in in_use}) > 1:
        symbols = listing(sorted({unit.symbol for unit in in_use}))
        raise InputError(f"the recipe's {quote('limits.' + name)} needs a unit, as the results are in {symbols}")
    before = results.unit[lacking]
    for number in np.unique(before).tolist():
        own = in_use[0] if len(in_use) == 1 and not known[number].symbol else known[number]
        if (unit := limit_unit(parse_unit(limit.unit), own)) is not None:
            chosen = lacking[before == number]
            results.value[chosen], results.unit[chosen] = limit.value, units.setdefault(unit, len(units))
            results.marks[chosen] |= Mark.LIMIT_FROM_RECIPE
