"""The page's server: its guards, its history, and its agreement with the command."""

import socket
import threading

import pytest

import uclstats
from support import ROOT, needs_linux
from uclstats._base.progress import report
from uclstats._page.desk import Cancelled, Desk
from uclstats._page.documents import Documents
from uclstats._page.routes import MOST_CHANGE_BYTES, MOST_UPLOAD_BYTES
from uclstats._page.work import Work
from uclstats._tables.reading.loading import Upload

CASES = sorted((ROOT / "tests" / "tables" / "reading" / "cases").glob("*/*"))
LAB = "Sample,Lead\nS-1,2\nS-2,3\nS-3,5\nS-4,8\nS-5,13\nSTD-1,20\n"


@needs_linux
def test_it_listens_on_loopback_under_a_new_token(server, start):
    other = start()
    assert server.url.hostname == "127.0.0.1" and len(server.url.path) > 30 and other.url.path != server.url.path
    with socket.socket() as probe:  # had it taken every address, this one would be taken too
        probe.bind(("127.0.0.2", server.url.port))


def test_each_guard_refuses(server):
    own, port = server.url.path, server.url.port
    assert server.raw("GET", own)[0] == server.raw("GET", own, Host=f"localhost:{port}")[0] == 200
    for path in ("/", "/api/state", own[:-2] + "/", own[:-1] + "x/api/state", "/%C3%A9/"):
        assert server.raw("GET", path)[0] == 403
    for headers in ({"Host": f"elsewhere.example:{port}"}, {"Origin": "http://elsewhere.example"}, {"Origin": "null"}):
        assert server.raw("POST", own + "api/change", '{"start": "example"}', **headers)[0] == 403
    assert server.raw("GET", own + "api/change")[0] == 405
    assert server.raw("POST", own + "api/upload", Content_Length=str(MOST_UPLOAD_BYTES + 1))[0] == 413
    assert server.raw("POST", own + "api/change", iter([b" " * (MOST_CHANGE_BYTES + 1)]))[0] == 413
    assert server.ask("state")["files"] == []
    assert "default-src 'self'" in server.raw("GET", own)[2]["Content-Security-Policy"]


def test_no_path_that_a_request_names_is_read(server):
    (secret := server.folder / "secret.csv").write_text("analyte,level\nLead,1\n")
    assert server.drop({f"../{secret}": LAB})["files"] == ["secret.csv"]
    server.drop({"lab.csv": LAB})
    for key in ("screening_levels", "background"):
        for name in (str(secret), "secret.csv"):
            assert "drop it on this page" in server.change(answers=[[["analysis"], {key: name}]])["refusal"]["text"]
    assert "error" in server.change(options={"recipe": str(secret)})
    assert "error" in server.ask("save", name=str(secret))
    assert {server.raw("GET", server.url.path + name)[0] for name in ("../routes.py", "..%2Froutes.py")} == {404}


@pytest.mark.parametrize(
    "change",
    [
        {},
        {"question": 9, "yes": True},
        {"answers": [[[], 1]]},
        {"answers": [[["by"], 5]]},
        {"files": [[99, "data"]]},
    ],
)
def test_a_bad_change_changes_nothing(server, change):
    before = server.drop({"lab.csv": LAB})
    assert "error" in server.change(**change) and server.ask("state") == before


def test_every_change_can_be_undone_and_done_again(server):
    def content(state):
        return state["files"], state["recipe"], state["reading"]

    states = [server.drop({"lab.csv": LAB}), server.change(question=0, yes=True), server.change(start="empty")]
    assert [content(server.change(step=step)) for step in (-1, -1, 1)] == [content(states[at]) for at in (1, 0, 1)]
    assert "Another tab" in server.change(start="empty", version=states[0]["version"])["error"]


def test_no_is_an_answer_too(server):
    before, after = server.drop({"lab.csv": LAB})["reading"], server.change(question=0, yes=False)["reading"]
    assert (len(before["questions"]), after["questions"], after["groups"]) == (1, [], before["groups"])


def test_a_saved_recipe_serves_a_new_delivery_but_not_its_answers_by_row(server):
    server.drop({"lab.csv": LAB})
    server.drop({"levels.csv": "analyte,level\nLead,1\n"}, "screening_levels")
    server.change(options={"leave_out": ["STD-1", "row 2"]})
    recipe = server.ask("save", name="lab.toml")[1]
    server.change(start="empty")
    assert "levels.csv" in server.drop({"next.csv": LAB + "S-6,4\n", "lab.toml": recipe})["refusal"]["text"]
    state = server.drop({"levels.csv": "analyte,level\nLead,1\n"})
    assert (state["files"], state["reading"]["groups"][0]["detects"]) == (["next.csv"], 6)


