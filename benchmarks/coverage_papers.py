"""Repeat the papers' simulation studies for docs/studies.md: print their tables and draw its figures.

python benchmarks/coverage_papers.py 2002 | guide | 2016
"""

import sys
import time
import warnings

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from scipy import stats

import uclstats
from uclstats import coverage, fiducial, plot

SIZES = [5, 10, 15, 20, 30, 50, 70, 100]
IN_BOTH = ["student_t", "modified_t", "adjusted_clt", "chebyshev", "land", "gamma_approximate", "gamma_adjusted"]
METHODS_2002 = [*IN_BOTH, "bootstrap_standard", "bootstrap_t", "bootstrap_hall", "maximum"]
METHODS_GUIDE = [*IN_BOTH[:4], "chebyshev_mvue", *IN_BOTH[4:], "bootstrap_bca", "bootstrap_t", "bootstrap_hall"]

# Printed in Krishnamoorthy and Wang (2016), in thousandths. Each row is a shape; its columns are named beside it.
SIZES_1 = [5, 10, 15, 20, 25]
TABLE_1 = {  # mean, shape, scale
    0.5: "926 930 929 930 943  964 965 966 966 964  954 950 956 943 946",
    1: "952 944 946 947 951  960 961 965 964 962  953 954 958 960 954",
    1.5: "956 946 948 951 954  954 960 953 955 962  952 955 951 958 950",
    2: "951 955 953 951 952  953 964 960 955 952  952 954 949 953 952",
    3: "954 956 956 950 947  954 950 960 951 949  950 954 957 960 950",
    4: "950 953 953 962 948  956 956 951 955 950  951 948 952 954 956",
    5: "951 951 946 948 953  949 957 950 945 952  948 954 950 948 953",
}
SIZES_2 = [10, 15, 20, 30, 35, 40]
TABLE_2 = {  # (tested mean, true mean): the power of r*, then of the fiducial test
    (3, 3): "050 051 051 050 050 049  049 048 049 048 050 049",
    (3, 2.7): "119 147 174 224 246 272  120 140 168 218 245 277",
    (3, 2.4): "236 325 408 560 623 675  232 322 399 555 607 672",
    (3, 2.1): "402 565 696 858 907 939  401 560 676 860 899 936",
    (3, 1.8): "585 784 894 978 991 996  580 787 898 981 989 996",
    (3, 1.6): "702 882 959 997 999 1000  702 889 954 995 999 1000",
    (5, 5): "050 050 050 049 050 050  049 053 047 054 051 052",
    (5, 4.7): "101 120 139 171 188 202  093 118 130 173 183 206",
    (5, 4.4): "182 242 297 401 452 494  169 241 292 407 449 505",
    (5, 4.1): "296 409 514 677 741 793  280 413 512 688 744 799",
    (5, 3.8): "435 603 730 884 926 952  415 599 727 890 922 959",
    (5, 3.6): "534 719 839 955 975 988  511 718 829 954 974 987",
}
SIZES_3 = [(5, 5), (5, 7), (10, 2), (10, 5), (10, 15), (16, 3), (20, 7), (20, 12)]
TABLE_3 = {
    0.5: "943 944 941 940 930 943 944 934",
    1: "947 951 948 950 953 951 950 940",
    1.5: "951 950 951 946 952 954 954 942",
    2: "945 950 949 950 950 952 951 952",
    3: "949 955 956 944 950 947 951 952",
    4: "952 952 953 957 953 948 948 959",
    5: "951 949 949 953 951 953 949 945",
}
CENSORED_SHAPES = [0.5, 1, 2, 3]
TABLES_6_7 = {  # (n, shares below each limit): the mean, then the 90th percentile
    (15, (0.1,)): "940 950 953 951  940 950 953 951",
    (15, (0.3,)): "954 951 945 947  954 951 945 947",
    (15, (0.5,)): "952 944 948 950  952 944 948 950",
    (15, (0.7,)): "952 946 945 948  922 920 925 910",
    (12, (0.1, 0.3)): "946 951 952 951  945 947 951 946",
    (12, (0.1, 0.5)): "947 950 954 945  945 950 946 949",
}
TABLE_8 = {  # n = 12 and m = 4
    (0.1,): "932 950 948 951",
    (0.3,): "943 955 956 953",
    (0.5,): "950 949 949 952",
    (0.1, 0.3): "945 947 945 953",
    (0.1, 0.5): "945 950 956 949",
}
TABLE_9 = {  # n = 12, shares (0.1, 0.3), shapes 0.5 to 2; (locations, of, at least)
    (1, 3, 1): "950 940 950",
    (1, 4, 2): "960 940 950",
    (2, 2, 1): "950 940 950",
    (4, 3, 1): "950 950 950",
    (5, 10, 6): "950 940 950",
}
TRIALS_2016, DRAWS_2016 = 5000, 5000


