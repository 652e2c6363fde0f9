"""The README and the manual: each page's examples are run in a folder of their own, beside the example site.

A block that starts with `# NAME` is that file, or more of it. A text block right after commands is in their output.
"""

import doctest
import re
import shlex
from pathlib import Path

import click
import pytest
from click.testing import CliRunner

import uclstats
from support import ROOT
from uclstats.__main__ import main

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# .ci/run installs the package and calls run.py, and tests/page starts the app.
RUN_ELSEWHERE = ("pip install", "python run.py", "uclstats app")
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def run(command):
    program, *arguments = shlex.split(command)
    if program == "python":
        exec(arguments[1], {})
        return ""
    result = CliRunner().invoke(main, arguments, catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.stdout


@each_page
def test_the_python_examples(page):
    text = "\n".join(re.findall(r"```pycon\n(.*?)```", page.read_text("utf-8"), re.DOTALL))
    test, report = doctest.DocTestParser().get_doctest(text, {}, page.name, None, 0), []
    assert doctest.DocTestRunner().run(test, out=report.append).failed == 0, "".join(report)


@each_page
def test_the_files_and_commands(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    _, recipe = uclstats.datasets.write_example_site()
    text = page.read_text("utf-8")
    for language, block in re.findall(r"```(\w*)\n(.*?)```\n", text, re.DOTALL):
        if name := re.match(r"# (\S+\.\w+)\n", block):
            assert f" {name[1]}" in "".join(re.findall(r"^uclstats .*", text, re.MULTILINE))
            with Path(name[1]).open("a", encoding="utf-8") as file:
                file.write(block)
        elif language == "toml":
            assert block in recipe.read_text("utf-8")
    for commands, shown in re.findall(r"```sh\n(.*?)```\n(?:\n```text\n(.*?)```)?", text, re.DOTALL):
        output = " ".join(run(line) for line in commands.splitlines() if not line.startswith(RUN_ELSEWHERE))
        for line in shown.splitlines():
            assert " ".join(line.split()) in " ".join(output.split())


@each_page
def test_the_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        text = (page.parent / (name or page.name)).read_bytes().decode(errors="replace")
        headings = re.findall(r"^#+ (.*?)\r?$", text.lower(), re.MULTILINE)
        assert anchor in ["", *(re.sub(r"[^\w -]", "", heading).replace(" ", "-") for heading in headings)], name


def test_the_manual_lists_every_method_and_flag():
    manual = "".join(page.read_text("utf-8") for page in PAGES)
    for method in uclstats.methods().values():
        assert re.search(
            rf"^\| `{re.escape(method.name)}` \|.*\| {method.min_n}\b.*\| {re.escape(method.citation)} \|$",
            manual,
            re.MULTILINE,
        ), method
    flags = [
        option.opts
        for command in main.commands.values()
        for option in command.params
        if isinstance(option, click.Option)
    ]
    assert [names for names in flags if not any(f"`{name}" in manual for name in names)] == []
