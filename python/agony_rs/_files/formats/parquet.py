"""Parquet, through PyArrow."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import numpy as np

from agony_rs._extras import require

from .. import limits
from ..column import Column
from ..table import SAMPLE, Rows, Table

PARQUET = b"PAR1"


def open_parquet(data: bytes) -> Table:
    """Values go through text, so that they mean what they would in a CSV file."""
    arrow = require("pyarrow", "files")
    parquet = require("pyarrow.parquet", "files")
    with _reading(arrow):
        file = parquet.ParquetFile(arrow.BufferReader(data))
        header, size = file.schema_arrow.names, file.metadata.num_rows
        groups = map(file.metadata.row_group, range(file.num_row_groups))
        unpacked = sum(group.total_byte_size for group in groups)
    limits.check(size, limits.ROWS, "rows")
    limits.check_bytes(unpacked)
    with _reading(arrow):
        # As a dictionary, a long text that is repeated takes no room until it has been measured.
        flat = [field.name for field in file.schema_arrow if not arrow.types.is_nested(field.type)]
        file = parquet.ParquetFile(arrow.BufferReader(data), read_dictionary=flat)
        first = next(file.iter_batches(SAMPLE), None)
        sample = [_texts(arrow, column) for column in first.columns] if first else []

    def fetch(positions: list[int]) -> Rows:
        columns = []
        for position in positions:
            with _reading(arrow):
                chunks = file.read([header[position]]).column(0).chunks
                limits.check_bytes(sum(_text_bytes(arrow, chunk) for chunk in chunks))
                columns.append(Column(b"".join(Column.of(_texts(arrow, x)).text for x in chunks)))
            if len(columns[-1]) != size or header.count(header[position]) > 1:
                raise ValueError(f"The Parquet column {header[position]!r} is damaged or doubled.")
        return Rows.even(columns, range(1, size + 1), len(header))

    return Table(list(map(list, zip(*sample, strict=True))), fetch, header)


def _texts(arrow: Any, array: Any) -> list[str]:
    if arrow.types.is_nested(array.type):
        return [""] * len(array)
    if arrow.types.is_dictionary(array.type):
        values = np.array([*_texts(arrow, array.dictionary), ""], object)
        return list(values[array.indices.cast("int64").fill_null(-1).to_numpy()])
    if arrow.types.is_duration(array.type):
        array = array.cast("int64")
    if arrow.types.is_floating(array.type):
        with suppress(arrow.ArrowInvalid):  # Whole floats are names such as 12 beside a gap.
            array = array.cast("int64")
    try:
        return list(array.cast("large_string").fill_null("").to_numpy(zero_copy_only=False))
    except (arrow.ArrowInvalid, arrow.ArrowNotImplementedError):
        return ["" if value is None else str(value) for value in array.to_pylist()]


def _text_bytes(arrow: Any, array: Any) -> int:
    if not arrow.types.is_dictionary(array.type):
        return int(array.nbytes)
    lengths = np.fromiter(map(len, _texts(arrow, array.dictionary)), np.int64)
    return int(lengths[array.indices.drop_null().to_numpy()].sum())


@contextmanager
def _reading(arrow: Any) -> Iterator[None]:
    try:
        yield
    except (arrow.ArrowException, OSError, IndexError) as why:
        raise ValueError(f"The file cannot be read as Parquet: {why}") from why
