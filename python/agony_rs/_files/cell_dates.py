"""Reads a column of dates or clock times, written as text or as numbers.

ISO 8601 is read in Rust, by the parser that also reads the attributes of graphs. The patterns here
are for all other spellings.
"""

import re
import time
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, tzinfo
from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from agony_rs import _core
from agony_rs._advice import Advice, refusal

from .cell_numbers import Numbers, Values, is_number, middle
from .column import Ints, Mask, RawColumn, Shape, TypedColumn, quoted

DAY = 86_400
FIRST, LAST = -62_135_510_400, 253_402_214_400
"""The seconds that `datetime` can hold, less a day at each end for time zones."""

WRITTEN_DATES = ("calendar", "day-first", "month-first", "year-first")
"""The formats of dates that are written as text."""

MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
MONTH_NAME = rf"(?P<name>{'|'.join(MONTHS)})(?:uary|ruary|ch|il|e|y|ust|t|t?ember|ober)?\.?"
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
_DATES = (
    rf"(?P<year>9999)([-/.])(?P<month>99?)\2(?P<day>99?){_THEN_CLOCK}",
    rf"(?P<day>99?)(?P<either>[-/]|\. ?)(?P<month>99?)(?P=either){_YEAR}{_THEN_CLOCK}",
    rf"{_DAY_OF_MONTH}[-/ ]?{MONTH_NAME}[-/, ]*{_YEAR}{_THEN_CLOCK}",
    rf"{MONTH_NAME}[-/ ]+{_DAY_OF_MONTH}[-/, ]+{_YEAR}{_THEN_CLOCK}",
    rf"{MONTH_NAME} +(?P<day>99?) {_CLOCK}{_ZONE} (?P<year>9999)",
    rf"(?P<year>9999)[-/ ]{MONTH_NAME}[-/ ](?P<day>99?){_THEN_CLOCK}",
    rf"(?P<year>9999)(?P<month>99)(?P<day>99)t(?P<hour>99)(?P<minute>99)(?P<second>99){_ZONE}",
    rf"(?P<year>9999)(?P<month>99)(?P<day>99) {_CLOCK}{_ZONE}",
    r"(?P<year>9999)[-/m](?P<month>99?)",
    r"(?P<month>99?)[-/.](?P<year>9999)",
    rf"{MONTH_NAME}[-/, ]+(?P<year>9999)",
    rf"(?P<year>9999)[-/ ]{MONTH_NAME}",
    r"(?P<year>9999)[-/ ]?q(?P<quarter>9)",
    r"q(?P<quarter>9)[-/ ](?P<year>9999)",
    r"(?P<year>9999)[- ]?w(?P<week>99?)",
)
WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_WEEKDAY = rf"(?:(?:{'|'.join(WEEKDAYS)})[a-z]*,? +)?"
_ISO_MOMENT = re.compile(r"9999-99-99(?:[t ]9.*)?|9{8}t9.*")
_CLOCK_ALONE = re.compile(rf" *{_CLOCK} *".replace("(?P<hour>99?)", "(?P<hour>99?|9{3,5}(?=:99:))"))
"""With its seconds, it may be a duration of many hours."""
DAY_ZERO = re.compile(rb"(?:1899-12-3[01]|1900-01-0[01]|1904-01-01)[ T]")
"""A spreadsheet puts a clock time without a date on the first day that it knows."""

_PER_SECOND = {"unix": 1, "unix-ms": 10**3, "unix-us": 10**6, "unix-ns": 10**9}
NUMERIC_DATES = ("yyyymmdd", "spreadsheet", *_PER_SECOND)
_UNIX_SECONDS = (10**8, 5 * 10**9)  # From 1973 to 2128.
_FIRST_SHEET_DAY = 10_000  # In 1927.
_SHEET_EPOCH, _FROM_1904 = 25_569, 1_462


@dataclass
class ClockTimes:
    """Times as a clock shows them, counted from 1970-01-01."""

    seconds: Ints
    nanoseconds: NDArray[np.signedinteger[Any]]
    valid: Mask
    offset: NDArray[np.int32] | None = None
    """Seconds ahead of UTC, if the times were written with an offset."""
    zone: tzinfo | None = None
    """The zone of a typed column that has one. The clock is then that of UTC."""


class Assumed(NamedTuple):
    """What was decided where the spelling of dates leaves something open."""

    order: str | None = None
    first_year: int | None = None
    """The earliest year of two digits, if the usual century would put some in the future."""


def is_date(shape: str) -> bool:
    return "9" in shape and bool(_ISO_MOMENT.fullmatch(shape) or _match(shape))


def is_clock(shape: str) -> bool:
    return _CLOCK_ALONE.fullmatch(shape) is not None


