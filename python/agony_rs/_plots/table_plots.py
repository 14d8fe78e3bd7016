"""Chooses what the plots of standings, periods and moves show. Importing this needs Matplotlib."""

from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from agony_rs._contests.timeline import Timeline
from agony_rs._contests.times import Times
from agony_rs._contests.vertices import places_by_name
from agony_rs._plots import lines, succession, timeline
from agony_rs._plots.canvas import ROW, Canvas
from agony_rs._plots.choice import note
from agony_rs._plots.clock import Clock
from agony_rs._plots.track import Measure, Track
from agony_rs._plots.tracks import longest_leaders
from agony_rs._tables.moves import SIGNIFICANT, moves
from agony_rs._tables.places import Places, set_apart
from agony_rs._tables.record import Record

Data = dict[str, Any]
"""The columns of a table, with those that it does not show."""

_DAYS_OF = {"day": [1], "week": [7], "month": [28, 29, 30, 31], "year": [365, 366]}
_NOBODY = "Nobody is present."


class EvidentMoves(NamedTuple):
    """The moves that have evidence. Each lies between two positions on the timeline."""

    vertex: NDArray[np.int64]
    since: NDArray[np.int64]
    until: NDArray[np.int64]
    rose: NDArray[np.bool_]


def evident_moves(record: Record, given: Data | bool | None) -> EvidentMoves:
    """From the columns of ``h.moves()``, which are worked out unless they are given."""
    table: Data = given if isinstance(given, dict) else moves(record).columns
    rows = np.flatnonzero(table["q"] <= SIGNIFICANT)
    place = table["_vertex"][rows]
    vertex = np.argsort(places_by_name(record.contests.names)).take(place, mode="clip")
    if record.contests.name_array[vertex].tolist() != table["name"][rows].tolist():
        raise ValueError("moves belongs to a network with other vertices. Pass h.moves().")
    since, until = (
        record.contests.timeline.last_up_to(table[end].take(rows), lambda _: "a move").clip(0)
        for end in ("since", "time")
    )
    return EvidentMoves(vertex, since, until, (table["after"] < table["before"])[rows])


def measure_of(data: Data) -> Measure:
    """What standings are drawn on: strengths, else a bootstrap's mean ranks, else standings."""
    if "strength" in data:
        return Measure("strength", 0, is_elo="elo" in data["_scale"])
    if "low" in data and "_period" not in data:
        return Measure("mean rank", 0)
    return Measure("standing", np.bincount(data.get("_period", [0])).max())


def placed(data: Data) -> Places:
    """The rows of standings but for the provisional. In place of pairs, it has the rows."""
    rows = np.arange(len(data["name"]))
    moment = data.get("_period", np.zeros_like(rows))
    provisional = data.get("provisional", np.zeros(len(rows), dtype=bool))
    return Places(moment, rows, rows, data["rank"]).only(~set_apart(moment, provisional))


def standings_by_period(data: Data, ax: Axes | None) -> Figure:
    """The strengths or standings of those who led longest, as lines."""
    canvas = Canvas(ax, width=560)
    if not len(data["name"]):
        return canvas.say_empty("Standings", _NOBODY)
    clock, measure, places = Clock(Timeline(data["_starts"])), measure_of(data), placed(data)
    title = (
        f"{measure.name.capitalize()}s at the end of each {_period_word(data['_starts'], clock)}"
    )
    leads = np.zeros(len(data["name"]), dtype=bool)
    leads[places.pair] = places.above == 0
    columns = ("strength", "low", "high") if measure.name == "strength" else ("standing",)
    entries = data["_period"], data["_vertex"], data["name"], leads, *map(data.get, columns)
    tracks, _ = _leaders(clock, *entries, most=canvas.rows(lines.MOST_LEADERS, ROW + 2))
    remark = note(len(tracks), data["_vertex"].max() + 1, "those who led longest")
    remark += " A line is bold while it leads."
    return lines.lines(canvas, clock, tracks, measure, title=title, note=remark)


