"""A decision in plain words."""

import functools
import math
from collections.abc import Callable, Mapping

from .._base.frozen import FrozenDict
from .._base.wording import TEST_LABELS, Kind, Note, counted, number, number_range, p_clause, percent
from .._compute.engine import Row
from .._compute.methods import METHODS
from .._rules.cells import QUANTITIES, Bound, Cell, Table
from .._rules.decide import EVIDENCE, TESTS, counts_test, recommends_at
from .._rules.tables import RECOMMENDED_LEVEL, STAND_INS
from .analysis import Recommendation
from .shortfalls import OF_RULES

# All that `recommend` reads of a row.
RECOMMENDATION_FIELDS = (*EVIDENCE, "center")


def recommend(
    table: Table,
    cell: Cell,
    method: str,
    displaced: str | None,
    distribution: str | None,
    row: Row,
    ucls: Mapping[str, float],
) -> tuple[Recommendation, list[Note]]:
    """The recommendation, and the warnings that its cell calls for."""
    clauses, notes = _findings(table, cell, distribution, row), []
    fallback = cell.if_erratic and (cell.if_erratic if cell.if_erratic in ucls else STAND_INS.get(cell.if_erratic))
    mean = row["center"]
    if displaced:
        low = ucls[displaced]
        pick = f"{_title(displaced)}, {_apart(low, mean)}, which is below the mean, {_apart(mean, low)}"
        clauses.append(f"the table picks {pick}, so {_title(method)} stands in")
        text = f"The rules call for {pick}: its model does not describe the highest values. {_title(method)} stands in."
        notes.append(Note(text, "table's pick below mean"))
    elif cell.larger:
        clauses.append(f"the larger of {' and '.join(map(_title, cell.methods))}")
    elif method != cell.methods[0]:
        clauses.append(f"{_title(cell.methods[0])} is unavailable")
        text = f"The rules call for {_title(cell.methods[0])}, which is unavailable here; {_title(method)} stands in."
        notes.append(Note(text, "fallback method"))
    elif fallback and fallback in ucls:
        text = (
            f"{_title(method)} can be erratic, above all with outliers. If it is far above the other limits, "
            f"the guide says to use {_title(fallback)}, {number(ucls[fallback])}."
        )
        notes.append(Note(text, "may be erratic"))
    alternatives = {}
    for name in (*cell.methods, fallback):
        if name and name in ucls and name != method and ucls[name] >= mean:
            alternatives[name] = ucls[name]
    caveat = "" if method == "calibrated" else OF_RULES
    return Recommendation(method, ucls[method], "; ".join(clauses), FrozenDict(alternatives), caveat), notes


def why_none(
    status: str,
    table: Table,
    cell: Cell | None,
    distribution: str | None,
    row: Row,
    level: float,
    why_skipped: Callable[[str], str],
) -> Note:
    n, n_detects, brief = int(row["n"]), int(row["n_detects"]), ""
    if status == "too_few_values":
        reason = f"{counted(n, 'value')}, and the rules need at least {table.fewest_values}"
    elif status == "no_detects":
        limits = number_range(row["lowest_limit"], row["highest_limit"])
        reason = f"no detects among {counted(n, 'value')}, with detection limits of {limits}"
    elif status == "too_few_detects":
        reason = f"{counted(n_detects, 'detect')}, and the rules need at least {table.fewest_detects}"
    elif status == "no_variation":
        reason = f"every {'value' if n == n_detects else 'detect'} is {number(row['maximum'])}"
    elif not table.cells:
        reason = f"the {table.rules} rules are for data without nondetects; use proucl-5.2 or auto"
        brief = "rules take no nondetects"
    elif not recommends_at(level) or cell is None:
        reason = f"the rules recommend at {percent(RECOMMENDED_LEVEL)} only, not at {percent(level)}"
        brief = f"rules are for {percent(RECOMMENDED_LEVEL)}"
    elif not cell.methods:
        reason = f"the {table.rules} rules give none here: {'; '.join(_findings(table, cell, distribution, row))}"
        brief = f"none for {cell.finding}, {cell.band}"
    else:
        why = (
            "it is below the mean"
            if math.isfinite(row[METHODS[cell.methods[0]]._field])
            else why_skipped(cell.methods[0])
        )
        reason = f"the rules call for {_title(cell.methods[0])}, but {why}"
        brief = "method unavailable"
    # The other statuses speak for themselves.
    brief = brief if status == "no_recommendation" else ""
    return Note(f"No recommendation: {reason}.", brief, Kind.NO_RECOMMENDATION, reason)


def _apart(value: float, other: float) -> str:
    """The value, with as many digits as it takes to tell it from the other."""
    return next(text for digits in range(4, 18) if (text := number(value, digits)) != number(other, digits))


@functools.cache
def _title(method: str) -> str:
    return METHODS[method]._title(RECOMMENDED_LEVEL)


def _findings(table: Table, cell: Cell, distribution: str | None, row: Row) -> list[str]:
    if cell.finding == "any":
        return [table.rationale]
    clauses = []
    for name in table.significance:
        clauses.append(_verdict(table, name, row))
        if name == distribution or cell.finding == "not normal":
            break
    clauses.append(_levels_of_tests(table, len(clauses)))
    if row["n_detects"] < row["n"]:
        clauses[0] = f"detects: {clauses[0]}"
    for bound in cell.bounds:
        value = row[QUANTITIES[bound.name][0]]
        clauses.append(_describe_size(bound, value) if bound.name == "n" else _describe(bound, value))
    return clauses


@functools.cache
def _levels_of_tests(table: Table, n_tested: int) -> str:
    levels = {name: percent(level) for name, level in list(table.significance.items())[:n_tested]}
    if len(distinct := set(levels.values())) == 1:
        return f"tested at {distinct.pop()}"
    return "tested at " + ", ".join(f"{level} for {name}" for name, level in levels.items())


@functools.lru_cache(maxsize=1024)
def _heeded(table: Table, name: str, n_detects: float) -> list[tuple[str, str]]:
    """The tests of a distribution that count, each with the field of its p-value."""
    return [(test, f"{name}_{test}_p") for test in TESTS[name] if counts_test(table, test, n_detects)]


def _verdict(table: Table, name: str, row: Row) -> str:
    lowest, highest, best = math.inf, -math.inf, None
    for test, field in _heeded(table, name, row["n_detects"]):
        p = row[field]
        if p < lowest:
            lowest = p
        if p > highest:
            highest, best = p, test
    if best is None:
        return f"{name} needs positive values"
    if highest < table.significance[name]:
        return f"not {name} ({p_clause(highest)})"
    if lowest < table.significance[name]:
        return f"approximate {name} (only {TEST_LABELS[best]} accepts, {p_clause(highest)})"
    return f"{name} fits ({p_clause(lowest)})"


def _describe(bound: Bound, value: float) -> str:
    # As many digits as it takes for the printed value to lie in the band too.
    for digits in range(2, 18):
        if bound.holds(float(shown := number(value, digits))):
            break
    return f"{QUANTITIES[bound.name][1]} = {shown} is {_ends(bound)}"


_describe_size = functools.lru_cache(maxsize=1024)(_describe)


@functools.cache
def _ends(bound: Bound) -> str:
    ends = []
    if math.isfinite(bound.low):
        ends.append(f"{'at least' if bound.includes_low else 'above'} {bound.low:g}")
    if math.isfinite(bound.high):
        ends.append(f"{'at most' if bound.includes_high else 'below'} {bound.high:g}")
    return " and ".join(ends)
