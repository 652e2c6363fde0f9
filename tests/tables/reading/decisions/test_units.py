"""The unit of each result."""

import pytest

from support import long_table


@pytest.mark.parametrize("unit", ["MG-L", "mg_l", "mgL", "mg/dm3"])
def test_units_without_a_slash(groups, unit):
    assert groups(long_table(f"2,{unit}", "5,ug/L", header="Analyte,Result,Unit")) == {"Lead|µg/L": "2000 5"}


def test_weight_bases_in_names(groups):
    found = groups("Lead (mg/kg DM),Zinc (ng/g dry weight basis),Iron (mg/kg fines)\n1,2,3")
    assert list(found) == ["Lead|mg/kg dry", "Zinc|ng/g dry", "Iron|mg/kg fines"]


def test_a_limit_with_a_unit_of_its_own(groups):
    header = "Analyte,Detection_Limit_Value,Detection_Limit_Unit,Detect,Value,Unit"
    assert groups(long_table("1,UG/L,0,,", ",,1,0.004,MG/L", header=header)) == {"Lead|µg/L": "<1 4"}


def test_one_column_of_units_for_a_whole_sheet(groups):
    assert groups("Flow,Site,Units,Pb,As\n6,a,ppm,44,5\n7,b,ppm,9,4")["As|ppm"] == "5 4"


def test_results_in_ppm_beside_others_are_pointed_out(doubts):
    assert doubts(long_table("4,ug/L", "6,ppb", header="Analyte,Result,Units")) == {'--unit "ppb=µg/L"'}


def test_the_unit_in_the_results_name_outranks_that_of_something_else(groups, doubts):
    text = long_table(
        "400,0.2,ng/g", header="Analyte,Result (ng/kg),Detection.Quantitation.Value,Detection.Quantitation.Unit"
    )
    assert (groups(text), doubts(text)) == ({"Lead|ng/kg": "400"}, set())
    text = long_table("400,ng/g", header="Analyte,Result (ng/kg),Lab Unit Text")
    assert (groups(text), doubts(text)) == ({"Lead|ng/kg": "400"}, {'--unit-column "Lab Unit Text"'})


def test_a_copy_of_the_results_in_another_unit(groups):
    assert groups(long_table("400,0.4,ug/g", header="Analyte,Result (ppb),Our Result,Units")) == {"Lead|µg/g": "0.4"}
    assert groups(long_table("400,ug/g", header="Analyte,Result (ng/g),Units")) == {"Lead|ng/g": "400"}


def test_nondetects_without_a_unit_take_their_analytes_only_one(groups, doubts):
    text = long_table("4,mg/L,,1", ",,ND,1", header="Analyte,Result,Units,Flag,MDL")
    assert (groups(text), doubts(text)) == ({"Lead|mg/L": "4 <1"}, set())
    assert groups(text + "\nLead,9,ug/L,,1") == {"Lead": "<1", "Lead|µg/L": "4000 9"}


def test_the_only_unit_is_that_of_the_limits(groups):
    assert groups("Analyte,DL (mg/l),A1,A2,A3\nLead,0.1,BDL,4,5\nZinc,1,2,3,4")["Lead|mg/L"] == "<0.1 4 5"
