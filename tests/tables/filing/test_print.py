"""The title block, and the filed tables as they print."""

import html
import re

import openpyxl
import pandas as pd
import pytest
from click.testing import CliRunner

import uclstats
from support import ROOT
from uclstats._tables.cli import main

SITE = pd.DataFrame({"Sample": list("ABCDEF"), "Lead": [2, 3, 5, 8, 13, 9], "Zinc": ["<1", 2, 3, 5, 8, 9]})
MARKUP = "=1+1 <b>&P</b></style><script>x()</script>"


def outputs(result, folder):
    for name in ("out.xlsx", "out.html"):
        result.save(folder / name)
    return openpyxl.load_workbook(folder / "out.xlsx"), (folder / "out.html").read_text("utf-8")


def texts_of(sheet):
    return " ".join(str(cell) for row in sheet.values for cell in row if cell is not None)


@pytest.mark.parametrize(("rules", "is_mixed"), [("auto", True), ("proucl-5.2", False)])
def test_the_heading_says_if_two_rule_sets_were_used(tmp_path, rules, is_mixed):
    book, page = outputs(uclstats.analyze_table(SITE, rules=rules), tmp_path)
    for text in (texts_of(book.active), html.unescape(page)):
        assert ("--rules proucl-5.2 uses 5.2 throughout" in text) == is_mixed
        assert "The detects pass the normal test at 1% (ProUCL 5.2)." in text


def test_titles_and_reasons_stay_text(tmp_path):
    recipe = {
        "report": dict.fromkeys(("project", "site", "author", "date"), MARKUP),
        "overrides": [{"analyte": "Lead", "method": "land", "reason": MARKUP}, {"leave_out": "A", "reason": MARKUP}],
    }
    levels = pd.DataFrame({"analyte": ["Lead", MARKUP], "scenario": MARKUP, "level": 1})
    book, page = outputs(uclstats.analyze_table(SITE, recipe=recipe, screening_levels=levels), tmp_path)
    assert "<b>" not in page and page.count("<script") == page.count("</style>") == 1
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    assert f"Author: {MARKUP}" in texts_of(book.active) and "&&P" in book.active.oddFooter.left.text


def test_only_the_filed_tables_print_and_they_fit_a_page(tmp_path):
    long_names = SITE.assign(
        Sample=[f"AGENCY_WQX-{n}-20240301.LABWQ-METALS/AND_MORE" for n in range(6)], Area="x " * 40
    )
    levels = pd.DataFrame({"analyte": ["Lead"], **{f"Level {n} for workers": [1e-5 * n] for n in range(1, 8)}})
    book, _ = outputs(uclstats.analyze_table(long_names, by="Area", screening_levels=levels), tmp_path)
    printed = [sheet for sheet in book if any(cell.value for row in cells_printed(sheet) for cell in row)]
    assert [sheet.title for sheet in printed] == ["Filed EPCs", *(f"Filed screening{n}" for n in ("", " 2", " 3"))]
    for sheet in printed:
        columns = range(1, len(cells_printed(sheet)[0]) + 1)
        widths = [own.width for at in columns for own in sheet.column_dimensions.values() if own.min <= at <= own.max]
        inches = sum(widths) * 0.556 * 10 / 72  # a width is counted in digits of the default font, Arial at 10 points
        assert sheet["A3"].font.sz * (11 - 2 * sheet.page_margins.left) / inches >= 8
        assert sheet.print_title_rows and sheet.oddFooter.right.text == "Page &P of &N"


def cells_printed(sheet):
    cells = sheet[sheet.print_area.rpartition("!")[2].replace("$", "")]
    return cells if isinstance(cells, tuple) else ((cells,),)


def test_the_manuals_filing(tmp_path, monkeypatch):
    page = (ROOT / "docs" / "filing.md").read_text("utf-8")
    blocks = {kind: re.findall(rf"```{kind}\n(.*?)```", page, re.DOTALL) for kind in ("toml", "sh")}
    monkeypatch.chdir(tmp_path)
    uclstats.datasets.write_example_site()
    (tmp_path / "filing.toml").write_text("".join(blocks["toml"]))
    assert CliRunner().invoke(main, blocks["sh"][0].split()[1:], catch_exceptions=False).exit_code == 0
    printed = " ".join(texts_of(openpyxl.load_workbook(tmp_path / "filing.xlsx")["Filed EPCs"]).split())
    quoted = [line.removeprefix("> ") for line in page.splitlines() if line.startswith("> ")]
    assert quoted and all(line in printed for line in quoted)
