"""Upper confidence limits (UCLs) of the mean for skewed environmental data.

>>> import uclstats
>>> result = uclstats.analyze([2, 3, 5, 8, 13])
>>> result.recommended.method, round(result.recommended.value, 2)
('student_t', 10.43)
"""

import importlib as _importlib
import typing as _typing

from . import _core
from ._compute.build_info import build_info
from ._compute.methods import Method, methods
from ._input.arrays import DataWarning
from ._results.analysis import Analysis, KaplanMeier, Nondetects, OtherRules, Recommendation, Summary
from ._results.batch import Analyses
from ._workflows.analyze import analyze, analyze_many
from ._workflows.single_limits import bootstrap_ucls, mean_ucl

if _typing.TYPE_CHECKING:
    from . import (
        background,
        censored,
        coverage,
        datasets,
        fiducial,
        gamma,
        gof,
        lognormal,
        outliers,
        planning,
        plot,
        special,
        standards,
        trend,
    )
    from ._tables.results.group import GroupOutliers, GroupResult, SiteFinding
    from ._tables.results.question import Question
    from ._tables.results.screening import Screening
    from ._tables.results.table import TableResult
    from ._tables.workflows.site import analyze_table
    from ._workflows.scipy_bootstrap.call import bootstrap
    from ._workflows.scipy_bootstrap.result import BootstrapResult, ConfidenceInterval

__version__ = _core.VERSION
__all__ = [
    "Analyses",
    "Analysis",
    "BootstrapResult",
    "ConfidenceInterval",
    "DataWarning",
    "GroupOutliers",
    "GroupResult",
    "KaplanMeier",
    "Method",
    "Nondetects",
    "OtherRules",
    "Question",
    "Recommendation",
    "Screening",
    "SiteFinding",
    "Summary",
    "TableResult",
    "analyze",
    "analyze_many",
    "analyze_table",
    "background",
    "bootstrap",
    "bootstrap_ucls",
    "build_info",
    "censored",
    "coverage",
    "datasets",
    "fiducial",
    "gamma",
    "gof",
    "lognormal",
    "mean_ucl",
    "methods",
    "outliers",
    "planning",
    "plot",
    "special",
    "standards",
    "trend",
]


# The rest loads on first use, so that importing the package costs little more than importing NumPy.
_HOME_OF = {
    "GroupOutliers": "._tables.results.group",
    "GroupResult": "._tables.results.group",
    "SiteFinding": "._tables.results.group",
    "Question": "._tables.results.question",
    "Screening": "._tables.results.screening",
    "TableResult": "._tables.results.table",
    "analyze_table": "._tables.workflows.site",
    "BootstrapResult": "._workflows.scipy_bootstrap.result",
    "ConfidenceInterval": "._workflows.scipy_bootstrap.result",
    "bootstrap": "._workflows.scipy_bootstrap.call",
}


def __getattr__(name: str) -> _typing.Any:
    if name in _HOME_OF:
        return getattr(_importlib.import_module(_HOME_OF[name], __name__), name)
    if name in __all__:
        return _importlib.import_module(f".{name}", __name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
