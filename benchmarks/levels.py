"""Does every number that carries a level hold it, under its own model? For docs/levels.md.

    python benchmarks/levels.py [trials]

It fails if a public function with a level has no study here, or if a number falls short and its result does not say so.
"""

import inspect
import re
import sys
import warnings
from collections import defaultdict
from collections.abc import Mapping

import numpy as np
from scipy import stats

import uclstats
from uclstats import background, censored, fiducial, gof, lognormal, outliers

POPULATIONS = {"normal": stats.norm(10, 2), "gamma": stats.gamma(2), "lognormal": stats.lognorm(1)}
CELLS = [(10, 0), (30, 0), (10, 0.3), (30, 0.3)]  # size, and share of nondetects
LEVEL, ALLOWED_SHORTFALL, LEAST_FOR_RECOMMENDED_UTL = 0.95, 0.02, 0.90
N_FUTURE = 6
UPPER = {"alternative": "less"}
ADMITS = re.compile(r"fall\w* short|less confidence|confidence (level )?of only")
# These pass on a number that is studied elsewhere, or give an ingredient of one.
PASSED_ON = {
    *("analyze_many", "analyze_table", "mean_ucl", "bootstrap_ucls", "coverage.simulate", "gamma.adjusted_level"),
    *("special.land_h", "gof.gamma_critical_value", "gof.GoodnessOfFit.fits", "standards.cleanup_level"),
}
IN_MONITORING_LEVELS = {"trend.mann_kendall", "standards.compare", "background.compare_groups", "planning.sample_size"}
STUDIES = {}


def study(*functions):
    """A study yields, for one sample, each number's name, whether it held, what its result says, and its level."""

    def register(function):
        STUDIES[function] = functions
        return function

    return register


