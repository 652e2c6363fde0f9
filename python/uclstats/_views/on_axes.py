"""Charts on matplotlib axes."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from .charts import Axis, Chart, Marks

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_MOST_VECTOR_POINTS = 400
_MARKERS = {"dot": "o", "triangle": "v", "arrow": ">"}


def draw(ax: Axes, chart: Chart) -> Axes:
    for marks in chart.marks:
        _add(ax, marks)
    for rule in chart.rules:
        line = ax.axvline if rule.axis == "x" else ax.axhline
        line(rule.at, color=rule.colour, linewidth=1, linestyle="--" if rule.is_dashed else "-", label=rule.label)
    for name, axis in (("x", chart.x), ("y", chart.y)):
        _lay_out(ax, name, axis)
    ax.set_title(chart.title)
    if chart.legend:
        ax.legend(framealpha=0.9, edgecolor="none", loc="lower right" if chart.y.names else "best")
    return ax


def _add(ax: Axes, marks: Marks) -> None:
    if marks.shape == "line":
        ax.plot(marks.x, marks.y, color=marks.colour, linewidth=1)
    elif marks.shape in _MARKERS:
        style: dict[str, Any] = {"markersize": 4, "rasterized": len(marks.x) > _MOST_VECTOR_POINTS}
        style["fillstyle"] = "none" if marks.shape == "triangle" else "full"
        ax.plot(marks.x, marks.y, _MARKERS[marks.shape], color=marks.colour, label=marks.label, **style)
    else:
        style = {"color": marks.colour, "edgecolor": "white", "linewidth": 0.5, "label": marks.label}
        if marks.shape == "hatched bar":
            style |= {"color": "white", "edgecolor": marks.colour, "hatch": "////", "linewidth": 0.5 * (marks.y > 0)}
        ax.bar(marks.x[:-1], marks.y, np.diff(marks.x), marks.base, align="edge", **style)
        ax.set_ylim(0, 1.15 * (marks.y + marks.base).max() or 1)


def _lay_out(ax: Axes, name: Any, axis: Axis) -> None:
    ax.set(**{f"{name}label": axis.label, f"{name}scale": "log" if axis.scale == "log" else "linear"})
    if axis.scale == "count":
        ax.locator_params(axis=name, integer=True)
    if axis.names:
        own = getattr(ax, f"{name}axis")
        own.set_ticks(range(len(axis.names)), [item.text for item in axis.names])
        for label, item in zip(own.get_ticklabels(), axis.names, strict=True):
            label.set(color=item.colour or label.get_color(), fontweight="bold" if item.is_bold else "normal")
        ax.set(**{f"{name}lim": (-0.7, len(axis.names) - 0.3)})
        ax.grid(axis=name, linewidth=0.3)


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
