"""Data frames, arrays and Parquet. Their numbers and times keep their types."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import UTC, datetime, tzinfo
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs._extras import require

from . import limits
from .cell_dates import MONTHS, WEEKDAYS
from .column import BLOCK, RawColumn, TypedColumn
from .raw_table import SAMPLE, RawTable

_PERIOD_UNITS = {"m": "M", "d": "D", "min": "m", "t": "m"} | {
    x: x for x in ("h", "s", "ms", "us", "ns")
}
"""NumPy's names for the frequencies of pandas."""


def as_frame(data: Any) -> Any:
    """The data as an eager narwhals frame, or None if it is no frame."""
    import narwhals as nw

    try:
        frame = nw.from_native(data, pass_through=True)
    except nw.exceptions.DuplicateError:
        [(name, count)] = Counter(getattr(data, "column_names", data.columns)).most_common(1)
        raise ValueError(f"{count} columns are called {name!r}. Rename all but one.") from None
    if isinstance(frame, nw.LazyFrame):
        return frame.collect()
    return frame if isinstance(frame, nw.DataFrame) else None


def in_utc(series: Any) -> tuple[NDArray[np.datetime64], tzinfo | None]:
    """The moments of a narwhals series of datetimes, in UTC if they have a zone, and that zone."""
    zone = None
    if series.dtype.time_zone is not None:
        first = series.drop_nulls().head(1).to_list()
        zone = first[0].tzinfo if first else UTC
        series = series.dt.convert_time_zone("UTC").dt.replace_time_zone(None)
    return np.asarray(series.to_numpy(), dtype=f"datetime64[{series.dtype.time_unit}]"), zone


def fits_numpy(dtype: Any) -> bool:
    """Whether a narwhals type is one of numbers that NumPy has."""
    import narwhals as nw

    return bool(dtype.is_float() or (dtype.is_integer() and dtype not in (nw.Int128, nw.UInt128)))


def open_frame(data: Any) -> RawTable:
    if isinstance(data, np.ndarray | list | tuple):
        return _open_array(data)
    if (frame := as_frame(data)) is None:
        raise TypeError(
            f"read takes a path, an open file or a data frame, not a {type(data).__name__}."
        )
    header = RawColumn.of_values(frame.columns).cells()
    columns = list(frame.iter_columns())
    for name, series in _index_columns(frame):
        header.append(name)
        columns.append(series)
    first = [_typed_column(series.head(SAMPLE)) for series in columns]
    return RawTable.of_columns(
        header, lambda at: _typed_column(columns[at]), range(len(frame)), first
    )


def _typed_column(series: Any) -> RawColumn:
    """The column for a narwhals series."""
    import narwhals as nw

    present, dtype = ~np.asarray(series.is_null().to_numpy(), bool), series.dtype
    known = series if present.all() else series.drop_nulls()
    zone = None
    if dtype == nw.Datetime:
        values, zone = in_utc(known)
    elif dtype == nw.Date:
        values = np.asarray(known.to_numpy()).astype("datetime64[D]")
    elif dtype == nw.Duration:
        values = np.asarray(known.to_numpy(), f"timedelta64[{dtype.time_unit}]") / np.timedelta64(
            1, "s"
        )
    elif fits_numpy(dtype):
        values = np.asarray(known.to_numpy())
    else:
        # Categories and zones that narwhals does not know come as Python objects.
        if len(known) and isinstance(known.head(1).to_list()[0], datetime):
            return RawColumn.of_values(series.to_list())
        blocks = (series[at : at + BLOCK].to_list() for at in range(0, len(series), BLOCK))
        return RawColumn(b"".join(RawColumn.of_values(block).text for block in blocks))
    spread = np.zeros(len(present), values.dtype)
    spread[present] = values
    return TypedColumn(spread, present, zone, dtype == nw.Duration)


def _index_columns(frame: Any) -> list[tuple[str, Any]]:
    """The levels of a pandas index that do more than number the rows. They go last, so that the
    positions of the other columns stay as pandas has them."""
    import narwhals as nw

    if (index := nw.maybe_get_index(frame)) is None:
        return []
    levels = [index.get_level_values(at) for at in range(index.nlevels)]
    return [
        (str(level.name or ""), nw.from_native(level.to_series(), series_only=True))
        for level in levels
        if level.name is not None or level.dtype.kind not in "iu" or _labels_columns(level, frame)
    ]


