"""The times at which a result is read."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests.columns import Column
from agony_rs._contests.decode import read_times
from agony_rs._contests.presence import Clock
from agony_rs._contests.table import Contests
from agony_rs._contests.times import Times
from agony_rs._contests.zones import DAY


@dataclass(frozen=True, eq=False)
class Moments:
    """Sorted times, in the three forms in which they are looked up."""

    clock: Clock
    """For presence."""
    position: NDArray[np.int64]
    """For ranks: the last position of the result's timeline up to each moment, or -1."""
    unbinned_position: NDArray[np.int64]
    """For what has happened so far: the same on the timeline before binning."""

    @staticmethod
    def of(table: Contests, times: Column) -> "Moments":
        """For sorted times of any kind that compares with the table's."""
        unbinned = table.unbinned.timeline
        return Moments(
            unbinned.elapsed(times, _argument),
            table.timeline.last_up_to(times, _argument),
            unbinned.last_up_to(times, _argument),
        )

    @staticmethod
    def one(table: Contests, t: Any) -> tuple["Moments", Times]:
        """For the user's time, or for the end of the record if that is None; and that time."""
        unbinned = table.unbinned
        if t is None:
            end = unbinned.timeline.times.take(np.arange(len(unbinned.timeline))[-1:])
            return Moments.of(table, end), end
        time = read_times([t], _argument)
        moment = Moments.of(table, time)
        if unbinned is table or not time.whole_days:
            return moment, time
        # The ranks of a date come from its bin, so those edges of the day count that are in it.
        in_bin = np.searchsorted(table.bin_of, moment.position[0], side="right") - 1
        last = min(in_bin, np.searchsorted(unbinned.clock, moment.clock[0] + DAY) - 1)
        if last > moment.unbinned_position[0]:
            moment = Moments(unbinned.clock[[last]], moment.position, np.array([last]))
        return moment, time


def _argument(_: int) -> str:
    return "the argument t"
