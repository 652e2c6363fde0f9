"""What the rules say reaches each output of a table."""

import json
import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from support import SHARED, ideal_lognormal, needs_shared
from uclstats import analyze_table

ONE_HIGH = np.append(ideal_lognormal(99), 200)


def saved(result, path):
    result.save(path, plots=0)
    return path


def test_a_low_pick_and_the_other_rules_reach_every_file(tmp_path):
    result = analyze_table(pd.DataFrame({"Lead": ONE_HIGH}))
    chebyshev, t = ONE_HIGH.mean() + np.array([math.sqrt(19), stats.t.ppf(0.95, 99)]) * stats.sem(ONE_HIGH)
    (group,) = json.loads(saved(result, tmp_path / "a.json").read_text("utf-8"))["groups"]
    assert (group["recommended"]["value"], group["other_rules"]["value"]) == pytest.approx((chebyshev, t))
    assert "land" in group["below_mean"]
    details = pd.read_excel(saved(result, tmp_path / "a.xlsx"), "Details", engine="openpyxl")
    for row in (pd.read_csv(saved(result, tmp_path / "a.csv")).iloc[0], details.iloc[0]):
        assert (row.ucl, row.other_ucl) == pytest.approx((chebyshev, t))
        assert "land" in row.below_mean.split(" | ")
        assert "Land's H, 2.586" in row.reason
    for view in (str(result), saved(result, tmp_path / "a.html").read_text("utf-8")):
        assert all(words in " ".join(view.split()) for words in ("pick below mean", "By 5.2", f"{t:.4g}"))


def test_a_group_that_was_mostly_left_out_says_so_in_every_file(tmp_path):
    results = [*(f"{value:.3f}" for value in ideal_lognormal(32)), *["ND"] * 56]
    result = analyze_table(pd.DataFrame({"Analyte": "Lead", "Result": results, "Unit": "mg/kg", "RL": 0}))
    assert "56 of 88 left out" in " ".join(str(result).split())
    for suffix in ("json", "csv", "html"):
        assert "56 of 88" in saved(result, tmp_path / f"a.{suffix}").read_text("utf-8")
    assert "56 of 88" in pd.read_excel(saved(result, tmp_path / "a.xlsx"), engine="openpyxl").to_csv()


def test_replicates_are_the_data_of_incremental_sampling():
    table = pd.DataFrame(
        {
            "CharacteristicName": "Lead",
            "ActivityTypeCode": ["Sample-Routine", *["Quality Control Sample-Field Replicate"] * 2],
            "ResultMeasureValue": [140, 210, 175],
            "ResultMeasure.MeasureUnitCode": "mg/kg",
        }
    )
    assert analyze_table(table)[0].analysis.n == 1
    chosen = analyze_table(table, rules="incremental")[0].analysis.recommended
    assert (chosen.method, chosen.value) == ("chebyshev", pytest.approx(175 + math.sqrt(19 / 3) * 35))


@needs_shared
def test_the_potomac_groups_whose_pick_is_below_the_mean():
    analytes = ["Orthophosphate", "Biochemical oxygen demand, standard conditions"]
    frame = analyze_table(SHARED / "data" / "wqp_potomac.csv.gz", analytes=analytes).to_frame()
    replaced = frame[frame.reason.str.contains("below the mean", na=False)]
    assert replaced.method.tolist() == ["km_t"] * 4
    assert ((replaced.ucl_km_land < replaced["mean"]) & (replaced["mean"] < replaced.ucl)).all()
    assert [0.0505, 0.022] in replaced[["mean", "ucl_km_land"]].round(4).to_numpy().tolist()
