"""Time each workload beside its peer and print the table of docs/performance.md. Needs threadpoolctl.

    python benchmarks/speed.py [WORD ...]     # only the rows whose workload holds one of the words

The two sides run in turn, and each figure is a median over the rounds. Both may use two threads, except where a row
says one; SciPy has no use for the second. A row counts only if the two sides' results agree.
"""

import functools
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple

import numpy as np
from scipy import special, stats
from threadpoolctl import threadpool_limits

import peers
import uclstats

THREADS = 2
ROUNDS = 15
SLOW_PEER_ROUNDS = 3
SHORTEST_TIMING = 0.1


class Workload(NamedTuple):
    name: str
    peer_name: str
    ours: Callable[[], Any]
    peer: Callable[[], Any]
    tolerance: float | None  # on the median relative difference; wide where the sides draw different random numbers


def bootstrap_workloads(rng: np.random.Generator) -> Iterator[Workload]:
    def five(x: np.ndarray, workers: int = THREADS) -> dict:
        return uclstats.bootstrap_ucls(x, axis=1, workers=workers)

    batch, pool = rng.lognormal(size=(10_000, 30)), ThreadPoolExecutor(THREADS)
    name = "five bootstrap limits, 10,000 sets of 30"
    yield Workload(
        name,
        "scipy.stats.bootstrap, batched BCa",
        lambda: five(batch)["bootstrap_bca"],
        lambda: peers.scipy_batched_bca(batch, 50),
        0.03,
    )
    yield Workload(
        name,
        "NumPy, count matrix through BLAS",
        lambda: np.stack([*five(batch).values()], axis=1),
        lambda: peers.numpy_bootstrap(batch, pool, 32),
        0.03,
    )
    yield Workload(
        name, "uclstats on one thread", lambda: five(batch)["bootstrap_t"], lambda: five(batch, 1)["bootstrap_t"], 0
    )
    sets = [rng.lognormal(size=n) for n in rng.integers(8, 101, 10_000)]
    padded = np.array([np.pad(x, (0, 100 - len(x)), constant_values=np.nan) for x in sets])
    yield Workload(
        "five bootstrap limits, 10,000 ragged sets of 8 to 100",
        "a loop over scipy.stats.bootstrap",
        lambda: five(padded)["bootstrap_bca"],
        lambda: [peers.scipy_bootstrap(x) for x in sets],
        0.03,
    )
    for n, method, key in ((30, "BCa", "bootstrap_bca"), (100_000, "percentile", "bootstrap_percentile")):
        x = rng.lognormal(size=n)
        yield Workload(
            f"five bootstrap limits, one set of {n:,}",
            f"scipy.stats.bootstrap, {method}",
            lambda x=x, key=key: uclstats.bootstrap_ucls(x, workers=THREADS)[key],
            functools.partial(peers.scipy_bootstrap, x, method, 10 if n > 30 else None),
            0.3 / n**0.5,
        )
    rows = list(batch)
    yield Workload(
        "analyze_many, every method, 10,000 sets of 30",
        "bootstrap_ucls on the same batch",
        lambda: uclstats.analyze_many(rows, workers=THREADS)[-1].ucls["bootstrap_t"],
        lambda: five(batch)["bootstrap_t"][-1],
        0,
    )
    yield Workload(
        "analyze_many, then building every Analysis object",
        "bootstrap_ucls on the same batch",
        lambda: [result.ucls["bootstrap_t"] for result in uclstats.analyze_many(rows, workers=THREADS)],
        lambda: five(batch)["bootstrap_t"],
        0,
    )
    censored = list(np.maximum(batch[:1000], 0.6))
    yield Workload(
        "analyze_many, every method, 1,000 sets of 30 with 30% nondetects",
        "bootstrap_ucls on the uncensored batch",
        lambda: uclstats.analyze_many(censored, nondetect=batch[:1000] < 0.6, workers=THREADS),
        lambda: five(batch[:1000]),
        None,
    )


