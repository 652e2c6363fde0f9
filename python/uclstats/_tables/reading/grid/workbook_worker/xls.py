"""The places and number formats of the cells of an xls workbook ([MS-XLS], within [MS-CFB])."""

import io
import struct
from collections.abc import Container, Iterator

import olefile

from .number_formats import marked_styles

_END, _PASSWORD, _SHEET, _NUMBERS, _STYLE, _DIMENSIONS, _FORMAT, _BEGIN = (
    0xA,
    0x2F,
    0x85,
    0xBD,
    0xE0,
    0x200,
    0x41E,
    0x809,
)
_FILLED_CELLS = frozenset([0x6, 0xD6, 0xFD, 0x203, 0x204, 0x205, 0x27E])
_EXCEL_97 = b"\0\6"


def cells(data: bytes, sheets: Container[int], *, only_marked: bool) -> Iterator[tuple[int, int, int, str]]:
    stream = _workbook_stream(data)
    starts, formats, styles, is_unicode = [], {}, [], stream[4:6] == _EXCEL_97
    for kind, body in _records(stream, 0):
        if kind == _PASSWORD:  # all that follows is encrypted, and calamine says so
            return
        if kind == _SHEET:
            starts.append(int.from_bytes(body[:4], "little"))
        elif kind == _STYLE:
            styles.append(int.from_bytes(body[2:4], "little"))
        elif kind == _FORMAT:
            encoding = "utf-16-le" if is_unicode and body[4] & 1 else "latin-1"
            formats[int.from_bytes(body[:2], "little")] = body[5 if is_unicode else 3 :].decode(encoding, "replace")
    marked = marked_styles(styles, formats)
    for at, start in enumerate(starts if marked or not only_marked else ()):
        for row, column, style in _sheet_cells(stream, start) if at in sheets else ():
            if style in marked or not only_marked:
                yield at, row, column, marked.get(style, "")


def _sheet_cells(stream: bytes, start: int) -> Iterator[tuple[int, int, int]]:
    for kind, body in _records(stream, start):
        if kind in _FILLED_CELLS:
            yield struct.unpack_from("<HHH", body)
        elif kind == _NUMBERS:
            row, first = struct.unpack_from("<HH", body)
            for offset, (style, _) in enumerate(struct.iter_unpack("<HI", body[4:-2])):
                yield row, first + offset, style
        elif kind == _DIMENSIONS and len(body) in (10, 14):  # calamine takes the stated extent on trust
            top, bottom, left, right = struct.unpack_from("<IIHH" if len(body) == 14 else "<HHHH", body)
            if bottom and right:
                yield from ((top, left, -1), (bottom - 1, right - 1, -1))


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """The records of the part that begins here, without those of the charts within it."""
    depth = 0
    while at + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, at)
        depth += (kind == _BEGIN) - (kind == _END)
        if kind == _END and depth <= 0:
            return
        if depth <= 1:
            yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size


def _workbook_stream(data: bytes) -> bytes:
    """The workbook's bytes within its compound file. An encrypted xlsx has none."""
    # Both olefile and calamine take these sizes on trust.
    shift, *counts = struct.unpack_from("<H8x2I16xI4xI", data, 30)
    if shift not in (9, 12) or max(counts) << shift > len(data):
        raise ValueError("the header counts more sectors than the file has")
    with olefile.OleFileIO(io.BytesIO(data)) as file:
        if not (name := next(filter(file.exists, ("Workbook", "Book")), None)):
            return b""
        if max(file.get_size(name), getattr(file.root, "size", 0)) > len(data):
            raise ValueError("a stream is longer than the file")
        return file.openstream(name).read()
