import csv
import gzip
import hashlib
import json
import pickle
from decimal import Decimal

import pandas as pd
import polars as pl
import pytest

import uclstats
from support import ROOT, SHARED, needs_shared
from uclstats import analyze, analyze_table, datasets

EXAMPLE = ROOT / "python" / "uclstats" / "_tables" / "examples" / "example.csv"
LONG = """Area,Analyte,Result,Unit,Qualifier,RL
North,Lead,2,ug/L,,1
North,Lead,0.004,mg/L,,0.001
North,Lead,,mg/L,U,0.001
South,Lead,7,ug/L,J,1
South,Lead,>200,ug/L,,1
South,Lead,ND,ug/L,,
South,Lead,9,ug/L,R,1
South,Lead,30,mg/kg,,1
"""


@pytest.fixture
def long_file(tmp_path):
    (tmp_path / "lab.csv").write_text(LONG)
    return tmp_path / "lab.csv"


def test_the_example_holds_the_papers_data():
    names = ["chromium", "alkalinity", "vinyl_chloride_censored", "triphenyltin", "singh_example_2", "singh_example_6"]
    assert [group.analysis for group in analyze_table(EXAMPLE).groups] == [
        analyze(datasets.load(name)) for name in names
    ]


def test_a_long_table_from_file_to_result(long_file):
    result = analyze_table(long_file)
    soil, water = result.groups
    assert (soil.unit, water.unit, water.n_excluded) == ("mg/kg", "µg/L", 2)
    assert water.analysis.ucls == analyze([2, 4, "<1", 7, 200]).ucls
    assert all(words in " ".join(water.analysis.warnings) for words in ("raises the mean", "may be too low"))
    assert (result.records, result.used, result.excluded_records.row.tolist()) == (8, 6, [7, 8])
    assert result.sha256 == hashlib.sha256(long_file.read_bytes()).hexdigest()
    assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict()


def test_frames_give_what_the_file_gives(long_file):
    # Samples with no name would go by their row, which a frame counts from its first result.
    pd.read_csv(long_file).assign(Sample=[f"S-{i}" for i in range(8)]).to_csv(long_file, index=False)
    expected = analyze_table(long_file, by="Area").to_dict()["groups"]
    assert [group["group"]["Area"] for group in expected] == ["South", "North", "South"]
    for frame in (pd.read_csv(long_file), pl.read_csv(long_file)):
        assert analyze_table(frame, by=["Area"]).to_dict()["groups"] == expected


def test_options_reach_the_analysis_and_are_recorded():
    result = analyze_table(
        EXAMPLE, analytes="Vinyl chloride", rules="proucl-5.2", substitute="half", n_resamples=99, rng=None
    )
    options = result.to_dict()["options"]
    x = datasets.load("vinyl_chloride_censored")
    assert result.groups[0].analysis == analyze(
        x, rules="proucl-5.2", substitute="half", n_resamples=99, rng=options["seed"]
    )
    assert (options["analytes"], options["substitute"]) == (["Vinyl chloride"], "half")
    with pytest.raises(TypeError, match="'sheets'"):
        analyze_table(EXAMPLE, sheets=1)


def test_screening_levels():
    data = pd.DataFrame(
        {f"{name} (ug/L)": [2, 3, 5, 8, 13] for name in ("Lead", "Zinc", "Iron", "Tin")} | {"Boron (ug/L)": ["<50"] * 5}
    )
    levels = pd.DataFrame(
        [
            ("Lead", 0.0104, "mg/L"),
            ("Zinc", 10.5, "ug/L"),
            ("Iron", 1, "mg/kg"),
            ("Boron", 20, "ug/L"),
            ("Led", 1, "ug/L"),
        ],
        columns=["analyte", "level", "unit"],
    )
    result = analyze_table(data, screening_levels=levels)
    lead, zinc, iron, tin, boron = (group.screening for group in result.groups)
    assert (lead.level, lead.exceeds, zinc.exceeds, iron.exceeds, tin) == (10.4, True, False, None, None)
    assert "does not convert" in iron.finding
    assert boron.finding == "no UCL; a detection limit above level"
    assert [level["analyte"] for level in result.unmatched_levels] == ["Led"]


