"""The page as its user meets it."""

import re
import shlex
import shutil

import numpy as np
import openpyxl
import pandas as pd
import pytest
from click.testing import CliRunner
from playwright.sync_api import expect
from scipy import stats

from support import ROOT
from uclstats.__main__ import main

PASTED_TWICE = ROOT / "tests" / "tables" / "reading" / "cases" / "assumptions" / "47-report-pasted-twice.csv"
MARKUP = "<img src=x onerror=alert(1)>"
DROP = """([name, bytes]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
    document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true}));
}"""
SCROLLED = "document.getElementById('outcome').scrollTop"
expect.set_options(timeout=30_000)


def drop(tab, name, content):
    tab.evaluate(DROP, [name, list(content.encode() if isinstance(content, str) else content)])


def save(tab, kind, folder):
    with tab.expect_download() as download:
        tab.click(f"#save-{kind}")
    download.value.save_as(path := folder / download.value.suggested_filename)
    return path


def cell(tab, row, column):
    return tab.locator(f"#grid [data-row='{row}'][data-column='{column}']")


def test_from_the_drop_to_the_filing_and_the_same_by_the_command(tab, tmp_path, monkeypatch):
    drop(tab, PASTED_TWICE.name, PASTED_TWICE.read_bytes())
    question, epc = tab.locator("#asks p").first, tab.locator("#tally tr", has_text="Toluene").locator("td").last
    before, after = re.search(r"is ([\d.]+) .*if yes, ([\d.]+) ", question.inner_text()).groups()
    expect(epc).to_have_text(before)
    tab.click("#yes-0")
    expect(epc).to_have_text(after)
    tab.click("#undo")
    expect(epc).to_have_text(before)
    tab.click("#redo")
    expect(epc).to_have_text(after)
    tab.reload()
    tab.click("text=See the results")
    tab.select_option("#analysis-rules", "proucl-5.2")
    expect(tab.locator("#outcome")).to_contain_text("Rules: ProUCL 5.2.")
    tab.click("text=3 Save")
    tab.fill("#report-site", "North yard")
    saved = {kind: save(tab, kind, tmp_path / "page") for kind in ("workbook", "report", "proucl", "recipe")}

    monkeypatch.chdir(tmp_path)
    for path in (PASTED_TWICE, saved.pop("recipe")):
        shutil.copy(path, ".")
    assert CliRunner().invoke(main, shlex.split(tab.inner_text("#command"))[1:]).exit_code == 0
    assert saved["report"].read_bytes() == (tmp_path / saved["report"].name).read_bytes()
    assert "North yard" in saved.pop("report").read_text("utf-8")
    for path in saved.values():
        ours, theirs = ([list(sheet.values) for sheet in openpyxl.load_workbook(own)] for own in (path, path.name))
        assert ours == theirs
    assert pd.read_excel(saved["workbook"], engine="openpyxl").set_index("Analyte").n["Toluene"] == 8


def test_a_pasted_column_gives_its_limit_and_plots(tab):
    values = [2, 3, 5, 8, 13]
    tab.fill("#pasted", "\n".join(map(str, values)))
    tab.click("text=Show its limit")
    limit = np.mean(values) + stats.t.ppf(0.95, 4) * stats.sem(values)
    expect(tab.locator("#outcome tr").first).to_contain_text(f"{limit:.5g}")
    expect(tab.get_by_role("img", name="Histogram")).to_be_visible()


def test_a_value_names_its_sample_leads_to_its_cell_and_can_be_overruled(tab):
    tab.click("#example")
    tab.click("text=See the results")
    tab.get_by_role("link", name="Lead").first.click()
    (highest := tab.get_by_role("img", name="Normal Q-Q").first.locator("circle").last).hover()
    expect(tab.locator("#pointed")).to_have_text("EF-04: 2080 mg/kg")
    tab.evaluate(f"{SCROLLED} = 60")
    highest.click()
    expect(tab.locator("#chosen-cell")).to_have_text("2080")
    tab.go_back()
    expect(highest).to_be_visible()
    assert tab.evaluate(SCROLLED) == 60
    tab.select_option("#leave-out", label="EF-04: 2080")
    tab.fill("#leave-out-reason", "A paint chip")
    tab.keyboard.press("Enter")
    expect(tab.locator("#outcome tr").first).to_contain_text("Left out EF-04: A paint chip.")


