"""igraph's graphs."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import repeat
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs import _core
from agony_rs._contests.adapters.base import check_size, with_none
from agony_rs._contests.adapters.text_copies import CopyingAdapter
from agony_rs._contests.columns import EdgeValues

_DENSE = 5
"""From this many edges per vertex, asking vertex by vertex is quicker than the edge list."""


class IgraphAdapter(CopyingAdapter):
    """igraph hands over Python lists only, which Rust reads."""

    rounds_numbers = True

    def __init__(self, graph: Any) -> None:
        import igraph

        super().__init__(graph)
        vertices, edges = graph.vcount(), graph.ecount()
        check_size(vertices, edges)
        self.names = graph.vs["name"] if "name" in graph.vs.attributes() else range(vertices)
        if edges >= _DENSE * vertices:
            self.source, self.target = _ends(graph, igraph.OUT), _ends(graph, igraph.IN)
        else:
            with _collector_paused():
                self.source, self.target = _core.unzip(graph.get_edgelist())

    def stored_attributes(self) -> list[Any]:
        return list(self.graph.es.attributes())

    def stored_column(self, name: Any) -> EdgeValues:
        values: list[Any] = self.graph.es[name]
        return values

    def graph_attribute(self, name: str) -> Any:
        return self.graph[name] if name in self.graph.attributes() else None

    def vertex_values(self, name: str) -> Any:
        return self.graph.vs[name] if name in self.graph.vs.attributes() else None

    def write_vertices(self, name: str, values: NDArray[Any]) -> None:
        self.graph.vs[name] = with_none(values)

    def write_edges(self, name: str, values: NDArray[Any]) -> None:
        self.graph.es[name] = with_none(values)

    def write_texts(self, name: str, texts: list[str]) -> None:
        self.graph.es[name] = texts


def _ends(graph: Any, mode: int) -> NDArray[np.uint32]:
    """One end of every edge, without the 150 bytes an edge that the edge list takes."""
    import igraph

    incident = map(igraph.GraphBase.incident, repeat(graph), range(graph.vcount()), repeat(mode))
    return _core.owners(incident, graph.ecount())


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Searching igraph's fresh lists for cycles would take a third of the time to make them."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
