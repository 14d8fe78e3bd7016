"""Turns ranks and presence into the tracks that plots draw. Importing this needs Matplotlib."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests.moments import Moments
from agony_rs._contests.presence import Presence, sightings
from agony_rs._contests.table import Contests
from agony_rs._plots.choice import Vertices, busiest_first
from agony_rs._plots.clock import Clock
from agony_rs._plots.track import Measure, Track
from agony_rs._tables.periods import leading
from agony_rs._tables.places import Places
from agony_rs._tables.record import Record
from agony_rs._tables.strengths import strengths

Band = tuple[NDArray[Any], NDArray[Any]]
"""The low and the high end of each active pair's rank."""

_MOST_MOMENTS, _FEWEST_MOMENTS, _MOST_PLACES = 200, 20, 3_000_000


class Tracks:
    """One rank for each active pair, whole or not, on the clock of a plot."""

    def __init__(self, record: Record, clock: Clock) -> None:
        table, presence, eras = record.contests, record.presence, record.answer.boundaries
        self.record, self.table, self.rank, self.clock = record, table, record.rank, clock
        self.vertex, position = table.network.pair_vertex(), table.network.pair_time()
        self.starts = np.searchsorted(self.vertex, np.arange(len(table.names) + 1))
        self.stays = _on_the_clock(table, presence, clock)
        self.ranked = busiest_first(table)
        self.ranked = self.ranked[np.isin(self.ranked, self.stays.vertex)]
        self._era_starts = None if eras is None else np.array([0, *eras])
        self.pair_x = clock.x[position]
        if self._era_starts is not None:  # A rank holds from the start of its era.
            era = np.searchsorted(self._era_starts, position, side="right") - 1
            self.pair_x = clock.x[self._era_starts[era]]

    @cached_property
    def movers(self) -> Vertices:
        """The vertices that change, the busiest first."""
        changed = (np.diff(self.vertex) == 0) & (np.diff(self.rank) != 0)
        return self.ranked[np.isin(self.ranked, self.vertex[1:][changed])]

    def of_ranks(self, vertex: int, band: Band | None = None) -> Track:
        pairs = np.arange(self.starts[vertex], self.starts[vertex + 1])
        columns = [column[pairs] for column in (self.rank, *(band or ()))]
        x, (value, *ends) = self._while_present(vertex, self.pair_x[pairs], columns)
        return Track(self.table.names[vertex], x, value, (ends[0], ends[1]) if band else None)

    def of_standings(self, vertex: int, *, with_leads: bool = False) -> Track:
        own = self.places.vertex == vertex
        return self._of_places(vertex, own, [self.places.standing[own]], with_leads)

    def of_strengths(self, vertex: int, *, with_leads: bool = False) -> Track:
        places = self.places
        own = places.vertex == vertex
        clock = self.clock.elapsed(
            self._grid[places.moment[own]], self.table.unbinned.timeline.times
        )
        lead = places.mean_rank[own] - places.rank[own]
        columns = strengths(self.record, places.vertex[own], clock, lead)
        return self._of_places(vertex, own, list(columns.values()), with_leads)

    def _of_places(
        self, vertex: int, own: NDArray[np.bool_], columns: list[NDArray[Any]], with_leads: bool
    ) -> Track:
        """`columns` holds the values of the vertex's `own` places, and perhaps their band."""
        since = self._grid[self.places.moment[own]]
        leads = [self._leads[own]] if with_leads else []
        x, (value, *rest) = self._while_present(vertex, since, columns + leads)
        band = (rest[0], rest[1]) if len(columns) > 1 else None
        return Track(self.table.names[vertex], x, value, band, rest[-1] == 1 if leads else None)

    @cached_property
    def _leads(self) -> NDArray[np.bool_]:
        return leading(self.record, self.places)

    @property
    def standing_measure(self) -> Measure:
        return Measure("standing", int(np.bincount(self.places.moment).max(initial=0)))

    def leaders(self) -> Vertices:
        """Those who ever lead, by how long they do. A shared lead counts in part."""
        places, lasts = self.places, np.diff(self._grid, append=self.clock.span[1])
        return longest_leaders(places.moment, places.vertex, self._leads, lasts)

    @cached_property
    def places(self) -> Places:
        position = np.searchsorted(self.clock.x, self._grid, side="right") - 1
        places = Places.at(
            self.table, self.rank, self.stays, Moments(self._grid, position, position)
        )
        if self._era_starts is None:
            return places
        # The era's rank is that of the vertex's next pair, if it has not yet had one in the era.
        following = np.minimum(places.pair + 1, self.starts[places.vertex + 1] - 1)
        begun = self.pair_x[following] <= self._grid[places.moment]
        pair = np.where(begun, following, places.pair)
        return Places.in_order(places.moment, places.vertex, pair, self.rank[pair])

    @cached_property
    def _grid(self) -> NDArray[np.float64]:
        """Where standings are worked out: at each time of the record, unless those are too many."""
        start, end = self.clock.span
        x = np.unique(self.clock.x[self.clock.x < end].clip(start))
        most = np.clip(_MOST_PLACES // max(len(self.ranked), 1), _FEWEST_MOMENTS, _MOST_MOMENTS)
        if len(x) > most:
            x = np.unique(x[np.searchsorted(x, np.linspace(x[0], x[-1], most))])
        return x

    def _while_present(
        self, vertex: int, since: NDArray[np.float64], columns: list[NDArray[Any]]
    ) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """Cuts values, each of which holds from its `since`, to the vertex's stays.

        Returns the boundaries of the stretches, and a row of values for each column.
        """
        own = self.stays.vertex == vertex
        if not (own.any() and len(since)):
            return np.zeros(1), np.empty((len(columns), 0))
        start, end = self.stays.start[own], self.stays.end[own]
        x = np.unique(np.concatenate([start, end, since.clip(start[0], end[-1])]))
        entry = (np.searchsorted(since, x[:-1], side="right") - 1).clip(0)
        values = np.where(
            self.stays.holds(np.array(vertex), x[:-1]), np.array(columns)[:, entry], np.nan
        )
        differs = np.append(True, (np.diff(values) != 0).any(axis=0))
        return np.append(x[:-1][differs], x[-1]), values[:, differs]


def longest_leaders(
    moment: NDArray[np.intp], vertex: NDArray[Any], leads: NDArray[np.bool_], lasts: NDArray[Any]
) -> Vertices:
    """The vertices that lead, by falling time. `lasts` is the length of each moment."""
    moment, vertex = moment[leads], vertex[leads]
    time = np.bincount(vertex, lasts[moment] / np.bincount(moment)[moment])
    return np.argsort(-time, kind="stable")[: np.count_nonzero(time)]


def _on_the_clock(table: Contests, presence: Presence, clock: Clock) -> Presence:
    """The stays within the plot, widened so that they take in the bins of their edges."""
    exact = table.unbinned
    start, end = (clock.after(exact.timeline.times, x) for x in (presence.start, presence.end))
    vertex, position = sightings(table)
    stay = presence.stay_of(vertex, exact.clock[position])
    seen, x = stay >= 0, clock.x[table.bin_of[position]]
    np.minimum.at(start, stay[seen], x[seen])
    np.maximum.at(end, stay[seen], x[seen] + clock.tick)
    return Presence.merged(presence.vertex, start.clip(*clock.span), end.clip(*clock.span), "")
