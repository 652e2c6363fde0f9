"""The places and number formats of the cells of an xlsx workbook (ECMA-376)."""

import io
import operator
import re
import zipfile
from collections.abc import Callable, Container, Iterator
from xml.etree import ElementTree

from .number_formats import marked_styles, shows_marks

_OPERATORS = {
    "lessThan": operator.lt,
    "lessThanOrEqual": operator.le,
    "equal": operator.eq,
    "notEqual": operator.ne,
    "greaterThanOrEqual": operator.ge,
    "greaterThan": operator.gt,
}
_AREA = re.compile(r"([A-Z]{1,3})(\d+)(?::([A-Z]{1,3})(\d+))?")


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


def conditional(
    data: bytes, sheets: Container[int]
) -> Iterator[tuple[int, range, range, str, Callable[[float], bool] | None]]:
    """The sheet, rows, columns, number format and test of each conditional format that shows marks.

    There is no test unless the rule compares the cell with a number.
    """
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if not (name := member(archive, "xl/styles.xml")):
            return
        formats = [item.find("{*}numFmt") for item in ElementTree.fromstring(archive.read(name)).iterfind("{*}dxfs/*")]
        codes = {str(at): item.get("formatCode", "") for at, item in enumerate(formats) if item is not None}
        marked = {at: code for at, code in codes.items() if shows_marks(code)}
        for at, part in _sheet_parts(archive, sheets) if marked else ():
            for block in ElementTree.fromstring(archive.read(part)).iterfind("{*}conditionalFormatting"):
                for rule in (rule for rule in block if rule.get("dxfId") in marked):
                    for left, top, right, bottom in _AREA.findall(block.get("sqref", "").replace("$", "")):
                        columns = range(_position(left), _position(right or left) + 1)
                        yield (
                            at,
                            range(int(top) - 1, int(bottom or top)),
                            columns,
                            marked[rule.attrib["dxfId"]],
                            _test(rule),
                        )


def _test(rule: ElementTree.Element) -> Callable[[float], bool] | None:
    compare, bound = _OPERATORS.get(rule.get("operator", "")), rule.findtext("{*}formula", "")
    if rule.get("type") != "cellIs" or not compare or not re.fullmatch(r"-?\d*\.?\d+", bound):
        return None
    return lambda value: compare(value, float(bound))


def _position(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters))) - 1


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
                column = _position(letters) if letters else column + 1
                if len(cell):
                    yield int(cell.attrib["r"][len(letters) :]) - 1 if letters else row, column, cell
            item.clear()
