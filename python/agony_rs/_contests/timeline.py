"""From a column of times to the sorted, distinct times of a network.

`read_times` finds the kind of the times, and refuses what is missing or mixed. `index_times` makes
the `Timeline` of them. Past that point a time is a position on the timeline.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta, timezone
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs import _core
from agony_rs._advice import Message, refusal
from agony_rs._contests import zones
from agony_rs._contests.bins import NANOSECONDS, Bin, bin_starts, read_width
from agony_rs._contests.edge_values import (
    EXACT_FLOATS,
    INT64_MAX,
    EdgeValues,
    Where,
    first_where,
    is_missing,
    is_number_type,
    missing,
    read_numbers,
    refuse_infinite,
)
from agony_rs._contests.times import Times
from agony_rs._files.cell_dates import read_iso
from agony_rs._files.column import RawColumn

_DATETIME_RANGE = np.array([datetime.min, datetime.max], dtype="datetime64[us]").view(np.int64)


@dataclass(frozen=True, eq=False)
class Timeline:
    """Translates between the user's times and positions, in both directions."""

    times: Times

    def __len__(self) -> int:
        return len(self.times)

    @cached_property
    def labels(self) -> list[Any]:
        """The user's time for each position."""
        return self.times.labels()

    @cached_property
    def array(self) -> NDArray[Any]:
        """The same as an array, to be indexed with an array of positions."""
        return self.times.array()

    @cached_property
    def clock(self) -> NDArray[np.float64]:
        """How long after the first each time is: in seconds for dates, else in their own unit."""
        return self.elapsed(self.times, str)

    def elapsed(self, column: EdgeValues, where: Where) -> NDArray[np.float64]:
        """What `clock` shows at each given time. It is negative before the first of ours."""
        given = read_times(column, where)
        if not len(self) or not len(given):
            return np.zeros(len(given))
        values = self.in_our_terms(given, where)
        since = _numbers_since if given.kind == "number" else _seconds_since
        return since(self.times.values[:1], values)

    def last_up_to(self, column: EdgeValues, where: Where) -> NDArray[np.int64]:
        """For each given time, the last position that is not after it; -1 if all are."""
        ours, theirs = self._comparable(column, where)
        return np.searchsorted(ours, theirs, side="right").astype(np.int64) - 1

    def first_from(self, column: EdgeValues, where: Where) -> NDArray[np.int64]:
        """For each given time, the first position that is not before it; the length if none."""
        ours, theirs = self._comparable(column, where)
        return np.searchsorted(ours, theirs, side="left").astype(np.int64)

    def _comparable(self, column: EdgeValues, where: Where) -> tuple[NDArray[Any], NDArray[Any]]:
        """Our times and the given ones in one dtype. Any kind of date goes with any other."""
        ours, given = self.times, read_times(column, where)
        if not len(ours) or not len(given):
            return np.zeros(len(ours)), np.zeros(len(given))
        theirs = self.in_our_terms(given, where)
        if ours.kind == "number":
            return in_one_number_type(ours.values, theirs)
        ours_fixed = _in_fixed_unit(ours.values)
        tick = min(_tick(ours_fixed), _tick(theirs))
        return _in_ticks(ours_fixed, tick), _in_ticks(theirs, tick)

    def in_our_terms(self, given: Times, where: Where) -> NDArray[Any]:
        """The given values: in UTC where ours are. Refuses those that do not compare with ours."""
        ours = self.times
        if (ours.kind == "number") != (given.kind == "number"):
            kind = "numbers" if ours.kind == "number" else "dates"
            raise TypeError(
                Message(
                    where(0),
                    f" has time {given.labels()[0]!r}, but the network's times are {kind}, such as "
                    f"{self.labels[0]!r}.",
                )
            )
        if ours.kind == "number":
            return given.values
        theirs = _in_fixed_unit(given.values)
        if ours.zone is not None and given.zone is None and _reads_on_any_clock(given):
            clock = theirs.astype("datetime64[s]")
            utc = zones.first_moment(ours.zone, clock.view(np.int64))
            theirs = theirs + (utc.view(clock.dtype) - clock)
        elif ours.kind == given.kind == "numpy":
            pass  # A datetime64 has no zone of its own, and ours are in UTC.
        elif (ours.zone is None) != (given.zone is None):
            raise TypeError(
                Message(
                    where(0),
                    f" has time {given.labels()[0]}, but the network has {self.labels[0]}. "
                    "Naive and zone-aware times cannot be compared.",
                )
            )
        return theirs


def index_times(times: Times, bin: Bin) -> tuple[Timeline, NDArray[np.uint32]]:
    """The timeline of the binned times, and the position of each time on it."""
    if bin is not None:
        times = Times(bin_starts(times, bin), times.kind, times.zone)
    positions, firsts = distinct(times.values)
    return Timeline(times.take(firsts).spelled()), positions


