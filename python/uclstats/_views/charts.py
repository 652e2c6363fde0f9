"""Charts, drawn on the given matplotlib axes from data that are checked already."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import _core
from .._base.hints import Floats, Mask
from .._base.options import Options
from .._base.wording import number
from .._compute.engine import evaluate_row
from .._input.arrays import Data
from .._rules.decide import TESTS
from .sheet import method_title

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from .._results.analysis import Analysis

_BLUE, _ORANGE, _GREEN, _GREY = "#2166ac", "#c2571a", "#1b7837", "#777777"
_MOST_VECTOR_POINTS = 400
_WIDEST_LINEAR_RANGE = 20
_WIDEST_LOG_RANGE = 1e30  # beyond it, a log axis with its margins could leave the floats
_GOLDEN_RATIO = 0.618034
LARGEST_PLOTTED = 1e301  # matplotlib overflows near the end of the floats


def in_order(values: Floats, flags: Mask) -> tuple[Floats, Mask]:
    """The values in ascending order, a limit before a detect that equals it, and their flags."""
    order = np.lexsort((~flags, values))
    return values[order], flags[order]


def histogram(ax: Axes, values: Floats, flags: Mask, bins: int = 15, log: bool = False) -> Axes:
    values = np.log(values) if log else values
    # A range within rounding error cannot be cut into bins.
    margin = 0 if np.ptp(values) > 1e-10 * np.abs(values).max() else (np.abs(values).max() or 1) / 20
    edges = np.linspace(values.min() - margin, values.max() + margin, bins + 1)
    detects = np.histogram(values[~flags], edges)[0]
    bars: dict[str, Any] = {"x": edges[:-1], "width": np.diff(edges), "align": "edge", "linewidth": 0.5}
    ax.bar(height=detects, color=_BLUE, edgecolor="white", label="detect", **bars)
    if flags.any():
        below = np.histogram(values[flags], edges)[0]
        stacked = ax.bar(
            height=below,
            bottom=detects,
            color="white",
            edgecolor=_ORANGE,
            hatch="////",
            label="nondetect limit",
            **bars,
        )
        ax.set_ylim(0, 1.3 * (detects + below).max())
        ax.legend(frameon=False)
        for bar, count in zip(stacked, below, strict=True):
            bar.set_visible(count > 0)  # an empty bar would still show its edge
    ax.locator_params(axis="y", integer=True)
    ax.set(title="Histogram", xlabel="Natural log of value" if log else "Value", ylabel="Count")
    return ax


def qq(ax: Axes, values: Floats, flags: Mask, distribution: str) -> Axes:
    from scipy.special import ndtri

    values, flags = in_order(values, flags)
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
    slope, intercept = np.polyfit(across - across.mean(), up, 1)

    style: dict[str, Any] = {"markersize": 4, "rasterized": len(values) > _MOST_VECTOR_POINTS}
    line = (intercept + slope * (across[[0, -1]] - across.mean())) * np.ptp(heights[~flags])
    ax.plot(scores[~flags][[0, -1]], line, color=_GREY, linewidth=1)
    ax.plot(scores[~flags], heights[~flags], "o", color=_BLUE, label="detect", **style)
    title = f"{distribution.capitalize()} Q-Q"
    if flags.any():
        ax.plot(scores[flags], heights[flags], "v", color=_ORANGE, fillstyle="none", label="nondetect limit", **style)
        ax.legend(frameon=False)
    else:
        title += f" (r = {np.corrcoef(across, up)[0, 1]:.3f})"
    ax.set(
        title=title,
        xlabel="Gamma quantile" if distribution == "gamma" else "Normal quantile",
        ylabel="Natural log of value" if distribution == "lognormal" else "Value",
    )
    return ax


def limits(ax: Axes, analysis: Analysis, log: bool | None = None) -> Axes:
    mean, maximum = analysis.mean, analysis.summary.maximum
    assert mean is not None and maximum is not None
    ordered = sorted(analysis.ucls.items(), key=lambda item: item[1])
    lowest, highest = min(ordered[0][1], mean), max(ordered[-1][1], maximum)
    # A limit that dwarfs the rest, as Land's can, is drawn as an arrow at the edge.
    edge = 1000 * maximum if maximum > 0 else highest
    chosen = analysis.recommended.method if analysis.recommended else None
    colours = [_ORANGE if name == chosen else _GREEN if name == "calibrated" else _BLUE for name, _ in ordered]
    for row, ((_, value), colour) in enumerate(zip(ordered, colours, strict=True)):
        ax.plot(min(value, edge), row, ">" if value > edge else "o", color=colour, markersize=5)
    ax.axvline(mean, color=_GREY, linewidth=1, label="KM mean" if analysis.nondetects.n else "mean")
    ax.axvline(maximum, color=_GREY, linewidth=1, linestyle="--", label="maximum")
    labels = [
        f"{method_title(analysis, name)}: {number(value)}{' (below mean)' * (name in analysis.below_mean)}"
        for name, value in ordered
    ]
    ax.set_yticks(range(len(ordered)), labels)
    for label, colour in zip(ax.get_yticklabels(), colours, strict=True):
        if colour != _BLUE:
            label.set(color=colour, fontweight="bold" if colour == _ORANGE else "normal")
    is_log = lowest > 0 and highest > _WIDEST_LINEAR_RANGE * lowest if log is None else log
    ax.set_title("Limits (recommended in bold)" if chosen else "Limits", x=1, horizontalalignment="right")
    ax.set(xlabel="UCL", xscale="log" if is_log else "linear", ylim=(-0.7, len(ordered) - 0.3))
    ax.grid(axis="y", linewidth=0.3)
    ax.legend(loc="lower right", framealpha=0.9, edgecolor="none")
    return ax


def distribution_panels(figure: Figure, values: Floats, flags: Mask, right: float) -> None:
    """A histogram and three Q-Q plots, from the figure's left edge to `right`."""
    # Fixed margins: working them out would take longer than the drawing.
    panels = figure.add_gridspec(2, 2, left=0.06, right=right, bottom=0.1, top=0.94, wspace=0.2 / right, hspace=0.55)
    histogram(figure.add_subplot(panels[0]), values, flags)
    for i, distribution in enumerate(TESTS, start=1):
        ax = figure.add_subplot(panels[i])
        if distribution == "normal" or values.min() > 0:
            qq(ax, values, flags, distribution)
        else:
            ax.set_axis_off()
            ax.text(0.5, 0.5, f"No {distribution} Q-Q plot:\na value is zero or negative", ha="center", va="center")


