"""Print the table of docs/accuracy.md: our largest errors against mpmath, beside SciPy's on the same points."""

import sys
import warnings
from pathlib import Path

import numpy as np
from scipy import special, stats

import uclstats

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
import exact

RNG = np.random.default_rng(2002)


def log_uniform(low: float, high: float, size: int) -> np.ndarray:
    return np.exp(RNG.uniform(np.log(low), np.log(high), size))


def polygamma_rows():
    x = np.concatenate([log_uniform(1e-300, 1e300, 1000), log_uniform(1e-3, 1e3, 3000), RNG.uniform(0, 12, 4000)])
    pair = uclstats.special.digamma, special.digamma
    yield "digamma", "1e-300 to 1e300", [exact.relative_errors(f(x), map(exact.digamma, x)) for f in pair]
    x = RNG.uniform(-50, 0, 2000)
    errors = [exact.relative_errors(f(x), map(exact.digamma, x), floor=1) for f in pair]
    yield "digamma", "-50 to 0 (absolute near its roots)", errors
    pair = uclstats.special.trigamma, lambda x: special.polygamma(1, x)
    positive = np.concatenate(
        [log_uniform(1e-150, 1e300, 1000), log_uniform(1e-3, 1e3, 3000), RNG.uniform(0, 12, 4000)]
    )
    for label, x in (("1e-150 to 1e300", positive), ("-50 to 0", RNG.uniform(-50, 0, 1000))):
        yield "trigamma", label, [exact.relative_errors(f(x), map(exact.trigamma, x)) for f in pair]


def chi2_rows():
    for low, high, size in ((0.01, 1, 1500), (1, 1e3, 2500), (1e3, 1e9, 150)):
        tails = [log_uniform(1e-300, 0.1, size), log_uniform(1e-6, 0.5, size), 1 - log_uniform(1e-15, 0.5, size)]
        p = np.concatenate([*tails, RNG.uniform(size=size)])
        df = log_uniform(low, high, len(p))
        normal = special.chdtr(df, 1e-300) < p  # smaller quantiles underflow
        p, df = p[normal], df[normal]
        errors = [
            list(map(exact.chi2_quantile_error, f(p, df), p, df)) for f in (uclstats.special.chi2_ppf, stats.chi2.ppf)
        ]
        yield "chi2_ppf", f"df {low:g} to {high:g}, p 1e-300 to 1 - 1e-15", errors


def scipy_shape(x: np.ndarray) -> float:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return stats.gamma.fit(x, floc=0)[0]
    except ValueError:
        return np.inf


def fit_rows():
    for low, high in ((0.02, 100), (100, 1e16)):
        samples = [RNG.gamma(shape, size=RNG.integers(4, 100)) for shape in log_uniform(low, high, 400)]
        truth = [exact.gamma_shape(x) for x in samples]
        fits = [uclstats.gamma.fit(x).shape for x in samples], [scipy_shape(x) for x in samples]
        yield "gamma MLE", f"shape {low:g} to {high:g}, n 4 to 99", [exact.relative_errors(fit, truth) for fit in fits]


def land_rows():
    cases = [
        (s, n, level) for s in (0.01, 0.5, 2, 10) for n in (3, 4, 10, 30, 300, 10**5) for level in (0.025, 0.95, 0.999)
    ]
    errors = [exact.land_h_error(uclstats.special.land_h(*case), *case) for case in cases]
    yield "land_h", "sd 0.01 to 10, n 3 to 100,000, level 0.025 to 0.999", [errors, None]


def main() -> None:
    print("| Function | Range | Points | uclstats | SciPy |\n|---|---|--:|--:|--:|")
    for rows in (polygamma_rows, chi2_rows, fit_rows, land_rows):
        for name, where, (ours, theirs) in rows():
            peer = "none" if theirs is None else f"{max(theirs):.1e}" if np.isfinite(theirs).all() else "fails"
            print(f"| {name} | {where} | {len(ours):,} | {np.max(ours):.1e} | {peer} |", flush=True)


if __name__ == "__main__":
    main()
