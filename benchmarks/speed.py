"""Time each workload beside its peer, for the tables and the chart of docs/performance.md. Needs threadpoolctl.

The two sides run in turn, and each figure is a median over the rounds. Both may use two threads, except where a row
says one; SciPy has no use for the second. A row counts only if the two sides' results agree.
"""

import argparse
import dataclasses
import functools
import itertools
import multiprocessing
import operator
import os
import statistics
import subprocess
import sys
import time
import timeit
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple
from unittest import mock

import numpy as np
import pandas as pd
import polars as pl
from matplotlib.figure import Figure
from scipy import special, stats
from threadpoolctl import threadpool_limits

import peers
import uclstats

FEWEST_ROUNDS, MOST_ROUNDS = 3, 15
SECONDS_FOR_A_ROW = 5
SHORTEST_TIMING = 0.1
NONDETECT_LIMIT = 0.6  # 30% of a standard lognormal lies below it

CHART = Path(__file__).parents[1] / "docs" / "img" / "speed.png"
# The rows of the chart, by the starts of their workload and peer.
CHARTED = {
    ("five bootstrap limits, 10,000", "scipy"): "Five bootstrap limits, 10,000 sets of 30 | SciPy's BCa alone",
    ("five bootstrap limits, 10,000", "NumPy"): "The same | NumPy, tuned, through BLAS",
    ("five bootstrap limits, 2,000", "a loop"): "The same, 2,000 ragged sets | a loop over SciPy's BCa",
    ("five bootstrap limits, one set of 30", "scipy"): "The same, one set of 30 | SciPy's BCa alone",
    ("five bootstrap limits, one set of 100", "scipy"): "The same, one set of 100,000 | SciPy's percentile alone",
    ("analyze, one", "scipy"): "Every method, one set of 30 | SciPy's BCa alone",
    ("Land's limit", "SciPy"): "Land's limit | SciPy's quad and brentq",
    ("gamma MLE", "a loop"): "Gamma fits, 20,000 sets | a loop over SciPy's",
    ("censored fiducial", "the same"): "Fiducial limit with nondetects | NumPy, tuned",
    ("chi2_ppf", "scipy"): "Chi-square quantiles | SciPy's",
    ("digamma", "scipy"): "Digamma | SciPy's",
}

Clock = Callable[[], float]


class Workload(NamedTuple):
    name: str
    peer_name: str
    ours: Callable[[], Any]
    peer: Callable[[], Any]
    tolerance: float | None  # on the median relative difference; wide where the sides draw different random numbers


class OnInstructionSet(NamedTuple):
    """Work for a process of its own, since the kernels are chosen at import."""

    name: str
    work: Callable[[], Any]


def five_limits(x: np.ndarray, workers: int, independent: bool = False) -> np.ndarray:
    """The standard, percentile, BCa, t and Hall's limits of each row."""
    return np.stack([*uclstats.bootstrap_ucls(x, axis=1, workers=workers, independent=independent).values()], axis=1)


def bootstrap_workloads(rng: np.random.Generator, threads: int) -> Iterator[Workload]:
    batch, pool = rng.lognormal(size=(10_000, 30)), ThreadPoolExecutor(threads)
    name = "five bootstrap limits, 10,000 sets of 30"
    five, five_alone = (functools.partial(five_limits, batch, workers) for workers in (threads, 1))
    blas = min(
        (peers.blas_power_sums(batch, block) for block in (4, 8, 16, 40)),
        key=lambda work: min(timeit.repeat(work, timer=time.process_time, repeat=2, number=1)),
    )
    yield Workload(f"{name}, one thread", "float64 BLAS, the three power sums alone", five_alone, blas, None)
    apart = functools.partial(five_limits, batch, 1, True)
    yield Workload(f"{name}, one thread, independent=True", "the default", apart, five_alone, 0.02)
    bca = functools.partial(peers.scipy_batched_bca, batch, 50)
    yield Workload(name, "scipy.stats.bootstrap, batched BCa", lambda: five()[:, 2], bca, 0.03)
    yield Workload(name, "NumPy, count matrix through BLAS", five, lambda: peers.numpy_bootstrap(batch, pool, 32), 0.03)
    if threads > 1:
        yield Workload(name, "uclstats on one thread", five, five_alone, 0)
    sets = uclstats.build_info()["supported_simd"]
    labels = {"baseline": "128-bit kernels", "avx2": "AVX2", "avx512": "AVX-512"}
    for narrow, wide in itertools.pairwise(sets):
        sides = (OnInstructionSet(each, five_alone) for each in (narrow, wide))
        yield Workload(f"{name}, one thread, {labels[narrow]}", f"uclstats with {labels[wide]}", *sides, 1e-12)

    ragged = [rng.lognormal(size=n) for n in rng.integers(8, 101, 2000)]
    padded = np.array([np.pad(x, (0, 100 - len(x)), constant_values=np.nan) for x in ragged])
    yield Workload(
        "five bootstrap limits, 2,000 ragged sets of 8 to 100",
        "a loop over scipy.stats.bootstrap",
        lambda: five_limits(padded, threads)[:, 2],
        lambda: [peers.scipy_bootstrap(x) for x in ragged],
        0.03,
    )
    for n, method, key in ((30, "BCa", "bootstrap_bca"), (100_000, "percentile", "bootstrap_percentile")):
        x = rng.lognormal(size=n)
        yield Workload(
            f"five bootstrap limits, one set of {n:,}",
            f"scipy.stats.bootstrap, {method}",
            lambda x=x, key=key: uclstats.bootstrap_ucls(x, workers=threads)[key],
            functools.partial(peers.scipy_bootstrap, x, method, 10 if n > 30 else None),
            0.3 / n**0.5,
        )


