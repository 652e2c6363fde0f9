"""The HTML report: one file, with its styles, script and pictures inside."""

import base64
import io
import threading
from importlib import resources

import jinja2
import matplotlib
from markupsafe import Markup
from matplotlib.figure import Figure

from ..._base.progress import progress_bar
from ..._views.section import columns_as_html, lines_as_html
from ..results.group_keys import group_title
from .view import FEWEST_PLOTTED_DETECTS, HOW_TO_ANSWER, QUESTIONS_TITLE, TableView

_MOST_EXCLUDED_LISTED = 200
_SMALL_FOR_EACH_PLOT = 5  # a site beside its background is drawn in a fraction of the time
_STYLE = {
    "font.size": 8,
    "axes.titlesize": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "uclstats",  # the same result gives the same file
}
_SETTINGS_LOCK = threading.Lock()  # matplotlib has one set of settings for all threads


def as_html(view: TableView, most_plots: int, progress: bool) -> str:
    result = view.result
    plottable = [i for i in range(len(result.groups)) if view.can_draw(i)]
    chosen = _foremost(view, plottable)[:most_plots]
    compared = [i for i in range(len(result.groups)) if view.can_compare(i) and i not in chosen]
    small = _foremost(view, compared)[: _SMALL_FOR_EACH_PLOT * most_plots]
    pictures = {}
    with progress_bar("Plotting", progress) as show:
        for i in (*chosen, *small):
            pictures[i] = _picture(view, i, is_small=i in small)
            show(len(pictures) / (len(chosen) + len(small)))

    groups = []
    for i, group in enumerate(result.groups):
        sheet = view.sheet(i)
        groups.append(
            {
                "title": group_title(group),
                "has_limit": view.limit(i) is not None,
                "verdict": view.verdict(i),
                "headline": Markup(lines_as_html(sheet.headline)),
                "columns": [Markup(column) for column in columns_as_html(sheet)],
                "footnotes": Markup(lines_as_html(sheet.footnotes)),
                "picture": pictures.get(i),
            }
        )
    environment = jinja2.Environment(
        autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=jinja2.StrictUndefined
    )
    template = environment.from_string(resources.files(__package__).joinpath("report.html.jinja").read_text("utf-8"))
    return template.render(
        view=view,
        result=result,
        listings=view.listings(),
        groups=groups,
        questions_title=QUESTIONS_TITLE,
        how_to_answer=HOW_TO_ANSWER,
        n_plotted=len(chosen),
        n_small=len(small),
        n_compared=len(compared),
        n_plottable=len(plottable),
        fewest_detects=FEWEST_PLOTTED_DETECTS,
        excluded=result.excluded_records.head(_MOST_EXCLUDED_LISTED).to_numpy().tolist(),
    )


def _foremost(view: TableView, indices: list[int]) -> list[int]:
    groups = view.result.groups
    urgency = {"above": 0, "inconclusive": 1}
    return sorted(
        indices, key=lambda i: (urgency.get(view.verdict(i), 2), not groups[i].total, -(~groups[i].nondetect).sum())
    )


def _picture(view: TableView, index: int, is_small: bool) -> dict[str, object]:
    with _SETTINGS_LOCK, matplotlib.rc_context(_STYLE):  # type: ignore[arg-type]
        figure, buffer = Figure(figsize=(3.3, 3.3) if is_small else (11, 4.84)), io.BytesIO()
        about = (view.draw_comparison if is_small else view.draw)(index, figure)
        figure.savefig(buffer, format="svg", dpi=150, metadata={"Date": None, "Creator": None})
    source = "data:image/svg+xml;base64," + base64.b64encode(buffer.getvalue()).decode()
    return {"source": source, "about": about, "is_small": is_small}
