"""What the plots over time draw of each vertex: its rank, standing or strength while present."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests.moments import Moments
from agony_rs._contests.presence import Presence, sightings
from agony_rs._plots.canvas import Floats, TableData, Vertices, label
from agony_rs._plots.time_axis import TimeAxis
from agony_rs._record.places import Places, leading
from agony_rs._record.record import Record
from agony_rs._record.standing_columns import strengths

Band = Sequence[NDArray[Any]]
"""The low and the high ends of some values' uncertainty. It is empty if they have none."""

_LARGE_GROUP = 40
_FEWEST_MOMENTS, _MOST_MOMENTS, _MOST_PLACES = 20, 200, 3_000_000
"""Standings are sampled at as many moments as give this many (moment, vertex) entries."""
_MOST_FALLS, _LEAST_DEPTH, _FEWEST_OVERTAKERS = 3, 1 / 3, 2
"""A caption tells of three falls at most, each past a third of the field and two vertices."""


@dataclass(frozen=True, eq=False)
class Trajectory:
    """A step function of time: the value of one vertex."""

    name: Any
    x: Floats
    """The boundaries of the steps on the time axis: one more than there are steps."""
    value: Floats
    """NaN while the vertex is absent."""
    band: Band = ()
    leads: NDArray[np.bool_] | None = None
    """Whether nobody present is above, the provisional aside."""
    leads_alone: NDArray[np.bool_] | None = None

    @property
    def is_drawn(self) -> bool:
        return not np.isnan(self.value).all()

    @property
    def mean(self) -> float:
        """The mean value over the time in which the vertex is present."""
        known = ~np.isnan(self.value)
        return float(np.average(self.value[known], weights=np.diff(self.x)[known]))


@dataclass(frozen=True)
class Measure:
    """What the values on a plot are."""

    name: str
    """ "rank", "mean rank", "standing" or "strength"."""
    size: int = 0
    """For ranks, the levels of the whole result. For standings, the most present at once."""
    is_elo: bool = False

    @staticmethod
    def of_standings(data: TableData) -> "Measure":
        """What a table is drawn on: strengths, else a bootstrap's mean ranks, else standings."""
        if "strength" in data:
            return Measure("strength", is_elo="elo" in data["_scale"])
        if "low" in data and "_period" not in data:
            return Measure("mean rank")
        return Measure("standing", np.bincount(data.get("_period", [0])).max())

    @property
    def column(self) -> str:
        """Its name in standings."""
        return self.name.removeprefix("mean ")

    @property
    def middle(self) -> float:
        """The mean strength of those present."""
        return 1500 if self.is_elo else 0

    @property
    def is_rank(self) -> bool:
        """Whether a smaller value is higher."""
        return self.column == "rank"

    @property
    def is_standing(self) -> bool:
        return self.name == "standing"

    @property
    def is_strength(self) -> bool:
        return self.name == "strength"

    @property
    def title(self) -> str:
        return f"{self.name.capitalize()}s over time"

    @property
    def label(self) -> str:
        if self.is_strength:
            return "strength (Elo)" if self.is_elo else "strength (log-odds against the mean)"
        return f"{self.name} ({1 if self.is_standing else 0} is the top)"

    @property
    def is_stretched(self) -> bool:
        """Among many, all who matter have a standing close to 1, so that end gets more room."""
        return self.is_standing and self.size > _LARGE_GROUP

    def stretch(self, standing: Any) -> Any:
        """From 0 to 1, with the same distance from first to second as from tenth to twentieth."""
        position = 1 + (1 - np.asarray(standing)) * (self.size - 1)
        return 1 - np.log(np.maximum(position, 0.1)) / np.log(self.size)

    def unstretch(self, height: Any) -> Any:
        return 1 - (self.size ** (1 - np.asarray(height, dtype=np.float64)) - 1) / (self.size - 1)

    def stretched_ticks(self) -> list[float]:
        gaps = [gap for gap in (0.001, 0.01, 0.03, 0.1, 0.25, 0.5) if gap * self.size > 1]
        return [0, *(1 - gap for gap in reversed(gaps)), 1]


