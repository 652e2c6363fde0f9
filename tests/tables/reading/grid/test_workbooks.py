import datetime

import openpyxl
import pandas as pd
import pytest
import xlwt

from uclstats._tables.reading import loading
from uclstats._tables.reading.errors import InputError

ROWS = [
    ["Soil results"],
    [],
    ["Sample", "Taken", "Lead", "Zinc"],
    ["S1", datetime.date(2024, 3, 1), 1.234, "<2"],
    ["S2", datetime.date(2024, 3, 2), 0, "oops"],
    ["S3", datetime.date(2024, 3, 3), 1e31, 41],
]
RESULT = {"Lead": "1.234 0", "Zinc": "<2 41"}


@pytest.fixture
def xlsx(tmp_path):
    def xlsx(change=None, **sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        if change:
            change(book.worksheets[-1])
        book.save(tmp_path / "book.xlsx")
        return tmp_path / "book.xlsx"

    return xlsx


def save_xls(path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data")
    for number, row in enumerate(ROWS):
        for position, cell in enumerate(row):
            is_date = isinstance(cell, datetime.date)
            sheet.write(number, position, cell, xlwt.easyxf(num_format_str="YYYY-MM-DD" if is_date else "General"))
    book.save(path)
    return path


def test_xlsx_xls_and_ods_agree(groups, read, xlsx, tmp_path):
    pd.DataFrame([row + [None] * (4 - len(row)) for row in ROWS]).to_excel(
        tmp_path / "book.ods", header=False, index=False
    )
    for path in (xlsx(Data=ROWS), save_xls(tmp_path / "misnamed.csv"), tmp_path / "book.ods"):
        assert groups(path) == RESULT
        assert read(path).excluded_records["row"].tolist() == [5, 6]


def test_row_numbers_of_a_table_away_from_the_corner(read, xlsx):
    path = xlsx(lambda sheet: sheet.move_range("A1:D6", rows=4, cols=2), Data=ROWS)
    assert read(path).excluded_records["row"].tolist() == [9, 10]


def test_choice_of_sheet(groups, xlsx):
    assert groups(xlsx(Cover=[["Report"], ["Project", 12]], Data=ROWS)) == RESULT
    path = xlsx(First=ROWS, Second=[["Tin"], [1], [2]])
    assert groups(path) == RESULT | {"Tin": "1 2"}
    assert groups(path, sheet="second") == groups(path, sheet=2) == {"Tin": "1 2"}
    with pytest.raises(InputError, match="the sheets are 'First', 'Second'"):
        groups(path, sheet="Third")


def test_sheets_are_kept_apart_unless_asked_for(groups, xlsx):
    path = xlsx(Fish=[["Lead"], [1], [2]], Summary=[["Lead"], [1.5], [4]], Clams=[["Lead"], [3], [5]])
    assert groups(path) == {"Lead|Fish": "1 2", "Lead|Clams": "3 5"}
    assert groups(path, sheet=["Fish", "Clams"]) == {"Lead": "1 2 3 5"}


def test_lists_beside_a_table_of_results_are_not_read(groups, xlsx):
    listed = [["Id", "Name"], [1, "Zinc"], [2, "Copper"]]
    methods = [["Name", "Recovery"], ["Zinc", 0.9], ["Copper", 0.8]]
    results = [["Analyte", "Result"], ["Lead", 1], ["Lead", 2]]
    path = xlsx(Table1=listed, Methods=methods, Lab=results, Field=[["Tin"], [1.5], [2]])
    assert groups(path) == {"Lead": "1 2", "Tin": "1.5 2"}


def test_a_copy_of_a_sheet_is_not_read(read, xlsx):
    rows = [[number + 0.5] for number in range(10)]
    table = read(xlsx(Data=[["Lead"], *rows], Sorted=[["Lead"], *reversed(rows)], More=[["Lead"], *rows[1:]]))
    assert [sample.group["sheet"] for sample in table.samples] == ["Data", "More"]
    assert any("'Sorted' repeats the numbers of 'Data'" in note for note in table.notes)


def test_sheets_named_for_years_are_one_table(groups, xlsx):
    assert groups(xlsx(**{"TFS2030": [["Lead"], [1], [2]], "TFS 2031": [["Lead"], [3], [5]]})) == {"Lead": "1 2 3 5"}


def test_a_sheet_whose_coarse_numbers_are_in_another_by_chance_is_read(groups, xlsx):
    rows = [[number / 10] for number in range(51, 99)]
    assert len(groups(xlsx(North=[["pH"], *rows], South=[["pH"], *rows[5:30]]))) == 2


def test_parts_of_a_combined_sheet_are_not_read(groups, xlsx):
    rows = [[number + 0.5] for number in range(20)]
    found = groups(xlsx(North=[["Lead"], *rows[:10]], South=[["Lead"], *rows[10:]], All=[["Lead"], *rows]))
    assert [len(values.split()) for values in found.values()] == [20]


def test_a_list_of_limits_beside_the_results_is_no_cause_to_refuse(read, xlsx):
    order = [["Analyte", "Sort"], ["Lead", 7.5], ["Zinc", 3]]
    limits = [["Analyte", "MDL", "RL"], ["Lead", 0.1, 0.5], ["Zinc", 0.2, 1.5]]
    table = read(xlsx(First=[["Analyte", "Result"], ["Lead", 2], ["Lead", "<1"]], Second=limits, Third=order))
    assert [sample.values.tolist() for sample in table.samples] == [[2, 1]]
    assert any("Sheets not read (see --sheet): 'Second', 'Third'" in note for note in table.notes)


@pytest.mark.parametrize("name", ["Lead", "Zork"])
def test_sheets_of_one_analyte_are_asked_about(groups, asked, xlsx, name):
    book = xlsx(First=[[name], [1], [2]], Second=[[name], ["1,5"], ["2,5"]])
    assert (list(groups(book).values()), asked(book)) == (["1 2", "1.5 2.5"], ["--pool-sheets yes"])
    assert groups(book, pool_sheets="yes") == groups(book, sheet=[1, 2]) == {name: "1 2 1.5 2.5"}


def test_a_cell_with_an_error_is_reported(read, xlsx):
    [sample] = read(xlsx(Data=[["Lead"], [1], [2], ["#DIV/0!"], [3], [4]])).samples
    assert sample.values.tolist() == [1, 2, 3, 4]
    assert "'#DIV/0!'" in sample.warnings[0]


def test_stored_numbers_ignore_the_decimal_mark(groups, xlsx):
    assert groups(xlsx(Data=[["Lead"], [1.234], ["<0,5"]])) == {"Lead": "1.234 <0.5"}


def test_a_number_format_that_shows_a_nondetect(groups, xlsx):
    def change(sheet):
        sheet["A2"].number_format = '"<"0.0'
        sheet["A3"].number_format = '0.0" U"'
        sheet["A4"].number_format = "[<1]0.00;0"

    assert groups(xlsx(change, Data=[["Lead"], [0.5], [0.6], [0.7]])) == {"Lead": "<0.5 <0.6 0.7"}


def test_merged_labels_apply_to_each_row(groups, xlsx):
    rows = [["Analyte", "Result"], ["Lead", 1], [None, 2], ["Zinc", 3]]
    assert groups(xlsx(lambda sheet: sheet.merge_cells("A2:A3"), Data=rows)) == {"Lead": "1 2", "Zinc": "3"}


@pytest.mark.parametrize("corner", ["XFD1048576", "AZ400000"])
def test_a_sparse_sheet_of_huge_extent(read, xlsx, capfd, corner):
    with pytest.raises(InputError, match="spans more than the limit"):
        read(xlsx(lambda sheet: sheet.__setitem__(corner, 1), Data=ROWS))
    assert capfd.readouterr() == ("", "")


def test_truncated_workbooks(read, xlsx, tmp_path, capfd):
    for path in (xlsx(Data=ROWS), save_xls(tmp_path / "book.xls")):
        with pytest.raises(InputError, match="damaged"):
            read(path.read_bytes()[:1500])
    assert capfd.readouterr() == ("", "")


def test_empty_workbook(read, xlsx):
    with pytest.raises(InputError, match="empty"):
        read(xlsx(Data=[]))


def test_unpacked_size_limit(read, xlsx, monkeypatch):
    monkeypatch.setattr(loading, "MAX_WORKBOOK_BYTES", 1000)
    with pytest.raises(InputError, match="unpacked workbook is larger"):
        read(xlsx(Data=ROWS))


def test_a_second_table_in_one_of_several_sheets_is_asked_about(asked, xlsx):
    first = [["Sample", "Lead (mg/kg)", "Zinc (mg/kg)"], ["a", 1, 2], ["b", 3, 4], [None]]
    second = [[None, "Lead (ug/L)", "Zinc (ug/L)"], ["c", 5, 6], ["d", 7, 8]]
    book = xlsx(Metals=first + second, Organics=[["Sample", "Benzene"], ["a", 1.5], ["b", 2.5]])
    assert asked(book) == ["--header-row 5 --sheet Metals"]


@pytest.mark.parametrize(
    "lower_rows",
    [[["Lead", "Zinc", "Copper"]], [["Lead", "Zinc", "Copper"], ["mg/kg"] * 3], [[None, "Zinc", "Copper"]]],
)
def test_the_last_columns_may_be_named_only_below_the_header(read, xlsx, lower_rows):
    header = ["Sample", "Date", "Depth", "Area", "Metals" if lower_rows[0][0] else "Lead"]
    results = [[f"S{n}", "2024-03-01", 1, "North", n + 0.5, n + 10.5, n + 20.5] for n in (1, 2)]
    table = read(xlsx(Data=[header, *([None] * 4 + row for row in lower_rows), *results]))
    found = {sample.group["analyte"]: sample.values.tolist() for sample in table.samples}
    assert found == {"Lead": [1.5, 2.5], "Zinc": [11.5, 12.5], "Copper": [21.5, 22.5]}
