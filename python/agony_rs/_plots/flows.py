"""From each vertex's first rank to its last."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

from agony_rs._plots.canvas import BLUE, FONT, GREY, INK, ROW, VERMILION, Canvas, label
from agony_rs._plots.choice import note

_MOST_NAMES = 40
_MOST_BARS = 20
_BAR = 0.03
_X = np.linspace(0, 1, 101)
_EASE = _X * _X * (3 - 2 * _X)


def flows(
    canvas: Canvas,
    name: NDArray[np.object_],
    first: NDArray[np.int64],
    last: NDArray[np.int64],
    classes: Sequence[str] | None,
    title: str,
) -> Figure:
    """`first` and `last` are ranks, or else indices of `classes` of standing from the top down."""
    if not len(name):
        return canvas.say_empty(title)
    shown, names = name, canvas.rows(_MOST_NAMES)
    if len(name) > names and (moved := first != last).any():
        shown, first, last = name[moved], first[moved], last[moved]

    key, what = "Blue rose, orange fell.", "standing" if classes else "rank"
    height = np.sum(_level_sizes(first, last)[1].max(axis=0) + 0.5)
    if len(shown) <= names and height <= canvas.rows(2 * _MOST_NAMES, FONT + 1):
        _strands(canvas, first + bool(classes), last + bool(classes), list(map(label, shown)))
        key += f" Bar 1 is the {classes[0]}." if classes else ""
    else:
        _ribbons(canvas, first, last, classes)
    ax = canvas.ax
    ax.set_xticks([-_BAR / 2, 1 + _BAR / 2], [f"first {what}", f"last {what}"])
    ax.tick_params(length=0)
    ax.spines["bottom"].set_visible(False)
    return canvas.finish(title, note(len(shown), len(name), "those that end elsewhere"), key)


def _strands(canvas: Canvas, first: NDArray[Any], last: NDArray[Any], names: list[str]) -> None:
    """A line and two names for each vertex."""
    ax, ends = canvas.ax, []
    levels, sizes = _level_sizes(first, last)
    # A level has the same place on both sides, so that only a change of rank has a slope.
    slot = sizes.max(axis=0) + 0.5
    tops = np.cumsum(slot) - slot + (slot - sizes) / 2
    for right, here, there in ((False, first, last), (True, last, first)):
        size, top = sizes[int(right)], tops[int(right)]
        order, y = np.lexsort((np.array(names), there, here)), np.empty(len(names))
        y[order] = np.arange(len(names)) + 0.5 + np.repeat(top - (np.cumsum(size) - size), size)
        ends.append(y)
        middle = 1 + _BAR if right else -_BAR
        ax.bar(middle, size, 2 * _BAR, top, color=INK)
        for rank, centre in zip(levels[size > 0], (top + size / 2)[size > 0], strict=True):
            ax.text(middle, centre, str(rank), c="white", size=7, ha="center", va="center_baseline")
        canvas.label_side(y, names, right=right)
    for start, end, step in zip(*ends, last - first, strict=True):
        y = start + (end - start) * _EASE
        ax.plot(_X, y, c=_colour(step), lw=2, solid_capstyle="butt", zorder=2 if step else 1)
    canvas.limit(x=(-2 * _BAR, 1 + 2 * _BAR), y=(slot.sum(), 0))
    canvas.make_room(slot.sum() * ROW)


def _level_sizes(first: NDArray[Any], last: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
    """The levels that occur, and how many vertices each has at first and at last."""
    levels = np.union1d(first, last)
    counts = [np.bincount(levels.searchsorted(r), minlength=len(levels)) for r in (first, last)]
    return levels, np.array(counts)


def _ribbons(
    canvas: Canvas, first: NDArray[Any], last: NDArray[Any], classes: Sequence[str] | None
) -> None:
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
    if classes:
        ranks = [classes[g[0]] + f" to {classes[g[-1]]}" * (len(g) > 1) for g in groups]
    for right, size in zip((False, True), sizes, strict=True):
        middle = 1 + _BAR / 2 if right else -_BAR / 2
        ax.bar(middle, size, _BAR, centre - size / 2, color=INK, ec=INK, lw=0.5 * (size > 0))
        labels = [f"{ranks[i]} ({size[i]:,})" for i in np.flatnonzero(size)]
        canvas.label_side(centre[size > 0], labels, right=right)
    canvas.limit(x=(-_BAR, 1 + _BAR), y=(slot.sum(), 0))
    canvas.make_room(_MOST_BARS * 1.6 * ROW)


def _colour(step: int) -> str:
    return BLUE if step < 0 else VERMILION if step > 0 else GREY
