"""Tidy tables for pandas and Polars."""

from typing import Any

import numpy as np

from agony_rs._contests.times import Times
from agony_rs._extras import pandas, polars, require
from agony_rs._record.table_columns import Column, Columns, SomeTimes


def to_pandas(columns: Columns, real_dates: bool) -> "pandas.DataFrame":
    """The columns as a `pandas.DataFrame`.

    Dates that went in as text or as `date` objects stay so, unless `real_dates` is set.
    """
    pd = require("pandas", "pandas")

    def convert(column: Column) -> Any:
        if isinstance(column, SomeTimes):
            return pd.Series(convert(column.times)).where(column.known)
        if isinstance(column, Times) and real_dates and column.kind in ("text", "python"):
            return _in_usual_unit(pd, column.pandas_index())
        if isinstance(column, Times):
            are_days = column.kind == "python" and column.whole_days
            plain = column.kind in ("number", "text") or are_days
            return column.array() if plain else column.pandas_index()
        if np.ma.is_masked(column):
            return pd.arrays.IntegerArray(np.ma.getdata(column), np.ma.getmaskarray(column))
        return np.ma.getdata(column)

    converted = {name: convert(column) for name, column in columns.items()}
    frame: pandas.DataFrame = pd.DataFrame(converted, copy=True).infer_objects()
    return frame


def _in_usual_unit(pd: Any, index: Any) -> Any:
    """In the unit in which pandas parses dates, since `merge_asof` takes no two units."""
    try:
        usual = index.as_unit(pd.to_datetime(["2000-01-01"]).unit)
    except (AttributeError, ValueError):  # pandas 1 has one unit; or these dates do not fit it.
        return index
    return usual if (usual == index).all() else index


def to_polars(columns: Columns, real_dates: bool) -> "polars.DataFrame":
    """The columns as a `polars.DataFrame`. Text stays text, unless `real_dates` is set."""
    pl = require("polars", "polars")

    def convert(column: Column) -> Any:
        if isinstance(column, SomeTimes):
            return convert(column.times).scatter(np.flatnonzero(~column.known), None)
        if isinstance(column, Times):
            if column.kind == "text" and real_dates:
                is_fine = column.whole_days or np.datetime_data(column.values.dtype)[0] == "ns"
                values = column.values if is_fine else column.values.astype("datetime64[us]")
                column = Times(values, "numpy", column.zone)
            if column.kind not in ("number", "text"):
                return _polars_moments(pl, column)
            column = column.array()
        if column.dtype == object:
            cells = column.tolist()
            try:
                return pl.Series(cells)
            except (TypeError, ValueError, OverflowError):  # Names of several types.
                return pl.Series(cells, dtype=pl.Object)
        series = pl.Series(np.ma.getdata(column))
        return series.scatter(np.flatnonzero(np.ma.getmaskarray(column)), None)

    frame: polars.DataFrame = pl.DataFrame({name: convert(c) for name, c in columns.items()})
    return frame


def _polars_moments(pl: Any, times: Times) -> Any:
    unit, _ = np.datetime_data(times.values.dtype)
    unit = "D" if times.whole_days else unit if unit in ("us", "ns") else "ms"
    series = pl.Series(times.values.astype(f"datetime64[{unit}]"))
    if times.zone is None:
        return series
    # Polars knows named zones only; any other keeps its moments, in UTC.
    name = getattr(times.zone, "key", None) or getattr(times.zone, "zone", None) or "UTC"
    return series.dt.replace_time_zone("UTC").dt.convert_time_zone(name)