def analysis_workloads(rng: np.random.Generator, threads: int) -> Iterator[Workload]:
    batch = rng.lognormal(size=(10_000, 30))
    analyze_all = functools.partial(uclstats.analyze_many, list(batch), workers=threads)
    read_every_field = operator.attrgetter(*(field.name for field in dataclasses.fields(uclstats.Analysis)))
    for name, results in (
        ("analyze_many, every method, 10,000 sets of 30", lambda: analyze_all()[-1:]),
        ("the same, and every Analysis built", analyze_all),
        ("the same, and every field of each read", lambda: filter(read_every_field, analyze_all())),
    ):
        yield Workload(
            name,
            "bootstrap_ucls on the same batch",
            lambda results=results: [result.ucls["bootstrap_t"] for result in results()][-1],
            lambda: five_limits(batch, threads)[-1, 3],
            0,
        )

    full = batch[:1000]
    three_limits = rng.choice([NONDETECT_LIMIT / 2, NONDETECT_LIMIT, 1.5 * NONDETECT_LIMIT], full.shape)
    for name, limits, methods in (
        ("analyze_many, every method, 1,000 sets of 30 with 30% nondetects", NONDETECT_LIMIT, None),
        ("the same, only the recommended limit", NONDETECT_LIMIT, "recommended"),
        ("every method, with nondetects at three limits", three_limits, None),
    ):
        options = {"nondetect": full < limits, "methods": methods, "workers": threads}
        yield Workload(
            name,
            "bootstrap_ucls on the uncensored batch",
            functools.partial(uclstats.analyze_many, list(np.maximum(full, limits)), **options),
            lambda: five_limits(full, threads),
            None,
        )
    yield Workload(
        "analyze, one set of 30",
        "scipy.stats.bootstrap, BCa alone",
        lambda: uclstats.analyze(batch[0], workers=threads).ucls["bootstrap_bca"],
        lambda: peers.scipy_bootstrap(batch[0]),
        0.05,
    )
    yield Workload(
        'mean_ucl(x, "auto"), one set of 30',
        "scipy.stats.bootstrap, BCa alone",
        lambda: uclstats.mean_ucl(batch[0], "auto", workers=threads),
        lambda: peers.scipy_bootstrap(batch[0]),
        None,
    )


def group_workloads(rng: np.random.Generator, threads: int) -> Iterator[Workload]:
    """The rows are in no order."""
    wells = np.array([f"W-{number:05}" for number in range(20_000)], object)
    table = pd.DataFrame({"well": rng.permutation(np.repeat(wells, 30)), "lead": rng.lognormal(size=30 * len(wells))})
    as_list = [part.to_numpy() for _, part in table.groupby("well").lead]
    polars_table = pl.DataFrame(table.sort_values("well").to_dict("list"))
    for name, samples, groups in (
        ("a pandas groupby", lambda: table.groupby("well").lead, None),
        ("a polars groupby", lambda: polars_table.group_by("well", maintain_order=True), None),
        ("groups=", lambda: table.lead, table.well),
    ):
        yield Workload(
            f"analyze_many, 20,000 groups of 30 as {name}",
            "the same as a list of arrays",
            lambda samples=samples, groups=groups: (
                uclstats.analyze_many(samples(), groups=groups, workers=threads)[-1].mean
            ),
            lambda: uclstats.analyze_many(as_list, workers=threads)[-1].mean,
            0,
        )


def model_workloads(rng: np.random.Generator, threads: int) -> Iterator[Workload]:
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
    batch = rng.gamma(2, size=(20_000, 30))
    yield Workload(
        "gamma MLE, 20,000 sets of 30",
        "a loop over scipy.stats.gamma.fit(floc=0)",
        lambda: uclstats.gamma.fit(batch, axis=1, workers=threads).shape,
        lambda: [stats.gamma.fit(row, floc=0)[0] for row in batch],
        1e-10,
    )
    text = uclstats.datasets.load("vinyl_chloride_censored")
    values, nondetect = np.char.lstrip(text, "<").astype(float), np.char.startswith(text, "<")
    pool = ThreadPoolExecutor(threads)
    for peer_name, tuned in (
        ("NumPy vectorised over draws", False),
        ("the same, tuned to one term for each limit", True),
    ):
        yield Workload(
            "censored fiducial, 100,000 draws, n = 34, three limits",
            peer_name,
            lambda: (
                uclstats.fiducial.fit(values, nondetect=nondetect, workers=threads)
                .mean_interval(alternative="less")
                .high
            ),
            functools.partial(peers.numpy_censored_fiducial, values, nondetect, 100_000, pool, tuned),
            0.01,
        )


