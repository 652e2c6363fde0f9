"""Overrides, exposure units and one value for each location."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from uclstats import analyze_table

NORTH, SOUTH = [2, 3, 5, 8, 13, 90], [4, 5, 6, 7, 9, 10]
SITE = pd.DataFrame(
    {
        "Sample": [f"S-{number}" for number in range(1, 7)] * 2,
        "Area": ["North"] * 6 + ["South"] * 6,
        "Lead (mg/kg)": NORTH + SOUTH,
        "Zinc (mg/kg)": [10 * value for value in SOUTH + NORTH],
    }
)
SUM = [{"name": "Sum", "constituents": ["Lead", "Zinc"]}]


def t_limit(x):
    return np.mean(x) + stats.t.ppf(0.95, len(x) - 1) * stats.sem(x)


def judged(*overrides, frame=SITE, levels=None, **recipe):
    return analyze_table(frame, by="Area", screening_levels=levels, recipe={"overrides": list(overrides), **recipe})


def test_a_chosen_limit_is_the_epc_and_the_rules_choice_stays_beside_it():
    levels, before = (
        pd.DataFrame({"analyte": ["Lead"], "level": [t_limit(NORTH) + 1], "unit": "mg/kg"}),
        judged()["Lead", "North"],
    )
    result = judged({"analyte": "lead", "group": "north", "method": "student_t", "reason": "Policy"}, levels=levels)
    lead = result["Lead", "North"]
    assert before.epc > levels.level[0]
    assert (lead.epc, lead.epc_basis, lead.screening.verdict) == (
        pytest.approx(t_limit(NORTH)),
        "override",
        "not above",
    )
    assert (lead.override["rules_epc"], lead.analysis.recommended) == (before.epc, before.analysis.recommended)
    assert f"Policy. The rules chose the {before.epc_statistic}" in lead.epc_rationale
    assert result["Lead", "South"].override is None
    assert judged({"analyte": "Lead", "method": "maximum", "reason": "Policy"})["Lead", "South"].epc == 10


def test_the_model_average_shows_only_when_it_is_chosen():
    def sheet(result):
        return repr(result._view().sheet(0))

    assert "model average" not in sheet(judged())
    assert "'95% model average'" in sheet(judged({"analyte": "Lead", "method": "model_average", "reason": "Policy"}))


def test_a_result_that_is_left_out_leaves_its_totals_and_the_account_too():
    whole = judged(totals=SUM)
    result = judged({"analyte": "Lead", "group": "North", "leave_out": "S-6", "reason": "A paint chip"}, totals=SUM)
    lead, total = result["Lead", "North"], result["Sum", "North"]
    assert (lead.epc, lead.n_excluded) == (pytest.approx(t_limit(NORTH[:-1])), 1)
    assert [group.override["rules_epc"] for group in (lead, total)] == [
        whole[name, "North"].epc for name in ("Lead", "Sum")
    ]
    assert total.values[-1] == 100 and "Left out Lead in S-6: A paint chip." in total.epc_rationale
    assert (result.used, result.excluded) == (23, {"left out by an override": 1})
    assert [(item["sample"], item["reason"]) for item in result.to_dict()["left_out"]] == [
        ("S-6", "by an override: A paint chip")
    ]
    assert result["Zinc", "North"].override is result["Lead", "South"].override is None


def test_a_totals_own_value_can_be_left_out():
    total = judged({"analyte": "Sum", "leave_out": ["S-6"], "reason": "Unlike the others"}, totals=SUM)["Sum", "North"]
    expected = [lead + 10 * zinc for lead, zinc in zip(NORTH[:-1], SOUTH, strict=False)]
    assert (total.values.tolist(), total.total["n_samples"]) == (expected, 5)
    assert total.total["ucls"]["zero"] == pytest.approx(t_limit(expected))


def test_a_result_of_the_background_can_be_left_out():
    result = judged({"group": "North", "leave_out": "S-6", "reason": "Fill"}, analysis={"background": "Area=North"})
    assert result["Lead"].background.values.tolist() == NORTH[:-1]
    assert "Background: Left out S-6: Fill" in result["Lead"].background.comparison.warnings


@pytest.mark.parametrize(
    ("override", "cause"),
    [
        ({"analyte": "Lead", "method": "land"}, "number 1 needs a reason"),
        ({"analyte": "Lead", "method": "land", "reason": " "}, "needs a reason"),
        ({"analyte": "Led", "method": "land", "reason": "x"}, "matches no group: no analyte is 'Led'"),
        ({"analyte": "Lead", "group": "West", "method": "land", "reason": "x"}, "matches no group: none is 'West'"),
        ({"analyte": "Lead", "method": "best", "reason": "x"}, "the method 'best'"),
        ({"analyte": "Lead", "method": "km_t", "reason": "x"}, "chooses km_t for Lead"),
        ({"leave_out": ["S-1", "S-7"], "reason": "x"}, "leaves out 'S-7', but no value"),
        ({"analyte": "Lead", "reason": "x"}, "either a method or samples"),
        ({"analyte": "Lead", "methd": "land", "reason": "x"}, "unknown key 'methd'"),
    ],
)
def test_an_override_that_cannot_hold_is_refused_in_one_line(override, cause):
    with pytest.raises(ValueError, match=cause) as error:
        judged(override)
    assert "\n" not in str(error.value)


def test_two_methods_for_one_group_are_refused():
    with pytest.raises(ValueError, match="both choose a method"):
        judged(*({"analyte": "Lead", "method": name, "reason": "x"} for name in ("land", "clt")))


def test_pooled_areas_keep_their_namesakes_apart():
    result = judged(totals=SUM, exposure_units={"Site": ["North", "south"], "North": ["North"]})
    assert [group.group["Area"] for group in result if group.group["analyte"] == "Lead"] == ["Site", "North"]
    assert result["Lead", "Site"].values.tolist() == NORTH + SOUTH
    assert sorted(result["Sum", "Site"].values) == sorted(SITE.iloc[:, 2:].sum(axis=1))
    assert result["Sum", "North"].epc == judged(totals=SUM)["Sum", "North"].epc
    assert [item["area"] for item in result.to_dict()["data"][0]["values"]] == SITE.Area.tolist()
    assert result.ledger().query("fate == 'detect'").group.str.contains("Site").all()


def test_pooled_areas_take_one_unit():
    frame = pd.DataFrame(
        {"Area": list("AAB"), "Analyte": "Lead", "Result": [1, 2, 500], "Unit": ["mg/kg"] * 2 + ["ug/kg"]}
    )
    (group,) = judged(frame=frame, exposure_units={"Both": ["A", "B"]})
    assert (group.unit, group.values.tolist()) == ("µg/kg", [1000, 2000, 500])


@pytest.mark.parametrize(
    ("units", "by", "cause"),
    [
        ({"Site": ["North", "Sooth"]}, "Area", "has 'Sooth'"),
        ({"Site": ["North"]}, None, "need the column of areas"),
        ({"South": ["North"]}, "Area", "the name of an area"),
        ({"Site": "North"}, "Area", "must be a list"),
    ],
)
def test_bad_exposure_units(units, by, cause):
    with pytest.raises(ValueError, match=cause):
        analyze_table(SITE, by=by, recipe={"exposure_units": units})


WELLS = pd.DataFrame(
    {
        "Location": list("AAABBCCD"),
        "Date": [f"2024-0{month}-15" for month in range(1, 9)],
        "Lead": [1, 2, 9, "<1", 5, "<2", "<4", 7],
        "Zinc": [30, 20, 10, 1, 1, 1, 1, 1],
    }
)


@pytest.mark.parametrize(("rule", "expected"), [("mean", [4, 3, 3, 7]), ("max", [9, 5, 4, 7])])
def test_each_location_counts_once(rule, expected):
    levels = pd.DataFrame({"analyte": ["Lead"], "level": [8]})
    result = analyze_table(WELLS, screening_levels=levels, recipe={"analysis": {"per_location": rule}})
    lead = result["Lead"]
    assert (lead.values.tolist(), lead.nondetect.tolist()) == (expected, [False, False, True, False])
    assert (lead.selection["maximum"], lead.selection["kept"]) == (9, True)
    first = result.to_dict()["data"][0]["values"][0]
    assert (first["sample"], first["date"], [part["row"] for part in first["parts"]]) == ("A", None, [1, 2, 3])


def test_a_sample_is_summed_before_its_location_is_reduced():
    total = analyze_table(WELLS, recipe={"analysis": {"per_location": "max"}, "totals": SUM})["Sum"]
    assert total.values[0] == 31


def test_one_visit_to_a_location_can_be_left_out():
    override = {"analyte": "Lead", "leave_out": "A", "date": "2024-03-15", "reason": "Turbid"}
    result = analyze_table(WELLS, recipe={"analysis": {"per_location": "mean"}, "overrides": [override]})
    assert result["Lead"].values.tolist() == [1.5, 3, 3, 7]


def test_a_question_quotes_the_chosen_limit():
    frame = pd.DataFrame({"Sample": ["S-1", "S-2", "S-3", "S-4", "S-5", "STD-1"], "Lead": [2, 3, 5, 8, 13, 20]})
    recipe = {"overrides": [{"analyte": "Lead", "method": "chebyshev", "reason": "Policy"}]}
    (question,) = analyze_table(frame, recipe=recipe).questions
    assert question.other_epcs["Lead"] == pytest.approx(6.2 + 19**0.5 * stats.sem([2, 3, 5, 8, 13]))


def filed(result, anchor):
    """The text of each cell and footnote of a filed table."""
    (listing,) = (item for item in result._view().listings() if item.anchor == anchor)
    return repr((listing.lines, listing.footnotes, listing.legend))


def test_a_total_says_why_it_lacks_a_whole_constituent():
    override = {"analyte": "Zinc", "group": "North", "leave_out": SITE.Sample.tolist()[:6], "reason": "Bad batch"}
    total = judged(override, totals=SUM)["Sum", "North"]
    assert total.values.tolist() == NORTH and "Bad batch" in total.epc_rationale
    assert total.override["rules_epc"] == judged(totals=SUM)["Sum", "North"].epc


def test_both_filed_tables_tell_of_results_left_out_on_either_side():
    overrides = [{"group": area, "leave_out": "S-6", "reason": f"Odd in {area}"} for area in ("North", "South")]
    levels = pd.DataFrame({"analyte": ["Lead"], "level": [50], "unit": "mg/kg"})
    result = judged(*overrides, levels=levels, analysis={"background": "Area=South"})
    assert all(
        f"Odd in {area}" in filed(result, table) for area in ("North", "South") for table in ("filed", "screening")
    )


def test_an_areas_overrides_and_levels_follow_it_into_its_units():
    levels = pd.DataFrame({"analyte": "Lead", "Area": ["North", "South", ""], "level": [9, 8, 5000], "unit": "mg/kg"})
    override = {"analyte": "Lead", "group": "North", "leave_out": "S-6", "reason": "A paint chip"}
    result = judged(override, levels=levels, exposure_units={"Site": ["North", "South"]})
    assert (result["Lead"].values.tolist(), result["Lead"].screening.level) == (NORTH[:-1] + SOUTH, 8)
    assert result.unmatched_levels == ()
    with pytest.raises(ValueError, match="which is the background"):
        judged(exposure_units={"Site": ["North", "South"]}, analysis={"background": "Area=South"})


def test_merged_duplicates_keep_their_unit_in_a_pool_and_leave_with_their_parent():
    rows = [("A", "S-1", 2, "mg/kg"), ("A", "S-1 DUP", 3, "mg/kg"), ("B", "S-2", 700, "ug/kg")]
    frame = pd.DataFrame(rows, columns=["Area", "Sample", "Result", "Unit"]).assign(Analyte="Lead")
    content = judged(frame=frame, replicates="mean", exposure_units={"Both": ["A", "B"]}).to_dict()
    first = content["data"][0]["values"][0]
    assert (first["value"], [(part["value"], part["unit"]) for part in first["parts"]]) == (
        2500,
        [(2, "mg/kg"), (3, "mg/kg")],
    )
    content = judged({"leave_out": "S-1", "reason": "x"}, frame=frame, replicates="mean").to_dict()
    assert [item["sample"] for item in content["left_out"]] == ["S-1", "S-1 DUP"]


def test_the_largest_mean_of_a_location_is_not_called_a_detect():
    result = analyze_table(WELLS.iloc[:5], recipe={"analysis": {"per_location": "mean"}})
    assert (result["Lead"].epc, result["Lead"].epc_statistic) == (4, "maximum of the locations' means")
    assert "largest detect" not in result["Lead"].epc_rationale + filed(result, "filed")


def test_a_run_that_is_narrowed_notes_the_overrides_that_it_does_not_reach():
    recipe = {"overrides": [{"analyte": "Lead", "method": "land", "reason": "Policy"}]}
    assert "Not applied" in analyze_table(SITE, analytes="Zinc", recipe=recipe).notes[-1]
