"""`uclstats trend`, and the caution on a UCL."""

import io
import json

import numpy as np
import openpyxl
import pandas as pd
import pytest
from click.testing import CliRunner
from scipy import stats

import uclstats
from support import SHARED, needs_shared
from uclstats._tables.cli import main
from uclstats._tables.reading.dates import days_of

DATES = pd.date_range("2018-01-15", periods=12, freq="91D")
NOISE = [0.4, -0.3, 0.1, 0.9, -0.8, 0.2, -0.5, 0.6, -0.1, 0.3, -0.7, 0.0]
RESULTS = {
    "Falling": [20 - at + noise for at, noise in enumerate(NOISE)],
    "Level": [5 + noise for noise in NOISE],
    "Clean": ["<2"] * 6 + ["<0.5"] * 6,
    "New": [3, 4],
}
WELLS = pd.DataFrame(
    [(well, str(date.date()), value) for well, own in RESULTS.items() for date, value in zip(DATES, own, strict=False)],
    columns=["Well", "Date", "Arsenic (ug/L)"],
)


def run(tmp_path, frame, *arguments):
    frame.to_csv(tmp_path / "wells.csv", index=False)
    return CliRunner().invoke(
        main, ["trend", str(tmp_path / "wells.csv"), *map(str, arguments)], catch_exceptions=False
    )


def table(tmp_path, frame, *arguments):
    return pd.read_csv(io.StringIO(run(tmp_path, frame, "--format", "csv", *arguments).stdout))


def test_each_well_gets_a_trend_or_a_status(tmp_path):
    found = table(tmp_path, WELLS.sample(frac=1, random_state=0), "--by", "Well").set_index("Well")
    assert found.label.fillna(found.status).to_dict() == {
        "Clean": "no_detects", "Falling": "decreasing", "Level": "stable", "New": "too_few_values"
    }  # fmt: skip
    years = np.arange(12) * 91 / 365.25
    assert found.slope["Falling"] == pytest.approx(stats.theilslopes(RESULTS["Falling"], years).slope)


def test_every_output(tmp_path):
    paths = [tmp_path / f"out.{suffix}" for suffix in ("html", "xlsx", "json")]
    printed = run(tmp_path, WELLS, "--by", "Well", "--full", *(word for path in paths for word in ("-o", path))).stdout
    page, content = paths[0].read_text("utf-8"), json.loads(paths[2].read_text())
    assert "µg/L a year (95% interval" in printed
    assert page.count('aria-label="Results in time"') == 4 and "nondetect limit" in page
    assert {"Filed trends", "Data"} < set(openpyxl.load_workbook(paths[1]).sheetnames)
    assert content["data"][1]["values"][0]["date"] == "2018-01-15" and content["groups"][1]["label"] == "decreasing"


def test_seasons_are_parts_of_the_year(tmp_path):
    frame = pd.DataFrame({"Date": DATES, "Lead": [at + 100 * (at % 4) for at in range(12)]})
    assert table(tmp_path, frame, "--season", "quarter").s[0] == 4 * 3


def test_wells_that_are_pooled_and_values_without_a_date_are_told_of(tmp_path):
    (warnings,) = table(tmp_path, WELLS.assign(Date=["soon", *WELLS.Date[1:]])).warnings
    assert "from 4 locations" in warnings and "1 value with no date that could be read, such as 'soon'" in warnings
    assert "needs a column of dates" in run(tmp_path, WELLS.drop(columns="Date")).output


def test_dates_that_can_be_read_two_ways(tmp_path):
    frame = pd.DataFrame({"Date": [f"0{day}/0{7 - day}/2020" for day in range(1, 7)], "Lead": range(1, 7)})
    assert table(tmp_path, frame).status[0] == "ambiguous_dates" and "--date-order" in run(tmp_path, frame).stdout
    labels = [table(tmp_path, frame, "--date-order", order).label[0] for order in ("month_first", "day_first")]
    assert labels == ["increasing", "decreasing"]


@pytest.mark.parametrize(
    "text",
    [
        *("2021-03-14 08:00:00", "2021-03-14T08:00", "2021/3/14", "20210314", "202103140800", "3/14/21 8:00 AM"),
        *("14.03.2021", "14-Mar-21", "14MAR2021:08:00", "March 14, 2021", "Mar 14,2021", "Mar 14, 21", "Mar-14-2021"),
        *("2021-Mar-14", "Sunday, March 14, 2021", "44269"),
    ],
)
def test_forms_of_a_date(text):
    days, doubtful, _ = days_of([text, "2021-02-30", ""], None)
    assert (days.astype(str).tolist(), doubtful.any()) == (["2021-03-14", "NaT", "NaT"], False)


def test_parts_of_dates():
    read = {"2021": "2021-07-01", "6/15/64": "1964-06-15"}
    read |= dict.fromkeys(["2021-03", "03/2021", "Mar 2021", "Mar-21"], "2021-03-15")
    read |= dict.fromkeys(["Mar 28", "Mar 28 10:30", "2020.3", "2020-1", "Q1 2020", "3/14"], "NaT")
    read |= dict.fromkeys(["5/15-16/2023", "May 14-15, 2021", "May 14-15 2021", "03 04 2021", "3/4/2021*"], "NaT")
    assert days_of(list(read), None).days.astype(str).tolist() == list(read.values())