def test_audit_is_that_of_the_sample():
    group = analyze_table(EXAMPLE, analytes="Triphenyltin", audit=True).groups[0]
    assert group.audit == uclstats.coverage.audit(datasets.load("triphenyltin"))


def leaves(item, path=()):
    if isinstance(item, dict | list):
        for key, value in item.items() if isinstance(item, dict) else enumerate(item):
            yield from leaves(value, (*path, key))
    else:
        yield path, type(item)


def test_what_schema_1_held_is_still_there():
    """The stored files fix names and types only; the values are tested against references elsewhere."""
    stored = json.loads((ROOT / "tests" / "stored" / "schema-1.json").read_text())
    levels = pd.DataFrame({"analyte": ["Chromium"], "level": [400]})
    result = analyze_table(EXAMPLE, analytes=["Chromium", "Triphenyltin"], screening_levels=levels, audit=True)
    now = dict(leaves(result.to_dict()))
    assert result.to_dict()["schema"] == stored["schema"]
    assert [
        path for path, kind in leaves(stored) if now.get(path) is not kind and not {"notes", "warnings"} & set(path)
    ] == []
    columns = (ROOT / "tests" / "stored" / "columns-1.txt").read_text().split()
    assert [name for name in result.to_frame().columns if name in columns] == columns


@pytest.fixture(scope="module")
def potomac():
    return analyze_table(SHARED / "data" / "wqp_potomac.csv.gz")


@needs_shared
def test_real_exports_are_accounted_for(potomac):
    for result, records in ((potomac, 58_505), (analyze_table(SHARED / "data" / "wqx3_black_earth.csv"), 67)):
        frame = result.to_frame()
        assert result.used + sum(result.excluded.values()) == frame.n.sum() + frame.n_excluded.sum() == records
        assert (frame.ucl.notna() == (frame.status == "ok")).all()
        assert not [why for group in result.groups for why in group.analysis.skipped.values() if "converge" in why]


@needs_shared
@pytest.mark.parametrize(
    ("analyte", "fraction"),
    [("Aluminum", "Dissolved"), ("Zinc", "Total"), ("Iron", "Total"), ("Lead", "Dissolved"), ("Chloride", "Dissolved")],
)
def test_potomac_groups_extracted_independently(potomac, analyte, fraction):
    (group,) = (
        g
        for g in potomac.groups
        if list(g.group.values())[:3] == [analyte, "Water", fraction] and g.unit.endswith("g/L")
    )
    per_unit = {"ug/l": 1, "µg/l": 1, "mg/l": 1000}
    values, flags = [], []
    with gzip.open(SHARED / "data" / "wqp_potomac.csv.gz", "rt", encoding="utf-8") as file:
        for row in csv.DictReader(file):
            key = [row["CharacteristicName"], row["ActivityMediaName"], row["ResultSampleFractionText"]]
            if key != [analyte, "Water", fraction] or row["ActivityTypeCode"].startswith("Quality Control"):
                continue
            text, unit = row["ResultMeasureValue"], row["ResultMeasure.MeasureUnitCode"]
            below = row["ResultDetectionConditionText"] in ("Not Detected", "Present Below Quantification Limit")
            if below and not text:
                text, unit = (row[f"DetectionQuantitationLimitMeasure.Measure{part}"] for part in ("Value", "UnitCode"))
            if text:
                values.append(float(Decimal(text.lstrip("<")) * per_unit[unit.lower()] / per_unit[group.unit.lower()]))
                flags.append(below or text.startswith("<"))
    expected = analyze(values, nondetect=flags)
    assert expected.n > 50
    assert (group.analysis.recommended, group.analysis.ucls) == (expected.recommended, expected.ucls)
