"""The middle of a large, regular text file, split by the core."""

import codecs
import csv
import io
from itertools import islice

import numpy as np

from .... import _core
from ..table import Column, stack

_LEAST_BYTES = 1 << 17
_TAIL_LINES = 100
_BLOCK = 1 << 24


def split_in_bulk(
    data: bytes, encoding: str, separator: str, after: int, width: int
) -> tuple[list[Column], bytes] | None:
    """The rows below row `after` as columns, and the last lines, which may be footnotes, as they are.

    None unless each row is regular. Anything else is for the careful reader to judge.
    """
    if len(data) < _LEAST_BYTES or encoding not in ("utf-8", "cp1252") or separator not in ",;|\t" or b"\0" in data:
        return None
    start, end = _end_of_row(data, encoding, separator, after), len(data)
    for _ in range(_TAIL_LINES):
        end = max(data.rfind(b"\n", 0, max(end - 1, 0)) + 1, start)
    if start >= end or (not data.isascii() and data.find(codecs.BOM_UTF8, start) >= 0):
        return None
    blocks = []
    while start < end:
        split = _core.split_rows(data, start, min(start + _BLOCK, end), separator, width, encoding)
        if split is None or max(max(map(len, distinct)) for _, distinct in split[0]) > csv.field_size_limit():
            return None
        blocks.append(
            [Column("", -1, codes.astype(np.min_scalar_type(-len(cells))), cells) for codes, cells in split[0]]
        )
        start = split[1]
    return [stack(columns) for columns in zip(*blocks, strict=True)], data[start:]


def _end_of_row(data: bytes, encoding: str, separator: str, number: int) -> int:
    """Where the row with this number ends; the end of the file if its lines do not end in line feeds."""
    stream = io.BytesIO(data)
    lines = (line.decode(encoding).lstrip("\ufeff") for line in iter(stream.readline, b""))
    try:
        for _ in islice(csv.reader(lines, delimiter=separator, skipinitialspace=True), number):
            pass
    except csv.Error:
        return len(data)
    return len(data) if b"\r\r" in data[: stream.tell()] else stream.tell()
