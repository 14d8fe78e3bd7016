"""Chooses what the plots of standings, periods and moves show. Importing this needs Matplotlib."""

from numbers import Real
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from agony_rs._contests.timeline import Timeline
from agony_rs._contests.times import Times
from agony_rs._plots import lines, succession, timeline
from agony_rs._plots.canvas import ROW, Canvas
from agony_rs._plots.choice import note
from agony_rs._plots.clock import Clock
from agony_rs._plots.track import Measure, Track
from agony_rs._plots.tracks import longest_leaders

Data = dict[str, Any]
"""The columns of a table, with those that it does not show."""

_DAYS_OF = {"day": [1], "week": [7], "month": [28, 29, 30, 31], "year": [365, 366]}
_NOBODY = "Nobody is present."


def standings_by_period(data: Data, title: str, ax: Axes | None) -> Figure:
    """The standings of those who led longest, as lines."""
    canvas = Canvas(ax, width=560)
    if not len(data["name"]):
        return canvas.say_empty(title, _NOBODY)
    clock, leads = Clock(Timeline(data["_starts"])), data["position"] == 1
    entries = data["_period"], data["_vertex"], data["name"], data["standing"], leads
    tracks, _ = _leaders(clock, *entries, most=canvas.rows(lines.MOST_LEADERS, ROW + 2))
    measure = Measure("standing", np.bincount(data["_period"]).max())
    remark = note(len(tracks), data["_vertex"].max() + 1, "those who led longest")
    remark += " A line is bold while it leads."
    return lines.lines(canvas, clock, tracks, measure, title=title, note=remark)


def succession_of_leaders(data: Data, since: Any, until: Any, ax: Axes | None) -> Figure:
    """One row for each of those who led longest, in the order in which they first did."""
    title = "Who led"
    if not len(data["_period"]):
        return Canvas(ax).say_empty(title, _NOBODY)
    clock, canvas = Clock(Timeline(data["time"]), since, until), Canvas(ax, width=560)
    entries = (data[name] for name in ("_period", "_vertex", "_name", "_standing", "_leads"))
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

    Each entry is a period, a vertex, its name, its standing, and whether it leads.
    """
    period, vertex, name, standing, leads = entries
    x = np.append(clock.x, clock.x[-1] + clock.tick).clip(*clock.span)
    shown = np.flatnonzero(np.diff(x))
    leaders, tracks = longest_leaders(period, vertex, leads, np.diff(x)), []
    for leader in leaders[:most]:
        own = np.flatnonzero(vertex == leader)
        value, on_top = np.full(len(clock.x), np.nan), np.zeros(len(clock.x), dtype=bool)
        value[period[own]], on_top[period[own]] = standing[own], leads[own]
        bounds = np.append(x[shown], x[-1])
        tracks.append(Track(name[own[0]], bounds, value[shown], leads=on_top[shown]))
    return sorted(tracks, key=lambda track: np.argmax(np.asarray(track.leads))), len(leaders)
