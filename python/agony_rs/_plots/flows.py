"""From each vertex's first rank to its last."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from agony_rs._plots.canvas import (
    BLUE,
    FONT,
    GREY,
    INK,
    ROW,
    VERMILION,
    Canvas,
    Vertices,
    label,
    selection_note,
)
from agony_rs._plots.trajectories import History, Measure

_MOST_NAMES, _MOST_BARS = 40, 20
_BAR = 0.03
"""The width of a bar, where the two sides are 1 apart."""
_X = np.linspace(0, 1, 101)
_S_CURVE = _X * _X * (3 - 2 * _X)
_FIFTHS = ("top fifth", "second fifth", "middle fifth", "fourth fifth", "bottom fifth")


def flows(history: History, measure: Measure, chosen: Vertices | None, ax: Axes | None) -> Figure:
    """Strands with names if they fit, and else ribbons. Standings are grouped in fifths."""
    canvas, in_fifths = Canvas(ax, width=420), not measure.is_rank
    what = "standing" if in_fifths else "rank"
    title = f"{what.capitalize()} flows"
    vertices, first, last = _first_and_last(history, history.drawable(chosen), in_fifths)
    if not len(vertices):
        return canvas.say_empty(title)
    total, most = len(vertices), canvas.rows_that_fit(_MOST_NAMES)
    if total > most and (moved := first != last).any():
        vertices, first, last = vertices[moved], first[moved], last[moved]

    key = "Blue rose, orange fell."
    height = np.sum(_level_sizes(first, last)[1].max(axis=0) + 0.5)
    if len(vertices) <= most and height <= canvas.rows_that_fit(2 * _MOST_NAMES, FONT + 1):
        if in_fifths:
            first, last, key = first + 1, last + 1, f"{key} Bar 1 is the top fifth."
        _strands(canvas, first, last, [label(name) for name in history.names[vertices]])
    else:
        _ribbons(canvas, first, last, in_fifths)
    canvas.ax.set_xticks([-_BAR / 2, 1 + _BAR / 2], [f"first {what}", f"last {what}"])
    canvas.ax.tick_params(length=0)
    canvas.ax.spines["bottom"].set_visible(False)
    return canvas.finish(
        title, selection_note(len(vertices), total, "those that end elsewhere"), key
    )


def _first_and_last(
    history: History, vertices: Vertices, in_fifths: bool
) -> tuple[Vertices, NDArray[Any], NDArray[Any]]:
    """The vertices with their first and last rank, or else fifth of standing, from 0 at the top."""
    if not in_fifths:
        rank, starts = history.record.rank, history.record.starts
        return vertices, rank[starts[vertices]], rank[starts[vertices + 1] - 1]
    places = history.places
    fifth = np.minimum(5 * (1 - places.standing), 4).astype(np.int64)
    seen, first = np.unique(places.vertex, return_index=True)
    last = len(fifth) - 1 - np.unique(places.vertex[::-1], return_index=True)[1]
    wanted = np.isin(seen, vertices)
    return seen[wanted], fifth[first[wanted]], fifth[last[wanted]]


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
        y = start + (end - start) * _S_CURVE
        ax.plot(_X, y, c=_colour(step), lw=2, solid_capstyle="butt", zorder=2 if step else 1)
    canvas.limit(x=(-2 * _BAR, 1 + 2 * _BAR), y=(slot.sum(), 0))
    canvas.make_room(slot.sum() * ROW)


def _level_sizes(first: NDArray[Any], last: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
    """The levels that occur, and how many vertices each has at first and at last."""
    levels = np.union1d(first, last)
    counts = [np.bincount(levels.searchsorted(r), minlength=len(levels)) for r in (first, last)]
    return levels, np.array(counts)


def _ribbons(canvas: Canvas, first: NDArray[Any], last: NDArray[Any], in_fifths: bool) -> None:
    """A ribbon for each pair of levels, as wide as the number of its vertices."""
    ax = canvas.ax
    most = canvas.rows_that_fit(_MOST_BARS, 1.6 * ROW)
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
        y = leaves[i, j] + (arrives[i, j] - leaves[i, j]) * _S_CURVE
        ax.fill_between(_X, y, y + counts[i, j], color=_colour(j - i), alpha=0.55, linewidth=0)

    for right, size in zip((False, True), sizes, strict=True):
        middle = 1 + _BAR / 2 if right else -_BAR / 2
        ax.bar(middle, size, _BAR, centre - size / 2, color=INK, ec=INK, lw=0.5 * (size > 0))
        labels = [f"{_name_of(groups[i], in_fifths)} ({size[i]:,})" for i in np.flatnonzero(size)]
        canvas.label_side(centre[size > 0], labels, right=right)
    canvas.limit(x=(-_BAR, 1 + _BAR), y=(slot.sum(), 0))
    canvas.make_room(_MOST_BARS * 1.6 * ROW)


def _name_of(levels: NDArray[Any], in_fifths: bool) -> str:
    top, bottom = levels[0], levels[-1]
    if in_fifths:
        return str(_FIFTHS[top]) if top == bottom else f"{_FIFTHS[top]} to {_FIFTHS[bottom]}"
    return f"rank {top}" if top == bottom else f"ranks {top} to {bottom}"


def _colour(step: int) -> str:
    return BLUE if step < 0 else VERMILION if step > 0 else GREY