def distinct(values: NDArray[Any]) -> tuple[NDArray[np.uint32], NDArray[np.uint32]]:
    """The place of each value among the sorted distinct ones, and where each of those first is."""
    if values.dtype == object:
        _, firsts, places = np.unique(values, return_index=True, return_inverse=True)
        return places.astype(np.uint32), firsts.astype(np.uint32)
    if values.dtype.kind == "f":
        # Floats sort as their bits do, once the negative ones are mirrored and -0.0 is 0.0.
        values = (values + 0.0).view(np.int64)
        values ^= (values >> 63) & INT64_MAX
    return _core.distinct(np.require(values.view(np.int64), requirements=["C", "A"]))


def pair_key(first: NDArray[Any], second: NDArray[Any]) -> NDArray[np.int64]:
    """One number for each pair of indices, which sorts by the first and then by the second."""
    return np.asarray(first.astype(np.int64) << 32 | second)


def _numbers_since(first: NDArray[Any], values: NDArray[Any]) -> NDArray[np.float64]:
    """Integers are subtracted exactly, and cannot overflow."""
    if first.dtype.kind == values.dtype.kind == "i":
        later, earlier = (f(first, values).astype(np.uint64) for f in (np.maximum, np.minimum))
        return np.asarray((later - earlier) * np.where(values < first, -1.0, 1.0))
    if first.dtype == object or values.dtype == object:
        first, values = (np.frompyfunc(Fraction, 1, 1)(x.astype(object)) for x in (first, values))
    return np.asarray(values - first, dtype=np.float64)


def _seconds_since(first: NDArray[Any], moments: NDArray[Any]) -> NDArray[np.float64]:
    """One moment gives the same number in whichever unit it is written."""
    whole = [x.astype("datetime64[s]") for x in (first, moments)]
    second = np.timedelta64(1, "s")
    fraction = (moments - whole[1]) / second - (_in_fixed_unit(first) - whole[0]) / second
    return np.asarray((whole[1] - whole[0]) / second + fraction)


def _reads_on_any_clock(times: Times) -> bool:
    """Dates and text are read on the network's clock, as pandas does when it slices."""
    return times.whole_days or times.kind == "text"


def in_one_number_type(a: NDArray[Any], b: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
    if a.dtype == b.dtype:
        return a, b
    exact = all(x.dtype != object and abs(x.astype(float)).max() < EXACT_FLOATS for x in (a, b))
    common = float if exact else object
    return a.astype(common), b.astype(common)


def _in_fixed_unit(moments: NDArray[Any]) -> NDArray[Any]:
    calendar = np.datetime_data(moments.dtype)[0] in ("Y", "M")
    return moments.astype("datetime64[D]") if calendar else moments


def _tick(moments: NDArray[Any]) -> int:
    return NANOSECONDS[np.datetime_data(moments.dtype)[0]]


def _in_ticks(moments: NDArray[Any], tick: int) -> NDArray[np.int64]:
    """NumPy would wrap the year 9999 around in nanoseconds; here it stays late."""
    factor = _tick(moments) // tick
    ticks, limit = moments.view(np.int64), INT64_MAX // factor
    return ticks if factor == 1 else ticks.clip(-limit, limit) * factor


def later_by(timeline: Timeline, length: Any, argument: str) -> NDArray[np.float64]:
    """What the timeline's clock shows this long after each of its times."""
    if isinstance(length, float) and length == math.inf:
        return timeline.clock + length
    width = read_width(timeline.times, length, argument)
    if isinstance(width, Fraction):
        return timeline.clock + float(width)
    if not width.months or not len(timeline):
        return timeline.clock + width.nanoseconds / NANOSECONDS["s"]
    day = timeline.times.values.astype("datetime64[D]")
    month = day.astype("datetime64[M]")
    later_month = month + np.timedelta64(width.months, "M")
    same_day = later_month + (day - month)
    last_day = later_month + np.timedelta64(1, "M") - np.timedelta64(1, "D")
    seconds = (np.minimum(same_day, last_day) - day) / np.timedelta64(1, "s")
    return np.asarray(timeline.clock + seconds)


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
        raise refusal(
            where(i),
            f" has time {texts[i]!r:.60}. Text must be an ISO 8601 time, such as "
            "2001-10-01 or 2001-10-01T09:30:00+02:00; convert anything else to numbers or "
            "datetimes first.",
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
        raise refusal(
            where(int(beyond.argmax())),
            " has a time outside the years 1678 to 2261, which is "
            "all that times with nanoseconds can span. Round them to microseconds.",
        )


def _naive_beside_aware(values: list[Any], i: int, where: Where) -> Exception:
    return ValueError(
        f"{where(i)} has time {values[i]}, but {where(0)} has {values[0]}. Naive and zone-aware "
        "times cannot be mixed; give a time zone to all or to none."
    )
