"""The cost of analyze_table: beside pandas.read_csv on an export, and on ten times the rows or columns. For Linux.

python benchmarks/large_table.py [EXPORT.csv.gz]

The export, by default ../shared/data/wqp_potomac.csv.gz, is timed by the clock, as the median of rounds in turn. Each
invented table has a process of its own; its time is the least CPU time of three rounds on one thread, and its
memory is the peak of that process, with the growth during the call.
"""

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

import uclstats
from uclstats._base.options import check_options
from uclstats._compute.request import Request
from uclstats._tables.reading.options import ReadOptions
from uclstats._tables.reading.read import read_samples
from uclstats._tables.reading.recipe import Recipe
from uclstats._tables.workflows.assessing import Assessor
from uclstats._tables.workflows.sources import Inputs
from uclstats._tables.workflows.weighing import Scales

EXPORT = Path(__file__).parents[2] / "shared" / "data" / "wqp_potomac.csv.gz"
ROUNDS = 3
MOST_GROWTH = 11  # ten times, and a tenth for the noise of timing
ANALYTES = ("Arsenic", "Barium", "Cadmium", "Chromium", "Copper", "Lead", "Mercury", "Nickel", "Selenium", "Zinc")


def seconds(call: Callable[[], object], clock: Callable[[], float] = time.process_time) -> float:
    start = clock()
    call()
    return clock() - start


def results(rng: np.random.Generator, count: int) -> list[str]:
    return [f"{value:.3g}" if value > 0.3 else "<0.3" for value in rng.lognormal(0, 1, count)]


def long_table(rows: int, columns: int) -> pd.DataFrame:
    """Four columns that matter; the rest hold labels, counts and measurements that the reader must look through."""
    rng, row = np.random.default_rng(0), np.arange(rows)
    table = {
        "Sample": [f"S-{number}" for number in row // len(ANALYTES)],
        "Analyte": np.take(ANALYTES, row % len(ANALYTES)),
        "Result": results(rng, rows),
        "Unit": "mg/kg",
    }
    fillers = (
        lambda: rng.choice(["North", "South", "East", "West"], rows),
        lambda: rng.integers(100, 200, rows),
        lambda: rng.normal(20, 5, rows).round(2),
    )
    return pd.DataFrame(table | {f"Extra {at}": fillers[at % 3]() for at in range(columns - len(table))})


def wide_table(rows: int, columns: int) -> pd.DataFrame:
    rng = np.random.default_rng(0)
    analytes = {f"PCB-{number} (ug/kg)": results(rng, rows) for number in range(1, columns)}
    return pd.DataFrame({"Sample": [f"S-{number}" for number in range(rows)]} | analytes)


def peak_megabytes() -> float:
    status = Path("/proc/self/status").read_text()  # getrusage would count the parent's peak too
    return int(status.partition("VmHWM:")[2].split()[0]) / 1024


def measure(path: str) -> None:
    """Print this process's time, peak memory, growth of memory and time of reading alone, for one table."""
    uclstats.analyze_table(wide_table(20, 3), workers=1)
    before = peak_megabytes()
    times = [seconds(lambda: uclstats.analyze_table(path, workers=1))]
    peak = peak_megabytes()
    times += [seconds(lambda: uclstats.analyze_table(path, workers=1)) for _ in range(ROUNDS - 1)]
    reading = min(seconds(lambda: read_samples(path)) for _ in range(ROUNDS))
    print(json.dumps([min(times), peak, peak - before, reading]))


def cost_of(table: pd.DataFrame) -> list[float]:
    with tempfile.TemporaryDirectory() as folder:
        table.to_csv(path := Path(folder, "table.csv"), index=False)
        return json.loads(subprocess.check_output([sys.executable, __file__, "--measure", path]))


def growth() -> bool:
    print("| Table | Reading | Whole | Peak memory | Its growth | Against the first of its layout |")
    print("|---|--:|--:|--:|--:|--:|")
    holds = True
    for layout, make, rows, columns in (("long", long_table, 10_000, 12), ("wide", wide_table, 400, 20)):
        first = None
        for shape in ((rows, columns), (10 * rows, columns), (rows, 10 * columns)):
            cost = cost_of(make(*shape))
            first = first or cost
            whole, memory, reading = (cost[i] / first[i] for i in (0, 1, 3))
            holds &= max(whole, memory, reading) <= MOST_GROWTH
            ratios = "" if cost is first else f"reading {reading:.1f}×, whole {whole:.1f}×, memory {memory:.1f}×"
            name = f"{layout}, {shape[0]:,} rows by {shape[1]} columns"
            print(f"| {name} | {cost[3]:.2f} s | {cost[0]:.2f} s | {cost[1]:.0f} MB | {cost[2]:.0f} MB | {ratios} |")
    return holds


def read_and_weigh(path: Path) -> None:
    """What analyze_table does before it works out every limit of every group."""
    inputs, options = Inputs(path, None, Recipe()), ReadOptions()
    request = Request("auto", check_options(0.95, 2000, 0, None), "omit", None)
    Scales(inputs.read(options), options, inputs.read, Assessor(request, "ucl").figures, "EPC").weigh()


def beside_pandas(export: Path) -> None:
    if not export.is_file():
        print(f"Skipped the comparison with pandas: there is no {export}.\n")
        return
    calls = {
        "pandas.read_csv": lambda: pd.read_csv(export, low_memory=False),
        "reading alone": lambda: read_samples(export),
        "reading, and weighing its doubts": lambda: read_and_weigh(export),
        "analyze_table": lambda: uclstats.analyze_table(export),
        "analyze_table, one thread": lambda: uclstats.analyze_table(export, workers=1),
    }
    rounds = [[seconds(call, time.perf_counter) for call in calls.values()] for _ in range(3 * ROUNDS)]
    times = np.median(rounds, axis=0)
    print(f"| {export.name} | Time | Against pandas |\n|---|--:|--:|")
    for name, own in zip(calls, times, strict=True):
        print(f"| {name} | {own:.3f} s | {own / times[0]:.1f}× |")
    print()


if __name__ == "__main__":
    if sys.argv[1:2] == ["--measure"]:
        measure(sys.argv[2])
    else:
        beside_pandas(Path(sys.argv[1]) if sys.argv[1:] else EXPORT)
        sys.exit(0 if growth() else f"Ten times the table cost over {MOST_GROWTH} times the time or memory.")
