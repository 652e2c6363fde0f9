"""What a rule set's "95%" is worth for data like one sample."""

import math
import warnings
from typing import Any

import numpy as np

from ... import _core
from ..._base.hints import Floats
from ..._base.options import Options
from ..._input.arrays import Data
from ..._results.analysis import Analysis
from ..._results.audit import Audit, AuditRow
from ..._results.details import finite
from ..._rules.decide import TESTS, table_for
from .populations import LARGEST_SD_LOG, Population
from .trials import Study

AUDIT_TRIALS = 2000
_RULED_OUT_BELOW = 0.05
_LARGEST_SCALE = 1e200  # so that no draw overflows


def audit_sample(data: Data, analysis: Analysis, rules: str, n_trials: int, options: Options, executor: Any) -> Audit:
    if analysis.status not in ("ok", "no_recommendation"):
        raise ValueError(f"x cannot be audited. {analysis.warnings[0]}")
    gives_limits = bool(table_for(rules, data.nondetect is not None).cells)
    populations = {name: population for name in TESTS if gives_limits and (population := _fit(name, data, analysis))}
    accepted = [name for name in populations if analysis.fit_tests[name].fits(_RULED_OUT_BELOW)]
    skewed = [name for name in populations if name != "normal"]
    rows = []
    for name in accepted or skewed or populations:
        population = populations[name]
        limits = _limits_faced(population, data, analysis.n)
        study = Study(population, population.mean(), analysis.n, (rules,), limits, n_trials, options)
        (outcome,) = study.run(executor, lambda _: None)
        coverage, error, ratio = map(finite, outcome[:3])
        rows.append(AuditRow(name, str(population), coverage, error, ratio, outcome.n_no_limit))
    sentence = _sentence(rows, analysis, n_trials, any_fits=bool(accepted))
    return Audit(sentence, tuple(rows), analysis.rules, analysis.n, n_trials, options.seed)


def _fit(name: str, data: Data, analysis: Analysis) -> Population | None:
    """The fitted population; None if the family cannot describe the data, or its mean is not a usable number."""
    if name not in analysis.fit_tests:
        return None
    parameter: float | None
    scale: float | None
    if data.nondetect is not None:
        parameter, scale = _fit_censored(name, data)
    elif name == "gamma" and analysis.gamma:
        parameter, scale = analysis.gamma.shape_corrected, analysis.gamma.scale_corrected
    elif name == "lognormal" and analysis.log_summary:
        parameter, scale = analysis.log_summary.sd, math.exp(analysis.log_summary.mean or 0)
    else:
        parameter, scale = analysis.summary.mean, analysis.summary.sd
    if parameter is None or scale is None or not 0 < scale < _LARGEST_SCALE:
        return None
    if (name == "lognormal" and parameter > LARGEST_SD_LOG) or (data.nondetect is not None and parameter <= 0):
        return None
    return Population(name, parameter / scale if name == "normal" else parameter, scale)


def _fit_censored(name: str, data: Data) -> tuple[float, float]:
    from scipy import stats

    assert data.nondetect is not None
    present = ~np.isnan(data.values)
    values, nondetect = data.values[present].astype(float), data.nondetect[present]
    unit = float(np.abs(values[~nondetect]).mean())
    order = np.lexsort((nondetect, values))  # so that row order cannot matter
    values, nondetect = values[order] / unit, nondetect[order]
    if name != "normal" and not values.all():  # too far apart for the floats, so no population is fitted
        return math.nan, math.nan
    censored = stats.CensoredData.left_censored(np.log(values) if name == "lognormal" else values, nondetect)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)  # from trial points of the optimiser
        if name == "gamma":
            shape, _, scale = stats.gamma.fit(censored, 1.0, floc=0, scale=1.0)
            return float(shape), float(scale) * unit
        mean, sd = map(float, stats.norm.fit(censored))
    return (sd, math.exp(mean) * unit) if name == "lognormal" else (mean * unit, sd * unit)


def _limits_faced(population: Population, data: Data, n: int) -> tuple[float, ...]:
    """A limit for each value, shared out much as the fiducial draws share them."""
    if data.nondetect is None:
        return ()
    limits, counts = np.unique(data.values[data.nondetect].astype(float), return_counts=True)
    log_cdfs = np.log(np.maximum(_cdf(population, limits), 1e-300))
    facing = _core.share_among_limits(n, counts.tolist(), log_cdfs.tolist(), n)
    return tuple(np.repeat([*limits, -np.inf], facing).tolist())


def _cdf(population: Population, x: Floats) -> Any:
    from scipy import special

    scaled = x / population.scale
    if population.family == "gamma":
        return special.gammainc(population.parameter, scaled)
    if population.family == "lognormal":
        return special.ndtr(np.log(scaled) / population.parameter)
    return special.ndtr(scaled - population.parameter)


def _sentence(rows: list[AuditRow], analysis: Analysis, n_trials: int, any_fits: bool) -> str:
    like = f"samples of {analysis.n:,}{' with these detection limits' if analysis.nondetects.n else ''}"
    figures = [
        f"{row.coverage:.0%} of the time if the population is {row.population}"
        for row in rows
        if row.coverage is not None
    ]
    if not figures:
        return f"No simulated {like} got a limit from the {analysis.rules} rules, so there is no coverage to report."
    listed = figures[0] if len(figures) == 1 else f"{', '.join(figures[:-1])} and {figures[-1]}"
    sentence = f"For {like}, the 95% limit of the {analysis.rules} rules covers the true mean {listed}"
    if (worst := max(row.n_no_limit for row in rows) / n_trials) >= 0.01:
        sentence += f", not counting up to {worst:.0%} of samples that get no limit"
    return sentence + ("." if any_fits else "; the data fit no tested distribution, so take this as a rough guide.")
