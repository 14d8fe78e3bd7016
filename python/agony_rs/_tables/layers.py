"""Where to draw each vertex along its level."""

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests.contests import Contests
from agony_rs._tables.record import Record

_SWEEPS = 8
_GOLDEN_RATIO = 1.618
"""Its multiples, less their whole parts, stay far from each other."""


def coordinates(record: Record) -> NDArray[np.float64]:
    """The x and y of each vertex. Those without a rank form one more layer at the end."""
    rank = record.aligned(record.rank)
    layer = np.where(rank < 0, record.levels, rank)
    return np.column_stack([places(record.contests, layer), layer])


def places(table: Contests, layer: NDArray[np.int64]) -> NDArray[np.float64]:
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
    return np.asarray(0.5 + (places(table, layer) + aside) / sizes)


def apart(share: NDArray[np.float64], level: NDArray[np.int64]) -> NDArray[np.float64]:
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
