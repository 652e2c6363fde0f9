"""Interrupts, forks, threads and memory. benchmarks/sturdiness.py measures how quick and how small."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import uclstats
from support import needs_linux, run_python


# Left alone, each of these would run for far longer than the child's time limit.
@needs_linux
@pytest.mark.parametrize(
    "call",
    [
        "uclstats.bootstrap_ucls(x, n_resamples=10**7)",
        "uclstats.analyze_many(x.reshape(-1, 20), n_resamples=10**7, workers=3)",
        "uclstats.mean_ucl(x, 'km_bootstrap_t', nondetect=x < 1, n_resamples=10**7, workers=1)",
        "uclstats.fiducial.fit(x, nondetect=x == x.min(), n_draws=10**7)",
        "uclstats.coverage.simulate('gamma:1', 50, 'calibrated', n_trials=10**8)",
    ],
)
def test_ctrl_c_stops_a_long_call_and_leaves_the_library_usable(call):
    code = f"""
        import os, signal, threading
        signal.signal(signal.SIGINT, signal.default_int_handler)
        x = np.random.default_rng(0).lognormal(size=400_000)
        uclstats.coverage.simulate("gamma:1", 5, "land", n_trials=1)  # so that the signal finds no import under way
        threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT)).start()
        try:
            {call}
        except KeyboardInterrupt:
            print(round(uclstats.mean_ucl([2, 3, 5, 8, 13], "student_t"), 4))
    """
    assert run_python(code) == "10.4316"


@needs_linux
def test_it_works_after_a_fork():
    code = """
        import multiprocessing
        x = np.random.default_rng(0).lognormal(size=(500, 30))
        def limits(_):
            return uclstats.mean_ucl(x, "bootstrap_t", axis=1, workers=2).tolist()
        before = limits(0)
        with multiprocessing.get_context("fork").Pool(2) as pool:
            print(pool.map(limits, range(2)) == [before] * 2)
    """
    assert run_python(code) == "True"


def test_several_python_threads_at_once():
    batches = [np.random.default_rng(seed).lognormal(size=(40, 10 + seed)) for seed in range(8)]
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(uclstats.analyze_many, batches)) == list(map(uclstats.analyze_many, batches))


@needs_linux
def test_it_starts_no_more_threads_than_its_cpu_affinity_allows():
    code = """
        import os, threading
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
        x = np.random.default_rng(0).lognormal(size=(20_000, 30))
        before, most = len(os.listdir("/proc/self/task")), 0
        caller = threading.Thread(target=uclstats.bootstrap_ucls, args=(x.T,))
        caller.start()
        while caller.is_alive():
            most = max(most, len(os.listdir("/proc/self/task")))
        print(uclstats.build_info()["threads"], most - before)
    """
    assert run_python(code) == "1 1"


@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize("n_resamples", [100, 10**7])
def test_other_threads_run_during_a_call_and_python_can_exit_under_it(workers, n_resamples):
    """Were the GIL held, the long call would keep the main thread from ever reaching its end."""
    code = f"""
        import threading, time
        x = np.random.default_rng(0).lognormal(size=(30, 20_000))
        def work():
            while True:
                uclstats.mean_ucl(x, "bootstrap_t", n_resamples={n_resamples}, workers={workers})
        threading.Thread(target=work, daemon=True).start()
        time.sleep(0.3)
        print("done")
    """
    assert run_python(code) == "done"


def test_an_error_in_a_worker_thread_reaches_the_caller():
    x = np.random.default_rng(0).lognormal(size=(30, 5000))
    x[3, 4321] = np.inf
    with pytest.raises(ValueError, match="infinite"):
        uclstats.bootstrap_ucls(x, workers=4)


@needs_linux
def test_under_a_memory_cap():
    code = """
        import resource
        x = np.random.default_rng(0).lognormal(size=200_000)
        in_use = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (in_use + 200 * 2**20,) * 2)
        print(1.6 < uclstats.mean_ucl(x, "bootstrap_bca", n_resamples=10_000, workers=2) < 1.7)
        for n_resamples in (10**12, 10**7):
            try:
                uclstats.bootstrap_ucls(x[:30], n_resamples=n_resamples)
            except (ValueError, MemoryError) as error:
                print(type(error).__name__)
    """
    assert run_python(code).split() == ["True", "ValueError", "MemoryError"]


@pytest.mark.parametrize(("setting", "most"), [("1", 1), ("1,4", 1), ("", None), ("many", None), ("9999", None)])
def test_omp_num_threads_bounds_the_default(setting, most):
    free = int(run_python("import os; os.environ.pop('OMP_NUM_THREADS', 0); print(uclstats.build_info()['threads'])"))
    assert int(run_python("print(uclstats.build_info()['threads'])", OMP_NUM_THREADS=setting)) == (most or free)


def test_a_result_does_not_depend_on_what_was_called_before():
    """What the core keeps between calls is of some size, seed, level and number of resamples."""
    code = """
        import itertools, random
        x = np.random.default_rng(0).lognormal(size=300)
        cases = list(itertools.product((8, 30, 31, 90, 300), (0, 1), (0.9, 0.95), (600, 2000), (0, 0.6), (False, True)))
        order = random.Random({}).sample(cases, len(cases))
        def limits(n, seed, level, n_resamples, limit, independent):
            options = dict(rng=seed, confidence_level=level, n_resamples=n_resamples, independent=independent)
            return uclstats.analyze_many([np.maximum(x[:n], limit)], nondetect=[x[:n] < limit], **options)[0].ucls
        print(sorted((case, [limits(*case) for _ in range({})][-1]) for case in order))
    """
    assert run_python(code.format(0, 1)) == run_python(code.format(1, 4))
