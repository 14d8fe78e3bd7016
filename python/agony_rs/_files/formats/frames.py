"""Data frames and arrays. Their numbers and times keep their types."""

from collections import Counter
from collections.abc import Callable
from datetime import UTC, datetime, tzinfo
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..column import BLOCK, RawColumn, TypedColumn
from ..table import SAMPLE, RawTable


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
    first = [typed_column(series.head(SAMPLE)) for series in columns]
    return RawTable.of_columns(
        header, lambda at: typed_column(columns[at]), range(len(frame)), first
    )


def typed_column(series: Any) -> RawColumn:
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
