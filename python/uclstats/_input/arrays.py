"""Users' arrays, series and text as numbers with nondetect flags. The input is never changed."""

import math
import numbers
import sys
import warnings
from collections.abc import Iterable, Iterator, Mapping, Set
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._base.options import check_choice
from .._base.wording import Note, counted
from .tally import Tally


class DataWarning(RuntimeWarning):
    """Part of the data was left out or reinterpreted, or could not support a result.

    `analyze` and its relatives never issue it: they put the same words in the result's `warnings`.

    >>> import warnings
    >>> with warnings.catch_warnings(record=True) as caught:
    ...     warnings.simplefilter("always", uclstats.DataWarning)
    ...     limits = uclstats.mean_ucl([[1, 5], [2, 5], [4, 5]], "student_t")
    >>> print(caught[0].message)
    student_t is NaN for 1 of 2 data sets; the first is number 1: the values are all equal
    """


class Data(NamedTuple):
    """Real numbers (NaN where missing), flags of the same shape if any is set, and what the user should know."""

    values: NDArray[Any]
    nondetect: NDArray[np.bool_] | None = None
    tally: Tally = Tally()

    @property
    def notes(self) -> tuple[Note, ...]:
        return self.tally.notes()


def warn(messages: tuple[str, ...] | list[str], category: type[Warning] = DataWarning) -> None:
    """Issue one warning, at the first caller outside this package."""
    if not messages:
        return
    frame, depth = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("uclstats."):
        frame, depth = frame.f_back, depth + 1
    warnings.warn("\n".join(messages), category, stacklevel=depth)


def check_reading(nan_policy: str, substitute: str | None) -> None:
    if nan_policy != "omit":
        check_choice("nan_policy", nan_policy, ("omit", "raise"))
    if substitute is not None:
        check_choice("substitute", substitute, ("half",))


def as_arrays(x: Any, nondetect: Any, name: str = "x") -> tuple[NDArray[Any], NDArray[Any] | None]:
    """The values and their flags, of one shape but not yet read. Errors call the values by `name`."""
    if _is_censored_data(x):
        x, nondetect = _unpack_censored_data(x, nondetect, name)
    values = as_array(x, name)
    if values.ndim == 0:
        raise TypeError(f"{name} must be a sequence of concentrations, not {_describe(x)}")
    if nondetect is None:
        return values, None
    check_same_labels(x, nondetect, name)
    check_shape_of_flags(flags := as_array(nondetect, "nondetect"), values, name)
    return values, flags


def read_arrays(
    array: NDArray[Any],
    marks: NDArray[Any] | None,
    nan_policy: str,
    substitute: str | None,
    axis: int | None,
    name: str = "x",
) -> Data:
    """Data sets that run along `axis`, as numbers and flags."""
    if array.dtype.kind in "fiu":
        data = Data(array if array.flags.aligned else array.copy())
    elif array.dtype.kind in "OUST":
        data = _read_objects(array, name)
    else:
        raise TypeError(f"{name} must hold real numbers or text such as '<0.5', not {array.dtype}")
    if marks is not None:
        check_shape_of_flags(marks, array, name)
        flags = _as_flags(marks, data.values, name)
        data = data._replace(nondetect=flags if data.nondetect is None else flags | data.nondetect)
    if data.nondetect is not None:
        data = _settle_nondetects(data.values, data.nondetect, data.tally, substitute, axis)
    if nan_policy == "raise" and np.isnan(data.values).any():
        raise ValueError("x has missing values, and nan_policy is 'raise'")
    return data


