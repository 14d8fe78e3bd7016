"""The parts of a network: groups of vertices that no chain of edges joins, at any time."""

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests.table import Contests
from agony_rs._contests.vertices import places_by_name


def part_sizes(table: Contests) -> NDArray[np.intp]:
    """The number of vertices in each part, from the largest down."""
    sizes = np.bincount(table.network.parts())
    return -np.sort(-sizes[sizes > 1])


def parts(table: Contests) -> NDArray[np.int64]:
    """The part of each vertex, or -1 without edges. The largest is 0, and equal ones go by name."""
    root = table.network.parts()  # The smallest vertex of each vertex's part.
    sizes = np.bincount(root)
    roots = np.flatnonzero(sizes > 1)
    if len(roots) > 1:
        first_name = np.full(len(sizes), len(root))
        np.minimum.at(first_name, root, places_by_name(table.names))
        roots = roots[np.lexsort((first_name[roots], -sizes[roots]))]
    number = np.full(len(sizes), -1, dtype=np.int64)
    number[roots] = np.arange(len(roots))
    return number[root]
