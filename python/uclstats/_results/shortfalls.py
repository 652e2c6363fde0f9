"""What a result says of a limit that, as its source defines it, falls short of its level. See docs/levels.md."""

import math

LARGE_SAMPLE = "It rests on large-sample theory, and with few values falls short of its level."
_FEW = 30
_FOR_SKEWED_DATA = "It does not allow for skewness in full, and falls short of its level on lognormal data."

OF_RULES = (
    "On skewed data, the limits that ProUCL's rules pick often fall short of 95%; the calibrated one allows for that."
)
OF_LOGNORMAL_INTERVAL = {"cox": LARGE_SAMPLE, "normal_approx": _FOR_SKEWED_DATA}

# Each with the number of values from which it holds under its own model.
_OF_METHOD = {
    **dict.fromkeys(
        ("clt", "adjusted_clt", "bootstrap_standard", "bootstrap_percentile", "bootstrap_bca", "km_gamma_approximate"),
        (_FEW, LARGE_SAMPLE),
    ),
    **dict.fromkeys(("ros_t", "ros_bootstrap_bca"), (math.inf, _FOR_SKEWED_DATA)),
    "km_land": (math.inf, "Kaplan-Meier ignores the spread below the lowest limit, so it falls short of its level."),
}


def of_method(method: str, n: float) -> tuple[str, ...]:
    holds_from, text = _OF_METHOD.get(method, (0, ""))
    return (text,) if n < holds_from else ()
