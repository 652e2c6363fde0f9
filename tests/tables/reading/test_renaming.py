"""Rename any one column of a table to a meaningless word, shuffle the columns and pad them past 100.

The samples are then the same, or the file is refused naming an option, or a doubt names the column.
"""

import csv
import io
import random
import re
from collections import Counter
from pathlib import Path

import pytest

from uclstats._tables.reading.errors import InputError

CASES = Path(__file__).parent / "cases"
LABORATORY = """\
Sample ID,Sample Date,Sample Type,Matrix,Analyte,Fraction,Result,Units,Qualifier,RL,MDL,Dilution
MW-1,2031-03-02,N,Water,Lead,Total,4.1,ug/L,,1,0.2,1
MW-1,2031-03-02,N,Water,Lead,Dissolved,,ug/L,U,1,0.2,1
MW-2,2031-03-02,N,Water,Lead,Total,0.019,mg/L,,0.001,0.0002,1
MW-2,2031-03-02,N,Water,Lead,Dissolved,0.7,ug/L,J,1,0.2,1
MW-3,2031-03-03,N,Water,Lead,Total,2,ug/L,U,2,0.4,2
MW-9,2031-03-03,FD,Water,Lead,Total,3.9,ug/L,,1,0.2,1
Q-1,2031-03-03,MS,Water,Lead,Total,55,ug/L,,1,0.2,1
MW-1,2031-03-02,N,Water,Pyrene,Total,310,ug/L,E,5,1,1
MW-1,2031-03-02,N,Water,Pyrene,Total,420,ug/L,,50,10,10
MW-2,2031-03-02,N,Water,Pyrene,Total,5,ug/L,U,5,1,1
MW-3,2031-03-03,N,Water,Pyrene,Total,17,ug/L,R,5,1,1
SB-1,2031-03-04,N,Soil,Pyrene,Total,88,ug/kg,,20,4,1
"""
SIGNS = """\
Station,Parameter,Prefix,Value,Unit,QC Type
A1,Zinc,<,5,mg/kg,Routine
A2,Zinc,,31,mg/kg,Routine
A3,Zinc,,12000,ug/kg,Routine
A4,Zinc,,0.4,mg/kg,Field Blank
A1,Nickel,,9,mg/kg,Routine
A2,Nickel,<,2,mg/kg,Routine
A3,Nickel,,14,mg/kg,Routine
"""
BOOLEANS = """\
Well,Chemical,Concentration,Detected,Units
W1,Benzene,1,N,ug/L
W2,Benzene,7,Y,ug/L
W3,Benzene,1,N,ug/L
W4,Benzene,3.2,Y,ug/L
W1,Toluene,2,N,ug/L
W2,Toluene,2,N,ug/L
W3,Toluene,2.5,Y,ug/L
W4,Toluene,40,Y,ug/L
"""
WIDE = """\
Sample,Fraction,Sample Type,Arsenic (ug/L),Arsenic Qualifier,Lead (ug/L),D_Lead
S1,Total,Normal,3.2,,48,1
S2,Total,Normal,1,U,5,0
S3,Total,Normal,5.7,J,5,0
S4,Total,Normal,8.8,,17,1
S1,Dissolved,Normal,1,U,5,0
S2,Dissolved,Normal,1.4,,9,1
S9,Total,Field Blank,1,U,5,0
"""
TABLES = {"laboratory": LABORATORY, "signs": SIGNS, "booleans": BOOLEANS, "wide": WIDE} | {
    path.stem: path.read_text("utf-8")
    for number in (3, 6, 9, 11, 12, 26, 28)
    for path in CASES.glob(f"*/{number:02}-*")
}
# These must be read right, not merely doubted.
ALWAYS_READ = {
    "laboratory": ["Units", "Qualifier", "Fraction", "Sample Type"],
    "signs": ["Unit", "Prefix", "QC Type"],
    "booleans": ["Units"],
    "wide": ["Fraction", "Sample Type"],
}
WORD = "zorblat"


def disguised(text, position, rng):
    header, *rows = csv.reader(io.StringIO(text))
    columns = [[WORD if at == position else name, *(row[at] for row in rows)] for at, name in enumerate(header)]
    fillers = (lambda: f"a remark of no use {rng.random():.3f}", lambda: "same", *[lambda: ""] * 8)
    columns += [[f"extra {at}", *(fillers[at % 10]() for _ in rows)] for at in range(101)]
    rng.shuffle(columns)
    out = io.StringIO()
    csv.writer(out).writerows(zip(*columns, strict=True))
    return out.getvalue()


def results(sample):
    return tuple(zip(sample.values.tolist(), sample.nondetect.tolist(), strict=True))


@pytest.mark.parametrize("kind", TABLES)
def test_no_renamed_column_changes_a_number_in_silence(read, kind):
    text, faults = TABLES[kind], {}
    expected = Counter(results(sample) for sample in read(text).samples if len(sample.values))
    for position, name in enumerate(next(csv.reader(io.StringIO(text)))):
        try:
            table = read(disguised(text, position, random.Random(position)))
        except InputError as error:
            if not re.search(r"--[a-z]", str(error)) or name in ALWAYS_READ.get(kind, ()):
                faults[name] = str(error)
            continue
        found = Counter(results(sample) for sample in table.samples if len(sample.values))
        is_named = any(WORD in repr((decision.key, ask)) for decision in table.log for ask in decision.asks)
        if found != expected and (not is_named or name in ALWAYS_READ.get(kind, ())):
            faults[name] = [(sample.group, sample.values.tolist()) for sample in table.samples]
    assert not faults, "\n".join(f"{name}: {fault}" for name, fault in faults.items())
