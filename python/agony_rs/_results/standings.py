"""Who is on top: the named, sorted table of those present."""

from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests import spans
from agony_rs._contests.numbers import INT64_MAX
from agony_rs._contests.table import Contests
from agony_rs._contests.times import Times
from agony_rs._contests.vertices import places_by_name
from agony_rs._hints import axes, figure
from agony_rs._results.frames import Columns, SomeTimes
from agony_rs._results.moments import Moments
from agony_rs._results.places import Places
from agony_rs._results.presence import Presence
from agony_rs._results.table import Table

_PRINTED_OF_A_PERIOD = 3
_PRINTED_PERIODS = 12


class Standings(Table):
    """Those present at one time, best first; or the same at the end of each period.

    Vertices of one rank are level. They are listed by the share that they won, in which a short
    record counts for little, and then by name.

    Attributes
    ----------
    time : numpy.ndarray
        Only with ``every=``: the last time of the period. The last period ends with the record.
    name : numpy.ndarray
        The name of the vertex.
    position : numpy.ndarray
        1 plus the number of those present who are strictly above.
    rank : numpy.ndarray
        The rank in the result, with 0 at the top; of a bootstrap, the mean rank.
    standing : numpy.ndarray
        The share of the others present who are below, an equal counting half: 1 for a sole leader
        and 0 for a sole last. It compares across years, which `rank` does not.
    won, lost : numpy.ndarray
        The weight of the vertex's outgoing and incoming edges so far. A draw that was read as two
        edges of half weight adds a half to each.
    last_seen : numpy.ndarray
        The time of its last edge so far, or None if there is no such time.
    """

    time: NDArray[Any]
    name: NDArray[np.object_]
    position: NDArray[np.int64]
    rank: NDArray[Any]
    standing: NDArray[np.float64]
    won: NDArray[Any]
    lost: NDArray[Any]
    last_seen: NDArray[Any]

    _FORMATS: ClassVar[dict[str, str]] = {"standing": ".3f", "won": ",.10g", "lost": ",.10g"}

    def plot(self, *, ax: "axes.Axes | None" = None) -> "figure.Figure":
        """Draws a leaderboard, in `ax` or else a new figure. Needs the ``plot`` extra.

        The standings of many periods are drawn as a line for each of those who led longest.
        """
        from agony_rs._plots.leaderboard import leaderboard
        from agony_rs._results.table_plots import standings_by_period

        if "time" in self._data:
            return standings_by_period(self._data, self._heading, ax)
        record = self.won, self.lost
        return leaderboard(self.name, self.position, self.standing, record, self._heading, ax)

    def _printed_rows(self) -> NDArray[np.intp]:
        period = np.asarray(self._data.get("_period", 0))
        if not period.any() or len(self) <= self._MOST_ROWS:
            return super()._printed_rows()
        row = np.arange(len(self)) - np.searchsorted(period, period)
        latest = period > period[-1] - _PRINTED_PERIODS
        return np.flatnonzero(latest & (row < _PRINTED_OF_A_PERIOD))

    def _printed_columns(self) -> Columns:
        columns = self._columns()
        if isinstance(last_seen := columns["last_seen"], SomeTimes) and not last_seen.known.any():
            del columns["last_seen"]
        return {name: columns[name] for name in ("time", "position") if name in columns} | columns


def static_standings(table: Contests, rank: NDArray[np.int64]) -> Standings:
    """Every vertex that has a rank. `rank` has one entry per such vertex."""
    vertex = table.network.pair_vertex().astype(np.int64)
    places = Places.in_order(np.zeros_like(vertex), vertex, np.arange(len(vertex)), rank)
    columns, _ = standings_columns(table, places, np.zeros(1, dtype=np.int64))
    return Standings(f"Standings: {len(vertex):,} ranked", columns)


def standings_at(table: Contests, rank: NDArray[Any], presence: Presence, t: Any) -> Standings:
    """Those present at `t`, or at the end of the record. `rank` has one entry per active pair."""
    moment, time = Moments.one(table, t)
    places = Places.at(table, rank, presence, moment)
    when = f" at {time.short_texts()[0]}" if len(time) else ""
    title = f"Standings{when}: {len(places.vertex):,} present"
    return Standings(title, standings_columns(table, places, moment.unbinned_position)[0])


def standings_every(
    table: Contests, rank: NDArray[Any], presence: Presence, every: Any
) -> Standings:
    """Those present at the end of each period."""
    starts, ends, _ = spans.periods(table.unbinned.timeline.times, every)
    moments = Moments.of(table, ends)
    places = Places.at(table, rank, presence, moments)
    columns, vertex = standings_columns(table, places, moments.unbinned_position)
    title = f"Standings at the end of each of {len(ends):,} periods (every={every})"
    for_plots: Columns = {
        "_starts": starts,
        "_period": places.moment,
        "_vertex": by_name(table, vertex),
    }
    return Standings(title, {"time": ends.take(places.moment), **columns, **for_plots})


def standings_columns(
    table: Contests, places: Places, up_to: NDArray[np.int64]
) -> tuple[Columns, NDArray[np.int64]]:
    """The columns, and the vertex of each row.

    `up_to` is, for each moment, the last position before binning whose edges count.
    """
    edges, until = table.unbinned, up_to[places.moment]
    network = edges.network
    pair = network.locate(places.vertex.astype(np.uint32), until.clip(0).astype(np.uint32))
    seen_at = network.pair_time()[pair]
    seen = seen_at <= until
    won, lost = (_running_total(edges, end)[pair] * seen for end in (edges.source, edges.target))
    # Equals go by the share that they won, which a short record moves only a little from a half.
    usual = 2 * edges.in_user_units(network.total_weight) / max(len(edges.names), 1)
    share = ((won - lost) / (won + lost + usual)).astype(np.float64)
    order = np.lexsort((by_name(table, places.vertex), -won, -share, places.level))

    times = edges.timeline.times
    if edges.time is None:
        times, seen = Times(np.zeros(1, dtype=np.int64), "number"), np.zeros_like(seen)
    last_seen = times.take(seen_at[order])
    return {
        "name": table.name_array[places.vertex[order]],
        "position": places.above.astype(np.int64) + 1,
        "rank": places.rank,
        "standing": places.standing,
        "won": won[order],
        "lost": lost[order],
        "last_seen": last_seen if seen.all() else SomeTimes(last_seen, seen[order]),
    }, places.vertex[order]


def _running_total(table: Contests, end: NDArray[np.uint32]) -> NDArray[Any]:
    """For each active pair, the weight so far of the edges that have its vertex at this end."""
    network, counts = table.network, table.counted
    time = np.zeros_like(end) if table.time is None else table.time
    pair, vertex = network.locate(end[counts], time[counts]), network.pair_vertex()
    weight = np.ones(len(pair), dtype=np.int64) if table.weight is None else table.weight[counts]
    if not table.whole_weights:
        weight = weight.astype(np.longdouble)  # The totals are differences of long sums.
    elif table.in_user_units(network.total_weight) > INT64_MAX:
        weight = weight.astype(object)
    total = np.zeros(len(vertex) + 1, dtype=weight.dtype)
    np.add.at(total, pair + 1, weight)
    total = np.cumsum(total)
    own: NDArray[Any] = total[1:] - total[np.searchsorted(vertex, vertex)]
    return own if table.whole_weights else own.astype(np.float64)


def by_name(table: Contests, vertex: NDArray[np.int64]) -> NDArray[np.int64]:
    """Numbers that sort as the names of these vertices do."""
    distinct, place = np.unique(vertex, return_inverse=True)
    return places_by_name(table.name_array[distinct].tolist())[place]
