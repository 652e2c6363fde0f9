"""Trends of 10,000 series of 40 beside a loop over SciPy, and the memory of one series of 10,000. For Linux.

python benchmarks/trends.py
"""

import resource
import statistics
import time
from collections.abc import Callable

import numpy as np
from scipy import stats

from uclstats.trend import mann_kendall

ROUNDS = 3


def timed(call: Callable[[], np.ndarray]) -> tuple[float, np.ndarray]:
    start = time.perf_counter()
    slopes = call()
    return time.perf_counter() - start, slopes


def by_scipy(x: np.ndarray, times: np.ndarray) -> np.ndarray:
    return np.array([(stats.kendalltau(times, row), stats.theilslopes(row, times))[1].slope for row in x])


if __name__ == "__main__":
    rng = np.random.default_rng(0)
    long = rng.lognormal(size=10_000)
    before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    seconds, _ = timed(lambda: mann_kendall(long, np.arange(len(long))).slope)
    growth = (resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before) / 1024
    print(f"One series of 10,000: {seconds:.1f} s, and {growth:.0f} MB more memory; its slopes would fill 400 MB.")

    x, times = rng.lognormal(size=(10_000, 40)), np.arange(40) / 4
    calls = (
        lambda: by_scipy(x, times),
        lambda: mann_kendall(x, times, axis=1).slope,
        lambda: mann_kendall(x, times, axis=1, workers=1).slope,
    )
    rounds = [[timed(call) for call in calls] for _ in range(ROUNDS)]
    np.testing.assert_allclose(rounds[0][1][1], rounds[0][0][1], atol=1e-14)
    peer, ours, alone = (statistics.median(own[at][0] for own in rounds) for at in range(3))
    print(
        f"10,000 series of 40: SciPy {peer:.1f} s; uclstats {ours:.2f} s "
        f"({peer / ours:.0f}×), or {peer / alone:.0f}× on one thread."
    )
