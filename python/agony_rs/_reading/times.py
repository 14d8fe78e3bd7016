"""Reads the times of the edges, from one column or from several parts."""

import re
import time
from collections.abc import Callable
from datetime import timedelta, timezone
from importlib.util import find_spec
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests import zones
from agony_rs._contests.times import Times
from agony_rs._files import dates
from agony_rs._files.column import Column, Ints, Mask, Typed, quoted
from agony_rs._files.dates import DAY, FIRST, LAST, Moments, calendar, is_clock, is_date
from agony_rs._files.numbers import Numbers, Values, is_number, middle, whole_if_possible

from . import words
from .words import squash

DAY_ZERO = re.compile(rb"(?:1899-12-3[01]|1900-01-0[01]|1904-01-01)[ T]")
"""A spreadsheet puts a clock time without a date on the first day that it knows."""

_PER_SECOND = {"unix": 1, "unix-ms": 10**3, "unix-us": 10**6, "unix-ns": 10**9}
_UNIX_SECONDS = (10**8, 5 * 10**9)  # From 1973 to 2128.
_FIRST_SHEET_DAY = 10_000  # In 1927.
_SHEET_EPOCH, _FROM_1904 = 25_569, 1_462
_SEASON = re.compile(r"(\d\d|\d{4}) ?[-/\u2013] ?(?:\d\d)?(\d\d)")
_DAY_AND_MONTH = r"([0-2]?[1-9]|[123]0|31)\.(0?[1-9]|1[0-2])\.?|(0?[1-9]|1[0-2])\.[0-3]\d"


class TimePart(NamedTuple):
    """A column that holds a time, or a part of one."""

    name: str
    kind: str
    sample: list[str]
    column: Column
    numbers: Callable[[], Numbers]
    days_from_1904: bool

    @property
    def unit(self) -> str:
        found = (x for x, known in words.UNITS.items() if re.fullmatch(known, squash(self.name)))
        return next(found, "")


def read_times(
    parts: list[TimePart], time_format: str | None
) -> tuple[Moments | Numbers, list[Mask], str]:
    """The times, the valid cells of each part, and the format if it had to be chosen.

    The parts go from the largest unit to the smallest. Where they make no date, as season and week
    do not, they make one number that has their order, such as 202317.
    """
    size = 1
    while size < len(parts) and not _is_part_of_clock(parts[size], size):
        size += 1
    units = [part.unit for part in parts[:size]]
    times: Moments | Numbers
    if units[1:] in (["month"], ["quarter"]) or (size == 3 and not {"week", "round"} & {*units}):
        times, valid, chosen = _from_year_and_month(parts[:size])
    else:
        first = parts[0]
        named_date = "date" in squash(first.name) or (len(parts) > 1 and not first.unit)
        times, chosen = _read_one(first, time_format, named_date)
        valid = [times.valid]
        size = 1 if isinstance(times, Moments) else size
        for part in parts[1:size]:
            count, fits = _counts(part)
            room = 10 ** max(2, len(str(int(count.max(initial=0)))))
            times = Numbers(_as_numbers(times) * room + count, fits)
            valid.append(fits & (count >= 0))
    if not parts[size:]:
        return times, valid, chosen
    seconds, nanoseconds, on_clock = _read_clock(parts[size:])
    if isinstance(times, Numbers):
        times = Numbers(_as_numbers(times) * DAY + seconds + nanoseconds / 1e9, times.valid)
        return times, valid + on_clock, "seconds"
    _set_clock(times, seconds, nanoseconds)
    return times, valid + on_clock, chosen


def _as_numbers(times: Moments | Numbers) -> Values:
    assert isinstance(times, Numbers)
    return times.values.astype(np.float64)


def _is_part_of_clock(part: TimePart, position: int) -> bool:
    named = part.unit in ("hour", "minute", "second") or squash(part.name).startswith("time")
    return named or part.kind in ("clock", "date") or position == 3


