"""The data sets that `groups=` or a groupby makes of a column, found without a step of Python for each."""

import sys
from collections.abc import Hashable, Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._base.hints import Groups, pd
from .._base.wording import counted
from .._input.arrays import as_array, as_arrays, check_same_labels
from .labels import Labels
from .runs import Runs, offsets_of, order_by_group


def is_groupby(item: Any) -> bool:
    return type(item).__name__.endswith("GroupBy")


def split_by_labels(x: Any, nondetect: Any, groups: Groups, name: str) -> tuple[Runs, Runs | None, Labels]:
    """A data set for each label, in sorted order, with its flags."""
    if is_groupby(x):
        raise TypeError(f"{name} is grouped already; leave out groups")
    if hasattr(x, "num_censored"):
        raise TypeError("a CensoredData does not keep the order of its values; with groups, give nondetect instead")
    values, flags = as_arrays(x, nondetect, name)
    check_same_labels(x, groups, name, "groups")
    given: Any = (
        groups if isinstance(groups, getattr(sys.modules.get("pandas"), "Series", ())) else as_array(groups, "groups")
    )
    if given.shape != values.shape:
        raise ValueError(
            f"groups must have a label for each value of {name}, in the shape {values.shape}, not {given.shape}. "
            "For several columns or several keys, pass a groupby."
        )
    labels, numbers = _numbered(given.ravel() if given.ndim > 1 else given)
    order, offsets = order_by_group(numbers), offsets_of(np.bincount(numbers))
    return (
        Runs(values.ravel()[order], offsets),
        None if flags is None else Runs(flags.ravel()[order], offsets),
        Labels(tuple(labels), (getattr(groups, "name", None),), are_keys=True),
    )


def _numbered(given: Any) -> tuple[list[Hashable], NDArray[np.intp]]:
    """The distinct labels, sorted, and each label's place among them."""
    if isinstance(given, np.ndarray) and given.dtype != object:
        labels, numbers = np.unique(given, return_inverse=True)
        n_missing = np.count_nonzero(given != given)
    else:  # NumPy would sort every one of them, and pandas only the distinct ones
        numbers, distinct = pd.factorize(given)
        places, labels = pd.factorize(np.asarray(distinct, object), sort=True)
        n_missing = np.count_nonzero(numbers < 0)
        numbers = numbers if n_missing else places[numbers]
    if n_missing:
        raise ValueError(f"groups lacks {counted(int(n_missing), 'label')}; label those values, or leave them out")
    return list(labels) if labels.dtype.kind in "mM" else labels.tolist(), numbers


class _Grouped(NamedTuple):
    keys: list[Hashable]  # tuples, if there are several names
    names: tuple[Hashable, ...]
    sizes: NDArray[np.int64]
    columns: list[tuple[Hashable, NDArray[Any]]]  # each with its rows in the order of the groups


def split_groupby(groupby: Any) -> tuple[Runs, Labels]:
    """A grouped frame gives a data set for each group and column; the column joins the label if there are several."""
    library = type(groupby).__module__.partition(".")[0]
    if not (isinstance(groupby, Iterable) if library == "polars" else hasattr(groupby, "ngroup")):
        raise TypeError(
            f"a groupby must be that of a pandas or polars frame in memory, not {library}'s {type(groupby).__name__}. "
            "For Dask, xarray and moving windows, see docs/batches.md"
        )
    keys, names, sizes, columns = _of_polars(groupby) if library == "polars" else _of_pandas(groupby)
    if not columns:
        raise ValueError("the grouped frame has no column besides its keys")
    if len(columns) == 1:
        return Runs(columns[0][1], offsets_of(sizes)), Labels(tuple(keys), names, are_keys=True)

    titles, arrays = zip(*columns, strict=True)
    for title, array in columns:
        if array.dtype.kind not in "bfiuO":
            raise TypeError(f"the column {title!r} must hold real numbers or text such as '<0.5', not {array.dtype}")
    # As objects, True stays apart from 1.
    values = np.concatenate(arrays, dtype=object if len({array.dtype == bool for array in arrays}) > 1 else None)
    numbers = np.repeat(np.arange(len(sizes)), sizes) * len(columns) + np.arange(len(columns))[:, None]
    tuples: Any = keys if len(names) > 1 else zip(keys)
    labels = tuple((*key, title) for key in tuples for title in titles)
    runs = Runs(values[order_by_group(numbers.ravel())], offsets_of(np.repeat(sizes, len(columns))))
    return runs, Labels(labels, (*names, None), are_keys=True)


