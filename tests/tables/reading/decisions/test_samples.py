"""Which rows are samples, and which are quality control."""

import pytest

from support import long_table


def test_letters_in_a_column_for_quality_control(groups, doubts):
    text = long_table("2,NA", "3,NA", "2.5,D", "1,L", "0.1,B", header="Analyte,Result,QC Type")
    assert (groups(text), doubts(text)) == ({"Lead": "2 3"}, set())


def test_a_dilution_flag_marks_a_rerun_and_a_recovery_is_no_sample(groups):
    rows = ["a,40,ng/g,", "a,44,ng/g,D", "b,3,ng/g,J", "c,98,% Recovery,"]
    assert groups(long_table(*rows, header="Analyte,Sample,Result,Unit,Flag")) == {"Lead|ng/g": "44 3"}


def test_samples_described_on_their_first_rows_only(groups):
    rows = "MW-1,N,Lead,4|,,Zinc,40|Trip Blank,N,Lead,<1|,,Zinc,<5|MW-2,S,Lead,6|,,Zinc,60".replace("|", "\n")
    assert groups(f"Sample,Area,Analyte,Result\n{rows}", where="Area=N") == {"Lead": "4", "Zinc": "40"}


def test_initials_are_not_enough_to_make_a_blank(groups, doubts):
    text = long_table("MW-1,4", "MW-2,5", "MW-3,<1", "TB-0302,<1", "FB1,<1", header="Analyte,Sample,Result")
    assert (groups(text), doubts(text)) == ({"Lead": "4 5 <1 <1 <1"}, {"--leave-out TB-0302 --leave-out FB1"})
    assert groups(text, recipe={"samples": {"?B*": "blank", "TB-*": "blank"}}) == {"Lead": "4 5 <1 <1"}
    assert not doubts(long_table("TB-1,4", "TB-2,<1", "TB-3,<1", "MW-1,<1", header="Analyte,Sample,Result"))


@pytest.mark.parametrize("name", ["Trip Blank", "MW-1_DUP"])
def test_no_name_overrules_a_type(groups, doubts, name):
    text = long_table("MW-1,N,4", "MW-9,FD,4", f"{name},N,<1", header="Analyte,Sample,Sample Type,Result")
    assert groups(text) == {"Lead": "4 <1"}
    assert [doubt.replace('"', "") for doubt in doubts(text)] == [f"--leave-out {name}"]
    assert groups(text, leave_out=name) == groups(text, recipe={"version": 1}) == {"Lead": "4"}


def test_two_columns_of_places_both_tell_samples_apart(groups, doubts):
    text = long_table(
        "Pond,a,1/2/31,1,4", "Pond,b,1/2/31,10,90", header="Analyte,Location,Station,Date,Dilution,Result"
    )
    assert (groups(text), doubts(text)) == ({"Lead": "4 90"}, set())


def test_an_instruments_standards_and_blanks(groups, doubts):
    names = ["S1", "blk 2", "Standard 10", "CCV", "DORM-4", "QC check", "S1 spk", "ProcBlank", "QC01", "S2", "S3"]
    text = "\n".join(["Sample,Lead", *(f"{name},{at}" for at, name in enumerate(names, 1))])
    assert groups(text) == {"Lead": "1 3 9 10 11"}
    assert doubts(text) == {'--leave-out "Standard 10" --leave-out QC01'}


def test_codes_of_quality_control_under_any_name(groups):
    rows = ["SA,4", "SA,6", "LCS,30", "MB,<1", "MS,40", "MSD,41", "LLCS,3"]
    assert groups(long_table(*rows, header="Analyte,Aliquot,Result")) == {"Lead": "4 6"}


def test_a_column_that_says_which_results_are_rejected(groups):
    assert groups(long_table("4,N", "90,Y", header="Analyte,Result,Result Rejected")) == {"Lead": "4"}
    assert groups("Lead,Valid\n4,TRUE\n90,FALSE") == {"Lead": "4"}


def test_yes_and_no_for_blanks_and_under_flag(groups):
    assert groups(long_table("3,N", "0.1,Y", header="Analyte,Result,Is_Blank")) == {"Lead": "3"}
    assert groups("Pb,Pb_flag,Zn\n1,1,5\n3,0,2\n1,1,2\n4,0,7")["Pb"] == "<1 3 <1 4"


def test_a_column_that_would_leave_out_every_row_is_no_mark(groups):
    rows = ["4,1,None - No QA Qualifier", "6,1,None - No QA Qualifier"]
    assert groups(long_table(*rows, header="Analyte,Result,CompositeReplicate,Expanded QA Descr")) == {"Lead": "4 6"}
    assert groups(long_table("4,1", "6,1", header="Analyte,Result,Replicate")) == {"Lead": "4 6"}


def test_numbered_codes_and_amounts_spiked(groups):
    rows = ["SMPL,4", "SMPL,5", "MB1,<1", "LCS1,20", "DUP1,4", "MS2,24"]
    assert groups(long_table(*rows, header="Analyte,Sample Type,Result")) == {"Lead": "4 5"}
    assert groups(long_table("4,", "5,", "24,20", header="Analyte,Result,Spike Amount")) == {"Lead": "4 5"}


def test_a_routine_sample_that_has_a_replicate(groups):
    header = "Result_Characteristic,Result_Measure,Activity_TypeCode"
    assert groups(long_table('4,"Sample - Routine, with an associated replicate"', header=header)) == {"Lead": "4"}


def test_types_of_sample_that_are_all_unknown_are_asked_about(asked):
    assert asked("Type,Lead\nA,30\nZ,1\nA,40\nZ,2") == ["--by Type"]


def test_a_duplicate_that_is_named_in_a_second_column_of_places(groups):
    text = "Loc Code,Location Description,Lead\n1,Cove,3\n2,Cove (duplicate),4\n3,Pier,5"
    assert groups(text) == {"Lead": "3 5"}


def test_two_columns_that_label_the_same_rows_are_one_question(doubts):
    rows = [
        f"{lot},{crew},{10**power * (3 + at % 4)}" for at in range(12) for power, (lot, crew) in enumerate(["ax", "by"])
    ]
    text = "\n".join(["Lot,Crew,Lead", *rows])
    assert len(doubts(text)) == 1
