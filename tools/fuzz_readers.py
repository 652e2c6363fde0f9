"""Mutation fuzzer for the readers of cells, tables and recipes.

    python tools/fuzz_readers.py --seconds 60 --seed 1

It checks that only InputError is raised, in one line, that every record is accounted for, and that the recipe which
`inspect` writes gives the same samples and ledger with no guess. Recipes of both versions are tried. A case depends on
the seed and its own number alone, so `--case N` repeats it.
`--frozen` reads workbooks as a frozen program does, with no process of their own. Needs the `test` extra.
"""

import argparse
import csv
import dataclasses
import gzip
import io
import itertools
import json
import math
import random
import re
import sys
import tempfile
import time
import traceback
import warnings
import zipfile
from collections import Counter
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import xlwt

from uclstats._input.cells import CellKind, parse_cell
from uclstats._tables.reading.errors import InputError
from uclstats._tables.reading.options import MEANINGS, ReadOptions
from uclstats._tables.reading.read import TableSamples, read_samples
from uclstats._tables.reading.recipe import SAMPLE_ANSWERS, load_recipe
from uclstats._tables.reading.role_names import COMPANION_ROLES, ROLES
from uclstats._tables.reading.screening_table import read_screening_levels
from uclstats._tables.results.group_keys import group_title
from uclstats._tables.workflows.inspection import inspect_sources

TABLES = [
    "Sample,Date,X,Y,Lead (mg/kg),Zinc,D_Zinc\nS1,2024-03-01,1,5,1.5,2,0\nS2,2024-03-02,2,6,<2,30,1\nS3,,3,7,4 J,,",
    "Well,Analyte,Result,Unit,Qualifier,RL,Detected,Matrix\nA,Lead,2,ug/L,,1,Y,W\nB,Lead,,mg/L,U,0.001,N,W\n"
    "B,Zinc,>9,mg/kg,J,1,Y,S",
    "CharacteristicName,ResultMeasureValue,ResultMeasure/MeasureUnitCode,ResultDetectionConditionText,"
    "DetectionQuantitationLimitMeasure/MeasureValue,ActivityTypeCode\nLead,2,ug/l,,,Sample-Routine\n"
    "Lead,,mg/l as N,Not Detected,1,Sample-Routine\nLead,3,ug/l,,,Field Blank",
    "Title\n\nLead,Q,Zinc,Q,Unit\nug/L,,mg/L,,\n1,U,3,,ppm\n2,J,4,U,ppb\n\nNote: U means not detected",
    "Analyte,Units,MW-1,MW-2\nLead,ug/L,2,<1\nZinc,mg/L,0.1,ND",
    "Analyte,Level,Unit,Medium\nLead,15,ug/L,W\nZinc,5,mg/kg,",
    "x\n1\n2.5\n<3",
    ",,,S-1,,S-2,\n,,Date,2024-03-01,,2024-03-02,\nAnalyte,Units,Criterion,Result,Qual,Result,Qual\n"
    "Lead,mg/kg,400,2,J,1,U\nZinc,mg/kg,,30,,41,",
    "Sample,Parent,Type,Analyte,Result,Unit,Q,Dilution\nA,,N,Pyrene,900,ug/kg,E,1\nA,,N,Pyrene,1200,ug/kg,D,10\n"
    "A DUP,A,FD,Pyrene,5,ug/kg,U,1\nB,,N,Pyrene,7,ug/kg,,1\nTB,,TB,Pyrene,1,ug/kg,U,1",
    "analyte,medium,fraction,unit,Area,level,statistic\nLead,,Total,mg/kg,Far,11.3,UTL\nTin,,,mg/kg,Far,,",
]
# One of each format and layout.
TESTS = Path(__file__).parents[1] / "tests"
CASES = [path.read_text("utf-8", "replace").strip()[:3000] for path in sorted(TESTS.glob("**/cases/*/*.csv"))]
RECIPE_LINES = (TESTS / "stored" / "recipe-1.toml").read_text("utf-8").partition("[analysis]")[0].splitlines()[2:]
TOML_VALUES = ["1", "0", "-1", "1e400", "nan", "true", "[]", "[[1]]", "{}", "{a = 1}", "2024-03-01", '""', "9" * 5000]
PIECES = [
    *("", " ", ",", ";", "\t", '"', "\n", "\r", "\0", "\xa0", "\ufeff", "\u200b", "\u2028", "\x1f", "\x1b", "#", "# "),
    *("<", ">", "-", ".", "(", ")", "=", "*", ":", "e", "µ", "²", "İ", "１", "ND", "U", "R", "J", "Y", "N", "NA"),
    *("0", "1", "1,5", "1.234", "1,234", "1e31", "1e308", "1e-320", "-1", "inf", "nan", "9" * 400, "5 mg/L", "<0"),
    *("fg/L", "kg/mL", "mg/kg dry", "as N", "Mean", "Total", "DUP", "Blank", "sep=;", "2024-03-01", "Lead", "D_Lead"),
    *("Analyte", "Result", "Unit", "unit", "RL", "ND", "Detect", "Sample", "Fraction", "Basis", "Type", "Lead RL"),
    *("chemical_name", "result_value", "Result_Characteristic", "Result_Measure", "Status", "Level"),
]
COLUMNS = ["Well", "Analyte", "Result", "Lead", "Unit", "1", "2", "3"]
OPTIONS = {
    "by": COLUMNS,
    "analytes": COLUMNS,
    "decimal": [".", ",", "both"],
    "layout": ["long", "wide"],
    "header_row": [0, 1, 2, 3],
    "separator": [",", ";", " "],
    "encoding": ["utf-16", "cp1250", "ascii", "utf-7"],
    "limit_source": ["column"],
    "replicates": ["keep", "mean", "max"],
    "where": ["Well=A", "Result>1", "Date<2024-03-02", "Analyte!=Lead", "1<=2"],
    "drop": COLUMNS,
    "role": [
        f"{name}={role}" for name in COLUMNS for role in ("group", "marks", "qualifier of Lead", "value", "depth")
    ],
    "keep": ["A", "TB", "S*", "row 3"],
    "leave_out": ["B", "S1", "*", "row 2", "column 4"],
    "unit": ["Lead=mg/kg", "ppm=mg/kg", "*=ug/L"],
    "rows": ["3-", "-4", "2-2"],
    "copies": ["drop"],
    "reruns": ["keep"],
    "missing_limit": ["lowest_detect", "0.5"],
    "depth": ["0-2 ft", "10 cm"],
    "flag": [f"{code}={meaning}" for code in ("U", "J", "N") for meaning in MEANINGS],
} | {f"{role}_column": COLUMNS for role in ("analyte", "value", "unit", "qualifier", "limit", "detect", "nondetect")}


