"""`uclstats coverage`."""

import contextlib
import dataclasses
import io
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ... import __version__
from ..._base.wording import counted, number, printable
from ..._views.section import Section
from ..._workflows.simulation.populations import FAMILIES, FinitePopulation, Population
from ..files import Input, check_output, write_whole
from ..reading.errors import InputError
from ..reading.options import ReadOptions, flag
from .common import check_stdout, emit, errors_as_one_line, executor_at, shared_options, tell
from .reading_options import reading_options

if TYPE_CHECKING:
    import pandas as pd

    from ..reading.read import TableSamples

_FORMATS = {".csv": (), ".json": (), ".png": ("matplotlib",), ".svg": ("matplotlib",), ".pdf": ("matplotlib",)}
_SCHEMA = 1
_MOST_GROUPS_NAMED = 8


def _listed(convert: Callable[[str], Any]) -> Callable[[click.Context, click.Parameter, tuple[str, ...]], list[Any]]:
    """Reads an option that may be repeated or hold several values with commas between them."""

    def read(context: click.Context, parameter: click.Parameter, given: tuple[str, ...]) -> list[Any]:
        try:
            return [convert(item.strip()) for text in given for item in text.split(",")]
        except ValueError:
            raise click.BadParameter(f"{','.join(given)!r} is not a list of {convert.__name__} values") from None

    return read


@click.command()
@click.argument("population")
@click.option(
    "-n",
    "--n",
    "sizes",
    multiple=True,
    default=["10,20,50"],
    show_default=True,
    metavar="N,...",
    callback=_listed(int),
    help="Sample sizes.",
)
@click.option(
    "-m",
    "--methods",
    multiple=True,
    default=["proucl-3.0,proucl-5.2,calibrated"],
    show_default=True,
    metavar="NAME,...",
    callback=_listed(str),
    help="Methods, rule sets, or maximum.",
)
@click.option("--n-trials", default=15_000, show_default=True, metavar="N", help="Samples drawn at each size.")
@click.option(
    "--detection-limits",
    multiple=True,
    metavar="LIMIT,...",
    callback=_listed(float),
    help="Values below a limit become nondetects; several are faced in rotation.",
)
@click.option(
    "-o",
    "--output",
    multiple=True,
    metavar="OUT",
    help="Write a .csv or .json table, or a .png, .svg or .pdf plot; repeatable.",
)
@click.option("--column", metavar="NAME", help="The column or analyte of a file that is the population.")
@click.option("--substitute", type=click.Choice(["half"]), help="Take a file's nondetects as half their limit.")
@shared_options
@reading_options
def coverage(
    population: str,
    sizes: list[int],
    methods: list[str],
    detection_limits: list[float],
    output: tuple[str, ...],
    column: str | None,
    substitute: str | None,
    format_: str | None,
    scheduler: str | None,
    **options: Any,
) -> None:
    """Simulate how often limits cover the mean of POPULATION.

    POPULATION is gamma:SHAPE, lognormal:SD, weibull:SHAPE or normal:MEAN (each of scale 1), or hot-spots
    (lognormal of sd 0.5, a tenth of the values times ten). Or it is a file, read as `analyze` reads it: the values
    of one of its columns or groups are drawn with replacement, and their mean is the true mean.
    """
    with errors_as_one_line():
        reading = {field.name: options.pop(field.name) for field in dataclasses.fields(ReadOptions)}
        if format_ or not output:
            check_stdout()
        parsed: Population | FinitePopulation
        if _names_a_family(population):
            parsed = Population.parse(population)
            for name, value in {"column": column, "substitute": substitute, **reading}.items():
                if value not in (None, ()):
                    raise ValueError(f"{flag(name)} is for a population read from a file, not for {parsed}")
            suffixes, title = [check_output(path, _FORMATS, ()) for path in output], str(parsed)
        else:
            inputs = [Input.of(path) for path in (population, reading["recipe"]) if path]
            suffixes = [check_output(path, _FORMATS, inputs) for path in output]
            parsed, title = _read_population(population, column, substitute, reading)

        from ...coverage import simulate

        with executor_at(scheduler) as executor:
            limits, progress = detection_limits or None, sys.stderr.isatty()
            table = simulate(
                parsed, sizes, methods, detection_limits=limits, executor=executor, progress=progress, **options
            )
        settings = {
            "population": title,
            "detection_limits": detection_limits,
            "n_resamples": options["n_resamples"],
        }
        settings |= {str(name): value for name, value in table.attrs.items()}
        for path, suffix in zip(output, suffixes, strict=True):
            write_whole(path, _render(table, settings, suffix))
            tell(f"Wrote {printable(path)}")
        if format_ in ("csv", "json"):
            emit(_render(table, settings, f".{format_}"))
        elif format_ or not output:
            emit(_as_text(table, settings))


