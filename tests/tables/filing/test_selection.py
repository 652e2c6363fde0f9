"""Which analytes are kept."""

import io

import openpyxl
import pandas as pd
import pytest

from uclstats import analyze_table

RESULTS = {
    ("Pb", "7439-92-1"): [100, 150, 300, "<5"],
    ("Arsenic", "7440-38-2"): [0.1, 0.2, 0.68],
    ("Thallium", ""): ["<1", "<1"],
    ("Tin", ""): [5, 6],
    ("Silver", ""): ["<1"],
}
SITE = pd.DataFrame(
    [(*names, value, "mg/kg") for names, values in RESULTS.items() for value in values],
    columns=["Analyte", "CAS", "Result", "Unit"],
)
WIDE = """Chemical,CAS No,Unit,Resident,Worker,Background,Year
Lead,7439-92-1,mg/kg,200,800,20,2024
Pb,,mg/kg,1,1,,2024
Arsenic,,ug/kg,680,3000,100,2024
Thallium,7440-28-0,mg/kg,0.78,12,,2024
Mercury,7439-97-6,mg/kg,11,,,2024
"""


def table(text):
    return pd.read_csv(io.StringIO(text))


@pytest.mark.parametrize("is_long", [False, True])
def test_the_maximum_against_each_named_level(is_long):
    levels = table(WIDE)
    if is_long:
        levels = levels.melt(["Chemical", "CAS No", "Unit", "Year"], var_name="Scenario", value_name="Level")
    result = analyze_table(SITE, screening_levels=levels)
    lead = result["Pb"]
    assert lead.selection["levels"] == {"Resident": 200, "Worker": 800, "Background": 20}
    assert (lead.selection["above"], lead.screening.level) == (("Resident", "Background"), 200)
    assert "listed for Lead." in lead.selection["reason"]
    kept = {group.group["analyte"]: group.selection["kept"] for group in result}
    assert kept == {"Pb": True, "Arsenic": False, "Thallium": True, "Tin": True, "Silver": False}
    assert result["Thallium"].selection["reason"] == "A detection limit is above a level."
    assert {level["analyte"] for level in result.unmatched_levels} == {"Mercury", "Pb"}
    assert "Not taken for levels in data frame: 'Year'" in " ".join(result.notes)


def test_what_matched_nothing_is_in_the_table(tmp_path):
    result = analyze_table(SITE, screening_levels=table(WIDE))
    for name in ("out.xlsx", "out.html"):
        result.save(tmp_path / name)
    rows = {row[0]: row for row in [*openpyxl.load_workbook(tmp_path / "out.xlsx")["Filed screening"].values][::-1]}
    assert {"3 of 4 (75%)", 300, 200, 800, "yes"} < set(rows["Pb"])
    assert "No level matched." in rows["Tin"] and {11, "No group matched this level (row 5)."} < set(rows["Mercury"])
    for text in (str(result), (tmp_path / "out.html").read_text("utf-8")):
        assert "Mercury" in text and "No level matched." in text


def test_of_levels_with_one_cas_number_that_with_the_name_counts():
    levels = table("analyte,cas,level (mg/kg)\nLead in paint,7439-92-1,1\nPb,7439-92-1,200\nPb,7440-38-2,2\n")
    assert analyze_table(SITE, screening_levels=levels)["Pb"].screening.level == 200


@pytest.mark.parametrize(
    "columns", ["Value,Background", "Value,Residential HQ", "Screening value,Target risk level", "RSL,Reporting level"]
)
def test_a_lone_column_of_levels_is_not_displaced(columns):
    result = analyze_table(SITE, screening_levels=table(f"Analyte,Unit,{columns}\nTin,mg/kg,400,0.1\n"))
    assert (result["Tin"].screening.level, result["Tin"].selection["kept"]) == (400, False)


def test_each_column_has_the_unit_of_its_heading():
    levels = table("Analyte,Soil RSL (mg/kg),Tapwater RSL (ug/L)\nTin,47000,1\n")
    tin = analyze_table(SITE, screening_levels=levels)["Tin"].selection
    assert (tin["levels"], tin["kept"]) == ({"Soil RSL": 47000, "Tapwater RSL": None}, False)
    assert "Not compared with Tapwater RSL" in tin["reason"]
