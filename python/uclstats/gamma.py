"""The gamma distribution's maximum-likelihood fit, and the adjusted level of its upper limit."""

import functools
import math
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, Literal, TypedDict, overload

from . import _core
from ._base.hints import Axis, Concentrations, Flags, Floats, Groups, Matrix, Value, pd
from ._base.options import NanPolicy, Options, check_count, check_flag, check_level, check_workers
from ._compute.engine import Chunk, Row, evaluate
from ._compute.methods import unmet_need
from ._compute.request import Request
from ._input.arrays import Data, refuse_nondetects
from ._results.analysis import GammaFit
from ._workflows.per_set.call import results_of, sets_in
from ._workflows.per_set.job import Finding, Job, gaps_in

if TYPE_CHECKING:
    from typing_extensions import Unpack

__all__ = ["GammaFit", "adjusted_level", "fit"]

_FIELDS = ("shape", "scale", "shape_corrected", "scale_corrected")


class _Keywords(TypedDict, total=False):
    nondetect: Flags
    nan_policy: NanPolicy
    workers: int | None


@overload
def fit(x: Concentrations, *, groups: Groups, **options: "Unpack[_Keywords]") -> GammaFit[Any]: ...
@overload
def fit(
    x: Concentrations, *, axis: Axis = 0, keepdims: Literal[True], **options: "Unpack[_Keywords]"
) -> GammaFit[Floats]: ...
@overload
def fit(x: Concentrations, *, axis: None, **options: "Unpack[_Keywords]") -> GammaFit[float]: ...
@overload
def fit(  # type: ignore[overload-overlap]
    x: "Sequence[Value] | pd.Series[Any]", *, axis: int = 0, **options: "Unpack[_Keywords]"
) -> GammaFit[float]: ...
@overload
def fit(x: "Matrix | pd.DataFrame", *, axis: int = 0, **options: "Unpack[_Keywords]") -> GammaFit[Floats]: ...
@overload
def fit(
    x: Concentrations, *, axis: Axis = 0, keepdims: bool = False, **options: "Unpack[_Keywords]"
) -> GammaFit[float] | GammaFit[Floats]: ...
def fit(
    x: Concentrations,
    *,
    axis: Axis = 0,
    keepdims: bool = False,
    groups: Groups | None = None,
    nondetect: Flags = None,
    nan_policy: NanPolicy = "omit",
    workers: int | None = None,
) -> GammaFit[Any]:
    """Fit shape and scale by maximum likelihood, with location 0, and correct their bias.

    The data sets are given as to `uclstats.mean_ucl`. One that cannot be fitted is a ValueError; among several it gives
    NaN, with one DataWarning. The corrected values need four values, and are None for one smaller data set. Nondetects
    are refused: `uclstats.fiducial.fit` takes them.

    >>> fit = uclstats.gamma.fit(uclstats.datasets.load("singh_example_1"))
    >>> round(fit.shape, 3), round(fit.shape_corrected, 3)
    (8.799, 7.513)
    """
    request = Request("", Options(workers=check_workers(workers)), nan_policy)
    sets = sets_in(x, nondetect, axis, check_flag("keepdims", keepdims), groups)
    names = _FIELDS if sets.shape or keepdims else ("a gamma fit", "scale")
    estimates = results_of(sets, Job(functools.partial(_fit_chunk, names), len(_FIELDS), request))
    return GammaFit(*(None if type(each) is float and not math.isfinite(each) else each for each in estimates))


def _fit_chunk(names: tuple[str, ...], chunk: Chunk, options: Options) -> tuple[Floats, Iterable[Finding]]:
    def explain(name: str, row: Row, value: float) -> str:
        need = unmet_need(row, 4 if name.endswith("corrected") else 2, needs_positive=True)
        return need or "the estimate is outside the range of floating-point numbers"

    refuse_nondetects(
        Data(chunk.values, chunk.nondetect), "gamma.fit", "Use uclstats.fiducial.fit or uclstats.analyze."
    )
    table = evaluate(chunk, _FIELDS, options)
    return table, list(gaps_in(names, table, chunk, explain))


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
