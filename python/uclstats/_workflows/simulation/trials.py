"""Batches of simulated samples, run through the same core and rules as users' data."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..._base.hints import Floats
from ..._base.options import Options
from ..._compute.engine import Chunk, evaluate
from ..._compute.executors import map_tasks
from ..._compute.methods import METHODS
from ..._rules.decide import decide, fields_for

MAXIMUM = "maximum"

# This many trials share their resamples and fiducial draws; the next get new ones.
TRIALS_PER_SEED = 25
_MOST_VALUES_IN_BATCH = 250_000
_MOST_TRIALS_IN_BATCH = 5000
# The median comes from at most this many trials, which bounds the memory.
_TRIALS_FOR_MEDIAN = 200_000


class Outcome(NamedTuple):
    """How one method or rule set did. Coverage and the median are among the trials that gave a limit."""

    coverage: float
    standard_error: float
    median_ratio: float
    n_no_limit: int


@dataclass(frozen=True)
class Study:
    """Trials at one sample size. Value j of a sample faces detection limit j, in rotation."""

    population: Any
    true_mean: float
    n: int
    names: tuple[str, ...]
    detection_limits: tuple[float, ...]
    n_trials: int
    options: Options

    def batches(self) -> Iterator[tuple["Study", int, int]]:
        """The study, with each batch's number and size. They depend on nothing but n, so neither do the results."""
        size = max(1, min(_MOST_TRIALS_IN_BATCH, _MOST_VALUES_IN_BATCH // self.n))
        for index, start in enumerate(range(0, self.n_trials, size)):
            yield self, index, min(size, self.n_trials - start)

    def run(self, executor: Any, on_trials: Callable[[int], None]) -> list[Outcome]:
        n_limits, n_covering = np.zeros((2, len(self.names)), dtype=np.int64)
        kept, done = [], 0
        for limits in map_tasks(limits_of_batch, self.batches(), executor):
            n_limits += np.count_nonzero(~np.isnan(limits), axis=0)
            n_covering += np.count_nonzero(limits >= self.true_mean, axis=0)
            if done < _TRIALS_FOR_MEDIAN:
                kept.append(limits)
            done += len(limits)
            on_trials(len(limits))
        return [
            self._outcome(int(n_limits[i]), int(n_covering[i]), np.concatenate([limits[:, i] for limits in kept]))
            for i in range(len(self.names))
        ]

    def _outcome(self, n_limits: int, n_covering: int, limits: Floats) -> Outcome:
        limits = limits[~np.isnan(limits)]
        ratio = float(np.median(limits)) / self.true_mean if len(limits) and self.true_mean > 0 else math.nan
        coverage = n_covering / n_limits if n_limits else math.nan
        return Outcome(
            coverage, math.sqrt(coverage * (1 - coverage) / max(1, n_limits)), ratio, self.n_trials - n_limits
        )


def draw_batch(study: Study, index: int, size: int) -> tuple[Chunk, Options]:
    """The samples of one batch, and the options with that batch's own seed."""
    random = np.random.default_rng([study.options.seed, study.n, index])
    values = np.asarray(study.population.rvs(size=(size, study.n), random_state=random), dtype=np.float64)
    if values.shape != (size, study.n) or not np.isfinite(values).all():
        raise ValueError("population.rvs(size=...) must give finite numbers in the shape asked for")
    nondetect = None
    if study.detection_limits:
        limits = np.resize(study.detection_limits, study.n)
        values, nondetect = np.maximum(values, limits), values < limits
    return Chunk(values, nondetect), study.options._replace(seed=int(random.integers(2**63)))


def limits_of_batch(study: Study, index: int, size: int) -> Floats:
    """A row for each trial and a column for each name; NaN where there is no limit."""
    direct = {
        name: METHODS[name]._field if name in METHODS else name for name in study.names if name in (*METHODS, MAXIMUM)
    }
    for_rules = [field for name in study.names if name not in direct for field in fields_for(name, study.n)]
    fields = tuple(dict.fromkeys([*direct.values(), *for_rules]))
    chunk, options = draw_batch(study, index, size)
    wants_km = any(field.startswith("km_") for field in direct.values())
    table = evaluate(chunk, fields, options, seed_period=TRIALS_PER_SEED, km_on_full_data=wants_km)
    columns = dict(zip(fields, table.T, strict=True))
    limits = np.column_stack(
        [
            columns[direct[name]] if name in direct else decide(columns, name, options.level)["ucl"]
            for name in study.names
        ]
    )
    return np.where(np.isfinite(limits), limits, np.nan)
