"""Tables laid out for print, as consultants and laboratories make them."""

import pytest

CRITERIA = """\
Location,Date,Arsenic,Lead
State goal A,,20,250
Background (1994 survey),,7,24
TP-1,1/2/31,4.4,120
TP-2,1/2/31,<2,33
TP-3,1/3/31,9,12
Site-wide figure,,5,55
"""
NAMES_ABOVE = """\
,,,Metals,Metals,Metals,Metals,Metals
,,,Arsenic,Lead,Zinc,Copper,Nickel
,,,mg/kg,mg/kg,mg/kg,mg/kg,mg/kg
EQL,,,5,5,1,1,1
Table 1A Res A Soil,,,100,300,,,
Location Code,Field ID,Date,,,,,
BH01,BH01_0.1,1 Feb 2031,ND,44,1,2,3
BH02,BH02_0.1,1 Feb 2031,8,210,1,2,3
BH03,BH03_0.1,1 Feb 2031,12,19,1,2,3
Statistics,,,,,,,
Highest of all,,,12,210,1,2,3
"""


def test_rows_without_the_date_that_samples_have(groups):
    assert groups(CRITERIA) == {"Arsenic": "4.4 <2 9", "Lead": "120 33 12"}
    assert groups(CRITERIA + "TP-4,,3,8")["Lead"] == "120 33 12 8"


def test_a_row_named_like_a_criterion_is_asked_about_where_nothing_else_tells(asked):
    assert asked("Location,Lead\nResidential soil A,250\nTP-1,4\nTP-2,5") == ['--leave-out "Residential soil A"']


@pytest.mark.parametrize("width", [5, 8])
def test_analytes_named_above_the_other_columns(groups, width):
    found = groups("\n".join(",".join(line.split(",")[:width]) for line in NAMES_ABOVE.splitlines()))
    assert (found["Arsenic|mg/kg"], found["Lead|mg/kg"]) == ("<5 8 12", "44 210 19")


def test_a_limit_serves_the_samples_to_its_left_and_a_batch_is_no_sample(groups):
    text = ",UNITS,BH1,RDL,QC Batch,BH2,BH3,RDL,QC Batch\nLead,ug/g,21,1,654,ND,88,2,655\nZinc,ug/g,ND,5,654,7,ND,6,655"
    assert groups(text) == {"Lead|µg/g": "21 <2 88", "Zinc|µg/g": "<5 7 <6"}


def test_pages_of_a_crosstab(read, groups):
    text = (
        "Analyte,Units,S1,S2,S3\nLead,mg/kg,1,2,3\nZinc,mg/kg,10,20,30\n\n"
        "Analyte,Units,S4,Field Blank,Screening Level\nLead,mg/kg,<5,<1,400\nZinc,mg/kg,40,<1,2300"
    )
    assert groups(text) == {"Lead|mg/kg": "1 2 3 <5", "Zinc|mg/kg": "10 20 30 40"}
    assert read(text).samples[0].names == ("S1", "S2", "S3", "S4")


def test_a_section_with_a_unit_of_its_own(groups):
    text = "Analyte,S1,S2,S3\nMetals,mg/kg,mg/kg,mg/kg\nLead,1,2,3\nPAHs,ug/kg,ug/kg,ug/kg\nPyrene,4,5,<6"
    assert groups(text) == {"Lead|mg/kg": "1 2 3", "Pyrene|µg/kg": "4 5 <6"}


def test_a_column_for_each_year(read, groups):
    text = "Well,Analyte,2018,2019,2020\nMW1,TCE,12,9,<1\nMW1,PCE,2,3,1\nMW2,TCE,22,19,7"
    assert groups(text) == {"TCE": "12 22 9 19 <1 7", "PCE": "2 3 1"}
    assert [sample.warnings for sample in read(text).samples] == [(), ()]


def test_results_as_written_and_as_numbers(groups):
    assert groups("Mn.Orig.ppb,Mn.ppb,Censored\n<5,5,TRUE\n12,12,FALSE\n7,7,FALSE")["Mn|ppb"] == "<5 12 7"


def test_comments_that_mark_nondetects_and_blanks(groups):
    text = "Analyte,Value,Comment\nLead,1,Below detection limit\nLead,2,\nLead,5,in rain\nLead,90,Field blank"
    assert groups(text) == {"Lead": "<1 2 5"}


def test_numbered_laboratory_replicates(groups):
    assert groups("Analyte,Result,Lab_Replicate\nLead,12,1\nLead,13,2\nLead,7,1") == {"Lead": "12 7"}


def test_blocks_under_dates_with_limits_among_the_qualifiers(groups):
    def block(name, value):
        rows = [f"Congener {number} acid,{value},,ND,U (<2.5)" for number in range(16)]
        return [
            f"Plant:,{name}",
            ",,,Influent (ng/L)",
            f"Analyte,7/{value}/2031,Qualifier,8/8/2031,Qualifier",
            *rows,
            "",
        ]

    text = "\n".join([*block("North", 4), "U - The analyte was not detected", *block("South", 7)])
    assert groups(text)["Congener 0 acid|ng/L"] == "4 <2.5 7 <2.5"


def test_many_numbers_above_the_header_are_doubted(asked):
    text = (
        "Hole,Tin,Zinc\n" + "".join(f"S{number},4,5\n" for number in range(20)) + "Analyte,Result,Units\nLead,2,mg/L\n"
    )
    assert asked(text) == ["--header-row 1"]


