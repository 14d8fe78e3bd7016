"""Rises and falls: in a plot of their own with a row for each vertex, or as marks on another."""

from collections.abc import Callable
from dataclasses import dataclass
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from agony_rs._contests.presence import Presence
from agony_rs._contests.timeline import Timeline
from agony_rs._contests.times import Times
from agony_rs._contests.vertices import places_by_name
from agony_rs._plots.canvas import (
    BLUE,
    ROW,
    VERMILION,
    Canvas,
    Floats,
    TableData,
    Vertices,
    label,
    selection_note,
)
from agony_rs._plots.time_axis import TimeAxis
from agony_rs._plots.trajectories import History
from agony_rs._record.rank_changes import SIGNIFICANT, changes_with_gains, find_moves
from agony_rs._record.record import Record

_MOST_ROWS, _ROW_HEIGHT = 30, ROW + 2
_LEAST_AREA, _MOST_AREA = 12, 80


class SignificantMoves(NamedTuple):
    """The moves that have evidence. Each lies between two positions on the timeline."""

    vertex: NDArray[np.int64]
    since: NDArray[np.int64]
    until: NDArray[np.int64]
    rose: NDArray[np.bool_]


def significant_moves(record: Record, given: TableData | bool | None) -> SignificantMoves:
    """From the columns of ``h.moves()``, which are worked out unless they are given."""
    table: TableData = given if isinstance(given, dict) else find_moves(record).columns
    rows = np.flatnonzero(table["q"] <= SIGNIFICANT)
    place = table["_vertex"][rows]
    vertex = np.argsort(places_by_name(record.contests.names)).take(place, mode="clip")
    if record.contests.name_array[vertex].tolist() != table["name"][rows].tolist():
        raise ValueError("moves belongs to a network with other vertices. Pass h.moves().")
    since, until = (
        record.contests.timeline.last_up_to(table[end].take(rows), lambda _: "a move").clip(0)
        for end in ("since", "time")
    )
    return SignificantMoves(vertex, since, until, (table["after"] < table["before"])[rows])


@dataclass(frozen=True, eq=False)
class Marks:
    """The triangles on a heat map or on lines: one entry for each move that has evidence."""

    row: Vertices
    """The vertex; after `of_rows`, its index among those that are drawn."""
    x: Floats
    rose: NDArray[np.bool_]

    @staticmethod
    def of(record: Record, given: TableData | bool | None, axis: TimeAxis) -> "Marks":
        vertex, _, until, rose = significant_moves(record, given)
        # A move may have happened well before its `time`. It is marked on the last step up to then.
        pair = record.contests.network.locate(vertex.astype(np.uint32), until.astype(np.uint32))
        run_starts = np.union1d(record.steps, record.starts)
        step = run_starts[np.searchsorted(run_starts, pair, side="right") - 1]
        x = axis.x[record.position[step]]
        shown = axis.shows(x)
        return Marks(vertex[shown], x[shown], rose[shown])

    def of_rows(self, vertices: Vertices) -> "Marks":
        row = index_in(vertices, self.row)
        return Marks(row[row >= 0], self.x[row >= 0], self.rose[row >= 0])

    @property
    def key(self) -> str:
        if len(self.row):
            return f"▲▼ mark the moves with evidence (q ≤ {SIGNIFICANT})."
        return f"No move in contests has evidence here (q ≤ {SIGNIFICANT})."

    def draw(self, canvas: Canvas, y: NDArray[Any], colours: NDArray[Any], outline: str) -> None:
        style: dict[str, Any] = {"s": 30, "edgecolors": outline, "linewidths": 0.6, "zorder": 5}
        for marker, which in (("^", self.rose), ("v", ~self.rose)):
            if which.any():
                faces = colours[which].tolist()
                canvas.ax.scatter(self.x[which], y[which], c=faces, marker=marker, **style)


class _Events(NamedTuple):
    """Changes of rank, the most important first."""

    vertex: Vertices
    name: NDArray[np.object_]
    x: Floats
    rose: NDArray[np.bool_]
    size: Floats
    describe: Callable[[int], str]
    """The words beside the row of the event with this index."""
    since: Floats | None = None
    """Where the date is uncertain, the start of the time within which each happened."""


