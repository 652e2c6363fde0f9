"""From a file of background samples to limits for each group."""

import dataclasses
import functools
from collections.abc import Callable, Sequence
from typing import Any

from ..._background.limits import background_limits
from ..._background.records import BackgroundLimits
from ..._base.frozen import frozen, plain
from ..._base.hints import Floats, Mask
from ..._base.options import MOST_FUTURE_VALUES, check_count, check_level, check_probability
from ..reading.options import ReadOptions
from ..reading.read import Sample
from ..results.group import BackgroundGroup
from ..results.table import BackgroundTable
from .account import account
from .changes import Figure
from .describing import described
from .group_outliers import find_group_outliers
from .sources import Inputs, Sides, Source, analysis_defaults, idle_overrides, reading_options
from .weighing import Scales


def background_table(
    path_or_frame: Source, *, coverage: float = 0.95, confidence_level: float = 0.95, n_future: int = 1, **reading: Any
) -> BackgroundTable:
    """Read a table as `analyze_table` does, and give each group's `background.limits`.

    If the recipe says by a condition which rows are background, those alone are used.
    """
    coverage, level = check_probability("coverage", coverage), check_level(confidence_level)
    n_future = check_count("n_future", n_future, 1, MOST_FUTURE_VALUES)
    options, recipe = reading_options("background_table", reading)
    conditions = [item for item in analysis_defaults(recipe).get("background", ()) if isinstance(item, str)]
    inputs = Inputs(path_or_frame, conditions or None, recipe)
    notes = [f"Only the rows that the recipe calls background were used: {' or '.join(conditions)}."] * bool(conditions)

    def read(given: ReadOptions, analytes: frozenset[str] = frozenset()) -> Sides:
        site, reference = inputs.read(given, analytes)
        if reference is None:
            return Sides(site)
        table = dataclasses.replace(reference.side.table, reading=site.table.reading)
        return Sides(reference.side._replace(table=table))

    def utls_of(samples: Sequence[Sample]) -> list[Figure]:
        values, flags = [sample.values for sample in samples], [sample.nondetect for sample in samples]
        return list(map(Figure, _recommended_utls(limits_of, values, flags)))

    limits_of = functools.partial(background_limits, coverage=coverage, level=level, n_future=n_future)
    side = (sides := read(options)).site
    notes += idle_overrides(recipe, side)
    weighed = Scales(sides, options, read, utls_of, "background limit").weigh()
    totals = [None] * len(side.table.samples) + [frozen(plain(total.account)) for total in side.totals]
    groups = []
    for sample, total in zip(weighed.marked(side.samples), totals, strict=True):
        limits = limits_of(sample.values, sample.nondetect)
        limits = dataclasses.replace(limits, warnings=(*sample.warnings, *limits.warnings))
        groups.append(BackgroundGroup(**described(sample, limits.maximum), limits=limits, total=total))
    recorded = {"coverage": coverage, "confidence_level": level, "n_future": n_future}
    outliers = functools.partial(find_group_outliers, functools.partial(_recommended_utls, limits_of))
    return BackgroundTable(tuple(groups), **account(sides, weighed, recorded, notes), _test_outliers=outliers)


def _recommended_utls(
    limits_of: Callable[[Floats, Mask], BackgroundLimits], values: list[Floats], flags: list[Mask]
) -> list[float | None]:
    return [limits.recommended.value if limits.recommended else None for limits in map(limits_of, values, flags)]
