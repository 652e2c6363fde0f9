"""Totals against sums worked by hand."""

import json

import numpy as np
import pytest
from scipy import stats

from uclstats._base.frozen import plain
from uclstats._base.wording import Note
from uclstats._tables.reading.samples.samples import Sample
from uclstats._tables.totals.definitions import parse_totals
from uclstats._tables.totals.factor_sets import factor_set
from uclstats._tables.totals.totals import compute_totals

DIOXINS = [factor.name for factor in factor_set("dioxin_teq").factors[:17]]


def analyte(name, cells, unit="µg/kg", keys=None, cas="", warnings=(), **group):
    """Cells are numbers, text such as "<2", or None where the sample has no result."""
    rows = [(key, cell) for key, cell in zip(keys or range(len(cells)), cells, strict=True) if cell is not None]
    return Sample(
        {"analyte": name, "unit": unit, **group},
        np.array([float(str(cell).lstrip("<")) for _, cell in rows]),
        np.array([isinstance(cell, str) for _, cell in rows], bool),
        unit,
        warnings=warnings,
        names=tuple(f"S{key}" for key, _ in rows),
        keys=np.array([key for key, _ in rows], np.int64),
        cas=cas,
        elutes_with=np.zeros(len(rows), int),
        records=np.arange(len(rows)),
        made=np.full(len(rows), None),
    )


def totals(samples, **table):
    table = table if "builtin" in table else {"name": "Sum", "constituents": ["*"]} | table
    result = compute_totals(samples, parse_totals([table]))
    json.dumps([plain(total.account) for total in result.totals], allow_nan=False)
    return result.totals


def one_sample(cells):
    (total,) = totals([analyte(f"Compound {i}x", [cell]) for i, cell in enumerate(cells)])
    return total


def briefs(total):
    return [note.brief for note in total.sample.warnings]


@pytest.mark.parametrize(
    ("cells", "km", "km_plain", "zero", "limit", "n_weak_km"),
    [
        ([1, 2, 4], 7, 7, 7, 7, 0),
        ([1, 2, "<3", 4], 8.5, 8.5, 7, 10, 0),  # the nondetect takes the mean of 1 and 2
        (["<1", 2, 3, 4], 10, 10, 9, 10, 0),  # the lowest counts at its limit
        ([1, 2, 4, "<4"], 8.5, 8.5, 7, 11, 0),  # a detect ties with the limit
        ([1, 2, 3, "<10"], 16, 8, 6, 16, 1),  # the largest term counts as a detect
        ([1, 2, 3, "<10", "<10"], 18, 10, 6, 26, 1),  # and only one of two that tie
        ([1, "<3", 4], 8, 6, 5, 8, 1),  # too few detects, so at the limits
        (["<1", "<3", 4], 8, 6, 4, 8, 1),
    ],
)
def test_each_treatment_of_nondetects(cells, km, km_plain, zero, limit, n_weak_km):
    total = one_sample(cells)
    expected = {"km": km, "zero": zero, "half": (zero + limit) / 2, "limit": limit, "km_plain": km_plain}
    assert {name: own.values.item() for name, own in total.alternatives.items()} == expected == total.account.means
    assert (total.sample.values.item(), total.sample.nondetect.item()) == (km, False)
    assert total.account.n_weak_km == n_weak_km
    assert total.account.sensitive == ("S0",) * ((limit - zero) / ((limit + zero) / 2) > 0.5)
    assert ("depends on nondetects" in briefs(total)) == (limit > 1.2 * zero)


@pytest.mark.parametrize(
    ("cells", "limit"),
    [
        (
            {"2,3,7,8-TCDD": "<1", "1,2,3,7,8-PeCDD": "<5", "2,3,4,7,8-PeCDF": "<5", "2,3,7,8-TCDF": "<1", "OCDD": 100},
            7.63,
        ),
        (dict.fromkeys(DIOXINS, "<1"), 3.1606),
        (dict.fromkeys(DIOXINS, "<1") | {"OCDD": 11}, 3.1636),
    ],
)
def test_a_teq_that_is_mostly_limits_is_a_nondetect(cells, limit):
    (total,) = totals([analyte(name, [cell]) for name, cell in cells.items()], builtin="dioxin_teq")
    assert (total.sample.values.item(), total.sample.nondetect.item()) == (pytest.approx(limit), True)


