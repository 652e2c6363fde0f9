"""Measure the rule sets on textbook distributions, check `calibrated` against its targets, and draw the figure.

It prints tables for docs/coverage.md and writes docs/img/coverage-textbook.png. The seeds were not used in tuning.
About 80 s of one core.
"""

import itertools
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from scipy import stats

from uclstats import coverage

IMAGES = Path(__file__).parents[1] / "docs" / "img"
COLOURS = {"proucl-3.0": "#0072b2", "proucl-5.2": "#e69f00", "calibrated": "#009e73"}
SEEDS = itertools.count(20261220)
SIZES = [10, 20, 50, 200]
FAMILIES = {
    "gamma": (stats.gamma, "shape", (0.2, 0.35, 0.7, 1.5, 4, 10)),
    "lognormal": (stats.lognorm, "sd of logs", (0.25, 0.4, 0.8, 1.25, 1.75, 2)),
    "weibull": (stats.weibull_min, "shape", (0.7, 1.3, 2, 3)),
}
TABLED = ("lognormal:0.25", "gamma:4", "lognormal:0.8", "gamma:0.2", "lognormal:2")
CENSORED = (("gamma", 0.2), ("gamma", 10), ("lognormal", 1.25), ("lognormal", 2), ("weibull", 0.7))
BEYOND = ("lognormal:2.5", "lognormal:3", "gamma:0.05", "hot-spots")


def run(population, sizes, rules, n_trials, **options) -> pd.DataFrame:
    return coverage.simulate(population, sizes, rules, n_trials=n_trials, rng=next(SEEDS), **options)


def cells(table: pd.DataFrame) -> list[str]:
    return [
        f"{row.coverage:.3f} ({row.median_ratio:.2f}){'*' * (row.n_no_limit > 0.05 * row.n_trials)}"
        for row in table.itertuples()
    ]


def show(*row) -> None:
    print("| " + " | ".join(map(str, row)) + " |", flush=True)


def heading(*names) -> None:
    print()
    show(*names)
    print("|---" + "|--:" * (len(names) - 1) + "|")


def show_by_rules(population: str, table: pd.DataFrame) -> None:
    for index, (rules, rows) in enumerate(table.groupby("method", sort=False)):
        show("" if index else population, rules, *cells(rows))


def draw(full: pd.DataFrame) -> None:
    figure = Figure(figsize=(10, 7), layout="constrained")
    for row, (family, (_, parameter, shapes)) in zip(figure.subplots(3, 4, sharey=True), FAMILIES.items(), strict=True):
        for ax, n in zip(row, SIZES, strict=True):
            for rules, colour in COLOURS.items():
                rows = full[(full.family == family) & (full.n == n) & (full.method == rules)]
                ax.plot(range(len(shapes)), rows.coverage, "o-", color=colour, label=rules, markersize=3)
            ax.axhline(0.95, color="black", linewidth=0.7, linestyle="--")
            ax.set(title=f"{family}, n = {n}", xlabel=parameter)
            ax.set_xticks(range(len(shapes)), map(str, shapes), fontsize=9)
        row[0].set_ylabel("Coverage")
    figure.axes[0].legend(loc="lower right", frameon=False)
    figure.savefig(IMAGES / "coverage-textbook.png", dpi=100)


def full_data() -> None:
    tables = {}
    for family, (_, _, shapes) in FAMILIES.items():
        for name in (f"{family}:{shape}" for shape in shapes):
            both = [run(name, SIZES, ["proucl-3.0", "proucl-5.2"], 2500), run(name, SIZES, "calibrated", 15_000)]
            tables[name] = pd.concat(both).assign(family=family, population=name)
    heading("Population", "Rules", *(f"n = {n}" for n in SIZES))
    for name in TABLED:
        show_by_rules(name, tables[name])
    full = pd.concat(tables.values(), ignore_index=True)
    draw(full)
    ours = full[full.method == "calibrated"]
    print("\nThe lowest coverage of calibrated; its targets are 0.92 at n = 10 and 0.94 above:")
    print(ours.loc[ours.groupby("n").coverage.idxmin(), ["n", "population", "coverage"]].to_string(index=False))


def with_nondetects() -> None:
    shares, sizes, lowest = (0.3, 0.5), [20, 50, 200], 1.0
    heading("Population", "Rules", *(f"{share:.0%}, n = {n}" for share in shares for n in sizes))
    for family, shape in CENSORED:
        population = FAMILIES[family][0](shape)
        table = pd.concat(
            run(population, sizes, ["proucl-5.2", "calibrated"], 2000, detection_limits=limit)
            for limit in population.ppf(shares)
        )
        show_by_rules(f"{family}:{shape}", table)
        lowest = min(lowest, table[table.method == "calibrated"].coverage.min())
    print(f"\nThe lowest coverage of calibrated is {lowest:.3f}; its target is 0.92")


def beyond_the_models() -> None:
    heading("Population", *(f"n = {n}" for n in SIZES))
    for population in BEYOND:
        show(population, *cells(run(population, SIZES, "calibrated", 10_000)))
    lognormal = stats.lognorm(1.5).ppf((np.arange(10_000) + 0.5) / 10_000)
    for share in (0.5, 0.8):
        survey = np.append(lognormal, np.zeros(round(len(lognormal) * share / (1 - share))))
        show(f"lognormal:1.5, {share:.0%} zeros", *cells(run(survey, SIZES, "calibrated", 10_000)))
    show("lognormal:3, by model_average", *cells(run("lognormal:3", SIZES, "model_average", 5000)))


if __name__ == "__main__":
    full_data()
    with_nondetects()
    beyond_the_models()
