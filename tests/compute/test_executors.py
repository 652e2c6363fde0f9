import multiprocessing
import os
import signal
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import dask
import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
import xarray as xr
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


@pytest.mark.parametrize("chunks", [(7, 11), (4, 30)])
def test_a_raster_on_a_cluster(client, chunks, monkeypatch):
    raster = RNG.lognormal(size=(20, 30))
    raster[:5, :5] = 2
    values, flags = np.maximum(raster, 0.4), raster < 0.4
    options = {"axis": (-2, -1), "independent": True, "keepdims": True}
    with pytest.warns(uclstats.DataWarning) as here:
        windows, marks = (np.lib.stride_tricks.sliding_window_view(each, (5, 5)) for each in (values, flags))
        expected = uclstats.mean_ucl(windows, "km_bootstrap_t", nondetect=marks, **options)
    lazy = da.lib.stride_tricks.sliding_window_view(da.from_array(values, chunks), (5, 5))
    monkeypatch.setattr(uclstats._core, "evaluate", None)  # here, but not on the cluster
    with pytest.warns(uclstats.DataWarning) as there:
        found = uclstats.mean_ucl(lazy, "km_bootstrap_t", nondetect=marks, **options)
    np.testing.assert_array_equal(found, expected)
    assert [set(str(each.message).splitlines()) for each in there] == [set(str(here[0].message).splitlines())]


@pytest.mark.filterwarnings("ignore:Running on a single-machine scheduler")  # the module's client is still open
def test_dask_arrays_with_no_cluster():
    x = RNG.lognormal(size=(30, 8, 5))
    lazy = da.from_array(x, (7, 3, 2))
    with dask.config.set(scheduler="threads"):
        assert uclstats.gamma.fit(lazy) == uclstats.gamma.fit(x)
        assert uclstats.mean_ucl(lazy[lazy > 1], "land") == uclstats.mean_ucl(x[x > 1], "land")
        assert uclstats.analyze_many(lazy[:, :, 0].T) == uclstats.analyze_many(x[:, :, 0].T)
        rolled = [
            xr.DataArray(each, dims=("t", "y", "x"))
            .rolling(t=9, center=True, min_periods=1)
            .reduce(uclstats.mean_ucl, method="clt")
            for each in (x, lazy)
        ]
        np.testing.assert_array_equal(*rolled)


def test_a_grouped_dask_frame_on_a_cluster(client):
    table = pd.DataFrame({"well": RNG.integers(0, 40, 900), "lead": RNG.lognormal(size=900)})
    lazy = dd.from_pandas(table, npartitions=4)

    def limits(part):
        return uclstats.mean_ucl(part.lead, "chebyshev", groups=part.well)

    found = lazy.shuffle("well").map_partitions(limits, meta=(None, float)).compute().sort_index()
    groups = table.groupby("well").lead
    assert found.to_dict() == pytest.approx((groups.mean() + np.sqrt(19) * groups.sem()).to_dict())
    with pytest.raises(TypeError, match="For Dask, xarray"):
        uclstats.analyze_many(lazy.groupby("well").lead)


def test_equal_calls_share_no_task_that_one_of_them_could_cancel(client):
    executor, futures = client.get_executor(), []

    class Watching:
        def submit(self, *arguments):
            futures.append(arguments[1])
            return executor.submit(*arguments)

    calls = [uclstats.analyze_many(SAMPLES[:3], executor=Watching()) for _ in range(2)]
    assert calls[0] == calls[1]
    assert len(set(futures)) == 2  # Dask joins only tasks whose arguments are equal
