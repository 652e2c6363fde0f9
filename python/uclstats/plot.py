"""Plots on matplotlib axes. Each function draws on `ax`, or on a new figure, and returns the axes.

They need the `report` extra.
"""

import numpy as np

from ._base.extras import require
from ._base.hints import Concentrations, Flags, Floats, Mask, axes, pd
from ._base.options import check_choice, check_count
from ._input.arrays import as_sample, warn
from ._results.analysis import Analysis
from ._rules.decide import TESTS
from ._views import charts, on_axes

__all__ = ["coverage", "histogram", "limits", "qq"]


def histogram(
    x: Concentrations, *, nondetect: Flags = None, log: bool = False, bins: int = 15, ax: "axes.Axes | None" = None
) -> "axes.Axes":
    """A histogram of the values or their natural logs. Nondetects are hatched, and stacked at their limits.

    >>> ax = uclstats.plot.histogram(uclstats.datasets.load("triphenyltin"), log=True)
    >>> ax.get_xlabel()
    'Natural log of value'
    """
    values, flags = _read(x, nondetect, positive=log)
    bins = check_count("bins", bins, 1, 10_000)
    return on_axes.draw(_axes(ax), charts.histogram(values, flags, bins, log))


def qq(
    x: Concentrations, distribution: str = "normal", *, nondetect: Flags = None, ax: "axes.Axes | None" = None
) -> "axes.Axes":
    """A Q-Q plot against the "normal", "gamma" or "lognormal" distribution, with its least-squares line.

    Nondetects are open triangles at their limits. The line, and the gamma's parameters, come from the detects alone.

    >>> uclstats.plot.qq(uclstats.datasets.load("chromium"), "lognormal").get_title()
    'Lognormal Q-Q (r = 0.977)'
    """
    check_choice("distribution", distribution, TESTS)
    values, flags = _read(x, nondetect, positive=distribution != "normal")
    if len(np.unique(values[~flags])) < 2:
        raise ValueError("x cannot support a Q-Q plot: it needs two different detects")
    return on_axes.draw(_axes(ax), charts.qq(values, flags, distribution))


def limits(analysis: Analysis, *, log: bool | None = None, ax: "axes.Axes | None" = None) -> "axes.Axes":
    """An analysis's limits side by side, with its mean and maximum. The axis is logarithmic if they range widely.

    >>> uclstats.plot.limits(uclstats.analyze(uclstats.datasets.load("singh_example_2"))).get_xscale()
    'log'
    """
    if not isinstance(analysis, Analysis):
        raise TypeError(f"analysis must be the result of uclstats.analyze, not {type(analysis).__name__}")
    mean, maximum = analysis.mean, analysis.summary.maximum
    if not analysis.ucls or mean is None or maximum is None:
        raise ValueError("analysis has no limits to plot")
    if log and min(mean, *analysis.ucls.values()) <= 0:
        raise ValueError("log needs a positive mean and limits")
    return on_axes.draw(_axes(ax, (6.4, 5.4)), charts.limits(analysis, analysis.ucls, log))


def coverage(table: "pd.DataFrame", *, ax: "axes.Axes | None" = None) -> "axes.Axes":
    """Coverage against sample size, a line for each method of a table from `uclstats.coverage.simulate`.

    The bars reach two standard errors each way.

    >>> table = uclstats.coverage.simulate("gamma:0.5", [10, 20], ["student_t", "auto"], n_trials=200)
    >>> uclstats.plot.coverage(table).get_ylabel()
    'Coverage'
    """
    if not {"method", "n", "coverage", "standard_error"} <= set(getattr(table, "columns", ())):
        raise TypeError("table must be the result of uclstats.coverage.simulate")
    return on_axes.coverage(_axes(ax, (7.5, 4.5)), table)


def _axes(ax: "axes.Axes | None", size: tuple[float, float] | None = None) -> "axes.Axes":
    if ax is not None:
        return ax
    require("uclstats.plot", "matplotlib")
    from matplotlib import pyplot

    return pyplot.figure(figsize=size, layout="constrained").add_subplot()


def _read(x: Concentrations, nondetect: Flags, positive: bool) -> tuple[Floats, Mask]:
    """The values that are present, and their flags."""
    data = as_sample(x, nondetect)
    warn(data.notes)
    present = ~np.isnan(data.values)
    values = data.values[present].astype(np.float64)
    flags = np.zeros(len(values), dtype=bool) if data.nondetect is None else data.nondetect[present]
    if not len(values) or np.abs(values).max() > charts.LARGEST_PLOTTED:
        raise ValueError(f"x must hold at least one value, and none beyond {charts.LARGEST_PLOTTED:g}")
    if positive and values.min() <= 0:
        raise ValueError("x must be positive for this plot, and one value is zero or negative")
    return values, flags
