"""The example site's command: the report beside the CSV file, and that beside importing pandas.

python benchmarks/command.py

Each is a new process, timed by the clock as the median of rounds in turn.
"""

import statistics
import subprocess
import sys
import tempfile
import time

import uclstats

ROUNDS = 15


def seconds(arguments: list[str], folder: str) -> float:
    start = time.perf_counter()
    subprocess.run([sys.executable, *arguments], cwd=folder, check=True, capture_output=True)
    return time.perf_counter() - start


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        table, recipe = uclstats.datasets.write_example_site(folder)
        analyze = ["-m", "uclstats", "analyze", table.name, "--recipe", recipe.name, "-o"]
        commands = [["-c", "import pandas"], *([*analyze, f"site.{suffix}"] for suffix in ("csv", "html", "xlsx"))]
        rounds = [[seconds(command, folder) for command in commands] for _ in range(ROUNDS + 1)][1:]
    pandas, csv, html, xlsx = map(statistics.median, zip(*rounds, strict=True))
    print("| Command | Time | Ratio |\n|---|--:|---|")
    print(f"| `import pandas` | {pandas:.2f} s | |")
    print(f"| `-o site.csv` | {csv:.2f} s | {csv / pandas:.1f}× importing pandas |")
    for name, own in (("html", html), ("xlsx", xlsx)):
        print(f"| `-o site.{name}` | {own:.2f} s | {own / csv:.2f}× the CSV file |")
