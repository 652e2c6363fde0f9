"""Checks of the arguments that many functions share."""

import numbers
import os
from collections.abc import Collection
from typing import Any, Literal, NamedTuple, TypeAlias, TypedDict

import numpy as np

from .hints import Flags

Rng: TypeAlias = int | np.random.Generator | np.random.SeedSequence | None
NanPolicy: TypeAlias = Literal["omit", "raise"]
Substitute: TypeAlias = Literal["half"] | None
Errors: TypeAlias = Literal["raise", "coerce"]
Alternative: TypeAlias = Literal["two-sided", "less", "greater"]

MOST_DRAWS = 10_000_000  # resamples or fiducial draws; each takes about 40 bytes a thread
MOST_FUTURE_VALUES = 1_000_000  # for a background prediction limit
MOST_WORKERS = 1024


class Keywords(TypedDict, total=False):
    """The keywords that the functions for limits share, for their overloads."""

    independent: bool
    nondetect: Flags
    substitute: Substitute
    confidence_level: float
    n_resamples: int
    rng: Rng
    nan_policy: NanPolicy
    workers: int | None
    errors: Errors


class Options(NamedTuple):
    """The checked options of the core. `workers` is 0 for all available."""

    level: float = 0.95
    n_resamples: int = 2000
    seed: int = 0
    workers: int = 0


def check_options(confidence_level: float, n_resamples: int, rng: Rng, workers: int | None) -> Options:
    return Options(
        check_level(confidence_level),
        check_count("n_resamples", n_resamples, 2, MOST_DRAWS),
        check_seed(rng),
        check_workers(workers),
    )


def check_probability(name: str, value: Any) -> float:
    if type(value) is not float and (isinstance(value, bool) or not isinstance(value, numbers.Real)):
        raise TypeError(f"{name} must be a number between 0 and 1, not {value!r}")
    # Nearer to 0 than this, 1 - value has lost the digits that a tail needs.
    if not 1e-12 <= float(value) <= 1 - 1e-12:
        raise ValueError(f"{name} must lie strictly between 0 and 1 (0.95 for 95%), at least 1e-12 inside, not {value}")
    return float(value)


def check_finite(name: str, value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a number, not {value!r}")
    if not np.isfinite(float(value)):
        raise ValueError(f"{name} must be finite, not {value}")
    return float(value)


def check_positive(name: str, value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a number, not {value!r}")
    if not 0 < float(value) < np.inf:
        raise ValueError(f"{name} must be positive and finite, not {value}")
    return float(value)


def check_level(confidence_level: Any) -> float:
    return check_probability("confidence_level", confidence_level)


def check_count(name: str, value: Any, least: int, most: int) -> int:
    if type(value) is not int and (isinstance(value, bool) or not isinstance(value, numbers.Integral)):
        raise TypeError(f"{name} must be an integer, not {value!r}")
    if not least <= int(value) <= most:
        raise ValueError(f"{name} must be from {least:,} to {most:,}, not {int(value):,}")
    return int(value)


def check_choice(name: str, value: Any, choices: Collection[str]) -> str:
    if isinstance(value, str) and value in choices:
        return value
    error = ValueError if isinstance(value, str) else TypeError
    raise error(f"{name} must be one of {', '.join(choices)}; not {value!r}")


def check_flag(name: str, value: Any) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise TypeError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def check_seed(rng: Any) -> int:
    """The seed that `rng` stands for. One that is drawn has 53 bits, so that any JSON reader keeps it whole."""
    if type(rng) is int or isinstance(rng, np.integer):
        return check_count("rng", rng, 0, 2**64 - 1)
    if rng is None:
        return int.from_bytes(os.urandom(8), "little") >> 11
    if isinstance(rng, np.random.Generator | np.random.SeedSequence):
        return int(np.random.default_rng(rng).integers(2**53))
    raise TypeError(f"rng must be an integer seed, a numpy.random.Generator or None, not {rng!r}")


def check_workers(workers: Any) -> int:
    if workers is None or (isinstance(workers, numbers.Integral) and int(workers) == -1):
        return 0
    return check_count("workers", workers, 1, MOST_WORKERS)


def interval_levels(confidence_level: float, alternative: str) -> tuple[float, bool, bool]:
    """The one-sided level of each end of an interval, and whether it has a lower and an upper end."""
    level = check_level(confidence_level)
    check_choice("alternative", alternative, ("two-sided", "less", "greater"))
    return (1 + level) / 2 if alternative == "two-sided" else level, alternative != "less", alternative != "greater"
