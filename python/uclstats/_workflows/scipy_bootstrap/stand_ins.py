"""Stand-ins for samples and for their reductions. They allow elementwise work and refuse all else.

A reduction stands for one number a resample. It must never be a bare array, over which `np.max` would run across the
resamples and give a plausible wrong answer.
"""

import operator
from collections.abc import Callable, Iterator, Sequence
from typing import Any, ClassVar, NoReturn

import numpy as np
from numpy.typing import NDArray

from .trace import LeftToScipy, Slot, Trace

# With the numbers of arguments that each may have by position, and those that it may have by name.
_ELEMENTWISE: dict[Callable[..., Any], tuple[Sequence[int], set[str]]] = {
    np.where: ((3,), set()),
    np.clip: ((1, 2, 3), {"a_min", "a_max", "min", "max"}),
    np.round: ((1, 2), {"decimals"}),
    np.around: ((1, 2), {"decimals"}),
    np.nan_to_num: ((1,), {"nan", "posinf", "neginf"}),
}


def is_number(item: object) -> bool:
    return issubclass(type(item), int | float | np.number | np.bool_) or (type(item) is np.ndarray and item.ndim == 0)


def _power_of_scalars(base: Any, exponent: Any) -> Any:
    """Scalars go to the C library's pow. Arrays may go to a vector form, whose last bit would break ties."""
    if np.result_type(base, exponent) != np.float64:
        raise LeftToScipy("the statistic takes a power of a number that is not a float64")
    return np.float_power(base, exponent)


class StandIn:
    functions: ClassVar[dict[Callable[..., Any], Callable[..., Any]]] = {}  # NumPy's, and ours in their place

    def __init__(self, trace: Trace) -> None:
        self._trace = trace

    def _combine(self, function: Callable[..., Any], operands: Sequence[Any]) -> "StandIn":
        self._trace.refuse("works on several quantiles at once")

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        """What `isinstance` sees, so that a statistic takes the branch that it takes for real data."""
        return np.float64 if type(self) is Reduced and not self._trace.is_vectorized else np.ndarray

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> "StandIn":
        if method != "__call__" or options or ufunc.nout != 1 or ufunc.signature:
            self._trace.refuse(f"calls {ufunc.__name__} in a way that is not elementwise")
        return self._combine(ufunc, inputs)

    def __array_function__(self, function: Callable[..., Any], types: object, args: Any, kwargs: Any) -> Any:
        if function in self.functions:
            try:
                return self.functions[function](*args, **kwargs)
            except TypeError:
                self._trace.refuse(f"calls {function.__name__} with arguments that the core does not take")
        counts, names = _ELEMENTWISE.get(function, ((), set()))
        if len(args) not in counts or kwargs.keys() - names:
            self._trace.refuse(f"calls {function.__name__}, which the core does not have")
        if not all(item is None or is_number(item) for item in kwargs.values()):
            self._trace.refuse(f"gives {function.__name__} a keyword that is no plain number")
        return self._combine(lambda *operands: function(*operands, **kwargs), args)

    def astype(self, dtype: Any) -> "StandIn":
        return self._combine(lambda array: array.astype(dtype), [self])

    def clip(self, min: Any = None, max: Any = None) -> "StandIn":
        return self._combine(np.clip, [self, min, max])

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__array"):
            self._trace.refuse("makes an array of its own, as np.array, np.asarray and the functions of scipy.stats do")
        if hasattr(np.ndarray, name) or hasattr(np.float64, name):
            self._trace.refuse(f"uses .{name}, which the core does not have")
        raise AttributeError(name)


