"""Who is present when. Unless the user says so, a vertex that is silent for long is absent.

A *pause* is the time between two consecutive edges of a vertex. A *silence* is a pause, or the time
from a vertex's last edge to the end of the record.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests.contests import Contests
from agony_rs._contests.timeline import later_by
from agony_rs._contests.zones import DAY

Clock = NDArray[np.float64]
"""Times as `Timeline.elapsed` gives them, on the timeline of `Contests.unbinned`."""
_BURST = 1 / 500
"""A pause shorter than this share of the record may belong to a burst, and counts for less."""
_BEYOND_CHANCE = 17
"""A silence is beyond chance if it is as rare as 17 heads in a row, or one in about 100,000."""
_ENOUGH_PAUSES = 100
_MANY_DAYS = 10
_ROUNDING = 1 - 1e-9
_UNITS = {"years": 365.25 * DAY, "days": DAY, "hours": 3600, "minutes": 60, "seconds": 1}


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


def usual_presence(table: Contests) -> Presence:
    """Each vertex is present from its first edge on, except in a silence that singles it out.

    Nobody leaves while nobody is watching. So a silence must be unusually long in *recorded time*,
    in which a gap without any edge (a night, an off-season) counts as one ordinary pause at most.
    And the group must have gone on without the vertex, as it does not in play-offs. In a silence
    that turns out to be such, the vertex leaves once a usual pause is over.
    """
    vertex, position = sightings(table)
    clock = table.unbinned.clock
    goes_on = np.append(np.diff(vertex) == 0, False)[: len(vertex)]
    pauses = np.diff(clock[position])[goes_on[:-1]]
    if not pauses.any():
        return _stays(vertex, clock[position], np.full(len(vertex), np.inf), "from the first edge")

    edges = np.bincount(np.asarray(table.unbinned.time)[table.counted])
    active = edges > 0  # Not the times that have only self loops.
    clock, edges = clock[: len(active)][active], edges[active]
    position = np.cumsum(active, dtype=np.uint32)[position] - np.uint32(1)
    [longest_gap] = _quantiles(pauses, _BURST * (clock[-1] - clock[0]), [0.5])
    recorded = np.append(0, np.cumsum(np.minimum(np.diff(clock), longest_gap)))
    seen = recorded[position]
    usual, unusual = _usual_and_unusual(np.diff(seen)[goes_on[:-1]], _BURST * recorded[-1])
    if table.timeline.times.kind != "number":
        # Whoever keeps quiet for an afternoon, in a record of many days, has not left.
        days = 1 + np.count_nonzero(np.diff(clock // DAY))
        unusual = max(unusual, recorded[-1] / days if days >= _MANY_DAYS else 0)

    # A silence counts up to the last time at which the vertex could have been seen, and was not.
    last_missed = np.where(goes_on, np.roll(position, -1) - 1, len(clock) - 1)
    silent = np.flatnonzero(recorded[last_missed] - seen >= unusual * _ROUNDING)
    out_of_view = np.searchsorted(recorded, seen[silent] + usual * _ROUNDING)
    long = _LongSilences(position[silent], out_of_view, last_missed[silent])
    arrivals = np.bincount(position[~np.roll(goes_on, 1)], minlength=len(clock))
    is_absence = ~long.could_be_chance(np.cumsum(arrivals), edges)

    end = np.where(goes_on, np.roll(clock[position], -1), np.inf)
    end[silent[is_absence]] = clock[long.departures(is_absence, len(clock))]
    rule = f"absent in a silence of {_duration(table, unusual)} or more"
    if recorded[-1] < 0.99 * (clock[-1] - clock[0]):
        rule += ", not counting gaps in the record"
    return _stays(vertex, clock[position], end, rule)


@dataclass(frozen=True, eq=False)
class _LongSilences:
    """The silences that are unusually long. Each field has a position in time for each of them."""

    last_seen: NDArray[Any]
    out_of_view: NDArray[Any]
    """Where a usual pause is over."""
    last_missed: NDArray[Any]

    def could_be_chance(self, arrived: NDArray[Any], edges: NDArray[Any]) -> NDArray[np.bool_]:
        """Which of them a member of the group could have, given how much the others were seen.

        This is the argument of capture and recapture. In a *turn*, those in view have one edge
        each. If a share `s` of the group is out of view in an average turn, then a member misses
        `n` turns in a row with the chance ``s ** n``. So to miss five rounds of a full league says
        more than to miss twenty of play-offs.

        For each position, `arrived` counts the vertices seen so far, and `edges` the edges there.
        """
        everyone = np.ones(len(self.last_seen), dtype=bool)
        in_view = np.maximum(arrived - self._count(everyone, len(edges)), 1)
        turns, ends = (
            so_far[self.last_missed] - so_far[self.last_seen]
            for so_far in (np.cumsum(2 * edges / in_view), np.cumsum(2 * edges))
        )
        mean_in_view = ends / turns
        is_member = np.zeros(len(turns), dtype=bool)
        while True:  # Each member that is found makes the group larger, and may explain others.
            group = (in_view + self._count(is_member, len(edges)))[self.last_seen]
            share = np.maximum(1 - mean_in_view / group, 0)  # Newcomers fill empty places.
            found = share**turns > 0.5**_BEYOND_CHANCE
            if (found == is_member).all():
                return is_member
            is_member = found

    def departures(self, is_absence: NDArray[np.bool_], times: int) -> NDArray[np.intp]:
        """Where each absence begins: once a usual pause is over, and the whole group is in view.

        So a relegated team leaves when the next season begins, and not during the play-offs.
        """
        earliest = self.out_of_view[is_absence]
        all_in_view = np.append(np.flatnonzero(self._count(~is_absence, times) == 0), times)
        missed = all_in_view[np.searchsorted(all_in_view, earliest)]
        return np.where(missed <= self.last_missed[is_absence], missed, earliest)

    def _count(self, chosen: NDArray[np.bool_], times: int) -> NDArray[np.intp]:
        """How many vertices are out of view in the chosen silences, at each position."""
        begun = np.bincount(self.out_of_view[chosen], minlength=times + 1)
        ended = np.bincount(self.last_missed[chosen] + 1, minlength=times + 1)
        return np.cumsum(begun - ended)[:-1]


def within_silence(table: Contests, longest: Any) -> Presence:
    """Each vertex is present from each of its edges until `longest` later, by the calendar."""
    vertex, position = sightings(table)
    timeline = table.unbinned.timeline
    end = np.nextafter(later_by(timeline, longest, "presence"), np.inf)
    rule = f"absent after a silence of {longest}"
    return _stays(vertex, timeline.clock[position], end[position], rule)


def _usual_and_unusual(pauses: Clock, burst: float) -> tuple[float, float]:
    """The length that nine in ten pauses keep within, and the length that is unusually long."""
    median, usual, rare = _quantiles(pauses, burst, [0.5, 0.9, 0.99])
    far_out = usual + 6 * (usual - median)
    if len(pauses) < _ENOUGH_PAUSES:  # They have no 99th percentile, and tell us little.
        return usual, far_out * np.sqrt(_ENOUGH_PAUSES / len(pauses))
    # Where edges come at random, one pause in a hundred is beyond the 99th percentile although
    # nobody has left. Only one in 100,000 is far out, which is then 17 medians.
    return usual, max(rare, min(far_out, _BEYOND_CHANCE * median))


def _quantiles(pauses: Clock, burst: float, shares: list[float]) -> Clock:
    """The lengths that these shares of the pauses keep within. Those below `burst` count less."""
    pauses = np.sort(pauses)
    share = np.cumsum(np.minimum(pauses, burst))
    return pauses[np.searchsorted(share / share[-1], shares)]


def _stays(vertex: NDArray[np.int64], start: Clock, end: Clock, rule: str) -> Presence:
    """Joins the stays that follow each sighting, where one reaches the next."""
    joined = (np.diff(vertex) == 0) & (end[:-1] >= start[1:])
    first, last = (np.insert(~joined, at, True)[: len(vertex)] for at in (0, len(joined)))
    return Presence(vertex[first], start[first], end[last], rule)


def _duration(table: Contests, length: float) -> str:
    if table.timeline.times.kind == "number":
        return f"{float(f'{length:.3g}'):,.12g}"
    unit = next((unit for unit, size in _UNITS.items() if length >= 1.5 * size), "seconds")
    count = length / _UNITS[unit]
    return f"{count:,.0f} {unit}" if count >= 10 else f"{count:.2g} {unit}"
