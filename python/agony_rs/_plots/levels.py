"""A static hierarchy, level by level, with the edges that cause agony."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch
from numpy.typing import NDArray

from agony_rs._contests.table import Contests
from agony_rs._plots.canvas import GREY, INK, PALE, VERMILION, Canvas, as_typed, label, width_of
from agony_rs._plots.choice import Vertices, busiest_first, edge_weights, note, spread

_MOST_LEVELS = 24
_MOST_VERTICES = 72
_MOST_IN_A_LINE = 10
_MOST_LINES = 3
_MOST_EDGES, _MOST_UPSETS = 40, 6
"""With more edges than can be followed by eye, only the worst upsets are drawn."""
_LINE, _GAP = 22, 22
"""The height of a line of vertices, and the most space between two levels."""


def levels(
    table: Contests,
    rank: NDArray[np.int64],
    resolution: int,
    x: NDArray[np.float64],
    vertices: Vertices | None,
    title: str,
    ax: Axes | None,
) -> Figure:
    """`x` orders the vertices of each level. So many ranks as `resolution` share a band."""
    ranked, rank = busiest_first(table), rank // resolution
    wanted = ranked if vertices is None else vertices[rank[vertices] >= 0]
    canvas = Canvas(ax, width=540 if np.bincount(rank[wanted]).max(initial=0) > 3 else 360)
    if not len(wanted):
        return canvas.say_empty(title)

    present = np.unique(rank[wanted])
    drawn = present[spread(len(present), canvas.rows(_MOST_LEVELS, _LINE + 4))]
    most_lines = min(canvas.rows(_MOST_LEVELS, _LINE + 8) // len(drawn), _MOST_LINES) or 1
    share = len(wanted) if len(wanted) <= _MOST_VERTICES else max(_MOST_VERTICES // len(drawn), 6)
    gap = _GAP if len(drawn) <= 8 and canvas.grows else 4

    ax, top = canvas.ax, 0.0
    place = np.full((len(rank), 2), np.nan)
    centres, counts, sizes = [], [], np.bincount(rank[ranked])
    for level in drawn:
        members = wanted[rank[wanted] == level][:share]
        widest = max(width_of(label(name)) for name in table.name_array[members])
        across = int(np.clip(canvas.size[0] // (widest + 10), 1, _MOST_IN_A_LINE))
        members = members[: across * most_lines]
        members = members[np.argsort(x[members], kind="stable")]
        lines, order = -(-len(members) // across), np.arange(len(members))
        # Neighbours take turns among the lines, which leaves each name `lines` places of room.
        place[members, 0] = (order + lines / 2) / (len(members) + lines - 1)
        place[members, 1] = top + _LINE * (order % lines + 0.7)
        ax.axhspan(top, top + _LINE * lines, color=PALE, linewidth=0, zorder=0)
        centres.append(top + _LINE * lines / 2)
        counts.append(f"{len(members)} of {sizes[level]:,}" if len(members) < sizes[level] else "")
        top += _LINE * lines + gap

    shown = np.flatnonzero(~np.isnan(place[:, 0]))
    ax.scatter(place[shown, 0], place[shown, 1], s=16, color=INK, linewidths=0, zorder=4)
    backing = {"boxstyle": "round,pad=0.1", "facecolor": PALE, "linewidth": 0, "alpha": 0.8}
    for vertex in shown.tolist():
        name = label(table.names[vertex])
        ax.annotate(
            name,
            place[vertex],
            (0, 5),
            textcoords="offset points",
            ha="center",
            bbox=backing,
            zorder=5,
            **as_typed([name]),
        )
    on_edges = _edges(ax, table, rank, place)

    ax.set(xlim=(0, 1), ylim=(top - gap + 6, 0), xticks=[])
    ax.spines["bottom"].set_visible(False)
    canvas.make_room(top - gap)
    bands = [f"ranks {top} to {top + resolution - 1}" for top in drawn * resolution]
    canvas.label_side(centres, bands if resolution > 1 else [f"rank {level}" for level in drawn])
    if any(counts):
        canvas.label_side(centres, counts, right=True)
    which = "the busiest" if vertices is None else "the first that were given"
    on_levels = "each level" if len(drawn) == len(present) else f"{len(drawn)} of the levels"
    return canvas.finish(title, note(len(shown), len(wanted), f"{which} of {on_levels}"), on_edges)


def _edges(ax: Axes, table: Contests, rank: NDArray[Any], place: NDArray[np.float64]) -> str:
    """Draws the edges between the vertices that have a place, and says which."""
    placed, weight = ~np.isnan(place[:, 0]), edge_weights(table)
    among = placed[table.source] & placed[table.target] & (weight > 0)
    ends = np.column_stack([table.source[among], table.target[among]])
    ends, merged = np.unique(ends, axis=0, return_inverse=True)
    weight = np.bincount(merged.ravel(), weight[among]).astype(np.float64)
    steps = rank[ends[:, 0]] - rank[ends[:, 1]] + 1
    agony = weight * steps.clip(0)

    if len(ends) <= _MOST_EDGES:
        down = LineCollection(list(place[ends[steps <= 0]]), colors=GREY, zorder=1)
        down.set(linewidth=0.9, alpha=0.6)
        ax.add_collection(down)
        costly = np.flatnonzero(agony)
        key = "orange arrows cause agony" if len(costly) else "none here causes agony"
        key = f"Grey edges point down; {key}."
    else:
        agony = (weight - _weight_back(ends, weight)).clip(0) * (steps - 1).clip(0)
        costly = np.argsort(-agony, kind="stable")[: min(np.count_nonzero(agony), _MOST_UPSETS)]
        some = f" (the {len(costly)} worst of {np.count_nonzero(agony):,})"
        key = "An arrow runs from a vertex to a higher one that it beat on balance"
        key += some * int(np.count_nonzero(agony) > len(costly)) + "."
        key = key if len(costly) else "No vertex here beat a higher one on balance."
    for edge in costly:
        source, target = place[ends[edge]]
        # An arrow bends more where it would run through the vertices between its ends.
        across = abs(target[0] - source[0])
        bend = min(0.4, 0.04 / across) if steps[edge] == 1 else 0.12 if across > 0.02 else 0.5
        arrow = FancyArrowPatch(
            source,
            target,
            arrowstyle="-|>",
            connectionstyle=f"arc3,rad={bend}",
            mutation_scale=8,
            shrinkA=3,
            shrinkB=3,
            color=VERMILION,
            linewidth=0.5 + 1.1 * agony[edge] / agony.max(),
            zorder=3,
        )
        ax.add_patch(arrow)

    return key


def _weight_back(ends: NDArray[np.uint32], weight: NDArray[np.float64]) -> NDArray[np.float64]:
    """For distinct edges, the weight of the edge in the opposite direction."""
    pair = np.unique(np.sort(ends, axis=1), axis=0, return_inverse=True)[1].ravel()
    return np.asarray(np.bincount(pair, weight)[pair] - weight)
