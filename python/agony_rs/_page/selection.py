"""What the page holds: its dates, its names, and their rows and meetings.

The limits keep the file under 10 MB. Compressed, a row takes up to about 20 bytes and a meeting 8.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs._advice import keyword, refusal
from agony_rs._contests.bins import bin_starts
from agony_rs._contests.contests import Contests
from agony_rs._contests.edge_values import as_column
from agony_rs._contests.moments import Moments
from agony_rs._contests.times import Times
from agony_rs._contests.vertices import is_one_vertex, vertices_named
from agony_rs._record.places import listing_order, present
from agony_rs._record.record import Record

MOST_NAMES = 10_000
MOST_ROWS = 200_000
"""A row is a name at a date."""
MOST_MEETINGS = 300_000
"""A meeting is all edges from one name to another between two dates."""
MOST_DATES = 400
"""About one for each pixel of the slider on a phone."""
FEWER_DATES = 60
"""A page that is too large gives up dates before it gives up names."""
_WITHIN_A_DAY = ("1s", "1min", "1h")
_CALENDAR = ("1D", "1W", "1mo", "1q", "1y")
_MANY_DAYS = 10
"""A record with this many days is followed from day to day, and not from hour to hour."""


@dataclass(frozen=True, eq=False)
class Dates:
    """The last time of each period that has edges. A static result has one date, without text."""

    moments: Moments
    times: Times | None

    def __len__(self) -> int:
        return len(self.moments.clock)

    @staticmethod
    def of(record: Record, most: int, every: Any = None) -> "Dates":
        """For periods of the length `every`, or else the shortest that give at most `most`."""
        if not (record.has_times and len(record.rank)):
            if every is not None and not record.has_times:
                raise refusal(
                    "a static result has no times to divide into periods with ",
                    keyword("every"),
                    ".",
                )
            return Dates(Moments.timeless(), None)
        times = record.contests.unbinned.timeline.times
        ends = _usual_ends(times, most) if every is None else _ends_of_periods(times, every)
        return Dates(Moments.of(record.contests, times.take(ends)), times.take(ends))

    def of_position(self, position: NDArray[Any]) -> NDArray[np.intp]:
        """The first date from each position on the timeline before binning."""
        return np.searchsorted(self.moments.unbinned_position, position)

    def texts(self) -> list[str]:
        """The dates as text, without the time of day if the days alone tell them apart."""
        if self.times is None:
            return [""]
        texts = self.times.short_texts()
        days = [text.partition(" ")[0] for text in texts]
        return days if len(set(days)) == len(days) else texts


def _usual_ends(times: Times, most: int) -> NDArray[np.intp]:
    if times.kind != "number":
        days = _ends_of_periods(times, "1D")
        hours_matter = len(days) < min(_MANY_DAYS, len(times))
        for every in _WITHIN_A_DAY + _CALENDAR if hours_matter else _CALENDAR:
            if len(ends := _ends_of_periods(times, every)) <= most:
                return ends
    # Numbers have no calendar, so each period gets the same number of distinct times.
    step = -(-len(times) // most)
    return np.append(np.arange(step - 1, len(times) - 1, step), len(times) - 1)


def _ends_of_periods(times: Times, every: Any) -> NDArray[np.intp]:
    starts = bin_starts(times, every, "every")
    return np.flatnonzero(np.append(starts[1:] != starts[:-1], True))


@dataclass(frozen=True, eq=False)
class Selection:
    dates: Dates
    vertices: NDArray[np.intp]
    """Those that the page keeps, sorted."""
    whole_down_to: int | None = None
    """If vertices were left out, the number of first rows that every table still has."""


def select(record: Record, include: Any, every: Any) -> Selection:
    """All that have a rank if they fit, else those to `include` and as many leaders as fit."""
    included = _included(record.contests, include)
    ranked = np.flatnonzero(np.diff(record.starts))
    dates = Dates.of(record, MOST_DATES, every)
    if len(ranked) <= MOST_NAMES and _how_many_fit(record, dates, ranked) == len(ranked):
        return Selection(dates, ranked)
    dates = Dates.of(record, FEWER_DATES, every)
    if len(ranked) <= MOST_NAMES and _how_many_fit(record, dates, ranked) == len(ranked):
        return Selection(dates, ranked)

    best_row = _best_rows(record, dates)
    best_row[included] = -1
    in_order = ranked[np.argsort(best_row[ranked], kind="stable")]
    count = max(_how_many_fit(record, dates, in_order), int(np.count_nonzero(best_row[ranked] < 1)))
    if count == len(ranked):
        return Selection(dates, ranked)
    return Selection(dates, np.sort(in_order[:count]), int(best_row[in_order[count]]))


def rows(record: Record, dates: Dates, vertices: NDArray[Any]) -> tuple[Any, Any]:
    """The vertex and the date of each row: where the vertex is present, or has just had an edge.

    At any other date it is absent, with the rank and the totals of its row before.
    """
    if dates.times is None:
        return vertices, np.zeros_like(vertices)
    is_kept = np.zeros(len(record.contests.names), dtype=bool)
    is_kept[vertices] = True
    stays, sightings = record.presence, record.contests.unbinned.network
    own = is_kept[stays.vertex]
    stays = replace(stays, vertex=stays.vertex[own], start=stays.start[own], end=stays.end[own])
    date, vertex = stays.everyone_at(dates.moments.clock)
    # Under a bin, a rank changes when the bin begins, and the totals at the edge's own time.
    vertex = np.concatenate([vertex, record.vertex, sightings.pair_vertex()])
    new_rank = np.searchsorted(dates.moments.position, record.position)
    date = np.concatenate([date, new_rank, dates.of_position(sightings.pair_time())])
    return np.divmod(_sorted_distinct((vertex * len(dates) + date)[is_kept[vertex]]), len(dates))


def meetings(table: Contests, dates: Dates, vertices: NDArray[Any]) -> tuple[Any, Any]:
    """The edges among these vertices, and for each a number that its meeting alone has.

    The numbers sort by source, target and date, and `np.unravel_index` gives those back: the first
    two as places in `vertices`.
    """
    place = np.full(len(table.names), -1)
    place[vertices] = np.arange(len(vertices))
    source, target = place[table.source], place[table.target]
    edges = np.flatnonzero(table.counted & (source >= 0) & (target >= 0))
    pair = source[edges] * len(vertices) + target[edges]
    return edges, pair * len(dates) + dates_of_edges(table, dates, edges)


def dates_of_edges(table: Contests, dates: Dates, edges: NDArray[Any]) -> NDArray[np.intp]:
    """The first date whose table counts each edge."""
    time = table.unbinned.time
    return np.zeros_like(edges) if time is None else dates.of_position(time[edges])


def _included(table: Contests, include: Any) -> NDArray[np.int64]:
    if include is None:
        return np.zeros(0, dtype=np.int64)
    names: Any = [include] if is_one_vertex(table, include) else as_column(include, "include")
    wanted = np.fromiter(names, object, len(names))
    vertices = vertices_named(table, wanted, keyword("include"))
    if (vertices < 0).any():
        raise refusal(
            keyword("include"), f" has {wanted[vertices.argmin()]!r}, but no vertex has that name."
        )
    return vertices


def _best_rows(record: Record, dates: Dates) -> NDArray[np.int64]:
    """For each vertex, its highest row in the table of any date, from 0."""
    count = len(record.contests.names)
    best = np.full(count, count)
    for date in range(len(dates)):
        moment = dates.moments.take(np.array([date]))
        places = present(record, moment)
        places = places.only(places.above < MOST_NAMES)
        listed = places.vertex[listing_order(record, places, moment)]
        best[listed] = np.minimum(best[listed], np.arange(len(listed)))
    return best


def _how_many_fit(record: Record, dates: Dates, vertices: NDArray[Any]) -> int:
    """How many of these vertices, from the first on, keep within all limits."""
    vertices = vertices[:MOST_NAMES]
    count = len(vertices)
    with_rows = np.bincount(rows(record, dates, vertices)[0], minlength=len(record.contests.names))
    numbers = _sorted_distinct(meetings(record.contests, dates, vertices)[1])
    source, target = np.divmod(numbers // len(dates), max(count, 1))
    # A meeting comes onto the page with the later of its two sides.
    with_meetings = np.bincount(np.maximum(source, target), minlength=count)
    fits = (with_rows[vertices].cumsum() <= MOST_ROWS) & (with_meetings.cumsum() <= MOST_MEETINGS)
    return int(np.count_nonzero(fits))


def _sorted_distinct(numbers: NDArray[np.int64]) -> NDArray[np.int64]:
    """As `np.unique`, whose hash table takes seconds for a million numbers."""
    numbers = np.sort(numbers)
    return numbers[np.diff(numbers, prepend=-1) > 0]
