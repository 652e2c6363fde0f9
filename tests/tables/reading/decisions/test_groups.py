"""Which results stay apart."""

from support import long_table


def test_a_crosstab_keeps_weight_bases_apart(groups):
    text = "Sample,S1,S2,S3,S4\nReporting basis,moist,moist,oven,oven\nLead,1,2,30,40\nZinc,3,4,50,60"
    assert groups(text)["Lead|moist"] == "1 2"


def test_media_and_tissues_under_other_names(groups, doubts):
    assert groups("Type,PFOA\nStream,5\nPrecip,1\nStream,4") == {"PFOA|Precip": "1", "PFOA|Stream": "5 4"}
    assert groups("Part,Mercury\nLiver,5\nMuscle,1\nLiver,4") == {"Mercury|Liver": "5 4", "Mercury|Muscle": "1"}
    assert doubts("Type,PFOA\nSeep,5\nThroughfall,1") == {"--by Type"}
    assert doubts("Type,PFOA\nGrab,5\nComposite,1") == set()


def test_tissues_in_phrases(groups):
    assert list(groups("Description,Mirex\nFish Ovary,5\nFish Ovary,6\nFish Carcass,1")) == [
        "Mirex|Fish Carcass",
        "Mirex|Fish Ovary",
    ]


def test_statistics_of_different_kinds_are_not_pooled(groups):
    found = groups(long_table("Mean,3", "Max,9", "Mean,4", header="Analyte,Statistic,Value"))
    assert found == {"Lead|Max": "9", "Lead|Mean": "3 4"}
