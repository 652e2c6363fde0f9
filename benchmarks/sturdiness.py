"""Measure working memory, the wait after Ctrl-C, and the time of an audit, for docs/performance.md. For Linux."""

import functools
import multiprocessing
import os
import signal
import threading
import time
import timeit
from pathlib import Path

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

import uclstats
from uclstats._compute.engine import COLUMN

MILLION = 10**6
BYTES_IN_AN_ANALYSIS = 8 * len(COLUMN)
# Each: the input's shape, the call, and the bytes of its output.
MEMORY = {
    "bootstrap_ucls, a million sets of 30": ((30, MILLION), lambda x, flags: uclstats.bootstrap_ucls(x), 40 * MILLION),
    "the same, ten million sets": (
        (30, 10 * MILLION),
        lambda x, flags: uclstats.bootstrap_ucls(x, independent=True),
        400 * MILLION,
    ),
    'mean_ucl(x, "auto"), ten million sets of 30': (
        (30, 10 * MILLION),
        lambda x, flags: uclstats.mean_ucl(x, "auto"),
        80 * MILLION,
    ),
    "bootstrap_ucls, four million windows of 5 by 5": (
        (2004, 2004),
        lambda x, flags: uclstats.bootstrap_ucls(sliding_window_view(x, (5, 5)), axis=(-2, -1)),
        160 * MILLION,
    ),
    "analyze_many, a million sets of 30": (
        (MILLION, 30),
        lambda x, flags: uclstats.analyze_many(x),
        BYTES_IN_AN_ANALYSIS * MILLION,
    ),
    "analyze_many, 200 sets of 1,000 with nondetects": (
        (200, 1000),
        lambda x, flags: uclstats.analyze_many(x, nondetect=flags),
        BYTES_IN_AN_ANALYSIS * 200,
    ),
    "analyze, one set of a million": (MILLION, lambda x, flags: uclstats.analyze(x), 0),
    "the same, with nondetects": (MILLION, lambda x, flags: uclstats.analyze(x, nondetect=flags), 0),
    "the same, with 60,000 different limits": (MILLION, lambda x, flags: uclstats.analyze(x, nondetect=flags), 0),
}
INTERRUPTED = {
    "bootstrap_ucls, one set of 20 million": lambda x: uclstats.bootstrap_ucls(x),
    "bootstrap_ucls, 10 million resamples": lambda x: uclstats.bootstrap_ucls(
        x[:3000].reshape(30, -1), n_resamples=10**7
    ),
    "analyze, one set of 20 million": lambda x: uclstats.analyze(x),
    "analyze, one set of 2 million with nondetects": lambda x: uclstats.analyze(
        x[: 2 * MILLION], nondetect=x[: 2 * MILLION] == 0.5
    ),
    "analyze, every nondetect with a limit of its own": lambda x: uclstats.analyze(
        x[:400_000], nondetect=x[1:400_001] < 1
    ),
    "analyze_many, a million sets": lambda x: uclstats.analyze_many(x.reshape(-1, 20)),
    "fiducial.fit, 10 million draws": lambda x: uclstats.fiducial.fit(
        x[:5000], nondetect=x[:5000] == 0.5, n_draws=10**7
    ),
    "special.chi2_ppf, 20 million values": lambda x: [uclstats.special.chi2_ppf(0.3, x) for _ in range(9)],
    "coverage.simulate": lambda x: uclstats.coverage.simulate("gamma:1", 50, "calibrated", n_trials=10**8),
}


def megabytes(field: str) -> float:
    return (
        next(int(line.split()[1]) for line in Path("/proc/self/status").read_text().splitlines() if field in line)
        / 1024
    )


def working_memory(name: str) -> float:
    shape, call, output = MEMORY[name]
    x = np.random.default_rng(0).lognormal(size=shape)
    flags = x < 0.5 if "nondetects" in name else np.arange(MILLION) < 60_000 if "limits" in name else None
    if "nondetects" in name:
        np.maximum(x, 0.5, out=x)
    before = megabytes("VmRSS")
    call(x, flags)
    return megabytes("VmHWM") - before - output / 2**20


def wait_after_interrupt(call, x: np.ndarray, delay: float) -> float:
    start = time.perf_counter()
    threading.Timer(delay, os.kill, (os.getpid(), signal.SIGINT)).start()
    try:
        call(x)
    except KeyboardInterrupt:
        return time.perf_counter() - start - delay
    raise SystemExit("the call ended before it was interrupted")


def main() -> None:
    signal.signal(signal.SIGINT, signal.default_int_handler)
    print("| Call | Memory beyond input and output |\n|---|--:|")
    for name in MEMORY:
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            print(f"| {name} | {pool.apply(working_memory, (name,)):.0f} MB |", flush=True)

    print("\n| Audit of | First | Again |\n|---|--:|--:|")
    for name in ("chromium", "vinyl_chloride_censored"):
        audit = functools.partial(uclstats.coverage.audit, uclstats.datasets.load(name))
        first, again = timeit.repeat(audit, repeat=2, number=1)
        print(f"| {name} | {first:.2f} s | {again:.2f} s |", flush=True)

    print("\n| Call | Longest wait after Ctrl-C |\n|---|--:|")
    x = np.maximum(np.random.default_rng(0).lognormal(size=20 * MILLION), 0.5)
    for name, call in INTERRUPTED.items():
        print(
            f"| {name} | {max(wait_after_interrupt(call, x, delay) for delay in (0.1, 1, 2.5, 4)):.2f} s |", flush=True
        )


if __name__ == "__main__":
    main()