def changes(history: History, chosen: Vertices | None, ax: Axes | None) -> Figure:
    """All changes of rank, with evidence or without."""
    record, canvas, title = history.record, Canvas(ax), "Change points"
    pair, before, gain = changes_with_gains(record, record.resolution)
    is_drawable = np.isin(record.vertex[pair], history.drawable(chosen))
    shown = np.flatnonzero(is_drawable & history.axis.shows(history.pair_x[pair]))
    if not len(shown):
        return canvas.say_empty(title, "No rank changes.")
    shown = shown[np.argsort(-gain[shown].astype(np.float64), kind="stable")]
    pair, before, gain = pair[shown], before[shown], gain[shown].astype(np.float64)
    vertex, x, after = record.vertex[pair], history.pair_x[pair], record.rank[pair]

    def describe(i: int) -> str:
        return f"{before[i]} → {after[i]}, gain {gain[i]:,.6g}"

    events = _Events(vertex, history.names[vertex], x, after < before, gain, describe)
    rows, movers, remark = _draw_events(canvas, history.axis, events, history.stays)
    which = selection_note(rows, movers, "the largest gains", "vertices that change")
    key = "▲ rose, ▼ fell, with evidence or without; a larger mark saves more."
    return canvas.finish(title, which, key, remark)


def moves_with_evidence(data: TableData, most_q: Any, ax: Axes | None) -> Figure:
    """The rows of ``h.moves()`` with ``q <= most_q``."""
    if not (isinstance(most_q, Real) and 0 <= float(most_q) <= 1):
        raise ValueError(f"q must be a number from 0 to 1, not {most_q!r}.")
    canvas, title = Canvas(ax), f"Moves with evidence (q ≤ {most_q:g})"
    shown = np.flatnonzero(data["q"] <= most_q)
    if not len(shown):
        return canvas.say_empty(title, f"None of the {len(data['q']):,} moves has any.")
    since, time = data["since"], data["time"]
    moments = np.union1d(since.values, time.values)
    axis = TimeAxis(Timeline(Times(moments, time.kind, time.zone)))
    x_since, x = (axis.x[np.searchsorted(moments, end.values[shown])] for end in (since, time))
    vertex, name, passed, q = (data[column][shown] for column in ("_vertex", "name", "passed", "q"))
    rose = data["after"][shown] < data["before"][shown]

    def describe(i: int) -> str:
        return f"passed {passed[i]:+,}, q = {q[i]:.2g}"

    events = _Events(vertex, name, x, rose, abs(passed).astype(np.float64), describe, x_since)
    rows, movers, remark = _draw_events(canvas, axis, events, None)
    which = selection_note(rows, movers, "the strongest evidence", "vertices that move")
    key = "▲ rose, ▼ fell, at some time within the bar; a larger mark passes more others."
    return canvas.finish(title, which, key, remark)


def _draw_events(
    canvas: Canvas, axis: TimeAxis, events: _Events, stays: Presence | None
) -> tuple[int, int, str]:
    """Returns how many vertices got a row, how many have events, and a remark for the caption."""
    strongest = np.sort(np.unique(events.vertex, return_index=True)[1])  # One for each vertex.
    rows = strongest[: canvas.rows_that_fit(_MOST_ROWS, _ROW_HEIGHT)]
    rows = rows[np.argsort(events.x[rows], kind="stable")]
    ax, vertices = canvas.ax, events.vertex[rows]
    if stays is None:
        ax.hlines(np.arange(len(rows)), *axis.span, "#E4E4E4", lw=0.6)
    else:
        row = index_in(vertices, stays.vertex)
        ax.hlines(row[row >= 0], stays.start[row >= 0], stays.end[row >= 0], "#D0D0D0", lw=1)
    row = index_in(vertices, events.vertex)
    area = np.interp(events.size, [0, events.size.max() or 1], [_LEAST_AREA, _MOST_AREA])
    for moved, marker, colour in ((events.rose, "^", BLUE), (~events.rose, "v", VERMILION)):
        drawn = moved & (row >= 0)
        x, y = events.x[drawn], row[drawn]
        ax.scatter(x, y, area[drawn], colour, marker=marker, linewidths=0, zorder=3)
        if events.since is not None:
            ax.hlines(y, events.since[drawn], x, colour, lw=4, alpha=0.35)

    canvas.make_room(len(rows) * _ROW_HEIGHT)
    canvas.name_rows([label(name) for name in events.name[rows]])
    canvas.name_rows([events.describe(i) for i in rows], right=True)
    axis.draw(canvas, margin=0.015)
    has_several = np.count_nonzero(row >= 0) > len(rows)
    remark = "On the right, each row's strongest." if has_several else ""
    return len(rows), len(strongest), remark


def index_in(drawn: Vertices, vertices: Vertices) -> NDArray[np.intp]:
    """Where each of the vertices is among those that are drawn, or -1."""
    index = np.full(max(drawn.max(initial=0), vertices.max(initial=0)) + 1, -1)
    index[drawn] = np.arange(len(drawn))
    return index[vertices]
