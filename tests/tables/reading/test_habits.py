"""Habits of laboratories and agencies, each in a small invented table."""

import pytest


def long_table(*cells, header="Analyte,Result"):
    return "\n".join([header, *(f"Lead,{cell}" for cell in cells)])


def briefs(table):
    return {warning.brief for sample in table.samples for warning in sample.warnings}


def test_qualifiers_before_the_number(groups):
    cells = ["U<0.5", "B 3", "JB 0.7", "E0.2", "UJ<2", "R 9", "4"]
    assert groups(long_table(*cells)) == {"Lead": "<0.5 3 0.7 0.2 <2 4"}
    assert groups("\n".join(["Site,Silica", *(f"x,{cell}" for cell in cells)])) == {"Silica": "<0.5 3 0.7 0.2 <2 4"}


def test_names_of_borings_are_no_results(groups):
    assert groups("Hole,Silica\nB 1,2\nB 2,3\nB3,5") == {"Silica": "2 3 5"}


def test_an_uncertainty_after_the_number(groups):
    assert groups(long_table("1.2 ± 0.3", "4+/-1", "7 (±2)")) == {"Lead": "1.2 4 7"}


@pytest.mark.parametrize("word", ["<LQ", "< L.D.", "n.n.", "<BG", "b.d.", "<MDA", "Below limit of detection"])
def test_other_words_for_a_nondetect(groups, word):
    assert groups(long_table("2,1", f"{word},1", header="Analyte,Result,RL")) == {"Lead": "2 <1"}


@pytest.mark.parametrize("unit", ["MG-L", "mg_l", "mgL", "mg/dm3"])
def test_units_without_a_slash(groups, unit):
    assert groups(long_table(f"2,{unit}", "5,ug/L", header="Analyte,Result,Unit")) == {"Lead|µg/L": "2000 5"}


SURVEY = "Site,Ag,Mo,d13C\na,-0.2,3,-21.3\nb,-0.2,-2,-22.8\nc,0.4,-2,-25.1\nd,-0.2,-2,-20.4\ne,1.1,8,-27.7"


def test_negative_numbers_that_are_limits(read, groups):
    expected = {"Ag": "<0.2 <0.2 0.4 <0.2 1.1", "Mo": "3 <2 <2 <2 8", "d13C": "-21.3 -22.8 -25.1 -20.4 -27.7"}
    assert groups(SURVEY) == expected
    assert briefs(read(SURVEY)) == {"negatives as nondetects", "negative values"}
    assert groups(SURVEY, flag="negative=detect")["Mo"] == "3 -2 -2 -2 8"


def test_one_negative_number_for_all_analytes_is_not_taken_for_a_limit(groups):
    text = SURVEY.replace("-0.2", "-2").replace("0.4", "4").replace("1.1", "7")
    assert groups(text)["Mo"] == "3 -2 -2 -2 8"
    assert groups("Mo,Ag\n3,-1\n-1,4\n-1,2")["Mo"] == "3"
    assert groups(text, flag="negative=missing")["Mo"] == "3 8"
    assert groups(text, flag="negative=nondetect")["Mo"] == "3 <2 <2 <2 8"


def test_nondetects_written_as_half_their_limit(groups):
    rows = ["0.5,U,1", "1,U,2", "0.25,U,0.5", "3,,1"]
    assert groups(long_table(*rows, header="Analyte,Result,Flag,RL")) == {"Lead": "<1 <2 <0.5 3"}
    with_mdl = [f"{row},{row.split(',')[0]}" for row in rows]
    assert groups(long_table(*with_mdl, header="Analyte,Result,Flag,RL,MDL")) == {"Lead": "<0.5 <1 <0.25 3"}


def test_letters_in_a_column_for_quality_control(read, groups):
    text = long_table("2,NA", "3,NA", "2.5,D", "1,L", "0.1,B", header="Analyte,Result,QC Type")
    assert (groups(text), briefs(read(text))) == ({"Lead": "2 3"}, set())


