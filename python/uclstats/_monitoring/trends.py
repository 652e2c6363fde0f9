"""Mann-Kendall tests and Theil-Sen lines, from the core's rows."""

import math
from dataclasses import dataclass
from statistics import NormalDist
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.hints import Floats, Mask
from .._base.options import Options, interval_levels
from .._base.wording import Kind, Note, counted
from .._compute.engine import Chunk, evaluate
from .record import Record

FEWEST_VALUES = 4  # no order of three is significant
FEWEST_ADVISED = 8
MOST_VALUES = 100_000  # the slope's time grows with the square of this
MOST_FOR_EXACT = {"auto": 10, "exact": MOST_VALUES, "asymptotic": 0}
# GSI's labels, from the one-sided p-value.
_SURE, _PROBABLE, _MOST_STABLE_CV = 0.05, 0.10, 1
_FIELDS = (
    "n", "n_detects", "n_times", "s", "variance", "tau", "z", "below", "above", "is_exact", "slope", "low", "high",
    "intercept",
)  # fmt: skip
_REASONS = {
    "too_few_values": f"A trend needs at least {FEWEST_VALUES} dated values.",
    "no_detects": "There are no detects, and a change in detection limits is no trend.",
    "one_date": "All the values have one date.",
    "no_variation": "No two values that are compared are surely unequal.",
    "ok": "",
}

Columns = dict[str, NDArray[Any]]


@dataclass(frozen=True)
class Trend(Record):
    """A Mann-Kendall test, and the Theil-Sen line `intercept + slope * time`.

    `s` is Kendall's S, and `variance` its variance with no trend. `method` says whether `pvalue` is "exact" or
    "asymptotic". An end of `slope_interval` that the data do not bound is infinite. `label` is "increasing",
    "probably increasing", "decreasing", "probably decreasing", "stable" or "no trend".

    Unless `status` is "ok", `reason` says why there is no test, and its numbers are None. For several series each field
    but `alternative` and `warnings` is an array, with NaN or "" for None.
    """

    status: str
    reason: str
    n: int
    n_detects: int
    s: int | None
    variance: float | None
    tau: float | None
    z: float | None
    pvalue: float | None
    method: str | None
    alternative: str
    slope: float | None
    slope_interval: tuple[float, float] | None
    intercept: float | None
    label: str | None
    warnings: tuple[str, ...] = ()


class Series(NamedTuple):
    """Many series end to end. An observation whose value or time is NaN is left out."""

    values: Floats
    times: Floats
    nondetect: Mask
    seasons: NDArray[np.int64]
    offsets: NDArray[np.int64]

    def scores(self, critical_z: float = math.nan, most_for_exact: int = 0, workers: int = 0) -> Columns:
        """With no `critical_z` there is no line, and the time is that of a sort."""
        return dict(zip(_FIELDS, _core.trends(*self, critical_z, most_for_exact, workers).T, strict=True))


