"""Upper tolerance, prediction and simultaneous limits under each model."""

import math
from collections.abc import Callable

from scipy import special

from .._base.frozen import FrozenDict
from .._base.hints import Floats, Mask
from .._compute.engine import Row
from .factors import Factors, chebyshev_factor, order_statistics, upl_rank
from .measurements import FIT_TESTS, Measurements, describe, finite
from .models import ROOTS, Levels, ModelLimits, limits_under
from .records import MODELS, BackgroundLimits, OrderStatistics
from .threshold import choose_threshold

FEWEST_FOR_LIMITS = 3
_FIT_FIELDS = ("shape_corrected", "scale_corrected", *(name for names in FIT_TESTS.values() for name in names))
_NO_FACTORS = Factors(*[math.nan] * len(Factors._fields))
_NO_LIMITS = ModelLimits(math.nan, math.nan, _NO_FACTORS, math.nan, math.nan, math.nan)
_SMALLEST_SHAPE_FOR_CUBE_ROOTS = 2


def background_limits(
    values: Floats, nondetect: Mask | None, *, coverage: float = 0.95, level: float = 0.95, n_future: int = 1
) -> BackgroundLimits:
    data, levels = Measurements.of(values, nondetect), Levels(coverage, level, n_future)
    detects, telling = data.detects, data.without_high_limits()
    fit = describe(detects, _FIT_FIELDS)
    limits, skipped = _under_each_model(data, levels)
    ranks, ranked = (None, _NO_FACTORS) if "nonparametric" in skipped else _by_ranks(telling, levels)
    limits["nonparametric"] = _NO_LIMITS._replace(by_moments=ranked)
    # What is recommended rests on the values that tell something, so that high limits cannot lower it.
    offered = (
        limits
        if telling.n == data.n
        else _under_each_model(telling, levels)[0] | {"nonparametric": limits["nonparametric"]}
    )
    choice = choose_threshold(data, telling, fit, offered, limits, ranks, levels)

    def by_model(
        pick: Callable[[ModelLimits], float], models: tuple[str, ...] = MODELS
    ) -> FrozenDict[str, float | None]:
        return FrozenDict({model: finite(pick(limits[model])) for model in models})

    normal, percentile = limits["normal"], by_model(lambda own: own.by_moments.percentile)
    has_gamma = math.isfinite(limits["gamma_wh"].mean)
    return BackgroundLimits(
        status=choice.status,
        reason=choice.reason,
        n=data.n,
        n_detects=len(detects),
        maximum=float(detects[-1]) if len(detects) else None,
        coverage=coverage,
        confidence_level=level,
        n_future=n_future,
        distribution=choice.distribution,
        recommended=choice.threshold,
        utl=by_model(lambda own: own.by_moments.utl),
        upl=by_model(lambda own: own.by_moments.upl),
        usl=by_model(lambda own: own.by_moments.usl),
        upl_of_mean=by_model(lambda own: own.upl_of_mean),
        utl_mle=by_model(lambda own: own.utl_mle, MODELS[:-1]),
        upl_mle=by_model(lambda own: own.upl_mle, MODELS[:-1]),
        chebyshev_upl=finite(normal.mean + chebyshev_factor(max(1, data.n), level, n_future) * normal.sd),
        percentile=FrozenDict(
            normal=percentile["normal"],
            lognormal=percentile["lognormal"],
            gamma=finite(_gamma_percentile(data, fit, normal, coverage)) if has_gamma else None,
            nonparametric=percentile["nonparametric"],
        ),
        nonparametric=ranks,
        skipped=FrozenDict(skipped),
        warnings=choice.warnings,
        upl_of_geometric_mean=finite(limits["lognormal"].by_moments.upl_on_scale),
        model_warnings=FrozenDict(
            {
                model: texts
                for model in MODELS
                if model not in skipped and (texts := _shortfalls(model, data, telling, fit, ranks, levels))
            }
        ),
    )


