"""Tables in which something passes for a result, a header or a flag."""

import openpyxl
import pandas as pd
import pytest

from uclstats._tables.reading.screening_table import read_screening_levels


def lines(text):
    return text.replace("|", "\n") + "\n"


@pytest.mark.parametrize(
    "label", ["Residential RSL", "EPA MCL", "NYSDEC Part 375 SCO", "RL", "Method", "Soil guideline (2020)"]
)
def test_criteria_and_notes_are_not_samples(read, label):
    table = read(lines(f"Sample,Lead|{label},400|S1,40|S2,55"))
    assert (table.samples[0].values.tolist(), table.excluded) == ([40, 55], {"summary or criteria row": 1})
    assert label in " ".join(table.notes)


def test_samples_in_columns_follow_the_rules_for_names(groups):
    text = lines("Analyte,Tier 1 PCL,S1,S2,S2 DUP,Trip Blank|Depth (ft),,1,2,2,|Lead,500,40,90,88,<1")
    assert groups(text, layout="wide") == {"Lead": "40 90"}
    assert groups(text, layout="wide", replicates="keep") == {"Lead": "40 90 88"}


@pytest.mark.parametrize(
    "text",
    [
        "Sample,Lead,Zinc|S1,300,500|S2,410,700||Groundwater results|Sample,MTBE,TAME|W1,0.1,0.5",
        "Sample,Lead,Zinc|S1,300,500|S2,410,700|Sample,Benzene,Toluene|W1,0.1,0.5",
        "Sample,Lead,Zinc|,mg/kg,mg/kg|S1,300,500|S2,410,700|,ug/L,ug/L|W1,0.1,0.5",
    ],
)
def test_of_stacked_tables_the_first_is_read(groups, asked, text):
    assert list(groups(lines(text)).values()) == ["300 410", "500 700"]
    assert [option.split()[0] for option in asked(lines(text))] == ["--header-row"]


@pytest.mark.parametrize(
    ("name", "yes", "no"), [("Status", "Non-detect", "Detect"), ("Below LOD", "yes", "no"), ("<LOD", 1, 0)]
)
def test_other_ways_to_flag_a_nondetect(groups, name, yes, no):
    assert groups(lines(f"Analyte,Result,{name}|Lead,4,{no}|Lead,0.5,{yes}|Lead,ND,{yes}")) == {"Lead": "4 <0.5"}


def test_flags_in_wide_sheets_and_under_unknown_names(groups, read):
    assert groups(lines("Lead,Lead <LOD|4,0|0.5,1")) == {"Lead": "4 <0.5"}
    assert groups(lines("Analyte,Result,Below QL?|Lead,4,no|Lead,0.5,yes")) == {"Lead": "4 <0.5"}


def test_different_things_are_not_pooled(groups, read):
    rows = "|a,PCB 28,4|b,PCB 28,5|a,PCB 52,700|b,PCB 52,900"
    assert groups(lines("Sample,Congener,pg_g" + rows)) == {"PCB 28|pg/g": "4 5", "PCB 52|pg/g": "700 900"}
    assert groups(lines("Sample,Homologue,pg_g" + rows)) == {"PCB 28|pg/g": "4 5", "PCB 52|pg/g": "700 900"}
    assert groups(lines("Analyte,Filtered,Result|Lead,Y,1|Lead,N,9")) == {"Lead|N": "9", "Lead|Y": "1"}


def test_text_below_the_header_does_not_replace_it(groups):
    text = lines("Sample,MTBE,TAME|Method,EPA 8260,EPA 8021|Units,mg/kg,mg/kg|S2,5,2|S3,7,4")
    assert groups(text) == {"MTBE|mg/kg": "5 7", "TAME|mg/kg": "2 4"}
    assert groups(lines("Lead|Trace|5|7")) == {"Lead": "5 7"}


@pytest.mark.parametrize(
    ("number_format", "expected"), [("0.0%", "1.2 7"), ("0%", "1.2 7"), ('0.000"%"', "0.012 0.07")]
)
def test_percentages_are_read_as_shown(groups, tmp_path, number_format, expected):
    book = openpyxl.Workbook()
    for row, value in enumerate(["TOC (%)", 0.012, 0.07], start=1):
        book.active.cell(row, 1, value).number_format = number_format
    book.save(tmp_path / "toc.xlsx")
    assert groups(tmp_path / "toc.xlsx") == {"TOC|%": expected}


def test_real_samples_are_not_taken_for_quality_control(groups):
    assert groups(lines("Sample,Type,Lead|Blank Creek 1,SUB,4|Spike Island,SUR,5|Field Blank,SUB,6")) == {"Lead": "4 5"}


def test_an_unnamed_index_of_text_labels_the_rows(groups):
    assert groups(pd.DataFrame({"Lead": [4, 5, 6, 7]}, ["S1", "S2", "S2 DUP", "Mean"])) == {"Lead": "4 5"}


def test_a_level_for_a_medium_spelt_otherwise_is_not_passed_over(read, write):
    levels = read_screening_levels(write(lines("Chemical,Medium,Residential RSL (mg/kg)|Lead,Soil,1"), "levels.csv"))
    so, soil = read(lines("Analyte,Matrix,Final Conc,Units|Lead,SO,3,mg/kg|Lead,Soil,2,mg/kg")).samples
    assert levels.level_for(soil) == (1, "")
    assert levels.level_for(so) == (None, "the level is for the medium 'Soil', and the results are for 'SO'")
