import dataclasses
import os
import subprocess
import sys

import pytest

from uclstats._tables.reading.options import ReadOptions


@pytest.mark.parametrize(
    "options",
    [
        {"decimal": ";"},
        {"layout": "tall"},
        {"header_row": -1},
        {"header_row": "2"},
        {"sheet": 0},
        {"encoding": "klingon"},
        {"encoding": "hex"},
        {"separator": "ab"},
        {"by": 3},
        {"replicates": "median"},
        {"where": "Area"},
        {"where": "Depth<="},
        {"flag": "K=perhaps"},
        {"recipe": 3},
        {"value_column": 3},
        {"detect_column": "a", "nondetect_column": "b"},
        {"value_column": "a", "layout": "wide"},
    ],
)
def test_a_wrong_option_is_named(options):
    with pytest.raises((ValueError, TypeError), match=next(iter(options))):
        ReadOptions(**options)


def test_names_and_separators_are_normalised():
    options = ReadOptions(by="Area", analytes=["Lead", "Lead"], separator="tab")
    assert (options.by, options.analytes, options.separator) == (("Area",), ("Lead",), "\t")


def test_every_option_has_help():
    assert all(option.metadata["help"].endswith(".") for option in dataclasses.fields(ReadOptions))


def test_cells_and_options_do_not_load_pandas():
    code = "import sys, uclstats._input.cells, uclstats._tables.reading.options; sys.exit('pandas' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], env=os.environ, check=False).returncode == 0
