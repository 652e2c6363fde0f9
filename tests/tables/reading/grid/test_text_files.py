import gzip
import hashlib
import io
import sys
import zipfile

import pytest

from uclstats._tables.reading import loading
from uclstats._tables.reading.errors import InputError
from uclstats._tables.reading.read import read_samples

CLEAN = "Sample,Lead (µg/L),Zinc (µg/L)\nS1,1.5,<2\nS2,2.5,30\nS3,4,41\n"
RESULT = {"Lead|µg/L": "1.5 2.5 4", "Zinc|µg/L": "<2 30 41"}
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")


def zipped(**members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return buffer.getvalue()


ENCODINGS = ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
VARIANTS = {name: CLEAN.encode(name) for name in ENCODINGS} | {
    "gzip": gzip.compress(CLEAN.encode()),
    "zip": zipped(table=CLEAN),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no last line break": CLEAN.rstrip(),
    "end-of-file mark": CLEAN + "\x1a",
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "spaces": CLEAN.replace(" (", "(").replace(",", "   "),
    "decimal comma": SEMICOLONS,
    "decimal comma under a title": "Site 4, spring, 2024\n" + SEMICOLONS,
    "declared separator": "sep=;\n" + SEMICOLONS,
    "padding": CLEAN.replace(",", " , "),
    "padded quotes": CLEAN.replace("1.5", ' "1.5" '),
    "trailing separators": CLEAN.replace("\n", ",,\n"),
    "titles": "Acme Labs,,\nProject:,1234,\nReport date,2024-03-01,\n,,\n" + CLEAN,
    "comments": "# exported, with care\n" + CLEAN.replace("S2", "# second day\nS2"),
    "empty rows": CLEAN.replace("\n", "\n\n,,\n"),
    "footnotes": CLEAN + "\nNotes:\nU = not detected, J = estimated, B = in blank, R = rejected\n* 3 samples",
    "legend": CLEAN + ",,\nND,not detected,\n",
    "repeated header": CLEAN.replace("S3", CLEAN.split("\n")[0] + "\nS3"),
    "line break in a name": CLEAN.replace("Lead (µg/L)", '"Lead\n(µg/L)"'),
    "row of units": CLEAN.replace(" (µg/L)", "").replace("S1", ",µg/L,ug/l\nS1"),
    "full-width brackets": CLEAN.replace("(", "（").replace(")", "）"),
    "summary rows": CLEAN + "Mean,2.7,24\nScreening level,15,100\n",
}


@pytest.mark.parametrize("name", VARIANTS)
def test_variants_give_the_clean_result(groups, name):
    assert groups(VARIANTS[name]) == RESULT


def test_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(CLEAN.encode("utf-16"))))
    table = read_samples("-")
    assert (table.name, table.used) == ("standard input", 6)


def test_name_checksum_and_notes(read):
    data = gzip.compress(("Title\n" + SEMICOLONS + "\nChecked by the lab\n").encode("cp1252"))
    table = read(data)
    assert (table.name, table.sha256) == ("table.csv", hashlib.sha256(data).hexdigest())
    notes = " ".join(table.notes)
    for fact in ("gzip", "semicolons", "cp1252", "Row 2", "'Title'", "mark is a comma", "'Checked by the lab'", "wide"):
        assert fact in notes


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x\n1\n2\n0\n", {"x": "1 2 0"}),
        ("1.5\n<2\n3\n", {"column 1": "1.5 <2 3"}),
        ("Lead\n1,5\n2,25\n3\n", {"Lead": "1.5 2.25 3"}),
        ("Soil survey\nLead\nn.a.\n1\n2\n", {"Lead": "1 2"}),
        ("Total lead\n0.5 U\n1 J\n2\n", {"Total lead": "<0.5 1 2"}),
        ("a,b\n1,5\n2,25\n", {"a": "1 2", "b": "5 25"}),
        ("a,b\n1,5\n2\n7\n", {"a": "1 2 7", "b": "5"}),
        ("a;b\n1,5;2\n2,5\n7,5\n", {"a": "1.5 2.5 7.5", "b": "2"}),
        ('a,b\n"1,234.5",2\n"2,000",3\n', {"a": "1234.5 2000", "b": "2 3"}),
        ("a;b\n1.234,5;2\n2.000;3\n", {"a": "1234.5 2000", "b": "2 3"}),
        ("a,b\n1.234,2\n", {"a": "1.234", "b": "2"}),
        ("Project,1234\nSample,Lead\nS1,3\nS2,4\n", {"Lead": "3 4"}),
        ("Sample,Lead\nS1,lost\nS2,4\n", {"Lead": "4"}),
        ("Sample,Lead,Zinc\nA,ND,ND\nB,4,5\n", {"Lead": "4", "Zinc": "5"}),
        ("Lead,Zinc\nND,ND\nND,ND\n", {"Lead": "", "Zinc": ""}),
    ],
)
def test_small_tables(groups, text, expected):
    assert groups(text) == expected