def succession_of_leaders(data: Data, since: Any, until: Any, ax: Axes | None) -> Figure:
    """One row for each of those who led longest, in the order in which they first did."""
    title = "Who led"
    if not len(data["_period"]):
        return Canvas(ax).say_empty(title, _NOBODY)
    clock, canvas = Clock(Timeline(data["time"]), since, until), Canvas(ax, width=560)
    entries = (data[name] for name in ("_period", "_vertex", "_name", "_leads", "_standing"))
    most = canvas.rows(succession.MOST_ROWS, ROW + 2)
    tracks, count = _leaders(clock, *entries, most=most)
    if not tracks:
        return canvas.say_empty(title, _NOBODY)
    remark = f"At the end of each {_period_word(data['time'], clock)}. "
    remark += note(len(tracks), count, "those who led longest", "leaders")
    measure = Measure("standing", data["present"].max())
    return succession.succession(canvas, clock, tracks, measure, title, remark)


def moves_with_evidence(data: Data, most_q: Any, ax: Axes | None) -> Figure:
    """The moves with ``q <= most_q`` along time."""
    if not (isinstance(most_q, Real) and 0 <= float(most_q) <= 1):
        raise ValueError(f"q must be a number from 0 to 1, not {most_q!r}.")
    canvas, title = Canvas(ax), f"Moves with evidence (q ≤ {most_q:g})"
    kept = np.flatnonzero(data["q"] <= most_q)
    if not len(kept):
        return canvas.say_empty(title, f"None of the {len(data['q']):,} moves has any.")
    since, time = data["since"], data["time"]
    moments = np.union1d(since.values, time.values)
    clock = Clock(Timeline(Times(moments, time.kind, time.zone)))
    x_since, x = (clock.x[np.searchsorted(moments, end.values[kept])] for end in (since, time))
    vertex, passed, q = (data[name][kept] for name in ("_vertex", "passed", "q"))
    rose = data["after"][kept] < data["before"][kept]
    events = timeline.Events(vertex, data["name"][kept], x, rose, abs(passed) * 1.0, x_since)
    rows, movers = events.rows(canvas), len(np.unique(vertex))
    return timeline.timeline(
        canvas,
        clock,
        events,
        rows,
        remarks=[f"passed {passed[i]:+,}, q = {q[i]:.2g}" for i in rows],
        title=title,
        notes=[
            note(len(rows), movers, "the strongest evidence", "vertices that move"),
            "▲ rose, ▼ fell, at some time within the bar; a larger mark passes more others.",
        ],
    )


def _period_word(starts: Times, clock: Clock) -> str:
    if starts.kind == "number" or len(starts) < 2:
        return "period"
    days = set(np.diff(clock.x).round(1).tolist())
    return next((word for word, lengths in _DAYS_OF.items() if days <= set(lengths)), "period")


def _leaders(clock: Clock, *entries: Any, most: int) -> tuple[list[Track], int]:
    """The tracks of the longest leaders, by when they first led; and how many led in all.

    Each entry is a period, a vertex, its name, whether it leads, its value, and perhaps a band.
    """
    period, vertex, name, leads, *columns = entries
    x = np.append(clock.x, clock.x[-1] + clock.tick).clip(*clock.span)
    shown = np.flatnonzero(np.diff(x))
    leaders, tracks = longest_leaders(period, vertex, leads, np.diff(x)), []
    alone = np.bincount(period[leads], minlength=len(clock.x))[shown] == 1
    for leader in leaders[:most]:
        own = np.flatnonzero(vertex == leader)
        values = np.full((1 + len(columns), len(clock.x)), np.nan)
        values[:, period[own]] = [column[own] for column in (leads, *columns)]
        on_top, value, *ends = values[:, shown]
        bounds, band = np.append(x[shown], x[-1]), (ends[0], ends[1]) if ends else None
        tracks.append(Track(name[own[0]], bounds, value, band, on_top == 1, (on_top == 1) & alone))
    return sorted(tracks, key=lambda track: np.argmax(np.asarray(track.leads))), len(leaders)
