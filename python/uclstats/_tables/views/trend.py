"""The outputs of a table of trends."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ..._base.wording import Note, number, p_clause, p_value, percent
from ..._input.times import in_years
from ..._views.charts import Chart, in_time
from ..._views.section import Section, Sheet, as_section
from ..results.group_keys import extra_keys, key_columns, key_of
from . import findings
from .columns import columns_of
from .listing import Cell, Line, Listing, as_text, footnoted
from .view import TableView

if TYPE_CHECKING:
    from ..results.group import TrendGroup

_STATUS_WORDS = {
    "too_few_values": "too few values",
    "no_detects": "no detects",
    "one_date": "one date only",
    "no_variation": "no variation",
    "ambiguous_dates": "ambiguous dates",
    "depends_on_limits": "depends on limits",
}
_COLUMNS = {
    **{name: ("int64", f"trend.{name}") for name in ("n", "n_detects")},
    "n_excluded": ("int64", "n_excluded"),
    **{name: ("object", f"trend.{name}") for name in ("status", "label")},
    **{name: ("float64", f"trend.{name}") for name in ("pvalue", "slope")},
}
_LATER_COLUMNS = {
    "s": ("Int64", "trend.s"),
    **{name: ("float64", f"trend.{name}") for name in ("variance", "tau", "z", "intercept")},
    **{name: ("object", f"trend.{name}") for name in ("method", "reason", "warnings")},
    "cas": ("object", "cas"),
}
_SIDES = {"two-sided": "two-sided", "greater": "for a rise", "less": "for a fall"}


def _span(group: TrendGroup) -> list[str]:
    days = group.days[~np.isnat(group.days)]
    return [str(days.min()), str(days.max())] if len(days) else ["", ""]


def _ends(group: TrendGroup) -> list[float | None]:
    return [end if math.isfinite(end) else None for end in group.trend.slope_interval or (math.inf, math.inf)]


class TrendView(TableView):
    title = "Trends"
    limit_name = "slope"

    @property
    def groups(self) -> tuple[TrendGroup, ...]:
        return self.result.groups

    def _cells(self, index: int) -> dict[str, Cell]:
        group = self.groups[index]
        trend, (first, last) = group.trend, _span(group)
        low, high = ("unbounded" if end is None and trend.slope is not None else end for end in _ends(group))
        return {
            "Detected": f"{trend.n_detects:,} of {trend.n:,}",
            "From": first,
            "To": last,
            "Trend": trend.label or f"({_STATUS_WORDS[trend.status]})",
            f"p, {_SIDES[trend.alternative]}": "" if trend.pvalue is None else p_value(trend.pvalue),
            "Slope a year": trend.slope,
            "Lowest slope": low,
            "Highest slope": high,
        }

    def overview(self) -> Section:
        cells = [
            {name: as_text(cell) for name, cell in self._cells(index).items() if name not in ("From", "To")}
            | {
                "Unit": group.unit,
                "Notes": "; ".join(filter(None, dict.fromkeys(Note.of(text).brief for text in group.trend.warnings))),
            }
            for index, group in enumerate(self.groups)
        ]
        return as_section(key_columns(self.groups), cells, ("Trend", "Unit", "Notes"))

    def _legend(self) -> str:
        options = self.result.options
        seasons = f", comparing only results of the same {options['season']} of the year" * (
            options["season"] != "none"
        )
        return (
            f"Mann-Kendall's test{seasons}. The trend is increasing or "
            "decreasing if the one-sided p is under 0.05, and probably so up to 0.10. Otherwise it is stable if the "
            "results do not lean upward and their sd is below their mean. "
            "Of many groups with no trend, about one in ten is called increasing or decreasing by chance. "
            "The slope is Theil-Sen's, with its "
            f"{percent(options['confidence_level'])} interval. No nondetect is replaced by a number"
            + ", except within a total" * any(group.total for group in self.groups)
            + "."
        )

    def remarks(self, index: int) -> list[str]:
        return [self._legend()] * (index == len(self.groups) - 1)

    def listings(self) -> list[Listing]:
        """An analyte's wells stand together."""
        groups, keys = self.groups, extra_keys(self.groups)
        marks, footnotes = footnoted(groups, {index: self.cautions(index) for index in range(len(groups))})
        lines = []
        for index, group in enumerate(groups):
            own = ", ".join(filter(None, (key_of(group, key) for key in ("analyte", "fraction", "medium"))))
            where = ", ".join(key_of(group, key) for key in keys)
            cells = {", ".join(keys): where or "(empty)"} if keys else {"Analyte": own}
            cells_after = {"Unit": group.unit, **self._cells(index), "Notes": marks[index].strip()}
            lines.append(Line(index, own if keys else "", {**cells, **cells_after}, ("Trend",)))
        return [Listing("trends", self.title, lines, self._legend(), footnotes, "Filed trends")]

    def frame(self) -> pd.DataFrame:
        first, later = (columns_of(self.groups, paths) for paths in (_COLUMNS, _LATER_COLUMNS))
        ends = pd.DataFrame(list(map(_ends, self.groups)), columns=["slope_low", "slope_high"], dtype="float64")
        dates = pd.DataFrame(list(map(_span, self.groups)), columns=["first_date", "last_date"], dtype=object)
        middle = {name: frame[name] for frame in (ends, dates) for name in frame.columns}
        return self.keyed_frame(first | middle | later | self.provenance_columns() | self.question_column())

    def worksheets(self) -> dict[str, pd.DataFrame]:
        frame = self.frame()
        return {"Summary": frame.iloc[:, : list(frame.columns).index("last_date") + 1], "Details": frame}

    def sheet(self, index: int) -> Sheet:
        group = self.groups[index]
        trend, (first, last) = group.trend, _span(group)
        lines = [("Trend", trend.label or f"not tested. {trend.reason}")]
        if trend.pvalue is not None:
            figures = f"S = {trend.s}, variance {number(trend.variance)}, tau = {number(trend.tau, 3)}"
            lines.append(("Test", f"{p_clause(trend.pvalue)} ({_SIDES[trend.alternative]}, {trend.method}); {figures}"))
        if trend.slope is not None:
            low, high = ("unbounded" if end is None else number(end) for end in _ends(group))
            interval = f"{percent(self.result.options['confidence_level'])} interval {low} to {high}"
            lines.append(("Slope", f"{' '.join(filter(None, (number(trend.slope), group.unit)))} a year ({interval})"))
        lines += findings.total_lines(group.total) if group.total else []
        lines.append(
            ("Values", f"{trend.n:,}: {trend.n_detects:,} detected" + f", from {first} to {last}" * bool(first))
        )
        return Sheet(lines + [("Warning", text) for text in trend.warnings if text != trend.reason], [], [])

    def warnings(self, index: int) -> tuple[str, ...]:
        return self.groups[index].trend.warnings

    def limit(self, index: int) -> float | None:
        return self.groups[index].trend.slope

    def can_draw(self, index: int) -> bool:
        return super().can_draw(index) and not np.isnat(self.groups[index].days).all()

    def charts(self, index: int) -> list[Chart]:
        group, trend = self.groups[index], self.groups[index].trend
        line = None if trend.slope is None or trend.intercept is None else (trend.slope, trend.intercept)
        return [in_time(in_years(group.days), group.values, group.nondetect, line, group.unit)]
