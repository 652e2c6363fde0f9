"""One data set without its gaps, and what the core says about it."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._base.hints import Concentrations, Flags, Floats, Mask
from .._base.options import Options
from .._compute.engine import Chunk, Row, evaluate
from .._input.arrays import Data, as_sample

ONE_THREAD = Options(workers=1)
FIT_TESTS = {
    "normal": ("normal_shapiro_wilk_p", "normal_lilliefors_p"),
    "gamma": ("gamma_anderson_darling_p", "gamma_kolmogorov_smirnov_p"),
    "lognormal": ("lognormal_shapiro_wilk_p", "lognormal_lilliefors_p"),
}
FIT_SIGNIFICANCE = 0.05


class Measurements(NamedTuple):
    """Values in rising order, a nondetect before a detect of the same value, and where each stood in the input."""

    values: Floats
    nondetect: Mask
    positions: NDArray[np.intp]

    @classmethod
    def of(cls, values: Floats, nondetect: Mask | None) -> "Measurements":
        values = np.asarray(values, dtype=np.float64)
        flags = np.zeros(len(values), dtype=bool) if nondetect is None else np.asarray(nondetect, dtype=bool)
        order = np.lexsort((~flags, values))
        order = order[np.isfinite(values[order])]
        return cls(values[order], flags[order], order)

    @property
    def n(self) -> int:
        return len(self.values)

    @property
    def detects(self) -> Floats:
        return self.values[~self.nondetect]

    @property
    def limits(self) -> Floats:
        return self.values[self.nondetect]

    def without_high_limits(self) -> "Measurements":
        """Without the nondetects above every detect, which could be anything."""
        end = self.n - int(self.nondetect[::-1].argmin()) if self.n else 0
        return Measurements(self.values[:end], self.nondetect[:end], self.positions[:end])

    def without_nondetects(self) -> "Measurements":
        kept = ~self.nondetect
        return Measurements(self.values[kept], self.nondetect[kept], self.positions[kept])


def measured(x: Concentrations, nondetect: Flags, nan_policy: str, name: str = "x") -> Data:
    """A user's data set, checked. Errors call it by `name`."""
    data = as_sample(x, nondetect, nan_policy, name=name)
    if np.isinf(data.values).any():
        raise ValueError(f"{name} holds an infinite value; use NaN for a missing one")
    return data


def describe(values: Floats, fields: tuple[str, ...]) -> Row:
    """The core's fields for data without nondetects."""
    return dict(zip(fields, evaluate(Chunk(values), fields, ONE_THREAD)[0].tolist(), strict=True))


def fit_pvalue(row: Row, distribution: str) -> float:
    """The lower p-value of the distribution's two tests, so that it fits only if neither rejects; 0 if untested."""
    return min((row[name] for name in FIT_TESTS[distribution] if not math.isnan(row[name])), default=0.0)


def finite(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None
