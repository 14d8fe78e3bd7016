"""The sorted, distinct times of a network. Past this point a time is a position among them."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs import _core
from agony_rs._contests import zones
from agony_rs._contests.bins import NANOSECONDS, Bin, bin_starts
from agony_rs._contests.columns import EdgeValues, Where
from agony_rs._contests.decode import read_times
from agony_rs._contests.numbers import EXACT_FLOATS, INT64_MAX
from agony_rs._contests.times import Times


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
        values = self._in_our_terms(given, where)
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
        theirs = self._in_our_terms(given, where)
        if ours.kind == "number":
            return _one_number_type(ours.values, theirs)
        ours_fixed = _in_fixed_unit(ours.values)
        tick = min(_tick(ours_fixed), _tick(theirs))
        return _in_ticks(ours_fixed, tick), _in_ticks(theirs, tick)

    def _in_our_terms(self, given: Times, where: Where) -> NDArray[Any]:
        """The given values: in UTC where ours are. Refuses those that do not compare with ours."""
        ours = self.times
        if (ours.kind == "number") != (given.kind == "number"):
            raise TypeError(
                f"{where(0)} has time {given.labels()[0]!r}, but the network's times are "
                f"{'numbers' if ours.kind == 'number' else 'dates'}, such as {self.labels[0]!r}."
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
                f"{where(0)} has time {given.labels()[0]}, but the network has {self.labels[0]}. "
                "Naive and zone-aware times cannot be compared."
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


def _one_number_type(a: NDArray[Any], b: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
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