def side_by_side(ax: Axes, sides: Mapping[str, tuple[Floats, Mask]], limit: float | None) -> Axes:
    """Each side's values in a strip, with nondetects as open triangles at their limits, and the background limit."""
    for place, side in enumerate(sides.values()):
        values, flags = in_order(*side)
        # The golden ratio spreads neighbours apart, repeatably.
        across = place + 0.6 * (np.arange(len(values)) * _GOLDEN_RATIO % 1 - 0.5)
        style: dict[str, Any] = {"markersize": 4, "rasterized": len(values) > _MOST_VECTOR_POINTS}
        ax.plot(across[~flags], values[~flags], "o", color=_BLUE, label="detect", **style)
        if flags.any():
            ax.plot(
                across[flags], values[flags], "v", color=_ORANGE, fillstyle="none", label="nondetect limit", **style
            )
    if limit is not None and abs(limit) < LARGEST_PLOTTED:
        ax.axhline(limit, color=_GREEN, linewidth=1, linestyle="--", label="background limit")
    everything = np.concatenate([values for values, _ in sides.values()])
    is_log = _WIDEST_LINEAR_RANGE * everything.min() < everything.max() < _WIDEST_LOG_RANGE * float(everything.min())
    ax.set(title=" and ".join(sides).capitalize(), yscale="log" if is_log else "linear", xlim=(-0.5, len(sides) - 0.5))
    ax.set_xticks(range(len(sides)), list(sides))
    # Room above the points for the legend.
    low, high = ax.get_ylim()
    ax.set_ylim(low, high * (high / low) ** 0.22 if is_log else high + 0.22 * (high - low))
    entries = {label: handle for handle, label in zip(*ax.get_legend_handles_labels(), strict=True)}
    ax.legend(entries.values(), entries, loc="upper right", frameon=False)
    return ax


def coverage(ax: Axes, table: pd.DataFrame) -> Axes:
    for index, (method, rows) in enumerate(table.groupby("method", sort=False)):
        rows, style = (
            rows.sort_values("n"),
            "osD^v<>"[index % 7] + ("-" if index < 10 else ":"),
        )  # colours repeat from 10
        ax.errorbar(rows["n"], rows["coverage"], 2 * rows["standard_error"], fmt=style, markersize=4, label=str(method))
    ax.axhline(table.attrs.get("confidence_level", 0.95), color="black", linewidth=1, linestyle="--")
    sizes = sorted(set(table["n"]))
    ax.set(xscale="log", xlabel="Sample size", ylabel="Coverage")
    ax.set_xticks(sizes, [str(size) for size in sizes])
    ax.set_xticks([], minor=True)
    ax.grid(linewidth=0.3)
    ax.legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
    return ax
