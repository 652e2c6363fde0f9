"""Single limits, for one data set or many."""

import contextlib
import functools
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Literal, overload

import numpy as np

from .._base.hints import Axis, Concentrations, Flags, Floats, Groups, Matrix, Value, pd
from .._base.options import Errors, Keywords, NanPolicy, Rng, Substitute, check_choice, check_flag, check_options
from .._base.wording import counted
from .._compute.chunks import nested_shape
from .._compute.methods import BOOTSTRAP_METHODS, METHODS
from .._compute.request import Request
from .._rules.tables import RULE_SETS
from .limit_plans import find_limits, quick_limits
from .per_set.call import DEFAULT_AXIS, results_of, sets_in
from .per_set.job import Job

if TYPE_CHECKING:
    from typing_extensions import Unpack

_NAMES = dict.fromkeys([*METHODS, *RULE_SETS])


@overload
def mean_ucl(x: Concentrations, method: str, *, groups: Groups, **options: "Unpack[Keywords]") -> Any: ...
@overload
def mean_ucl(
    x: Concentrations, method: str, *, axis: Axis = 0, keepdims: Literal[True], **options: "Unpack[Keywords]"
) -> Floats: ...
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
    x: Concentrations, method: str, *, axis: Axis = 0, keepdims: bool = False, **options: "Unpack[Keywords]"
) -> float | Floats: ...
def mean_ucl(
    x: Concentrations,
    method: str,
    *,
    axis: Axis = DEFAULT_AXIS,
    keepdims: bool = False,
    groups: Groups | None = None,
    independent: bool = False,
    nondetect: Flags = None,
    substitute: Substitute = None,
    confidence_level: float = 0.95,
    n_resamples: int = 2000,
    rng: Rng = 0,
    nan_policy: NanPolicy = "omit",
    workers: int | None = None,
    errors: Errors = "raise",
) -> "float | Floats | pd.Series":
    """The upper confidence limit of the mean by one method, named as in `uclstats.methods()`, or by a rule set.

    One data set gives a float. If it cannot support the method that is a ValueError, or with `errors="coerce"` NaN
    and a DataWarning. Several give an array, with NaN for those that cannot, and one DataWarning. That also tells of
    a limit that is below the mean or outside its method's sound range. The arguments not listed are those of `analyze`.

    Parameters
    ----------
    x
        Also a Dask array, which is computed chunk by chunk, or a pandas or polars groupby, which gives a Series.
    axis, keepdims
        The axis or axes that the data sets run along, as in NumPy. Pad shorter ones with NaN, or give a ragged list
        and `axis=1`.
    groups
        A label for each value. The result has a limit for each label, in sorted order: a Series if `groups` is one.
    independent
        Give each data set resamples of its own, so that their Monte Carlo errors do not all point one way. A limit
        then depends on its data set's position too.

    Examples
    --------
    >>> round(uclstats.mean_ucl([2, 3, 5, 8, 13], "student_t"), 4)
    10.4316
    >>> round(uclstats.mean_ucl(["<1", "<1", 2, 3, 5, 8], "km_t"), 4)
    5.7028
    >>> round(uclstats.mean_ucl(uclstats.datasets.load("chromium"), "auto"), 1)
    326.3
    >>> uclstats.mean_ucl([[2, 3, 5, 8], [1, 1, 2, 9]], "chebyshev", axis=1).round(2)
    array([10.27, 11.67])
    >>> uclstats.mean_ucl([1, 1, 2, 9, 2, 3, 5, 8], "chebyshev", groups=list("BBBBAAAA")).round(2)
    array([10.27, 11.67])
    """
    if type(method) is not str:
        check_choice("method", method, _NAMES)
    plan = _plan(method, confidence_level, n_resamples, rng, workers)
    limit: float = plan.limits(x, axis, keepdims, groups, independent, nondetect, substitute, nan_policy, errors)[0]
    return limit