def counts(state):
    return [group["detects"] for group in state["reading"]["groups"]]


@pytest.mark.parametrize(
    "change",
    [
        {"sheet": 0, "row": 7, "answer": "leave_out"},
        {"sheet": 0, "row": 6, "answer": "last"},
        {"answers": [[["overrides"], [{"leave_out": "row 7", "reason": "Odd"}]]]},
    ],
)
def test_an_answer_by_row_holds_for_its_own_file_alone(server, change, tmp_path):
    first, later = "Lead\n2\n3\n5\n8\n13\n20\n", "Lead\n1\n2\n3\n4\n5\n6\n7\n"
    server.drop({"lab.csv": first})
    assert counts(server.change(**change)) == [5]
    (recipe := tmp_path / "lab.toml").write_bytes(server.ask("save", name="lab.toml")[1])
    (tmp_path / "lab.csv").write_text(later)
    assert uclstats.analyze_table(tmp_path / "lab.csv", recipe=recipe).used == 7
    state = server.drop({"lab.csv": later})
    assert counts(state) == [7] and "were for another file" in state["notice"]
    assert counts(server.change(sheet=0, row=2, answer="leave_out")) == [6]
    assert counts(server.drop({"more.csv": first}, "more")) == [12]


def test_a_row_of_a_background_file_can_be_left_out(server):
    server.drop({"lab.csv": LAB})
    server.drop({"far.csv": "Lead\n1\n2\n3\n"}, "background")
    assert server.change(sheet=1, row=3, answer="leave_out")["notice"] == ""
    assert [server.ask("cell", sheet=sheet, row=3, column=1 - sheet)["fate"][:6] for sheet in (0, 1)] == [
        "detect",
        "left o",
    ]


def test_a_change_that_does_nothing_says_so(server):
    server.drop({"lab.csv": LAB})
    assert "changed no group" in server.change(options={"flag": ["K=nondetect"]})["notice"]


def test_a_choice_that_is_refused_leaves_the_sheet_marked(server):
    server.drop({"lab.csv": LAB})
    refusal = server.drop({"levels.csv": "a,b\n1,2\n"}, "screening_levels")["refusal"]
    assert refusal["is_of_choices"] and server.ask("cell", sheet=0, row=2, column=1)["fate"] == "detect"


def test_it_opens_the_files_that_it_is_given_and_leaves_none_behind(start, tmp_path):
    files = uclstats.datasets.write_example_site(tmp_path)
    server = start(*files)
    assert len(server.ask("state")["reading"]["groups"]) == 60
    assert server.ask("save", name="synthetic-site-epc.xlsx")[0] == 200
    server.ask("quit", b"")
    assert server.process.wait(60) == 0 and sorted(tmp_path.iterdir()) == sorted(files)


def test_cancelled_work_stops_and_changes_nothing():
    desk, begun, stopped = Desk(), threading.Event(), threading.Event()

    def endless(work):
        try:
            while True:
                report("Counting", 0.5)
                if desk.job:
                    begun.set()
        finally:
            stopped.set()

    seen = []
    threading.Thread(target=lambda: begun.wait() and (seen.append(desk.job.progress), desk.job.cancel())).start()
    with pytest.raises(Cancelled):
        desk.change(Documents((Upload("lab.csv", LAB.encode()),)), endless)
    assert stopped.wait(60) and (seen, desk.history, desk.work.study) == ([("Counting", 0.5)], [Documents()], None)


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.name)
def test_the_marks_on_the_sheet_are_the_ledgers(path):
    work = Work(Documents((Upload(path.name, path.read_bytes()),)))
    shown = {
        (sheet.name, row, column): (text, fate)
        for sheet in work.sheets
        for row in range(1, sheet.n_rows + 1)
        for column, (text, fate) in enumerate(sheet.window(range(row, row + 1), range(sheet.n_columns))[0], 1)
        if text
    }
    assert shown and all(sheet.outline()["columns"] for sheet in work.sheets)
    if work.study:
        cells = uclstats.analyze_table(path).ledger().query("text != ''").itertuples()
        assert shown == {(cell.sheet, cell.row, cell.column): (cell.text, cell.fate) for cell in cells}


@pytest.mark.parametrize("content", [b"Sample,Lead\nA,1\nB,2,3,4\n", b"Name,Colour\nA,red\n", b"<html>\n<table>\n"])
def test_a_file_that_is_refused_is_still_shown(server, content):
    state = server.drop({"odd.csv": content})
    first = server.ask("cells", sheet=0, top=1, bottom=2, left=0, right=1)[0][0][0]
    assert state["refusal"]["text"] and first and content.decode().startswith(first)
