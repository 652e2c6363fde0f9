from pathlib import Path

import pandas as pd
import pytest

DATA = Path(__file__).parents[4] / "shared" / "data"
pytestmark = pytest.mark.skipif(not DATA.is_dir(), reason="the real exports in ../shared/data are absent")


def test_potomac(read):
    table = read(DATA / "wqp_potomac.csv.gz")
    frame = pd.read_csv(DATA / "wqp_potomac.csv.gz", dtype=str, keep_default_na=False)
    assert table.records == len(frame) == 58_505
    assert sum(sample.n_excluded for sample in table.samples) == table.records - table.used
    assert {sample.group["analyte"].lower() for sample in table.samples} == {
        " ".join(name.lower().split()) for name in frame["CharacteristicName"]
    }
    left_out = table.excluded_records
    assert frame["ResultMeasureValue"].iloc[left_out["row"] - 2].tolist() == left_out["text"].tolist()

    lead = frame.query("CharacteristicName == 'Lead' and ResultSampleFractionText == 'Dissolved'")
    expected, units = [], set()
    for _, row in lead[~lead["ActivityTypeCode"].str.startswith("Quality")].iterrows():
        value, unit = row["ResultMeasureValue"], row["ResultMeasure.MeasureUnitCode"]
        if not value:
            value = row["DetectionQuantitationLimitMeasure.MeasureValue"]
            unit = row["DetectionQuantitationLimitMeasure.MeasureUnitCode"]
        is_nondetect = row["ResultDetectionConditionText"] in ("Not Detected", "Present Below Quantification Limit")
        expected.append((round(float(value.lstrip("<")) * {"ug/l": 1, "mg/l": 1000}[unit.lower()], 9), is_nondetect))
        units.add(unit.lower())
    assert len(units) == 2
    group = {"analyte": "Lead", "medium": "Water", "fraction": "Dissolved", "unit": "µg/L"}
    [sample] = [sample for sample in table.samples if sample.group == group]
    assert list(zip(sample.values, sample.nondetect, strict=True)) == expected


def test_black_earth(groups, read):
    assert read(DATA / "wqx3_black_earth.csv").used == 67
    assert (
        "<0.02"
        in groups(DATA / "wqx3_black_earth.csv")["Ammonia and ammonium|Water|Filtered field and/or lab|mg/L as N"]
    )


def test_nwis(read):
    samples = read(DATA / "nwis_qwdata.rdb.gz").samples
    [lead] = [sample for sample in samples if sample.group["analyte"] == "Lead, water, filtered"]
    assert (len(lead.values), int((~lead.nondetect).sum()), lead.unit) == (46, 14, "µg/L")
    assert not [warning for sample in samples for warning in sample.warnings if warning.brief == "text left out"]


def test_harbor(read):
    table = read(DATA / "equis_harbor_dioxins.csv.gz")
    [tcdd] = [sample for sample in table.samples if sample.cas == "1746-01-6"]
    assert (len(tcdd.values), int(tcdd.nondetect.sum())) == (117, 29)
    assert len({sample.group["analyte"] for sample in table.samples if len(sample.values)}) == 25
    [bay, *_] = read(DATA / "equis_harbor_dioxins.csv.gz", where="sample_remark=Raritan Bay").samples
    assert len(bay.values) == 25


def test_groundwater_wells(read):
    samples = read(DATA / "groundwater_wells.csv.gz").samples
    [arsenic] = [sample for sample in samples if sample.group["analyte"] == "Arsenic, dissolved"]
    assert (len(arsenic.values), int(arsenic.nondetect.sum())) == (208, 23)
