"""Which model's tolerance limit is recommended, and why."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from .._base.wording import Kind, Note, counted, number, p_clause, percent
from .._compute.engine import Row
from .factors import fewest_for_nonparametric_utl, order_statistics
from .measurements import FIT_SIGNIFICANCE, Measurements, finite, fit_pvalue
from .models import FEWEST_DETECTS, Levels, ModelLimits
from .records import MODEL_LABELS, OrderStatistics, Threshold

MODEL_OF = {"normal": "normal", "gamma": "gamma_hw", "lognormal": "lognormal"}
FEWEST_VALUES = 4
FEWEST_ADVISED = 10
FAR_ABOVE_MAXIMUM = 5
NOTABLY_HIGHER = 1.25


class Choice(NamedTuple):
    status: str
    reason: str
    distribution: str | None = None
    threshold: Threshold | None = None
    warnings: tuple[str, ...] = ()


def choose_threshold(
    data: Measurements,
    telling: Measurements,
    fit: Row,
    offered: Mapping[str, ModelLimits],
    of_all: Mapping[str, ModelLimits],
    ranks: OrderStatistics | None,
    levels: Levels,
) -> Choice:
    """`telling` is the data without the nondetects above every detect, and `offered` has its limits."""
    (coverage, level, _), detects, is_censored = levels, data.detects, bool(telling.nondetect.any())
    if data.n and not len(detects):
        return Choice("no_detects", "No value is a detect, so background has no limit.")
    if ranks is None or data.n < FEWEST_VALUES:
        return Choice("too_few_values", f"A recommendation needs {FEWEST_VALUES} values; there are {data.n}.")

    utl = {
        model: finite(own.utl_mle if is_censored and model != "nonparametric" else own.by_moments.utl)
        for model, own in offered.items()
    }
    is_reached = telling.n >= fewest_for_nonparametric_utl(coverage, level)
    # Where that rank falls among the nondetects, the next detect may lie far beyond the percentile.
    if is_censored and is_reached and ranks.utl_rank == order_statistics(telling.n, *levels).utl_rank:
        distribution, fitting = "nonparametric", list[str]()
        reason = "There are nondetects, and enough values for the nonparametric limit, which they do not bias."
    elif len(detects) < FEWEST_DETECTS:
        return Choice("too_few_detects", f"A recommendation needs {FEWEST_DETECTS} detects; there are {len(detects)}.")
    elif detects[0] == detects[-1]:
        return Choice("no_variation", f"Every detect is {number(detects[0])}, so no model can be fitted.")
    else:
        distribution, reason, fitting = _best_fit(fit, utl, "detects" if data.nondetect.any() else "values")

    model = MODEL_OF.get(distribution, distribution)
    value, reached, estimator, by_kaplan_meier = utl[model], percent(level)[:-1], "", None
    assert value is not None
    if model == "nonparametric":
        reached = str(min(99, math.floor(100 * ranks.utl_confidence + 1e-9)))
        warnings = [] if is_reached else [_short_of_level(telling.n, ranks, coverage, level)]
    else:
        estimator = "MLE " * is_censored
        by_kaplan_meier = finite(of_all[model].by_moments.utl) if data.nondetect.any() else None
        warnings = _model_warnings(value, float(detects[-1]), {name: utl[MODEL_OF[name]] or 0 for name in fitting})
    if n_high := data.n - telling.n:
        text = f"The recommended limit leaves out {counted(n_high, 'nondetect')} above every detect."
        if (counting := finite(of_all[model].utl_mle)) and NOTABLY_HIGHER * counting < value:
            text += f" If their detection limits can be trusted it is too high: with them it is {number(counting)}."
        warnings.append(Note(text, "high limits left out", Kind.MILD))
    if telling.n < FEWEST_ADVISED:
        text = (
            f"{counted(telling.n, 'value')} say little about background's upper tail; collect {FEWEST_ADVISED} or more."
        )
        warnings.append(Note(text, "few values", Kind.MILD))
    label = f"{reached}/{percent(coverage)[:-1]} {estimator}{MODEL_LABELS[model]} UTL"
    return Choice("ok", reason, distribution, Threshold(model, label, value, reason, by_kaplan_meier), tuple(warnings))


def _best_fit(fit: Row, utl: Mapping[str, float | None], tested: str) -> tuple[str, str, list[str]]:
    """The best fit and not the first: small skewed samples often pass for normal, whose limit is then far too low."""
    pvalues = {name: fit_pvalue(fit, name) for name, model in MODEL_OF.items() if utl[model] is not None}
    fitting = [name for name, p in pvalues.items() if p >= FIT_SIGNIFICANCE]
    significance = percent(FIT_SIGNIFICANCE)
    if not fitting:
        return "nonparametric", f"No model that can be computed fits the {tested} at {significance}.", []
    best = max(fitting, key=pvalues.__getitem__)
    if len(fitting) == 1:
        return best, f"Only the {best} model fits the {tested} at {significance} ({p_clause(pvalues[best])}).", fitting
    names = f"{', '.join(fitting[:-1])} and {fitting[-1]}"
    reason = f"The {names} models fit the {tested} at {significance}; the {best} best ({p_clause(pvalues[best])})."
    return best, reason, fitting


def _short_of_level(n: int, ranks: OrderStatistics, coverage: float, level: float) -> Note:
    reached = f"{ranks.utl_confidence:.1%}"
    return Note(
        f"The largest of {n:,} values reaches a confidence of only {reached}; {percent(level)} needs "
        f"{fewest_for_nonparametric_utl(coverage, level):,} values.",
        f"confidence only {reached}",
    )


def _model_warnings(value: float, maximum: float, of_fitting: Mapping[str, float]) -> list[Note]:
    warnings, highest = [], max(of_fitting, key=of_fitting.__getitem__)
    if of_fitting[highest] > NOTABLY_HIGHER * value > 0:
        text = (
            f"The {highest} model fits too, and gives {number(of_fitting[highest])}. If it is the true one, "
            "the recommended limit falls short of its confidence."
        )
        warnings.append(Note(text, "", Kind.MILD))
    if 0 < FAR_ABOVE_MAXIMUM * maximum < value:
        text = f"The UTL is {number(value / maximum, 2)} times the largest detect, and could hide contamination."
        warnings.append(Note(text, "far above maximum"))
    return warnings
