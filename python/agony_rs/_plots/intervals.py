"""Mean ranks with their intervals, at one time."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from agony_rs._plots.canvas import BLUE, PALE, ROW, Canvas, label


def intervals(
    canvas: Canvas,
    name: NDArray[np.object_],
    mean: NDArray[np.float64],
    band: tuple[NDArray[np.float64], NDArray[np.float64]],
    title: str,
    note: str,
) -> Figure:
    ax, rows = canvas.ax, np.arange(len(name))
    ax.hlines(rows, *band, color=BLUE, alpha=0.35, linewidth=4)
    ax.plot(mean, rows, "o", color=BLUE, markersize=4.5)
    ax.xaxis.set_major_locator(MaxNLocator("auto", integer=True, min_n_ticks=1))
    ax.grid(color=PALE)
    ax.set_axisbelow(True)
    canvas.make_room(len(name) * ROW)
    canvas.label_axes("mean rank (0 is the top)", "")
    canvas.name_rows(list(map(label, name)))
    return canvas.finish(title, note)
