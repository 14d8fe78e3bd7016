"""Lengths of time other than `bin`: the periods of a table, and the longest silence."""

import math
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests.bins import NANOSECONDS, Span, bin_starts, read_width
from agony_rs._contests.timeline import Timeline
from agony_rs._contests.times import Times

_MOST_PERIODS = 1_000_000
_SHORTEST_MONTH = 28 * NANOSECONDS["D"]


def periods(times: Times, every: Any) -> tuple[Times, Times, NDArray[np.intp]]:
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
        raise ValueError(
            f"every={every!r} divides the record into more than {_MOST_PERIODS:,} periods. "
            "Pass a longer one."
        )


def _tick(times: Times, starts: NDArray[Any]) -> Any:
    """The step in which these times are written, or None for numbers with fractions."""
    if times.kind == "number":
        return 1 if starts.dtype.kind == "i" else None
    for unit in ("D", "s"):
        if all((x == x.astype(f"datetime64[{unit}]")).all() for x in (times.values, starts)):
            return np.timedelta64(1, unit)
    return np.timedelta64(1, "ms" if np.datetime_data(starts.dtype)[0] == "ms" else "us")