def mutated_rows(rng: random.Random) -> list[list[str]]:
    rows = [line.split(",") for line in rng.choice(rng.choice([TABLES, CASES])).split("\n")]
    for _ in range(rng.randrange(5)):
        row = rng.choice(rows)
        at = rng.randrange(len(row))
        match rng.randrange(7):
            case 0 | 1:
                row[at] = rng.choice(PIECES)
            case 2:
                row[at] = rng.choice([row[at] + rng.choice(PIECES), rng.choice(PIECES) + row[at]])
            case 3:
                rows.insert(rng.randrange(len(rows) + 1), rng.choice([list(row), [rng.choice(PIECES)]]))
            case 4:
                rows = [other for other in rows if other is not row] or rows
            case 5:
                rows = [other[:at] + other[at + 1 :] or [""] for other in rows]
            case 6:
                rows = [[*other[:at], rng.choice(PIECES), *other[at:]] for other in rows]
    return rows


def mutated_bytes(data: bytes, rng: random.Random) -> bytes:
    for _ in range(rng.randint(1, 4)):
        at = rng.randrange(len(data) + 1)
        insert = rng.choice([b"", rng.randbytes(1), b"\xff\xff\xff\x7f", rng.choice(PIECES).encode()])
        data = data[:at] if rng.random() < 0.1 else data[:at] + insert + data[at + rng.choice([0, len(insert), 3]) :]
    return data


def text_file(rng: random.Random) -> bytes:
    separator = rng.choice(",,,;\t| ")
    buffer = io.StringIO()
    rows = [[cell.replace("\0", "") for cell in row] for row in mutated_rows(rng)]
    csv.writer(buffer, delimiter=separator, quoting=rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])).writerows(rows)
    data = buffer.getvalue().encode(rng.choice(["utf-8"] * 5 + ["utf-16", "utf-16-be", "cp1252"]), "replace")
    data = gzip.compress(data, mtime=0) if rng.random() < 0.05 else data
    return mutated_bytes(data, rng) if rng.random() < 0.3 else data


