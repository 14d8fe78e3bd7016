"""Parquet, through PyArrow. Its columns are read as those of a data frame are."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from agony_rs._extras import require

from .. import limits
from ..column import Column
from ..table import SAMPLE, Table
from .frames import typed_column


def open_parquet(data: bytes) -> Table:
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
        batch = next(file.iter_batches(SAMPLE), None)
        first = [_column(arrow, arrow.chunked_array([x])) for x in (batch.columns if batch else [])]

    def column(at: int) -> Column:
        with _reading(arrow):
            cells = _column(arrow, file.read([header[at]]).column(0))
        if len(cells) != size or header.count(header[at]) > 1:
            raise ValueError(f"The Parquet column {header[at]!r} is damaged or doubled.")
        return cells

    names = ["" if name.startswith("__index_level_") else name for name in header]
    return Table.of_columns(names, column, range(1, size + 1), first)


def _column(arrow: Any, array: Any) -> Column:
    import narwhals as nw

    array.validate(full=True)
    if arrow.types.is_dictionary(array.type):
        length = require("pyarrow.compute", "files").binary_length
        sizes = (length(chunk.dictionary).take(chunk.indices).sum() for chunk in array.chunks)
        limits.check_bytes(sum(size.as_py() or 0 for size in sizes))
        array = array.cast(array.type.value_type).cast("large_string")
    return typed_column(nw.from_native(array, series_only=True))


@contextmanager
def _reading(arrow: Any) -> Iterator[None]:
    try:
        yield
    except MemoryError:
        raise
    except (arrow.ArrowException, OSError, IndexError, UnicodeError, OverflowError) as why:
        raise ValueError(
            f"The file cannot be read as Parquet: {str(why).strip().rstrip('.')}."
        ) from why
