"""Each kind of workbook, read in a process of its own and in that of a host that is not Python."""

import io
import struct
import subprocess
import sys
import zipfile

import openpyxl
import pytest
import xlwt
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import Table, TableCell, TableRow
from odf.text import P
from openpyxl.formatting.rule import Rule
from openpyxl.styles.differential import DifferentialStyle
from openpyxl.styles.numbers import NumberFormat

from support import needs_linux
from uclstats._tables.reading.errors import InputError
from uclstats._tables.reading.grid import workbook

# A cell's value, its number format, and what that shows.
CELLS = [(0.5, '"<"0.0', "&lt;0.5"), (0.6, '0.0" U"', "0.6 U"), (0.75, "0.0", "0.8"), (9, '0" R"', "9 R")]
RESULT = {"Lead": "<0.5 <0.6 0.75"}


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def xlsx(stray=None):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    sheet = book.create_sheet("Data")
    sheet["A1"] = "Lead"
    for row, (value, code, _) in enumerate(CELLS, 2):
        sheet.cell(row, 1, value).number_format = code
    if stray:
        sheet.cell(*stray, 1)
    book.save(buffer)
    return buffer.getvalue()


def xls(stray=None, merged=False):
    book, buffer = xlwt.Workbook(), io.BytesIO()
    book.add_sheet("Empty")
    sheet = book.add_sheet("Data")
    sheet.write(0, 0, "Lead")
    for row, (value, code, _) in enumerate(CELLS, 1):
        sheet.write(row, 0, value, xlwt.easyxf(num_format_str=code))
    if merged:
        sheet.write(0, 1, "Area")
        sheet.write_merge(1, 3, 1, 1, "North")
    if stray:
        sheet.write(77, 99, 1)
    book.save(buffer)
    # No sound xls file is too large, so the stray cell is moved as damage would move it.
    old, new = (struct.pack("<4H", 0x27E, 10, *place) for place in ((77, 99), stray or (77, 99)))
    return buffer.getvalue().replace(old, new)


def ods(stray=None, merged=False):
    def row(cells, repeats=1):
        return f'<table:table-row table:number-rows-repeated="{repeats}">{cells}</table:table-row>'

    def number(value, shown):
        kind = f'office:value-type="float" office:value="{value}"'
        return f"<table:table-cell {kind}><text:p>{shown}</text:p></table:table-cell>"

    def text(words, span=1):
        kind = f'office:value-type="string" table:number-rows-spanned="{span}"'
        return f"<table:table-cell {kind}><text:p>{words}</text:p></table:table-cell>"

    labels = [text("Area"), text("North", 3), *["<table:covered-table-cell/>"] * 3] if merged else [""] * 5
    results = [text("Lead"), *(number(value, shown) for value, _, shown in CELLS)]
    rows = "".join(row(result + label) for result, label in zip(results, labels, strict=True))
    gap = '<table:table-cell table:number-columns-repeated="{}"/>'
    rows += row(gap.format(1024), stray[0] if stray else 1_048_000)
    rows += row(gap.format(stray[1]) + number(1, 1)) if stray else ""
    spaces = (
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text")
    )
    tables = f'<table:table table:name="Empty"></table:table><table:table table:name="Data">{rows}</table:table>'
    body = f"<office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body>"
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest/>",
            "content.xml": f"<office:document-content {' '.join(spaces)}>{body}</office:document-content>",
        }
    )


def xlsb(stray=None, merged=False):
    def record(kind, body=b""):
        return (bytes([kind]) if kind < 128 else bytes([kind & 127 | 128, kind >> 7])) + bytes([len(body)]) + body

    def text(words):
        return struct.pack("<I", len(words)) + words.encode("utf-16-le")

    def cell(row, column, style, value):
        kind, body = (6, text(value)) if isinstance(value, str) else (5, struct.pack("<d", value))
        return record(0, struct.pack("<I13x", row)) + record(kind, struct.pack("<II", column, style) + body)

    styles = record(615, struct.pack("<I", len(CELLS)))
    styles += b"".join(record(44, struct.pack("<H", 164 + at) + text(code)) for at, (_, code, _) in enumerate(CELLS))
    styles += record(616) + record(47, bytes(16)) + record(617, struct.pack("<I", len(CELLS)))
    styles += b"".join(record(47, struct.pack("<HH12x", 0, 164 + at)) for at in range(len(CELLS))) + record(618)
    cells = cell(0, 0, 2, "Lead") + b"".join(cell(at + 1, 0, at, item[0]) for at, item in enumerate(CELLS))
    cells += cell(*stray, 2, 1) if stray else b""
    cells += (cell(0, 1, 2, "Area") + cell(1, 1, 2, "North") + cell(4, 1, 2, "") if merged else b"") + record(146)
    cells += record(176, struct.pack("<4I", 1, 3, 1, 1)) if merged else b""
    sheets = record(156, struct.pack("<II", 0, 1) + text("rId1") + text("Data"))
    link = '<Relationship Id="rId1" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/'
    link += 'worksheet" Target="worksheets/sheet1.bin"/>'
    return zipped(
        {
            "xl/workbook.bin": sheets + record(144) + record(157) + record(132),
            "xl/_rels/workbook.bin.rels": f"<Relationships>{link}</Relationships>",
            "xl/styles.bin": styles,
            "xl/worksheets/sheet1.bin": record(148, bytes(16)) + record(145) + cells,
        }
    )


each_format = pytest.mark.parametrize("make", [xlsx, xls, ods, xlsb])


@pytest.fixture
def launched(monkeypatch):
    """The programs that were started."""
    programs, run = [], subprocess.run

    def remember(command, **options):
        programs.append(command[0])
        return run(command, **options)

    monkeypatch.setattr(subprocess, "run", remember)
    return programs