def test_a_crosstab_keeps_weight_bases_apart(groups):
    text = "Sample,S1,S2,S3,S4\nReporting basis,moist,moist,oven,oven\nLead,1,2,30,40\nZinc,3,4,50,60"
    assert groups(text)["Lead|moist"] == "1 2"


def test_numbers_of_places_in_other_languages_are_no_analytes(groups):
    assert groups("Stasjon,Bly\n7,2\n7,3\n12,5") == {"Bly": "2 3 5"}


def test_columns_that_choose_or_group_rows_are_not_called_unused(read):
    text = long_table("2,a,x,1", "3,b,x,1", header="Analyte,Result,Parcel,Owner,Other")
    assert "Columns not used: 'Other'." in read(text, by="Parcel", where="Owner=x").notes


@pytest.mark.parametrize("header", ["RC_{0},{0}", "{0} xyz,{0}", "{0}_x,{0}_conc", "{0},{0}", "{0}.1,{0}"])
def test_flags_named_after_their_analyte(groups, header):
    names = ",".join(header.format(name) for name in ("Lead", "Zinc", "Iron"))
    found = groups(f"Site,{names}\na,<,1,,5,,70\nb,,2,E,6,,80\nc,<,1,<,3,,95")
    assert list(found.values()) == ["<1 2 <1", "5 6 <3", "70 80 95"]


def test_a_namesake_that_is_never_detected_stays_an_analyte(groups):
    assert groups("Chromium,Chromium VI\n4,ND\n7,\n9,ND") == {"Chromium": "4 7 9", "Chromium VI": ""}


def test_yes_and_no_named_after_their_analyte(read, groups):
    text = "Lead,Lead_c,Zinc,Zinc_c,Zinc Error\n1,1,5,0,0.2\n1,1,6,0,0.3\n4,0,2,1,0.1\n7,0,9,0,0.4"
    assert groups(text) == {"Lead": "<1 <1 4 7", "Zinc": "5 6 <2 9"}
    assert briefs(read(text)) == {"nondetects inferred"}


def test_sides_of_censoring(groups):
    assert groups(long_table("1,left", "2,none", "9,right", header="Analyte,Result,Censored")) == {"Lead": "<1 2 9"}


def test_a_dilution_flag_marks_a_rerun_and_a_recovery_is_no_sample(groups):
    rows = ["a,40,ng/g,", "a,44,ng/g,D", "b,3,ng/g,J", "c,98,% Recovery,"]
    assert groups(long_table(*rows, header="Analyte,Sample,Result,Unit,Flag")) == {"Lead|ng/g": "44 3"}


def test_weight_bases_in_names(groups):
    found = groups("Lead (mg/kg DM),Zinc (ng/g dry weight basis),Iron (mg/kg fines)\n1,2,3")
    assert list(found) == ["Lead|mg/kg dry", "Zinc|ng/g dry", "Iron|mg/kg fines"]


def test_a_crosstab_with_a_row_for_each_date(read, groups):
    text = "Date,Parameter,MW-1,MW-2\n2031-01-02,Lead,4,<1\n2031-01-02,Zinc,40,30\n2031-04-02,Lead,5,2"
    assert groups(text) == {"Lead": "4 5 <1 2", "Zinc": "40 30"}
    assert (len(set(read(text).samples[0].keys)), briefs(read(text))) == (4, set())


def test_samples_described_on_their_first_rows_only(groups):
    rows = "MW-1,N,Lead,4|,,Zinc,40|Trip Blank,N,Lead,<1|,,Zinc,<5|MW-2,S,Lead,6|,,Zinc,60".replace("|", "\n")
    assert groups(f"Sample,Area,Analyte,Result\n{rows}", where="Area=N") == {"Lead": "4", "Zinc": "40"}


def test_blanks_named_by_their_initials(read, groups):
    text = long_table("MW-1,4", "MW-2,5", "MW-3,<1", "TB-0302,<1", "FB1,<1", header="Analyte,Sample,Result")
    assert (groups(text), briefs(read(text))) == ({"Lead": "4 5 <1"}, {"left out by name"})
    borings = long_table("TB-1,4", "TB-2,<1", "TB-3,<1", "MW-1,<1", header="Analyte,Sample,Result")
    assert groups(borings) == {"Lead": "4 <1 <1 <1"}


