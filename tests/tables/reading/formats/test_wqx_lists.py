"""EPA's lists: each entry's meaning against the words of its description, and each entry through the reader."""

import csv
import io
import math
import re

import pytest

from support import SHARED, needs_shared
from uclstats._tables.reading.formats import Sense, all_formats

WQX = all_formats()["wqx2"]
COLUMNS = {
    "name": "CharacteristicName",
    "value": "ResultMeasureValue",
    "unit": "ResultMeasure/MeasureUnitCode",
    "qualifier": "MeasureQualifierCode",
    "condition": "ResultDetectionConditionText",
    "activity": "ActivityTypeCode",
    "limit": "DetectionQuantitationLimitMeasure/MeasureValue",
    "limit_type": "DetectionQuantitationLimitTypeName",
}
# The first pattern that a description matches says what should become of the result.
QUALIFIER_WORDS = {
    "left out": r"^no result|not analyzed|(?<!no )sample lost|rejected|excluded from|spike recovery value associated",
    "nondetect": r"not detected|as non-detect|^below \w+ limit|below the detection limit|less than$|be less than the",
    "above": r"be greater than the",
    "doubted": r"may not be present|(?:known|suspected|due to) contamination|outlier|as suspect|^equipment failure|"
    r"equipment questionable|^non representative",
}
CONDITION_WORDS = {
    "nondetect": r"^below|not detected|not present|non-detect|present (?:below|<)",
    "above": r"above",
    "left out": r"not reported|raw data|unable",
    "doubted": r"contamination",
}
# What is checked where EPA's lists are absent.
QUALIFIERS = {
    "stands": "H J J-R B D L UDL UNC FMS SD%EL * ( ^ 2-5B E REX",
    "nondetect": "U DL IDL K <2B RNON BQL CUG",
    "above": "GT LL",
    "doubted": "SUS KCF",
    "left out": "R EC NLBL A NSQ SSRV",
}


def epa_list(name):
    """One of EPA's lists, as each code's description."""
    with (SHARED / "data" / "wqx_domains" / f"WQX{name}Ref.csv").open(encoding="utf-8", newline="") as file:
        return {row[2]: row[3] for row in list(csv.reader(file))[1:]}


def expected(words, text):
    return next((outcome for outcome, pattern in words.items() if re.search(pattern, text, re.I)), "stands")


def table(column, codes, **cells):
    """For each code, an analyte with four plain results and one that has the code."""
    text = io.StringIO()
    writer = csv.DictWriter(text, list(COLUMNS), lineterminator="\n")
    writer.writerow(COLUMNS)
    for number, code in enumerate(["", *codes]):
        plain = {"name": f"Congener {number}", "unit": "ug/L", "activity": "Sample-Routine"}
        writer.writerows(plain | {"value": value} for value in (2, 3, 5, 8))
        writer.writerow(plain | {"value": 4} | ({column: code} | cells if number else {}))
    return text.getvalue()


def outcomes(read, column, codes, **cells):
    """What became of the result with each code, judged against an analyte that has no code."""
    groups = {group.group["analyte"]: group for group in read(table(column, codes, **cells)).samples}
    usual = set(groups["Congener 0"].warnings)

    def outcome(group):
        if len(group.values) == 4:
            return "left out"
        assert group.values.tolist() == [2, 3, 5, 8, 4]
        added = " ".join(set(group.warnings) - usual)
        return (
            "nondetect" if group.nondetect[4] else "above" if "too low" in added else "doubted" if added else "stands"
        )

    return {code: outcome(groups[f"Congener {number}"]) for number, code in enumerate(codes, 1)}


def test_qualifiers_of_each_kind(read):
    wanted = {code: outcome for outcome, codes in QUALIFIERS.items() for code in codes.split()}
    assert outcomes(read, "qualifier", list(wanted)) == wanted


def test_conditions_of_each_kind(read):
    wanted = {
        "High Moisture": "stands",
        "Trace": "stands",
        "Below Daily Detection Limit": "nondetect",
        "*Present <QL": "nondetect",
        "Above Operating Range": "above",
        "Value affected by contamination": "doubted",
        "Unable to Measure": "left out",
    }
    assert outcomes(read, "condition", list(wanted)) == wanted


def test_activities_and_limits_of_each_kind(read):
    wanted = {"Sample-Field Subsample": "stands", "Sample-Positive Control": "left out"}
    assert outcomes(read, "activity", list(wanted)) == wanted
    wanted = {"Censoring level": "nondetect", "Upper Reporting Limit": "left out", "Drinking Water Maximum": "left out"}
    assert outcomes(read, "limit_type", list(wanted), value="", limit=4, condition="Not Detected") == wanted


