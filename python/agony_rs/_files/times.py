"""Decides what kind of time a column holds, and makes edge attributes of it."""

import re
from collections.abc import Callable
from datetime import datetime, timedelta, timezone
from typing import Any

import numpy as np

from .column import Column, Ints, Mask, quoted
from .dates import DAY, Moments, calendar, is_clock, is_date, read_clocks, read_dates
from .numbers import Numbers, Values, is_number, whole_if_possible

DAY_ZERO = re.compile(rb"(?:1899-12-3[01]|1900-01-0[01]|1904-01-01)[ T]")
"""A spreadsheet puts a clock time without a date on the first day that it knows."""

_PER_SECOND = {"unix": 1, "unix-ms": 10**3, "unix-us": 10**6, "unix-ns": 10**9}
_UNIX_SECONDS = (10**8, 5 * 10**9)  # From 1973 to 2128.
_SHEET_DAYS = (10_000, 80_000)  # From 1927 to 2119.
_SHEET_EPOCH = 25_569
_FIRST, _LAST = -62_135_510_400, 253_402_214_400  # What datetime holds, less a day for zones.


def read_times(
    columns: list[Column],
    time_format: str | None,
    named_date: bool,
    numbers: Callable[[Column], Numbers],
) -> tuple[Moments | Numbers, list[Mask], str]:
    """The times, each column's valid cells, and the name of the format if it had to be chosen.

    The columns are one time, or a date and a clock, or year, month and day.
    """
    if len(columns) == 3:
        return _from_parts([numbers(column) for column in columns])
    times, chosen = _read_one(columns[0], time_format, named_date or len(columns) == 2, numbers)
    if len(columns) == 1:
        return times, [times.valid], chosen
    if isinstance(times, Numbers):
        return times, [np.zeros_like(times.valid)] * 2, chosen
    clock = _read_clock(columns[1], numbers)
    times.seconds += clock.seconds - times.seconds % DAY
    times.nanoseconds = clock.nanoseconds
    return times, [times.valid, clock.valid], chosen


