"""Reads the arguments of the plot of a result. Importing this needs Matplotlib."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from agony_rs._contests.moments import Moments
from agony_rs._plots.canvas import Canvas
from agony_rs._plots.choice import Vertices, note
from agony_rs._plots.clock import Clock
from agony_rs._plots.heatmap import MOST_ROWS
from agony_rs._plots.intervals import intervals
from agony_rs._plots.layers import layers
from agony_rs._plots.matrix import matrix
from agony_rs._plots.table_plots import Data, evident_moves
from agony_rs._plots.track import Measure
from agony_rs._plots.track_plots import Drawing, Evident
from agony_rs._plots.tracks import Tracks
from agony_rs._tables.changes import changes_with_gains
from agony_rs._tables.places import Places
from agony_rs._tables.record import Record
from agony_rs._tables.strengths import has_strengths

_KINDS = ("heatmap", "steps", "leaders", "flows", "changes", "layers")


def draw_hierarchy(
    record: Record,
    vertices: Vertices | None,
    kind: str | None,
    ax: Any,
    *,
    measure: str | None = None,
    marked: Data | bool | None = None,
    since: Any = None,
    until: Any = None,
    at: Any = None,
    window: Any = None,
) -> Figure:
    """The arguments are those of `TemporalHierarchy.plot`; `marked` is its `moves`."""
    kinds = _KINDS if record.has_times else ("layers", "matrix")
    if kind is not None and kind not in kinds:
        listed = ", ".join(f'"{name}"' for name in kinds)
        raise ValueError(f"kind must be one of {listed} for this result, not {kind!r}.")
    if kind == "matrix":
        return matrix(record, vertices, ax)
    if kind == "layers" or (kind is None and (at is not None or not record.has_times)):
        _refuse('kind="layers"', measure=measure, since=since, until=until)
        return layers(record, vertices, at if record.has_times else None, window, marked, ax)
    _refuse('any kind but "layers"', at=at, window=window)
    if measure not in (None, "rank", "standing", "strength"):
        raise ValueError(f'measure must be "rank", "standing" or "strength", not {measure!r}.')
    if measure == "strength" and not has_strengths(record):
        raise ValueError(
            'measure="strength" needs the logistic penalty, and this result has only ranks. Call '
            'agony_auto(penalty="logistic").'
        )
    if not len(record.rank):
        return Canvas(ax).say_empty("Ranks over time")
    clock, eras = Clock(record.contests.timeline, since, until), record.answer.boundaries
    tracks = Tracks(record, clock)
    if kind is None:
        kind = "heatmap" if len(tracks.ranked) <= MOST_ROWS else "leaders"
        kind = kind if vertices is None else "steps"
    if measure is None and kind == "steps" and has_strengths(record):
        measure = "strength"
    elif measure is None:
        measure = (
            "standing" if kind == "leaders" or record.settings or record.resolution > 1 else "rank"
        )
    scale = tracks.standing_measure if measure == "standing" else Measure(measure, record.levels)
    evident = None if kind in ("flows", "changes") else _evident(record, marked, clock)
    drawing = Drawing(tracks, vertices, scale, ax, evident)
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
        return Canvas(ax).say_empty("Mean ranks")
    if at is None and record.has_times:
        tracks = Tracks(record, Clock(table.timeline))
        drawing = Drawing(tracks, vertices, Measure("mean rank", 0), ax)
        return drawing.steps((spread.low, spread.high), meaning)

    if record.has_times:
        places = Places.at(table, record.rank, record.presence, Moments.one(table, at)[0])
    else:
        places = Places.of_all(record.vertex, record.rank)
    when = f" at {at}" if record.has_times else ""
    canvas, title = Canvas(ax, width=380), f"Mean ranks{when}"
    pairs = places.pair if vertices is None else places.pair[np.isin(places.vertex, vertices)]
    if not len(pairs):
        return canvas.say_empty(title)
    shown = pairs[: canvas.rows(MOST_ROWS)] if vertices is None else pairs
    remark = f"{note(len(shown), len(pairs), 'the highest of those present')} {meaning}"
    names, band = table.name_array[record.vertex[shown]], (spread.low[shown], spread.high[shown])
    return intervals(canvas, names, record.rank[shown], band, title, remark)


def _refuse(kind: str, **arguments: Any) -> None:
    if given := [name for name, value in arguments.items() if value is not None]:
        raise TypeError(f"{given[0]}= does not apply to a plot of {kind}.")


def _evident(record: Record, marked: Data | bool | None, clock: Clock) -> Evident | None:
    """The moves to mark, if any are asked for."""
    if marked is False or (marked is None and record.settings is None):
        return None
    vertex, _, position, rose = evident_moves(record, marked)
    # A move may have happened well before its `time`. Its mark goes on the last step up to then.
    pair = record.contests.network.locate(vertex.astype(np.uint32), position.astype(np.uint32))
    run_starts = np.union1d(record.steps, record.starts)
    step = run_starts[np.searchsorted(run_starts, pair, side="right") - 1]
    return vertex, clock.x[record.position[step]], rose
