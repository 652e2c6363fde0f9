"""docs/worked-example.md: its commands are run, and its tables checked against their output and plain formulas."""

import re
import runpy
import shlex

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from scipy import stats

from support import ROOT
from uclstats import datasets
from uclstats._tables.cli import main

PAGE = (ROOT / "docs" / "worked-example.md").read_text("utf-8")
RPFS = {
    "50-32-8": 1,
    "53-70-3": 1,
    "56-55-3": 0.1,
    "205-99-2": 0.1,
    "193-39-5": 0.1,
    "207-08-9": 0.01,
    "218-01-9": 1e-3,
}


def blocks(language):
    return "".join(re.findall(rf"```{language}\n(.*?)```", PAGE, re.DOTALL))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("site")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(path)
        for program, *arguments in map(shlex.split, blocks("sh").splitlines()):
            if program == "python":
                exec(arguments[1], {})
            else:
                result = CliRunner().invoke(main, arguments, catch_exceptions=False)
                assert result.exit_code == 0, result.output
    return path


@pytest.fixture(scope="module")
def sheets(folder):
    read = pd.read_excel(
        folder / "site.xlsx", sheet_name=["EPC", "Outliers", "Totals", "Background"], engine="openpyxl"
    )
    return {name: sheet.set_index(["Area", "Analyte"]) for name, sheet in read.items()}


@pytest.fixture(scope="module")
def results(folder):
    """A row for each location and analyte, with each duplicate averaged with its parent."""
    lab = pd.read_csv(folder / "synthetic-site.csv", skiprows=1).query("`Sample Type` != 'Method Blank'")
    lab = lab.assign(Location=lab["Parent Sample"].fillna(lab["Sample ID"]), ND=lab.Qualifier == "U")
    assert (lab.query("CAS in @RPFS").groupby(["Location", "CAS"]).ND.nunique() == 1).all()
    return lab.groupby(["Area", "Location", "Analyte", "CAS"], as_index=False).agg({"Result": "mean", "ND": "all"})


def values(results, area, analyte):
    return results.query("Area == @area and Analyte == @analyte").Result


def t_limit(x):
    return x.mean() + stats.t.ppf(0.95, len(x) - 1) * stats.sem(x)


@pytest.mark.parametrize("name", ["EPC", "Outliers", "Background"])
def test_each_table_is_the_workbooks(sheets, name):
    lines = re.search(rf"### {name}\n\n(.*?)\n\n", PAGE, re.DOTALL)[1].splitlines()
    header, _, *rows = ([cell.strip() for cell in line.split("|")[1:-1]] for line in lines)
    for area, analyte, *cells in rows:
        found = sheets[name].loc[(area, analyte), header[2:]].fillna("")
        assert [cell if isinstance(cell, str) else float(f"{cell:.4g}") for cell in found] == [
            float(cell) if re.fullmatch(r"[\d.]+", cell) else cell for cell in cells
        ]


def test_the_page_shows_the_bundled_files(folder):
    assert (folder / "synthetic-site.toml").read_text().endswith(blocks("toml"))
    assert set(blocks("text").splitlines()) < set((folder / "synthetic-site.csv").read_text().splitlines())
    assert "KY-09" in (folder / "site.html").read_text("utf-8")


def test_the_generator_gives_the_bundled_file(folder):
    text = runpy.run_path(str(ROOT / "tools" / "make_example_site.py"))["site_file"]()
    assert text == (folder / "synthetic-site.csv").read_text()
    assert "SYNTHETIC" in text.splitlines()[0]


def test_the_metals_follow_from_plain_formulas(sheets, results):
    assert sheets["EPC"].EPC["Kiln Yard", "Arsenic"] == pytest.approx(t_limit(values(results, "Kiln Yard", "Arsenic")))
    lead = values(results, "East Field", "Lead")
    assert sheets["EPC"].EPC["East Field", "Lead"] == pytest.approx(lead.mean() + 99**0.5 * lead.sem())

    site, reference = (values(results, area, "Arsenic") for area in ("East Field", "Reference"))
    k = stats.nct.ppf(0.95, 13, stats.norm.ppf(0.95) * 14**0.5) / 14**0.5
    utl = np.exp(np.log(reference).mean() + k * np.log(reference).std())
    p = stats.ttest_ind(site, reference, equal_var=False, alternative="greater").pvalue
    found = sheets["Background"].loc[("East Field", "Arsenic"), ["p", "Background limit", "Detects above limit"]]
    assert found.tolist() == pytest.approx([p, utl, (site > utl).sum()])


@pytest.mark.parametrize(("treatment", "share"), [("zero", 0), ("half", 0.5), ("limit", 1)])
def test_a_total_follows_from_plain_formulas(sheets, results, treatment, share):
    field = results.query("Area == 'East Field'")
    total = (field.Result * field.CAS.map(RPFS) * np.where(field.ND, share, 1)).groupby(field.Location).sum()
    found = sheets["Totals"].loc["East Field", "Benzo(a)pyrene equivalents"]
    assert [found[f"Mean, {treatment}"], found[f"UCL, {treatment}"]] == pytest.approx([total.mean(), t_limit(total)])


def test_the_background_limits_serve_as_screening_levels(folder, monkeypatch):
    monkeypatch.chdir(folder)
    for command in ("background -o levels.csv", "analyze --screening-levels levels.csv -o screened.csv"):
        CliRunner().invoke(main, [*command.split(), "synthetic-site.csv", "--recipe", "synthetic-site.toml"])
    groups = pd.read_csv(folder / "screened.csv").dropna(subset=["ucl", "background_limit"])
    assert groups.screening_level.tolist() == pytest.approx(groups.background_limit.tolist())
    assert set(groups.screening_verdict) >= {"above", "not above"}
    assert ((groups.screening_verdict == "above") == (groups.maximum > groups.screening_level)).all()


def test_an_edited_recipe_is_never_overwritten(tmp_path):
    table, recipe = datasets.write_example_site(tmp_path / "new")
    assert datasets.write_example_site(tmp_path / "new") == (table, recipe)
    table.unlink()
    recipe.write_text("version = 1")
    with pytest.raises(FileExistsError, match=r"synthetic-site\.toml"):
        datasets.write_example_site(tmp_path / "new")
    assert (table.exists(), recipe.read_text()) == (False, "version = 1")
