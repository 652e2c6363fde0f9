"""From a file of dated results to a trend for each group."""

import copy
import dataclasses
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..._base.frozen import frozen, plain
from ..._base.options import check_choice, check_level
from ..._base.wording import Note, counted
from ..._monitoring.trends import Trend, one_trend, trend_columns
from ..reading.errors import InputError, quote
from ..reading.options import ReadOptions
from ..reading.read import Sample
from ..reading.recipe import Recipe, checked
from ..reading.sources import Sources
from ..results.group import TrendGroup
from ..results.table import TrendTable
from .account import account
from .changes import Figure
from .choices import SEASONS, choices_of, refusal
from .dating import as_series, dated
from .describing import described, largest_detect
from .exposure_units import faults
from .side import Side
from .sources import Inputs, Sides, Source, idle_overrides
from .weighing import Scales


class TrendRequest(NamedTuple):
    """`season` is one of SEASONS; None leaves it to the recipe."""

    season: str | None = None
    alternative: str = "two-sided"
    confidence_level: float = 0.95


def trend_table(source: Source | Sources, given: ReadOptions, recipe: Recipe, request: TrendRequest) -> TrendTable:
    """Every result counts on its own date, so the recipe's background and `per_location` do not apply."""
    choices = choices_of(recipe)
    season = check_choice("season", request.season or choices.analysis.get("season", "none"), SEASONS)
    request = TrendRequest(season, request.alternative, check_level(request.confidence_level))
    inputs = Inputs(source, None, _without_locations(recipe))

    def read(options: ReadOptions, analytes: frozenset[str] = frozenset()) -> Sides:
        side = inputs.read(options, analytes).site
        samples = iter(dated(side.samples, side.table)[0])
        table = dataclasses.replace(side.table, samples=tuple(next(samples) for _ in side.table.samples))
        totals = tuple(dataclasses.replace(total, sample=next(samples)) for total in side.totals)
        return Sides(side._replace(table=table, totals=totals))

    def slopes_of(samples: Sequence[Sample]) -> list[Figure]:
        return [Figure(trend.slope, trend.label or "") for trend in _trends(samples, request)]

    side = (sides := read(given)).site
    if "date" not in side.table.ledger.labels:
        raise InputError("a trend needs a column of dates, and none was found", "name it with --role COLUMN=date")
    for fault in faults(choices.exposure_units, side.table.ledger):
        raise refusal(recipe, fault)
    weighed = Scales(sides, given, read, slopes_of, "yearly slope").weigh()
    samples, doubtful = weighed.marked(side.samples), dated(side.samples, side.table)[1]
    totals = [None] * len(side.table.samples) + [frozen(plain(total.account)) for total in side.totals]
    groups = []
    for sample, trend, doubt, total in zip(samples, _trends(samples, request), doubtful, totals, strict=True):
        assert sample.days is not None
        trend = dataclasses.replace(trend, warnings=(*sample.warnings, *_cautions(sample, side), *trend.warnings))
        own = described(sample, largest_detect(sample))
        groups.append(
            TrendGroup(**own, trend=_in_doubt(trend, sample, doubt) if doubt else trend, total=total, days=sample.days)
        )
    return TrendTable(tuple(groups), **account(sides, weighed, request._asdict(), idle_overrides(recipe, side)))


def _without_locations(recipe: Recipe) -> Recipe:
    if "per_location" not in recipe.extras.get("analysis", {}):
        return recipe
    content = copy.deepcopy(dict(recipe.content or {}))
    del content["analysis"]["per_location"]
    return checked(content, recipe.file)


def _trends(samples: Sequence[Sample], request: TrendRequest) -> list[Trend]:
    series = as_series(samples, SEASONS[request.season or "none"])
    columns = trend_columns(series, request.alternative, request.confidence_level, "auto", 0)
    return [one_trend(columns, index, request.alternative, ()) for index in range(len(samples))]


def _in_doubt(trend: Trend, sample: Sample, date: str) -> Trend:
    reason = f"A date such as {quote(date)} can be read two ways. Say which with --date-order."
    fields: dict[str, Any] = dict.fromkeys(field.name for field in dataclasses.fields(Trend))
    fields.update(n=len(sample.values), n_detects=int(np.count_nonzero(~sample.nondetect)))
    fields.update(status="ambiguous_dates", reason=reason, warnings=(Note(reason, "ambiguous dates"),))
    fields.update(alternative=trend.alternative)
    return Trend(**fields)


def _cautions(sample: Sample, side: Side) -> Iterator[Note]:
    assert sample.days is not None
    ledger = side.table.ledger
    if len(undated := sample.records[np.isnat(sample.days)]):
        example = max(ledger.texts("date", undated))
        text = (
            f"Left out {counted(len(undated), 'value')} with no date"
            + f" that could be read, such as {quote(example)}" * bool(example)
        )
        yield Note(f"{text}.", "undated values")
    if (count := len(set(ledger.texts("location", sample.records)) - {""})) > 1:
        column = quote(ledger.labels["location"].label)
        text = f"The values are from {count:,} locations, so a change in which were sampled may look like a trend."
        yield Note(f"{text} To test each, group by {column}.", "several locations")
