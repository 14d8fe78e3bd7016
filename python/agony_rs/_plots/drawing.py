"""Reads the arguments of the plot of a result. Importing this needs Matplotlib."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from agony_rs._contests.moments import Moments
from agony_rs._contests.vertices import places_by_name
from agony_rs._plots.canvas import Canvas
from agony_rs._plots.choice import Vertices, note
from agony_rs._plots.clock import Clock
from agony_rs._plots.heatmap import MOST_ROWS
from agony_rs._plots.intervals import intervals
from agony_rs._plots.levels import levels
from agony_rs._plots.table_plots import Data
from agony_rs._plots.track import Measure
from agony_rs._plots.track_plots import Drawing, Evident
from agony_rs._plots.tracks import Tracks
from agony_rs._tables.changes import changes_with_gains
from agony_rs._tables.layers import coordinates
from agony_rs._tables.moves import SIGNIFICANT, moves
from agony_rs._tables.places import Places
from agony_rs._tables.record import Record

_KINDS = ("heatmap", "steps", "leaders", "flows", "changes")


def draw_levels(record: Record, vertices: Vertices | None, ax: Axes | None) -> Figure:
    """The arguments are those of `Hierarchy.plot`."""
    rank, step = record.aligned(record.rank), record.resolution
    x = coordinates(record)[:, 0] if step == 1 else rank.astype(np.float64)
    return levels(record.contests, rank, step, x, vertices, f"Levels ({record.problem})", ax)


def draw_hierarchy(
    record: Record,
    vertices: Vertices | None,
    kind: str | None,
    measure: str | None,
    marked: Data | bool | None,
    span: tuple[Any, Any],
    ax: Axes | None,
) -> Figure:
    """The arguments are those of `TemporalHierarchy.plot`; `marked` is its `moves`."""
    if kind is not None and kind not in _KINDS:
        kinds = ", ".join(f'"{name}"' for name in _KINDS)
        raise ValueError(f"kind must be one of {kinds}, not {kind!r}.")
    if measure not in (None, "rank", "standing"):
        raise ValueError(f'measure must be "rank" or "standing", not {measure!r}.')
    if not len(record.rank):
        return Canvas(ax).say_empty(f"Ranks over time ({record.problem})")
    clock, eras = Clock(record.contests.timeline, *span), record.answer.boundaries
    tracks = Tracks(record.contests, record.rank, record.presence, clock, eras)
    if kind is None:
        kind = "heatmap" if len(tracks.ranked) <= MOST_ROWS else "leaders"
        kind = kind if vertices is None else "steps"
    if measure is None:
        measure = (
            "standing" if kind == "leaders" or record.settings or record.resolution > 1 else "rank"
        )
    scale = tracks.standing_measure if measure == "standing" else Measure("rank", record.levels)
    evident = None if kind in ("flows", "changes") else _evident(record, marked, clock)
    drawing = Drawing(tracks, vertices, scale, str(record.problem), ax, evident)
    match kind:
        case "heatmap":
            return drawing.heatmap(eras or [])
        case "steps":
            band = record.bounds if record.problem.has_bounds and measure == "rank" else None
            return drawing.steps(band, "A band spans the ranks of all optima.")
        case "leaders":
            return drawing.leaders()
        case "flows":
            return drawing.flows()
    return drawing.changes(*changes_with_gains(record, record.resolution))


def draw_bootstrap(record: Record, vertices: Vertices | None, at: Any, ax: Axes | None) -> Figure:
    """The arguments are those of `Bootstrap.plot`."""
    table, spread = record.contests, record.spread
    assert spread is not None
    meaning = f"Bands are {100 * spread.confidence:g}% intervals over {spread.draws:,} draws."
    if not len(record.rank):
        return Canvas(ax).say_empty(f"Mean ranks ({record.problem})")
    if at is None and record.has_times:
        tracks = Tracks(table, record.rank, record.presence, Clock(table.timeline))
        drawing = Drawing(tracks, vertices, Measure("mean rank", 0), str(record.problem), ax)
        return drawing.steps((spread.low, spread.high), meaning)

    if record.has_times:
        places = Places.at(table, record.rank, record.presence, Moments.one(table, at)[0])
    else:
        places = Places.of_all(record.vertex, record.rank)
    when = f" at {at}" if record.has_times else ""
    canvas, title = Canvas(ax, width=380), f"Mean ranks{when} ({record.problem})"
    pairs = places.pair if vertices is None else places.pair[np.isin(places.vertex, vertices)]
    if not len(pairs):
        return canvas.say_empty(title)
    shown = pairs[: canvas.rows(MOST_ROWS)] if vertices is None else pairs
    remark = f"{note(len(shown), len(pairs), 'the highest of those present')} {meaning}"
    names, band = table.name_array[record.vertex[shown]], (spread.low[shown], spread.high[shown])
    return intervals(canvas, names, record.rank[shown], band, title, remark)


def _evident(record: Record, marked: Data | bool | None, clock: Clock) -> Evident | None:
    """The moves to mark, if any are asked for."""
    if marked is False or (marked is None and record.settings is None):
        return None
    table: Data = marked if isinstance(marked, dict) else moves(record).columns
    rows = np.flatnonzero(table["q"] <= SIGNIFICANT)
    place = table["_vertex"][rows]
    vertex = np.argsort(places_by_name(record.contests.names)).take(place, mode="clip")
    if record.contests.name_array[vertex].tolist() != table["name"][rows].tolist():
        raise ValueError("moves belongs to a network with other vertices. Pass h.moves().")
    # A move may have happened well before its `time`. Its mark goes on the last step up to then.
    time: Any = table["time"].take(rows)
    position = record.contests.timeline.last_up_to(time, lambda _: "a move").clip(0)
    pair = record.contests.network.locate(vertex.astype(np.uint32), position.astype(np.uint32))
    run_starts = np.union1d(record.steps, record.starts)
    step = run_starts[np.searchsorted(run_starts, pair, side="right") - 1]
    return vertex, clock.x[record.position[step]], (table["after"] < table["before"])[rows]