def as_sample(
    x: Any, nondetect: Any = None, nan_policy: str = "omit", substitute: str | None = None, name: str = "x"
) -> Data:
    """One data set."""
    if type(x) is type(nondetect) is np.ndarray and substitute is None and nan_policy == "omit":
        is_plain = x.ndim == 1 and x.dtype.kind == "f" and nondetect.dtype.kind == "b" and x.shape == nondetect.shape
        if is_plain and x.flags.aligned:
            limits = x[nondetect]
            if not len(limits):
                return Data(x)
            if limits[limits.argmin()] > 0:  # quicker than min(), and it too stops at a NaN
                return Data(x, nondetect)
    check_reading(nan_policy, substitute)
    data = read_arrays(*as_arrays(x, nondetect, name), nan_policy, substitute, 0, name)
    if data.values.ndim != 1:
        raise ValueError(f"{name} must be one data set, but has shape {data.values.shape}")
    return data


def refuse_nondetects(data: Data, function: str, instead: str) -> None:
    if data.nondetect is not None:
        raise ValueError(f"x has nondetects, which {function} cannot use: a limit is not a value. {instead}")


def _describe(x: Any) -> str:
    return repr(x) if isinstance(x, str | numbers.Number | None) else type(x).__name__


def _is_censored_data(x: Any) -> bool:
    # Whoever holds one has imported scipy.stats already.
    kind = getattr(sys.modules.get("scipy.stats"), "CensoredData", None)
    return isinstance(kind, type) and isinstance(x, kind)


def _unpack_censored_data(x: Any, nondetect: Any, name: str) -> tuple[NDArray[Any], NDArray[np.bool_]]:
    """The uncensored values and then the left-censored ones. SciPy has no public way to read them back."""
    if nondetect is not None:
        raise ValueError("x is a CensoredData, which says itself which values are nondetects; leave out nondetect")
    for kind, others in (("right", x._right), ("interval", x._interval)):
        if len(others):
            raise ValueError(
                f"{name} has {counted(len(others), f'{kind}-censored value')}, and only left-censored ones "
                "(nondetects) can be used; give each nondetect's limit in CensoredData's `left`"
            )
    values = np.concatenate([x._uncensored, x._left])
    return values, np.arange(len(values)) >= len(x._uncensored)


def as_array(x: Any, name: str) -> NDArray[Any]:
    if type(x) is np.ndarray:
        return x
    if isinstance(x, Mapping | Set):
        raise TypeError(f"{name} must be a sequence, not {type(x).__name__}")
    if isinstance(x, np.ma.MaskedArray):
        kind = np.float64 if x.dtype.kind in "fiu" else object
        return np.where(np.ma.getmaskarray(x), np.array(np.nan, kind), np.asarray(x.data, kind))
    if isinstance(x, Iterator):
        x = list(x)
    if isinstance(x, list | tuple) and np.ma.MaskedArray in set(map(type, x)):
        x = [as_array(row, name) for row in x]
    try:
        array = np.asarray(x)
        # Next to text NumPy would spell numbers out, and lose what they were.
        return np.asarray(x, dtype=object) if array.dtype.kind in "US" else array
    except ValueError as error:
        raise ValueError(
            f"{name} must be rectangular: pad short data sets with NaN, or give axis=1 to a function that takes it"
        ) from error


def _is_missing(item: Any) -> bool:
    if item is None or item is np.ma.masked or type(item).__name__ == "NAType":
        return True
    return isinstance(item, float | np.floating) and math.isnan(item)


def _read_objects(array: NDArray[Any], name: str) -> Data:
    from decimal import Decimal

    from .cells import Cell, CellKind, parse_cell

    parsed: dict[str, Cell] = {}

    def read(item: Any) -> Cell:
        if isinstance(item, bytes):
            item = item.decode(errors="replace")
        if isinstance(item, str):
            if item not in parsed:
                parsed[item] = parse_cell(item)
            if parsed[item].kind is CellKind.TEXT:
                raise ValueError(
                    f"{name} holds {item!r}, which is neither a number nor a result such as '<0.5' or '0.7 J'"
                )
            return parsed[item]
        if _is_missing(item):
            return Cell(CellKind.MISSING)
        if isinstance(item, bool) or not isinstance(item, numbers.Real | Decimal):
            raise TypeError(f"{name} must hold real numbers or text such as '<0.5', not {_describe(item)}")
        try:
            return Cell(CellKind.DETECT, float(item))
        except OverflowError:
            raise ValueError("x holds a number too large for a float") from None

    cells = [read(item) for item in array.ravel().tolist()]
    values = np.array([cell.value for cell in cells], dtype=np.float64).reshape(array.shape)
    kinds = np.array([cell.kind for cell in cells], dtype=np.int8).reshape(array.shape)
    tally = Tally(
        above_range=int(np.count_nonzero(kinds == CellKind.ABOVE_RANGE)),
        rejected=int(np.count_nonzero(kinds == CellKind.REJECTED)),
        unknown_flags=frozenset(flag for cell in parsed.values() for flag in cell.unknown_flags),
    )
    return Data(values, np.isin(kinds, (CellKind.NONDETECT, CellKind.NONDETECT_WITHOUT_LIMIT)), tally)