@pytest.mark.parametrize(("builtin", "teq"), [("dioxin_teq", 4.403), ("dioxin_teq_2022", 2.366)])
def test_the_codes_of_ices(builtin, teq):
    codes = ["TCDD", "CDD1N", "CDF2N", "CDDO", "CB126", "OCDF"]
    (total,) = totals([analyte(code, [value]) for value, code in enumerate(codes, 1)], builtin=builtin)
    assert total.sample.values.item() == pytest.approx(teq)


def test_replaced_factors_are_not_cited_as_built_in():
    samples = [analyte("OCDD", [1]), analyte("OCDF", [1])]
    sources = [
        totals(samples, builtin="dioxin_teq", weights=weights)[0].account.source
        for weights in ({"OCDD": 0.0003}, {"OCDD": 0.001}, {"OCDD": 0.001, "OCDF": 0.002})
    ]
    assert [("recipe's own" in text, "WHO 2005" in text) for text in sources] == [(0, 1), (1, 1), (1, 0)]


@pytest.mark.parametrize("seed", range(4))
def test_the_kaplan_meier_sum_is_the_count_times_scipys_mean(seed):
    rng = np.random.default_rng(seed)
    values, flags = np.sort(rng.lognormal(size=17)).round(6), np.r_[False, rng.random(14) < 0.5, False, False]
    survival = stats.ecdf(stats.CensoredData.right_censored(-values, flags)).sf
    mean = survival.quantiles @ np.diff(survival.probabilities, prepend=1)
    total = one_sample([f"<{value}" if flag else value for value, flag in zip(values, flags, strict=True)])
    assert total.sample.values.item() == pytest.approx(17 * mean)


def test_a_sample_with_no_detect_is_a_nondetect_under_every_treatment():
    (total,) = totals([analyte("A", ["<1", 5, 1]), analyte("B", ["<2", "<2", 1])], nondetects="zero")
    assert (total.sample.values.tolist(), total.sample.nondetect.tolist()) == ([3, 5, 2], [True, False, False])
    assert {own.values[0] for own in total.alternatives.values()} == {3}
    assert total.account.means["zero"] == pytest.approx(3)  # the nondetect takes the 2
    assert set(one_sample(["<1", "<2"]).account.means.values()) == {None}


def test_weights_units_and_the_order_of_rows():
    samples = [analyte("A", [0.003, 0.001], "mg/kg", keys=[7, 4]), analyte("B", [20, 10], keys=[4, 7], cas="50-29-3")]
    (total,) = totals(samples, constituents=["a"], weights={"50-29-3": 0.5})
    assert total.sample.group == {"analyte": "Sum", "unit": "µg/kg"}
    assert (total.sample.values.tolist(), total.sample.names, total.sample.keys.tolist()) == (
        [11, 8],
        ("S4", "S7"),
        [4, 7],
    )
    assert [(item.analyte, item.weight, item.n) for item in total.account.constituents] == [("A", 1, 2), ("B", 0.5, 2)]


def test_a_tie_survives_weighting():
    samples = [analyte(name, [cell]) for name, cell in zip("ABCD", [0.1, 0.2, 0.3, "<3"], strict=True)]
    assert totals(samples, weights={"D": 0.1})[0].sample.values.item() == 0.75


def test_each_group_has_its_own_total():
    samples = [analyte(name, [value], area=area) for name in "AB" for area, value in [("south", 2), ("north", 1)]]
    assert [(total.sample.group["area"], *total.sample.values) for total in totals(samples)] == [
        ("north", 2),
        ("south", 4),
    ]


def test_unlike_units_are_refused_unless_no_sample_mixes_them():
    (total,) = totals([analyte("A", [1, 2]), analyte("B", [1, 2], "µg/L")])
    assert (total.account.status, len(total.sample.values)) == ("refused", 0)
    assert "'A' in µg/kg, 'B' in µg/L" in total.sample.warnings[0]
    apart = totals([analyte("A", [1]), analyte("B", [2]), analyte("A", [7], "µg/L", keys=[5])])
    assert {total.sample.unit: total.sample.values.item() for total in apart} == {"µg/kg": 3, "µg/L": 7}


@pytest.mark.parametrize(
    ("samples", "reason"),
    [
        ([analyte("OCDD", [1, 2]), analyte("OCDF", [1, 2], keys=[2, 3])], "which column names the samples"),
        ([analyte("OCDD", [1], "ng/kg as TEQ")], "weighted already"),
        ([analyte("OCDD", [1], "nmol/L")], "for masses"),
        ([analyte("2378-TCDD", [1e305], "g/kg"), analyte("OCDD", [1])], "too large"),
    ],
)
def test_a_sum_that_would_mislead_is_refused(samples, reason):
    assert reason in totals(samples, builtin="dioxin_teq")[0].account.reason


