"""Warnings about a data set and its recommended limit, whichever method gave that."""

from typing import Any

from .._base.wording import Kind, in_words, number
from .._rules.decide import DISTRIBUTIONS, NONE
from .doubt import Doubt

_PROUCL_MISSING = 1e31
_FEWEST_TO_TELL_APART = 10
_FEWEST_TO_CARRY_THE_MEAN = 10
_NARROWEST_SHARE_OF_T = 0.75
# Skewness g costs a t limit about 0.11 g / sqrt(n) of its coverage (Edgeworth's first term): here, five points.
_MOST_SKEWNESS_OVER_ROOT_N = 0.45


def _too_few(n: float, detects: float, tested: float) -> str:
    count, found = (
        f"{in_words(detects).capitalize()} {'values' if n == detects else 'detects'}",
        DISTRIBUTIONS[int(tested)],
    )
    claim = "show which distribution the data follow" if found == "nonparametric" else f"show the data to be {found}"
    return f"{count} cannot {claim}: too few to tell distributions apart, so the limit may be too low."


def _ignores_skewness(ucl: Any, center: Any, t: Any, skewness: Any, _: Any, detects: Any) -> Any:
    """Whether the limit is at t's or a little below, where t's is too low. One far below has a warning of its own."""
    is_skewed = (detects >= _FEWEST_TO_TELL_APART) & (skewness > _MOST_SKEWNESS_OVER_ROOT_N * detects**0.5)
    return is_skewed & (ucl <= t) & (ucl - center >= _NARROWEST_SHARE_OF_T * (t - center))


def _too_skewed(ucl: float, _: float, t: float, skewness: float, n: float, detects: float) -> str:
    subject = "a t limit" if ucl == t else f"it is below the t limit, {number(t)}, and even that"
    return (
        f"The recommended limit may be too low: {subject} does not allow for a skewness of {number(skewness, 2)} "
        f"among {detects:,.0f} {'values' if n == detects else 'detects'}."
    )


MOSTLY_ZEROS = Doubt(
    ("n", "n_zeros"),
    lambda n, zeros: (2 * zeros > n) & (zeros < n) & (n - zeros < _FEWEST_TO_CARRY_THE_MEAN),
    lambda n, zeros: (
        f"Only {in_words(n - zeros)} {'value carries' if n - zeros == 1 else 'values carry'} the mean, as the "
        f"other {zeros:,.0f} are 0. Any limit may be too low; if the zeros are nondetects, give their limits."
    ),
    "mostly zeros",
)
CAUTIONS = (
    Doubt(
        ("ucl", "maximum", "n", "n_detects"),
        lambda ucl, maximum, *_: ucl > maximum,
        lambda _, maximum, n, detects: (
            f"The recommended limit exceeds the maximum{'' if n == detects else ' detect'}, {number(maximum)}. "
            "The maximum is not substituted: it can lie below the mean."
        ),
        "above maximum",
        kind=Kind.MILD,
    ),
    Doubt(
        ("ucl", "center", "t_limit"),
        lambda ucl, center, t: ucl - center < _NARROWEST_SHARE_OF_T * (t - center),
        lambda ucl, _, t: (
            f"The recommended limit, {number(ucl)}, may be too low: it is well below even the t limit, {number(t)}."
        ),
        "may be too low",
    ),
    Doubt(("ucl", "center", "t_limit", "skewness", "n", "n_detects"), _ignores_skewness, _too_skewed, "may be too low"),
    MOSTLY_ZEROS,
    Doubt(
        ("maximum",),
        lambda maximum: maximum == _PROUCL_MISSING,
        lambda _: "A value is 1E31, ProUCL's code for a missing one, and was used as a number; make it NaN.",
        "1E31 used",
    ),
    Doubt(
        ("n", "n_detects", "tested"),
        lambda _, detects, tested: (tested != NONE) & (detects < _FEWEST_TO_TELL_APART),
        _too_few,
        "few values",
        kind=Kind.MILD,
    ),
    Doubt(
        ("highest_limit", "maximum"),
        lambda limit, maximum: limit > maximum,
        lambda limit, _: (
            f"A detection limit, {number(limit)}, is above every detect. "
            "Such nondetects tell the Kaplan-Meier estimate nothing, and could hide higher values."
        ),
        "limit above detects",
        kind=Kind.MILD,
    ),
)
