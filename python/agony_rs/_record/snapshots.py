"""The network at one time: those present, the edges of late, and where to draw each vertex."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests.contests import Contests
from agony_rs._contests.moments import Moments
from agony_rs._contests.timeline import later_by
from agony_rs._record.attributes import edge_agony
from agony_rs._record.places import Places
from agony_rs._record.record import Record
from agony_rs._record.table_columns import sums

_USUAL_WINDOW = 0.1
"""The share of the record whose edges a snapshot has, unless the user gives a length."""

_SWEEPS = 8
"""How often the layers are sorted by the places of their neighbours."""
_GOLDEN_RATIO = 1.618
"""Its multiples, less their whole parts, stay far from each other."""


@dataclass(frozen=True, eq=False)
class Snapshot:
    """Those present, in the order of the graph, and one edge for each ordered pair that met."""

    vertex: NDArray[np.int64]
    rank: NDArray[np.int64]
    level: NDArray[np.int64]
    """The rank in whole steps: as many ranks as the resolution share one."""
    ends: NDArray[np.intp]
    """A row for each edge, with the places of its source and its target in `vertex`."""
    weight: NDArray[Any]
    agony: NDArray[Any]
    """The sum over the merged edges, each at the ranks of its own time."""
    when: str
    """The time as text. It is empty for a static result."""
    since: str
    """The first time of the record within the window as text, if there is one."""

    @staticmethod
    def of(record: Record, t: Any, window: Any) -> "Snapshot":
        """At `t`, or at the end of the record if that is None."""
        table, when, since = record.contests, "", ""
        if record.has_times and len(record.rank):
            moment, time = Moments.one(table, t)
            places = Places.at(table, record.rank, record.presence, moment)
            order = np.argsort(places.vertex)
            vertex, rank = places.vertex[order], places.rank[order]
            first, last = _first_in_window(table, moment, window), moment.unbinned_position[0]
            position = np.asarray(table.unbinned.time).astype(np.int64)
            rows = table.counted & (first <= position) & (position <= last)
            when = "".join(time.short_texts())
            if first <= last:
                since = table.unbinned.timeline.times.take(np.array([first])).short_texts()[0]
        elif window is not None and not record.has_times:
            raise ValueError("a static result has no times, so its snapshot takes no window.")
        else:
            vertex, rank, rows = record.vertex, record.rank, table.counted

        place = np.full(len(table.names), -1)
        place[vertex] = np.arange(len(vertex))
        source, target = place[table.source], place[table.target]
        rows = rows & (source >= 0) & (target >= 0)
        pairs, merged = np.unique(source[rows] * len(vertex) + target[rows], return_inverse=True)
        weight, agony = (
            sums(merged, x[rows], len(pairs)) for x in (table.wins, edge_agony(record))
        )
        ends = np.column_stack(np.divmod(pairs, max(len(vertex), 1)))
        return Snapshot(vertex, rank, rank // record.resolution, ends, weight, agony, when, since)


def _first_in_window(table: Contests, moment: Moments, window: Any) -> int:
    """The first position before binning that is less than `window` before the moment."""
    timeline = table.unbinned.timeline
    if window is None:
        length = _USUAL_WINDOW * timeline.clock[-1]
        leaves = timeline.clock + (length or math.inf)
    else:
        leaves = later_by(timeline, window, "window")
    return int(np.count_nonzero(leaves <= moment.clock[0]))


def snapshot_coordinates(record: Record, snapshot: Snapshot) -> NDArray[np.float64]:
    """Each vertex as near to its usual place as the others of its level allow."""
    x = _spaced_out(usual_places(record)[snapshot.vertex], snapshot.level)
    return np.column_stack([x, snapshot.rank])


def coordinates(record: Record) -> NDArray[np.float64]:
    """The x and y of each vertex. Those without a rank form one more layer at the end."""
    rank = record.aligned(record.rank)
    layer = np.where(rank < 0, record.levels, rank)
    return np.column_stack([_places_along_layers(record.contests, layer), layer])


def _places_along_layers(table: Contests, layer: NDArray[np.int64]) -> NDArray[np.float64]:
    """A place for each vertex along its layer: one apart, and centred on 0.

    Even and odd layers take turns to sort themselves by the mean place of their neighbours, which
    shortens the edges and undoes most crossings (Sugiyama's barycentre rule).
    """
    between = layer[table.source] != layer[table.target]
    source, target = table.source[between], table.target[between]
    vertex, neighbour = np.append(source, target), np.append(target, source)
    degree, sizes = np.bincount(vertex, minlength=len(layer)), np.bincount(layer)
    in_order = np.arange(len(layer)) - np.repeat(np.cumsum(sizes) - (sizes + 1) / 2, sizes)

    x = np.empty(len(layer))
    x[np.argsort(layer, kind="stable")] = in_order
    for sweep in range(1, _SWEEPS + 1):
        share = x / sizes[layer]
        pull = np.bincount(vertex, share[neighbour], len(layer)) / np.maximum(degree, 1)
        x[np.lexsort((np.where(layer % 2 == sweep % 2, pull, share), layer))] = in_order
    return x


def usual_places(record: Record) -> NDArray[np.float64]:
    """For each vertex a place from 0 to 1 near those whom it meets, the same at every time.

    The vertices that are on one level on average are spread evenly, so that few must give way.
    """
    table, count = record.contests, len(record.contests.names)
    pairs = np.maximum(np.bincount(record.vertex, minlength=count), 1)
    mean_level = np.bincount(record.vertex, record.rank // record.resolution, count) / pairs
    layer = np.unique(mean_level.round(), return_inverse=True)[1]
    sizes = np.bincount(layer)[layer]
    # A vertex that is alone on its level would be in the middle, and a chain of them one line.
    aside = (layer * _GOLDEN_RATIO) % 1 - 0.5
    return np.asarray(0.5 + (_places_along_layers(table, layer) + aside) / sizes)


def _spaced_out(share: NDArray[np.float64], level: NDArray[np.int64]) -> NDArray[np.float64]:
    """Places near these shares of the width, at least one apart within a level, around 0."""
    if not len(level):
        return np.zeros(0)
    order = np.lexsort((share, level))
    _, first, group, sizes = np.unique(
        level[order], return_index=True, return_inverse=True, return_counts=True
    )
    width, before = 1.5 * sizes.max(), np.arange(len(order)) - first[group]
    # Places are one apart where `slack`, the place less the vertices before it, never falls.
    slack = (share[order] * width - before).clip(0, width - sizes[group] + 1) + group * 2 * width
    pushed_right = np.maximum.accumulate(slack)
    pushed_left = np.minimum.accumulate(slack[::-1])[::-1]
    x = np.empty(len(order))
    x[order] = (pushed_right + pushed_left) / 2 - group * 2 * width + before - width / 2
    return x
