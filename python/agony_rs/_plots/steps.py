"""A few vertices' ranks over time, with bands."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import offset_copy
from numpy.typing import NDArray

from agony_rs._plots.canvas import AS_TYPED, FONT, PALE, PALETTE, ROW, Canvas
from agony_rs._plots.choice import Vertices, note, spread
from agony_rs._plots.tracks import Tracks

Band = tuple[NDArray[Any], NDArray[Any], str]
"""The low and the high end for each pair, and a sentence on what they mean."""

_DASHES = ("solid", "dashed", "dotted")
_MOST_LINES = len(PALETTE) * len(_DASHES)
_CHOSEN = 3
_CANDIDATES = 20
_LINE = 1.6


def steps(
    tracks: Tracks, vertices: Vertices | None, band: Band | None, title: str, ax: Axes | None
) -> Figure:
    canvas = Canvas(ax, height=270)
    if vertices is None:
        vertices, remark = _choose(tracks)
    else:
        given, vertices = len(vertices), vertices[: canvas.rows(_MOST_LINES, ROW + 2)]
        remark = note(len(vertices), given, "the first that were given")
        canvas.make_room(max(180, len(vertices) * (ROW + 2)))
    if not len(tracks.among(vertices)):
        return canvas.say_empty(title)

    ax, lines = canvas.ax, []
    whole = tracks.rank.dtype.kind == "i"
    for i, vertex in enumerate(vertices):
        colour, dash = PALETTE[i % len(PALETTE)], _DASHES[i // len(PALETTE)]
        x, firsts = tracks.runs(vertex, tracks.rank, *(band[:2] if band else ()))
        pairs = np.append(firsts, firsts[-1:])
        [line] = ax.step(x, tracks.rank[pairs], where="post", c=colour, ls=dash, lw=_LINE)
        lines.append(line)
        if band:
            low, high = band[0][pairs], band[1][pairs]
            ax.fill_between(x, low, high, step="post", color=colour, alpha=0.16, linewidth=0)

    top, bottom = ax.dataLim.intervaly
    margin = max(0.4, 0.04 * (bottom - top))
    ax.set_ylim(bottom + margin, top - margin)
    if whole:
        _nudge_apart(canvas, lines)
    ax.yaxis.set_major_locator(MaxNLocator("auto", integer=True, min_n_ticks=1))
    ax.grid(axis="y", color=PALE)
    ax.set_axisbelow(True)
    _legend(ax, lines, tracks.labels(vertices))
    tracks.clock.draw(canvas)
    canvas.label_axes(ax.get_xlabel(), f"{'rank' if whole else 'mean rank'} (0 is the top)")
    return canvas.finish(title, remark, band[2] if band else "")


def _nudge_apart(canvas: Canvas, lines: list[Line2D]) -> None:
    """Lines on one level would hide each other, so each is drawn a little off it."""
    level = canvas.size[1] / np.ptp(canvas.ax.get_ylim())
    gap = min(_LINE + 0.4, 0.3 * level / len(lines))
    for i, line in enumerate(lines):
        shift = gap * ((len(lines) - 1) / 2 - i)
        line.set_transform(offset_copy(canvas.ax.transData, canvas.figure, y=shift, units="points"))


def _legend(ax: Axes, lines: list[Line2D], names: list[str]) -> None:
    """The names come afterwards, because a legend drops those that start with an underscore."""
    legend = ax.legend(
        lines,
        ["vertex"] * len(lines),
        loc="upper left",
        bbox_to_anchor=(1, 1),
        frameon=False,
        fontsize=FONT,
    )
    for text, line, name in zip(legend.get_texts(), lines, names, strict=True):
        text.set(text=name if np.size(line.get_xdata()) else f"{name} (no rank)", **AS_TYPED)
        line.set_label(name)


def _choose(tracks: Tracks) -> tuple[Vertices, str]:
    """Busy vertices from the top to the bottom, so that their lines keep apart."""
    busiest = tracks.ranked[:_CANDIDATES]
    mean = [tracks.rank[tracks.pairs(vertex)].mean() for vertex in busiest]
    most = len(busiest) if len(tracks.ranked) <= len(PALETTE) else _CHOSEN
    chosen = busiest[np.argsort(mean, kind="stable")][spread(len(busiest), most)]
    return chosen, note(len(chosen), len(tracks.ranked), "busy ones, from high to low")
