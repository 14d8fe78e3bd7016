"""Times that are written as numbers: Unix times, the days of spreadsheets, and 20240131."""

import re
import time
from collections.abc import Callable

import numpy as np

from .column import Ints, Mask, RawColumn
from .dates import DAY, FIRST, LAST, ClockTimes, calendar, is_clock, read_clocks
from .numbers import Numbers, Values, is_number, middle

DAY_ZERO = re.compile(rb"(?:1899-12-3[01]|1900-01-0[01]|1904-01-01)[ T]")
"""A spreadsheet puts a clock time without a date on the first day that it knows."""

_PER_SECOND = {"unix": 1, "unix-ms": 10**3, "unix-us": 10**6, "unix-ns": 10**9}
FORMATS = ("yyyymmdd", "spreadsheet", *_PER_SECOND)
_UNIX_SECONDS = (10**8, 5 * 10**9)  # From 1973 to 2128.
_FIRST_SHEET_DAY = 10_000  # In 1927.
_SHEET_EPOCH, _FROM_1904 = 25_569, 1_462


def read_stamps(numbers: Numbers, name: str, days_from_1904: bool) -> ClockTimes:
    values, valid = numbers
    if name == "yyyymmdd":
        moments = _from_digits(values)
    elif name == "spreadsheet":
        days = np.clip(values, -1e9, 1e9) - _SHEET_EPOCH + _FROM_1904 * days_from_1904
        moments = _from_unix(np.rint(days * DAY), 1)
    else:
        moments = _from_unix(values, _PER_SECOND[name])
        recent = abs(moments.seconds) >= _UNIX_SECONDS[1] // 1000
        if name != "unix" and 2 * recent.sum() > valid.sum():
            valid = valid & (recent | (values == 0))  # Seconds among milliseconds fall in 1970.
    moments.valid &= valid
    return moments


def read_time_of_day(
    column: RawColumn, numbers: Callable[[], Numbers], in_seconds: bool
) -> ClockTimes:
    """Reads 07:34; or 734, 73400 or a fraction of a day, whichever most of the column is."""
    column = RawColumn(DAY_ZERO.sub(b"", column.text))
    if column.count(is_clock) >= column.count(is_number):
        clock = read_clocks(column)
        clock.valid &= clock.seconds < DAY
        return clock
    values, valid = numbers()
    if in_seconds:
        clock = _from_unix(values, 1)
        clock.valid &= valid & (values >= 0) & (values < DAY)
        return clock
    if 2 * ((values > 0) & (values < 1)).sum() > valid.sum():
        seconds = np.rint(np.clip(values, 0, 1) * DAY).astype(np.int64)
        fits = (values >= 0) & (values < 1)
    else:
        has_seconds = 2 * (values >= 10**4).sum() > valid.sum()
        seconds, fits = _from_clock_digits(_whole(values) * (1 if has_seconds else 100))
    return ClockTimes(seconds, np.zeros_like(seconds), valid & fits)


def _whole(values: Values) -> Ints:
    """The whole numbers of up to 14 digits, and -1 for the others."""
    fits = (values >= 0) & (values < 10**14) & (np.rint(values) == values)
    return np.where(fits, values, -1).astype(np.int64)


def unix_ticks_per_second(size: float) -> int | None:
    """1 if a time of this size may be Unix seconds, 1,000 if milliseconds, and so on; else None."""
    low, high = _UNIX_SECONDS
    return next((ticks for ticks in _PER_SECOND.values() if low <= size / ticks < high), None)


def format_of(values: Values, named_date: bool) -> str:
    """The format that most of these numbers speak for. A guess must put them in the past."""
    if not len(values):
        return "number"
    some = values[:: len(values) // 10_000 + 1]
    if _from_digits(some).valid.mean() > 0.5:
        return "yyyymmdd"
    size, tomorrow = middle(abs(some.astype(float))), time.time() + DAY
    for name, per_second in _PER_SECOND.items():
        if per_second == unix_ticks_per_second(size):
            # Logs have the odd wrong date. Numbers far beyond are reported as bad rows.
            ahead = (some / per_second > tomorrow) & (some / per_second < _UNIX_SECONDS[1])
            return name if ahead.mean() <= 0.02 else "number"
    last_day = _SHEET_EPOCH + tomorrow / DAY
    is_day = named_date and _FIRST_SHEET_DAY <= size <= last_day
    return "spreadsheet" if is_day and (some > last_day).mean() < 0.5 else "number"


def _from_unix(values: Values, per_second: int) -> ClockTimes:
    whole_seconds = per_second == 1 and values.dtype.kind == "i"
    size = values if whole_seconds else values / per_second
    valid = (size >= FIRST) & (size <= LAST)
    values = np.where(valid, values, 0)
    if whole_seconds:
        return ClockTimes(values, np.zeros(len(values), np.int64), valid)
    seconds = values // per_second
    rest = values - seconds * per_second
    if values.dtype.kind == "f":  # A float holds no more than microseconds.
        carry, rest = np.divmod(np.rint(rest * (1e6 / per_second)), 10**6)
        seconds, per_second = seconds + carry, 10**6
    return ClockTimes(
        seconds.astype(np.int64), rest.astype(np.int64) * (10**9 // per_second), valid
    )


def _from_digits(values: Values) -> ClockTimes:
    """Reads YYYYMMDD, which may go on with HH, MM and SS."""
    digits = _whole(values)
    for _ in range(3):
        digits = np.where(digits < 10**13, digits * 100, digits)
    date, clock = np.divmod(digits, 10**6)
    days, valid = calendar(date // 10**4, date // 100 % 100, date % 100)
    seconds, on_clock = _from_clock_digits(clock)
    earliest = np.where(values < 10**8, 1700, 1900)  # Longer ones could be Unix times.
    valid &= on_clock & (date // 10**4 >= earliest) & (date // 10**4 < 2100)
    return ClockTimes(days * DAY + seconds, np.zeros_like(days), valid)


def _from_clock_digits(digits: Ints) -> tuple[Ints, Mask]:
    hour, minute, second = digits // 10**4, digits // 100 % 100, digits % 100
    valid = (digits >= 0) & (hour < 24) & (minute < 60) & (second < 60)
    return 3600 * hour + 60 * minute + second, valid
