"""A pandas or polars frame, an Arrow table or a Parquet file as a table."""

import datetime
import decimal
import hashlib
import importlib.util
import io
import json
import math
import numbers
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import pandas as pd

from ..errors import InputError, quote
from ..table import MAX_CELLS, MAX_COLUMNS, Column, Raw, Table, text_of

_FRAME_CLASSES = {"polars": ("DataFrame", "LazyFrame"), "pyarrow": ("Table", "RecordBatch", "RecordBatchReader")}
_UNNAMED_INDEX = re.compile(r"__index_level_\d+__")  # pandas stores its row labels so in Arrow and Parquet
_SINGLE_PRECISION = ("float32", "float", "float[pyarrow]")


def is_frame(source: object) -> bool:
    return isinstance(source, pd.DataFrame) or any(_is_from(library, source) for library in _FRAME_CLASSES)


def _is_from(library: str, source: object) -> bool:
    module = sys.modules.get(library)
    return module is not None and any(isinstance(source, getattr(module, name)) for name in _FRAME_CLASSES[library])


def parquet_frame(data: bytes) -> Any:
    """The frame in a Parquet file, read by whichever library is installed."""
    library = next((name for name in ("pyarrow", "polars") if importlib.util.find_spec(name)), None)
    if library is None:
        raise ImportError("reading Parquet needs pyarrow or polars; install uclstats with its [parquet] extra")
    module = importlib.import_module("polars" if library == "polars" else "pyarrow.parquet")
    with _refusing("the Parquet file is truncated or damaged"):
        if library == "polars":
            width = len(module.read_parquet_schema(io.BytesIO(data)))
            _check_size(len(module.read_parquet(io.BytesIO(data), columns=[0], n_rows=MAX_CELLS // width + 1)), width)
            return module.read_parquet(io.BytesIO(data))
        file = module.ParquetFile(io.BytesIO(data))
        _check_size(file.metadata.num_rows, file.metadata.num_columns)
        return file.read(use_threads=False)


@contextmanager
def _refusing(cause: str) -> Iterator[None]:
    """Each library has error classes of its own, and a panic in polars is not even an Exception."""
    try:
        yield
    except (InputError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:
        raise InputError(f"{cause}: {quote(error, 200)}") from None


def _check_size(rows: int, columns: int) -> None:
    if columns > MAX_COLUMNS:
        raise InputError(f"the table has more than the limit of {MAX_COLUMNS:,} columns")
    if rows * columns > MAX_CELLS:
        raise InputError(f"the table has more than the limit of {MAX_CELLS:,} cells; split it")


def frame_table(frame: Any) -> tuple[Table, str]:
    """The frame's cells, with rows numbered from 1, and a checksum of its names and cells."""
    if _is_from("polars", frame):
        with _refusing("polars cannot give its cells"):
            columns = list(_polars_columns(frame.collect() if hasattr(frame, "collect") else frame))
    elif _is_from("pyarrow", frame):
        with _refusing("Arrow cannot give its cells"):
            columns = list(_arrow_columns(frame.read_all() if hasattr(frame, "read_all") else frame))
    else:
        columns = list(_pandas_columns(frame))
    if not columns or not len(columns[0].codes):
        raise InputError("the table is empty")
    digest = hashlib.sha256()
    for column in columns:
        digest.update(json.dumps([column.name, column.distinct]).encode())
        digest.update(column.codes.astype("<i8").tobytes())
    names = [column.name for column in columns]
    rows = np.arange(1, len(columns[0].codes) + 1)
    return Table(names, columns, rows, heading=[(0, names)], header_rows=frozenset([0])), digest.hexdigest()


def _pandas_columns(frame: pd.DataFrame) -> Iterator[Column]:
    _check_size(*frame.shape)
    index = frame.index
    named: list[tuple[object, Any]] = [
        (name, index.get_level_values(level)) for level, name in enumerate(index.names) if name is not None
    ]
    if not named and index.inferred_type == "string":
        named = [("index", index)]
    for position, (name, series) in enumerate([*named, *frame.items()]):
        label = " ".join(map(str, name)) if isinstance(name, tuple) else str(name)
        if series.dtype == object:  # may hold lists, or True beside 1
            yield _column(label, position, [_raw(cell) for cell in series])
            continue
        codes, distinct = pd.factorize(series, use_na_sentinel=False)
        yield _interpreted(Column(label, position, codes, list(distinct)), series.dtype)


def _polars_columns(frame: Any) -> Iterator[Column]:
    _check_size(*frame.shape)
    kept = [series for series in frame.get_columns() if not _numbers_rows(series.name, series.dtype)]
    for position, series in enumerate(kept):
        yield _typed_column(series.name, position, series.to_list(), series.dtype)


def _arrow_columns(table: Any) -> Iterator[Column]:
    _check_size(table.num_rows, table.num_columns)
    named = zip(table.schema.names, table.columns, strict=True)
    for position, (name, array) in enumerate(item for item in named if not _numbers_rows(item[0], item[1].type)):
        yield _typed_column(name, position, array.to_pylist(), getattr(array.type, "value_type", array.type))


def _numbers_rows(name: str, dtype: object) -> bool:
    return bool(_UNNAMED_INDEX.fullmatch(name)) and "str" not in str(dtype).lower()


def _typed_column(name: str, position: int, cells: list[Any], dtype: object) -> Column:
    name = "index" if _UNNAMED_INDEX.fullmatch(name) else name
    try:
        return _interpreted(Column.of(name, position, cells), dtype)
    except TypeError:  # lists and structs have no hash
        return _column(name, position, [_raw(cell) for cell in cells])


def _interpreted(coded: Column, dtype: object) -> Column:
    """A column whose distinct cells are still the library's own objects, with them as text and numbers."""
    is_single = str(dtype).lower() in _SINGLE_PRECISION
    column = _column(coded.name, coded.position, [_raw(cell, is_single) for cell in coded.distinct])
    return Column(column.name, column.position, column.codes[coded.codes], column.distinct)


def _column(name: str, position: int, cells: list[Raw]) -> Column:
    return Column.of(text_of(name), position, cells)


def _raw(cell: Any, is_single: bool = False) -> Raw:
    if isinstance(cell, str):
        return str(cell)
    if cell is None or cell is pd.NA or cell is pd.NaT:
        return ""
    if isinstance(cell, bool | np.bool_):
        return str(cell).upper()
    if isinstance(cell, float | numbers.Real | decimal.Decimal) and not isinstance(cell, np.timedelta64):
        try:
            # By way of text, a single-precision 0.1 stays 0.1 and 1E31 stays "missing".
            value = float(str(np.float32(float(cell)))) if is_single else float(cell)
        except (OverflowError, ValueError):
            return "inf"
        return "" if math.isnan(value) else value
    return str(cell).removesuffix(" 00:00:00") if isinstance(cell, datetime.datetime) else str(cell)
