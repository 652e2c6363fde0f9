import gzip
import io
import json
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from click.testing import CliRunner

from uclstats._tables.cli import main

WIDE = "Lead,Zinc\n2,<1\n3,<1\n5,<2\n8,\n13,\n4 R,\n"


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("lab.csv").write_text(WIDE)
    return lambda line, **options: CliRunner().invoke(main, line.split(), catch_exceptions=False, **options)


def test_the_table_has_a_line_for_each_group(run):
    lines = [" ".join(line.split()) for line in run("analyze lab.csv").stdout.splitlines()]
    assert lines[0] == "Analyte n Detects Mean Maximum Distribution Method UCL Calibrated Notes"
    assert lines[2].startswith("Lead 5 5 6.2 13 normal 95% Student's t 10.43 ")
    assert lines[3] == "Zinc 3 0 - - - (no detects) - - limits 1 to 2"
    assert lines[5] == "9 records in 2 groups: 8 used, 1 left out (rejected: 1)."
    assert "Anderson-Darling" in run("analyze lab.csv --full").stdout


def test_no_recommendation_is_explained(run):
    result = run("analyze -", input="Lead\n<1\n2\n2.2\n2.5\n3\n2.1\n40\n2.4\n")
    assert "none for not normal, n < 10" in result.stdout
    assert "n = 8 is below 10" in result.stderr


def test_the_example(run):
    result = run("analyze --example")
    assert "95% adjusted gamma     98.16" in result.stdout
    assert "exceeds the maximum" in result.stderr


def test_csv_and_json_alone_go_to_standard_output(run):
    result = run("analyze - --format csv", input=WIDE)
    assert pd.read_csv(io.StringIO(result.stdout)).ucl[0] == pytest.approx(10.431595)
    assert "The layout is wide" in result.stderr
    content = json.loads(run("analyze lab.csv --format json --seed 5 --confidence-level 0.9").stdout)
    assert (content["schema"], content["input"]["excluded"]) == (1, {"rejected": 1})
    assert (content["groups"][0]["seed"], content["groups"][0]["status"]) == (5, "no_recommendation")


def test_files(run):
    result = run("analyze lab.csv -o a.csv -o a.json -o a.xlsx -o a.html --excluded left.csv")
    assert (result.exit_code, result.stdout) == (0, "")
    assert pd.read_csv("left.csv")[["row", "text"]].to_numpy().tolist() == [[7, "4 R"]]
    assert pd.read_excel("a.xlsx", engine="openpyxl").ucl[0] == pytest.approx(pd.read_csv("a.csv").ucl[0])


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        (None, "analyze absent.csv", "absent.csv"),
        (None, "analyze .", "directory"),
        (b"", "analyze bad", "empty"),
        (bytes(range(256)) * 9, "analyze bad", "binary"),
        (gzip.compress(WIDE.encode() * 99)[:-20], "analyze bad", "truncated"),
        (b"PK\x03\x04" + bytes(99), "analyze bad", "truncated"),
        (None, "analyze lab.csv -o lab.csv", "is an input"),
        (None, "analyze lab.csv --excluded ./lab.csv", "is an input"),
        (None, "analyze lab.csv -o a.csv --excluded a.csv", "same file"),
        (None, "analyze lab.csv -o a.doc", "must end in"),
        (None, "analyze lab.csv -o absent/a.csv", "does not exist"),
        (None, "analyze lab.csv --by Area", "Area"),
        (None, "analyze lab.csv --n-resamples 1000000000000", "10,000,000"),
        (None, "analyze lab.csv --proucl lab.csv", "is an input"),
        (None, "analyze lab.csv --background lab.csv", "the site's own table"),
        (None, "background lab.csv --coverage 95", "coverage"),
        (None, "coverage cauchy", "population must"),
        (None, "coverage gamma:1 -m t", "methods must"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_trouble_gets_one_line_and_a_nonzero_exit(run, content, line, cause):
    if content is not None:
        Path("bad").write_bytes(content)
    result = run(line)
    assert (result.exit_code, result.stdout, result.stderr.count("\n")) == (1, "", 1)
    assert cause in result.stderr
    assert Path("lab.csv").read_text() == WIDE


def test_a_redirected_input_is_not_overwritten_and_any_terminal_encoding_works(run, monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "ascii")
    command = [sys.executable, "-m", "uclstats", "analyze"]
    with Path("lab.csv").open() as file:
        assert (
            b"is an input" in subprocess.run([*command, "-", "-o", "lab.csv"], stdin=file, capture_output=True).stderr
        )
    assert b"g/kg" in subprocess.run([*command, "--example", "--full"], capture_output=True, check=True).stdout


def test_background_has_the_outputs_of_analyze(run):
    Path("reference.csv").write_text("Lead,Zinc\n" + "".join(f"{x},<1\n" for x in (4, 5, 6, 6, 7, 7, 8, 8, 9, 10)))
    result = run("background reference.csv -o a.csv -o a.json -o a.xlsx -o a.html --proucl p.csv --format table --full")
    assert "95/95 normal UTL" in result.stdout
    table = pd.read_csv("a.csv")
    assert table.level[0] == pytest.approx(7 + 2.911 * (30 / 9) ** 0.5, rel=1e-4)  # the tabled factor for n = 10
    assert table.status.tolist() == ["ok", "no_detects"]
    assert json.loads(Path("a.json").read_text())["groups"][0]["utl"]["normal"] == pytest.approx(table.level[0])
    assert "Background limits" in Path("a.html").read_text("utf-8")


def test_coverage(run):
    result = run("coverage lognormal:1 -n 5,20 -m land,maximum -m km_t --n-trials 3000 --format json -o a.png -o a.csv")
    rows = json.loads(result.stdout)["rows"]
    assert [(row["method"], row["n"]) for row in rows[:3]] == [("land", 5), ("land", 20), ("maximum", 5)]
    assert rows[0]["coverage"] == pd.read_csv("a.csv").coverage[0] == pytest.approx(0.95, abs=0.015)
    assert Path("a.png").read_bytes().startswith(b"\x89PNG")
    assert run("coverage gamma:1 -n 3 -m auto --n-trials 9 --detection-limits 0.5").stdout.splitlines()[2].split() == [
        "auto",
        "3",
        "-",
        "-",
        "-",
        "9",
    ]
