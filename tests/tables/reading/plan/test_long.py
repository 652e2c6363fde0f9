import itertools

import pytest

from uclstats._tables.reading.errors import InputError

WQX2 = (
    "ActivityTypeCode,ActivityMediaName,CharacteristicName,ResultSampleFractionText,ResultDetectionConditionText,"
    "ResultMeasureValue,ResultMeasure/MeasureUnitCode,DetectionQuantitationLimitTypeName,"
    "DetectionQuantitationLimitMeasure/MeasureValue,DetectionQuantitationLimitMeasure/MeasureUnitCode\n"
)
WQX3 = (
    "Activity_TypeCode,Activity_Media,Result_Characteristic,Result_SampleFraction,Result_ResultDetectionCondition,"
    "Result_Measure,Result_MeasureUnit,DetectionLimit_TypeA,DetectionLimit_MeasureA,DetectionLimit_MeasureUnitA\n"
)
PORTAL_ROWS = """\
Sample-Routine,Water,Lead,Total,,2,ug/l,,,
Sample-Routine,Water,Lead,Total,Not Detected,,,Reporting limit,0.0005,mg/l
Sample-Routine,Water,Lead,Total,,,,Reporting limit,0.5,ug/l
Sample-Routine,Water,Lead,Total,Not Reported,,,Reporting limit,0.5,ug/l
Sample-Routine,Water,Lead,Total,Not Detected,,,,,
Sample-Routine,Water,Lead,Total,Detected Not Quantified,,,Reporting limit,0.5,ug/l
Sample-Routine,Water,Lead,Total,Present Above Quantification Limit,,,Upper Reporting Limit,90,ug/l
Sample-Routine,Water,Lead,Total,Present Above Quantification Limit,,,Reporting limit,0.5,ug/l
Quality Control Sample-Field Blank,Water,Lead,Total,,7,ug/l,,,
Quality Control Sample-Field Replicate,Water,Lead,Total,,3,ug/l,,,
Sample-Routine,Water,Lead,Dissolved,,1,ug/l,,,
"""


@pytest.mark.parametrize("header", [WQX2, WQX2.replace("/", "."), WQX2.upper(), WQX3])
def test_water_quality_portal(groups, read, header):
    text = header + PORTAL_ROWS
    assert groups(text) == {"Lead|Water|Dissolved|µg/L": "1", "Lead|Water|Total|µg/L": "2 <0.5 90"}
    table = read(text)
    assert dict(zip(table.excluded_records["row"], table.excluded_records["reason"], strict=True)) == {
        4: "missing",
        5: "missing",
        6: "nondetect without a limit",
        7: "detected but not quantified",
        9: "above range without a value",
        10: "quality control sample",
        11: "field replicate",
    }
    total = table.samples[1]
    assert total.n_excluded == 7
    assert "raises the mean" in total.warnings[0]
    assert "too low" in total.warnings[1]
    assert groups(text, replicates="keep")["Lead|Water|Total|µg/L"] == "2 <0.5 90 3"


def test_equis(groups, read):
    text = (
        "SYS_SAMPLE_CODE,SAMPLE_TYPE_CODE,MATRIX_CODE,CHEMICAL_NAME,RESULT_NUMERIC,RESULT_UNIT,REPORT_RESULT_VALUE,"
        "REPORT_RESULT_UNIT,REPORT_RESULT_LIMIT,DETECT_FLAG,INTERPRETED_QUALIFIERS,REPORTABLE_RESULT,RESULT_TYPE_CODE\n"
        "A,N,SO,Lead,5000,ug/kg,5,mg/kg,1,Y,J,Yes,TRG\n"
        "B,N,SO,Lead,,ug/kg,,mg/kg,1,N,U,Yes,TRG\n"
        "B,N,SO,Lead,9000,ug/kg,9,mg/kg,1,Y,,No,TRG\n"
        "C,N,SO,Lead,9000,ug/kg,9,mg/kg,1,Y,R,Yes,TRG\n"
        "D,SD,SO,Lead,9000,ug/kg,9,mg/kg,1,Y,,Yes,TRG\n"
        "E,FD,SO,Lead,9000,ug/kg,9,mg/kg,1,Y,,Yes,TRG\n"
        "A,N,SO,Toluene-d8,98,%,98,%,,Y,,Yes,SUR\n"
    )
    assert groups(text) == {"Lead|SO|mg/kg": "5 <1"}
    assert read(text).excluded == {
        "quality control sample": 2,
        "field replicate": 1,
        "not reportable": 1,
        "rejected": 1,
    }
    assert groups(text, value_column="result_numeric")["Lead|SO|µg/kg"] == "5000 <1000"


def test_mixed_units_in_any_row_order(read):
    rows = ["Lead,2,ug/L,,", "Lead,0.004,mg/L,,", "LEAD,,mg/L,U,0.001", "Lead,30,mg/kg,,"]
    for order in itertools.permutations(rows):
        soil, water = read("Analyte,Result,Unit,Qualifier,RL\n" + "\n".join(order) + "\n").samples
        assert (soil.group, soil.values.tolist()) == ({"analyte": "Lead", "unit": "mg/kg"}, [30])
        assert (water.unit, water.warnings) == ("µg/L", ())
        assert sorted(zip(water.values, water.nondetect, strict=True)) == [(1, True), (2, False), (4, False)]


