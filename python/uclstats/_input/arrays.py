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
    notes: tuple[Note, ...] = ()


def warn(messages: tuple[str, ...] | list[str], category: type[Warning] = DataWarning) -> None:
    """Issue one warning, at the first caller outside this package."""
    if not messages:
        return
    frame, depth = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("uclstats."):
        frame, depth = frame.f_back, depth + 1
    warnings.warn("\n".join(messages), category, stacklevel=depth)


def as_data(
    x: Any,
    nondetect: Any = None,
    nan_policy: str = "omit",
    substitute: str | None = None,
    axis: int | None = 0,
    name: str = "x",
) -> Data:
    """Data sets that run along `axis`. Errors call them by `name`."""
    if nan_policy != "omit":
        check_choice("nan_policy", nan_policy, ("omit", "raise"))
    if substitute is not None:
        check_choice("substitute", substitute, ("half",))
    if _is_censored_data(x):
        x, nondetect = _unpack_censored_data(x, nondetect, name)
    array = _as_array(x, name)
    if array.ndim == 0:
        raise TypeError(f"{name} must be a sequence of concentrations, not {_describe(x)}")
    if array.dtype.kind in "fiu":
        data = Data(array if array.flags.aligned else array.copy())
    elif array.dtype.kind in "OUST":
        data = _read_objects(array, name)
    else:
        raise TypeError(f"{name} must hold real numbers or text such as '<0.5', not {array.dtype}")
    if nondetect is not None:
        check_same_labels(x, nondetect, name)
        flags = _as_flags(nondetect, data.values, name)
        data = data._replace(nondetect=flags if data.nondetect is None else flags | data.nondetect)
    if data.nondetect is not None:
        data = _settle_nondetects(data.values, data.nondetect, data.notes, substitute, axis)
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
    data = as_data(x, nondetect, nan_policy, substitute, name=name)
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


def _as_array(x: Any, name: str) -> NDArray[Any]:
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
        x = [_as_array(row, name) for row in x]
    try:
        array = np.asarray(x)
        # Next to text NumPy would spell numbers out, and lose what they were.
        return np.asarray(x, dtype=object) if array.dtype.kind in "US" else array
    except ValueError as error:
        raise ValueError(f"{name} must be rectangular: pad short data sets with NaN") from error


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
    notes = []
    if above := int(np.count_nonzero(kinds == CellKind.ABOVE_RANGE)):
        text = f"{counted(above, 'result')} above the range (>) counted as the bound, so the limit may be too low."
        notes.append(Note(text, "has > values"))
    if rejected := int(np.count_nonzero(kinds == CellKind.REJECTED)):
        notes.append(Note(f"Left out {counted(rejected, 'rejected result')}.", "rejected results left out"))
    if unknown := sorted({flag for cell in parsed.values() for flag in cell.unknown_flags}):
        notes.append(Note(f"Ignored qualifiers of unknown meaning: {', '.join(unknown)}.", "unknown qualifiers"))
    return Data(values, np.isin(kinds, (CellKind.NONDETECT, CellKind.NONDETECT_WITHOUT_LIMIT)), tuple(notes))


def check_same_labels(x: Any, nondetect: Any, name: str = "x") -> None:
    """Flags go by position, so labels that say otherwise must not be ignored."""
    for axis in ("index", "columns"):
        ours, theirs = getattr(x, axis, None), getattr(nondetect, axis, None)
        if not isinstance(ours, Iterable) or not isinstance(theirs, Iterable) or ours is theirs:
            continue
        if axis == "index" and not getattr(ours, "equals", lambda _: True)(theirs):
            raise ValueError(f"nondetect has another index than {name}; align them, or pass plain arrays")
        if axis == "columns" and list(ours) != list(theirs) and set(ours) & set(theirs):
            raise ValueError(f"nondetect has the columns of {name} in another order; align them, or pass plain arrays")


def _as_flags(nondetect: Any, values: NDArray[Any], name: str) -> NDArray[np.bool_]:
    flags = _as_array(nondetect, "nondetect")
    if flags.shape != values.shape:
        raise ValueError(f"nondetect must have the shape of {name}, {values.shape}, not {flags.shape}")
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
    values: NDArray[Any], flags: NDArray[np.bool_], notes: tuple[Note, ...], substitute: str | None, axis: int | None
) -> Data:
    if (flags & ~(values > 0)).any():
        values, flags, more_notes = _settle_low_limits(values, flags, axis, keeps_them=not substitute)
        notes += more_notes
    n_nondetects = int(np.count_nonzero(flags))
    if n_nondetects and substitute:
        text = f"Substituted half the limit for {counted(n_nondetects, 'nondetect')}, as asked; they count as detects."
        halved = np.where(flags, values.astype(np.float64) / 2, values)
        return Data(halved, None, (*notes, Note(text, "half limits substituted")))
    return Data(values, flags if n_nondetects else None, notes)


def _settle_low_limits(
    values: NDArray[Any], flags: NDArray[np.bool_], axis: int | None, keeps_them: bool
) -> tuple[NDArray[Any], NDArray[np.bool_], tuple[Note, ...]]:
    """Limits at or below 0 are real in blank-corrected data, which have negative values. Elsewhere 0 means unknown."""
    if not (isinstance(axis, int | np.integer) and -values.ndim <= axis < values.ndim):
        axis = None  # the caller refuses a bad one
    negative = (values < 0) & (values > -np.inf) & keeps_them
    real = negative | ((values == 0) & negative.any(axis=axis if axis is None else int(axis), keepdims=True))
    notes = []
    unusable = flags & ~(values > 0) & ~real
    if n_unusable := int(np.count_nonzero(unusable)):
        notes.append(_left_out(n_unusable, int(np.count_nonzero(flags | ~np.isnan(values)))))
        values, flags = np.where(unusable, np.nan, values), flags & ~unusable
    if negative.any() and not (negative & ~flags).any():
        text = (
            f"Took {counted(int(np.count_nonzero(negative)), 'negative detection limit')} as real, as in "
            "blank-corrected data, though no detect is negative. Give NaN for a limit that is not known."
        )
        notes.append(Note(text, "negative limits"))
    return values, flags, tuple(notes)


def _left_out(count: int, total: int) -> Note:
    share = f"{min(count / total, 1 if count == total else 0.99):.0%}" if 100 * count >= total else "under 1%"
    text = (
        f"Left out {counted(count, 'nondetect')} with no usable limit; dropping nondetects raises the mean. "
        f"That is {count:,} of {counted(total, 'value')} ({share}): give their limit to keep them."
    )
    return Note(text, f"{share} left out" if 5 * count >= total else "nondetects left out")
