"""Search for the prior of the model average: the narrowest limits that keep their coverage. About 90 s.

The limits are judged on these populations and this seed only; benchmarks/coverage_rules.py uses others. The best prior
is the default in cpp/include/uclstats/limits/calibrated.hpp.
"""

import itertools

import numpy as np

from uclstats import _core
from uclstats._base.options import Options
from uclstats._compute.engine import Chunk, columns_of, evaluate
from uclstats._workflows.simulation.populations import Population

SEED = 1
N_TRIALS = 12_000
# The targets are 0.92 at n = 10 and 0.94 above; this leaves room for the Monte Carlo error of a later check.
LEAST_COVERAGE = {10: 0.928, 20: 0.946, 50: 0.946, 200: 0.946}
POPULATIONS = [
    "gamma:0.2",
    "gamma:2",
    "lognormal:0.25",
    "lognormal:0.6",
    "lognormal:1",
    "lognormal:1.5",
    "lognormal:2",
    "weibull:3",
]
CELLS = [*itertools.product(POPULATIONS, LEAST_COVERAGE), ("hot-spots", 50)]
WEIGHTS, TILTS, LARGEST_SDS = (2, 3, 5), (0, 0.5, 1), (2.4, 2.5, 2.6, 2.7)
SMALLEST_SHAPE = 0.05


def draw(index: int, name: str, n: int) -> tuple[np.ndarray, np.ndarray]:
    """Samples of mean 1, with the floor that the prior does not affect."""
    population = Population.parse(name)
    x = population.rvs((N_TRIALS, n), np.random.default_rng([SEED, index])) / population.mean()
    floors = evaluate(Chunk(x), ("bootstrap_t", "chebyshev_99"), Options(seed=index), seed_period=25)
    return x, floors.min(axis=1)


def limits(x: np.ndarray, floor: np.ndarray, prior: tuple[float, ...]) -> np.ndarray:
    options = _core.BatchOptions(**Options()._asdict(), kaplan_meier_on_full_data=False, prior=prior)
    posterior = _core.evaluate(*Chunk(x), columns_of(("posterior",)), options)
    return np.maximum(posterior[:, 0], floor)


def main() -> None:
    samples = [draw(index, *cell) for index, cell in enumerate(CELLS)]
    least = np.array([LEAST_COVERAGE[n] for _, n in CELLS])
    results = []
    for prior in itertools.product(WEIGHTS, TILTS, LARGEST_SDS):
        found = [limits(*sample, (*prior, SMALLEST_SHAPE)) for sample in samples]
        margins = np.array([np.mean(limit >= 1) for limit in found]) - least
        width = np.exp(np.mean([np.log(np.median(limit)) for limit in found]))
        results.append((margins.min() < 0, width, prior))
        print(f"Prior {prior}: width {width:.4f}, margin {margins.min():+.4f} at {CELLS[margins.argmin()]}")
    misses, width, prior = min(results)
    print("No prior keeps the coverage." if misses else f"Best: {prior}, with a geometric mean width of {width:.4f}")


if __name__ == "__main__":
    main()
