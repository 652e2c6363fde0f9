"""From a lab's file to a result for each group."""

from typing import Any, Literal

from ..._base.hints import Executor, FilePath, Frame
from ..._base.options import Rng, Substitute, check_choice, check_flag, check_options
from ..._compute.request import Request
from ..._rules.decide import recommends_at
from ..._rules.tables import RULE_SETS
from ..results.table import TableResult
from .site_study import SiteStudy
from .sources import Source, analysis_defaults, reading_options


class _Default(str):
    """A value that the caller did not give, so the recipe may."""


_AUTO = _Default("auto")


def analyze_table(
    path_or_frame: Source,
    *,
    by: str | list[str] | tuple[str, ...] | None = None,
    rules: str = _AUTO,
    screening_levels: FilePath | Frame | None = None,
    background: Source | None = None,
    epc: Literal["ucl", "lesser"] | None = None,
    audit: bool = False,
    independent: bool = False,
    executor: Executor | None = None,
    progress: bool = False,
    substitute: Substitute = None,
    confidence_level: float = 0.95,
    n_resamples: int = 2000,
    rng: Rng = 0,
    workers: int | None = None,
    **reading: Any,
) -> TableResult:
    """Read a wide sheet or a long table, group its results, and `analyze` each group.

    Parameters
    ----------
    path_or_frame
        A CSV, TSV, gzip, Parquet, xlsx, xls or ods file, "-" for standard input, a pandas or polars frame, or an Arrow
        table. A list of these is read as one table.
    by
        Columns to group by, besides analyte, medium, fraction and kind of unit.
    rules
        If it is not given, the recipe's, and else "auto".
    screening_levels
        A second table, with the columns analyte and level (or one for each level, such as Resident and Worker), and
        optionally CAS, unit, medium and fraction. Each group's maximum is screened against them, and it gets a verdict
        on its EPC; or on its single results, if `uclstats background` wrote the table.
    background
        What to compare each group with: a second table, or a condition such as "Area=Reference" that picks rows of
        this one.
    epc
        "ucl" takes the recommended UCL as the exposure point concentration, and "lesser" the lesser of that and the
        largest detect. None leaves it to the recipe, and else means "ucl".
    audit
        Add `uclstats.coverage.audit` to each group that has a recommendation.
    progress
        Show a bar on standard error.
    reading
        Options that settle how the table is read, such as `recipe`, `where`, `depth`, `copies` or `strict`. They are
        listed in docs/command-line.md. The other arguments are those of `analyze_many`.

    Examples
    --------
    >>> import pandas as pd
    >>> result = uclstats.analyze_table(pd.DataFrame({"Lead": [2, 3, 5, 8, 13], "Zinc": ["<1", "<1", "<2", "", ""]}))
    >>> result.to_frame()[["analyte", "n", "status", "ucl"]].round(2)
      analyte  n      status    ucl
    0    Lead  5          ok  10.43
    1    Zinc  3  no_detects    NaN
    """
    read_options, recipe = reading_options("analyze_table", {"by": by, **reading})
    options = check_options(confidence_level, n_resamples, rng, workers)
    given = {"screening_levels": screening_levels, "background": background, "epc": epc}
    chosen = analysis_defaults(recipe) | {name: value for name, value in given.items() if value is not None}
    rules = check_choice("rules", chosen.get("rules", "auto") if rules is _AUTO else rules, RULE_SETS)
    request = Request(rules, options, "omit", substitute, independent=check_flag("independent", independent))
    if audit and (substitute or not recommends_at(options.level)):
        raise ValueError("audit simulates the rules as they stand: it needs confidence_level 0.95 and no substitute")
    return SiteStudy(path_or_frame, read_options, recipe, request, chosen).result(audit, executor, progress)
