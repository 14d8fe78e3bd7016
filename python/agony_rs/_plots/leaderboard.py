"""The top of the standings at one time."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from agony_rs._plots.canvas import BLUE, PALE, ROW, Canvas, label
from agony_rs._plots.choice import note

_MOST_ROWS = 25
_ROW = ROW + 2


def leaderboard(
    name: NDArray[np.object_],
    position: NDArray[np.int64],
    standing: NDArray[np.float64],
    record: tuple[NDArray[Any], NDArray[Any]],
    title: str,
    ax: Axes | None,
) -> Figure:
    """`record` is the weight won and the weight lost."""
    canvas = Canvas(ax, width=400)
    if not len(name):
        return canvas.say_empty(title, "Nobody is present.")
    count = min(len(name), canvas.rows(_MOST_ROWS, _ROW))
    ax, rows = canvas.ax, np.arange(count)
    firsts = np.flatnonzero(np.diff(position[:count], prepend=0))
    for first, beyond in list(zip(firsts, [*firsts[1:], count], strict=True))[::2]:
        ax.axhspan(first - 0.5, beyond - 0.5, color=PALE, linewidth=0, zorder=0)
    ax.hlines(rows, -1, standing[:count], "#C8C8C8", lw=0.6, linestyles="dotted")
    ax.plot(standing[:count], rows, "o", color=BLUE, markersize=5)
    span = 1 - standing[count - 1] if count < len(name) else 1
    ax.set_xlim(1 - 1.06 * span, 1 + 0.04 * span)
    ax.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    ax.ticklabel_format(axis="x", useOffset=False)

    canvas.make_room(count * _ROW)
    canvas.label_axes("standing (1 is the top)", "")
    shared = np.bincount(position)[position] > 1
    canvas.name_rows([f"{label(name[i])}  {_place(position[i], shared[i])}" for i in rows])
    canvas.name_rows([f"{record[0][i]:,.6g} : {record[1][i]:,.6g}" for i in rows], right=True)
    return canvas.finish(
        title,
        note(count, len(name), "the highest"),
        "Those in one band are level." if shared[:count].any() else "",
        "On the right, won : lost.",
    )


def _place(position: int, is_shared: bool) -> str:
    """Such as 1st or =2nd. A bare number would read as the end of a name such as "GPT 4"."""
    last_digit = 0 if position % 100 in (11, 12, 13) else position % 10
    ending = {1: "st", 2: "nd", 3: "rd"}.get(last_digit, "th")
    return f"{'=' if is_shared else ''}{position}{ending}"
