"""Single limits, for one data set or along an axis of many."""

import functools
import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, overload

import numpy as np

from .. import _core
from .._base.hints import Concentrations, Flags, Floats, Matrix, Value, pd
from .._base.options import Errors, Keywords, NanPolicy, Options, Rng, Substitute, check_choice, check_options
from .._base.wording import Kind, Note, counted
from .._compute.chunks import nested_shape
from .._compute.engine import SUMMARY_FIELDS, Row, columns_of, evaluate_row, evaluate_rows, rows_along
from .._compute.methods import BOOTSTRAP_METHODS, METHODS, why_no_limit
from .._compute.request import Request
from .._input.arrays import Data, as_data, warn
from .._results.doubt import Doubt, picker
from .._results.method_doubts import DOUBTS, below_mean, must_exceed_mean
from .._rules.tables import RULE_SETS
from .analyze import analyze_batch

if TYPE_CHECKING:
    from typing_extensions import Unpack

_NAMES = dict.fromkeys([*METHODS, *RULE_SETS])


class _DefaultAxis(int):
    """The axis 0, where the caller has not chosen it."""


_DEFAULT_AXIS = _DefaultAxis(0)


@overload
def mean_ucl(x: Concentrations, method: str, *, axis: None, **options: "Unpack[Keywords]") -> float: ...
@overload
def mean_ucl(  # type: ignore[overload-overlap]
    x: "Sequence[Value] | pd.Series[Any]", method: str, *, axis: int = 0, **options: "Unpack[Keywords]"
) -> float: ...
@overload
def mean_ucl(x: "Matrix | pd.DataFrame", method: str, *, axis: int = 0, **options: "Unpack[Keywords]") -> Floats: ...
@overload
def mean_ucl(
    x: Concentrations, method: str, *, axis: int | None = 0, **options: "Unpack[Keywords]"
) -> float | Floats: ...
def mean_ucl(
    x: Concentrations,
    method: str,
    *,
    axis: int | None = _DEFAULT_AXIS,
    nondetect: Flags = None,
    substitute: Substitute = None,
    confidence_level: float = 0.95,
    n_resamples: int = 2000,
    rng: Rng = 0,
    nan_policy: NanPolicy = "omit",
    workers: int | None = None,
    errors: Errors = "raise",
) -> float | Floats:
    """The upper confidence limit of the mean by one method, named as in `uclstats.methods()`, or by a rule set.

    The data sets run along `axis`; shorter ones are padded with NaN. The other arguments are those of `analyze`.
    One data set gives a float. If it cannot support the method that is a ValueError, or with `errors="coerce"` NaN
    and a DataWarning. Several give an array, with NaN for those that cannot, and one DataWarning. That also tells of
    a limit that is below the mean or outside its method's sound range.

    >>> round(uclstats.mean_ucl([2, 3, 5, 8, 13], "student_t"), 4)
    10.4316
    >>> round(uclstats.mean_ucl(["<1", "<1", 2, 3, 5, 8], "km_t"), 4)
    5.7028
    >>> round(uclstats.mean_ucl(uclstats.datasets.load("chromium"), "auto"), 1)
    326.3
    >>> uclstats.mean_ucl([[2, 3, 5, 8], [1, 1, 2, 9]], "chebyshev", axis=1).round(2)
    array([10.27, 11.67])
    """
    if type(method) is not str:
        check_choice("method", method, _NAMES)
    plan = _plan(method, confidence_level, n_resamples, rng, workers)
    limit: float | Floats = plan.limits(x, axis, nondetect, substitute, nan_policy, errors)[0]
    return limit


