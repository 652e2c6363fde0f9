"""A site's table beyond its UCLs: the EPC, background, outliers and the sheet for ProUCL."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from uclstats import analyze_table

LEAD = [2, 3, 5, 8, 13]
LEAD_UCL = 10.431595
SITE = [9.1, 10.4, 11.2, 11.9, 12.3, 13.0, 13.8, 14.6, 15.9, 17.2]
REFERENCE = [4.1, 5.0, 5.6, 6.1, 6.5, 6.9, 7.3, 7.8, 8.4, 9.3]
REFERENCE_UTL = np.mean(REFERENCE) + 2.911 * np.std(REFERENCE, ddof=1)  # the tabled 95/95 factor for n = 10


def long_table(*blocks):
    rows = [
        (f"{area[0]}{i}", area, analyte, str(value), unit)
        for area, analyte, unit, values in blocks
        for i, value in enumerate(values, start=1)
    ]
    return pd.DataFrame(rows, columns=["Sample", "Area", "Analyte", "Result", "Unit"])


def test_the_epc_is_the_ucl_or_else_the_largest_detect():
    frame = pd.DataFrame(
        {"Sample": list("ABCDE"), "Lead": LEAD, "Zinc": ["<9", "4", "7", "<1", "<1"], "Tin": ["<1"] * 5}
    )
    lead, zinc, tin = analyze_table(frame)
    assert (lead.epc, lead.epc_basis, lead.maximum_sample) == (pytest.approx(LEAD_UCL), "recommended UCL", "E")
    assert (zinc.epc, zinc.epc_basis, zinc.maximum_sample) == (7, "maximum detect: too few detects", "C")
    assert (tin.epc, tin.epc_basis, tin.maximum_sample) == (None, "none: no detects", None)


def test_half_a_limit_never_passes_for_the_largest_detect():
    zinc, tin = analyze_table(pd.DataFrame({"Zinc": ["<90", "4", "7"], "Tin": ["<1", "<2", "<3"]}), substitute="half")
    assert (zinc.epc, zinc.maximum_detect, tin.epc) == (7, 7, None)


def test_the_lesser_of_ucl_and_maximum_is_flagged():
    frame = pd.DataFrame({"Lead": LEAD, "Zinc": [0.2, 0.9, 3, 41, None]})
    assert analyze_table(frame)["Zinc"].epc > 41
    lead, zinc = analyze_table(frame, epc="lesser")
    assert (lead.epc, zinc.epc, zinc.epc_basis) == (pytest.approx(LEAD_UCL), 41, "maximum detect: lower than the UCL")
    assert any("EPC is the largest detect" in warning for warning in zinc.analysis.warnings)
    with pytest.raises(ValueError, match="epc must be"):
        analyze_table(frame, epc="least")


def test_a_result_is_iterated_indexed_and_compared():
    frame = long_table(
        ("North", "Lead", "mg/kg", LEAD), ("South", "Lead", "mg/kg", SITE), ("North", "Tin", "mg/kg", LEAD)
    )
    result = analyze_table(frame, by="Area")
    assert [group.analysis.n for group in result] == [5, 10, 5]
    assert result["tin"] is result[-1] and result["Lead", "South"] is result.groups[1]
    assert "Lead" in result and "Zinc" not in result
    with pytest.raises(KeyError, match="2 groups are 'Lead'"):
        result["Lead"]
    assert result == analyze_table(frame, by="Area") != analyze_table(frame, by="Area", rng=1)


@pytest.mark.parametrize("is_apart", [False, True])
def test_a_site_against_its_background(is_apart, tmp_path):
    site = [("North", "Arsenic", "mg/kg", SITE), ("South", "Arsenic", "mg/kg", REFERENCE[::-1])]
    reference = [("Reference", "arsenic", "ug/kg", [round(1000 * value) for value in REFERENCE])]
    long_table(*reference).to_csv(tmp_path / "reference.csv", index=False)
    frame = long_table(*site, *reference * (not is_apart))
    result = analyze_table(frame, by="Area", background=tmp_path / "reference.csv" if is_apart else "Area=Reference")
    north, south = (group.background for group in result)
    expected = stats.ttest_ind(SITE, REFERENCE, equal_var=False, alternative="greater").pvalue
    assert (north.comparison.test, north.comparison.pvalue) == ("welch", pytest.approx(expected))
    assert (north.exceeds, south.exceeds, north.limit) == (True, False, pytest.approx(REFERENCE_UTL, rel=1e-4))
    assert (north.n_above, south.n_above) == (sum(value > REFERENCE_UTL for value in SITE), 0)
    assert dict(result.excluded) == ({} if is_apart else {"background": 10})
    assert result.to_frame().exceeds_background.tolist() == [True, False]


def test_the_account_tells_background_from_rows_not_selected():
    areas = [(area, "Arsenic", "mg/kg", SITE) for area in ("North", "South", "Reference")]
    result = analyze_table(long_table(*areas), where="Area=North", background="Area=Reference")
    assert (result.used, dict(result.excluded)) == (10, {"background": 10, "row not selected": 10})


def test_what_cannot_be_compared_has_a_status_and_the_rest_goes_on():
    frame = long_table(
        *[("North", analyte, "mg/kg", SITE) for analyte in ("Arsenic", "Boron", "Copper", "Iron")],
        ("North", "Lead", "mg/kg", ["<1"] * 10),
        ("Reference", "Arsenic", "mg/kg", REFERENCE),
        ("Reference", "Copper", "mg/L", REFERENCE),
        ("Reference", "Iron", "mg/kg", [5]),
        ("Reference", "Lead", "mg/kg", ["<1"] * 10),
        ("Reference", "Zinc", "mg/kg", REFERENCE),
    )
    result = analyze_table(frame, background="Area=Reference")
    statuses = ["ok", "no_background", "unlike_units", "too_few_values", "no_detects"]
    assert [group.background.status for group in result] == statuses
    assert all(group.background.reason for group in result)
    assert "Only the background has 'Zinc'." in result.notes
    assert json.loads(json.dumps(result.to_dict(), allow_nan=False))["groups"][1]["background"]["exceeds"] is None


def test_like_is_compared_with_like():
    def depths(area, shallow, deep):
        return [
            long_table((area, "Arsenic", "mg/kg", x)).assign(Layer=name) for name, x in (("A", shallow), ("B", deep))
        ]

    frame = pd.concat([*depths("North", SITE, SITE), *depths("Reference", REFERENCE, SITE)])
    result = analyze_table(frame.assign(Sample=frame.Sample + frame.Layer), by="Layer", background="Area=Reference")
    assert [group.background.exceeds for group in result] == [True, False]


@pytest.mark.parametrize(
    ("background", "cause"),
    [("Area=Nowhere", "background: .* 'Area=Nowhere'"), ("absent.csv", "background absent.csv")],
)
def test_a_background_that_is_not_there_is_named(background, cause):
    with pytest.raises(ValueError, match=cause):
        analyze_table(long_table(("North", "Arsenic", "mg/kg", SITE)), background=background)


def test_only_a_dry_basis_is_assumed_of_a_background_that_states_none():
    site = [("North", name, f"mg/kg {basis}", SITE) for name, basis in (("Arsenic", "dry"), ("Lead", "wet"))]
    reference = long_table(*[("Reference", name, "mg/kg", REFERENCE) for name in ("Arsenic", "Lead")])
    dry, wet = (group.background for group in analyze_table(long_table(*site), background=reference))
    assert (dry.exceeds, wet.status) == (True, "unlike_units")
    assert any("dry weight" in warning for warning in dry.comparison.warnings)


@pytest.mark.parametrize(
    ("analytes", "shown"), [(["DDT"], ["DDT", "DDx", "Twice"]), (["ddx"], ["DDx"]), (["DDE", "DDx"], ["DDE", "DDx"])]
)
def test_a_total_has_all_its_constituents_whichever_analytes_are_asked_for(analytes, shown):
    frame = pd.DataFrame({"Sample": list("ABCDE"), "DDT": LEAD, "DDE": [10, 20, 30, 40, 50]})
    recipe = {"totals": [{"name": "DDx", "constituents": ["DDT", "DDE"]}, {"name": "Twice", "weights": {"DDT": 2}}]}
    result = analyze_table(frame, analytes=analytes, recipe=recipe)
    assert [group.group["analyte"] for group in result] == shown
    assert result["DDx"].values.tolist() == pytest.approx([12, 23, 35, 48, 63])
    with pytest.raises(ValueError, match="'DDD', which is not in the table"):
        analyze_table(frame, analytes="DDD", recipe=recipe)


def test_an_outlier_is_named_and_kept():
    result = analyze_table(pd.DataFrame({"Sample": list("ABCDEF"), "Lead": [2, 3, 90, 5, 8, 13]}))
    (found,) = result.outliers()
    assert (found.samples, found.limits_without, result[0].analysis.n) == (("C",), (pytest.approx(LEAD_UCL),), 6)


@pytest.mark.parametrize("name", ["check.csv", "check.xlsx"])
def test_the_proucl_sheet_holds_the_data_as_used(name, tmp_path):
    frame = long_table(("North", "Lead", "mg/kg", ["<1", 2, "4 R", 0]), ("North", "D_x", "mg/kg", [7, "<3"]))
    analyze_table(frame).save_proucl(tmp_path / name)
    sheet = pd.read_csv(tmp_path / name) if name.endswith("csv") else pd.read_excel(tmp_path / name, engine="openpyxl")
    names = [sheet.pop(f"Samples of {name} (mg/kg)").dropna().tolist() for name in ("_D_x", "Lead")]
    assert names == [list(group.samples) for group in analyze_table(frame)]
    assert list(sheet) == ["_D_x (mg/kg)", "D__D_x (mg/kg)", "Lead (mg/kg)", "D_Lead (mg/kg)"]
    assert [column.dropna().tolist() for _, column in sheet.items()] == [[7, 3], [1, 0], [1, 2, 0], [0, 1, 1]]
    again = analyze_table(tmp_path / name)["Lead"]
    assert (again.values.tolist(), again.nondetect.tolist()) == ([1, 2, 0], [True, False, False])
