"""Each reference value beside the one computed here, with a verdict.

A row of the two CSV files has the value as `printed`. With no `tolerance`, ours must be within one unit of its last
decimal, or round to it if it is whole. With one, ours must be within that share of `right`, an independent value where
the printed one is off, or else of the printed one. A row whose value is expected to differ names its `reason`.
"""

import csv
import functools
import math
import warnings
from collections.abc import Callable
from decimal import Decimal
from importlib import resources
from typing import NamedTuple

from .._base.wording import TEST_LABELS
from .._input.arrays import DataWarning
from .quantities import QUANTITIES, Case

AGREES, EXPLAINED, FAILED = "agrees", "known difference", "FAILED"
SOURCES = {
    "Singh 2002": (
        "Singh, Singh and Iaci (2002), Estimation of the Exposure Point Concentration Term Using a Gamma "
        "Distribution, EPA/600/R-02/084"
    ),
    "ProUCL 3.0": "US EPA (2004), ProUCL Version 3.0 User Guide",
    "EnvStats": "Millard, the help page of elnormAlt in the R package EnvStats",
    "Krishnamoorthy 2016": (
        "Krishnamoorthy and Wang (2016), Fiducial confidence limits and prediction limits for a gamma distribution, "
        "doi:10.1002/env.2408"
    ),
    "mpmath": "Values of the special functions to 30 digits, computed with mpmath",
}
REASONS = {
    "one run": (
        "The paper prints a single random run of the bootstrap. Ours has a million resamples, and is held to an "
        "independent run of that size."
    ),
    "draws": "Both values come from 100,000 random draws.",
    "quoted": "The paper quotes this from Krishnamoorthy and others (2008). Ours comes from 100,000 random draws.",
    "epa": "The help page quotes this from EPA (1992) as slightly off. Ours is held to the page's own value.",
    "several limits": (
        "Both values come from random draws, and the paper does not say how its simulated values are shared among "
        "several detection limits."
    ),
    "mislabelled": (
        "The paper calls this a 95% interval, but its ends are those of the 90% one. Both values come from random "
        "draws."
    ),
    "land table": (
        "The paper interpolates Land's H in a table. Ours is exact, and is held to an independent integration."
    ),
    "chi-square": (
        "The paper's shape or chi-square quantile is slightly off, by at most 0.04% in the limit. Ours is held to an "
        "independent calculation."
    ),
    "fifth digit": (
        "The paper's fit is off in the fifth digit or later, probably because it prints its data rounded. Ours is "
        "held to SciPy's fit of the printed data."
    ),
    "misprint": "A misprint: the paper's own formula and data give the right value.",
    "rounded": "The source worked from rounded figures. Ours is held to the same formula without rounding.",
    "known shape": (
        "The paper judges the statistic by a critical value for known parameters, 2.492. With the shape estimated the "
        "critical value is about 0.82, and the gamma is rejected (p = 0.014)."
    ),
    "simulated": "Both critical values are simulated.",
    "other table": "The paper takes this from a published table, for large samples or smoothed. Ours is simulated.",
    "small shape": "Appendix B is wrong for shapes of 0.1 and below. Ours is held to an independent simulation.",
    "other method": (
        "The paper quotes this from another method, the parametric bootstrap, for comparison. Ours is the fiducial "
        "value."
    ),
}
_LABELS = TEST_LABELS | {"cramer_von_mises": "Cramer-von Mises", "watson": "Watson"}


class Reference(NamedTuple):
    source: str
    place: str
    data: str
    quantity: str
    arguments: str
    printed: str
    right: str
    tolerance: str
    reason: str


class Check(NamedTuple):
    """`difference` is computed less printed, and `relative_difference` its share of the printed value."""

    source: str
    place: str
    data: str
    quantity: str
    printed: str
    computed: float | None
    difference: float | None
    relative_difference: float | None
    verdict: str
    held_to: str
    reason: str


def references() -> list[Reference]:
    texts = (resources.files(__package__).joinpath(name).read_text("utf-8") for name in ("printed.csv", "special.csv"))
    return [Reference(**row) for text in texts for row in csv.DictReader(text.splitlines())]


def run_checks() -> list[Check]:
    case_of = functools.cache(Case)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DataWarning)  # some examples are meant to be awkward
        return [_check(reference, case_of) for reference in references()]


def _argument(text: str) -> str | float:
    if text[0].isalpha():
        return text
    return int(text) if text.isdigit() else float(text)


def _check(reference: Reference, case_of: Callable[[str], Case]) -> Check:
    quantity, arguments = QUANTITIES[reference.quantity], reference.arguments.split()
    label = quantity.label.format(*(_LABELS.get(text, text.replace("_", " ")) for text in arguments))
    described = (reference.source, reference.place, reference.data, label, reference.printed)
    printed, target = Decimal(reference.printed), Decimal(reference.right or reference.printed)
    last_digit = Decimal(1).scaleb(int(printed.as_tuple().exponent)) if "." in reference.printed else Decimal("0.5")
    allowed = abs(target) * Decimal(reference.tolerance) if reference.tolerance else last_digit
    held_to = f"{target} ± {float(allowed):.2g}"
    try:
        computed = float(quantity.compute(case_of(reference.data), *map(_argument, arguments)))
        if not math.isfinite(computed):
            raise ValueError(f"it is {computed}")
    except Exception as error:  # one broken function must not hide the verdicts on the others
        return Check(*described, None, None, None, FAILED, held_to, f"It could not be computed: {error!r}")
    difference = Decimal(computed) - printed
    if abs(Decimal(computed) - target) > allowed:
        verdict, reason = FAILED, "The difference is not explained."
    elif reference.reason and abs(difference) > last_digit:
        verdict, reason = EXPLAINED, REASONS[reference.reason]
    else:
        verdict, reason = AGREES, ""
    share = float(difference / abs(printed)) if printed else None
    return Check(*described, computed, float(difference), share, verdict, held_to, reason)
