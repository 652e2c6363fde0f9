"""One result for each sample and analyte."""

import pytest


def lead(header, rows):
    return "\n".join([f"Analyte,{header}", *(f"Lead,{row}" for row in rows.split("|"))])


@pytest.mark.parametrize(
    ("runs", "kept"),
    [
        ("900,E,1,|700,,10,", "700"),
        ("50,U,10,|7,,1,", "7"),
        ("7,,1,|9,,10,", "9"),
        ("50,U,10,|5,U,1,", "<5"),
        ("7,,1,Yes|9,,10,No", "7"),
        ("900,E,1,|950,E,2,", "950"),
    ],
)
def test_the_run_that_is_used(read, groups, runs, kept):
    rows = "|".join(f"B1,2031-03-02,{run}" for run in runs.split("|"))
    text = lead("Sample,Date,Result,Flag,Dilution,Reportable", f"{rows}|B2,2031-03-02,3,,1,Yes")
    assert groups(text) == {"Lead": f"{kept} 3"}
    assert read(text).samples[0].warnings == ()


def test_other_signs_of_a_rerun(groups):
    assert groups(lead("Sample,Test Type,Result", "B1,initial,7|B1,reanalysis,9|B2,initial,3")) == {"Lead": "9 3"}
    assert groups(lead("Sample,Result", "B1,<5|B1-RE,4|B2,3")) == {"Lead": "4 3"}


def test_other_dates_and_fractions_are_no_reruns(groups):
    rows = "B1,2031-03-02,Total,1,7|B1,2031-06-02,Total,10,90|B1,2031-03-02,Dissolved,5,2"
    assert groups(lead("Sample,Date,Fraction,Dilution,Result", rows)) == {"Lead|Total": "7 90", "Lead|Dissolved": "2"}


def test_repeats_with_no_sign_stay(groups, doubts):
    text = lead("Sample,Result", "MW-1,7|MW-1,9|MW-2,3")
    assert (groups(text), doubts(text)) == ({"Lead": "7 9 3"}, set())


def test_a_copy_in_a_wide_sheet_is_a_whole_row(groups):
    text = "Sample,Lead,Zinc\nA,4,50\nA,4,60\nB,7,80\nB,7,80"
    assert groups(text, copies="drop") == {"Lead": "4 4 7", "Zinc": "50 60 80"}


def test_runs_can_all_be_kept(groups):
    text = lead("Sample,Dilution,Result", "B1,1,40|B1,10,44")
    assert (groups(text), groups(text, reruns="keep")) == ({"Lead": "44"}, {"Lead": "40 44"})


def test_a_recipe_names_the_parent_of_a_blind_duplicate(groups):
    text, recipe = lead("Sample,Result", "A1,4|A2,5|X9,30"), {"samples": {"X9": "field_duplicate"}}
    assert groups(text, recipe=recipe, replicates="max") == {"Lead": "4 5"}
    assert groups(text, recipe=recipe | {"parents": {"X9": "A1"}}, replicates="max") == {"Lead": "30 5"}


def test_names_stay_as_the_file_has_them(read):
    text = lead("Sample,Date,Depth (ft),Result", "B1,2031-01-02,2,<5|B1-RE,2031-01-02,2,4|B1,2031-05-02,4,3")
    assert read(text).samples[0].names == ("B1-RE", "B1")


def test_a_laboratory_duplicate_is_never_merged(groups):
    text = lead("Sample,Sample Type,Result", "B1,N,7|B1,Lab Duplicate,9|B2,N,3")
    assert groups(text, replicates="max") == groups(text, replicates="keep") == {"Lead": "7 3"}


DUPLICATES = {
    "by name": lead("Sample,Result", "A1,0.1|A1 DUP,0.2|A2,<2|A2-DUP,5|A3,<2|A3 (dup),<1"),
    "by parent": lead("Sample,Parent Sample,Result", "A1,,0.1|X,A1,0.2|A2,,<2|Y,A2,5|A3,,<2|Z,A3,<1"),
    "by flag": lead(
        "Site,Date,Duplicate,Result",
        "A,1/2/31,N,0.1|A,1/2/31,Y,0.2|A,1/3/31,N,<2|A,1/3/31,Y,5|B,1/2/31,N,<2|B,1/2/31,Y,<1",
    ),
    "in a wide sheet": "Sample,Lead\nA1,0.1\nA1 DUP,0.2\nA2,<2\nA2 DUP,5\nA3,<2\nA3 DUP,<1",
    "in a crosstab": "Analyte,A1,A1 DUP,A2,A2 DUP,A3,A3 DUP\nLead,0.1,0.2,<2,5,<2,<1",
}


@pytest.mark.parametrize("text", DUPLICATES.values(), ids=DUPLICATES)
def test_field_duplicates(groups, text):
    assert {rule: groups(text, replicates=rule)["Lead"] for rule in ("exclude", "keep", "mean", "max")} == {
        "exclude": "0.1 <2 <2",
        "keep": "0.1 0.2 <2 5 <2 <1",
        "mean": "0.15 5 <1",
        "max": "0.2 5 <1",
    }


def test_a_blind_duplicate_has_no_parent_to_merge_with(read):
    [sample] = read(lead("Sample,Result", "A1,4|A2,6|DUP-1,5"), replicates="mean").samples
    assert (sample.values.tolist(), sample.warnings[0].brief) == ([4, 6], "duplicates without a parent")