@overload
def bootstrap_ucls(x: Concentrations, *, axis: None, **options: "Unpack[Keywords]") -> dict[str, float]: ...
@overload
def bootstrap_ucls(  # type: ignore[overload-overlap]
    x: "Sequence[Value] | pd.Series[Any]", *, axis: int = 0, **options: "Unpack[Keywords]"
) -> dict[str, float]: ...
@overload
def bootstrap_ucls(
    x: "Matrix | pd.DataFrame", *, axis: int = 0, **options: "Unpack[Keywords]"
) -> dict[str, Floats]: ...
@overload
def bootstrap_ucls(
    x: Concentrations, *, axis: int | None = 0, **options: "Unpack[Keywords]"
) -> dict[str, float] | dict[str, Floats]: ...
def bootstrap_ucls(
    x: Concentrations,
    *,
    axis: int | None = _DEFAULT_AXIS,
    nondetect: Flags = None,
    substitute: Substitute = None,
    confidence_level: float = 0.95,
    n_resamples: int = 2000,
    rng: Rng = 0,
    nan_policy: NanPolicy = "omit",
    workers: int | None = None,
    errors: Errors = "raise",
) -> dict[str, float] | dict[str, Floats]:
    """The five bootstrap limits from one set of resamples: standard, percentile, BCa, t and Hall's.

    The arguments are those of `mean_ucl`, and each limit equals the one it gives. A limit that the data cannot support
    is NaN, with one DataWarning; one data set that supports none is a ValueError. For data with nondetects use the
    `km_bootstrap_` methods.

    >>> limits = uclstats.bootstrap_ucls(uclstats.datasets.load("vinyl_chloride"))
    >>> {method: round(limit, 1) for method, limit in limits.items()}  # doctest: +NORMALIZE_WHITESPACE
    {'bootstrap_standard': 2.4, 'bootstrap_percentile': 2.4, 'bootstrap_bca': 2.5, 'bootstrap_t': 2.6,
     'bootstrap_hall': 2.6}
    """
    plan = _plan(BOOTSTRAP_METHODS, confidence_level, n_resamples, rng, workers)
    return dict(zip(BOOTSTRAP_METHODS, plan.limits(x, axis, nondetect, substitute, nan_policy, errors), strict=False))


class _Plan:
    """What the limits of one method or several, or of a rule set, need apart from the data."""

    def __init__(
        self, methods: str | tuple[str, ...], level: float, n_resamples: int, rng: Rng, workers: int | None
    ) -> None:
        self.names = (check_choice("method", methods, _NAMES),) if isinstance(methods, str) else methods
        self.options = check_options(level, n_resamples, rng, workers)
        self.is_rule_set = self.names[0] not in METHODS
        self.fields = () if self.is_rule_set else tuple(METHODS[name]._field for name in self.names)
        self.doubts: list[tuple[int, Doubt, list[int]]] = []  # each with its method's column, and its own columns
        for column, name in enumerate(self.names[: len(self.fields)]):
            for doubt in (*[below_mean(name)] * must_exceed_mean(self.options.level), *DOUBTS.get(name, ())):
                self.fields = tuple(dict.fromkeys(self.fields + doubt.fields))
                self.doubts.append((column, doubt, list(map(self.fields.index, doubt.fields))))
        self.checks = [(doubt.applies, picker(places)) for _, doubt, places in self.doubts]
        self.evaluate_vector = _core.vector_evaluator(
            columns_of(self.fields), _core.BatchOptions(**self.options._asdict())
        )

    def limits(
        self, x: Any, axis: int | None, nondetect: Flags, substitute: str | None, nan_policy: str, errors: str
    ) -> list[Any]:
        if errors != "raise":
            check_choice("errors", errors, ("raise", "coerce"))
        # One plain array with nothing to report skips the general path, which takes longer than most limits.
        is_plain = type(x) is np.ndarray and nondetect is substitute is None and nan_policy == "omit"
        if (
            is_plain
            and (axis is _DEFAULT_AXIS or (type(axis) is int and not axis))
            and (found := self.evaluate_vector(x))
        ):
            count = len(self.names)
            if math.isfinite(found[0] if count == 1 else sum(found[:count])):
                for applies, pick in self.checks:
                    if applies(*pick(found)):
                        break
                else:
                    return found
        data = as_data(x, nondetect, nan_policy, substitute, axis)
        rows, shape = rows_along(data, axis)
        messages: list[str] = [*data.notes]
        if axis is _DEFAULT_AXIS and (nested := nested_shape(x)) and nested[0] < nested[1]:
            messages.append(
                f"x was read by columns, as {nested[1]:,} data sets of {counted(nested[0], 'value')}. If each inner "
                "list is a data set, give axis=1; give axis=0 to confirm the columns."
            )
        find = self._recommended if self.is_rule_set else self._by_methods
        table = find(rows, shape, errors, messages)
        warn(messages)
        return [as_result(table[:, column], shape) for column in range(len(self.names))]

    def _by_methods(self, rows: Data, shape: tuple[int, ...], errors: str, messages: list[str]) -> Floats:
        names, table = self.names, evaluate_rows(rows, self.fields, self.options)

        def explain(name: str, row: Row, value: float) -> str:
            return why_no_limit(METHODS[name], row | {METHODS[name]._field: value}, self.options.level)

        messages += explain_gaps(names, table, rows, shape, explain, errors)
        for column, doubt, places in self.doubts:
            doubtful = np.flatnonzero(doubt.applies(*table[:, places].T) & ~np.isnan(table[:, column]))
            if len(doubtful):
                text = doubt.text(*table[doubtful[0], places].tolist())
                messages.append(f"{names[column]} is doubtful{_where(doubtful, shape)}: {text}" if shape else text)
        return table

    def _recommended(self, rows: Data, shape: tuple[int, ...], errors: str, messages: list[str]) -> Floats:
        (rules,) = self.names
        results = analyze_batch(rows.values, rows.nondetect, None, Request(rules, self.options, methods=()))
        limits = results._recommended_values()
        if len(missing := np.flatnonzero(np.isnan(limits))):
            reason = Note.of(results[missing[0]].warnings[0]).cause
            if not shape and errors == "raise":
                raise ValueError(f"x cannot support {rules}: {reason}")
            messages.append(f"{rules} is NaN{_where(missing, shape)}: {reason}")
        found = defaultdict(list)
        for position, analysis in results._with_warnings():
            for note in analysis.warnings if analysis.recommended else ():
                if isinstance(note, Note) and note.brief and note.kind is not Kind.MILD:
                    found[note.brief].append((position, note))
        for cases in found.values():
            positions, text = sorted({position for position, _ in cases}), cases[0][1]
            messages.append(f"{rules} is doubtful{_where(positions, shape)}: {text}" if shape else text)
        return limits[:, None]


