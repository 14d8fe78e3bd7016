"""The dates at which the page has a table."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests.bins import bin_starts
from agony_rs._contests.moments import Moments
from agony_rs._contests.times import Times
from agony_rs._tables.record import Record

_WITHIN_A_DAY = ("1s", "1min", "1h")
_CALENDAR = ("1D", "1W", "1mo", "1q", "1y")
_MANY_DAYS = 10
"""A record with this many days is followed from day to day, and not from hour to hour."""


@dataclass(frozen=True, eq=False)
class Dates:
    """The last time of each period that has edges. A static result has one date, without text."""

    moments: Moments
    times: Times | None

    def __len__(self) -> int:
        return len(self.moments.clock)

    @staticmethod
    def of(record: Record, most: int, every: Any = None) -> "Dates":
        """For periods of the length `every`, or else the shortest that give at most `most`."""
        if not (record.has_times and len(record.rank)):
            if every is not None and not record.has_times:
                raise ValueError("a static result has no times to divide into periods with every=.")
            return Dates(Moments.timeless(), None)
        times = record.contests.unbinned.timeline.times
        ends = _usual_ends(times, most) if every is None else _ends_of_periods(times, every)
        return Dates(Moments.of(record.contests, times.take(ends)), times.take(ends))

    def of_position(self, position: NDArray[Any]) -> NDArray[np.intp]:
        """The first date from each position on the timeline before binning."""
        return np.searchsorted(self.moments.unbinned_position, position)

    def texts(self) -> list[str]:
        """The dates as text, without the time of day if the days alone tell them apart."""
        if self.times is None:
            return [""]
        texts = self.times.short_texts()
        days = [text.partition(" ")[0] for text in texts]
        return days if len(set(days)) == len(days) else texts


def _usual_ends(times: Times, most: int) -> NDArray[np.intp]:
    if times.kind != "number":
        days = _ends_of_periods(times, "1D")
        hours_matter = len(days) < min(_MANY_DAYS, len(times))
        for every in _WITHIN_A_DAY + _CALENDAR if hours_matter else _CALENDAR:
            if len(ends := _ends_of_periods(times, every)) <= most:
                return ends
    # Numbers have no calendar, so each period gets the same number of distinct times.
    step = -(-len(times) // most)
    return np.append(np.arange(step - 1, len(times) - 1, step), len(times) - 1)


def _ends_of_periods(times: Times, every: Any) -> NDArray[np.intp]:
    starts = bin_starts(times, every, "every")
    return np.flatnonzero(np.append(starts[1:] != starts[:-1], True))
