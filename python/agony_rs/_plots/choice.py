"""Which vertices to draw when there are too many, and the words that say so."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests.table import Contests

Vertices = NDArray[np.integer[Any]]


def busiest_first(table: Contests) -> Vertices:
    """The vertices that have a rank, by falling weight of their edges."""
    weight = edge_weights(table)
    load = sum(np.bincount(end, weight, len(table.names)) for end in (table.source, table.target))
    order = np.argsort(-np.asarray(load), kind="stable")
    return order[: np.count_nonzero(load)]


def edge_weights(table: Contests) -> NDArray[np.float64]:
    """The weight with which each edge counts: 0 for a self loop."""
    counts: NDArray[np.float64] = table.counted.astype(np.float64)
    return counts if table.weight is None else counts * table.weight


def spread(count: int, most: int) -> NDArray[np.int64]:
    """At most `most` evenly spaced indices below `count`, with the first and the last."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(np.int64)


def note(shown: int, total: int, which: str, what: str = "vertices") -> str:
    """Nothing, if all are shown."""
    return f"{shown:,} of {total:,} {what}: {which}." if shown < total else ""
