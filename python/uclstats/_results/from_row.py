"""Rows of the core's table, with their decisions, as Analysis objects. What can be found by columns is."""

import functools
import math
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import compress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.frozen import FrozenDict
from .._base.hints import Floats, Mask
from .._base.wording import Note
from .._compute.engine import Row
from .._compute.methods import METHODS, why_no_limit
from .._compute.request import Request
from .._rules.decide import DISTRIBUTIONS, METHOD_NAMES, NONE, STATUSES, methods_named, rival_of, table_for
from .analysis import Analysis, OtherRules
from .cautions import CAUTIONS, VERDICT_FIELDS
from .details import DETAILS, finite
from .doubt import picker
from .method_doubts import DOUBTS, below_mean_text, must_exceed_mean
from .reasons import RECOMMENDATION_FIELDS, recommend, why_none

ROW_FIELDS = (*_core.FIELDS, *VERDICT_FIELDS)
PLACE = {name: index for index, name in enumerate(ROW_FIELDS)}

_KM_NOT_NEEDED = "there are no nondetects, so the methods for full data apply"
_NOT_ASKED_FOR = "it was not among the methods asked for"
_FOR_NONDETECTS = frozenset(name for name, method in METHODS.items() if method._is_for_nondetects)
_FEWEST_ROWS_FOR_COLUMNS = 16


def places_of(fields: Iterable[str]) -> NDArray[np.intp]:
    return np.array([PLACE[name] for name in fields], np.intp)


_FIRST_FIELDS = (*RECOMMENDATION_FIELDS, "n_omitted", "n_degenerate", "km_n_degenerate")
_FIRST_PLACES = places_of(_FIRST_FIELDS)
_LIMIT_PLACES = places_of(method._field for method in METHODS.values())
# The doubts that go among the warnings: the method that each is about, if any, and the places of its fields.
_WARNINGS = [
    (name, doubt, places_of(doubt.fields).tolist())
    for name, doubts in ((None, CAUTIONS), *DOUBTS.items())
    for doubt in doubts
    if doubt.is_listed
]
_METHOD_DOUBTS = [(name, doubt, picker(doubt.fields)) for name in METHODS for doubt in DOUBTS.get(name, ())]


class Judged(NamedTuple):
    """For each data set a row of ROW_FIELDS, the rules' DECISION, and that of the other version of ProUCL."""

    table: Floats
    decisions: NDArray[np.void]
    rivals: NDArray[np.void]


def doubted(table: Floats) -> Mask:
    """For each row, which of the doubts that make warnings apply."""
    with np.errstate(all="ignore"):
        return np.stack([doubt.applies(*table.T[places]) for _, doubt, places in _WARNINGS], axis=1)


def assemble(judged: Judged, request: Request, notes: Iterable[tuple[str, ...]]) -> Iterator[Analysis]:
    """An Analysis for each row, with what reading its data had to say."""
    table, options = judged.table, request.options
    limits = table[:, _LIMIT_PLACES]
    has_limit = np.isfinite(limits)
    is_low = has_limit & (limits < table[:, PLACE["center"], None]) & must_exceed_mean(options.level)
    suspects = (
        doubted(table).tolist() if len(table) >= _FEWEST_ROWS_FOR_COLUMNS else [[True] * len(_WARNINGS)] * len(table)
    )
    columns = (table[:, _FIRST_PLACES], limits, has_limit, is_low.any(axis=1), judged.decisions, judged.rivals)
    rows = zip(*(each.tolist() for each in columns), strict=True)
    for numbers, own_notes, suspected, listed in zip(table, notes, suspects, rows, strict=True):
        first, values, exist, any_low, decision, rival = listed
        row = dict(zip(_FIRST_FIELDS, first, strict=False))
        status_index, distribution_index, cell_index, method_index, _, displaced_index = decision
        n, n_detects, mean = int(row["n"]), int(row["n_detects"]), row["center"]
        rules, status = table_for(request.rules, n_detects < n), STATUSES[status_index]
        distribution = None if distribution_index == NONE else DISTRIBUTIONS[distribution_index]
        cell = None if cell_index == NONE else rules.cells[cell_index]
        method = None if method_index == NONE else METHOD_NAMES[method_index]

        wanted: Collection[str] = METHODS
        ucls = FrozenDict(compress(zip(METHOD_NAMES, values, strict=False), exist))
        if request.methods is not None:
            wanted = (*request.methods, *(methods_named(rules, cell) if cell else ()))
            ucls = FrozenDict({name: limit for name, limit in ucls.items() if name in wanted})
        below_mean = tuple(name for name, limit in ucls.items() if limit < mean) if any_low else ()
        details = _Details(numbers, options.level, wanted, ucls, below_mean)
        if cell and method:
            displaced = None if displaced_index == NONE else METHOD_NAMES[displaced_index]
            recommended, warnings = recommend(rules, cell, method, displaced, distribution, row, ucls)
        else:
            recommended = None
            warnings = [why_none(status, rules, cell, distribution, details.row, options.level, details.why_skipped)]
        n_degenerate = row["km_n_degenerate" if n_detects < n else "n_degenerate"]
        known = {
            "n": n,
            "n_detects": n_detects,
            "n_omitted": int(row["n_omitted"]),
            "status": status,
            "distribution": distribution,
            "recommended": recommended,
            "ucls": ucls,
            "warnings": (*warnings, *own_notes, *(_doubts(numbers, suspected, ucls, method) if any(suspected) else ())),
            "rules": rules.rules,
            "confidence_level": options.level,
            "n_resamples": options.n_resamples,
            "n_degenerate_resamples": int(n_degenerate) if n_degenerate > 0 else 0,
            "seed": options.seed,
            "mean": mean if math.isfinite(mean) else None,
            "below_mean": below_mean,
            "other_rules": None if rival[2] == NONE or rival[3] == method_index else _other_rules(request.rules, rival),
        }
        yield Analysis._defer(known, details)


def _doubts(
    numbers: Floats, suspected: Sequence[bool], ucls: Mapping[str, float], recommended: str | None
) -> list[Note]:
    notes = []
    for name, doubt, places in compress(_WARNINGS, suspected):
        if (name is None or name in ucls) and doubt.applies(*(values := list(map(numbers.item, places)))):
            notes.append(Note(doubt.text(*values), doubt.brief if name in (None, recommended) else "", doubt.kind))
    return notes


def _other_rules(rules: str, rival: tuple[Any, ...]) -> OtherRules | None:
    _, distribution, _, method, value, _ = rival
    table, name = rival_of(rules), None if method == NONE else METHOD_NAMES[method]
    return OtherRules(table.rules, DISTRIBUTIONS[distribution], name, finite(value)) if table else None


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
        return dict(zip(ROW_FIELDS, self._numbers.tolist(), strict=True))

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
        return FrozenDict({method: found[method] for method in ucls if method in found} if found else found)