def _labels_columns(level: Any, frame: Any) -> bool:
    return len(level) <= len(frame.columns) and set(level) <= set(frame.columns)


def _open_array(data: Any) -> RawTable:
    try:
        array = np.asarray(data)
    except ValueError:
        raise ValueError("The rows of the array differ in length.") from None
    if array.ndim != 2:
        raise ValueError(f"An array must have rows and columns, not the shape {array.shape}.")
    present = ~np.ma.getmaskarray(data)
    if array.dtype.kind not in "biuf":
        return RawTable.of_lists(None, array.T.tolist(), range(len(array)))
    array = array.astype(np.uint8) if array.dtype == bool else array

    def columns(rows: slice) -> Callable[[int], RawColumn]:
        return lambda at: TypedColumn(array[rows, at], present[rows, at])

    first = list(map(columns(slice(SAMPLE)), range(array.shape[1])))
    return RawTable.of_columns(None, columns(slice(None)), range(len(array)), first)


# Parquet, through PyArrow


def open_parquet(data: bytes) -> RawTable:
    arrow = require("pyarrow", "files")
    parquet = require("pyarrow.parquet", "files")
    with _parquet_errors(arrow):
        file = parquet.ParquetFile(arrow.BufferReader(data))
        header, size = file.schema_arrow.names, file.metadata.num_rows
        groups = map(file.metadata.row_group, range(file.num_row_groups))
        unpacked = sum(group.total_byte_size for group in groups)
    limits.check(size, limits.ROWS, "rows")
    limits.check_bytes(unpacked)
    with _parquet_errors(arrow):
        # As a dictionary, a long text that is repeated takes no room until it has been measured.
        flat = [field.name for field in file.schema_arrow if not arrow.types.is_nested(field.type)]
        file = parquet.ParquetFile(arrow.BufferReader(data), read_dictionary=flat)
        batch = next(file.iter_batches(SAMPLE), None)
        periods = list(map(_period, file.schema_arrow))
        stored = map(file.schema.column, range(len(file.schema)))
        uuids = {x.path for x in stored if x.logical_type.type == "UUID"}

        def convert(at: int, array: Any) -> RawColumn:
            return (
                _uuids(array) if header[at] in uuids else _parquet_column(arrow, array, periods[at])
            )

        heads = enumerate(batch.columns if batch else [])
        first = [convert(at, arrow.chunked_array([head])) for at, head in heads]

    def column(at: int) -> RawColumn:
        with _parquet_errors(arrow):
            cells = convert(at, file.read([header[at]]).column(0))
        if len(cells) != size or header.count(header[at]) > 1:
            raise ValueError(f"The Parquet column {header[at]!r} is damaged or doubled.")
        return cells

    names = ["" if name.startswith("__index_level_") else name for name in header]
    return RawTable.of_columns(names, column, range(1, size + 1), first)


def _uuids(array: Any) -> RawColumn:
    """Older versions of PyArrow give their sixteen bytes."""
    from uuid import UUID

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
        days += 0 if end in ("", "sun") else 7
        return TypedColumn(days.astype("datetime64[D]"), counts.present)
    if code := _PERIOD_UNITS.get(unit):
        starts = counts.values.astype(f"datetime64[{code}]")
        return TypedColumn(starts.astype(np.result_type(starts, "datetime64[s]")), counts.present)
    return RawColumn.of([f"period {count} of {frequency}" for count in counts.cells()])


def _parquet_column(arrow: Any, array: Any, period: str | None) -> RawColumn:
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
    column = _typed_column(nw.from_native(array, series_only=True))
    return _period_starts(column, period) if period and isinstance(column, TypedColumn) else column


@contextmanager
def _parquet_errors(arrow: Any) -> Iterator[None]:
    try:
        yield
    except MemoryError:
        raise
    except (arrow.ArrowException, OSError, IndexError, UnicodeError, OverflowError) as why:
        raise ValueError(
            f"The file cannot be read as Parquet: {str(why).strip().rstrip('.')}."
        ) from why
