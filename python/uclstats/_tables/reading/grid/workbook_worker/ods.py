"""The places and number formats of the cells of an OpenDocument spreadsheet."""

import io
import itertools
import re
import zipfile
from collections.abc import Container, Iterator
from xml.etree import ElementTree

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_PARAGRAPH = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}p"
_SHOWS_MORE = re.compile(rb"[:-]value=[\"'][^>]*(?<!/)>\s*<(?!text:p>[-\d.,]*</)")
_SPANS_ROWS = re.compile(rb"number-rows-spanned=.(?!1\D)")
_SHOWN = re.compile(r"(.*?)(-?[.,]?\d(?:[\d.,\xa0\u202f]*\d)?(?:E[+-]\d+)?|$)(.*)", re.DOTALL)


def cells(data: bytes, sheets: Container[int], *, only_marked: bool) -> Iterator[tuple[int, int, int, str]]:
    """Of a run of equal cells, only its corners unless `only_marked`."""
    for at, rows, columns, cell in _runs(data, sheets, _SHOWS_MORE if only_marked else None):
        if not only_marked:  # calamine fills a row from its first column
            yield from ((at, rows[0], 0, ""), (at, rows[-1], columns[-1], ""))
        elif code := _format_shown(cell):
            yield from ((at, row, column, code) for row, column in itertools.product(rows, columns))


def merged(data: bytes, sheets: Container[int]) -> Iterator[tuple[int, int, int, int]]:
    """The sheet, first row, last row and first column of each merged range."""
    for at, rows, columns, cell in _runs(data, sheets, _SPANS_ROWS):
        if (span := int(cell.get(f"{_TABLE}number-rows-spanned", 1))) > 1:
            yield at, rows[0], rows[0] + span - 1, columns[0]


def _runs(
    data: bytes, sheets: Container[int], sign: re.Pattern[bytes] | None
) -> Iterator[tuple[int, range, range, ElementTree.Element]]:
    """The sheet, rows and columns that each filled cell is repeated over. Nothing, if the file lacks the `sign`."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if b"encryption-data" in archive.read("META-INF/manifest.xml"):  # calamine says so
            return
        content = archive.read("content.xml")
    if sign and not sign.search(content):
        return
    at = top = 0
    for _, item in ElementTree.iterparse(io.BytesIO(content)):
        if item.tag == f"{_TABLE}table":
            at, top = at + 1, 0
        elif item.tag == f"{_TABLE}table-row":
            rows, left = range(top, top := top + int(item.get(f"{_TABLE}number-rows-repeated", 1))), 0
            for cell in item if at in sheets and rows else ():
                columns = range(left, left := left + int(cell.get(f"{_TABLE}number-columns-repeated", 1)))
                if columns and any(key.startswith(_OFFICE) for key in cell.attrib):
                    yield at, rows, columns, cell
            item.clear()


def _format_shown(cell: ElementTree.Element) -> str:
    """A number format that gives what the cell shows: the file keeps that text beside the number."""
    kind, paragraph = cell.get(f"{_OFFICE}value-type"), cell.find(_PARAGRAPH)
    text = "" if paragraph is None else "".join(paragraph.itertext())
    if kind == "string" and (own := cell.get(f"{_OFFICE}string-value")) and own in text:
        return '"{}"@"{}"'.format(*re.sub('["%;]', "", text).partition(own)[::2])
    if kind not in ("float", "percentage"):
        return ""
    shown = _SHOWN.fullmatch(re.sub('["%;]', "", text))
    before, number, after = shown.groups() if shown else ("", "", "")
    percent = "%" * (kind == "percentage")
    code = f'"{before}"{"0" * bool(number or percent)}{percent}"{after}"' if before or after or percent else ""
    return f"0;{code}" if code and cell.get(f"{_OFFICE}value", "")[:1] == "-" and "-" not in text else code