@pytest.fixture
def frozen(monkeypatch):
    monkeypatch.setattr(sys, "frozen", True, raising=False)


@each_format
def test_marks_in_number_formats(groups, launched, make):
    assert groups(make(), replay=False) == RESULT
    assert len(launched) == 1


@each_format
def test_a_frozen_program_reads_workbooks_itself(groups, frozen, launched, make):
    assert groups(make()) == RESULT
    assert launched == []


@pytest.mark.parametrize("make", [xls, ods, xlsb])
def test_merged_labels_in_other_formats_than_xlsx(groups, frozen, make):
    assert groups(make(merged=True), where="Area=North") == RESULT


@each_format
def test_the_limit_on_extent_holds_in_a_frozen_program(read, frozen, capfd, make):
    with pytest.raises(InputError, match="spans more than the limit"):
        read(make(stray=(65_000, 16_000)))
    assert capfd.readouterr() == ("", "")


@each_format
def test_damage_is_refused_in_a_frozen_program(read, frozen, capfd, make):
    with pytest.raises(InputError, match="damaged"):
        read(make()[:700])
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("name", [None, "", "python", "qgis-bin.exe", "pythonservice.exe", "my-python"])
def test_a_host_is_never_launched(groups, launched, monkeypatch, tmp_path, write, name):
    if name:
        write("", name).chmod(0o755)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "executable", name if name in (None, "", "python") else str(tmp_path / name))
    monkeypatch.setattr(sys, "base_exec_prefix", str(tmp_path))
    assert groups(xlsx(), replay=False) == RESULT
    assert launched == []


@needs_linux
def test_the_python_that_a_host_embeds_is_used(groups, launched, monkeypatch, tmp_path, write):
    write("", "qgis").chmod(0o755)
    (tmp_path / "python3").symlink_to(tmp_path / "qgis")
    monkeypatch.setattr(sys, "executable", str(tmp_path / "python3"))
    assert groups(xlsx(), replay=False) == RESULT
    assert launched == [f"{sys.base_exec_prefix}/bin/python3.{sys.version_info.minor}"]


def test_a_python_that_cannot_start_the_worker_is_no_sign_of_damage(groups, launched, monkeypatch):
    monkeypatch.setattr(workbook, "_LAUNCH", "print('no such module'); raise SystemExit(1)")
    assert groups(xlsx(), replay=False) == RESULT
    assert len(launched) == 1


def test_a_missing_calamine_is_named(read, frozen, monkeypatch):
    monkeypatch.setitem(sys.modules, "python_calamine", None)
    monkeypatch.delitem(sys.modules, "uclstats._tables.reading.grid.workbook_worker.answer", raising=False)
    with pytest.raises(InputError, match="needs the package python-calamine"):
        read(xlsx())


@pytest.mark.parametrize(
    ("value", "code", "shown"),
    [
        (-1.5, '0.0;"<"0.0', "<1.5"),
        (1.5, '0.0;"<"0.0', "1.5"),
        (-1.5, "0.0;-0.0", "-1.5"),
        (-1.5, "0.0;(0.0)", "-1.5"),
        (-1.5, '[<0]"<"0.0;0.0', "<1.5"),
        (-0.015, "0.0%;-0.0%", "-1.5"),
        ("1.5", '"<"@', "<1.5"),
        ("1.5", '0;0;0;@" U"', "<1.5"),
        (1.5, '0.0;0.0;0.0;"<"@', "1.5"),
        ("1.5", '"<"0.0', "1.5"),
        (0, '0.0;0.0;"ND"', ""),
    ],
)
def test_each_section_of_a_number_format(groups, frozen, value, code, shown):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"], book.active["A2"] = "Lead", value
    book.active["A2"].number_format = code
    book.save(buffer)
    assert list(groups(buffer.getvalue()).values()) == [shown]


def conditionally_formatted(**rule):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for row in [["Lead"], [0.5], [0.5], [3], [5], [8], [13]]:
        book.active.append(row)
    style = DifferentialStyle(numFmt=NumberFormat(170, '"<"0.0'))
    book.active.conditional_formatting.add("A2:A4", Rule(dxf=style, **rule))
    book.save(buffer)
    return buffer.getvalue()


def test_a_conditional_format_is_honoured_or_asked_about(groups, asked, frozen):
    simple = conditionally_formatted(type="cellIs", operator="lessThan", formula=["1"])
    assert (groups(simple), asked(simple)) == ({"Lead": "<0.5 <0.5 3 5 8 13"}, [])
    formula = conditionally_formatted(type="expression", formula=["$A2=MIN($A:$A)"])
    assert groups(formula) == {"Lead": "0.5 0.5 3 5 8 13"}
    assert groups(formula, flag="formatted=nondetect") == {"Lead": "<0.5 <0.5 <3 5 8 13"}
    assert asked(formula) == ['--flag "formatted=nondetect in Lead"']


def test_an_empty_row_does_not_shift_an_ods_table_that_starts_in_column_b(groups, tmp_path):
    book, sheet = OpenDocumentSpreadsheet(), Table(name="Data")
    for values in (["Lead", "Zinc"], [1, 10], [2, 20], [], [3, 30], [4, 40]):
        sheet.addElement(row := TableRow())
        row.addElement(TableCell())
        for value in values:
            is_text = isinstance(value, str)
            cell = TableCell(valuetype="string") if is_text else TableCell(valuetype="float", value=value)
            cell.addElement(P(text=value))
            row.addElement(cell)
    book.spreadsheet.addElement(sheet)
    book.save(tmp_path / "book.ods")
    assert groups(tmp_path / "book.ods") == {"Lead": "1 2 3 4", "Zinc": "10 20 30 40"}
