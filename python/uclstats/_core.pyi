from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

_Floats: TypeAlias = NDArray[np.float64]
_Quantiles: TypeAlias = list[tuple[float, float]]
_Ranges: TypeAlias = Sequence[tuple[str, float, float]]
_Request: TypeAlias = tuple[int, int, NDArray[Any], float, bool, bool]

FIELDS: tuple[str, ...]
SIMD: str
SUPPORTED_SIMD: tuple[str, ...]
COMPILER: str
VERSION: str
LARGEST_SD_LOG: float
SMALLEST_SHAPE: float

class RuleTable:
    def __init__(
        self,
        fewest_values: int,
        fewest_detects: int,
        findings: Sequence[tuple[int, _Ranges]],
        cells: Sequence[tuple[Sequence[int], _Ranges, Sequence[tuple[int, str]], bool, bool, Sequence[str]]],
        if_below_mean: tuple[int, str] | None,
        /,
    ) -> None: ...

class RuleSet:
    def __init__(self, full: RuleTable, censored: RuleTable, rival: RuleTable, tests_choose: bool, /) -> None: ...
    def judge(self, table: _Floats) -> None: ...

class BatchOptions:
    def __init__(
        self,
        *,
        level: float,
        n_resamples: int,
        seed: int,
        workers: int,
        seed_period: int = 0,
        kaplan_meier_on_full_data: bool = True,
        prior: Sequence[float] | None = None,
        rules: RuleSet | None = None,
        only: bytes | None = None,
    ) -> None: ...

def available_threads() -> int: ...
def evaluate(
    values: NDArray[Any],
    nondetect: NDArray[np.bool_] | None,
    offsets: NDArray[np.int64] | None,
    positions: NDArray[np.int64] | None,
    columns: bytes,
    options: BatchOptions,
    /,
) -> _Floats: ...
def vector_evaluator(columns: bytes, options: BatchOptions, /) -> Callable[[NDArray[Any]], list[float] | None]: ...
def digamma(x: _Floats, /) -> tuple[_Floats, bool]: ...
def trigamma(x: _Floats, /) -> tuple[_Floats, bool]: ...
def chi2_quantiles(p: _Floats, df: _Floats, /) -> _Floats: ...
def ufunc_like(theirs: np.ufunc, ufunc_api: object, /) -> Any: ...
def gamma_fit(detects: NDArray[Any], limits: NDArray[Any] | None, location: float, /) -> tuple[float, float]: ...
def adjusted_significance(confidence_level: float, n: float, /) -> float: ...
def gamma_critical_values(n: float, shape: float, significance: float, /) -> tuple[float, float]: ...
def land_factors(sd_log: _Floats, n: _Floats, level: _Floats, /) -> _Floats: ...
def land_h(sd_log: float, n: float, level: float, /) -> float: ...
def split_rows(
    data: bytes, start: int, stop: int, separator: str, width: int, encoding: str, /
) -> tuple[list[tuple[NDArray[np.int32], list[str]]], int] | None: ...
def share_among_limits(
    n: int, nondetects: Sequence[float], log_cdfs: Sequence[float], fewest_detects: float, /
) -> list[int]: ...
def resample_indices(n: int, n_resamples: int, seed: int, /) -> NDArray[np.uint32]: ...
def ros(
    values: NDArray[Any], nondetect: NDArray[np.bool_] | None, family: int, /
) -> tuple[_Floats, float, float, int]: ...
def censored_fit(
    values: NDArray[Any], nondetect: NDArray[np.bool_] | None, family: int, sides: Sequence[float], level: float, /
) -> tuple[float, float, tuple[float, float], list[float]]: ...
def kaplan_meier_steps(values: NDArray[Any], nondetect: NDArray[np.bool_] | None, /) -> tuple[_Floats, _Floats]: ...
def statistic_intervals(
    values: _Floats,
    were_floats: bool,
    statistic: int,
    ddof: float,
    n_resamples: int,
    seed: int,
    workers: int,
    earlier: NDArray[np.floating[Any]] | None,
    method: int,
    tail: float,
    /,
) -> _Floats: ...
def statistic_distributions(
    values: _Floats, were_floats: bool, statistic: int, ddof: float, n_resamples: int, seed: int, workers: int, /
) -> _Floats: ...

class WordStream: ...

class Pcg64(WordStream):
    def __init__(self, state: tuple[int, int], increment: tuple[int, int], has_spare: bool, spare: int, /) -> None: ...
    def state(self) -> tuple[int, int, bool, int]: ...

class MersenneTwister(WordStream):
    def __init__(self, key: NDArray[np.uint32], position: int, /) -> None: ...
    @staticmethod
    def seeded(seed: int, /) -> MersenneTwister: ...
    def state(self) -> tuple[list[int], int]: ...

class CalledStream(WordStream):
    def __init__(self, capsule: object, /) -> None: ...

def resampled(
    requests: Sequence[_Request],
    is_pairwise: bool,
    sizes: Sequence[int],
    stream: WordStream,
    is_legacy: bool,
    n_resamples: int,
    batch: int,
    n_shown: int,
    workers: int,
    /,
) -> tuple[list[_Floats], list[NDArray[np.uint32]]]: ...
def jackknifed(
    requests: Sequence[_Request], is_pairwise: bool, sample: int | None, workers: int, /
) -> list[_Floats]: ...
def kept_intervals(
    draws: NDArray[Any],
    estimates: NDArray[Any],
    accelerations: NDArray[Any],
    method: int,
    tail: float,
    may_be_sorted: bool,
    workers: int,
    /,
) -> _Floats: ...

class PositiveSample:
    def __init__(self, values: NDArray[Any], nondetect: NDArray[np.bool_] | None, /) -> None: ...
    def lognormal_estimate(self, estimator: int, /) -> tuple[float, float, float]: ...
    def lognormal_limit(self, method: int, estimator: int, level: float, is_upper: bool, /) -> float: ...
    def parkin_interval(
        self, level: float, has_low: bool, has_high: bool, is_approximate: bool, /
    ) -> tuple[float, float, float]: ...
    def parkin_between(self, low: int, high: int, /) -> tuple[float, float, float]: ...

class Fiducial:
    def __init__(self, sample: PositiveSample, n_draws: int, seed: int, workers: int, /) -> None: ...
    @property
    def mu(self) -> float: ...
    @property
    def sigma(self) -> float: ...
    @property
    def shape(self) -> float: ...
    @property
    def censored_share(self) -> float: ...
    @property
    def n_redrawn(self) -> int: ...
    def means(self, levels: Sequence[float], /) -> _Quantiles: ...
    def count_means(self, mean: float, /) -> tuple[int, int]: ...
    def shapes(self, levels: Sequence[float], /) -> _Quantiles: ...
    def scales(self, levels: Sequence[float], /) -> _Quantiles: ...
    def percentiles(self, levels: Sequence[float], p: float, /) -> _Quantiles: ...
    def future_means(self, levels: Sequence[float], m: float, /) -> _Quantiles: ...
    def future_order_statistics(
        self, levels: Sequence[float], at_least: float, of: float, locations: int, /
    ) -> _Quantiles: ...

MOST_IN_EXACT_SEASON: int

def trends(
    values: NDArray[np.float64],
    times: NDArray[np.float64],
    nondetect: NDArray[np.bool_],
    seasons: NDArray[np.int64],
    offsets: NDArray[np.int64],
    critical_z: float,
    most_for_exact: int,
    workers: int,
    /,
) -> NDArray[np.float64]: ...
