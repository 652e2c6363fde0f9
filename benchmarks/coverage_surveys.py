"""Print the coverage and width of limits on real surveys, and draw docs/img/coverage-surveys.png.

It reads the surveys from ../shared. The seeds were not used in tuning. About 100 s of one core.
"""

import itertools
import sys
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from coverage_rules import COLOURS, IMAGES, heading, show
from uclstats import coverage

SURVEYS = Path(__file__).parents[2] / "shared" / "data" / "real_populations.csv.gz"
UNSEEN = SURVEYS.with_name("soil_populations.csv.gz")  # never used in tuning
SEEDS = itertools.count(20270101)
SIZES = [10, 20, 50, 100]
OTHERS = ["proucl-3.0", "proucl-5.2", "chebyshev", "model_average"]
MILD_CV = 0.6


def run(surveys: dict, names: list[str], n_trials: int, sizes=SIZES, nondetects=0.0, **options) -> pd.DataFrame:
    """A row for each survey, name and size."""
    tables = []
    for (source, _), values in surveys.items():
        limit = np.quantile(values, nondetects) if nondetects else None
        table = coverage.simulate(
            values, sizes, names, n_trials=n_trials, detection_limits=limit, rng=next(SEEDS), **options
        )
        tables.append(table.assign(source=source, cv=values.std() / values.mean()))
    return pd.concat(tables)


def cell(rows: pd.DataFrame) -> str:
    width = np.exp(np.log(rows.median_ratio).mean())
    return f"{rows.coverage.mean():.3f} ({width:.2f}) {(rows.coverage >= 0.92).mean():.0%}"


def summarize(title: str, table: pd.DataFrame, by: str = "method") -> None:
    heading(title, *(f"n = {n}" for n in table.n.unique()))
    for name, rows in table.groupby(by, sort=False):
        show(name, *(cell(at_size) for _, at_size in rows.groupby("n")))


def draw(table: pd.DataFrame) -> None:
    figure = Figure(figsize=(10, 3.4), layout="constrained")
    axes = figure.subplots(1, len(SIZES), sharex=True, sharey=True)
    for ax, n in zip(axes, SIZES, strict=True):
        for name, colour in COLOURS.items():
            rows = table[(table.method == name) & (table.n == n)]
            ax.scatter(rows.cv, rows.coverage, s=9, color=colour, label=name, linewidths=0)
        ax.axhline(0.95, color="black", linewidth=0.7, linestyle="--")
        ax.set(title=f"n = {n}", xscale="log", xlabel="The survey's sd / mean", ylim=(0, 1.02))
        ax.set_xticks([0.3, 1, 3, 10], ["0.3", "1", "3", "10"])
    axes[0].set_ylabel("Coverage")
    axes[0].legend(loc="lower left", markerscale=2, handletextpad=0)
    figure.savefig(IMAGES / "coverage-surveys.png", dpi=110)


def read(path: Path) -> dict:
    return {key: values.to_numpy() for key, values in pd.read_csv(path).groupby(["source", "population"]).value}


def main() -> None:
    if not SURVEYS.exists():
        sys.exit("Skipped: the surveys in ../shared are absent.")
    surveys = read(SURVEYS)
    print("Each cell: mean coverage (geometric mean of the median limit / mean), share of surveys that reach 0.92")
    ours = run(surveys, ["calibrated"], 2000)
    full = pd.concat([run(surveys, OTHERS, 300), ours])
    summarize("Full data", full)
    summarize(f"{sum(ours.cv < MILD_CV) // len(SIZES)} mild surveys", full[full.cv < MILD_CV])
    summarize("calibrated, by source", ours, by="source")
    draw(full)
    censored = run(surveys, ["proucl-5.2", "calibrated"], 150, nondetects=0.4)
    summarize("40% nondetects", censored)
    missing = (censored.n_no_limit / censored.n_trials).groupby([censored.method, censored.n]).mean()
    print("\nShare of those trials with no limit:", missing[missing > 0].round(3).to_dict())
    levels = [
        run(surveys, ["calibrated"], 100, confidence_level=level).assign(level=level) for level in (0.8, 0.9, 0.99)
    ]
    summarize("calibrated, by level", pd.concat(levels), by="level")
    summarize("Other sizes", run(surveys, ["calibrated"], 200, sizes=[3, 5, 300, 1000]))
    summarize("Unseen soil surveys", run(read(UNSEEN), ["proucl-3.0", "proucl-5.2", "calibrated"], 2000))


if __name__ == "__main__":
    main()
