"""Reads a column as times: finds their kind, and refuses what is missing or mixed."""

from collections.abc import Callable
from datetime import UTC, date, datetime, timedelta, timezone
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs import _core
from agony_rs._contests import zones
from agony_rs._contests.columns import EdgeValues, Where, first_where, is_missing
from agony_rs._contests.numbers import (
    INT64_MAX,
    is_number_type,
    missing,
    read_numbers,
    refuse_infinite,
)
from agony_rs._contests.times import Times
from agony_rs._files.column import RawColumn
from agony_rs._files.dates import read_iso

_DATETIME_RANGE = np.array([datetime.min, datetime.max], dtype="datetime64[us]").view(np.int64)


def read_times(column: EdgeValues, where: Where) -> Times:
    """The column as times of one kind. `where` names a position in an error."""
    if isinstance(column, Times):
        return column
    if isinstance(column, np.ndarray):
        return _datetime64(column, where) if column.dtype.kind == "M" else _numbers(column, where)
    readers = set(map(_reader, _core.types_in(column)))
    if None in readers or len(readers) > 1:
        raise _fault(column, where)
    return (readers.pop() if readers else _numbers)(column, where)  # type: ignore[misc]


def _reader(kind: type) -> Callable[[Any, Where], Times] | None:
    if is_number_type(kind):
        return _numbers
    if issubclass(kind, datetime):
        return None if kind.__name__ == "NaTType" else _datetimes
    if issubclass(kind, date):
        return _dates
    if issubclass(kind, np.datetime64):
        return _datetime64
    return _text if issubclass(kind, str) else None


def _fault(values: list[Any], where: Where) -> Exception:
    """The error for the first value that is missing, no time, or unlike the first."""
    reader = _reader(type(values[0]))
    i = first_where(
        values, lambda value: reader is None or is_missing(value) or _reader(type(value)) != reader
    )
    if is_missing(values[i]):
        return missing("time", where(i), values[i])
    found = f"{where(i)} has time {values[i]!r:.60}, of type {type(values[i]).__name__}"
    if _reader(type(values[i])) is None:
        return TypeError(f"{found}. A time is a number, date, datetime, datetime64 or ISO text.")
    return TypeError(
        f"{found}, but {where(0)} has {values[0]!r:.60}, of type {type(values[0]).__name__}. "
        "Kinds of time cannot be mixed; convert them to one."
    )


def _numbers(column: EdgeValues, where: Where) -> Times:
    numbers = read_numbers(column, "time", where)
    refuse_infinite(numbers, "time", where)
    if isinstance(column, list) and {Decimal, Fraction} & set(_core.types_in(column)):
        # As floats, two of them could become one time.
        exact = [type(time) in (Decimal, Fraction) for time in column]
        numbers = np.where(exact, np.array(column, dtype=object), numbers)
    return Times(numbers, "number")


def _dates(dates: list[date], where: Where) -> Times:
    midnights, _ = _core.clocks(dates)
    return Times((midnights // (zones.DAY * 10**6)).view("datetime64[D]"), "python")


def _datetime64(stamps: list[np.datetime64] | NDArray[Any], where: Where) -> Times:
    scalars, stamps = stamps, np.asarray(stamps)
    if (absent := np.isnat(stamps)).any():
        raise missing("time", where(int(absent.argmax())), "NaT")
    unit, _ = np.datetime_data(stamps.dtype)
    if unit in ("ps", "fs", "as"):
        raise ValueError(f"times in {stamps.dtype} are finer than nanoseconds; pass integers.")
    if isinstance(scalars, list) and unit == "ns":  # NumPy brings them to one unit unchecked.
        _check_nanosecond_range(np.array(scalars, dtype="datetime64[s]").view(np.int64), where)
    return Times(stamps.astype(f"datetime64[{'s' if unit == 'generic' else unit}]"), "numpy")


def _datetimes(moments: list[datetime], where: Where) -> Times:
    microseconds, aware = _core.clocks(moments)
    if (unlike := aware != aware[0]).any():
        raise _naive_beside_aware(moments, int(unlike.argmax()), where)
    zone = None
    if aware[0]:
        zone, offsets = zones.zone_and_offsets(moments, microseconds)
        microseconds -= offsets
        if (beyond := microseconds.clip(*_DATETIME_RANGE) != microseconds).any():
            i = int(beyond.argmax())
            raise ValueError(f"{where(i)} has time {moments[i]}, which in UTC is out of range.")
    if not any(hasattr(kind, "nanosecond") for kind in _core.types_in(moments)):
        return Times(microseconds.view("datetime64[us]"), "python", zone)
    nanoseconds = _core.integers([getattr(moment, "nanosecond", 0) for moment in moments])
    return Times(_moments(microseconds, nanoseconds, where), "pandas", zone)


def _text(texts: list[str], where: Where) -> Times:
    moments, parts = read_iso(RawColumn.of(list(map(str.strip, texts))))
    if not moments.valid.all():
        i = int(moments.valid.argmin())
        if not texts[i].strip():
            raise missing("time", where(i), repr(texts[i]))
        raise ValueError(
            f"{where(i)} has time {texts[i]!r:.60}. Text must be an ISO 8601 time, such as "
            "2001-10-01 or 2001-10-01T09:30:00+02:00; convert anything else to numbers or "
            "datetimes first."
        )
    aware, offsets = parts == 3, np.asarray(moments.offset)
    if (unlike := aware != aware[0]).any():
        raise _naive_beside_aware(texts, int(unlike.argmax()), where)
    zone = None
    if aware[0]:
        shared = (offsets == offsets[0]).all()
        zone = timezone(timedelta(seconds=int(offsets[0]))) if shared else UTC
    microseconds = (moments.seconds - offsets) * 10**6 + moments.nanoseconds // 1000
    values = _moments(microseconds, moments.nanoseconds % 1000, where)
    has_clock = (parts > 1).any()
    spellings = np.fromiter(texts, dtype=object, count=len(texts))
    return Times(values if has_clock else values.astype("datetime64[D]"), "text", zone, spellings)


def _moments(microseconds: NDArray[np.int64], rest: NDArray[Any], where: Where) -> NDArray[Any]:
    """`datetime64` in microseconds, or in nanoseconds if any are left over in `rest`."""
    if not rest.any():
        return microseconds.view("datetime64[us]")
    _check_nanosecond_range(microseconds // 10**6, where)
    return np.asarray(microseconds * 1000 + rest).view("datetime64[ns]")


def _check_nanosecond_range(seconds: NDArray[np.int64], where: Where) -> None:
    if (beyond := abs(seconds) >= INT64_MAX // 10**9).any():
        raise ValueError(
            f"{where(int(beyond.argmax()))} has a time outside the years 1678 to 2261, which is "
            "all that times with nanoseconds can span. Round them to microseconds."
        )


def _naive_beside_aware(values: list[Any], i: int, where: Where) -> Exception:
    return ValueError(
        f"{where(i)} has time {values[i]}, but {where(0)} has {values[0]}. Naive and zone-aware "
        "times cannot be mixed; give a time zone to all or to none."
    )
