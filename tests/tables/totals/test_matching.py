"""Names as laboratories write them, and the recipe's checks."""

import pytest

from uclstats._tables.reading.errors import InputError
from uclstats._tables.reading.profile.cas import cas_number
from uclstats._tables.totals.definitions import parse_totals
from uclstats._tables.totals.factor_sets import factor_set
from uclstats._tables.totals.matching import Match, Matcher

TEQ, BAP = {"builtin": "dioxin_teq"}, {"builtin": "bap_equivalents"}


def weight(table, name, cas=""):
    match = Matcher(parse_totals([{"name": "Sum"} | table])[0]).match(name, cas)
    return match.weight if isinstance(match, Match) else None


@pytest.mark.parametrize(("table", "count", "total"), [(TEQ, 29, 3.1606 + 0.13064), (BAP, 7, 2.311)])
def test_each_factor_is_found_by_name_and_by_cas_number(table, count, total):
    factors = factor_set(table["builtin"]).factors
    assert (len({cas_number(factor.cas) for factor in factors} - {""}), len(factors)) == (count, count)
    assert sum(factor.weight for factor in factors) == pytest.approx(total, abs=1e-12)
    for factor in factors:
        found = [weight(table, name) for name in (factor.name, factor.cas, *factor.other_names)]
        assert {*found, weight(table, "Analyte 5", factor.cas.replace("-", ""))} == {factor.weight}


@pytest.mark.parametrize(
    ("table", "expected", "names"),
    [
        (TEQ, 1, "2378-TCDD|2,3,7,8-Tetrachlorodibenzo-p-dioxin (TCDD)|TCDD, 2,3,7,8-|2,3,7,8-TetraCDD|2378 TeCDD"),
        (TEQ, 0.3, "2,3,4,7,8-PENTACHLORODIBENZOFURAN|23478-PnCDF|2,3,4,7,8-P5CDF|2,3,4,7,8-PeCDF (ng/kg)"),
        (TEQ, 0.0003, "Octachlorodibenzodioxin|1,2,3,4,6,7,8,9-OCDF|OctaCDD|3,4,4′,5-Tetrachlorobiphenyl"),
        (TEQ, 0.1, "PCB126|PCB #126|CB-126|PCB Congener 126|Pentachlorobiphenyl, 3,3',4,4',5- (PCB 126)|PCB-126/129"),
        (TEQ, None, "Total TCDD|TCDD|TCDD, total|HxCDF|Hexachlorodibenzofuran|1,2,3,4-TCDD|2,3,7,8-TBDD|PCB-153"),
        (TEQ, None, "13C12-2,3,7,8-TCDD|37Cl4-2,3,7,8-TCDD|OCDD-13C|PCB-126L|OCDD (Surr)|2,3,7,8-TCDD (TEQ)|PCB-1260"),
        (BAP, 1, "BENZO[A]PYRENE|Benzo (a) pyrene|B(a)P|Dibenzo(ah)anthracene|Benzo(a)pyrene, total"),
        (BAP, 0.1, "Benzo(a)anthracene|Indeno[1,2,3-c,d]pyrene|Indeno(123cd)pyrene|Benzo(b&j)fluoranthene"),
        (BAP, None, "Benzo(e)pyrene|Pyrene|Benzo(a)pyrene-d12|Benzo(a)pyrene TEQ (zero)|C1-Chrysenes|Chrysene (C2)"),
        (BAP, None, "Benzo(j)fluoranthene|Dibenz(a,c)anthracene|5-Methylchrysene|BaP Eq|Dibenzo(b,k)fluoranthene"),
        (TEQ, 0.1, "Dibenzofuran, 1,2,3,4,7,8-hexachloro-|1,2,3,4,7,8/1,2,3,4,7,9-HxCDF|HxCDD_123478|5PCB126"),
        (TEQ, 0.00003, "PCBs 156 + 157|Cl5-PCB-118|PCB-156/PCB-157"),
        (TEQ, 0.0003, "Total OCDD|OCDF, total"),
        (TEQ, None, "Total dioxins (2,3,7,8-TCDD)|OCDD (% rec)|2,3,7,8-TCDD (EDL)|2,3,7,8-TCDD (TEF)|PCB 118/PCB"),
        (BAP, 1, "Benzo[a]pyren|Benso(a)pyren|Benzo(a)pyreen|Benzo(a)pyrène|Benzo(a)pireno|Dibens(a,h)antracen"),
        (BAP, 0.1, "Total Benzofluoranthenes|Benzo(b)fluoranthene + Benzo(k)fluoranthene|Benzo(b)fluoranthen"),
        (BAP, None, "Total cPAHs (BaP)|Benzo(a)pyrene (TCLP)|BaA/(BaA+Ch)|Chrysene + Pyrene|Pyren|Fluoranthen"),
        ({"constituents": ["PCB-*"]}, 1, "PCB-1|pcb 209|PCB_028|PCB-113C|PCB-20+28|PCB-1254|PCB-118, total"),
        ({"constituents": ["*PCB*"]}, None, "PCB|Sum PCB7|ΣPCB|PCB (sum of 7)|PCB_tot|13C-PCB-28|PCB TEQ|PCB-Hexa"),
        ({"constituents": ["PF*"]}, None, "PFAS|PFAS-4|PFOS-13C8|PFOA + PFOS, sum"),
        ({"constituents": ["4,4'-DDT", "Total xylenes"]}, 1, "4,4-DDT|4,4’-ddt|TOTAL XYLENES"),
        ({"constituents": ["4,4'-DDT"]}, None, "2,4'-DDT|4,4'-DDT-d8"),
    ],
)
def test_spellings(table, expected, names):
    assert {name: weight(table, name) for name in names.split("|")} == dict.fromkeys(names.split("|"), expected)


