"""The outputs of a table of background limits."""

from __future__ import annotations

from typing import TYPE_CHECKING

import pandas as pd

from ..._background.records import MODEL_LABELS, MODELS
from ..._base.wording import STATUS_LABELS, Note, amount, number, percent
from ..._views.charts import Chart, side_by_side
from ..._views.section import Section, Sheet, as_section
from ..results.group_keys import key_columns
from . import findings
from .columns import columns_of
from .listing import Cell, Listing, as_text, filed_order, footnoted, lines_of
from .view import TableView

if TYPE_CHECKING:
    from ..results.group import BackgroundGroup

_KINDS = {"utl": "UTL", "upl": "UPL", "usl": "USL"}
_KINDS_WITH_NONDETECTS = {"utl_mle": "MLE UTL", "upl_mle": "MLE UPL", "utl": "KM UTL", "upl": "KM UPL", "usl": "KM USL"}
# `level` is what --screening-levels reads.
_COLUMNS = {
    "level": ("float64", "limits.recommended.value"),
    "statistic": ("object", "limits.recommended.label"),
    "model": ("object", "limits.recommended.model"),
    "n": ("int64", "limits.n"),
    "n_detects": ("int64", "limits.n_detects"),
    "n_excluded": ("int64", "n_excluded"),
    "maximum": ("float64", "limits.maximum"),
    "maximum_sample": ("object", "maximum_sample"),
    **{name: ("object", f"limits.{name}") for name in ("status", "distribution", "reason", "warnings")},
    **{f"{kind}_{model}": ("float64", f"limits.{kind}.{model}") for kind in _KINDS for model in MODELS},
    **{
        f"{kind}_{model}": ("float64", f"limits.{kind}.{model}")
        for kind in ("utl_mle", "upl_mle")
        for model in MODELS[:-1]
    },
    "upl_chebyshev": ("float64", "limits.chebyshev_upl"),
    "nonparametric_utl_confidence": ("float64", "limits.nonparametric.utl_confidence"),
    "cas": ("object", "cas"),
    **{name: ("float64", f"limits.{name}") for name in ("coverage", "confidence_level")},
    "n_future": ("int64", "limits.n_future"),
}
_LATER_COLUMNS = {
    "utl_kaplan_meier": ("float64", "limits.recommended.kaplan_meier"),
    "model_warnings": ("object", "limits.model_warnings"),
}
_LEGEND = (
    "The upper tolerance limit (UTL) lies above the stated share of the background population, the prediction limit "
    "(UPL) above its next values, and the simultaneous limit (USL) above every value of a clean sample. Compare single "
    "site results with them. All three are those of the recommended model. With nondetects its UTL and UPL are by "
    "maximum likelihood (MLE); the Kaplan-Meier (KM) limits that ProUCL gives, and the USL, fall short of their level."
)


class BackgroundView(TableView):
    title = "Background limits"
    limit_name = "UTL"

    @property
    def groups(self) -> tuple[BackgroundGroup, ...]:
        return self.result.groups

    def _cells(self, index: int) -> dict[str, Cell]:
        limits, chosen = self.groups[index].limits, self.groups[index].limits.recommended
        return {
            "n": limits.n,
            "Detects": limits.n_detects,
            "Maximum": limits.maximum,
            "Method": chosen.label if chosen else f"({STATUS_LABELS.get(limits.status, limits.status)})",
            "UTL": chosen.value if chosen else None,
            "ProUCL's KM UTL": chosen.kaplan_meier if chosen and chosen.kaplan_meier is not None else "",
            "UPL": limits.upl_mle.get(chosen.model) or limits.upl[chosen.model] if chosen else None,
            "USL": limits.usl[chosen.model] if chosen else None,
        }

    def overview(self) -> Section:
        cells = [
            {name: as_text(cell) for name, cell in self._cells(index).items()}
            | {
                "Unit": group.unit,
                "Notes": "; ".join(
                    dict.fromkeys(filter(None, (Note.of(text).brief for text in group.limits.warnings)))
                ),
            }
            for index, group in enumerate(self.groups)
        ]
        return as_section(key_columns(self.groups), cells, ("Method", "Unit", "Notes"))

    def listings(self) -> list[Listing]:
        marks, footnotes = footnoted(self.groups, {index: self.cautions(index) for index in filed_order(self.groups)})
        lines = lines_of(self.groups, lambda index: [self._cells(index) | {"Notes": marks[index].strip()}], ("UTL",))
        return [
            Listing("summary", self.title, lines, _LEGEND, footnotes, "Filed limits"),
            *findings.outlier_listing(self),
        ]

    def frame(self) -> pd.DataFrame:
        first, later = (columns_of(self.groups, paths) for paths in (_COLUMNS, _LATER_COLUMNS))
        return self.keyed_frame(first | self.provenance_columns() | later | self.question_column())

    def worksheets(self) -> dict[str, pd.DataFrame]:
        frame, outliers = self.frame(), list(findings.outlier_rows(self))
        summary = frame.iloc[:, : list(frame.columns).index("warnings") + 1]
        return {
            "Summary": summary,
            **({"Outliers": self.rows_as_frame(outliers)} if outliers else {}),
            "Details": frame,
        }

    def sheet(self, index: int) -> Sheet:
        group = self.groups[index]
        limits, chosen = group.limits, group.limits.recommended
        value = f"{amount(chosen.value, group.unit, 5)} ({chosen.label})" if chosen else "none"
        lines = [("Background limit", value), ("Reason", chosen.reason if chosen else limits.reason)]
        lines += findings.total_lines(group.total) if group.total else []
        lines += findings.outlier_lines(self.result.outliers()[index], self.limit_name)
        lines.append(("Values", f"{limits.n:,}: {limits.n_detects:,} detected"))
        lines += [("Warning", text) for text in limits.warnings]
        kinds = _KINDS if limits.n == limits.n_detects else _KINDS_WITH_NONDETECTS
        rows = [
            (
                label,
                *(number(getattr(limits, kind).get(model), 5) for kind in kinds),
                "recommended" * bool(chosen and chosen.model == model),
            )
            for model, label in MODEL_LABELS.items()
            if model not in limits.skipped
        ]
        footnotes = [("Skipped", f"{MODEL_LABELS[model]}: {why}") for model, why in limits.skipped.items() if rows]
        shortfalls = (texts for model, texts in limits.model_warnings.items() if model != "nonparametric")
        footnotes += [("Caution", text) for text in dict.fromkeys(text for texts in shortfalls for text in texts)]
        if reached := limits.nonparametric:
            utl, upl = (percent(round(share, 3)) for share in (reached.utl_confidence, reached.upl_confidence))
            text = f"the UTL, value {reached.utl_rank:,} in order, reaches {utl} confidence, and the UPL {upl}"
            footnotes.insert(0, ("Nonparametric", text))
        columns = [[Section(("Model", *kinds.values(), ""), rows, tuple(range(1, len(kinds) + 1)))]] if rows else []
        return Sheet(lines, columns + ([findings.total_sections(group.total)] if group.total else []), footnotes)

    def warnings(self, index: int) -> tuple[str, ...]:
        return self.groups[index].limits.warnings

    def limit(self, index: int) -> float | None:
        chosen = self.groups[index].limits.recommended
        return chosen.value if chosen else None

    def charts(self, index: int) -> list[Chart]:
        group = self.groups[index]
        strip = side_by_side({"Background": (group.values, group.nondetect)}, self.limit(index))
        return [*self.distribution_charts(index), strip]
