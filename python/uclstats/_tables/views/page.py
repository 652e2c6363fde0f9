"""The HTML report: one file, with its styles, script and charts inside."""

import functools
import html
from collections.abc import Sequence
from importlib import resources
from typing import Any

import jinja2
from markupsafe import Markup

from ..._base.progress import progress_bar
from ..._base.wording import number
from ..._views.section import columns_as_html, lines_as_html
from ..._views.svg import as_svg
from ..results.data_used import DataUsed
from ..results.group_keys import group_title
from . import data
from .layout import PADDING, pieces, widths_of
from .listing import Cell, as_text
from .title import title_block
from .view import HOW_TO_ANSWER, QUESTIONS_TITLE, TableView

MOST_VALUES_LISTED = 100_000
_MOST_LEFT_OUT_LISTED = 5000


def asset(name: str) -> str:
    return resources.files(__package__).joinpath("templates", name).read_text("utf-8")


@functools.cache
def templates() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(asset),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    environment.filters |= {"cell": _breakable, "widths": widths_of}
    return environment


def _breakable(cell: Cell, width: int) -> Markup:
    return Markup("<wbr>".join(map(html.escape, pieces(as_text(cell), width - PADDING + 1))).replace(" <wbr>", " "))


def as_html(view: TableView, most_plots: int | None, progress: bool) -> str:
    result = view.result
    plottable = [index for index in range(len(result.groups)) if view.can_draw(index)]
    plotted, lists_data = set(_foremost(view, plottable)[:most_plots]), result.used <= MOST_VALUES_LISTED
    groups = []
    with progress_bar("Writing the report", progress) as show:
        for index in range(len(result.groups)):
            groups.append(group_parts(view, index, index in plotted, lists_data))
            show(len(groups) / len(result.groups))
    left_out = [data.left_out_row(entry) for side in result._data for entry in side.left_out()]
    return (
        templates()
        .get_template("report.html.jinja")
        .render(
            view=view,
            result=result,
            title=title_block(result),
            listings=view.listings(),
            groups=groups,
            background=[
                (group_title(sample), _data_table(side, index))
                for side in (result._data[1:] if lists_data else ())
                for index, sample in enumerate(side.samples)
            ],
            left_out=_plain_table(left_out[:_MOST_LEFT_OUT_LISTED]),
            n_left_out=(len(left_out), _MOST_LEFT_OUT_LISTED),
            questions_title=QUESTIONS_TITLE,
            how_to_answer=HOW_TO_ANSWER,
            n_plotted=(len(plotted), len(plottable)),
            lists_data=lists_data,
            style=Markup(asset("report.css")),
            script=Markup(asset("report.js")),
        )
    )


def group_parts(
    view: TableView, index: int, with_charts: bool, with_data: bool, names: Sequence[str] = ()
) -> dict[str, Any]:
    """What the group's own sheet is made of. `names` are those of its values, and then of its background's."""
    sheet = view.sheet(index)
    return {
        "title": group_title(view.result.groups[index]),
        "has_limit": view.limit(index) is not None,
        "verdict": view.verdict(index),
        "headline": Markup(lines_as_html(sheet.headline)),
        "columns": [Markup(column) for column in columns_as_html(sheet)],
        "footnotes": Markup(lines_as_html(sheet.footnotes)),
        "charts": Markup("".join(as_svg(chart, names) for chart in view.charts(index)) if with_charts else ""),
        "data": _data_table(view.result._data[0], index) if with_data else "",
    }


def _foremost(view: TableView, indices: list[int]) -> list[int]:
    groups = view.result.groups
    urgency = {"above": 0, "inconclusive": 1}
    return sorted(
        indices, key=lambda i: (urgency.get(view.verdict(i), 2), not groups[i].total, -(~groups[i].nondetect).sum())
    )


def _data_table(side: DataUsed, index: int) -> Markup:
    return _plain_table(list(data.numbered(side.values(index), side.samples[index].unit)))


def _plain_table(rows: list[data.Row]) -> Markup:
    """With as little markup as will do, since it may have very many rows."""

    def text(cell: Any) -> str:
        return "" if cell is None else number(cell, 6) if isinstance(cell, float) else html.escape(str(cell))

    headings = data.filled_headings(rows)
    body = "".join(
        ("<tr class=part>" if "No." in row and data.is_part(row) else "<tr>")
        + "".join(f"<td>{text(row[heading])}" for heading in headings)
        for row in rows
    )
    head = "".join(f"<th>{html.escape(heading)}" for heading in headings)
    return Markup(f'<table class="data"><thead><tr>{head}<tbody>{body}</table>' if rows else "")