@cache
def clean_workbook(table: str, engine: str) -> bytes:
    rows = [[float(cell) if cell.isdigit() else cell for cell in line.split(",")] for line in table.split("\n")]
    buffer = io.BytesIO()
    if engine == "xlwt":
        book = xlwt.Workbook()
        sheet = book.add_sheet("Data")
        for number, row in enumerate(rows):
            for position, cell in enumerate(row):
                sheet.write(number, position, cell)
        book.save(buffer)
    else:
        pd.DataFrame(dict(enumerate(row)) for row in rows).to_excel(buffer, engine=engine, header=False, index=False)
    return buffer.getvalue()


def workbook(rng: random.Random) -> bytes:
    engine = rng.choice(["openpyxl", "odf", "xlwt"])
    data = clean_workbook(rng.choice(TABLES), engine)
    if engine == "xlwt" or rng.random() < 0.2:
        return mutated_bytes(data, rng)
    buffer = io.BytesIO()  # changes within the members get past the checksums of the zip file
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(buffer, "w") as new:
        target = rng.choice([name for name in old.namelist() if any(map(name.__contains__, ("sheet", "content")))])
        for name in old.namelist():
            new.writestr(name, mutated_bytes(old.read(name), rng) if name == target else old.read(name))
    return buffer.getvalue()


def frame(rng: random.Random) -> pd.DataFrame:
    names, *rows = mutated_rows(rng)
    return pd.DataFrame([(row + [None] * len(names))[: len(names)] for row in rows], columns=names)


def parquet(rng: random.Random) -> bytes:
    table = frame(rng)
    data = table.loc[:, ~table.columns.duplicated()].to_parquet()
    return mutated_bytes(data, rng) if rng.random() < 0.5 else data


def recipe(rng: random.Random, names: list[str]) -> bytes:
    """A sound recipe that says odd things of these columns, or lines of the stored one with odd values."""
    if rng.random() < 0.7:
        lines = ["[columns]", *(f'{json.dumps(name)} = "{rng.choice(ROLES)}"' for name in names if rng.random() < 0.25)]
        code = json.dumps(rng.choice(["U", "negative", "empty", "#*", *PIECES]))
        name, other = (json.dumps(rng.choice(names)) for _ in range(2))
        if rng.random() < 0.2:
            lines.append(
                '"*" = "ignore"'
                if rng.random() < 0.3
                else f'" {name[1:]} = "{rng.choice(COMPANION_ROLES)} of {other[1:]}'
            )
        lines += rng.sample(
            [
                f'[codes.{name}]\n{code} = "{rng.choice(MEANINGS)}"',
                f'[samples]\n{json.dumps(rng.choice(["A", "S*", "row 3", *PIECES]))} = "{rng.choice(SAMPLE_ANSWERS)}"',
                f'[parents]\n"A DUP" = {json.dumps(rng.choice(["A", "B", *PIECES]))}',
                f"[tables.case]\n{rng.choice(['header_row', 'rows', 'layout', 'fill_down', 'columns'])} = "
                f"{rng.choice(TOML_VALUES)}",
                f'[flags]\n{rng.choice("UJYN")} = "{rng.choice(MEANINGS)}"',
                f"[synonyms]\nLead = [{json.dumps(rng.choice(['Zinc', *PIECES]))}]",
                f'[units]\n"*" = {json.dumps(rng.choice(["mg/L", "ug/kg", rng.choice(PIECES)]))}',
                f'[limits]\n"*" = {json.dumps(rng.choice([0.5, "1 ug/L", rng.choice(PIECES)]))}',
            ],
            rng.randrange(3),
        )
    else:
        lines = [line for line in RECIPE_LINES if line.startswith("[") or rng.random() < 0.1]
        at = rng.randrange(len(lines))
        lines[at] = f"{lines[at].partition('=')[0].strip('[]')} = {rng.choice(TOML_VALUES)}"
    data = "\n".join([f"version = {rng.choice([1, 2, 2])}", *lines]).encode()
    return mutated_bytes(data, rng) if rng.random() < 0.1 else data


def random_options(rng: random.Random) -> ReadOptions:
    try:
        names = rng.sample(list(OPTIONS), rng.choice([0, 0, 1, 2]))
        return ReadOptions(**{name: rng.choice(OPTIONS[name]) for name in names})
    except ValueError:
        return ReadOptions()


