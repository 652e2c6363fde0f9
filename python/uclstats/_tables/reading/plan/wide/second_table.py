"""Where a second table starts below a wide sheet."""

import numpy as np

from ....._input.cells import CellKind
from ...profile.numbers import kind_of
from ...profile.substances import is_common_analyte
from ...profile.units import is_known_unit, parse_unit
from ...table import Table
from ..plan import ResultColumn

_ROWS_AFTER_GAP = 3  # room for a title above a second header


def second_header(table: Table, results: list[ResultColumn]) -> int | None:
    """The number of a row of names or units among the results. It starts another table, of other things."""
    kinds = (np.array([kind_of(cell) for cell in item.value.distinct])[item.value.codes] for item in results)
    has_result, has_text = np.zeros((2, len(table)), bool)
    for kind in kinds:
        has_result |= kind < CellKind.MISSING
        has_text |= kind == CellKind.TEXT
    with_results = np.flatnonzero(has_result)
    for index in np.flatnonzero(has_text & ~has_result)[:1000]:
        if not len(with_results) or not with_results[0] < index < with_results[-1]:
            continue
        cells = [(text, item) for item in results if (text := item.value.text_at(index))]
        names = [text for text, _ in cells]
        recent = table.row_numbers[max(0, index - _ROWS_AFTER_GAP) : index + 1]
        is_header = len(set(names)) == len(names) > 1 and (np.diff(recent) > 1).any()
        heading = [
            is_common_analyte(text) or (is_known_unit(text) and parse_unit(text) != parse_unit(item.default_unit))
            for text, item in cells
        ]
        if is_header or 4 * sum(heading) >= len(heading):
            return int(table.row_numbers[index])
    return None
