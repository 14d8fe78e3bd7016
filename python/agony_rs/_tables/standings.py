"""Who is on top: the named, sorted table of those present."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests import spans
from agony_rs._contests.moments import Moments
from agony_rs._contests.table import Contests
from agony_rs._contests.vertices import places_by_name
from agony_rs._contests.zones import DAY
from agony_rs._tables.columns import Columns, Titled
from agony_rs._tables.places import Places
from agony_rs._tables.record import Record
from agony_rs._tables.strengths import check_scale, has_strengths, strengths

_YEAR = 365 * DAY
_LONG_RECORD = 200
"""With so many active times for the mean vertex, a tenth of the record still has twenty."""


def standings(
    record: Record,
    t: Any = None,
    every: Any = None,
    *,
    scale: str = "log-odds",
    provisional: bool = True,
) -> Titled:
    """Those present at `t`, at the end of each period, or else at the end of the record."""
    check_scale(record, scale)
    if not isinstance(provisional, bool | np.bool_):
        raise TypeError(f"provisional must be True or False, not {provisional!r}.")
    if every is not None:
        return _of_periods(record, t, every, scale, provisional)
    if record.has_times:
        moment, time = Moments.one(record.contests, t)
        title = f"Standings at {time.short_texts()[0]}" if len(time) else "Standings"
    else:
        moment, title = Moments.timeless(), "Standings"
    since, lately = _lately(record, moment)
    columns, places = _rows(record, moment, since, scale, provisional)
    title += f": {len(places.vertex):,} {'present' if record.has_times else 'ranked'}"
    return _titled(record, title, columns, lately, scale, provisional)


def _of_periods(record: Record, t: Any, every: Any, scale: str, provisional: bool) -> Titled:
    table = record.contests
    if not record.has_times:
        raise ValueError(
            "a static result has no times to divide into periods. Call agony_auto or "
            "agony_fluc on edges with times."
        )
    if t is not None:
        raise TypeError("pass either a time or every=, not both.")
    starts, ends, _ = spans.periods(table.unbinned.timeline.times, every)
    moments = Moments.of(table, ends)
    since = np.append(-1, moments.unbinned_position[:-1])
    rows, places = _rows(record, moments, since, scale, provisional, with_passed=True)
    columns: Columns = {"time": ends.take(places.moment), **rows, "_starts": starts}
    columns |= {"_period": places.moment, "_vertex": by_name(table, np.asarray(rows["_index"]))}
    title = f"Standings at the end of each of {len(ends):,} periods (every={every})"
    return _titled(record, title, columns, "in the period", scale, provisional)


def _titled(
    record: Record, title: str, columns: Columns, lately: str, scale: str, provisional: bool
) -> Titled:
    title += ", without the provisional" * (not provisional) + ", on Elo's scale" * (scale == "elo")
    facts = {"won, lost": f"as printed, {lately}"} if lately else {}
    if record.is_large and record.has_times:  # The summary of a smaller result has this line.
        facts["present"] = record.presence.rule
    return Titled(title, columns | {"_scale": np.array([scale], dtype=object)}, facts)


def _rows(
    record: Record,
    moments: Moments,
    since: NDArray[np.int64],
    scale: str,
    provisional: bool,
    *,
    with_passed: bool = False,
) -> tuple[Columns, Places]:
    """The columns, and the places, whose equals are in another order.

    What was won and lost of late is that after the position `since` of each moment.
    """
    places = present(record, moments)
    mean_rank = places.mean_rank
    if not provisional:
        known = ~record.uncertainty.provisional(places.vertex)
        places, mean_rank = places.only(known), mean_rank[known]
    order = listing_order(record, places, moments)
    vertex, pair = places.vertex[order], places.pair[order]
    columns: Columns = {
        "name": record.contests.name_array[vertex],
        "position": places.above.astype(np.int64) + 1,
        "rank": places.rank,
        "standing": places.standing,
        **further_columns(record, vertex, pair, moments.take(places.moment), mean_rank, scale),
    }
    if with_passed:
        columns["passed"] = places.passed()[order]
    won, lost = record.tally.won_and_lost(vertex, since[places.moment])
    columns |= {"_won": columns["won"] - won, "_lost": columns["lost"] - lost, "_index": vertex}
    return columns, places


def at_the_end(record: Record) -> Moments:
    """The last moment of the record."""
    return Moments.one(record.contests, None)[0] if record.has_times else Moments.timeless()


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
        "provisional": record.uncertainty.provisional(vertex),
        "part": record.part[vertex],
    }


def _lately(record: Record, moment: Moments) -> tuple[NDArray[np.int64], str]:
    """The last position that is not of late, and words for what follows; none in a short record."""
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


def by_name(table: Contests, vertex: NDArray[np.int64]) -> NDArray[np.int64]:
    """Numbers that sort as the names of these vertices do."""
    distinct, place = np.unique(vertex, return_inverse=True)
    return places_by_name(table.name_array[distinct].tolist())[place]