def check_cells(rng: random.Random) -> None:
    for _ in range(10):
        text = "".join(rng.choices(PIECES, k=rng.randint(1, 5)))
        cell = parse_cell(text, rng.choice(".,"))
        has_value = cell.kind in (CellKind.DETECT, CellKind.NONDETECT, CellKind.ABOVE_RANGE)
        assert math.isfinite(cell.value) == has_value, text
        assert cell.kind is not CellKind.NONDETECT or cell.value > 0, text


def check_table(source: Path | pd.DataFrame, options: ReadOptions) -> None:
    table = read_samples(source, options)
    assert table.records == table.used + sum(table.excluded.values())
    assert table.used == sum(len(sample.values) for sample in table.samples)
    assert Counter(table.excluded_records["reason"]) == table.excluded
    assert len({tuple(sample.group.items()) for sample in table.samples}) == len(table.samples), "groups repeat"
    for sample in table.samples:
        assert np.isfinite(sample.values).all()
        assert (sample.values[sample.nondetect] > 0).all()


def substance_of(table: TableSamples) -> list[object]:
    samples = [(item.group, item.values.tolist(), item.nondetect.tolist(), item.names) for item in table.samples]
    return [samples, table.ledger.frame(list(map(group_title, table.samples))).to_numpy().tolist()]


def check_inspection(path: Path, options: ReadOptions) -> None:
    found, written = inspect_sources([str(path)], options, load_recipe(options.recipe)), path.with_name("written.toml")
    written.write_bytes(found.recipe().encode())
    try:
        load_recipe(written)
        again = found.read and read_samples(path, ReadOptions(recipe=written, strict=True))
    except InputError as error:
        raise AssertionError(f"the written recipe is refused: {error}") from None
    if isinstance(found.outcome, InputError):
        raise found.outcome
    assert substance_of(again) == substance_of(found.read), "the written recipe reads otherwise"


def run_case(rng: random.Random, path: Path, workbooks: int) -> str:
    check_cells(rng)
    make = rng.choices([text_file, frame, parquet, workbook], [85, 10, 3, workbooks])[0]
    source = make(rng)
    options = random_options(rng)
    if make is text_file and rng.random() < 0.4:
        names = re.split(r"[,;\t|]", source.decode("utf-8", "replace").partition("\r")[0].replace('"', ""))
        path.with_name("recipe.toml").write_bytes(recipe(rng, list(dict.fromkeys(names))))
        options = dataclasses.replace(options, recipe=path.with_name("recipe.toml"))
    if isinstance(source, bytes):
        path.write_bytes(source)
        source = path
    try:
        if rng.random() < 0.1:
            assert all(math.isfinite(level.level) for level in read_screening_levels(source).levels)
        elif isinstance(source, Path) and rng.random() < 0.6:
            check_inspection(path, options)
        else:
            check_table(source, options)
    except InputError as error:
        assert len(str(error).splitlines()) == 1
        return f"{make.__name__} refused"
    return f"{make.__name__} read"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seconds", type=float, default=60, help="CPU time to spend")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--case", type=int, help="run just this case")
    parser.add_argument("--frozen", action="store_true", help="read mostly workbooks, and in this process")
    arguments = parser.parse_args()
    sys.frozen, workbooks = arguments.frozen, 2000 if arguments.frozen else 1
    warnings.simplefilter("error")
    outcomes: Counter[str] = Counter()
    places = set()
    deadline = time.process_time() + arguments.seconds
    with tempfile.TemporaryDirectory() as folder:
        for case in itertools.count() if arguments.case is None else [arguments.case]:
            if time.process_time() > deadline:
                break
            try:
                outcomes[run_case(random.Random(f"{arguments.seed}/{case}"), Path(folder) / "case", workbooks)] += 1
            except Exception as error:
                outcomes["failed"] += 1
                last = traceback.extract_tb(error.__traceback__)[-1]
                if (last.filename, last.lineno) not in places:
                    places.add((last.filename, last.lineno))
                    print(f"--seed {arguments.seed} --case {case}\n{traceback.format_exc(limit=-2)}")
    print(f"{outcomes.total():,} cases:", ", ".join(f"{count:,} {name}" for name, count in sorted(outcomes.items())))
    return 1 if places else 0


if __name__ == "__main__":
    sys.exit(main())
