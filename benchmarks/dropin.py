"""Time the drop-ins beside SciPy, and print tables for docs/performance.md.

    python benchmarks/dropin.py [WORD ...]     # only the rows whose workload holds one of the words

Both sides get the same call; for a bootstrap that is BCa with 9,999 resamples, the defaults. The times are CPU times,
summed over threads, so a second core adds nothing to a ratio. The two sides run in turn, and each figure is a median
over the rounds. One row gives SciPy 2,000 data sets at once, which takes it 5 GB. The others give it 50 at a time,
which is far quicker. A row counts only if the two sides agree.
"""

import statistics
import sys
import time
import types
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
import scipy

import uclstats
import uclstats.scipy

ROUNDS = 15
SLOW_PEER_ROUNDS = 3
SHORTEST_TIMING = 0.05
SETS_AT_ONCE = 50
OWN_RESAMPLES = types.SimpleNamespace(stats=uclstats)


class Workload(NamedTuple):
    name: str
    call: Callable[[Any], Any]  # takes the package that stands for scipy
    tolerance: float = 1e-12  # of the median relative difference
    calls_at_once: int = 1


def lognormal(*shape: int) -> Any:
    return np.random.default_rng(0).lognormal(size=shape)


def bootstrap(name: str, samples: list[Any], statistic: Any, tolerance: float = 1e-12, **options: Any) -> Workload:
    def call(package: Any) -> Any:
        if package is scipy and samples[0].ndim > 1 and "batch" not in options:
            parts = np.split(samples[0], len(samples[0]) // SETS_AT_ONCE)
            return np.hstack(
                [scipy.stats.bootstrap((x,), statistic, axis=-1, **options).confidence_interval for x in parts]
            )
        return package.stats.bootstrap(samples, statistic, axis=-1, **options).confidence_interval

    return Workload(name, call, tolerance)


def as_scipy() -> Iterator[Workload]:
    x, y = lognormal(2, 30)
    yield bootstrap("`bootstrap`, mean of 30, `rng=1`", [x], np.mean, rng=1)
    yield bootstrap("the same, `random_state=1`", [x], np.mean, random_state=1)
    yield bootstrap("the same, no seed", [x], np.mean, 0.05)
    yield bootstrap("`bootstrap`, mean of 1,000", [lognormal(1000)], np.mean, rng=1)
    yield bootstrap("`bootstrap`, means of 2,000 sets of 30", [lognormal(2000, 30)], np.mean, rng=1, batch=None)
    yield bootstrap("the same, with SciPy given 50 sets a call", [lognormal(2000, 30)], np.mean, rng=1)
    yield bootstrap(
        "`bootstrap`, `lambda x, y: np.mean(x) / np.mean(y)`, 30 each",
        [x, y],
        lambda x, y: np.mean(x) / np.mean(y),
        rng=1,
    )
    yield bootstrap("`bootstrap`, sd of 30", [x], np.std, rng=1)
    yield bootstrap("`bootstrap`, median of 30", [x], np.median, rng=1)
    yield bootstrap("`bootstrap`, range of 30 (passed to SciPy)", [x], np.ptp, rng=1, method="percentile")
    rng = np.random.default_rng(0)
    p, wide = rng.uniform(size=10**6), np.exp(rng.uniform(np.log(0.01), np.log(1000), 10**6))
    yield Workload(
        "`digamma` of one float", lambda package: [f(2.5) for f in [package.special.digamma] * 1000], calls_at_once=1000
    )
    yield Workload("`digamma` of a million values", lambda package: package.special.digamma(wide))
    yield Workload(
        "`chi2.ppf` of a million values, df from 0.01 to 1,000", lambda package: package.stats.chi2.ppf(p, wide)
    )
    yield Workload("`chi2.ppf` of a million values, df = 10", lambda package: package.stats.chi2.ppf(p, 10))
    yield Workload("`chi2.ppf` of one value", lambda package: package.stats.chi2.ppf(0.95, 10))
    yield Workload("`gamma.fit(x, floc=0)`, 30 values", lambda package: package.stats.gamma.fit(x, floc=0)[::2])
    censored = scipy.stats.CensoredData.left_censored(np.maximum(x, 0.6), x < 0.6)
    yield Workload(
        "`gamma.fit` of the same with nondetects", lambda package: package.stats.gamma.fit(censored, floc=0)[::2], 1e-3
    )


def with_own_resamples() -> Iterator[Workload]:
    for name, statistic in (("mean", np.mean), ("median", np.median)):
        for size, shape in (("one set of 30", (30,)), ("2,000 sets of 30", (2000, 30)), ("one set of 1,000", (1000,))):
            yield bootstrap(f"{name}, {size}", [lognormal(*shape)], statistic, 0.05)
    yield bootstrap("sd, one set of 30", [lognormal(30)], np.std, 0.05)


def timed(workload: Workload, package: Any) -> tuple[float, Any]:
    start, n_calls = time.process_time(), 0
    while n_calls == 0 or time.process_time() - start < SHORTEST_TIMING:
        result = workload.call(package)
        n_calls += workload.calls_at_once
    return (time.process_time() - start) / n_calls, np.asarray(result)


def shown(seconds: float) -> str:
    value, unit = (1e3 * seconds, "ms") if seconds >= 1e-4 else (1e6 * seconds, "µs")
    return f"{value:,.0f} {unit}" if value >= 100 else f"{value:.3g} {unit}"


def measure(workload: Workload, package: Any) -> str:
    our_times, their_times = [], []
    while len(our_times) < (SLOW_PEER_ROUNDS if their_times and their_times[0] > 0.2 else ROUNDS):
        our_time, ours = timed(workload, package)
        their_time, theirs = timed(workload, scipy)
        our_times.append(our_time)
        their_times.append(their_time)
    gap = np.median(np.abs(ours - theirs) / np.maximum(np.abs(theirs), 1e-300))
    if not gap < workload.tolerance:
        sys.exit(f"{workload.name}: the results differ by a share of {gap:.2g}")
    ratio = statistics.median(peer / own for own, peer in zip(our_times, their_times, strict=True))
    cells = [shown(statistics.median(times)) for times in (our_times, their_times)]
    return f"| {workload.name} | {cells[0]} | {cells[1]} | {ratio:,.{0 if ratio >= 10 else 1}f}× |"


def main(words: list[str]) -> None:
    print(f"Kernels: {uclstats.build_info()['simd']}; SciPy {scipy.__version__}")
    for title, package, workloads in (
        ("uclstats.scipy", uclstats.scipy, as_scipy()),
        ("uclstats.bootstrap", OWN_RESAMPLES, with_own_resamples()),
    ):
        print(f"\n| Workload | `{title}` | SciPy | Ratio |\n|---|--:|--:|--:|")
        for workload in workloads:
            if not words or any(word in workload.name for word in words):
                print(measure(workload, package), flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