@overload
def bootstrap_ucls(x: Concentrations, *, groups: Groups, **options: "Unpack[Keywords]") -> dict[str, Any]: ...
@overload
def bootstrap_ucls(
    x: Concentrations, *, axis: Axis = 0, keepdims: Literal[True], **options: "Unpack[Keywords]"
) -> dict[str, Floats]: ...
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
    x: Concentrations, *, axis: Axis = 0, keepdims: bool = False, **options: "Unpack[Keywords]"
) -> dict[str, float] | dict[str, Floats]: ...
def bootstrap_ucls(
    x: Concentrations,
    *,
    axis: Axis = DEFAULT_AXIS,
    keepdims: bool = False,
    groups: Groups | None = None,
    independent: bool = False,
    nondetect: Flags = None,
    substitute: Substitute = None,
    confidence_level: float = 0.95,
    n_resamples: int = 2000,
    rng: Rng = 0,
    nan_policy: NanPolicy = "omit",
    workers: int | None = None,
    errors: Errors = "raise",
) -> dict[str, Any]:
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
    limits = plan.limits(x, axis, keepdims, groups, independent, nondetect, substitute, nan_policy, errors)
    return dict(zip(BOOTSTRAP_METHODS, limits, strict=False))


class _Plan:
    """What the limits of one method or several, or of a rule set, need apart from the data."""

    def __init__(
        self, methods: str | tuple[str, ...], level: float, n_resamples: int, rng: Rng, workers: int | None
    ) -> None:
        self.names = (check_choice("method", methods, _NAMES),) if isinstance(methods, str) else methods
        self.options = check_options(level, n_resamples, rng, workers)
        self.quick_limits = quick_limits(self.names, self.options)

    def limits(
        self,
        x: Any,
        axis: Axis,
        keepdims: bool,
        groups: Groups | None,
        independent: bool,
        nondetect: Flags,
        substitute: str | None,
        nan_policy: str,
        errors: str,
    ) -> list[Any]:
        if errors != "raise":
            check_choice("errors", errors, ("raise", "coerce"))
        is_plain = nondetect is substitute is groups is None and keepdims is independent is False
        if is_plain and nan_policy == "omit" and (axis is DEFAULT_AXIS or (type(axis) is int and not axis)):
            vector = x if type(x) is np.ndarray else _as_vector(x)
            if errors == "raise" and (found := self.quick_limits(vector)):
                return found
        sets, messages = sets_in(x, nondetect, axis, check_flag("keepdims", keepdims), groups), []
        if axis is DEFAULT_AXIS and groups is None and (nested := nested_shape(x)) and nested[0] < nested[1]:
            messages.append(
                f"x was read by columns, as {nested[1]:,} data sets of {counted(nested[0], 'value')}. If each inner "
                "list is a data set, give axis=1; give axis=0 to confirm the columns."
            )
        request = Request("", self.options, nan_policy, substitute, None, check_flag("independent", independent))
        job = Job(functools.partial(find_limits, self.names), len(self.names), request, errors == "coerce")
        return results_of(sets, job, messages)


def _as_vector(x: Any) -> Any:
    """A list of plain numbers, or a pandas Series, as an array; else None."""
    if type(x) is list and set(map(type, x)) <= {int, float}:
        with contextlib.suppress(OverflowError):
            return np.array(x, np.float64)
    return x.to_numpy() if hasattr(x, "iloc") and hasattr(x, "to_numpy") and x.ndim == 1 else None


_remembered_plan = functools.lru_cache(maxsize=256)(_Plan)


def _plan(methods: str | tuple[str, ...], level: float, n_resamples: int, rng: Rng, workers: int | None) -> _Plan:
    """Planning takes longer than a quick limit does, so plans are kept, unless their seed is drawn anew."""
    if type(level) is float and type(n_resamples) is type(rng) is int and (workers is None or type(workers) is int):
        return _remembered_plan(methods, level, n_resamples, rng, workers)
    return _Plan(methods, level, n_resamples, rng, workers)
