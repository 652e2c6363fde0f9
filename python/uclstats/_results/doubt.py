"""A reason to doubt a method's limit, judged from the core's fields."""

import operator
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from .._base.wording import Kind


class Doubt(NamedTuple):
    """Both functions take the values of `fields`; `applies` takes floats, or the columns of a batch.

    A doubt about a method always stands beside that method. It is among the result's warnings too if `is_listed`, or
    if it has a `brief` and its method is the recommended one.
    """

    fields: tuple[str, ...]
    applies: Callable[..., Any]
    text: Callable[..., str]
    brief: str = ""
    is_listed: bool = True
    kind: Kind = Kind.OTHER


def picker(keys: Sequence[Any]) -> Callable[[Any], tuple[float, ...]]:
    """A quick function from a row to its values at those keys."""
    first, *others = keys
    return operator.itemgetter(first, *others) if others else lambda row: (row[first],)
