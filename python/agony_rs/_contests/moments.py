"""The times at which a result is read."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs._advice import time_argument
from agony_rs._contests.contests import Contests
from agony_rs._contests.edge_values import EdgeValues, Where
from agony_rs._contests.presence import Clock
from agony_rs._contests.timeline import read_times
from agony_rs._contests.times import Times
from agony_rs._contests.zones import DAY


def _argument(_: int) -> str:
    return time_argument("t")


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
    def of(table: Contests, times: EdgeValues, where: Where = _argument) -> "Moments":
        """For sorted times of any kind that compares with the table's."""
        unbinned = table.unbinned.timeline
        return Moments(
            unbinned.elapsed(times, where),
            table.timeline.last_up_to(times, where),
            unbinned.last_up_to(times, where),
        )

    @staticmethod
    def one(table: Contests, t: Any) -> tuple["Moments", Times]:
        """For the user's time, or for the end of the record if that is None; and that time."""
        unbinned = table.unbinned
        if t is None:
            end = unbinned.timeline.times.take(np.arange(len(unbinned.timeline))[-1:])
            return Moments.of(table, end), end
        time = read_times([t], _argument)
        return Moments.asked(table, time), time

    @staticmethod
    def asked(table: Contests, times: Times, where: Where = _argument) -> "Moments":
        """For sorted times that the user gave, where a date may stand for more than its midnight.

        The ranks of a date come from its bin, so those edges of the day count that are in it.
        """
        moments, unbinned = Moments.of(table, times, where), table.unbinned
        if unbinned is table or not times.whole_days or not len(unbinned.clock):
            return moments
        in_bin = np.searchsorted(table.bin_of, moments.position, side="right") - 1
        last = np.minimum(in_bin, np.searchsorted(unbinned.clock, moments.clock + DAY) - 1)
        later = last > moments.unbinned_position
        clock = np.where(later, unbinned.clock[last], moments.clock)
        return Moments(clock, moments.position, np.maximum(last, moments.unbinned_position))

    def take(self, indices: NDArray[Any]) -> "Moments":
        """The moments at these indices, which need not be sorted."""
        return Moments(self.clock[indices], self.position[indices], self.unbinned_position[indices])

    @staticmethod
    def timeless() -> "Moments":
        """The one moment of contests without times."""
        return Moments(np.zeros(1), np.zeros(1, dtype=np.int64), np.zeros(1, dtype=np.int64))
