"""Where each of those present stands among the others, at one moment or many."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests.contests import Contests
from agony_rs._contests.moments import Moments
from agony_rs._contests.presence import Presence

_BYTES_PER_ROW, _MOST_BYTES = 250, 2e9
"""What a row of standings takes while it is made, as measured, and what a laptop has to spare."""


@dataclass(frozen=True, eq=False)
class Places:
    """One entry per moment and vertex present, sorted by moment and then by rank."""

    moment: NDArray[np.intp]
    vertex: NDArray[np.int64]
    pair: NDArray[np.int64]
    """The active pair that gives the vertex its rank."""
    rank: NDArray[Any]

    @staticmethod
    def at(table: Contests, rank: NDArray[Any], presence: Presence, moments: Moments) -> "Places":
        """`rank` has one entry per active pair."""
        rows = int(presence.count_at(moments.clock).sum())
        if len(moments.clock) > 1 and rows * _BYTES_PER_ROW > _MOST_BYTES:
            raise ValueError(
                f"the standings of {len(moments.clock):,} periods would have {rows:,} rows, and "
                f"need about {rows * _BYTES_PER_ROW / 1e9:,.1f} GB. Pass longer periods as every=, "
                "or ask track for the vertices and times that you need."
            )
        moment, vertex = presence.everyone_at(moments.clock)
        position = moments.position.clip(0).astype(np.uint32)[moment]
        pair = table.network.locate(vertex.astype(np.uint32), position)
        return Places.in_order(moment, vertex, pair, rank[pair])

    @staticmethod
    def of_all(vertex: NDArray[np.int64], rank: NDArray[Any]) -> "Places":
        """Without times, all pairs are at one moment."""
        return Places.in_order(np.zeros_like(vertex), vertex, np.arange(len(vertex)), rank)

    @staticmethod
    def in_order(
        moment: NDArray[np.intp], vertex: NDArray[Any], pair: NDArray[Any], rank: NDArray[Any]
    ) -> "Places":
        """From entries in any order."""
        order = np.lexsort((rank, moment))
        return Places(moment[order], vertex[order], pair[order], rank[order])

    def only(self, kept: NDArray[np.bool_]) -> "Places":
        """The places that these entries have among themselves."""
        return Places(self.moment[kept], self.vertex[kept], self.pair[kept], self.rank[kept])

    @cached_property
    def mean_rank(self) -> NDArray[np.float64]:
        """For each entry, the mean rank of those present."""
        total, count = np.bincount(self.moment, self.rank), np.bincount(self.moment)
        return np.asarray(total[self.moment] / count[self.moment])

    @cached_property
    def level(self) -> NDArray[np.intp]:
        """Numbers the groups that share a moment and a rank, from 0 up."""
        differs = (np.diff(self.moment) != 0) | (np.diff(self.rank) != 0)
        return np.cumsum(np.append(False, differs))[: len(self.rank)]

    @cached_property
    def above(self) -> NDArray[np.intp]:
        """How many of those present are strictly above."""
        return _first_of_group(self.level) - _first_of_group(self.moment)

    @cached_property
    def standing(self) -> NDArray[np.float64]:
        """The share of the others present who are below, an equal counting half; 1 if alone."""
        present, level = np.bincount(self.moment)[self.moment], np.bincount(self.level)[self.level]
        return standing(self.above, level, present)

    def stayers(self) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """For each vertex present at two consecutive moments, its two entries."""
        order = np.lexsort((self.moment, self.vertex))
        stayed = (np.diff(self.vertex[order]) == 0) & (np.diff(self.moment[order]) == 1)
        return order[:-1][stayed], order[1:][stayed]

    def passed(self) -> NDArray[np.int64]:
        """How many fewer are above each entry than a moment before, of those present at both."""
        before, after = self.stayers()
        above = []
        for entries in (before, after):
            among = np.zeros(len(self.vertex), dtype=bool)
            among[entries] = True
            above.append(self.only(among).above[np.cumsum(among)[entries] - 1])
        passed = np.zeros(len(self.vertex), dtype=np.int64)
        passed[after] = above[0] - above[1]
        return passed


def standing(above: NDArray[Any], level: NDArray[Any], present: NDArray[Any]) -> NDArray[Any]:
    """From the numbers of those above, on the vertex's level and present, itself included."""
    others = np.maximum(present - 1, 1)
    return np.asarray((others - above - (level - 1) / 2) / others)


def set_apart(moment: NDArray[np.intp], provisional: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """The provisional entries, except at moments at which there are no others."""
    return np.asarray(provisional & (np.bincount(moment, ~provisional)[moment] > 0))


def _first_of_group(group: NDArray[np.intp]) -> NDArray[np.intp]:
    """For sorted group numbers, where each entry's group begins."""
    sizes = np.bincount(group)
    return (np.cumsum(sizes) - sizes)[group]
