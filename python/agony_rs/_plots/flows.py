"""From each vertex's first rank to its last."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from agony_rs._plots.canvas import BLUE, GREY, INK, ROW, VERMILION, Canvas
from agony_rs._plots.choice import Vertices, note
from agony_rs._plots.tracks import Tracks

_MOST_NAMES = 40
_MOST_BARS = 20
_BAR = 0.03
_X = np.linspace(0, 1, 50)
_EASE = _X * _X * (3 - 2 * _X)
_KEY = "Blue rose, orange fell."


def flows(tracks: Tracks, vertices: Vertices | None, title: str, ax: Axes | None) -> Figure:
    canvas = Canvas(ax, width=420)
    shown = ranked = tracks.among(vertices)
    if not len(ranked):
        return canvas.say_empty(title)
    first, last = tracks.rank[tracks.starts[ranked]], tracks.rank[tracks.starts[ranked + 1] - 1]
    names = canvas.rows(_MOST_NAMES, 1.3 * ROW)
    if len(ranked) > names and (moved := first != last).any():
        shown, first, last = ranked[moved], first[moved], last[moved]

    if len(shown) <= names and len(np.union1d(first, last)) <= _MOST_BARS:
        _strands(canvas, first, last, tracks.labels(shown))
    else:
        _ribbons(canvas, first, last)
    ax = canvas.ax
    ax.set_xlim(-_BAR, 1 + _BAR)
    ax.set_xticks([-_BAR / 2, 1 + _BAR / 2], ["first rank", "last rank"])
    ax.tick_params(length=0)
    ax.spines["bottom"].set_visible(False)
    return canvas.finish(title, note(len(shown), len(ranked), "those that end elsewhere"), _KEY)


def _strands(canvas: Canvas, first: NDArray[Any], last: NDArray[Any], names: list[str]) -> None:
    """A line and two names for each vertex."""
    ax, ends = canvas.ax, []
    for right, here, there in ((False, first, last), (True, last, first)):
        order = np.lexsort((names, there, here))
        levels, level, sizes = np.unique(here[order], return_inverse=True, return_counts=True)
        y = np.empty(len(order))
        y[order] = np.arange(len(order)) + 0.5 + 0.5 * level
        ends.append(y)
        tops = np.cumsum(sizes + 0.5) - sizes - 0.5
        middle = 1 + _BAR / 2 if right else -_BAR / 2
        ax.bar(middle, sizes, _BAR * 2, tops, color=INK, zorder=3, clip_on=False)
        for rank, centre in zip(levels, tops + sizes / 2, strict=True):
            ax.text(middle, centre, str(rank), c="white", size=7, ha="center", va="center_baseline")
        canvas.label_side(y, names, right=right)
    for start, end, step in zip(*ends, last - first, strict=True):
        ax.plot(_X, start + (end - start) * _EASE, c=_colour(step), lw=2, zorder=2 if step else 1)
    ax.tick_params(axis="y", pad=8)
    for side in ax.child_axes:  # type: ignore[attr-defined]
        side.tick_params(pad=8)
    height = float(np.max(ends)) + 0.5
    ax.set_ylim(height + 0.2, -0.2)
    canvas.make_room(height * ROW)


def _ribbons(canvas: Canvas, first: NDArray[Any], last: NDArray[Any]) -> None:
    """A ribbon for each pair of levels, as wide as the number of its vertices."""
    ax = canvas.ax
    most = canvas.rows(_MOST_BARS, 1.6 * ROW)
    levels = np.union1d(first, last)
    groups = np.array_split(levels, min(len(levels), most))
    tops = np.array([group[0] for group in groups])
    start, end = (np.searchsorted(tops, ranks, side="right") - 1 for ranks in (first, last))
    counts = np.zeros((len(groups), len(groups)), dtype=np.int64)
    np.add.at(counts, (start, end), 1)

    # A level has the same place on both sides, and room for its label however few it holds.
    sizes = counts.sum(axis=1), counts.sum(axis=0)
    room = np.maximum(*sizes)
    slot = room + room.sum() * (2 if len(groups) > most / 2 else 0.7) / most
    centre = np.cumsum(slot) - slot / 2
    leaves = (centre - sizes[0] / 2)[:, None] + np.cumsum(counts, axis=1) - counts
    arrives = (centre - sizes[1] / 2)[None, :] + np.cumsum(counts, axis=0) - counts
    for i, j in zip(*np.nonzero(counts), strict=True):
        y = leaves[i, j] + (arrives[i, j] - leaves[i, j]) * _EASE
        ax.fill_between(_X, y, y + counts[i, j], color=_colour(j - i), alpha=0.55, linewidth=0)

    ranks = [f"rank {g[0]}" if len(g) == 1 else f"ranks {g[0]} to {g[-1]}" for g in groups]
    for right, size in zip((False, True), sizes, strict=True):
        middle = 1 + _BAR / 2 if right else -_BAR / 2
        ax.bar(middle, size, _BAR, centre - size / 2, color=INK)
        labels = [f"{ranks[i]} ({size[i]:,})" for i in np.flatnonzero(size)]
        canvas.label_side(centre[size > 0], labels, right=right)
    ax.set_ylim(slot.sum(), 0)
    canvas.make_room(_MOST_BARS * 1.6 * ROW)


def _colour(step: int) -> str:
    return BLUE if step < 0 else VERMILION if step > 0 else GREY
