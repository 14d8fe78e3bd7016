"""Vertices by time, coloured by rank."""

from collections.abc import Sequence

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from agony_rs._plots.canvas import FONT, ROW, Canvas
from agony_rs._plots.choice import Vertices, note
from agony_rs._plots.tracks import Tracks

_MOST_ROWS = 40
_HALF_ROW = 0.44
_MOST_SHAPES = 5000
"""Beyond this many, a vector file holds the cells as an image."""


def heatmap(
    tracks: Tracks, vertices: Vertices | None, eras: Sequence[int], title: str, ax: Axes | None
) -> Figure:
    canvas, remark = Canvas(ax), ""
    if vertices is None:
        vertices, remark = _choose(tracks, canvas.rows(_MOST_ROWS))
    if not len(tracks.among(vertices)):
        return canvas.say_empty(title)

    boxes, ranks = [], []
    for row, vertex in enumerate(vertices):
        x, firsts = tracks.runs(vertex, tracks.rank)
        corners_x = np.column_stack([x[:-1], x[1:], x[1:], x[:-1]])
        corners_y = row + _HALF_ROW * np.array([-1, -1, 1, 1])
        boxes.append(np.stack(np.broadcast_arrays(corners_x, corners_y), axis=-1))
        ranks.append(tracks.rank[firsts])
    rank = np.concatenate(ranks)
    top, bottom = int(rank.min()), int(rank.max())
    cells = PolyCollection(
        list(np.concatenate(boxes)),
        array=rank,
        cmap=colormaps["viridis"].resampled(min(bottom - top + 1, 256)),
        norm=Normalize(top - 0.5, bottom + 0.5),
        linewidths=0,
        antialiased=False,
        rasterized=len(rank) > _MOST_SHAPES,
    )
    canvas.ax.add_collection(cells)
    for position in eras:
        canvas.ax.axvline(tracks.clock.x[position], color="white", linewidth=2.5)
        canvas.ax.axvline(tracks.clock.x[position], color="black", linewidth=1)

    height = len(vertices) * ROW
    canvas.make_room(height)
    bar = canvas.ax.figure.colorbar(
        cells,
        ax=canvas.ax,
        ticks=MaxNLocator(8, integer=True, min_n_ticks=1),
        shrink=min(1, 160 / height),
        aspect=14,
        anchor=(0, 1),
        fraction=0.05,
        pad=0.02,
    )
    bar.set_label("rank (0 is the top)", fontsize=FONT + 1)
    bar.ax.tick_params(labelsize=FONT, length=0)
    bar.ax.invert_yaxis()
    canvas.name_rows(tracks.labels(vertices))
    tracks.clock.draw(canvas)
    return canvas.finish(title, remark, "Lines divide the eras." if eras else "")


def _choose(tracks: Tracks, rows: int) -> tuple[Vertices, str]:
    """The busiest, with half of the rows kept for those that change; sorted by mean rank."""
    busiest, movers = tracks.ranked[:rows], tracks.movers[: rows // 2]
    chosen = np.append(movers, busiest[~np.isin(busiest, movers)])[:rows]
    which = "the busiest"
    if not np.isin(movers, busiest).all():
        which += ", and the busiest that change"
    mean = [tracks.rank[tracks.pairs(vertex)].mean() for vertex in chosen]
    return chosen[np.lexsort((chosen, mean))], note(len(chosen), len(tracks.ranked), which)
