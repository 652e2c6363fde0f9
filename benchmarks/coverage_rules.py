"""Print the coverage and width of the three rule sets for docs/coverage.md, and check `calibrated` against its targets.

The seed, and every shape but the ends of each range and those of the first table, were not used in tuning. About two
minutes on two cores.
"""

import itertools

import pandas as pd
from scipy import stats

from uclstats import coverage

N_TRIALS = 20_000
RULES = ["proucl-3.0", "proucl-5.2", "calibrated"]
SEEDS = itertools.count(20261220)
HEADLINE = [
    ("gamma:0.2", 10),
    ("gamma:0.5", 20),
    ("gamma:2", 20),
    ("lognormal:1", 20),
    ("lognormal:2", 10),
    ("lognormal:2", 20),
    ("lognormal:1.5", 50),
    ("hot-spots", 50),
]
FAMILIES = {
    "gamma": (stats.gamma, (0.2, 0.35, 0.7, 1.5, 4, 10)),
    "lognormal": (stats.lognorm, (0.25, 0.4, 0.8, 1.25, 1.75, 2)),
    "weibull": (stats.weibull_min, (0.7, 1.3, 2, 3)),
}
BEYOND = ("lognormal:2.5", "lognormal:3", "gamma:0.05", "hot-spots")


def run(population, sizes, rules, **options) -> pd.DataFrame:
    return coverage.simulate(population, sizes, rules, n_trials=N_TRIALS, rng=next(SEEDS), **options)


def cells(table: pd.DataFrame) -> list[str]:
    return [
        f"{row.coverage:.3f} ({row.median_ratio:.2f}){'*' * (row.n_no_limit > 0.05 * N_TRIALS)}"
        for row in table.itertuples()
    ]


def show(*row) -> None:
    print("| " + " | ".join(map(str, row)) + " |", flush=True)


def heading(*names) -> None:
    print()
    show(*names)
    print("|---" + "|--:" * (len(names) - 1) + "|")


def main() -> None:
    heading("Population", "n", *RULES)
    for population, n in HEADLINE:
        show(population, n, *cells(run(population, n, RULES)))

    sizes, misses = [10, 20, 50, 200], []
    heading("Population", "Rules", *(f"n = {n}" for n in sizes))
    for family, (_, shapes) in FAMILIES.items():
        for shape in shapes:
            table = run(f"{family}:{shape}", sizes, RULES)
            for rules in RULES:
                show(f"{family}:{shape}" if rules == RULES[0] else "", rules, *cells(table[table.method == rules]))
            ours = table[table.method == "calibrated"]
            misses += [
                (family, shape, row.n) for row in ours.itertuples() if row.coverage < (0.92 if row.n == 10 else 0.94)
            ]

    cases = list(itertools.product((0.3, 0.5), (20, 50)))
    heading("Population", "Rules", *(f"{share:.0%} nondetects, n = {n}" for share, n in cases))
    for family, (distribution, shapes) in FAMILIES.items():
        for shape in (shapes[0], shapes[len(shapes) // 2], shapes[-1]):
            population = distribution(shape)
            table = pd.concat(
                run(population, n, RULES[1:], detection_limits=population.ppf(share)) for share, n in cases
            )
            for rules in RULES[1:]:
                show(f"{family}:{shape}" if rules == RULES[1] else "", rules, *cells(table[table.method == rules]))
            if table[table.method == "calibrated"].coverage.min() < 0.92:
                misses.append((family, shape, "with nondetects"))

    heading("Population", *(f"n = {n}" for n in sizes))
    for population in BEYOND:
        show(population, *cells(run(population, sizes, "calibrated")))
    print("\nCells where calibrated misses its target:", misses or "none")


if __name__ == "__main__":
    main()
