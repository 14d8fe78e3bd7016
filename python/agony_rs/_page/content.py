"""The page's numbers as plain data. `browser/data.js` has the same structure, with its types."""

from collections import Counter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests.contests import Contests
from agony_rs._contests.vertices import places_by_name
from agony_rs._page import selection
from agony_rs._page.selection import Dates, Selection
from agony_rs._record.methods_text import are_contests
from agony_rs._record.places import Places, listing_order
from agony_rs._record.rank_changes import SIGNIFICANT, find_moves
from agony_rs._record.record import Record
from agony_rs._record.standing_columns import has_strengths, standings_of
from agony_rs._terminal import printable

Arrays = dict[str, NDArray[Any]]
"""The columns of a table."""

MOST_CONTESTS = 100_000
"""A contest takes up to about 15 bytes, with its time."""
_LATEST = 5
_DIGITS = 4
"""The digits kept of a weight, a strength or a variance: more than the page shows."""


def content(record: Record, chosen: Selection) -> dict[str, Any]:
    """All that the script reads. A vertex is a place in ``names``, and a date one in ``dates``."""
    table, dates, kept = record.contests, chosen.dates, chosen.vertices
    edges, follow_dates = _latest_edges(table, dates, kept)
    opponents = np.setdiff1d(np.append(table.source[edges], table.target[edges]), kept)
    vertices = np.append(kept, opponents).astype(np.intp)
    place = np.full(len(table.names), -1)
    place[vertices] = np.arange(len(vertices))

    rows = _rows(record, dates, kept)
    contests, times = _contests(table, dates, edges, place)
    return {
        "names": _distinct_names(table, vertices),
        "part": record.part[kept],
        "dates": dates.texts(),
        "isCalendar": dates.times is not None and dates.times.kind != "number",
        "present": _count_present(record, dates),
        "areRatings": has_strengths(record),
        "areContests": speaks_of_wins(record),
        "resolution": record.resolution,
        "rows": rows | {"vertex": place[rows["vertex"]]},
        "meetings": _meetings(table, dates, kept),
        "contests": contests,
        "times": times,
        "contestsFollowDates": follow_dates,
        "moves": _moves(record, dates, kept),
        "chances": _chances(record, dates, rows),
    }


def speaks_of_wins(record: Record) -> bool:
    """Whether the page calls the edges contests. Whoever asks for ratings takes them as such."""
    return has_strengths(record) or are_contests(record.contests)


def _rows(record: Record, dates: Dates, kept: NDArray[Any]) -> Arrays:
    """Rows of `track`, date by date in the order of `standings`. The absent have position 0."""
    vertex, date = selection.rows(record, dates, kept)
    scale = "elo" if has_strengths(record) else "log-odds"
    columns: Any = standings_of(record, vertex, date, dates.moments, scale)
    rows = {
        "date": date,
        "vertex": vertex,
        "position": columns["position"].filled(0),
        "won": _rounded(columns["won"]),
        "lost": _rounded(columns["lost"]),
        "provisional": columns["provisional"].astype(np.int8),
    }
    if has_strengths(record):
        for name, column in {"value": "strength", "low": "low", "high": "high"}.items():
            rows[name] = np.rint(columns[column])
    else:
        rows["value"] = columns["rank"]
    # Where `Places` has the pair of each entry, it gets the row here, to carry it through the sort.
    places = Places.in_order(date, vertex, np.arange(len(vertex)), columns["rank"])
    order = places.pair[listing_order(record, places, dates.moments)]
    return {name: column[order] for name, column in rows.items()}


def _count_present(record: Record, dates: Dates) -> NDArray[Any]:
    if dates.times is None:
        return np.array([len(record.rank)])
    return record.presence.count_at(dates.moments.clock)


def _chances(record: Record, dates: Dates, rows: Arrays) -> dict[str, Any] | None:
    """What `outcomes` reads: the numbers of the link, and each row's strength and its variance."""
    if not (record.has_chances and len(record.rank)):
        return None
    ratings, clock = record.ratings, np.zeros(1)
    if dates.times is not None:
        clock = record.contests.timeline.elapsed(dates.times, str)
    vertex, moment = rows["vertex"], clock[rows["date"]]
    return {
        "strength": ratings.strength(vertex, moment).round(_DIGITS),
        "variance": ratings.variance(vertex, moment).round(_DIGITS),
        "drift": ratings.drift * clock,
        "fading": ratings.fading,
        "draws": ratings.draws,
        "home": ratings.effects.get("home", 0),
    }


def _meetings(table: Contests, dates: Dates, kept: NDArray[Any]) -> Arrays:
    """What each source won from each target between two dates, and its half of their draws."""
    edges, number = selection.meetings(table, dates, kept)
    numbers, meeting = np.unique(number, return_inverse=True)
    pair, date = np.divmod(numbers, len(dates))
    source, target = np.divmod(pair, max(len(kept), 1))
    worth, is_draw = _wins(table)[edges].astype(np.float64), table.is_draw[edges]
    won = np.bincount(meeting, np.where(is_draw, 0, worth), len(numbers))
    drawn = np.bincount(meeting, np.where(is_draw, worth, 0), len(numbers))
    return {
        "source": source,
        "target": target,
        "date": date,
        "won": _rounded(won),
        "drawn": _rounded(drawn),
    }


