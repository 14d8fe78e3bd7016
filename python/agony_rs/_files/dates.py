"""Reads dates and clock times that are written as text."""

import re
from dataclasses import dataclass
from functools import cache

import numpy as np

from .column import Column, Ints, Mask, Shape, quoted

DAY = 86_400

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_NAME = rf"(?P<name>{'|'.join(_MONTHS)})(?:uary|ruary|ch|il|e|y|ust|t|t?ember|ober)?\.?"
_DAY_OF_MONTH = r"(?P<day>99?)(?:st|nd|rd|th|\.)?"
_YEAR = r"(?P<year>9999|99)"
_CLOCK = (
    r"(?P<hour>99?):(?P<minute>99)(?::(?P<second>99)(?:[.,](?P<fraction>9{1,9})9*)?)?"
    r"(?: ?(?P<half>[ap])\.?m\.?)?"
)
_ZONE = (
    r"(?P<zone> ?(?:z|utc|gmt)| ?(?:utc|gmt)?"
    r"(?P<sign>[-+])(?P<zone_hour>99):?(?P<zone_minute>99)?(?: \([a-z]+\))?)?"
)
_THEN_CLOCK = rf"(?:(?:t|_|,| at |,? +){_CLOCK}{_ZONE})?"
_DATES = [
    re.compile(rf" *(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? +)?{date} *")
    for date in (
        rf"(?P<year>9999)([-/.])(?P<month>99?)\2(?P<day>99?){_THEN_CLOCK}",
        rf"(?P<day>99?)(?P<either>[-/]|\. ?)(?P<month>99?)(?P=either){_YEAR}{_THEN_CLOCK}",
        rf"{_DAY_OF_MONTH}[-/ ]?{_NAME}[-/, ]*{_YEAR}{_THEN_CLOCK}",
        rf"{_NAME}[-/ ]+{_DAY_OF_MONTH}[-/, ]+{_YEAR}{_THEN_CLOCK}",
        rf"{_NAME} +(?P<day>99?) {_CLOCK}{_ZONE} (?P<year>9999)",
        rf"(?P<year>9999)[-/ ]{_NAME}[-/ ](?P<day>99?){_THEN_CLOCK}",
        rf"(?P<year>9999)(?P<month>99)(?P<day>99)t(?P<hour>99)(?P<minute>99)(?P<second>99){_ZONE}",
        rf"(?P<year>9999)(?P<month>99)(?P<day>99) {_CLOCK}{_ZONE}",
        r"(?P<year>9999)-(?P<month>99)",
        rf"{_NAME}[- ](?P<year>9999)",
    )
]
_CLOCK_ALONE = re.compile(rf" *{_CLOCK} *")


@dataclass
class Moments:
    """Times as a clock shows them, counted from 1970-01-01."""

    seconds: Ints
    nanoseconds: Ints
    valid: Mask
    offset: Ints | None = None
    """Seconds ahead of UTC, if the times have a zone."""


def is_date(shape: str) -> bool:
    return _match(shape) is not None


def is_clock(shape: str) -> bool:
    return _CLOCK_ALONE.fullmatch(shape) is not None


def calendar(year: Ints, month: Ints, day: Ints) -> tuple[Ints, Mask]:
    """Days since 1970, and which of the dates exist."""
    valid = (year >= 1) & (year <= 9999) & (month >= 1) & (month <= 12) & (day >= 1)
    months = np.where(valid, 12 * year + month - 1, 0)
    days = _month_starts()[months] + day - 1
    return days, valid & (days < _month_starts()[months + 1])


def read_clocks(column: Column) -> Moments:
    seconds, nanoseconds = np.zeros((2, len(column)), np.int64)
    valid = np.zeros(len(seconds), bool)
    for shape in column.shapes:
        if match := _CLOCK_ALONE.fullmatch(shape.text):
            seconds[shape.rows], nanoseconds[shape.rows], valid[shape.rows] = _clock(shape, match)
    return Moments(seconds, nanoseconds, valid)


