"""igraph's graphs."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from numpy.typing import NDArray

from agony_rs import _core
from agony_rs._input.adapters.base import GraphAdapter, check_size, with_none
from agony_rs._input.columns import Column

_DENSE = 8
"""From this many edges a vertex, lists of incident edges are as quick as the edge list."""


class IgraphAdapter(GraphAdapter):
    """igraph hands over Python lists only, which Rust reads."""

    def __init__(self, graph: Any) -> None:
        super().__init__(graph)
        vertices, edges = graph.vcount(), graph.ecount()
        check_size(vertices, edges)
        self.names = graph.vs["name"] if "name" in graph.vs.attributes() else range(vertices)
        with _collector_paused():
            if edges >= _DENSE * vertices:
                # The edge list would take 150 bytes an edge, three times as much as these.
                self.source = _core.owners(graph.get_inclist("out"), edges)
                self.target = _core.owners(graph.get_inclist("in"), edges)
            else:
                self.source, self.target = _core.unzip(graph.get_edgelist())

    def attributes(self) -> list[Any]:
        return list(self.graph.es.attributes())

    def column(self, name: Any) -> Column:
        values: list[Any] = self.graph.es[name]
        return values

    def write_vertices(self, name: str, values: NDArray[Any]) -> None:
        self.graph.vs[name] = with_none(values)

    def write_edges(self, name: str, values: NDArray[Any]) -> None:
        self.graph.es[name] = with_none(values)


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
