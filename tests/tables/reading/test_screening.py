import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

import uclstats
from uclstats._tables.cli import main
from uclstats._tables.reading.errors import InputError
from uclstats._tables.reading.samples.samples import Sample
from uclstats._tables.reading.screening_table import read_screening_levels

LEVELS = """\
Levels for the site

Chemical,Screening Level,Units,Matrix
lead,0.015,mg/L,
Lead,400,mg/kg,
Lead,0.0025,mg/L,Surface water
Zinc,5,,
Tin,n/a,mg/L,
Leed,1,mg/L,
"""


def sample(analyte, unit, **group):
    return Sample({"analyte": analyte, **group}, np.array([1.0]), np.array([False]), unit)


def test_levels_are_converted_to_the_unit_of_the_sample(write):
    levels = read_screening_levels(write(LEVELS))
    assert levels.name == "table.csv"
    assert levels.level_for(sample("Lead", "µg/L")) == (15, "")
    assert levels.level_for(sample("Lead", "µg/kg dry")) == (400_000, "")
    assert levels.level_for(sample("Lead", "µg/L", medium="Groundwater")) == (15, "")
    assert levels.level_for(sample("Lead", "µg/L", medium="surface water")) == (2.5, "")
    assert levels.level_for(sample("Zinc", "")) == (5, "")
    assert levels.level_for(sample("Tin", "mg/L")) == (None, "")


@pytest.mark.parametrize(
    ("analyte", "unit", "reason"),
    [("Lead", "ppm", "does not convert"), ("Lead", "", "results have no unit"), ("Zinc", "mg/L", "level has no unit")],
)
def test_a_level_that_cannot_be_compared_has_a_reason(write, analyte, unit, reason):
    match = read_screening_levels(write(LEVELS)).level_for(sample(analyte, unit))
    assert match.level is None
    assert reason in match.reason


def test_unmatched_levels(write):
    samples = [sample("Lead", "µg/L", medium="Groundwater"), sample("Zinc", "")]
    assert [level.row for level in read_screening_levels(write(LEVELS)).unmatched(samples)] == [6, 9]


def test_the_lowest_of_equal_levels_and_a_unit_in_the_heading():
    levels = read_screening_levels(pd.DataFrame({"analyte": ["Lead", "Lead"], "level (mg/L)": [0.02, 0.01]}))
    assert levels.level_for(sample("Lead", "µg/L")).level == 10


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("analyte,level\nLead,high\n", "row 2 is 'high'"),
        ("analyte,level\nLead,<5\n", "row 2 is '<5'"),
        ("analyte,level\n,5\n", "no analyte name"),
        ("a,b\nLead,5\n", "'analyte' and 'level'"),
        ("analyte;level\nLead;1,500\n", "thousands; save"),
    ],
)
def test_bad_tables(write, text, cause):
    with pytest.raises(InputError, match=cause):
        read_screening_levels(write(text))


def test_a_level_binds_to_any_column_that_the_groups_have(write):
    levels = read_screening_levels(write("analyte,level,area,source\nLead,5,North,EPA\nLead,9,South,State\nLead,7,,\n"))
    found = [levels.level_for(sample("Lead", "", Area=area)).level for area in ("North", "South", "East")]
    assert found == [5, 9, 7]
    assert levels.level_for(sample("Lead", "")).level == 5


def site_frame(depths, **more):
    values = [4.1, 5.0, 5.6, 6.1, 6.5, 6.9, 7.3, 7.8, 8.4, 9.3]
    rows = [
        {"Analyte": name, "Result": "<1" if name == "Tin" else value * scale, "Fraction": "Total", "Depth": depth}
        for name in ("Arsenic", "+Lead", "Tin")
        for depth, scale in depths.items()
        for value in values
    ]
    return pd.DataFrame(rows).assign(**more)


# Mean 6.7, sd sqrt(22.52 / 9), and 2.911, the tabled one-sided 95/95 factor for n = 10.
UTL = 6.7 + 2.911 * (22.52 / 9) ** 0.5


@pytest.fixture
def background_csv(tmp_path):
    site_frame({"top": 1, "deep": 10}, Unit="mg/kg", Area="Reference").to_csv(tmp_path / "far.csv", index=False)
    words = ["background", tmp_path / "far.csv", "--by", "Depth", "--by", "Area", "-o", tmp_path / "levels.csv"]
    assert CliRunner().invoke(main, list(map(str, words))).exit_code == 0
    return tmp_path / "levels.csv"


def test_the_csv_of_background_serves_as_screening_levels(background_csv):
    site = site_frame({"top": 3000, "deep": 3000, "rock": 1}, Unit="ug/kg", Area="Yard")
    result = uclstats.analyze_table(site, by=["Depth", "Area"], screening_levels=background_csv)
    found = {(group.group["analyte"], group.group["Depth"]): group.screening for group in result.groups}
    for name in ("Arsenic", "+Lead"):
        assert (found[name, "top"].level, found[name, "top"].exceeds) == (pytest.approx(1e3 * UTL, 1e-4), True)
        assert (found[name, "deep"].level, found[name, "deep"].exceeds) == (pytest.approx(1e4 * UTL, 1e-4), False)
        assert found[name, "rock"].level is None
    assert found["Tin", "top"] is None
    assert "Skipped in levels.csv for want of a level: 2 rows ('Tin')." in result.notes
    assert "The screening levels for 'Reference' in 'Area' were applied to every group." in result.notes


def test_levels_of_background_by_depth_do_not_serve_results_of_all_depths(background_csv):
    match = read_screening_levels(background_csv).level_for(sample("Arsenic", "mg/kg", fraction="Total"))
    assert match == (None, "the level is for the Depth 'deep', and the results name no Depth")
