"""The fixed columns of a site's CSV output. A release adds its new ones at the end, and never drops or moves one."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from ..._compute.methods import METHODS
from ..._rules.decide import TESTS

_STEP = re.compile(r"\w+(?:\.\d+)?")  # a method's name may hold a decimal point

# Each column's type, and where a GroupResult holds it.
_RESULTS: dict[str, tuple[str, str]] = {
    "n": ("int64", "analysis.n"),
    "n_detects": ("int64", "analysis.n_detects"),
    "n_excluded": ("int64", "n_excluded"),
    "mean": ("float64", "analysis.mean"),
    "maximum": ("float64", "analysis.summary.maximum"),
    "status": ("object", "analysis.status"),
    "distribution": ("object", "analysis.distribution"),
    "method": ("object", "analysis.recommended.method"),
    "ucl": ("float64", "analysis.recommended.value"),
    "reason": ("object", "analysis.recommended.reason"),
    "warnings": ("object", "analysis.warnings"),
    "screening_level": ("float64", "screening.level"),
    "exceeds_screening_level": ("boolean", "screening.exceeds"),
    "screening": ("object", "screening.finding"),
    "audit": ("object", "audit.sentence"),
    **{
        f"detects_{name}": ("float64", f"analysis.summary.{name}")
        for name in ("minimum", "mean", "median", "sd", "skewness")
    },
    **{f"detects_log_{name}": ("float64", f"analysis.log_summary.{name}") for name in ("mean", "sd")},
    **{f"detects_gamma_{name}": ("float64", f"analysis.gamma.{name}") for name in ("shape", "shape_corrected")},
    **{name: ("float64", f"analysis.nondetects.{name}") for name in ("lowest_limit", "highest_limit")},
    **{f"km_{name}": ("float64", f"analysis.kaplan_meier.{name}") for name in ("sd", "standard_error")},
    **{
        f"p_{distribution}_{test}": ("float64", f"analysis.fit_tests.{distribution}.tests.{test}.pvalue")
        for distribution, tests in TESTS.items()
        for test in tests
    },
}
_FIRST_METHODS = (
    "student_t", "modified_t", "clt", "adjusted_clt", "jackknife", "chebyshev", "chebyshev_97.5", "chebyshev_99",
    "gamma_approximate", "gamma_adjusted", "gamma_rstar", "gamma_fiducial", "land", "chebyshev_mvue",
    "chebyshev_mvue_97.5", "chebyshev_mvue_99", "bootstrap_standard", "bootstrap_percentile", "bootstrap_bca",
    "bootstrap_t", "bootstrap_hall", "km_t", "km_z", "km_chebyshev", "km_land", "km_gamma_approximate",
    "km_gamma_adjusted", "km_bootstrap_percentile", "km_bootstrap_bca", "km_bootstrap_t", "calibrated",
)  # fmt: skip
_SETTINGS = {"rules": "object", "confidence_level": "float64", "n_resamples": "int64", "seed": "uint64"}

# These come before the columns of provenance, and the others after them.
FIRST_COLUMNS = {
    **_RESULTS,
    **{f"ucl_{name}": ("float64", f"analysis.ucls.{name}") for name in _FIRST_METHODS},
    **{name: (kind, f"analysis.{name}") for name, kind in _SETTINGS.items()},
}
LATER_COLUMNS = {
    "epc": ("float64", "epc"),
    **{name: ("object", name) for name in ("epc_basis", "epc_statistic", "epc_rationale", "maximum_sample", "cas")},
    "other_rules": ("object", "analysis.other_rules.rules"),
    "other_method": ("object", "analysis.other_rules.method"),
    "other_ucl": ("float64", "analysis.other_rules.value"),
    "below_mean": ("object", "analysis.below_mean"),
    "method_warnings": ("object", "analysis.method_warnings"),
    "background_status": ("object", "background.status"),
    "background_test": ("object", "background.comparison.test"),
    "background_p": ("float64", "background.comparison.pvalue"),
    "exceeds_background": ("boolean", "background.exceeds"),
    "background_n": ("Int64", "background.comparison.n_background"),
    "background_limit": ("float64", "background.limit"),
    "n_above_background_limit": ("Int64", "background.n_above"),
    "background_reason": ("object", "background.reason"),
    "background_warnings": ("object", "background.comparison.warnings"),
    "total_nondetects": ("object", "total.nondetects"),
    **{f"total_ucl_{name}": ("float64", f"total.ucls.{name}") for name in ("km", "zero", "half", "limit")},
    **{f"ucl_{name}": ("float64", f"analysis.ucls.{name}") for name in METHODS if name not in _FIRST_METHODS},
    "total_ucl_km_plain": ("float64", "total.ucls.km_plain"),
    **{f"screening_{name}": ("object", f"screening.{name}") for name in ("verdict", "reason")},
}
# These follow the column of questions.
LAST_COLUMNS = {
    "kept": ("boolean", "selection.kept"),
    "kept_reason": ("object", "selection.reason"),
    "maximum_above": ("object", "selection.above"),
    "override_method": ("object", "override.method"),
    "rules_epc": ("float64", "override.rules_epc"),
    "rules_statistic": ("object", "override.rules_statistic"),
}


def columns_of(groups: Iterable[Any], paths: Mapping[str, tuple[str, str]]) -> dict[str, "pd.Series[Any]"]:
    """Each column, from its type and the path to its value in a group."""
    columns = {}
    for name, (kind, path) in paths.items():
        steps = _STEP.findall(path)
        columns[name] = pd.Series([_follow(group, steps) for group in groups], dtype=kind)
    return columns


def _follow(item: Any, steps: list[str]) -> Any:
    for step in steps:
        if item is None:
            return None
        item = item.get(step) if isinstance(item, dict) else getattr(item, step)
    if isinstance(item, dict):
        item = tuple(f"{key}: {text}" for key, texts in item.items() for text in texts)
    item = " | ".join(item) if isinstance(item, tuple) else item
    return None if item == "" else item