class History:
    """A result's ranks and presence, laid on the time axis of a plot.

    Attributes
    ----------
    stays : Presence
        When each vertex is present, in the coordinates of the axis.
    ranked : numpy.ndarray
        The vertices that have a rank and are present within the plot, the busiest first.
    pair_x : numpy.ndarray
        Where the rank of each active pair begins to hold.
    """

    def __init__(self, record: Record, axis: TimeAxis) -> None:
        self.record, self.axis, self.names = record, axis, record.contests.name_array
        self.stays = _stays_on_axis(record, axis)
        busiest = _busiest_first(record)
        self.ranked = busiest[np.isin(busiest, self.stays.vertex)]
        position: NDArray[Any] = record.position
        if record.answer.boundaries is not None:  # A rank holds from the start of its era.
            era_starts = np.array([0, *record.answer.boundaries])
            position = era_starts[np.searchsorted(era_starts, position, side="right") - 1]
        self.pair_x = axis.x[position]

    def measure(self, name: str) -> Measure:
        if name == "standing":
            return Measure(name, int(np.bincount(self.places.moment).max(initial=0)))
        return Measure(name, self.record.levels)

    def trajectory(
        self, vertex: int, measure: Measure, *, band: Band = (), with_leads: bool = False
    ) -> Trajectory:
        """Only ranks take a `band`, with an entry for each active pair. Only the rest can lead."""
        if measure.is_rank:
            pairs = slice(*self.record.starts[vertex : vertex + 2])
            columns = [column[pairs] for column in (self.record.rank, *band)]
            x, rows = self._while_present(vertex, self.pair_x[pairs], columns)
            return Trajectory(self.names[vertex], x, rows[0], rows[1:])

        places = self.places
        own = places.vertex == vertex
        since = self._sample_x[places.moment[own]]
        if measure.is_standing:
            columns = [places.standing[own]]
        else:
            clock = self.axis.elapsed(since, self.record.contests.unbinned.timeline.times)
            lead = places.mean_rank[own] - places.rank[own]
            columns = list(strengths(self.record, places.vertex[own], clock, lead).values())
        if with_leads:
            columns.append(self._leads[own])
        x, rows = self._while_present(vertex, since, columns)
        leads = rows.pop() == 1 if with_leads else None
        return Trajectory(self.names[vertex], x, rows[0], rows[1:], leads)

    def drawable(self, chosen: Vertices | None) -> Vertices:
        """Those of the chosen vertices that can be drawn; if none are chosen, all that can."""
        return self.ranked if chosen is None else chosen[np.isin(chosen, self.ranked)]

    def from_the_top(self, vertices: Vertices, measure: Measure) -> Vertices:
        """Sorted by mean value, without those that have none."""
        drawn = {vertex: self.trajectory(vertex, measure) for vertex in np.sort(vertices).tolist()}
        sign = 1 if measure.is_rank else -1
        means = {vertex: sign * one.mean for vertex, one in drawn.items() if one.is_drawn}
        return np.array(sorted(means, key=means.__getitem__), dtype=np.int64)

    def leaders(self) -> Vertices:
        """Those who ever lead, the longest first."""
        durations = np.diff(self._sample_x, append=self.axis.span[1])
        return _longest_leaders(self.places.moment, self.places.vertex, self._leads, durations)

    def describe_falls(self, vertices: Vertices, measure: Measure, *, also_to_rivals: bool) -> str:
        """A sentence on the deepest falls; unless `also_to_rivals`, on those mainly to arrivals."""
        if measure.is_rank:  # A rank stays when newcomers arrive above it. The other measures fall.
            return ""
        falls = [_deepest_fall(self.places, v, label(self.names[v])) for v in vertices.tolist()]
        notable = [
            fall
            for fall in falls
            if fall.depth >= _LEAST_DEPTH
            and fall.newcomers + fall.returners + fall.rivals >= _FEWEST_OVERTAKERS
            and (also_to_rivals or fall.newcomers + fall.returners > fall.rivals)
        ]
        if not notable:
            return ""
        clauses = "; ".join(fall.clause() for fall in sorted(notable, reverse=True)[:_MOST_FALLS])
        return (
            f"In {'its deepest fall' if len(notable) == 1 else 'their deepest falls'}, {clauses}."
        )

    @cached_property
    def places(self) -> Places:
        """The standings at each of `_sample_x`."""
        record, x = self.record, self._sample_x
        position = np.searchsorted(self.axis.x, x, side="right") - 1
        places = Places.at(record.contests, record.rank, self.stays, Moments(x, position, position))
        if record.answer.boundaries is None:
            return places
        # The era's rank is that of the vertex's next pair, if it has not yet had one in the era.
        following = np.minimum(places.pair + 1, record.starts[places.vertex + 1] - 1)
        pair = np.where(self.pair_x[following] <= x[places.moment], following, places.pair)
        return Places.in_order(places.moment, places.vertex, pair, record.rank[pair])

    @cached_property
    def _leads(self) -> NDArray[np.bool_]:
        return leading(self.record, self.places)

    @cached_property
    def _sample_x(self) -> Floats:
        """Where standings are worked out: at each time of the record, unless those are too many."""
        start, end = self.axis.span
        x = np.unique(self.axis.x[self.axis.x < end].clip(start))
        most = np.clip(_MOST_PLACES // max(len(self.ranked), 1), _FEWEST_MOMENTS, _MOST_MOMENTS)
        if len(x) > most:
            x = np.unique(x[np.searchsorted(x, np.linspace(x[0], x[-1], most))])
        return x

    def _while_present(
        self, vertex: int, since: Floats, columns: list[NDArray[Any]]
    ) -> tuple[Floats, list[Floats]]:
        """Cuts values, each of which holds from its `since`, to the vertex's stays.

        Returns the boundaries of the steps, and the values of the steps for each column.
        """
        own = self.stays.vertex == vertex
        if not (own.any() and len(since)):
            return np.zeros(1), [np.empty(0) for _ in columns]
        start, end = self.stays.start[own], self.stays.end[own]
        x = np.unique(np.concatenate([start, end, since.clip(start[0], end[-1])]))
        entry = (np.searchsorted(since, x[:-1], side="right") - 1).clip(0)
        is_present = self.stays.holds(np.array(vertex), x[:-1])
        values = np.where(is_present, np.array(columns)[:, entry], np.nan)
        differs = np.append(True, (np.diff(values) != 0).any(axis=0))
        return np.append(x[:-1][differs], x[-1]), list(values[:, differs])


def leaders_by_period(
    axis: TimeAxis,
    data: TableData,
    name: NDArray[np.object_],
    leads: NDArray[np.bool_],
    columns: list[Floats],
    most: int,
) -> tuple[list[Trajectory], int]:
    """The longest leaders of a table, in the order in which they first led; and how many led.

    The arrays have an entry for each period and vertex. `columns` is the value, and perhaps a band.
    """
    period, vertex = data["_period"], data["_vertex"]
    x = np.append(axis.x, axis.x[-1] + axis.last_width).clip(*axis.span)
    shown = np.flatnonzero(np.diff(x))
    leaders = _longest_leaders(period, vertex, leads, np.diff(x))
    has_one_leader = np.bincount(period[leads], minlength=len(axis.x))[shown] == 1
    x, found = np.append(x[shown], x[-1]), []
    for leader in leaders[:most]:
        own = np.flatnonzero(vertex == leader)
        values = np.full((1 + len(columns), len(axis.x)), np.nan)
        values[:, period[own]] = [column[own] for column in (leads, *columns)]
        on_top, value, *band = values[:, shown]
        on_top = on_top == 1
        found.append(Trajectory(name[own[0]], x, value, band, on_top, on_top & has_one_leader))
    return sorted(found, key=lambda one: np.argmax(np.asarray(one.leads))), len(leaders)


def _longest_leaders(
    moment: NDArray[np.intp], vertex: Vertices, leads: NDArray[np.bool_], durations: Floats
) -> Vertices:
    """The vertices that lead, the longest first. Those who share a lead share its duration."""
    moment, vertex = moment[leads], vertex[leads]
    time = np.bincount(vertex, durations[moment] / np.bincount(moment)[moment])
    return np.argsort(-time, kind="stable")[: np.count_nonzero(time)]


def _busiest_first(record: Record) -> Vertices:
    """The vertices that have a rank, by falling weight of their edges."""
    table = record.contests
    weight = table.counted.astype(np.float64)  # It is 0 for a self loop.
    if table.weight is not None:
        weight = weight * table.weight
    load = sum(np.bincount(end, weight, len(table.names)) for end in (table.source, table.target))
    return np.argsort(-np.asarray(load), kind="stable")[: np.count_nonzero(load)]


def _stays_on_axis(record: Record, axis: TimeAxis) -> Presence:
    """The stays within the plot, widened so that they take in the bins of their edges."""
    table, presence = record.contests, record.presence
    exact = table.unbinned
    start, end = (axis.after(exact.timeline.times, x) for x in (presence.start, presence.end))
    vertex, position = sightings(table)
    stay = presence.stay_of(vertex, exact.clock[position])
    seen, x = stay >= 0, axis.x[table.bin_of[position]]
    np.minimum.at(start, stay[seen], x[seen])
    np.maximum.at(end, stay[seen], x[seen] + axis.last_width)
    return Presence.merged(presence.vertex, start.clip(*axis.span), end.clip(*axis.span), "")


class _Fall(NamedTuple):
    """Those who came above a vertex between a high standing and a later low one."""

    depth: float
    name: str
    newcomers: int
    """They had not been present up to the start of the fall."""
    returners: int
    rivals: int
    """They were present at its start, and not above."""

    def clause(self) -> str:
        arrivals = []
        if self.newcomers:
            arrivals.append(f"{self.newcomers:,} newcomer{'s' if self.newcomers > 1 else ''}")
        if self.returners:
            arrivals.append(f"{self.returners:,} who came back")
        ways = [f"overtaken by {' and '.join(arrivals)}"] if arrivals else []
        if self.rivals:
            ways.append(f"passed by {self.rivals:,} in contests")
        return f"{self.name} was {' and '.join(ways)}"


def _deepest_fall(places: Places, vertex: int, name: str) -> _Fall:
    own = np.flatnonzero(places.vertex == vertex)
    if not len(own):
        return _Fall(0, name, 0, 0, 0)
    standing = places.standing[own]
    depth = np.maximum.accumulate(standing) - standing
    low = int(depth.argmax())
    high = low - int(standing[low::-1].argmax())  # The last time at the height before.
    before, after = (places.moment == places.moment[own[i]] for i in (high, low))
    above = places.vertex[after & (places.rank < places.rank[own[low]])]
    not_above_before = places.vertex[before & (places.rank >= places.rank[own[high]])]
    was_known = np.isin(above, places.vertex[places.moment <= places.moment[own[high]]])
    was_away = was_known & ~np.isin(above, places.vertex[before])
    was_rival = np.isin(above, not_above_before)
    return _Fall(depth[low], name, *(int(x.sum()) for x in (~was_known, was_away, was_rival)))
