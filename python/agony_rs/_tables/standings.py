"""Who is on top: the named, sorted table of those present."""

from collections.abc import Iterable, Set
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests.bins import divide_into_periods
from agony_rs._contests.contests import Contests
from agony_rs._contests.moments import Moments
from agony_rs._contests.times import Times
from agony_rs._contests.vertices import (
    is_one_vertex,
    is_vertex_object,
    places_by_name,
    vertex_column,
    vertex_indices,
    vertices_named,
)
from agony_rs._contests.zones import DAY
from agony_rs._progress import Report
from agony_rs._tables.columns import Columns, Titled, stacked
from agony_rs._tables.past import as_known
from agony_rs._tables.places import Places
from agony_rs._tables.record import Record
from agony_rs._tables.strengths import check_scale, has_strengths, strengths
from agony_rs._terminal import printable

_YEAR = 365 * DAY
_LONG_RECORD = 200
"""With 200 active times for the mean vertex, a tenth of the record still has twenty."""
_MOST_NAMED = 5
"""A line on unknown names shows this many of them."""


@dataclass(frozen=True, eq=False)
class _Listing:
    """Who is listed, and on which scale."""

    scale: str
    provisional: bool
    among: NDArray[np.int64] | None
    """The vertices that were asked for, or None for all."""

    def __str__(self) -> str:
        """The end of the table's title."""
        remarks = []
        if self.among is not None:
            remarks.append(f", among {len(self.among):,} named")
        if not self.provisional:
            remarks.append(", without the provisional")
        if self.scale == "elo":
            remarks.append(", on Elo's scale")
        return "".join(remarks)


def standings(
    record: Record,
    t: Any = None,
    every: Any = None,
    *,
    scale: str = "log-odds",
    provisional: bool = True,
    among: Any = None,
    hindsight: bool = True,
    report: Report | None = None,
) -> Titled:
    """Those present at `t`, at the end of each period, or else at the end of the record."""
    check_scale(record, scale)
    for name, value in (("provisional", provisional), ("hindsight", hindsight)):
        if not isinstance(value, bool | np.bool_):
            raise TypeError(f"{name} must be True or False, not {value!r}.")
    if not record.has_times and (every is not None or (t is not None and not hindsight)):
        purpose = "to leave out later edges by" if every is None else "to divide into periods"
        raise ValueError(
            f"a static result has no times {purpose}. Call agony_auto or agony_fluc on edges "
            "with times."
        )
    if t is not None and every is not None:
        raise TypeError("pass either a time or every=, not both.")

    vertices, unknown = (None, {}) if among is None else _named(record.contests, among)
    listing = _Listing(scale, provisional, vertices)
    if every is None:
        title, columns, facts = _at_one_time(record, t, listing, hindsight, report)
    else:
        title, columns, facts = _of_periods(record, every, listing, hindsight, report)
    if record.is_large and record.has_times:  # The summary of a smaller result has this line.
        facts["present"] = record.presence.rule
    columns["_scale"] = _note(scale)
    return Titled(f"{title}{listing}", columns, facts | unknown)


def _at_one_time(
    record: Record, t: Any, listing: _Listing, hindsight: bool, report: Report | None
) -> Titled:
    moment, title, facts = Moments.timeless(), "Standings", {}
    if record.has_times:
        moment, time = Moments.one(record.contests, t)
        if not hindsight:
            record = next(as_known(record, moment, report), record)  # No edges, no moment.
            title += " as known"
        elif is_past(record, moment).any():
            facts["hindsight"] = (
                "later results shape this table too; hindsight=False gives the one known then"
            )
        if len(time):
            title += f" at {time.short_texts()[0]}"
    since, stretch = _latest_stretch(record, moment)
    columns = _rows(record, moment, since, listing) | {"_stretch": _note(stretch)}
    count = len(columns.pop("_period"))
    return Titled(
        f"{title}: {count:,} {'present' if record.has_times else 'ranked'}", columns, facts
    )


def _of_periods(
    record: Record, every: Any, listing: _Listing, hindsight: bool, report: Report | None
) -> Titled:
    table, facts = record.contests, {}
    starts, ends, _ = divide_into_periods(table.unbinned.timeline.times, every)
    moments = Moments.of(table, ends)
    since = np.append(-1, moments.unbinned_position[:-1])
    if hindsight or not len(ends):
        rows = _rows(record, moments, since, listing)
        if is_past(record, moments).any():
            facts["hindsight"] = (
                "later results shape these tables too; hindsight=False gives those known then"
            )
    else:
        rows = _rows_as_known(as_known(record, moments, report), moments, since, listing)

    period, vertex, rank = (np.asarray(rows[name]) for name in ("_period", "_index", "rank"))
    columns: Columns = {
        "time": ends.take(period),
        **rows,
        "passed": Places(period, vertex, vertex, rank).passed(),
        "_starts": starts,
        "_vertex": by_name(table, vertex),
        "_stretch": _note("in the period"),
    }
    title = "Standings" if hindsight else "Standings as known"
    return Titled(
        f"{title} at the end of each of {len(ends):,} periods (every={every})", columns, facts
    )


