"""The places and number formats of the cells of an xlsb workbook ([MS-XLSB])."""

import io
import struct
import zipfile
from collections.abc import Container, Iterator

from .number_formats import marked_styles
from .xlsx import linked_parts, member

_ROW, _FORMAT, _STYLE, _SHEET, _MERGED, _BEGIN_CELL_STYLES = 0, 44, 47, 156, 176, 617
_FILLED_CELLS = range(2, 12)


def cells(data: bytes, sheets: Container[int], *, only_marked: bool) -> Iterator[tuple[int, int, int, str]]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        marked = _marked_styles(archive)
        if only_marked and not marked:
            return
        for at, part in _sheet_parts(archive, sheets):
            row = 0
            for kind, body in _records(archive, part):
                if kind == _ROW:
                    [row] = struct.unpack_from("<I", body)
                elif kind in _FILLED_CELLS:
                    column, style = struct.unpack_from("<II", body)
                    if (code := marked.get(style & 0xFFFFFF, "")) or not only_marked:
                        yield at, row, column, code


def merged(data: bytes, sheets: Container[int]) -> Iterator[tuple[int, int, int, int]]:
    """The sheet, first row, last row and first column of each merged range."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        for at, part in _sheet_parts(archive, sheets):
            for kind, body in _records(archive, part):
                if kind == _MERGED:
                    first, last, column = struct.unpack_from("<3I", body)
                    yield at, first, last, column


def _sheet_parts(archive: zipfile.ZipFile, sheets: Container[int]) -> list[tuple[int, str]]:
    parts = linked_parts(archive, "xl/_rels/workbook.bin.rels")
    links = (_text(body, 8) for kind, body in _records(archive, "xl/workbook.bin") if kind == _SHEET)
    return [(at, part) for at, part in enumerate(parts[link] for link in links if link in parts) if at in sheets]


def _marked_styles(archive: zipfile.ZipFile) -> dict[int, str]:
    formats, styles = {}, list[int]()
    for kind, body in _records(archive, "xl/styles.bin") if member(archive, "xl/styles.bin") else ():
        if kind == _FORMAT:
            formats[int.from_bytes(body[:2], "little")] = _text(body, 2)
        elif kind == _BEGIN_CELL_STYLES:
            styles.clear()  # those so far were named styles, to which no cell points
        elif kind == _STYLE:
            styles.append(int.from_bytes(body[2:4], "little"))
    return marked_styles(styles, formats)


def _text(body: bytes, start: int) -> str:
    [length] = struct.unpack_from("<I", body, start)
    return body[start + 4 : start + 4 + 2 * length].decode("utf-16-le", "replace")


def _records(archive: zipfile.ZipFile, part: str) -> Iterator[tuple[int, bytes]]:
    data, at = archive.read(member(archive, part)), 0
    while at < len(data):
        kind, at = _varying(data, at, 2)
        size, at = _varying(data, at, 4)
        yield kind, data[at : at + size]
        at += size


def _varying(data: bytes, at: int, most: int) -> tuple[int, int]:
    """A number in seven bits a byte, where the eighth says that more follow; and the place after it."""
    number = 0
    for place in range(most):
        number |= (data[at + place] & 0x7F) << 7 * place
        if data[at + place] < 0x80:
            break
    return number, at + place + 1
