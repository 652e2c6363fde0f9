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
from .._tables.results.group_keys import group_title
from .._tables.totals.factor_sets import BUILTINS, factor_set
from .._tables.views import data as data_rows
from .._tables.views.page import group_parts, templates
from .._tables.views.title import rules_used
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
        "has_depths": "depths" in ledger.labels,
    }


def outputs_of(documents: Documents) -> dict[str, str]:
    """The name of each file that can be saved."""
    stem = documents.stem
    endings = {"workbook": "-epc.xlsx", "report": "-epc.html", "proucl": "-proucl.xlsx", "recipe": ".toml"}
    return {kind: stem + ending for kind, ending in endings.items()}


def _saving(documents: Documents) -> dict[str, Any]:
    names, named = outputs_of(documents), documents.named_files()
    files = [f"./{file.name}" if file.name[0] in "-~" else file.name for file in documents.data]
    words = ["uclstats", "analyze", *files, "--recipe", names["recipe"], "-o", names["workbook"], "-o", names["report"]]
    join = subprocess.list2cmdline if os.name == "nt" else shlex.join
    return {
        "outputs": names,
        "inputs": [file.name for file in (*documents.data, *(file for file in documents.others if file.name in named))],
        "command": join([*words, "--proucl", names["proucl"]]),
    }


def _parts() -> Any:
    return templates().get_template("parts.html.jinja").module


def results_screen(work: Work) -> dict[str, Any]:
    view = work.view
    groups = [{"verdict": view.verdict(index)} for index in range(len(work.result.groups))]
    return {
        "rules": rules_used(work.result, "Choosing ProUCL 5.2 under Rules"),
        "n_groups": len(groups),
        "notes": work.result.notes,
        "tables": [{"title": item.title, "html": _parts().table_of(item, groups)} for item in view.listings()],
    }


def group_screen(work: Work, index: int) -> dict[str, Any]:
    view, group = work.view, work.result.groups[index]
    side, is_small = work.result._data[0], len(group.values) <= MOST_VALUES_SHOWN
    both: list[Any] = [group, *filter(None, [group.background])]
    names = [
        f"{name}{' (background)' * (own is not group)}: {'<' * is_limit}{amount(value, group.unit)}"
        for own in (both if is_small else ())
        for name, value, is_limit in zip(own.samples, own.values.tolist(), own.nondetect.tolist(), strict=True)
    ]
    parts = group_parts(view, index, view.can_draw(index), False, names)
    rows = list(data_rows.numbered(side.values(index)[:MOST_VALUES_SHOWN], group.unit))
    limits = {name: f"{METHODS[name]._title(0.95)}: {number(ucl)}" for name, ucl in group.analysis.ucls.items()}
    return {
        "title": parts["title"],
        "analyte": group.group["analyte"],
        "labels": [text for key, text in group.group.items() if key != "analyte" and text],
        "html": _parts().sheet_of(parts),
        "n_values": len(group.values),
        "headings": data_rows.filled_headings(rows),
        "rows": [
            row | {name: number(cell, 6) for name, cell in row.items() if isinstance(cell, float)} for row in rows
        ],
        "limits": limits
        | ({} if group.maximum_detect is None else {MAXIMUM: f"Maximum: {number(group.maximum_detect)}"}),
    }
