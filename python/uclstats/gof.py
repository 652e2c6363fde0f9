"""Goodness-of-fit tests. Each function gives the statistics, p-values and critical values, and the Q-Q line.

They refuse nondetects; `uclstats.analyze` tests the detects of such data.
"""

from typing import Literal, NamedTuple

import numpy as np

from . import _core
from ._base.hints import Concentrations, Flags
from ._base.options import NanPolicy, Options, check_choice, check_count, check_positive, check_probability
from ._compute.engine import SUMMARY_FIELDS, evaluate_row
from ._compute.methods import METHODS, unmet_need
from ._input.arrays import as_sample, refuse_nondetects, warn
from ._results.analysis import FitTest, GoodnessOfFit, QQLine
from ._results.details import goodness_of_fit
from ._rules.decide import TESTS

__all__ = [
    "ChiSquareTest",
    "FitTest",
    "GoodnessOfFit",
    "QQLine",
    "gamma",
    "gamma_chi_square",
    "gamma_critical_value",
    "lognormal",
    "normal",
]

_SMALLEST_SHAPE, _SMALLEST_ALPHA = 0.002, 0.001  # of the simulated tables


class ChiSquareTest(NamedTuple):
    """Pearson's test: the `counts` of values in the intervals that `edges` part, against equal counts.

    The parameters were fitted to the values and not to the counts, so in a large sample the true p-value lies between
    `pvalue`, which has bins - 1 degrees of freedom, and `lowest_pvalue`, with bins - 3 (Chernoff and Lehmann 1954).
    """

    statistic: float
    pvalue: float
    lowest_pvalue: float
    counts: tuple[int, ...]
    edges: tuple[float, ...]


def normal(x: Concentrations, *, nondetect: Flags = None, nan_policy: NanPolicy = "omit") -> GoodnessOfFit:
    """Test for a normal distribution: "shapiro_wilk" for 3 to 5,000 values, and "lilliefors" for 4 or more.

    >>> fit = uclstats.gof.normal(uclstats.datasets.load("chromium"))
    >>> fit.fits(), round(fit.tests["shapiro_wilk"].statistic, 3)
    (False, 0.481)
    """
    return _test("normal", 3, x, nondetect, nan_policy)


def lognormal(x: Concentrations, *, nondetect: Flags = None, nan_policy: NanPolicy = "omit") -> GoodnessOfFit:
    """Test for a lognormal distribution: the tests of `normal`, on the logs.

    >>> test = uclstats.gof.lognormal(uclstats.datasets.load("chromium")).tests["shapiro_wilk"]
    >>> round(test.statistic, 5), round(test.pvalue, 4)
    (0.96072, 0.7049)
    """
    return _test("lognormal", 3, x, nondetect, nan_policy)


def gamma(x: Concentrations, *, nondetect: Flags = None, nan_policy: NanPolicy = "omit") -> GoodnessOfFit:
    """Test for a gamma distribution, for 4 or more values: "anderson_darling" and "kolmogorov_smirnov".

    >>> fit = uclstats.gof.gamma(uclstats.datasets.load("singh_example_1"))
    >>> round(fit.tests["anderson_darling"].statistic, 5), round(fit.other_statistics["watson"], 5)
    (0.41497, 0.05111)
    """
    return _test("gamma", 4, x, nondetect, nan_policy)


def gamma_critical_value(
    n: int,
    shape: float,
    test: Literal["anderson_darling", "kolmogorov_smirnov"] = "anderson_darling",
    alpha: float = 0.05,
) -> float:
    """The value that a gamma fit test's statistic exceeds with chance `alpha`, for n values and an estimated `shape`.

    `gamma` reads it at the plain maximum-likelihood shape, without the correction for bias.
    It takes the place of Appendix B of ProUCL 3.0's guide, and serves any `alpha` from 0.001 to 0.999. The values are
    from this project's own simulation; the guide's are wrong for shapes of 0.1 and below.

    >>> round(uclstats.gof.gamma_critical_value(20, 1.0, alpha=0.2), 2)
    0.52
    """
    place = TESTS["gamma"].index(check_choice("test", test, TESTS["gamma"]))
    if check_positive("shape", shape) < _SMALLEST_SHAPE:
        raise ValueError(f"shape must be at least {_SMALLEST_SHAPE}, where the table ends; not {shape}")
    if not _SMALLEST_ALPHA <= check_probability("alpha", alpha) <= 1 - _SMALLEST_ALPHA:
        raise ValueError(f"alpha must be from {_SMALLEST_ALPHA} to {1 - _SMALLEST_ALPHA}, not {alpha}")
    return _core.gamma_critical_values(check_count("n", n, 4, 10**15), shape, alpha)[place]


def gamma_chi_square(
    x: Concentrations, *, bins: int = 4, nondetect: Flags = None, nan_policy: NanPolicy = "omit"
) -> ChiSquareTest:
    """The chi-square test for a gamma distribution, on `bins` intervals that its fit makes equally likely.

    It is the test of Example 6 in Singh, Singh and Iaci (2002). The tests of `gamma` are more powerful.

    >>> test = uclstats.gof.gamma_chi_square(uclstats.datasets.load("singh_example_6"))
    >>> test.counts, round(test.pvalue, 2), round(test.lowest_pvalue, 2)
    ((5, 5, 1, 4), 0.41, 0.09)
    """
    from scipy import special

    bins = check_count("bins", bins, 4, 10**6)
    data = as_sample(x, nondetect, nan_policy)
    refuse_nondetects(data, "gof.gamma_chi_square", "uclstats.analyze tests the detects alone.")
    row = evaluate_row(data, (*SUMMARY_FIELDS, "shape", "scale"), Options())
    if need := unmet_need(row, bins, needs_positive=True):
        raise ValueError(f"x cannot support a chi-square test with {bins} bins: {need}")
    edges = row["scale"] * special.gammaincinv(row["shape"], np.arange(1, bins) / bins)
    counts = np.bincount(np.searchsorted(edges, data.values[~np.isnan(data.values)]), minlength=bins)
    statistic = float(((counts - counts.mean()) ** 2).sum() / counts.mean())
    highest, lowest = special.chdtrc([bins - 1, bins - 3], statistic).tolist()
    warn(data.notes)
    return ChiSquareTest(statistic, highest, lowest, tuple(counts.tolist()), tuple(edges.tolist()))


def _test(distribution: str, min_n: int, x: Concentrations, nondetect: Flags, nan_policy: str) -> GoodnessOfFit:
    data = as_sample(x, nondetect, nan_policy)
    refuse_nondetects(data, f"gof.{distribution}", "uclstats.analyze tests the detects alone.")
    fields = SUMMARY_FIELDS + tuple(name for name in _core.FIELDS if name.startswith(f"{distribution}_"))
    row = evaluate_row(data, tuple(name for name in fields if name not in METHODS), Options())
    fit = goodness_of_fit(distribution, row)
    if fit is None:
        need = unmet_need(row, min_n, needs_positive=distribution != "normal") or "its fit did not converge"
        raise ValueError(f"x cannot support a test for the {distribution} distribution: {need}")
    warn(data.notes)
    return fit
