"""What each format makes of a cell."""

import pytest

from uclstats._input.flags import FLAG_MEANINGS, Meaning
from uclstats._tables.reading.formats import Sense, all_formats, general_format


def effect(cell, key="laboratory", role="qualifier"):
    flags = all_formats()[key].flags(cell, role)
    if flags.unknown:
        return "unknown"
    if Sense.REJECTED in flags.senses:
        return "rejected"
    if any(sense.is_nondetect for sense in flags.senses):
        return "nondetect"
    return "above" if Sense.ABOVE in flags.senses else "stands"


@pytest.mark.parametrize("code", FLAG_MEANINGS)
def test_a_code_means_the_same_in_a_column_as_beside_a_number(code):
    effects = {Meaning.ABOVE_RANGE: "above", Meaning.NONDETECT: "nondetect", Meaning.REJECTED: "rejected"}
    assert effect(code) == effects.get(FLAG_MEANINGS[code], "stands")


@pytest.mark.parametrize(
    ("expected", "cells"),
    [
        ("nondetect", "U*|UJ-|U F1|UF1|UX|UNJ|ujbh|(U)|N.D.|N/D|< MDL|J, U|U/J|Not Detected (J)|non-detect"),
        ("rejected", "JR|BR|T R|U,R|R*|Not detected; R"),
        ("stands", "|*|J+|JB|N D|B D|TR|1C|DUP"),
        ("unknown", "K|L|X|RPD|RL|SUR|DRY|RUN|BURN|UNKNOWN|SURFACE|" + "U," * 200),
    ],
)
def test_several_codes_in_a_cell(expected, cells):
    assert {cell: effect(cell) for cell in cells.split("|")} == dict.fromkeys(cells.split("|"), expected)


def test_the_unknown_part_of_a_cell_is_named():
    assert general_format().flags("U, X9 J") == ({Sense.NONDETECT, Sense.DETECT}, ("X9",))


@pytest.mark.parametrize(
    ("code", "effects"),
    [
        ("D", {"laboratory": "stands", "wqx2": "stands", "ices": "nondetect"}),
        ("Q", {"laboratory": "stands", "ices": "nondetect"}),
        ("R", {"laboratory": "rejected", "wqx3": "rejected", "nwis": "nondetect"}),
        ("K", {"laboratory": "unknown", "wqx2": "nondetect"}),
        ("J-R", {"laboratory": "rejected", "wqx2": "stands"}),
        ("H;J-R", {"wqx2": "stands"}),
        ("D L", {"wqx2": "stands"}),
        ("UDL", {"wqx2": "stands"}),
        ("BU", {"wqx2": "nondetect"}),
        ("JTG", {"eim": "stands"}),
        ("UJK", {"eim": "nondetect"}),
    ],
)
def test_a_code_depends_on_the_format(code, effects):
    assert {key: effect(code, key) for key in effects} == effects


def test_nwis_value_qualifiers_are_not_remarks():
    assert {effect(cell, "nwis", "annotation") for cell in ("r", "u", "@dc", "nt", "\\~", "+@")} == {"stands"}


@pytest.mark.parametrize(
    ("key", "role", "cell", "sense"),
    [
        ("laboratory", "sample_type", "Lab Control Sample", Sense.SPIKE),
        ("laboratory", "sample_type", "Laboratory duplicate", Sense.LAB_DUPLICATE),
        ("laboratory", "sample_type", "Field Duplicate", Sense.FIELD_DUPLICATE),
        ("laboratory", "sample_type", "SD", None),
        ("laboratory", "result_type", "MSD", Sense.SPIKE),
        ("laboratory", "sample", "MW-1 DUP", Sense.FIELD_DUPLICATE),
        ("laboratory", "sample", "Blank Creek", None),
        ("laboratory", "test_type", "Re-extract", Sense.RERUN),
        ("equis", "sample_type", "SD", Sense.SPIKE),
        ("edf", "sample_type", "BD1", Sense.CONTROL),
        ("wqx3", "sample_type", "Sample - Routine, regular", Sense.NORMAL),
        ("wqx3", "sample_type", "Quality Control Sample-Concurrent Replicate", Sense.FIELD_DUPLICATE),
        ("wqx2", "statistic", "7DADM", Sense.STATISTIC),
        ("wqx2", "statistic", "Single Sample Maximum", Sense.NORMAL),
        ("wqx2", "statistic", "", None),
    ],
)
def test_kinds_of_record(key, role, cell, sense):
    assert all_formats()[key].sense(role, cell) is sense


@pytest.mark.parametrize(
    ("cell", "label"),
    [("NF~UV", "Unfiltered"), ("DAIR~FM-PC-0.4", "Filtered"), ("GFF", "Filtered"), ("DFRZ", ""), ("", None)],
)
def test_ices_filtration_is_found_among_other_treatments(cell, label):
    assert all_formats()["ices"].label("fraction", cell) == label