def test_a_trip_blank_typed_as_routine(groups):
    rows = ["MW-1,N,4", "MW-9,FD,4", "Trip Blank,N,<1"]
    assert groups(long_table(*rows, header="Analyte,Sample,Sample Type,Result")) == {"Lead": "4"}


def test_an_unknown_flag_on_the_results_that_equal_their_limit(read, groups):
    text = long_table("L,0.5,0.5", ",0.9,0.5", "L,0.2,0.2", ",2,0.2", header="Analyte,Flag,Result,DL")
    assert (groups(text), briefs(read(text))) == ({"Lead": "<0.5 0.9 <0.2 2"}, {"nondetects inferred"})
    assert groups(text, flag="L=detect") == {"Lead": "0.5 0.9 0.2 2"}


def test_rows_of_two_kinds_of_limit(groups):
    text = "Sample,PFOA,PFOS\nLOD,0.1,0.2\nLOQ,0.3,0.6\na,<LOD,<LOQ\nb,0.5,ND"
    assert groups(text) == {"PFOA": "<0.1 0.5", "PFOS": "<0.6 <0.6"}


def test_a_limit_with_a_unit_of_its_own(groups):
    header = "Analyte,Detection_Limit_Value,Detection_Limit_Unit,Detect,Value,Unit"
    assert groups(long_table("1,UG/L,0,,", ",,1,0.004,MG/L", header=header)) == {"Lead|µg/L": "<1 4"}


def test_one_column_of_units_for_a_whole_sheet(groups):
    assert groups("Flow,Site,Units,Pb,As\n6,a,ppm,44,5\n7,b,ppm,9,4")["As|ppm"] == "5 4"


def test_media_and_tissues_under_other_names(read, groups):
    assert groups("Type,PFOA\nStream,5\nPrecip,1\nStream,4") == {"PFOA|Precip": "1", "PFOA|Stream": "5 4"}
    assert groups("Part,Mercury\nLiver,5\nMuscle,1\nLiver,4") == {"Mercury|Liver": "5 4", "Mercury|Muscle": "1"}
    assert briefs(read("Type,PFOA\nSeep,5\nThroughfall,1")) == {"kinds of sample mixed"}
    assert briefs(read("Type,PFOA\nGrab,5\nComposite,1")) == set()


def test_two_columns_of_places_both_tell_samples_apart(read, groups):
    text = long_table(
        "Pond,a,1/2/31,1,4", "Pond,b,1/2/31,10,90", header="Analyte,Location,Station,Date,Dilution,Result"
    )
    assert (groups(text), briefs(read(text))) == ({"Lead": "4 90"}, set())


def test_minus_99_is_a_value_only_among_others_like_it(groups):
    assert groups("ORP,Lead\n-31,2\n-99,-99\n-140,3\n-57,4") == {"ORP": "-31 -99 -140 -57", "Lead": "2 3 4"}


@pytest.mark.parametrize(
    ("name", "below", "within"),
    [
        ("LessThan", "L", ""),
        ("censored_flag", "below", "above"),
        ("detection", "<LOD", ">LOQ"),
        ("Detection Condition", "Below Detection/Quantification Limit", ""),
    ],
)
def test_words_under_a_name_for_censoring(groups, name, below, within):
    assert groups(long_table(f"1,{below}", f"3,{within}", header=f"Analyte,Result,{name}")) == {"Lead": "<1 3"}


def test_an_instruments_standards_and_blanks(groups):
    names = ["S1", "blk 2", "Standard 10", "CCV", "DORM-4", "QC check", "S1 spk", "ProcBlank", "QC01", "Standard Mine"]
    assert groups("\n".join(["Sample,Lead", *(f"{name},{at}" for at, name in enumerate(names, 1))])) == {
        "Lead": "1 9 10"
    }


def test_results_in_ppm_beside_others_are_pointed_out(read):
    assert briefs(read(long_table("4,ug/L", "6,ppb", header="Analyte,Result,Units"))) == {"some are in ppm or ppb"}