def calendar(year: Ints, month: Ints, day: Ints) -> tuple[Ints, Mask]:
    """Days since 1970, and which of the dates exist."""
    valid = (year >= 1) & (year <= 9999) & (month >= 1) & (month <= 12) & (day >= 1)
    months = np.where(valid, 12 * year + month - 1, 0)
    days = _month_starts()[months] + day - 1
    return days, valid & (days < _month_starts()[months + 1])


def read_clocks(column: RawColumn) -> ClockTimes:
    seconds, nanoseconds = np.zeros((2, len(column)), np.int64)
    valid = np.zeros(len(seconds), bool)
    for shape in column.shapes:
        if match := _CLOCK_ALONE.fullmatch(shape.text):
            seconds[shape.rows], nanoseconds[shape.rows], valid[shape.rows] = _clock(shape, match)
    return ClockTimes(seconds, nanoseconds, valid)


def read_iso(column: RawColumn) -> tuple[ClockTimes, NDArray[np.uint8]]:
    """The ISO 8601 times, and how many of date, clock and offset each cell has."""
    seconds, (nanoseconds, offset), parts = _core.iso_times(column.text)
    return ClockTimes(seconds, nanoseconds, parts > 0, offset), parts


def read_dates(column: RawColumn, order: str | None) -> tuple[ClockTimes, Assumed]:
    """The moments, and what was assumed where their spelling leaves something open."""
    if isinstance(column, TypedColumn) and column.values.dtype.kind == "M":
        return _from_typed(column), Assumed()
    (moments, parts), assumed = read_iso(column), Assumed()
    zoned = parts == 3
    if not moments.valid.all():
        assumed = _read_other_spellings(column, order, moments, zoned)
    has_zone = 2 * np.count_nonzero(zoned & moments.valid) > np.count_nonzero(moments.valid)
    margin = 0 if has_zone else DAY
    moments.valid &= (moments.seconds >= FIRST - margin) & (moments.seconds < LAST + margin)
    moments.valid &= zoned == has_zone
    if has_zone and moments.offset is not None:
        moments.valid &= abs(moments.offset) < DAY
    else:
        moments.offset = None
    return moments, assumed


def _from_typed(column: TypedColumn) -> ClockTimes:
    values = np.where(column.present, column.values, np.zeros(1, column.values.dtype))
    seconds = values.astype("datetime64[s]")
    rest = (values - seconds).astype("timedelta64[ns]").view(np.int64)
    whole = seconds.view(np.int64)
    valid = column.present & (whole >= FIRST) & (whole < LAST)
    return ClockTimes(whole, rest, valid, zone=column.zone)


def _read_other_spellings(
    column: RawColumn, order: str | None, moments: ClockTimes, zoned: Mask
) -> Assumed:
    """Fills in `moments` and `zoned` for the cells that are not ISO 8601."""
    year, month, day, week, seconds, nanoseconds, offset = np.zeros((7, len(zoned)), np.int64)
    valid, either, short, turnable = np.zeros((4, len(year)), bool)
    for shape in column.shapes:
        if not (match := _match(shape.text)):
            continue
        rows, found = shape.rows, match.groupdict()
        name = found.get("name")
        year[rows] = _field(shape, match, "year")
        month[rows] = MONTHS.index(name) + 1 if name else _field(shape, match, "month")
        day[rows] = _field(shape, match, "day") if found.get("day") else 1
        seconds[rows], nanoseconds[rows], valid[rows] = _clock(shape, match)
        if found.get("quarter"):
            month[rows] = 3 * _field(shape, match, "quarter") - 2
        if found.get("week"):  # The fourth of January is always in week 1.
            month[rows], day[rows], week[rows] = 1, 4, _field(shape, match, "week")
            valid[rows] = (week[rows] >= 1) & (week[rows] <= 53)
        either[rows], short[rows] = bool(found.get("either")), found["year"] == "99"
        turnable[rows] = found["year"] == found.get("day")
        if found.get("zone"):
            ahead = 60 * _field(shape, match, "zone_hour") + _field(shape, match, "zone_minute")
            zoned[rows], offset[rows] = True, ahead * (-60 if found["sign"] == "-" else 60)

    def reading(order: str, century: Callable[[Ints], Ints]) -> tuple[Ints, Mask]:
        if order == "year-first":
            years, days = np.where(turnable, day, year), np.where(turnable, year, day)
            return calendar(np.where(short, century(years), years), month, days)
        swap = either & (order == "month-first")
        years = np.where(short, century(year), year)
        return calendar(years, np.where(swap, day, month), np.where(swap, month, day))

    possible = {"day-first": True, "month-first": either.any(), "year-first": turnable.any()}
    orders = [name for name, is_possible in possible.items() if is_possible]
    if order is None or order not in orders:
        order = _choose_order(column, {x: reading(x, _from_year(1950)) for x in orders})
    assumed = Assumed(order if len(orders) > 1 else None)
    days, exists = reading(order, _from_year(1950))
    today = (date.today() - date(1970, 1, 1)).days + 1  # It may be tomorrow in another zone.
    if (future := short & exists & (days > today)).any():
        years = np.where(turnable, day, year) if order == "year-first" else year
        first = int(years[future].min())
        if not _follows_a_gap(first, years[short & exists & ~future], years[future]):
            raise ValueError(
                f"The date {quoted(column[int(np.argmax(future))])} has a year of two digits that "
                "would lie in the future, and the century is not clear. Write four digits."
            )
        days, exists = reading(order, _from_year(1900 + first))
        assumed = assumed._replace(first_year=1900 + first)
    days = np.where(week > 0, days - (days + 3) % 7 + 7 * (week - 1), days)

    other = ~moments.valid
    assert moments.offset is not None
    moments.seconds[other] = (days * DAY + seconds)[other]
    moments.nanoseconds[other], moments.offset[other] = nanoseconds[other], offset[other]
    moments.valid |= valid & exists
    return assumed


