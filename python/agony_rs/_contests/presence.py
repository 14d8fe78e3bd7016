"""Who is present when."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests.table import Contests

Clock = NDArray[np.float64]
"""Times as `Timeline.elapsed` gives them, on the timeline of `Contests.unbinned`."""


@dataclass(frozen=True, eq=False)
class Presence:
    """Stays, sorted by vertex and time. A vertex is present from a `start` until before its `end`.

    The stays of one vertex do not touch each other, and either end may be infinite.
    """

    vertex: NDArray[np.int64]
    start: Clock
    end: Clock
    rule: str
    """Where the stays come from, in the words of a summary."""

    @staticmethod
    def merged(vertex: NDArray[Any], start: Clock, end: Clock, rule: str) -> "Presence":
        """From stays in any order, which may overlap."""
        lasting = start < end
        vertex, start, end = vertex[lasting], start[lasting], end[lasting]
        vertices, times = np.tile(vertex, 2).astype(np.int64), np.append(start, end)
        order = np.argsort(_keys(vertices, times), kind="stable")  # An arrival comes first.
        open_stays = np.cumsum(np.where(order < len(vertex), 1, -1))
        ends = np.flatnonzero(open_stays == 0)
        starts = np.append(0, ends + 1)[:-1]
        return Presence(vertices[order[starts]], times[order[starts]], times[order[ends]], rule)

    def holds(self, vertex: NDArray[Any], time: Clock | float) -> NDArray[np.bool_]:
        """Whether each vertex is present at its time. The two arguments are broadcast."""
        return self.stay_of(vertex, time) >= 0

    def stay_of(self, vertex: NDArray[Any], time: Clock | float) -> NDArray[np.intp]:
        """The stay in which each vertex is at its time, or -1 if it is absent."""
        asked = _keys(vertex, time)
        stay = np.searchsorted(_keys(self.vertex, self.start), asked, side="right")
        owner, end = np.append(-1, self.vertex)[stay], np.append(0, self.end)[stay]
        return np.where((owner == asked.real) & (asked.imag < end), stay - 1, -1)

    def everyone_at(self, times: Clock) -> tuple[NDArray[np.intp], NDArray[np.int64]]:
        """For sorted times, an entry per time and vertex present: the time's index, the vertex."""
        first, beyond = np.searchsorted(times, self.start), np.searchsorted(times, self.end)
        counts = beyond - first
        index = np.arange(counts.sum()) + np.repeat(beyond - np.cumsum(counts), counts)
        return index, np.repeat(self.vertex, counts)

    def count_at(self, times: Clock) -> NDArray[np.intp]:
        """How many are present at each time."""
        arrived, left = (np.sort(x).searchsorted(times, "right") for x in (self.start, self.end))
        return arrived - left

    def on_timeline(self, table: Contests) -> tuple[NDArray[np.int64], ...]:
        """The stays as vertex, first position and last position on the table's own timeline.

        A vertex is present in a bin if it is at the time of any edge in it.
        """
        first, beyond = (np.searchsorted(table.unbinned.clock, x) for x in (self.start, self.end))
        some = first < beyond
        position = table.bin_of.astype(np.float64)
        start, end = position[first[some]], position[beyond[some] - 1] + 1
        stays = Presence.merged(self.vertex[some], start, end, self.rule)
        return stays.vertex, stays.start.astype(np.int64), stays.end.astype(np.int64) - 1


def sightings(table: Contests) -> tuple[NDArray[np.int64], NDArray[np.uint32]]:
    """Each vertex with each time at which it has an edge, as a position before any binning."""
    network = table.unbinned.network
    return network.pair_vertex().astype(np.int64), network.pair_time()


def _keys(vertex: NDArray[Any], time: Clock | float) -> NDArray[np.complex128]:
    """NumPy sorts and searches complex numbers by their real parts, and then by the imaginary."""
    keys = np.empty(np.broadcast(vertex, time).shape, dtype=np.complex128)
    keys.real, keys.imag = vertex, time
    return keys
