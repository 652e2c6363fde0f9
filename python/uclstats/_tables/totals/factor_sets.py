"""The built-in sets of factors. Each is a file in data/ whose first two lines give its name and its source."""

import csv
import functools
from importlib import resources
from typing import NamedTuple

BUILTINS = ("dioxin_teq", "dioxin_teq_2022", "bap_equivalents")


class Factor(NamedTuple):
    name: str
    cas: str
    weight: float
    other_names: tuple[str, ...]


class FactorSet(NamedTuple):
    name: str
    source: str
    factors: tuple[Factor, ...]


@functools.cache
def factor_set(key: str) -> FactorSet:
    lines = (resources.files(__package__) / "data" / f"{key}.csv").read_text("utf-8").splitlines()
    factors = tuple(
        Factor(row["name"], row["cas"], float(row["factor"]), tuple(filter(None, row["other names"].split(";"))))
        for row in csv.DictReader(line for line in lines if not line.startswith("#"))
    )
    return FactorSet(lines[0].removeprefix("# "), lines[1].removeprefix("# "), factors)
