"""From each EPC to the cells of the laboratory's file, with the workbook alone."""

import csv
import gzip

import numpy as np
import openpyxl
import pandas as pd
import pytest
from openpyxl.utils import column_index_from_string
from scipy import stats

import uclstats
from support import SHARED, needs_shared


def km_moments(x, is_detect):
    """Efron's way: from the top down, each nondetect passes its share to those below."""
    order = np.lexsort((is_detect, x))
    x, is_detect, shares = x[order], is_detect[order].copy(), np.ones(len(x))
    is_detect[0] = True
    for at in np.flatnonzero(~is_detect)[::-1]:
        shares[:at] += shares[at] / at
        shares[at] = 0
    return shares @ x / len(x)


def plain_limit(statistic, x):
    n, mean, error = len(x), x.mean(), stats.sem(x) if len(x) > 1 else 0
    if statistic.endswith("% Chebyshev UCL"):
        return mean + error * (100 / (100 - float(statistic.partition("%")[0])) - 1) ** 0.5
    if statistic == "95% Student's t UCL":
        return mean + stats.t.ppf(0.95, n - 1) * error
    if statistic == "95% approximate gamma UCL":
        shape = (n - 3) / n * stats.gamma.fit(x, floc=0)[0] + 2 / (3 * n)
        return 2 * n * shape * mean / stats.chi2.ppf(0.05, 2 * n * shape)
    return None


def plain_value(how, parts):
    is_detect = (parts.Detected == "yes").to_numpy()
    if how.startswith("mean of the detects"):
        return parts.Value[is_detect].mean()
    if how.startswith("lowest limit"):
        return parts.Value.min()
    terms = (parts.Value * parts.Factor).to_numpy()
    if is_detect.all() or is_detect.sum() < 3:
        return terms.sum()
    is_detect = is_detect.copy()
    is_detect[np.lexsort((is_detect, terms.round(12)))[-1]] = True
    return len(terms) * km_moments(terms.round(12), is_detect)


def check_workbook(path, lab_rows, keys):
    sheets = pd.read_excel(
        path, sheet_name=["EPC", "Data", "Parts"], engine="openpyxl", dtype={"No.": str, "Part of": str}
    )
    every, parts = pd.concat([sheets["Data"], sheets["Parts"]]), dict(list(sheets["Parts"].groupby("Part of")))
    for row in every.to_dict("records"):
        if row["No."] in parts:
            assert row["Value"] == pytest.approx(plain_value(row["Made as"], parts[row["No."]]))
        else:
            cells = lab_rows[int(row["Row"]) - 1]
            assert float(cells[column_index_from_string(row["Column"]) - 1]) == row["Value"]
            assert row["Sample"] in cells and ("U" in str(row["Qualifier"])) == (row["Detected"] == "no")

    data, n_plain = dict(list(sheets["Data"].groupby(keys))), 0
    by_title = {f"{method._title(0.95)} UCL": name for name, method in uclstats.methods().items()}
    for row in sheets["EPC"].dropna(subset="EPC").to_dict("records"):
        own = data[tuple(row[key] for key in keys)]
        x, is_detect = own.Value.to_numpy(), (own.Detected == "yes").to_numpy()
        assert row["Mean"] == pytest.approx(km_moments(x, is_detect))
        expected = x[is_detect].max() if row["Statistic"] == "maximum detect" else plain_limit(row["Statistic"], x)
        n_plain += expected is not None
        if expected is None:  # the method has tests of its own
            expected = uclstats.analyze(x, nondetect=~is_detect).ucls[by_title[row["Statistic"]]]
        assert row["EPC"] == pytest.approx(expected)
    assert n_plain > 20


def test_the_example_site(tmp_path):
    table, recipe = uclstats.datasets.write_example_site(tmp_path)
    uclstats.analyze_table(table, recipe=recipe).save(tmp_path / "site.xlsx")
    check_workbook(tmp_path / "site.xlsx", list(csv.reader(table.read_text("utf-8").splitlines())), ["Area", "Analyte"])

    book = openpyxl.load_workbook(tmp_path / "site.xlsx")
    (row, *_) = (row for row in book["Filed EPCs"] if row[0].value == "Lead")
    sheet, _, cell = row[-1].hyperlink.location.partition("!")
    first = [cell.value for cell in book[sheet.strip("'")][int(cell[1:])]]
    assert {"East Field", "Lead", "EF-01"} < set(first)
    assert book["Background data"].max_row == 1 + 14 * 30
    assert list(book["Left out"].values)[1][:3] == ("MB-01", "quality control sample", 4)


@needs_shared
def test_the_harbor(tmp_path):
    table = SHARED / "data" / "equis_harbor_dioxins.csv.gz"
    recipe = {"by": ["sample_remark"], "replicates": "mean", "totals": [{"builtin": "dioxin_teq"}]}
    uclstats.analyze_table(table, recipe=recipe).save(tmp_path / "harbor.xlsx")
    with gzip.open(table, "rt", newline="") as file:
        check_workbook(tmp_path / "harbor.xlsx", list(csv.reader(file)), ["sample_remark", "Analyte"])


def test_a_value_names_its_sample_and_its_cell(tmp_path):
    book = openpyxl.Workbook()
    book.active.title = "Lab"
    rows = [
        ["Sample", "Location", "Date", "Top depth (ft)", "Analyte", "Result", "Qualifier", "Unit"],
        ["S-1", "P-1", "2024-03-01", 2, "Lead", 1.5, "J", "mg/kg"],
        ["S-2", "P-2", "2024-03-02", 4, "Lead", 900, "U", "ug/kg"],
        ["S-3", "P-3", "2024-03-02", 4, "Lead", 800, "R", "ug/kg"],
    ]
    for number, row in enumerate(rows, 3):
        for column, cell in enumerate(row, 2):
            book.active.cell(number, column, cell)
    book.save(tmp_path / "lab.xlsx")
    content = uclstats.analyze_table(tmp_path / "lab.xlsx").to_dict()
    first, second = content["data"][0]["values"]
    assert {name: cell for name, cell in first.items() if cell not in (None, [])} == {
        **{
            "sample": "S-1",
            "location": "P-1",
            "date": "2024-03-01",
            "depth": "2 ft",
            "value": 1500,
            "nondetect": False,
        },
        **{"reported": "1.5", "reported_unit": "mg/kg", "qualifier": "J"},
        **{"file": "lab.xlsx", "sheet": "Lab", "row": 4, "column": 7},
    }
    assert (second["value"], second["nondetect"]) == (900, True)
    assert [(item["sample"], item["reason"], item["row"]) for item in content["left_out"]] == [("S-3", "rejected", 6)]


def test_values_of_several_files_name_their_own(tmp_path):
    (tmp_path / "a.csv").write_text("Sample,Lead,Zinc\nA,1,2\n")
    (tmp_path / "b.csv").write_text("Zinc,Sample\n3,B\n")
    zinc = uclstats.analyze_table([tmp_path / "a.csv", tmp_path / "b.csv"]).to_dict()["data"][1]["values"]
    assert [(item["file"], item["row"], item["column"]) for item in zinc] == [("a.csv", 2, 3), ("b.csv", 2, 1)]
