"""What a result records of its input."""

import os
from collections.abc import Mapping, Sequence
from typing import Any

from ... import _core
from ..._base.frozen import FrozenDict
from ..files import Input
from ..results.data_used import DataUsed
from .choices import choices_of
from .sources import Sides
from .weighing import Weighed


def account(
    sides: Sides, weighed: Weighed, options: Mapping[str, Any], notes: Sequence[str], paths: Sequence[Any] = ()
) -> dict[str, Any]:
    """`paths` are further inputs, which no output may replace either."""
    table, kept = sides.site.table, ("name", "sha256", "records", "used", "excluded_records")
    files = [
        file.path or "-" for own in sides.tables for file in own.files if file.path or file.name == "standard input"
    ]
    return {name: getattr(table, name) for name in kept} | {
        "version": _core.VERSION,
        "options": FrozenDict({**options, **table.options}),
        "notes": tuple(map(str, (*sides.site.notes, *weighed.notes, *notes))),
        "excluded": FrozenDict(table.excluded),
        "questions": weighed.questions,
        "not_read": sum(page.n_numbers_not_read() for page in table.ledger.pages),
        "_recipe": sides.recipe(),
        "_data": tuple(
            DataUsed(side.samples, side.table.ledger, side.table.reading.sources is table.reading.sources and at > 0)
            for at, side in enumerate(sides.each)
        ),
        "_title": choices_of(table.recipe).title,
        "_inputs": tuple(Input.of(path) for path in (*files, *paths) if isinstance(path, str | os.PathLike)),
    }
