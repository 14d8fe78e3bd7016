"""The edges that were read from a file or data frame, before any graph is built of them."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests.adapters.base import Adapter
from agony_rs._contests.columns import EdgeValues
from agony_rs._contests.times import Times

_BLOCK = 2**18


@dataclass(eq=False)
class EdgeList(Adapter):
    """Every call takes it in place of a graph, so ranking a file does not need igraph."""

    names: list[str]
    source: NDArray[np.uint32]
    target: NDArray[np.uint32]
    columns: dict[str, EdgeValues]
    """The edges' attributes: `time` and `weight`, and a graph file's own."""
    report: dict[str, int | str]
    """What was read and what was left out. These become the attributes of the graph."""
    vertex_columns: dict[str, list[Any]] = field(default_factory=dict)
    """A graph file's attributes of the vertices."""
    options: dict[str, Any] = field(default_factory=dict)
    """The keywords with which `read` gives these edges and guesses nothing."""
    examples: list[str] = field(default_factory=list)
    """Up to three of the edges, as sentences."""

    def attributes(self) -> list[Any]:
        return list(self.columns)

    def column(self, name: Any) -> EdgeValues:
        return self.columns[name]

    def graph_attribute(self, name: str) -> Any:
        return self.report.get(name)

    def to_igraph(self) -> Any:
        """The same edges as an `igraph.Graph`."""
        import igraph

        # igraph takes pairs from an iterator twice as fast as from an array.
        pairs = (zip(self.source[x].data, self.target[x].data, strict=True) for x in self._blocks())
        graph = igraph.Graph(len(self.names), chain.from_iterable(pairs), directed=True)
        for name, values in {"name": self.names, **self.vertex_columns}.items():
            graph.vs[name] = values
        for name, column in self.columns.items():
            graph.es[name] = list(chain.from_iterable(_objects(column, x) for x in self._blocks()))
        for name, value in self.report.items():
            graph[name] = value
        return graph

    def _blocks(self) -> Iterator[slice]:
        """Parts of the edges, between which Ctrl-C is seen."""
        return (slice(start, start + _BLOCK) for start in range(0, len(self.source), _BLOCK))


def _objects(column: EdgeValues, part: slice) -> list[Any]:
    if isinstance(column, Times):
        return replace(column, values=column.values[part]).labels()
    return column[part] if isinstance(column, list) else list(column[part].tolist())
