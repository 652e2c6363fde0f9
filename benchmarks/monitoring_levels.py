"""How often each test of a trend, a standard or several groups rejects a true hypothesis at 5%; and planned power.

python benchmarks/monitoring_levels.py

The exit status is 1 if any test rejects more than 6% of the time.
"""

import sys
import warnings
from collections.abc import Callable, Iterator

import numpy as np

import uclstats
from uclstats import background, planning, standards, trend

TRIALS, SERIES, MOST_REJECTED = 10_000, 100_000, 0.06
SIZES = (8, 12, 16, 40)
ALTERNATIVES = ("less", "greater", "two-sided")
rng = np.random.default_rng(0)


def trend_rate(n: int, limits: tuple[float, ...] = (0,), to_a_date: int = 1, seasons: int = 1) -> float:
    """Lognormal series, censored by each of the `limits` in turn."""
    limit, season = np.repeat(limits, n // len(limits)), np.arange(n) % seasons
    x = rng.lognormal(size=(SERIES, n)) * 3.0**season
    options = {"nondetect": x < limit, "season": season, "axis": 1}
    found = (
        trend.mann_kendall(np.maximum(x, limit), np.arange(n) // to_a_date, alternative=side, **options)
        for side in ALTERNATIVES
    )
    return max(np.mean(result.pvalue <= 0.05) for result in found)


def standard_rate(
    n: int, test: str, draw: Callable[..., np.ndarray], level: float, limits: tuple[float, ...] = (-np.inf,)
) -> float:
    limit = np.resize(limits, n)
    rows = ((np.maximum(x, limit), x < limit) for x in draw(size=(TRIALS, n)))
    verdicts = [standards.compare(x, level, test=test, nondetect=flags, proportion=0.2).verdict for x, flags in rows]
    return max(verdicts.count(verdict) for verdict in ("shown below", "shown above")) / TRIALS


def groups_rate(n: int, limits: tuple[float, ...]) -> float:
    limit = np.array(limits)[:, None]
    results = (
        background.compare_groups(*np.maximum(x, limit), nondetect=list(x < limit))
        for x in rng.lognormal(size=(TRIALS, 3, n))
    )
    return sum((result.pvalue or 1) <= 0.05 for result in results) / TRIALS


RATES: dict[str, Callable[[int], float]] = {
    "Mann-Kendall": trend_rate,
    "with a limit that falls from 2 to 0.5 halfway": lambda n: trend_rate(n, (2, 0.5)),
    "with a limit that rises likewise": lambda n: trend_rate(n, (0.5, 2)),
    "with two results on each date": lambda n: trend_rate(n, to_a_date=2),
    "with two seasons": lambda n: trend_rate(n, seasons=2),
    "t, of normal data": lambda n: standard_rate(n, "t", rng.normal, 0),
    "Sign": lambda n: standard_rate(n, "sign", rng.lognormal, 1),
    "with limits of 0.5 and 2 around a level of 1": lambda n: standard_rate(n, "sign", rng.lognormal, 1, (0.5, 0.5, 2)),
    "Signed-rank, of symmetric data": lambda n: standard_rate(n, "signed_rank", rng.laplace, 0),
    "Proportion, of a fifth": lambda n: standard_rate(n, "proportion", rng.random, 0.8),
    "Three groups of this size": lambda n: groups_rate(n, (0, 0, 0)),
    "with one limit": lambda n: groups_rate(n, (0.7, 0.7, 0.7)),
    "with a limit each: 0.5, 1 and 2": lambda n: groups_rate(n, (0.5, 1, 2)),
}


def powers() -> Iterator[str]:
    for test in ("t", "sign", "signed_rank"):
        n = planning.sample_size(test, effect=0.5)
        verdicts = [standards.compare(x, 0.5, test=test).verdict for x in rng.normal(size=(TRIALS, n))]
        yield f"{test} {verdicts.count('shown below') / TRIALS:.1%} with {n}"


if __name__ == "__main__":
    warnings.simplefilter("ignore", uclstats.DataWarning)  # some series have no detects
    print(f"| Rejected, % | {' | '.join(f'n = {n}' for n in SIZES)} |\n|---|{'--:|' * len(SIZES)}")
    worst = 0.0
    for name, rate in RATES.items():
        rates = list(map(rate, SIZES))
        worst = max(worst, *rates)
        print(f"| {name} | {' | '.join(f'{100 * own:.1f}' for own in rates)} |", flush=True)
    print(f"\nPower at the size planned for 90% and half an sd: {'; '.join(powers())}.")
    sys.exit(int(worst > MOST_REJECTED))
