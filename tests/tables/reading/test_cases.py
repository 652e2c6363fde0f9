"""The invented tables in `cases`. Each stands for a kind of fault met in a real file."""

from pathlib import Path

import pytest

import uclstats

CASES = Path(__file__).parent / "cases"
LEAD = "2 3 5 8 13"
TWELVE = "3.1 4.5 2.2 8.9 5.5 6.1 12 7.3 3.9 4.4 9.7 5"
FORMATTED = "1.5 <2.5 <3.5 <4.5 <5.5 <6.5 7.5 <8.5 <9.5 <10.5 12.5 <13.5 <14.5"


def below(first, last):
    return " ".join(f"<{limit}" for limit in range(first, last + 1))


GROUPS = {
    1: {"Aldrin|Total|mg/kg": "<0.05 0.9 1.6 0.7 2.8", "TRH C10-C16|Total|mg/kg": "140 <50 620 95 310"},
    2: {
        "Total Nitrogen|Water|mg/L": "0.81 1.4 <0.1 0.62 2.3",
        "Total Suspended Solids|Water|mg/L": "18 44 7 <2 96",
    },
    3: {"Zn- Filtered|µg/L": "14 <5 31 8.2 19", "Nitrate-N|mg/L": "3.1 4.4 <0.2 2.7 6.5"},
    4: {"Arsenic": "6.1 9.4 13 4.8 17", "Cadmium": "<0.2 0.6 1.3 0.45 2.2"},
    5: {"Copper": "21 48 130 15 77", "Mercury": "<0.05 0.31 0.9 0.12 0.44"},
    6: {"Pyrene|µg/kg": "85 11800 640 4900 <10 230"},
    7: {"Lead|mg/kg": "34 410 88 19 152"},
    8: {"Mercury|µg/kg": "210 480 130 95 1200"},
    9: {"CD|SEDtot|µg/kg dry": "420 <50 1300 <60 <20 275 800 <60"},
    10: {"ANT|µg/kg dry": "12 <3 <1 47 <3 8.5 21"},
    11: {"Iron|Totals": "4.2 7.7 2.5 11", "Iron|Dissolved": "0.9 1.4 <0.05 3.3"},
    12: {"Lead|mg/kg": "24 61 17 39 12"},
    13: {"Copper|Total|µg/L": "6.2 19 <2 11 7.5", "Copper|Dissolved|µg/L": "1.1"},
    14: {"Zinc|µg/L": "<0.6 1.9 5.4 <0.6 8.8 3.6"},
    15: {"lead, filtered|Groundwater|µg/L": "<5 2.4 <10 0.7 3.1 1.2"},
    16: {"Total Phosphorus|mg/L": "0.08 0.13 0.05 0.21 <0.01"},
    18: {"Dieldrin|ng/g": "1.8 0.6 3.9 1.1"},
    19: {"Endrin|µg/kg": "2.2 5.1 <0.5 1.3 9.6"},
    21: {"Lead|Water|µg/L": f"{LEAD} <1 <1 <1 <1"},
    22: {"Lead|Water|µg/L": LEAD},
    23: {"Lead|µg/L": f"{LEAD} <0.1 <1"},
    24: {"Lead|Water|µg/L": LEAD},
    25: {"Lead|Water|µg/L": LEAD},
    26: {"Lead|Water|µg/L": f"{LEAD} {below(20, 25)}"},
    27: {
        "Manganese|Water|Groundwater|Dissolved|µg/L": "310 95 540 220 780",
        "Manganese|Water|Surface Water|Dissolved|µg/L": "12 30 8 19 44",
    },
    28: {"Lead|WG|T|µg/L": f"{LEAD} 90 70"},
    29: {"Lead|WG|T|µg/L": f"{LEAD} {below(20, 32)}"},
    30: {"BZ|W|µg/L": f"{LEAD} <0.5"},
    31: {"Lead": FORMATTED},
    32: {"Lead": FORMATTED},
    33: {"Lead": "1 2 3 4 <50 <50"},
    35: {"Lead|µg/L": "3 5 4 6 <1"},
    36: {"Lead|mg/kg": "3 4 5 900 6 7 8 9 5 4000 3 2"},
    37: {
        "Arsenic|mg/kg": "3 4 5 22 61 30 4 2",
        "Lead|mg/kg": "12 15 22 480 2200 900 45 9",
        "Zinc|mg/kg": "30 40 50 220 610 300 40 20",
    },
    38: {"Lead|mg/kg": "3 4 5 9 6 7 800 900 500 4000 300 200"},
    39: {"Lead|mg/kg": TWELVE},
    40: {"Lead|mg/kg": f"{TWELVE} <0.5 <0.5 <0.5"},
    41: {"Lead|mg/kg": "3.1 4.5 2.2 8.9 5.5 6.1 12 7.3 3.9"},
    42: {"DDT44|W|Unfiltered|µg/L": f"{TWELVE} <0.5"},
    43: {"Benzene|Water|µg/L": TWELVE},
    44: {"Pyrene|SE|µg/kg": "41 77 130 58 215 96", "Total PAHs|SE|µg/kg": "410 880 1520 630 2700 1100"},
    45: {
        "Aldrin|SE|µg/kg": "5 9 1.4 <0.2 <0.3 1.1 <0.2",
        "Dieldrin|SE|µg/kg": "14 31 6.2 <0.4 <0.5 3.3 <0.4",
        "Endrin|SE|µg/kg": "8 12 2.9 <0.3 <0.3 1.8 <0.2",
    },
    46: {
        "PCB8|pg/L": "12 30 7.5 19 44 9 26 15",
        "PCB28|pg/L": "55 140 31 80 210 47 120 66",
        "PCB52|pg/L": "90 260 48 150 380 71 205 110",
        "tPCB|pg/L": "1570 4300 865 2490 6340 1270 3510 1910",
    },
    47: {"Toluene|Solid|mg/kg": "3.1 48 7.7 12 95 5.4 21 9.9 48 95 21"},
    50: {"Lead|Soil|ppb": "5200 880 13000 2400 640"},
    52: {
        "Teneur_Dieldrine": "4.2 1.7 8.8 <0.005 0.62 2.4 <0.005 3.1 0.35 12.5 0.9 5.6",
        "Teneur_Aldrine": "0.09 <0.01 <0.01 <0.01 <0.01 0.05 <0.01 0.12 0.03 <0.01 0.04 <0.01",
    },
    53: {
        "Top_Al|wt. %": "3.1 4.4 2.7 5.2 3.9 6.1",
        "Top_As|mg/kg": "4.2 <0.6 7.9 12 3.3 5.8",
        "Top_Pb|mg/kg": "18 31 240 55 12 27",
    },
    60: {"Lead|mg/kg": "<1.5 <2 3.25 4.5 9.5 7.25"},
}
# The start of each question's option for yes. The other cases raise none.
QUESTIONS = {
    **{number: ["--missing-limit lowest_detect"] for number in (18, 22, 55)},
    37: ['--leave-out "Residential yard" --leave-out "Industrial lot"'],
    38: ["--leave-out FD-1 --leave-out FD-2 --leave-out STD-1"],
    40: ["--limit-source column"],
    47: ["--copies drop"],
    49: ["--pool-sheets yes"],
    54: ["--missing-limit lowest_detect", "--leave-out Garden-Loam-Standard"],
    56: ['--flag "impossible=rejected in Lead"'],
}
WARNINGS = {
    1: {"no sample types"},
    12: {"a dropped duplicate is higher"},
    16: {"no sample types"},
    18: {"nondetects left out", "3 of 7 left out"},
    22: {"nondetects left out", "4 of 9 left out"},
    31: {"> values: UCL may be too low"},
    32: {"> values: UCL may be too low"},
    35: {"a dropped duplicate is higher"},
}