@pytest.mark.parametrize(
    ("content", "option", "value", "expected"),
    [
        ("1,5\n2,5\n", "separator", ",", {"column 1": "1 2", "column 2": "5 5"}),
        ("Свинец\n1\n".encode("cp1251"), "encoding", "cp1251", {"Свинец": "1"}),
        ("Sample,1260\nS1,5\n", "header_row", 1, {"1260": "5"}),
    ],
)
def test_an_ambiguity_names_the_option_that_settles_it(groups, content, option, value, expected):
    with pytest.raises(InputError, match="--" + option.replace("_", "-")):
        groups(content)
    assert groups(content, **{option: value}) == expected


@pytest.mark.parametrize(
    ("content", "taken", "mark", "other"),
    [
        ('a,b\n"1,234",2\n', "1234", ",", "1.234"),
        ("a;b\n1.234;2\n", "1234", ".", "1.234"),
        ("a;b\n1,5;2\n2.5;3\n4,5;1\n1.250;1\n", "1.5 2.5 4.5 1.25", ",", "1.5 4.5 1250"),
    ],
)
def test_a_decimal_mark_in_doubt_is_asked_about(groups, asked, content, taken, mark, other):
    assert (groups(content)["a"], groups(content, decimal=mark)["a"]) == (taken, other)
    assert [option.replace('"', "") for option in asked(content)] == [f"--decimal {mark}"]


BROKEN = {
    "empty": (b"", "empty"),
    "blank": (b" \n,,\n", "empty"),
    "header only": (b"a,b\n", "no rows"),
    "binary": (bytes(range(256)), "binary"),
    "late zero byte": (b"a\n" + b"1\n" * 5000 + b"\x002\n", "binary"),
    "pdf": (b"%PDF-1.7", "PDF"),
    "html": (b"<html><table>", "HTML"),
    "json": (b'[{"a": 1}]', "JSON"),
    "cut gzip": (gzip.compress(CLEAN.encode())[:-9], "truncated"),
    "cut zip": (zipped(table=CLEAN)[:-30], "truncated"),
    "cut utf-16": (CLEAN.encode("utf-16")[:-1], "damaged"),
    "mixed encodings": (
        "Lead (µg/L),Site\n1,a\n2,".encode() + b"\xe9\n",
        "mixes UTF-8 with another encoding, first in line 3",
    ),
    "cut in quotes": (CLEAN + 'S4,5,"6', "row 5 opens a quote"),
    "cut in a row": (CLEAN + "S4,5", "truncated"),
    "stray quote": (CLEAN.replace("S1", '"S1').replace("S3", '"S3"'), "row 2 opens a quote"),
    "ditto marks": (CLEAN.replace("S2", '"').replace("S3", '"'), "row 3 opens a quote"),
    "extra cell": (CLEAN.replace("2.5", "2,5"), "row 3 has 4 cells"),
    "shift into an empty column": ("a,b,c\n1,2,\n1,5,2,\n3,4,\n", "row 3 has more cells"),
    "two files": (zipped(a=CLEAN, b=CLEAN), "'a', 'b'"),
    "huge cell": ("a\n1\n" + "x" * 200_000 + "\n", "row 3 has a cell of more than"),
    "prose": ("Dear all\nplease find attached\n", "no rows|no column"),
}


@pytest.mark.parametrize("name", BROKEN)
def test_a_broken_file_gets_one_line(read, name):
    content, cause = BROKEN[name]
    with pytest.raises(InputError, match=rf"^table\.csv: .*({cause})[^\n]*$"):
        read(content)


def test_paths_that_are_no_file(read, tmp_path):
    with pytest.raises(InputError, match="no such file"):
        read(tmp_path / "absent.csv")
    with pytest.raises(InputError, match="directory"):
        read(tmp_path)
    with pytest.raises(InputError, match="cannot be read"):
        read(tmp_path / "a\0b")
    with pytest.raises(TypeError, match="path"):
        read([1, 2])


@pytest.mark.parametrize("pack", [bytes, gzip.compress, lambda data: zipped(table=data)])
def test_size_limit_applies_after_unpacking(read, monkeypatch, pack):
    monkeypatch.setattr(loading, "MAX_BYTES", 1000)
    with pytest.raises(InputError, match="larger than the limit"):
        read(pack(b"a\n" + b"1\n" * 1000))


def test_row_numbers_count_titles_and_empty_rows_across_batches(read):
    table = read('Title\n\n"Lead\n(total)",Zinc\n' + "1,2\n" * 2000 + "\n3,oops\n")
    assert table.excluded_records.to_dict("records") == [
        {"row": 2005, "column": "Zinc", "analyte": "Zinc", "text": "oops", "reason": "not a number"}
    ]


def test_an_option_for_another_format_is_refused(read):
    with pytest.raises(InputError, match="--sheet does not apply"):
        read(CLEAN, sheet="Data")
