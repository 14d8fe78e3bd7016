"""Values over time, vertex by vertex."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs._input.table import EdgeTable
from agony_rs._plots.canvas import label
from agony_rs._plots.choice import Vertices, busiest_first
from agony_rs._plots.clock import Clock


class Tracks:
    """One rank for each active pair of an edge table, whole or not."""

    def __init__(self, table: EdgeTable, rank: NDArray[Any]) -> None:
        self.table, self.rank = table, rank
        self.vertex, self.position = table.network.pair_vertex(), table.network.pair_time()
        self.starts = np.searchsorted(self.vertex, np.arange(len(table.names) + 1))
        self.ranked = busiest_first(table)

    @cached_property
    def clock(self) -> Clock:
        return Clock(self.table.timeline.times)

    @cached_property
    def changed(self) -> NDArray[np.intp]:
        """The pairs whose rank differs from that of the vertex's pair before."""
        return np.flatnonzero((np.diff(self.vertex) == 0) & (np.diff(self.rank) != 0)) + 1

    @cached_property
    def movers(self) -> Vertices:
        """The vertices that change, the busiest first."""
        return self.ranked[np.isin(self.ranked, self.vertex[self.changed])]

    def pairs(self, vertex: int) -> slice:
        return slice(self.starts[vertex], self.starts[vertex + 1])

    def among(self, vertices: Vertices | None) -> Vertices:
        """Those of the given vertices that have a rank; without any given, all that have one."""
        return self.ranked if vertices is None else vertices[np.isin(vertices, self.ranked)]

    def labels(self, vertices: Vertices) -> list[str]:
        return [label(name) for name in self.table.name_array[vertices]]

    def runs(self, vertex: int, *values: NDArray[Any]) -> tuple[NDArray[Any], NDArray[np.intp]]:
        """The stretches over which all of `values` stand still.

        Returns their boundaries on the clock, and the first pair of each, which is one fewer.
        """
        pairs = self.pairs(vertex)
        if pairs.start == pairs.stop:
            return np.empty(0), np.empty(0, dtype=np.intp)
        moves = np.any([np.diff(column[pairs]) != 0 for column in values], axis=0)
        firsts = pairs.start + np.flatnonzero(np.append(True, moves))
        end = self.clock.x[self.position[pairs.stop - 1]] + self.clock.tick
        return np.append(self.clock.x[self.position[firsts]], end), firsts