def case(number):
    [path] = CASES.glob(f"*/{number:02}-*")
    return path


@pytest.mark.parametrize("number", GROUPS)
def test_a_case_is_read_with_no_options(read, groups, number):
    assert groups(case(number)) == GROUPS[number]
    briefs = {warning.brief for sample in read(case(number)).samples for warning in sample.warnings}
    assert briefs == WARNINGS.get(number, set())


@pytest.mark.parametrize("number", range(1, 61))
def test_the_questions_of_a_case(read, asked, number):
    read(case(number))
    found, expected = asked(case(number)), QUESTIONS.get(number, [])
    assert len(found) == len(expected)
    assert all(map(str.startswith, found, expected))


def test_flags_are_found_among_many_columns(groups):
    header, *rows = case(9).read_text("utf-8").splitlines()
    padded = ["".join(f"extra{at}," for at in range(60)) + header, *("a," * 60 + row for row in rows)]
    assert groups("\n".join(padded)) == GROUPS[9]


def test_an_rdb_file_under_a_thousand_lines_of_comments(groups):
    assert groups("# A remark, of no use\n" * 1000 + case(15).read_text("utf-8")) == GROUPS[15]


def test_esdats_sample_file_types_the_blank(read, groups, write):
    rows = [f"3107-044-0{number},Normal," for number in range(1, 5)]
    samples = write("\n".join(["SampleCode,Sample_Type,Parent_Sample", *rows, "31MB0709W1,MB,"]))
    assert groups([case(16), samples]) == {"Total Phosphorus|mg/L": "0.08 0.13 0.05 0.21"}
    assert read([samples, case(16)]).samples[0].warnings == ()