def format_of(values: Values, named_date: bool) -> str:
    """The format that most of these numbers speak for."""
    if not len(values):
        return "number"
    some = values[:: len(values) // 10_000 + 1]
    if _from_digits(some).valid.mean() > 0.5:
        return "yyyymmdd"
    size = np.median(abs(some / 2)) * 2
    for name, per_second in _PER_SECOND.items():
        if _UNIX_SECONDS[0] <= size / per_second < _UNIX_SECONDS[1]:
            return name
    return "spreadsheet" if named_date and _SHEET_DAYS[0] <= size < _SHEET_DAYS[1] else "number"


def as_attribute(times: Moments | Numbers, keep: Mask) -> list[Any]:
    """Numbers; or dates if all are at midnight; or datetimes, unless those are too coarse."""
    if isinstance(times, Numbers):
        return list(whole_if_possible(times.values[keep]).tolist())
    seconds, nanoseconds = times.seconds[keep], times.nanoseconds[keep]
    zone = None
    if times.offset is not None and len(offset := times.offset[keep]):
        shared = int(offset[0]) if (offset == offset[0]).all() else 0
        seconds, zone = seconds - offset + shared, timezone(timedelta(seconds=shared))
    microseconds = seconds * 10**6 + nanoseconds // 1000
    if zone is not None:
        since = microseconds.astype("timedelta64[us]").astype(object)
        return list(since + datetime(1970, 1, 1, tzinfo=zone))
    if nanoseconds.any() and (nanoseconds % 1000).any() and (abs(seconds) < 9 * 10**9).all():
        return list((seconds * 10**9 + nanoseconds).astype("datetime64[ns]"))
    if nanoseconds.any() or (seconds // DAY * DAY != seconds).any():
        return list(microseconds.view("datetime64[us]").tolist())
    return list((seconds // DAY).astype("datetime64[D]").tolist())


def _read_one(
    column: Column, time_format: str | None, named_date: bool, numbers: Callable[[Column], Numbers]
) -> tuple[Moments | Numbers, str]:
    order = time_format if time_format and time_format.endswith("first") else None
    if time_format is None or order:
        kind = max((is_date, is_number, is_clock), key=lambda kind: _count(column, kind))
        if kind is is_date:
            return read_dates(column, order)
        if kind is is_clock:
            clock = read_clocks(column)
            return Numbers(clock.seconds + clock.nanoseconds / 1e9, clock.valid), "seconds"
    values, valid = numbers(column)
    chosen = format_of(values[valid], named_date) if order or not time_format else time_format
    if chosen == "number":
        if named_date and time_format != "number" and (large := abs(values) >= 10**5).any():
            raise ValueError(
                f"The date {quoted(column[int(np.argmax(large))])} is in no known format. Name "
                'one, such as time_format="unix", or keep the numbers with time_format="number".'
            )
        return Numbers(values, valid), ""
    if chosen == "yyyymmdd":
        moments = _from_digits(values)
    elif chosen == "spreadsheet":
        days = np.clip(values, -1e9, 1e9) - _SHEET_EPOCH
        moments = _from_unix(np.rint(days * DAY), 1)
    else:
        moments = _from_unix(values, _PER_SECOND[chosen])
        if chosen not in ("unix", time_format):  # Seconds among milliseconds would fall in 1970.
            valid &= (values == 0) | (abs(moments.seconds) >= _UNIX_SECONDS[1] // 1000)
    moments.valid &= valid
    return moments, chosen


def _count(column: Column, kind: Callable[[str], bool]) -> int:
    return sum(len(shape.rows) for shape in column.shapes if kind(shape.text))


def _from_unix(values: Values, per_second: int) -> Moments:
    valid = (values / per_second >= _FIRST) & (values / per_second <= _LAST)
    values = np.where(valid, values, 0)
    seconds = values // per_second
    rest = values - seconds * per_second
    if values.dtype.kind == "f":  # A float holds no more than microseconds.
        carry, rest = np.divmod(np.rint(rest * (1e6 / per_second)), 10**6)
        seconds, per_second = seconds + carry, 10**6
    return Moments(seconds.astype(np.int64), rest.astype(np.int64) * (10**9 // per_second), valid)


def _from_digits(values: Values) -> Moments:
    """Reads YYYYMMDD, which may go on with HH, MM and SS."""
    digits = _whole(values)
    for _ in range(3):
        digits = np.where(digits < 10**13, digits * 100, digits)
    date, clock = np.divmod(digits, 10**6)
    days, valid = calendar(date // 10**4, date // 100 % 100, date % 100)
    seconds, on_clock = _from_clock_digits(clock)
    earliest = np.where(values < 10**8, 1700, 1900)  # Longer ones could be Unix times.
    valid &= on_clock & (date // 10**4 >= earliest) & (date // 10**4 < 2100)
    return Moments(days * DAY + seconds, np.zeros_like(days), valid)


def _from_clock_digits(digits: Ints) -> tuple[Ints, Mask]:
    hour, minute, second = digits // 10**4, digits // 100 % 100, digits % 100
    valid = (digits >= 0) & (hour < 24) & (minute < 60) & (second < 60)
    return 3600 * hour + 60 * minute + second, valid


def _from_parts(parts: list[Numbers]) -> tuple[Moments, list[Mask], str]:
    year, month, day = (_whole(part.values) for part in parts)
    days, valid = calendar(year, month, day)
    each = [(year >= 1000) & (year <= 9999), (month >= 1) & (month <= 12), valid]
    return Moments(days * DAY, np.zeros_like(days), valid), each, ""


def _read_clock(column: Column, numbers: Callable[[Column], Numbers]) -> Moments:
    """Reads 07:34; or 734, 73400 or a fraction of a day, whichever most of the column is."""
    column = Column(DAY_ZERO.sub(b"", column.text))
    if _count(column, is_clock) >= _count(column, is_number):
        return read_clocks(column)
    values, valid = numbers(column)
    if 2 * ((values > 0) & (values < 1)).sum() > valid.sum():
        seconds = np.rint(np.clip(values, 0, 1) * DAY).astype(np.int64)
        fits = (values >= 0) & (values < 1)
    else:
        has_seconds = 2 * (values >= 10**4).sum() > valid.sum()
        seconds, fits = _from_clock_digits(_whole(values) * (1 if has_seconds else 100))
    return Moments(seconds, np.zeros_like(seconds), valid & fits)


def _whole(values: Values) -> Ints:
    """The whole numbers of up to 14 digits, and -1 for the others."""
    fits = (values >= 0) & (values < 10**14) & (np.rint(values) == values)
    return np.where(fits, values, -1).astype(np.int64)
