"""The quick way through a large text file gives what the careful way does."""

import random

import pytest

from uclstats._tables.reading.errors import InputError
from uclstats._tables.reading.grid import bulk, delimited
from uclstats._tables.reading.grid.opening import Source
from uclstats._tables.reading.recipe import Recipe

REGULAR = ["", "7", " 7", '"7"', '"a, b"', '"5"" pipe"', '3" deep', "µg/L", '"two\nlines"', ' "<1"', '""']
ODD = ['"', '"a"b', "a,b", "a\rb", "\ufeffa", '"\nLead,1,"']


def outcome(path):
    try:
        _, table, notes, *_ = Source(path, path.name).open(None, Recipe(), lambda names: "Result" in names)
    except InputError as error:
        return str(error)
    return [column.map(str, object).tolist() for column in table.columns], table.row_numbers.tolist(), notes


@pytest.mark.parametrize("odd", [None, *ODD])
@pytest.mark.parametrize(("ending", "encoding"), [("\n", "utf-8-sig"), ("\r\n", "cp1252")])
def test_both_ways_agree(write, monkeypatch, odd, ending, encoding):
    rng = random.Random(1)
    rows = [f"Lead,{rng.choice(REGULAR[:4])},{rng.choice(REGULAR)},{rng.choice(REGULAR[:8])}" for _ in range(500)]
    rows[250:250] = ["", "Lead,4", ",,,", "# a comment", "Analyte,Result,Note,More"]
    if odd:
        rows[300] = f"Lead,1,{odd},x"
    path = write(ending.join(["Analyte,Result,Note,More", *rows, ""]).encode(encoding, "ignore"))
    careful, taken = outcome(path), []

    def split(*arguments):
        taken.append(bulk.split_in_bulk(*arguments))
        return taken[0]

    monkeypatch.setattr(bulk, "_LEAST_BYTES", 0)
    monkeypatch.setattr(bulk, "_BLOCK", 1000)
    monkeypatch.setattr(delimited, "split_in_bulk", split)
    assert outcome(path) == careful
    assert odd or taken[0] is not None
