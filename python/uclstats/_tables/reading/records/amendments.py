"""Units and limits for results that lack them."""

import numpy as np

from ...._base.wording import counted
from ..decisions import Ask, Decisions, Doubt
from ..errors import InputError, listing, quote
from ..profile.codes import NO_SAMPLE
from ..profile.units import Unit, limit_unit, parse_unit
from ..recipe import LOWEST_DETECT, OMIT, StatedLimit
from ..table import Codes, Column, label_key
from .results import Mark, Results

_SHARES = {"ppm": ("mg/kg", "mg/L"), "ppb": ("µg/kg", "µg/L")}


def amend(analyte: Column, results: Results, units: dict[Unit, int], decisions: Decisions, notes: list[str]) -> None:
    """Change `results` in place. What a file states stands, but for a unit that the user renames."""
    keys = analyte.renamed(label_key)
    _rename_units(keys, results, units, decisions)
    lacks_unit = np.array([not unit.symbol for unit in units])[results.unit]
    lacks_limit, given = results.nondetect & np.isnan(results.value), 0
    wanting = lacks_limit | (lacks_unit & (bool(decisions.answers.units) or not lacks_unit.all()))
    chosen = np.flatnonzero((np.bincount(keys.codes, wanting) > 0)[keys.codes])
    chosen = chosen[np.argsort(keys.codes[chosen], kind="stable")]
    for records in np.split(chosen, np.flatnonzero(np.diff(keys.codes[chosen])) + 1) if len(chosen) else ():
        name = analyte.text_at(records[0])
        if name and lacks_unit[records].any() and (text := _unit_for(name, records, results, list(units), decisions)):
            given += _give_unit(text, records, results, units)
        if name and len(lacking := records[lacks_limit[records]]):
            _settle_limit(name, records, lacking, results, units, decisions)
    if n_limits := int(results.have(Mark.LIMIT_FROM_RECIPE).sum()):
        notes.append(f"Nondetects with no limit that were given one: {n_limits:,}.")
    if given:
        notes.append(f"A unit was given to {counted(given, 'record')} that had none.")


def _rename_units(analyte: Column, results: Results, units: dict[Unit, int], decisions: Decisions) -> None:
    """Only the user can say whether ppm is mg/kg or mg/L. It is asked where an analyte has both."""
    known, used = list(units), results.value > 0
    for number, unit in enumerate(known):
        if stated := decisions.answers.units.get(label_key(unit.symbol)) if unit.symbol else None:
            results.unit[results.unit == number] = units.setdefault(
                parse_unit(stated, unit.speciation, unit.basis), len(units)
            )
        elif unit.symbol in _SHARES and (own := used & (results.unit == number)).any():
            beside = np.unique(results.unit[used & np.isin(analyte.codes, analyte.codes[own])]).tolist()
            dimensions = {list(units)[at].dimension for at in beside}
            if others := [text for text in _SHARES[unit.symbol] if parse_unit(text).dimension in dimensions]:
                question = f"Does {unit.symbol} mean {others[0]}? An analyte has both, and they were analysed apart."
                ask = Ask(Doubt.SOME, question, others[0], cells=int(own.sum()))
                decisions.record(("units", unit.symbol), unit.symbol, "it joins no other unit", ask)


def _unit_for(name: str, records: Codes, results: Results, known: list[Unit], decisions: Decisions) -> str:
    """Where only nondetects lack a unit, and their analyte has just one, their limits are in it."""
    stated: str | None = decisions.answers.answer(("units", name))
    if stated:
        return stated
    records = records[~np.isnan(results.value[records]) & ~results.part(records).say(NO_SAMPLE)]
    present = [known[number] for number in np.unique(results.unit[records]).tolist()]
    lacking = records[[not known[number].symbol for number in results.unit[records].tolist()]]
    if not len(lacking) or not (others := list[str](unit.label for unit in present if unit.symbol)):
        return ""
    if len(others) == 1 and results.part(lacking).nondetect.all():
        return decisions.decide(("units", name), others[0], "only nondetects lack it")
    question = "Are the results of {} that have no unit in that of the others? They were analysed apart."
    ask = Ask(Doubt.SOME, question, others[0], quote(name), len(lacking), (name,))
    return decisions.decide(("units", name), "none", "the file gives none", ask)


def _give_unit(text: str, records: Codes, results: Results, units: dict[Unit, int]) -> int:
    known, count = list(units), 0
    for number in np.unique(results.unit[records]).tolist() if text != "none" else ():
        if not (own := known[number]).symbol:
            chosen = records[results.unit[records] == number]
            results.unit[chosen] = units.setdefault(parse_unit(text, own.speciation, own.basis), len(units))
            count += len(chosen)
    return count


def _settle_limit(
    name: str, records: Codes, lacking: Codes, results: Results, units: dict[Unit, int], decisions: Decisions
) -> None:
    limit = decisions.answers.answer(("limits", name))
    if limit is None and (count := int(((results.senses[lacking] & NO_SAMPLE) == 0).sum())):
        question = (
            "Should the nondetects of {} that have no limit count as below the lowest detect? They were left out, "
            "which raises the mean."
        )
        has_detect = ((results.value[records] > 0) & ~results.part(records).nondetect).any()
        ask = Ask(Doubt.GRAVE, question, LOWEST_DETECT, quote(name), count, (name,)) if has_detect else None
        decisions.record(("limits", name), OMIT, "the file gives no limit", ask)
    elif limit == LOWEST_DETECT:
        results.marks[lacking] |= Mark.AT_LOWEST_DETECT
    elif isinstance(limit, StatedLimit):
        _give_limit(name, limit, records, lacking, results, units)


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
