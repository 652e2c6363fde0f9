"""Whether a cell is a result, while the table's decimal mark is still unknown."""

import re
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ...._input.cells import CellKind, parse_cell
from .units import is_known_unit

_NUMBER_START = re.compile(
    r"""[-+−<>≤≥＜='" ]*[.,]?\d|n\.?d\b|uj? ?<|(?-i:[UJBE]{1,2}) ?\d*\.\d|less than|greater than""", re.IGNORECASE
)
_NUMBER_END = re.compile(r"(?<=\d)(?=[ A-Za-zµμ%°#])|(?<=[UJ])(?= )")
_CODES_BEFORE_DECIMAL = re.compile(r"[JBE]{1,2} ?\d*\.\d")  # without the point, B 12 may be a boring
_WITH_VALUE = (CellKind.DETECT, CellKind.NONDETECT, CellKind.ABOVE_RANGE, CellKind.REJECTED)
_LONGEST = 120
_PLAIN = {mark: re.compile(rf"[0-9]{{1,30}}(?:[{mark}][0-9]{{1,30}})?") for mark in ".,"}


def split_cell_unit(text: str) -> tuple[str, str]:
    """Part a cell such as ``<5 ug/L`` into the result and its unit, which is "" if there is none."""
    for number_end in _NUMBER_END.finditer(text[:60]):
        if is_known_unit(unit := text[number_end.start() :].strip()):
            return text[: number_end.start()], unit
    return text, ""


def kind_of(cell: str | float) -> CellKind:
    """What a cell holds under either decimal mark."""
    if not isinstance(cell, str):
        return CellKind.DETECT
    return _kind_of_text(cell) if len(cell) <= _LONGEST else parse_cell(cell).kind


@lru_cache(maxsize=1 << 14)
def _kind_of_text(text: str) -> CellKind:
    kind = parse_cell(text).kind
    if kind is CellKind.TEXT and any(map(str.isdigit, text[:20])):
        result = split_cell_unit(" ".join(text.split()))[0]
        if _CODES_BEFORE_DECIMAL.match(result):
            result = result.lstrip("JBE ")
        kind = min(parse_cell(result).kind, parse_cell(result, ",").kind)
    return kind


def has_number(cell: str | float) -> bool:
    """Whether the cell is a result with a number. Names such as ``U 238`` are not."""
    return not isinstance(cell, str) or (bool(_NUMBER_START.match(cell.strip())) and kind_of(cell) in _WITH_VALUE)


def is_result(text: str) -> bool:
    """Whether the cell is a number, or stands for a nondetect."""
    return has_number(text) or kind_of(text) is CellKind.NONDETECT_WITHOUT_LIMIT


def is_censored(text: str) -> bool:
    """Whether the cell is a result below or above a limit."""
    return CellKind.DETECT < kind_of(text) < CellKind.REJECTED and is_result(text)


def amount_of(text: str) -> float:
    """The cell's number or limit, good enough to compare columns by; NaN if it has none."""
    cell = parse_cell(text)
    return parse_cell(text, ",").value if cell.kind is CellKind.TEXT else cell.value


def plain_numbers(cells: Sequence[str | float], decimal: str = ".") -> NDArray[np.float64]:
    """The cells that are bare numbers of zero or more, as most are; NaN for those that need `parse_cell`."""
    is_plain = _PLAIN[decimal].fullmatch
    numbers = np.array(
        [
            cell if not isinstance(cell, str) else float(cell.replace(",", ".")) if is_plain(cell) else np.nan
            for cell in cells
        ]
    )
    return np.where((numbers >= 0) & (numbers < 1e30), numbers + 0.0, np.nan)
