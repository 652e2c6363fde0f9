import json
from pathlib import Path

import pytest
from click.testing import CliRunner

from uclstats import coverage
from uclstats._tables.cli.coverage import coverage as command

WIDE = "Lead,Zinc\n1,<2\n2,5\n3,8\n14,30\n"
LONG = "Area,Analyte,Result\n" + "".join(f"A,Lead,{x}\nB,Lead,{x + 7}\nA,Zinc,{x + 1}\n" for x in (1, 2, 3, 14))


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("wide.csv").write_text(WIDE)
    Path("long.csv").write_text(LONG)
    return lambda line: CliRunner().invoke(command, f"{line} -n 6 -m calibrated --n-trials 200")


@pytest.mark.parametrize(
    ("line", "values", "limit"),
    [
        ("wide.csv --column Lead", [1, 2, 3, 14], None),
        ("wide.csv --column Lead --detection-limits 1.5", [1, 2, 3, 14], 1.5),
        ("wide.csv --column Zinc --substitute half", [1, 5, 8, 30], None),
        ("long.csv --column Result --where Analyte=Zinc", [2, 3, 4, 15], None),
        ("long.csv --column Lead --where Area=B", [8, 9, 10, 21], None),
    ],
)
def test_a_column_is_the_population(run, line, values, limit):
    result = run(f"{line} --format json")
    found = json.loads(result.stdout)
    expected = coverage.simulate(values, 6, "calibrated", n_trials=200, detection_limits=limit)
    assert found["rows"] == expected.to_dict("records")
    assert f"(4 values, mean {sum(values) / 4:g})" in found["options"]["population"]
    assert ("half the limit" in result.stderr) == ("half" in line)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("wide.csv", "has 2 (Lead; Zinc); choose with --column"),
        ("wide.csv --column Tin", "Tin"),
        ("wide.csv --column Zinc", "true mean is unknown"),
        ("wide.csv --column Lead -o wide.csv", "is an input"),
        ("absent.csv", "a file that exists"),
        ("gamma:1 --column Lead", "--column is for a population read from a file"),
    ],
)
def test_trouble_gets_one_line(run, line, cause):
    result = run(line)
    assert (result.exit_code, result.stdout, result.stderr.count("\n")) == (1, "", 1)
    assert cause in result.stderr
    assert Path("wide.csv").read_text() == WIDE
