"""How the limits of some methods, or of a rule set, are found for a chunk, and what is said of them."""

import functools
import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np

from .. import _core
from .._base.hints import Floats
from .._base.options import Options
from .._base.wording import Kind, Note
from .._compute.engine import COLUMN, Chunk, Row, columns_of, evaluate
from .._compute.methods import METHODS, why_no_limit
from .._compute.request import Request
from .._results.cautions import CAUTIONS
from .._results.doubt import Doubt, picker
from .._results.from_row import analysis_of, doubted
from .._results.method_doubts import DOUBTS, below_mean, must_exceed_mean
from .judging import brief_settings, judge_briefly
from .per_set.job import Finding, Topic, gaps_in

# Data sets that agree in these, and in which doubts apply, get warnings of the same kinds.
_DECISIVE_COLUMNS = [COLUMN[name] for name in ("status", "cell", "method", "displaced")]


def find_limits(names: tuple[str, ...], chunk: Chunk, options: Options) -> tuple[Floats, Iterable[Finding]]:
    """The limits by those methods, or by the one rule set, as the leading columns of a table."""
    return _by_methods(names, chunk, options) if names[0] in METHODS else _by_rules(names[0], chunk, options)


def quick_limits(names: tuple[str, ...], options: Options) -> Callable[[Any], list[float] | None]:
    """The same for one plain vector, for which the general way takes longer than most limits do.

    The function gives None for any other input, and wherever there might be something to say.
    """
    if names[0] in METHODS:
        fields, paired = _fields_and_doubts(names, options.level)
        doubts, settings = [doubt for _, doubt in paired], _core.BatchOptions(**options._asdict())
    else:
        listed = (*CAUTIONS, *(doubt for own in DOUBTS.values() for doubt in own))
        doubts = [Doubt(("has_remark",), bool, str), *filter(_is_told, listed)]
        fields, settings = _with_fields_of(("ucl",), doubts), brief_settings(names[0], options)
    checks = [(doubt.applies, picker([*map(fields.index, doubt.fields)])) for doubt in doubts]
    evaluate_vector, count = _core.vector_evaluator(columns_of(fields), settings), len(names)

    def limits(x: Any) -> list[float] | None:
        found = evaluate_vector(x)
        if not found or not math.isfinite(found[0] if count == 1 else sum(found[:count])):
            return None
        for applies, pick in checks:
            if applies(*pick(found)):
                return None
        return found

    return limits


def _is_told(item: Doubt | Note) -> bool:
    """Whether a bare recommended limit comes with this warning."""
    return bool(item.brief) and item.kind is not Kind.MILD


def _with_fields_of(fields: Iterable[str], doubts: Iterable[Doubt]) -> tuple[str, ...]:
    return tuple(dict.fromkeys([*fields, *(name for doubt in doubts for name in doubt.fields)]))


@functools.lru_cache(maxsize=256)
def _fields_and_doubts(names: tuple[str, ...], level: float) -> tuple[tuple[str, ...], list[tuple[str, Doubt]]]:
    doubts = [
        (name, doubt)
        for name in names
        for doubt in (*[below_mean(name)] * must_exceed_mean(level), *DOUBTS.get(name, ()))
    ]
    return _with_fields_of((METHODS[name]._field for name in names), (doubt for _, doubt in doubts)), doubts


def _by_methods(names: tuple[str, ...], chunk: Chunk, options: Options) -> tuple[Floats, list[Finding]]:
    fields, doubts = _fields_and_doubts(names, options.level)
    table = evaluate(chunk, fields, options)

    def explain(name: str, row: Row, value: float) -> str:
        return why_no_limit(METHODS[name], row | {METHODS[name]._field: value}, options.level)

    def findings_of(number: int, name: str, doubt: Doubt) -> Iterator[Finding]:
        columns = [table[:, fields.index(field)] for field in doubt.fields]
        if np.count_nonzero(applies := doubt.applies(*columns)):
            rows = np.flatnonzero(applies & ~np.isnan(table[:, names.index(name)]))
            yield Finding(
                Topic(name, False, number), rows, lambda row: doubt.text(*(each.item(row) for each in columns))
            )

    gaps = list(gaps_in(names, table, chunk, explain))
    return table, gaps + [each for number, item in enumerate(doubts) for each in findings_of(number, *item)]


def _by_rules(rules: str, chunk: Chunk, options: Options) -> tuple[Floats, list[Finding]]:
    table, request = judge_briefly(chunk, rules, options), Request(rules, options, methods=())

    @functools.cache
    def warnings_of(row: int) -> dict[Topic, str]:
        analysis = analysis_of(table[row], request, ())
        if not analysis.recommended:
            return {Topic(rules, True): Note.of(analysis.warnings[0]).cause}
        texts: dict[Topic, str] = {}
        for note in filter(_is_told, map(Note.of, analysis.warnings)):
            texts.setdefault(Topic(rules, False, note.brief), note)
        return texts

    parts = defaultdict(list)
    for rows in _alike(table):
        for topic in warnings_of(int(rows[0])):
            parts[topic].append(rows)
    findings = [
        Finding(topic, np.sort(np.concatenate(rows)), functools.partial(lambda at, row: warnings_of(row)[at], topic))
        for topic, rows in parts.items()
    ]
    return table[:, [COLUMN["ucl"]]], findings


def _alike(table: Floats) -> list[Any]:
    """The rows that can have a warning, in classes whose warnings are of the same kinds."""
    if len(table) == 1:
        return [np.zeros(1, np.intp)]
    doubts, is_full = doubted(table), table[:, COLUMN["n"]] == table[:, COLUMN["n_detects"]]
    rows = np.flatnonzero(doubts.any(axis=1) | (table[:, COLUMN["has_remark"]] == 1))
    traits = np.column_stack([is_full, doubts, table[:, _DECISIVE_COLUMNS].astype(np.int8)])[rows]
    keys = np.ascontiguousarray(traits).view(f"V{traits.shape[1]}").ravel()
    _, firsts, classes = np.unique(keys, return_index=True, return_inverse=True)
    return [rows[classes == number] for number in np.argsort(firsts)]
