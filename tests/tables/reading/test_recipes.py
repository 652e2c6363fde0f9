import csv
import hashlib
import json

import pandas as pd
import pytest

import uclstats
from support import ROOT
from uclstats._tables.reading.errors import InputError
from uclstats._tables.reading.recipe import load_recipe

STORED = ROOT / "tests" / "stored" / "recipe-1.toml"
LONG = "Area,Depth,Analyte,Result,Qualifier\nN,1,Lead,2,\nN,2,Lead,3,K\nS,3,Lead,5,\nS,4,Lead,8,\nE,5,Lead,13,\n"
DELIVERY = """\
Résultats;;;;;;;;;;;
Tag;Sort;Stuff;Zone;Deep;What;How much;In;Code;Least;Seen;Old
A;N;Soil;Yard;1;Pb;2,5;;;0,1;Y;U
A DUP;TWIN;Soil;Yard;1;Pb;3,5;;;0,1;Y;U
B;N;Soil;Yard;1;Plomb;9;mg/kg;K;0,5;;
C;N;Soil;Yard;2;Lead;;;;;N;
D;N;Soil;Yard;2;Lead;70;;Z;0,1;Y;
E;N;Soil;Yard;3;Lead;80;;;0,1;Y;
F;N;Soil;Road;1;Lead;90;;;0,1;Y;
A;N;Soil;Yard;1;Zinc;6;;;0,1;Y;
B;N;Soil;Yard;1;Zinc;;;;;N;
A;N;Soil;Yard;1;Tin;1;;;0,1;Y;
G;N;Soil;Far;1;Lead;1,5;;;0,1;Y;
"""


def test_the_stored_recipe_of_version_1(write, tmp_path):
    recipe = load_recipe(STORED)
    # The sheet is for the workbook, and the encoding and separator are for the text.
    rows = csv.reader([*DELIVERY.splitlines()[:2], "H;N;Soil;Yard;1;Lead;7;;;0,1;Y;"], delimiter=";")
    pd.DataFrame(rows).to_excel(tmp_path / "late.xlsx", sheet_name="Soil", header=False, index=False)
    result = uclstats.analyze_table([write(DELIVERY.encode("cp1252")), tmp_path / "late.xlsx"], recipe=STORED)
    lead, zinc, metals = result.groups
    assert dict(lead.group) == {"analyte": "Lead", "medium": "Soil", "unit": "mg/kg", "Zone": "Yard"}
    assert (lead.values.tolist(), lead.nondetect.tolist()) == ([3.5, 0.5, 0.25, 7], [False, True, True, False])
    assert (zinc.unit, zinc.values.tolist(), zinc.nondetect.tolist()) == ("µg/kg", [6000, 500], [False, True])
    assert metals.group["analyte"] == "Metals"
    assert lead.screening.level == 4
    recorded = json.loads(json.dumps(result.to_dict()))["options"]
    assert (recorded["epc"], recorded["background"]) == ("lesser", {"where": ["Zone=Far"]})
    sha256 = hashlib.sha256(STORED.read_bytes()).hexdigest()
    assert recorded["recipe"] == {"name": "recipe-1.toml", "sha256": sha256, "content": recipe.content}


