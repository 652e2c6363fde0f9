"""What a statistic does, as noted during one call with stand-ins, and the same work on arrays of resamples."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, NoReturn

import numpy as np
from numpy.typing import NDArray

SUM, SQUARES, MEDIAN, QUANTILE = range(4)  # as the core numbers them
_MOST_STEPS = 1000


class LeftToScipy(Exception):
    """The core cannot be sure of SciPy's answer to this call. The message says why."""


class Request(NamedTuple):
    """A reduction, as the core takes it."""

    sample: int
    kind: int
    values: NDArray[Any]
    parameter: float
    skips_nan: bool
    in_floats: bool


class Slot(NamedTuple):
    """The value of an earlier step."""

    number: int


class _Step(NamedTuple):
    function: Callable[..., Any]
    operands: Sequence[Any]  # slots and constants; none for the core's next reduction


class Trace:
    def __init__(self, is_vectorized: bool) -> None:
        self.is_vectorized = is_vectorized
        self.requests: list[Request] = []
        self.refusal = ""  # kept, in case the statistic catches the exception
        self.result: Slot | list[Slot] = []
        self._steps: list[_Step] = []
        self._last_use: dict[int, int] = {}

    @property
    def is_vector(self) -> bool:
        return isinstance(self.result, list)

    def refuse(self, what: str) -> NoReturn:
        self.refusal = self.refusal or f"the statistic {what}"
        raise LeftToScipy(self.refusal)

    def reduce(self, request: Request, dtype: np.dtype[Any]) -> Slot:
        self.requests.append(request)
        return self.apply(lambda found: found.astype(dtype, copy=False), ())

    def apply(self, function: Callable[..., Any], operands: Sequence[Any]) -> Slot:
        number = len(self._steps)
        if number == _MOST_STEPS:
            self.refuse(f"takes more than {_MOST_STEPS:,} steps")
        for item in operands:
            if type(item) is Slot:
                self._last_use[item.number] = number
        self._steps.append(_Step(function, operands))
        return Slot(number)

    def evaluate(self, reductions: list[NDArray[Any]]) -> NDArray[Any]:
        """The statistic, from the core's answers to `requests`. They are used up, since each may be large."""
        wanted = self.result if isinstance(self.result, list) else [self.result]
        values: dict[int, Any] = {}
        for number, (function, operands) in enumerate(self._steps):
            given = [values[item.number] if type(item) is Slot else item for item in operands] or [reductions.pop(0)]
            values[number] = function(*given)
            for item in operands:
                if type(item) is Slot and self._last_use[item.number] == number and item not in wanted:
                    values.pop(item.number, None)
        found: list[NDArray[Any]] = [values[slot.number] for slot in wanted]
        return np.stack(np.broadcast_arrays(*found)) if self.is_vector else found[0]
