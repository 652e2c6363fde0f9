"""An analysis as a sheet: one wording for the terminal, the notebook and the report."""

from __future__ import annotations

import dataclasses
from collections import defaultdict
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from .._base.wording import STATUS_LABELS, TEST_LABELS, number, number_range, p_value, percent
from .._compute.methods import METHODS
from .._rules.decide import TESTS, counts_test, table_for
from .section import Lines, Section, Sheet

if TYPE_CHECKING:
    from .._results.analysis import Analysis

_DIGITS = 5
_ONLY_IF_ASKED = ("model_average",)
_SUMMARY_LABELS = {
    "minimum": "Minimum",
    "maximum": "Maximum",
    "mean": "Mean",
    "median": "Median",
    "sd": "Sd",
    "variance": "Variance",
    "cv": "CV",
    "skewness": "Skewness",
}
_ESTIMATE_LABELS = {
    "kaplan_meier": {
        "mean": "KM mean",
        "sd": "KM sd",
        "standard_error": "KM standard error",
        "shape": "KM gamma shape",
        "log_mean": "KM mean of logs",
        "log_sd": "KM sd of logs",
    },
    "gamma": {
        "shape": "Gamma shape k (MLE)",
        "shape_corrected": "Gamma shape k*",
        "scale": "Gamma scale (MLE)",
        "scale_corrected": "Gamma scale*",
    },
    "lognormal": {
        "mle_mean": "Lognormal MLE mean",
        "mle_sd": "Lognormal MLE sd",
        "mle_cv": "Lognormal MLE CV",
        "mle_skewness": "Lognormal MLE skewness",
        "mle_median": "Lognormal MLE median",
        **{f"mle_quantile_{p}": f"Lognormal MLE {p}% quantile" for p in (80, 90, 95, 99)},
        "mvue_mean": "Lognormal MVUE mean",
        "mvue_median": "Lognormal MVUE median",
        "mvue_sd": "Lognormal MVUE sd",
        "mvue_standard_error": "Lognormal MVUE standard error",
    },
}
_INTERMEDIATE_LABELS = {
    "nu_hat": "Degrees of freedom 2nk",
    "nu_star": "Degrees of freedom 2nk*",
    "chi_square": "Approximate chi-square",
    "adjusted_significance": "Adjusted significance",
    "adjusted_chi_square": "Adjusted chi-square",
    "land_h": "Land's H",
    "km_nu_hat": "KM degrees of freedom",
    "km_adjusted_significance": "Adjusted significance",
    "km_land_h": "KM Land's H",
}


def method_title(analysis: Analysis, method: str) -> str:
    return METHODS[method]._title(analysis.confidence_level)


def shown_limits(analysis: Analysis, asked: str | None = None) -> dict[str, float]:
    return {name: ucl for name, ucl in analysis.ucls.items() if name == asked or name not in _ONLY_IF_ASKED}


def sheet_of(analysis: Analysis, unit: str = "", asked: str | None = None) -> Sheet:
    """`asked` is a method that the user chose."""
    hidden = set(_ONLY_IF_ASKED) - {asked}
    by_method: dict[str, Any] = {
        field: {name: item for name, item in getattr(analysis, field).items() if name not in hidden}
        for field in ("ucls", "skipped", "method_warnings")
    }
    shown = dataclasses.replace(analysis, **by_method)
    return Sheet(_headline(analysis, unit), _columns(shown), list(_footnotes(shown)))


def _headline(analysis: Analysis, unit: str) -> Lines:
    """The conclusion, as labelled lines."""
    lines, unit, chosen = [], f" {unit}" if unit else "", analysis.recommended
    if chosen:
        lines.append(
            ("Recommended UCL", f"{number(chosen.value, _DIGITS)}{unit} ({method_title(analysis, chosen.method)})")
        )
        lines.append(("Reason", chosen.reason))
    else:
        lines.append(("Recommended UCL", f"none ({STATUS_LABELS[analysis.status]})"))
    if other := analysis.other_rules:
        pick = (
            f"{number(other.value, _DIGITS)}{unit} ({method_title(analysis, other.method)})" if other.method else "none"
        )
        lines.append((f"By {other.rules}", f"{pick}; these rules find the data {other.distribution}"))
    if "calibrated" in analysis.ucls and not (chosen and chosen.method == "calibrated"):
        lines.append(("Calibrated UCL", f"{number(analysis.ucls['calibrated'], _DIGITS)}{unit} (not an EPA method)"))
    counts, nondetects = f"{analysis.n:,}", analysis.nondetects
    if nondetects.n:
        limits = number_range(nondetects.lowest_limit, nondetects.highest_limit)
        counts += f": {analysis.n_detects:,} detected, {nondetects.n:,} below limits of {limits}{unit}"
    if analysis.n_omitted:
        counts += f" ({analysis.n_omitted:,} more omitted)"
    settings = f"{analysis.rules}; {analysis.n_resamples:,} resamples"
    if analysis.n_degenerate_resamples:
        settings += f" ({analysis.n_degenerate_resamples:,} without a standard error)"
    lines += [("Values", counts), ("Rules", f"{settings}; seed {analysis.seed}")]
    beside = _beside_methods(analysis)
    elsewhere = {text for texts in beside.values() for text in texts}
    return lines + [("Warning", warning) for warning in analysis.warnings if warning not in elsewhere]