def test_the_unit_in_the_results_name_outranks_that_of_something_else(read, groups):
    text = long_table(
        "400,0.2,ng/g", header="Analyte,Result (ng/kg),Detection.Quantitation.Value,Detection.Quantitation.Unit"
    )
    assert (groups(text), briefs(read(text))) == ({"Lead|ng/kg": "400"}, set())
    text = long_table("400,ng/g", header="Analyte,Result (ng/kg),Lab Unit Text")
    assert (groups(text), briefs(read(text))) == ({"Lead|ng/kg": "400"}, {"two columns of units"})


def test_logarithms_of_an_analyte_are_not_analysed(groups):
    assert groups("PFOS,log_PFOS,log10 PFOS\n10,2.3,1\n100,4.6,2") == {"PFOS": "10 100"}


def test_other_shares_of_the_limit(groups):
    text = long_table("0.4,ND,4", "0.2,ND,2", "0.2,ND,2", "7,7,2", header="Analyte,Result Value,Result Text,RDL")
    assert groups(text) == {"Lead": "<4 <2 <2 7"}


def test_codes_of_quality_control_under_any_name(groups):
    rows = ["SA,4", "SA,6", "LCS,30", "MB,<1", "MS,40", "MSD,41", "LLCS,3"]
    assert groups(long_table(*rows, header="Analyte,Aliquot,Result")) == {"Lead": "4 6"}


def test_one_stray_number_among_qualifiers(groups):
    rows = [*["1,U"] * 10, "4,", "5,0.5"]
    assert groups(long_table(*rows, header="Analyte,Result,Qualifier")) == {"Lead": "<1 " * 10 + "4 5"}


def test_a_column_that_says_which_results_are_rejected(groups):
    assert groups(long_table("4,N", "90,Y", header="Analyte,Result,Result Rejected")) == {"Lead": "4"}
    assert groups("Lead,Valid\n4,TRUE\n90,FALSE") == {"Lead": "4"}


def test_tissues_in_phrases(groups):
    assert list(groups("Description,Mirex\nFish Ovary,5\nFish Ovary,6\nFish Carcass,1")) == [
        "Mirex|Fish Carcass",
        "Mirex|Fish Ovary",
    ]


def test_unknown_codes_are_never_passed_over(read):
    assert briefs(read(long_table("1,K", "3,", header="Analyte,Result,Remark"))) == {"unknown flags"}
    assert briefs(read("Lead,Lead_R,Zinc\n1,K,5\n3,,2")) == {"unknown flags"}


def test_limits_with_nothing_marked_below_them(read, groups):
    text = long_table(",1", "3,1", ",2", header="Analyte,Result,MDL")
    assert (groups(text), briefs(read(text))) == ({"Lead": "3"}, {"gaps may be nondetects"})
    assert groups(text, flag="empty=nondetect") == {"Lead": "<1 3 <2"}
    assert groups(long_table("-1,1", "3,1", "-2,2", header="Analyte,Result,MDL")) == {"Lead": "<1 3 <2"}
    assert briefs(read("Pb,Pb_DL,Zn\n1,1,5\n3,1,7\n0,1,2")) == {"detects at the limit"}


def test_statistics_of_different_kinds_are_not_pooled(groups):
    found = groups(long_table("Mean,3", "Max,9", "Mean,4", header="Analyte,Statistic,Value"))
    assert found == {"Lead|Max": "9", "Lead|Mean": "3 4"}


def test_yes_and_no_for_blanks_and_under_flag(groups):
    assert groups(long_table("3,N", "0.1,Y", header="Analyte,Result,Is_Blank")) == {"Lead": "3"}
    assert groups("Pb,Pb_flag,Zn\n1,1,5\n3,0,2\n1,1,2\n4,0,7")["Pb"] == "<1 3 <1 4"


def test_a_column_that_would_leave_out_every_row_is_no_mark(groups):
    rows = ["4,1,None - No QA Qualifier", "6,1,None - No QA Qualifier"]
    assert groups(long_table(*rows, header="Analyte,Result,CompositeReplicate,Expanded QA Descr")) == {"Lead": "4 6"}
    assert groups(long_table("4,1", "6,1", header="Analyte,Result,Replicate")) == {"Lead": "4 6"}


