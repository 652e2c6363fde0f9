import pytest

from uclstats._tables.reading.errors import InputError


@pytest.mark.parametrize(
    "name", ["x", "a", "As", "Y", "NA", "=1+1", "<b>", "Concentration", "U", "Nd", "U238", "Site A"]
)
def test_any_name_is_an_analyte(groups, name):
    assert groups(f"{name}\n1.5\n<2\n7\n") == {name: "1.5 <2 7"}
    assert groups(f"{name},Zinc\n1.5,3\n<2,4\n7,\n") == {name: "1.5 <2 7", "Zinc": "3 4"}


def test_names_that_look_like_numbers(groups):
    assert list(groups('"2,4-D","1,1,1-TCA",4-Nitrophenol\n1,2,3\n')) == ["2,4-D", "1,1,1-TCA", "4-Nitrophenol"]


def test_proucl_sheet(groups, read):
    text = "Arsenic,D_Arsenic,Zinc,d_zinc\n2,1,5,0\n1,0,1E31,\n3,1,0,1\n4,1,,\n"
    assert groups(text) == {"Arsenic": "2 <1 3 4", "Zinc": "<5 0"}
    assert (read(text).records, read(text).excluded) == (7, {"missing": 1})


def test_a_d_column_of_amounts_is_an_analyte(groups):
    assert groups("Lead,D_Lead\n5,2.5\n6,3.5\n") == {"Lead": "5 6", "D_Lead": "2.5 3.5"}


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("Sample", "7 3 9 12"),
        ("Sample No.", "7 3 9 12"),
        ("SampleID", "7 3 9 12"),
        ("#", "7 3 9 12"),
        ("", "7 3 9 12"),
        ("Unnamed: 0", "0 1 2 3"),
        ("Muestra", "1 2 3 4"),
        ("Muestra", "007 003 009 012"),
        ("Fecha", "20240301 20240305 20240401 20240402"),
        ("Date", "45352 45353 45360 45361"),
        ("When", "2024-03-01 2024-03-02 2024-03-03 2024-03-04"),
        ("Top depth (ft)", "0.5 1 2 0.5"),
        ("Latitude", "38.1 38.2 38.3 38.1"),
        ("Easting_m", "500100 500200 500150 500900"),
    ],
)
def test_labels_are_not_analysed_and_the_notes_say_so(read, name, cells):
    table = read(f"{name},Lead\n" + "".join(f"{cell},5.5\n" for cell in cells.split()))
    assert [sample.group for sample in table.samples] == [{"analyte": "Lead"}]
    assert any("not analysed" in note and repr(name or "column 1") in note for note in table.notes)


def test_x_and_y_are_coordinates_only_beside_an_analyte(groups):
    assert list(groups("X,Y,Lead\n10,20,5\n30,15,6\n")) == ["Lead"]
    assert list(groups("x,y\n10,20\n30,15\n")) == ["x", "y"]
    assert list(groups("x,As,Y\n10,20,5\n30,15,6\n")) == ["x", "As", "Y"]


def test_analytes_option_overrides_the_rules(groups):
    text = "Depth,Lead (mg/kg),D_Lead,Zinc\n1,5,0,7\n2,6,1,8\n"
    assert groups(text, analytes=("depth", "Lead")) == {"Depth": "1 2", "Lead|mg/kg": "<5 6"}
    with pytest.raises(InputError, match="--analytes names 'Tin'"):
        groups(text, analytes=("Tin",))


@pytest.mark.parametrize(
    "text",
    [
        "Lead,Q,Zinc,Q\n1,U,3,\n2,J,4,U\n",
        "Lead,,Zinc,\n1,U,3,\n2,J,4,U\n",
        "Sample,Lead,,Zinc,\n,Result,Qual,Result,Qual\nA,1,U,3,\nB,2,,4,U\n",
        ",Lead,,,Zinc,,\nSample,Result,Q,RL,Result,Q,RL\nA,,U,1,3,,1\nB,2,,1,ND,,4\n",
        ",Lead,,Zinc\n<,1,,3\n,2,<,4\n",
        "Lead,Zinc,Lead Qualifier,Zinc_flag\n1,3,U,\n2,4,,U\n",
        "Lead,LeadCen,Zinc,Zinc.cen\n1,TRUE,3,FALSE\n2,FALSE,4,TRUE\n",
        "Lead,Lead RL,Zinc,Zinc RL\nND,1,3,4\n2,1,ND,4\n",
    ],
)
def test_companion_columns(groups, text):
    assert groups(text) == {"Lead": "<1 2", "Zinc": "3 <4"}


