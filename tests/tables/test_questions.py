"""Questions, the complete recipe, --strict and the ledger, as a user meets them."""

import io
import json
import math
import pickle
import shlex

import numpy as np
import openpyxl
import pandas as pd
import pytest
from click.testing import CliRunner
from scipy import stats

import uclstats
from uclstats._tables.cli import main
from uclstats._tables.workflows import weighing

LEAD = [2, 3, 5, 8, 13]
SITE = "Sample,Lead (mg/kg),Zinc (mg/kg),Easting\n" + "".join(
    f"S-{at},{lead},{50 + at},50{at}1\n" for at, lead in enumerate(LEAD)
)
WITH_STANDARD = SITE + "STD-1,20,52,5091\n"


def student_t(values):
    return np.mean(values) + stats.t.ppf(0.95, len(values) - 1) * stats.sem(values)


@pytest.fixture
def file(tmp_path):
    def file(text, name="lab.csv"):
        (tmp_path / name).write_text(text, "utf-8")
        return tmp_path / name

    return file


def run(*words):
    return CliRunner().invoke(main, list(map(str, words)), catch_exceptions=False)


def test_a_question_has_both_numbers_and_marks_the_groups_that_it_touches(file):
    result = uclstats.analyze_table(file(WITH_STANDARD))
    [question] = result.questions
    assert question.effect == pytest.approx(student_t([*LEAD, 20]) / student_t(LEAD))
    assert f"is {student_t([*LEAD, 20]):.4g} mg/kg; if yes, {student_t(LEAD):.4g} mg/kg" in question.text
    assert question.groups == ("Lead (mg/kg)",)
    assert result.to_frame().questions.tolist() == ["1. Should 'STD-1' (row 7) be left out?", None]
    assert ["Question 1" in " ".join(group.analysis.warnings) for group in result] == [True, False]
    assert pickle.loads(pickle.dumps(result)) == result


def test_doubt_without_effect_and_effect_without_doubt_are_no_questions(file):
    assert not uclstats.analyze_table(file(SITE + "STD-1,10,52,5091\n")).questions
    assert not uclstats.analyze_table(file(SITE + "S-9,2000,52,5091\n")).questions


def test_a_verdict_that_would_turn_is_an_infinite_effect(file):
    values = [*LEAD, 10]
    levels = pd.DataFrame(
        {"analyte": ["Lead"], "level": [(student_t(values) + student_t(LEAD)) / 2], "unit": ["mg/kg"]}
    )
    result = uclstats.analyze_table(file(SITE + "STD-1,10,52,5091\n"), screening_levels=levels)
    assert result.questions[0].effect == math.inf
    assert json.loads(json.dumps(result.to_dict(), allow_nan=False))["input"]["questions"][0]["effect"] is None


def test_small_doubts_are_weighed_together(file):
    rows = [f"S-{at},{value}" for at, value in enumerate(range(10, 40))] + ["STD-1,50", "S-28,38", "S-29,39"]
    [question] = uclstats.analyze_table(file("\n".join(["Sample,Lead", *rows]))).questions
    assert dict(question.alternative) == {"leave_out": ("STD-1",), "copies": "drop"}
    assert question.other_epcs["Lead"] == pytest.approx(student_t(range(10, 40)))


def test_the_graver_doubt_comes_first_and_a_cap_is_told(file, monkeypatch):
    path = file(SITE + "STD-1,900,52,5091\nS-7,ND,53,5071\n")
    assert [list(item.alternative) for item in uclstats.analyze_table(path).questions] == [
        ["missing_limit"],
        ["leave_out"],
    ]
    monkeypatch.setattr(weighing, "MOST_WEIGHINGS", 1)
    assert any(note.startswith("Only 1 of the 2 doubts") for note in uclstats.analyze_table(path).notes)


def test_a_large_table_is_weighed_by_its_parts_to_the_same_questions(file, monkeypatch):
    rows = [
        f"S-{at},{name},{at + 2},{kind}" for at in range(6) for name, kind in (("Lead", "a"), ("Tin", "ab"[at % 2]))
    ]
    path, options = (
        file("\n".join(["Sample,Analyte,Result,Kind", *rows, "S-8,Lead,ND,a", "S-9,Lead,ND,a"])),
        {"role": "Kind=group"},
    )
    whole = uclstats.analyze_table(path, **options).questions
    monkeypatch.setattr(weighing, "_LARGE", 0)
    assert uclstats.analyze_table(path, **options).questions == whole != ()


def test_a_doubt_about_the_background_is_asked_too(file):
    site, background = file(SITE), file(WITH_STANDARD.replace("S-", "B-"), "reference.csv")
    result = uclstats.analyze_table(site, background=background)
    assert result.questions[0].groups == ("background Lead (mg/kg)",)
    again = uclstats.analyze_table(site, background=background, recipe=result.recipe, strict=True)
    assert (again.questions, again["Lead"].background) == ((), result["Lead"].background)
    assert "background limit of Lead" in run("background", background).stdout


@pytest.mark.parametrize("name", ["STD-1", "STD 1 $HOME `id`", 'STD "1"', "STD <b>=1"])
def test_the_option_shown_can_be_pasted_into_a_shell(file, name):
    path = file(pd.DataFrame({"Sample": [*"ABCDE", name], "Lead": [*LEAD, 20]}).to_csv(index=False))
    lines = run("analyze", path).stdout.splitlines()
    assert lines[0] == "Questions about the reading:"
    option = shlex.split(next(line for line in lines if "For yes" in line).partition(": ")[2])
    [group] = json.loads(run("analyze", path, *option, "--format", "json").stdout)["groups"]
    assert group["epc"] == pytest.approx(student_t(LEAD))