def test_a_copy_of_the_results_in_another_unit(groups):
    assert groups(long_table("400,0.4,ug/g", header="Analyte,Result (ppb),Our Result,Units")) == {"Lead|µg/g": "0.4"}
    assert groups(long_table("400,ug/g", header="Analyte,Result (ng/g),Units")) == {"Lead|ng/g": "400"}


def test_a_duplicate_named_after_its_parent_counts_against_its_type(groups):
    rows = ["A1,N,4", "A1_DUP,N,5", "A1,DUP,4.2"]
    assert groups(long_table(*rows, header="Analyte,Sample,Sample Type,Result")) == {"Lead": "4"}


def test_samples_named_like_substances(groups):
    rows = [f"{name},{at},{at + 10}" for at, name in enumerate(["Pyrene", "Chrysene", "Fluorene", "Lead", "Zinc"], 1)]
    assert groups("\n".join(["Client ID,GRF-PAH,TCR-PAH,ACR-PAH", *(f"{row},7" for row in rows)]))["Pyrene"] == "1 11 7"


def test_nondetects_without_a_unit_take_their_analytes_only_one(read, groups):
    text = long_table("4,mg/L,,1", ",,ND,1", header="Analyte,Result,Units,Flag,MDL")
    assert (groups(text), briefs(read(text))) == ({"Lead|mg/L": "4 <1"}, {"unit assumed"})
    assert groups(text + "\nLead,9,ug/L,,1") == {"Lead": "<1", "Lead|µg/L": "4000 9"}


def test_ices_d_is_no_dilution(groups):
    text = "statn,date,param,value,munit,qflag\nA,2031-01-02,ANT,0.5,ug/kg,D\nA,2031-01-02,ANT,3,ug/kg,"
    assert groups(text) == {"ANT|µg/kg": "<0.5 3"}


def test_numbered_codes_and_amounts_spiked(groups):
    rows = ["SMPL,4", "SMPL,5", "MB1,<1", "LCS1,20", "DUP1,4", "MS2,24"]
    assert groups(long_table(*rows, header="Analyte,Sample Type,Result")) == {"Lead": "4 5"}
    assert groups(long_table("4,", "5,", "24,20", header="Analyte,Result,Spike Amount")) == {"Lead": "4 5"}


def test_a_routine_sample_that_has_a_replicate(groups):
    header = "Result_Characteristic,Result_Measure,Activity_TypeCode"
    assert groups(long_table('4,"Sample - Routine, with an associated replicate"', header=header)) == {"Lead": "4"}


def test_the_only_unit_is_that_of_the_limits(groups):
    assert groups("Analyte,DL (mg/l),A1,A2,A3\nLead,0.1,BDL,4,5\nZinc,1,2,3,4")["Lead|mg/L"] == "<0.1 4 5"


def test_analytes_under_codes_that_are_not_known(groups):
    text = "Analyte Name (ANALY),Peak Height,Conc\nTNH4,1.5,4\nTRP,2.5,30\nTNH4,1.1,5"
    assert groups(text) == {"TNH4": "4 5", "TRP": "30"}


def test_results_under_their_unit_with_limits_in_the_gaps(read, groups):
    text = long_table("4,", ",2", ",3", header="Analyte,ppt,other")
    assert (groups(text), briefs(read(text))) == ({"Lead|ppt": "4"}, {"gaps may be nondetects"})
    assert groups(text, flag="empty=nondetect") == {"Lead|ppt": "4 <2 <3"}


def test_corrected_results_in_another_column_are_pointed_out(read):
    text = long_table("4,4", "5,50", header="Analyte,Conc,Conc corrected for dilution")
    assert briefs(read(text)) == {"two columns of results"}


def test_a_value_at_the_end_of_the_floats_beside_a_nondetect_with_no_limit(groups):
    assert groups("Analyte,Result,Other\nLead,1e308,1\nLead,ND,1\nLead,3,2\nZinc,ND,1\n")["Lead"] == "1e+308 3"
