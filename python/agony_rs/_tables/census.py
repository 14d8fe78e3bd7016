"""How many of those present hold each rank, at any number of moments.

`Places` lists everybody at every moment. This counts only arrivals, departures and steps, so a
million moments among thousands of vertices cost no more than their sum.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests.moments import Moments
from agony_rs._tables.record import Record


class Census:
    """A moment is given by its index among the sorted `moments`."""

    def __init__(self, record: Record, moments: Moments) -> None:
        self._record, self._moments, self._end = record, moments, len(moments.clock)
        vertex, moment = self._turning_points()
        present, pair = self.is_present(vertex, moment), self.pair(vertex, moment)
        until = np.where(np.diff(vertex, append=-1) == 0, np.roll(moment, -1), self._end)

        # An event adds a vertex to a rank, or takes one away, from its moment on.
        self._moment = np.append(moment[present], until[present])
        self._change = np.repeat([1, -1], np.count_nonzero(present))
        self._rank = np.tile(record.rank[pair[present]], 2)
        self.count = self._running(self._change).astype(np.int64)
        """How many are present at each moment."""
        total = self._running(self._change * self._rank)
        self.mean_rank = total / np.where(self.count, self.count, np.nan)

    def is_present(self, vertex: NDArray[Any], moment: NDArray[Any]) -> NDArray[np.bool_]:
        """For vertices that have edges."""
        if not self._record.has_times:
            return np.ones(len(vertex), dtype=bool)
        return self._record.presence.holds(vertex, self._moments.clock[moment])

    def pair(self, vertex: NDArray[Any], moment: NDArray[Any]) -> NDArray[np.int64]:
        """The pair that gives each vertex its rank at its moment."""
        position = self._moments.position.clip(0).astype(np.uint32)[moment]
        return self._record.contests.network.locate(vertex.astype(np.uint32), position)

    def above_and_level(self, pair: NDArray[Any], moment: NDArray[Any]) -> tuple[Any, Any]:
        """How many of those present have a smaller rank than each pair, and how many the same.

        Ranks are numbered in order. One is counted at the highest bit in which it is the smaller.
        """
        ranks = np.unique(self._record.rank)
        held, asked = ranks.searchsorted(self._rank), ranks.searchsorted(self._record.rank[pair])
        above = np.zeros(len(pair), dtype=np.int64)
        for bit in range(len(ranks).bit_length()):
            rows = np.flatnonzero(asked >> bit & 1)
            above[rows] += self._in_group(held >> bit, (asked[rows] >> bit) - 1, moment[rows])
        return above, self._in_group(held, asked, moment)

    def _in_group(self, group: NDArray[Any], asked: NDArray[Any], moment: NDArray[Any]) -> Any:
        """How many are in each asked group at its moment. `group` is that of each event."""
        key = group * (self._end + 1) + self._moment
        order = np.argsort(key)
        # All who join a group leave it by the end, so the groups before it add up to 0.
        total = np.append(0, np.cumsum(self._change[order]))
        return total[np.searchsorted(key[order], asked * (self._end + 1) + moment, side="right")]

    def _running(self, amounts: NDArray[Any]) -> NDArray[Any]:
        return np.cumsum(np.bincount(self._moment, amounts, self._end + 1))[:-1]

    def _turning_points(self) -> tuple[NDArray[np.int64], NDArray[np.intp]]:
        """Each vertex with each first moment after it arrives, leaves or steps, sorted by both."""
        record, moments = self._record, self._moments
        if not record.has_times:
            return record.vertex, np.zeros(len(record.vertex), dtype=np.intp)
        stays, steps = record.presence, record.steps
        vertex = np.concatenate([stays.vertex, stays.vertex, record.vertex[steps]])
        moment = np.append(
            np.searchsorted(moments.clock, np.append(stays.start, stays.end)),
            np.searchsorted(moments.position, record.position[steps]),
        )
        return np.divmod(np.unique((vertex * self._end + moment)[moment < self._end]), self._end)
