import csv
import json
import os
import re
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

import uclstats
from support import run_python
from uclstats import analyze_table
from uclstats._tables.views.terminal import as_text

NAMES = [
    "=1+1",
    "<b>",
    "NA",
    "[red]x[/red]",
    "@cmd",
    "$x^$",
    "<r><t>x</t></r>",
    "{=A1}",
    "</script><script>x()</script>",
    "a\x1b[2Jb",
]
VALUES = [2, 3, 5, 8, 13]


@pytest.fixture(scope="module")
def hostile():
    rows = [(name, value, "<i>u</i>", "=2+2") for name in NAMES for value in VALUES]
    frame = pd.DataFrame(
        [*rows, ("<b>", "=3+3", "<i>u</i>", "=2+2")], columns=["Analyte", "Result", "Unit", "=Area<u>"]
    )
    return analyze_table(frame, by="=Area<u>")


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.texts, self.links = [], [], []
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, text):
        self.texts.append(text)


def charts_in(text):
    """The titles of each group's charts, for the groups that have some."""
    sections = (section.partition(" <a") for section in text.split("<h3>")[1:])
    titles = {name: re.findall(r'role="img" aria-label="([^"(]+?)(?: \(|")', rest) for name, _, rest in sections}
    return {name: own for name, own in titles.items() if own}


def saved(result, path, **options):
    result.save(path, **options)
    return path


