"""The gamma distribution's maximum-likelihood fit, and the adjusted level of its upper limit."""

import math
from collections.abc import Sequence
from typing import Any, overload

from . import _core
from ._base.hints import Concentrations, Flags, Floats, Matrix, Value, pd
from ._base.options import NanPolicy, Options, check_count, check_level, check_workers
from ._compute.engine import Row, evaluate_rows, rows_along
from ._compute.methods import unmet_need
from ._input.arrays import as_data, refuse_nondetects, warn
from ._results.analysis import GammaFit
from ._workflows.single_limits import as_result, explain_gaps

__all__ = ["GammaFit", "adjusted_level", "fit"]

_FIELDS = ("shape", "scale", "shape_corrected", "scale_corrected")


@overload
def fit(
    x: Concentrations, *, axis: None, nondetect: Flags = None, nan_policy: NanPolicy = ..., workers: int | None = None
) -> GammaFit[float]: ...
@overload
def fit(  # type: ignore[overload-overlap]
    x: "Sequence[Value] | pd.Series[Any]",
    *,
    axis: int = 0,
    nondetect: Flags = None,
    nan_policy: NanPolicy = ...,
    workers: int | None = None,
) -> GammaFit[float]: ...
@overload
def fit(
    x: "Matrix | pd.DataFrame",
    *,
    axis: int = 0,
    nondetect: Flags = None,
    nan_policy: NanPolicy = ...,
    workers: int | None = None,
) -> GammaFit[Floats]: ...
@overload
def fit(
    x: Concentrations,
    *,
    axis: int | None = 0,
    nondetect: Flags = None,
    nan_policy: NanPolicy = ...,
    workers: int | None = None,
) -> GammaFit[float] | GammaFit[Floats]: ...
def fit(
    x: Concentrations,
    *,
    axis: int | None = 0,
    nondetect: Flags = None,
    nan_policy: NanPolicy = "omit",
    workers: int | None = None,
) -> GammaFit[float] | GammaFit[Floats]:
    """Fit shape and scale by maximum likelihood, with location 0, and correct their bias.

    The data sets run along `axis`. One that cannot be fitted is a ValueError; among several it gives NaN, with one
    DataWarning. The corrected values need four values, and are None for one smaller data set. Nondetects are refused:
    `uclstats.fiducial.fit` takes them.

    >>> fit = uclstats.gamma.fit(uclstats.datasets.load("singh_example_1"))
    >>> round(fit.shape, 3), round(fit.shape_corrected, 3)
    (8.799, 7.513)
    """
    options = Options(workers=check_workers(workers))
    data = as_data(x, nondetect, nan_policy, axis=axis)
    refuse_nondetects(data, "gamma.fit", "Use uclstats.fiducial.fit or uclstats.analyze.")
    rows, shape = rows_along(data, axis)
    table = evaluate_rows(rows, _FIELDS, options)

    def explain(name: str, row: Row, value: float) -> str:
        need = unmet_need(row, 4 if name.endswith("corrected") else 2, needs_positive=True)
        return need or "the estimate is outside the range of floating-point numbers"

    if shape:
        warn([*data.notes, *explain_gaps(_FIELDS, table, rows, shape, explain)])
        return GammaFit(*(as_result(column, shape) for column in table.T))
    warn([*data.notes, *explain_gaps(("a gamma fit", "scale"), table, rows, shape, explain)])
    estimates: list[Any] = [value if math.isfinite(value) else None for value in table[0].tolist()]
    return GammaFit(*estimates)


def adjusted_level(n: int, confidence_level: float = 0.95) -> float:
    """Grice and Bain's (1980) level of significance β, which the adjusted gamma limit uses in place of α.

    Their table is for 5, 10, 20 and 40 values, at confidence levels of 0.9, 0.95 and 0.99. β is linear in n between
    those sizes, and in 1 / n above them. It is 0 for five values at 0.99, where there is no adjusted limit.

    >>> round(uclstats.gamma.adjusted_level(15), 5)
    0.03235
    """
    level = _core.adjusted_significance(check_level(confidence_level), check_count("n", n, 5, 10**15))
    if math.isnan(_core.adjusted_significance(confidence_level, 10)):
        raise ValueError(f"confidence_level must be 0.9, 0.95 or 0.99, the levels of the table; not {confidence_level}")
    return 0.0 if math.isnan(level) else level