def told(function, *arguments, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return function(*arguments, **options), [str(each.message) for each in caught]


def own_model(method):
    if re.search("gamma|gros", method):
        return "gamma"
    return "lognormal" if re.search("land|mvue|^ros|calibrated|model_average", method) else "normal"


@study("analyze")
def ucls(model, population, x, flags, rng):
    result = uclstats.analyze(x, nondetect=flags, rng=int(rng.integers(2**31)))
    for name, limit in result.ucls.items():
        if own_model(name) == model:
            level = uclstats.methods()[name].level or LEVEL
            yield name, limit >= population.mean(), result.method_warnings.get(name, ()), level
    for rules in ("proucl-3.0", "proucl-5.2"):
        if chosen := uclstats.analyze(x, nondetect=flags, rules=rules).recommended:
            yield rules, chosen.value >= population.mean(), [chosen.caveat], LEVEL


@study("bootstrap")
def scipy_bootstrap(model, population, x, flags, rng):
    for method in ("percentile", "basic", "BCa") if model == "normal" and not flags.any() else ():
        result = uclstats.bootstrap((x,), np.mean, method=method, n_resamples=2000, rng=rng, **UPPER)
        yield f"bootstrap, {method}", result.confidence_interval.high >= population.mean(), [result.caveat], LEVEL


@study("lognormal.mean_interval", "censored.Fit.mean_interval")
def intervals(model, population, x, flags, rng):
    if np.count_nonzero(~flags) >= 4:
        interval, said = told(censored.fit(x, model, nondetect=flags).mean_interval, **UPPER)
        yield "censored.Fit.mean_interval", interval.high >= population.mean(), [*said, interval.caveat], LEVEL
    for method in ("land", "zou", "parkin", "cox", "normal_approx") if model == "lognormal" and not flags.any() else ():
        try:
            interval, said = told(lognormal.mean_interval, x, method=method, **UPPER)
        except ValueError:  # Parkin's, if no ranks reach the level
            continue
        yield f"lognormal.mean_interval, {method}", interval.high >= population.mean(), [*said, interval.caveat], LEVEL


@study(*(f"fiducial.Fit.{name}" for name in vars(fiducial.Fit) if re.search("interval|test|ucl|upl", name)))
def fiducials(model, population, x, flags, rng):
    if model != "gamma" or np.count_nonzero(~flags) < 4:
        return
    fit, said = told(fiducial.fit, x, nondetect=flags, n_draws=2000, rng=rng)
    future = population.rvs((200, N_FUTURE), random_state=rng)
    means = future.mean(axis=1)

    def holds(interval, truth):
        return np.mean((interval.low <= truth) & (truth <= interval.high))

    held = {
        "mean_interval": holds(told(fit.mean_interval)[0], population.mean()),
        "mean_test": fit.mean_test(population.mean()).pvalue >= 1 - LEVEL,
        "shape_interval": holds(fit.shape_interval(), population.args[0]),
        "scale_interval": holds(fit.scale_interval(), 1),
        "simultaneous_upl": np.mean(np.sort(future)[:, -2] <= fit.simultaneous_upl(at_least=N_FUTURE - 1, of=N_FUTURE)),
    }
    for method in ("draws",) if flags.any() else ("draws", "closed_form"):
        held[f"quantile_ucl, {method}"] = fit.quantile_ucl(0.9, method=method) >= population.ppf(0.9)
        held[f"future_mean_upl, {method}"] = np.mean(means <= fit.future_mean_upl(N_FUTURE, method=method))
        held[f"future_mean_interval, {method}"] = holds(fit.future_mean_interval(N_FUTURE, method=method), means)
    yield from ((f"fiducial.Fit.{name}", share, said, LEVEL) for name, share in held.items())


@study("background.limits")
def background_limits(model, population, x, flags, rng):
    result = background.limits(x, nondetect=flags, n_future=N_FUTURE)
    future = population.rvs((200, N_FUTURE), random_state=rng)
    top = population.ppf(result.coverage)
    chances = {
        "utl": lambda limit: limit >= top,
        "upl": lambda limit: population.cdf(limit) ** N_FUTURE,
        # The largest value lies above its own sample by definition, so it is tried on another.
        "usl": lambda limit: population.cdf(limit) ** len(x) if limit == x.max() else limit >= x.max(),
        "upl_of_mean": lambda limit: np.mean(future.mean(axis=1) <= limit),
    }
    for field, limits in vars(result).items():
        if not (isinstance(limits, Mapping) and field.startswith("u")):
            continue
        for own, limit in limits.items():
            if limit is not None and own.replace("nonparametric", "lognormal").startswith(model):
                said = result.model_warnings.get(own, ()) if field in ("utl", "upl", "usl") else ()
                yield f"background {field}, {own}", chances[field.removesuffix("_mle")](limit), said, LEVEL
    if model == "lognormal" and result.upl_of_geometric_mean:
        held = np.mean(stats.gmean(future, axis=1) <= result.upl_of_geometric_mean)
        yield "background upl_of_geometric_mean", held, result.model_warnings.get(model, ()), LEVEL
    if model == "lognormal" and result.chebyshev_upl:
        yield "background chebyshev_upl", chances["upl"](result.chebyshev_upl), (), LEVEL
    if result.recommended:
        level = LEAST_FOR_RECOMMENDED_UTL + ALLOWED_SHORTFALL
        yield "background recommended", result.recommended.value >= top, result.warnings, level


@study(
    "background.compare",
    "outliers.dixon",
    "outliers.rosner",
    *(f"gof.{name}" for name in [*POPULATIONS, "gamma_chi_square"]),
)
def tests(model, population, x, flags, rng):
    """A test holds when it does not reject at 5%. Those of fit and for outliers are for full data."""
    other = population.rvs(len(x), random_state=rng)
    limit = x[flags].max(initial=-np.inf)
    if model == "normal":
        for test in ("auto", "mann_whitney", "gehan", "tarone_ware", *(() if flags.any() else ["welch"])):
            result = background.compare(x, np.maximum(other, limit), nondetect=(flags, other < limit), test=test)
            yield f"background.compare, {test}", (result.pvalue or 1) >= 1 - LEVEL, (), LEVEL
    if flags.any():
        return
    for name, test in getattr(gof, model)(x).tests.items():
        yield f"gof.{model}, {name}", test.pvalue >= 1 - LEVEL, (), LEVEL
    if model == "gamma" and len(x) >= 20:
        yield "gof.gamma_chi_square", gof.gamma_chi_square(x).pvalue >= 1 - LEVEL, (), LEVEL
    if model == "normal" and len(x) <= 25:
        yield (
            "outliers.dixon, high side",
            not any(s.is_high and s.is_outlier for s in outliers.dixon(x).steps),
            (),
            LEVEL,
        )
    elif model == "normal":
        yield "outliers.rosner", not outliers.rosner(x).outliers, (), LEVEL


def public_functions(owner=uclstats, prefix=""):
    for name in getattr(owner, "__all__", None) or [name for name in vars(owner) if name[0] != "_"]:
        item = getattr(owner, name, None)
        if inspect.ismodule(item) or inspect.isclass(item):
            yield from public_functions(item, f"{prefix}{name}.")
        elif inspect.isfunction(item):
            yield prefix + name, item


def carries_level(function):
    signature = inspect.signature(function)
    gives_test = re.search(r"(Test|Comparison|GoodnessOfFit)\b", str(signature.return_annotation))
    return gives_test or {"confidence_level", "level", "significance", "alpha"} & set(signature.parameters)


def simulate(n_trials):
    """For each number, model and cell, a row a trial: whether it held, whether a shortfall is admitted, the level."""
    rng, found = np.random.default_rng(1), defaultdict(lambda: defaultdict(list))
    for model, population in POPULATIONS.items():
        for n, share in CELLS:
            for values in np.abs(population.rvs((n_trials, n), random_state=rng)):
                limit = population.ppf(share) if share else 0
                if share and values.min() >= limit:  # its methods would be those for full data
                    continue
                for function in STUDIES:
                    for name, held, said, level in function(
                        model, population, np.maximum(values, limit), values < limit, rng
                    ):
                        found[name, model][n, share].append((held, any(map(ADMITS.search, said)), level))
    return found


def main(n_trials=2000):
    studied = PASSED_ON.union(IN_MONITORING_LEVELS, *STUDIES.values())
    if missing := [name for name, function in public_functions() if carries_level(function) and name not in studied]:
        sys.exit(f"No study for {', '.join(missing)}")
    print(
        "| Number | Population |", " | ".join(f"n = {n}" + f", {share:.0%} ND" * bool(share) for n, share in CELLS), "|"
    )
    print("|---|---|" + "--:|" * len(CELLS))
    silent = []
    for (name, model), cells in sorted(simulate(n_trials).items()):
        texts = []
        for cell in CELLS:
            held, said, level = np.mean(cells[cell], axis=0) if cells[cell] else [np.nan] * 3
            is_short = held < level - ALLOWED_SHORTFALL
            texts.append("" if np.isnan(held) else f"**{100 * held:.1f}**" if is_short else f"{100 * held:.1f}")
            if is_short and not said:
                silent.append(f"{name} ({model}, {cell})")
        print(f"| {name} | {model} | {' | '.join(texts)} |")
    if silent:
        sys.exit("Short, and the result does not say so:\n" + "\n".join(silent))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
