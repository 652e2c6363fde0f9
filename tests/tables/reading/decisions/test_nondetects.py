"""Which results are nondetects, and at what limit."""

import pytest

from support import long_table

SURVEY = "Site,Ag,Mo,d13C\na,-0.2,3,-21.3\nb,-0.2,-2,-22.8\nc,0.4,-2,-25.1\nd,-0.2,-2,-20.4\ne,1.1,8,-27.7"


def test_qualifiers_before_the_number(groups):
    cells = ["U<0.5", "B 3", "JB 0.7", "E0.2", "UJ<2", "R 9", "4"]
    assert groups(long_table(*cells)) == {"Lead": "<0.5 3 0.7 0.2 <2 4"}
    assert groups("\n".join(["Site,Silica", *(f"x,{cell}" for cell in cells)])) == {"Silica": "<0.5 3 0.7 0.2 <2 4"}


@pytest.mark.parametrize("word", ["<LQ", "< L.D.", "n.n.", "<BG", "b.d.", "<MDA", "Below limit of detection"])
def test_other_words_for_a_nondetect(groups, word):
    assert groups(long_table("2,1", f"{word},1", header="Analyte,Result,RL")) == {"Lead": "2 <1"}


def test_negative_numbers_that_are_limits(groups, doubts):
    expected = {"Ag": "<0.2 <0.2 0.4 <0.2 1.1", "Mo": "3 <2 <2 <2 8", "d13C": "-21.3 -22.8 -25.1 -20.4 -27.7"}
    assert groups(SURVEY) == expected
    assert doubts(SURVEY) == {'--flag "negative=detect in Ag" --flag "negative=detect in Mo"'}
    assert groups(SURVEY, flag="negative=detect")["Mo"] == "3 -2 -2 -2 8"


def test_one_negative_number_for_all_analytes_is_not_taken_for_a_limit(groups):
    text = SURVEY.replace("-0.2", "-2").replace("0.4", "4").replace("1.1", "7")
    assert groups(text)["Mo"] == "3 -2 -2 -2 8"
    assert groups("Mo,Ag\n3,-1\n-1,4\n-1,2")["Mo"] == "3"
    assert groups(text, flag="negative=missing")["Mo"] == "3 8"
    assert groups(text, flag="negative=nondetect")["Mo"] == "3 <2 <2 <2 8"


@pytest.mark.parametrize("share", [0.5, 0.1])
def test_nondetects_written_as_a_share_of_their_limit(groups, doubts, share):
    rows = [*(f"{share * limit},U,{limit}" for limit in (10, 20, 40)), "30,,10"]
    text = long_table(*rows, header="Analyte,Result,Flag,RL")
    assert groups(text) == {"Lead": f"<{share * 10:g} <{share * 20:g} <{share * 40:g} 30"}
    assert doubts(text) == {"--limit-source column"}
    assert groups(text, limit_source="column") == groups(text, recipe={"version": 1}) == {"Lead": "<10 <20 <40 30"}
    with_mdl = [f"{row},{row.split(',')[0]}" for row in rows]
    assert not doubts(long_table(*with_mdl, header="Analyte,Result,Flag,RL,MDL"))


@pytest.mark.parametrize("header", ["RC_{0},{0}", "{0} xyz,{0}", "{0}_x,{0}_conc", "{0},{0}", "{0}.1,{0}"])
def test_flags_named_after_their_analyte(groups, header):
    names = ",".join(header.format(name) for name in ("Lead", "Zinc", "Iron"))
    found = groups(f"Site,{names}\na,<,1,,5,,70\nb,,2,E,6,,80\nc,<,1,<,3,,95")
    assert list(found.values()) == ["<1 2 <1", "5 6 <3", "70 80 95"]


def test_yes_and_no_named_after_their_analyte(groups, doubts):
    text = "Lead,Lead_c,Zinc,Zinc_c,Zinc Error\n1,1,5,0,0.2\n1,1,6,0,0.3\n4,0,2,1,0.1\n7,0,9,0,0.4"
    assert groups(text) == {"Lead": "<1 <1 4 7", "Zinc": "5 6 <2 9"}
    assert doubts(text) == {'--role "Lead_c=ignore" --role "Zinc_c=ignore"'}


def test_sides_of_censoring(groups):
    assert groups(long_table("1,left", "2,none", "9,right", header="Analyte,Result,Censored")) == {"Lead": "<1 2 9"}


