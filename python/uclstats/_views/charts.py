"""Charts as data: their points and lines, computed once from values that are checked already.

`on_axes` draws them with matplotlib, and `svg` for a browser.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.hints import Floats, Mask
from .._base.options import Options
from .._base.wording import number
from .._compute.engine import evaluate_row
from .._input.arrays import Data
from .._rules.decide import TESTS
from .sheet import method_title

if TYPE_CHECKING:
    from .._results.analysis import Analysis

BLUE, ORANGE, GREEN, GREY = "#2166ac", "#c2571a", "#1b7837", "#777777"
LARGEST_PLOTTED = 1e301  # an axis with its margins must stay within the floats
_WIDEST_LINEAR_RANGE = 20
_WIDEST_LOG_RANGE = 1e30
_GOLDEN_RATIO = 0.618034


class Marks(NamedTuple):
    """Points, or a line through them. Bars stand between their `x`, and reach `y` above their `base`.

    `at` has each point's place among the values that the chart was made of.
    """

    shape: Literal["dot", "triangle", "arrow", "line", "bar", "hatched bar"]
    x: Floats
    y: Floats
    colour: str
    label: str = ""
    base: Floats | float = 0.0
    at: NDArray[np.intp] | None = None


class Rule(NamedTuple):
    """A line across the chart, at a value of one axis."""

    axis: Literal["x", "y"]
    at: float
    colour: str
    label: str
    is_dashed: bool = True


class Name(NamedTuple):
    text: str
    colour: str = ""
    is_bold: bool = False


class Axis(NamedTuple):
    """An axis of numbers, or else of `names`, which stand at 0, 1 and so on."""

    label: str = ""
    scale: Literal["linear", "log", "count", "years"] = "linear"
    names: Sequence[Name] = ()


class Chart(NamedTuple):
    title: str
    x: Axis
    y: Axis
    marks: Sequence[Marks]
    rules: Sequence[Rule] = ()
    is_wide: bool = False

    @property
    def legend(self) -> list[Marks | Rule]:
        """Nothing, if there is only one kind of thing to explain."""
        items: list[Marks | Rule] = [*self.marks, *self.rules]
        entries = list({item.label: item for item in items if item.label}.values())
        return entries if any(item.label != "detect" for item in entries) else []


def _in_order(values: Floats, flags: Mask) -> tuple[Floats, Mask, NDArray[np.intp]]:
    """The values in ascending order, a limit before a detect that equals it; their flags; and their former places."""
    order = np.lexsort((~flags, values))
    return values[order], flags[order], order


def _points(x: Floats, y: Floats, flags: Mask, at: NDArray[np.intp]) -> list[Marks]:
    both = (
        Marks("dot", x[~flags], y[~flags], BLUE, "detect", at=at[~flags]),
        Marks("triangle", x[flags], y[flags], ORANGE, "nondetect limit", at=at[flags]),
    )
    return [marks for marks in both if len(marks.x)]


def histogram(values: Floats, flags: Mask, bins: int = 15, log: bool = False) -> Chart:
    values = np.log(values) if log else values
    # A range within rounding error cannot be cut into bins.
    margin = 0 if np.ptp(values) > 1e-10 * np.abs(values).max() else (np.abs(values).max() or 1) / 20
    edges = np.linspace(values.min() - margin, values.max() + margin, bins + 1)
    detects, below = (np.histogram(values[side], edges)[0].astype(np.float64) for side in (~flags, flags))
    bars = [Marks("bar", edges, detects, BLUE, "detect")]
    if flags.any():
        bars.append(Marks("hatched bar", edges, below, ORANGE, "nondetect limit", detects))
    return Chart("Histogram", Axis("Natural log of value" if log else "Value"), Axis("Count", "count"), bars)


def qq(values: Floats, flags: Mask, distribution: str) -> Chart:
    from scipy.special import ndtri

    values, flags, order = _in_order(values, flags)
    ranks = np.arange(1, len(values) + 1)
    if distribution == "gamma":
        fit = evaluate_row(Data(values[~flags]), ("shape", "scale"), Options())
        scores = (
            _core.chi2_quantiles((ranks - 0.5) / len(ranks), np.full(len(ranks), 2 * fit["shape"])) * fit["scale"] / 2
        )
    else:
        scores = ndtri((ranks - 0.375) / (len(ranks) + 0.25))
    heights = np.log(values) if distribution == "lognormal" else values
    # Standardised first, so that squares neither overflow nor underflow.
    across, up = (part / np.ptp(part) for part in (scores[~flags], heights[~flags]))
    across, rises = across - across.mean(), up - up.mean()
    slope = (across @ rises) / (across @ across)
    line = (up.mean() + slope * across[[0, -1]]) * np.ptp(heights[~flags])
    correlation = "" if flags.any() else f" (r = {slope * np.sqrt((across @ across) / (rises @ rises)):.3f})"
    return Chart(
        f"{distribution.capitalize()} Q-Q{correlation}",
        Axis("Gamma quantile" if distribution == "gamma" else "Normal quantile"),
        Axis("Natural log of value" if distribution == "lognormal" else "Value"),
        [Marks("line", scores[~flags][[0, -1]], line, GREY), *_points(scores, heights, flags, order)],
    )


def distribution(values: Floats, flags: Mask) -> list[Chart]:
    """A histogram, and the Q-Q plots that the values allow."""
    names = [name for name in TESTS if name == "normal" or values.min() > 0]
    with np.errstate(
        all="ignore"
    ):  # values that differ by a rounding error may have no scores or no logs to tell apart
        plots = [qq(values, flags, name) for name in names]
    drawable = [plot for plot in plots if all(np.isfinite([marks.x, marks.y]).all() for marks in plot.marks)]
    return [histogram(values, flags), *drawable]


def limits(analysis: Analysis, ucls: Mapping[str, float], log: bool | None = None) -> Chart:
    mean, maximum = analysis.mean, analysis.summary.maximum
    assert mean is not None and maximum is not None
    ordered = sorted(ucls.items(), key=lambda item: item[1])
    lowest, highest = min(ordered[0][1], mean), max(ordered[-1][1], maximum)
    # A limit that dwarfs the rest, as Land's can, is drawn as an arrow at the edge.
    edge = 1000 * maximum if maximum > 0 else highest
    chosen = analysis.recommended.method if analysis.recommended else None
    marks, names = [], []
    for row, (name, value) in enumerate(ordered):
        colour = ORANGE if name == chosen else GREEN if name == "calibrated" else ""
        place = np.array([min(value, edge)]), np.array([float(row)])
        marks.append(Marks("arrow" if value > edge else "dot", *place, colour or BLUE))
        text = f"{method_title(analysis, name)}: {number(value)}{' (below mean)' * (name in analysis.below_mean)}"
        names.append(Name(text, colour, name == chosen))
    is_log = lowest > 0 and highest > _WIDEST_LINEAR_RANGE * lowest if log is None else log
    return Chart(
        "Limits (recommended in bold)" if chosen else "Limits",
        Axis("UCL", "log" if is_log else "linear"),
        Axis(names=names),
        marks,
        [
            Rule("x", mean, GREY, "KM mean" if analysis.nondetects.n else "mean", False),
            Rule("x", maximum, GREY, "maximum"),
        ],
    )


def in_time(years: Floats, values: Floats, flags: Mask, line: tuple[float, float] | None, unit: str) -> Chart:
    """Nondetects stand at their limits. `line` is a slope and an intercept; it spans the detects, and stops at 0."""
    at = np.flatnonzero(~np.isnan(years))
    marks = _points(years[at], values[at], flags[at], at)
    if line:
        (slope, intercept), ends = line, np.array([np.nanmin(years[~flags]), np.nanmax(years[~flags])])
        if slope and values.min() >= 0:
            ends = (np.maximum if slope > 0 else np.minimum)(ends, -intercept / slope).clip(*ends)
        marks.insert(0, Marks("line", ends, intercept + slope * ends, GREY, "Theil-Sen line"))
    return Chart("Results in time", Axis("Date", "years"), Axis(unit or "Value"), marks, is_wide=True)


def side_by_side(sides: Mapping[str, tuple[Floats, Mask]], limit: float | None) -> Chart:
    """Each side's values in a strip, with nondetects at their limits, and the background limit."""
    marks, done = [], 0
    for place, side in enumerate(sides.values()):
        values, flags, order = _in_order(*side)
        # The golden ratio spreads neighbours apart, repeatably.
        marks += _points(
            place + 0.6 * ((0.5 + np.arange(len(values)) * _GOLDEN_RATIO) % 1 - 0.5), values, flags, done + order
        )
        done += len(values)
    rules = [Rule("y", limit, GREEN, "background limit")] if limit is not None and abs(limit) < LARGEST_PLOTTED else []
    heights = [*(float(end(item.y)) for item in marks for end in (np.min, np.max)), *(rule.at for rule in rules)]
    is_log = _WIDEST_LINEAR_RANGE * min(heights) < max(heights) < _WIDEST_LOG_RANGE * min(heights)
    title = " and ".join(sides).capitalize()
    return Chart(title, Axis(names=list(map(Name, sides))), Axis("Value", "log" if is_log else "linear"), marks, rules)
