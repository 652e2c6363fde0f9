"""The places and number formats of the cells of an xls workbook ([MS-XLS], within [MS-CFB])."""

import struct
from collections.abc import Container, Iterator, Sequence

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
_NO_SECTOR = 0xFFFFFFFA
_MINI_SECTOR, _MINI_STREAM = 64, 4096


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
    """The workbook's bytes, from the chains of sectors of its compound file. An encrypted xlsx has none."""
    [shift] = struct.unpack_from("<H", data, 30)
    directory_start, _, _, mini_table_start, mini_table_size, index_start = struct.unpack_from("<6I", data, 48)
    size = {9: 512, 12: 4096}[shift]
    sectors = data[size:]
    if max(*struct.unpack_from("<2I", data, 40), mini_table_size) * size > len(data):
        raise ValueError("the header counts more sectors than the file has")
    index = list(_numbers(data[76:512]))
    while index_start < _NO_SECTOR:
        *more, index_start = _numbers(sectors[index_start * size : (index_start + 1) * size])
        index += more
        if (len(index) - 109) * size > 1024 * len(data):
            raise ValueError("the index of sectors has no end")
    table = _numbers(b"".join(sectors[at * size : (at + 1) * size] for at in dict.fromkeys(index)))
    directory = _chain(sectors, size, table, directory_start)
    entries = list(struct.iter_unpack("<64sH50xII4x", directory[: len(directory) // 128 * 128]))
    places = {
        name[: max(length - 2, 0)].decode("utf-16-le", "replace").lower(): rest for name, length, *rest in entries
    }
    start, length = places.get("workbook") or places.get("book") or (_NO_SECTOR, 0)
    if max(length, entries[0][3]) > len(data):
        raise ValueError("a stream is longer than the file")
    mini_sectors = _chain(sectors, size, table, entries[0][2]) if entries[0][3] else b""
    mini_table = _numbers(_chain(sectors, size, table, mini_table_start)) if mini_table_size else ()
    if length < _MINI_STREAM:
        return _chain(mini_sectors, _MINI_SECTOR, mini_table, start)[:length]
    return _chain(sectors, size, table, start)[:length]


def _numbers(data: bytes) -> Sequence[int]:
    return struct.unpack_from(f"<{len(data) // 4}I", data)


def _chain(sectors: bytes, size: int, following: Sequence[int], at: int) -> bytes:
    parts: list[bytes] = []
    while at < len(following):
        if len(parts) * size > len(sectors):
            raise ValueError("a chain of sectors has no end")
        parts.append(sectors[at * size : (at + 1) * size])
        at = following[at]
    return b"".join(parts)
