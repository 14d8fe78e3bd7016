"""Parquet, which keeps the type of each column."""

from datetime import datetime
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from agony_rs._contests.times import Times
from agony_rs._extras import require
from agony_rs._tables.columns import Column, Columns, SomeTimes

from .rows import blocks


def save(columns: Columns, path: Path) -> None:
    """Writes the table with one row group per block."""
    arrow, parquet = require("pyarrow", "files"), require("pyarrow.parquet", "files")
    tables = (
        arrow.table([_array(arrow, column) for column in block], list(columns))
        for block in blocks(columns.values())
    )
    if (first := next(tables, None)) is None:
        first = arrow.table({name: _array(arrow, column) for name, column in columns.items()})
    with parquet.ParquetWriter(path, first.schema) as writer:
        for table in chain([first], tables):
            writer.write_table(table.cast(first.schema))


def save_beside(data: bytes, columns: Columns, path: Path) -> None:
    """Writes the Parquet file that `data` holds, with these columns after its own."""
    arrow, parquet = require("pyarrow", "files"), require("pyarrow.parquet", "files")
    table = parquet.read_table(arrow.BufferReader(data))
    for name, column in columns.items():
        table = table.append_column(name, _array(arrow, column))
    parquet.write_table(table, path)


def _array(arrow: Any, column: Column, missing: Any = None) -> Any:
    if isinstance(column, SomeTimes):
        return _array(arrow, column.times, ~column.known)
    if not isinstance(column, Times):
        return arrow.array(column, from_pandas=True)  # So that NaN is missing.
    if column.kind == "number":
        return arrow.array(column.values, mask=missing)
    nanoseconds = np.datetime_data(column.values.dtype)[0] == "ns"
    unit = "D" if column.whole_days else "ns" if nanoseconds else "us"
    array = arrow.array(column.values.astype(f"datetime64[{unit}]"), mask=missing)
    if column.zone is None or column.whole_days:
        return array
    zone = arrow.scalar(datetime.now(column.zone)).type.tz
    return array.cast(arrow.timestamp(unit, zone))