@pytest.mark.parametrize(("incomplete", "values"), [("keep", [4, 2]), ("exclude", [4])])
def test_a_sample_that_lacks_constituents_says_so(incomplete, values):
    samples = [analyte("A", [1, 2]), analyte("B", [3, None])]
    (total,) = totals(samples, constituents=["A", "B", "C"], incomplete=incomplete)
    assert (total.sample.values.tolist(), total.sample.n_excluded) == (values, 2 - len(values))
    assert (plain(total.account.incomplete), total.account.not_found) == ([{"sample": "S1", "lacks": ["B"]}], ("C",))
    assert briefs(total)[0] == "lacks 1 constituent"
    assert "'C'" in total.sample.warnings[0]
    assert "'S1'" in total.sample.warnings[1]


def test_leaving_out_every_sample_gives_an_empty_total():
    samples = [analyte("A", [1, None]), analyte("B", [3, 4]), analyte("C", [None, 4])]
    (total,) = totals(samples, incomplete="exclude")
    assert (total.account.n_samples, total.account.means["km"], total.sample.n_excluded) == (0, None, 2)


def test_repeated_results_are_never_added():
    samples = [
        analyte("PCB-28", [2, 3, "<9", "<5", "<4"], keys=[0, 0, 0, 1, 1]),
        analyte("PCB 52", [10, None]),
        analyte("PCB052", [20, "<1"]),
    ]
    (total,) = totals(samples)
    assert (total.sample.values.tolist(), total.account.incomplete) == ([23, 5], ())
    assert "Did not add 4 results" in total.sample.warnings[0]


def test_congeners_that_elute_together_count_once():
    samples = [analyte("PCB-156", [4, 4]), analyte("PCB-157", [4, 1]), analyte("PCB-156/157", [4, None])]
    (total,) = totals(samples, builtin="dioxin_teq")
    assert (total.sample.values.tolist(), total.account.incomplete) == (pytest.approx([4 * 3e-5, 5 * 3e-5]), ())
    (total,) = totals([analyte("Benzo(b+k)fluoranthene", [10])], builtin="bap_equivalents")
    assert (total.sample.values.item(), briefs(total)[-1]) == (1, "co-eluting constituents")


def test_separate_results_outrank_their_sum_where_its_weight_is_in_doubt():
    cells = {"Benzo(b)fluoranthene": [10, None], "BkF": [20, None], "Total Benzofluoranthenes": [30, 30]}
    (total,) = totals([analyte(*item) for item in cells.items()], builtin="bap_equivalents")
    assert (total.sample.values.tolist(), total.account.incomplete) == ([1.2, 3], ())


def test_the_laboratorys_total_is_left_out_and_keeps_its_name():
    names = ["PCB-28", "PCB 52", "PCB-Total", "PCBs", "PCB-1254", "PCB-28L", "PCB-Tetra", "Total PCBs"]
    definitions = parse_totals([{"name": "Total PCBs", "constituents": ["PCB-*"]}, {"builtin": "bap_equivalents"}])
    result = compute_totals([analyte(name, [2**i]) for i, name in enumerate(names)], definitions)
    (total,) = result.totals
    assert (total.sample.group["analyte"], total.sample.values.item()) == ("Total PCBs (calculated)", 3)
    assert set(total.account.left_out) == set(names[2:-1])
    assert ["has its own" in result.notes[0], "was not made" in result.notes[1]] == [True, True]


def test_a_total_under_a_congeners_name_is_noticed():
    samples = [analyte("PCB-28", [1, 2, 9]), analyte("PCB-52", [5, 1, 2]), analyte("PCB-7", [6, 3, 11])]
    assert "'PCB-7' is close to the sum" in totals(samples)[0].sample.warnings[0]
    (total,) = totals(samples, exclude=["PCB 7"])
    assert total.sample.values.tolist() == [6, 3, 11]


def test_the_constituents_warnings_reach_the_total():
    (total,) = totals([analyte(name, [1], warnings=(Note("A result is above the range."),)) for name in "AB"])
    assert total.sample.warnings == ("'A': A result is above the range. Likewise 1 other constituent.",)
    warnings = (Note("Depth splits them.", "mixed"), Note("So does Year.", "mixed"))
    (total,) = totals([analyte("A", [1], warnings=warnings)])
    assert total.sample.warnings == ("'A': Depth splits them. So does Year.",)
