import pandas as pd
import polars as pl
import pytest

import uclstats
from uclstats._tables.reading.errors import InputError

SPRING = pd.DataFrame({"Analyte": "Lead", "Result": ["2", "<1"], "Unit": "ug/L"})
AUTUMN = pd.DataFrame({"Units": "mg/L", "Parameter": "lead", "Value": [0.005]})


@pytest.fixture
def book(tmp_path):
    with pd.ExcelWriter(tmp_path / "book.xlsx", engine="openpyxl") as writer:
        for name, frame in {"Spring": SPRING, "Autumn": AUTUMN, "Bad": pd.DataFrame({"a": ["b"]})}.items():
            frame.to_excel(writer, sheet_name=name, index=False)
    return tmp_path / "book.xlsx"


def test_files_and_frames_of_any_kind_are_one_table(write):
    sources = [
        write(SPRING.to_csv(index=False)),
        write(AUTUMN.to_parquet(), "a.parquet"),
        pl.LazyFrame({"Lead (ug/L)": [8]}),
    ]
    [group] = uclstats.analyze_table(sources).groups
    assert (group.unit, group.values.tolist(), group.nondetect.tolist()) == ("µg/L", [2, 1, 5, 8], [0, 1, 0, 0])


def test_several_sheets(groups, read, book):
    assert groups(book, sheet=["spring", 2, "Spring"]) == {"Lead|µg/L": "2 <1 5"}
    with pytest.raises(InputError, match=r"book.xlsx \[Bad\]|sheet 'Bad'"):
        read(book, sheet=["Spring", "Bad"])


def test_grouping_by_file(groups, write):
    files = [write("Lead\n1\n2\n", "north.csv"), write("Lead\n3\n", "south.csv")]
    assert groups(files, by="file") == {"Lead|north.csv": "1 2", "Lead|south.csv": "3"}


def test_a_file_given_twice_or_none(read, write):
    with pytest.raises(InputError, match="would count twice"):
        read([write("Lead\n1\n", "a.csv"), write("Lead\n1\n", "b.csv")])
    with pytest.raises(InputError, match="no file"):
        read([])