def test_names_stay_text_in_csv(hostile, tmp_path):
    with saved(hostile, tmp_path / "out.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.reader(file))
    assert not [cell for row in rows for cell in row if cell.startswith(("=", "@", "+"))]
    assert sorted(row[0].removeprefix("'") for row in rows[1:]) == sorted(NAMES)
    assert float(rows[1][rows[0].index("ucl")]) == uclstats.mean_ucl(VALUES, "student_t")


def test_names_stay_text_and_numbers_stay_numbers_in_xlsx(hostile, tmp_path):
    book = openpyxl.load_workbook(saved(hostile, tmp_path / "out.xlsx"))
    assert book.sheetnames == ["EPC", "Summary", "Filed EPCs", "Details", "Data", "Left out", "Excluded", "About"]
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    headings, *rows = book["Summary"].values
    assert {row[0] for row in rows} >= set(NAMES[:-1])
    assert rows[0][headings.index("ucl")] == pytest.approx(10.431595)
    assert "=3+3" in list(book["Excluded"].values)[1]
    assert dict(book["About"].values)["SHA-256"] == hostile.sha256


def test_names_stay_text_in_html(hostile, tmp_path):
    for text, n_scripts in (
        (saved(hostile, tmp_path / "out.html", plots=2).read_text("utf-8"), 1),
        (hostile._repr_html_(), 0),
    ):
        page = Page(text)
        assert not {"b", "i", "u", "r"} & set(page.tags)
        assert page.tags.count("script") == n_scripts
        assert set(NAMES) <= set(page.texts)


def test_names_stay_text_in_the_terminal_and_json(hostile, tmp_path):
    assert all(name in str(hostile) for name in NAMES[:-1])
    assert "\x1b" not in str(hostile)
    content = json.loads(saved(hostile, tmp_path / "out.json").read_text())
    assert sorted(group["group"]["analyte"] for group in content["groups"]) == sorted(NAMES)


def test_the_report_is_whole_in_itself_and_repeatable(tmp_path):
    frame = pd.DataFrame(
        {"Lead": uclstats.datasets.load("triphenyltin"), "Zinc": np.arange(18) ** 2 - 3, "Tin": ["<1"] * 18}
    )
    result = analyze_table(frame, rng=7)
    text = saved(result, tmp_path / "a.html").read_text("utf-8")
    assert text == saved(result, tmp_path / "b.html").read_text("utf-8")
    assert all(link.startswith(("#", "data:")) for link in Page(text).links)
    assert all(
        words in text for words in (result.sha256, uclstats.__version__, "seed = 7", "Anderson-Darling", "no detects")
    )
    assert charts_in(text) == {
        "Lead": ["Histogram", "Normal Q-Q", "Gamma Q-Q", "Lognormal Q-Q", "Limits"],
        "Zinc": ["Histogram", "Normal Q-Q", "Limits"],
        "Tin": ["Site"],
    }
    assert "model average" not in text and "Skipped" not in text.partition("<h3>Tin")[2]


def test_the_report_needs_no_matplotlib(tmp_path):
    code = f"""
        import sys, pandas as pd
        uclstats.analyze_table(pd.DataFrame({{"Lead": [2, 3, 5, 8, 13]}})).save({str(tmp_path / "a.html")!r})
        print({{"matplotlib", "scipy.stats"}} & set(sys.modules))
    """
    assert run_python(code) == "set()"


def test_plots_go_to_groups_above_their_level_then_to_those_with_most_detects(tmp_path):
    frame = pd.DataFrame({name: pd.Series(np.arange(1, n) ** 2) for name, n in (("Lead", 6), ("Zinc", 8), ("Tin", 12))})
    result = analyze_table(frame, screening_levels=pd.DataFrame({"analyte": ["Lead"], "level": [1]}))
    text = saved(result, tmp_path / "out.html", plots=2).read_text("utf-8")
    assert list(charts_in(text)) == ["Lead", "Tin"]
    assert "2 of the 3 groups" in text


def test_the_workbook_and_the_report_lead_with_the_filed_table(tmp_path):
    frame = pd.DataFrame({"Sample": list("ABCDEF"), "Area": "North", "Lead (mg/kg)": ["<1", "<2", 3, 5, 13, 8]})
    result = analyze_table(frame, by="Area")
    filed = dict(zip(*openpyxl.load_workbook(saved(result, tmp_path / "out.xlsx")).worksheets[0].values, strict=True))
    said = ("Area", "Analyte", "Unit", "Detected", "Range of limits", "Maximum", "Sample of maximum", "Statistic")
    assert [filed[name] for name in said] == ["North", "Lead", "mg/kg", "4 of 6", "1 to 2", 13, "E", "95% KM t UCL"]
    assert (filed["Mean"], filed["EPC"]) == (pytest.approx((1 + 1 + 3 + 5 + 13 + 8) / 6), filed["UCL"])
    first_table = saved(result, tmp_path / "out.html", plots=0).read_text("utf-8").split('class="listing"')[1]
    assert {"Area: North", "4 of 6", "E", "95% KM t UCL", f"{filed['EPC']:.4g}"} <= set(Page(first_table).texts)


def test_each_compared_group_is_plotted_beside_its_background(tmp_path):
    frame = pd.DataFrame({"Area": ["Site"] * 5 + ["Reference"] * 5, "Lead": VALUES * 2, "Tin": ["<1"] * 9 + ["2"]})
    text = saved(analyze_table(frame, background="Area=Reference"), tmp_path / "out.html").read_text("utf-8")
    assert {"Histogram", "Site and background"} < set(charts_in(text)["Lead"])
    assert charts_in(text)["Tin"] == ["Site and background"]


def test_names_stay_text_in_the_findings(tmp_path):
    name, values = "=x<b>", [*VALUES, 90]
    rows = [(f"={area}{i}<i>", area, name, value) for area in ("<u>", "Ref") for i, value in enumerate(values)]
    frame = pd.DataFrame(rows, columns=["Sample", "Area", "Analyte", "Result"])
    recipe = {"version": 1, "totals": [{"name": "+sum<b>", "constituents": [name]}]}
    result = analyze_table(frame, by="Area", background="Area=Ref", recipe=recipe)
    page = Page(saved(result, tmp_path / "out.html", plots=0).read_text("utf-8"))
    assert not {"b", "i", "u"} & set(page.tags) and {"=<u>5<i>", "+sum<b>"} <= set(page.texts)
    book = openpyxl.load_workbook(saved(result, tmp_path / "out.xlsx"))
    assert book.sheetnames[:6] == ["EPC", "Summary", "Filed EPCs", "Background", "Totals", "Outliers"]
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    result.save_proucl(tmp_path / "check.csv")
    for path in (saved(result, tmp_path / "out.csv"), tmp_path / "check.csv"):
        cells = [cell for row in csv.reader(path.read_text("utf-8").splitlines()) for cell in row]
        assert not [cell for cell in cells if cell.startswith(("=", "+"))]


def test_a_column_grouped_by_cannot_displace_a_fixed_one():
    frame = analyze_table(pd.DataFrame({"method": ["8260"] * 5, "Lead": VALUES}), by="method").to_frame()
    assert (frame.by_method[0], frame.method[0]) == ("8260", "student_t")


def test_an_output_never_replaces_an_input(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("lab.csv").write_text("Lead\n2\n3\n5\n8\n")
    Path("levels.csv").write_text("analyte,level\nLead,1\n")
    os.link("lab.csv", "link.csv")
    result = analyze_table("lab.csv", screening_levels="levels.csv")
    for path in (tmp_path / "lab.csv", "./levels.csv", "link.csv"):
        with pytest.raises(ValueError, match="is an input"):
            result.save(path)
    assert Path("lab.csv").read_text() == "Lead\n2\n3\n5\n8\n"


def test_a_failed_write_leaves_the_old_file_and_nothing_else(hostile, tmp_path, monkeypatch):
    def disk_full(descriptor):
        raise OSError(28, "No space left on device")

    (tmp_path / "out.csv").write_text("old")
    monkeypatch.setattr(os, "fsync", disk_full)
    with pytest.raises(OSError, match=r"cannot write .* No space"):
        hostile.save(tmp_path / "out.csv")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize("width", [80, 100, 120])
def test_the_table_fits_the_terminal(width):
    result = analyze_table(
        pd.DataFrame({"Benzo(g,h,i)perylene and its friends (ug/kg)": uclstats.datasets.load("singh_example_6")})
    )
    table = as_text(result._view(), width=width).partition("\n\n")[0]
    assert max(map(len, table.splitlines())) <= width
    assert "9388" in table.splitlines()[2]
    assert ("Too narrow" in table) == ("Distribution" not in table.splitlines()[0])


def test_values_at_the_end_of_the_floats_cost_only_their_plots_and_audit(tmp_path):
    result = analyze_table(
        pd.DataFrame({"Lead": [1.7e308, 1.6e308, 1e308, 1.5e308, 1.2e308], "Zinc": VALUES}), audit=True
    )
    assert list(charts_in(saved(result, tmp_path / "out.html").read_text("utf-8"))) == ["Zinc"]
