"""Loading the files of formats, and telling which format a table has."""

import re

import pytest

from uclstats._tables.reading.formats import Sense, all_formats, general_format, name_key, recognize
from uclstats._tables.reading.formats.catalog import load_formats, packaged_texts
from uclstats._tables.reading.formats.schema import FormatError

HEADERS = {
    "wqx2": "CharacteristicName ResultMeasureValue ResultMeasure.MeasureUnitCode",
    "wqx3": "Result_Characteristic Result_Measure Result_MeasureUnit",
    "equis": "sys_sample_code chemical_name result_value result_unit detect_flag",
    "equis_report": "SYS_SAMPLE_CODE CHEMICAL_NAME REPORT_RESULT_VALUE REPORT_RESULT_TEXT RESULT_NUMERIC",
    "esdat": "SampleCode OriginalChemName Prefix Result Result_Unit EQL",
    "eim": "Result_Parameter_Name Result_Value Result_Value_Units Result_Data_Qualifier",
    "edf": "PARLABEL PARVAL PARVQ UNITS",
    "ceden": "StationCode Analyte Result ResultQualCode QACode CollectionReplicate",
    "nwis": "agency_cd site_no sample_dt r01049 p01049",
    "sandre": "LbLongParamètre RsAna SymUniteMesure CdRqAna",
    "ices": "statn param value munit qflag",
    "environment_agency": "determinand.label result determinand.unit.label resultQualifier.notation",
}
LEAST = 'name = "Mine"\nsources = ["A manual"]\n'


def load(text):
    return load_formats({"laboratory": packaged_texts()["laboratory"], "mine": text})["mine"]


def test_every_format_with_a_signature_has_a_header_here():
    assert {key for key, format in all_formats().items() if format.signature} == set(HEADERS)


@pytest.mark.parametrize(("key", "header"), HEADERS.items())
def test_a_format_is_known_by_a_few_columns_though_any_one_is_renamed(key, header):
    names = header.split()
    assert recognize(names).key == key
    for renamed in names:
        assert recognize("zork" if name == renamed else name for name in names).key == key


@pytest.mark.parametrize(
    "header",
    [
        "Sample ID,Analyte,Result,Units,Qualifier,RL,MDL,Matrix,Date",
        "Sample Code,Parameter,Prefix,Value,Basis",
        "Chemical Name,Result,Unit,EQL",
        "Station Code,Sample Type Code,Replicate,Lead,Zinc",
        "",
    ],
)
def test_ordinary_names_make_no_format(header):
    assert recognize(header.split(",")) is None


@pytest.mark.parametrize("key", HEADERS)
def test_a_format_knows_its_signature_and_has_results_to_read(key):
    format = all_formats()[key]
    assert [name for name in format.signature if not format.knows(name)] == []
    assert format.names("analyte") and format.names("value") and format.sources


def test_a_new_format_is_one_file():
    format = load(
        LEAST
        + """
        harmless = ["Batch", "Lab_*"]
        [columns]
        value = ["Wert"]
        qualifier = ["Lab_Code"]
        [[limits]]
        kind = "quantitation_limit"
        value = ["BG"]
        [codes.qualifier]
        below_quantitation = ["<BG", "D"]
        """
    )
    assert format.limits[0].kind is Sense.QUANTITATION_LIMIT
    assert [format.sense("qualifier", code) for code in ("< bg", "D")] == [Sense.BELOW_QUANTITATION] * 2
    assert format.sense("qualifier", "U") is Sense.NONDETECT
    assert general_format().sense("qualifier", "D") is Sense.DETECT
    assert [format.is_harmless(name) for name in ("BATCH", "lab name", "Lab_Code", "Batches")] == [1, 1, 0, 0]
    assert format.knows("bg") and not format.names("analyte")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name = ", "mine.toml: Invalid value"),
        ('sources = ["A manual"]', "name must be given"),
        ('name = "Mine"', "sources must be given"),
        (LEAST + "colour = 1", "colour is not one of"),
        (LEAST + 'extends = "mine"', "extends must name another format"),
        (LEAST + "extends = []", "extends must name another format"),
        (LEAST + 'signature = "a"', "signature must be a list of texts"),
        (LEAST + 'joined = ["annotation"]', "joined names 'annotation'"),
        (LEAST + "columns = 1", "columns must be a table"),
        (LEAST + 'columns.worth = ["a"]', "columns.worth is not one of"),
        (LEAST + 'codes.limit_type.blank = ["a"]', "codes.limit_type.blank is not one of"),
        (LEAST + 'codes.status = {detect = ["a"], rejected = ["A"]}', "status.rejected has 'A', which already has"),
        (LEAST + 'patterns.status.detect = "("', "patterns.status.detect is no regular expression"),
        (LEAST + 'limits.value = ["a"]', "limits must be written [[limits]]"),
        (LEAST + 'limits = [{value = ["a"]}]', "limits.kind must be one of"),
        (LEAST + 'legend.line = "(?P<key>.)"', "legend.line lacks the group 'name'"),
    ],
)
def test_a_faulty_file_is_refused_naming_the_key(text, message):
    with pytest.raises(FormatError, match=re.escape(message)):
        load(text)


def test_names_are_compared_without_case_accents_or_punctuation():
    assert name_key("Résultat (µg/L)") == name_key("resultat_μg.l")
    assert name_key("<LOD") != name_key("LOD")
