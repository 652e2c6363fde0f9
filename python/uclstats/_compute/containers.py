"""The data sets in a sequence, mapping, frame or groupby, with their flags and labels."""

from collections.abc import Hashable, Iterable, Mapping, Set
from typing import Any

import numpy as np

from .._input.arrays import check_same_labels
from .groups import flags_by_group, is_groupby, split_groupby
from .labels import Labels


def data_sets(samples: Any, nondetect: Any) -> tuple[Any, Any, Labels | None]:
    """The data sets as a sequence, their flags (or None) in the same order, and their labels."""
    sets, labels = _unpack(samples, "samples")
    if nondetect is None:
        return sets, None, labels
    if is_groupby(samples) and (hasattr(nondetect, "iloc") or _is_column(nondetect)):  # a flag for each row
        return sets, flags_by_group(samples, nondetect, sets), labels
    if not is_groupby(samples):
        check_same_labels(samples, nondetect)
    flags, flag_labels = _unpack(_turned_like(samples, nondetect), "nondetect")
    if labels and flag_labels and labels.values == flag_labels.values and flag_labels.are_keys:
        return sets, flags, labels
    if labels and flag_labels and (labels.are_keys or flag_labels.are_keys):
        given, known = dict(zip(flag_labels.values, flags, strict=True)), set(labels.values)
        if unknown := [label for label in given if label not in known]:
            raise ValueError(f"nondetect has the label {unknown[0]!r}, which samples lacks")
        if is_groupby(nondetect) and (lacking := [label for label in labels.values if label not in given]):
            raise ValueError(f"nondetect lacks the group {lacking[0]!r}")
        return sets, [given.get(label) for label in labels.values], labels
    if flag_labels and flag_labels.are_keys:
        raise TypeError("nondetect has labels, but samples has none; give both in the same form")
    if len(flags) != len(sets):
        raise ValueError(f"nondetect must have an entry for each of the {len(sets)} samples, not {len(flags)}")
    return sets, flags, labels


def _is_column(item: Any) -> bool:
    return isinstance(item, np.ndarray) and item.ndim == 1 and item.dtype != object


def _turned_like(samples: Any, nondetect: Any) -> Any:
    """A frame is read by columns and a matrix by rows. Flags shaped like the data go with them cell by cell."""
    shape = getattr(samples, "shape", ())
    if len(shape) != 2 or getattr(nondetect, "shape", ()) != shape:
        return nondetect
    if hasattr(samples, "columns") == hasattr(nondetect, "columns"):
        return nondetect
    return np.asarray(nondetect).T if hasattr(samples, "columns") else np.asarray(nondetect)


def _unpack(samples: Any, name: str) -> tuple[Any, Labels | None]:
    if isinstance(samples, np.ndarray | list | tuple):
        return np.asarray(samples) if isinstance(samples, np.matrix) else samples, None
    if hasattr(samples, "dask") and hasattr(samples, "numblocks") and samples.ndim == 2:  # fetched a chunk at a time
        return samples, None
    if isinstance(samples, Mapping):
        return list(samples.values()), Labels(tuple(samples), are_keys=True)
    if is_groupby(samples):
        return split_groupby(samples)
    if isinstance(samples, str | bytes | Set) or not isinstance(samples, Iterable):
        raise TypeError(f"{name} must be a sequence with an entry for each data set, not {type(samples).__name__}")
    source: Any = samples
    if hasattr(source, "columns"):
        labels, columns = zip(*_columns(source), strict=True) if len(source.columns) else ((), ())
        return columns, Labels(labels, tuple(getattr(source.columns, "names", ())))
    if hasattr(source, "iloc"):  # a pandas Series of data sets
        return list(source), Labels(tuple(source.index), tuple(source.index.names))
    return list(source), None


def _columns(frame: Any) -> list[tuple[Hashable, Any]]:
    if hasattr(frame, "items"):
        return list(frame.items())
    return list(
        zip(getattr(frame, "column_names", frame.columns), getattr(frame, "itercolumns", frame.__iter__)(), strict=True)
    )
