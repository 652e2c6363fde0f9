"""Warnings about limits that were computed but deserve doubt."""

from collections.abc import Iterator, Mapping

from . import _core
from ._engine import Row
from ._methods import METHODS
from ._results import GoodnessOfFit, Recommendation
from ._wording import Note, number

BCA_AT_END = "its quantile is the last of the resamples, so it may be too low; use more resamples"
BCA_FLAGS = {"bootstrap_bca": "bca_at_end", "km_bootstrap_bca": "km_bca_at_end"}

_FAR_ABOVE_MAXIMUM = 10
_SMALLEST_FIDUCIAL_SHAPE = 0.5
_MOST_FIDUCIAL_NONDETECTS = 0.7


def fiducial_cautions(shape: float, n: float, n_detects: float) -> Iterator[str]:
    """Where the data lie outside the range that Krishnamoorthy and Wang studied."""
    if shape < _SMALLEST_FIDUCIAL_SHAPE:
        yield f"Gamma fiducial limits may be too narrow: the shape, {number(shape, 2)}, is below 0.5."
    if n - n_detects > _MOST_FIDUCIAL_NONDETECTS * n * (1 + 1e-12):
        yield f"Gamma fiducial limits may be too narrow: {1 - n_detects / n:.0%} of values are nondetects, over 70%."


def _exceeds_calibrated_range(row: Row, fit_tests: Mapping[str, GoodnessOfFit]) -> bool:
    if row["shape"] < _core.SMALLEST_SHAPE:
        return True
    # A gamma of small shape has a large sd of logs too, and is in range if the lognormal is ruled out.
    only_gamma_fits = "gamma" in fit_tests and fit_tests["gamma"].fits() and not fit_tests["lognormal"].fits()
    return (row["log_sd"] > _core.LARGEST_SD_LOG or row["km_log_sd"] > _core.LARGEST_SD_LOG) and not only_gamma_fits


def cautions(
    row: Row, ucls: Mapping[str, float], recommended: Recommendation | None, fit_tests: Mapping[str, GoodnessOfFit]
) -> Iterator[Note]:
    maximum, chosen = row["maximum"], recommended.method if recommended else None
    the_maximum = f"the maximum{'' if row['n'] == row['n_detects'] else ' detect'}, {number(maximum)}"
    if recommended and recommended.value > maximum:
        text = (
            f"The recommended limit exceeds {the_maximum}. The maximum is not substituted: it can lie below the mean."
        )
        yield Note(text, "above maximum")
    if row["highest_limit"] > maximum:
        text = (
            f"A detection limit, {number(row['highest_limit'])}, is above every detect. "
            "Such nondetects tell the Kaplan-Meier estimate nothing, and could hide higher values."
        )
        yield Note(text, "limit above detects")
    for name in ("land", "km_land"):
        if name in ucls and ucls[name] > _FAR_ABOVE_MAXIMUM * maximum:
            label = METHODS[name].label
            yield Note(f"The limit by {label}, {number(ucls[name])}, is far above {the_maximum}; it is unstable here.")
    for name, flag in BCA_FLAGS.items():
        if row[flag] == 1:
            yield Note(f"{METHODS[name].label}: {BCA_AT_END}.")
    if "gamma_fiducial" in ucls:
        yield from map(Note, fiducial_cautions(row["fiducial_shape"], row["n"], row["n_detects"]))
    if "calibrated" in ucls and _exceeds_calibrated_range(row, fit_tests):
        text = (
            "The calibrated limit may be too low: the data may be more skewed than its range of models "
            f"(sd of logs up to {_core.LARGEST_SD_LOG:g}, gamma shape from {_core.SMALLEST_SHAPE:g})."
        )
        yield Note(text, "beyond calibrated range" if chosen == "calibrated" else "")