@needs_shared
@pytest.mark.parametrize(
    ("name", "role", "count"),
    [
        ("MeasureQualifierCode", "qualifier", 250),
        ("ResultDetectionCondition", "condition", 26),
        ("ActivityType", "sample_type", 79),
        ("DetectionQuantitationLimitType", "limit_type", 44),
    ],
)
def test_every_entry_has_a_meaning(name, role, count):
    assert sum(WQX.sense(role, code) is not None for code in epa_list(name)) == count


@needs_shared
def test_every_qualifier_does_what_its_description_says(read):
    wanted = {code: expected(QUALIFIER_WORDS, text) for code, text in epa_list("MeasureQualifierCode").items()}
    assert outcomes(read, "qualifier", list(wanted)) == wanted


@needs_shared
def test_every_condition_does_what_its_name_says(read):
    wanted = {name: expected(CONDITION_WORDS, name) for name in epa_list("ResultDetectionCondition")}
    assert outcomes(read, "condition", list(wanted)) == wanted


@needs_shared
def test_every_activity_for_quality_control_is_left_out(read):
    wanted = {name: expected({"left out": "control|replicate|split"}, name) for name in epa_list("ActivityType")}
    assert outcomes(read, "activity", list(wanted)) == wanted
    duplicates = {name for name in wanted if WQX.sense("sample_type", name) is Sense.FIELD_DUPLICATE}
    assert duplicates == {name for name in wanted if re.search("Replicate|Blind Dup|(?:Field|Inter-lab) Split", name)}


@needs_shared
def test_only_a_lower_limit_of_measurement_is_a_nondetects_limit(read):
    others = {"left out": "upper|holding|uncertainty|confidence|water|taxonomic", "nondetect": "."}
    wanted = {name: expected(others, name) for name in epa_list("DetectionQuantitationLimitType")}
    assert outcomes(read, "limit_type", list(wanted), value="", limit=4, condition="Not Detected") == wanted


def scale_in_words(description):
    """The kind and size of a unit described as a mass or a count in so much of a volume, a mass or an area."""
    sizes = {"femto": 1e-15, "pico": 1e-12, "nano": 1e-9, "micro": 1e-6, "milli": 1e-3, "deci": 0.1, "kilo": 1e3}
    per = {"cubic centimeter": ("liter", 1e-3), "square centimeter": ("square meter", 1e-4)}
    prefix = f"({'|'.join(sizes)})?"
    bottoms = "liter|gram|cubic meter|square meter|" + "|".join(per)
    pattern = rf".*, {prefix}(gram|mole|curie|equivalent|number)s? per (\d+ )?{prefix}({bottoms})s?\.?"
    if not (match := re.fullmatch(pattern, description.strip().lower())) or match[3] == "500 ":
        return None
    bottom, size = per.get(match[5], (match[5], 1))
    return (match[2], bottom), sizes.get(match[1], 1) / (int(match[3] or 1) * sizes.get(match[4], 1) * size)


def results_by_unit(read, units):
    """One result in each unit, told apart by its digits: the group that it went to, and what it was multiplied by."""
    values = {1001 + 2 * number: unit for number, unit in enumerate(units)}
    rows = [f'Lead,{value},"{unit}"' for value, unit in values.items()]
    result = read("\n".join([",".join(list(COLUMNS.values())[:3]), *rows]))
    found = {}
    for number, group in enumerate(result.samples):
        for value in group.values:
            digits = int(f"{value:.3e}"[:5].replace(".", ""))
            found[values[digits]] = number, value / digits
    assert set(found) == set(units)
    return found


def test_units_that_convert_are_joined_and_others_kept_apart(read):
    apart = ["mg/kg", "ppm", "mg/m3", "mmol/L", "mg/l CaCO3*^", "deg C", "deg F", "%"]
    found = results_by_unit(read, ["mg/L", "ug/cm3", "ng/mL", *apart])
    assert len({group for group, _ in found.values()}) == 1 + len(apart)
    assert found["ug/cm3"] == found["mg/L"]
    assert found["mg/L"][1] == pytest.approx(1000 * found["ng/mL"][1])


@needs_shared
def test_every_concentration_converts_as_its_description_says(read):
    descriptions = epa_list("unit")
    del descriptions["% recovery"]  # that of a spike, which is left out
    found = results_by_unit(read, list(descriptions))
    described = {unit: scale for unit, text in descriptions.items() if (scale := scale_in_words(text))}
    assert len(described) > 60
    outcomes_of_kind = {}
    for unit, (kind, size) in described.items():
        group, factor = found[unit]
        outcomes_of_kind.setdefault(kind, {}).setdefault((group, round(math.log10(factor / size), 6)), []).append(unit)
    assert {kind: ways for kind, ways in outcomes_of_kind.items() if len(ways) > 1} == {}
    groups = [group for ways in outcomes_of_kind.values() for group, _ in ways]
    assert len(groups) == len(set(groups))