def _under_each_model(data: Measurements, levels: Levels) -> tuple[dict[str, ModelLimits], dict[str, str]]:
    """The parametric limits, and why a model has none."""
    limits, skipped = dict.fromkeys(MODELS, _NO_LIMITS), _unmet_needs(data)
    for model, own in limits_under([model for model in MODELS[:-1] if model not in skipped], data, levels).items():
        limits[model] = own
        if not all(map(math.isfinite, own.by_moments)):
            limits[model] = _NO_LIMITS._replace(mean=own.mean, sd=own.sd)
            skipped[model] = "its limits are too large to compute"
    return limits, skipped


def _unmet_needs(data: Measurements) -> dict[str, str]:
    detects = data.detects
    if data.n and not len(detects):
        return dict.fromkeys(MODELS, "there are no detects")
    if data.n < FEWEST_FOR_LIMITS:
        return dict.fromkeys(MODELS, f"it needs {FEWEST_FOR_LIMITS} values")
    if detects[0] == detects[-1]:
        need = "the values are all equal" if len(detects) == data.n else "it needs two different detects"
        return dict.fromkeys(MODELS[:-1], need)
    if data.values[0] <= 0:
        return dict.fromkeys(("lognormal", *ROOTS), "it needs every value to be above 0")
    return {}


def _by_ranks(data: Measurements, levels: Levels) -> tuple[OrderStatistics, Factors]:
    """For data whose largest value is a detect."""
    ranks = order_statistics(data.n, *levels)
    rank = ranks.utl_rank + int(data.nondetect[ranks.utl_rank - 1 :].argmin())  # a detection limit is never the UTL
    if rank > ranks.utl_rank:
        ranks = OrderStatistics(rank, float(special.bdtr(rank - 1, data.n, levels.coverage)), ranks.upl_confidence)
    return ranks, _NO_FACTORS._replace(
        utl=data.values[rank - 1],
        upl=_at_rank(data.values, upl_rank(data.n, levels.level, levels.n_future)),
        usl=data.values[-1],
        percentile=_at_rank(data.values, 1 + (data.n - 1) * levels.coverage),
    )


def _shortfalls(
    model: str, data: Measurements, telling: Measurements, fit: Row, ranks: OrderStatistics | None, levels: Levels
) -> tuple[str, ...]:
    """Where a limit, as ProUCL defines it, does not have the confidence that it is asked for."""
    if model == "nonparametric":
        assert ranks
        reached = {"UTL": ranks.utl_confidence, "UPL": ranks.upl_confidence, "USL": 0.5}
        short = [f"the {name} {share:.1%}" for name, share in reached.items() if share < levels.level - 1e-9]
        text = f"Order statistics of {telling.n:,} values reach less confidence than was asked for: {', '.join(short)}."
        return (text,) if short else ()
    if data.nondetect.any():
        return (
            "Kaplan-Meier ignores the spread below the lowest limit, so the limits that rest on it, as ProUCL's do, "
            "fall short of their confidence. Those by likelihood do not.",
        )
    if model == "gamma_wh" and fit["shape_corrected"] < _SMALLEST_SHAPE_FOR_CUBE_ROOTS:
        return ("On data as skewed as these, the cube root's UTL and USL fall short of their confidence.",)
    return ()


def _gamma_percentile(data: Measurements, fit: Row, normal: ModelLimits, coverage: float) -> float:
    if not data.nondetect.any():
        return float(special.gammaincinv(fit["shape_corrected"], coverage)) * fit["scale_corrected"]
    shape = (normal.mean / normal.sd) ** 2
    return float(special.gammaincinv(shape, coverage)) * (normal.mean / shape)


def _at_rank(values: Floats, rank: float) -> float:
    below = int(rank)
    low, high = float(values[below - 1]), float(values[min(below, len(values) - 1)])
    return low + (rank - below) * (high - low)
