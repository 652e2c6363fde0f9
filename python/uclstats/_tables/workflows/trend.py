"""From a file of dated results to a trend for each group."""

import copy
import dataclasses
import re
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
from ..reading.records.records import Reason
from ..reading.sources import Sources
from ..results.group import TrendGroup
from ..results.table import TrendTable
from ..totals.records import Total
from ..totals.sums import Sum
from .account import account
from .changes import Figure
from .choices import SEASONS, choices_of, refusal
from .dating import as_series, dates_of, n_locations, treated
from .describing import described, largest_detect
from .exposure_units import faults
from .side import Side
from .sources import Inputs, Sides, Source, idle_overrides
from .weighing import Scales

_NO_DATE = np.datetime64("1901-01-01")  # a spreadsheet shows 0 or a small number as a day up to 1900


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
        return Sides(_dated(inputs.read(options, analytes).site))

    def slopes_of(samples: Sequence[Sample]) -> list[Figure]:
        return [Figure(trend.slope, trend.label or "") for trend in _trends(samples, request)]

    side = (sides := read(given)).site
    if "date" not in side.table.ledger.labels:
        raise InputError("a trend needs a column of dates, and none was found", "name it with --role COLUMN=date")
    for fault in faults(choices.exposure_units, side.table.ledger):
        raise refusal(recipe, fault)
    weighed = Scales(sides, given, read, slopes_of, "change in a year").weigh()
    samples, doubtful = weighed.marked(side.samples), dates_of(side.table).doubtful
    totals, groups = [*[None] * len(side.table.samples), *side.totals], []
    for sample, trend, total in zip(samples, _trends(samples, request), totals, strict=True):
        assert sample.days is not None
        if len(in_doubt := sample.records[doubtful[sample.records]]):
            date = quote(side.table.ledger.texts("date", in_doubt)[0])
            reason = f"A date such as {date} can be read two ways. Say which with --date-order."
            trend = _untested(trend, sample, "ambiguous_dates", reason, "give --date-order")
        elif total and not _holds_for_any_limits(trend, total, request):
            reason = "Its trend is not the same with nondetects at zero and at their limits. See its constituents."
            trend = _untested(trend, sample, "depends_on_limits", reason, "see its constituents")
        warnings = (*sample.warnings, *_cautions(sample, side, season), *trend.warnings)
        own = described(sample, largest_detect(sample))
        own["total"] = total and frozen(plain(total.account))
        groups.append(TrendGroup(**own, trend=dataclasses.replace(trend, warnings=warnings), days=sample.days))
    return TrendTable(tuple(groups), **account(sides, weighed, request._asdict(), idle_overrides(recipe, side)))


def _dated(side: Side) -> Side:
    """Values with no date are left out. Those whose date is in doubt stay, and have no day."""
    if "date" not in (ledger := side.table.ledger).labels:
        return side
    days, doubtful, notes = dates_of(side.table)
    is_undated, reason = np.isnat(days) & ~doubtful, ledger.reason.copy()
    days[doubtful], reason[is_undated & (reason == Reason.USED)] = np.datetime64("NaT"), Reason.UNDATED

    def sift(sample: Sample) -> Sample:
        if (gone := is_undated[sample.records]).any():
            example = max(ledger.texts("date", sample.records[gone]))
            text = f"Left out {counted(int(gone.sum()), 'value')} with no date"
            text += f" that could be read, such as {quote(example)}. Write a date as 2024-03-01" * bool(example)
            warnings, count = (*sample.warnings, Note(f"{text}.", "undated values")), sample.n_excluded + gone.sum()
            sample = dataclasses.replace(sample.take(~gone), warnings=warnings, n_excluded=int(count))
        return dataclasses.replace(sample, days=days[sample.records])

    def sift_total(total: Total) -> Total:
        kept = ~is_undated[total.sample.records]
        sums = {name: Sum(own.values[kept], own.nondetect[kept]) for name, own in total.alternatives.items()}
        return dataclasses.replace(total, sample=sift(total.sample), alternatives=sums)

    samples, ledger = tuple(map(sift, side.table.samples)), dataclasses.replace(ledger, reason=reason)
    table = dataclasses.replace(side.table, samples=samples, ledger=ledger)
    return side._replace(table=table, totals=tuple(map(sift_total, side.totals)), notes=(*side.notes, *notes))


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


def _holds_for_any_limits(trend: Trend, total: Total, request: TrendRequest) -> bool:
    """A total holds numbers for its nondetects. So its rise or fall counts only if its least and its most have it."""
    direction = re.search("(in|de)creasing", trend.label or "")
    bounds = [treated(total, treatment) for treatment in ("zero", "limit")]
    return not direction or all(direction[0] in (own.label or "") for own in _trends(bounds, request))


def _untested(trend: Trend, sample: Sample, status: str, reason: str, advice: str) -> Trend:
    fields: dict[str, Any] = dict.fromkeys(field.name for field in dataclasses.fields(Trend))
    fields.update(n=len(sample.values), n_detects=int(np.count_nonzero(~sample.nondetect)))
    fields.update(status=status, reason=reason, warnings=(Note(reason, advice),), alternative=trend.alternative)
    return Trend(**fields)


def _cautions(sample: Sample, side: Side, season: str) -> Iterator[Note]:
    assert sample.days is not None
    days = sample.days[~np.isnat(sample.days)]
    if len(odd := days[(days <= _NO_DATE) | (days > np.datetime64("today") + 1)]):
        yield Note(f"A date was read as {odd.max()}. Check the file's dates, and see --date-order.", "unlikely dates")
    if (count := n_locations(sample, side.table)) > 1:
        column = quote(side.table.ledger.labels["location"].label)
        text = f"The values are from {count:,} locations, so a change in which were sampled may look like a trend."
        yield Note(f"{text} To test each, group by {column}.", "several locations")
    elif count := len(days) - len(np.unique(days)):
        text = f"{counted(count, 'value')} with the date of another counted as independent."
        yield Note(f"{text} If they are replicates, the p-value is too small.", "shared dates")
    if season != "none" and len(days) > 1 and not np.ptp(as_series([sample], SEASONS[season]).seasons):
        yield Note(f"Every date is in one {season} of the year, so the seasons changed nothing.", "one season")
