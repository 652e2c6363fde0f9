"""What `bootstrap` returns."""

from collections.abc import Callable
from dataclasses import InitVar, dataclass
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..._input.arrays import warn
from ..._results.shortfalls import LARGE_SAMPLE

Floats: TypeAlias = NDArray[np.floating[Any]]
Backend: TypeAlias = Literal["uclstats", "scipy"]


class ConfidenceInterval(NamedTuple):
    """The two ends: numbers, or arrays of the data's shape without `axis`."""

    low: float | Floats
    high: float | Floats


@dataclass(repr=False)
class BootstrapResult:
    """The fields of SciPy's result, and `backend`, which says whether "uclstats" or "scipy" did the work.

    If SciPy did, `reason` says why the core could not.

    With resamples of its own the core keeps no `bootstrap_distribution`. It is drawn again, from a copy of the data and
    the same seed, when it is first read or the result is pickled.
    """

    confidence_interval: ConfidenceInterval
    bootstrap_distribution: Floats
    standard_error: float | Floats
    backend: InitVar[Backend] = "scipy"  # not a field, so that asdict and astuple give what they give for SciPy's
    reason: InitVar[str] = ""

    def __post_init__(self, backend: Backend, reason: str) -> None:
        vars(self).update(backend=backend, reason=reason)

    @property
    def caveat(self) -> str:
        """Why the interval may cover less often than it says."""
        return LARGE_SAMPLE

    if not TYPE_CHECKING:  # or a type checker would allow any attribute

        def __getattr__(self, name):
            if name != "bootstrap_distribution" or "_draw" not in vars(self):
                raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")
            return vars(self).setdefault(name, self._draw())

    def __getstate__(self) -> dict[str, object]:
        # A pickle holds the numbers, since another release or processor might not draw them to the last digit.
        state = {**vars(self), "bootstrap_distribution": self.bootstrap_distribution}
        state.pop("_draw", None)
        return state

    def __repr__(self) -> str:
        drawn = "bootstrap_distribution" in vars(self)
        reason = vars(self).get("reason")
        return (
            f"BootstrapResult(confidence_interval={self.confidence_interval!r}, "
            f"bootstrap_distribution={repr(self.bootstrap_distribution) if drawn else '<made when read>'}, "
            f"standard_error={self.standard_error!r}, backend={vars(self)['backend']!r}"
            + (f", reason={reason!r})" if reason else ")")
        )


def warn_of_gaps(ends: Floats, cause: str, shape: tuple[int, ...]) -> None:
    """It starts as SciPy's warning does, whatever the method, because warning filters match the start."""
    if n_gaps := np.count_nonzero(np.isnan(ends)):
        from scipy.stats import DegenerateDataWarning

        cause = cause or "The resamples or the jackknife are degenerate"
        count = f" ({n_gaps:,} of {ends.size:,} slices have none)" if shape else ""
        warn([f"The BCa confidence interval cannot be calculated. {cause}{count}."], DegenerateDataWarning)


def deferred_result(
    interval: ConfidenceInterval, draw: Callable[[], Floats], standard_error: float | Floats
) -> BootstrapResult:
    """A result of the core, whose distribution `draw` makes on demand."""
    result = BootstrapResult.__new__(BootstrapResult)
    vars(result).update(confidence_interval=interval, standard_error=standard_error, backend="uclstats", _draw=draw)
    return result
