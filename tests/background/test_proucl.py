"""What ProUCL 5.2 printed, to its last digit. Where docs/differences.md names a difference, it is undone first."""

import math

import numpy as np
import pytest
from scipy import stats

import uclstats.gamma
from support import needs_shared, shared_reference
from uclstats._background.factors import normal_factors
from uclstats.background import compare, limits
from uclstats.outliers import dixon, rosner

pytestmark = needs_shared

# ProUCL's quantiles are off in their eighth digit, which shows in five figures. These are mpmath's, at 30 digits.
EXACT = {
    "silver_background_n56": {
        "d2max": "3.0007349",
        "normal USL 95": "241.08654",
        "lognormal USL 95": "343.34056",
        "gamma percentile 95": "69.624344",
    },
    "arsenic_background_n24": {"HW UPL 95": "4.3973342"},
}


def case(name):
    return shared_reference("proucl_background.json")[name]


def assert_prints(computed, printed):
    for key, text in printed.items():
        assert f"{computed[key]:.{len(text.partition('.')[2])}f}" == text, key


def proucl_k(n):
    if n <= 30:
        return round(normal_factors(n, 0.95, 0.95, 1).utl, 3)
    z = stats.norm.ppf(0.95)  # Natrella's approximation
    a, b = 1 - z**2 / (2 * (n - 1)), z**2 - z**2 / n
    return (z + math.sqrt(z**2 - a * b)) / a


@pytest.mark.parametrize(
    "name",
    [
        "oahu_background_nd_n24",
        "silver_background_n56",
        *(f"{metal}_background_n24" for metal in ("aluminum", "arsenic", "lead", "chromium")),
    ],
)
def test_background_limits(name):
    data = case(name)
    x, flags = data["values"], data["nondetect"]
    result, five = limits(x, nondetect=flags), limits(x, nondetect=flags, n_future=5)
    factors, k = normal_factors(len(x), 0.95, 0.95, 1), proucl_k(len(x))
    computed = {
        "K": k,
        "d2max": factors.usl,
        "k hat": uclstats.gamma.fit(x).shape,
        "Chebyshev UPL 95": result.chebyshev_upl,
        "lognormal UPL, next 5": five.upl["lognormal"],
        "lognormal UPL, mean of 5": five.upl_of_geometric_mean,
        "nonparametric UTL 95/95": result.utl["nonparametric"],
        "nonparametric UPL 95": result.upl["nonparametric"],
        "nonparametric USL": result.usl["nonparametric"],
        "order of the UTL": result.nonparametric.utl_rank,
        "nonparametric UTL achieved confidence": result.nonparametric.utl_confidence,
    }
    for p in (90, 95, 99):
        for model, value in limits(x, nondetect=flags, coverage=p / 100).percentile.items():
            computed[f"{model.replace('nonparametric', 'sample')} percentile {p}"] = value
    for label, model, power in [
        ("normal", "normal", 1),
        ("lognormal", "lognormal", 0),
        ("WH", "gamma_wh", 1 / 3),
        ("HW", "gamma_hw", 1 / 4),
    ]:
        computed |= {f"{label} UPL 95": result.upl[model], f"{label} USL 95": result.usl[model]}
        # On the model's scale a limit is linear in its factor, so our UTL can be moved to ProUCL's K.
        utl, usl = stats.boxcox([result.utl[model], result.usl[model]], power)
        moved = utl + (k - factors.utl) * (usl - utl) / (factors.usl - factors.utl)
        computed[f"{label} UTL 95/95"] = (1 + power * moved) ** (1 / power) if power else math.exp(moved)
    assert_prints(
        computed, {key.removeprefix("KM "): text for key, text in data["printed"].items()} | EXACT.get(name, {})
    )


@pytest.mark.parametrize("name", ["aluminum_rosner_n28", "pyrene_rosner_n45"])
def test_rosner(name):
    data = case(name)
    x = data["values"]
    at_5, at_1 = rosner(x), rosner(x, significance=0.01)
    computed = {"outliers at 5%": len(at_5.outliers), "outliers at 1%": len(at_1.outliers)}
    for number, step in enumerate(at_5.steps, 1):
        shrink = math.sqrt(1 - 1 / len(x)) if number == 1 else 1  # ProUCL's first variance has n
        parts = {
            "mean": step.mean,
            "sd": step.sd * shrink,
            "value": step.value,
            "R": step.statistic / shrink,
            "critical 5%": step.critical_value,
        }
        computed |= {f"step {number} {key}": value for key, value in parts.items()}
    # Its critical values come from a table with two decimals.
    computed |= {
        "critical 5%": round(at_5.steps[0].critical_value, 2),
        "critical 1%": round(at_1.steps[0].critical_value, 2),
    }
    assert_prints(computed, data["printed"])


def test_dixon():
    computed = {
        f"critical {p}%": dixon(np.arange(10), significance=p / 100).steps[0].critical_value for p in (10, 5, 1)
    }
    assert_prints(computed, case("dixon_critical_n10")["printed"])


@pytest.mark.parametrize(
    ("name", "with_symmetric_ties"), [("two_sample_nd_8_6", {}), ("two_sample_nd_11_11", {"Gehan z": "1.187"})]
)
def test_two_samples(name, with_symmetric_ties):
    data = case(name)
    values, flags = ([data[side][key] for side in ("sample_1", "sample_2")] for key in ("values", "nondetect"))
    gehan, tarone_ware = (compare(*values, nondetect=flags, test=test) for test in ("gehan", "tarone_ware"))
    printed = data["printed"] | with_symmetric_ties
    assert (printed.pop("Tarone-Ware conclusion") == "reject") == (tarone_ware.pvalue < 0.05)
    assert_prints(
        {"Gehan z": gehan.statistic, "Tarone-Ware z": tarone_ware.statistic, "Tarone-Ware p": tarone_ware.pvalue},
        printed,
    )
