"""Each screened group's verdict on its EPC."""

import re

import pandas as pd
import pytest

import uclstats

TCDD, PECDD = "2,3,7,8-TCDD", "1,2,3,7,8-PeCDD"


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
        (
            [*[0.2, 0.4, 0.5, 0.7, 0.9] * 4, "<25"],
            2,
            "inconclusive",
            False,
        ),  # though it would raise the mean to only 1.7
        ([">150"] * 8, 200, "inconclusive", None),
        ([*["ND"] * 8, 0.1], 2, "inconclusive", None),
    ],
)
def test_the_verdict_and_the_older_fields(values, level, verdict, exceeds):
    result = screened(values, level)
    assert (result.groups[0].screening.verdict, result.groups[0].screening.exceeds) == (verdict, exceeds)
    assert result.to_frame().screening_verdict.tolist() == [verdict]


def test_the_report_highlights_a_group_without_a_ucl(tmp_path):
    screened([9000, 12000, 7000], 200).save(tmp_path / "report.html")
    assert re.search(r'<tr[^>]*class="[^"]*\bexceeds\b', (tmp_path / "report.html").read_text("utf-8"))


def screened_teq(tmp_path, cells, levels):
    (recipe := tmp_path / "teq.toml").write_text('version = 1\n[[totals]]\nbuiltin = "dioxin_teq"\n')
    frame = pd.DataFrame(cells | {"OCDD": [100.5, 110] * 5})
    (total,) = (g for g in uclstats.analyze_table(frame, recipe=recipe, screening_levels=levels).groups if g.total)
    return total


@pytest.mark.parametrize(
    ("tcdd", "pecdd", "verdict"),
    [("<1", "<6", "inconclusive"), ([20.5, 22, 25, 21, 30] * 2, "<200", "above"), ("<1", "<1", "not above")],
)
def test_a_total_is_judged_under_every_treatment_of_its_nondetects(tmp_path, tcdd, pecdd, verdict):
    levels = pd.DataFrame({"analyte": ["Dioxin TEQ"], "level": [4.8]})
    assert screened_teq(tmp_path, {TCDD: tcdd, PECDD: pecdd}, levels).screening.verdict == verdict


def test_a_high_total_that_counts_as_a_nondetect_is_told_of(tmp_path):
    cells = {TCDD: [0.2, 0.22, 0.25, 0.21, 0.3, 0.28, 0.2, 0.3, 0.25, 60], PECDD: [*[0.1] * 9, "<300"]}
    assert any("detected constituents alone" in text for text in screened_teq(tmp_path, cells, None).analysis.warnings)


def test_background_levels_bring_their_warnings_and_heed_a_totals_treatments(tmp_path):
    row = {"analyte": "Dioxin TEQ", "medium": "", "fraction": "", "unit": "", "level": 5.18, "statistic": "UTL"}
    total = screened_teq(tmp_path, {TCDD: [2, 3] * 5, PECDD: "<5"}, pd.DataFrame([row | {"warnings": "Too few."}]))
    assert total.screening.verdict == "inconclusive"
    assert "Its background limit came with a warning: Too few." in total.analysis.warnings