def test_several_tables_are_asked_about_and_one_of_a_names_results_can_go(tab):
    texts = {"lab.csv": "Location,Lead\nA,1\nA,9\nB,2\nC,3\nD,4\n", "levels.csv": "Analyte,Resident\nLead,40\n"}
    with tab.expect_file_chooser() as chooser:
        tab.click("#choose")
    chooser.value.set_files(
        [{"name": name, "mimeType": "text/csv", "buffer": text.encode()} for name, text in texts.items()]
    )
    tab.select_option("#purpose-1", "screening_levels")
    tab.click("#delivery .primary")
    tab.click("text=See the results")
    tab.click("tr[data-group]")
    tab.select_option("#leave-out", label="A: 9")
    tab.fill("#leave-out-reason", "Turbid")
    tab.keyboard.press("Enter")
    expect(tab.locator("#outcome tr").first).to_contain_text("Left out A: Turbid.")
    expect(tab.locator("#outcome .data tbody tr")).to_have_count(4)


def test_a_file_with_dates_has_trends(tab, tmp_path):
    rows = "".join(f"MW-1,0{month}/02/2020,{10 - month}\n" for month in range(3, 10))
    drop(tab, "wells.csv", "Well,Date,Lead\n" + rows)
    tab.click("#trends-tab")
    expect(tab.locator("tr[data-group]")).to_contain_text("ambiguous dates")
    tab.select_option("#trend-date_order", "month_first")
    expect(tab.locator("tr[data-group]")).to_contain_text("decreasing")
    tab.click("tr[data-group]")
    expect(tab.get_by_role("img", name="Results in time").locator("circle")).to_have_count(7)
    tab.click("text=3 Save")
    assert "decreasing" in save(tab, "trend-report", tmp_path).read_text("utf-8")


def test_old_results_do_not_show_while_new_ones_are_awaited(tab):
    drop(tab, "wells.csv", "Well,Date,Lead\n" + "".join(f"MW-1,2020-0{month}-15,{month}\n" for month in range(3, 10)))
    tab.click("#trends-tab")
    expect(rows := tab.locator("tr[data-group]")).to_contain_text("increasing")
    was_visible = []
    tab.route("**/api/results*", lambda route: was_visible.append(rows.is_visible()) or route.continue_())
    tab.click("text=2 Results")
    expect(rows).not_to_contain_text("increasing")
    expect(rows).to_be_visible()
    assert was_visible == [False]


def test_the_keyboard_changes_the_meaning_of_a_code(tab):
    drop(tab, "lab.csv", "Analyte,Result,Qualifier\nLead,1,\nLead,2,W\nLead,3,\n")
    expect(cell(tab, 3, 1)).to_have_class("fate-detect")
    tab.focus("#grid")
    for key in ("ArrowDown", "ArrowDown", "ArrowDown", "End"):
        tab.keyboard.press(key)
    expect(tab.locator("#inspector")).to_contain_text("Cell C3")
    for key in ("Enter", "ArrowDown", "ArrowDown", "Tab"):
        tab.keyboard.press(key)
    expect(cell(tab, 3, 1)).to_have_class("fate-nondetect")
    tab.keyboard.press("Control+z")
    expect(cell(tab, 3, 1)).to_have_class("fate-detect")


def test_a_refusal_has_the_control_that_settles_it(tab):
    drop(tab, "lab.csv", "Sample:Lead\nA:1\nB:2\nC:5\n")
    expect(tab.locator("#asks")).to_contain_text("This cannot be read yet")
    expect(cell(tab, 2, 0)).to_have_text("A:1")
    tab.fill("#settle-separator", ":")
    tab.keyboard.press("Enter")
    expect(cell(tab, 2, 1)).to_have_class("fate-detect")


def test_scrolling_fetches_only_the_rows_in_view(tab):
    drop(tab, "long.csv", "Lead\n" + "".join(f"{row}\n" for row in range(2, 5001)))
    expect(cell(tab, 2, 0)).to_have_text("2")
    with tab.expect_response(re.compile("api/cells")) as response:
        tab.evaluate("document.getElementById('grid').scrollTop = 1e9")
    expect(cell(tab, 5000, 0)).to_be_in_viewport()
    assert len(response.value.json()) <= 720 / 24


@pytest.mark.parametrize("step", ["1 Data", "2 Results", "3 Save"])
def test_markup_stays_text(tab, tmp_path, step):
    book = openpyxl.Workbook()
    book.active.title = "<b>sheet"
    for row in [("Sample", "Analyte", "Result"), *((f"{MARKUP}{n}", MARKUP, n) for n in range(1, 6))]:
        book.active.append(row)
    book.save(tmp_path / "lab.xlsx")
    drop(tab, f"{MARKUP}.xlsx", (tmp_path / "lab.xlsx").read_bytes())
    cell(tab, 2, 1).click()
    expect(tab.locator("#inspector q").first).to_have_text(MARKUP)
    expect(tab.locator("#sheet-tabs")).to_have_text("<b>sheet")
    tab.click(f"text={step}")
    if step == "2 Results":
        tab.click("tr[data-group]")
        expect(tab.locator("#outcome h1")).to_have_text(MARKUP)
    expect(tab.locator("main > section:visible")).to_contain_text(MARKUP)
    assert tab.locator("img, b").count() == 0
