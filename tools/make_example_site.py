"""Write the laboratory's file of the worked example. Every name and number in it is made up.

python tools/make_example_site.py
"""

import csv
import io
import math
import random
from pathlib import Path
from statistics import NormalDist
from typing import NamedTuple

TARGET = Path(__file__).parents[1] / "python" / "uclstats" / "_tables" / "examples" / "synthetic-site.csv"
SEED = 1
TITLE = "# SYNTHETIC DATA simulated for the uclstats manual. This site and its laboratory do not exist."
HEADER = "Sample ID,Parent Sample,Sample Type,Area,Matrix,Analyte,CAS,Result,Qualifier,Unit"


class Analyte(NamedTuple):
    name: str
    cas: str
    median: float  # in the reference area
    limit: float


class Suite(NamedTuple):
    """Analytes that rise and fall together. `enrichment` multiplies their medians in the areas that it names."""

    unit: str
    enrichment: dict[str, float]
    shared_sd: float  # of the logs, as is `own_sd`
    own_sd: float
    analytes: tuple[Analyte, ...]


AREAS = {"Kiln Yard": ("KY", 12), "East Field": ("EF", 10), "Reference": ("REF", 14)}
DUPLICATED = ("KY-03", "EF-06")
HOT_SPOT = {("EF-04", "Lead"): 30}
NOT_REPORTED = ("KY-09", "OCDF")

METALS = (
    Suite("mg/kg", {"Kiln Yard": 2.5}, 0, 0.35, (Analyte("Arsenic", "7440-38-2", 6, 0.5),)),
    Suite("mg/kg", {"Kiln Yard": 2}, 0, 0.6, (Analyte("Cadmium", "7440-43-9", 0.3, 0.2),)),
    Suite("mg/kg", {"Kiln Yard": 6}, 0, 0.5, (Analyte("Lead", "7439-92-1", 22, 1),)),
    Suite("mg/kg", {"Kiln Yard": 2}, 0, 0.5, (Analyte("Thallium", "7440-28-0", 0.18, 0.5),)),
)
PAHS = (
    Analyte("Benzo(a)anthracene", "56-55-3", 18, 5),
    Analyte("Benzo(a)pyrene", "50-32-8", 20, 5),
    Analyte("Benzo(b)fluoranthene", "205-99-2", 28, 5),
    Analyte("Benzo(k)fluoranthene", "207-08-9", 10, 5),
    Analyte("Chrysene", "218-01-9", 24, 5),
    Analyte("Dibenzo(a,h)anthracene", "53-70-3", 3.5, 5),
    Analyte("Indeno(1,2,3-cd)pyrene", "193-39-5", 14, 5),
)
DIOXINS = (
    Analyte("2,3,7,8-TCDD", "1746-01-6", 0.12, 0.2),
    Analyte("1,2,3,7,8-PeCDD", "40321-76-4", 0.45, 0.25),
    Analyte("1,2,3,4,7,8-HxCDD", "39227-28-6", 0.6, 0.5),
    Analyte("1,2,3,6,7,8-HxCDD", "57653-85-7", 1.6, 0.5),
    Analyte("1,2,3,7,8,9-HxCDD", "19408-74-3", 1.3, 0.5),
    Analyte("1,2,3,4,6,7,8-HpCDD", "35822-46-9", 35, 1),
    Analyte("OCDD", "3268-87-9", 320, 2),
    Analyte("2,3,7,8-TCDF", "51207-31-9", 0.5, 0.2),
    Analyte("1,2,3,7,8-PeCDF", "57117-41-6", 0.3, 0.25),
    Analyte("2,3,4,7,8-PeCDF", "57117-31-4", 0.6, 0.25),
    Analyte("1,2,3,4,7,8-HxCDF", "70648-26-9", 0.9, 0.5),
    Analyte("1,2,3,6,7,8-HxCDF", "57117-44-9", 0.6, 0.5),
    Analyte("1,2,3,7,8,9-HxCDF", "72918-21-9", 0.15, 0.5),
    Analyte("2,3,4,6,7,8-HxCDF", "60851-34-5", 0.8, 0.5),
    Analyte("1,2,3,4,6,7,8-HpCDF", "67562-39-4", 8, 1),
    Analyte("1,2,3,4,7,8,9-HpCDF", "55673-89-7", 0.6, 1),
    Analyte("OCDF", "39001-02-0", 18, 2),
)
SUITES = (
    *METALS,
    Suite("ug/kg", {"Kiln Yard": 9, "East Field": 3}, 0.8, 0.25, PAHS),
    Suite("ng/kg", {"Kiln Yard": 5}, 0.6, 0.3, DIOXINS),
)


def scatter(rng: random.Random, sd: float) -> float:
    # Only random() is promised to give the same numbers in every Python.
    return math.exp(sd * NormalDist().inv_cdf(rng.random()))


def true_values(rng: random.Random, sample: str, area: str) -> dict[str, float]:
    values = {}
    for suite in SUITES:
        level = suite.enrichment.get(area, 1) * scatter(rng, suite.shared_sd)
        for name, _, median, _ in suite.analytes:
            values[name] = median * level * scatter(rng, suite.own_sd) * HOT_SPOT.get((sample, name), 1)
    return values


def rounded(value: float, digits: int) -> str:
    return f"{float(f'{value:.{digits}g}'):g}"


def report(rng: random.Random, labels: tuple[str, ...], values: dict[str, float]) -> list[tuple[str, ...]]:
    """One jar as the laboratory reports it. Its limits vary with the soil's moisture."""
    rows, moisture = [], 1 + 0.3 * rng.random()
    for suite in SUITES:
        for name, cas, _, base_limit in suite.analytes:
            if name in values and (labels[0], name) != NOT_REPORTED:
                value, limit = values[name] * scatter(rng, 0.1), float(rounded(base_limit * moisture, 2))
                qualifier = "U" if value < limit else "J" if value < 2 * limit else ""
                rows.append((*labels, name, cas, rounded(max(value, limit), 3), qualifier, suite.unit))
    return rows


def site_file() -> str:
    rng, rows = random.Random(SEED), []
    for area, (prefix, count) in AREAS.items():
        for sample in (f"{prefix}-{number:02}" for number in range(1, count + 1)):
            values = true_values(rng, sample, area)
            rows += report(rng, (sample, "", "Normal", area, "Soil"), values)
            if sample in DUPLICATED:
                rows += report(rng, (f"{sample}-FD", sample, "Field Duplicate", area, "Soil"), values)
    rows += report(rng, ("MB-01", "", "Method Blank", "", "Soil"), {suite.analytes[0].name: 0 for suite in METALS})
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return f"{TITLE}\n{HEADER}\n{text.getvalue()}"


if __name__ == "__main__":
    TARGET.write_bytes(site_file().encode())
