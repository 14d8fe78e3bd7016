"""Who is present, and where each of them stands among the others, at one moment or many."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs._advice import keyword, refusal
from agony_rs._contests.contests import Contests
from agony_rs._contests.moments import Moments
from agony_rs._contests.presence import Presence
from agony_rs._contests.vertices import (
    places_by_name,
)
from agony_rs._record.record import Record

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
            raise refusal(
                f"the standings of {len(moments.clock):,} periods would have {rows:,} rows, and "
                f"need about {rows * _BYTES_PER_ROW / 1e9:,.1f} GB. Pass longer periods as ",
                keyword("every"),
                ", or ask track for the vertices and times that you need.",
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

    def only(self, entries: NDArray[np.bool_]) -> "Places":
        """The places that these entries have among themselves."""
        return Places(
            self.moment[entries], self.vertex[entries], self.pair[entries], self.rank[entries]
        )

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


def at_the_end(record: Record) -> Moments:
    """The last moment of the record."""
    return Moments.one(record.contests, None)[0] if record.has_times else Moments.timeless()


def is_past(record: Record, moments: Moments) -> NDArray[np.bool_]:
    """Whether the record goes on after each moment."""
    return moments.unbinned_position < len(record.contests.unbinned.timeline) - 1


def present(record: Record, moments: Moments) -> Places:
    """The places of those present. Without times, that is all who have a rank."""
    if not record.has_times:
        return Places.of_all(record.vertex, record.rank)
    return Places.at(record.contests, record.rank, record.presence, moments)


def listing_order(record: Record, places: Places, moments: Moments) -> NDArray[np.intp]:
    """Equals go by the share that they won, which a short record moves only a little from half."""
    won, lost = record.tally.won_and_lost(places.vertex, moments.unbinned_position[places.moment])
    share = ((won - lost) / (won + lost + record.tally.mean_contests)).astype(np.float64)
    return np.lexsort((by_name(record.contests, places.vertex), -won, -share, places.level))


def by_name(table: Contests, vertex: NDArray[np.int64]) -> NDArray[np.int64]:
    """Numbers that sort as the names of these vertices do."""
    distinct, place = np.unique(vertex, return_inverse=True)
    return places_by_name(table.name_array[distinct].tolist())[place]


def leading(record: Record, places: Places) -> NDArray[np.bool_]:
    """The entries that nobody stands above, once the provisional are set apart."""
    leads = ~set_apart(places.moment, record.ratings.provisional(places.vertex))
    leads[leads.copy()] = places.only(leads).above == 0
    return leads


def from_the_top(record: Record, chosen: NDArray[Any] | None) -> NDArray[np.int64]:
    """The vertices that have a rank, or those of them that are `chosen`, as standings list them."""
    moment = at_the_end(record)
    places = present(record, moment)
    vertices = places.vertex[listing_order(record, places, moment)]
    return vertices if chosen is None else vertices[np.isin(vertices, chosen)]