def test_one_flag_column_for_several_analytes_is_ambiguous(groups, doubts):
    text = "Lead,Zinc,Flag\n1,3,U\n2,4,\n"
    assert (groups(text), doubts(text)) == ({"Lead": "1 2", "Zinc": "<3 4"}, {'--role "Flag=qualifier of *"'})
    assert groups(text, qualifier_column="Flag") == {"Lead": "<1 2", "Zinc": "<3 4"}


def test_an_unknown_column_of_u_is_not_used_but_doubted(groups, doubts):
    text = "Lead,Gradient\n1,U\n2,D\n"
    assert (groups(text), doubts(text)) == ({"Lead": "1 2"}, {'--role "Gradient=qualifier"'})


def test_ph_heights_and_class_codes_are_analysed_only_if_asked_for(groups):
    rows = [f"{at + 0.5},{6 + at / 10},{100 + at},{at % 3 + 1},{at + 2}" for at in range(9)]
    text = "\n".join(["Zinc,pH (CaCl2),Height,landuse,TPH", *rows])
    assert list(groups(text)) == ["Zinc", "TPH"]
    assert list(groups(text, analytes=["pH (CaCl2)", "Zinc"])) == ["Zinc", "pH (CaCl2)"]
    assert "pH (CaCl2)" in groups(text, recipe={"version": 1})
    assert list(groups("Well,pH\nA,7.1\nB,6.5")) == ["pH"]


def test_results_with_no_analyte_column(groups):
    text = "Sample,Result,Units,Detected,RL\nS1,2,ug/L,Y,1\nS2,,mg/L,N,0.001\n"
    assert groups(text) == {"Result|µg/L": "2 <1"}


def test_by_and_medium(groups):
    text = "Area,Matrix,Lead\n2,Soil,5\n1,Soil,6\n2,soil,7\n2,Water,8\n"
    assert groups(text, by=("area",)) == {"Lead|Soil|1": "6", "Lead|Soil|2": "5 7", "Lead|Water|2": "8"}


def test_no_analyte_vanishes(read):
    table = read("Lead,Arsenic,Tin,Zinc\n1,,ND,lost\n2,,ND,lost\n")
    assert [(sample.group["analyte"], len(sample.values)) for sample in table.samples] == [
        ("Lead", 2),
        ("Arsenic", 0),
        ("Tin", 0),
        ("Zinc", 0),
    ]


def test_columns_of_one_name_stay_apart(groups):
    assert groups("Lead,Lead\n1,5\n") == {"Lead (column 1)": "1", "Lead (column 2)": "5"}


def test_blanks_duplicates_and_summaries_by_name(read):
    table = read("ID,Lead\nMW-1,1\nMW-1 DUP,2\nTrip Blank,3\nMW-2,4\nAverage,2.5\n")
    assert table.samples[0].values.tolist() == [1, 4]
    assert table.excluded == {"summary or criteria row": 1, "quality control sample": 1, "field replicate": 1}


def test_a_summary_below_sample_numbers(groups):
    assert groups("No.,Lead\n1,5\n2,7\n3,9\nMean,7\n") == {"Lead": "5 7 9"}


def test_total_on_several_rows_is_no_summary(groups):
    assert groups("Form,Lead\nTotal,5\nTotal,7\n") == {"Lead": "5 7"}


def test_analytes_in_rows_and_samples_in_columns(groups):
    text = "Analyte,Units,Screening Level,MW-1,MW-2,MW-3\nLead,ug/L,15,2,<1,3\nZinc,mg/L,5,0.1,0.2,\n"
    assert groups(text) == groups(text, layout="wide") == {"Lead|µg/L": "2 <1 3", "Zinc|mg/L": "0.1 0.2"}


def test_units_and_q_below_the_names(groups):
    text = "Sample,Lead,,Zinc,\n,mg/kg,Q,mg/kg,Q\nA,1,U,3,\nB,2,,4,R\n"
    assert groups(text) == {"Lead|mg/kg": "<1 2", "Zinc|mg/kg": "3"}


def test_a_unit_in_the_name_comes_before_a_shared_column_of_units(groups):
    assert groups("Units,Lead,Zinc (mg/L)\nug/L,1,2\n") == {"Lead|µg/L": "1", "Zinc|mg/L": "2"}


def test_comments_do_not_mark_quality_control(groups):
    assert groups("Lead,Remarks\n1,also in blank\n2,max\n") == {"Lead": "1 2"}