def test_unknown_kinds_of_sample_are_asked_about(groups, asked):
    rows = ["PS,1/2/31,4", "PS,1/3/31,6", "MB,,<1", "LCS,,50", "CB,,<1", "ZZ,,20"]
    text = "\n".join(["Analyte,Sample Type,Sample Date,Result", *(f"Lead,{row}" for row in rows)])
    [option] = asked(text)
    assert '"CB=control in Sample Type" --flag "ZZ=control in Sample Type"' in option
    assert groups(text, flag=["CB=blank", "ZZ=control"]) == {"Lead": "4 6"}


@pytest.mark.parametrize("end", [",4,26", "\nmedia,4,26\nother,2,14", ",16,104", "Mean,4,26\nSD,3,9\nn,4,4\n% RSD,7,5"])
def test_statistics_below_the_samples(groups, end):
    assert groups(f"Sample,Lead,Zinc\na,1,10\nb,2,20\nc,6,30\nd,7,44\n{end}")["Lead"] == "1 2 6 7"


def test_a_last_sample_that_happens_to_be_the_mean_stays(groups):
    assert groups("Sample,Lead,Zinc\na,1,10\nb,2,20\nc,6,30\nd,3,20")["Lead"] == "1 2 6 3"


def test_statistics_and_properties_in_a_crosstab(groups):
    text = "Compound,MW,log Kow,S1,S2,S3,Mean,SD,LOD,n\nAtrazine,215.7,2.6,1,2,6,3,2,0.1,3"
    text += "\nDiuron,233,2.7,ND,20,30,25,5,1,3"
    assert groups(text) == {"Atrazine": "1 2 6", "Diuron": "<1 20 30"}


def test_analytes_below_titles(groups):
    text = "Site,Date,Total,,Dissolved,\n,,Lead,Zinc,Lead,Zinc\na,1/2/31,4,40,1,10\nb,1/2/31,5,50,<1,11"
    assert groups(text)["Lead, Dissolved"] == "1 <1"
    text = "Site,Sample Type,Metals,,,\n,,Lead,Zinc,Iron,Tin\na,N,4,40,1,10\nb,FD,5,50,<1,11"
    assert groups(text)["Lead"] == "4"


def test_a_wider_block_of_quality_control_below(read, groups):
    text = "Analyte,Units,S1,S2\nLead,mg/L,1,2\nZinc,mg/L,3,4\n\nQC - Matrix:,,LCS,MB,DUP,MS\nLead,mg/L,9,<1,2,8"
    assert groups(text) == {"Lead|mg/L": "1 2", "Zinc|mg/L": "3 4"}
    assert any("from row 5 to the end" in note for note in read(text).notes)


def test_methods_and_limits_between_the_halves_of_a_header(groups):
    text = (
        "Analyst:,Analytes,Fluoride,,Chloride,,Sulfate,\n,Codes,70507,,70508,,70509,\n,Unit,mg/L,,mg/L,,mg/L,\n"
        ",MDL,0.1,,0.2,,0.3,\nSample,Date,Data,DF,Data,DF,Data,DF\nA,1/2/31,ND,1,4,1,5,1\nB,1/2/31,2,1,ND,1,6,2"
    )
    assert groups(text) == {"Fluoride|mg/L": "<0.1 2", "Chloride|mg/L": "4 <0.2", "Sulfate|mg/L": "5 6"}


def test_a_sentence_does_not_overrule_a_qualifier(groups):
    rows = ["4,,", "9,Result should be less than total,R", "1,Analyte was analyzed for but not detected,"]
    text = "\n".join(["Analyte,Result,Interpreted Qualifiers,Validator Qualifiers", *(f"Lead,{row}" for row in rows)])
    assert groups(text) == {"Lead": "4 <1"}


def test_a_lone_comma_is_a_mark_of_thousands_and_is_asked_about(groups, doubts):
    text = "\n".join(["Site,Lead", *(f"a,{value}" for value in range(200, 1000, 100)), 'b,"1,100"'])
    assert groups(text)["Lead"].endswith(" 1100")
    assert doubts(text) == {'--decimal ","'}


def test_a_row_that_numbers_the_columns_is_above_the_header(groups):
    text = "Survey of the bay\n1,2,30,31,32\nSample,Lead,Zinc,Copper,Nickel\nA,4,5,6,7\nB,8,9,1,2"
    assert groups(text) == {"Lead": "4 8", "Zinc": "5 9", "Copper": "6 1", "Nickel": "7 2"}


def test_a_column_of_units_is_no_analyte_and_starts_no_table(groups):
    rows = ["A,ng/g,1,2", "B,ng/g,Not Tested,Not Tested", "C,ng/g,3,4"]
    assert groups("\n".join(["Sample,Conc. units (ng/g dry),PFOS,PFOA", *rows])).keys() == {"PFOS|ng/g", "PFOA|ng/g"}


@pytest.mark.parametrize("names", ["Result", "2030-05-01,2030-06-01"])
def test_analytes_that_are_named_once_are_filled_down_only_on_request(groups, names):
    rows = ["Lead,A", ",B", ",C", "Zinc,A", ",B", ",C"]
    count = len(names.split(","))
    text = "\n".join([f"Analyte,Site,{names}", *(row + f",{at + 1}" * count for at, row in enumerate(rows))])
    with pytest.raises(ValueError, match="fill_analytes = true"):
        groups(text)
    found = groups(text, recipe={"fill_analytes": True})
    assert {name: set(values.split()) for name, values in found.items()} == {"Lead": set("123"), "Zinc": set("456")}
