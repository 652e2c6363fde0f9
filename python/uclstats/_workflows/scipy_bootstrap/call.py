"""`bootstrap`: SciPy's signature, and the choice of who answers."""

import functools
import inspect
import types
from collections.abc import Callable, Sequence
from typing import Any, ParamSpec, Protocol, TypeAlias, cast

import numpy as np
from numpy.typing import ArrayLike

from ..._base.options import check_flag, check_workers
from .own_resamples import run_with_own_resamples
from .recognition import plan_for
from .result import Backend, BootstrapResult, ConfidenceInterval, Floats
from .same_resamples import run_with_scipys_resamples
from .trace import LeftToScipy

Seed: TypeAlias = (
    "int | Sequence[int] | np.random.Generator | np.random.RandomState | np.random.SeedSequence"
    " | np.random.BitGenerator | None"
)
Arguments = ParamSpec("Arguments")


class HasDistribution(Protocol):
    """A result of ours or of SciPy's."""

    @property
    def bootstrap_distribution(self) -> Floats: ...


def resolving_rng(function: Callable[Arguments, BootstrapResult]) -> Callable[Arguments, BootstrapResult]:
    """Makes a given `rng` a Generator. As in SciPy, `rng=None` is then fresh entropy and no `rng` the global state."""

    @functools.wraps(function)
    def resolved(*args: Arguments.args, **kwargs: Arguments.kwargs) -> BootstrapResult:
        if "rng" in kwargs:
            if "random_state" in kwargs:
                raise TypeError(
                    "bootstrap() got multiple values for argument now known as `rng`. "
                    "Specify one of `rng` or `random_state`."
                )
            kwargs["rng"] = np.random.default_rng(cast(Any, kwargs["rng"]))
        return function(*args, **kwargs)

    return resolved


@resolving_rng
def bootstrap(
    data: Sequence[ArrayLike] | ArrayLike,
    statistic: Callable[..., ArrayLike],
    *,
    n_resamples: int = 9999,
    batch: int | None = None,
    vectorized: bool | None = None,
    paired: bool = False,
    axis: int = 0,
    confidence_level: float = 0.95,
    alternative: str = "two-sided",
    method: str = "BCa",
    bootstrap_result: HasDistribution | None = None,
    rng: Seed = None,
    random_state: Seed = None,
    independent: bool = False,
    workers: int | None = None,
) -> BootstrapResult:
    """A bootstrap confidence interval, called as `scipy.stats.bootstrap` is and with the same result.

    `data` is a sequence of samples, so one sample is `(x,)`. `method` is "percentile", "basic" or "BCa", and
    `alternative` "two-sided", "less" or "greater". `bootstrap_result` adds the new resamples to those of an earlier
    result. Two options are not SciPy's. Slices along `axis` share their resamples, unless `independent` first shuffles
    each in a way of its own. `workers` is the most threads to use, and never changes a result.

    One sample's `np.mean`, `np.var`, `np.std` or `np.median`, or a `functools.partial` of these with `ddof`, runs on
    the core with resamples of its own, which are quicker to draw; it agrees with SciPy within Monte Carlo error. Any
    other call is answered as by `uclstats.scipy.stats.bootstrap`, with SciPy's resamples.

    >>> import numpy as np
    >>> x = [2.0, 3, 5, 8, 13, 21, 34, 55]
    >>> result = uclstats.bootstrap((x,), np.mean, rng=0)
    >>> low, high = result.confidence_interval
    >>> round(low), round(high), result.backend
    (8, 35, 'uclstats')
    >>> uclstats.bootstrap((x,), np.ptp, method="percentile", rng=0).backend
    'scipy'
    """
    options: dict[str, Any] = {
        "n_resamples": n_resamples,
        "batch": batch,
        "vectorized": vectorized,
        "paired": paired,
        "axis": axis,
        "confidence_level": confidence_level,
        "alternative": alternative,
        "method": method,
        "bootstrap_result": bootstrap_result,
    }
    source, threads = random_state if rng is None else rng, check_workers(workers)
    if check_flag("independent", independent):
        data = _shuffled(data, axis, paired, _draw_seed(source))
    plan = plan_for(data, statistic, options)
    seed = None if plan is None else _draw_seed(source)
    if plan is None or seed is None:
        return answer_as_scipy(data, statistic, options, source, threads)
    return run_with_own_resamples(plan, seed, threads)


def answer_as_scipy(
    data: object, statistic: object, options: dict[str, Any], source: object, workers: int = 0
) -> BootstrapResult:
    backend: Backend
    try:
        found = run_with_scipys_resamples(data, statistic, options, source, workers)
    except LeftToScipy as refusal:
        backend, reason = "scipy", str(refusal)
    else:
        if isinstance(found, BootstrapResult):
            return found
        options = options | {"n_resamples": 0, "bootstrap_result": types.SimpleNamespace(bootstrap_distribution=found)}
        backend, reason, source = "uclstats", "", None
    result = _ask_scipy(data, statistic, options, source)
    interval = ConfidenceInterval(*result.confidence_interval)
    return BootstrapResult(interval, result.bootstrap_distribution, result.standard_error, backend, reason)


def _shuffled(data: Any, axis: int, paired: bool, seed: int | None) -> list[Floats]:
    """Each slice in an order of its own, which paired samples share."""
    if seed is None:
        raise TypeError("independent needs a seed or one of NumPy's generators")
    samples = [np.asarray(sample) for sample in data]
    samples = [np.array(sample, ndmin=max(each.ndim for each in samples)) for sample in samples]
    return [
        np.random.default_rng([seed, 0 if paired else place]).permuted(sample, axis=axis)
        for place, sample in enumerate(np.broadcast_arrays(*samples) if paired else samples)
    ]


def _draw_seed(source: object) -> int | None:
    """The core's seed, from the stream that SciPy would use. That moves the stream on. None if there is no stream."""
    if source is None or source is np.random:
        return int(np.random.random() * 2**53)  # noqa: NPY002 (np.random.seed must govern the call, as it does SciPy's)
    if isinstance(source, int | np.integer):
        source = np.random.RandomState(source)
    return int(source.random() * 2**53) if isinstance(source, np.random.Generator | np.random.RandomState) else None


def _ask_scipy(data: object, statistic: object, options: dict[str, Any], source: object) -> Any:
    from scipy.stats import _resampling  # a program may have put ours in the place of the public name

    theirs: Callable[..., Any] = _resampling.bootstrap
    if source is not None:
        # SciPy has `rng` from 1.15 on. There, only `random_state` gives a legacy seed its old stream.
        is_modern = isinstance(source, np.random.Generator) and "rng" in inspect.signature(theirs).parameters
        options = {**options, "rng" if is_modern else "random_state": source}
    return theirs(data, statistic, **options)
