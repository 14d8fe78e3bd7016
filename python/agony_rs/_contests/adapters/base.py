"""What the edge table needs from any kind of input."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs import _core
from agony_rs._contests.columns import EdgeValues, as_column


class Adapter(ABC):
    """The ends of the edges, the names of the vertices, and the raw attributes of the edges."""

    edge_word = "edge"
    attribute_word = "edge attribute"

    names: Sequence[Any]
    source: NDArray[np.uint32]
    target: NDArray[np.uint32]
    graph_index: NDArray[np.int64] | None = None
    """Where a view hides vertices, each vertex's index in the whole graph."""

    @abstractmethod
    def attributes(self) -> list[Any]:
        """The names of the edges' attributes."""

    @abstractmethod
    def column(self, name: Any) -> EdgeValues:
        """The values of an attribute that exists."""

    def graph_attribute(self, name: str) -> Any:
        """An attribute of the whole graph, or None if there is none of that name."""
        return None

    def has(self, name: Any) -> bool:
        """Whether this is the name of an attribute. A frame's columns may be named by numbers."""
        return isinstance(name, str | int) and name in self.attributes()

    def values(self, given: Any, argument: str) -> EdgeValues:
        """The values that the user passed in place of a name."""
        return as_column(given, argument)

    def no_such_attribute(self, name: Any, argument: str) -> ValueError:
        """The error for an argument that names nothing."""
        existing = ", ".join(map(repr, self.attributes())) or "none"
        return ValueError(
            f"there is no {self.attribute_word} {name!r:.60} to use as {argument}. "
            f"Those that exist: {existing}. Say which is meant with {argument}=."
        )

    def describe(self, edge: int) -> str:
        """The edge, as an error message names it."""
        source, target = self.names[self.source[edge]], self.names[self.target[edge]]
        return f"{self.edge_word} {edge} ({source} -> {target})"


class GraphAdapter(Adapter):
    """An adapter that can also write attributes back."""

    def __init__(self, graph: Any) -> None:
        if not graph.is_directed():
            raise ValueError(
                "the graph is undirected, so its edges do not say who stood above whom. "
                "Build it as a directed graph, with each edge from the higher vertex to the lower."
            )
        self.graph = graph

    @abstractmethod
    def vertex_values(self, name: str) -> Any:
        """The value of a vertex attribute for each vertex, or None if there is none."""

    @abstractmethod
    def write_vertices(self, name: str, values: NDArray[Any]) -> None:
        """Sets a vertex attribute. A negative number stands for no value."""

    @abstractmethod
    def write_edges(self, name: str, values: NDArray[Any]) -> None:
        """Sets an edge attribute. A negative number stands for no value."""


def check_size(vertices: int, edges: int) -> None:
    """Refuses what 32-bit indices cannot count."""
    if max(vertices, edges) > _core.Network.MOST_EDGES:
        raise ValueError(
            f"{vertices:,} vertices and {edges:,} edges are too many: the limit of each is "
            f"{_core.Network.MOST_EDGES:,}."
        )


def with_none(values: NDArray[Any]) -> list[Any]:
    """Python numbers, with None for the negative ones."""
    return list(np.where(values < 0, None, values).tolist())  # type: ignore[call-overload]
