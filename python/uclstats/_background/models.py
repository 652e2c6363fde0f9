"""The limits of each parametric model: a mean plus a factor times an sd on its scale, transformed back."""

import math
from typing import NamedTuple

import numpy as np

from .. import _core
from .._base.hints import Floats
from .._compute.engine import Chunk, evaluate
from .factors import Factors, normal_factors
from .likelihood import of_likelihood, of_moments
from .measurements import ONE_THREAD, Measurements

ROOTS = {"gamma_wh": 3, "gamma_hw": 4}
FEWEST_DETECTS = 4  # as the fit tests need
_FUTURE_MEAN_DRAWS = 20_000


class Levels(NamedTuple):
    coverage: float
    level: float
    n_future: int


class ModelLimits(NamedTuple):
    """With nondetects, `mean`, `sd` and `by_moments` are Kaplan-Meier's, and there are limits by likelihood too."""

    mean: float
    sd: float
    by_moments: Factors
    utl_mle: float
    upl_mle: float
    upl_of_mean: float


def limits_under(models: list[str], data: Measurements, levels: Levels) -> dict[str, ModelLimits]:
    """All the models share their factors, and the two roots the gamma's limit for a mean."""
    if not models:
        return {}
    factors = normal_factors(data.n, *levels)
    needs_draws = levels.n_future > 1 and not ROOTS.keys().isdisjoint(models)
    of_gamma_mean = _gamma_future_mean(data, levels.level, levels.n_future) if needs_draws else math.nan
    return {model: _model_limits(model, data, levels, factors, of_gamma_mean) for model in models}


def _model_limits(
    model: str, data: Measurements, levels: Levels, factors: Factors, of_gamma_mean: float
) -> ModelLimits:
    coverage, level, n_future = levels
    values, is_censored = _to_scale(model, data.values), bool(data.nondetect.any())
    chunk = Chunk(values, data.nondetect if is_censored else None)
    mean, sd = evaluate(chunk, ("km_mean", "km_sd") if is_censored else ("mean", "sd"), ONE_THREAD)[0].tolist()

    def back(limit: float) -> float:
        return _from_scale(model, limit, data.values[0])

    by_moments = Factors(*(back(mean + factor * sd) for factor in factors))
    fitted = of_likelihood(values, data.nondetect) if is_censored and len(data.detects) >= FEWEST_DETECTS else None
    utl_mle = back(fitted.tolerance_limit(coverage, level)) if fitted else math.nan
    upl_mle = back(fitted.prediction_limit(1 - (1 - level) / n_future)) if fitted else math.nan
    if n_future == 1 or model == "normal":
        of_mean = back(fitted.prediction_limit(level, n_future)) if fitted else by_moments.upl_on_scale
    elif model == "lognormal":
        estimate = fitted or of_moments(mean, sd, data.n)
        of_mean = back(estimate.log_mean_prediction_limit(level, n_future))
    else:
        of_mean = of_gamma_mean
    return ModelLimits(mean, sd, by_moments, utl_mle, upl_mle, of_mean)


def _gamma_future_mean(data: Measurements, level: float, n_future: int) -> float:
    """Algorithm 2 of Krishnamoorthy and Wang (2016); NaN if its draws fail."""
    try:
        draws = _core.Fiducial(_core.PositiveSample(data.values, data.nondetect), _FUTURE_MEAN_DRAWS, 0, 1)
    except ValueError:
        return math.nan
    return draws.future_means([level], n_future)[0][0]


def _to_scale(model: str, values: Floats) -> Floats:
    if model == "lognormal":  # shifted to start at 1, so that each detection limit stays above 0
        return np.log(values) - math.log(values[0]) + 1
    return values ** (1 / ROOTS[model]) if model in ROOTS else values


def _from_scale(model: str, limit: float, smallest: float) -> float:
    try:
        if model == "lognormal":
            return math.exp(limit - 1 + math.log(smallest))
        return max(limit, 0.0) ** ROOTS[model] if model in ROOTS else limit
    except OverflowError:
        return math.inf
