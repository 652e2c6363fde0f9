"""The places and number formats of the cells of an xlsx workbook (ECMA-376)."""

import io
import zipfile
from collections.abc import Container, Iterator
from xml.etree import ElementTree

from .number_formats import marked_styles


def cells(data: bytes, sheets: Container[int], *, only_marked: bool) -> Iterator[tuple[int, int, int, str]]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        marked = {str(at): code for at, code in _marked_styles(archive).items()}
        if only_marked and not marked:
            return
        for at, part in _sheet_parts(archive, sheets):
            for row, column, cell in _sheet_cells(archive, part):
                if (code := marked.get(cell.get("s", "0"), "")) or not only_marked:
                    yield at, row, column, code


def errors(data: bytes, sheets: Container[int]) -> Iterator[tuple[int, int, int, str]]:
    """The sheet, row, column and text of each cell such as #DIV/0!, which calamine gives as empty."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        for at, part in _sheet_parts(archive, sheets):
            for row, column, cell in _sheet_cells(archive, part) if b't="e"' in archive.read(part) else ():
                if cell.get("t") == "e":
                    yield at, row, column, cell.findtext("{*}v", "")


def _sheet_parts(archive: zipfile.ZipFile, sheets: Container[int]) -> Iterator[tuple[int, str]]:
    parts = linked_parts(archive, "xl/_rels/workbook.xml.rels")
    listed = ElementTree.fromstring(archive.read(member(archive, "xl/workbook.xml")))
    for at, sheet in enumerate(listed.iterfind("{*}sheets/{*}sheet")):
        if at in sheets:
            link = next(value for key, value in sheet.attrib.items() if key.endswith("}id"))
            yield at, member(archive, parts[link])


def member(archive: zipfile.ZipFile, name: str) -> str:
    """The archive's own spelling of a part's name, or "" if it has no such part."""
    return next((own for own in archive.namelist() if own.lower().replace("\\", "/") == name.lower()), "")


def linked_parts(archive: zipfile.ZipFile, name: str) -> dict[str, str]:
    """The part that each of the workbook's links leads to."""
    links = ElementTree.fromstring(archive.read(member(archive, name)))
    targets = {link.get("Id", ""): link.get("Target", "").lstrip("/").removeprefix("xl/") for link in links}
    return {link: f"xl/{target}" for link, target in targets.items()}


def _marked_styles(archive: zipfile.ZipFile) -> dict[int, str]:
    if not (name := member(archive, "xl/styles.xml")):
        return {}
    styles = ElementTree.fromstring(archive.read(name))
    formats = {
        int(item.get("numFmtId", 0)): item.get("formatCode", "") for item in styles.iterfind("{*}numFmts/{*}numFmt")
    }
    return marked_styles((int(style.get("numFmtId", 0)) for style in styles.iterfind("{*}cellXfs/{*}xf")), formats)


def _sheet_cells(archive: zipfile.ZipFile, part: str) -> Iterator[tuple[int, int, ElementTree.Element]]:
    """The row, column and element of each filled cell. One with no reference follows the one before."""
    row = -1
    with archive.open(part) as stream:
        for _, item in ElementTree.iterparse(stream):
            if item.tag.rpartition("}")[2] != "row":
                continue
            row, column = int(item.get("r", row + 2)) - 1, -1
            for cell in item:
                letters = cell.get("r", "").rstrip("0123456789").upper()
                places = ((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters)))
                column = sum(places) - 1 if letters else column + 1
                if len(cell):
                    yield int(cell.attrib["r"][len(letters) :]) - 1 if letters else row, column, cell
            item.clear()