def test_questions_come_first_in_the_files_and_stay_text(file, tmp_path):
    path = file(WITH_STANDARD.replace("STD-1", "STD <b>"))
    outputs = [word for name in ("a.html", "a.xlsx") for word in ("-o", tmp_path / name)]
    assert run("analyze", path, *outputs).stderr.startswith("Questions about the reading:")
    page = (tmp_path / "a.html").read_text("utf-8")
    assert page.index("STD &lt;b&gt;") < page.index('id="filed"')
    assert "STD <b>" not in page
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert (book.sheetnames[0], book.active.title) == ("EPC", "Questions")
    assert "question 1" in " ".join(str(cell.value) for cell in book["EPC"][2])


def test_strict_takes_facts_and_no_guess(file):
    plain = file("Sample,Analyte,Result,Units\nA,Lead,2,mg/kg\nB,Lead,<1,mg/kg\n", "plain.csv")
    assert uclstats.analyze_table(plain, strict=True).used == 2
    with pytest.raises(
        ValueError, match=r"--strict takes no guess \('columns.Easting' would be 'ignore'; 'samples.STD-1'"
    ):
        uclstats.analyze_table(file(WITH_STANDARD), strict=True)
    assert uclstats.analyze_table(file(WITH_STANDARD), strict=True, drop="Easting", keep="STD-1").used == 12


def test_a_recipe_serves_a_later_delivery_and_asks_about_what_is_new(file):
    recipe = uclstats.analyze_table(file(WITH_STANDARD), leave_out="STD-1").recipe
    later = file(WITH_STANDARD + "S-6,4,51,5061\nSTD-2,40,52,5092\n", "later.csv")
    result = uclstats.analyze_table(later, recipe=recipe)
    assert result["Lead"].values.tolist() == [*LEAD, 4, 40]
    assert [item.alternative for item in result.questions] == [{"leave_out": ("STD-2",)}]
    with pytest.raises(ValueError, match="STD-2"):
        uclstats.analyze_table(later, recipe=recipe, strict=True)


def test_an_answer_by_row_holds_for_its_own_file_only(file):
    recipe = uclstats.analyze_table(file(SITE), leave_out="row 3").recipe
    assert uclstats.analyze_table(file(SITE), recipe=recipe)["Lead"].values.tolist() == [2, 5, 8, 13]
    later = uclstats.analyze_table(file(SITE + "S-6,4,51,5061\n"), recipe=recipe)
    assert later["Lead"].values.tolist() == [*LEAD, 4]
    assert later.notes[0].startswith("The recipe was written for another file")


def test_a_rule_for_all_other_columns(file):
    recipe = {"columns": {"Lead (mg/kg)": "value", "*": "ignore"}}
    assert [group.group["analyte"] for group in uclstats.analyze_table(file(SITE), recipe=recipe, strict=True)] == [
        "Lead"
    ]


def test_a_named_sample_is_kept_whatever_its_type(file):
    path = file("Sample,Sample Type,Lead\nA,N,2\nA,LR,2.5\nB,RB,3\nTrip Blank,,4\n")
    assert uclstats.analyze_table(path, keep=["A", "B", "trip blank"])["Lead"].values.tolist() == [2, 3, 4]


def test_an_option_that_changes_nothing_says_so(file):
    notes = uclstats.analyze_table(file(SITE), leave_out=["S-1", "S1"], copies="drop").notes
    assert [note for note in notes if "changes no" in note] == [
        "--leave-out S1 changes no group's results.",
        "--copies drop changes no group's results.",
    ]


def test_the_ledger_has_every_cell_of_a_workbook(tmp_path):
    book, cells = openpyxl.Workbook(), {}
    rows = [["Yard survey"], ["Sample", "Lead", "Q", "Easting"], ["A", 2, None, 511], ["B", 1, "U", 523], ["Mean", 1.5]]
    for number, row in enumerate([*rows, [], ["Note: U is not detected"]], 2):
        for position, value in enumerate(row, 3):
            book.active.cell(number, position, value)
            cells |= {("Sheet", number, position): str(value)} if value else {}
    book.create_sheet("Notes")["B2"], cells["Notes", 2, 2] = "Dry weight", "Dry weight"
    book.save(path := tmp_path / "lab.xlsx")
    result = uclstats.analyze_table(path)
    ledger = result.ledger().set_index(["sheet", "row", "column"])
    assert ledger.text.to_dict() == cells
    assert ledger.fate["Sheet"][5].tolist() == ["describing", "nondetect", "describing", "not read"]
    assert ledger.loc["Sheet", 6, 4].tolist() == ["lab.xlsx", "1.5", "left out: summary or criteria row", ""]
    assert (ledger.group["Sheet", 4, 4], ledger.fate["Notes", 2, 2], ledger.fate["Sheet", 2, 3]) == (
        "Lead",
        *["not read"] * 2,
    )
    assert "Not read: 2 other numbers." in repr(result)
    run("analyze", path, "--ledger", tmp_path / "ledger.csv")
    assert len(pd.read_csv(io.BytesIO((tmp_path / "ledger.csv").read_bytes()))) == len(cells)
