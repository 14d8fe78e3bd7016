"""The matrix of wins, with the vertices from the top down."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure

from agony_rs._plots.canvas import BLUE, FONT, INK, VERMILION, Canvas, as_typed, label, width_of
from agony_rs._plots.choice import Vertices, note
from agony_rs._tables.record import Record
from agony_rs._tables.upsets import from_the_top, win_matrix

_MOST_VERTICES = 40
_CELL, _MARGIN = 20, 60
"""The side of a cell in a figure of our own, and the room for the notes, in points."""
_PALEST, _DARKEST = 0.15, 0.6
"""The strength of the colour for the fewest wins and for the most. Dark text stays legible."""


def matrix(record: Record, chosen: Vertices | None, ax: Axes | None) -> Figure:
    """The highest of the `chosen` vertices, or of all, with their wins over each other."""
    wanted, title = from_the_top(record, chosen), "Wins, row over column"
    if not len(wanted):
        return Canvas(ax).say_empty(title)
    names = [label(name) for name in record.contests.name_array[wanted[:_MOST_VERTICES]]]
    side = max(len(names) * _CELL, 200) + max(map(width_of, names))
    canvas = Canvas(ax, width=side + 20, height=side + _MARGIN)
    count = min(len(names), canvas.rows(_MOST_VERTICES))
    names, wins = names[:count], win_matrix(record, wanted[:count]).astype(np.float64)

    rank = record.aligned(record.rank)[wanted[:count]]
    is_upset = (rank[:, None] > rank)[..., None]
    shade = _PALEST + (_DARKEST - _PALEST) * np.sqrt(wins / (wins.max() or 1))
    colour = np.where(is_upset, to_rgb(VERMILION), to_rgb(BLUE))
    ax = canvas.ax
    ax.imshow(np.dstack([colour, shade * (wins > 0)]), aspect="auto", interpolation="nearest")
    ax.plot([-0.5, count - 0.5], [-0.5, count - 0.5], color=INK, linewidth=0.5)
    ax.set_xticks(range(count), names, rotation=90, color=INK, **as_typed(names))
    ax.tick_params(axis="x", length=0)
    ax.spines["bottom"].set_visible(False)
    canvas.name_rows(names)

    cells = {cell: f"{wins[cell]:.4g}" for cell in zip(*np.nonzero(wins), strict=True)}
    widest = max(map(width_of, set(cells.values())), default=1)
    font = FONT * min(0.9 * canvas.size[0] / count / widest, 1)
    for (row, column), text in cells.items() if font >= FONT / 2 else ():
        ax.text(column, row, text, ha="center", va="center_baseline", size=font, color=INK)
    return canvas.finish(
        title, note(count, len(wanted), "the highest"), "Orange is a win over a higher rank."
    )
