"""Reads times from one column or from several parts, each in its format."""

import re
from datetime import timedelta, timezone
from functools import partial
from importlib.util import find_spec
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests import zones
from agony_rs._contests.times import Times
from agony_rs._files.cell_dates import (
    DAY,
    FORMATS,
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
from agony_rs._files.raw_table import ordinal

from .read_options import WRITTEN_DATES
from .sheet import Sheet

_ON_A_CLOCK = {"hour": (3600, 24), "minute": (60, 60), "second": (1, 60)}


class RowTimes(NamedTuple):
    """The time of each row."""

    values: ClockTimes | Numbers
    valid: list[Mask]
    """For each part, the cells that could be read."""
    assumed: Assumed

    @property
    def numbers(self) -> Values:
        """Equal where the times are."""
        return self.values.values if isinstance(self.values, Numbers) else self.values.seconds


def read_row_times(sheet: Sheet) -> RowTimes:
    """The parts go from the largest unit to the smallest. Where they make no date, as season and
    week do not, they make one number that has their order, such as 202317.
    """
    columns, formats = sheet.at("time"), str(sheet.options.time_format).split()
    times: ClockTimes | Numbers
    first, assumed = sheet.column(columns[0]), Assumed()
    if formats[:2] in (["year", "month"], ["year", "quarter"]):
        size = 2 + (formats[2:3] == ["day"])
        year, month, *day = (_ordinals(sheet, at).values for at in columns[:size])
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
        times = _read_first(sheet, columns[0], formats[0])
        valid = [times.valid]
    for at, unit in list(zip(columns, formats, strict=True))[len(valid) :]:
        if unit in _ON_A_CLOCK:
            (count, fits), (length, limit) = _ordinals(sheet, at), _ON_A_CLOCK[unit]
            part = ClockTimes(length * count, np.zeros_like(count), fits & (count < limit))
        elif unit.endswith("of-day"):
            numbers = partial(sheet.numbers, at)
            part = read_time_of_day(sheet.column(at), numbers, unit == "seconds-of-day")
        elif isinstance(times, Numbers):
            count, fits = _ordinals(sheet, at)
            times = Numbers(times.values.astype(float) * _room(count) + count, fits)
            valid.append(fits)
            continue
        else:
            raise ValueError(f"After a date, time_format needs a part of a clock, not {unit!r}.")
        times = _with_clock(times, part, unit not in ("minute", "second"))
        valid.append(part.valid)
    return RowTimes(times, valid, assumed)


def time_scale(sheet: Sheet) -> str:
    """For parts that make one number, by what each later part multiplies those before it.

    That is "100" for 202317. It follows the largest count, so two files can differ in it.
    """
    parts = list(zip(sheet.at("time"), str(sheet.options.time_format).split(), strict=True))
    return " ".join(
        str(DAY if unit == "hour" or unit.endswith("of-day") else _room(_ordinals(sheet, at)[0]))
        for at, unit in parts[1:]
        if unit not in ("minute", "second")
    )


def _room(count: Ints) -> int:
    return int(10 ** max(2, len(str(int(count.max(initial=0))))))


def _read_first(sheet: Sheet, at: int, name: str) -> ClockTimes | Numbers:
    if name == "time-of-day":
        clock = read_clocks(sheet.column(at))
        return Numbers(clock.seconds + clock.nanoseconds / 1e9, clock.valid)
    if name == "year":  # Also of a date that is known in part, such as 1984.??.??
        years = sheet.each(
            at, lambda x: int(m[0]) if (m := re.search(r"\b\d{4}\b", x)) else -1, int
        )
        return Numbers(years, years >= 0)
    if name in ("number", "seconds-of-day"):
        return sheet.numbers(at)
    if name in FORMATS:
        return read_stamps(sheet.numbers(at), name, sheet.table.days_from_1904)
    return _ordinals(sheet, at)


def _ordinals(sheet: Sheet, at: int) -> Numbers:
    counts = sheet.each(at, lambda cell: -1 if (n := ordinal(cell)) is None else n, int)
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
