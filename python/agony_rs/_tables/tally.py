"""What each vertex had won and lost by any time."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests.contests import Contests
from agony_rs._contests.edge_values import INT64_MAX
from agony_rs._contests.times import Times
from agony_rs._tables.columns import SomeTimes


class Tally:
    """Running totals. Times are positions on the timeline before binning, and -1 is before all."""

    def __init__(self, contests: Contests) -> None:
        table = self._table = contests.unbinned
        self._vertex, self._position = table.network.pair_vertex(), table.network.pair_time()
        wins = table.weights if table.wins is None else table.wins
        wins = wins[table.counted]
        self.mean_contests = 2 * float(wins.sum(dtype=np.float64)) / max(len(table.names), 1)
        if wins.dtype.kind != "f" and wins.sum(dtype=np.float64) > INT64_MAX // 2:
            wins = wins.astype(object)
        self._won, self._lost = (self._totals(end, wins) for end in (table.source, table.target))

    def won_and_lost(self, vertex: NDArray[Any], until: NDArray[Any]) -> tuple[Any, Any]:
        """The totals of each vertex up to its time."""
        pair = self._last_pair(vertex, until)
        return self._won[pair], self._lost[pair]

    def last_seen(self, vertex: NDArray[Any], until: NDArray[Any]) -> Times | SomeTimes:
        """The time of each vertex's last edge up to its time."""
        pair = self._last_pair(vertex, until)
        if self._table.time is None or not len(self._position):
            never = np.zeros(len(pair), dtype=bool)
            return SomeTimes(Times(np.zeros(len(pair), dtype=np.int64), "number"), never)
        times = self._table.timeline.times.take(self._position[pair])
        return times if (pair >= 0).all() else SomeTimes(times, pair >= 0)

    def _last_pair(self, vertex: NDArray[Any], until: NDArray[Any]) -> NDArray[np.int64]:
        """-1 where the vertex has had no edge yet."""
        pair = self._table.network.locate(vertex.astype(np.uint32), until.clip(0).astype(np.uint32))
        return np.where(np.append(self._position, 0)[pair] <= until, pair, -1)

    def _totals(self, end: NDArray[np.uint32], wins: NDArray[Any]) -> NDArray[Any]:
        """For each pair, the sum so far of the edges with its vertex at this end; and last a 0."""
        table = self._table
        time = np.zeros_like(end) if table.time is None else table.time
        total = np.zeros(len(self._vertex) + 1, dtype=wins.dtype)
        np.add.at(total, table.network.locate(end[table.counted], time[table.counted]) + 1, wins)
        first_pair = np.searchsorted(self._vertex, self._vertex)

        def running(amounts: NDArray[Any]) -> NDArray[Any]:
            sums = np.cumsum(amounts)
            return np.append(sums[1:] - sums[first_pair], sums[:1])

        if total.dtype.kind != "f":
            return running(total)
        # The totals are differences of long sums, which would lose their last digits. Multiples of
        # this power of 2 add up exactly, and what is left of each amount is too small to matter.
        unit = max(2 * np.spacing(total.sum()), np.finfo(np.float64).tiny)
        coarse = np.floor(total / unit) * unit
        return np.asarray(running(coarse) + running(total - coarse))