def _names_a_family(population: str) -> bool:
    if population.strip().lower().partition(":")[0] in FAMILIES:
        return True
    if population != "-" and not Path(population).expanduser().exists():
        raise ValueError(
            f"population must be a file that exists or one of {', '.join(FAMILIES)}, as in gamma:0.5; "
            f"not {population!r}"
        )
    return False


def _read_column(path: str, column: str | None, options: ReadOptions) -> "TableSamples":
    """`column` names an analyte, as the columns of a wide sheet do, or else a long table's column of results."""
    from ..reading.read import read_samples

    if column is None:
        return read_samples(path, options)
    try:
        return read_samples(path, dataclasses.replace(options, analytes=(*options.analytes, column)))
    except InputError:
        if path != "-" and options.value_column is None and options.layout != "wide":
            with contextlib.suppress(InputError):
                return read_samples(path, dataclasses.replace(options, value_column=column))
        raise


def _read_population(
    path: str, column: str | None, substitute: str | None, reading: dict[str, Any]
) -> tuple[FinitePopulation, str]:
    """The file's one group, and a title for it. How it was read goes to standard error."""
    table = _read_column(path, column, ReadOptions(**reading))
    names = [", ".join(filter(None, [*sample.group.values(), sample.unit])) for sample in table.samples]
    if len(names) != 1:
        shown = "; ".join(names[:_MOST_GROUPS_NAMED]) + "; ..." * (len(names) > _MOST_GROUPS_NAMED)
        raise ValueError(
            f"the population must be one group, and {table.name} has {len(names):,} ({shown}); "
            "choose with --column or --where"
        )
    (sample,) = table.samples
    survey = FinitePopulation.of(sample.values, sample.nondetect, substitute)
    left_out = [f"Left out {counted(sample.n_excluded, 'record')}."] if sample.n_excluded else []
    asks = (ask for decision in table.log for ask in decision.asks)
    doubts = dict.fromkeys(f"In doubt: {ask.question.replace('{}', ask.about, 1)}" for ask in asks)
    for note in (*doubts, *table.notes, *left_out, *sample.warnings, *survey.notes):
        tell(printable(note))
    return survey, f"{names[0]} in {table.name} ({len(survey.values):,} values, mean {number(survey.mean())})"


def _as_text(table: "pd.DataFrame", settings: dict[str, Any]) -> str:
    from ..views.text_table import section_as_text

    def share(value: float) -> str:
        return "-" if value != value else f"{value:.3f}"

    rows: list[tuple[str, ...]] = [
        (method, str(n), share(covered), share(error), number(ratio, 3), str(n_no_limit))
        for method, n, covered, error, ratio, n_no_limit, _ in table.to_numpy().tolist()
    ]
    headings = ("Method", "n", "Coverage", "Standard error", "Median UCL / mean", "No limit")
    title = printable(settings["population"])
    footer = f"{title}; {table['n_trials'].iloc[0]:,} trials at each size; seed {settings['seed']}"
    return f"{section_as_text(Section(headings, rows, (1, 2, 3, 4, 5)))}\n\n{footer}"


def _render(table: "pd.DataFrame", settings: dict[str, Any], suffix: str) -> bytes:
    from ..views.formats import as_json, frame_as_csv

    if suffix == ".csv":
        return frame_as_csv(table)
    if suffix == ".json":
        rows = table.astype(object).where(table.notna(), None).to_dict("records")
        return as_json({"schema": _SCHEMA, "version": __version__, "options": settings, "rows": rows})
    from matplotlib.figure import Figure

    from ... import plot

    figure, buffer = Figure(figsize=(7.5, 4.5), layout="constrained"), io.BytesIO()
    plot.coverage(table, ax=figure.add_subplot()).set_title(printable(settings["population"]), parse_math=False)
    figure.savefig(buffer, format=suffix[1:], dpi=150)
    return buffer.getvalue()
