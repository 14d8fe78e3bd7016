"""Mean ranks with their intervals, at one time."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from agony_rs._plots.canvas import BLUE, PALE, ROW, Canvas
from agony_rs._plots.choice import Vertices, note
from agony_rs._plots.steps import Band
from agony_rs._plots.tracks import Tracks

_MOST_ROWS = 40


def intervals(
    tracks: Tracks,
    vertices: Vertices | None,
    pair_of: NDArray[np.int64],
    band: Band,
    title: str,
    ax: Axes | None,
) -> Figure:
    """`pair_of` is the pair that stands for each vertex."""
    canvas = Canvas(ax, width=380)
    ranked = tracks.among(vertices)
    if not len(ranked):
        return canvas.say_empty(title)
    shown = ranked[: canvas.rows(_MOST_ROWS)] if vertices is None else ranked
    shown = shown[np.lexsort((shown, tracks.rank[pair_of[shown]]))]
    pairs, rows = pair_of[shown], np.arange(len(shown))
    low, high, meaning = band

    ax = canvas.ax
    ax.hlines(rows, low[pairs], high[pairs], color=BLUE, alpha=0.35, linewidth=4)
    ax.plot(tracks.rank[pairs], rows, "o", color=BLUE, markersize=4.5)
    ax.xaxis.set_major_locator(MaxNLocator("auto", integer=True, min_n_ticks=1))
    ax.grid(color=PALE)
    ax.set_axisbelow(True)
    canvas.make_room(len(shown) * ROW)
    canvas.label_axes("mean rank (0 is the top)", "")
    canvas.name_rows(tracks.labels(shown))
    return canvas.finish(title, note(len(shown), len(ranked), "the busiest"), meaning)
