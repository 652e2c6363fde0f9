"""The list of reference values, and the command that reports on it."""

import csv
import io
import json

import pytest
from click.testing import CliRunner

import uclstats
from support import run_python
from uclstats._reference import checks
from uclstats._reference.data_sets import DATA_SETS
from uclstats._tables.cli import main


@pytest.fixture(scope="module")
def results():
    return checks.run_checks()


@pytest.mark.parametrize("source", checks.SOURCES)
def test_every_value_agrees_or_differs_for_a_known_reason(results, source):
    own = [check for check in results if check.source == source]
    assert own
    assert [check for check in own if check.verdict == checks.FAILED] == []


def test_the_list_covers_every_bundled_data_set_and_uses_every_reason():
    listed = checks.references()
    assert {row.data for row in listed} >= set(DATA_SETS)
    assert {row.reason for row in listed} == {"", *checks.REASONS}
    assert [row for row in listed if row.right and not row.reason] == []


def test_the_narrowest_kernels_pass_too():
    code = "from uclstats._reference.checks import *; print([c for c in run_checks() if c.verdict == FAILED])"
    assert run_python(code, UCLSTATS_SIMD="baseline") == "[]"


def test_the_command_writes_each_format_with_what_it_ran_on(tmp_path, results):
    paths = [tmp_path / f"proof.{suffix}" for suffix in ("csv", "json", "html")]
    done = CliRunner().invoke(main, ["verify", "--format", "table", *(f"-o{path}" for path in paths)])
    assert done.exit_code == 0
    table, content, page = (path.read_text("utf-8") for path in paths)
    rows, content = list(csv.DictReader(io.StringIO(table))), json.loads(content)
    assert len(rows) == len(content["checks"]) == len(results) == page.count("<tr><td")
    misprint = next(row for row in rows if row["printed"] == "775.617")
    assert (misprint["verdict"], float(misprint["difference"])) == ("known difference", pytest.approx(-1, abs=1e-3))
    assert content["passed"] is True
    for text in (done.stdout, table, json.dumps(content), page):
        assert all(words in text for words in (uclstats.__version__, uclstats.build_info()["simd"], "A misprint"))


@pytest.mark.parametrize(
    ("printed", "change"),
    [
        ("496.6282", {"printed": "496.6284"}),
        ("775.617", {"right": "775.617"}),
        ("102.392", {"right": "104"}),
        ("72.98", {"printed": "74.2"}),
        ("-0.577215664901532860606512090082", {"printed": "-0.577215664901552860606512090082"}),
    ],
)
def test_a_planted_value_fails_the_command(monkeypatch, printed, change):
    planted = next(row for row in checks.references() if row.printed == printed)._replace(**change)
    monkeypatch.setattr(checks, "references", lambda: [planted])
    done = CliRunner().invoke(main, ["verify"])
    assert done.exit_code == 1
    assert "1 differ without one" in done.stdout


@pytest.mark.parametrize("wrong", [lambda x: 1.0, lambda x: float("nan"), lambda x: 1 / 0])
def test_a_broken_function_fails_its_own_rows_alone(monkeypatch, wrong):
    special = [row for row in checks.references() if row.source == "mpmath"]
    monkeypatch.setattr(checks, "references", lambda: special)
    monkeypatch.setattr(uclstats.special, "trigamma", wrong)
    done = CliRunner().invoke(main, ["verify", "--format", "json"])
    failed = [row["quantity"] for row in json.loads(done.stdout)["checks"] if row["verdict"] == "FAILED"]
    assert (done.exit_code, len(failed)) == (1, 10)
    assert all("trigamma" in label for label in failed)