class Values(StandIn):
    """Stands for any resample of `array`, which is a sample or an elementwise function of paired ones."""

    def __init__(self, trace: Trace, sample: int, array: NDArray[Any], length: int) -> None:
        self._trace, self._sample, self._array, self._length = trace, sample, array, length

    def _combine(self, function: Callable[..., Any], operands: Sequence[Any]) -> "Values":
        arrays = [item._array if self._pairs_with(item) else item for item in operands]
        if not all(self._pairs_with(item) or item is None or is_number(item) for item in operands):
            self._trace.refuse("combines a sample's values with something other than numbers or a paired sample")
        return Values(self._trace, self._sample, function(*arrays), self._length)

    def _pairs_with(self, other: object) -> bool:
        return type(other) is Values and other._trace is self._trace and other._sample == self._sample

    def __len__(self) -> int:
        if self._trace.is_vectorized:
            self._trace.refuse("asks for the shape of a batch of resamples")
        return self._length

    @property
    def size(self) -> int:
        return len(self)

    @property
    def shape(self) -> "tuple[int] | _LastAxis":
        return _LastAxis(self._trace, self._length) if self._trace.is_vectorized else (self._length,)

    @property
    def ndim(self) -> int:
        return len(self.shape)

    @property
    def dtype(self) -> np.dtype[Any]:
        return self._array.dtype

    def copy(self) -> "Values":
        return self

    def __getattr__(self, name: str) -> Any:
        if name in ("mean", "sum", "var", "std"):
            return lambda *args, **kwargs: getattr(np, name)(self, *args, **kwargs)
        return super().__getattr__(name)


class Reduced(StandIn):
    """Stands for a number that each resample has."""

    def __init__(self, trace: Trace, slot: Slot) -> None:
        self._trace, self._slot = trace, slot

    def _combine(self, function: Callable[..., Any], operands: Sequence[Any]) -> "Reduced":
        given = [item._slot if type(item) is Reduced and item._trace is self._trace else item for item in operands]
        if not all(type(item) is Slot or item is None or is_number(item) for item in given):
            self._trace.refuse("combines a reduction with an array, such as the values of its own resample")
        if function is operator.pow and not self._trace.is_vectorized:
            function = _power_of_scalars
        return Reduced(self._trace, self._trace.apply(function, given))


class Several(StandIn):
    """Stands for an array of reductions, which can only be taken apart or returned."""

    def __init__(self, trace: Trace, parts: Sequence[Any]) -> None:
        self._trace, self._parts = trace, parts

    def __iter__(self) -> Iterator[Any]:
        return iter(self._parts)

    def __getitem__(self, place: object) -> Any:
        if not isinstance(place, int):
            self._trace.refuse("takes a slice of several quantiles")
        return self._parts[place]


class _LastAxis(StandIn):
    def __init__(self, trace: Trace, length: int) -> None:
        self._trace, self._length = trace, length

    def __len__(self) -> NoReturn:
        self._trace.refuse("asks for the shape of a batch of resamples")

    def __getitem__(self, axis: object) -> int:
        if axis != -1:
            self._trace.refuse("asks for the shape of a batch of resamples")
        return self._length


def _add_operators() -> None:
    def forward(function: Callable[..., Any]) -> Callable[..., StandIn]:
        return lambda self, *other: self._combine(function, [self, *other])

    def backward(function: Callable[..., Any]) -> Callable[..., StandIn]:
        return lambda self, other: self._combine(function, [other, self])

    def in_place(function: Callable[..., Any]) -> Callable[..., StandIn]:
        def method(self: StandIn, other: object) -> StandIn:
            # A NumPy scalar is replaced, but an array is changed under all its names.
            if type(self) is not Reduced or self._trace.is_vectorized:
                self._trace.refuse("changes an array in place")
            return self._combine(function, [self, other])

        return method

    def refusal(what: str) -> Callable[..., NoReturn]:
        return lambda self, *_: self._trace.refuse(what)

    for name in ("add", "sub", "mul", "truediv", "floordiv", "mod", "pow", "and", "or", "xor"):
        function = getattr(operator, f"__{name}__")
        for prefix, make in (("", forward), ("r", backward), ("i", in_place)):
            setattr(StandIn, f"__{prefix}{name}__", make(function))
    for name in ("lt", "le", "gt", "ge", "eq", "ne", "neg", "pos", "abs", "invert"):
        setattr(StandIn, f"__{name}__", forward(getattr(operator, f"__{name}__")))
    for names, what in (
        (("bool", "hash"), "branches on its data, as `if`, `min` and `max` do"),
        (("float", "int", "index", "round", "str", "format"), "makes a Python number or an index of its data"),
        (("iter", "getitem", "setitem", "contains"), "picks single values, or loops over them"),
    ):
        for name in names:
            setattr(StandIn, f"__{name}__", refusal(what))


_add_operators()
