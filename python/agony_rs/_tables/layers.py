"""Where to draw each vertex of a static hierarchy."""

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests.table import Contests
from agony_rs._tables.record import Record

_SWEEPS = 8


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
