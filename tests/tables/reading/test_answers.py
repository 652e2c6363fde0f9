"""Answers in a recipe or in flags, and what they do in a later delivery."""

import pytest

import uclstats

LEAD = [f"S{at},Lead,{value},mg/kg" for at, value in enumerate((10, 20, 15, 31, 12, 18, 25), 1)]


def lead_table(*rows, column="", cell=""):
    own = [f"{row},{cell}" if column else row for row in LEAD]
    return "\n".join([f"Sample,Analyte,Result,Unit,{column}".rstrip(","), *own, *rows])


@pytest.mark.parametrize(
    ("column", "before", "later"),
    [("Remarks", "", "Trip blank"), ("Material", "Soil", "Sediment"), ("Type", "Soil", "Sediment")],
)
def test_a_column_that_showed_nothing_is_judged_afresh_in_a_later_delivery(write, column, before, later):
    recipe = uclstats.analyze_table(write(lead_table(column=column, cell=before))).recipe
    second = write(lead_table(f"S8,Lead,500,mg/kg,{later}", column=column, cell=before), "second.csv")
    assert [10, 20, 15, 31, 12, 18, 25] in [
        group.values.tolist() for group in uclstats.analyze_table(second, recipe=recipe)
    ]
    with pytest.raises(ValueError, match="takes no guess"):
        uclstats.analyze_table(second, recipe=recipe, strict=True)


def test_a_question_that_would_merge_groups_quotes_the_merged_one(write):
    [question] = uclstats.analyze_table(write(lead_table("S8,Lead,400,ppm", "S9,Lead,300,ppm"))).questions
    assert (list(question.epcs), list(question.other_epcs)) == (["Lead (mg/kg)", "Lead (ppm)"], ["Lead (mg/kg)"])


def test_flags_outrank_the_guesses_in_a_recipe(write):
    path = write(lead_table("S8,Lead,ND,mg/kg", "STD-1,Lead,500,mg/kg"))
    recipe = uclstats.analyze_table(path).recipe
    [lead] = uclstats.analyze_table(path, recipe=recipe, missing_limit="lowest_detect", leave_out="STD-*")
    assert (len(lead.values), lead.values.max(), lead.nondetect.sum()) == (8, 31, 1)


def test_a_name_that_no_sample_has_gets_a_note(write):
    result = uclstats.analyze_table(write(lead_table()), recipe={"samples": {"S1": "keep", "S-9": "leave_out"}})
    assert "No sample is named 'S-9', so the answer for it did nothing." in result.notes


@pytest.mark.parametrize(("count", "start"), [(8, "--leave-out TB-0"), (30, "change the answers")])
def test_the_options_for_yes_are_given_whole_or_not_at_all(write, count, start):
    rows = [*(f"S{at},{20 + at}" for at in range(40)), *(f"TB-{at},0.1" for at in range(count))]
    option = (
        uclstats.analyze_table(write("\n".join(["Sample,Lead", *rows]))).questions[0].text.partition("For yes: ")[2]
    )
    assert option.startswith(start)
    assert option.count("--leave-out") in (0, count)
