"""The page in Chromium, beside analyze_table on the same file. It needs the `test` extra and the program chromium.

python benchmarks/page.py

A time runs from the user's action until the page shows its outcome. Each is the median of rounds in turn.
"""

import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

import uclstats
from large_table import long_table

ROUNDS = 9
# Clicks an element, and gives the seconds until another is there or gone, by the browser's own clock.
TIMED = """([clicked, awaited, isWanted]) => new Promise(resolve => {
    const start = performance.now();
    new MutationObserver(() => {
        if (Boolean(document.querySelector(awaited)) === isWanted) resolve((performance.now() - start) / 1000);
    }).observe(document.body, {childList: true, subtree: true});
    document.querySelector(clicked).click();
})"""


def seconds(call: Callable[[], object]) -> float:
    start = time.perf_counter()
    call()
    return time.perf_counter() - start


def press(tab: Page, selector: str) -> None:
    tab.click(selector)
    tab.wait_for_selector("body[aria-busy=false]")


def open_files(tab: Page, *paths: Path) -> float:
    with tab.expect_file_chooser() as chooser:
        tab.click("#choose")
    start = time.perf_counter()
    chooser.value.set_files(paths)
    tab.wait_for_function("() => document.querySelector('#grid .fate-detect')?.offsetWidth")
    return time.perf_counter() - start


def show(name: str, rounds: list[tuple[float, float]]) -> None:
    page, library = map(statistics.median, zip(*rounds[1:], strict=True))
    print(f"| {name} | {page:.2f} s | {library:.2f} s | {page / library:.2f}× |")


def large_sheet(tab: Page, path: Path) -> None:
    long_table(100_000, 12).to_csv(path, index=False)
    rounds = []
    for _ in range(ROUNDS + 1):
        tab.reload()
        rounds.append((open_files(tab, path), seconds(lambda: uclstats.analyze_table(path))))
        with tab.expect_response(lambda response: "api/cells" in response.url) as window:
            tab.evaluate("document.getElementById('grid').scrollTop = 1e6")
        press(tab, "#start-over")
    show(f"A sheet of 100,000 rows appears; a scroll fetches {len(window.value.json())} rows", rounds)


def question(tab: Page, folder: Path) -> None:
    """The example site has no question of its own, so one of its samples gets a name that raises one."""
    table, recipe = uclstats.datasets.write_example_site(folder)
    table.write_text(table.read_text("utf-8").replace("EF-04,,Normal", "STD-1,,"), "utf-8")
    open_files(tab, table, recipe)
    rounds = []
    for _ in range(ROUNDS + 1):
        answering = tab.evaluate(TIMED, ["#yes-0", "#yes-0", False])
        press(tab, "#undo")
        rounds.append((answering, seconds(lambda: uclstats.analyze_table(table, recipe=recipe, leave_out="STD-1"))))
    show("A question on the example site is answered", rounds)


if __name__ == "__main__":
    server = subprocess.Popen(
        [sys.executable, "-m", "uclstats", "app", "--no-browser"], stdout=subprocess.PIPE, text=True
    )
    try:
        with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
            browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
            tab = browser.new_page(viewport={"width": 1280, "height": 720})
            tab.goto(server.stdout.readline().strip())
            print("| | The page | analyze_table | Ratio |\n|---|--:|--:|--:|")
            large_sheet(tab, Path(folder, "large.csv"))
            question(tab, Path(folder))
    finally:
        server.terminate()