def _latest_edges(
    table: Contests, dates: Dates, kept: NDArray[Any]
) -> tuple[NDArray[np.intp], bool]:
    """The last few edges of each kept vertex in the order of time, with a draw as one edge.

    They are the last before each date if those fit, which the second value says, and else the last
    of the record. Without times there are none.
    """
    if dates.times is None:
        return np.zeros(0, dtype=np.intp), True
    is_kept = np.zeros(len(table.names), dtype=bool)
    is_kept[kept] = True
    is_second_half = table.is_draw & (table.source > table.target)
    edges = np.flatnonzero(table.counted & ~is_second_half)
    edges = edges[np.argsort(np.asarray(table.unbinned.time)[edges], kind="stable")]
    ends = np.column_stack([table.source[edges], table.target[edges]]).ravel().astype(np.int64)
    own = np.flatnonzero(is_kept[ends])
    own = own[np.argsort(ends[own], kind="stable")]
    vertex, edge = ends[own], own // 2

    def last_few(group: NDArray[Any]) -> NDArray[np.intp]:
        from_last = np.searchsorted(group, group, side="right") - np.arange(len(group))
        return edges[np.unique(edge[from_last <= _LATEST])]

    of_each_date = last_few(
        vertex * len(dates) + selection.dates_of_edges(table, dates, edges)[edge]
    )
    names = np.union1d(table.source[of_each_date], table.target[of_each_date])
    if len(of_each_date) <= MOST_CONTESTS and len(names) <= 2 * selection.MOST_NAMES:
        return of_each_date, True
    return last_few(vertex), False


def _contests(
    table: Contests, dates: Dates, edges: NDArray[np.intp], place: NDArray[Any]
) -> tuple[Arrays, list[str]]:
    """These edges one by one, and the texts of the times to which their column ``time`` points."""
    is_draw = table.is_draw[edges]
    contests = {
        "date": selection.dates_of_edges(table, dates, edges),
        "time": np.zeros_like(edges),
        "source": place[table.source[edges]],
        "target": place[table.target[edges]],
        "isDraw": is_draw.astype(np.int8),
        "weight": _rounded(_wins(table)[edges] * np.where(is_draw, 2, 1)),
    }
    if table.margin is not None and table.loser_score is not None:
        contests["sourceScore"] = _rounded((table.loser_score + table.margin)[edges])
        contests["targetScore"] = _rounded(table.loser_score[edges])
    exact = table.unbinned
    if exact.time is None:
        return contests, [""]
    positions, contests["time"] = np.unique(exact.time[edges], return_inverse=True)
    return contests, exact.timeline.times.take(positions).short_texts()


def _moves(record: Record, dates: Dates, kept: NDArray[Any]) -> list[dict[str, Any]]:
    """The moves of the kept that have evidence, in the order of time."""
    if dates.times is None or not len(record.steps):
        return []
    table = record.contests
    found: Any = find_moves(record).columns
    vertex = np.argsort(places_by_name(table.names))[found["_vertex"]]
    rows = np.flatnonzero((found["q"] <= SIGNIFICANT) & np.isin(vertex, kept))
    rows = rows[np.argsort(found["time"].values[rows], kind="stable")]
    since, time = found["since"].take(rows), found["time"].take(rows)
    columns = {
        "vertex": np.searchsorted(kept, vertex[rows]).tolist(),
        "date": dates.moments.position.searchsorted(table.timeline.last_up_to(time, str)).tolist(),
        "since": since.short_texts(),
        "time": time.short_texts(),
        "passed": found["passed"][rows].tolist(),
    }
    return [dict(zip(columns, move, strict=True)) for move in zip(*columns.values(), strict=True)]


def _distinct_names(table: Contests, vertices: NDArray[Any]) -> list[str]:
    """A link names vertices, so those that share a name get their index beside it."""
    names = [printable(name) for name in table.name_array[vertices]]
    count = Counter(names)
    return [
        name if count[name] == 1 and name.strip() else f"{name} (vertex {vertex})"
        for name, vertex in zip(names, vertices.tolist(), strict=True)
    ]


def _wins(table: Contests) -> NDArray[Any]:
    """What each edge counts in the record of its two sides. In a race, that is a whole win."""
    if table.event is None:
        return table.wins_ignoring_margins
    return np.where(table.is_draw, 0.5, 1.0) * table.copies


def _rounded(amounts: NDArray[Any]) -> NDArray[np.float64]:
    """Wholes and halves as they are, and other amounts without digits that nobody reads."""
    amounts = amounts.astype(np.float64)
    size = np.floor(np.log10(np.abs(amounts).clip(min=1e-300)))
    unit = 10.0 ** (_DIGITS - 1 - size).clip(min=0)
    return np.where(amounts % 0.5 == 0, amounts, np.rint(amounts * unit) / unit)