def study(name: str, populations: dict, methods: list[str], n_resamples: int, shown: list[str]) -> None:
    start = time.perf_counter()
    tables = {
        label: coverage.simulate(population, SIZES, methods, n_resamples=n_resamples, rng=seed)
        for seed, (label, population) in enumerate(populations.items())
    }
    print(f"{len(tables) * len(SIZES)} cells of 15,000 trials in {time.perf_counter() - start:.0f} s\n")
    print(f"| Population | {' | '.join(shown)} |\n|---{'|--:' * len(shown)}|")
    for label, table in tables.items():
        by_n = table.set_index(["method", "n"]).coverage
        print(
            f"| {label} | "
            + " | ".join(
                " / ".join(f"{by_n[m, n]:.3f}"[1:] if by_n[m, n] < 0.9995 else "1" for n in (5, 20, 100)) for m in shown
            )
            + " |"
        )

    n_rows = -(-(len(tables) + 1) // 4)
    figure = Figure(figsize=(13, 2.8 * n_rows), layout="constrained")
    for index, (label, table) in enumerate(tables.items(), start=1):
        ax = plot.coverage(table, ax=figure.add_subplot(n_rows, 4, index))
        ax.set(title=label, ylim=(min(0.75, table.coverage.min() - 0.02), 1.005))
        ax.get_legend().remove()
    figure.legend(*ax.get_legend_handles_labels(), loc="lower right", bbox_to_anchor=(0.93, 0.01), frameon=False)
    figure.savefig(f"docs/img/coverage-{name}.png", dpi=80)


def study_2002() -> None:
    populations = {f"gamma, k = {k}": stats.gamma(k, scale=50) for k in (0.1, 0.15, 0.2, 0.25, 0.5, 1, 2, 4, 6, 10)}
    shown = ["adjusted_clt", "chebyshev", "gamma_approximate", "gamma_adjusted", "bootstrap_t", "land", "maximum"]
    study("2002", populations, METHODS_2002, 1000, shown)


def study_guide() -> None:
    populations = {"normal": stats.norm(50, 20)}
    populations |= {f"gamma, k = {k}": stats.gamma(k, scale=50) for k in (0.05, 0.1, 0.15, 0.2, 0.5, 1, 2, 5)}
    populations |= {f"lognormal, sd = {sd}": stats.lognorm(sd, scale=np.exp(5)) for sd in (0.5, 1, 1.5, 2, 2.5, 3)}
    shown = ["student_t", "bootstrap_bca", "bootstrap_t", "bootstrap_hall", "chebyshev", "chebyshev_mvue", "land"]
    study("guide", populations, METHODS_GUIDE, 2000, shown)


def printed(row: str) -> list[float]:
    return [int(figure) / 1000 for figure in row.split()]


def fits(rng: np.random.Generator, shape: float, n: int, shares: tuple[float, ...] = ()):
    """A fiducial fit for each simulated sample that has two detects; `simulate` covers limits of the mean only."""
    limits = np.resize(stats.gamma.ppf(shares, shape), n) if shares else np.zeros(n)
    for x in rng.gamma(shape, size=(TRIALS_2016, n)):
        if np.count_nonzero(x >= limits) >= 2:
            yield fiducial.fit(np.maximum(x, limits), nondetect=x < limits, n_draws=DRAWS_2016, rng=rng, workers=1)


def full_data_cells(rng: np.random.Generator):
    for shape, row in TABLE_1.items():
        for i, n in enumerate(SIZES_1):
            intervals = [
                (fit.mean_interval(), fit.shape_interval(), fit.scale_interval()) for fit in fits(rng, shape, n)
            ]
            for j, (name, true) in enumerate((("mean", shape), ("shape", shape), ("scale", 1))):
                ours = np.mean([three[j].low <= true <= three[j].high for three in intervals])
                yield f"1: interval for the {name}", f"shape {shape}, n = {n}", printed(row)[5 * j + i], ours
    for (tested, true), row in TABLE_2.items():
        # The test rejects when the limit is below the tested mean: a population that claims that mean counts this.
        claimed = stats.gamma(true)
        claimed.mean = lambda tested=tested: tested
        table = coverage.simulate(claimed, SIZES_2, ["gamma_rstar", "gamma_fiducial"], n_trials=10_000, rng=rng)
        for cell, theirs in zip(table.itertuples(), printed(row), strict=True):
            yield f"2: power, {cell.method}", f"mean {true} against {tested}, n = {cell.n}", theirs, 1 - cell.coverage
    for shape, row in TABLE_3.items():
        for (n, m), theirs in zip(SIZES_3, printed(row), strict=True):
            ours = np.mean(
                stats.gamma.cdf([fit.future_mean_upl(m) for fit in fits(rng, shape, n)], m * shape, scale=1 / m)
            )
            yield "3: future mean", f"shape {shape}, n = {n}, m = {m}", theirs, ours


def censored_cells(rng: np.random.Generator):
    for i, shape in enumerate(CENSORED_SHAPES):
        population = stats.gamma(shape)
        for (n, shares), row in TABLES_6_7.items():
            where, options = f"shape {shape}, n = {n}, shares {shares}", {"n_trials": TRIALS_2016, "rng": rng}
            table = coverage.simulate(
                population, n, "gamma_fiducial", detection_limits=population.ppf(shares), **options
            )
            yield "6: mean, censored", where, printed(row)[i], table.coverage[0]
            limits = np.array([fit.quantile_ucl(0.9) for fit in fits(rng, shape, n, shares)])
            yield "7: 90th percentile, censored", where, printed(row)[4 + i], np.mean(limits >= population.ppf(0.9))
        for shares, row in TABLE_8.items():
            limits = [fit.future_mean_upl(4) for fit in fits(rng, shape, 12, shares)]
            ours = np.mean(stats.gamma.cdf(limits, 4 * shape, scale=1 / 4))
            yield "8: future mean, censored", f"shape {shape}, shares {shares}", printed(row)[i], ours
        for (r, m, least), row in TABLE_9.items() if i < 3 else ():
            limits = [
                fit.simultaneous_upl(at_least=least, of=m, locations=r) for fit in fits(rng, shape, 12, (0.1, 0.3))
            ]
            ours = np.mean(stats.binom.sf(least - 1, m, population.cdf(limits)) ** r)
            yield "9: l of m at r locations", f"shape {shape}, {least} of {m} at {r}", printed(row)[i], ours


def study_2016() -> None:
    warnings.simplefilter("ignore", uclstats.DataWarning)  # many simulated samples lie outside the paper's range
    rng = np.random.default_rng(2016)
    cells = pd.DataFrame([*full_data_cells(rng), *censored_cells(rng)], columns=["table", "cell", "printed", "ours"])
    cells["gap"] = (cells.ours - cells.printed).abs()
    print("| Table | Cells | Printed | Ours | Mean gap | Largest gap |\n|---|--:|--:|--:|--:|---|")
    for name, rows in cells.groupby("table"):
        worst = rows.loc[rows.gap.idxmax()]
        ranges = " | ".join(f"{rows[side].min():.3f} to {rows[side].max():.3f}" for side in ("printed", "ours"))
        largest = f"{worst.ours:.3f} for {worst.printed:.3f}: {worst.cell}"
        print(f"| {name} | {len(rows)} | {ranges} | {rows.gap.mean():.3f} | {largest} |")
    print("\n", cells[cells.gap > 0.015].to_string(index=False))


if __name__ == "__main__":
    print(uclstats.build_info())
    {"2002": study_2002, "guide": study_guide, "2016": study_2016}[sys.argv[1]]()
