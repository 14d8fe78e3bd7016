"""graph-tool's `Graph` and `GraphView`."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs._contests.adapters.base import check_size
from agony_rs._contests.adapters.text_copies import CopyingAdapter
from agony_rs._contests.columns import EdgeValues


class GraphToolAdapter(CopyingAdapter):
    """Takes the vertices and edges that the filters let through, in the order of their indices."""

    attribute_word = "edge property"

    def __init__(self, graph: Any) -> None:
        super().__init__(graph)
        self._vertices = np.asarray(graph.get_vertices(), dtype=np.int64)
        edges = np.asarray(graph.get_edges([graph.edge_index]), dtype=np.int64).reshape(-1, 3)
        check_size(len(self._vertices), len(edges))
        # graph-tool walks through the edges by source, not by index.
        self._order = np.argsort(edges[:, 2])
        self._edges: NDArray[np.int64] = edges[self._order, 2]
        position = np.zeros(graph.num_vertices(ignore_filter=True), dtype=np.uint32)
        position[self._vertices] = np.arange(len(self._vertices))
        if len(self._vertices) < len(position):
            self.graph_index = self._vertices
        self.source = position[edges[self._order, 0]]
        self.target = position[edges[self._order, 1]]
        if "name" in graph.vp:
            names = graph.vp["name"]
            array = names.get_array()
            self.names = list(names) if array is None else array[self._vertices].tolist()
        else:
            self.names = self._vertices.tolist()

    def stored_attributes(self) -> list[Any]:
        return list(self.graph.ep.keys())

    def stored_column(self, name: Any) -> EdgeValues:
        return self.values(self.graph.ep[name], name)

    def graph_attribute(self, name: str) -> Any:
        return self.graph.gp[name] if name in self.graph.gp else None  # noqa: SIM401

    def values(self, given: Any, argument: str) -> EdgeValues:
        if not hasattr(given, "key_type"):
            return super().values(given, argument)
        if given.key_type() != "e":
            raise TypeError(f"{argument} must be a property map of the edges, and this is not.")
        if given.get_graph().base is not self.graph.base:
            raise ValueError(f"{argument} is a property map of another graph.")
        if given is given.get_graph().edge_index:
            return self._edges
        ours = self.graph.own_property(given)
        if (array := ours.get_array()) is not None:
            return np.asarray(array[self._edges])
        walked = np.fromiter(ours, dtype=object, count=len(self._edges))
        return list(walked[self._order])

    def vertex_values(self, name: str) -> Any:
        if name not in self.graph.vp:
            return None
        array = self.graph.vp[name].get_array()
        return list(self.graph.vp[name]) if array is None else array[self._vertices]

    def write_vertices(self, name: str, values: NDArray[Any]) -> None:
        self.graph.vp[name] = _filled(self.graph.new_vp, self._vertices, values)

    def write_edges(self, name: str, values: NDArray[Any]) -> None:
        self.graph.ep[name] = _filled(self.graph.new_ep, self._edges, values)

    def write_texts(self, name: str, texts: list[str]) -> None:
        walked = np.array(texts, dtype=object)[np.argsort(self._order)]
        self.graph.ep[name] = self.graph.new_ep("string", vals=walked.tolist())


def _filled(new_map: Any, indices: NDArray[np.int64], values: NDArray[Any]) -> Any:
    """A new property map, with -1 for whatever the filters hide."""
    filled = new_map("double" if values.dtype.kind == "f" else "int64_t")
    array = filled.get_array()
    array[:] = -1
    array[indices] = values
    return filled
