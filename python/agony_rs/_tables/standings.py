"""Who is on top: the named, sorted table of those present."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests import spans
from agony_rs._contests.moments import Moments
from agony_rs._contests.numbers import INT64_MAX
from agony_rs._contests.table import Contests
from agony_rs._contests.times import Times
from agony_rs._contests.vertices import places_by_name
from agony_rs._tables.columns import Columns, SomeTimes, Titled
from agony_rs._tables.places import Places
from agony_rs._tables.record import Record


def standings(record: Record, t: Any = None, every: Any = None) -> Titled:
    """Those present at `t`, at the end of each period, or else at the end of the record."""
    table = record.contests
    if not record.has_times:
        if every is not None:
            raise ValueError(
                "a static result has no times to divide into periods. Call agony_auto or "
                "agony_fluc on edges with times."
            )
        places = Places.of_all(record.vertex, record.rank)
        columns, _ = standings_columns(table, places, np.zeros(1, dtype=np.int64))
        return Titled(f"Standings: {len(record.rank):,} ranked", columns, {})
    if every is None:
        moment, time = Moments.one(table, t)
        places = Places.at(table, record.rank, record.presence, moment)
        when = f" at {time.short_texts()[0]}" if len(time) else ""
        title = f"Standings{when}: {len(places.vertex):,} present"
        return Titled(title, standings_columns(table, places, moment.unbinned_position)[0], {})
    if t is not None:
        raise TypeError("pass either a time or every=, not both.")
    starts, ends, _ = spans.periods(table.unbinned.timeline.times, every)
    moments = Moments.of(table, ends)
    places = Places.at(table, record.rank, record.presence, moments)
    columns, vertex = standings_columns(table, places, moments.unbinned_position)
    title = f"Standings at the end of each of {len(ends):,} periods (every={every})"
    for_plots: Columns = {
        "_starts": starts,
        "_period": places.moment,
        "_vertex": by_name(table, vertex),
    }
    return Titled(title, {"time": ends.take(places.moment), **columns, **for_plots}, {})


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
    usual = 2 * _all_wins(edges) / max(len(edges.names), 1)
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
    """For each active pair, the wins so far of the edges that have its vertex at this end."""
    network, counts = table.network, table.counted
    time = np.zeros_like(end) if table.time is None else table.time
    pair, vertex = network.locate(end[counts], time[counts]), network.pair_vertex()
    wins = table.wins
    weight = np.ones(len(pair), dtype=np.int64) if wins is None else wins[counts]
    if not (whole := weight.dtype.kind == "i"):
        weight = weight.astype(np.longdouble)  # The totals are differences of long sums.
    elif _all_wins(table) > INT64_MAX // 2:
        weight = weight.astype(object)
    total = np.zeros(len(vertex) + 1, dtype=weight.dtype)
    np.add.at(total, pair + 1, weight)
    total = np.cumsum(total)
    own: NDArray[Any] = total[1:] - total[np.searchsorted(vertex, vertex)]
    return own if whole else own.astype(np.float64)


def _all_wins(table: Contests) -> float:
    wins = table.wins
    return float((table.counted if wins is None else wins[table.counted]).sum(dtype=np.float64))


def by_name(table: Contests, vertex: NDArray[np.int64]) -> NDArray[np.int64]:
    """Numbers that sort as the names of these vertices do."""
    distinct, place = np.unique(vertex, return_inverse=True)
    return places_by_name(table.name_array[distinct].tolist())[place]
