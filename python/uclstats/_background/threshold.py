"""Which model's tolerance limit is recommended, and why."""

from collections.abc import Mapping
from typing import NamedTuple

from .._base.wording import Kind, Note, counted, number, p_clause, percent
from .._compute.engine import Row
from .factors import fewest_for_nonparametric_utl
from .measurements import FIT_SIGNIFICANCE, Measurements, fit_pvalue
from .records import MODEL_LABELS, OrderStatistics, Threshold

MODEL_OF = {"normal": "normal", "gamma": "gamma_hw", "lognormal": "lognormal"}
FEWEST_VALUES = FEWEST_DETECTS = 4  # as the fit tests need
FEWEST_ADVISED = 10
FAR_ABOVE_MAXIMUM = 5


class Choice(NamedTuple):
    status: str
    reason: str
    distribution: str | None = None
    threshold: Threshold | None = None
    warnings: tuple[str, ...] = ()


def choose_threshold(
    data: Measurements,
    fit: Row,
    utl: Mapping[str, float | None],
    utl_mle: Mapping[str, float | None],
    ranks: OrderStatistics | None,
    coverage: float,
    level: float,
) -> Choice:
    detects, is_censored = data.detects, bool(data.nondetect.any())
    if data.n and not len(detects):
        return Choice("no_detects", "No value is a detect, so background has no limit.")
    if ranks is None or data.n < FEWEST_VALUES:
        return Choice("too_few_values", f"A recommendation needs {FEWEST_VALUES} values; there are {data.n}.")

    is_reached = data.n >= fewest_for_nonparametric_utl(coverage, level)
    is_detect = not data.nondetect[ranks.utl_rank - 1]
    rank_warnings = () if is_detect else (_on_a_limit(data.values[ranks.utl_rank - 1]),)
    if is_censored and is_reached and is_detect:
        distribution = "nonparametric"
        reason = "There are nondetects, and enough values for the nonparametric limit, which they do not bias."
    elif len(detects) < FEWEST_DETECTS:
        reason = f"A recommendation needs {FEWEST_DETECTS} detects; there are {len(detects)}."
        return Choice("too_few_detects", reason, warnings=rank_warnings)
    elif detects[0] == detects[-1]:
        reason = f"Every detect is {number(detects[0])}, so no model can be fitted."
        return Choice("no_variation", reason, warnings=rank_warnings)
    else:
        distribution, reason = _best_fit(fit, utl, "detects" if is_censored else "values")

    model = MODEL_OF.get(distribution, distribution)
    value = utl[model]
    assert value is not None
    if model == "nonparametric":
        warnings = [*rank_warnings, *([] if is_reached else [_short_of_level(data.n, ranks, coverage, level)])]
    else:
        warnings = _model_warnings(data, value, utl_mle[model])
    if data.n < FEWEST_ADVISED:
        text = f"{counted(data.n, 'value')} say little about background's upper tail; collect {FEWEST_ADVISED} or more."
        warnings.append(Note(text, "few values", Kind.MILD))
    estimator = "KM " if is_censored and model != "nonparametric" else ""
    label = f"{percent(level)[:-1]}/{percent(coverage)[:-1]} {estimator}{MODEL_LABELS[model]} UTL"
    return Choice("ok", reason, distribution, Threshold(model, label, value, reason), tuple(warnings))


def _best_fit(fit: Row, utl: Mapping[str, float | None], tested: str) -> tuple[str, str]:
    """The best fit and not the first: small skewed samples often pass for normal, whose limit is then far too low."""
    pvalues = {name: fit_pvalue(fit, name) for name, model in MODEL_OF.items() if utl[model] is not None}
    fitting = [name for name, p in pvalues.items() if p >= FIT_SIGNIFICANCE]
    significance = percent(FIT_SIGNIFICANCE)
    if not fitting:
        return "nonparametric", f"No model that can be computed fits the {tested} at {significance}."
    best = max(fitting, key=pvalues.__getitem__)
    if len(fitting) == 1:
        return best, f"Only the {best} model fits the {tested} at {significance} ({p_clause(pvalues[best])})."
    names = f"{', '.join(fitting[:-1])} and {fitting[-1]}"
    return best, f"The {names} models fit the {tested} at {significance}; the {best} best ({p_clause(pvalues[best])})."


def _on_a_limit(limit: float) -> Note:
    text = f"The nonparametric UTL, {number(limit)}, is a nondetect's limit: background may lie far below it."
    return Note(text, "UTL is a detection limit")


def _short_of_level(n: int, ranks: OrderStatistics, coverage: float, level: float) -> Note:
    reached = f"{ranks.utl_confidence:.1%}"
    return Note(
        f"The largest of {n:,} values reaches a confidence of only {reached}; {percent(level)} needs "
        f"{fewest_for_nonparametric_utl(coverage, level):,} values.",
        f"confidence only {reached}",
    )


def _model_warnings(data: Measurements, value: float, by_likelihood: float | None) -> list[Note]:
    warnings, maximum = [], float(data.detects[-1])
    if data.nondetect.any():
        text = "Kaplan-Meier ignores the spread below the lowest limit, so such a UTL falls short of its confidence."
        if by_likelihood is not None:
            text += f" By maximum likelihood, which does not, it is {number(by_likelihood)}."
        warnings.append(Note(text, "KM UTL may be low"))
    if 0 < FAR_ABOVE_MAXIMUM * maximum < value:
        text = f"The UTL is {number(value / maximum, 2)} times the largest detect, and could hide contamination."
        warnings.append(Note(text, "far above maximum"))
    return warnings
