"""The edges that were read from a file or data frame, before any graph is built of them."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs._input.adapters.base import Adapter
from agony_rs._input.columns import Column
from agony_rs._input.times import Times


@dataclass(eq=False)
class EdgeList(Adapter):
    """Every call takes it in place of a graph, so ranking a file does not need igraph."""

    names: list[str]
    source: NDArray[np.uint32]
    target: NDArray[np.uint32]
    columns: dict[str, Column]
    """The edges' attributes: `time` and `weight`, and a graph file's own."""
    report: dict[str, int | str]
    """What was read and what was left out. These become the attributes of the graph."""
    vertex_columns: dict[str, list[Any]] = field(default_factory=dict)
    """A graph file's attributes of the vertices."""

    def attributes(self) -> list[Any]:
        return list(self.columns)

    def column(self, name: Any) -> Column:
        return self.columns[name]

    def to_igraph(self) -> Any:
        """The same edges as an `igraph.Graph`."""
        import igraph

        # igraph takes pairs from an iterator twice as fast as from an array.
        pairs = zip(self.source.data, self.target.data, strict=True)
        graph = igraph.Graph(len(self.names), pairs, directed=True)
        for name, values in {"name": self.names, **self.vertex_columns}.items():
            graph.vs[name] = values
        for name, column in self.columns.items():
            if isinstance(column, Times):
                column = column.labels()
            graph.es[name] = column if isinstance(column, list) else column.tolist()
        for name, value in self.report.items():
            graph[name] = value
        return graph
