"""Reads the arguments of a plot over time. Importing this needs Matplotlib."""

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from agony_rs._contests.vertices import places_by_name
from agony_rs._plots.canvas import Canvas
from agony_rs._plots.choice import Vertices, note
from agony_rs._plots.clock import Clock
from agony_rs._plots.heatmap import MOST_ROWS
from agony_rs._plots.intervals import intervals
from agony_rs._plots.track import Measure
from agony_rs._results.moments import Moments
from agony_rs._results.moves import SIGNIFICANT, Moves
from agony_rs._results.places import Places
from agony_rs._results.track_plots import Drawing, Evident
from agony_rs._results.tracks import Tracks

if TYPE_CHECKING:
    from agony_rs._results.bootstrap import Bootstrap
    from agony_rs._results.temporal import TemporalHierarchy

_KINDS = ("heatmap", "steps", "leaders", "flows", "changes")


def draw_hierarchy(
    h: "TemporalHierarchy",
    vertices: Vertices | None,
    kind: str | None,
    measure: str | None,
    moves: Any,
    span: tuple[Any, Any],
    ax: Axes | None,
) -> Figure:
    """The arguments are those of `TemporalHierarchy.plot`."""
    if kind is not None and kind not in _KINDS:
        kinds = ", ".join(f'"{name}"' for name in _KINDS)
        raise ValueError(f"kind must be one of {kinds}, not {kind!r}.")
    if measure not in (None, "rank", "standing"):
        raise ValueError(f'measure must be "rank" or "standing", not {measure!r}.')
    if not len(h.rank):
        return Canvas(ax).say_empty(f"Ranks over time ({h._problem})")
    clock, eras = Clock(h._table.timeline, *span), h._solution.boundaries
    tracks = Tracks(h._table, h.rank, h._presence, clock, eras)
    if kind is None:
        kind = "heatmap" if len(tracks.ranked) <= MOST_ROWS else "leaders"
        kind = kind if vertices is None else "steps"
    if measure is None:
        measure = "standing" if kind == "leaders" or h._is_auto or h._resolution > 1 else "rank"
    scale = tracks.standing_measure if measure == "standing" else Measure("rank", h.levels)
    evident = None if kind in ("flows", "changes") else _evident(h, moves, clock)
    drawing = Drawing(tracks, vertices, scale, str(h._problem), ax, evident)
    match kind:
        case "heatmap":
            return drawing.heatmap(eras or [])
        case "steps":
            band = h.bounds() if h._problem.has_bounds and measure == "rank" else None
            return drawing.steps(band, "A band spans the ranks of all optima.")
        case "leaders":
            return drawing.leaders()
        case "flows":
            return drawing.flows()
    return drawing.changes(*h._changes(h._resolution))


def draw_bootstrap(b: "Bootstrap", vertices: Vertices | None, at: Any, ax: Axes | None) -> Figure:
    """The arguments are those of `Bootstrap.plot`."""
    table = b._table
    meaning = f"Bands are {100 * b.confidence:g}% intervals over {b.draws:,} draws."
    if not len(b.mean):
        return Canvas(ax).say_empty(f"Mean ranks ({b._problem})")
    if at is None:
        tracks = Tracks(table, b.mean, b._presence, Clock(table.timeline))
        drawing = Drawing(tracks, vertices, Measure("mean rank", 0), str(b._problem), ax)
        return drawing.steps((b.low, b.high), meaning)

    places = Places.at(table, b.mean, b._presence, Moments.one(table, at)[0])
    canvas, title = Canvas(ax, width=380), f"Mean ranks at {at} ({b._problem})"
    pairs = places.pair if vertices is None else places.pair[np.isin(places.vertex, vertices)]
    if not len(pairs):
        return canvas.say_empty(title)
    shown = pairs[: canvas.rows(MOST_ROWS)] if vertices is None else pairs
    remark = f"{note(len(shown), len(pairs), 'the highest of those present')} {meaning}"
    names, band = table.name_array[b.vertex[shown]], (b.low[shown], b.high[shown])
    return intervals(canvas, names, b.mean[shown], band, title, remark)


def _evident(h: "TemporalHierarchy", moves: Any, clock: Clock) -> Evident | None:
    """The moves to mark, if any are asked for."""
    if moves is False or (moves is None and not h._is_auto):
        return None
    table = h.moves() if moves is None or moves is True else moves
    if not isinstance(table, Moves):
        raise TypeError(
            f"moves must be True, False or the table from h.moves(), not {moves!r:.60}."
        )
    rows = np.flatnonzero(table.q <= SIGNIFICANT)
    place = np.asarray(table._data["_vertex"])[rows]
    vertex = np.argsort(places_by_name(h._table.names)).take(place, mode="clip")
    if h._table.name_array[vertex].tolist() != table.name[rows].tolist():
        raise ValueError("moves belongs to a network with other vertices. Pass h.moves().")
    # A move may have happened well before its `time`. Its mark goes on the last step up to then.
    time: Any = table._data["time"].take(rows)
    position = h._table.timeline.last_up_to(time, lambda _: "a move").clip(0)
    pair = h._table.network.locate(vertex.astype(np.uint32), position.astype(np.uint32))
    run_starts = np.union1d(h._changed, h._starts)
    step = run_starts[np.searchsorted(run_starts, pair, side="right") - 1]
    return vertex, clock.x[h._position[step]], (table.after < table.before)[rows]
