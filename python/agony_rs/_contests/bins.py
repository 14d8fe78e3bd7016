"""Lengths of time: `bin` moves each time back to the start of its bin, `every` makes periods."""

import math
import re
from dataclasses import dataclass
from datetime import timedelta
from fractions import Fraction
from numbers import Rational
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs._advice import Keywords, Message, keyword, refusal
from agony_rs._contests import zones
from agony_rs._contests.edge_values import EXACT_FLOATS, INT64_MAX, is_number_type
from agony_rs._contests.times import Times

Bin = float | str | timedelta | np.timedelta64 | None

_SECOND = 10**9
_HOUR = 3600 * _SECOND
_DAY = 24 * _HOUR
_YEAR_ONE = np.datetime64("0001-01-01")
NANOSECONDS = {
    **{"ns": 1, "us": 10**3, "ms": 10**6, "s": _SECOND},
    **{"m": 60 * _SECOND, "h": _HOUR, "D": _DAY, "W": 7 * _DAY},
}
"""The length of each NumPy unit that has a fixed one."""
_MONTHS = {"M": 1, "Q": 3, "Y": 12}
_UNITS = {
    spelling: unit
    for unit, spellings in {
        "ns": "ns",
        "us": "us",
        "ms": "ms",
        "s": "s S sec second seconds",
        "m": "m min minute minutes",
        "h": "h H hour hours",
        "D": "D d day days",
        "W": "W w week weeks",
        "M": "mo month months",
        "Q": "q Q quarter quarters",
        "Y": "y Y year years",
    }.items()
    for spelling in spellings.split()
}
_MOST_PERIODS = 1_000_000
_SHORTEST_MONTH = 28 * NANOSECONDS["D"]


@dataclass(frozen=True)
class Span:
    """A number of calendar months, or else of nanoseconds."""

    months: int = 0
    nanoseconds: int = 0


def bin_starts(times: Times, bin: Any, argument: str = "bin") -> NDArray[Any]:
    """The start of the bin of each time, in the form of `Times.values`."""
    width = read_width(times, bin, argument)
    if not len(times):
        return times.values
    if isinstance(width, Fraction):
        return _number_starts(times.values, width)
    return _calendar_starts(times, width, Keywords(**{argument: bin}))


def read_width(times: Times, given: Any, argument: str) -> Fraction | Span:
    """A length of time that suits these times: a number for numbers, and a span for dates."""
    numeric = is_number_type(type(given)) and not isinstance(given, bool | np.bool_)
    width = _numeric_width(given, argument) if numeric else _span(given, argument)
    if len(times) and numeric and times.kind != "number":
        raise TypeError(
            Message(
                Keywords(**{argument: given}),
                " is a number, but the times are dates. Pass a timedelta, or text "
                'such as "1h", "1D", "1W", "1mo" or "1y".',
            )
        )
    if len(times) and not numeric and times.kind == "number":
        raise TypeError(
            Message(
                Keywords(**{argument: given}),
                " is a span of the calendar, but the times are plain numbers. "
                "Pass a number in their unit, such as 86400 for days of Unix seconds.",
            )
        )
    return width


def without_times(bin: Any) -> ValueError:
    """The error for a `bin` that is given for edges that have no times."""
    return refusal(
        Keywords(bin=bin),
        " is given, but the edges have no times. Name them with ",
        keyword("time"),
        ".",
    )


def as_plain_data(bin: Any) -> Bin:
    """The same bin as a Python number or text, which a pickle can hold without NumPy or pandas."""
    if isinstance(bin, np.generic) and not isinstance(bin, np.timedelta64):
        bin = bin.item()
    if not isinstance(bin, timedelta | np.timedelta64):
        return bin  # type: ignore[no-any-return]
    span = _span(bin, "bin")
    if span.months:
        return f"{span.months}mo"
    unit = next(x for x in reversed(NANOSECONDS) if span.nanoseconds % NANOSECONDS[x] == 0)
    return f"{span.nanoseconds // NANOSECONDS[unit]}{'min' if unit == 'm' else unit}"


def is_span(text: str) -> bool:
    """Whether the text is a count and a unit of time, such as "90D"."""
    return bool(_count_and_unit(text)[1])