@pytest.mark.parametrize(
    ("recipe", "given", "values"),
    [
        ({"where": ["Area=N"]}, {"where": "area=S"}, "5 8"),
        ({"where": ["Area!=N"]}, {"where": "Area!=S"}, "13"),
        ({"where": ["Depth>1", "Depth<3"]}, {"where": "Depth<=4"}, "3 5 8"),
        ({"flags": {"K": "rejected"}, "where": ["Area=N"]}, {"flag": "K=nondetect"}, "2 <3"),
        ({"flag": ["K=rejected"], "where": ["Area=N"]}, {"flag": "k=nondetect"}, "2 <3"),
        ({"value_column": "Depth"}, {"value_column": "Result"}, "2 3 5 8 13"),
        ({"columns": {"Depth": "value"}}, {"value_column": "Result"}, "2 3 5 8 13"),
        ({"layout": "wide"}, {"value_column": "Result"}, "2 3 5 8 13"),
        ({"columns": {"Area": "group"}}, {"drop": "Area"}, "2 3 5 8 13"),
    ],
)
def test_options_override_the_recipe(groups, recipe, given, values):
    assert groups(LONG.replace(",K", ",K" if "flag" in given else ","), recipe=recipe, **given) == {"Lead": values}


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("by = []", "'version' is missing"),
        ("version = 3\nnew_key = 1", "'version' is 3"),
        ("version = 2\n[samples]\nA = 'perhaps'", "'samples.A'"),
        ("version = 2\n[codes.Qualifier]\nK = 'perhaps'", "'codes.Qualifier.K'"),
        ("version = 2\n[codes]\nK = 'detect'", "'codes.K' must be a table"),
        ("version = 2\n[tables.Soil]\nby = ['Area']", "'tables.Soil.by' holds for all"),
        ("version = 2\n[tables.Soil]\nheader_row = 'x'", "'tables.Soil', header_row must be int"),
        ("version = 2\nfill_down = 1", "fill_down must be bool"),
        ("version = 2\ndepth = '0-2'", "depth must be a range with its unit"),
        ("version = 2\nrows = '9-3'", "rows must be a range"),
        ('version = "1"', "'version' is '1'"),
        ("version = 1\nby = [Area]", r"not valid TOML.*by = \[Area\]"),
        ('version = 1\nby = "Area', "not valid TOML.*by = "),
        ("version = 1\nreplicate = 'max'", "'replicate' is not a key.*'replicates'"),
        ("version = 1\nreplicates = 'median'", "replicates must be"),
        ("version = 1\nheader_row = '2'", "header_row must be int"),
        ("version = 1\nby = 3", "by must be"),
        ("version = 1\nby = {Area = 1}", "by must be"),
        ("version = 1\nwhere = ['Area']", "where must be"),
        ("version = 1\ncolumns = ['Area']", "'columns' must be a table"),
        ("version = 1\n[columns]\nArea = 'groups'", "'columns.Area'.*'group'"),
        ("version = 1\n[columns]\nby = ['Area']", "'columns.by'.*above the first"),
        ("version = 1\n[flags]\nK = 'perhaps'", "'flags.K'"),
        ("version = 1\n[synonyms]\nLead = 'Pb'", "'synonyms.Lead'"),
        ("version = 1\n[synonyms]\nLead = ['Pb']\nTin = ['pb']", "'synonyms.Tin'"),
        ("version = 1\n[units]\nLead = 3", "'units.Lead'"),
        ("version = 1\n[limits]\nLead = nan", "'limits.Lead'"),
        ("version = 1\n[limits]\nLead = -1", "'limits.Lead'"),
        ("version = 1\nvalue_column = 'Gone'", "key 'value_column'.*'Gone'"),
        ("version = 1\nby = ['Gone']", "key 'by'.*'Gone'"),
        ("version = 1\nwhere = ['Gone=1']", "key 'where'.*'Gone'"),
        ("version = 1\ndrop = ['Gone']", "key 'drop'.*'Gone'"),
        ("version = 1\nanalytes = ['Gone']", "key 'analytes'.*'Gone'"),
        ("version = 1\nsheet = 2", "key 'sheet'"),
        ("version = 1\n[columns]\nGone = 'unit'", r"\[columns\] names 'Gone'"),
        ("version = 1\n[columns]\nGone = 'value'", r"\[columns\] names 'Gone'"),
        ("version = 1\n[columns]\nArea = 'medium'\nQualifier = 'medium'", "'medium' to 'Area', 'Qualifier'"),
        ("version = 1\nby = " + "[" * 5000, "nested|not valid TOML"),
    ],
    ids=lambda text: text[:40],
)
def test_a_bad_recipe_gets_one_line_that_names_the_key(read, write, text, named):
    with pytest.raises(InputError, match=named) as caught:
        read(LONG, recipe=write(text, "site.toml"))
    assert "recipe" in str(caught.value)
    assert len(str(caught.value).splitlines()) == 1


def test_units_and_limits_go_by_any_name_of_an_analyte(read):
    recipe = {"synonyms": {"Lead": ["Pb"]}, "units": {"Pb": "mg/kg", "Zink": "mg/kg"}, "limits": {"pb": 0.5}}
    table = read("Pb\n2\nND\n3\n", recipe=recipe)
    assert (table.samples[0].unit, table.samples[0].values.tolist()) == ("mg/kg", [2, 0.5, 3])
    assert "The recipe has a unit or a limit for analytes that are absent: 'zink'." in table.notes


def test_a_flag_is_not_blamed_on_the_recipe(read):
    with pytest.raises(InputError, match=r"^table.csv: --by names 'Gone'"):
        read(LONG, recipe={"by": ["Area"]}, by="Gone")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_recipe_saved_by_notepad(groups, write, encoding):
    recipe = write('version = 1\r\n[units]\r\nLead = "µg/L"\r\n'.encode(encoding), "site.toml")
    assert groups("Lead\n1\n2\n", recipe=recipe) == {"Lead|µg/L": "1 2"}
