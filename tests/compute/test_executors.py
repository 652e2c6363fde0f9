import multiprocessing
import os
import signal
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import dask
import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from distributed import Client, LocalCluster
from scipy import stats

import uclstats
from support import needs_linux
from uclstats._tables.cli import main

RNG = np.random.default_rng(0)
SAMPLES = [RNG.lognormal(size=n) for n in RNG.integers(0, 40, 300)] + [uclstats.datasets.load("triphenyltin")]
FRAME = pd.DataFrame(RNG.lognormal(size=(12, 3)), columns=["Lead", "Zinc", "Copper"])


@pytest.fixture(scope="module")
def client():
    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": None,
        "silence_logs": 50,
    }
    with (
        dask.config.set({"distributed.comm.timeouts.connect": "5s"}),  # how long it tries to reach the killed worker
        LocalCluster(scheduler_kwargs={"dashboard_address": "127.0.0.1:0"}, **options) as cluster,
        Client(cluster) as client,
    ):
        yield client


def everything(executor):
    return (
        list(uclstats.analyze_many(SAMPLES, executor=executor)),
        uclstats.analyze_table(FRAME, executor=executor, audit=True).to_dict(),
        uclstats.coverage.simulate(
            stats.gamma(0.5), [8, 200], ["auto", "bootstrap_t"], n_trials=1500, executor=executor
        ).to_dict(),
    )


def test_standard_executors_change_no_bit():
    with ThreadPoolExecutor(3) as threads, ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as processes:
        assert everything(threads) == everything(processes) == everything(None)


def test_a_dask_cluster_changes_no_bit(client):
    assert everything(client) == everything(None)


@pytest.mark.parametrize("arguments", [["analyze", "--example"], ["coverage", "gamma:1", "--n-trials", "200"]])
def test_the_command_on_a_cluster(client, arguments):
    local, remote = (
        CliRunner().invoke(main, [*arguments, "--format", "json", *more])
        for more in ([], ["--scheduler", client.scheduler.address])
    )
    assert (remote.exit_code, remote.stdout) == (0, local.stdout)


@needs_linux
def test_a_worker_killed_midway_changes_no_bit(client):
    before = set(client.run(os.getpid).values())

    class Killing:
        """The client, except that it kills a worker that holds results, with more tasks queued and more to come."""

        def __init__(self):
            self.futures = []

        def submit(self, *arguments):
            self.futures.append(client.submit(*arguments, pure=False))
            if len(self.futures) == 20:
                self.futures[3].result()
                os.kill(min(before), signal.SIGKILL)
            return self.futures[-1]

    assert uclstats.analyze_many(SAMPLES, executor=Killing(), n_resamples=20_000) == uclstats.analyze_many(
        SAMPLES, n_resamples=20_000
    )
    client.wait_for_workers(2)
    assert set(client.run(os.getpid).values()) != before