def _numeric_width(bin: Any, argument: str) -> Fraction:
    """The width that was meant: a tenth for 0.1, and a third for 1 / 3."""
    if bin != bin or not 0 < bin < math.inf:
        raise ValueError(f"{argument} must be a positive, finite number, not {bin}.")
    if isinstance(bin, Rational):
        return Fraction(int(bin.numerator), int(bin.denominator))
    simple = Fraction(float(bin)).limit_denominator(10**6)
    return simple if float(simple) == float(bin) else Fraction(str(bin))


def _number_starts(values: NDArray[Any], width: Fraction) -> NDArray[Any]:
    step, parts = width.numerator, width.denominator
    first, last = values[[values.argmin(), values.argmax()]].tolist()
    reach = (Fraction(max(abs(first), abs(last))) + 2 * width) * parts
    if values.dtype.kind == "i" and parts == 1 and reach <= INT64_MAX:
        return np.asarray(values // step * step)
    if values.dtype != object and max(reach, Fraction(parts)) <= EXACT_FLOATS:
        # Division can land one bin off (0.3 / 0.1 < 3), so the bins' rounded starts decide.
        bins = np.floor(values / float(width))
        bins += (bins + 1) * step / parts <= values
        bins -= bins * step / parts > values
        return np.asarray(bins * step / parts)
    exact = [Fraction(str(value)) // width * width for value in values.tolist()]
    if values.dtype.kind == "f":
        return np.array(exact, dtype=np.float64)
    return np.array([int(start) if start % 1 == 0 else start for start in exact], dtype=object)


def _count_and_unit(text: str) -> tuple[Fraction, str]:
    """The unit is empty where the text is not understood."""
    match = re.fullmatch(r"\s*([0-9]+(?:\.[0-9]+)?)?\s*([A-Za-z]+)\s*", text)
    digits, spelling = match.groups("1") if match else ("1", "")
    return Fraction(digits), _UNITS.get(spelling, "")


def _span(bin: Any, argument: str) -> Span:
    count: Fraction
    if isinstance(bin, timedelta):
        # A subclass may count in its own way, as pendulum's does. One from pandas has nanoseconds.
        exact = bin if hasattr(bin, "nanoseconds") else timedelta.__pos__(bin)
        count = Fraction(exact // timedelta(microseconds=1) * 1000 + getattr(bin, "nanoseconds", 0))
        unit = "ns"
    elif isinstance(bin, np.timedelta64):
        unit, multiple = np.datetime_data(bin.dtype)
        count = Fraction(int(bin.astype(np.int64)) * multiple)
    elif isinstance(bin, str):
        count, unit = _count_and_unit(bin)
    else:
        raise TypeError(
            f'{argument} must be a number, a timedelta or text such as "1D", not {bin!r}.'
        )
    if unit not in _MONTHS and unit not in NANOSECONDS:
        raise refusal(
            Keywords(**{argument: bin}),
            ' is not understood. Write a count and a unit, such as "30s", '
            '"15min", "1h", "1D", "1W", "1mo" or "1y"; for numeric times, pass a number.',
        )
    size = count * (_MONTHS | NANOSECONDS)[unit]
    if size <= 0 or size.denominator != 1:
        least = "months" if unit in _MONTHS else "nanoseconds"
        raise refusal(Keywords(**{argument: bin}), f" must be a positive, whole number of {least}.")
    return Span(months=int(size)) if unit in _MONTHS else Span(nanoseconds=int(size))


def _calendar_starts(times: Times, span: Span, asked: Keywords) -> NDArray[Any]:
    """Bins follow the wall clock, so a day runs from midnight to midnight in the times' zone."""
    unit, _ = np.datetime_data(times.values.dtype)
    unit = "D" if times.whole_days else "s" if unit in ("h", "m") else unit
    if span.nanoseconds % NANOSECONDS[unit]:
        counted = "days" if unit == "D" else f"the unit {unit!r}"
        raise refusal(
            asked,
            f" does not suit these times, which are counted in {counted}. "
            "Pass a whole number of those.",
        )
    dtype = np.dtype(f"datetime64[{unit}]")
    ticks = times.values.astype(dtype).view(np.int64)
    longest = (span.nanoseconds + span.months * 31 * _DAY) // NANOSECONDS[unit]
    margin = longest + 7 * _DAY // NANOSECONDS[unit]
    if max(margin - int(ticks.min()), margin) > INT64_MAX:
        raise _too_early(asked)

    if times.zone is None:
        starts = _floor(ticks, unit, span)
    else:
        second = _SECOND // NANOSECONDS[unit]
        offsets = zones.offsets_at(times.zone, ticks // second) * second
        clock = _floor(ticks + offsets, unit, span)
        if 0 < span.nanoseconds <= _HOUR:  # The hour that autumn repeats has bins of its own.
            starts = clock - offsets
        else:
            starts = zones.first_moment(times.zone, clock // second) * second + clock % second
    if times.kind != "numpy" and starts.view(dtype).min().astype("datetime64[D]") < _YEAR_ONE:
        raise _too_early(asked)
    return starts.view(dtype)


def _too_early(asked: Keywords) -> ValueError:
    return refusal("with ", asked, " the first bin starts before any time that can be written.")


def _floor(ticks: NDArray[np.int64], unit: str, span: Span) -> NDArray[np.int64]:
    """Months count from the year 0, weeks from a Monday, and all else from 1970."""
    if span.months:
        months = ticks.view(f"datetime64[{unit}]").astype("datetime64[M]").view(np.int64)
        months = months - (months + 1970 * 12) % span.months
        return months.view("datetime64[M]").astype(f"datetime64[{unit}]").view(np.int64)
    weeks = span.nanoseconds % NANOSECONDS["W"] == 0
    origin = -3 * _DAY // NANOSECONDS[unit] if weeks else 0
    return np.asarray(ticks - (ticks - origin) % (span.nanoseconds // NANOSECONDS[unit]))


def divide_into_periods(times: Times, every: Any) -> tuple[Times, Times, NDArray[np.intp]]:
    """Divides a record into periods as `bin` would, and keeps the empty ones.

    `times` are sorted and distinct. Returns the first and the last time of each period, and the
    period of each of `times`. The last period ends with the record.
    """
    own_starts = bin_starts(times, every, "every")
    if not len(times):
        return times, times, np.empty(0, dtype=np.intp)
    width = read_width(times, every, "every")
    inside = Times(_one_in_each_period(own_starts, width, every), times.kind, times.zone)
    starts = np.union1d(own_starts, bin_starts(inside, every, "every"))
    period = np.searchsorted(starts, own_starts)

    ends = starts.copy()
    if (tick := _tick(times, starts)) is not None:
        ends[:-1] = starts[1:] - tick
    last = np.flatnonzero(np.append(np.diff(period) > 0, True))
    ends[period[last]] = np.maximum(ends[period[last]], times.values[last])
    first_times, last_times = (Times(x, times.kind, times.zone).spelled() for x in (starts, ends))
    return first_times, last_times, period


def _one_in_each_period(starts: NDArray[Any], width: Fraction | Span, every: Any) -> NDArray[Any]:
    """At least one time in each period from the first of these starts to before the last."""
    if isinstance(width, Span):
        tick = NANOSECONDS[np.datetime_data(starts.dtype)[0]]
        first, last = starts[[0, -1]].view(np.int64).tolist()
        length = (width.nanoseconds + width.months * _SHORTEST_MONTH) // tick
        _check_count((last - first) // length, every)
        # Half of the length, since a change of the clocks makes a day shorter.
        return np.arange(first, last, max(length // 2, 1)).view(starts.dtype)
    first, last = starts[[0, -1]].tolist()
    count = round((Fraction(last) - Fraction(first)) / width)
    _check_count(count, every)
    if starts.dtype.kind == "f":
        return np.asarray(first + (np.arange(count) + 0.5) * float(width))
    step: Any = width if starts.dtype == object else int(width)
    return np.asarray(first + np.arange(count).astype(starts.dtype) * step)


def _check_count(count: int, every: Any) -> None:
    if count > _MOST_PERIODS:
        raise refusal(
            Keywords(every=every),
            f" divides the record into more than {_MOST_PERIODS:,} periods. Pass a longer one.",
        )


def _tick(times: Times, starts: NDArray[Any]) -> Any:
    """The step in which these times are written, or None for numbers with fractions."""
    if times.kind == "number":
        return 1 if starts.dtype.kind == "i" else None
    for unit in ("D", "s"):
        if all((x == x.astype(f"datetime64[{unit}]")).all() for x in (times.values, starts)):
            return np.timedelta64(1, unit)
    return np.timedelta64(1, "ms" if np.datetime_data(starts.dtype)[0] == "ms" else "us")