def _of_polars(groupby: Any) -> _Grouped:
    names = tuple(groupby.agg().columns)
    frame = groupby.agg(sys.modules["polars"].exclude(names))
    if not getattr(groupby, "maintain_order", True):  # its own order would change from call to call
        frame = frame.sort(names, nulls_last=True)
    lists = [frame[name] for name in frame.columns[len(names) :]]
    sizes = lists[0].list.len().to_numpy() if lists else np.zeros(0, np.int64)
    columns = [(each.name, as_array(each.filter(each.list.len() > 0).explode(), "x")) for each in lists]
    keys = frame.select(names).rows() if len(names) > 1 else frame[names[0]].to_list()
    return _Grouped(_with_one_nan(keys), names, sizes, columns)


def _of_pandas(groupby: Any) -> _Grouped:
    sizes, data = _sizes(groupby), groupby.shift(0)  # the second is the public way to the selected columns
    order = _order_of_rows(groupby, groupby.ngroup(), sizes)
    columns = [(title, as_array(each, "x")[order]) for title, each in (data.items() if data.ndim == 2 else [(0, data)])]
    return _Grouped(_with_one_nan(sizes.index.tolist()), tuple(sizes.index.names), sizes.to_numpy(), columns)


def _sizes(groupby: Any) -> Any:
    sizes = groupby.size()
    return sizes.set_index(list(sizes.columns[:-1])).iloc[:, 0] if sizes.ndim == 2 else sizes


def _order_of_rows(groupby: Any, group_numbers: Any, sizes: Any) -> NDArray[np.intp]:
    """In the order of `sizes`, and without the rows that the groupby drops for their missing keys."""
    numbers = group_numbers.to_numpy()
    kept = np.flatnonzero(numbers >= 0)
    numbers = numbers[kept]
    has_categories = any(level.dtype == "category" for level in getattr(sizes.index, "levels", ()))
    if has_categories and sys.modules["pandas"].__version__.startswith("2."):
        # pandas 2 reorders such results as it adds the unused categories. Only iterating keeps to the groups' numbers.
        places = {key: place for place, key in enumerate(_with_one_nan(sizes.index.tolist()))}
        keys = _with_one_nan([key for key, part in groupby if len(part)])
        numbers = np.array([places[key] for key in keys], np.intp)[np.unique(numbers, return_inverse=True)[1]]
    return kept[order_by_group(numbers)]


def _with_one_nan(keys: list[Any]) -> list[Any]:
    """NaN equals nothing, but a dict finds the very same object."""
    if keys and type(keys[0]) is tuple:
        return list(zip(*map(_with_one_nan, map(list, zip(*keys, strict=True))), strict=True))
    return [np.nan if type(key) is float and key != key else key for key in keys]


def flags_by_group(groupby: Any, nondetect: Any, sets: Runs) -> Runs:
    """From a flag for each row of the table."""
    if nondetect.ndim != 1 or not hasattr(groupby, "ngroup") or groupby.ndim != 1:
        raise TypeError("nondetect can be one column of flags only if samples is one grouped pandas column")
    if getattr(groupby.keys, "freq", None) is not None:  # it sorts the rows, so their positions are lost
        raise TypeError("where samples is grouped by a frequency, group nondetect in the same way")
    numbers = groupby.ngroup()
    check_same_labels(numbers, nondetect)
    if len(nondetect) != len(numbers):
        raise ValueError(f"nondetect must have a flag for each of the {len(numbers):,} rows")
    return Runs(as_array(nondetect, "nondetect")[_order_of_rows(groupby, numbers, _sizes(groupby))], sets.offsets)
