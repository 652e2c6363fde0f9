"""The HTML report: one file, with its styles, script and pictures inside."""

from importlib import resources

import jinja2
from markupsafe import Markup

from ..._base.progress import progress_bar
from ..._views.section import columns_as_html, lines_as_html
from ..._views.svg import as_svg
from ..results.group_keys import group_title
from .view import HOW_TO_ANSWER, QUESTIONS_TITLE, TableView

_MOST_EXCLUDED_LISTED = 200


def as_html(view: TableView, most_plots: int | None, progress: bool) -> str:
    result = view.result
    plottable = [i for i in range(len(result.groups)) if view.can_draw(i)]
    chosen = _foremost(view, plottable)[:most_plots]
    pictures = {}
    with progress_bar("Plotting", progress) as show:
        for i in chosen:
            pictures[i] = Markup("".join(map(as_svg, view.charts(i))))
            show(len(pictures) / len(chosen))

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
        n_plottable=len(plottable),
        excluded=result.excluded_records.head(_MOST_EXCLUDED_LISTED).to_numpy().tolist(),
    )


def _foremost(view: TableView, indices: list[int]) -> list[int]:
    groups = view.result.groups
    urgency = {"above": 0, "inconclusive": 1}
    return sorted(
        indices, key=lambda i: (urgency.get(view.verdict(i), 2), not groups[i].total, -(~groups[i].nondetect).sum())
    )