def test_an_unknown_flag_on_the_results_that_equal_their_limit(groups, doubts):
    text = long_table("L,0.5,0.5", ",0.9,0.5", "L,0.2,0.2", ",2,0.2", header="Analyte,Flag,Result,DL")
    assert (groups(text), doubts(text)) == ({"Lead": "<0.5 0.9 <0.2 2"}, {'--flag "L=detect in Flag"'})
    assert groups(text, flag="L=detect") == {"Lead": "0.5 0.9 0.2 2"}


def test_rows_of_two_kinds_of_limit(groups):
    text = "Sample,PFOA,PFOS\nLOD,0.1,0.2\nLOQ,0.3,0.6\na,<LOD,<LOQ\nb,0.5,ND"
    assert groups(text) == {"PFOA": "<0.1 0.5", "PFOS": "<0.6 <0.6"}


def test_minus_99_may_be_a_value_among_others_like_it(groups, doubts):
    text = "ORP,Lead\n-31,2\n-99,-99\n-140,3\n-57,4"
    assert groups(text) == {"ORP": "-31 -140 -57", "Lead": "2 3 4"}
    assert doubts(text) == {'--flag "-99=detect in ORP"'}
    assert groups(text, flag="-99=detect in ORP") == {"ORP": "-31 -99 -140 -57", "Lead": "2 3 4"}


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


def test_one_stray_number_among_qualifiers(groups):
    rows = [*["1,U"] * 10, "4,", "5,0.5"]
    assert groups(long_table(*rows, header="Analyte,Result,Qualifier")) == {"Lead": "<1 " * 10 + "4 5"}


def test_unknown_codes_are_never_passed_over(doubts):
    assert doubts(long_table("1,K", "3,", header="Analyte,Result,Remark")) == {'--flag "K=nondetect in Remark"'}
    assert doubts("Lead,Lead_R,Zinc\n1,K,5\n3,,2") == {'--flag "K=nondetect in Lead_R"'}


def test_limits_with_nothing_marked_below_them(groups, doubts):
    text = long_table(",1", "3,1", ",2", header="Analyte,Result,MDL")
    assert (groups(text), doubts(text)) == ({"Lead": "3"}, {'--flag "empty=nondetect in Lead"'})
    assert groups(text, flag="empty=nondetect") == {"Lead": "<1 3 <2"}
    assert groups(long_table("-1,1", "3,1", "-2,2", header="Analyte,Result,MDL")) == {"Lead": "<1 3 <2"}
    assert doubts("Pb,Pb_DL,Zn\n1,1,5\n3,1,7\n0,1,2") == {'--flag "at_limit=nondetect in Pb"'}


def test_ices_d_is_no_dilution(groups):
    text = "statn,date,param,value,munit,qflag\nA,2031-01-02,ANT,0.5,ug/kg,D\nA,2031-01-02,ANT,3,ug/kg,"
    assert groups(text) == {"ANT|µg/kg": "<0.5 3"}


def test_results_under_their_unit_with_limits_in_the_gaps(groups, doubts):
    text = long_table("4,", ",2", ",3", header="Analyte,ppt,other")
    assert (groups(text), doubts(text)) == ({"Lead|ppt": "4"}, {'--flag "empty=nondetect in Lead"'})
    assert groups(text, flag="empty=nondetect") == {"Lead|ppt": "4 <2 <3"}


def test_a_value_at_the_end_of_the_floats_beside_a_nondetect_with_no_limit(groups):
    assert groups("Analyte,Result,Other\nLead,1e308,1\nLead,ND,1\nLead,3,2\nZinc,ND,1\n")["Lead"] == "1e+308 3"


def test_the_words_of_a_remark_among_qualifiers_are_no_codes(groups):
    rows = ["5,Orig. ug/g", "6,Orig ug/g", "1,ub", "7,not detected by some other method in blank", "8,not", "2,U?"]
    text = long_table(*rows, header="Analyte,Result,Qualifier")
    assert groups(text) == groups(text, flag="Orig=harmless") == {"Lead": "5 6 <1 7 8 <2"}


def test_many_zeros_of_a_substance_may_be_nondetects(groups, asked):
    text = "Lead,Rainfall\n0,0\n0,0\n0,0\n0,0\n4,1.5\n5,2.5\n9,3.5\n30,9.5"
    assert groups(text)["Lead"] == "0 0 0 0 4 5 9 30"
    assert asked(text) == ['--flag "zero=nondetect in Lead" --missing-limit lowest_detect']
    assert groups(text, flag="zero=nondetect", missing_limit=2)["Lead"] == "<2 <2 <2 <2 4 5 9 30"
