import json
from pathlib import Path

import pandas as pd
import pytest
from click.testing import CliRunner

from support import ROOT
from uclstats._tables.cli import main
from uclstats._tables.reading.options import ReadOptions
from uclstats._tables.reading.read import read_samples
from uclstats._tables.reading.recipe import load_recipe

LONG = "Well,Analyte,Result,Zork\nMW-1,Lead,2,ug/L\nMW-2,Lead,<1,ug/L\nMW-3,Lead,0.005,mg/L\n"
REFUSED = "Well,Analyte,Depth\nMW-1,Lead,1.5\nMW-2,Lead,2.5\n"
CASES = sorted((ROOT / "tests" / "tables" / "reading" / "cases").glob("*/[0-9]*"))


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("lab.csv").write_text(LONG)
    return lambda *words, **options: CliRunner().invoke(main, list(map(str, words)), catch_exceptions=False, **options)


def samples(source, **options):
    return [
        (item.group, item.values.tolist(), item.nondetect.tolist(), item.names, item.n_excluded, item.warnings)
        for item in read_samples(source, ReadOptions(**options)).samples
    ]


def test_each_column_has_its_role_and_evidence(run):
    lines = [" ".join(line.split()) for line in run("inspect", "lab.csv").stdout.splitlines()]
    assert lines[0].startswith("lab.csv: long layout")
    assert "3 Result value its name numbers and nondetects 2, <1, 0.005" in lines
    assert "4 Zork unit its cells, which are units units ug/L, mg/L" in lines
    assert "3 records: 3 used in 1 group. Left out: none." in lines


def test_doubts_name_their_groups(run):
    report = json.loads(run("inspect", "-", "--format", "json", input="Lead\n1\n2\nlost\n3\n").stdout)
    assert (report["used"], report["refusal"]) == (3, None)
    [doubt] = report["doubts"]
    assert doubt["groups"] == ["Lead"]
    assert "'lost'" in doubt["text"]


def test_a_refused_file_is_shown_and_its_draft_can_be_corrected(run):
    result = run("inspect", "-", "-o", "site.toml", input=REFUSED)
    assert result.exit_code == 1
    assert "--value-column" in result.stderr
    assert "3 Depth depth its name numbers 1.5, 2.5" in [" ".join(line.split()) for line in result.stdout.splitlines()]
    Path("site.toml").write_text(Path("site.toml").read_text().replace('# Depth = "depth"', 'Depth = "value"'))
    Path("lab.csv").write_text(REFUSED)
    assert samples("lab.csv", recipe="site.toml")[0][1] == [1.5, 2.5]


def test_a_question_stands_beside_its_answer(run):
    Path("lab.csv").write_text("Sample,Lead\nS-1,2\nS-2,3\nS-3,5\nSTD-1,90\n")
    assert run("inspect", "lab.csv", "-o", "site.toml").stdout.startswith(
        "Questions about the reading:\n1. Should 'STD-1'"
    )
    *_, comment, answer = Path("site.toml").read_text().partition("# assumed")[0].splitlines()
    assert (comment[0], "--leave-out STD-1" in comment, answer.strip()) == ("#", True, '"STD-1" = "keep"')
    assert "Question" not in run("analyze", "lab.csv", "--recipe", "site.toml", "--strict").output
    Path("site.toml").write_text(Path("site.toml").read_text().replace('= "keep"', '= "control"'))
    assert samples("lab.csv", recipe="site.toml")[0][1] == [2, 3, 5]


def test_a_file_that_yields_no_table_shows_its_first_lines(run):
    Path("lab.csv").write_text("Well,Lead\nA,1\nB,2,3\x1b\nC,4\n")
    result = run("inspect", "lab.csv", "-o", "site.toml")
    assert result.exit_code == 1
    assert "row 3 has 3 cells" in result.stderr
    assert "3  B,2,3" in result.stdout
    assert "\x1b" not in result.stdout
    assert load_recipe("site.toml").content["version"] == 2


def test_a_workbook_that_yields_no_table_shows_each_sheet(run):
    with pd.ExcelWriter("book.xlsx", engine="openpyxl") as writer:
        for name in ("Zork", "Zarf"):
            pd.DataFrame({"Well": ["A", "B"], name: [1, 2]}).to_excel(writer, sheet_name=name, index=False)
    result = run("inspect", "book.xlsx", "--header-row", 9)
    assert "book.xlsx [Zarf] begins:\n   1  Well | Zarf\n   2  A | 1" in result.stdout
    assert "--header-row names row 9" in result.stderr


def test_the_cases_are_found():
    assert len(CASES) >= 60


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.name)
def test_a_written_recipe_gives_the_same_samples(run, path):
    assert run("inspect", path, "-o", "site.toml").exit_code == 0
    assert samples(path, recipe="site.toml", strict=True) == samples(path)


def test_the_recipe_keeps_the_flags_and_all_of_an_earlier_recipe(run):
    Path("old.toml").write_text(
        'version = 1\nby = ["Well"]\n[synonyms]\nPb = ["Lead"]\n[limits]\nPb = 1e-7\n[analysis]\nepc = "lesser"\n'
        '[[totals]]\nname = "All"\nweights = {Pb = 2}\n'
    )
    run("inspect", "lab.csv", "--recipe", "old.toml", "--where", "Well!=MW-1", "-o", "new.toml")
    old, new = load_recipe("old.toml").content, load_recipe("new.toml").content
    assert {key: new[key] for key in old} == old | {"version": 2}
    found = {(key["analyte"], key["Well"]): values for key, values, *_ in samples("lab.csv", recipe="new.toml")}
    assert found == {("Pb", "MW-2"): [1], ("Pb", "MW-3"): [0.005]}


@pytest.mark.parametrize("name", ['a"b\\', "x\"\n[limits]\n'*' = 1 #", "\x1b[31m\x7f", "\U0001f600\u202e", "by", "a.b"])
def test_users_text_stays_text(run, name):
    pd.DataFrame({"Analyte": "Lead", "Result": [1, 2], name: "ug/L", f"{name}2": ["x", "y z"]}).to_csv(
        "lab.csv", index=False
    )
    result = run("inspect", "lab.csv", "--header-row", 1, "--flag", f"{name}=rejected", "-o", "site.toml")
    assert "\x1b" not in result.output
    recipe = load_recipe("site.toml")
    assert sorted(recipe.columns.values()) == ["analyte", "ignore", "unit", "value"]
    assert (recipe.content["flags"], recipe.limits) == ({name: "rejected"}, {})


def test_a_recipe_is_never_written_over_an_input_or_in_part(run):
    Path("site.toml").write_text("version = 1\n")
    for words in (["lab.csv", "-o", "lab.csv"], ["lab.csv", "--recipe", "site.toml", "-o", "site.toml"]):
        assert "is an input" in run("inspect", *words).stderr
    assert "no such file" in run("inspect", "gone.csv", "-o", "site.toml").stderr
    assert (Path("lab.csv").read_text(), Path("site.toml").read_text()) == (LONG, "version = 1\n")
    assert sorted(path.name for path in Path().iterdir()) == ["lab.csv", "site.toml"]


def test_a_bad_total_is_refused(run):
    Path("site.toml").write_text("version = 1\n[[totals]]\nnme = 'All'\n")
    assert "'nme' is not a key" in run("inspect", "lab.csv", "--recipe", "site.toml").stderr
