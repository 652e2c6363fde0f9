"""Output is never lost in silence, and input past a limit is refused for its true cause."""

import contextlib
import gzip
import io
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import matplotlib
import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

import uclstats
from support import needs_linux
from uclstats._tables.cli import main
from uclstats._tables.views.workbook import plain_workbook

FRAME = pd.DataFrame({"Lead": np.random.default_rng(0).lognormal(size=12)})


@needs_linux
@pytest.mark.parametrize(("redirect", "cause"), [(">/dev/full", "No space left"), (">&-", "standard output is closed")])
@pytest.mark.parametrize("command", ["analyze", "inspect"])
def test_standard_output_that_takes_nothing(tmp_path, command, redirect, cause):
    FRAME.to_csv(path := tmp_path / "site.csv", index=False)
    command = ["sh", "-c", f'"$0" -m uclstats {command} "$1" {redirect}', sys.executable, path]
    done = subprocess.run(
        command, env=os.environ | {"PYTHONUNBUFFERED": "1"}, capture_output=True, text=True, check=False
    )
    assert (done.returncode, cause in done.stderr.splitlines()[-1], "Traceback" in done.stderr) == (1, True, False)


def test_standard_output_that_takes_only_text():
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        main(["analyze", "--example", "--format", "csv"], standalone_mode=False)
    assert printed.getvalue().startswith("analyte,")


def test_a_read_only_output_is_kept_and_refused_before_the_input_is_read(tmp_path):
    (output := tmp_path / "filed.csv").write_text("filed")
    output.chmod(0o444)
    (source := tmp_path / "empty.csv").write_text("")
    result = CliRunner().invoke(main, ["analyze", str(source), "-o", str(output)])
    assert (result.exit_code, "is read-only" in result.stderr, output.read_text()) == (1, True, "filed")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--rules", "auto", "--rules", "proucl-3.0"], "--rules takes one value"),
        (["--flag", "B=detect", "--flag", "B=nondetect"], "two meanings"),
    ],
)
def test_an_option_given_twice_is_not_half_ignored(options, cause):
    result = CliRunner().invoke(main, ["analyze", "--example", *options])
    assert result.exit_code
    assert cause in result.stderr


@pytest.mark.parametrize(
    ("block", "cause"), [(b"\n", "10,000,000 lines"), (b"1\n", "10,000,000 lines"), (b",", "a line longer than")]
)
def test_a_small_archive_of_too_much_text(tmp_path, block, cause):
    (path := tmp_path / "large.csv.gz").write_bytes(gzip.compress(block * 10**6) * 500)
    with pytest.raises(ValueError, match=cause):
        uclstats.analyze_table(path)


def test_a_recipe_that_is_one_dotted_key(tmp_path):
    (path := tmp_path / "deep.toml").write_text("a." * 30_000 + "a = 1")
    with pytest.raises(ValueError, match="32 parts"):
        uclstats.analyze_table(FRAME, recipe=path)


def test_a_long_recipe_is_named_in_each_row_and_whole_in_the_json(tmp_path):
    names = [f"Constituent number {number} of a rather long list" for number in range(900)]
    (path := tmp_path / "long.toml").write_text(f'version = 1\n[[totals]]\nname = "Sum"\nconstituents = {names}')
    result = uclstats.analyze_table(FRAME, recipe=path)
    (options,) = result.to_frame().options
    assert len(options) < 1000
    assert "long.toml" in options
    assert "sha256" in options
    assert names[-1] in str(result.to_dict())


def test_text_too_long_for_a_cell_is_marked_as_cut():
    data = plain_workbook("Sheet", pd.DataFrame({"text": ["x" * 40_000]}))
    (text,) = pd.read_excel(io.BytesIO(data), engine="openpyxl").text
    assert text.endswith("[cut: a cell cannot hold all 40,000 characters]")


def test_reports_saved_from_four_threads(tmp_path):
    result, settings = uclstats.analyze_table(FRAME), dict(matplotlib.rcParams)
    paths = [tmp_path / f"{number}.html" for number in range(5)]
    result.save(paths[0])
    with ThreadPoolExecutor(4) as threads:
        list(threads.map(result.save, paths[1:]))
    assert len({path.read_bytes() for path in paths}) == 1
    assert dict(matplotlib.rcParams) == settings


def test_values_near_the_ends_of_the_floats(tmp_path):
    uclstats.analyze_table(FRAME * 1e-300, background=FRAME).save(tmp_path / "report.html")
    assert "<svg" in (tmp_path / "report.html").read_text("utf-8")
    audit = uclstats.coverage.audit(["<1e-300", 1e-300, 1e-100, 5, 1e100, 1e300], n_trials=50)
    assert audit.rows == ()


def test_more_results_than_a_laptop_holds(monkeypatch):
    monkeypatch.setattr("uclstats._tables.reading.records.reading.MAX_RESULTS", 23)
    with pytest.raises(ValueError, match="limit of 23 cells for results"):
        uclstats.analyze_table(FRAME.assign(Zinc=FRAME.Lead * 2))