@pytest.mark.parametrize("name", ["13C-2,3,7,8-TCDD", "Total TCDD", "TCDD equivalents", "1,2,3,4-TCDD", "OCDD"])
def test_a_borrowed_cas_number_does_not_make_a_congener(name):
    assert weight(TEQ, name, "1746-01-6") is None


def test_a_cas_number_settles_a_name_without_positions():
    assert weight(TEQ, "TCDD", "1746-01-6") == 1


def test_what_the_user_declares_outranks_the_rest():
    assert weight(BAP | {"weights": {"218-01-9": 0.01}}, "Chrysene") == 0.01
    assert weight(BAP | {"weights": {"chrysene": 0.01}}, "Chry", "218-01-9") == 0.01
    assert weight({"constituents": ["1330-20-7"]}, "Xylenes, total", "1330-20-7") == 1
    assert weight(TEQ | {"exclude": ["PCB*"]}, "3,3',4,4',5-Pentachlorobiphenyl") is None
    assert len(Matcher(parse_totals([TEQ | {"exclude": ["PCB*"]}])[0]).declared) == 17


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        (TEQ, r"headed \[\[totals\]\]"),
        ([TEQ, BAP | {"weight": 1}], "number 2, 'weight' is not a key"),
        ([TEQ, TEQ], "name 'Dioxin TEQ' is that of an earlier"),
        ([{"builtin": "teq"}], "builtin must be one of dioxin_teq"),
        ([{"constituents": ["A"]}], "name must be given"),
        ([{"name": "Sum"}], "what to add up"),
        ([TEQ | {"constituents": "PCB-*"}], "constituents must be a list"),
        ([TEQ | {"exclude": [126]}], "exclude holds '126'"),
        ([TEQ | {"constituents": ["50-29-4"]}], "check digit"),
        ([TEQ | {"weights": [1, 2]}], "weights must be a table"),
        ([TEQ | {"weights": {"A": float("nan")}}], "weights gives 'A'"),
        ([TEQ | {"nondetects": ["km"]}], "nondetects must be one of km, zero, half, limit"),
    ],
)
def test_a_bad_definition_is_refused_by_its_key(tables, message):
    with pytest.raises(InputError, match=message):
        parse_totals(tables)
