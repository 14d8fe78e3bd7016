"""The time line of change points."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from agony_rs._plots.canvas import BLUE, ROW, VERMILION, Canvas
from agony_rs._plots.choice import Vertices
from agony_rs._plots.tracks import Tracks

_MOST_ROWS = 30
_ROW = ROW + 2
_LEAST_AREA, _MOST_AREA = 12, 80


def changes(
    tracks: Tracks, vertices: Vertices | None, gain: NDArray[Any], title: str, ax: Axes | None
) -> Figure:
    """`gain` is aligned with `tracks.changed`."""
    canvas = Canvas(ax)
    kept = np.isin(tracks.vertex[tracks.changed], tracks.among(vertices))
    changed, gain = tracks.changed[kept], gain[kept].astype(np.float64)
    if not len(changed):
        return canvas.say_empty(title, "No rank changes.")
    vertex, x = tracks.vertex[changed], tracks.clock.x[tracks.position[changed]]
    before, after = tracks.rank[changed - 1], tracks.rank[changed]

    # A row is a vertex, represented by the one of its changes that gains most.
    by_gain = np.argsort(-gain, kind="stable")
    best = by_gain[np.sort(np.unique(vertex[by_gain], return_index=True)[1])]
    movers, best = len(best), best[: canvas.rows(_MOST_ROWS, _ROW)]
    best = best[np.argsort(x[best], kind="stable")]
    row_of = np.full(len(tracks.table.names), -1)
    row_of[vertex[best]] = np.arange(len(best))
    row = row_of[vertex]

    ax = canvas.ax
    first, last = tracks.starts[vertex[best]], tracks.starts[vertex[best] + 1] - 1
    active = tracks.clock.x[tracks.position[[first, last]]]
    ax.hlines(np.arange(len(best)), *active, color="#D0D0D0", linewidth=1, zorder=1)
    area = np.interp(gain, [0, gain.max() or 1], [_LEAST_AREA, _MOST_AREA])
    for moved, marker, colour in ((after < before, "^", BLUE), (after > before, "v", VERMILION)):
        drawn = moved & (row >= 0)
        ax.scatter(x[drawn], row[drawn], area[drawn], colour, marker=marker, linewidths=0)

    canvas.make_room(len(best) * _ROW)
    canvas.name_rows(tracks.labels(vertex[best]))
    moves = [f"{before[i]} → {after[i]}, gain {gain[i]:,.6g}" for i in best]
    canvas.name_rows(moves, right=True)
    tracks.clock.draw(canvas, margin=0.015)
    several = np.count_nonzero(row >= 0) > len(best)
    return canvas.finish(
        title,
        f"{len(best)} of {movers:,} vertices that change: those with the largest gain."
        if len(best) < movers
        else "",
        "▲ rose, ▼ fell; a larger mark saves more agony.",
        "On the right, each row's best change." if several else "",
    )
