"""One value per edge, from whatever holds the values, in one of three plain forms."""

import sys
from collections.abc import Callable, Iterable, Mapping, Set
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests.times import Kind, Times
from agony_rs._files.formats.frames import fits_numpy, in_utc

EdgeValues = list[Any] | NDArray[Any] | Times
"""Python objects, an array of numbers or `datetime64`, or the times of a data frame's column."""

Where = Callable[[int], str]
"""Names a position of a column in an error message, such as "edge 17 (ann -> bob)"."""

_FRAME_LIBRARIES = ("pandas", "polars", "pyarrow", "narwhals")


def as_column(values: Any, argument: str) -> EdgeValues:
    """The values of a list, array, series or other iterable."""
    if isinstance(values, list | Times):
        return values
    if isinstance(values, np.ndarray):
        if values.ndim != 1:
            raise ValueError(f"{argument} must have one dimension, not the shape {values.shape}.")
        if values.dtype.kind in "biufM" and not np.ma.is_masked(values):
            return np.asarray(values, dtype=values.dtype.newbyteorder("="))
        return list(values) if values.dtype.kind == "m" else list(values.tolist())
    if (series := _as_series(values)) is not None:
        return series_column(series)
    if isinstance(values, str | bytes | Mapping | Set) or not isinstance(values, Iterable):
        raise TypeError(f"{argument} must be a sequence of values, not {values!r:.60}.")
    return list(values)


def series_column(series: Any) -> EdgeValues:
    """The values of a narwhals series, without a Python object for each where that is possible."""
    import narwhals as nw

    dtype = series.dtype
    if series.null_count():
        return list(series.to_list())
    if fits_numpy(dtype):
        return as_column(series.to_numpy(), series.name)
    if dtype == nw.Date:
        return Times(np.asarray(series.to_numpy()).astype("datetime64[D]"), "python")
    if dtype == nw.Datetime:
        return _series_times(series)
    return list(series.to_list())


def is_missing(value: Any) -> bool:
    """Whether the value is one of the many ways to say that there is none."""
    if isinstance(value, float | np.floating | Decimal | np.datetime64):
        return bool(value != value)
    return value is None or type(value).__name__ in ("NaTType", "NAType")


def first_where(values: Iterable[Any], at_fault: Callable[[Any], bool]) -> int:
    """The position of the first value at fault. It is slow: call it to word an error."""
    return next(i for i, value in enumerate(values) if at_fault(value))


def _as_series(values: Any) -> Any:
    if not any(c.__module__.startswith(_FRAME_LIBRARIES) for c in type(values).__mro__):
        return None
    import narwhals as nw

    pandas, arrow = sys.modules.get("pandas"), sys.modules.get("pyarrow")
    if pandas and isinstance(values, pandas.Index | pandas.api.extensions.ExtensionArray):
        values = pandas.Series(values)
    elif arrow and isinstance(values, arrow.Array):
        values = arrow.chunked_array([values])
    series = nw.from_native(values, series_only=True, pass_through=True)
    return series if isinstance(series, nw.Series) else None


def _series_times(series: Any) -> Times:
    values, zone = in_utc(series)
    kind: Kind = "pandas" if series.implementation.is_pandas_like() else "python"
    if kind == "python":
        microseconds = values.astype("datetime64[us]")
        if (microseconds == values).all():
            values = microseconds
        else:
            kind = "numpy"  # A datetime has no nanoseconds.
    return Times(values, kind, zone)
