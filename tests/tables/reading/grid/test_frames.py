import gzip
import importlib.util
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from uclstats._tables.reading.errors import InputError
from uclstats._tables.reading.grid import frames

LONG = {"analyte": ["Lead"] * 3, "result": [2.0, None, 0.1], "detected": [True, False, True], "RL": [1, 1, 1]}


def test_pandas_and_polars_agree(groups, read):
    assert groups(pd.DataFrame(LONG)) == groups(pl.DataFrame(LONG)) == {"Lead": "2 <1 0.1"}
    assert read(pd.DataFrame(LONG)).sha256 == read(pl.DataFrame(LONG)).sha256
    assert read(pd.DataFrame(LONG)).sha256 != read(pd.DataFrame(LONG | {"RL": [1, 2, 1]})).sha256


def test_column_types(groups):
    frame = pd.DataFrame(
        {
            "taken": pd.to_datetime(["2024-03-01", None, "2024-03-02"]),
            "single": np.array([0.1, 1e31, np.inf], np.float32),
            "nullable": pd.array([1, None, 3], "Int64"),
            "category": pd.Categorical(["<1", "2", None]),
            "mixed": [1, True, "<2"],
            "lists": [[1], [2], [3]],
            "yes": [True, False, True],
        }
    )
    before = frame.copy(deep=True)
    assert groups(frame) == {"single": "0.1", "nullable": "1 3", "category": "<1 2", "mixed": "1 <2"}
    pd.testing.assert_frame_equal(frame, before)
    assert groups(pl.DataFrame({"a": pl.Series([0.1, None], dtype=pl.Float32)})) == {"a": "0.1"}


def test_a_named_index_is_a_column(groups):
    frame = pd.DataFrame({"Lead": [1.5, 2.5]}, index=pd.Index(["B", "A"], name="Area"))
    assert groups(frame, by=("Area",)) == {"Lead|A": "2.5", "Lead|B": "1.5"}


def test_rows_are_numbered_from_one(read):
    assert read(pd.DataFrame({"a": ["1", "x", "3"]}, index=[7, 8, 9])).excluded_records["row"].tolist() == [2]


@pytest.mark.parametrize("frame", [pd.DataFrame(), pd.DataFrame({"a": []}), pl.DataFrame()])
def test_empty_frames(read, frame):
    with pytest.raises(InputError, match="empty"):
        read(frame)


def test_arrow_tables_and_lazy_frames(groups):
    table = pa.table(LONG)
    for source in (table, table.to_batches()[0], table.to_reader(), pl.LazyFrame(LONG)):
        assert groups(source, replay=False) == {"Lead": "2 <1 0.1"}  # a stream can be read only once


def test_arrow_types(groups):
    table = pa.table(
        {
            "single": pa.array([0.1, None, float("nan")], pa.float32()),
            "decimal": pa.array([Decimal("0.10"), Decimal("2.50"), None]),
            "coded": pa.array(["<1", None, "2"]).dictionary_encode(),
            "chunked": pa.chunked_array([[1], [2, 3]]),
            "lists": [[1], [2], [3]],
        }
    )
    expected = {"single": "0.1", "decimal": "0.1 2.5", "coded": "<1 2", "chunked": "1 2 3"}
    assert groups(table) == expected
    assert groups(table.select(["single"]).to_pandas(types_mapper=pd.ArrowDtype)) == {"single": "0.1"}


def test_a_lazy_frame_that_fails(read):
    with pytest.raises(InputError, match=r"polars cannot give its cells.*Tin"):
        read(pl.LazyFrame(LONG).select("Tin"))


@pytest.fixture(params=["pyarrow", "polars"])
def parquet(request, monkeypatch):
    """Gives a frame as the bytes of a Parquet file, which only one of the libraries is there to read."""
    find = importlib.util.find_spec
    absent = {"pyarrow", "polars"} - {request.param}
    monkeypatch.setattr(importlib.util, "find_spec", lambda name, *more: None if name in absent else find(name, *more))
    return lambda frame: frame.to_parquet(engine="pyarrow")


def test_parquet(groups, parquet):
    data = parquet(pd.DataFrame(LONG))
    assert groups(data) == groups(gzip.compress(data)) == {"Lead": "2 <1 0.1"}


def test_the_row_labels_that_pandas_stores_are_no_analyte(groups, parquet):
    assert groups(parquet(pd.DataFrame({"Lead": [1.5, 2.5, 4]}, index=[70, 3, 19]))) == {"Lead": "1.5 2.5 4"}


def test_bad_parquet(read, parquet, monkeypatch):
    data = parquet(pd.DataFrame(LONG))
    with pytest.raises(InputError, match="truncated or damaged"):
        read(data[:-20])
    with pytest.raises(InputError, match="--sheet does not apply to a Parquet file"):
        read(data, sheet=1)
    monkeypatch.setattr(frames, "MAX_CELLS", 11)
    with pytest.raises(InputError, match="limit of 11 cells"):
        read(data)


def test_parquet_without_a_library(read, monkeypatch):
    data = pd.DataFrame(LONG).to_parquet()
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None)
    with pytest.raises(ImportError, match=r"pyarrow or polars.*\[parquet\]"):
        read(data)