def special_workloads(rng: np.random.Generator, _: int) -> Iterator[Workload]:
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


def import_workloads(*_: Any) -> Iterator[Workload]:
    def importing(module: str) -> Callable[[], Any]:
        return lambda: subprocess.run([sys.executable, "-c", f"import {module}"], check=True)

    yield Workload("import uclstats, as a process", "import numpy", importing("uclstats"), importing("numpy"), None)


@functools.cache
def process_with(instruction_set: str) -> Any:
    with mock.patch.dict(os.environ, UCLSTATS_SIMD=instruction_set):
        return multiprocessing.get_context("spawn").Pool(1)


def cpu_time() -> float:
    times = os.times()
    return time.process_time() + times.children_user + times.children_system


def timed(work: Callable[[], Any] | OnInstructionSet, clock: Clock) -> tuple[float, Any]:
    if isinstance(work, OnInstructionSet):
        return process_with(work.name).apply(timed, (work.work, clock))
    start, calls = clock(), 0
    while calls == 0 or clock() - start < SHORTEST_TIMING:
        for _ in range(max(1, calls)):  # doubling, so that reading the clock does not count against a quick call
            result = work()
        calls += max(1, calls)
    return (clock() - start) / calls, result


def duration(seconds: float) -> str:
    scale, unit = (1, "s") if seconds >= 1 else (1e3, "ms") if seconds >= 1e-3 else (1e6, "µs")
    return f"{seconds * scale:.3g} {unit}"


def measure(workload: Workload, clock: Clock) -> tuple[str, float]:
    """The row of the table, and how many times as fast we are."""
    our_times, peer_times, deadline = [], [], time.perf_counter() + SECONDS_FOR_A_ROW
    while len(our_times) < (MOST_ROUNDS if time.perf_counter() < deadline else FEWEST_ROUNDS):
        (our_time, ours), (peer_time, theirs) = timed(workload.ours, clock), timed(workload.peer, clock)
        our_times.append(our_time)
        peer_times.append(peer_time)
    if workload.tolerance is not None:
        difference = np.median(np.abs(np.asarray(ours) - theirs) / np.maximum(np.abs(theirs), 1e-300))
        if not difference <= workload.tolerance:
            raise SystemExit(f"{workload.name}: differs from {workload.peer_name} by {difference:.2g}")
    our_time, peer_time = statistics.median(our_times), statistics.median(peer_times)
    ratio = f"{peer_time / our_time:.3g}× as fast" if peer_time >= our_time else f"{our_time / peer_time:.3g}× as long"
    row = f"| {workload.name} | {workload.peer_name} | {duration(our_time)} | {duration(peer_time)} | {ratio} |"
    return row, peer_time / our_time


def draw(ratios: dict[tuple[str, str], float]) -> None:
    found = [
        next(ratio for key, ratio in ratios.items() if all(map(str.startswith, key, starts))) for starts in CHARTED
    ]
    figure = Figure(figsize=(8, 5.2), layout="constrained")
    ax = figure.subplots()
    bars = ax.barh([label.replace(" | ", "\nagainst ") for label in CHARTED.values()], np.array(found) - 1, 0.6, 1)
    ax.bar_label(bars, [f"{ratio:.{int(ratio < 10)}f}×" for ratio in found], padding=3)
    ax.set(xscale="log", xlim=(1, 2 * max(found)), xlabel="How many times as fast uclstats is (log scale)")
    ax.xaxis.set_major_formatter("{x:g}×")
    ax.tick_params(axis="y", labelsize=8.5, length=0)
    ax.invert_yaxis()
    ax.spines[["top", "right"]].set_visible(False)
    figure.savefig(CHART, dpi=110)


TABLES = {
    "Bootstrap limits": [bootstrap_workloads],
    "Whole analyses": [analysis_workloads, group_workloads],
    "Single methods": [model_workloads, special_workloads, import_workloads],
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*", help="only the rows whose table, workload or peer holds one of these")
    parser.add_argument("--cpu", action="store_true", help="CPU time on one thread, for a machine that is busy")
    arguments = parser.parse_args()
    threads, clock = (1, cpu_time) if arguments.cpu else (2, time.perf_counter)
    print(uclstats.build_info())
    ratios = {}
    # The NumPy peers get their threads from a pool, so that all their work is shared out, not just BLAS's.
    with threadpool_limits(1):
        for title, makers in TABLES.items():
            heading = f"\n### {title}\n\n| Workload | Peer | uclstats | Peer | Ratio |\n|---|---|--:|--:|--:|\n"
            for workload in (each for make in makers for each in make(np.random.default_rng(1), threads)):
                if any(word in f"{title} {workload.name} {workload.peer_name}" for word in arguments.words or [""]):
                    row, ratios[workload.name, workload.peer_name] = measure(workload, clock)
                    print(heading + row, flush=True)
                    heading = ""
    if not (arguments.words or arguments.cpu):
        draw(ratios)


if __name__ == "__main__":
    main()