def model_workloads(rng: np.random.Generator) -> Iterator[Workload]:
    x = rng.lognormal(size=30)
    yield Workload(
        "Land's limit, one call of mean_ucl",
        "SciPy quad and brentq",
        lambda: uclstats.mean_ucl(x, "land"),
        lambda: peers.scipy_land(x),
        1e-7,
    )
    yield Workload(
        "Land's H, one call of land_h",
        "SciPy quad and brentq",
        lambda: uclstats.special.land_h(1.0, 30, 0.95),
        lambda: peers.scipy_land_h(1.0, 30, 0.95),
        1e-7,
    )
    batch = rng.gamma(2, size=(100_000, 30))
    yield Workload(
        "gamma MLE, 100,000 sets of 30",
        "a loop over scipy.stats.gamma.fit(floc=0)",
        lambda: uclstats.gamma.fit(batch, axis=1, workers=THREADS).shape,
        lambda: [stats.gamma.fit(row, floc=0)[0] for row in batch],
        1e-10,
    )
    text = uclstats.datasets.load("vinyl_chloride_censored")
    values, nondetect = np.char.lstrip(text, "<").astype(float), np.char.startswith(text, "<")
    pool = ThreadPoolExecutor(THREADS)
    for peer_name, tuned in (
        ("NumPy vectorised over draws", False),
        ("the same, tuned to one term for each limit", True),
    ):
        yield Workload(
            "censored fiducial, 100,000 draws, n = 34, three limits",
            peer_name,
            lambda: (
                uclstats.fiducial.fit(values, nondetect=nondetect, workers=THREADS)
                .mean_interval(alternative="less")
                .high
            ),
            functools.partial(peers.numpy_censored_fiducial, values, nondetect, 100_000, pool, tuned),
            0.01,
        )


def special_workloads(rng: np.random.Generator) -> Iterator[Workload]:
    x, p = np.exp(rng.uniform(np.log(0.01), np.log(1000), 10**6)), rng.uniform(size=10**6)
    ours, size = uclstats.special, "1e6 values, one thread"
    yield Workload(
        f"digamma, {size}", "scipy.special.digamma", lambda: ours.digamma(x), lambda: special.digamma(x), 1e-14
    )
    yield Workload(
        f"trigamma, {size}", "scipy.special.polygamma", lambda: ours.trigamma(x), lambda: special.polygamma(1, x), 1e-14
    )
    yield Workload(
        f"chi2_ppf, {size}",
        "scipy.special.gammaincinv",
        lambda: ours.chi2_ppf(p, x),
        lambda: 2 * special.gammaincinv(x / 2, p),
        1e-13,
    )


def import_workloads(_: np.random.Generator) -> Iterator[Workload]:
    def importing(module: str) -> Callable[[], Any]:
        return lambda: subprocess.run([sys.executable, "-c", f"import {module}"], check=True)

    yield Workload("import uclstats, as a process", "import numpy", importing("uclstats"), importing("numpy"), None)


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    start, calls = time.perf_counter(), 0
    while calls == 0 or time.perf_counter() - start < SHORTEST_TIMING:
        for _ in range(max(1, calls)):  # doubling, so that reading the clock does not count against a quick call
            result = work()
        calls += max(1, calls)
    return (time.perf_counter() - start) / calls, result


def duration(seconds: float) -> str:
    scale, unit = (1, "s") if seconds >= 1 else (1e3, "ms") if seconds >= 1e-3 else (1e6, "µs")
    return f"{seconds * scale:.3g} {unit}"


def measure(workload: Workload) -> str:
    our_times, peer_times = [], []
    while len(our_times) < (SLOW_PEER_ROUNDS if peer_times and peer_times[0] > 2 else ROUNDS):
        (our_time, ours), (peer_time, theirs) = timed(workload.ours), timed(workload.peer)
        our_times.append(our_time)
        peer_times.append(peer_time)
    if workload.tolerance is not None:
        difference = np.median(np.abs(np.asarray(ours) - theirs) / np.maximum(np.abs(theirs), 1e-300))
        if not difference <= workload.tolerance:
            raise SystemExit(f"{workload.name}: differs from {workload.peer_name} by {difference:.2g}")
    our_time, peer_time = statistics.median(our_times), statistics.median(peer_times)
    ratio = f"{peer_time / our_time:.3g}×" if peer_time >= our_time else f"1 / {our_time / peer_time:.3g}"
    return f"| {workload.name} | {workload.peer_name} | {duration(our_time)} | {duration(peer_time)} | {ratio} |"


def main() -> None:
    print(uclstats.build_info(), "\n\n| Workload | Peer | uclstats | Peer | Speed |\n|---|---|--:|--:|--:|")
    # The NumPy peers get their threads from a pool, so that all their work is shared out, not just BLAS's.
    with threadpool_limits(1):
        for workloads in (bootstrap_workloads, model_workloads, special_workloads, import_workloads):
            for workload in workloads(np.random.default_rng(1)):
                if not sys.argv[1:] or any(word in workload.name for word in sys.argv[1:]):
                    print(measure(workload), flush=True)


if __name__ == "__main__":
    main()