def trend_columns(series: Series, alternative: str, confidence_level: float, method: str, workers: int) -> Columns:
    """Each field of a Trend for all the series, and `n_times`."""
    level, has_low, has_high = interval_levels(confidence_level, alternative)
    if (longest := np.diff(series.offsets).max(initial=0)) > MOST_VALUES:
        raise ValueError(f"a series may have at most {MOST_VALUES:,} values, not {longest:,}; average them by day")
    row = series.scores(NormalDist().inv_cdf(level), MOST_FOR_EXACT[method], workers)
    obstacles = [row["n"] < FEWEST_VALUES, row["n_detects"] == 0, row["n_times"] < 2, ~(row["variance"] > 0), True]
    status = np.select(obstacles, range(len(_REASONS)))
    is_ok = np.array(list(_REASONS))[status] == "ok"
    if method == "exact" and not row["is_exact"][is_ok].all():
        raise ValueError(f"method 'exact' takes at most {_core.MOST_IN_EXACT_SEASON} values in a series or a season")
    no_line = ~np.isfinite(row["slope"]) | (row["n_detects"] < 2)  # with one detect, the limits would set the slope
    row["slope"][no_line] = row["intercept"][no_line] = np.nan
    row["low"][no_line], row["high"][no_line] = -np.inf, np.inf
    tails = {"less": row["below"], "greater": row["above"], "two-sided": 2 * np.minimum(row["below"], row["above"])}
    numbers = {name: row[name] for name in ("s", "variance", "tau", "z", "intercept")} | {
        "pvalue": np.minimum(tails[alternative], 1),
        "slope": row["slope"],
        "low": np.where(has_low, row["low"], -np.inf),
        "high": np.where(has_high, row["high"], np.inf),
    }
    words = {"method": np.where(row["is_exact"], "exact", "asymptotic"), "label": _labels(series, row, workers)}
    return (
        {name: np.where(is_ok, column, np.nan) for name, column in numbers.items()}
        | {name: np.where(is_ok, column, "") for name, column in words.items()}
        | {name: row[name].astype(np.int64) for name in ("n", "n_detects", "n_times")}
        | {"status": np.array(list(_REASONS))[status], "reason": np.array(list(_REASONS.values()), object)[status]}
    )


def _labels(series: Series, row: Columns, workers: int) -> NDArray[np.str_]:
    values = np.where(np.isnan(series.times), np.nan, series.values)
    chunk = Chunk(values, series.nondetect, series.offsets)
    mean, sd, km_sd = evaluate(chunk, ("km_mean", "sd", "km_sd"), Options(workers=workers)).T
    is_steady = np.where(row["n_detects"] < row["n"], km_sd, sd) < _MOST_STABLE_CV * mean
    labels = {
        "increasing": row["above"] < _SURE,
        "decreasing": row["below"] < _SURE,
        "probably increasing": row["above"] <= _PROBABLE,
        "probably decreasing": row["below"] <= _PROBABLE,
        "stable": (row["s"] <= 0) & is_steady & (row["n_detects"] > 1),
    }
    return np.select(list(labels.values()), list(labels), "no trend")


def all_trends(columns: Columns, alternative: str, notes: tuple[str, ...]) -> Trend:
    fields: dict[str, Any] = {name: column for name, column in columns.items() if name != "n_times"}
    fields["slope_interval"] = fields.pop("low"), fields.pop("high")
    return Trend(**fields, alternative=alternative, warnings=notes)


def one_trend(columns: Columns, index: int, alternative: str, notes: tuple[str, ...]) -> Trend:
    row = {name: column[index : index + 1].tolist()[0] for name, column in columns.items()}
    ends, n_times, is_ok = (row.pop("low"), row.pop("high")), row.pop("n_times"), row["status"] == "ok"
    row = {name: None if isinstance(value, float) and math.isnan(value) else value for name, value in row.items()}
    row |= {"s": int(row["s"])} if is_ok else {"method": None, "label": None}
    warnings = (*notes, *(_cautions(row, n_times) if is_ok else ()))
    return Trend(**row, slope_interval=ends if is_ok else None, alternative=alternative, warnings=warnings)


def _cautions(row: dict[str, Any], n_times: int) -> list[Note]:
    notes = []
    if row["n_detects"] < FEWEST_ADVISED:
        count = counted(row["n_detects"], "value" if row["n_detects"] == row["n"] else "detect")
        text = f"With {count} the test can miss a real trend, so finding none does not show that there is none."
        text = text if row["label"] in ("stable", "no trend") else f"The trend rests on only {count}."
        notes.append(Note(text, "few values", Kind.MILD))
    if n_times < FEWEST_VALUES:
        text = f"The values have only {n_times} dates, so a difference between them may be no trend."
        notes.append(Note(text, "few dates"))
    if row["slope"] is None:
        notes.append(Note("There is no slope: the detects are too few to bound it.", "no slope", Kind.MILD))
    return notes
