"""A row of the core's table, with its verdict, as an Analysis."""

import functools
import math
from collections.abc import Collection, Mapping
from itertools import compress
from typing import Any

import numpy as np

from .._base.frozen import FrozenDict
from .._base.hints import Floats, Mask
from .._base.wording import Note
from .._compute.engine import COLUMN, Row
from .._compute.methods import METHODS, why_no_limit
from .._compute.request import Request
from .._rules.decide import DISTRIBUTIONS, METHOD_NAMES, NONE, STATUSES, methods_named, rival_of, table_for
from . import shortfalls
from .analysis import Analysis, OtherRules
from .cautions import CAUTIONS
from .details import DETAILS, finite
from .doubt import picker
from .method_doubts import DOUBTS, below_mean_text, must_exceed_mean
from .reasons import RECOMMENDATION_FIELDS, recommend, why_none

_KM_NOT_NEEDED = "there are no nondetects, so the methods for full data apply"
_NOT_ASKED_FOR = "it was not among the methods asked for"
_FOR_NONDETECTS = frozenset(name for name, method in METHODS.items() if method._is_for_nondetects)


def _reader(*fields: str) -> Any:
    return picker([COLUMN[name] for name in fields])


_read_evidence = _reader(*RECOMMENDATION_FIELDS)
_read_limits = _reader(*(method._field for method in METHODS.values()))
_read_integers = _reader("n", "n_detects", "n_omitted", "status", "distribution", "cell", "method", "displaced")
_read_rival = _reader("rival_distribution", "rival_method", "rival_ucl")
# The doubts that go among the warnings, each with the method that it is about, if any.
_WARNINGS = [
    (name, doubt, _reader(*doubt.fields))
    for name, doubts in ((None, CAUTIONS), *DOUBTS.items())
    for doubt in doubts
    if doubt.is_listed or doubt.brief
]
_METHOD_DOUBTS = [(name, doubt, picker(doubt.fields)) for name in METHODS for doubt in DOUBTS.get(name, ())]


def doubted(table: Floats) -> Mask:
    """For each row, which of the doubts that make warnings apply."""
    with np.errstate(all="ignore"):
        return np.stack([doubt.applies(*read(table.T)) for _, doubt, read in _WARNINGS], axis=1)


def analysis_of(numbers: Floats, request: Request, notes: tuple[str, ...]) -> Analysis:
    """`notes` are what reading the data had to say."""
    listed, options = numbers.tolist(), request.options
    row, limits = dict(zip(RECOMMENDATION_FIELDS, _read_evidence(listed), strict=False)), _read_limits(listed)
    n, n_detects, n_omitted, status_index, distribution_index, cell_index, method_index, displaced_index = map(
        int, _read_integers(listed)
    )
    rules, status, mean = table_for(request.rules, n_detects < n), STATUSES[status_index], row["center"]
    distribution = None if distribution_index == NONE else DISTRIBUTIONS[distribution_index]
    cell = None if cell_index == NONE else rules.cells[cell_index]
    method = None if method_index == NONE else METHOD_NAMES[method_index]

    wanted: Collection[str] = METHODS
    ucls = FrozenDict(compress(zip(METHOD_NAMES, limits, strict=False), map(math.isfinite, limits)))
    if request.methods is not None:
        wanted = (*request.methods, *(methods_named(rules, cell) if cell else ()))
        ucls = FrozenDict({name: limit for name, limit in ucls.items() if name in wanted})
    is_any_low = ucls and min(ucls.values()) < mean and must_exceed_mean(options.level)
    below_mean = tuple(name for name, limit in ucls.items() if limit < mean) if is_any_low else ()
    details = _Details(numbers, options.level, wanted, ucls, below_mean)
    if cell and method:
        displaced = None if displaced_index == NONE else METHOD_NAMES[displaced_index]
        recommended, warnings = recommend(rules, cell, method, displaced, distribution, row, ucls)
    else:
        recommended = None
        warnings = [why_none(status, rules, cell, distribution, details.row, options.level, details.why_skipped)]
    doubts = [
        Note(doubt.text(*read(listed)), doubt.brief if name in (None, method) else "", doubt.kind)
        for name, doubt, read in _WARNINGS
        if (name in (None, method) or (doubt.is_listed and name in ucls)) and doubt.applies(*read(listed))
    ]
    n_degenerate = listed[COLUMN["km_n_degenerate" if n_detects < n else "n_degenerate"]]
    known = {
        "n": n,
        "n_detects": n_detects,
        "n_omitted": n_omitted,
        "status": status,
        "distribution": distribution,
        "recommended": recommended,
        "ucls": ucls,
        "warnings": (*warnings, *notes, *doubts),
        "rules": rules.rules,
        "confidence_level": options.level,
        "n_resamples": options.n_resamples,
        "n_degenerate_resamples": int(n_degenerate) if n_degenerate > 0 else 0,
        "seed": options.seed,
        "mean": mean if math.isfinite(mean) else None,
        "below_mean": below_mean,
        "other_rules": _other_rules(request.rules, *_read_rival(listed)) if listed[COLUMN["rival_differs"]] else None,
    }
    return Analysis._defer(known, details)


def _other_rules(rules: str, distribution: float, method: float, value: float) -> OtherRules | None:
    table, name = rival_of(rules), None if method == NONE else METHOD_NAMES[int(method)]
    return OtherRules(table.rules, DISTRIBUTIONS[int(distribution)], name, finite(value)) if table else None


class _Details:
    """Builds the attributes of one Analysis that wait until they are read."""

    def __init__(
        self,
        numbers: Floats,
        level: float,
        wanted: Collection[str],
        ucls: Mapping[str, float],
        below_mean: tuple[str, ...],
    ) -> None:
        self._numbers, self._level, self._wanted, self._ucls, self._below_mean = (
            numbers,
            level,
            wanted,
            ucls,
            below_mean,
        )

    @functools.cached_property
    def row(self) -> Row:
        return dict(zip(COLUMN, self._numbers.tolist(), strict=True))

    def __call__(self, name: str) -> Any:
        if name == "skipped":
            absent = [method for method in METHODS if method not in self._ucls]
            return FrozenDict({key: self.why_skipped(key) if key in self._wanted else _NOT_ASKED_FOR for key in absent})
        return self._method_warnings() if name == "method_warnings" else DETAILS[name](self.row)

    def why_skipped(self, method: str) -> str:
        row = self.row
        if method in _FOR_NONDETECTS and row["n"] == row["n_detects"]:
            return _KM_NOT_NEEDED
        return why_no_limit(METHODS[method], row, self._level)

    def _method_warnings(self) -> FrozenDict[str, tuple[str, ...]]:
        row, ucls = self.row, self._ucls
        found: dict[str, tuple[str, ...]] = {
            method: (below_mean_text(method, ucls[method], row["center"]),) for method in self._below_mean
        }
        for method, doubt, read in _METHOD_DOUBTS:
            if method in ucls and doubt.applies(*read(row)):
                found[method] = (*found.get(method, ()), doubt.text(*read(row)))
        texts = {method: (*found.get(method, ()), *shortfalls.of_method(method, row["n"])) for method in ucls}
        return FrozenDict({method: own for method, own in texts.items() if own})
