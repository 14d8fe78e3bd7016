"""Parquet, through PyArrow. Its columns are read as those of a data frame are."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from uuid import UUID

import numpy as np

from agony_rs._extras import require

from .. import limits
from ..column import RawColumn, TypedColumn
from ..dates import MONTHS, WEEKDAYS
from ..table import SAMPLE, RawTable
from .frames import typed_column

_UNITS = {"m": "M", "d": "D", "min": "m", "t": "m"} | {x: x for x in ("h", "s", "ms", "us", "ns")}
"""NumPy's names for the frequencies of pandas."""


def open_parquet(data: bytes) -> RawTable:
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
        periods = list(map(_period, file.schema_arrow))
        stored = map(file.schema.column, range(len(file.schema)))
        uuids = {x.path for x in stored if x.logical_type.type == "UUID"}

        def convert(at: int, array: Any) -> RawColumn:
            return _uuids(array) if header[at] in uuids else _column(arrow, array, periods[at])

        heads = enumerate(batch.columns if batch else [])
        first = [convert(at, arrow.chunked_array([head])) for at, head in heads]

    def column(at: int) -> RawColumn:
        with _reading(arrow):
            cells = convert(at, file.read([header[at]]).column(0))
        if len(cells) != size or header.count(header[at]) > 1:
            raise ValueError(f"The Parquet column {header[at]!r} is damaged or doubled.")
        return cells

    names = ["" if name.startswith("__index_level_") else name for name in header]
    return RawTable.of_columns(names, column, range(1, size + 1), first)


def _uuids(array: Any) -> RawColumn:
    """Older versions of PyArrow give their sixteen bytes."""
    values = array.to_pylist()
    return RawColumn.of_values([UUID(bytes=x) if isinstance(x, bytes) else x for x in values])


def _period(field: Any) -> str | None:
    """The frequency of a pandas Period. Without pandas, PyArrow has it only as a note."""
    note = (field.metadata or {}).get(b"ARROW:extension:metadata", b"")
    found = re.search(rb'"freq": ?"([^"]+)"', note)
    return found[1].decode() if found else getattr(field.type, "freq", None)


def _period_starts(counts: TypedColumn, frequency: str) -> RawColumn:
    """pandas counts periods from 1970. A year may end in any month, and a week on any day."""
    unit, _, end = frequency.lower().partition("-")
    if unit in ("y", "a", "q"):
        months = counts.values * (3 if unit == "q" else 12) + MONTHS.index(end or "dec") - 11
        return TypedColumn(months.astype("datetime64[M]").astype("datetime64[D]"), counts.present)
    if unit == "w":
        days = 7 * counts.values - 16 + WEEKDAYS.index(end or "sun")
        return TypedColumn(
            (days + 7 * (end not in ("", "sun"))).astype("datetime64[D]"), counts.present
        )
    if code := _UNITS.get(unit):
        starts = counts.values.astype(f"datetime64[{code}]")
        return TypedColumn(starts.astype(np.result_type(starts, "datetime64[s]")), counts.present)
    return RawColumn.of([f"period {count} of {frequency}" for count in counts.cells()])


def _column(arrow: Any, array: Any, period: str | None) -> RawColumn:
    import narwhals as nw

    array.validate(full=True)
    if isinstance(array.type, arrow.BaseExtensionType):
        array = arrow.chunked_array([x.storage for x in array.chunks], array.type.storage_type)
    if arrow.types.is_dictionary(array.type):
        length = require("pyarrow.compute", "files").binary_length
        sizes = (length(chunk.dictionary).take(chunk.indices).sum() for chunk in array.chunks)
        limits.check_bytes(sum(size.as_py() or 0 for size in sizes))
        is_text = arrow.types.is_string(array.type.value_type)
        array = array.cast(array.type.value_type).cast(
            "large_string" if is_text else "large_binary"
        )
    column = typed_column(nw.from_native(array, series_only=True))
    return _period_starts(column, period) if period and isinstance(column, TypedColumn) else column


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
