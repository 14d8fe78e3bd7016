"""Reads times from the cells of a file: one column or several parts, each in its format."""

import re
from datetime import timedelta, timezone
from functools import partial
from importlib.util import find_spec
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from agony_rs._advice import option_name, refusal
from agony_rs._contests import zones
from agony_rs._contests.times import Times
from agony_rs._files.cell_dates import (
    DAY,
    NUMERIC_DATES,
    WRITTEN_DATES,
    Assumed,
    ClockTimes,
    calendar,
    read_clocks,
    read_dates,
    read_stamps,
    read_time_of_day,
)
from agony_rs._files.cell_numbers import Numbers, Values, whole_if_possible
from agony_rs._files.column import Ints, Mask, TypedColumn
from agony_rs._files.named_columns import NamedColumns
from agony_rs._files.raw_table import ordinal

_ON_A_CLOCK = {"hour": (3600, 24), "minute": (60, 60), "second": (1, 60)}


class RowTimes(NamedTuple):
    """The time of each row."""

    values: ClockTimes | Numbers
    valid: list[Mask]
    """For each part, the cells that could be read."""
    assumed: Assumed
    scale: str
    """See `_scale`. Empty unless several parts make one number."""

    @property
    def numbers(self) -> Values:
        """Equal where the times are."""
        return self.values.values if isinstance(self.values, Numbers) else self.values.seconds


def read_row_times(cells: NamedColumns, columns: list[int], time_format: str | None) -> RowTimes:
    """The parts go from the largest unit to the smallest. Where they make no date, as season and
    week do not, they make one number that has their order, such as 202317.
    """
    formats = str(time_format).split()
    times: ClockTimes | Numbers
    first, assumed = cells.column(columns[0]), Assumed()
    if formats[:2] in (["year", "month"], ["year", "quarter"]):
        size = 3 if formats[2:3] == ["day"] else 2
        year, month, *day = (_ordinals(cells, at).values for at in columns[:size])
        month = 3 * month - 2 if formats[1] == "quarter" else month
        days, exists = calendar(year, month, day[0] if day else np.ones_like(year))
        valid = [(year >= 1000) & (year <= 9999), (month >= 1) & (month <= 12), exists][:size]
        times = ClockTimes(days * DAY, np.zeros_like(days), exists)
    elif formats[0] in WRITTEN_DATES or (
        isinstance(first, TypedColumn) and first.values.dtype.kind == "M"
    ):
        times, assumed = read_dates(first, formats[0])
        valid = [times.valid]
    else:
        times = _read_first(cells, columns[0], formats[0])
        valid = [times.valid]
    for at, unit in list(zip(columns, formats, strict=True))[len(valid) :]:
        if unit in _ON_A_CLOCK:
            (count, fits), (length, limit) = _ordinals(cells, at), _ON_A_CLOCK[unit]
            part = ClockTimes(length * count, np.zeros_like(count), fits & (count < limit))
        elif unit.endswith("of-day"):
            numbers = partial(cells.numbers, at)
            part = read_time_of_day(cells.column(at), numbers, unit == "seconds-of-day")
        elif isinstance(times, Numbers):
            count, fits = _ordinals(cells, at)
            times = Numbers(times.values.astype(float) * _next_power_of_ten(count) + count, fits)
            valid.append(fits)
            continue
        else:
            text = f" needs a part of a clock, not {unit!r}."
            raise refusal("After a date, ", option_name("time_format"), text)
        times = _with_clock(times, part, unit not in ("minute", "second"))
        valid.append(part.valid)
    scale = _scale(cells, columns, formats) if isinstance(times, Numbers) else ""
    return RowTimes(times, valid, assumed, scale)


def _scale(cells: NamedColumns, columns: list[int], formats: list[str]) -> str:
    """For parts that make one number, by what each later part multiplies those before it.

    That is "100" for 202317. It follows the largest count, so two files can differ in it.
    """
    parts = list(zip(columns, formats, strict=True))
    return " ".join(
        str(
            DAY
            if unit == "hour" or unit.endswith("of-day")
            else _next_power_of_ten(_ordinals(cells, at)[0])
        )
        for at, unit in parts[1:]
        if unit not in ("minute", "second")
    )


def _next_power_of_ten(count: Ints) -> int:
    """The smallest above all counts, and at least 100."""
    return int(10 ** max(2, len(str(int(count.max(initial=0))))))


def _read_first(cells: NamedColumns, at: int, name: str) -> ClockTimes | Numbers:
    if name == "time-of-day":
        clock = read_clocks(cells.column(at))
        return Numbers(clock.seconds + clock.nanoseconds / 1e9, clock.valid)
    if name == "year":  # Also of a date that is known in part, such as 1984.??.??
        years = cells.each(
            at, lambda x: int(m[0]) if (m := re.search(r"\b\d{4}\b", x)) else -1, int
        )
        return Numbers(years, years >= 0)
    if name in ("number", "seconds-of-day"):
        return cells.numbers(at)
    if name in NUMERIC_DATES:
        return read_stamps(cells.numbers(at), name, cells.table.days_from_1904)
    return _ordinals(cells, at)


def _ordinals(cells: NamedColumns, at: int) -> Numbers:
    counts = cells.each(at, lambda cell: -1 if (n := ordinal(cell)) is None else n, int)
    return Numbers(counts, counts >= 0)


def _with_clock(
    times: ClockTimes | Numbers, part: ClockTimes, starts_day: bool
) -> ClockTimes | Numbers:
    """Gives each day its time of day, on the clock of its zone if it has one; or adds to that."""
    if isinstance(times, Numbers):
        start = times.values.astype(float) * (DAY if starts_day else 1)
        return Numbers(start + part.seconds + part.nanoseconds / 1e9, times.valid)
    zone = times.zone if times.valid.any() else None
    clock: Ints = np.where(times.valid, times.seconds, 0)
    clock = clock + zones.offsets_at(zone, clock) if zone else clock
    clock += part.seconds - (clock % DAY if starts_day else 0)
    times.seconds = zones.first_moment(zone, clock) if zone else clock
    times.nanoseconds = part.nanoseconds
    return times


def as_times(times: ClockTimes | Numbers, rows: NDArray[Any]) -> Times:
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
