"""The TEQs of a real file against ATSDR's procedure in plain pandas."""

import numpy as np
import pandas as pd
import pytest

import uclstats
from support import SHARED, needs_shared

CONGENERS_AT = {
    1: ["1746-01-6", "40321-76-4"],
    0.3: ["57117-31-4"],
    0.1: [
        "51207-31-9",
        "39227-28-6",
        "57653-85-7",
        "19408-74-3",
        "70648-26-9",
        "57117-44-9",
        "72918-21-9",
        "60851-34-5",
    ],
    0.03: ["57117-41-6"],
    0.01: ["35822-46-9", "67562-39-4", "55673-89-7"],
    0.0003: ["3268-87-9", "39001-02-0"],
}
FACTORS = {cas: factor for factor, numbers in CONGENERS_AT.items() for cas in numbers}


def plain_teq(sample):
    rows = sample.sort_values(["term", "is_detect"])
    terms, is_detect = rows.term.to_numpy(), rows.is_detect.to_numpy().copy()
    is_nondetect = terms[~is_detect].sum() > 0.8 * terms.sum()
    if is_detect.sum() < 3:
        return terms.sum(), is_nondetect
    is_detect[[0, -1]] = True
    shares = np.ones(len(terms))
    for at in np.flatnonzero(~is_detect)[::-1]:  # Efron's way to Kaplan-Meier: each passes its share to those below
        shares[:at] += shares[at] / at
        shares[at] = 0
    return shares @ terms, is_nondetect


@needs_shared
def test_the_teqs_of_the_harbor(tmp_path):
    lab = pd.read_csv(path := SHARED / "data" / "equis_harbor_dioxins.csv.gz")
    lab = lab.query("cas_rn in @FACTORS")
    lab = lab.assign(
        term=(lab.report_result_value * lab.cas_rn.map(FACTORS)).round(12), is_detect=lab.detect_flag == "Y"
    )
    expected = sorted(plain_teq(sample) for _, sample in lab.groupby("sys_sample_code"))
    recipe = tmp_path / "teq.toml"
    recipe.write_text('version = 1\nreplicates = "keep"\n[[totals]]\nbuiltin = "dioxin_teq"\n')
    (total,) = (group for group in uclstats.analyze_table(path, recipe=recipe).groups if group.total)
    assert len(expected) == 122
    assert np.array(sorted(zip(total.values, total.nondetect, strict=True))) == pytest.approx(np.array(expected))