def read_dates(column: Column, order: str | None) -> tuple[Moments, str]:
    """The moments, and the order of day and month where the spelling leaves it open."""
    year, month, day, seconds, nanoseconds, offset = np.zeros((6, len(column)), np.int64)
    valid, zoned, either, short, turnable = np.zeros((5, len(year)), bool)
    for shape in column.shapes:
        if not (match := _match(shape.text)):
            continue
        rows, found = shape.rows, match.groupdict()
        name = found.get("name")
        year[rows] = _field(shape, match, "year")
        month[rows] = _MONTHS.index(name) + 1 if name else _field(shape, match, "month")
        day[rows] = _field(shape, match, "day") if found.get("day") else 1
        seconds[rows], nanoseconds[rows], valid[rows] = _clock(shape, match)
        either[rows], short[rows] = bool(found.get("either")), found["year"] == "99"
        turnable[rows] = found["year"] == found.get("day")
        if found.get("zone"):
            ahead = 60 * _field(shape, match, "zone_hour") + _field(shape, match, "zone_minute")
            zoned[rows], offset[rows] = True, ahead * (-60 if found["sign"] == "-" else 60)

    full_year = np.where(short, _with_century(year), year)
    readings = {"day-first": calendar(full_year, month, day)}
    if either.any():
        swapped = np.where(either, day, month), np.where(either, month, day)
        readings["month-first"] = calendar(full_year, *swapped)
    if turnable.any():
        first = np.where(turnable, _with_century(day), full_year)
        readings["year-first"] = calendar(first, month, np.where(turnable, year, day))
    order = order if order in readings else _choose_order(column, readings)
    days, exists = readings[order]

    has_zone = 2 * zoned.sum() > valid.sum()
    valid &= exists & (zoned == has_zone) & (abs(offset) < DAY)
    valid &= ~zoned | ((full_year > 1) & (full_year < 9999))  # UTC must stay within `datetime`.
    moments = Moments(days * DAY + seconds, nanoseconds, valid, offset if has_zone else None)
    return moments, order if len(readings) > 1 else ""


def _choose_order(column: Column, readings: dict[str, tuple[Ints, Mask]]) -> str:
    """The one order that fits the whole column.

    Most dates such as 25/03/21 also fit year-first, which few people write. It is a rival only
    where it brings the dates closer together.
    """
    best = max(readings, key=lambda order: readings[order][1].sum())
    days, fits = readings[best]
    for order, (other_days, other_fits) in readings.items():
        rival = f'Say which: time_format="{best}" or time_format="{order}".'
        if order == "year-first":
            if not fits.any() or (fits > other_fits).any():
                continue
            if np.ptp(other_days[fits]) >= np.ptp(days[fits]):
                continue
        elif best != "year-first" and (other_fits > fits).any():
            one, other = (column[int(np.argmax(x))] for x in (fits > other_fits, other_fits > fits))
            raise ValueError(f"The date {quoted(one)} is {best}, {quoted(other)} {order}. {rival}")
        if (fits == other_fits).all() and (differs := fits & (days != other_days)).any():
            date = quoted(column[int(np.argmax(differs))])
            raise ValueError(f"The dates, such as {date}, may be {best} or {order}. {rival}")
    return best


def _match(shape: str) -> re.Match[str] | None:
    return next(filter(None, (date.fullmatch(shape) for date in _DATES)), None)


def _field(shape: Shape, match: re.Match[str], name: str) -> Ints:
    """The number in a group of the pattern; 0 if it is absent."""
    return shape.number(range(*match.span(name)) if name in match.re.groupindex else ())


def _clock(shape: Shape, match: re.Match[str]) -> tuple[Ints, Ints, Mask]:
    hour, minute, second = (_field(shape, match, name) for name in ("hour", "minute", "second"))
    found = match.groupdict()
    valid = (hour < 24) & (minute < 60) & (second < 60)
    if half := found.get("half"):
        valid &= hour <= 12
        hour = hour % 12 + 12 * (half == "p")
    nanoseconds = _field(shape, match, "fraction") * 10 ** (9 - len(found.get("fraction") or ""))
    return 3600 * hour + 60 * minute + second, nanoseconds, valid


def _with_century(year: Ints) -> Ints:
    return year + np.where(year < 50, 2000, 1900)


@cache
def _month_starts() -> Ints:
    """The first day of every month from the year 0."""
    months = np.arange("0000-01", "10000-02", dtype="datetime64[M]")
    return months.astype("datetime64[D]").astype(np.int64)
