"""The rule sets in the form in which the core applies them, for analyses and the coverage simulator alike."""

import functools
import math
from collections.abc import Mapping

import numpy as np

from .. import _core
from .._base.hints import Floats
from .._compute.engine import COLUMN, SUMMARY_FIELDS
from .._compute.methods import METHODS
from .cells import QUANTITIES, Cell, Table
from .tables import RECOMMENDED_LEVEL, RIVALS, RULE_SETS, STAND_INS

# The core's verdict gives an index into each of these, or NONE; and one into the table's cells.
STATUSES = ("ok", "too_few_values", "no_detects", "too_few_detects", "no_variation", "no_recommendation")
DISTRIBUTIONS = ("normal", "gamma", "lognormal", "nonparametric")
TESTS = {
    "normal": ("shapiro_wilk", "lilliefors"),
    "gamma": ("anderson_darling", "kolmogorov_smirnov"),
    "lognormal": ("shapiro_wilk", "lilliefors"),
}
METHOD_NAMES = tuple(METHODS)
NONE = -1

_P_VALUES = tuple(f"{distribution}_{test}_p" for distribution, tests in TESTS.items() for test in tests)
# What settles a data set's cell, and the means that its limit must not lie below.
EVIDENCE = tuple(
    dict.fromkeys([*SUMMARY_FIELDS, *(field for field, _ in QUANTITIES.values()), *_P_VALUES, "mean", "km_mean"])
)

_NO_RULES = Table("", {}, ())


def table_for(rules: str, has_nondetects: bool) -> Table:
    return RULE_SETS[rules][has_nondetects]


def recommends_at(level: float) -> bool:
    return math.isclose(level, RECOMMENDED_LEVEL, abs_tol=1e-12)


def rival_of(rules: str) -> Table | None:
    """The other version of ProUCL, for full data."""
    return RIVALS.get(table_for(rules, False).rules)


@functools.lru_cache(maxsize=64)
def fields_for(rules: str, n: int | None = None) -> tuple[str, ...]:
    """The core's fields that `decide` needs; with `n`, only those that it can need at that sample size."""
    methods = [
        name
        for table in RULE_SETS[rules]
        for cell in table.cells
        if n is None or all(bound.holds(n) for bound in cell.bounds if bound.name == "n")
        for name in (*_candidates(cell), table.if_below_mean)
        if name
    ]
    return tuple(dict.fromkeys([*EVIDENCE, *(METHODS[name]._field for name in methods)]))


@functools.cache
def methods_named(table: Table, cell: Cell) -> tuple[str, ...]:
    """Every method that a recommendation from this cell can name."""
    return tuple(dict.fromkeys(filter(None, (*_candidates(cell), *cell.methods, table.if_below_mean))))


def counts_test(table: Table, test: str, n_detects: float) -> bool:
    """Whether the table heeds that test at that sample size."""
    fewest, most = _heeded_sizes(table, test)
    return fewest <= n_detects <= most


def _heeded_sizes(table: Table, test: str) -> tuple[float, float]:
    if table.shapiro_wilk_up_to is None or test not in TESTS["normal"]:
        return 0, math.inf
    return (0, table.shapiro_wilk_up_to) if test == "shapiro_wilk" else (table.shapiro_wilk_up_to + 1, math.inf)


def decide(columns: Mapping[str, Floats], rules: str, level: float) -> dict[str, Floats]:
    """Every field, with the verdict's filled from those given. A limit whose column is absent is unavailable."""
    rows = np.full((len(columns["n"]), len(COLUMN)), np.nan)
    for name, column in columns.items():
        rows[:, COLUMN[name]] = column
    compiled(rules, level).judge(rows)
    return dict(zip(COLUMN, rows.T, strict=True))


@functools.lru_cache(maxsize=64)
def compiled(rules: str, level: float, with_rival: bool = False) -> _core.RuleSet:
    """The tables as numbers and the names of fields, which is how the core applies them."""
    full, censored = RULE_SETS[rules]
    rival = (with_rival and rival_of(rules)) or _NO_RULES
    first, second, third = (_compiled(table, recommends_at(level)) for table in (full, censored, rival))
    return _core.RuleSet(first, second, third, not full.rationale)


def _compiled(table: Table, recommends: bool) -> _core.RuleTable:
    def method(name: str) -> tuple[int, str]:
        return METHOD_NAMES.index(name), METHODS[name]._field

    findings = [
        (DISTRIBUTIONS.index(name), [(f"{name}_{test}_p", alpha, math.inf), ("n_detects", *_heeded_sizes(table, test))])
        for name, alpha in table.significance.items()
        for test in TESTS[name]
    ]
    findings += [(DISTRIBUTIONS.index("nonparametric"), [])] if findings else []
    numbers = {name: [number] for number, name in enumerate(DISTRIBUTIONS)}
    numbers |= {"any": [NONE, *range(len(DISTRIBUTIONS))], "not normal": [*range(1, len(DISTRIBUTIONS))]}
    cells = [
        (
            numbers[cell.finding],
            [(QUANTITIES[bound.name][0], *bound.closed()) for bound in cell.bounds],
            [method(name) for name in _candidates(cell)],
            cell.larger,
            bool(cell.if_erratic),
            [METHODS[name]._field for name in methods_named(table, cell)],
        )
        for cell in (table.cells if recommends else ())
    ]
    if_below_mean = method(table.if_below_mean) if table.if_below_mean else None
    return _core.RuleTable(table.fewest_values, table.fewest_detects, findings, cells, if_below_mean)


def _candidates(cell: Cell) -> tuple[str, ...]:
    """The methods that can be recommended, in order of preference."""
    names = (cell.methods if cell.larger else cell.methods[:1]) + ((cell.if_erratic,) if cell.if_erratic else ())
    return names + tuple(STAND_INS[name] for name in names if name in STAND_INS)
