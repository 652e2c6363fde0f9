"""Time `uclstats analyze` on a large export, beside pandas.read_csv, and again on ten times its rows. For Linux.

python benchmarks/large_table.py EXPORT.csv.gz
"""

import gzip
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROUNDS = 5


def as_process(*arguments: str) -> tuple[float, float]:
    """Seconds, and peak memory in MB."""
    start = time.perf_counter()
    process = subprocess.Popen([sys.executable, *arguments], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"failed: {arguments}")
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def main(export: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        header, _, rows = gzip.decompress(Path(export).read_bytes()).partition(b"\n")
        tenfold = Path(folder, "tenfold.csv.gz")
        with gzip.open(tenfold, "wb", compresslevel=1) as file:
            file.writelines([header + b"\n", *[rows] * 10])
        commands = {
            "pandas.read_csv": ("-c", "import sys, pandas; pandas.read_csv(sys.argv[1])", export),
            "uclstats analyze": ("-m", "uclstats", "analyze", export),
            "uclstats analyze, ten times the rows": ("-m", "uclstats", "analyze", str(tenfold)),
        }
        rounds = [[as_process(*command) for command in commands.values()] for _ in range(ROUNDS)]
    print("| Process | Time | Peak memory | Against the row above |\n|---|--:|--:|--:|")
    above = None
    for name, runs in zip(commands, zip(*rounds, strict=True), strict=True):
        seconds, memory = map(statistics.median, zip(*runs, strict=True))
        ratios = f"{seconds / above[0]:.1f}× time, {memory / above[1]:.1f}× memory" if above else ""
        print(f"| {name} | {seconds:.2f} s | {memory:.0f} MB | {ratios} |")
        above = seconds, memory


if __name__ == "__main__":
    main(sys.argv[1])
