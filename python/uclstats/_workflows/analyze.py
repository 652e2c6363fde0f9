"""From concentrations to recommended limits."""

import functools
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from .._base.hints import Concentrations, Executor, Flags, Groups
from .._base.options import NanPolicy, Rng, Substitute, check_choice, check_flag, check_options
from .._base.wording import counted
from .._compute.chunks import chunks_of, name_of, nested_shape
from .._compute.containers import data_sets
from .._compute.engine import COLUMN, Chunk
from .._compute.executors import check_executor, map_tasks, options_for
from .._compute.groups import split_by_labels
from .._compute.labels import Labels
from .._compute.methods import METHODS
from .._compute.request import Request
from .._input.arrays import as_sample, warn
from .._input.tally import Tally
from .._results.analysis import Analysis
from .._results.batch import Analyses
from .._results.from_row import analysis_of
from .._rules.decide import table_for
from .._rules.tables import RULE_SETS
from .judging import judge


def analyze(
    x: Concentrations,
    *,
    rules: str = "auto",
    nondetect: Flags = None,
    substitute: Substitute = None,
    confidence_level: float = 0.95,
    n_resamples: int = 2000,
    rng: Rng = 0,
    nan_policy: NanPolicy = "omit",
    workers: int | None = None,
) -> Analysis:
    """Test the distribution of one data set, compute every limit that it supports, and recommend one.

    Parameters
    ----------
    x
        Concentrations: any array-like, a pandas or polars Series, or text such as "<0.5" and "0.7 J".
    rules
        "proucl-3.0", "proucl-5.2", or "auto": the first for full data and the second with nondetects. Or "calibrated",
        or "incremental" for the replicates of incremental sampling.
    nondetect
        True where the value is a detection limit.
    substitute
        "half" replaces each nondetect by half its limit, and says so in the warnings.
    confidence_level
        All limits are given at any level, but one is recommended at 0.95 only.
    n_resamples
        Bootstrap resamples, at most 10,000,000.
    rng
        The seed. None draws one, as does a NumPy Generator; the result records it.
    nan_policy
        "omit" leaves out missing values and counts them; "raise" refuses them.
    workers
        The most threads to use; by default, as many as the CPU affinity and OMP_NUM_THREADS allow.
        It never changes a result.

    Examples
    --------
    >>> result = uclstats.analyze(uclstats.datasets.load("singh_example_2"))
    >>> result.distribution, result.recommended.method, round(result.recommended.value, 2)
    ('gamma', 'gamma_adjusted', 98.16)
    """
    request = Request(
        check_choice("rules", rules, RULE_SETS), check_options(confidence_level, n_resamples, rng, workers)
    )
    data = as_sample(x, nondetect, nan_policy, substitute)
    return analysis_of(judge(Chunk(data.values, data.nondetect), request)[0], request, data.notes)


def analyze_many(
    samples: Concentrations | Iterable[Concentrations] | Mapping[Any, Concentrations] | Iterable[tuple[Any, Any]],
    *,
    groups: Groups | None = None,
    independent: bool = False,
    rules: str = "auto",
    methods: str | Iterable[str] | None = None,
    executor: Executor | None = None,
    nondetect: Iterable[Flags] | Mapping[Any, Flags] | Iterable[tuple[Any, Any]] | Iterable[bool] | None = None,
    substitute: Substitute = None,
    confidence_level: float = 0.95,
    n_resamples: int = 2000,
    rng: Rng = 0,
    nan_policy: NanPolicy = "omit",
    workers: int | None = None,
) -> Analyses:
    """`analyze` for each of many data sets, in batches and on all cores, with by default the very same results.

    Parameters
    ----------
    samples
        Data sets of any sizes: a sequence, the rows of a matrix, a mapping, the columns of a data frame, or the groups
        of a groupby. The result keeps their labels.
    groups
        A label for each value of `samples`, which is then one column. The results are sorted by label.
    independent
        Give each data set resamples and fiducial draws of its own, as in `mean_ucl`.
    methods
        The limits to compute besides those that the recommendation names: all by default, and none for "recommended".
    nondetect
        The flags (or None) for each data set, in the same form. For a grouped column, also the table's column of flags.
    executor
        A `concurrent.futures` executor or a Dask client to spread the work over.

    Examples
    --------
    >>> results = uclstats.analyze_many([[2, 3, 5, 8, 13], ["<1", "<1", "<2"]])
    >>> [result.status for result in results]
    ['ok', 'no_detects']
    """
    options = check_options(confidence_level, n_resamples, rng, workers)
    check_choice("rules", rules, RULE_SETS)
    request = Request(
        rules, options, nan_policy, substitute, _check_methods(methods, rules), check_flag("independent", independent)
    )
    if groups is not None:
        return analyze_batch(*split_by_labels(samples, nondetect, groups, "samples"), request, executor)
    shape = nested_shape(samples) or (samples.shape if type(samples) is np.ndarray and samples.ndim == 2 else None)
    if shape and 0 < shape[1] < table_for(rules, False).fewest_values <= shape[0] // 2:
        warn(
            [
                f"analyze_many takes each row as a data set: here {shape[0]:,} of {counted(shape[1], 'value')}, "
                "too few for a recommendation. If the data sets are the columns, transpose them."
            ]
        )
    return analyze_batch(*data_sets(samples, nondetect), request, executor)


def _check_methods(methods: str | Iterable[str] | None, rules: str) -> tuple[str, ...] | None:
    if methods is None:
        return None
    names = methods if isinstance(methods, Iterable) and not isinstance(methods, str) else [methods]
    known = dict.fromkeys([*METHODS, "recommended", rules])
    return tuple(
        name for name in dict.fromkeys(check_choice("methods", name, known) for name in names) if name in METHODS
    )


def analyze_batch(
    sets: Any,
    flags: Any,
    labels: Labels | None,
    request: Request,
    executor: Executor | None = None,
    on_progress: Callable[[float], None] | None = None,
) -> Analyses:
    check_executor(executor)
    tallies: dict[int, Tally] = {}
    chunks = chunks_of(sets, flags, labels, request, tallies, executor is not None or on_progress is not None)
    task = functools.partial(judge, request=request._replace(options=options_for(executor, request.options)))
    table, done = np.empty((len(sets), len(COLUMN))), 0
    for part in map_tasks(task, ((chunk,) for chunk in _finite(chunks, labels)), executor):
        if len(part) == len(table):
            table = part
        else:
            table[done : done + len(part)] = part
        done += len(part)
        if on_progress:
            on_progress(done / len(table))
    notes = {position: tally.notes() for position, tally in tallies.items() if not tally.is_clean}
    return Analyses(table, request, notes, labels)


def _finite(chunks: Iterable[Chunk], labels: Labels | None) -> Iterator[Chunk]:
    done = 0
    for chunk in chunks:
        if len(rows := chunk.infinite_sets()):
            name = name_of(done + int(rows[0]), labels)
            raise ValueError(f"{name}: x holds an infinite value; use NaN for a missing one")
        done += chunk.n_sets
        yield chunk
