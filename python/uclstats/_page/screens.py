"""What each of the page's screens is sent."""

import dataclasses
import os
import shlex
import subprocess
from typing import Any

import numpy as np

from .._base.wording import amount, number
from .._compute.methods import METHODS
from .._rules.tables import RULE_SETS
from .._tables.reading.errors import InputError
from .._tables.reading.options import MEANINGS, ReadOptions, flag
from .._tables.reading.role_names import COMPANION_ROLES, ROLES
from .._tables.results.epc import MAXIMUM
from .._tables.results.group import GroupResult
from .._tables.results.group_keys import group_title
from .._tables.totals.factor_sets import BUILTINS, factor_set
from .._tables.views import data as data_rows
from .._tables.views.page import group_parts, templates
from .._tables.views.title import rules_used
from .._tables.views.view import TableView
from .._tables.workflows.choices import SEASONS
from .._tables.workflows.site_study import SiteStudy
from .documents import Documents
from .work import Work

MOST_VALUES_SHOWN = 2000
_MOST_AREAS = 200


def vocabulary() -> dict[str, Any]:
    """The words that a recipe allows, so that the page need list none of its own."""
    fields = [field for field in dataclasses.fields(ReadOptions) if field.name not in ("recipe", "strict")]
    options = {
        field.name: {name: field.metadata[name] for name in ("help", "choices", "metavar", "multiple")}
        | {"flag": flag(field.name), "is_number": field.metadata["type"] is int}
        for field in fields
    }
    return {
        "options": options,
        "roles": ROLES,
        "companion_roles": COMPANION_ROLES,
        "meanings": MEANINGS,
        "rules": list(RULE_SETS),
        "seasons": list(SEASONS),
        "totals": {key: factor_set(key).name for key in BUILTINS},
    }


def data_screen(work: Work) -> dict[str, Any]:
    documents, refusal = work.documents, work.refusal
    return {
        "files": [file.name for file in documents.data],
        "recipe": documents.content,
        "sheets": [sheet.outline() for sheet in work.sheets],
        "refusal": refusal
        and {
            "text": str(refusal).removeprefix(f"recipe {outputs_of(documents)['recipe']}: "),
            "option": refusal.option if isinstance(refusal, InputError) else "",
            "is_of_choices": work.plain is not None,
        },
        "reading": work.study and _reading(work.study),
        "saving": _saving(documents),
    }


def _reading(study: SiteStudy) -> dict[str, Any]:
    site, ledger = study.sides.site, study.sides.site.table.ledger
    groups = [
        {
            "title": group_title(sample),
            "analyte": sample.group["analyte"],
            "detects": int(np.count_nonzero(~sample.nondetect)),
            "nondetects": int(np.count_nonzero(sample.nondetect)),
            "left_out": sample.n_excluded,
            "epc": number(figure.value),
        }
        for sample, figure in zip(site.samples, study.assessor.figures(site.samples), strict=True)
    ]
    return {
        "questions": [question.text.rpartition(" For yes: ")[0] for question in study.weighed.questions],
        "groups": groups,
        "counts": {"used": site.table.used, **site.table.excluded},
        "notes": [*site.notes, *study.weighed.notes],
        "areas": {name: sorted(set(column.texts))[:_MOST_AREAS] for name, column in ledger.by.items()},
        "has_dates": "date" in ledger.labels,
        "has_depths": "depths" in ledger.labels,
    }


def outputs_of(documents: Documents) -> dict[str, str]:
    """The name of each file that can be saved."""
    stem = documents.stem
    endings = {"workbook": "-epc.xlsx", "report": "-epc.html", "proucl": "-proucl.xlsx", "recipe": ".toml"}
    endings |= {"trend_workbook": "-trends.xlsx", "trend_report": "-trends.html"}
    return {kind: stem + ending for kind, ending in endings.items()}


def _saving(documents: Documents) -> dict[str, Any]:
    names, named = outputs_of(documents), documents.named_files()
    files = [f"./{file.name}" if file.name[0] in "-~" else file.name for file in documents.data]
    inputs = [*files, "--recipe", names["recipe"]]
    words = ["uclstats", "analyze", *inputs, "-o", names["workbook"], "-o", names["report"]]
    join = subprocess.list2cmdline if os.name == "nt" else shlex.join
    return {
        "outputs": names,
        "inputs": [file.name for file in (*documents.data, *(file for file in documents.others if file.name in named))],
        "command": join([*words, "--proucl", names["proucl"]]),
        "trend_command": join(
            ["uclstats", "trend", *inputs, "-o", names["trend_workbook"], "-o", names["trend_report"]]
        ),
    }


def _parts() -> Any:
    return templates().get_template("parts.html.jinja").module


def results_screen(view: TableView) -> dict[str, Any]:
    result = view.result
    groups = [{"verdict": view.verdict(index)} for index in range(len(result.groups))]
    return {
        "rules": rules_used(result, "Choosing ProUCL 5.2 under Rules") if "rules" in result.options else "",
        "titles": list(map(group_title, result.groups)),
        "notes": result.notes,
        "tables": [{"title": item.title, "html": _parts().table_of(item, groups)} for item in view.listings()],
    }


def group_screen(view: TableView, title: str) -> dict[str, Any] | None:
    """None if a change has taken the group away."""
    if title not in (titles := list(map(group_title, view.result.groups))):
        return None
    group = view.result.groups[index := titles.index(title)]
    sides = [group, *filter(None, [getattr(group, "background", None)])]
    names = [
        f"{name}{' (background)' * (own is not group)}: {'<' * is_limit}{amount(value, group.unit)}"
        for own in (sides if len(group.values) <= MOST_VALUES_SHOWN else ())
        for name, value, is_limit in zip(own.samples, own.values.tolist(), own.nondetect.tolist(), strict=True)
    ]
    rows = list(data_rows.numbered(view.result._data[0].values(index)[:MOST_VALUES_SHOWN], group.unit))
    return {
        "title": title,
        "analyte": group.group["analyte"],
        "labels": [text for key, text in group.group.items() if key != "analyte" and text],
        "html": _parts().sheet_of(group_parts(view, index, view.can_draw(index), False, names)),
        "n_values": len(group.values),
        "headings": data_rows.filled_headings(rows),
        "rows": [
            row | {name: number(cell, 6) for name, cell in row.items() if isinstance(cell, float)} for row in rows
        ],
        "limits": _limits_to_choose(group) if isinstance(group, GroupResult) else {},
    }


def _limits_to_choose(group: GroupResult) -> dict[str, str]:
    limits = {name: f"{METHODS[name]._title(0.95)}: {number(ucl)}" for name, ucl in group.analysis.ucls.items()}
    return limits | ({} if group.maximum_detect is None else {MAXIMUM: f"Maximum: {number(group.maximum_detect)}"})
