"""Each screened group's verdict on its EPC."""

import re

import pandas as pd
import pytest

import uclstats


def screened(values, level):
    levels = pd.DataFrame({"analyte": ["Lead"], "level": [level]})
    return uclstats.analyze_table(pd.DataFrame({"Lead": values}), screening_levels=levels)


@pytest.mark.parametrize(
    ("values", "level", "verdict", "exceeds"),
    [
        ([9000, 12000, 7000], 200, "above", None),
        ([190, 200, 205, 210, 220], 200, "above", True),
        ([19, 20, 21], 200, "not above", None),
        ([*["<50"] * 12, 0.2, 0.4, 0.5, 0.7, 0.9], 2, "inconclusive", False),
        (["<50"] * 5, 2, "inconclusive", None),
        (["<1"] * 5, 2, "not above", None),
        ([*[0.2, 0.4, 0.5, 0.7, 0.9] * 4, "<3"], 2, "not above", False),  # even a 3 would not turn it
    ],
)
def test_the_verdict_and_the_older_fields(values, level, verdict, exceeds):
    result = screened(values, level)
    assert (result.groups[0].screening.verdict, result.groups[0].screening.exceeds) == (verdict, exceeds)
    assert result.to_frame().screening_verdict.tolist() == [verdict]


def test_the_report_highlights_a_group_without_a_ucl(tmp_path):
    screened([9000, 12000, 7000], 200).save(tmp_path / "report.html")
    assert re.search(r'<tr[^>]*class="[^"]*\bexceeds\b', (tmp_path / "report.html").read_text("utf-8"))


def test_a_total_is_inconclusive_if_the_treatment_of_its_nondetects_turns_it(tmp_path):
    cells = {"2,3,7,8-TCDD": "<1", "1,2,3,7,8-PeCDD": "<5", "2,3,4,7,8-PeCDF": "<5", "2,3,7,8-TCDF": "<1"}
    frame = pd.DataFrame(cells | {"OCDD": range(100, 110)})
    recipe = tmp_path / "teq.toml"
    recipe.write_text('version = 1\n[[totals]]\nbuiltin = "dioxin_teq"\n')
    levels = pd.DataFrame({"analyte": ["Dioxin TEQ"], "level": [4.8]})
    groups = uclstats.analyze_table(frame, recipe=recipe, screening_levels=levels).groups
    assert [group.screening.verdict for group in groups if group.total] == ["inconclusive"]
