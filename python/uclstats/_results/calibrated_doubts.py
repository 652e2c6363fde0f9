"""Doubts about this project's own limits."""

from typing import Any

from .. import _core
from .._rules.decide import TESTS
from .cautions import MOSTLY_ZEROS
from .doubt import Doubt

_RULED_OUT_BELOW = 0.05


def _exceeds_calibrated_range(shape: Any, log_sd: Any, km_log_sd: Any, *p_values: Any) -> Any:
    # A gamma of small shape has a large sd of logs too, and is in range if the lognormal is ruled out.
    gamma_1, gamma_2, lognormal_1, lognormal_2 = (p >= _RULED_OUT_BELOW for p in p_values)
    gamma_is_not_singled_out = (gamma_1 | gamma_2) <= (lognormal_1 | lognormal_2)
    is_wide = (log_sd > _core.LARGEST_SD_LOG) | (km_log_sd > _core.LARGEST_SD_LOG)
    return (shape < _core.SMALLEST_SHAPE) | (is_wide & gamma_is_not_singled_out)


def _beyond_range(label: str) -> Doubt:
    p_values = (f"{name}_{test}_p" for name in ("gamma", "lognormal") for test in TESTS[name])
    text = (
        f"The {label} limit may be too low: the data may be more skewed than its range of models "
        f"(sd of logs up to {_core.LARGEST_SD_LOG:g}, gamma shape from {_core.SMALLEST_SHAPE:g})."
    )
    return Doubt(
        ("shape", "log_sd", "km_log_sd", *p_values),
        _exceeds_calibrated_range,
        lambda *_: text,
        "beyond calibrated range",
    )


CALIBRATED_DOUBTS: dict[str, tuple[Doubt, ...]] = {
    # An analysis lists the second already; a limit asked for by name would otherwise come without it.
    "calibrated": (_beyond_range("calibrated"), MOSTLY_ZEROS._replace(brief="", is_listed=False)),
    "model_average": (_beyond_range("model average")._replace(brief="", is_listed=False),),
}
