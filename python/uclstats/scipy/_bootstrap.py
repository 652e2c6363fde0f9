"""stats.bootstrap."""

from collections.abc import Callable, Sequence
from typing import Any

from numpy.typing import ArrayLike

from .._workflows.scipy_bootstrap.call import HasDistribution, Seed, answer_as_scipy, resolving_rng
from .._workflows.scipy_bootstrap.result import BootstrapResult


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
) -> BootstrapResult:
    """`scipy.stats.bootstrap`, with its very resamples for any seed or generator, and its result to within rounding.

    A statistic built from means, sums, variances, medians and quantiles runs on the core. Any other call is passed to
    SciPy. The result's `backend` says which ran, and its `reason` why.

    >>> import numpy as np
    >>> from uclstats.scipy import stats
    >>> x, y = [2.0, 3, 5, 8, 13, 21, 34, 55], [1.0, 4, 9, 16, 25]
    >>> result = stats.bootstrap((x, y), lambda x, y: np.mean(x) / np.mean(y), rng=0)
    >>> round(float(result.confidence_interval.high), 4), result.backend
    (5.0639, 'uclstats')
    >>> stats.bootstrap((x,), np.ptp, method="percentile").reason
    'the statistic calls ptp, which the core does not have'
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
    return answer_as_scipy(data, statistic, options, random_state if rng is None else rng)