def _rows_as_known(
    records: Iterable[Record], moments: Moments, since: NDArray[np.int64], listing: _Listing
) -> Columns:
    """The rows of each moment, from that moment's own record."""
    tables = []
    for period, record in enumerate(records):
        this = np.array([period])
        rows = _rows(record, moments.take(this), since[this], listing)
        tables.append(rows | {"_period": np.full(len(rows["name"]), period)})
    return stacked(tables, [len(rows["name"]) for rows in tables])


def _rows(record: Record, moments: Moments, since: NDArray[np.int64], listing: _Listing) -> Columns:
    """The rows of all moments. `_won` and `_lost` count what came after the position `since`."""
    places = present(record, moments)
    listed = np.ones(len(places.vertex), dtype=bool)
    if listing.among is not None:
        listed &= np.isin(places.vertex, listing.among)
    if not listing.provisional:
        listed &= ~record.ratings.provisional(places.vertex)
    # Strengths keep their zero, the mean of all who are present, whoever is listed.
    places, mean_rank = places.only(listed), places.mean_rank[listed]

    order = listing_order(record, places, moments)
    vertex, pair, when = places.vertex[order], places.pair[order], moments.take(places.moment)
    columns: Columns = {
        "name": record.contests.name_array[vertex],
        "position": places.above.astype(np.int64) + 1,
        "rank": places.rank,
        "standing": places.standing,
        **further_columns(record, vertex, pair, when, mean_rank, listing.scale),
    }
    won_before, lost_before = record.tally.won_and_lost(vertex, since[places.moment])
    return columns | {
        "_won": columns["won"] - won_before,
        "_lost": columns["lost"] - lost_before,
        "_index": vertex,
        "_period": places.moment,
    }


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


def further_columns(
    record: Record,
    vertex: NDArray[np.int64],
    pair: NDArray[np.int64],
    when: Moments,
    mean_rank: NDArray[np.float64],
    scale: str,
) -> Columns:
    """The columns from `won` on. All arguments but `scale` have one entry per row."""
    won, lost = record.tally.won_and_lost(vertex, when.unbinned_position)
    last_seen = record.tally.last_seen(vertex, when.unbinned_position)
    columns: Columns = {"won": won, "lost": lost, "last_seen": last_seen}
    if has_strengths(record):
        columns |= strengths(record, vertex, when.clock, mean_rank - record.rank[pair], scale)
    elif record.spread is not None:
        columns |= {"low": record.spread.low[pair], "high": record.spread.high[pair]}
    return columns | {
        "provisional": record.ratings.provisional(vertex),
        "part": record.part[vertex],
    }


def _latest_stretch(record: Record, moment: Moments) -> tuple[NDArray[np.int64], str]:
    """The stretch whose wins and losses are printed: the last position before it, and its name.

    In a short record it is all of the time, and has no name.
    """
    table = record.contests.unbinned
    if not (record.has_times and len(record.rank)):
        return np.array([-1]), ""
    now = min(moment.clock[0], table.clock[-1])
    pairs_so_far = np.count_nonzero(record.position <= moment.position[0])
    if table.timeline.times.kind != "number" and now > 2 * _YEAR:
        length, words = _YEAR, "in the last year"
    elif pairs_so_far >= _LONG_RECORD * np.count_nonzero(np.diff(record.starts)):
        length, words = now / 10, "in the last tenth of the time"
    else:
        return np.array([-1]), ""
    return np.searchsorted(table.clock, [now - length], side="right") - 1, words


def _named(table: Contests, among: Any) -> tuple[NDArray[np.int64], dict[str, str]]:
    """The vertices of the argument `among`, and a line on the names that no vertex has."""
    if is_one_vertex(table, among):
        among = [among]
    given = list(among) if isinstance(among, Set) else vertex_column(among, "among")
    given = given.labels() if isinstance(given, Times) else given
    if len(given) and is_vertex_object(given[0]):
        return np.unique(vertex_indices(table, given, "among", by_name=False)), {}
    if len(given) and isinstance(given[0], bool | np.bool_):
        raise TypeError("among takes names, not True and False. Pick the names with them first.")
    names = np.fromiter(given, object, len(given))
    vertex = vertices_named(table, names, "the argument among")
    if (vertex >= 0).all():
        return np.unique(vertex), {}
    unknown = f"no vertex is named {some_names(names[vertex < 0])}"
    return np.unique(vertex[vertex >= 0]), {"unknown": unknown}


def some_names(names: NDArray[Any]) -> str:
    """The first few distinct ones, for a line of a summary."""
    distinct = list(dict.fromkeys(map(printable, names.tolist())))
    return ", ".join(distinct[:_MOST_NAMED]) + (", ..." if len(distinct) > _MOST_NAMED else "")


def by_name(table: Contests, vertex: NDArray[np.int64]) -> NDArray[np.int64]:
    """Numbers that sort as the names of these vertices do."""
    distinct, place = np.unique(vertex, return_inverse=True)
    return places_by_name(table.name_array[distinct].tolist())[place]


def _note(text: str) -> NDArray[np.object_]:
    """A hidden column that holds one text about the whole table."""
    return np.array([text], dtype=object)
