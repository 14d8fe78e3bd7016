"""Rises and falls along time, with one row per vertex."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

from agony_rs._plots.canvas import BLUE, ROW, VERMILION, Canvas, label
from agony_rs._plots.clock import Clock

_MOST_ROWS = 30
_ROW = ROW + 2
_LEAST_AREA, _MOST_AREA = 12, 80


@dataclass(frozen=True, eq=False)
class Events:
    """Changes of rank, the most important first."""

    vertex: NDArray[Any]
    name: NDArray[np.object_]
    x: NDArray[np.float64]
    rose: NDArray[np.bool_]
    size: NDArray[np.float64]
    since: NDArray[np.float64] | None = None
    """Where the date is open, the start of the time within which each happened."""

    def rows(self, canvas: Canvas) -> NDArray[np.intp]:
        """The most important event of as many vertices as fit, in the order of time."""
        best = np.sort(np.unique(self.vertex, return_index=True)[1])
        best = best[: canvas.rows(_MOST_ROWS, _ROW)]
        return best[np.argsort(self.x[best], kind="stable")]


def timeline(
    canvas: Canvas,
    clock: Clock,
    events: Events,
    rows: NDArray[np.intp],
    *,
    remarks: list[str],
    stays: tuple[NDArray[Any], NDArray[Any], NDArray[Any]] | None = None,
    title: str,
    notes: list[str],
) -> Figure:
    """`rows` comes from `events.rows`, and has one of `remarks` each.

    `stays` holds the vertex, start and end of the times in which vertices are present.
    """
    ax = canvas.ax
    row_of = np.full(max(events.vertex.max(), stays[0].max() if stays else 0) + 1, -1)
    row_of[events.vertex[rows]] = np.arange(len(rows))
    row = row_of[events.vertex]
    if stays:
        drawn = row_of[stays[0]] >= 0
        ax.hlines(row_of[stays[0]][drawn], stays[1][drawn], stays[2][drawn], "#D0D0D0", lw=1)
    else:
        ax.hlines(np.arange(len(rows)), *clock.span, "#E4E4E4", lw=0.6)
    area = np.interp(events.size, [0, events.size.max() or 1], [_LEAST_AREA, _MOST_AREA])
    for moved, marker, colour in ((events.rose, "^", BLUE), (~events.rose, "v", VERMILION)):
        drawn = moved & (row >= 0)
        x, y = events.x[drawn], row[drawn]
        ax.scatter(x, y, area[drawn], colour, marker=marker, linewidths=0, zorder=3)
        if events.since is not None:
            ax.hlines(y, events.since[drawn], x, colour, lw=4, alpha=0.35)

    canvas.make_room(len(rows) * _ROW)
    canvas.name_rows([label(name) for name in events.name[rows]])
    canvas.name_rows(remarks, right=True)
    clock.draw(canvas, margin=0.015)
    several = np.count_nonzero(row >= 0) > len(rows)
    return canvas.finish(title, *notes, "On the right, each row's strongest." if several else "")