def format_of(values: Values, named_date: bool) -> str:
    """The format that most of these numbers speak for. A guess must put them in the past."""
    if not len(values):
        return "number"
    some = values[:: len(values) // 10_000 + 1]
    if _from_digits(some).valid.mean() > 0.5:
        return "yyyymmdd"
    size, tomorrow = middle(abs(some.astype(float))), time.time() + DAY
    for name, per_second in _PER_SECOND.items():
        if _UNIX_SECONDS[0] <= size / per_second < _UNIX_SECONDS[1]:
            # Logs have the odd wrong date. Numbers far beyond are reported as bad rows.
            ahead = (some / per_second > tomorrow) & (some / per_second < _UNIX_SECONDS[1])
            return name if ahead.mean() <= 0.02 else "number"
    last_day = _SHEET_EPOCH + tomorrow / DAY
    is_day = named_date and _FIRST_SHEET_DAY <= size <= last_day
    return "spreadsheet" if is_day and (some > last_day).mean() < 0.5 else "number"


def is_season(name: str, cells: list[str]) -> bool:
    """Whether the cells are like 2019-20. Under `date` or `month`, 2011-12 is December."""
    if not cells or not all(_SEASON.fullmatch(x) and count_of(x) is not None for x in cells):
        return False
    if re.fullmatch(words.UNITS["season"] + "|" + words.UNITS["year"], squash(name)):
        return True
    is_month = all(len(cell) == 7 and "01" <= cell[5:] <= "12" for cell in cells)
    return len(cells[0]) > 5 and not is_month


def counts_seconds(name: str) -> bool:
    """Whether a header gives seconds as its unit, as `Time (s)` does."""
    return bool(re.search(r"(?i)[(\[](s|secs?|seconds?)[)\]]", name))


def count_of(cell: str) -> int | None:
    """The number of a part of a date: of `7`, `Week 7` or `July`, or a season's first year."""
    if season := _SEASON.fullmatch(cell):
        year = int(season[1])
        if (year + 1) % 100 != int(season[2]):
            return None
        this_year = time.gmtime().tm_year
        return year if len(season[1]) == 4 else this_year - (this_year - year) % 100
    if number := re.fullmatch(r"[^\W\d]*[ .]*([0-9]{1,9})(?:\.0*)?(?: ?[^\W\d]+)?", cell):
        return int(number[1])
    month = re.fullmatch(dates.MONTH_NAME, cell.lower())
    return dates.MONTHS.index(month["name"]) + 1 if month else None


def as_times(times: Moments | Numbers, rows: NDArray[Any]) -> Times:
    """The times of these rows: numbers; or dates if all are at midnight; or datetimes, unless
    those are too coarse."""
    if isinstance(times, Numbers):
        return Times(whole_if_possible(times.values[rows]), "number")
    seconds, nanoseconds, zone = times.seconds[rows], times.nanoseconds[rows], times.zone
    if times.offset is not None and len(offset := times.offset[rows]):
        shared = int(offset[0]) if (offset == offset[0]).all() else 0
        seconds, zone = seconds - offset, timezone(timedelta(seconds=shared))
    if not nanoseconds.any():
        if zone is None and not (seconds[:100] % DAY).any() and not (seconds % DAY).any():
            return Times((seconds // DAY).view("datetime64[D]"), "python")
        return Times((seconds * 10**6).view("datetime64[us]"), "python", zone)
    if (nanoseconds % 1000).any() and (abs(seconds) < 9 * 10**9).all():
        values = (seconds * 10**9 + nanoseconds).view("datetime64[ns]")
        # Only a pandas stamp holds both nanoseconds and a zone.
        return Times(values, "pandas" if zone and find_spec("pandas") else "numpy", zone)
    return Times((seconds * 10**6 + nanoseconds // 1000).view("datetime64[us]"), "python", zone)


def _read_one(
    part: TimePart, time_format: str | None, named_date: bool
) -> tuple[Moments | Numbers, str]:
    column, kind = part.column, part.kind
    order = time_format if time_format and time_format.endswith("first") else None
    if is_season(part.name, part.sample) or (kind == "text" and part.unit):
        return _counts(part), ""
    if isinstance(column, Typed) and column.values.dtype.kind == "M":
        return dates.read_dates(column, order)
    if time_format is None or order:
        if kind not in ("date", "number", "clock"):
            counts = {"number": is_number, "date": is_date, "clock": is_clock}
            kind = max(counts, key=lambda kind: _count(column, counts[kind]))
        if kind == "date" or _all_match(r"(0?[1-9]|1[0-2])\.(19|20)\d\d", part):
            return dates.read_dates(column, order)
        if kind == "clock":
            clock = dates.read_clocks(column)
            return Numbers(clock.seconds + clock.nanoseconds / 1e9, clock.valid), "seconds"
        if _lacks_its_year(part):
            raise ValueError(
                f"The dates, such as {quoted(part.sample[0])}, have no year. Add it; or, if they "
                'are plain numbers, pass time_format="number".'
            )
    values, valid = part.numbers()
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
        days = np.clip(values, -1e9, 1e9) - _SHEET_EPOCH + _FROM_1904 * part.days_from_1904
        moments = _from_unix(np.rint(days * DAY), 1)
    else:
        moments = _from_unix(values, _PER_SECOND[chosen])
        if chosen not in ("unix", time_format):  # Seconds among milliseconds would fall in 1970.
            valid = valid & ((values == 0) | (abs(moments.seconds) >= _UNIX_SECONDS[1] // 1000))
    moments.valid &= valid
    return moments, chosen


def _lacks_its_year(part: TimePart) -> bool:
    """Whether the cells are like 30.9 and 1.10. No number would be written as 1.10 beside 30.9."""
    endings = {cell.partition(".")[2] for cell in part.sample}
    uneven = "10" in endings and any(len(ending) == 1 for ending in endings)
    is_date = uneven or bool(re.search("dat[eua]|fecha", squash(part.name)))
    return is_date and _all_match(_DAY_AND_MONTH, part)


def _all_match(pattern: str, part: TimePart) -> bool:
    return bool(part.sample) and all(re.fullmatch(pattern, cell) for cell in part.sample)


def _counts(part: TimePart) -> Numbers:
    codes, cells = part.column.distinct()
    counts = np.array([-1 if (n := count_of(x)) is None else n for x in cells], np.int64)[codes]
    return Numbers(counts, counts >= 0)


def _count(column: Column, kind: Callable[[str], bool]) -> int:
    return sum(len(shape.rows) for shape in column.shapes if kind(shape.text))


def _from_unix(values: Values, per_second: int) -> Moments:
    whole_seconds = per_second == 1 and values.dtype.kind == "i"
    size = values if whole_seconds else values / per_second
    valid = (size >= FIRST) & (size <= LAST)
    values = np.where(valid, values, 0)
    if whole_seconds:
        return Moments(values, np.zeros(len(values), np.int64), valid)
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


def _from_year_and_month(parts: list[TimePart]) -> tuple[Moments, list[Mask], str]:
    year, month, *rest = (_counts(part).values for part in parts)
    month = 3 * month - 2 if parts[1].unit == "quarter" else month
    days, valid = calendar(year, month, rest[0] if rest else np.ones_like(year))
    each = [(year >= 1000) & (year <= 9999), (month >= 1) & (month <= 12), valid]
    return Moments(days * DAY, np.zeros_like(days), valid), each[: len(parts)], ""


def _set_clock(dates: Moments, seconds: Ints, nanoseconds: Ints) -> None:
    """Gives each date its time of day, on the clock of its zone if it has one."""
    zone = dates.zone if dates.valid.any() else None
    clock = np.where(dates.valid, dates.seconds, 0)
    clock = clock + zones.offsets_at(zone, clock) if zone else clock
    clock += seconds - clock % DAY
    dates.seconds, dates.nanoseconds = (
        zones.first_moment(zone, clock) if zone else clock,
        nanoseconds,
    )


def _read_clock(parts: list[TimePart]) -> tuple[Ints, Ints, list[Mask]]:
    """Seconds and nanoseconds since midnight, from one column or from hour, minute and second."""
    first = parts[0]
    is_hour = first.unit == "hour" and first.kind == "number" and first.numbers().values.max() < 24
    if len(parts) == 1 and not is_hour:
        clock = _read_one_clock(first)
        return clock.seconds, clock.nanoseconds, [clock.valid]
    seconds, valid = np.zeros(len(first.column), np.int64), []
    for part, length, limit in zip(parts, (3600, 60, 1, 0, 0), (24, 60, 60, 0, 0), strict=False):
        count, fits = _counts(part)
        seconds += length * count
        valid.append(fits & (count < limit))
    return seconds, np.zeros_like(seconds), valid


def _read_one_clock(part: TimePart) -> Moments:
    """Reads 07:34; or 734, 73400 or a fraction of a day, whichever most of the column is."""
    column = Column(DAY_ZERO.sub(b"", part.column.text))
    if _count(column, is_clock) >= _count(column, is_number):
        return dates.read_clocks(column)
    values, valid = part.numbers()
    if counts_seconds(part.name):
        clock = _from_unix(values, 1)
        clock.valid &= valid & (values >= 0) & (values < DAY)
        return clock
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