def _from_year(first: int) -> Callable[[Ints], Ints]:
    """Puts years of two digits into the hundred years from `first`."""
    return lambda year: first + (year - first) % 100


def _follows_a_gap(first: int, past: Ints, future: Ints) -> bool:
    """Whether years of two digits can begin at `first`. They do not in 20, 25, 30 and 35."""
    used = np.flatnonzero(np.bincount(np.append(past, future)))
    gaps = np.diff(used, prepend=used[-1] - 100)
    return bool(2 * gaps[used == first][0] > gaps.max() and first not in past)


def _choose_order(column: RawColumn, readings: dict[str, tuple[Ints, Mask]]) -> str:
    """The one order that fits the whole column.

    Most dates such as 25/03/21 also fit year-first, which few people write. It is a rival only
    where it brings the dates closer together.
    """
    best = max(readings, key=lambda order: readings[order][1].sum())
    days, fits = readings[best]
    for order, (other_days, other_fits) in readings.items():
        both = [Advice(f"If the dates are {x}", time_format=x) for x in (best, order)]
        if order == "year-first":
            if not fits.any() or (fits > other_fits).any():
                continue
            if np.ptp(other_days[fits]) >= np.ptp(days[fits]):
                continue
        elif best != "year-first" and (other_fits > fits).any():
            one, other = (column[int(np.argmax(x))] for x in (fits > other_fits, other_fits > fits))
            raise refusal(
                f"The date {quoted(one)} is {best}, {quoted(other)} {order}. Write all alike.",
                *both,
            )
        if (fits == other_fits).all() and (differs := fits & (days != other_days)).any():
            date = quoted(column[int(np.argmax(differs))])
            raise refusal(f"The dates, such as {date}, may be {best} or {order}.", *both)
    return best


@lru_cache(maxsize=1024)
def _match(shape: str) -> re.Match[str] | None:
    if shape.count("9") < 3 or not shape.lstrip().startswith(("9", "q9", *MONTHS, *WEEKDAYS)):
        return None
    matches = (re.fullmatch(rf" *{_WEEKDAY}{spelling} *", shape) for spelling in _DATES)
    return next(filter(None, matches), None)


def _field(shape: Shape, match: re.Match[str], name: str) -> Ints:
    """The number in a group of the pattern; 0 if it is absent."""
    return shape.number(range(*match.span(name)) if name in match.re.groupindex else ())


def _clock(shape: Shape, match: re.Match[str]) -> tuple[Ints, Ints, Mask]:
    hour, minute, second = (_field(shape, match, name) for name in ("hour", "minute", "second"))
    found = match.groupdict()
    may_be_duration = match.re is _CLOCK_ALONE and found["second"] is not None
    valid = ((hour < 24) | may_be_duration) & (minute < 60) & (second < 60)
    if half := found.get("half"):
        valid &= hour <= 12
        hour = hour % 12 + (12 if half == "p" else 0)
    nanoseconds = _field(shape, match, "fraction") * 10 ** (9 - len(found.get("fraction") or ""))
    return 3600 * hour + 60 * minute + second, nanoseconds, valid


@cache
def _month_starts() -> Ints:
    """The first day of every month from the year 0."""
    months = np.arange("0000-01", "10000-02", dtype="datetime64[M]")
    return months.astype("datetime64[D]").astype(np.int64)


# Times that are written as numbers: Unix times, the days of spreadsheets, and 20240131


def read_stamps(numbers: Numbers, name: str, days_from_1904: bool) -> ClockTimes:
    values, valid = numbers
    if name == "yyyymmdd":
        moments = _from_digits(values)
    elif name == "spreadsheet":
        days = np.clip(values, -1e9, 1e9) - _SHEET_EPOCH + (_FROM_1904 if days_from_1904 else 0)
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