def check_same_labels(x: Any, other: Any, name: str = "x", other_name: str = "nondetect") -> None:
    """Flags and groups go by position, so labels that say otherwise must not be ignored."""
    if hasattr(x, "dims") and hasattr(other, "dims") and x.dims != other.dims:
        raise ValueError(f"{other_name} has other dimensions than {name}; align them, or pass plain arrays")
    for axis in ("index", "columns"):
        ours, theirs = getattr(x, axis, None), getattr(other, axis, None)
        if not isinstance(ours, Iterable) or not isinstance(theirs, Iterable) or ours is theirs:
            continue
        if axis == "index" and not getattr(ours, "equals", lambda _: True)(theirs):
            raise ValueError(f"{other_name} has another index than {name}; align them, or pass plain arrays")
        if axis == "columns" and list(ours) != list(theirs) and set(ours) & set(theirs):
            raise ValueError(
                f"{other_name} has the columns of {name} in another order; align them, or pass plain arrays"
            )


def check_shape_of_flags(flags: Any, values: Any, name: str = "x") -> None:
    if flags.shape != values.shape:
        raise ValueError(f"nondetect must have the shape of {name}, {values.shape}, not {flags.shape}")


def _as_flags(flags: NDArray[Any], values: NDArray[Any], name: str) -> NDArray[np.bool_]:
    if flags.dtype.kind == "b":
        return flags
    if flags.dtype.kind == "O" and not any(isinstance(flag, str | bytes) for flag in flags.flat):
        flags = np.array([np.nan if _is_missing(flag) else flag for flag in flags.flat]).reshape(flags.shape)
    if flags.dtype.kind not in "bfiu":
        raise TypeError("nondetect must hold True or False: True where the value is a detection limit")
    if not np.all((flags == 0) | (flags == 1) | (np.isnan(flags) & np.isnan(values))):
        raise ValueError(f"nondetect must be True or False (1 or 0) for every value of {name}")
    return np.asarray(flags == 1)


def _settle_nondetects(
    values: NDArray[Any], flags: NDArray[np.bool_], tally: Tally, substitute: str | None, axis: int | None
) -> Data:
    tally = tally._replace(values=int(np.count_nonzero(flags | ~np.isnan(values))))
    if np.count_nonzero(flags & ~(values > 0)):
        # Limits at or below 0 are real in blank-corrected data, which have negative values. Elsewhere 0 means unknown.
        negative = (values < 0) & (values > -np.inf) & (not substitute)
        unusable = flags & ~(values > 0) & ~negative & ~((values == 0) & negative.any(axis=axis, keepdims=True))
        tally = tally._replace(
            without_limit=int(np.count_nonzero(unusable)),
            negative_limits=int(np.count_nonzero(negative & flags)),
            negative_detects=int(np.count_nonzero(negative & ~flags)),
        )
        if tally.without_limit:
            values, flags = np.where(unusable, np.nan, values), flags & ~unusable
    n_nondetects = int(np.count_nonzero(flags))
    if n_nondetects and substitute:
        return Data(
            np.where(flags, values.astype(np.float64) / 2, values), None, tally._replace(substituted=n_nondetects)
        )
    return Data(values, flags if n_nondetects else None, tally)
