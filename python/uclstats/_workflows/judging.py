"""A chunk of data sets through the core and the rules."""

import functools

from .. import _core
from .._base.hints import Floats
from .._base.options import Options
from .._compute.engine import Chunk, columns_of
from .._compute.methods import METHODS
from .._compute.request import Request
from .._results.details import DETAIL_FIELDS
from .._rules.decide import compiled

_EVERY_COLUMN = columns_of(_core.FIELDS)


def judge(chunk: Chunk, request: Request) -> Floats:
    """A row of every field for each data set, with NaN for the limits that nobody asked for."""
    return _core.evaluate(*chunk, _EVERY_COLUMN, _settings(request.rules, request.options, request.methods))


def judge_briefly(chunk: Chunk, rules: str, options: Options) -> Floats:
    """The same with only what the recommendation and its warnings need."""
    return _core.evaluate(*chunk, _EVERY_COLUMN, brief_settings(rules, options))


@functools.lru_cache(maxsize=64)
def _settings(rules: str, options: Options, methods: tuple[str, ...] | None) -> _core.BatchOptions:
    only = None if methods is None else columns_of((*DETAIL_FIELDS, *(METHODS[name]._field for name in methods)))
    applied = compiled(rules, options.level, with_rival=True)
    return _core.BatchOptions(**options._asdict(), kaplan_meier_on_full_data=False, rules=applied, only=only)


@functools.lru_cache(maxsize=64)
def brief_settings(rules: str, options: Options) -> _core.BatchOptions:
    applied = compiled(rules, options.level)
    return _core.BatchOptions(**options._asdict(), kaplan_meier_on_full_data=False, rules=applied, only=b"")
