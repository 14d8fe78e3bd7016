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
        columns = first.columns if first else []
        sample = [_as_text(arrow, x).to_pylist() for x in columns]

    def fetch(positions: list[int]) -> Rows:
        columns = []
        for position in positions:
            with _reading(arrow):
                chunks = file.read([header[position]]).column(0).chunks
                limits.check_bytes(sum(_text_bytes(arrow, chunk) for chunk in chunks))
                columns.append(Column(b"".join(_cells(arrow, chunk) for chunk in chunks)))
            if len(columns[-1]) != size or header.count(header[position]) > 1:
                raise ValueError(f"The Parquet column {header[position]!r} is damaged or doubled.")
        return Rows.even(columns, np.arange(1, size + 1), len(header))

    return Table(list(map(list, zip(*sample, strict=True))), fetch, header)


def _as_text(arrow: Any, array: Any) -> Any:
    """An array of strings without nulls."""
    if arrow.types.is_dictionary(array.type):
        return _as_text(arrow, array.dictionary).take(array.indices).fill_null("")
    if arrow.types.is_duration(array.type):
        array = array.cast("int64")
    if arrow.types.is_floating(array.type):
        with suppress(arrow.ArrowInvalid):  # Whole floats are names such as 12 beside a gap.
            array = array.cast("int64")
    try:
        return array.cast("large_string").fill_null("")
    except (arrow.ArrowInvalid, arrow.ArrowNotImplementedError):  # Lists, UUIDs and the like.
        return arrow.array(["" if x is None else str(x) for x in array.to_pylist()], "large_string")


def _cells(arrow: Any, array: Any) -> bytes:
    """The text of a `Column`."""
    compute = require("pyarrow.compute", "files")
    texts = _as_text(arrow, array)
    texts.validate(full=True)
    if b"\0" in bytes(texts.buffers()[2] or b""):
        texts = compute.replace_substring(texts, "\0", "")
    ended = compute.binary_join_element_wise(texts, *arrow.array(["", "\0"], "large_string"))
    return bytes(ended.buffers()[2] or b"")[: _length(ended)]


def _text_bytes(arrow: Any, array: Any) -> int:
    if not arrow.types.is_dictionary(array.type):
        return int(array.nbytes)
    return _length(_as_text(arrow, array.dictionary), array.indices)


def _length(texts: Any, indices: Any = None) -> int:
    lengths = require("pyarrow.compute", "files").binary_length(texts)
    return int((lengths if indices is None else lengths.take(indices)).sum().as_py() or 0)


@contextmanager
def _reading(arrow: Any) -> Iterator[None]:
    try:
        yield
    except (arrow.ArrowException, OSError, IndexError, UnicodeError) as why:
        raise ValueError(
            f"The file cannot be read as Parquet: {str(why).strip().rstrip('.')}."
        ) from why
