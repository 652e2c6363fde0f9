"""Doubts about single methods: limits that were computed, but lie outside their sound range."""

import functools
import operator
from collections.abc import Iterator

from .. import _core
from .._base.wording import counted, number
from .._compute.engine import Row
from .._compute.methods import METHODS
from .calibrated_doubts import CALIBRATED_DOUBTS
from .doubt import Doubt

_FAR_ABOVE_MAXIMUM = 10
_NOTABLE_RISE = 1.1
_MOST_ROS_NONDETECTS = 0.8 + 1e-12
# The range that Krishnamoorthy and Wang studied.
_SMALLEST_FIDUCIAL_SHAPE = 0.5
_MOST_FIDUCIAL_NONDETECTS = 0.7 + 1e-12


def _far_above_maximum(method: str) -> Doubt:
    return Doubt(
        (method, "maximum"),
        lambda limit, maximum: limit / _FAR_ABOVE_MAXIMUM > maximum,
        lambda limit, maximum: (
            f"The limit by {METHODS[method].label}, {number(limit)}, is far above the maximum, {number(maximum)}; "
            "it is unstable here."
        ),
    )


def _at_last_resample(method: str, flag: str) -> Doubt:
    text = (
        f"{METHODS[method].label}: its quantile is the last of the resamples, so it may be too low; use more resamples."
    )
    return Doubt((flag,), lambda at_end: at_end == 1, lambda _: text)


_FLOORED = Doubt(
    ("gros_n_floored",),
    lambda count: count > 0,
    lambda count: (
        f"Gamma ROS put {counted(int(count), 'nondetect')} at or near 0, and so at a floor of 1% of the smallest value "
        "or limit. Its limits depend on that floor; ProUCL's is said to be 0.01 in any unit."
    ),
    is_listed=False,
)

_MOSTLY_IMPUTED = Doubt(
    ("n", "n_detects"),
    lambda n, detects: n - detects > _MOST_ROS_NONDETECTS * n,
    lambda n, detects: (
        f"With {1 - detects / n:.0%} nondetects, ROS limits rest on values imputed from "
        f"{counted(int(detects), 'detect')}, and may be far too low."
    ),
    is_listed=False,
)


def _lowered_by_high_limits(method: str) -> Doubt:
    return Doubt(
        (method, f"{method}_without", "n_high_limits"),
        lambda limit, without, _: (without > limit) & (without / _NOTABLE_RISE >= limit),
        lambda limit, without, count: (
            f"The limit by {METHODS[method].label}, {number(limit)}, may be too low: it is {number(without, 3)} "
            f"without the {counted(int(count), 'nondetect')} above every detect, which tell nothing."
        ),
        "lowered by high limits",
        is_listed=False,
    )


_OWN_DOUBTS: dict[str, tuple[Doubt, ...]] = {
    "land": (_far_above_maximum("land"),),
    "km_land": (_far_above_maximum("km_land"),),
    "bootstrap_bca": (_at_last_resample("bootstrap_bca", "bca_at_end"),),
    "km_bootstrap_bca": (_at_last_resample("km_bootstrap_bca", "km_bca_at_end"),),
    "ros_land": (_far_above_maximum("ros_land")._replace(is_listed=False),),
    "ros_bootstrap_bca": (_at_last_resample("ros_bootstrap_bca", "ros_bca_at_end")._replace(is_listed=False),),
    "gros_approximate": (_FLOORED,),
    "gros_adjusted": (_FLOORED,),
    "gamma_fiducial": (
        Doubt(
            ("fiducial_shape",),
            lambda shape: shape < _SMALLEST_FIDUCIAL_SHAPE,
            lambda shape: f"Gamma fiducial limits may be too narrow: the shape, {number(shape, 2)}, is below 0.5.",
            is_listed=False,
        ),
        Doubt(
            ("n", "n_detects", "fiducial_censored_share"),
            lambda n, detects, simulated: (
                (n - detects > _MOST_FIDUCIAL_NONDETECTS * n) | (simulated > _MOST_FIDUCIAL_NONDETECTS)
            ),
            lambda n, detects, simulated: (
                f"Gamma fiducial limits are unreliable over 70% nondetects: the data have {1 - detects / n:.0%}, "
                f"and the simulated samples {simulated:.0%}."
            ),
            is_listed=False,
        ),
    ),
    **CALIBRATED_DOUBTS,
}


def _doubts_of(method: str) -> Iterator[Doubt]:
    yield from _OWN_DOUBTS.get(method, ())
    if METHODS[method].data == "ros":
        yield _MOSTLY_IMPUTED
    if f"{method}_without" in _core.FIELDS:
        yield _lowered_by_high_limits(method)


DOUBTS = {method: tuple(_doubts_of(method)) for method in METHODS}


def doubts_about(method: str, row: Row) -> Iterator[str]:
    for doubt in DOUBTS.get(method, ()):
        values = [row[name] for name in doubt.fields]
        if doubt.applies(*values):
            yield doubt.text(*values)


def must_exceed_mean(level: float) -> bool:
    """Whether a limit below the mean is a fault. At a level of a half or less it is what was asked for."""
    return level > 0.5


def below_mean(method: str) -> Doubt:
    """The doubt that every method shares. It reads only the kinds of mean that the method's data can have."""
    means = {"full": ("mean",), "kaplan-meier": ("km_mean",)}.get(METHODS[method].data)
    if means:
        return Doubt((METHODS[method]._field, *means), operator.lt, functools.partial(below_mean_text, method))
    return Doubt(
        (METHODS[method]._field, "n", "n_detects", "mean", "km_mean"),
        lambda limit, n, detects, mean, km_mean: (
            ((n == detects) & (limit < mean)) | ((n > detects) & (limit < km_mean))
        ),
        lambda limit, n, detects, mean, km_mean: below_mean_text(method, limit, mean if n == detects else km_mean),
    )


def below_mean_text(method: str, limit: float, mean: float) -> str:
    return _below_mean_text(f"The limit by {METHODS[method].label}", limit, mean)


def doubts_about_upper_end(limit: float, level: float, row: Row) -> list[str]:
    """For an interval for the mean. `row` has the counts, the mean and, with nondetects, the Kaplan-Meier mean."""
    mean = row["mean" if row["n"] == row["n_detects"] else "km_mean"]
    is_low = limit < mean and must_exceed_mean(level)
    return [_below_mean_text("The interval's upper end", limit, mean)] if is_low else []


def _below_mean_text(subject: str, limit: float, mean: float) -> str:
    return f"{subject}, {number(limit)}, is below the mean, {number(mean)}; do not use it as an upper limit."