def test_a_year_may_come_first():
    assert days_of(["21-03-14", "21/03/14", "2021-03-14"], None).doubtful.tolist() == [True, True, False]
    assert set(days_of(["21-03-14", "21/03/14", "21-Mar-14"], "year_first").days.astype(str)) == {"2021-03-14"}


def test_a_guess_at_the_order_of_dates_is_told_and_so_is_an_unlikely_one(tmp_path):
    frame = pd.DataFrame({"Date": ["1/2/2020", "1/3/2020", "13/1/2020", "1/4/2220"], "Lead": range(1, 5)})
    assert "read day first, so '13/1/2020' is 2020-01-13" in run(tmp_path, frame).stdout
    assert "A date was read as 2220-04-01" in table(tmp_path, frame).warnings[0]


def test_a_value_with_no_date_is_accounted_for(tmp_path):
    printed = run(tmp_path, WELLS.assign(Date=["soon", *WELLS.Date[1:]]), "--ledger", tmp_path / "cells.csv").stdout
    assert "37 used, 1 left out (no date: 1)" in printed
    assert (pd.read_csv(tmp_path / "cells.csv").fate == "left out: no date").sum() == 1


@pytest.mark.parametrize(("fall", "expected"), [(0, "depends_on_limits"), (0.7, "decreasing")])
def test_falling_limits_within_a_total_are_no_cleanup(tmp_path, fall, expected):
    benzene = [10 - fall * at + noise for at, noise in enumerate(NOISE)]
    frame = pd.DataFrame({"Date": DATES, "Benzene": benzene, "Toluene": np.repeat(["<5", "<2", "<0.5"], 4)})
    frame.loc[5, "Date"] = pd.NaT
    (recipe := tmp_path / "b.toml").write_text('version = 2\n[[totals]]\nname = "Sum"\nconstituents = ["*ene"]')
    found = table(tmp_path, frame, "--recipe", recipe).set_index("analyte")
    assert found.label.fillna(found.status)["Sum"] == expected
    warnings = uclstats.analyze_table(frame, recipe=recipe)["Sum"].analysis.warnings
    assert any("fall with time" in text for text in warnings) == bool(fall)


def test_replicates_and_a_single_season_are_told_of(tmp_path):
    frame = pd.DataFrame({"Date": np.repeat(["2018-05-01", "2019-05-01", "2020-05-01"], 2), "Lead": range(1, 7)})
    (warnings,) = table(tmp_path, frame, "--season", "quarter").warnings
    assert "3 values with the date of another" in warnings and "Every date is in one quarter" in warnings


def test_wells_in_rows_and_dates_in_headings(tmp_path):
    rows = [["MW-1", "Benzene", "ug/L", 9, 7, 6, 4, 1], ["MW-2", "Benzene", "ug/L", 1, 2, 4, 7, 8]]
    frame = pd.DataFrame(rows, columns=["Well", "Analyte", "Unit", *DATES[:5].astype(str)])
    assert table(tmp_path, frame, "--by", "Well").s.tolist() == [-10, 10]


@pytest.mark.parametrize(("count", "ticks"), [(7, ["2018-01", "2018-07", "2019-01"]), (12, ["2018", "2019", "2020"])])
def test_the_time_axis_names_months_or_years(tmp_path, count, ticks):
    run(tmp_path, WELLS[:count], "-o", tmp_path / "out.html")
    assert all(f">{tick}</text>" in (tmp_path / "out.html").read_text("utf-8") for tick in ticks)


def test_a_ucl_gets_its_caution_whichever_way_the_dates_are_read():
    frame = pd.DataFrame({"Date": [f"3/4/{year}" for year in range(2010, 2022)], "Lead": RESULTS["Falling"]})
    assert "fall with time" in uclstats.analyze_table(frame)["Lead"].analysis.warnings[0]


def test_a_ucl_of_data_with_a_clear_trend_gets_a_caution():
    result = uclstats.analyze_table(WELLS, by="Well")
    warned = [group.group["Well"] for group in result if any("with time" in text for text in group.analysis.warnings)]
    assert warned == ["Falling"] and "too high for today" in result["Arsenic", "Falling"].analysis.warnings[0]


@needs_shared
def test_the_real_wells_against_plain_pandas():
    path = SHARED / "data" / "groundwater_wells.csv.gz"
    words = ["trend", str(path), "--by", "location_id", "--analytes", "Arsenic, dissolved", "--format", "csv"]
    found = pd.read_csv(io.StringIO(CliRunner().invoke(main, words).stdout)).set_index("location_id")
    assert {"increasing", "decreasing"} < set(found.label) and found.n.sum() == 212 - 4  # two blanks, two duplicates
    for well, own in (
        pd.read_csv(path, parse_dates=["sample_date"])
        .query("param_name == 'Arsenic, dissolved' and location_id in @found.index")
        .groupby("location_id")
    ):
        x, is_limit = (
            (own.analysis_result * np.where(own.default_unit == "mg/L", 1e3, 1)).round(9).to_numpy(),
            (own.lt_measure == "<").to_numpy(),
        )
        above = ~is_limit[:, None] & np.where(is_limit, x <= x[:, None], x < x[:, None])
        days = own.sample_date.astype("int64").to_numpy()
        assert found.s.fillna(0)[well] == (above * np.sign(days[:, None] - days)).sum()
