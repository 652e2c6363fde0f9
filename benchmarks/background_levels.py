"""Do the comparisons hold their level, and the recommended limit on real surveys? For docs/levels.md.

    python benchmarks/background_levels.py [comparisons] [surveys]

It takes a few minutes on one core. The surveys are read from ../shared, and skipped without it.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

from uclstats._background.comparison import compare_samples
from uclstats._background.limits import background_limits
from uclstats._background.measurements import FIT_SIGNIFICANCE, FIT_TESTS, describe, fit_pvalue
from uclstats._background.records import TEST_LABELS
from uclstats._background.threshold import MODEL_OF

SURVEYS = Path(__file__).parents[2] / "shared" / "data" / "real_populations.csv.gz"
NORMAL, LOGNORMAL = stats.norm(10, 2), stats.lognorm(1)
COMPARISON_TRIALS, SURVEY_TRIALS = 6000, 50


def show(title, header, rows):
    print(f"\n{title}\n")
    for cells in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(cells) + " |", flush=True)


def draw(population, shape, shares, rng):
    """Rows of values and flags. Each value faces a limit at one of these quantiles, taken at random."""
    values = population.rvs(size=shape, random_state=rng)
    limits = rng.choice(population.ppf(shares), shape)
    return zip(np.maximum(values, limits), values < limits, strict=True)


def comparisons():
    cases = [
        ("normal", NORMAL, [0], [0]),
        ("lognormal", LOGNORMAL, [0], [0]),
        ("30% ND, one limit", LOGNORMAL, [0.3], [0.3]),
        ("40% ND, three limits", LOGNORMAL, [0.2, 0.4, 0.6], [0.2, 0.4, 0.6]),
        ("site 60% ND, background 10%", LOGNORMAL, [0.6], [0.1]),
        ("site 10% ND, background 60%", LOGNORMAL, [0.1], [0.6]),
    ]
    sizes, tests = [(10, 10), (30, 30), (10, 40)], ["auto", *TEST_LABELS]
    rng, rows = np.random.default_rng(2), []
    for name, population, site_shares, background_shares in cases:
        rates = {test: [] for test in tests}
        for n_site, n_background in sizes:
            sites = draw(population, (COMPARISON_TRIALS, n_site), site_shares, rng)
            backgrounds = draw(population, (COMPARISON_TRIALS, n_background), background_shares, rng)
            rejections = dict.fromkeys((test for test in tests if test != "welch" or site_shares == [0]), 0)
            for site, background in zip(sites, backgrounds, strict=True):
                auto = compare_samples(*site, *background)
                for test in rejections:
                    result = auto if test in ("auto", auto.test) else compare_samples(*site, *background, test=test)
                    rejections[test] += result.pvalue is not None and result.pvalue < 0.05
            for test, count in rejections.items():
                rates[test].append(f"{100 * count / COMPARISON_TRIALS:.1f}")
        rows.append([name, *(" / ".join(rates[test]) or "-" for test in tests)])
    title = (
        f"Rejections at 5% on equal populations, in %, for site + background of {sizes}; {COMPARISON_TRIALS:,} pairs"
    )
    show(title, ["Data", *(f"`{test}`" for test in tests)], rows)


def first_that_fits(values, nondetect, result):
    """The UTL of the first model that fits, in the order normal, gamma, lognormal: the rule that is not used."""
    fit = describe(values[~nondetect], tuple(name for names in FIT_TESTS.values() for name in names))
    fitting = [model for name, model in MODEL_OF.items() if fit_pvalue(fit, name) >= FIT_SIGNIFICANCE]
    first = [*fitting, "nonparametric"][0]
    return result.utl_mle.get(first) or result.utl[first]


def surveys():
    if not SURVEYS.exists():
        print(f"\nSkipped the surveys: {SURVEYS} is absent")
        return
    populations = [group.to_numpy() for _, group in pd.read_csv(SURVEYS).groupby(["source", "population"])["value"]]
    rng, rows = np.random.default_rng(3), []
    for share in (0, 0.3):
        for n in (10, 20, 40, 100):
            held, ratios, held_by_first, held_by_kaplan_meier = [], [], [], []
            for population in populations:
                limit, target = np.quantile(population, [share, 0.95], method="inverted_cdf")
                utls = []
                for drawn in rng.choice(population, (SURVEY_TRIALS, n)):
                    values, nondetect = np.maximum(drawn, limit), drawn < limit
                    if (result := background_limits(values, nondetect)).recommended:
                        utls.append(result.recommended.value)
                        held_by_first.append(first_that_fits(values, nondetect, result) >= target)
                        held_by_kaplan_meier.append((result.recommended.kaplan_meier or utls[-1]) >= target)
                held.append(np.array(utls) >= target)
                ratios += [utl / target for utl in utls]
            each = np.array([own.mean() for own in held])
            shares = [
                len(ratios) / (SURVEY_TRIALS * len(populations)),
                np.concatenate(held).mean(),
                np.quantile(each, 0.1),
            ]
            rows.append(
                [
                    str(n),
                    f"{share:.0%}",
                    *(f"{value:.1%}" for value in shares),
                    f"{np.median(ratios):.2f}",
                    f"{np.mean(held_by_first):.1%}",
                    f"{np.mean(held_by_kaplan_meier):.1%}" if share else "-",
                ]
            )
    header = [
        "n",
        "ND",
        "Has a UTL",
        "Confidence",
        "Worst tenth of surveys",
        "Median UTL / 95th percentile",
        "First model that fits",
        "By Kaplan-Meier",
    ]
    show(f"The recommended 95/95 UTL on {len(populations)} surveys; {SURVEY_TRIALS} samples of each", header, rows)


if __name__ == "__main__":
    studies = {study.__name__: study for study in (comparisons, surveys)}
    if unknown := set(sys.argv[1:]) - set(studies):
        sys.exit(f"the studies are {', '.join(studies)}; not {', '.join(sorted(unknown))}")
    for name in sys.argv[1:] or studies:
        studies[name]()
