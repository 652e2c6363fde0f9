"""Choosing rows, columns and meanings without editing the file, and several files as one table."""

import pytest

from uclstats._tables.reading.errors import InputError

SITE = """\
Area,Depth,Date,Analyte,Result,Flag
North,0.5,2031-03-02,Lead,4,
North,3,2031-03-02,Lead,6,K
South,1,2031-06-02,Lead,8,X
Road,1,2031-09-02,Lead,90,U
"""


@pytest.mark.parametrize(
    ("where", "kept"),
    [
        (["Area=north"], "4 6"),
        (["Area=North", "Area=South"], "4 6 8"),
        (["Area!=Road", "Depth<=1"], "4 8"),
        (["Date>=2031-06-02"], "8 <90"),
    ],
)
def test_where(groups, where, kept):
    assert groups(SITE, where=where) == {"Lead": kept}


@pytest.mark.parametrize(("where", "cause"), [("Zone=A", "not a column"), ("Area=West", "no row"), ("Area<3", "North")])
def test_a_condition_that_cannot_be_met(read, where, cause):
    with pytest.raises(InputError, match=cause):
        read(SITE, where=where)


def test_drop_and_flag(groups):
    assert groups(SITE, drop="Flag") == {"Lead": "4 6 8 90"}
    assert groups(SITE, flag=["K=nondetect", "X=rejected", "U=detect"]) == {"Lead": "4 <6 90"}
    assert groups(SITE, flag="K=nondetect in Flag") == groups(SITE, flag="K=nondetect") != groups(SITE)


def test_files_of_different_layouts_are_one_table(read, groups, write):
    files = [
        write("Sample,Analyte,Result,Units\nA1,Lead,2,ug/L\nA2,Lead,R,ug/L", "long.csv"),
        write("Sample,lead (mg/L)\nB1,0.004\nB2,<0.001", "wide.csv"),
        write("Analyte,Units,C1,C2\nLead,ug/L,7,9", "crosstab.csv"),
    ]
    assert groups(files) == {"Lead|µg/L": "2 4 <1 7 9"}
    assert read(files).excluded_records[["file", "row"]].to_numpy().tolist() == [["long.csv", 3]]
    with pytest.raises(InputError, match="count twice"):
        read([files[0], files[0]])


def test_when_most_nondetects_have_a_limit_of_0(read):
    text = "\n".join(["Analyte,Result,Flag,RL", *(f"Lead,{n},,0" for n in range(1, 33)), *["Lead,0,U,0"] * 56])
    [sample] = read(text).samples
    assert "56 of 88 left out" in [warning.brief for warning in sample.warnings]
    [sample] = read(text, recipe={"limits": {"*": 0.5}}).samples
    assert (sample.values[sample.nondetect].tolist(), sample.warnings) == ([0.5] * 56, ())


def test_cells_that_are_missing_and_names_that_stay_text(groups):
    assert groups("Site,Lead\na,3\nb,1E31\nc,-\nd,.\ne,n.a.\nf, \ng,x\nh,0") == {"Lead": "3 0"}
    assert groups("Analyte,Result\n=1+1,2\n<b>,3\nNA,4") == {"=1+1": "2", "<b>": "3", "NA": "4"}