def test_labels_in_the_row_of_units(groups):
    found = groups(case(17), by="Vassdrag")
    assert [values for key, values in found.items() if key.startswith("Tot-P|µg/L|")] == ["4.1 <2 7.5", "12 9.3 15"]


def test_a_recipe_gives_the_limit_that_nondetects_lack(groups):
    assert groups(case(18), recipe={"limits": {"Dieldrin": 0.5}}) == {"Dieldrin|ng/g": "1.8 <0.5 0.6 <0.5 3.9 <0.5 1.1"}


def test_names_above_the_units(groups):
    found = groups(case(20))
    assert found["Tot-P|µg/L"] == "4.1 <2 7.5 12 9.3 15"
    assert list(found) == ["Vann mengde", "Tot-P|µg/L", "NO3|µg/L", "TOC|mg/L", "Ca|mg/L"]


@pytest.mark.parametrize("name", ["NDisTRUE", "ResultCen"])
def test_a_boolean_under_another_name(groups, name):
    assert groups(case(33).read_text("utf-8").replace("is_nd", name)) == GROUPS[33]


def test_one_stray_comma_is_reported_on_its_group(read):
    lead, zinc = read(case(34)).samples
    assert (len(lead.values), lead.warnings) == (200, ())
    assert "'18,5' in row 202" in zinc.warnings[0]


@pytest.mark.parametrize("rule", ["max", "mean"])
def test_a_duplicate_that_is_a_hit(read, groups, rule):
    assert "is 90" in read(case(35)).samples[0].warnings[0]
    assert groups(case(35), replicates=rule) == {"Lead|µg/L": "3 5 4 6 90"}


def test_copies_can_be_dropped(groups):
    assert groups(case(47), copies="drop") == {"Toluene|Solid|mg/kg": "3.1 48 7.7 12 95 5.4 21 9.9"}


def test_a_sample_whose_results_are_mostly_rejected(groups):
    found = groups(case(48))
    assert found["Pyrene|µg/kg"] == "148 201 <640 307 360"
    assert (found["Naphthalene|µg/kg"], found["Phenol|µg/kg"]) == ("370 423 710 529 582", "74 127 233 286")


def test_pages_as_sheets(groups):
    expected = {"Lead|mg/kg": "1250.5 88.2 410 64 2100 <35", "Zinc|mg/kg": "2900 150.4 730 97 3400 58"}
    assert groups(case(49), pool_sheets="yes") == expected


def test_a_total_counts_a_pair_that_elutes_together_once():
    result = uclstats.analyze_table(case(51), recipe={"totals": [{"name": "PCBs", "constituents": ["PCB-*"]}]})
    assert result["PCBs"].values.tolist() == [111, 222, 333, 444, 555]
    assert result["PCB-157"].values.tolist() == [100, 200, 300, 400, 500]


def test_rows_of_errors_are_no_analytes(groups):
    found = groups(case(54), leave_out="Garden-Loam-Standard")
    assert (list(found), found["Pb"]) == (["Cu", "Pb", "Zn"], "44 210 95 31 380 67")


def test_nondetects_at_the_lowest_detect():
    means = [
        uclstats.analyze_table(case(55), missing_limit=rule)["Cr"].analysis.mean for rule in ("omit", "lowest_detect")
    ]
    assert means == pytest.approx([0.006, 0.0042])


def test_more_than_pure_lead():
    [question] = uclstats.analyze_table(case(56)).questions
    assert "2,400,000 mg/kg" in question.text
    assert question.other_epcs == {"Lead (mg/kg)": pytest.approx(242.2, abs=0.05)}


def test_depths_in_four_units(read, groups):
    assert groups(case(57), depth="0-2 ft") == {"Lead|SO|mg/kg": "900 100 800 120 200 150 250 2000"}
    assert uclstats.analyze_table(case(57), depth="0-2 ft")["Lead"].epc == pytest.approx(1308, abs=0.5)
    [lead] = read(case(57), where="end_depth<=2").samples
    assert (len(lead.values), lead.warnings[0].brief) == (6, "depths in unlike units")


def test_depths_as_intervals(read, groups):
    assert groups(case(58), depth="0-2 ft") == {"Lead|mg/kg": "900 100 800 200 150 250 20 30"}
    assert groups(case(58), depth="0 to 15.24 cm") == {"Lead|mg/kg": "900"}
    assert any("4 samples kept, of which 2 reach outside" in note for note in read(case(58), depth="0-1 ft").notes)


@pytest.mark.parametrize(("rule", "last"), [("max", 30), ("exclude", 8)])
def test_a_duplicate_is_no_well_of_its_own(groups, rule, last):
    assert groups(case(59), by="Well", replicates=rule) == {"Arsenic|µg/L|MW-1": f"5 6 7 {last}"}