_remembered_plan = functools.lru_cache(maxsize=256)(_Plan)


def _plan(methods: str | tuple[str, ...], level: float, n_resamples: int, rng: Rng, workers: int | None) -> _Plan:
    """Planning takes longer than a quick limit does, so plans are kept, unless their seed is drawn anew."""
    if type(level) is float and type(n_resamples) is type(rng) is int and (workers is None or type(workers) is int):
        return _remembered_plan(methods, level, n_resamples, rng, workers)
    return _Plan(methods, level, n_resamples, rng, workers)


def _where(rows: Any, shape: tuple[int, ...]) -> str:
    if not shape:
        return ""
    first = int(rows[0]) if len(shape) == 1 else tuple(map(int, np.unravel_index(rows[0], shape)))
    return f" for {len(rows):,} of {math.prod(shape):,} data sets; the first is number {first}"


def as_result(column: Floats, shape: tuple[int, ...]) -> Any:
    return column.reshape(shape) if shape else float(column[0])


def explain_gaps(
    names: tuple[str, ...],
    table: Floats,
    rows: Data,
    shape: tuple[int, ...],
    explain: Callable[[str, Row, float], str],
    errors: str = "raise",
) -> list[str]:
    """Set what is not finite in the named leading columns to NaN, and say why. Raise if one data set has nothing."""
    gaps = ~np.isfinite(table[:, : len(names)])
    if not gaps.any():
        return []
    messages = []
    for column in np.flatnonzero(gaps.any(axis=0)):
        name, missing = names[column], np.flatnonzero(gaps[:, column])
        first = int(missing[0])
        sample = Data(rows.values[first], None if rows.nondetect is None else rows.nondetect[first])
        summary = evaluate_row(sample, (*SUMMARY_FIELDS, "km_standard_error"), Options())
        reason = explain(name, summary, float(table[first, column]))
        if not shape and gaps.all() and errors == "raise":
            raise ValueError(f"x cannot support {name}: {reason}")
        messages.append(f"{name} is NaN{_where(missing, shape)}: {reason}")
        table[missing, column] = np.nan
    return messages