def test_speciation_and_basis_never_mix(groups):
    text = (
        "Parameter,Value,Units,Speciation,Basis\n"
        "Nitrate,1,mg/l as N,,\nNitrate,2,mg/L,as N,\nNitrate,3,mg/l as NO3,,\nLead,4,mg/kg,,Dry\nLead,5,mg/kg,,Wet\n"
    )
    assert groups(text) == {
        "Lead|mg/kg dry": "4",
        "Lead|mg/kg wet": "5",
        "Nitrate|mg/L as N": "1 2",
        "Nitrate|mg/L as NO3": "3",
    }


def test_the_limit_of_the_cell_or_of_the_column(groups, read):
    text = "Analyte,Result,MDL,RL\nLead,<0.01,0.02,0.05\nLead,ND,0.02,0.05\nLead,ND,0.02,\nLead,<0.03,,\n"
    assert groups(text) == {"Lead": "<0.01 <0.05 <0.02 <0.03"}
    assert groups(text, limit_source="column") == {"Lead": "<0.05 <0.05 <0.02 <0.03"}
    assert groups(text, limit_column="MDL") == {"Lead": "<0.01 <0.02 <0.02 <0.03"}
    assert any("disagree for 1 nondetect; the cell's" in note for note in read(text).notes)


def test_a_limit_in_another_kind_of_unit_is_not_used(read):
    table = read("Analyte,Result,Unit,RL,RL unit\nLead,ND,mg/kg,1,ug/L\nLead,4,mg/kg,,\n")
    assert table.excluded == {"nondetect without a limit": 1}


def test_units_within_cells(groups):
    assert groups("Analyte,Result\nLead,2 ug/L\nLead,<0.001 mg/L\nLead,3 U ug/L\n") == {"Lead|µg/L": "2 <1 <3"}


def test_results_with_and_without_a_unit_are_asked_about(groups, asked):
    text = "Analyte,Result,Unit\nLead,2,ug/L\nLead,3,\n"
    assert (groups(text), asked(text)) == ({"Lead": "3", "Lead|µg/L": "2"}, ['--unit "Lead=µg/L"'])


def test_unknown_flags_are_counted(read):
    table = read("Analyte,Result,Qual\nLead,1,ZZ\nLead,2,ZZ\nLead,3,J\nLead,4,NA\n")
    assert table.samples[0].values.tolist() == [1, 2, 3, 4]
    assert any(note.endswith(": 'ZZ' (2).") for note in table.notes)


def test_flag_columns_in_both_senses(groups, doubts):
    text = "Analyte,Result,{}\nLead,1,{}\nLead,2,{}\n"
    for header, first, second in [("Detect (Y/N)", "N", "Y."), ("Censored", "TRUE", "FALSE"), ("Detect", "ND", "D")]:
        assert groups(text.format(header, first, second)) == {"Lead": "<1 2"}
    assert groups(text.format("f", 0, 1), detect_column="f") == {"Lead": "<1 2"}
    assert groups(text.format("f", 0, 1), nondetect_column="f") == {"Lead": "1 <2"}
    assert doubts(text.format("Detect", "N", "maybe")) == {'--flag "maybe=nondetect in Detect"'}


def test_unknown_headings_are_not_pooled(groups):
    text = "Stoff,Wert,Einheit\nLead,1,mg/L\nZinc,2,mg/L\nLead,3,mg/L\n"
    assert groups(text) == {"Lead|mg/L": "1 3", "Zinc|mg/L": "2"}
    assert groups(text, analyte_column="Stoff", unit_column="3") == {"Lead|mg/L": "1 3", "Zinc|mg/L": "2"}
    assert groups("Test,Result\nFoo,1\nBar,2\nFoo,3\nBar,4\n") == {"Bar": "2 4", "Foo": "1 3"}


def test_two_result_columns_are_ambiguous(groups, asked):
    text = "Analyte,Result,Concentration\nLead,1,2\n"
    assert (groups(text), asked(text)) == ({"Lead": "1"}, ["--value-column Concentration"])
    assert groups(text, value_column="concentration") == {"Lead": "2"}


def test_a_column_of_flags_is_used_whatever_its_name(groups):
    assert groups("Analyte,Result,Code\nLead,1,U\nLead,2,\n") == {"Lead": "<1 2"}


def test_by_and_analytes(groups, read):
    text = "Well,Analyte,Result\nB,Lead,1\nA,Lead,2\nA,Zinc,3\nb ,Lead.,4\n"
    assert groups(text, by=("Well",), analytes=("lead",)) == {"Lead|A": "2", "Lead|B": "1 4"}
    assert read(text, analytes=("lead",)).excluded == {"analyte not selected": 1}
    with pytest.raises(InputError, match=r"--by names 'Area'.*'Well'"):
        groups(text, by=("Area",))


def test_names_stay_text(groups):
    assert set(groups("Analyte,Result\nNA,1\n=1+1,2\n<b>,3\nCo,4\nCO,5\n")) == {"NA", "=1+1", "<b>", "Co", "CO"}


def test_names_given_only_once_are_refused(read):
    with pytest.raises(InputError, match="no analyte name, the first in row 3"):
        read("Analyte,Result\nLead,1\n,2\n,3\n,4\n")


def test_unmarked_repeats_are_kept_and_counted(read):
    table = read("Sample ID,Analyte,Result\nS1,Lead,1\nS1,Lead,2\nS2,Lead,3\n")
    assert table.used == 3
    assert table.notes[-1].endswith("results of their own: 1.")


def test_sd_is_sediment_outside_equis(groups):
    assert groups("Sample Type,Analyte,Result\nSD,Lead,1\nFS,Lead,2\nMSD,Lead,3\n") == {"Lead": "1 2"}


def test_a_row_of_nines_is_no_value(read):
    assert read("Analyte,Result\nLead,-9999\nLead,2\n").excluded == {"missing": 1}
