"""How each reference value is computed: through the public functions, as a user would compute it."""

import functools
import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .. import fiducial, gamma, gof, lognormal, special
from .._compute.methods import METHODS
from .._results.analysis import Analysis
from .._workflows.analyze import analyze
from ..scipy import special as ufuncs
from ..scipy import stats
from .data_sets import DATA_SETS

_N_RESAMPLES = 1_000_000
_HALF_LIMIT = "singh_example_6 and 5"  # the example goes on with one more value, half a detection limit of 10


class Case:
    """A data set, and its fits when they are first needed."""

    def __init__(self, name: str) -> None:
        self.name = name

    @functools.cached_property
    def x(self) -> Any:
        is_extended = self.name == _HALF_LIMIT
        return np.append(DATA_SETS["singh_example_6"].array(), 5) if is_extended else DATA_SETS[self.name].array()

    @functools.cached_property
    def analysis(self) -> Any:
        found: Analysis = analyze(self.x, n_resamples=_N_RESAMPLES)
        return found

    @functools.cached_property
    def draws(self) -> fiducial.Fit:
        return fiducial.fit(self.x)


class Quantity(NamedTuple):
    label: str  # with a place for each argument
    compute: Callable[..., Any]  # takes the Case and the arguments


def _gamma_statistic(case: Case, name: str) -> float:
    fit = gof.gamma(case.x)
    return fit.tests[name].statistic if name in fit.tests else fit.other_statistics[name]


def _end(case: Case, end: str, parameter: str) -> float:
    return float(getattr(getattr(case.draws, f"{parameter}_interval")(confidence_level=0.9), end))


def _tolerance_factor(case: Case) -> float:
    return float(np.cbrt(case.draws.quantile_ucl(0.9, method="closed_form")) - case.draws.mu) / case.draws.sigma


def _critical_value(_: Case, test: Any, n: int, shape: float, alpha: float) -> float:
    return gof.gamma_critical_value(n, shape, test, alpha)


QUANTITIES = {
    **{
        name: Quantity(f"95% UCL: {method.label}", lambda c, name=name: c.analysis.ucls[name])
        for name, method in METHODS.items()
    },
    "summary": Quantity("Sample {}", lambda c, name: getattr(c.analysis.summary, name)),
    "log_sd": Quantity("Sd of logs", lambda c: c.analysis.log_summary.sd),
    "gamma": Quantity("Gamma {}", lambda c, name: getattr(gamma.fit(c.x), name)),
    "gamma_mean": Quantity("Gamma mean", lambda c: c.analysis.gamma.shape_corrected * c.analysis.gamma.scale_corrected),
    "gamma_skewness": Quantity("Gamma skewness", lambda c: 2 / math.sqrt(c.analysis.gamma.shape_corrected)),
    "df": Quantity("Degrees of freedom", lambda c: c.analysis.intermediates["nu_star"]),
    "beta": Quantity("Adjusted level", lambda c: c.analysis.intermediates["adjusted_significance"]),
    "gamma_statistic": Quantity("Gamma fit test: {}", _gamma_statistic),
    "fits": Quantity(
        "Accepted as {} by {} at {} (1 is yes)",
        lambda c, name, test, alpha: c.analysis.fit_tests[name].tests[test].pvalue > alpha,
    ),
    "chi_square_fits": Quantity(
        "Accepted as gamma by chi-square (1 is yes)", lambda c: gof.gamma_chi_square(c.x).lowest_pvalue > 0.05
    ),
    "adjusted_level": Quantity(
        "Adjusted level, n = {}, confidence {}", lambda _, n, level: gamma.adjusted_level(n, level)
    ),
    "critical_value": Quantity("Critical {}, n = {}, shape {}, alpha {}", _critical_value),
    "shapiro_wilk": Quantity(
        "Shapiro-Wilk {} of logs", lambda c, name: getattr(gof.lognormal(c.x).tests["shapiro_wilk"], name)
    ),
    "mvue": Quantity("Lognormal MVUE {}", lambda c, name: getattr(lognormal.estimate(c.x), name)),
    "roots": Quantity("Cube roots' {}", lambda c, name: getattr(c.draws, name)),
    "end": Quantity("The {} end of the 90% fiducial interval for the {}", _end),
    "rstar": Quantity(
        "Limit of the mean by r*, at {}", lambda c, level: analyze(c.x, confidence_level=level).ucls["gamma_rstar"]
    ),
    "tolerance_factor": Quantity("Factor of the 90th percentile's UCL", _tolerance_factor),
    "noncentral_t": Quantity("Its noncentral t", lambda c: _tolerance_factor(c) * math.sqrt(c.draws.n)),
    "percentile": Quantity(
        "95% UCL of the 90th percentile, by {}", lambda c, method: c.draws.quantile_ucl(0.9, method=method)
    ),
    "future_mean": Quantity(
        "95% UPL of a mean of {}, by {}", lambda c, m, method: c.draws.future_mean_upl(m, method=method)
    ),
    "simultaneous": Quantity(
        "95% UPL for {} of {}; locations: {}",
        lambda c, least, m, r: c.draws.simultaneous_upl(at_least=least, of=m, locations=r),
    ),
    "digamma": Quantity("special.digamma({})", lambda _, x: special.digamma(x)),
    "trigamma": Quantity("special.trigamma({})", lambda _, x: special.trigamma(x)),
    "chi2_ppf": Quantity("special.chi2_ppf({}, {})", lambda _, p, df: special.chi2_ppf(p, df)),
    "land_h": Quantity("special.land_h({}, {}, {})", lambda _, sd, n, level: special.land_h(sd, n, level)),
    "psi": Quantity("scipy.special.psi({})", lambda _, x: ufuncs.psi(x)),
    "gammaincinv": Quantity("scipy.special.gammaincinv({}, {})", lambda _, a, p: ufuncs.gammaincinv(a, p)),
    "chi2_isf": Quantity("scipy.stats.chi2.isf({}, {})", lambda _, q, df: stats.chi2.isf(q, df)),
}