def _beside_methods(analysis: Analysis) -> dict[str, tuple[str, ...]]:
    """The doubts about the limits that the headline does not show."""
    shown = ("calibrated", analysis.recommended and analysis.recommended.method)
    return {name: texts for name, texts in analysis.method_warnings.items() if name not in shown}


def _marks(analysis: Analysis) -> dict[str, str]:
    """Methods with the same doubt share its footnote."""
    distinct = dict.fromkeys(text for texts in _beside_methods(analysis).values() for text in texts)
    return {text: f"[{index}]" for index, text in enumerate(distinct, start=1)}


def _columns(analysis: Analysis) -> list[list[Section]]:
    """The tables that have rows, in the columns that a wide page sets side by side."""
    columns = [[_limits(analysis)], [_estimates(analysis)], [_statistics(analysis), _tests(analysis), _lines(analysis)]]
    return [filled for column in columns if (filled := [section for section in column if section.rows])]


def _footnotes(analysis: Analysis) -> Iterator[tuple[str, str]]:
    """The doubts that the table of limits points to; then the methods that are missing from it, though they suit."""
    if analysis.recommended and analysis.recommended.caveat:
        yield "Caveat", analysis.recommended.caveat
    yield from ((mark, text) for text, mark in _marks(analysis).items())
    by_reason = defaultdict(list)
    for name, reason in analysis.skipped.items() if analysis.ucls else ():
        if METHODS[name].data != "full" if analysis.nondetects.n else not METHODS[name]._is_for_nondetects:
            by_reason[reason].append(name)
    for reason, names in by_reason.items():
        yield "Skipped", f"{', '.join(names)}: {reason}"


def _statistics(analysis: Analysis) -> Section:
    summaries = [summary for summary in (analysis.summary, analysis.log_summary) if summary and summary.n]
    rows = [
        (label, *(number(getattr(summary, name), _DIGITS) for summary in summaries))
        for name, label in _SUMMARY_LABELS.items()
        if summaries
    ]
    title = "Statistics of detects" if analysis.nondetects.n else "Statistics"
    return Section((title, "Raw", "Log")[: 1 + len(summaries)], rows, (1, 2))


def _estimates(analysis: Analysis) -> Section:
    values = []
    for attribute, labels in _ESTIMATE_LABELS.items():
        suffix = " of detects" if analysis.nondetects.n and attribute != "kaplan_meier" else ""
        values += [
            (label + suffix, getattr(getattr(analysis, attribute), name, None)) for name, label in labels.items()
        ]
    values += [(label, analysis.intermediates.get(name)) for name, label in _INTERMEDIATE_LABELS.items()]
    rows = [(label, number(value, _DIGITS)) for label, value in values if value is not None]
    return Section(("Estimates", "Value"), list(rows), (1,))


def _tests(analysis: Analysis) -> Section:
    table = table_for(analysis.rules, analysis.nondetects.n > 0)
    rows: list[tuple[str, ...]] = []
    for distribution, fit in analysis.fit_tests.items():
        level = table.significance.get(distribution, 0.05)
        for name, test in fit.tests.items():
            verdict = f"{'accepts' if test.pvalue >= level else 'rejects'} at {percent(level)}"
            verdict += "" if counts_test(table, name, analysis.n_detects) else " (not used)"
            figures = (number(test.statistic), number(test.critical_values[level]), p_value(test.pvalue))
            rows.append((f"{distribution}: {TEST_LABELS[name]}", *figures, verdict))
        for name, label in (("cramer_von_mises", "Cramér-von Mises W²"), ("watson", "Watson U²")):
            if name in fit.other_statistics:
                rows.append((f"{distribution}: {label}", number(fit.other_statistics[name]), "", "", ""))
    title = "Fit tests of detects" if analysis.nondetects.n else "Fit tests"
    return Section((title, "Statistic", "Critical", "p", "Verdict"), rows, (1, 2, 3))


def _lines(analysis: Analysis) -> Section:
    lines = {name: analysis.fit_tests[name].qq for name in TESTS if name in analysis.fit_tests}
    rows = [(name, number(qq.slope), number(qq.intercept), number(qq.correlation)) for name, qq in lines.items()]
    return Section(("Q-Q lines", "Slope", "Intercept", "Correlation"), list(rows), (1, 2, 3))


def _limits(analysis: Analysis) -> Section:
    chosen = analysis.recommended
    marks = {chosen.method: "recommended", **dict.fromkeys(chosen.alternatives, "alternative")} if chosen else {}
    marks |= dict.fromkeys(analysis.below_mean, "below the mean")
    mark_of = _marks(analysis)
    for name, texts in _beside_methods(analysis).items():
        marks[name] = " ".join([marks.get(name, ""), *map(mark_of.__getitem__, texts)]).strip()
    rows = [
        (method_title(analysis, name), number(ucl, _DIGITS), marks.get(name, "")) for name, ucl in analysis.ucls.items()
    ]
    return Section(("Upper confidence limits", "UCL", ""), list(rows), (1,))
